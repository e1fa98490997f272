"""The quickest chain of routes through a train's calls.

Each leg is one Dijkstra search from every way of having made the last call. It ends soon after
the next call is first reached, so its cost follows the leg and not the network.
"""

import heapq
import math
from dataclasses import dataclass
from functools import reduce
from itertools import count
from operator import add
from typing import NamedTuple

from railsim.model.dynamics import Dynamics
from railsim.model.route_table import RouteTable
from railsim.model.routes import Berth, Footing, Joint, Route, footing_after_reversal
from railsim.model.timetable import Service

# Costs are seconds. These only put choices in order; none is added to a running time.
REVERSAL_S = 120.0
MISFIT_S = 300.0
SECOND_CHOICE_S = 400.0
ODD_STANDING_S = 200.0
WRONG_LINE_S = 1e5
RANK_S = 1e-3
LOOK_FURTHER_S = 900.0


class Target(NamedTuple):
    """What a call asks of the path."""

    station: str
    tracks: tuple[str, ...]
    stops: bool
    via_done: int  # how many of the train's `via` lie before it
    via_open: int  # how many may
    last: bool


class Stand(NamedTuple):
    """A train at a platform of the last of `routes`; the others lie under its tail."""

    routes: tuple[Route, ...]
    platform: int
    via: int


class _Leg(NamedTuple):
    cost_s: float
    source: Stand
    routes: tuple[Route, ...]


class _Hop(NamedTuple):
    """A route with platforms, or a run of routes without any and with no choice between."""

    routes: tuple[Route, ...]
    costs_s: tuple[float, ...]


_Frontier = tuple[tuple[Stand, float], ...]


@dataclass(frozen=True)
class Chain:
    """Routes from origin to destination, and for each call its route and platform."""

    routes: tuple[Route, ...]
    calls: tuple[tuple[int, int], ...]


def targets(service: Service, first: int, last: int) -> tuple[tuple[Target, ...], tuple[str, ...]]:
    """Some of a service's calls, and all their `via` in order."""
    calls = service.calls[first : last + 1]
    via = service.via or tuple(name for call in calls[1:] for name in call.via)
    found, done = [], 0
    for index, call in enumerate(calls):
        ends = index == len(calls) - 1
        done = len(via) if ends else done + (len(call.via) if index else 0)
        may = len(via) if service.via else done
        found.append(Target(call.station, call.track, not call.passes, done, may, ends))
    return tuple(found), via


class Router:
    """Finds paths for one formation."""

    def __init__(self, table: RouteTable, train: Dynamics) -> None:
        self.table = table
        self.train = train
        self.reached = 0  # the last call that the latest search got to
        self._costs: dict[Route, float] = {}
        self._hops: dict[Joint, list[_Hop]] = {}
        self._legs: dict[object, dict[Stand, _Leg]] = {}

    def chain(self, calls: tuple[Target, ...], via: tuple[str, ...]) -> Chain | None:
        return self._chain(calls, via, LOOK_FURTHER_S) or self._chain(calls, via, math.inf)

    def onward(self, start: Joint) -> list[Route]:
        if isinstance(start, Footing):
            return self.usable(self.table.after_reversal(start, self.train.length_m))
        if isinstance(start, Berth):
            return []
        return self.usable(self.table.from_signal(start))

    def hops(self, start: Joint) -> list[_Hop]:
        """The ways on, each as far as the next choice, so that open line is one stride."""
        if start not in self._hops:
            self._hops[start] = [self._hop(route) for route in self.onward(start)]
        return self._hops[start]

    def _hop(self, first: Route) -> _Hop:
        alone = _Hop((first,), (self.cost_s(first),))
        if first.platforms or not isinstance(first.end, tuple):
            return alone
        run = self.table.plain_run(first.end)
        if not self.usable(list(run.routes[:1])):
            return alone
        costs_s = list(alone.costs_s)
        for route, number in run.alike:
            costs_s += [self.cost_s(route)] * number
        return _Hop((first, *run.routes), tuple(costs_s))

    def usable(self, routes: list[Route]) -> list[Route]:
        return [r for r in routes if r.unwired is None] if self.train.electric else routes

    def cost_s(self, route: Route) -> float:
        if route not in self._costs:
            self._costs[route] = self._cost_s(route)
        return self._costs[route]

    def _cost_s(self, route: Route) -> float:
        train, time_s = self.train, 0.0
        for heading, _, start_m, end_m in route.spans():
            if end_m > 0:
                speed_mps = min(route.limit_mps(heading, train.category), train.max_speed_mps)
                time_s += (end_m - max(start_m, 0.0)) / speed_mps
        # A train that reverses arrives on its own side rather than leaves from it.
        weight = 2 if isinstance(route.start, tuple) else 1
        return round(time_s, 6) + RANK_S * weight * route.rank + WRONG_LINE_S * route.wrong_line

    def stand_cost_s(self, route: Route, platform: int, target: Target) -> float:
        """What speaks against making a call at this platform; infinite if it is ruled out."""
        at = route.platforms[platform]
        if at.station != target.station or (target.tracks and at.track not in target.tracks):
            return math.inf
        choice = target.tracks.index(at.track) if target.tracks else 0
        misfit = target.stops and not at.holds(self.train.length_m)
        return SECOND_CHOICE_S * choice + MISFIT_S * misfit

    def _chain(self, calls: tuple[Target, ...], via: tuple[str, ...], far_s: float) -> Chain | None:
        self.reached = 0
        costs = self._origins(calls[0], via)
        legs = []
        for index, target in enumerate(calls[1:]):
            if not costs:
                return None
            least_s = min(costs.values())
            frontier = tuple((stand, round(cost - least_s, 4)) for stand, cost in costs.items())
            key = (frontier, index > 0 and calls[index].stops, target, via, far_s)
            if key not in self._legs:
                self._legs[key] = _Search(self, target, via, far_s).run(frontier, key[1])
            legs.append(self._legs[key])
            costs = {stand: leg.cost_s for stand, leg in legs[-1].items()}
            self.reached = index + 1
        return _trace_back(min(costs, key=costs.__getitem__), legs) if costs else None

    def _origins(self, target: Target, via: tuple[str, ...]) -> dict[Stand, float]:
        done = int(target.via_open > 0 and via[0] == target.station)
        costs = {}
        for route in self.usable(self.table.from_station(target.station, self.train.length_m)):
            # A train stands on the line that it leaves by, unless only another has room for it.
            odd = (len(route.lines) > 1) + 2 * (route.skip_m < 0)
            cost_s = self.cost_s(route) + self.stand_cost_s(route, 0, target) + odd * ODD_STANDING_S
            if cost_s < math.inf:
                costs[Stand((route,), 0, done)] = cost_s
        return costs


def _trace_back(stand: Stand, legs: list[dict[Stand, _Leg]]) -> Chain:
    taken = []
    for leg in reversed(legs):
        taken.append((leg[stand].routes, stand.platform))
        stand = leg[stand].source
    routes, calls = [stand.routes[-1]], [(0, 0)]
    for more, platform in reversed(taken):
        routes += more
        calls.append((len(routes) - 1, platform))
    return Chain(tuple(routes), tuple(calls))


# Routes taken, and the trail that led to them; at the root, the stand that it started from.
_Trail = Stand | tuple[tuple[Route, ...], "_Trail"]


class _Search:
    """One leg."""

    def __init__(self, router: Router, target: Target, via: tuple[str, ...], far_s: float) -> None:
        self.router, self.target, self.via, self.far_s = router, target, via, far_s
        self.found: dict[Stand, _Leg] = {}
        self.limit_s = math.inf
        self.heap: list[tuple[float, int, Joint, int, _Trail]] = []
        self.order = count()
        self.settled: set[tuple[Joint, int]] = set()

    def run(self, frontier: _Frontier, may_reverse: bool) -> dict[Stand, _Leg]:
        for stand, cost_s in frontier:
            route = stand.routes[-1]
            here = route.waypoints.index((route.stations[stand.platform], stand.platform))
            via = self._ride(route, here + 1, stand.via, cost_s, stand)
            self._push(cost_s, route.end, via, stand)
            if may_reverse:
                length_m = self.router.train.length_m
                footing = footing_after_reversal(stand.routes, stand.platform, length_m)
                self._push(cost_s + REVERSAL_S, footing, stand.via, stand)
        while self.heap and self.heap[0][0] <= self.limit_s:
            cost_s, _, start, via, trail = heapq.heappop(self.heap)
            if (start, via) not in self.settled:
                self.settled.add((start, via))
                for hop in self.router.hops(start):
                    self._take(hop, via, cost_s, trail)
        return self.found

    def _push(self, cost_s: float, start: Joint, via: int, trail: _Trail) -> None:
        if cost_s <= self.limit_s and (start, via) not in self.settled:
            heapq.heappush(self.heap, (cost_s, next(self.order), start, via, trail))

    def _take(self, hop: _Hop, via: int, cost_s: float, trail: _Trail) -> None:
        routes, costs_s = hop
        cost_s, trail = reduce(add, costs_s, cost_s), (routes, trail)
        if via < self.target.via_open or self.target.station in routes[0].stations:
            for route in routes:
                via = self._ride(route, 0, via, cost_s, trail)
        self._push(cost_s, routes[-1].end, via, trail)

    def _ride(self, route: Route, first: int, via: int, cost_s: float, trail: _Trail) -> int:
        """Make the call wherever the route allows it. Gives how many `via` are then behind."""
        target = self.target
        for name, platform in route.waypoints[first:]:
            if via < target.via_open and name == self.via[via]:
                via += 1
            if platform is not None and name == target.station and via >= target.via_done:
                self._arrive(route, platform, via, cost_s, trail)
        return via

    def _arrive(self, route: Route, platform: int, via: int, cost_s: float, trail: _Trail) -> None:
        cost_s += self.router.stand_cost_s(route, platform, self.target)
        if cost_s == math.inf:
            return
        if self.target.last and len(route.lines) > 1:
            cost_s += ODD_STANDING_S
        back: list[Route] = []
        while not isinstance(trail, Stand):
            back += reversed(trail[0])
            trail = trail[1]
        routes = tuple(reversed(back))
        under = under_train(trail.routes + routes, platform, self.router.train.length_m)
        stand = Stand(under, platform, via)
        if stand not in self.found or cost_s < self.found[stand].cost_s:
            self.found[stand] = _Leg(cost_s, trail, routes)
            self.limit_s = min(self.limit_s, cost_s + self.far_s)


def under_train(routes: tuple[Route, ...], platform: int, length_m: float) -> tuple[Route, ...]:
    """The last routes of a chain that lie under a train which stands at a platform of the last."""
    first = len(routes) - 1
    covered_m = routes[-1].platforms[platform].stop_m(length_m)
    while first > 0 and covered_m < length_m and not isinstance(routes[first].start, Footing):
        first -= 1
        covered_m += routes[first].length_m
    return routes[first:]
