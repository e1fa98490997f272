"""The demands, with running times from the engine and who must keep clear of whom."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import dataclass, field
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from railsim.model.faults import InputError
from railsim.model.labels import Labels
from railsim.model.scenario import Scenario
from railsim.model.takt import Stop, Takt
from railsim.model.takt_runs import Change, LineRun, changes, line_runs
from railsim.model.variants import unlinked
from railsim.planning.claims import Claim, Holds, claims_of, standing_claim
from railsim.planning.separations import Separation, separations, sharing_pairs
from railsim.planning.trials import Course, Way

OPERATIONAL_DWELL_S = 60.0
# A node's margin is spread over running that is this many times as long, so that no train crawls.
MARGIN_SPREAD = 8


@dataclass(eq=False)
class Pattern:
    """The trains of one line in one direction, which all keep the same minutes."""

    run: LineRun
    course: Course
    interval_s: int
    claims: list[Claim]
    node_margins_s: list[float]  # by leg
    # What the simulator has shown each leg to need beyond the trials.
    pads_s: dict[int, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def last(self) -> int:
        return len(self.course.stations) - 1

    def station_of(self, call: int) -> int:
        return next(n for n, visit in enumerate(self.course.visits) if visit.call == call)

    def stop(self, station: int) -> Stop | None:
        """Where passengers board or alight."""
        call = self.course.visits[station].call
        return None if call is None or self.run.stops[call].passes else self.run.stops[call]

    @property
    def common_stops(self) -> list[int]:
        """Those that the other direction has too."""
        return [n for n in range(self.last + 1) if (stop := self.stop(n)) and stop.only is None]


@dataclass(frozen=True, eq=False)
class Turn:
    """The stock of one pattern stands on its track until it leaves as the other."""

    arriving: Pattern
    leaving: Pattern
    claim: Claim  # from the arrival of the one to the departure of the other

    @property
    def station(self) -> str:
        return self.leaving.course.stations[0]


class Times(NamedTuple):
    """One train of a pattern: its way through each station, and the time of each event."""

    ways: list[Way]
    times_s: list[int]


Timetable = dict[Pattern, Times]
Line = tuple[Pattern, Pattern]  # out and back


class Problem:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.takt, self.labels = scenario.takt or Takt(), Labels(scenario)
        runs = line_runs(self.takt)
        paths = unlinked(scenario, tuple(run.service for run in runs)).paths
        self.of_run: dict[LineRun, Pattern] = {}
        for run in runs:
            course = Course(scenario, run.service, paths[run.service.id])
            interval_s = self.takt.interval_s(run.line)
            margins_s = _node_margins_s(self.takt, course)
            self.of_run[run] = Pattern(run, course, interval_s, claims_of(course), margins_s)
        self.patterns = list(self.of_run.values())
        self.lines = list(zip(self.patterns[::2], self.patterns[1::2], strict=True))
        self.period_s = lcm(*(pattern.interval_s for pattern in self.patterns))
        self.changes = self._changes(runs)
        self.turns = list(self._turns())
        self.owners = {claim: pattern for pattern in self.patterns for claim in pattern.claims}
        self.owners |= {turn.claim: turn.arriving for turn in self.turns}
        self.turn_of = {turn.claim: turn for turn in self.turns}
        self.separations = list(self._separations())
        self.pads_s: dict[Separation, float] = defaultdict(float)

    def only(self, lines: Collection[Line]) -> "Problem":
        """The same demands on some of the lines."""
        part, ids = copy(self), {out.run.line.id for out, _ in lines}
        part.lines = [line for line in self.lines if line in lines]
        part.patterns = [pattern for line in part.lines for pattern in line]
        part.of_run = {pattern.run: pattern for pattern in part.patterns}
        part.changes = [c for c in self.changes if {c.feeder.line.id, c.onward.line.id} <= ids]
        part.turns = [turn for turn in self.turns if turn.arriving.run.line.id in ids]
        part.owners = {
            c: pattern for c, pattern in self.owners.items() if pattern.run.line.id in ids
        }
        part.separations = [
            one for one in self.separations if one.one in part.owners and one.other in part.owners
        ]
        given = {key: getattr(self.takt, key) for key in ("fixed_times", "crossings")}
        update = {key: tuple(one for one in some if one.line in ids) for key, some in given.items()}
        part.takt = self.takt.model_copy(update=update)
        return part

    def _changes(self, runs: list[LineRun]) -> list[Change]:
        """Of two transfers between the same calls, the later holds."""
        found = (one for transfer in self.takt.transfers for one in changes(transfer, runs))
        return list({(c.feeder, c.arrival, c.onward, c.departure): c for c in found}.values())

    def _turns(self) -> Iterator[Turn]:
        for out, back in self.lines:
            line = out.run.line
            for arriving, leaving in ((out, back), (back, out)):
                station = leaving.course.stations[0]
                if line.turnaround_s is None or (line.turns_at and station not in line.turns_at):
                    continue
                tracks = _turning_tracks(arriving, leaving)
                if not tracks:
                    raise InputError(
                        f"line {line.id}: no track of {station} holds its train and serves both "
                        "directions. Name the other end in turns_at, or remove turnaround_s."
                    )
                standing: dict[str | None, Holds] = {
                    t: h for t, h in standing_claim(leaving.course).items() if t in tracks
                }
                yield Turn(arriving, leaving, Claim(2 * arriving.last, 1, arriving.last, standing))

    def _separations(self) -> Iterator[Separation]:
        claims = list(self.owners)
        for first, second in sharing_pairs(claims):
            one, other = claims[first], claims[second]
            if not self._is_own_stock(one, other) and not self._is_own_stock(other, one):
                yield from separations(one, other)

    def _is_own_stock(self, standing: Claim, claim: Claim) -> bool:
        """Whether the claim brings in, or takes out, the stock that stands."""
        turn, pattern = self.turn_of.get(standing), self.owners[claim]
        if turn is None or claim in self.turn_of:
            return False
        comes = pattern is turn.arriving and claim.end == 2 * pattern.last
        return comes or (pattern is turn.leaving and claim.start == 1)

    def ends_of(self, claim: Claim) -> tuple[tuple[Pattern, int], tuple[Pattern, int]]:
        pattern, turn = self.owners[claim], self.turn_of.get(claim)
        return (pattern, claim.start), (turn.leaving if turn else pattern, claim.end)

    def dwell_s(self, pattern: Pattern, station: int) -> tuple[float, float]:
        """The shortest and the longest, if the train stops."""
        line, stop = pattern.run.line, pattern.stop(station)
        if stop is not None:
            return self.takt.dwell_s(line, stop)
        longest_s = self.takt.max_dwell_s if line.max_dwell_s is None else line.max_dwell_s
        return OPERATIONAL_DWELL_S, max(longest_s, OPERATIONAL_DWELL_S)

    def needed_s(self, pattern: Pattern, leg: int, one: Way, other: Way) -> float:
        """The running time of a leg with all its margins."""
        more_s = pattern.node_margins_s[leg] + pattern.pads_s[leg]
        return pattern.course.needed_s(leg, one, other) + more_s

    def evening_s(self, pattern: Pattern) -> list[float]:
        """For each leg, its share of what symmetry adds where the other direction is slower."""
        other = next(b if a is pattern else a for a, b in self.lines if pattern in (a, b))
        if not pattern.run.line.symmetric:
            return [0.0] * pattern.last
        return [
            max(sum(theirs) / sum(mine) - 1, 0.0) * time_s
            for mine, theirs in zip(self._usual_s(pattern), self._usual_s(other)[::-1], strict=True)
            for time_s in mine
        ]

    def _usual_s(self, pattern: Pattern) -> list[list[float]]:
        """The legs between each two common stops, with the stops of one direction only."""
        ways = pattern.course.trials[0].ways
        return [
            [
                self.needed_s(pattern, leg, *ways[leg : leg + 2])
                + (self.dwell_s(pattern, leg)[0] if leg > first and ways[leg].stops else 0.0)
                for leg in range(first, last)
            ]
            for first, last in pairwise(pattern.common_stops)
        ]

    def place_of(self, separation: Separation) -> tuple[str, ...]:
        """A station, or the two between which it lies."""
        for claim in (separation.one, separation.other):
            if claim.station is not None:
                return (self.owners[claim].course.stations[claim.station],)
        stations = self.owners[separation.one].course.stations
        return tuple(
            sorted({stations[separation.one.start // 2], stations[separation.one.end // 2]})
        )


def _node_margins_s(takt: Takt, course: Course) -> list[float]:
    usual = course.trials[0].ways
    times_s = [course.needed_s(leg, *ways) for leg, ways in enumerate(pairwise(usual))]
    margins_s = [0.0] * len(times_s)
    for last, station in enumerate(course.stations[1:], 1):
        margin_s, first = takt.node(station).margin_s, last - 1
        while first > 0 and sum(times_s[first:last]) < MARGIN_SPREAD * margin_s:
            first -= 1
        for leg in range(first, last):
            margins_s[leg] += margin_s * times_s[leg] / sum(times_s[first:last])
    return margins_s


def _turning_tracks(arriving: Pattern, leaving: Pattern) -> set[str]:
    def fitting(pattern: Pattern, station: int) -> set[str]:
        path, visit = pattern.course.path, pattern.course.visits[station]
        platforms = (route.platforms[visit.platform] for route in path.steps[visit.step])
        held = {one.track for one in platforms if one.holds(path.trains[visit.step].length_m)}
        return held & set(pattern.course.tracks(station))

    return fitting(arriving, arriving.last) & fitting(leaving, 0)
