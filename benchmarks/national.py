"""A day on a national network. Nobody has planned its timetable, so trains do hold each other."""

import math
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from benchmarks.mesh import Line, is_junction, lay_out, topology
from benchmarks.scenario_data import DAY_S, Data, clock

TRAINS_PER_PATH = 12
SINGLE_TRACK_WEIGHT = 0.3
TURNING_CHANCE = 0.4
DWELL_S = 60
TIME_STEP_S = 6


@dataclass(frozen=True)
class Kind:
    name: str
    formation: str
    priority: int
    share: float
    stations: tuple[int, int]  # the fewest and the most that it runs through
    stride: int | None  # stations from stop to stop; freight trains run untimed and non-stop
    top_kmh: int
    start_and_stop_s: int  # what a stop costs, without the dwell
    hours: tuple[int, int]


KINDS = (
    Kind("R", "regional-emu", 2, 0.80, (8, 16), 1, 140, 75, (5, 24)),
    Kind("IC", "ic-444", 1, 0.10, (20, 40), 6, 120, 100, (5, 23)),
    Kind("F", "freight-461", 3, 0.10, (15, 35), None, 80, 0, (0, DAY_S // 3600)),
)


@dataclass(frozen=True)
class _Place:
    """A station on a path, and the track that leads to it."""

    station: str
    line: str
    km: float
    limit_kmh: int


@dataclass(frozen=True)
class National:
    stations: int = 1000
    km: int = 5000
    trains: int = 10_000
    seed: int = 1

    def scenario(self) -> Data:
        random = Random(self.seed)
        lines = lay_out(self.stations, self.km, random)
        timetable: list[Data] = []
        share = 0.0
        for kind in KINDS:
            share += kind.share
            wanted = round(share * self.trains)
            for path in _paths(kind, lines, wanted - len(timetable), random):
                count = min(TRAINS_PER_PATH, wanted - len(timetable))
                for start_s in _departures(kind, count, random):
                    timetable.append(_train(len(timetable) + 1, kind, path, start_s, random))
        return {
            "format": 1,
            "name": "National network",
            "topology": topology(lines),
            "timetable": timetable,
        }


def _paths(kind: Kind, lines: list[Line], trains: int, random: Random) -> list[list[_Place]]:
    """Out and back, from origins that are spread evenly so that no line is swamped by chance."""
    origins = [
        (line, n) for line in lines for n in range(len(line.stations) - kind.stations[0] // 2)
    ]
    weights = [1 if line.double else SINGLE_TRACK_WEIGHT for line, _ in origins]
    gap = sum(weights) / max(1, math.ceil(trains / TRAINS_PER_PATH / 2))
    paths, due = [], gap / 2
    for (line, index), weight in zip(origins, weights, strict=True):
        due -= weight
        while due < 0:
            due += gap
            path = _walk(kind, lines, line, index, random)
            paths += [path, _reversed(path)]
    return paths


def _walk(kind: Kind, lines: list[Line], line: Line, index: int, random: Random) -> list[_Place]:
    """Towards rising km, which needs no reversal. Only long-distance trains change line."""
    path = [_Place(line.stations[index], line.id, 0.0, line.limits_kmh[index])]
    for _ in range(random.randint(*kind.stations) - 1):
        here = path[-1].station
        if kind.stride != 1 and is_junction(here) and random.random() < TURNING_CHANCE:
            others = (other for other in lines if other is not line and other.double)
            line = next((other for other in others if here in other.stations[:-1]), line)
            index = line.stations.index(here)
        if index + 1 == len(line.stations):
            break
        km = line.km[index + 1] - line.km[index]
        path.append(_Place(line.stations[index + 1], line.id, km, line.limits_kmh[index]))
        index += 1
    return path


def _reversed(path: list[_Place]) -> list[_Place]:
    back = [_Place(a.station, b.line, b.km, b.limit_kmh) for a, b in pairwise(path)]
    return [path[-1], *reversed(back)]


def _departures(kind: Kind, count: int, random: Random) -> list[int]:
    """One in each equal part of the kind's hours."""
    first, last = kind.hours
    hours = (first + (last - first) * (n + random.random()) / count for n in range(count))
    return [60 * int(60 * hour) for hour in hours]


def _train(number: int, kind: Kind, path: list[_Place], start_s: int, random: Random) -> Data:
    train: Data = {
        "id": f"{kind.name}{number}",
        "formation": kind.formation,
        "priority": kind.priority,
    }
    if len(via := list(dict.fromkeys(place.line for place in path[1:]))) > 1:
        train["via"] = via
    first = {"station": path[0].station, "departure": clock(start_s)}
    if kind.stride is None:
        return train | {"calls": [first, {"station": path[-1].station}]}
    allowance = random.uniform(1.1, 1.18)
    return train | {"calls": [first, *_timed_calls(kind, path, start_s, allowance)]}


def _timed_calls(kind: Kind, path: list[_Place], time_s: int, allowance: float) -> list[Data]:
    calls, running_s, passed = [], 0.0, 0
    for place in path[1:]:
        running_s += 3600 * place.km / min(place.limit_kmh, kind.top_kmh)
        passed += 1
        if passed == kind.stride or is_junction(place.station) or place is path[-1]:
            leg_s = allowance * (running_s + kind.start_and_stop_s)
            arrival_s = time_s + TIME_STEP_S * math.ceil(leg_s / TIME_STEP_S)
            time_s, running_s, passed = arrival_s + DWELL_S, 0.0, 0
            times = {"arrival": clock(arrival_s), "departure": clock(time_s)}
            calls.append({"station": place.station, **times})
    del calls[-1]["departure"]
    return calls
