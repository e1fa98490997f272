"""Read distances, times and work off the phases of a run."""

from math import inf, nan

from railsim.engine.course import call_of, call_position, length_at, move_of, step_of
from railsim.engine.driver import set_out, turn_to_next_stop
from railsim.engine.envelope import survey
from railsim.engine.forces import add_work
from railsim.engine.jit import kernel
from railsim.engine.motion import drive
from railsim.engine.plan import phase_reaching, time_in_phase
from railsim.engine.records import Guard, Regime, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M


@kernel
def measure_minimum_times(w: World, train: Train) -> None:
    """Each leg flat out from rest, with the line to itself."""
    train.granted = train.call = 0
    train.tip_s = train.tip_mps = 0.0
    while train.call < train.calls - 1:
        left, call = train.call, call_of(w, train, train.call)
        train.tip_m, train.granted = call_position(w, train, call), call.step
        turn_to_next_stop(w, train)
        stop_m = call_position(w, train, call_of(w, train, train.call))
        survey(w, train, stop_m)
        set_out(w, train, stop_m)
        for index in range(left + 1, train.call + 1):
            call = call_of(w, train, index)
            drive(w, train, call_position(w, train, call), False)
            call.minimum_s = inf if w.motion.stalled else w.motion.time_s
        call.top_mps = 0.0
        for index in range(w.scratch.segments):
            call.top_mps = max(call.top_mps, w.segments[index].limit_mps)
        if w.motion.stalled:
            train.tip_m = w.motion.position_m
            return


@kernel
def measure_distances(w: World, train: Train) -> None:
    """Distance counts from the origin of each run, and leaves out the jumps of the position."""
    origin_m, step = 0.0, 0
    for index in range(train.calls):
        call = call_of(w, train, index)
        at_m = call_position(w, train, call)
        if call.placed:
            before = call_of(w, train, max(index - 1, 0))
            origin_m = at_m - (before.distance_m if index > 0 and before.run == call.run else 0.0)
        call.distance_m = at_m - origin_m
        while step <= call.step:
            move_of(w, train, step).origin_m = origin_m
            step += 1
        if call.reverses:
            origin_m += length_at(w, train, call.step)


@kernel
def measure_calls(w: World, train: Train) -> None:
    """The times of passing. Calls that the plan does not reach get none."""
    phase = train.first_phase
    at_stop = train.tip == Tip.AT_STOP or train.tip == Tip.GONE
    for index in range(train.calls):
        call = call_of(w, train, index)
        if not call.stops:
            at_m = call_position(w, train, call)
            phase = phase_reaching(w, phase, at_m)
            call.arrival_s = nan if phase == NONE else time_in_phase(w.phases[phase], at_m)
            call.departure_s = call.arrival_s
        elif index > train.call or (index == train.call and not at_stop):
            call.arrival_s = call.departure_s = nan
        elif index == train.call and train.tip == Tip.AT_STOP:
            call.departure_s = nan


@kernel
def _time_past(w: World, phase: int, position_m: float) -> float:
    """When the head goes beyond a position, where it may have stood for a while."""
    phase = phase_reaching(w, phase, position_m + 3 * POSITION_M)
    return nan if phase == NONE else time_in_phase(w.phases[phase], position_m)


@kernel
def measure_locks(w: World, train: Train, passages: bool) -> None:
    """When the head entered each section that the train has locked, or else its `passages`."""
    phase = train.first_phase
    for step in range(train.granted):
        start_m = move_of(w, train, step).start_m
        first = train.first_lock + step_of(w, train, step).first_lock
        phase = phase_reaching(w, phase, start_m + 3 * POSITION_M)
        for index in range(first, train.first_lock + step_of(w, train, step + 1).first_lock):
            lock = w.locks[index]
            if lock.span == NONE:
                continue
            span = w.spans[lock.span]
            if passages:
                w.passages[index].signal_s = _time_past(w, phase, start_m)
                w.passages[index].left_s = _time_past(w, phase, start_m + span.leave_m)
            elif span.guard == Guard.ROUTE:
                lock.entered_s = _time_past(w, phase, start_m + span.enter_m)


@kernel
def measure_work(w: World, train: Train) -> None:
    index = train.first_phase
    while index != NONE:
        phase = w.phases[index]
        index = phase.after
        if phase.regime > Regime.STAND:
            stock = w.stocks[call_of(w, train, phase.call).stock]
            add_work(w.works[train.first_call + phase.call], stock, phase)
