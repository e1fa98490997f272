"""Cut the locks of a run into stairways, where trains change their line or their direction."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from railsim.analysis.courses import Course, Layout
from railsim.analysis.lines import Line, Network, Placing
from railsim.analysis.stairways import (
    BLOCKING,
    NOWHERE,
    Numbers,
    Passage,
    Places,
    Stairway,
    Steps,
    Times,
    Traffic,
)
from railsim.engine.logbook.routes import RouteLog

# A new formation takes a route to stand on, and then one out of the station.
_STEPS_OUT = 2


class Paths:
    """The trains of a run. Each counts as far as the last station that it reaches."""

    def __init__(
        self, layout: Layout, log: RouteLog, calls: pd.DataFrame, locks: pd.DataFrame
    ) -> None:
        """`locks` are blocking times with their `needed_s` and `step`."""
        self.layout = layout
        self._calls_of = calls.groupby("train", sort=False).indices
        self._calls = {key: calls[key].to_numpy() for key in ("station", "stops", "track")}
        self._leaves = calls["departure_s"].notna().to_numpy()
        self._left_s = calls["departure_s"].fillna(calls["arrival_s"]).to_numpy(float)
        self._steps = (locks["step"] - locks.groupby("train")["step"].transform("min")).to_numpy()
        self._is_overlap = (locks["kind"] == "overlap").to_numpy(bool)
        codes, names = pd.factorize(locks["section"])
        sections = np.array([layout.numbers.get(name, NOWHERE) for name in names], np.intp)[codes]
        self._locks = Steps(sections, np.zeros(len(locks), bool), *_needs_and_leaves(locks))
        # A portion that couples locks nothing that its host does not hold.
        self._counts = (sections != NOWHERE) & np.isfinite(self._locks.leaves_s[:, BLOCKING])
        self._locks_of = locks.groupby("train", sort=False).indices
        self.courses = self._courses(log)

    def _courses(self, log: RouteLog) -> dict[str, Course]:
        routes, moves_of = log.moves["route"].to_numpy(), log.moves.groupby("train").indices
        known: dict[tuple[bytes, int], Course] = {}
        courses = {}
        for train, calls in self._calls_of.items():
            own = routes[moves_of[train]]
            key = own.tobytes(), len(calls)
            if key not in known:
                whole = self.layout.course([log.routes[number] for number in own])
                known[key] = Course(whole.calls[: len(calls)], whole.hops[: len(calls) - 1])
            courses[str(train)] = known[key]
        return courses

    def along(self, network: Network, line: Line) -> Traffic:
        places = Places(self.layout, line)
        passages = {
            one: list(_passages(network, places, one)) for one in set(self.courses.values())
        }
        stairways = [
            self._stairway(train, passage)
            for train, course in self.courses.items()
            for passage in passages[course]
        ]
        return Traffic(places, stairways)

    def _stairway(self, train: str, passage: Passage) -> Stairway:
        course, last = self.courses[train], passage.first + len(passage.stations) - 1
        rows = np.asarray(self._calls_of[train])
        left_s, own = self._left_s[rows], rows[passage.first : last + 1]
        locks = np.asarray(self._locks_of[train])
        locks = locks[self._counts[locks]]
        step, released_s = self._steps[locks], self._locks.leaves_s[locks, BLOCKING]
        start, end = course.calls[passage.first], course.calls[last]
        last_step = next((c.step for c in course.calls[last:] if c.reverses), end.step + _STEPS_OUT)
        # A train keeps what it stands on, from however far back it has locked it.
        is_kept = (step <= start.step) & (released_s > left_s[passage.first])
        is_own = (step >= start.step + start.reverses) | is_kept
        is_own &= step <= min(last_step, end.step + _STEPS_OUT)
        from_s = np.where(is_kept & start.reverses, left_s[passage.first], -np.inf)
        until_s = np.where((released_s > left_s[last]) & end.reverses, left_s[last], np.inf)
        locks, step = locks[is_own], step[is_own]
        steps = self._locks.taken(locks)
        steps.rising[:] = passage.rising
        return Stairway(
            train,
            passage,
            left_s[passage.first : last + 1],
            tuple(zip(*(column[own].tolist() for column in self._calls.values()), strict=True)),
            steps,
            step,
            np.where(self._is_overlap[locks], _arrivals(passage)[step], NOWHERE),
            (from_s[is_own], until_s[is_own]),
            passage.stations[-1] if own[-1] == rows[-1] and self._leaves[rows[-1]] else NOWHERE,
        )


def _needs_and_leaves(locks: pd.DataFrame) -> tuple[Times, Times]:
    reserved_s = locks["reserved_s"]
    signal_s = locks[["reserved_s", "setting_s", "sighting_s", "approach_s"]].sum(axis=1)
    intervals_s = signal_s - locks["following_s"], signal_s - locks["crossing_s"]
    # Intervals count from the section on which a route ends.
    ends = locks["following_s"].notna()
    cleared_s = locks["released_s"] - locks["release_s"]
    leaves_s = locks["released_s"], reserved_s, signal_s.where(ends), cleared_s.where(ends)
    return np.column_stack([locks["needed_s"], reserved_s, *intervals_s]), np.column_stack(leaves_s)


def _passages(network: Network, places: Places, course: Course) -> Iterator[Passage]:
    rows: list[tuple[int, list[Placing]]] = []
    before = None
    for n, hop in enumerate(course.hops):
        at = places.line.placings.get((network.link(hop), hop.start))
        if at and before and not course.calls[n].reverses and _follows(before, at):
            rows[-1][1].append(at)
        elif at:
            rows.append((n, [at]))
        before = at
    for first, placings in rows:
        # Hops that lead to or from the halt at the end of a line have only its block in common.
        names = [call.station for call in course.calls[first:][: len(placings) + 1]]
        start, end = (places.line.stations[n] for n in (placings[0].start, placings[-1].end))
        low = names.index(start) if start in names[:-1] else 0
        high = names.index(end, low + 1) if end in names[low + 1 :] else len(placings)
        yield _passage(places, course, first + low, placings[low:high])


def _follows(before: Placing, after: Placing) -> bool:
    """Two hops of a guest may both lie within one link."""
    way = 1 if before.start < before.end else -1
    return way * before.start <= way * after.start <= way * before.end <= way * after.end and (
        way * after.start < way * after.end
    )


def _passage(places: Places, course: Course, first: int, placings: list[Placing]) -> Passage:
    stations = [*(at.start for at in placings), placings[-1].end]
    calls = course.calls[first : first + len(stations)]
    links = set(range(min(stations), max(stations)))
    # The block of a halt reaches on beyond it.
    for call in calls:
        links.update(n for section in call.sections for n in places.links_of.get(section, ()))
    hops = zip(placings, course.hops[first:], strict=False)
    elsewhere = [(at, hop.track.sections) for at, hop in hops if at.is_guest]
    runs_in = first > 0 and not calls[0].reverses
    comes_from = course.calls[first - 1].station if runs_in else None
    return Passage(places, first, calls, stations, comes_from, frozenset(links), elsewhere)


def _arrivals(passage: Passage) -> Numbers:
    """For each step, the last of the stations that it leads into."""
    found = np.full(passage.calls[-1].step + _STEPS_OUT + 1, NOWHERE)
    for call, station in zip(passage.calls, passage.stations, strict=True):
        found[call.step] = station
    return found
