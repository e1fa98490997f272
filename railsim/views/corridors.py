"""Corridors spelt out station by station, with the km at which a figure draws each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from railsim.model.faults import InputError
from railsim.model.scenario import Scenario
from railsim.model.topology import Corridor, Line, Topology
from railsim.views.calls import Calls
from railsim.views.links import Link, edge_links, line_links


@dataclass(frozen=True)
class Itinerary:
    """The links of a corridor, end to end."""

    id: str
    label: str
    links: tuple[Link, ...]
    first_km: float = 0.0

    @cached_property
    def stations(self) -> list[str]:
        return [self.links[0].start, *(link.end for link in self.links)]

    @cached_property
    def km(self) -> list[float]:
        return list(accumulate((link.length_km for link in self.links), initial=self.first_km))

    @property
    def length_km(self) -> float:
        return self.km[-1] - self.km[0]

    def stretches(self, tracks: int) -> list[tuple[float, float]]:
        """From and to km of each unbroken stretch with so many tracks."""
        found: list[tuple[float, float]] = []
        for link, km in zip(self.links, self.km, strict=False):
            for piece in (piece for piece in link.pieces if piece.tracks == tracks):
                start, end = km + piece.start * link.length_km, km + piece.end * link.length_km
                if found and start - found[-1][1] < 1e-6:
                    start = found.pop()[0]
                found.append((start, end))
        return found


def itineraries(scenario: Scenario, calls: Iterable[Calls]) -> list[Itinerary]:
    """The stated corridors; failing those, each line and each path that leaves the lines."""
    topology = scenario.topology
    if topology.corridors:
        return [_of_corridor(corridor, topology) for corridor in topology.corridors]
    return [*map(of_line, topology.lines), *_of_paths(scenario, calls)]


def of_line(line: Line) -> Itinerary:
    return Itinerary(line.id, line.label, tuple(line_links(line)), min(line.stations_km.values()))


def _of_corridor(corridor: Corridor, topology: Topology) -> Itinerary:
    links: list[Link] = []
    for start, end in pairwise(corridor.stations):
        between = _along_a_line(topology, start, end) or _along_edges(topology, start, end)
        if not between:
            raise InputError(
                f'corridor {corridor.id}: no line joins "{start}" and "{end}". '
                "Name each station where the corridor changes line."
            )
        links += between
    return Itinerary(corridor.id, corridor.label, tuple(links))


def _along_a_line(topology: Topology, start: str, end: str) -> list[Link]:
    for line in topology.lines:
        km = line.stations_km
        if start in km and end in km:
            low, high = sorted((km[start], km[end]))
            links = [link for link in line_links(line) if low <= km[link.start] < high]
            return links if km[start] < km[end] else [link.reverse() for link in reversed(links)]
    return []


def _both_ways(topology: Topology) -> dict[tuple[str, str], Link]:
    links = edge_links(topology)
    return {(link.start, link.end): link for link in (*links, *(x.reverse() for x in links))}


def _along_edges(topology: Topology, start: str, end: str) -> list[Link]:
    """Along one line if the edges name one that joins the two, else any way."""
    links = list(_both_ways(topology).values())
    for line in dict.fromkeys(link.line for link in links if link.start == start):
        if way := _fewest_links([link for link in links if link.line == line], start, end):
            return way
    return _fewest_links(links, start, end)


def _fewest_links(links: list[Link], start: str, end: str) -> list[Link]:
    ways: dict[str, list[Link]] = {start: []}
    queue = [start]
    for station in queue:
        for link in links:
            if link.start == station and link.end not in ways:
                ways[link.end] = [*ways[station], link]
                queue.append(link.end)
    return ways.get(end, [])


def _of_paths(scenario: Scenario, calls: Iterable[Calls]) -> list[Itinerary]:
    """The paths over stated edges that are no part of a longer one, in either direction."""
    if not scenario.topology.edges:
        return []
    known = _both_ways(scenario.topology)
    covered: set[frozenset[str]] = {
        frozenset((link.start, link.end))
        for line in scenario.topology.lines
        for link in line_links(line)
    }
    found: list[Itinerary] = []
    for path in sorted(_distinct_paths(calls), key=len, reverse=True):
        steps = {frozenset(pair) for pair in pairwise(path)}
        if steps <= covered:
            continue
        covered |= steps
        links = tuple(
            Link(a, b, path[b] - path[a], pieces=known[a, b].pieces if (a, b) in known else ())
            for a, b in pairwise(path)
        )
        ends = links[0].start, links[-1].end
        id_ = "-".join(ends)
        if any(other.id == id_ for other in found):
            id_ += f"-{len(found) + 1}"
        found.append(Itinerary(id_, " – ".join(scenario.stations[e].label for e in ends), links))
    return found


def _distinct_paths(trains: Iterable[Calls]) -> Iterator[dict[str, float]]:
    """The km of each station along each path, cut where it comes back to a station."""
    paths: dict[tuple[str, ...], dict[str, float]] = {}
    for calls in trains:
        path: dict[str, float] = {}
        for station, distance_m in zip(calls.stations, calls.distance_m, strict=True):
            if station in path:
                paths.setdefault(tuple(path), path)
                path = dict([next(reversed(path.items()))])
            path[station] = distance_m / 1000
        paths.setdefault(tuple(path), path)
    return (path for path in paths.values() if len(path) > 1)
