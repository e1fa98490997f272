"""The lines that capacity is worked out for: rows of stations, and the track between them.

They are found from the courses of the trains, so that every hop of every train lies on one. A
`line` of the network is one if its km put its stations in a row. Other track is chained as the
trains run, and named after its ends.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import isfinite
from statistics import fmean
from typing import NamedTuple

from railsim.analysis.courses import Course, Hop, Layout, Track
from railsim.model.paths import DETOUR_M


@dataclass(eq=False)
class Link:
    """All hops between two stations on one line."""

    ends: tuple[str, str]
    line: str | None
    length_m: float
    km: tuple[float, float]
    tracks: dict[str, Track] = field(default_factory=dict)  # by the station that trains leave
    guards: set[str] = field(default_factory=set)

    def beyond(self, station: str) -> str:
        return self.ends[station == self.ends[0]]

    @cached_property
    def track(self) -> Track:
        """Of both directions, turned so that it leads from the first end to the second."""
        return self.leaving(self.ends[0])

    def leaving(self, station: str) -> Track:
        whole = Track()
        for start, track in self.tracks.items():
            whole.add(Track({h ^ (start != station) for h in track.headings}, track.sections))
        return whole


class Placing(NamedTuple):
    """Where a hop lies on a line, in the numbers of the line's stations."""

    start: int
    end: int
    is_guest: bool  # it belongs to another line, and has some of this one's track

    @property
    def low(self) -> int:
        return min(self.start, self.end)

    @property
    def high(self) -> int:
        return max(self.start, self.end)


@dataclass(eq=False)
class Line:
    """Its places are *slots*: 2n is station n, and 2n + 1 the track from there to the next."""

    name: str
    stated: str | None  # the `line` of its edges
    stations: list[str]
    links: list[Link | None]  # None where no train runs
    placings: dict[tuple[Link, str], Placing] = field(default_factory=dict)  # by link and start
    slots: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))
    single: set[int] = field(default_factory=set)  # the links that both directions share

    def stated_lines(self, layout: Layout) -> set[str | None]:
        return {layout.graph.edges[edge].line for edge in self._edges()}

    def systems(self, layout: Layout) -> str:
        edges = layout.graph.edges
        if self.stated is None:
            own = [edges[edge] for edge in self._edges()]
        else:
            own = [edge for edge in edges if edge.line == self.stated]
        return "/".join(sorted({edge.signalling.system for edge in own}))

    def _edges(self) -> set[int]:
        return {edge for link in self.links if link for edge in link.track.edges}


class Network:
    """The links that trains use, and the lines that these make."""

    def __init__(self, layout: Layout, courses: Iterable[Course]) -> None:
        self.layout, self.courses = layout, list(dict.fromkeys(courses))
        self._links: dict[object, Link] = {}
        self._platforms: dict[str, set[str]] = defaultdict(set)
        for course in self.courses:
            for hop in course.hops:
                link = self.link(hop)
                link.tracks.setdefault(hop.start, Track()).add(hop.track)
                link.guards |= hop.guards
            for call in course.calls:
                self._platforms[call.station].update(call.sections)
        self._at: dict[str, list[Link]] = defaultdict(list)
        self._in: dict[str, list[Link]] = defaultdict(list)
        for link in self._links.values():
            for station in link.ends:
                self._at[station].append(link)
            for section in link.track.sections:
                self._in[section].append(link)
        self._sharing = {link: self._share_with(link) for link in self._links.values()}
        self._bypassed = {link: self._beside(link) for link in self._links.values()}

    def link(self, hop: Hop) -> Link:
        key = frozenset((hop.start, hop.end)), hop.line
        if key not in self._links:
            self._links[key] = Link((hop.start, hop.end), hop.line, hop.length_m, hop.km)
        return self._links[key]

    @cached_property
    def lines(self) -> list[Line]:
        links = list(self._links.values())
        lines = self._chained([link for link in links if not self._bypassed[link]])
        # A way past some stations needs a line of its own if those lie on several.
        homes = [set(line.links) for line in lines]
        strays = [k for k in links if not any(home >= set(self._bypassed[k]) for home in homes)]
        lines += [Line("", link.line, list(link.ends), [link]) for link in strays]
        lines = [self._filled(line) for line in lines]
        lines += self._single_track_across(lines)
        _name(lines)
        return lines

    def way_between(self, ends: tuple[str, str]) -> Line | None:
        """Across several lines, as the train with the most stations between the two runs."""
        ways = [
            course.hops[first:last]
            for course in self.courses
            for there in [[n for n, call in enumerate(course.calls) if call.station in ends]]
            for first, last in pairwise(there)
            if len({call.station for call in course.calls[first : last + 1]}) > last - first
        ]
        if not ways:
            return None
        line = self._along(max(ways, key=len))
        line.name = "-".join(ends)
        return self._filled(line if line.stations[0] == ends[0] else _turned(line))

    def _along(self, hops: Sequence[Hop]) -> Line:
        stations = [hops[0].start, *(hop.end for hop in hops)]
        return Line("", None, stations, [self.link(hop) for hop in hops])

    def _single_track_across(self, lines: list[Line]) -> list[Line]:
        """Where two lines meet on single track without a loop, trains cannot cross there."""
        ways = []
        for course in self.courses:
            calls = list(enumerate(course.calls))[1:-1]
            cuts = [n for n, c in calls if c.reverses or c.station in self.layout.with_loop]
            ways += [
                course.hops[a:b] for a, b in pairwise([0, *cuts, len(course.hops)]) if b > a + 1
            ]
        found: list[Line] = []
        for hops in sorted(ways, key=len, reverse=True):
            keys = {(self.link(hop), hop.start) for hop in hops}
            if not any(keys <= line.placings.keys() for line in (*lines, *found)):
                line = self._filled(self._along(hops))
                is_ring = len(set(line.stations)) < len(line.stations)
                if not is_ring and any(n + 1 in line.single for n in line.single):
                    found.append(line)
        return found

    def _share_with(self, link: Link) -> list[Link]:
        near = dict.fromkeys(k for s in sorted(link.track.sections) for k in self._in[s])
        return [
            other
            for other in near
            if other is not link
            and self.layout.share_line(link.track, other.track, min(link.length_m, other.length_m))
        ]

    def _beside(self, link: Link) -> list[Link]:
        """The links of the stations that this one runs past without touching a platform."""
        slack_m = max(DETOUR_M, link.length_m / 10)
        trails: list[tuple[str, list[Link], float]] = [(link.ends[0], [], 0.0)]
        seen = {link.ends[0]}
        for station, way, run_m in trails:
            for step in self._at[station]:
                end, end_m = step.beyond(station), run_m + step.length_m
                is_near = step.line == link.line or step in self._sharing[link]
                if not is_near or step.length_m >= link.length_m or end in seen:
                    continue
                if end == link.ends[1]:
                    if way and abs(end_m - link.length_m) <= slack_m:
                        return [*way, step]
                elif end_m < link.length_m + slack_m:
                    seen.add(end)
                    trails.append((end, [*way, step], end_m))
        return []

    def _chained(self, links: list[Link]) -> list[Line]:
        by_line: dict[str | None, list[Link]] = defaultdict(list)
        for link in links:
            by_line[link.line].append(link)
        kms, lines = self._station_kms(), []
        for stated in dict.fromkeys([*kms, *by_line]):
            own, km = by_line[stated], kms.get(stated, {}) if stated else {}
            for link in own:
                known = zip(link.ends, link.km, strict=True)
                km = {station: at for station, at in known if isfinite(at)} | km
            if stated is not None and (line := _by_km(stated, km, own)):
                lines.append(line)
                continue
            for line in self._as_trains_run(own):
                first, last = (km.get(line.stations[n]) for n in (0, -1))
                falls = first is not None and last is not None and last < first
                lines.append(_turned(line) if falls else line)
        return lines

    def _station_kms(self) -> dict[str, dict[str, float]]:
        kms: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for edge in self.layout.graph.edges:
            if edge.line is not None and edge.station is not None and isfinite(edge.km[0]):
                kms[edge.line][edge.station] += edge.km
        return {line: {s: fmean(ends) for s, ends in km.items()} for line, km in kms.items()}

    def _as_trains_run(self, links: list[Link]) -> list[Line]:
        """Links joined end to end. At a junction, the way that most courses take goes on."""
        lines = {link: Line("", link.line, list(link.ends), [link]) for link in links}
        for station, one, other in self._joints(links):
            first, second = lines[one], lines[other]
            if first.stations[-1] != station:
                first = _turned(first)
            if second.stations[0] != station:
                second = _turned(second)
            stations = first.stations + second.stations[1:]
            meet = first.stations[-1] == station == second.stations[0]
            if meet and len(set(stations)) == len(stations):
                line = Line("", one.line, stations, first.links + second.links)
                lines.update({link: line for link in line.links if link})
        # Each runs the way of the first train that uses it.
        firsts = {lines[link]: link for link in reversed(links)}
        return [
            line if line.stations[line.links.index(link)] == link.ends[0] else _turned(line)
            for line, link in sorted(firsts.items(), key=lambda pair: links.index(pair[1]))
        ]

    def _joints(self, links: list[Link]) -> Iterator[tuple[str, Link, Link]]:
        own = set(links)
        through = Counter(
            (call.station, self.link(before), self.link(after))
            for course in self.courses
            for call, (before, after) in zip(course.calls[1:], pairwise(course.hops), strict=False)
            if not call.reverses
        )
        yield from (joint for joint, _ in through.most_common() if own >= {joint[1], joint[2]})
        for station, meeting in self._at.items():
            pair = [link for link in meeting if link in own]
            if len(pair) == 2 and pair[1] not in self._sharing[pair[0]]:
                yield station, pair[0], pair[1]

    def _filled(self, line: Line) -> Line:
        """With the sections of each slot, and the place of every link that has any of them."""
        numbers = {link: n for n, link in enumerate(line.links) if link}
        for n, station in enumerate(line.stations):
            line.slots[2 * n] = set(self._platforms[station])
        for link, n in numbers.items():
            line.slots[2 * n + 1] = link.track.sections | link.guards
            _place(line, link, line.stations[n], Placing(n, n + 1, False))
        known = set[str]().union(*line.slots.values())
        for link, bypassed in self._bypassed.items():
            if bypassed and link not in numbers and numbers.keys() >= set(bypassed):
                start, end = (line.stations.index(station) for station in link.ends)
                _place(line, link, link.ends[0], Placing(start, end, False))
                for n in range(min(start, end), max(start, end)):
                    line.slots[2 * n + 1] |= (link.track.sections | link.guards) - known
        for guest in dict.fromkeys(other for link in numbers for other in self._sharing[link]):
            if (guest, guest.ends[0]) not in line.placings:
                hosts = sorted((numbers[k], k) for k in self._sharing[guest] if k in numbers)
                low, high = hosts[0][0], hosts[-1][0] + 1
                origin = _rising_from(guest, hosts[0][1], line.stations[low])
                _place(line, guest, origin, Placing(low, high, True))
        line.single = {n for link, n in numbers.items() if self._is_single(line, link, n)}
        return line

    def _is_single(self, line: Line, host: Link, number: int) -> bool:
        ways, sections = (Track(), Track()), line.slots[2 * number + 1]
        for (link, start), at in line.placings.items():
            if at.low <= number < at.high and start in link.tracks:
                track = link.tracks[start]
                edges = host.track.edges if at.is_guest else track.edges
                headings = {heading for heading in track.headings if heading >> 1 in edges}
                ways[at.start < at.end].add(Track(headings, track.sections & sections))
        return self.layout.share_line(*ways, host.length_m)


def _by_km(stated: str, km: dict[str, float], links: Sequence[Link]) -> Line | None:
    """None if the km are missing, or do not put the two ends of each link side by side."""
    served = {station for link in links for station in link.ends}
    if not km.keys() >= served or len(km) < 2:
        return None
    ranges = [sorted(km[station] for station in link.ends) for link in links]
    stations = [
        station
        for at, station in sorted((at, station) for station, at in km.items())
        if station in served or not any(low <= at <= high for low, high in ranges)
    ]
    by_ends = {frozenset(link.ends): link for link in links}
    chain = [by_ends.pop(frozenset(ends), None) for ends in pairwise(stations)]
    return None if by_ends else Line("", stated, stations, chain)


def _name(lines: list[Line]) -> None:
    """Where a stated line falls into several, the one with the most stations keeps its name."""
    longest = {line.stated: line for line in sorted(lines, key=lambda one: -len(one.links))[::-1]}
    names = Counter(filter(None, longest))
    for line in lines:
        name = f"{line.stations[0]}-{line.stations[-1]}"
        if line.stated is not None and longest[line.stated] is line:
            line.name = line.stated
        else:
            name = name if line.stated is None else f"{line.stated} ({name})"
            names[name] += 1
            line.name = f"{name} ({names[name]})" if names[name] > 1 else name


def _turned(line: Line) -> Line:
    return Line(line.name, line.stated, line.stations[::-1], line.links[::-1])


def _place(line: Line, link: Link, start: str, placing: Placing) -> None:
    line.placings[link, link.beyond(start)] = Placing(placing.end, placing.start, placing.is_guest)
    line.placings[link, start] = placing


def _rising_from(guest: Link, host: Link, low: str) -> str:
    """The end from which a guest's trains run as those of the host do from `low`."""
    rising = host.leaving(low).headings
    for end in guest.ends:
        if guest.leaving(end).headings & rising:
            return end
    # They only cross, so each train goes with those whose sections it locks.
    start, track = next(iter(guest.tracks.items()))
    meets_rising = track.sections & host.tracks.get(low, Track()).sections
    return start if meets_rising else guest.beyond(start)
