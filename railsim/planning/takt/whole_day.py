"""A planned period, spelt out as the timetable of a day."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import product

from railsim.model.operation import Connection, Handover
from railsim.model.pairing import ARRIVING, LEAVING, Pair, pair_connections, stops_at
from railsim.model.requests import Request
from railsim.model.scenario import Scenario
from railsim.model.takt_runs import Change, day_parts
from railsim.model.timetable import Call, Service
from railsim.model.variants import rescheduled
from railsim.planning.takt.problem import Pattern, Problem, Times, Timetable


def day_of(problem: Problem, times: Timetable) -> Scenario:
    """Only the planned trains, with their connections and turnarounds."""
    services = {p: list(_services(problem, p, times[p])) for p in problem.patterns}
    connections = [
        link
        for change in problem.changes
        if is_kept(problem, times, change)
        for link in _connections(problem, services, change)
    ]
    turnarounds = [
        Handover.model_validate(
            {"from": one.id, "to": other.id, "min_s": turn.arriving.run.line.turnaround_s}
        )
        for turn in problem.turns
        for one, other in zip(services[turn.arriving], services[turn.leaving], strict=True)
        if _meetings(one, other, turn.station, 0.0, turn.arriving.interval_s)
    ]
    return rescheduled(
        problem.scenario,
        timetable=tuple(service for some in services.values() for service in some),
        connections=tuple(dict.fromkeys(connections)),
        turnarounds=tuple(turnarounds),
        **dict.fromkeys(("joins", "splits", "orders", "incidents", "disturbances", "requests"), ()),
    )


def other_trains(problem: Problem) -> list[Request]:
    """The trains of the scenario that are of none of the lines, as requests for `path`."""
    groups = {line.group for line in problem.takt.lines}
    ids = {pattern.run.service.id for pattern in problem.patterns}
    return [
        Request(**{key: getattr(service, key) for key in service.model_fields_set})
        for service in problem.scenario.timetable
        if service.group not in groups and service.id not in ids
    ]


def transfer_s(problem: Problem, times: Timetable, change: Change) -> int:
    """The shortest that the period has."""
    feeder, onward = problem.of_run[change.feeder], problem.of_run[change.onward]
    arrival_s = times[feeder].times_s[2 * feeder.station_of(change.arrival)]
    departure_s = times[onward].times_s[2 * onward.station_of(change.departure) + 1]
    least_s = math.ceil(problem.takt.window_s(change.transfer.station, change.transfer)[0])
    period_s = math.gcd(feeder.interval_s, onward.interval_s)
    return least_s + (departure_s - arrival_s - least_s) % period_s


def is_kept(problem: Problem, times: Timetable, change: Change) -> bool:
    _, most_s = problem.takt.window_s(change.transfer.station, change.transfer)
    return transfer_s(problem, times, change) <= most_s


def _services(problem: Problem, pattern: Pattern, times: Times) -> Iterator[Service]:
    skeleton, interval_s = pattern.run.service, pattern.interval_s
    for id_, (start_s, until_s) in day_parts(problem.takt, pattern.run).items():
        first_s = start_s + (times.times_s[1] - start_s) % interval_s
        last_s = first_s + max((until_s - first_s) // interval_s, 0) * interval_s
        shift_s = first_s - times.times_s[1]
        repeats = {"every_min": interval_s / 60, "until": last_s} if last_s > first_s else {}
        update = {
            "id": id_,
            "calls": tuple(
                _call(problem, pattern, times, n, shift_s) for n in range(pattern.last + 1)
            ),
        }
        yield skeleton.model_copy(update=update | repeats)


def _call(problem: Problem, pattern: Pattern, times: Times, n: int, shift_s: float) -> Call:
    course, way = pattern.course, times.ways[n]
    arrival_s, departure_s = (time_s + shift_s for time_s in times.times_s[2 * n : 2 * n + 2])
    keys: dict[str, object] = {"station": course.stations[n]}
    if n > 0:
        keys["arrival"] = arrival_s
    if not way.stops:
        keys["pass"] = True
    elif n < pattern.last:
        keys["departure"] = departure_s
    if way.stops and 0 < n < pattern.last:
        least_s = problem.dwell_s(pattern, n)[0]
        if least_s != Call.model_validate(keys).shortest_dwell_s:
            keys["min_dwell_s"] = least_s
        keys["operational"] = pattern.stop(n) is None
    stated = course.calls[n]
    allowed = stated.track if stated and stated.track else course.tracks(n)
    turns = n in (0, pattern.last) and len(allowed) > 1
    if way.track != course.ways[n][0].track or turns or (stated and stated.track):
        # A late train may still take another.
        keys["track"] = tuple(dict.fromkeys([way.track, *allowed]))
    if stated and stated.formation:
        keys["formation"] = stated.formation
    return Call.model_validate(keys)


def _connections(
    problem: Problem, services: dict[Pattern, list[Service]], change: Change
) -> Iterator[Connection]:
    transfer = change.transfer
    least_s, most_s = problem.takt.window_s(transfer.station, transfer)
    feeders, onwards = (services[problem.of_run[run]] for run in (change.feeder, change.onward))
    keys = {"station": transfer.station, "transfer_s": least_s, "max_wait_s": transfer.max_wait_s}
    for feeder, onward in product(feeders, onwards):
        if not (planned := _meetings(feeder, onward, transfer.station, least_s, most_s)):
            continue
        arrivals = stops_at(feeder.trains(), transfer.station, ARRIVING)
        departures = stops_at(onward.trains(), transfer.station, LEAVING)
        names = [(feeder.id, onward.id)]
        # A run might take a train that is just missed for the connection. Then name each pair.
        if any(
            _gap_s(two) < least_s for two in pair_connections(arrivals, departures, least_s, {})
        ):
            names = [(coming.train.id, leaving.train.id) for coming, leaving in planned]
        yield from (Connection.model_validate({"from": a, "to": b, **keys}) for a, b in names)


def _meetings(
    one: Service, other: Service, station: str, least_s: float, most_s: float
) -> list[Pair]:
    """The occasions on which the other leaves so long after the one has arrived."""
    departures = stops_at(other.trains(), station, LEAVING)
    departures.sort(key=lambda leaving: leaving.departure_s or 0.0)
    times_s = [leaving.departure_s or 0.0 for leaving in departures]
    firsts = (
        (coming, bisect_left(times_s, (coming.arrival_s or 0.0) + least_s))
        for coming in stops_at(one.trains(), station, ARRIVING)
    )
    pairs = ((coming, departures[n]) for coming, n in firsts if n < len(departures))
    return [two for two in pairs if _gap_s(two) <= most_s]


def _gap_s(pair: Pair) -> float:
    return (pair[1].departure_s or 0.0) - (pair[0].arrival_s or 0.0)
