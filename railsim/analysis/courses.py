"""What a train runs over at each of its stations, and from each to the next.

A section may lie in several of these places: a block with a halt in it belongs to the halt and to
the open line on either side.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from railsim.model.graph import Graph
from railsim.model.paths import DETOUR_M, Path
from railsim.model.routes import Berth, Route
from railsim.model.units import SAME_PLACE_M

# Trains that have more track than this in common share a line, even if it is all among switches.
_LONGEST_THROAT_M = 500.0


@dataclass
class Track:
    """Edges in the direction of travel, and the sections that a train locks to run over them."""

    headings: set[int] = field(default_factory=set)
    sections: set[str] = field(default_factory=set)

    def add(self, other: "Track") -> None:
        self.headings |= other.headings
        self.sections |= other.sections

    @property
    def edges(self) -> set[int]:
        return {heading >> 1 for heading in self.headings}


@dataclass
class Call:
    """A station of a course."""

    station: str
    step: int  # the route that leads into it
    at_m: float
    sections: list[str] = field(default_factory=list)
    headings: set[int] = field(default_factory=set)
    throats: set[str] = field(default_factory=set)  # the switches on its way in and out

    @property
    def reverses(self) -> bool:
        return any(heading ^ 1 in self.headings for heading in self.headings)


@dataclass
class Hop:
    """From one station of a course to the next."""

    start: str
    end: str
    length_m: float
    line: str | None  # the one that most of it lies on
    km: tuple[float, float]  # on that line
    track: Track
    guards: set[str]  # flank protection, and overlaps on the open line


@dataclass(eq=False)
class Course:
    """The stations and track of the trains that take the same routes."""

    calls: list[Call]
    hops: list[Hop]


class Layout:
    """What kind of track each section is."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.sections = list(dict.fromkeys(name for edge in graph.edges for name in edge.sections))
        self.numbers = {name: number for number, name in enumerate(self.sections)}
        self.switches = {
            section
            for edge in graph.edges
            if edge.throat or any(len(graph.leaving[end]) > 1 for end in edge.ends)
            for section in edge.sections
        }
        platforms: dict[str, set[tuple[str, str]]] = defaultdict(set)
        for station, tracks in graph.tracks.items():
            for track, edges in tracks.items():
                for section in (name for edge in edges for name in graph.edges[edge].sections):
                    platforms[section].add((station, track))
        loops = {place for places in platforms.values() for place in places if self._forks(*place)}
        # The sections in which a train can stand while another takes a track beside it.
        self.loops = {
            section: min(places)
            for section, places in platforms.items()
            if len(places) == 1 and places <= loops
        }
        self.with_loop = {station for station, _ in self.loops.values()}

    def numbered(self, sections: Iterable[str]) -> list[int]:
        return [self.numbers[name] for name in sections if name in self.numbers]

    def share_line(self, one: Track, other: Track, length_m: float) -> bool:
        """Whether they have open line in common. In a throat, trains only cross."""
        if (one.sections & other.sections) - self.switches:
            return True
        common = [self.graph.edges[edge] for edge in one.edges & other.edges]
        open_m = sum(edge.length_m for edge in common if not edge.throat)
        return open_m > min(_LONGEST_THROAT_M, length_m / 2)

    def course(self, routes: Sequence[Route]) -> Course:
        calls, between, guards = self._walk(routes)
        hops = []
        for (start, end), headings, guarded in zip(pairwise(calls), between, guards, strict=False):
            over = [s for h in headings for s in self.graph.edge(h).sections if s not in self.loops]
            start.throats.update(takewhile(self.switches.__contains__, over))
            end.throats.update(takewhile(self.switches.__contains__, over[::-1]))
            # Two platforms may follow each other with no track between.
            track = Track(set(headings), set(over or (*start.sections, *end.sections)))
            place = self._place(headings or sorted(end.headings))
            length_m = end.at_m - start.at_m
            hops.append(Hop(start.station, end.station, length_m, *place, track, guarded))
        return Course(calls, hops)

    def _walk(self, routes: Sequence[Route]) -> tuple[list[Call], list[list[int]], list[set[str]]]:
        """The calls, and after each the headings and the guarded sections up to the next."""
        calls: list[Call] = []
        between: list[list[int]] = []
        guards: list[set[str]] = []
        run_m = 0.0
        for step, route in enumerate(routes):
            ahead, is_placed = list(route.platforms), isinstance(route.start, Berth)
            if is_placed and calls:
                # A new formation stands where the old one stopped.
                behind_m = ahead.pop(0).start_m
            else:
                behind_m = ahead[0].start_m if is_placed else -float("inf")
            for heading, edge, start_m, end_m in route.spans():
                if start_m < behind_m - SAME_PLACE_M:
                    continue
                if ahead and edge.station == ahead[0].station and start_m >= ahead[0].start_m:
                    platform = ahead.pop(0)
                    middle_m = (platform.start_m + platform.end_m) / 2
                    calls.append(Call(platform.station, step, run_m + middle_m))
                    between.append([])
                    guards.append(set())
                if edge.station == calls[-1].station and not between[-1]:
                    calls[-1].sections += edge.sections
                    calls[-1].headings.add(heading)
                elif end_m > 0 or start_m >= 0:
                    between[-1].append(heading)
            before = len(calls) - 1 - bool(route.platforms and len(calls) > 1)
            guards[before].update(lock.section for lock in route.locks if lock.flank)
            if not route.platforms:
                guards[-1].update(route.overlap)
            run_m += route.length_m
        return calls, between, guards

    def _place(self, headings: list[int]) -> tuple[str | None, tuple[float, float]]:
        lengths_m: dict[str | None, float] = defaultdict(float)
        for edge in map(self.graph.edge, headings):
            lengths_m[edge.line] += edge.length_m
        line = max(lengths_m, key=lengths_m.__getitem__)
        first, *_, last = 2 * [h for h in headings if self.graph.edge(h).line == line]
        return line, (self.graph.edge(first).km[first & 1], self.graph.edge(last).km[~last & 1])

    def _forks(self, station: str, track: str) -> bool:
        """Whether a switch near this track leads to another of its station."""
        graph, own = self.graph, self.graph.tracks[station][track]
        for outward in self._nearby(h for edge in own for h in (2 * edge, 2 * edge + 1)):
            branches = (h for h in graph.leaving[graph.arrival(outward)] if h != outward ^ 1)
            for edge in map(graph.edge, self._nearby(branches, station)):
                if edge.station == station and edge.track != track:
                    return True
        return False

    def _nearby(self, headings: Iterable[int], station: str | None = None) -> Iterator[int]:
        """These and what follows them closely, as far as a track of the station."""
        seen: set[int] = set()
        trails = [(heading, 0.0) for heading in headings]
        for heading, run_m in trails:
            if heading not in seen and run_m <= DETOUR_M:
                seen.add(heading)
                yield heading
                edge = self.graph.edge(heading)
                if station is None or edge.station != station:
                    run_m += 0.0 if edge.station or edge.throat else edge.length_m
                    trails += [(onward, run_m) for onward in self.graph.beyond(heading)]


def unavoidable(path: Path, step: int, last_resort: bool) -> set[str]:
    """The sections that a train locks at one step, whichever route it is given there.

    A loop that only slows a pass, or a track of the other direction, is a last resort.
    """
    usual = path.usual[step]
    stops = any(visit.step == step and visit.stops for visit in path.visits)
    others = [
        route
        for route in path.steps[step]
        if (step == 0 or route.start == usual.start)
        and not route.wrong_line
        and (last_resort or (stops and not route.wrong_side))
    ]
    locked = [{*(lock.section for lock in r.locks), *r.overlap} for r in (usual, *others)]
    return set.intersection(*locked)
