"""The double-point graph, which is all that routing and the engine know of the network.

Each node has points a and b, and a train that enters by one leaves by the other, so no route
turns through the sharp angle of a switch. A *heading* is an edge taken in one direction:
2 * edge forward, 2 * edge + 1 backward.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from railsim.model.signalling import Signalling

A, B = 0, 1

End = tuple[int, int]  # a node and one of its points
Span = tuple[int, "GraphEdge", float, float]  # a heading, its edge and where that starts and ends


@dataclass(slots=True)
class GraphNode:
    name: str
    signal: tuple[bool, bool] = (False, False)  # for trains that enter by point a, by point b
    border: bool = False
    lat: float | None = None
    lon: float | None = None
    station: str | None = None


@dataclass(frozen=True, slots=True)
class HandRoute:
    """A route stated by hand, with nodes by number and edges as their sections."""

    index: int  # its place in the file
    end: int
    via: frozenset[int]
    limit_mps: float
    setting_s: float | None
    flank: tuple[str, ...]
    overlap: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Limit:
    speed_mps: float
    backward: bool | None = None
    category: str | None = None


@dataclass(slots=True)
class GraphEdge:
    name: str
    ends: tuple[End, End]
    length_m: float
    limits: tuple[Limit, ...]  # the last that applies holds
    signalling: Signalling
    gradient_permille: float = 0.0
    radius_m: float = 0.0
    tunnel_kg_per_m: float = 0.0
    electrified: bool = True
    open: tuple[bool, bool] = (True, True)  # forward, backward
    # Of equally quick tracks a train takes the one of lowest rank, by direction.
    rank: tuple[int, int] = (0, 0)
    # True in the direction for which this is the other side's through track.
    wrong_side: tuple[bool, bool] = (False, False)
    # True in the direction in which it is used only when the other track is closed.
    wrong_line: tuple[bool, bool] = (False, False)
    station: str | None = None
    track: str | None = None  # of its station, or of a double-track line
    throat: bool = False
    sections: tuple[str, ...] = ()
    line: str | None = None
    km: tuple[float, float] = (float("nan"), float("nan"))


@dataclass
class Graph:
    nodes: list[GraphNode] = field(default_factory=list)
    edges: list[GraphEdge] = field(default_factory=list)
    hand_routes: dict[int, list[HandRoute]] = field(default_factory=dict)  # by their first node

    def add_node(self, node: GraphNode) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    @cached_property
    def leaving(self) -> dict[End, list[int]]:
        """The headings that start at each point, whether or not trains may take them."""
        headings: dict[End, list[int]] = defaultdict(list)
        for index, edge in enumerate(self.edges):
            headings[edge.ends[0]].append(2 * index)
            headings[edge.ends[1]].append(2 * index + 1)
        return dict(headings)

    @cached_property
    def tracks(self) -> dict[str, dict[str, list[int]]]:
        """The edges of each track of each station."""
        stations: dict[str, dict[str, list[int]]] = {}
        for index, edge in enumerate(self.edges):
            if edge.station is not None and edge.track is not None:
                stations.setdefault(edge.station, {}).setdefault(edge.track, []).append(index)
        return stations

    def edge(self, heading: int) -> GraphEdge:
        return self.edges[heading >> 1]

    def spans(self, headings: tuple[int, ...], skip_m: float) -> list[Span]:
        """Headings laid end to end, with positions that count from `skip_m` into the first."""
        spans, start_m = [], -skip_m
        for heading in headings:
            edge = self.edges[heading >> 1]
            spans.append((heading, edge, start_m, start_m := start_m + edge.length_m))
        return spans

    def arrival(self, heading: int) -> End:
        """The point by which a heading enters its last node."""
        return self.edges[heading >> 1].ends[1 - (heading & 1)]

    def beyond(self, heading: int) -> list[int]:
        """The headings that physically follow one, whether or not trains may take them."""
        node, point = self.edges[heading >> 1].ends[1 - (heading & 1)]
        return self.leaving.get((node, 1 - point), [])

    def is_open(self, heading: int) -> bool:
        return self.edges[heading >> 1].open[heading & 1]

    def ends_at_signal(self, heading: int) -> bool:
        node, point = self.arrival(heading)
        return self.nodes[node].signal[point]

    def limit_mps(self, heading: int, category: str) -> float:
        limits = self.edges[heading >> 1].limits
        for limit in limits[:0:-1]:
            if limit.backward in (None, bool(heading & 1)) and limit.category in (None, category):
                return limit.speed_mps
        return limits[0].speed_mps
