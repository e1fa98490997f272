"""Why some demands have no timetable, and the least change that would give them one."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import gcd
from typing import Any

from railsim.planning.cp_sat import Budget, library, solve
from railsim.planning.takt.leeway import Demand, Kind, Leeway, Loosening
from railsim.planning.takt.problem import Problem, Timetable
from railsim.planning.takt.scope import Scope
from railsim.planning.takt.search import Search
from railsim.planning.takt.second_tracks import candidates, second_tracks
from railsim.planning.takt.timetable_model import TimetableModel
from railsim.planning.ticks import TICK_S

# In CP-SAT's deterministic seconds. What is not disproved within this stays in the clash.
TEST_WORK = 0.5
# Every line has these, so they say least about a clash.
COMMON_KINDS = (Kind.RUNNING_TIME, Kind.WAITING, Kind.HEADWAY)

REMEDIES = {
    "running times": Loosening(stretched=frozenset({Kind.RUNNING_TIME})),
    "track": Loosening(dropped=frozenset({Kind.SINGLE_TRACK, Kind.STATION, Kind.HEADWAY})),
    "demands": Loosening(stretched=frozenset({Kind.TIME, Kind.WAITING})),
}


@dataclass(frozen=True)
class Step:
    """One of the changes that together make a remedy."""

    remedy: str
    change: str
    place: tuple[str, ...]
    seconds: float | None


def clashing_demands(search: Search, budget: Budget) -> list[str]:
    """Of the lines that it has proved impossible, few demands that cannot all be met."""
    problem, lines = search.problem, search.impossible
    scope = Scope(sketch=search.sketch_is_impossible)
    for line in lines[::-1]:
        others = [one for one in lines if one is not line]
        if others and _Test(problem.only(others), Loosening(), scope, budget).fails([]):
            lines = others
    test = _Test(problem.only(lines), Loosening(dropped=frozenset(Kind)), scope, budget)
    demands = test.core()
    # Halves first, since most demands have no part in it.
    size = max(len(demands) // 2, 1)
    while size:
        for start in range(0, len(demands), size)[::-1]:
            rest = demands[:start] + demands[start + size :]
            if rest and test.fails(rest):
                demands = rest
        size //= 2
    # A list that time has cut short is long, and only its start is shown.
    demands.sort(key=lambda demand: demand.kind in COMMON_KINDS)
    return [demand.text for demand in demands]


class _Test:
    def __init__(
        self, problem: Problem, loosening: Loosening, scope: Scope, budget: Budget
    ) -> None:
        self._model, self._budget = library("takt plan").CpModel(), budget
        leeway = Leeway(self._model, loosening)
        TimetableModel(self._model, leeway, problem, scope)
        self.switches: dict[Demand, Any] = leeway.switches

    def core(self) -> list[Demand]:
        """The demands that one proof needs; all, if there is none."""
        model = self._model.clone()
        model.add_assumptions(self.switches.values())
        answer = solve(model, self._budget, num_workers=1, max_deterministic_time=4 * TEST_WORK)
        used = set(answer.solver.sufficient_assumptions_for_infeasibility())
        needed = [d for d, on in self.switches.items() if on.index in used and answer.is_impossible]
        return needed or list(self.switches)

    def fails(self, demands: list[Demand]) -> bool:
        """Whether these demands are proved to have no timetable."""
        if not self._budget.left_s:
            return False
        model = self._model.clone()
        held = set(demands)
        model.add_bool_and(on if demand in held else ~on for demand, on in self.switches.items())
        settings = {"num_workers": 1, "max_deterministic_time": TEST_WORK}
        return solve(model, self._budget, **settings).is_impossible


def remedies(problem: Problem, budget: Budget, seed: int, heard: Callable[[], None]) -> list[Step]:
    """Each remedy by itself gives a timetable. It is the least of its kind that was found."""
    steps, kinds = [], len(REMEDIES) + bool(candidates(problem))
    for done, (name, loosening) in enumerate(REMEDIES.items()):
        share = budget.share(1 / (kinds - done))
        found = Search(problem, share, seed, loosening, heard).run()
        for demand, ticks in found.loosened.items() if found else ():
            seconds = float(TICK_S * ticks) if ticks else None
            change = demand.remedy.replace("{}", f"{TICK_S * ticks} s")
            if demand.kind == Kind.SINGLE_TRACK and found:
                change += _meeting_points(problem, found.times, demand.place)
            steps.append(Step(name, change, demand.place, seconds))
    if kinds == len(REMEDIES):
        return steps
    at_stations = _at_stations(problem, second_tracks(problem, budget, seed, heard))
    # The remedy of track may have asked for just these stations.
    same = {s.place for s in at_stations} == {s.place for s in steps if s.remedy == "track"}
    return steps if same else [*at_stations, *steps]


def _at_stations(problem: Problem, options: list[list[str]]) -> list[Step]:
    name, (stations, *others) = problem.labels.stations, options or [[]]
    instead = "".join(f", or else at {name[other]}" for (other,) in others)
    return [
        Step("station tracks", f"a second track at {name[one]}{instead}", (one,), None)
        for one in stations
    ]


def _meeting_points(problem: Problem, times: Timetable, place: tuple[str, ...]) -> str:
    """Where on a single track the trains would meet if they ran evenly."""
    runs = []
    for pattern, (_, times_s) in times.items():
        stations, distances_m = pattern.course.stations, pattern.course.distances_m
        for leg in range(pattern.last):
            if {stations[leg], stations[leg + 1]} == set(place):
                length_m = distances_m[leg + 1] - distances_m[leg]
                left_s, came_s = times_s[2 * leg + 1 :][:2]
                runs.append((stations[leg] == place[0], pattern, left_s, came_s))
    points_km = set()
    for (away, one, left_s, came_s), (back, other, start_s, end_s) in product(runs, runs):
        period_s = gcd(one.interval_s, other.interval_s)
        both_s = came_s - left_s + end_s - start_s
        for late_s in range((end_s - left_s) % period_s, both_s, period_s):
            if away and not back:
                points_km.add(round(length_m * late_s / both_s / 1000, 1))
    kms = " and ".join(f"{km:g}" for km in sorted(points_km))
    return f", {kms} km from {problem.labels.stations[place[0]]}" if kms else ""
