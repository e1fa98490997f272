"""Routes: the ways from one main signal to the next, derived from the graph.

Who owns a boundary: a head that stands exactly at a signal or border has not passed it, and a
tail that stands exactly on one has cleared what lies behind.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from railsim.model.faults import Fault, InputError
from railsim.model.graph import End, Graph, GraphEdge, HandRoute
from railsim.model.signalling import Signalling
from railsim.model.systems import SYSTEMS
from railsim.model.systems.authority import Approach, Authority
from railsim.model.units import SAME_PLACE_M

MAX_ROUTES_FROM_SIGNAL = 5000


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


@dataclass(frozen=True, eq=False)
class Route:
    """Positions along a route count from its signal, or else from the tail of its train."""

    table: "RouteTable"
    start: Joint
    end: Joint
    headings: tuple[int, ...]
    skip_m: float  # negative where a train's tail hangs over the end of the network
    length_m: float
    platforms: tuple[Platform, ...]
    stated: HandRoute | None = None
    shared: tuple[str, ...] = ()  # sections that it enters by leave of the train that holds them

    @property
    def graph(self) -> Graph:
        return self.table.graph

    def spans(self) -> Iterator[tuple[int, GraphEdge, float, float]]:
        """Each heading with its edge and the positions of the edge's two ends."""
        return _spans(self.graph, self.headings, self.skip_m)

    @cached_property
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

    @cached_property
    def locks(self) -> list[Lock]:
        """Its sections and flank protection, in order of release."""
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

    @cached_property
    def overlap(self) -> tuple[str, ...]:
        """Sections beyond its end that are locked until its train has stopped or goes on."""
        if self.stated is not None and self.stated.overlap:
            return self.stated.overlap
        return switches_beyond(self) if self.signalling.overlap_m > 0 and not self.shared else ()

    @cached_property
    def authority(self) -> Authority:
        signalling = self.signalling
        if self.stated is not None and self.stated.setting_s is not None:
            signalling = signalling.model_copy(update={"route_setting_s": self.stated.setting_s})
        plain = all(len(self.graph.beyond(h ^ 1)) < 2 for h in self.headings) and all(
            len(self.graph.beyond(h)) < 2 for h in self.headings[:-1]
        )
        is_marker = plain and len(self.sections) == 1 and not self.platforms
        return SYSTEMS[signalling.system](signalling, Approach(self.line_speed_mps, is_marker))

    def limit_mps(self, heading: int, category: str) -> float:
        limit_mps = self.graph.limit_mps(heading, category)
        return limit_mps if self.stated is None else min(limit_mps, self.stated.limit_mps)

    @cached_property
    def wrong_line(self) -> bool:
        """Whether it leads on to the wrong track of a double-track line."""
        return self.graph.edge(self.headings[-1]).wrong_line[self.headings[-1] & 1]

    @cached_property
    def lines(self) -> tuple[str | None, ...]:
        return tuple(line for line, _ in groupby(self.graph.edge(h).line for h in self.headings))

    @cached_property
    def stations(self) -> tuple[str, ...]:
        return tuple(platform.station for platform in self.platforms)

    @cached_property
    def waypoints(self) -> list[tuple[str, int | None]]:
        """In order, the lines of its open track and the stations with their platform's index."""
        found: list[tuple[float, str, int | None]] = [
            (start_m, edge.line, None)
            for _, edge, start_m, _ in self.spans()
            if edge.line is not None and edge.station is None
        ]
        found += [(p.start_m, p.station, n) for n, p in enumerate(self.platforms)]
        return [point for point, _ in groupby(f[1:] for f in sorted(found, key=lambda f: f[0]))]

    @cached_property
    def unwired(self) -> GraphEdge | None:
        return next((e for _, e, _, _ in self.spans() if not e.electrified), None)

    @cached_property
    def signalling(self) -> Signalling:
        return self.graph.edge(self.headings[0]).signalling

    @cached_property
    def line_speed_mps(self) -> float:
        """The highest limit on the track that leads to its signal."""
        first = self.headings[0]
        before = [heading ^ 1 for heading in self.graph.beyond(first ^ 1)] or [first]
        return max(self.graph.limit_mps(heading, "") for heading in before)

    @cached_property
    def rank(self) -> int:
        return max(self.graph.edge(h).rank[h & 1] for h in self.headings)

    @cached_property
    def wrong_side(self) -> bool:
        return any(self.graph.edge(h).wrong_side[h & 1] for h in self.headings)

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


def _spans(
    graph: Graph, headings: tuple[int, ...], skip_m: float
) -> Iterator[tuple[int, GraphEdge, float, float]]:
    position_m = -skip_m
    for heading in headings:
        edge = graph.edge(heading)
        yield heading, edge, position_m, position_m + edge.length_m
        position_m += edge.length_m


class RouteTable:
    """The routes of a graph, derived when they are first asked for."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._from: dict[object, list[Route]] = {}

    def from_signal(self, signal: End) -> list[Route]:
        if signal not in self._from:
            node, point = signal
            derived = [
                self._route(signal, headings, 0.0)
                for first in self.graph.leaving.get((node, 1 - point), [])
                for headings in self._to_next_signal((first,))
            ]
            stated = [
                replace(route, stated=hand)
                for hand in self.graph.hand_routes.get(node, ())
                for route in [r for r in derived if self._follows(r, hand)][:1]
            ]
            self._from[signal] = stated or derived
        return self._from[signal]

    def _follows(self, route: Route, hand: HandRoute) -> bool:
        nodes = [self.graph.arrival(heading)[0] for heading in route.headings]
        return nodes[-1] == hand.end and hand.via <= set(nodes)

    def impossible_routes(self) -> list[Fault]:
        faults = []
        for node, stated in self.graph.hand_routes.items():
            start = self.graph.nodes[node]
            found = {
                r.stated for p in (0, 1) if start.signal[p] for r in self.from_signal((node, p))
            }
            for hand in (hand for hand in stated if hand not in found):
                message = (
                    f"route from {start.name} to {self.graph.nodes[hand.end].name}: no track leads "
                    "from a signal at the first to the next signal at the second. Check the "
                    "signals' directions, any signals between, and `via`."
                )
                faults.append(Fault(message, ("topology", "routes", hand.index)))
        return faults

    def after_reversal(self, footing: Footing, length_m: float) -> list[Route]:
        key = (footing, length_m)
        if key not in self._from:
            self._from[key] = [
                _without_platforms_before(route, length_m, length_m + 2 * SAME_PLACE_M)
                for headings in self._to_next_signal(footing.headings)
                if (route := self._route(footing, headings, footing.skip_m)).length_m
                >= length_m - SAME_PLACE_M
            ]
        return self._from[key]

    def from_station(self, station: str, length_m: float) -> list[Route]:
        """Each way for a train to stand in a station, with the track up to its first signal."""
        key = (station, length_m)
        if key not in self._from:
            self._from[key] = [
                route
                for entry in self._track_entries(station)
                for ahead in self._to_next_signal((entry,))
                for route in self._standing(ahead, length_m)
            ]
        return self._from[key]

    def _track_entries(self, station: str) -> Iterator[int]:
        for edges in self.graph.tracks.get(station, {}).values():
            for heading in (h for edge in edges for h in (2 * edge, 2 * edge + 1)):
                if not any(h >> 1 in edges for h in self.graph.beyond(heading ^ 1)):
                    yield heading

    def _standing(self, ahead: tuple[int, ...], length_m: float) -> Iterator[Route]:
        platform = self._route((0, 0), ahead, 0.0).platforms[0]
        for behind, skip_m in self._behind(ahead[0], platform.stop_m(length_m) - length_m):
            route = self._route(Berth(platform.station, platform.track), behind + ahead, skip_m)
            yield _without_platforms_before(route, length_m, length_m - 2 * SAME_PLACE_M)

    def _behind(self, heading: int, tail_m: float) -> Iterator[tuple[tuple[int, ...], float]]:
        """The ways for a tail to reach back `-tail_m` from the start of a heading."""
        trails: list[tuple[tuple[int, ...], float]] = [((heading,), tail_m)]
        for _ in range(MAX_ROUTES_FROM_SIGNAL):
            if not trails:
                return
            headings, skip_m = trails.pop()
            before = [h ^ 1 for h in self.graph.beyond(headings[0] ^ 1) if h ^ 1 not in headings]
            before = [h for h in before if self.graph.is_open(h)] or before
            if skip_m >= -SAME_PLACE_M or not before:
                yield headings[:-1], skip_m
                continue
            trails += [((h, *headings), skip_m + self.graph.edge(h).length_m) for h in before[::-1]]

    def _to_next_signal(self, first: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        graph = self.graph
        trails = [first] if graph.is_open(first[-1]) else []
        forks = 0
        while trails:
            headings = trails.pop()
            onward = [h for h in graph.beyond(headings[-1]) if graph.is_open(h)]
            onward = [h for h in onward if h not in headings]
            if graph.ends_at_signal(headings[-1]) or not onward:
                yield headings
                continue
            trails += [(*headings, heading) for heading in reversed(onward)]
            forks += len(onward) - 1
            if forks > MAX_ROUTES_FROM_SIGNAL:
                message = (
                    f"more than {MAX_ROUTES_FROM_SIGNAL} routes lead from edge "
                    f"{graph.edge(first[0]).name} to the next signals. Add signals between."
                )
                raise InputError([Fault(message, ("topology",))])

    def _route(self, start: Joint, headings: tuple[int, ...], skip_m: float) -> Route:
        spans = list(_spans(self.graph, headings, skip_m))
        platforms = []
        for (station, track), group in groupby(spans, lambda s: (s[1].station, s[1].track)):
            if station is not None and track is not None:
                run = list(group)
                platforms.append(Platform(station, track, run[0][2], run[-1][3], run[-1][0]))
        end = self.graph.arrival(headings[-1])
        return Route(self, start, end, headings, skip_m, spans[-1][3], tuple(platforms))


def _without_platforms_before(route: Route, length_m: float, head_m: float) -> Route:
    ahead = tuple(p for p in route.platforms if p.stop_m(length_m) >= head_m)
    return replace(route, platforms=ahead)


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
    return Footing(tuple(mirrored), 0.0)
