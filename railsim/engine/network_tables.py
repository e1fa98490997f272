"""The tables that no run changes: stock, routes and paths. Trains that are alike share rows."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, TypeVar

from railsim.engine import records
from railsim.engine.records import Guard
from railsim.engine.tables import NONE, Rows, filled
from railsim.model.dynamics import Dynamics, curve_permille
from railsim.model.paths import Path
from railsim.model.routes import Footing, Route
from railsim.model.units import SAME_PLACE_M

Key = TypeVar("Key", bound=Hashable)

# A step's options, and the most locks, all spans and the most pieces that they have.
_StepRows = tuple[list[tuple[Any, ...]], tuple[int, int, int]]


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
        self._steps: dict[object, _StepRows] = {}
        self._paths: dict[Path, PathRows] = {}
        names = ("stocks", "bands", "pieces", "spans", "platforms", "routes", "options", "steps")
        self._rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in names}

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
        usual, start_m = [], [0.0]
        locks = spans = pieces = last_stop = 0
        for index, (lead_s, warning_m, at_signals) in enumerate(_request_points(path)):
            routes, train, stock = path.steps[index], path.trains[index], stocks[index]
            restarts = not isinstance(routes[0].start, tuple)
            where = (len(options), len(routes), locks, last_stop, stock)
            steps.append((lead_s, warning_m, *where, at_signals, restarts))
            usual.append(len(options) + routes.index(path.usual[index]))
            start_m.append(start_m[-1] + path.usual[index].length_m)
            last_stop, stop = stops.get(index, (last_stop, None))
            key = (routes, stock, stop)
            if key not in self._steps:
                self._steps[key] = self._step(routes, stock, train, stop)
            rows, sizes = self._steps[key]
            options += rows
            locks, spans, pieces = locks + sizes[0], spans + sizes[1], pieces + sizes[2]
        last_stop = max(n for n, visit in enumerate(path.visits[:-1]) if visit.stops)
        steps.append((0.0, 0.0, len(options), 0, locks, last_stop, stocks[-1], False, False))
        counts = (len(path.steps), len(options) - first_option, locks, spans, pieces)
        return PathRows(first_step, *counts, [*usual, NONE], start_m, stocks)

    def _step(
        self, routes: tuple[Route, ...], stock: int, train: Dynamics, stop: int | None
    ) -> _StepRows:
        rows = [
            (self._route(route, stock, train), *_option_flags(route, routes, stop, train.length_m))
            for route in routes
        ]
        locks = [len(route.locks) + len(route.overlap) for route in routes]
        return rows, (max(locks), sum(locks), max(len(route.headings) for route in routes))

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
            authority.warning_m,
            authority.sight_m,
            authority.at_signals,
            route.wrong_line,
            self.ends[route.start],
            self.ends[route.end],
            first_piece,
            len(pieces) - 1,
            first_span,
            last_span,
            len(spans) - 1,
        )


def _request_points(path: Path) -> list[tuple[float, float, bool]]:
    """Routes are asked for in order, so each is asked for no later than the next one needs."""
    points = []
    lead_s = warning_m = 0.0
    since_m = math.inf  # back from the nearest signal that is announced at signals
    for route, train in zip(path.usual[::-1], path.trains[::-1], strict=True):
        authority = route.authority
        own_s = authority.setting_s + authority.sighting_s + route.signalling.reaction_s
        lead_s = max(own_s, lead_s - route.length_m / train.max_speed_mps)
        warning_m = max(authority.warning_m, warning_m - route.length_m)
        since_m = 0.0 if authority.at_signals else since_m + route.length_m
        points.append(
            (lead_s, warning_m, 2 * train.braking_mps2 * since_m < train.max_speed_mps**2)
        )
    return points[::-1]


def _option_flags(
    route: Route, rivals: tuple[Route, ...], stop: int | None, length_m: float
) -> tuple[bool, bool, bool]:
    """An `Option`'s `refuge`, `last_resort` and `waits_at_stop`."""
    turns, reverses = not isinstance(route.end, tuple), isinstance(route.start, Footing)
    if stop is not None:
        waits = turns or route.platforms[stop].end_m >= route.length_m - SAME_PLACE_M
    else:
        on_track = route.graph.edge(route.headings[-1]).station is not None and not route.platforms
        waits = reverses and (on_track or route.length_m <= length_m + SAME_PLACE_M)
    last_edge = route.graph.edge(route.headings[-1])
    has_loop = len(route.graph.tracks.get(last_edge.station or "", ())) > 1 or any(
        other.locks[-1][0] != route.locks[-1][0] for other in rivals
    )
    fits = route.length_m - route.locks[-1][1] >= length_m - SAME_PLACE_M
    return turns or (has_loop and fits), route.wrong_side or stop is None, waits
