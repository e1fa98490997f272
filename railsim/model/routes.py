"""Routes: the ways from one main signal to the next, and what they lock.

Who owns a boundary: a head that stands exactly at a signal or border has not passed it, and a
tail that stands exactly on one has cleared what lies behind.
"""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple, Protocol

from railsim.model.graph import End, Graph, GraphEdge, HandRoute, Span
from railsim.model.lazy import lazy
from railsim.model.signalling import Signalling
from railsim.model.systems import SYSTEMS
from railsim.model.systems.authority import Approach, Authority
from railsim.model.units import SAME_PLACE_M


@dataclass(frozen=True)
class Footing:
    """Where a train stands when it has reversed: its tail is `skip_m` into these."""

    headings: tuple[int, ...]
    skip_m: float


@dataclass(frozen=True)
class Berth:
    """The station track on which a train starts, ends or changes its formation."""

    station: str
    track: str


Joint = End | Footing | Berth


class Lock(NamedTuple):
    """A section of a route. It is released when the tail passes `clear_m`."""

    section: str
    enter_m: float
    leave_m: float
    clear_m: float
    way: int
    flank: bool = False


@dataclass(frozen=True)
class Platform:
    """A station track along a route."""

    station: str
    track: str
    start_m: float
    end_m: float
    last_heading: int
    shift_m: float = 0.0  # for a train that stands next to another

    def holds(self, length_m: float) -> bool:
        return self.end_m - self.start_m >= length_m - SAME_PLACE_M

    def stop_m(self, length_m: float) -> float:
        """Where the head stops: with the train centred, or at the far end if it is too long."""
        centred_m = self.end_m - max(self.end_m - self.start_m - length_m, 0.0) / 2
        return min(max(centred_m + self.shift_m, min(self.start_m + 1, centred_m)), self.end_m)


class Table(Protocol):
    """What a route needs to know of the others."""

    def from_signal(self, signal: End) -> list["Route"]: ...


@dataclass(frozen=True, eq=False)
class Route:
    """Positions along a route count from its signal, or else from the tail of its train."""

    graph: Graph
    table: Table
    start: Joint
    end: Joint
    headings: tuple[int, ...]
    skip_m: float  # negative where a train's tail hangs over the end of the network
    length_m: float
    platforms: tuple[Platform, ...]
    stated: HandRoute | None = None
    shared: tuple[str, ...] = ()  # sections that it enters by leave of the train that holds them

    def spans(self) -> list[Span]:
        return self.graph.spans(self.headings, self.skip_m)

    @lazy
    def sections(self) -> list[Lock]:
        """The sections that it runs over, in order of leaving them."""
        locks: dict[str, Lock] = {}
        for heading, edge, start_m, end_m in self.spans():
            if end_m <= SAME_PLACE_M and start_m < 0:
                continue
            leave_m = min(end_m, self.length_m)
            for section in edge.sections:
                name = f"{section} (coupling)" if section in self.shared else section
                before = locks.pop(name, None)
                enter_m, way = (before.enter_m, before.way) if before else (start_m, heading & 1)
                locks[name] = Lock(name, max(enter_m, 0.0), leave_m, leave_m, way)
        return list(locks.values())

    @lazy
    def locks(self) -> list[Lock]:
        """Its sections and flank protection, in order of release."""
        if self.stated is None and self.signalling.overlap_m == 0:
            return self.sections
        *before, last = self.sections
        if self.stated is not None:
            at_m = before[-1].leave_m if before else last.leave_m
            own = {lock.section for lock in self.sections}
            before += [
                Lock(s, at_m, at_m, at_m, 0, True) for s in self.stated.flank if s not in own
            ]
        if self.signalling.overlap_m > 0:
            last = last._replace(clear_m=last.leave_m + overrun_m(self))
        return [*before, last]

    @lazy
    def overlap(self) -> tuple[str, ...]:
        """Sections beyond its end that are locked until its train has stopped or goes on."""
        if self.stated is not None and self.stated.overlap:
            return self.stated.overlap
        return switches_beyond(self) if self.signalling.overlap_m > 0 and not self.shared else ()

    @lazy
    def authority(self) -> Authority:
        signalling = self.signalling
        if self.stated is not None and self.stated.setting_s is not None:
            signalling = signalling.model_copy(update={"route_setting_s": self.stated.setting_s})
        is_marker = len(self.sections) == 1 and not self.platforms and self._is_plain()
        return SYSTEMS[signalling.system](signalling, Approach(self.line_speed_mps, is_marker))

    def _is_plain(self) -> bool:
        """Whether it neither starts on a switch nor runs over one."""
        beyond, headings = self.graph.beyond, self.headings
        if len(headings) == 1:
            return len(beyond(headings[0] ^ 1)) < 2
        return all(len(beyond(h)) < 2 for h in (*headings[:-1], *(h ^ 1 for h in headings)))

    def limit_mps(self, heading: int, category: str) -> float:
        limit_mps = self.graph.limit_mps(heading, category)
        return limit_mps if self.stated is None else min(limit_mps, self.stated.limit_mps)

    @lazy
    def wrong_line(self) -> bool:
        """Whether it leads on to the wrong track of a double-track line."""
        return self.graph.edge(self.headings[-1]).wrong_line[self.headings[-1] & 1]

    @lazy
    def lines(self) -> tuple[str | None, ...]:
        return tuple(line for line, _ in groupby(self.graph.edge(h).line for h in self.headings))

    @lazy
    def stations(self) -> tuple[str, ...]:
        return tuple(platform.station for platform in self.platforms)

    @lazy
    def waypoints(self) -> list[tuple[str, int | None]]:
        """In order, the lines of its open track and the stations with their platform's index."""
        found: list[tuple[float, str, int | None]] = [
            (start_m, edge.line, None)
            for _, edge, start_m, _ in self.spans()
            if edge.line is not None and edge.station is None
        ]
        found += [(p.start_m, p.station, n) for n, p in enumerate(self.platforms)]
        return [point for point, _ in groupby(f[1:] for f in sorted(found, key=lambda f: f[0]))]

    @lazy
    def unwired(self) -> GraphEdge | None:
        for heading in self.headings:
            if not (edge := self.graph.edge(heading)).electrified:
                return edge
        return None

    @lazy
    def signalling(self) -> Signalling:
        return self.graph.edge(self.headings[0]).signalling

    @property
    def line_speed_mps(self) -> float:
        """The highest limit on the track that leads to its signal."""
        graph, back = self.graph, self.headings[0] ^ 1
        return max([graph.limit_mps(heading ^ 1, "") for heading in graph.beyond(back) or [back]])

    @lazy
    def rank(self) -> int:
        return max([self.graph.edges[h >> 1].rank[h & 1] for h in self.headings])

    @lazy
    def wrong_side(self) -> bool:
        return True in [self.graph.edges[h >> 1].wrong_side[h & 1] for h in self.headings]

    def until(self, platform: int, length_m: float, end: Joint) -> "Route":
        """The part that a train of this length needs in order to stop at one of its platforms."""
        stop_m = self.platforms[platform].stop_m(length_m)
        headings = tuple(h for h, _, start_m, _ in self.spans() if start_m < stop_m - SAME_PLACE_M)
        return replace(
            self,
            end=end,
            headings=headings or self.headings[:1],
            length_m=stop_m,
            platforms=self.platforms[: platform + 1],
        )


def _onward(route: Route) -> list[Route]:
    """The routes from the signal at which a route ends, if it ends at one."""
    return route.table.from_signal(route.end) if isinstance(route.end, tuple) else []


def overrun_m(route: Route) -> float:
    """How far past a route's end a tail must be to clear its overlap.

    It reaches no further than the next switches or platform, so a train that fits a loop is clear.
    """
    most_m, run_m = route.signalling.overlap_m, 0.0
    while run_m < most_m and (onward := _onward(route)):
        route = onward[0]
        if len(onward) > 1 or len(route.sections) > 1 or route.platforms:
            ends = [r.sections[0].leave_m for r in onward]
            return min(most_m, run_m + min(ends + [p.start_m for r in onward for p in r.platforms]))
        run_m += route.length_m
        most_m = min(most_m, run_m + route.signalling.overlap_m)
    return min(most_m, run_m)


def switches_beyond(route: Route) -> tuple[str, ...]:
    """The switches within the overlap of a station's exit signal, the straightest way out."""
    graph, heading = route.graph, route.platforms[-1].last_heading if route.platforms else None
    if heading is None or not graph.ends_at_signal(heading):
        return ()
    if isinstance(route.end, tuple) and route.end != graph.arrival(heading):
        return ()
    ways = [r.sections[:-1] for r in route.table.from_signal(graph.arrival(heading))]
    locks = min(ways, key=len, default=[])
    return tuple(lock.section for lock in locks if lock.enter_m < route.signalling.overlap_m)


def footing_after_reversal(routes: tuple[Route, ...], platform: int, length_m: float) -> Footing:
    """Swap the head and tail of a train that has come along `routes` to a platform of the last."""
    stop = routes[-1].platforms[platform]
    if stop.holds(length_m):
        return Footing((stop.last_heading ^ 1,), stop.end_m - stop.stop_m(length_m))
    behind = [h for route in routes[:-1] for h in route.headings]
    behind += routes[-1].headings[: routes[-1].headings.index(stop.last_heading) + 1]
    mirrored, covered_m = [], 0.0
    while behind and covered_m < length_m - SAME_PLACE_M:
        mirrored.append(behind.pop() ^ 1)
        covered_m += routes[-1].graph.edge(mirrored[-1]).length_m
    edges = [routes[-1].graph.edge(heading) for heading in mirrored]
    if all(edge.throat or edge.station == stop.station for edge in edges):
        # Within the home signal, every track of every line at that end can still be reached.
        return Footing((stop.last_heading ^ 1,), 0.0)
    return Footing(tuple(mirrored), 0.0)
