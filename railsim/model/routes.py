"""Routes: the ways from one main signal to the next, derived from the graph.

Who owns a boundary: a head that stands exactly at a signal or border has not passed it, and a
tail that stands exactly on one has cleared what lies behind.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from railsim.model.faults import Fault, InputError
from railsim.model.graph import End, Graph, GraphEdge
from railsim.model.signalling import Signalling
from railsim.model.units import SAME_PLACE_M

MAX_ROUTES_FROM_SIGNAL = 5000


@dataclass(frozen=True)
class Footing:
    """Where a train stands when it starts or has reversed: its tail is `skip_m` into these."""

    headings: tuple[int, ...]
    skip_m: float


@dataclass(frozen=True)
class Platform:
    """A station track along a route."""

    station: str
    track: str
    start_m: float
    end_m: float
    last_heading: int

    def holds(self, length_m: float) -> bool:
        return self.end_m - self.start_m >= length_m - SAME_PLACE_M

    def stop_m(self, length_m: float) -> float:
        """Where the head stops: with the train centred, or at the far end if it is too long."""
        return self.end_m - max(self.end_m - self.start_m - length_m, 0.0) / 2


@dataclass(frozen=True, eq=False)
class Route:
    """Positions along a route count from its signal, or from the tail of a train on a footing."""

    graph: Graph
    start: End | Footing
    end: End | Footing
    headings: tuple[int, ...]
    skip_m: float  # negative where a train's tail hangs over the end of the network
    length_m: float
    platforms: tuple[Platform, ...]

    def spans(self) -> Iterator[tuple[int, GraphEdge, float, float]]:
        """Each heading with its edge and the positions of the edge's two ends."""
        return _spans(self.graph, self.headings, self.skip_m)

    @cached_property
    def locks(self) -> list[tuple[str, float, float, int]]:
        """Each section, where the route enters and leaves it and which way, in order of leaving."""
        locks: dict[str, tuple[str, float, float, int]] = {}
        for heading, edge, start_m, end_m in self.spans():
            if end_m <= SAME_PLACE_M and start_m < 0:
                continue
            for section in edge.sections:
                _, enter_m, _, way = locks.pop(section, (section, start_m, end_m, heading & 1))
                locks[section] = (section, max(enter_m, 0.0), min(end_m, self.length_m), way)
        return list(locks.values())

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

    def until(self, platform: int, length_m: float, end: End | Footing) -> "Route":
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
            self._from[signal] = [
                self._route(signal, headings, 0.0)
                for first in self.graph.leaving.get((node, 1 - point), [])
                for headings in self._to_next_signal((first,))
            ]
        return self._from[signal]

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
        tail_m = self._route((0, 0), ahead, 0.0).platforms[0].stop_m(length_m) - length_m
        for behind, skip_m in self._behind(ahead[0], tail_m):
            footing = Footing((*behind, ahead[0]), skip_m)
            route = self._route(footing, behind + ahead, skip_m)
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

    def _route(self, start: End | Footing, headings: tuple[int, ...], skip_m: float) -> Route:
        spans = list(_spans(self.graph, headings, skip_m))
        platforms = []
        for (station, track), group in groupby(spans, lambda s: (s[1].station, s[1].track)):
            if station is not None and track is not None:
                run = list(group)
                platforms.append(Platform(station, track, run[0][2], run[-1][3], run[-1][0]))
        end = self.graph.arrival(headings[-1])
        return Route(self.graph, start, end, headings, skip_m, spans[-1][3], tuple(platforms))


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
