"""Deriving routes from the graph: from signals, from stations and after reversals."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from railsim.model.faults import Fault, InputError
from railsim.model.graph import End, Graph, HandRoute, Span
from railsim.model.routes import Berth, Footing, Joint, Platform, Route
from railsim.model.units import SAME_PLACE_M

MAX_ROUTES_FROM_SIGNAL = 5000


class PlainRun(NamedTuple):
    """The routes that follow a signal with no choice, no platform and no end of the wires."""

    routes: tuple[Route, ...]
    alike: list[tuple[Route, int]]  # the same in groups that differ only in place: first and count


class RouteTable:
    """The routes of a graph, derived when they are first asked for."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._from: dict[object, list[Route]] = {}
        self._runs: dict[End, PlainRun] = {}

    def from_signal(self, signal: End) -> list[Route]:
        routes = self._from.get(signal)
        if routes is None:
            routes = self._from[signal] = self._derive(signal)
        return routes

    def plain_run(self, signal: End) -> PlainRun:
        if signal not in self._runs:
            routes = tuple(self._without_choice(signal))
            groups = (list(group) for _, group in groupby(routes, _likeness))
            self._runs[signal] = PlainRun(routes, [(group[0], len(group)) for group in groups])
        return self._runs[signal]

    def _without_choice(self, at: Joint) -> Iterator[Route]:
        seen: set[End] = set()
        last = None
        while isinstance(at, tuple) and at not in seen:
            seen.add(at)
            onward = self.from_signal(at)
            if len(onward) != 1 or onward[0].platforms:
                return
            route = onward[0]
            if last is not None and (route.unwired is None) != (last.unwired is None):
                return
            yield route
            at, last = route.end, route

    def _derive(self, signal: End) -> list[Route]:
        node, point = signal
        derived = [
            self._route(signal, headings, 0.0)
            for first in self.graph.leaving.get((node, 1 - point), ())
            for headings in self._to_next_signal((first,))
        ]
        if node not in self.graph.hand_routes:
            return derived
        stated = [
            replace(route, stated=hand)
            for hand in self.graph.hand_routes[node]
            for route in [r for r in derived if self._follows(r, hand)][:1]
        ]
        return stated or derived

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
                for route in self._beyond_head(footing, footing.headings, length_m)
            ]
        return self._from[key]

    def _beyond_head(
        self, footing: Footing, first: tuple[int, ...], length_m: float
    ) -> Iterator[Route]:
        """The routes to the first signal that does not stand beside the train."""
        for headings in self._to_next_signal(first):
            route = self._route(footing, headings, footing.skip_m)
            if route.length_m >= length_m - SAME_PLACE_M:
                yield route
                continue
            for onward in self.graph.beyond(headings[-1]):
                if onward not in headings:
                    yield from self._beyond_head(footing, (*headings, onward), length_m)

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
            ahead = [] if graph.ends_at_signal(headings[-1]) else graph.beyond(headings[-1])
            onward = ahead and [h for h in ahead if graph.is_open(h) and h not in headings]
            if not onward:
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
        spans = self.graph.spans(headings, skip_m)
        end = self.graph.arrival(headings[-1])
        return Route(
            self.graph, self, start, end, headings, skip_m, spans[-1][3], _platforms(spans)
        )


def _likeness(route: Route) -> object:
    """Equal for routes from signals that every train takes as quickly and as gladly."""
    if len(route.headings) > 1 or route.stated is not None:
        return route
    edge = route.graph.edge(route.headings[0])
    return route.headings[0] & 1, edge.length_m, edge.limits, edge.rank, edge.wrong_line


def _platforms(spans: list[Span]) -> tuple[Platform, ...]:
    platforms: list[Platform] = []
    before = None
    for heading, edge, start_m, end_m in spans:
        if edge.station is not None and edge.track is not None:
            from_m = platforms.pop().start_m if before == (edge.station, edge.track) else start_m
            platforms.append(Platform(edge.station, edge.track, from_m, end_m, heading))
        before = edge.station, edge.track
    return tuple(platforms)


def _without_platforms_before(route: Route, length_m: float, head_m: float) -> Route:
    ahead = tuple(p for p in route.platforms if p.stop_m(length_m) >= head_m)
    return replace(route, platforms=ahead)
