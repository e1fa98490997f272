"""Which closure a train waits for. The engine names only the first of several in one wait."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from railsim.engine.day import Day
from railsim.engine.records import Cause
from railsim.engine.tables import NONE, Rows, spread
from railsim.model.incident_places import closed_sections
from railsim.model.incidents import TrackClosure
from railsim.model.interventions import BlockTrack, ReopenTrack
from railsim.model.scenario import Scenario

# A train that waits has its route this soon after the track is open.
_AT_ONCE_S = 2.0


class _Closure(NamedTuple):
    incident: int  # NONE if the dispatcher has blocked the track
    sections: list[int]
    from_s: float
    until_s: float


def blocked_tracks(scenario: Scenario) -> Iterator[TrackClosure]:
    """Each `block-track` as the closure that it is, until all of it has been opened."""
    orders = sorted(scenario.interventions, key=lambda one: one.time_s)
    for number, one in enumerate(orders):
        if isinstance(one, BlockTrack):
            closed, until = set(closed_sections(scenario.graph, one)), None
            for later in (later for later in orders[number:] if isinstance(later, ReopenTrack)):
                closed -= set(closed_sections(scenario.graph, later))
                if not closed:
                    until = later.time_s
                    break
            place = one.model_dump(exclude={"at", "kind"})
            yield TrackClosure.model_construct(
                kind="track-closure", start=one.at, until=until, **place
            )


def by_closure(day: Day, waits: Rows) -> Rows:
    """The same waits, each cut where its closure has ended and another holds the train."""
    rows = np.flatnonzero(waits["cause"] == Cause.TRACK_CLOSURE)
    closures = list(_closures(day)) if len(rows) else []
    if len(closures) < 2:
        return waits
    parts = {row: list(_parts(day, waits[row], closures)) for row in rows.tolist()}
    counts = np.ones(len(waits), int)
    counts[rows] = [len(found) for found in parts.values()]
    cut, firsts = np.repeat(waits, counts), counts.cumsum() - counts
    for row, found in parts.items():
        whole, own = waits[row], cut[firsts[row] :][: len(found)]
        own["from_s"], own["incident"] = zip(*found, strict=True)
        own["to_s"][:-1] = own["from_s"][1:]
        if len(found) > 1:
            own["lost_s"] *= (own["to_s"] - own["from_s"]) / (whole["to_s"] - whole["from_s"])
    return cut


def _closures(day: Day) -> Iterator[_Closure]:
    numbers, scenario = day.names.network.sections, day.scenario
    for index, one in (*enumerate(day.incidents), *((NONE, b) for b in blocked_tracks(scenario))):
        if isinstance(one, TrackClosure):
            known = scenario.incident_places.sections
            names = known.get(index) or closed_sections(scenario.graph, one)
            yield _Closure(index, [numbers[n] for n in names if n in numbers], *one.window_s)


def _parts(day: Day, wait: Any, closures: list[_Closure]) -> Iterator[tuple[float, int]]:
    """When each part begins, and its incident."""
    arrays, named = day.arrays, max(int(wait["incident"]), NONE)
    train = arrays["trains"][wait["train"]]
    steps = arrays["steps"][train["first_step"] :][wait["step"] : train["steps"] + 1]
    locks = arrays["locks"][train["first_lock"] :][steps["first_lock"][0] : steps["first_lock"][1]]
    # The wait goes on until the driver knows of the route, but the closure's part in it ends here.
    end_s = np.fmin.reduce([inf, wait["to_s"], *locks["reserved_s"]])
    time_s, is_cut = wait["from_s"], False
    while time_s < end_s - _AT_ONCE_S:
        in_force = [one for one in closures if one.from_s <= time_s < one.until_s]
        holding = next((one for one in in_force if one.incident == named != NONE), None)
        holding = holding or _first_ahead(_way(day, steps), in_force, closures, named)
        if holding is None:
            break
        yield time_s, holding.incident
        time_s, is_cut = holding.until_s, True
    if not is_cut:
        yield wait["from_s"], named


def _first_ahead(
    way: Rows, in_force: list[_Closure], closures: list[_Closure], named: int
) -> _Closure | None:
    """One on the very track of the named closure, or else the nearest."""
    track = {section for one in closures if one.incident == named for section in one.sections}
    ahead = [
        (track.isdisjoint(one.sections), on_way.argmax(), one)
        for one in in_force
        if (on_way := np.isin(way, one.sections)).any()
    ]
    return min(ahead)[-1] if ahead else None


def _way(day: Day, steps: Rows) -> Rows:
    """The sections of all routes of these steps, the nearest first."""
    options = day.arrays["options"][steps["first_option"][0] : steps["first_option"][-1]]
    routes = day.arrays["routes"][options["route"]]
    spans = spread(routes["first_span"], routes["last_span"] - routes["first_span"] + 1)
    return np.asarray(day.arrays["spans"]["section"][spans])
