"""What a planned period shows: its transfers, where trains meet, and how full the track is."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import gcd, lcm, nan
from typing import Any

import pandas as pd

from railsim.model.takt import TaktLine
from railsim.planning.takt.bottlenecks import bottlenecks
from railsim.planning.takt.problem import Pattern, Problem, Timetable
from railsim.planning.takt.single_track import single_legs
from railsim.planning.takt.whole_day import is_kept, transfer_s

# Trains that are at a station within this time of each other meet there.
MEETING_S = 60

TRANSFERS = {
    "station": "str",
    "from": "str",
    "coming_from": "str",
    "to": "str",
    "towards": "str",
    "passengers": float,
    "transfer_s": float,
    "kept": bool,
}
MINUTES = {
    "line": "str",
    "every_min": float,
    "station": "str",
    "main": bool,
    **dict.fromkeys(
        (
            "out_arrival_minute",
            "out_departure_minute",
            "back_arrival_minute",
            "back_departure_minute",
        ),
        float,
    ),
}
MEETINGS = {
    "station": "str",
    "kind": "str",
    "train": "str",
    "other_train": "str",
    "minute": float,
    "every_min": float,
}
BOTTLENECKS = {"place": "str", "kind": "str", "trains": int, "occupancy_percent": float}


def _table(columns: dict[str, Any], rows: list[tuple[object, ...]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def minute_table(problem: Problem, times: Timetable) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for out, back in problem.lines if times else ():
        line, main = out.run.line, _main_stations(problem, out.run.line)
        outward, homeward = iter(_minutes(out, times)), iter(_minutes(back, times)[::-1])
        for stop in line.stops:
            there = (nan, nan) if stop.only == "back" else next(outward)
            home = (nan, nan) if stop.only == "out" else next(homeward)
            if not stop.passes:
                is_main = stop.station in main
                rows.append((line.id, out.interval_s / 60, stop.station, is_main, *there, *home))
    return _table(MINUTES, rows)


def _minutes(pattern: Pattern, times: Timetable) -> list[tuple[float, float]]:
    """The arrival and the departure of each call, within the line's interval."""
    minutes = [time_s % pattern.interval_s / 60 for time_s in times[pattern].times_s]
    minutes[0] = minutes[-1] = nan
    stations = map(pattern.station_of, range(len(pattern.run.stops)))
    return [(minutes[2 * n], minutes[2 * n + 1]) for n in stations]


def _main_stations(problem: Problem, line: TaktLine) -> set[str]:
    """Where any line ends, and where the demands ask something of this one."""
    takt = problem.takt
    return {
        *(pattern.course.stations[0] for pattern in problem.patterns),
        *(node.station for node in takt.nodes),
        *(one.station for one in takt.transfers if line.id in (one.feeder, one.onward)),
        *(one.station for one in takt.fixed_times if one.line == line.id),
        *(one.station for one in takt.crossings if one.line == line.id),
    }


def transfer_table(problem: Problem, times: Timetable) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = [
        (
            change.transfer.station,
            change.feeder.line.id,
            change.feeder.stops[0].station,
            change.onward.line.id,
            change.onward.stops[-1].station,
            change.transfer.passengers,
            transfer_s(problem, times, change),
            is_kept(problem, times, change),
        )
        for change in (problem.changes if times else ())
    ]
    return _table(TRANSFERS, rows)


def _together(times: Timetable) -> Iterator[tuple[tuple[Pattern, int], tuple[Pattern, int], int]]:
    """Each two trains that are at one station at once, and when the later comes."""
    visits = defaultdict(list)
    for pattern in times:
        for n, station in enumerate(pattern.course.stations):
            visits[station].append((pattern, n))
    for (one, n), (other, m) in (two for some in visits.values() for two in combinations(some, 2)):
        came_s, left_s = times[one].times_s[2 * n : 2 * n + 2]
        other_came_s, other_left_s = times[other].times_s[2 * m : 2 * m + 2]
        period_s = gcd(one.interval_s, other.interval_s)
        shift_s = -((other_left_s + MEETING_S - came_s) // period_s) * period_s
        if other_came_s + shift_s <= left_s + MEETING_S:
            # Of the one's trains in their common period, only one meets the other there.
            common_s = lcm(one.interval_s, other.interval_s)
            repeats_s = range(0, common_s, one.interval_s)
            later_s = next(s for s in repeats_s if (s + shift_s) % other.interval_s == 0)
            yield (one, n), (other, m), (max(came_s, other_came_s + shift_s) + later_s) % common_s


def meeting_table(problem: Problem, times: Timetable) -> pd.DataFrame:
    """Crossings at the ends of single track, and overtakings."""
    single, rows = single_legs(problem), list[tuple[object, ...]]()
    for (one, n), (other, m), time_s in _together(times):
        station = one.course.stations[n]
        (before, after), (other_before, other_after) = _sides(one, n), _sides(other, m)
        faced = before & other_after | after & other_before
        dwells_s = [
            times[p].times_s[2 * k + 1] - times[p].times_s[2 * k] for p, k in ((one, n), (other, m))
        ]
        kind = None
        if any(frozenset((station, side)) in single for side in faced):
            kind = "crossing"
        elif before & other_before and after & other_after and dwells_s[0] != dwells_s[1]:
            kind = "overtaking"
        if kind:
            every_min = lcm(one.interval_s, other.interval_s) / 60
            rows.append((station, kind, one.run.label, other.run.label, time_s / 60, every_min))
    return _table(MEETINGS, rows)


def _sides(pattern: Pattern, n: int) -> tuple[set[str], set[str]]:
    """The station before and the station after, if there are any."""
    stations = pattern.course.stations
    return set(stations[max(n - 1, 0) : n]), set(stations[n + 1 : n + 2])


def meeting_places(times: Timetable) -> set[str]:
    return {one.course.stations[n] for (one, n), _, _ in _together(times)}


def unneeded_loops(problem: Problem, times: Timetable) -> list[str]:
    """Stations amid single track whose second track no train needs."""
    single = single_legs(problem)
    needed = meeting_places(times)
    neighbours: dict[str, set[str]] = defaultdict(set)
    for pattern in times:
        for n, station in enumerate(pattern.course.stations):
            before, after = _sides(pattern, n)
            neighbours[station] |= before | after
            if len(before | after) < 2:
                needed.add(station)
    return [
        station
        for station, sides in neighbours.items()
        if station not in needed
        and len(sides) == 2
        and len(problem.scenario.graph.tracks[station]) > 1
        and all(frozenset((station, side)) in single for side in sides)
    ]


def bottleneck_table(problem: Problem, times: Timetable) -> pd.DataFrame:
    """The share of the period for which each line and station is taken, the fullest first."""
    rows: list[tuple[object, ...]] = [*bottlenecks(problem, times)] if times else []
    table = _table(BOTTLENECKS, rows)
    return table.sort_values("occupancy_percent", ascending=False, kind="stable", ignore_index=True)
