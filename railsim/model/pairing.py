"""Which repeat of one service meets which repeat of another.

Repeats pair by their times, so that trains in odd and even hours are kept apart. A connection that
is planned too short still pairs the trains that were meant, so that it can be reported.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import Literal, NamedTuple

from railsim.model.operation import Connection, Handover
from railsim.model.paths import Path
from railsim.model.timetable import Service, Train

LinkKey = Literal["connections", "turnarounds", "joins", "splits"]

ARRIVING, LEAVING = slice(1, None), slice(0, -1)
_LAST, _FIRST = slice(-1, None), slice(0, 1)

# A change with no more than this to spare is good, even if an earlier train is only just missed.
SHORT_WAIT_S = 600.0
# A train that leaves up to so long before its feeder arrives may still be the one that was meant.
JUST_BEFORE_S = 300.0
_SAME_TIME_S = 1e-6


class TrainCall(NamedTuple):
    train: Train
    call: int

    @property
    def station(self) -> str:
        return self.train.service.calls[self.call].station

    @property
    def arrival_s(self) -> float | None:
        call = self.train.service.calls[self.call]
        if call.arrival is not None:
            return call.arrival + self.train.shift_s
        departure_s = None if call.departure is None else call.departure + self.train.shift_s
        return None if departure_s is None else departure_s - call.shortest_dwell_s

    @property
    def departure_s(self) -> float | None:
        call = self.train.service.calls[self.call]
        if call.departure is not None:
            return call.departure + self.train.shift_s
        arrival_s = self.arrival_s
        return None if arrival_s is None else arrival_s + call.shortest_dwell_s


Pair = tuple[TrainCall, TrainCall]


class PairedLink(NamedTuple):
    """An entry of `connections`, `turnarounds`, `joins` or `splits`, train by train."""

    key: LinkKey
    number: int  # its place in that list, from 0
    link: Connection | Handover
    arrivals: list[TrainCall]
    departures: list[TrainCall]
    pairs: list[Pair]

    @property
    def needs_s(self) -> float:
        return self.link.transfer_s if isinstance(self.link, Connection) else self.link.min_s


def by_name(trains: Iterable[Train]) -> dict[str, list[Train]]:
    """The trains that each id stands for: a service's id for all its repeats."""
    named: dict[str, list[Train]] = {}
    for train in trains:
        for name in {train.id, train.service.id}:
            named.setdefault(name, []).append(train)
    return named


def pair_link(
    key: LinkKey,
    number: int,
    link: Connection | Handover,
    named: Mapping[str, Sequence[Train]],
    paths: Mapping[str, Path],
) -> PairedLink:
    """`paths` serve to place a call that has no time. Both ends of the link are in `named`."""
    feeders, onwards = named[link.feeder], named[link.onward]
    if isinstance(link, Connection):
        arrivals = stops_at(feeders, link.station, ARRIVING)
        departures = stops_at(onwards, link.station, LEAVING)
        pairs = pair_connections(arrivals, departures, link.transfer_s, paths)
    else:
        end = onwards[0].service.calls[0] if key == "splits" else feeders[0].service.calls[-1]
        arrivals = stops_at(feeders, end.station, ARRIVING if key == "splits" else _LAST)
        departures = stops_at(onwards, end.station, LEAVING if key == "joins" else _FIRST)
        pairs = pair_handovers(arrivals, departures)
    return PairedLink(key, number, link, arrivals, departures, pairs)


def stops_at(trains: Sequence[Train], station: str, calls: slice) -> list[TrainCall]:
    return [
        TrainCall(train, index)
        for train in trains
        for index in range(len(train.service.calls))[calls]
        if (call := train.service.calls[index]).station == station and not call.passes
    ]


def pair_handovers(arrivals: Sequence[TrainCall], departures: Sequence[TrainCall]) -> list[Pair]:
    """Each arrival takes the first departure after it that is free; without times, in order."""
    if not _are_timed(arrivals, departures) or len(arrivals) == len(departures) == 1:
        return list(zip(arrivals, departures, strict=False))
    leaving = sorted(departures, key=lambda one: one.departure_s or 0.0)
    times_s = [one.departure_s or 0.0 for one in leaving]
    pairs, free = [], 0
    for arrival in sorted(arrivals, key=lambda one: one.arrival_s or 0.0):
        index = max(bisect_left(times_s, (arrival.arrival_s or 0.0) - _SAME_TIME_S), free)
        if index < len(leaving):
            pairs.append((arrival, leaving[index]))
            free = index + 1
    return pairs


def pair_connections(
    arrivals: Sequence[TrainCall],
    departures: Sequence[TrainCall],
    transfer_s: float,
    paths: Mapping[str, Path],
) -> list[Pair]:
    """Each arrival takes the first departure that its passengers reach, or one that they just miss.

    The missed one was meant if the next is far later, unless another arrival feeds it well.
    """
    in_order = list(zip(arrivals, departures, strict=False))
    if len(arrivals) == len(departures) == 1 or not in_order:
        return in_order
    coming = sorted(((soonest_s(one, paths)[0], one) for one in arrivals), key=lambda t: t[0])
    leaving = sorted(((soonest_s(one, paths)[1], one) for one in departures), key=lambda t: t[0])
    ready_s = [time_s + transfer_s - _SAME_TIME_S for time_s, _ in coming]
    leaves_s = [time_s for time_s, _ in leaving]
    if not _are_timed(arrivals, departures) and _are_in_step(ready_s, leaves_s):
        return in_order

    def is_fed(index: int) -> bool:
        last = bisect_left(ready_s, leaves_s[index]) - 1
        return last >= 0 and leaves_s[index] - ready_s[last] <= SHORT_WAIT_S + 2 * _SAME_TIME_S

    pairs = []
    for (_, arrival), at_s in zip(coming, ready_s, strict=True):
        index = bisect_left(leaves_s, at_s)
        wait_s = leaves_s[index] - at_s - 2 * _SAME_TIME_S if index < len(leaving) else inf
        missed_s = at_s - leaves_s[index - 1] if index else inf
        is_near = missed_s <= transfer_s + JUST_BEFORE_S
        if is_near and wait_s > max(SHORT_WAIT_S, 2 * missed_s) and not is_fed(index - 1):
            index -= 1
        if index < len(leaving):
            pairs.append((arrival, leaving[index][1]))
    # Only stated times prove that two trains never meet.
    stated = all(one.train.service.calls[one.call].arrival is not None for one in arrivals)
    return pairs if pairs or (stated and _are_timed(arrivals, departures)) else in_order


def _are_timed(arrivals: Sequence[TrainCall], departures: Sequence[TrainCall]) -> bool:
    return all(one.arrival_s is not None for one in (*arrivals, *departures))


def _are_in_step(ready_s: Sequence[float], leaves_s: Sequence[float]) -> bool:
    """Whether rough times allow the repeats to pair in the order in which they run."""
    intervals_s = [b - a for times in (ready_s, leaves_s) for a, b in pairwise(times)]
    interval_s = min(intervals_s)
    waits_s = (leaves - ready for ready, leaves in zip(ready_s, leaves_s, strict=False))
    same = max(intervals_s) - interval_s < 1
    return same and all(-interval_s / 4 < wait_s < interval_s for wait_s in waits_s)


def soonest_s(at: TrainCall, paths: Mapping[str, Path]) -> tuple[float, float]:
    """Arrival and departure as stated, or else as soon as the speed limits allow."""
    service, shift_s = at.train.service, at.train.shift_s
    call = service.calls[at.call]
    arrival_s = call.arrival
    if arrival_s is None and service.id in paths and at.call:
        arrival_s = _soonest_arrival_s(service, at.call, paths[service.id])
    elif arrival_s is None:
        arrival_s = (at.arrival_s or 0.0) - shift_s
    departure_s = arrival_s + call.shortest_dwell_s if call.departure is None else call.departure
    return min(arrival_s, departure_s) + shift_s, departure_s + shift_s


def _soonest_arrival_s(service: Service, call: int, path: Path) -> float:
    time_s = 0.0
    for before, running_s in zip(service.calls[:call], _least_running_s(path), strict=False):
        came_s = time_s if before.arrival is None else before.arrival
        time_s = came_s + before.shortest_dwell_s if before.departure is None else before.departure
        time_s += running_s
    return time_s


@lru_cache(maxsize=256)
def _least_running_s(path: Path) -> list[float]:
    """From each call to the next at the limits, with no time to start or to stop."""
    calls = [n for n, visit in enumerate(path.visits) if visit.call is not None]
    times_s = []
    for one, other in pairwise(calls):
        if path.visits[one].call == path.visits[other].call:
            continue
        steps = range(path.visits[one].step, path.visits[other].step + 1)
        pieces = [
            (end_m - start_m, min(train.max_speed_mps, route.limit_mps(heading, train.category)))
            for route, train in ((path.usual[step], path.trains[step]) for step in steps)
            for heading, _, start_m, end_m in route.spans()
        ]
        # The routes reach beyond the stops. Leaving out their slowest track keeps this a bound.
        left_m, time_s = path.distances_m[other] - path.distances_m[one], 0.0
        for length_m, speed_mps in sorted(pieces, key=lambda piece: -piece[1]):
            time_s += max(min(length_m, left_m), 0.0) / speed_mps
            left_m -= length_m
        times_s.append(time_s)
    return times_s
