"""One run of a timetable: prepare it, advance it, and keep the clock on both."""

import copy
from collections.abc import Callable
from dataclasses import replace
from math import inf
from time import perf_counter

from railsim.engine import jit, records
from railsim.engine.link_tables import book_as_run
from railsim.engine.network_tables import NetworkTables
from railsim.engine.prepare import prepare
from railsim.engine.records import Mode, Status
from railsim.engine.room import copy_of, grow
from railsim.engine.tables import NONE, blank
from railsim.engine.tasks import Task
from railsim.model.scenario import Scenario

Progress = Callable[[float], None]

# Python gets a turn this often, so that Ctrl-C is heard.
EVENTS_PER_TURN = 10_000


class Day:
    def __init__(
        self,
        scenario: Scenario,
        *,
        incidents: bool = True,
        mode: Mode | None = None,
        opened: bool = True,
        known: NetworkTables | None = None,
    ) -> None:
        if jit.is_enabled():
            jit.entry()
        began = perf_counter()
        self.scenario, plan = scenario, scenario.workings
        self.incidents = scenario.incidents if incidents else ()
        if mode == Mode.UNDISTURBED:
            plan = scenario.planned_workings
            ties = [tie for tie in plan.ties if tie.kind != "connection"]
            plan = replace(plan, ties=ties, needs=[], bookings=[])
        self.arrays, self.names = prepare(scenario, plan, self.incidents, known)
        self.prepare_s, self.engine_s = perf_counter() - began, 0.0
        if mode == Mode.UNDISTURBED:
            self.arrays["trains"]["gate"] = NONE
        elif mode is None and scenario.dispatching == "timetable-order":
            mode = Mode.BOOKED_ORDER
            self._keep_timetable_order()
        self.arrays.run.mode = mode or Mode.DISPATCHED
        self.arrays.run.in_bunches = scenario.dispatching == "bunches"
        if opened:
            self.open()

    def open(self) -> None:
        """Put the trains on the agenda. Until then their times may be changed."""
        self._perform(Task.OPEN_DAY)

    def _keep_timetable_order(self) -> None:
        """The timetable's order is that of a day without incidents, which is known to work."""
        example = Day(
            self.scenario, incidents=False, mode=Mode.DISPATCHED, known=self.names.network
        )
        example.advance()
        book_as_run(self.arrays.tables, example.arrays["moves"])
        self.prepare_s += example.prepare_s
        self.engine_s += example.engine_s

    def _perform(self, task: Task) -> Status:
        began = perf_counter()
        status = self.arrays.perform(task)
        self.engine_s += perf_counter() - began
        return status

    def advance(self, until_s: float = inf, progress: Progress | None = None) -> None:
        run, status = self.arrays["run"][0], Status.PAUSED
        run["until_s"] = until_s
        while status != Status.DONE:
            run["events"] = EVENTS_PER_TURN
            status = self._perform(Task.ADVANCE)
            if run["phases"] >= run["phase_room"]:
                raise RuntimeError("One event needed more phases than the engine keeps in reserve.")
            if status == Status.NEEDS_ROOM:
                grow(self.arrays)
            if progress is not None:
                progress(run["finished"] / max(run["trains"], 1))

    def close(self) -> None:
        """Read the results off the plans. After this the day cannot go on."""
        self.arrays.tables["works"] = blank(records.Work, len(self.arrays["calls"]))
        self._perform(Task.MEASURE)

    def time_calls(self) -> None:
        """The part of `close` that gives the calls their times."""
        self._perform(Task.TIME_CALLS)

    def copy(self) -> "Day":
        twin = copy.copy(self)
        twin.arrays = copy_of(self.arrays)
        return twin
