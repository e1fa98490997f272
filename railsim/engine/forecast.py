"""The dispatcher's rough idea of when a train will be where, if no other train hinders it.

It tells minutes from hours and nothing more. No time in a result comes from it.
"""

from math import inf

from railsim.engine.course import call_of, move_of, route_of, step_of
from railsim.engine.departures import wait_limit_s
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Estimate, Tip, Train, World
from railsim.engine.signals import has_stop_to_leave
from railsim.engine.tables import NONE

# A stand or a wait of this length is long.
LONG_S = 900.0
# Running time is that at the speed limits, times this, with so much more for each stop.
SLOWNESS = 1.2
STOP_LOSS_S = 40.0
DAY_S = 86_400.0


@kernel
def estimate_of(w: World, train: Train, step: int) -> Estimate:
    return w.estimates[train.first_move + step]


@kernel
def forecast(w: World, train: Train, last: int, horizon_s: float) -> int:
    """Estimate the moves up to `last` or the horizon, and return the last that has been."""
    time_s, index, untimed = ready_s(w, train), train.call, train.granted
    for step in range(train.granted, train.steps + 1):
        move, estimate = move_of(w, train, step), estimate_of(w, train, step)
        estimate.reached_s = time_s
        while index < train.calls and call_of(w, train, index).step < step:
            call = call_of(w, train, index)
            arrival_s = _arrival_s(w, train, index, time_s)
            if untimed <= step and (call.stops or arrival_s > time_s):
                # A train with time to spare may spend it anywhere on the way.
                _postpone(w, train, untimed, step, arrival_s - time_s)
                untimed = step + 1
            time_s = max(time_s, leaving_s(w, train, index, arrival_s))
            index += 1
        if move.held and not w.trial.lifts_holds:
            time_s = inf
        elif move.start_m >= train.stand_m and train.stand_known_s <= w.run.now_s:
            time_s = max(time_s, train.stand_s)
        estimate.due_s = time_s
        if step == train.steps or (untimed > step and (step >= last or time_s >= horizon_s)):
            return step
        time_s += running_s(w, train, step)
    return train.steps


@kernel
def _postpone(w: World, train: Train, first: int, last: int, by_s: float) -> None:
    for step in range(first, last + 1 if by_s > 0 else first):
        estimate = estimate_of(w, train, step)
        estimate.reached_s += by_s
        estimate.due_s += by_s


@kernel
def ready_s(w: World, train: Train) -> float:
    """When a train asks for its next route, leaving aside a stop before that."""
    time_s = max(w.run.now_s, train.free_s)
    if train.waiting or train.ask_s == inf or has_stop_to_leave(w, train):
        return time_s
    return max(time_s, train.ask_s)


@kernel
def running_s(w: World, train: Train, step: int) -> float:
    option = move_of(w, train, step).option
    mark = w.marks[option]
    if mark.running_s == 0 and not step_of(w, train, step).restarts:
        route = route_of(w, option)
        top_mps = w.stocks[step_of(w, train, step).stock].max_speed_mps
        for index in range(route.first_piece, route.last_piece + 1):
            piece = w.pieces[index]
            length_m = piece.end_m - piece.start_m
            mark.running_s += SLOWNESS * length_m / min(piece.limit_mps, top_mps)
    return mark.running_s


@kernel
def _arrival_s(w: World, train: Train, index: int, time_s: float) -> float:
    call = call_of(w, train, index)
    if index == train.call and index > 0 and (train.tip == Tip.AT_STOP or train.tip == Tip.GONE):
        return call.arrival_s
    if call.stops and not call.placed:
        time_s += STOP_LOSS_S
    return call.planned_arrival_s if call.planned_arrival_s > time_s else time_s


@kernel
def leaving_s(w: World, train: Train, index: int, arrival_s: float) -> float:
    """When a train that gets to a call at this time can go on, as far as is known now."""
    call = call_of(w, train, index)
    time_s = max(arrival_s + (call.min_dwell_s if index > 0 else 0.0), call.earliest_s)
    if call.planned_departure_s > time_s:
        time_s = call.planned_departure_s
    if call.step < train.granted:
        time_s += call.dwelt_s
    if call.stops and index + 1 < train.calls:
        onward = call_of(w, train, index + 1)
        if onward.effort_share == 0 and not onward.placed:
            time_s = max(time_s, effort_back_s(w, train, index + 1))
    tie = call.first_tie
    while tie != NONE:
        if w.ties[tie].cause == Cause.TURNAROUND:
            time_s = max(time_s, arrival_s + w.ties[tie].gap_s)
        tie = w.ties[tie].next_of_call
    return time_s


@kernel
def effort_back_s(w: World, train: Train, call: int) -> float:
    share = call_of(w, train, call).effort_share
    for index in range(w.run.changed, w.run.changes):
        change = w.changes[index]
        if change.train == train.index and change.call == call and change.value > share:
            return change.time_s
    return inf


@kernel
def _expected_s(w: World, train: Train, step: int, leaves: bool) -> float:
    last = forecast(w, train, step, w.run.now_s + DAY_S)
    estimate = estimate_of(w, train, min(step, last))
    return estimate.due_s if leaves or last < step else estimate.reached_s


@kernel
def first_tie_before(w: World, train: Train, step: int) -> int:
    """The ties of the stop from which a train takes this step, unless it has left that stop."""
    index = step_of(w, train, step).last_stop
    call = call_of(w, train, index)
    return call.first_tie if call.step == step - 1 and index >= train.call else NONE


@kernel
def awaited_s(w: World, train: Train, step: int) -> float:
    """Until when a move has to wait for its leaders and feeders."""
    time_s, index = -inf, move_of(w, train, step).first_need
    while index != NONE:
        need = w.needs[index]
        leader = w.trains[need.leader]
        if leader.granted <= need.leader_step and need.leader != train.index:
            time_s = max(time_s, _expected_s(w, leader, need.leader_step, True))
        index = need.next_of_move
    index = first_tie_before(w, train, step)
    while index != NONE:
        tie = w.ties[index]
        feeder = w.trains[tie.feeder]
        arrives = call_of(w, feeder, tie.feeder_call).step + 1
        if tie.cause == Cause.CONNECTION and not tie.dropped and feeder.granted < arrives:
            limit_s = wait_limit_s(tie, call_of(w, train, step_of(w, train, step).last_stop))
            time_s = max(time_s, min(_expected_s(w, feeder, arrives, False) + tie.gap_s, limit_s))
        index = tie.next_of_call
    return time_s
