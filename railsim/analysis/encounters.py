"""When each train was under an incident that slows it without holding it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
import pandas as pd

from railsim.engine.logbook import Logbook
from railsim.model.incidents import ReducedTraction, SignalFailure, SpeedRestriction, TrackClosure
from railsim.model.scenario import Scenario
from railsim.model.timetable import Train
from railsim.model.units import KMH

SAMPLE_S = 5.0
# A way round a closed track costs little beside slow running, and shares a leg's loss likewise.
DETOUR_SEVERITY = 0.01


@dataclass(frozen=True, slots=True)
class Encounter:
    """`severity` is roughly the share of that time which the train loses."""

    incident: int
    from_s: float
    to_s: float
    severity: float

    def overlap_s(self, from_s: float, to_s: float) -> float:
        return max(min(self.to_s, to_s) - max(self.from_s, from_s), 0.0)


def encounters(scenario: Scenario, log: Logbook) -> dict[str, list[Encounter]]:
    suspects = _suspects(scenario, log)
    if not suspects:
        return {}
    samples = log.sample(SAMPLE_S, list(suspects))
    rows = samples.groupby("train", observed=True).indices
    found = {}
    for number, incidents in suspects.items():
        train = log.names.trains[number]
        if train.id in rows:
            journey = _Journey(scenario, log, number, samples.iloc[rows[train.id]])
            found[train.id] = [met for index in incidents for met in journey.meet(index)]
    return found


def _suspects(scenario: Scenario, log: Logbook) -> dict[int, list[int]]:
    """For each train, the incidents that it may have met. Only these trains need sampling."""
    trains, suspects = log.trains, defaultdict(list)
    left_s, came_s = trains["departure_s"], trains["arrival_s"].fillna(np.inf)
    for index, incident in enumerate(scenario.incidents):
        if isinstance(incident, SignalFailure):
            met = trains["train"].isin(log.waits["train"][log.waits["incident"].isin([index])])
        elif isinstance(incident, SpeedRestriction | TrackClosure | ReducedTraction):
            met = (left_s < incident.window_s[1]) & (came_s > incident.window_s[0])
        else:
            continue
        if isinstance(incident, ReducedTraction):
            met &= (trains["train"] == incident.train) | (trains["service"] == incident.train)
        for number in np.flatnonzero(met):
            suspects[int(number)].append(index)
    return dict(sorted(suspects.items()))


class _Journey:
    def __init__(
        self, scenario: Scenario, log: Logbook, number: int, samples: pd.DataFrame
    ) -> None:
        self.scenario, self.log, self.number = scenario, log, number
        self.train: Train = log.names.trains[number]
        self.dynamics = scenario.dynamics[self.train.service.formation]
        columns = ["time_s", "distance_m", "speed_kmh", "limit_kmh"]
        self.time_s, self.distance_m, self.speed_kmh, self.limit_kmh = (
            samples[columns].to_numpy(float).T
        )

    @cached_property
    def course(self) -> pd.DataFrame:
        return self.log.course(self.number)

    def meet(self, index: int) -> Iterator[Encounter]:
        incident = self.scenario.incidents[index]
        if isinstance(incident, SignalFailure):
            yield from self._past_signal(index, incident)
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
                yield Encounter(index, max(from_s, start_s), min(to_s, until_s), severity)

    def _restricted(self, slow: SpeedRestriction) -> Iterator[tuple[float, float, float]]:
        for from_m, to_m, limit_kmh in self._stretch(slow.line, slow.from_km, slow.to_km):
            usual_kmh = min(limit_kmh, self.dynamics.max_speed_mps / KMH)
            yield *self._times(from_m, to_m), 1 - slow.speed_kmh / usual_kmh

    def _pulling(self, weak: ReducedTraction) -> Iterator[tuple[float, float, float]]:
        """A weak train loses time only while it moves below its limit and is not braking."""
        below = (self.speed_kmh < self.limit_kmh - 0.5)[:-1] & (np.diff(self.distance_m) > 0)
        braking = np.diff(self.speed_kmh) * KMH < -0.9 * self.dynamics.braking_mps2 * np.diff(
            self.time_s
        )
        for pulling, group in groupby(range(len(below)), (below & ~braking).__getitem__):
            if pulling:
                rows = list(group)
                yield self.time_s[rows[0]], self.time_s[rows[-1] + 1], (1 - weak.share) / 2

    def _beside(self, closure: TrackClosure) -> Iterator[tuple[float, float, float]]:
        if closure.line is not None and closure.from_km is not None and closure.to_km is not None:
            parts = [p[:2] for p in self._stretch(closure.line, closure.from_km, closure.to_km)]
        elif closure.station is not None:
            rows = self.course[self.course["station"] == closure.station]
            parts = list(zip(rows["from_m"], rows["to_m"], strict=True))
        else:
            # A train that goes round a closed edge never touches it, so its place is not known.
            steps = self.scenario.paths[self.train.service.id].steps
            edges = {edge.name for routes in steps for r in routes for _, edge, _, _ in r.spans()}
            parts = [(0.0, self.distance_m[-1])] if closure.edge in edges else []
        for from_m, to_m in parts:
            yield *self._times(from_m, to_m), DETOUR_SEVERITY

    def _past_signal(self, index: int, failure: SignalFailure) -> Iterator[Encounter]:
        waits = self.log.waits
        passed = waits["to_s"][(waits["train"] == self.train.id) & waits["incident"].isin([index])]
        for from_s in passed.dropna():
            after = self.time_s > from_s
            free = after & (self.speed_kmh > failure.speed_kmh + 0.5)
            to_s = self.time_s[free.argmax() if free.any() else -1]
            usual_kmh = self.limit_kmh.max()
            if to_s > from_s and usual_kmh > failure.speed_kmh:
                yield Encounter(index, from_s, to_s, 1 - failure.speed_kmh / usual_kmh)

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
