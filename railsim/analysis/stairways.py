"""Blocking-time stairways: what a train needs of each section of a line, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railsim.analysis.courses import Call, Layout
from railsim.analysis.lines import Line, Placing

Times = NDArray[np.float64]
Numbers = NDArray[np.intp]
Flags = NDArray[np.bool_]

# The rules that keep two trains apart on a section. NaN stands where an interval does not hold.
# ORDER is for a train at its origin: it can take its track late, but not before the train ahead.
BLOCKING, ORDER, FOLLOWING, CROSSING = range(4)
NOWHERE = -1


@dataclass(frozen=True)
class Steps:
    """Sections by their number, and what a train needs of each and leaves to the next train.

    Both have a column for each rule. No train's need may come before what the one ahead has left.
    """

    section: Numbers
    rising: Flags
    needs_s: Times
    leaves_s: Times

    @classmethod
    def joined(cls, parts: Sequence["Steps"]) -> "Steps":
        return cls(*(np.concatenate([getattr(one, f.name) for one in parts]) for f in fields(cls)))

    @property
    def start_s(self) -> Times:
        """When each section is blocked."""
        return self.needs_s[:, BLOCKING]

    def taken(self, rows: NDArray[Any], since_s: float = 0.0) -> "Steps":
        times_s = self.needs_s[rows] - since_s, self.leaves_s[rows] - since_s
        return Steps(self.section[rows], self.rising[rows], *times_s)

    def headways_s(self, second: "Steps") -> Times:
        """Row by row, how much later the second train has to be."""
        gaps_s = self.leaves_s - second.needs_s
        interval_s = np.where(
            self.rising == second.rising, gaps_s[:, FOLLOWING], gaps_s[:, CROSSING]
        )
        return np.fmax(np.fmax(gaps_s[:, BLOCKING], gaps_s[:, ORDER]), interval_s)


class Places:
    """The sections of a line, by their numbers."""

    def __init__(self, layout: Layout, line: Line) -> None:
        self.layout, self.line = layout, line
        self._inside: dict[tuple[int, int], Flags] = {}

    def inside(self, low: int, high: int) -> Flags:
        """For each section, whether it lies between two stations."""
        if (low, high) not in self._inside:
            slots = [self.line.slots[slot] for slot in range(2 * low + 1, 2 * high)]
            flags = self._inside[low, high] = np.zeros(len(self.layout.numbers), bool)
            flags[self.layout.numbered(set[str]().union(*slots))] = True
        return self._inside[low, high]

    @cached_property
    def lone_tracks(self) -> list[list[int]]:
        """Of each station, the tracks that have no other beside them for a train to take."""
        platforms = (self.line.slots[2 * n] for n in range(len(self.line.stations)))
        return [self.layout.numbered(own - self.layout.loops.keys()) for own in platforms]

    @cached_property
    def links_of(self) -> dict[str, list[int]]:
        """The links in which each section of the open line lies."""
        links: dict[str, list[int]] = {}
        for n, link in enumerate(self.line.links):
            for section in link.track.sections if link else ():
                links.setdefault(section, []).append(n)
        return links


@dataclass(frozen=True)
class Passage:
    """The part of a course that runs along a line in one direction."""

    places: Places
    first: int  # its first call, among those of the course
    calls: list[Call]
    stations: list[int]  # the station of the line that each call is, or stands for
    comes_from: str | None  # the station before its first, unless it starts or reverses there
    links: frozenset[int]  # those of which it blocks the open line
    elsewhere: list[tuple[Placing, set[str]]]  # its hops that belong to other lines

    @property
    def rising(self) -> bool:
        return self.stations[0] < self.stations[-1]

    @property
    def is_guest(self) -> bool:
        return len(self.elsewhere) == len(self.calls) - 1

    def entry(self, low: int, high: int) -> int:
        """Its last call at or before the start of this part of the line, or else its first."""
        way, start = (1, low) if self.rising else (-1, high)
        before = [station for station in self.stations[:-1] if way * station <= way * start]
        return self.stations.index(before[-1]) if before else 0

    def exit(self, low: int, high: int) -> int:
        """Its first call at or beyond the end of this part, or else its last."""
        way, end = (1, high) if self.rising else (-1, low)
        return sum(way * station < way * end for station in self.stations[1:-1]) + 1

    def at(self, station: int) -> list[Call]:
        return [call for call, n in zip(self.calls, self.stations, strict=True) if n == station]

    def off_the_line(self, low: int, high: int) -> list[int]:
        """The sections of its hops that share some track with this part."""
        hops = (own for at, own in self.elsewhere if max(low, at.low) < min(high, at.high))
        return self.places.layout.numbered(set[str]().union(*hops))


@dataclass(frozen=True, eq=False)
class Stairway:
    """One train's passage. Stations count as the line counts them."""

    train: str
    passage: Passage
    departure_s: Times  # from each of its calls
    pattern: tuple[tuple[str, bool, str], ...]  # each station, whether it stops, and its track
    steps: Steps
    path_steps: Numbers  # the step of the train's path that makes each lock
    overlap_at: Numbers  # the station of whose arrival each is the overlap, or NOWHERE
    held_s: tuple[Times, Times]  # from and until when each counts for this direction
    stays_at: int  # the station where it stands after its run has ended, or NOWHERE

    @property
    def rising(self) -> bool:
        return self.passage.rising

    @cached_property
    def low(self) -> int:
        return min(self.passage.stations)

    @cached_property
    def high(self) -> int:
        return max(self.passage.stations)

    def runs_between(self, low: int, high: int) -> bool:
        is_near = not self.passage.links.isdisjoint(range(low, high))
        return is_near and bool(self.inside(low, high).any())

    def entry_s(self, low: int, high: int) -> float:
        """When it leaves or passes the station from which it enters this part of the line."""
        return float(self.departure_s[self.passage.entry(low, high)])

    def inside(self, low: int, high: int) -> Flags:
        """Its steps without the tracks of these two stations, and the overlaps of arrivals."""
        at, on_line = self.overlap_at, self.passage.places.inside(low, high)[self.steps.section]
        return np.where(at == NOWHERE, on_line, (low < at) & (at < high))

    def on(self, sections: Sequence[int]) -> Flags:
        return np.isin(self.steps.section, sections)

    @cached_property
    def one_way(self) -> Steps:
        """A lock that it keeps as it reverses is cut there, so that no time counts twice."""
        from_s, until_s = (times_s[:, None] for times_s in self.held_s)
        needs_s, leaves_s = self.steps.needs_s, self.steps.leaves_s
        return replace(
            self.steps, needs_s=np.maximum(needs_s, from_s), leaves_s=np.minimum(leaves_s, until_s)
        )


@dataclass(frozen=True)
class Traffic:
    """A line with its stairways."""

    places: Places
    stairways: list[Stairway]

    @property
    def line(self) -> Line:
        return self.places.line
