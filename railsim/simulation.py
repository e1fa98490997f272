"""Run a scenario, in one go or step by step."""

import copy
from collections.abc import Iterable
from math import inf
from typing import Any

import pandas as pd
from pydantic import ValidationError

from railsim.engine import interventions as orders
from railsim.engine.day import Day
from railsim.engine.day import Progress as ShareListener
from railsim.engine.interventions import Refused
from railsim.engine.logbook.state import section_state, train_state
from railsim.engine.records import Mode
from railsim.model.checks.incidents import incident_faults
from railsim.model.clock import format_clock, parse_clock
from railsim.model.faults import Fault, InputError
from railsim.model.incident_places import closed_sections
from railsim.model.interventions import (
    LONGEST_KEPT_S,
    BlockTrack,
    ChangeTrack,
    DropConnection,
    Hold,
    Intervention,
    KeepConnection,
    Release,
    ReopenTrack,
)
from railsim.model.progress import Progress, silent
from railsim.model.scenario import Scenario
from railsim.model.variants import with_interventions
from railsim.result import Result, network_of

__all__ = ["Refused", "Simulation", "replayed", "simulate", "undisturbed"]

_PLACE = "Give line, from_km and to_km, or station, or edge; and track for one track only."


def _finish(day: Day, progress: ShareListener | None = None) -> Result:
    day.advance(progress=progress)
    day.close()
    return Result(day, _day_of)


def _day_of(scenario: Scenario) -> Day:
    return Simulation(scenario)._run_out()._day


def simulate(scenario: Scenario, *, progress: Progress = silent) -> Result:
    """Drive every train of the timetable until it has finished or can go no further.

    Raises `Refused` if one of the scenario's `interventions` is unsafe or too late.
    """
    return Simulation(scenario)._run_out(lambda share: progress(share, "Running trains"))


def undisturbed(scenario: Scenario, beside: Result | None = None) -> Result:
    """Each train as if it had the line to itself, on a day without incidents.

    It is quicker `beside` a run of the same scenario.
    """
    known = None if beside is None else network_of(beside)
    return _finish(Day(scenario, incidents=False, mode=Mode.UNDISTURBED, known=known))


def replayed(start: "Simulation", interventions: Iterable[Intervention]) -> Result:
    """The day of a simulation that has not begun, with these interventions. Spares preparing it."""
    twin = start.copy()
    twin._due = _in_order(interventions)
    return twin._run_out()


def _in_order(interventions: Iterable[Intervention]) -> tuple[tuple[int, Intervention], ...]:
    """Each with its place in the list, which decides among those of the same instant."""
    return tuple(sorted(enumerate(interventions), key=lambda pair: pair[1].time_s))


class Simulation:
    """A run that can be paused, looked at, changed and copied.

    An intervention takes effect at `now_s`. One that would be unsafe or comes too late raises
    `Refused` and changes nothing. Those of the scenario are carried out as their times come.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._day = Day(scenario)
        self._now_s = -inf
        self._blocked: frozenset[str] = frozenset()
        self._done: tuple[Intervention, ...] = ()
        self._due = _in_order(scenario.interventions)
        self._carry_out_due(-inf)

    @property
    def scenario(self) -> Scenario:
        """With the interventions made so far. `simulate` replays it to the same result."""
        scenario, interventions = self._day.scenario, (*self._done, *(one for _, one in self._due))
        if interventions == scenario.interventions:
            return scenario
        return with_interventions(scenario, interventions)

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
        self._carry_out_due(time_s)
        self._advance(time_s)

    def result(self) -> Result:
        """The whole day as it will go without further interventions. The simulation stays put."""
        return self.copy()._run_out()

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
        self._intervene(Hold, train=train)

    def release(self, train: str) -> None:
        """Let a train that is held go on."""
        self._intervene(Release, train=train)

    def block_track(self, **place: Any) -> None:
        """Close track that no train has locked. The place has the keys of a `track-closure`."""
        self._intervene(BlockTrack, **place)

    def reopen_track(self, **place: Any) -> None:
        """Open track that `block_track` has closed."""
        self._intervene(ReopenTrack, **place)

    def drop_connection(self, feeder: str, onward: str) -> None:
        """Let `onward` leave without the passengers of `feeder`."""
        self._intervene(DropConnection, **{"from": feeder, "to": onward})

    def keep_connection(
        self, feeder: str, onward: str, *, max_wait_s: float = LONGEST_KEPT_S
    ) -> None:
        """Let `onward` wait for the passengers of `feeder` for up to so long past its own time."""
        self._intervene(KeepConnection, max_wait_s=max_wait_s, **{"from": feeder, "to": onward})

    def change_track(self, train: str, station: str, track: str | int) -> None:
        """Send a train to this track at its next visit of a station."""
        self._intervene(ChangeTrack, train=train, station=station, track=track)

    def _intervene(self, kind: type[Intervention], /, **keys: Any) -> None:
        if isinstance(station := keys.get("station"), str):
            keys["station"] = self._day.scenario.station_spellings.only(station) or station
        try:
            intervention = kind(at=None if self._now_s == -inf else self._now_s, **keys)
        except (ValidationError, TypeError):
            if issubclass(kind, BlockTrack | ReopenTrack):
                raise InputError(f"{keys} is not a place. {_PLACE}") from None
            raise InputError(f"{keys} is not valid at {format_clock(self._now_s)}.") from None
        self._carry_out(intervention)

    def _carry_out(self, one: Intervention) -> None:
        day, now_s = self._day, self._now_s
        match one:
            case Hold() | Release():
                orders.hold(day, one.train, now_s, isinstance(one, Hold))
            case BlockTrack():
                sections = self._sections(one) - self._blocked
                orders.set_closed(day, sorted(sections), now_s, True)
                self._blocked |= sections
            case ReopenTrack():
                if not (sections := self._sections(one) & self._blocked):
                    raise Refused("No track there has been blocked.")
                orders.set_closed(day, sorted(sections), now_s, False)
                self._blocked -= sections
            case DropConnection():
                orders.drop_connection(day, one.feeder, one.onward, now_s)
            case KeepConnection():
                orders.keep_connection(day, one.feeder, one.onward, one.max_wait_s, now_s)
            case ChangeTrack():
                self._day = orders.change_track(day, one.train, one.station, one.track, now_s)
        self._done += (one,)
        # What it sets off at this instant comes before the next, as it does in a replay.
        self._advance(now_s)

    def _sections(self, place: BlockTrack | ReopenTrack) -> frozenset[str]:
        sections = closed_sections(self._day.scenario.graph, place)
        if not sections or any(incident_faults(place, ())):
            stated = place.model_dump(exclude={"at", "kind"}, exclude_none=True)
            raise InputError(f"There is no track at {stated}. {_PLACE}")
        return frozenset(sections)

    def _advance(self, time_s: float, progress: ShareListener | None = None) -> None:
        if time_s > -inf:
            self._day.advance(time_s, progress)
        self._now_s = time_s

    def _carry_out_due(self, until_s: float, progress: ShareListener | None = None) -> None:
        while self._due and self._due[0][1].time_s <= until_s:
            (index, one), self._due = self._due[0], self._due[1:]
            self._advance(one.time_s, progress)
            try:
                self._carry_out(one)
            except InputError as error:
                message = f"intervention {index + 1}, {one.when}: {error} Move or remove it."
                raise Refused([Fault(message, ("interventions", index))]) from error

    def _run_out(self, progress: ShareListener | None = None) -> Result:
        self._carry_out_due(inf, progress)
        self._day.scenario = self.scenario
        return _finish(self._day, progress)
