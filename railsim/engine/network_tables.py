"""The tables that no run changes: stock, routes and paths. Trains that are alike share rows."""

import copy
import math
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

from railsim.engine import records
from railsim.engine.records import Guard
from railsim.engine.tables import NONE, Rows, filled
from railsim.model.dynamics import Dynamics, curve_permille
from railsim.model.paths import Path
from railsim.model.routes import Footing, Route
from railsim.model.station_plan import OTHER_SIDE
from railsim.model.units import SAME_PLACE_M

Key = TypeVar("Key", bound=Hashable)


class Numbering(dict[Key, int], Generic[Key]):
    """Numbers keys in the order in which they are first seen."""

    def __missing__(self, key: Key) -> int:
        self[key] = len(self)
        return self[key]


@dataclass(frozen=True)
class PathRows:
    """Where a path is in the tables, and how much room a train on it needs."""

    first_step: int
    steps: int
    options: int
    locks: int
    spans: int
    pieces: int
    usual: list[int]  # the option of each step
    start_m: list[float]  # and where it starts
    stocks: list[int]


def stock_rows(train: Dynamics, first_band: int) -> tuple[tuple[Any, ...], list[tuple[Any, ...]]]:
    """A `Stock` row and its `Band` rows. The first band holds at rest."""
    points = [(speed, force) for speed, force in train.effort if speed > 0]
    bands: list[tuple[float, ...]] = []
    for (low, low_n), (high, high_n) in pairwise([(0.0, train.effort[0][1]), *points]):
        slope = (high_n - low_n) / (high - low)
        if bands and abs(bands[-1][3] - slope) < 1e-9:
            bands[-1] = (bands[-1][0], high, *bands[-1][2:])
        else:
            bands.append((low, high, low_n - slope * low, slope))
    bands.append((bands[-1][1] if bands else 0.0, math.inf, train.effort[-1][1], 0.0))
    bands[0] = (-math.inf, *bands[0][1:])
    stock = (
        train.mass_kg,
        train.mass_kg * train.rotating_mass_factor,
        train.length_m,
        0.0 if train.gradient_at_head else train.length_m,
        train.max_speed_mps,
        train.max_acceleration_mps2,
        train.braking_mps2,
        *train.davis,
        first_band,
    )
    return stock, bands


class NetworkTables:
    def __init__(self) -> None:
        self.sections: Numbering[str] = Numbering()
        self.lines: Numbering[str] = Numbering()
        self.tracks: Numbering[str] = Numbering()
        self.routes: list[Route] = []
        self.stocks: list[Dynamics] = []
        self.ends: Numbering[Hashable] = Numbering()
        self._stocks: dict[int, int] = {}
        self._routes: dict[Route, dict[int, int]] = {}
        self._shapes: dict[tuple[Route, str], tuple[Any, ...]] = {}
        self._steps: dict[object, _Step] = {}
        self._paths: dict[Path, PathRows] = {}
        names = ("stocks", "bands", "pieces", "spans", "platforms", "routes", "options", "steps")
        self._rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in names}

    def copy(self) -> "NetworkTables":
        """One that can take more paths, and leave this one as it is."""
        twin = NetworkTables()
        vars(twin).update({name: copy.copy(held) for name, held in vars(self).items()})
        twin._routes = {route: dict(by_stock) for route, by_stock in self._routes.items()}
        twin._rows = {name: list(rows) for name, rows in self._rows.items()}
        return twin

    def arrays(self) -> dict[str, Rows]:
        kinds = {
            "stocks": records.Stock,
            "bands": records.Band,
            "pieces": records.Piece,
            "spans": records.Span,
            "platforms": records.Platform,
            "routes": records.Route,
            "options": records.Option,
            "steps": records.Step,
        }
        return {name: filled(kinds[name], rows) for name, rows in self._rows.items()}

    def path(self, path: Path) -> PathRows:
        if path not in self._paths:
            self._paths[path] = self._add_path(path)
        return self._paths[path]

    def _stock(self, train: Dynamics) -> int:
        if id(train) not in self._stocks:
            self._stocks[id(train)] = len(self._rows["stocks"])
            stock, bands = stock_rows(train, len(self._rows["bands"]))
            self._rows["stocks"].append(stock)
            self.stocks.append(train)
            self._rows["bands"] += bands
        return self._stocks[id(train)]

    def _add_path(self, path: Path) -> PathRows:
        options, steps = self._rows["options"], self._rows["steps"]
        first_step, first_option = len(steps), len(options)
        stops = {v.step: (n, v.platform) for n, v in enumerate(path.visits) if v.stops}
        stocks = [self._stock(train) for train in path.trains]
        shared = []
        for index, (routes, stock) in enumerate(zip(path.steps, stocks, strict=True)):
            key = (routes, stock, stops[index][1] if index in stops else None)
            shared.append(self._steps.get(key) or self._steps.setdefault(key, self._step(*key)))
        usual, start_m = [], [0.0]
        locks = last_stop = 0
        for index, (*request, at_signals) in enumerate(_request_points(shared, path.trains)):
            routes, route = path.steps[index], path.usual[index]
            where = (len(options), len(routes), locks, last_stop, stocks[index])
            steps.append((*request, *where, at_signals, not isinstance(route.start, tuple)))
            usual.append(len(options) + routes.index(route))
            start_m.append(start_m[-1] + route.length_m)
            options += shared[index].options
            locks += shared[index].locks
            last_stop = stops[index][0] if index in stops else last_stop
        last_stop = max(n for n, visit in enumerate(path.visits[:-1]) if visit.stops)
        steps.append((*[0.0] * 4, len(options), 0, locks, last_stop, stocks[-1], False, False))
        sizes = (locks, sum(step.spans for step in shared), sum(step.pieces for step in shared))
        counts = (len(path.steps), len(options) - first_option, *sizes)
        return PathRows(first_step, *counts, [*usual, NONE], start_m, stocks)

    def _step(self, routes: tuple[Route, ...], stock: int, stop: int | None) -> "_Step":
        train = self.stocks[stock]
        locks = [len(route.locks) + len(route.overlap) for route in routes]
        standing_m = 0.0 if isinstance(routes[0].start, tuple) else train.length_m
        flags = [_option_flags(route, routes, stop, train.length_m) for route in routes]
        return _Step(
            options=[
                (self._route(r, stock, train), *own) for r, own in zip(routes, flags, strict=True)
            ],
            waits_to_leave=stop is None and any(waits for _, _, waits, _ in flags),
            locks=max(locks),
            spans=sum(locks),
            pieces=max(len(route.headings) for route in routes),
            run_m=max(min(route.length_m for route in routes) - standing_m, 0.0),
            lead_s=max(
                r.authority.setting_s + r.authority.sighting_s + r.signalling.reaction_s
                for r in routes
            ),
            warning_m=max(route.authority.warning_m for route in routes),
            at_signals=any(route.authority.at_signals for route in routes),
        )

    def _route(self, route: Route, stock: int, train: Dynamics) -> int:
        by_stock = self._routes.setdefault(route, {})
        if stock not in by_stock:
            by_stock[stock] = len(self.routes)
            self.routes.append(route)
            if (route, train.category) not in self._shapes:
                self._shapes[route, train.category] = self._shape(route, train.category)
            platforms = self._rows["platforms"]
            self._rows["routes"].append((*self._shapes[route, train.category], len(platforms)))
            platforms += [(p.stop_m(train.length_m), self.tracks[p.track]) for p in route.platforms]
        return by_stock[stock]

    def _shape(self, route: Route, category: str) -> tuple[Any, ...]:
        """All of a `Route` row that does not depend on the train's length."""
        pieces, spans = self._rows["pieces"], self._rows["spans"]
        first_piece, first_span = len(pieces), len(spans)
        for heading, edge, start_m, end_m in route.spans():
            backward = heading & 1
            start_km, end_km = edge.km[backward], edge.km[1 - backward]
            if edge.length_m > 0 or (len(pieces) == first_piece and heading == route.headings[-1]):
                pieces.append(
                    (
                        start_m,
                        min(end_m, route.length_m),
                        route.limit_mps(heading, category),
                        edge.gradient_permille * (-1 if backward else 1),
                        curve_permille(edge.radius_m),
                        edge.tunnel_kg_per_m,
                        start_km,
                        (end_km - start_km) / (edge.length_m or 1.0),
                        NONE if edge.line is None else self.lines[edge.line],
                        heading >> 1,
                    )
                )
        for name, *where, way, flank in route.locks:
            spans.append((*where, self.sections[name], way, Guard.FLANK if flank else Guard.ROUTE))
        last_span, way = len(spans) - 1, route.locks[-1].way
        beyond = (route.length_m,) * 3
        spans += [(*beyond, self.sections[name], way, Guard.OVERLAP) for name in route.overlap]
        signalling, authority = route.signalling, route.authority
        return (
            route.length_m,
            authority.setting_s,
            signalling.reaction_s,
            authority.sighting_s,
            signalling.release_s,
            signalling.overlap_release_s,
            signalling.following_s,
            signalling.crossing_s,
            authority.warning_m,
            authority.sight_m,
            authority.at_signals,
            route.wrong_line,
            route.rank >= OTHER_SIDE,
            self.ends[route.start],
            self.ends[route.end],
            first_piece,
            len(pieces) - 1,
            first_span,
            last_span,
            len(spans) - 1,
        )


class _Step(NamedTuple):
    """What all paths share that have the same routes, stock and stop at a step."""

    options: list[tuple[Any, ...]]
    waits_to_leave: bool  # after a reversal, until the next route is set too
    locks: int  # the most of any route
    spans: int  # of all routes
    pieces: int  # the most
    run_m: float  # the least that the head runs
    lead_s: float
    warning_m: float
    at_signals: bool


def _request_points(
    steps: list[_Step], trains: tuple[Dynamics, ...]
) -> list[tuple[float, float, float, float, bool]]:
    """Routes are asked for in order, so each is asked for no later than the next one needs."""
    points = []
    lead_s = warning_m = urgent_m = urgent_s = 0.0
    since_m = math.inf  # back from the nearest signal that is announced at signals
    for step, train in zip(steps[::-1], trains[::-1], strict=True):
        run_s = 0.0 if step.waits_to_leave else step.run_m / train.max_speed_mps
        lead_s = max(step.lead_s, lead_s - run_s)
        warning_m = max(step.warning_m, warning_m - step.run_m)
        since_m = 0.0 if step.at_signals else since_m + step.run_m
        # While a train gains speed, the place where it could stop moves on faster than it does.
        urgent_m += step.run_m
        reach_mps = train.max_speed_mps * (1 + train.max_acceleration_mps2 / train.braking_mps2)
        if step.lead_s >= urgent_s - urgent_m / reach_mps:
            urgent_m, urgent_s = 0.0, step.lead_s
        at_signals = 2 * train.braking_mps2 * since_m < train.max_speed_mps**2
        points.append((lead_s, warning_m, urgent_m, urgent_s if urgent_m else 0.0, at_signals))
    return points[::-1]


def _option_flags(
    route: Route, rivals: tuple[Route, ...], stop: int | None, length_m: float
) -> tuple[bool, bool, bool, bool]:
    """An `Option`'s `refuge`, `last_resort`, `waits_at_stop` and `plain`."""
    turns, reverses = not isinstance(route.end, tuple), isinstance(route.start, Footing)
    if stop is not None:
        waits = turns or route.platforms[stop].end_m >= route.length_m - SAME_PLACE_M
    else:
        on_track = route.graph.edge(route.headings[-1]).station is not None and not route.platforms
        waits = reverses and (on_track or route.length_m <= length_m + SAME_PLACE_M)
    head_m = length_m if stop is None else route.platforms[stop].stop_m(length_m)
    waits = waits and (turns or not _frees_track_by_drawing_up(route, head_m, length_m))
    last_edge = route.graph.edge(route.headings[-1])
    has_loop = len(route.graph.tracks.get(last_edge.station or "", ())) > 1 or any(
        other.locks[-1].section != route.locks[-1].section and other.wrong_line == route.wrong_line
        for other in rivals
    )
    fits = route.length_m - route.locks[-1][1] >= length_m - SAME_PLACE_M
    plain = len(rivals) == len(route.locks) == 1 and not route.platforms
    return turns or (has_loop and fits), route.wrong_side or stop is None, waits, plain


def _frees_track_by_drawing_up(route: Route, head_m: float, length_m: float) -> bool:
    """If so it must, since the deadlock test takes a train that waits to be at its signal."""
    return any(
        head_m + SAME_PLACE_M < lock.clear_m + length_m <= route.length_m + SAME_PLACE_M
        for lock in route.locks
    )
