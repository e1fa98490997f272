"""Divide a line into the line sections that UIC 406 compresses one by one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from railsim.analysis.stairways import Stairway, Steps, Traffic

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

    def steps(self, stairway: Stairway, is_part: bool) -> Steps:
        """What counts of a stairway, in seconds from its entry.

        A station's only track is a block of the line. A part that the user has cut out still ends
        short of it, for the trains that run on.
        """
        rows, ends = stairway.inside(self.low, self.high), (self.low, self.high)
        for end in ends:
            if not is_part or end in (stairway.low, stairway.high):
                rows = rows | stairway.on(stairway.passage.places.lone_tracks[end])
        steps = stairway.one_way if self.direction == BOTH else stairway.steps
        return steps.taken(rows, stairway.entry_s(*ends))


class Divider:
    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        with_loop = traffic.places.layout.with_loop
        self._has_loop = [station in with_loop for station in traffic.line.stations]

    def whole(self, low: int, high: int) -> list[LineSection]:
        """From one station to another, undivided."""
        single = not self.traffic.line.single.isdisjoint(range(low, high))
        found = (self._section(low, high, way) for way in ([BOTH] if single else [RISING, FALLING]))
        return [section for section in found if section.stairways]

    def divided(self, low: int, high: int) -> list[LineSection]:
        """Cut where the trains or their order change, and on single track where they can cross."""
        links = [section for link in range(low, high) for section in self.whole(link, link + 1)]
        return [section for way in (RISING, FALLING, BOTH) for section in self._joined(links, way)]

    def _joined(self, links: list[LineSection], direction: str) -> Iterator[LineSection]:
        sections: list[LineSection] = []
        for link in (link for link in links if link.direction == direction):
            if sections and self._continues(sections[-1], link):
                low = sections.pop().low
                if direction == BOTH:
                    link = self._section(low, link.high, BOTH)
                link = replace(link, low=low)
            sections.append(link)
        yield from sections

    def _continues(self, before: LineSection, after: LineSection) -> bool:
        if before.high != after.low:
            return False
        if after.direction == BOTH:
            return not self._has_loop[after.low]
        return before.stairways == after.stairways

    def _section(self, low: int, high: int, direction: str) -> LineSection:
        stairways = [
            stairway
            for stairway in self.traffic.stairways
            if direction in (BOTH, RISING if stairway.rising else FALLING)
            and stairway.runs_between(low, high)
        ]
        stairways.sort(key=lambda stairway: (stairway.entry_s(low, high), stairway.train))
        return LineSection(low, high, direction, stairways)
