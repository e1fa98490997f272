"""One run of a timetable: prepare it, advance it, and keep the clock on both."""

from math import inf
from time import perf_counter

from railsim.engine import jit
from railsim.engine.prepare import prepare
from railsim.engine.records import Status
from railsim.engine.room import grow
from railsim.engine.tasks import Task
from railsim.model.scenario import Scenario

# Python gets a turn this often, so that Ctrl-C is heard.
EVENTS_PER_TURN = 20_000


class Day:
    def __init__(self, scenario: Scenario) -> None:
        if jit.is_enabled():
            jit.entry()
        began = perf_counter()
        self.scenario = scenario
        self.arrays, self.names = prepare(scenario, scenario.trains, scenario.incidents)
        prepared = perf_counter()
        self.arrays.perform(Task.OPEN_DAY)
        self.prepare_s, self.engine_s = prepared - began, perf_counter() - prepared

    def advance(self, until_s: float = inf) -> None:
        began = perf_counter()
        run, status = self.arrays.run, Status.PAUSED
        run.until_s = until_s
        while status != Status.DONE:
            run.events = EVENTS_PER_TURN
            status = self.arrays.perform(Task.ADVANCE)
            if run.phases >= run.phase_room:
                raise RuntimeError("One event needed more phases than the engine keeps in reserve.")
            if status == Status.NEEDS_ROOM:
                grow(self.arrays)
        self.arrays.perform(Task.MEASURE)
        self.engine_s += perf_counter() - began
