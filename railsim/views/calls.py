"""The calls of a train as arrays, with those that it never reached."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railsim.model.paths import Path
from railsim.model.timetable import Train
from railsim.views.sheet import Points


@dataclass(frozen=True)
class Calls:
    """The stations on a train's way. Times are pairs of arrival and departure, NaN for none."""

    stations: list[str]
    distance_m: Points
    planned_s: Points
    actual_s: Points

    @cached_property
    def timed(self) -> Points:
        """Distance and time of each planned arrival and departure."""
        points = np.column_stack([self.distance_m.repeat(2), self.planned_s.ravel()])
        return points[np.isfinite(points[:, 1])]


def to_the_end(made: Calls | None, train: Train, path: Path) -> Calls:
    """The calls that an unfinished train made, followed by the rest of its plan."""
    # A change of formation is two visits, and one call.
    kept = [n for n, visit in enumerate(path.visits) if n == 0 or not path.is_placed(visit)]
    visits, distance_m = [path.visits[n] for n in kept], np.array(path.distances_m)[kept]
    stations = [visit.station for visit in visits]
    planned_s = np.full((len(stations), 2), np.nan)
    actual_s = planned_s.copy()
    for n, visit in enumerate(visits):
        if visit.call is not None:
            call = train.service.calls[visit.call]
            planned_s[n] = np.array([call.arrival, call.departure], float) + train.shift_s
    if made is not None:
        reached = len(made.stations)
        distance_m += made.distance_m[-1] - distance_m[reached - 1]
        distance_m[:reached], actual_s[:reached] = made.distance_m, made.actual_s
    return Calls(stations, distance_m, planned_s, actual_s)
