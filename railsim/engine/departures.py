"""When a train may leave a stop: its own time, longer stops, and the trains that it waits for."""

from math import inf, isnan

from railsim.engine.course import call_of
from railsim.engine.jit import kernel
from railsim.engine.records import Call, Cause, Tie, Tip, Train, World
from railsim.engine.tables import NONE


@kernel
def departure_due(w: World, train: Train) -> float:
    """For the stop at which the plan ends. Infinite while it waits without limit for a train."""
    call = call_of(w, train, train.call)
    call.due_s = call.earliest_s
    if train.call > 0 and (call.min_dwell_s > 0 or not call.placed):
        call.due_s = max(call.due_s, call.arrival_s + call.min_dwell_s)
    if call.planned_departure_s > call.due_s:
        call.due_s = call.planned_departure_s
    due_s = call.due_s
    if call.first_dwell != NONE:
        due_s += _longer_dwell(w, call, train.first_call + train.call)
    call.tied_s, call.tie = 0.0, NONE
    index = call.first_tie
    while index != NONE:
        wait_s = _tied_until(w.ties[index], call) - due_s
        if wait_s > call.tied_s:
            call.tied_s, call.tie = wait_s, index
        index = w.ties[index].next_of_call
    if call.dwelt_s > 0 or call.earliest_s > -inf:
        train.disturbed = True
    elif call.due_s == call.planned_departure_s and call.tied_s == 0 and train.call > 0:
        train.disturbed = False
    return max(due_s + call.tied_s, train.tip_s, train.free_s)


@kernel
def _longer_dwell(w: World, call: Call, number: int) -> float:
    call.dwelt_s = 0.0
    index = call.first_dwell
    while index < w.run.dwells and w.dwells[index].call == number:
        dwell = w.dwells[index]
        if dwell.from_s <= call.due_s < dwell.until_s:
            call.dwelt_s += dwell.delay_s
            call.incident = dwell.incident
        index += 1
    return call.dwelt_s


@kernel
def wait_limit_s(tie: Tie, call: Call) -> float:
    """Minus infinity at a call that has no time yet."""
    planned_s = call.due_s if isnan(call.planned_departure_s) else call.planned_departure_s
    return -inf if isnan(planned_s) else planned_s + tie.max_wait_s


@kernel
def _tied_until(tie: Tie, call: Call) -> float:
    """Until the feeder's passengers are aboard, or are known to be too late, or the limit."""
    limit_s = wait_limit_s(tie, call)
    if not tie.dropped and tie.arrival_s + tie.gap_s <= limit_s:
        return tie.arrival_s + tie.gap_s
    return min(tie.known_s, limit_s)


@kernel
def certain_arrival(w: World, train: Train, index: int) -> float:
    """When a train arrives at a stop, once no signal stands before it; until then infinite."""
    call = call_of(w, train, index)
    there = train.tip == Tip.AT_STOP or train.tip == Tip.GONE
    planned = train.call > index or (train.call == index and there)
    return call.arrival_s if planned and train.granted > call.step else inf


@kernel
def host_arrival(w: World, train: Train) -> float:
    """A portion that is split off appears no earlier than the train that brings it."""
    time_s, index = -inf, call_of(w, train, 0).first_tie
    while index != NONE:
        if train.split_off and w.ties[index].cause == Cause.COUPLING:
            time_s = max(time_s, w.ties[index].arrival_s)
        index = w.ties[index].next_of_call
    return time_s
