"""Where, when and why a train did not finish."""

import math
from typing import Any, NamedTuple

from railsim.engine.day import Day
from railsim.engine.logbook.places import route_of, signal_place, tip_place
from railsim.engine.logbook.waits import CAUSES, entered_in_vain
from railsim.engine.records import Cause, Tip
from railsim.engine.tables import NONE

STALL = "stall"
_OWN_CAUSES = {Cause.TRACK_CLOSURE: "a closed track", Cause.HELD: "the dispatcher"}


class Stoppage(NamedTuple):
    """The wait of a train that never ends."""

    place: str
    stuck_s: float  # since when it stands when it should move
    cause: str
    other_train: str | None


def outcome(day: Day, run: int) -> tuple[str, str]:
    """The named reason of an unfinished run, and a sentence."""
    id_, working = day.names.ids[run], day.names.runs["working"][run]
    if working == NONE:
        return "cancelled", f"{id_} is cancelled."
    train = day.arrays["trains"][working]
    present = _present_run(day, train)
    if present != run:
        return "blocked", f"{id_} cannot start: it waits for the stock of {day.names.ids[present]}."
    if train["tip"] == Tip.STALLED:
        return "stalled", f"{id_} {_stall(day, train)}"
    return "blocked", f"{id_} {_blockage(day, train)}"


def stoppage(day: Day, run: int) -> Stoppage:
    """For a run that is neither finished nor cancelled."""
    ids, row, trains = day.names.ids, day.names.runs[run], day.arrays["trains"]
    train, origin = trains[row["working"]], day.arrays["calls"][row["first_call"]]
    present, due_s = _present_run(day, train), origin["planned_departure_s"]
    if present != run:
        station = day.names.stations[origin["station"]]
        return Stoppage(station, float(due_s), CAUSES[Cause.TURNAROUND], ids[present])
    if train["tip"] == Tip.STALLED:
        return Stoppage(tip_place(day, train), float(train["tip_s"]), STALL, None)
    stuck_s = max(train["tip_s"], due_s, origin["earliest_s"])
    waits = day.arrays["waits"][: day.arrays.run.waits]
    if entered_in_vain(day, waits[waits["train"] == train["index"]]).any():
        stuck_s = max(due_s, origin["earliest_s"])
    elif train["tip"] == Tip.AT_STOP and (call := _call(day, train))["due_s"] > stuck_s:
        stuck_s = call["due_s"] + call["dwelt_s"]
    cause, other = _awaited(day, train)
    other_train = None if other == NONE else ids[_present_run(day, trains[other])]
    return Stoppage(_place(day, train), float(stuck_s), CAUSES[cause], other_train)


def _call(day: Day, train: Any) -> Any:
    return day.arrays["calls"][train["first_call"] + train["call"]]


def _present_run(day: Day, train: Any) -> int:
    """The first run of a working that has not arrived, or else its last."""
    calls, number = day.arrays["calls"], train["first_call"] + train["call"]
    run = calls["run"][number]
    has_ended = number == day.names.runs["last_call"][run] and train["tip"] == Tip.AT_STOP
    return int(calls["run"][number + 1] if has_ended else run)


def _awaited(day: Day, train: Any) -> tuple[int, int]:
    """Why a working waits, and for which other, or NONE."""
    if train["waiting"] or train["in_gate"]:
        return int(train["cause"]), int(train["other"])
    ties, index = day.arrays["ties"], _call(day, train)["first_tie"]
    while index != NONE:
        tie = ties[index]
        if min(tie["arrival_s"], tie["known_s"], tie["max_wait_s"]) == math.inf:
            return int(tie["cause"]), int(tie["feeder"])
        index = tie["next_of_call"]
    return int(train["cause"]), NONE


def _place(day: Day, train: Any) -> str:
    if train["tip"] == Tip.AT_STOP:
        return day.names.stations[_call(day, train)["station"]]
    return signal_place(route_of(day, train["first_move"] + train["granted"]))


def _blockage(day: Day, train: Any) -> str:
    trains, place = day.arrays["trains"], _place(day, train)
    where = f"cannot enter at {place}" if train["tip"] == Tip.OUTSIDE else f"is blocked at {place}"
    chain = {int(train["index"]): train}
    while train["tip"] != Tip.STALLED:
        other = _awaited(day, train)[1]
        if other == NONE or other in chain:
            break
        chain[other] = train = trains[other]
    ids = [day.names.ids[_present_run(day, one)] for one in chain.values()]
    cause = _OWN_CAUSES.get(train["cause"]) if train["waiting"] else None
    if len(ids) == 1:
        return f"{where} by {cause}." if cause else f"{where}."
    sentence = f"{where}: it waits for {ids[1]}"
    if train["tip"] == Tip.STALLED:
        ending = "has stalled" if len(ids) == 2 else f"is held up by the stalled {ids[-1]}"
        return f"{sentence}, which {ending}."
    return f"{sentence}, which is held up by {cause}." if cause else f"{sentence}."


def _stall(day: Day, train: Any) -> str:
    call, place = _call(day, train), tip_place(day, train)
    if call["effort_share"] == 0:
        return f"stalls at {place}: it has no traction."
    effort_n, needed_n = train["stall_effort_n"], train["stall_effort_n"] + train["missing_n"]
    mass_t = day.arrays["stocks"]["mass_kg"][call["stock"]] / 1000
    excess_t = max(math.ceil(mass_t * (1 - effort_n / needed_n)), 1) if needed_n > 0 else 0
    remedy = f" or take off {excess_t} t" if 0 < excess_t < mass_t else ""
    return (
        f"stalls at {place}: {train['stall_permille']:.3g} ‰ needs "
        f"{needed_n / 1000:.1f} kN, and it has {effort_n / 1000:.1f} kN. Add a locomotive{remedy}."
    )
