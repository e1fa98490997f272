"""Run a scenario, in one go or step by step."""

import copy
from math import inf
from typing import Any

import pandas as pd
from pydantic import ValidationError

from railsim.engine import interventions
from railsim.engine.day import Day, Progress
from railsim.engine.interventions import Refused
from railsim.engine.logbook.state import section_state, train_state
from railsim.engine.records import Mode
from railsim.model.clock import format_clock, parse_clock
from railsim.model.faults import InputError
from railsim.model.incident_places import closed_sections
from railsim.model.incidents import TrackClosure
from railsim.model.scenario import Scenario
from railsim.result import Result

__all__ = ["Refused", "Simulation", "simulate", "undisturbed"]


def _finish(day: Day, progress: Progress | None = None) -> Result:
    day.advance(progress=progress)
    day.close()
    return Result(day)


def simulate(scenario: Scenario, *, progress: Progress | None = None) -> Result:
    """Drive every train of the timetable until it has finished or can go no further.

    `progress` is called now and then with the share of trains that have finished.
    """
    return _finish(Day(scenario), progress)


def undisturbed(scenario: Scenario) -> Result:
    """Each train as if it had the line to itself, on a day without incidents."""
    return _finish(Day(scenario, incidents=False, mode=Mode.UNDISTURBED))


class Simulation:
    """A run that can be paused, looked at, changed and copied.

    An intervention takes effect at `now_s`. One that would be unsafe or comes too late raises
    `Refused` and changes nothing.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._day = Day(scenario)
        self._now_s = -inf
        self._blocked: frozenset[str] = frozenset()

    @property
    def now_s(self) -> float:
        """The time to which it has run; minus infinity before the first step."""
        return self._now_s

    def run_until(self, time: str | float) -> None:
        """Go on to a clock time such as "08:00", or to so many seconds from midnight."""
        try:
            time_s = parse_clock(time) if isinstance(time, str) else float(time)
        except ValueError as error:
            raise InputError(str(error)) from None
        if not abs(time_s) < inf:
            raise InputError(f"{time} is not a time. Use result() to run to the end.")
        if time_s < self._now_s:
            now = format_clock(self._now_s)
            raise InputError(f"It is already {now}. To go back, keep a copy() from before.")
        self._day.advance(time_s)
        self._now_s = time_s

    def result(self) -> Result:
        """The whole day as it will go without further interventions. The simulation stays put."""
        return _finish(self._day.copy())

    def copy(self) -> "Simulation":
        twin = copy.copy(self)
        twin._day = self._day.copy()
        return twin

    @property
    def trains(self) -> pd.DataFrame:
        """The trains on the network now: position, speed, next stop, authority, and any wait."""
        return train_state(self._day, self._now_s)

    @property
    def sections(self) -> pd.DataFrame:
        """Each section that trains use: who has locked it, and whether it is closed."""
        return section_state(self._day)

    def hold(self, train: str) -> None:
        """Give a train no further route. It stays at its stop, or stops at its end of authority."""
        interventions.hold(self._day, train, self._now_s, True)

    def release(self, train: str) -> None:
        """Let a train that is held go on."""
        interventions.hold(self._day, train, self._now_s, False)

    def block_track(self, **place: Any) -> None:
        """Close track that no train has locked. The place has the keys of a `track-closure`."""
        sections = self._sections(place) - self._blocked
        interventions.set_closed(self._day, sorted(sections), self._now_s, True)
        self._blocked |= sections

    def reopen_track(self, **place: Any) -> None:
        """Open track that `block_track` has closed."""
        sections = self._sections(place) & self._blocked
        if not sections:
            raise Refused("No track there has been blocked.")
        interventions.set_closed(self._day, sorted(sections), self._now_s, False)
        self._blocked -= sections

    def drop_connection(self, feeder: str, onward: str) -> None:
        """Let `onward` leave without the passengers of `feeder`."""
        interventions.drop_connection(self._day, feeder, onward, self._now_s)

    def change_track(self, train: str, station: str, track: str | int) -> None:
        """Send a train to this track at its next visit of a station."""
        self._day = interventions.change_track(self._day, train, station, str(track), self._now_s)

    def _sections(self, place: dict[str, Any]) -> frozenset[str]:
        usage = "Give line, from_km and to_km, or station, or edge; and track for one track only."
        try:
            closure = TrackClosure.model_validate({"kind": "track-closure", **place})
        except ValidationError:
            raise InputError(f"{place} is not a place. {usage}") from None
        sections = closed_sections(self.scenario.graph, closure)
        if not sections or closure.window_s != (-inf, inf):
            raise InputError(f"There is no track at {place}. {usage}")
        return frozenset(sections)
