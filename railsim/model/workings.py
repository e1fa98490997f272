"""Workings: what one set of vehicles does from entering the network to leaving it.

A working is one train, or several linked by turnarounds. It is what the engine drives, so that
the deadlock test counts on the stock staying on its track. Workings depend on each other through
ties, which are about time, and needs, which are about order.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from math import inf
from typing import TypeVar

from railsim.model.dependencies import Booking, Need, Stop, Tie, Working
from railsim.model.faults import Fault, InputError, Place
from railsim.model.first_order import Unworkable, contradiction, first_order
from railsim.model.names import MOST_LISTED
from railsim.model.operation import Connection, Handover, Operation
from railsim.model.pairing import LinkKey, Pair, PairedLink, TrainCall, by_name, pair_link
from railsim.model.paths import Path, join_paths
from railsim.model.portions import share_track
from railsim.model.timetable import Train

Link = TypeVar("Link", Connection, Handover)


@dataclass(frozen=True)
class Workings:
    workings: list[Working]
    ties: list[Tie] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    bookings: list[Booking] = field(default_factory=list)
    cancelled: list[Train] = field(default_factory=list)
    links: list[PairedLink] = field(default_factory=list)  # cancelled trains too


def natural_order(id_: str) -> tuple[str, int, str]:
    """By id, with a service's repeats in the order in which they run."""
    repeat = re.fullmatch(r"(.+)/([0-9]{1,9})", id_)
    return (repeat[1], int(repeat[2]), id_) if repeat else (id_, 0, id_)


def plan_workings(
    trains: Sequence[Train], paths: Mapping[str, Path], operation: Operation, cancelled: set[str]
) -> Workings:
    planner = _Planner(sorted(trains, key=lambda t: natural_order(t.id)), paths, cancelled)
    planner.turn_round(operation.turnarounds)
    planner.connect(operation)
    planner.couple("joins", operation.joins)
    planner.couple("splits", operation.splits)
    planner.impose(operation)
    if planner.faults:
        raise InputError(dict.fromkeys(planner.faults))
    try:
        bookings = first_order(planner.workings, planner.needs)
    except Unworkable as error:
        raise InputError([_for_ever(contradiction(planner.workings, error.needs))]) from None
    dropped = [train for train in planner.trains if not planner.runs(train)]
    return Workings(planner.workings, planner.ties, planner.needs, bookings, dropped, planner.links)


def _for_ever(needs: Sequence[Need]) -> Fault:
    ids = sorted({id_ for need in needs for id_ in need.trains}, key=natural_order)
    places = sorted({need.place for need in needs})
    links = [_called(place) for place in places]
    cause = (
        f"{_listed(links)} contradict each other, or need more room to pass. Drop one."
        if links[1:]
        else "this contradicts their turnarounds, or needs more room to pass. Change or drop it."
    )
    message = f"trains {_listed(ids)} would wait for each other for ever: {cause}"
    return Fault(message, places[-1])


def _called(place: Place) -> str:
    return f"{str(place[0])[:-1]} {int(place[1]) + 1}"


def _listed(names: Sequence[str]) -> str:
    more = len(names) - MOST_LISTED
    return ", ".join(names[:MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


class _Planner:
    def __init__(self, trains: list[Train], paths: Mapping[str, Path], cancelled: set[str]) -> None:
        self.trains, self.paths, self.cancelled = trains, paths, cancelled
        self.named = by_name(trains)
        self.links: list[PairedLink] = []
        self.workings: list[Working] = []
        self.ties: list[Tie] = []
        self.needs: list[Need] = []
        self.faults: list[Fault] = []
        self.where: dict[str, tuple[int, int]] = {}  # a train's working, and its first visit there

    def runs(self, train: Train) -> bool:
        return not self.cancelled or not {train.id, train.service.id} & self.cancelled

    def _fault(self, place: Place, message: str) -> None:
        self.faults.append(Fault(f"{_called(place)}: {message}", place))

    def _pairs(self, key: LinkKey, index: int, link: Connection | Handover) -> Iterator[Pair]:
        self.links.append(pair_link(key, index, link, self.named, self.paths))
        if not (pairs := self.links[-1].pairs):
            self._fault((key, index), "the second train never leaves after the first has arrived.")
        return (
            (one, other) for one, other in pairs if self.runs(one.train) and self.runs(other.train)
        )

    def _in_timetable(self, links: Sequence[Link]) -> Iterator[tuple[int, Link]]:
        """A link to a request is for `path`."""
        named = self.named.keys()
        return ((n, link) for n, link in enumerate(links) if {link.feeder, link.onward} <= named)

    def _stop(self, at: TrainCall, leaving: bool) -> Stop:
        """A change of formation makes two visits of a call; only the second leads out."""
        working, first = self.where[at.train.id]
        visits = self.paths[at.train.service.id].visits
        found = [index for index, visit in enumerate(visits) if visit.call == at.call]
        return Stop(working, first + found[-1 if leaving else 0])

    def _step(self, stop: Stop) -> int:
        return self.workings[stop.working].path.visits[stop.visit].step

    def turn_round(self, turnarounds: Sequence[Handover]) -> None:
        after: dict[str, tuple[Train, float, Place]] = {}
        taken: set[str] = set()
        for index, link in self._in_timetable(turnarounds):
            place = ("turnarounds", index)
            for (one, _), (other, _) in self._pairs("turnarounds", index, link):
                if one.id in after or other.id in taken:
                    twice = one.id if one.id in after else other.id
                    self._fault(
                        place, f"{twice} already has a turnaround there. Use a split or join."
                    )
                    break
                after[one.id] = (other, link.min_s, place)
                taken.add(other.id)
        joined: dict[tuple[Path, ...], Path | None] = {}
        for train in self.trains:
            if train.id not in taken and self.runs(train):
                self._add_working(train, after, joined)
        if cycle := [id_ for id_ in after if id_ not in self.where]:
            self._fault(
                after[cycle[0]][2],
                f"the turnarounds of {', '.join(cycle[:6])} form a cycle. Drop one of them.",
            )
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))

    def _add_working(
        self,
        first: Train,
        after: dict[str, tuple[Train, float, Place]],
        joined: dict[tuple[Path, ...], Path | None],
    ) -> None:
        trains = [first]
        while trains[-1].id in after:
            trains.append(after[trains[-1].id][0])
        paths = tuple(self.paths[train.service.id] for train in trains)
        if paths not in joined:
            joined[paths] = join_paths(paths)
        index = len(self.workings)
        firsts = list(accumulate((len(path.visits) for path in paths), initial=0))
        self.where.update(
            {train.id: (index, at) for train, at in zip(trains, firsts, strict=False)}
        )
        self.workings.append(Working(tuple(trains), joined[paths] or paths[0], tuple(firsts)))
        for number, (one, other) in enumerate(pairwise(trains), 1):
            _, min_s, place = after[one.id]
            stops = Stop(index, firsts[number] - 1), Stop(index, firsts[number])
            self.ties.append(Tie("turnaround", *stops, min_s, inf))
            if joined[paths] is None and join_paths(paths[: number + 1]) is None:
                station = other.service.calls[0].station
                self._fault(
                    place, f"no track of {station} holds and serves both trains. Check them."
                )
                return

    def connect(self, operation: Operation) -> None:
        for index, link in self._in_timetable(operation.connections):
            for one, other in self._pairs("connections", index, link):
                stops = self._stop(one, False), self._stop(other, False)
                self.ties.append(Tie("connection", *stops, link.transfer_s, link.max_wait_s))

    def couple(self, key: LinkKey, links: Sequence[Handover]) -> None:
        for index, link in enumerate(links):
            for one, other in self._pairs(key, index, link):
                couple = self._join if key == "joins" else self._split
                if problem := couple((key, index), one, other, link.min_s):
                    self._fault((key, index), problem)
                    break

    def _join(self, place: Place, portion: TrainCall, main: TrainCall, min_s: float) -> str | None:
        guest, host = self._stop(portion, False), self._stop(main, False)
        if guest.visit + 1 < len(self.workings[guest.working].path.visits):
            return f"{portion.train.id} has a turnaround too. Keep one of the two."
        self.ties.append(Tie("coupling", guest, host, min_s, inf))
        step, ids = self._step(guest), (main.train.id, portion.train.id)
        return self._share(place, ids, host, guest, step, step)

    def _split(self, place: Place, main: TrainCall, portion: TrainCall, min_s: float) -> str | None:
        host, guest = self._stop(main, False), self._stop(portion, False)
        if guest.visit > 0:
            return f"{portion.train.id} has a turnaround too. Keep one of the two."
        working, ids = self.workings[host.working], (main.train.id, portion.train.id)
        if host.visit + 1 == len(working.path.visits):
            return f"nothing of {main.train.id} goes on from there. Make it a turnaround."
        if host.visit + 1 in working.firsts:
            main = TrainCall(working.trains[working.firsts.index(host.visit + 1)], 0)
        if (main.departure_s or inf) < (portion.departure_s or 0.0):
            return (
                f"{portion.train.id} is to leave after {main.train.id}, but a portion that is "
                "split off leaves first. End the train there, split off the earlier portion, and "
                "give the later one a turnaround."
            )
        self.ties.append(Tie("coupling", host, guest, min_s, inf))
        return self._share(place, ids, host, guest, 0, 1)

    def _share(
        self, place: Place, ids: tuple[str, str], host: Stop, guest: Stop, first: int, last: int
    ) -> str | None:
        """The guest's steps `first` to `last` are made while the host stands on their track."""
        hosting, visiting = self.workings[host.working], self.workings[guest.working]
        paths = share_track(hosting.path, host.visit, visiting.path, guest.visit)
        if paths is None or host.working == guest.working or last >= len(visiting.path.steps):
            station = hosting.path.visits[host.visit].station
            return f"no track of {station} with an exit signal holds and serves both trains."
        self.workings[host.working] = replace(hosting, path=paths[0])
        self.workings[guest.working] = replace(visiting, path=paths[1])
        step = self._step(host)
        self.needs.append(Need("coupling", host.working, step, guest.working, first, place, ids))
        self.needs.append(Need("coupling", guest.working, last, host.working, step + 1, place, ids))
        return None

    def impose(self, operation: Operation) -> None:
        for index, order in enumerate(operation.orders):
            place, steps = ("orders", index), []
            for train in (t for name in order.trains for t in self.named[name] if self.runs(t)):
                working, first = self.where[train.id]
                visits = self.paths[train.service.id].visits
                there = [n for n, visit in enumerate(visits) if visit.station == order.station]
                if not there:
                    self._fault(place, f"{train.id} does not run through {order.station}.")
                    continue
                visit = there[0] + (there[0] + 1 in there)
                last = self._step(Stop(working, first + len(visits) - 1))
                step = min(self._step(Stop(working, first + visit)) + 1, last)
                steps.append((train.id, (working, step)))
            self.needs += [
                Need("order", *one, *other, place, (a, b))
                for (a, one), (b, other) in pairwise(steps)
            ]
