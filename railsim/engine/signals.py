"""What a driver knows of the next signal, and when.

The engine knows no signalling system by name. Each gives a route the place at which its signal is
first announced, and the places from which a change of it can be seen.
"""

from math import inf

from railsim.engine.course import call_of, move_of, route_of, step_of, stock_of
from railsim.engine.jit import kernel
from railsim.engine.plan import phase_at, time_at, time_to_brake
from railsim.engine.records import Tip, Train, World
from railsim.engine.tables import NONE


@kernel
def has_stop_to_leave(w: World, train: Train) -> bool:
    """Whether the plan ends at a stop short of the next signal."""
    return train.tip == Tip.AT_STOP and train.call <= step_of(w, train, train.granted).last_stop


@kernel
def waits_at_stop(w: World, train: Train) -> bool:
    return w.options[move_of(w, train, train.granted - 1).option].waits_at_stop


@kernel
def approach_start(w: World, train: Train) -> float:
    """When the train is past its last stop and its last signal check before the next signal."""
    last_stop = step_of(w, train, train.granted).last_stop
    departure_s = call_of(w, train, last_stop).departure_s
    if train.call <= last_stop or not departure_s < inf:
        return inf
    return max(departure_s, train.free_s)


@kernel
def braking_time(w: World, train: Train) -> float:
    """When the train must leave its plan if the next signal stays at danger."""
    if waits_at_stop(w, train):
        return approach_start(w, train)
    return braking_time_beyond(w, train, 0.0)


@kernel
def braking_time_beyond(w: World, train: Train, distance_m: float) -> float:
    """When it must brake to stop this far past the next signal."""
    from_s = approach_start(w, train)
    if from_s == inf:
        return inf
    signal_m = move_of(w, train, train.granted).start_m + distance_m
    phase = phase_at(w, train.present_phase, from_s)
    return max(time_to_brake(w, phase, signal_m, stock_of(w, train).braking_mps2), from_s)


@kernel
def time_within(w: World, train: Train, distance_m: float) -> float:
    """When the train comes within this distance of the next signal."""
    from_s = approach_start(w, train)
    if from_s == inf or train.present_phase == NONE:
        return inf
    phase = phase_at(w, train.present_phase, from_s)
    return max(time_at(w, phase, move_of(w, train, train.granted).start_m - distance_m), from_s)


@kernel
def announcement_time(w: World, train: Train, warning_m: float, at_signals: bool) -> float:
    """When the driver first needs to know of the signal, which is always in time to brake."""
    brake_s = braking_time(w, train)
    if not at_signals:
        return min(time_within(w, train, warning_m), brake_s)
    time_s = inf
    for step in range(train.granted - 1, -1, -1):
        time_s = time_within(w, train, max(_distance_to_go(w, train, step), warning_m))
        if time_s <= brake_s:
            break
    return min(time_s, brake_s)


@kernel
def _distance_to_go(w: World, train: Train, step: int) -> float:
    return move_of(w, train, train.granted).start_m - move_of(w, train, step).start_m


@kernel
def learning_time(w: World, train: Train, option: int, clear_s: float) -> float:
    """When a driver who has been warned of the signal learns that it has cleared."""
    route = route_of(w, option)
    if waits_at_stop(w, train):
        return clear_s
    step = train.granted
    while (
        route.at_signals
        and step > 1
        and time_within(w, train, _distance_to_go(w, train, step - 1))
        > max(clear_s, approach_start(w, train))
    ):
        step -= 1
    return max(clear_s, time_within(w, train, _distance_to_go(w, train, step) + route.sight_m))
