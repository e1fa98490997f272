"""What each incident changed, found by running the day again without it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import pandas as pd

from railsim.analysis.calm_day import SAME_S
from railsim.analysis.origins import OF_INTERVENTION, Source
from railsim.analysis.run_tables import RunTables, run_beside, tables_of
from railsim.engine.day import Day
from railsim.engine.logbook.locks import occupancy_table
from railsim.model.faults import InputError
from railsim.model.scenario import Scenario
from railsim.model.variants import rescheduled

# These bound the further runs of one day to a few seconds.
MOST_RUNS, MOST_CALLS = 16, 30_000

Replay = Callable[[Scenario], Day]


@dataclass
class Effects:
    """A source that was not tried has no entry, and may have changed anything."""

    # For each train that runs otherwise without a source: until when it runs the same.
    since_s: dict[Source, dict[str, float]] = field(default_factory=dict)
    # The unfinished trains that finish without it.
    strands: dict[Source, set[str]] = field(default_factory=dict)

    def is_idle(self, source: Source) -> bool:
        return self.since_s.get(source) == {}

    def may_reach(self, source: Source, train: str, time_s: float) -> bool:
        known = self.since_s.get(source)
        return known is None or (train in known and known[train] <= time_s)

    def spare(self, train: str, time_s: float) -> bool:
        """Whether none of the sources that were tried has changed the train's run by then."""
        reach = (self.may_reach(source, train, time_s) for source in self.since_s)
        return bool(self.since_s) and not any(reach)


def sources(scenario: Scenario) -> list[Source]:
    kinds = dict.fromkeys(OF_INTERVENTION[one.kind] for one in scenario.interventions)
    return [
        *(Source(one.kind, index) for index, one in enumerate(scenario.incidents)),
        *(Source(kind, None) for kind in kinds),
    ]


def effects(tables: RunTables, calm: RunTables, replay: Replay) -> Effects:
    """A source that changes nothing is then left out, so of two that do the same one stays."""
    found, left = Effects(), sources(tables.day.scenario)
    if len(left) > max(1, min(MOST_RUNS, MOST_CALLS // max(len(tables.calls), 1))):
        return found
    actual = _events(tables)
    named = {*tables.waits["incident"].dropna(), *tables.waits["cause"]}
    # The one to stay is the one for which trains are seen to wait.
    for source in sorted(
        left, key=lambda s: (s.kind if s.incident is None else s.incident) in named
    ):
        kept = [other for other in left if other != source]
        try:
            other = _with_only(tables.day, kept, replay) if kept else calm
        except InputError:
            # Without it an intervention would have been refused, so that day cannot be known.
            continue
        found.since_s[source] = _differences(actual, _events(other))
        found.strands[source] = tables.stoppages.keys() - other.stoppages.keys()
        left = kept if found.is_idle(source) else left
    return found


def _with_only(day: Day, kept: Iterable[Source], replay: Replay) -> RunTables:
    scenario, kept = day.scenario, set(kept)
    incidents = (one for n, one in enumerate(scenario.incidents) if (one.kind, n) in kept)
    orders = (one for one in scenario.interventions if (OF_INTERVENTION[one.kind], None) in kept)
    other = rescheduled(scenario, incidents=tuple(incidents), interventions=tuple(orders))
    return tables_of(replay(other)) if other.interventions else run_beside(day, other)


def _events(tables: RunTables) -> "pd.Series[float]":
    """Each train's times at stations and at the ends of sections, numbered in their order."""
    locks = occupancy_table(tables.day)
    parts = [
        table[column].set_axis(table["train"])
        for table, column in (
            (tables.calls, "arrival_s"),
            (tables.calls, "departure_s"),
            (locks[locks["kind"] == "route"], "cleared_s"),
        )
    ]
    times_s = pd.concat(parts).dropna().sort_values(kind="stable")
    return times_s.set_axis([times_s.index, times_s.groupby(level=0).cumcount()])


def _differences(one: "pd.Series[float]", other: "pd.Series[float]") -> dict[str, float]:
    both = pd.concat({"one": one, "other": other}, axis=1).sort_index()
    before_s = both["one"].groupby(level=0).shift(fill_value=-math.inf)
    differs = ~((both["one"] - both["other"]).abs() <= SAME_S)
    return {str(train): s for train, s in before_s[differs].groupby(level=0).first().items()}
