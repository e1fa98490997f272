"""An order in which workings that need each other could all finish on an empty network.

The deadlock test starts from it. Most follow one another whole. Those that need each other in a
circle, as at a join or where one overtakes, take turns and rest where they have to wait.
"""

from collections.abc import Sequence

from railsim.model.dependencies import Booking, Need, Working
from railsim.model.routes import Route
from railsim.model.units import SAME_PLACE_M


class Unworkable(Exception):
    def __init__(self, needs: Sequence[Need]) -> None:
        super().__init__(needs)
        self.needs = needs


def first_order(workings: Sequence[Working], needs: Sequence[Need]) -> list[Booking]:
    if not needs:
        return []
    needs_of: dict[int, list[Need]] = {need.leader: [] for need in needs}
    for need in needs:
        needs_of.setdefault(need.working, []).append(need)
    bookings = []
    for group in _groups(workings, needs_of):
        own = [need for index in group for need in needs_of[index] if need.leader in group]
        bookings += _Turns(workings, group, own).take() if own else [Booking(group[0], 0, ())]
    return bookings


def contradiction(workings: Sequence[Working], needs: Sequence[Need]) -> list[Need]:
    """Of needs that are unworkable, as few as still are. Those of one coupling stay together."""
    links: dict[object, list[Need]] = {}
    for need in needs:
        links.setdefault((need.place, need.trains), []).append(need)
    kept = list(links.values())
    size = len(kept)
    while size > 1:
        size = (size + 1) // 2
        for start in range(0, len(kept), size)[::-1]:
            rest = kept[:start] + kept[start + size :]
            try:
                first_order(workings, [need for link in rest for need in link])
            except Unworkable:
                kept = rest
    return [need for link in kept for need in link]


def _groups(workings: Sequence[Working], needs_of: dict[int, list[Need]]) -> list[list[int]]:
    """Circles of need, earliest first but each after those that it needs."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = [(need.working, need.leader) for needs in needs_of.values() for need in needs]
    graph = coo_array(([1] * len(links), tuple(zip(*links, strict=True))), (len(workings),) * 2)
    labels = connected_components(graph, connection="strong")[1].tolist()
    members: dict[int, list[int]] = {}
    for index in sorted(needs_of, key=lambda index: _start_s(workings[index])):
        members.setdefault(labels[index], []).append(index)
    done: dict[int, list[int]] = {}
    pending = list(members)[::-1]
    while pending:
        label = pending[-1]
        before = {labels[need.leader] for index in members[label] for need in needs_of[index]}
        if missing := sorted(other for other in before if other != label and other not in done):
            pending += missing
        else:
            done[pending.pop()] = members[label]
    return list(done.values())


def _start_s(working: Working) -> float:
    return (working.trains[0].service.calls[0].departure or 0.0) + working.trains[0].shift_s


class _Turns:
    def __init__(self, workings: Sequence[Working], group: list[int], needs: list[Need]) -> None:
        self.paths = {index: workings[index].path for index in group}
        self.needs = self.all_needs = needs
        self.taken: dict[int, list[Route]] = {index: [] for index in group}

    def take(self) -> list[Booking]:
        bookings = []
        while left := [n for n, path in self.paths.items() if len(self.taken[n]) < len(path.steps)]:
            self.needs = [n for n in self.needs if len(self.taken[n.leader]) <= n.leader_step]
            # Whoever can finish does; otherwise the first who gets another on.
            left.sort(key=lambda index: self._free_until(index) < len(self.paths[index].steps))
            index, routes = next(((n, way) for n in left if (way := self._way(n))), (0, None))
            if routes is None:
                raise Unworkable(self.all_needs)
            first, steps = len(self.taken[index]), self.paths[index].steps
            options = tuple(steps[step].index(route) for step, route in enumerate(routes, first))
            bookings.append(Booking(index, first, options))
            self.taken[index] += routes
        return bookings

    def _free_until(self, index: int) -> int:
        held = (
            need.step
            for need in self.needs
            if need.working == index and (need.leader != index or need.leader_step >= need.step)
        )
        return min(held, default=len(self.paths[index].steps))

    def _way(self, index: int) -> list[Route] | None:
        """Clear routes as far as a working may go, if going there does any good."""
        steps, taken, until = self.paths[index].steps, self.taken[index], self._free_until(index)
        helps = any(need.leader == index and need.leader_step < until for need in self.needs)
        if until <= len(taken) or not (helps or until == len(steps)):
            return None
        others = [other for other in self.paths if other != index]
        blocked = {section for other in others for section in self._under(other, self.taken[other])}
        ways: dict[object, list[Route]] = {taken[-1].end if taken else None: []}
        for step in steps[len(taken) : until]:
            ways, before = {}, ways
            for route in step:
                way = before.get(route.start, before.get(None))
                if way is not None and not any(lock.section in blocked for lock in route.locks):
                    ways.setdefault(route.end, [*way, route])
        # Rest where the others have a way round.
        unavoidable = {
            section
            for other in others
            for step in self.paths[other].steps[len(self.taken[other]) :]
            for section in set.intersection(*({lock.section for lock in r.locks} for r in step))
        }
        return min(
            ways.values(),
            key=lambda way: bool(self._under(index, taken + way) & unavoidable),
            default=None,
        )

    def _under(self, index: int, routes: list[Route]) -> set[str]:
        path = self.paths[index]
        sections: set[str] = set()
        if 0 < len(routes) < len(path.steps):
            behind_m = path.trains[len(routes) - 1].length_m - SAME_PLACE_M
            for route in reversed(routes):
                under = [lock for lock in route.locks if route.length_m - lock.clear_m < behind_m]
                sections.update(lock.section for lock in under)
                behind_m -= route.length_m
                if len(under) < len(route.locks) or not isinstance(route.start, tuple):
                    break
        return sections
