"""Places in words."""

import math
from typing import Any

from railsim.engine.day import Day
from railsim.engine.tables import Rows
from railsim.model.routes import Berth, Footing, Route


def routes_of(day: Day, moves: Any) -> Rows:
    """The number of the route that each of these moves takes or expects."""
    return day.arrays["options"]["route"][day.arrays["moves"]["option"][moves]]


def route_of(day: Day, move: int) -> Route:
    return day.names.network.routes[int(routes_of(day, move))]


def signal_place(route: Route) -> str:
    """The station, or else the signal, at which a train waits for this route."""
    graph = route.graph
    if isinstance(route.start, Berth):
        return route.start.station
    if isinstance(route.start, Footing):
        stations = (graph.edge(heading).station for heading in route.start.headings)
        return next((one for one in stations if one), graph.edge(route.headings[0]).name)
    node = graph.nodes[route.start[0]]
    behind = (graph.edge(heading).station for heading in graph.beyond(route.headings[0] ^ 1))
    return node.station or next((station for station in behind if station), node.name)


def tip_move(day: Day, train: Any) -> int:
    """The move in which a working's plan ends."""
    starts_m = day.arrays["moves"]["start_m"][train["first_move"] :][: train["steps"]]
    return int(train["first_move"]) + max(int(starts_m.searchsorted(train["tip_m"] - 1e-5)) - 1, 0)


def tip_place(day: Day, train: Any) -> str:
    move = tip_move(day, train)
    at_m = train["tip_m"] - day.arrays["moves"]["start_m"][move]
    spans = list(route_of(day, move).spans())
    heading, edge, start_m, _ = next((span for span in spans if span[3] >= at_m), spans[-1])
    from_km, to_km = edge.km[heading & 1], edge.km[1 - (heading & 1)]
    km = from_km + (to_km - from_km) * (at_m - start_m) / (edge.length_m or 1.0)
    if edge.line is None or math.isnan(km):
        return f"{at_m - start_m:.0f} m along edge {edge.name}"
    return f"km {km:.1f} of {edge.line}"
