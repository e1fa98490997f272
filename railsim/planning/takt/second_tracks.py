"""A remedy that builds nothing on the open line: a second track at stations that have one."""

from collections.abc import Callable, Collection

from railsim.model.faults import InputError
from railsim.model.variants import variant
from railsim.planning.cp_sat import Budget
from railsim.planning.takt.leeway import Loosening
from railsim.planning.takt.plan_tables import meeting_places
from railsim.planning.takt.problem import Problem, Timetable
from railsim.planning.takt.search import Search

# Each takes a search of its own.
MOST_TRIED_ALONE = 12


def candidates(problem: Problem) -> list[str]:
    """Stations whose tracks are stated as edges are none, since only the user can lay those."""
    scenario = problem.scenario
    of_lines = {station for line in scenario.topology.lines for station in line.stations_km}
    passed = dict.fromkeys(s for pattern in problem.patterns for s in pattern.course.stations)
    return [s for s in passed if s in of_lines and len(scenario.graph.tracks[s]) == 1]


def second_tracks(
    problem: Problem, budget: Budget, seed: int, heard: Callable[[], None]
) -> list[list[str]]:
    """Sets of stations that each give a timetable: all single ones, or else one with none to spare.

    Each is proved by planning on the network that has those tracks, with their speeds and switches.
    """

    def planned(stations: Collection[str], share: float = 0.5) -> Timetable | None:
        if not budget.left_s or not stations:
            return None
        try:
            widened = _with_second_tracks(problem, stations)
        except InputError:  # such as routes stated by hand, which name the old layout
            return None
        any_one = Loosening(any_timetable=True)
        found = Search(widened, budget.share(share), seed, any_one, heard).run()
        return found.times if found else None

    def thinned(stations: list[str]) -> list[str]:
        for station in list(stations):
            if planned(rest := [one for one in stations if one != station]):
                stations = rest
        return stations

    every = candidates(problem)
    if (times := planned(every, 1.0)) is None:
        return []
    met = [station for station in every if station in meeting_places(times)]
    needed = thinned(met) if met != every and planned(met) else every
    # Where the trains of one timetable happened to meet need not be the fewest places.
    if needed[1:]:
        needed = min(needed, thinned(every), key=len)
    courses = [p.course.stations for p in problem.patterns if set(needed) <= {*p.course.stations}]
    near = [s for s in every if [s] != needed and any(s in course for course in courses)]
    alone = [[station] for station in near[:MOST_TRIED_ALONE] if planned([station])]
    return alone if alone and needed[1:] else [needed, *alone]


def _with_second_tracks(problem: Problem, stations: Collection[str]) -> Problem:
    topology = problem.scenario.topology
    widened = tuple(
        one.model_copy(update={"tracks": 2}) if one.id in stations else one
        for one in topology.stations
    )
    topology = topology.model_copy(update={"stations": widened})
    return Problem(variant(problem.scenario, topology=topology))
