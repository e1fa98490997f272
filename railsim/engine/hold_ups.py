"""A train held by a signal: its braking and restart, and the record of what it lost to whom."""

from math import inf, isnan, nan

from railsim.engine.driver import earliest_arrival, run_to_signal, run_to_stop, turn_to_next_stop
from railsim.engine.jit import kernel
from railsim.engine.plan import cut_phase, cut_plan
from railsim.engine.records import Tip, Train, World
from railsim.engine.signals import waits_at_stop
from railsim.engine.tables import NONE


@kernel
def check(w: World, train: Train, time_s: float) -> None:
    """From this time the train stays where it is, or brakes for its end of authority."""
    train.checked, train.disturbed, train.brake_s = True, True, inf
    train.unhindered_s, train.checked_s = time_s, nan
    open_wait(w, train, time_s)
    if train.tip == Tip.OUTSIDE:
        return
    if waits_at_stop(w, train):
        # A request on the grid of ticks may come a moment after the planned departure.
        if w.phases[train.present_phase].start_s >= w.phases[train.dwell_phase].end_s:
            train.present_phase = train.dwell_phase
        cut_phase(w, train, train.dwell_phase, time_s)
        return
    cut_plan(w, train, time_s)
    if train.tip == Tip.AT_STOP:
        # It leaves a stop short of the signal at this very moment, and may draw up.
        turn_to_next_stop(w, train)
    train.checked_s, train.checked_m, train.checked_mps = train.tip_s, train.tip_m, train.tip_mps
    train.unhindered_s = earliest_arrival(w, train)
    run_to_signal(w, train)


@kernel
def allow_for_track(w: World, train: Train) -> None:
    """A checked train has been given another track, whose lower speed is no part of its wait."""
    if isnan(train.checked_s) or _is_knock_on(w, train):
        return
    time_s, position_m, speed_mps = train.tip_s, train.tip_m, train.tip_mps
    train.tip_s, train.tip_m, train.tip_mps = train.checked_s, train.checked_m, train.checked_mps
    train.unhindered_s = earliest_arrival(w, train)
    train.tip_s, train.tip_m, train.tip_mps = time_s, position_m, speed_mps


@kernel
def _is_knock_on(w: World, train: Train) -> bool:
    """A slower track is knock-on delay only if a disturbed train is on the usual one."""
    return train.diverted_by != NONE and w.trains[train.diverted_by].disturbed


@kernel
def resume(w: World, train: Train, time_s: float) -> None:
    """The driver of a checked train learns at this time that the way is clear."""
    train.checked = False
    time_s = max(time_s, train.free_s)
    lost_s = time_s - train.unhindered_s
    if time_s < inf:
        train.free_s = time_s
        if train.tip != Tip.OUTSIDE and train.tip != Tip.AT_STOP:
            cut_plan(w, train, time_s)
        if train.tip == Tip.MOVING:
            lost_s = earliest_arrival(w, train) - train.unhindered_s
            run_to_stop(w, train)
    _close_wait(w, train, min(time_s, train.tip_s) if time_s == inf else time_s, lost_s)


@kernel
def open_wait(w: World, train: Train, from_s: float) -> None:
    """Start a row of the waits, or a further one if the train now waits for another reason."""
    other = NONE if train.other == NONE else w.trains[train.other].run
    if train.wait != NONE:
        wait = w.waits[train.wait]
        if wait.other == other and (other != NONE or wait.cause == train.cause):
            return
        if from_s <= wait.from_s:
            wait.cause, wait.other, wait.incident = train.cause, other, train.incident
            return
        wait.to_s = from_s
    wait = w.waits[w.run.waits]
    wait.from_s, wait.to_s, wait.lost_s = from_s, nan, nan
    wait.train, wait.step, wait.earlier = train.index, train.granted, train.wait
    wait.cause, wait.other, wait.incident = train.cause, other, train.incident
    train.wait = w.run.waits
    w.run.waits += 1


@kernel
def _close_wait(w: World, train: Train, to_s: float, lost_s: float) -> None:
    """Share the time lost among the rows of a hold-up, by their length."""
    w.waits[train.wait].to_s = to_s
    index = first = train.wait
    while w.waits[first].earlier != NONE:
        first = w.waits[first].earlier
    length_s = to_s - w.waits[first].from_s
    if not abs(lost_s) < inf:
        lost_s = length_s
    while index != NONE:
        wait = w.waits[index]
        share = (wait.to_s - wait.from_s) / length_s if length_s > 0 else 0.0
        wait.lost_s = max(lost_s, 0.0) * share
        index = wait.earlier
    train.wait = NONE


@kernel
def note_diversion(w: World, train: Train, from_s: float, lost_s: float) -> None:
    if 0 < lost_s < inf and _is_knock_on(w, train):
        train.disturbed = True
        open_wait(w, train, from_s)
        _close_wait(w, train, from_s + lost_s, lost_s)
