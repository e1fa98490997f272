"""What came of a run."""

import math
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railsim.analysis.comparison import Comparison
from railsim.analysis.delays import Delays
from railsim.analysis.effects import Replay
from railsim.analysis.findings import findings, mismatches
from railsim.analysis.incident_costs import costs, incident_costs
from railsim.analysis.margins import margins
from railsim.analysis.run_tables import RunTables
from railsim.engine.day import Day
from railsim.engine.logbook.connections import connection_table
from railsim.engine.logbook.locks import blocking_table, occupancy_table, route_locks
from railsim.engine.logbook.routes import RouteLog, route_log
from railsim.engine.logbook.runs import call_table, train_table
from railsim.engine.logbook.trajectories import course_table, sample_table
from railsim.engine.logbook.waits import wait_table
from railsim.engine.network_tables import NetworkTables
from railsim.model.checks.link_times import Mismatch
from railsim.model.clock import format_clock
from railsim.model.faults import InputError
from railsim.notebook import ShownAsReport

DEFAULT_SAMPLE_S = 10.0
_SECONDS = np.array([f"{second:02d}" for second in range(60)], object)


@lru_cache(maxsize=10_000)
def _minute(minute: float) -> str:
    return format_clock(60 * minute)[:-2]


def _clocks(times_s: NDArray[np.float64]) -> NDArray[np.object_]:
    """`format_clock` of whole seconds. A day has 86,400 of them, so each minute is spelt once."""
    plain = np.isfinite(times_s) & (times_s >= 0)
    minutes, seconds = np.divmod(np.where(plain, times_s, 0.0), 60)
    codes, distinct = pd.factorize(minutes)
    starts = np.array(list(map(_minute, distinct.tolist())), object)
    texts = starts[codes] + _SECONDS[seconds.astype(int)]
    texts[~plain] = [format_clock(time_s) for time_s in times_s[~plain]]
    return texts


def _with_clocks(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Add each time in seconds again as a clock time, for people."""
    clocks = {}
    for column in columns:
        codes, times = pd.factorize(table[column].round())
        texts = pd.Series([*_clocks(times.to_numpy(float)), ""], dtype="str").array
        clocks[f"{column.removesuffix('_s')}_clock"] = texts.take(codes)
    return table.assign(**clocks)


class Result(ShownAsReport):
    """The tables of a run as DataFrames. Times are seconds from midnight of the first day."""

    def __init__(self, day: Day, replay: Replay) -> None:
        self.scenario = day.scenario
        self._day, self._replay = day, replay

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.name}: {len(self._day.names.ids):,} trains>"

    @cached_property
    def trains(self) -> pd.DataFrame:
        """A row for each train: how its run ended, its delay and its energy."""
        trains = self._delays.tables.trains.assign(**self._delays.by_train())
        trains = _with_clocks(trains, "departure_s", "arrival_s")
        return _with_clocks(trains.assign(**self._delays.unfinished()), "stuck_s")

    @cached_property
    def calls(self) -> pd.DataFrame:
        """A row for each station that a train reached, planned against actual."""
        times = ("planned_arrival_s", "arrival_s", "planned_departure_s", "departure_s")
        return _with_clocks(call_table(self._day), *times)

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        """Position and speed every 10 s and at each change of phase. See `sample`."""
        return self.sample(DEFAULT_SAMPLE_S)

    @cached_property
    def occupancy(self) -> pd.DataFrame:
        """A row for each time that a train locked a section."""
        return _with_clocks(occupancy_table(self._day), "reserved_s", "released_s")

    @cached_property
    def blocking_times(self) -> pd.DataFrame:
        """Each lock with its place and its six parts, from route setting to release."""
        return blocking_table(self._day)

    @cached_property
    def waits(self) -> pd.DataFrame:
        """A row for each time that a train was held, with the cause and the other train."""
        return _with_clocks(wait_table(self._day), "from_s", "to_s")

    @cached_property
    def delays(self) -> pd.DataFrame:
        """Each loss of time, own or knock-on, with what began it and how much was made up."""
        return _with_clocks(self._delays.traced(), "from_s", "to_s")

    @cached_property
    def connections(self) -> pd.DataFrame:
        """A row for each pair of trains that connect, and whether passengers had their time."""
        return _with_clocks(connection_table(self._day), "arrival_s", "departure_s")

    @cached_property
    def incident_costs(self) -> list[str]:
        """A line for each incident: the trains that it left unfinished, and the time it cost."""
        return [line for line, _ in incident_costs(self._day.incidents, self.delays)]

    @cached_property
    def margins(self) -> pd.DataFrame:
        """Scheduled against minimum running times, by leg and by run."""
        return margins(self.scenario)

    @cached_property
    def findings(self) -> list[str]:
        """What is wrong, in sentences. Empty if all trains finished, and margins and links hold."""
        return findings(self.trains, self.margins, self._mismatches)

    @cached_property
    def summary(self) -> dict[str, Any]:
        trains, calls = self.trains, self.calls
        delays = calls[["arrival_delay_s", "departure_delay_s"]].fillna(0.0).to_numpy()
        return {
            "scenario": self.scenario.name,
            "trains": len(trains),
            "finished": int((trains["outcome"] == "finished").sum()),
            "unfinished": len(self._delays.tables.stoppages),
            "train_km": round(float(trains["distance_km"].sum()), 3),
            "train_seconds": round(float(trains["on_network_s"].sum()), 3),
            "max_delay_s": float(delays.max(initial=0.0)),
            "knock_on_s": round(float(trains["knock_on_s"].sum()), 3),
            "margin_violations": int((~self.margins["ok"]).sum()),
            "connections_missed": int((~self.connections["kept"]).sum()),
            "origins": [cost for cost, _ in costs(self._day.incidents, self.delays)],
            "findings": self.findings,
            "prepare_s": self._day.prepare_s,
            "engine_s": self._day.engine_s,
        }

    def sample(self, step_s: float, trains: Iterable[str] | None = None) -> pd.DataFrame:
        """Trajectories at each change of phase and, unless it is 0, each multiple of `step_s`."""
        if not 0 <= step_s < math.inf:
            raise InputError(f"The sampling step must be 0 or more seconds, not {step_s}.")
        names = self._day.names
        ids = [trains] if isinstance(trains, str) else trains
        runs = list(range(len(names.ids))) if ids is None else [names.run_of(id_) for id_ in ids]
        return _with_clocks(sample_table(self._day, step_s, runs), "time_s")

    def course(self, train: str) -> pd.DataFrame:
        """The track that a train takes, edge by edge, with its limits and gradients."""
        return course_table(self._day, self._day.names.run_of(train))

    def delay_along(self, train: str) -> pd.DataFrame:
        """A train's own and knock-on delay against time; linear between the rows."""
        return self._delays.along(self._day.names.run_of(train))

    def compare(self, other: "Result") -> pd.DataFrame:
        """A row for each train of either run: how it went in this, and how in the other."""
        if not isinstance(other, Result):
            raise InputError(f"A run is compared with another run, not a {type(other).__name__}.")
        return Comparison(self, other).trains

    @cached_property
    def _mismatches(self) -> list[Mismatch]:
        return mismatches(self.scenario)

    @cached_property
    def _delays(self) -> Delays:
        trains = train_table(self._day, self.waits)
        return Delays(RunTables(self._day, trains, self.calls, self.waits), self._replay)


def routes_taken(result: Result) -> RouteLog:
    """For the replay. Not a member, since its form is no part of the public API."""
    return route_log(result._day)


def lock_steps(result: Result) -> NDArray[np.intp]:
    """For each row of `blocking_times`, the step of its working that made the lock."""
    return np.asarray(route_locks(result._day)["step"], np.intp)


def mismatches_of(result: Result) -> list[Mismatch]:
    return result._mismatches


def incidents_met(result: Result) -> pd.DataFrame:
    """When each train was under an incident that slows it, whether or not that made it late."""
    rows = [
        (train, met.source.incident, met.from_s, met.to_s)
        for train, account in result._delays.accounts.items()
        for met in account.encounters
        if met.source.incident is not None
    ]
    columns = {"train": "str", "incident": "int", "from_s": "float", "to_s": "float"}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def network_of(result: Result) -> NetworkTables:
    return result._day.names.network


def share_plan(result: Result, other: Result) -> None:
    """Spare a run what no intervention changes, by taking it from another of its scenario."""
    result.margins, result._mismatches = other.margins, other._mismatches
    result._delays.calm = other._delays.calm
