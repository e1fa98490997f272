"""What a study notes of each day, read straight from the engine's arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from railsim.engine.day import Day
from railsim.engine.logbook.connections import TiedCalls
from railsim.engine.logbook.outcomes import outcome
from railsim.engine.logbook.places import signal_place
from railsim.engine.logbook.runs import lateness
from railsim.engine.logbook.waits import SAME_HOLD_UP_S, SHORTEST_S, signal_waits
from railsim.engine.tables import NONE, Rows
from railsim.studies.chance import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class DaySheet:
    late_s: Floats  # at each scheduled arrival; NaN if the train never got there
    runs: Flags  # for each train, whether it was to run that day
    finished: Flags
    kept: Flags  # for each connection
    # For each time that a train lost to another:
    lost_s: Floats
    loser: Indices
    culprit: Indices
    place: Indices
    cause: Indices
    reason: str  # why a train did not finish, if one did not


class SheetLayout:
    """Where the figures of a `DaySheet` stand in the arrays, and what they are of."""

    def __init__(self, prepared: Day) -> None:
        arrays, names = prepared.arrays, prepared.names
        calls, runs = arrays["calls"], names.runs
        self.live = runs["working"] != NONE
        self.last_calls = runs["last_call"].astype(np.intp)
        scheduled = calls["stops"] & ~calls["placed"] & ~np.isnan(calls["planned_arrival_s"])
        self.arrivals = np.flatnonzero(scheduled)
        ends = np.isin(self.arrivals, self.last_calls[self.live])
        # The trains that are judged, and their last arrivals among the scheduled ones.
        self.ends = np.flatnonzero(ends)
        self.judged = calls["run"][self.arrivals[ends]].astype(np.intp)
        self._planned_s = calls["planned_arrival_s"][self.arrivals]

        signals = [signal_place(route) for route in names.network.routes]
        self.places = sorted({*signals, *names.stations})
        number = {place: n for n, place in enumerate(self.places)}
        places = np.array([number[place] for place in signals], np.intp)
        self._option_places = places[arrays["options"]["route"]]
        self._call_places = np.array([number[s] for s in names.stations], np.intp)[calls["station"]]
        stepwise = [route.signalling.system == "moving-block" for route in names.network.routes]
        self._stepwise = np.array(stepwise, bool)[arrays["options"]["route"]]
        self._any_stepwise = any(stepwise)
        self._first_moves = arrays["trains"]["first_move"].astype(np.intp)
        self.ties = TiedCalls(prepared)

    def read(self, day: Day, shift_s: Floats | None) -> DaySheet:
        calls = day.arrays["calls"]
        arrival_s = calls["arrival_s"]
        runs = self.live if shift_s is None else self.live & ~np.isnan(shift_s)
        finished = runs & ~np.isnan(arrival_s[self.last_calls]) if len(calls) else runs
        stuck = np.flatnonzero(runs != finished)
        return DaySheet(
            lateness(arrival_s[self.arrivals] - self._planned_s),
            runs,
            finished,
            self.ties.kept(calls),
            *self._losses(day),
            reason=outcome(day, int(stuck[0]))[1] if len(stuck) else "",
        )

    def _losses(self, day: Day) -> tuple[Floats, Indices, Indices, Indices, Indices]:
        arrays = day.arrays
        calls, moves = arrays["calls"], arrays["moves"]
        waits = signal_waits(day)
        if self._any_stepwise and len(waits):
            waits = self._hold_ups(waits, moves)
        lasts = waits["to_s"] - waits["from_s"] >= SHORTEST_S
        # A hold-up that never ends has lost no time that could be counted.
        rows = np.flatnonzero((waits["other"] != NONE) & lasts & ~np.isnan(waits["lost_s"]))
        move = self._first_moves[waits["train"][rows]] + waits["step"][rows]
        tied = self.ties.waiting
        tied = tied[(calls["tied_s"][tied] >= SHORTEST_S) & ~np.isnan(calls["departure_s"][tied])]
        tie = calls["tie"][tied]
        return (
            np.concatenate([waits["lost_s"][rows], calls["tied_s"][tied]]),
            np.concatenate([moves["run"][move], calls["run"][tied]]),
            np.concatenate([waits["other"][rows], calls["run"][self.ties.awaited[tie]]]),
            np.concatenate([self._option_places[moves["option"][move]], self._call_places[tied]]),
            np.concatenate([waits["cause"][rows], arrays["ties"]["cause"][tie]]),
        )

    def _hold_ups(self, waits: Rows, moves: Rows) -> Rows:
        """Under moving block, waits at one step after another are one, as in a run's table."""
        waits = waits[np.argsort(waits["train"], kind="stable")]
        options = moves["option"][self._first_moves[waits["train"]] + waits["step"]]
        goes_on = self._stepwise[options[1:]]
        goes_on &= waits["from_s"][1:] - waits["to_s"][:-1] < SAME_HOLD_UP_S
        for name in ("train", "other", "cause"):
            goes_on &= waits[name][1:] == waits[name][:-1]
        firsts = np.flatnonzero(np.r_[True, ~goes_on])
        joined = waits[firsts]
        joined["to_s"] = waits["to_s"][np.r_[~goes_on, True]]
        joined["lost_s"] = np.add.reduceat(waits["lost_s"], firsts)
        return joined
