"""When each train was under an incident or intervention that slows it without holding it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railsim.analysis.origins import Source
from railsim.analysis.run_tables import RunTables
from railsim.engine.logbook.closures import blocked_tracks
from railsim.engine.logbook.trajectories import course_table, sample_table
from railsim.model.incidents import (
    DriverPerformance,
    Incident,
    ReducedTraction,
    SignalFailure,
    SpeedRestriction,
    TrackClosure,
)
from railsim.model.interventions import ChangeTrack
from railsim.model.routes import Route
from railsim.model.scenario import Scenario
from railsim.model.units import KMH

SAMPLE_S = 5.0
MOST_SAMPLES = 1_000_000
# A way round a closed track costs little beside slow running, and shares a leg's loss likewise.
DETOUR_SEVERITY = 0.01

Obstacle = tuple[Source, Incident | ChangeTrack]


@dataclass(frozen=True, slots=True)
class Encounter:
    """`severity` is roughly the share of that time which the train loses."""

    source: Source
    from_s: float
    to_s: float
    severity: float

    def overlap_s(self, from_s: float, to_s: float) -> float:
        return max(min(self.to_s, to_s) - max(self.from_s, from_s), 0.0)


def encounters(tables: RunTables) -> dict[str, list[Encounter]]:
    suspects = _suspects(tables)
    if not suspects:
        return {}
    spent_s = tables.trains["on_network_s"].iloc[list(suspects)].sum()
    samples = sample_table(tables.day, max(SAMPLE_S, spent_s / MOST_SAMPLES), list(suspects))
    rows = samples.groupby("train", observed=True).indices
    figures = samples[["time_s", "distance_m", "speed_kmh", "limit_kmh"]].to_numpy(float)
    found = {}
    for number, obstacles in suspects.items():
        train = tables.day.names.ids[number]
        if train in rows:
            journey = _Journey(tables, number, figures[rows[train]])
            found[train] = [met for obstacle in obstacles for met in journey.meet(*obstacle)]
    return found


def _obstacles(scenario: Scenario) -> Iterator[Obstacle]:
    """The incidents, each change of track, and each blocked track as the closure that it is."""
    yield from ((Source(one.kind, n), one) for n, one in enumerate(scenario.incidents))
    orders: list[TrackClosure | ChangeTrack] = [*blocked_tracks(scenario)]
    orders += [one for one in scenario.interventions if isinstance(one, ChangeTrack)]
    yield from ((Source(one.kind, None), one) for one in orders)


def _suspects(tables: RunTables) -> dict[int, list[Obstacle]]:
    """For each train, the obstacles that it may have met. Only these trains need sampling."""
    trains, waits = tables.trains, tables.waits
    suspects: dict[int, list[Obstacle]] = defaultdict(list)
    left_s, came_s = trains["departure_s"], trains["arrival_s"].fillna(np.inf)
    ids, services = trains["train"].to_numpy(), trains["service"].to_numpy()
    for source, incident in _obstacles(tables.day.scenario) if tables.is_disturbed else ():
        if isinstance(incident, SignalFailure):
            met = trains["train"].isin(waits["train"][waits["incident"].isin([source.incident])])
        elif isinstance(incident, ReducedTraction | DriverPerformance | ChangeTrack):
            met = (ids == incident.train) | (services == incident.train)
        elif isinstance(incident, SpeedRestriction | TrackClosure):
            met = (left_s < incident.window_s[1]) & (came_s > incident.window_s[0])
            met &= trains["service"].isin(_services_near(tables.day.scenario, incident))
        else:
            continue
        for number in np.flatnonzero(met):
            suspects[int(number)].append((source, incident))
    return dict(sorted(suspects.items()))


def _services_near(scenario: Scenario, incident: SpeedRestriction | TrackClosure) -> list[str]:
    def is_near(route: Route) -> bool:
        if isinstance(incident, SpeedRestriction) or incident.line is not None:
            return incident.line in route.lines
        if incident.station is not None:
            return incident.station in route.stations
        return any(edge.name == incident.edge for _, edge, _, _ in route.spans())

    near = {path for path in set(scenario.paths.values()) if any(map(is_near, path.usual))}
    return [service for service, path in scenario.paths.items() if path in near]


class _Journey:
    def __init__(self, tables: RunTables, number: int, samples: NDArray[np.float64]) -> None:
        self.tables, self.number, self.train = tables, number, tables.day.names.trains[number]
        self.time_s, self.distance_m, self.speed_kmh, self.limit_kmh = samples.T
        self.dynamics = tables.day.scenario.dynamics[self.train.service.formation]

    @cached_property
    def course(self) -> pd.DataFrame:
        return course_table(self.tables.day, self.number)

    def meet(self, source: Source, incident: Incident | ChangeTrack) -> Iterator[Encounter]:
        if isinstance(incident, SignalFailure):
            yield from self._past_signal(source, incident)
            return
        if isinstance(incident, ChangeTrack):
            visits = (self._times(*part) for part in self._tracks(incident.station))
            for from_s, to_s in islice((v for v in visits if v[0] >= incident.time_s), 1):
                yield Encounter(source, from_s, to_s, DETOUR_SEVERITY)
            return
        if isinstance(incident, DriverPerformance):
            if incident.slower_percent > 0:
                yield Encounter(
                    source, self.time_s[0], self.time_s[-1], incident.slower_percent / 100
                )
            return
        if isinstance(incident, SpeedRestriction):
            spells = self._restricted(incident)
        elif isinstance(incident, ReducedTraction):
            spells = self._pulling(incident)
        elif isinstance(incident, TrackClosure):
            spells = self._beside(incident)
        else:
            return
        start_s, until_s = incident.window_s
        for from_s, to_s, severity in spells:
            if from_s < until_s and to_s > start_s and severity > 0:
                yield Encounter(source, max(from_s, start_s), min(to_s, until_s), severity)

    def _restricted(self, slow: SpeedRestriction) -> Iterator[tuple[float, float, float]]:
        for from_m, to_m, limit_kmh in self._stretch(slow.line, slow.from_km, slow.to_km):
            usual_kmh = min(limit_kmh, self.dynamics.max_speed_mps / KMH)
            yield *self._times(from_m, to_m), 1 - slow.speed_kmh / usual_kmh

    def _pulling(self, weak: ReducedTraction) -> Iterator[tuple[float, float, float]]:
        """A weak train loses time while it moves below its limit and is not braking."""
        below = (self.speed_kmh < self.limit_kmh - 0.5)[:-1] & (np.diff(self.distance_m) > 0)
        braking = np.diff(self.speed_kmh) * KMH < -0.9 * self.dynamics.braking_mps2 * np.diff(
            self.time_s
        )
        for pulling, group in groupby(range(len(below)), (below & ~braking).__getitem__):
            if pulling:
                rows = list(group)
                yield self.time_s[rows[0]], self.time_s[rows[-1] + 1], (1 - weak.share) / 2
        # One that stands when its effort comes back may have stalled, unless it is being held.
        until_s, waits = weak.window_s[1], self.tables.waits
        own = waits[waits["train"] == self.train.id]
        if weak.share < 1 and not ((own["from_s"] < until_s) & ~(own["to_s"] < until_s)).any():
            at_m = np.interp(until_s, self.time_s, self.distance_m)
            there_s = self.time_s[np.abs(self.distance_m - at_m) < 1e-3]
            if len(there_s) and there_s[0] < until_s <= self.time_s[-1]:
                yield there_s[0], until_s, 1.0

    def _beside(self, closure: TrackClosure) -> Iterator[tuple[float, float, float]]:
        if closure.line is not None and closure.from_km is not None and closure.to_km is not None:
            parts = [p[:2] for p in self._stretch(closure.line, closure.from_km, closure.to_km)]
        elif closure.station is not None:
            parts = self._tracks(closure.station)
        else:
            # A train that goes round a closed edge never touches it, so its place is not known.
            parts = [(0.0, self.distance_m[-1])]
        for from_m, to_m in parts:
            yield *self._times(from_m, to_m), DETOUR_SEVERITY

    def _tracks(self, station: str) -> list[tuple[float, float]]:
        rows = self.course[self.course["station"] == station]
        return list(zip(rows["from_m"], rows["to_m"], strict=True))

    def _past_signal(self, source: Source, failure: SignalFailure) -> Iterator[Encounter]:
        """The wait has all that the train loses up to its next stop, so this starts from there."""
        waits, calls = self.tables.waits, self.tables.calls
        own = waits[waits["train"] == self.train.id]
        passed = own["to_s"][own["incident"].isin([source.incident])]
        left_s = calls["departure_s"][(calls["train"] == self.train.id) & calls["stops"]]
        severity = 1 - failure.speed_kmh / self.limit_kmh.max()
        for passed_s in passed.dropna():
            free = (self.time_s > passed_s) & (self.speed_kmh > failure.speed_kmh + 0.5)
            from_s = left_s[left_s > passed_s - 1e-3].min()
            to_s = self.time_s[free.argmax() if free.any() else -1]
            if to_s > from_s and severity > 0:
                yield Encounter(source, from_s, to_s, severity)

    def _stretch(self, line: str, *ends_km: float) -> list[tuple[float, float, float]]:
        """Where the head enters and leaves each unbroken part of it, and the highest limit."""
        rows = self.course[self.course["line"] == line]
        columns = ["from_m", "to_m", "from_km", "to_km", "limit_kmh"]
        parts: list[tuple[float, float, float]] = []
        for from_m, to_m, from_km, to_km, limit_kmh in rows[columns].to_numpy(float).tolist():
            if min(from_km, to_km) < max(ends_km) and max(from_km, to_km) > min(ends_km):
                shares = sorted((km - from_km) / (to_km - from_km or 1e-9) for km in ends_km)
                enter_m, leave_m = (from_m + min(max(s, 0), 1) * (to_m - from_m) for s in shares)
                if parts and enter_m - parts[-1][1] < 1e-3:
                    enter_m, _, before_kmh = parts.pop()
                    limit_kmh = max(limit_kmh, before_kmh)
                parts.append((enter_m, leave_m, limit_kmh))
        return parts

    def _times(self, from_m: float, to_m: float) -> tuple[float, float]:
        """From the head's coming to the tail's leaving."""
        places_m = [from_m, to_m + self.dynamics.length_m]
        from_s, to_s = np.interp(places_m, self.distance_m, self.time_s)
        return from_s, to_s
