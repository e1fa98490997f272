"""Read times and work off the phases of a run."""

from math import nan

from railsim.engine.course import call_of, call_position, move_of, step_of
from railsim.engine.driver import earliest_arrival, turn_to_next_stop
from railsim.engine.jit import kernel
from railsim.engine.motion import resistance_n
from railsim.engine.plan import phase_reaching, time_in_phase
from railsim.engine.polynomial import acceleration, position, speed
from railsim.engine.records import Phase, Regime, Stock, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M

GAUSS_NODE = 0.7745966692414834


@kernel
def measure_minimum_times(w: World, train: Train) -> None:
    """Each leg flat out from rest, with the line to itself."""
    train.granted = train.call = 0
    train.tip_s = train.tip_mps = 0.0
    while train.call < train.calls - 1:
        call = call_of(w, train, train.call)
        train.tip_m, train.granted = call_position(w, train, call), call.step
        turn_to_next_stop(w, train)
        call = call_of(w, train, train.call)
        call.minimum_s = earliest_arrival(w, train)
        call.top_mps = 0.0
        for index in range(w.scratch.segments):
            call.top_mps = max(call.top_mps, w.segments[index].limit_mps)
        if w.motion.stalled:
            train.tip_m = w.motion.position_m
            return


@kernel
def measure_calls(w: World, train: Train) -> None:
    """Distances, and the times of passing. Calls that the plan does not reach get none."""
    length_m = w.stocks[train.stock].length_m
    phase, jumped_m = train.first_phase, length_m
    at_stop = train.tip == Tip.AT_STOP or train.tip == Tip.GONE
    for index in range(train.calls):
        call = call_of(w, train, index)
        at_m = call_position(w, train, call)
        call.distance_m = at_m - jumped_m
        if call.reverses:
            jumped_m += length_m
        if not call.stops:
            phase = phase_reaching(w, phase, at_m)
            call.arrival_s = nan if phase == NONE else time_in_phase(w.phases[phase], at_m)
            call.departure_s = call.arrival_s
        elif index > train.call or (index == train.call and not at_stop):
            call.arrival_s = call.departure_s = nan
        elif index == train.call and train.tip == Tip.AT_STOP:
            call.departure_s = nan


@kernel
def measure_entries(w: World, train: Train) -> None:
    """When the head entered each section that the train has locked."""
    phase = train.first_phase
    for step in range(train.granted):
        move = move_of(w, train, step)
        first = train.first_lock + step_of(w, train, step).first_lock
        phase = phase_reaching(w, phase, move.start_m + 3 * POSITION_M)
        for index in range(first, train.first_lock + step_of(w, train, step + 1).first_lock):
            lock = w.locks[index]
            if lock.span != NONE:
                enter_m = move.start_m + w.spans[lock.span].enter_m
                within = phase_reaching(w, phase, enter_m + 3 * POSITION_M)
                lock.entered_s = nan if within == NONE else time_in_phase(w.phases[within], enter_m)


@kernel
def _wheel_force_n(stock: Stock, phase: Phase, t: float) -> float:
    track_n = phase.track_n + phase.track_n_per_m * (position(phase, t) - phase.start_m)
    running_n = resistance_n(stock, phase.tunnel_kg_per_m, speed(phase, t))
    return stock.inertia_kg * acceleration(phase, t) + running_n + track_n


@kernel
def _work_j(stock: Stock, phase: Phase, from_s: float, to_s: float) -> float:
    middle_s, half_s = (from_s + to_s) / 2, (to_s - from_s) / 2
    total = 0.0
    for node in range(-1, 2):
        t = middle_s + node * GAUSS_NODE * half_s
        total += (5 if node else 8) * _wheel_force_n(stock, phase, t) * speed(phase, t)
    return total * half_s / 9


@kernel
def _change_of_force(stock: Stock, phase: Phase, duration_s: float) -> float:
    """When pulling turns to braking or the reverse; the end of the phase if it does not."""
    first_n = _wheel_force_n(stock, phase, 0.0)
    low_s, high_s = 0.0, duration_s
    if first_n * _wheel_force_n(stock, phase, duration_s) < 0:
        for _ in range(24):
            middle_s = (low_s + high_s) / 2
            if first_n * _wheel_force_n(stock, phase, middle_s) > 0:
                low_s = middle_s
            else:
                high_s = middle_s
    return high_s


@kernel
def measure_work(w: World, train: Train) -> None:
    stock, index = w.stocks[train.stock], train.first_phase
    train.traction_j = 0.0
    while index != NONE:
        phase = w.phases[index]
        index = phase.after
        if phase.regime > Regime.STAND:
            duration_s = phase.end_s - phase.start_s
            change_s = _change_of_force(stock, phase, duration_s)
            train.traction_j += max(_work_j(stock, phase, 0.0, change_s), 0.0)
            if change_s < duration_s:
                train.traction_j += max(_work_j(stock, phase, change_s, duration_s), 0.0)
