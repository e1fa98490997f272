"""Minimum headways: how close one stairway can be pushed to another before they touch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import product

import numpy as np

from railsim.analysis.courses import Call, unavoidable
from railsim.analysis.line_sections import BOTH, FALLING, RISING, Divider
from railsim.analysis.overlaps import TOUCH_S
from railsim.analysis.stairways import (
    BLOCKING,
    CROSSING,
    FOLLOWING,
    ORDER,
    Stairway,
    Steps,
    Traffic,
)
from railsim.model.paths import Path

OPPOSING = "opposing"


@dataclass(frozen=True)
class Headway:
    """From the first train leaving or passing `start` to the second doing so at its own."""

    direction: str
    first: str
    second: str
    headway_s: float
    critical_block: str
    start: str
    end: str
    second_start: str


class Role(Enum):
    """What counts of a train at a station where it or the other joins or leaves the line."""

    AHEAD = auto()  # all that it locks there on its usual track
    BEHIND = auto()  # of that, what it cannot avoid by taking another track
    BEHIND_STAYING = auto()  # the same, but it takes any track to get past a train that stays
    OPPOSING = auto()  # the same without the throats, which the second may use before the first


@dataclass
class TrainType:
    """Trains with the same formation, path and stops on a line. Their times may differ."""

    name: str
    stairways: list[Stairway]
    paths: Mapping[str, Path]
    _outlines: dict[object, Steps] = field(default_factory=dict)

    @property
    def example(self) -> Stairway:
        return self.stairways[0]

    def outline(self, low: int, high: int, roles: dict[int, Role]) -> Steps:
        key = low, high, *roles.items()
        if key not in self._outlines:
            parts = []
            for one in self.stairways:
                entry_s = one.entry_s(low, high)
                rows = one.inside(low, high) | one.on(one.passage.off_the_line(low, high))
                parts.append(one.steps.taken(rows, entry_s))
                for station, role in roles.items():
                    calls = one.passage.at(station)
                    parts += [self._at(one, station, call, role, entry_s) for call in calls]
            self._outlines[key] = outline(parts)
        return self._outlines[key]

    def _at(
        self, stairway: Stairway, station: int, call: Call, role: Role, entry_s: float
    ) -> Steps:
        layout = stairway.passage.places.layout
        rows = stairway.on(layout.numbered(call.sections))
        if call.step == 0:
            rows |= stairway.path_steps == 0
        if role != Role.OPPOSING:
            rows |= stairway.on(layout.numbered(call.throats)) | (stairway.overlap_at == station)
        steps, path = stairway.steps.taken(rows, entry_s), self.paths[stairway.train]
        for row, step in enumerate([] if role == Role.AHEAD else stairway.path_steps[rows]):
            needed = unavoidable(path, step, last_resort=role != Role.BEHIND)
            if layout.sections[steps.section[row]] not in needed:
                # Even so, a train that starts there must not take the track of one that is due.
                rules = [BLOCKING, FOLLOWING, CROSSING]
                steps.leaves_s[row, rules] = -np.inf
                steps.needs_s[row, [*rules, ORDER] if step else rules] = np.inf
        return steps


def outline(stairways: list[Steps]) -> Steps:
    """Each section once, from the earliest that any of these blocks it to the latest."""
    steps = Steps.joined(stairways)
    _, firsts, index = np.unique(steps.section, return_index=True, return_inverse=True)
    widest = steps.taken(firsts)
    np.fmin.at(widest.needs_s, index, steps.needs_s)
    np.fmax.at(widest.leaves_s, index, steps.leaves_s)
    return widest


def minimum_headway(first: Steps, second: Steps) -> tuple[float, int] | None:
    """The headway of two outlines and its critical section, unless they share none."""
    shared, of_first, of_second = np.intersect1d(first.section, second.section, True, True)
    needed_s = first.taken(of_first).headways_s(second.taken(of_second))
    if not np.isfinite(needed_s).any():
        return None
    # Of equal blocks, name the one that the second train comes to first.
    equal = np.flatnonzero(needed_s >= needed_s.max() - TOUCH_S)
    return float(needed_s.max()), int(shared[equal[second.start_s[of_second][equal].argmin()]])


def train_types(
    traffic: Traffic, stock: Mapping[str, object], paths: Mapping[str, Path]
) -> list[TrainType]:
    """Each is named after its first train. `stock` lists the trains with what they are made of."""
    types: dict[object, TrainType] = {}
    places = {train: n for n, train in enumerate(stock)}
    for stairway in sorted(traffic.stairways, key=lambda one: places[one.train]):
        key = (stock[stairway.train], stairway.pattern, stairway.low, stairway.high)
        if key not in types:
            ways = [(one.example.train, one.example.rising) for one in types.values()]
            earlier = ways.count((stairway.train, stairway.rising))
            name = stairway.train + f" ({earlier + 1})" * bool(earlier)
            types[key] = TrainType(name, [], paths)
        types[key].stairways.append(stairway)
    return list(types.values())


def headways(divider: Divider, types: list[TrainType], low: int, high: int) -> Iterator[Headway]:
    """Of each ordered pair of types between two stations of a line.

    Trains of one direction keep their order as far as both run. Opposing trains can cross at any
    loop, so theirs is the longest headway of a stretch of single track.
    """
    traffic = divider.traffic
    for rising in (True, False):
        for first, second in product([t for t in types if t.example.rising == rising], repeat=2):
            if found := _headway(traffic, first, second, low, high):
                yield found
    single = [section for section in divider.divided(low, high) if section.direction == BOTH]
    for first, second in product(types, repeat=2):
        if first.example.rising != second.example.rising:
            each = (_headway(traffic, first, second, one.low, one.high) for one in single)
            if found := max(filter(None, each), key=lambda one: one.headway_s, default=None):
                yield found


def _headway(
    traffic: Traffic, first: TrainType, second: TrainType, low: int, high: int
) -> Headway | None:
    one, other = first.example, second.example
    common = _common_part(one, other, low, high)
    if common is None or (one.passage.is_guest and other.passage.is_guest):
        return None
    low, high = common
    ahead, behind = _roles(first, second, low, high)
    found = minimum_headway(first.outline(low, high, ahead), second.outline(low, high, behind))
    if found is None:
        return None
    direction = OPPOSING if one.rising != other.rising else RISING if one.rising else FALLING
    own, others = one.passage, other.passage
    calls = own.calls[own.entry(*common)], own.calls[own.exit(*common)]
    stations = (call.station for call in (*calls, others.calls[others.entry(*common)]))
    block = traffic.places.layout.sections[found[1]]
    return Headway(direction, first.name, second.name, found[0], block, *stations)


def _roles(
    first: TrainType, second: TrainType, low: int, high: int
) -> tuple[dict[int, Role], dict[int, Role]]:
    """Those of each train at the two end stations. None where both run on along the line."""
    one, other = first.example, second.example
    start, end = (low, high) if one.rising else (high, low)
    stations = [n for n in (start, end) if n in (one.low, one.high, other.low, other.high)]
    if one.rising != other.rising:
        return dict.fromkeys(stations, Role.OPPOSING), dict.fromkeys(stations, Role.OPPOSING)
    if _come_together(first, second):
        stations = [n for n in stations if n != start]
    stays = all(stairway.stays_at == end for stairway in first.stairways)
    behind = {n: Role.BEHIND_STAYING if stays and n == end else Role.BEHIND for n in stations}
    return dict.fromkeys(stations, Role.AHEAD), behind


def _come_together(first: TrainType, second: TrainType) -> bool:
    """Whether both come in from one other line, whose headway has the track of that station."""
    entries = {
        (one.passage.comes_from, one.low if one.rising else one.high)
        for one in (*first.stairways, *second.stairways)
    }
    return len(entries) == 1 and first.example.passage.comes_from is not None


def _common_part(one: Stairway, other: Stairway, low: int, high: int) -> tuple[int, int] | None:
    """As far as both run. Trains that end at different halts may still have a block in common."""
    start, end = max(low, one.low, other.low), min(high, one.high, other.high)
    if start < end:
        return start, end
    links = one.passage.links & other.passage.links & set(range(low, high))
    return (min(links), max(links) + 1) if links else None
