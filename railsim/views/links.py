"""The network at the scale of stations: which are neighbours, and what track joins them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count, pairwise

from railsim.model.fields import value_at
from railsim.model.topology import Edge, Line, Topology

End = tuple[str, str]  # a node and one of its points
_OTHER_POINT = {"a": "b", "b": "a"}


@dataclass(frozen=True)
class Piece:
    """Part of a link, between two shares (0 to 1) of its length."""

    start: float
    end: float
    tracks: int
    electrified: bool


@dataclass(frozen=True)
class Link:
    """The track from a station to the next."""

    start: str
    end: str
    length_km: float
    line: str | None = None
    pieces: tuple[Piece, ...] = ()

    def reverse(self) -> "Link":
        pieces = (replace(p, start=1 - p.end, end=1 - p.start) for p in reversed(self.pieces))
        return replace(self, start=self.end, end=self.start, pieces=tuple(pieces))


def line_links(line: Line) -> list[Link]:
    """The links of a line, towards rising km."""
    changes = sorted({*line.tracks, *line.electrified})
    links = []
    for (start, low), (end, high) in pairwise(sorted(line.stations_km.items(), key=lambda s: s[1])):
        cuts = [low, *(km for km in changes if low < km < high), high]
        pieces = tuple(
            Piece(
                (a - low) / (high - low),
                (b - low) / (high - low),
                value_at(line.tracks, a),
                value_at(line.electrified, a),
            )
            for a, b in pairwise(cuts)
        )
        links.append(Link(start, end, high - low, line.id, pieces))
    return links


def edge_links(topology: Topology) -> list[Link]:
    """A link for each pair of stations that nodes and edges join without a third between."""
    tracks = _Tracks(topology)
    links: dict[frozenset[str], Link] = {}
    for station in topology.stations:
        for neighbour, way in tracks.ways_from(station.id):
            pair = frozenset((station.id, neighbour))
            if pair not in links:
                links[pair] = tracks.link(station.id, neighbour, way)
    return list(links.values())


Way = list[tuple[Edge, str]]  # each edge with the node that it leads to


class _Tracks:
    """Searches the open line between the stations of a network of nodes and edges."""

    def __init__(self, topology: Topology) -> None:
        self.leaving: dict[End, list[tuple[Edge, End]]] = defaultdict(list)
        self.nodes_of: dict[str, list[str]] = defaultdict(list)
        self.station_at: dict[str, str] = {}
        for edge in topology.edges:
            start, end = (edge.start, edge.from_point), (edge.end, edge.to_point)
            self.leaving[start].append((edge, end))
            self.leaving[end].append((edge, start))
            if edge.station is not None:
                self.nodes_of[edge.station] += [edge.start, edge.end]
                self.station_at[edge.start] = self.station_at[edge.end] = edge.station

    def ways_from(self, station: str) -> Iterator[tuple[str, Way]]:
        """The ways to the next stations that need no reversal, shortest first."""
        order = count()
        heap: list[tuple[float, int, End, Way]] = [
            (0.0, next(order), (node, point), [])
            for node in self.nodes_of[station]
            for point in "ab"
        ]
        seen: set[End] = set()
        while heap:
            length_m, _, end, way = heappop(heap)
            if end in seen:
                continue
            seen.add(end)
            for edge, (node, point) in self.leaving[end]:
                if edge.station is None:
                    onward = (node, _OTHER_POINT[point])
                    longer = [*way, (edge, node)]
                    heappush(heap, (length_m + edge.length_m, next(order), onward, longer))
                elif edge.station != station:
                    yield edge.station, way

    def link(self, start: str, end: str, way: Way) -> Link:
        length_m = sum(edge.length_m for edge, _ in way)
        if length_m == 0:
            return Link(start, end, 0.0, pieces=(Piece(0, 1, 1, True),))
        doubled = self._doubled(start, end, way)
        pieces, run_m = [], 0.0
        for n, (edge, _) in enumerate(way):
            shares = run_m / length_m, (run_m + edge.length_m) / length_m
            pieces.append(Piece(*shares, 2 if n in doubled else 1, edge.electrified))
            run_m += edge.length_m
        line = max(way, key=lambda step: step[0].length_m)[0].line
        return Link(start, end, length_m / 1000, line, tuple(pieces))

    def _doubled(self, start: str, end: str, way: Way) -> set[int]:
        """The edges of a way that other track runs beside, by their index."""
        step_of = dict.fromkeys(self.nodes_of[start], 0)
        step_of |= {node: n + 1 for n, (_, node) in enumerate(way)}
        step_of |= dict.fromkeys(self.nodes_of[end], len(way))
        used = {id(edge) for edge, _ in way}
        doubled: set[int] = set()
        for node, step in step_of.items():
            steps = [step, *self._rejoins(node, step_of, used)]
            doubled.update(range(min(steps), max(steps)))
        return doubled

    def _rejoins(self, node: str, step_of: dict[str, int], used: set[int]) -> Iterator[int]:
        """The steps of the way that track from `node` comes back to. Marks that track as used."""
        stack = [node]
        while stack:
            here = stack.pop()
            for edge, (there, _) in (*self.leaving[here, "a"], *self.leaving[here, "b"]):
                if edge.station is not None or id(edge) in used:
                    continue
                used.add(id(edge))
                if there in step_of:
                    yield step_of[there]
                elif there not in self.station_at:
                    stack.append(there)
