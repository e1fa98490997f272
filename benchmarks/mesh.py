"""A meshed network: lines run east and north, and cross at junctions."""

import math
from dataclasses import dataclass
from itertools import accumulate
from random import Random

from benchmarks.scenario_data import Data

STATIONS_PER_JUNCTION = 20
STATIONS_PER_LIMIT = 4
STEEPEST_PERMILLE = 8


@dataclass(frozen=True)
class Line:
    id: str
    double: bool
    stations: list[str]
    km: list[float]
    limits_kmh: list[int]  # from each station to the next
    gradients_permille: list[int]


def is_junction(station: str) -> bool:
    return station.startswith("J")


def lay_out(stations: int, km: float, random: Random) -> list[Line]:
    """Exactly so many stations and km. Every third line each way is single track."""
    side = max(2, round(math.sqrt(stations / STATIONS_PER_JUNCTION)))
    rows = {f"E{y}": [f"J{x}-{y}" for x in range(side)] for y in range(side)}
    rows |= {f"N{x}": [f"J{x}-{y}" for y in range(side)] for x in range(side)}
    between = _shares(stations - side**2, len(rows))
    names = {
        id_: _with_stations(id_, junctions, count)
        for (id_, junctions), count in zip(rows.items(), between, strict=True)
    }
    gaps = {id_: [random.uniform(0.6, 1.4) for _ in row[1:]] for id_, row in names.items()}
    scale = km / sum(map(sum, gaps.values()))
    return [
        _line(id_, row, [gap * scale for gap in gaps[id_]], random) for id_, row in names.items()
    ]


def topology(lines: list[Line]) -> Data:
    stations = {
        id_: _station(id_, index, line.double)
        for line in lines
        for index, id_ in enumerate(line.stations)
    }
    return {"stations": list(stations.values()), "lines": [_line_data(line) for line in lines]}


def _shares(total: int, parts: int) -> list[int]:
    return [total // parts + (part < total % parts) for part in range(parts)]


def _with_stations(line: str, junctions: list[str], count: int) -> list[str]:
    row = junctions[:1]
    for junction, share in zip(junctions[1:], _shares(count, len(junctions) - 1), strict=True):
        row += [*(f"{line}-{len(row) + n}" for n in range(share)), junction]
    return row


def _line(id_: str, stations: list[str], gaps_km: list[float], random: Random) -> Line:
    double = int(id_[1:]) % 3 != 1
    choices_kmh = (120, 140, 160) if double else (80, 100)
    limits_kmh = [random.choice(choices_kmh) for _ in gaps_km]
    return Line(
        id_,
        double,
        stations,
        km=[round(km, 3) for km in accumulate(gaps_km, initial=0.0)],
        limits_kmh=[limits_kmh[n // STATIONS_PER_LIMIT] for n in range(len(gaps_km))],
        gradients_permille=[random.randint(-STEEPEST_PERMILLE, STEEPEST_PERMILLE) for _ in gaps_km],
    )


def _station(id_: str, index: int, double: bool) -> Data:
    """A third of the stations on double track have loops, and two thirds on single track."""
    if is_junction(id_):
        return {"id": id_, "tracks": 8, "track_length_m": 750, "throat_m": 200}
    tracks = (4, 2, 2) if double else (3, 2, 1)
    return {"id": id_, "tracks": tracks[index % 3]}


def _line_data(line: Line) -> Data:
    limits = list(zip(line.km, line.limits_kmh, strict=False))
    return {
        "id": line.id,
        "stations_km": dict(zip(line.stations, line.km, strict=True)),
        "tracks": 2 if line.double else 1,
        "speed_kmh": dict(limits[::STATIONS_PER_LIMIT]),
        "gradient_permille": dict(zip(line.km, line.gradients_permille, strict=False)),
        **({"block_length_m": 1500} if line.double else {}),
    }
