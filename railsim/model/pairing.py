"""Which repeat of one service meets which repeat of another.

Each arrival pairs with the first departure that the timetable has after it, so that trains in odd
and even hours are kept apart. Without planned times, repeats pair in the order in which they run.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from railsim.model.timetable import Train


class TrainCall(NamedTuple):
    train: Train
    call: int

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


def stops_at(trains: Sequence[Train], station: str, calls: slice) -> list[TrainCall]:
    return [
        TrainCall(train, index)
        for train in trains
        for index in range(len(train.service.calls))[calls]
        if (call := train.service.calls[index]).station == station and not call.passes
    ]


def pair(
    arrivals: Sequence[TrainCall], departures: Sequence[TrainCall], gap_s: float, once: bool
) -> list[tuple[TrainCall, TrainCall]]:
    """With `once`, no departure serves two arrivals."""
    arrive = [(time_s, one) for one in arrivals if (time_s := one.arrival_s) is not None]
    leave = [(time_s, one) for one in departures if (time_s := one.departure_s) is not None]
    timed = (len(arrive), len(leave)) == (len(arrivals), len(departures))
    if not timed or len(arrivals) == len(departures) == 1:
        return list(zip(arrivals, departures, strict=False))
    leave.sort(key=lambda one: one[0])
    times = [time_s for time_s, _ in leave]
    pairs, free = [], 0
    for time_s, arrival in sorted(arrive, key=lambda one: one[0]):
        index = max(bisect_left(times, time_s + gap_s - 1e-6), free)
        if index < len(leave):
            pairs.append((arrival, leave[index][1]))
            free = index + 1 if once else 0
    return pairs
