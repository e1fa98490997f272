"""The connections and turnarounds that have a request at one end or at both."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from railsim.engine.logbook.runs import call_table
from railsim.model.faults import Fault, InputError
from railsim.model.operation import Connection, Handover
from railsim.model.pairing import LinkKey, TrainCall, by_name, pair_link
from railsim.model.scenario import Scenario
from railsim.model.timetable import Call, Train
from railsim.planning.pathing.standing_timetable import StandingTimetable
from railsim.planning.pathing.wishes import Wish, Wishes


class End(NamedTuple):
    """A call of a request, or of a train of the timetable with its time and track.

    A request that is left out has neither a wish nor a time.
    """

    train: str
    call: int
    wish: Wish | None
    time_s: float | None = None
    track: str = ""


@dataclass(frozen=True, eq=False)
class Tie:
    link: Connection | Handover  # between these two trains only
    arrival: End
    departure: End

    @property
    def turns(self) -> bool:
        return isinstance(self.link, Handover)

    @property
    def gap_s(self) -> float:
        return self.link.min_s if isinstance(self.link, Handover) else self.link.transfer_s


def ties_of(standing: StandingTimetable, wishes: Wishes) -> list[Tie]:
    """Repeats pair as in a run, by the times of the model paths."""
    scenario = standing.scenario
    names = {name for wish in wishes.all for name in (wish.id, wish.request.id)}
    keys: tuple[LinkKey, ...] = ("connections", "turnarounds")
    links = {
        (key, number): link
        for key in keys
        for number, link in enumerate(getattr(scenario, key))
        if {link.feeder, link.onward} & names
    }
    if not links:
        return []
    named = by_name([*scenario.trains, *map(_as_modelled, wishes.all), *wishes.left_out])
    requested: dict[str, Wish | None] = {wish.id: wish for wish in wishes.all}
    requested |= dict.fromkeys(train.id for train in wishes.left_out)
    calls, ties = call_table(standing.day), []
    turning = _turning(scenario)
    for place, link in links.items():
        if not (pairs := pair_link(*place, link, named, scenario.paths).pairs):
            raise _fault(place, f"{link.onward} never leaves after {link.feeder} has arrived.")
        for one, other in pairs:
            if isinstance(link, Handover):
                both = {(one.train.id, False), (other.train.id, True)}
                if twice := both & turning:
                    raise _fault(place, f"{min(twice)[0]} already has a turnaround there.")
                turning |= both
            ends = _end(one, False, requested, calls), _end(other, True, requested, calls)
            single = link.model_copy(update={"feeder": one.train.id, "onward": other.train.id})
            ties.append(Tie(single, *ends))
    return ties


def _turning(scenario: Scenario) -> set[tuple[str, bool]]:
    """The trains of the timetable that end in a turnaround, and (True) that start from one."""
    pairs = (two for one in scenario.planned_workings.workings for two in pairwise(one.trains))
    return {(train.id, bool(leaves)) for two in pairs for leaves, train in enumerate(two)}


def _fault(place: tuple[str, int], cause: str) -> InputError:
    message = f"{place[0][:-1]} {place[1] + 1}: {cause} Change it, or drop it."
    return InputError([Fault(message, place)])


def _as_modelled(wish: Wish) -> Train:
    option, calls = wish.options[0], []
    for n, call in enumerate(wish.request.calls):
        came_s, left_s = (wish.time_s(option.model[option.event_of(n, e)]) for e in (False, True))
        calls.append(call.model_copy(update={"arrival": came_s, "departure": left_s}))
    return Train(wish.id, wish.request.model_copy(update={"calls": tuple(calls)}), 0.0)


def _end(at: TrainCall, leaves: bool, wishes: dict[str, Wish | None], calls: pd.DataFrame) -> End:
    id_, stated = at.train.id, at.train.service.calls
    if id_ in wishes:
        return End(id_, at.call, wishes[id_])
    station = stated[at.call].station
    earlier = sum(_stops_at(call, station) for call in stated[: at.call])
    rows = calls[(calls["train"] == id_) & (calls["station"] == station) & calls["stops"]]
    if len(rows) <= earlier:  # it never gets there
        return End(id_, at.call, None, (at.departure_s if leaves else at.arrival_s) or 0.0)
    row = rows.iloc[earlier]
    return End(id_, at.call, None, row["departure_s" if leaves else "arrival_s"], row["track"])


def _stops_at(call: Call, station: str) -> bool:
    return call.station == station and not call.passes
