"""The calls of a train as arrays, with those that it never reached."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from railsim.model.paths import Path
from railsim.model.routes import Footing
from railsim.model.timetable import Train
from railsim.views.sheet import Points


@dataclass(frozen=True)
class Calls:
    """The stations on a train's way. Times are pairs of arrival and departure, NaN for none."""

    stations: list[str]
    distance_m: Points
    planned_s: Points
    actual_s: Points


def to_the_end(made: Calls | None, train: Train, path: Path) -> Calls:
    """The calls that an unfinished train made, followed by the rest of its plan."""
    stations = [visit.station for visit in path.visits]
    distance_m = _distances(path)
    planned_s = np.full((len(stations), 2), np.nan)
    actual_s = planned_s.copy()
    for n, visit in enumerate(path.visits):
        if visit.call is not None:
            call = train.service.calls[visit.call]
            planned_s[n] = np.array([call.arrival, call.departure], float) + train.shift_s
    if made is not None:
        reached = len(made.stations)
        distance_m += made.distance_m[-1] - distance_m[reached - 1]
        distance_m[:reached], actual_s[:reached] = made.distance_m, made.actual_s
    return Calls(stations, distance_m, planned_s, actual_s)


def _distances(path: Path) -> Points:
    length_m = path.train.length_m
    usual = [routes[0] for routes in path.steps]
    # After a reversal a route counts from the tail, not from where the head stopped.
    advances = (r.length_m - length_m * isinstance(on.start, Footing) for r, on in pairwise(usual))
    starts_m = list(accumulate(advances, initial=0.0))
    heads_m = np.array(
        [
            starts_m[v.step] + usual[v.step].platforms[v.platform].stop_m(length_m)
            for v in path.visits
        ]
    )
    return heads_m - heads_m[0]
