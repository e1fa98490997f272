"""Divide a line into the line sections that UIC 406 compresses one by one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from railsim.analysis.stairways import Stairway, Traffic
from railsim.model.graph import Graph

RISING, FALLING, BOTH = "rising", "falling", "both"


@dataclass(frozen=True)
class LineSection:
    """The trains of one direction between two stations, or of both if they share the track."""

    low: int
    high: int
    direction: str
    stairways: list[Stairway]  # in the order of their entry

    @property
    def ends(self) -> tuple[int, int]:
        return (self.high, self.low) if self.direction == FALLING else (self.low, self.high)


class Divider:
    def __init__(self, graph: Graph, traffic: Traffic) -> None:
        self.traffic = traffic
        self._has_loop = [len(graph.tracks[station]) > 1 for station in traffic.stations]
        switches = _sections_with_switches(graph, traffic.line)
        self._is_plain = np.array([name not in switches for name in traffic.sections], bool)

    def whole(self, low: int, high: int) -> list[LineSection]:
        """From one station to another, undivided."""
        single = any(self._is_single(link) for link in range(low, high))
        found = (self._section(low, high, way) for way in ([BOTH] if single else [RISING, FALLING]))
        return [section for section in found if section.stairways]

    def divided(self, low: int, high: int) -> list[LineSection]:
        """Cut where the trains or their order change, and on single track wherever they could."""
        links = [section for link in range(low, high) for section in self.whole(link, link + 1)]
        return [section for way in (RISING, FALLING, BOTH) for section in self._joined(links, way)]

    def _joined(self, links: list[LineSection], direction: str) -> Iterator[LineSection]:
        sections: list[LineSection] = []
        for link in (link for link in links if link.direction == direction):
            if sections and self._continues(sections[-1], link):
                link = LineSection(sections.pop().low, link.high, direction, link.stairways)
            sections.append(link)
        yield from sections

    def _continues(self, before: LineSection, after: LineSection) -> bool:
        can_cross = after.direction == BOTH and self._has_loop[after.low]
        return before.high == after.low and before.stairways == after.stairways and not can_cross

    def _section(self, low: int, high: int, direction: str) -> LineSection:
        stairways = [
            stairway
            for stairway in self.traffic.stairways
            if stairway.runs_between(low, high)
            and direction in (BOTH, RISING if stairway.rising else FALLING)
        ]
        stairways.sort(key=lambda stairway: (stairway.entry_s(low, high), stairway.train))
        return LineSection(low, high, direction, stairways)

    def _is_single(self, link: int) -> bool:
        """Whether both directions lock the same plain track. In a throat they only cross."""
        locked = np.zeros((2, len(self._is_plain)), bool)
        for stairway in self.traffic.stairways:
            if stairway.runs_between(link, link + 1):
                sections = stairway.steps.section[stairway.slot == 2 * link + 1]
                locked[int(stairway.rising), sections] = True
        return bool((locked.all(axis=0) & self._is_plain).any())


def _sections_with_switches(graph: Graph, line: str) -> set[str]:
    return {
        section
        for edge in graph.edges
        if edge.line == line and any(len(graph.leaving[end]) > 1 for end in edge.ends)
        for section in edge.sections
    }
