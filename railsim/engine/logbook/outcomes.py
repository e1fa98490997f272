"""Why a train did not finish, in words."""

import math
from typing import Any

from railsim.engine.day import Day
from railsim.engine.logbook.places import route_of, signal_place, tip_place
from railsim.engine.records import Cause, Tip
from railsim.engine.tables import NONE

_OWN_CAUSES = {Cause.TRACK_CLOSURE: "a closed track", Cause.HELD: "the dispatcher"}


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


def _call(day: Day, train: Any) -> Any:
    return day.arrays["calls"][train["first_call"] + train["call"]]


def _present_run(day: Day, train: Any) -> int:
    return int(_call(day, train)["run"])


def _awaited(day: Day, train: Any) -> int:
    """The working that this one waits for, or NONE."""
    if train["waiting"] or train["in_gate"]:
        return int(train["other"])
    tie = _call(day, train)["first_tie"]
    while tie != NONE and day.arrays["ties"]["arrival_s"][tie] < math.inf:
        tie = day.arrays["ties"]["next_of_call"][tie]
    return NONE if tie == NONE else int(day.arrays["ties"]["feeder"][tie])


def _blockage(day: Day, train: Any) -> str:
    trains = day.arrays["trains"]
    place = signal_place(route_of(day, train["first_move"] + train["granted"]))
    where = f"cannot enter at {place}" if train["tip"] == Tip.OUTSIDE else f"is blocked at {place}"
    chain = {int(train["index"]): train}
    while train["tip"] != Tip.STALLED and (other := _awaited(day, train)) not in (NONE, *chain):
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
    effort_n, needed_n = train["stall_effort_n"], train["stall_effort_n"] + train["missing_n"]
    mass_t = day.arrays["stocks"]["mass_kg"][_call(day, train)["stock"]] / 1000
    excess_t = max(math.ceil(mass_t * (1 - effort_n / needed_n)), 1) if needed_n > 0 else 0
    remedy = f" or take off {excess_t} t" if 0 < excess_t < mass_t else ""
    return (
        f"stalls at {tip_place(day, train)}: {train['stall_permille']:.3g} ‰ needs "
        f"{needed_n / 1000:.1f} kN, and it has {effort_n / 1000:.1f} kN. Add a locomotive{remedy}."
    )
