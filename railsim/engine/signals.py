"""What a driver knows of the next signal, and when.

The motion code knows no signalling system by name. Each gives a route the distance at which its
signal is first announced, and the distance from which a change of it can be seen.
"""

from math import inf

from railsim.engine.course import call_of, move_of, route_of, step_of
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
    from_s = approach_start(w, train)
    if from_s == inf or waits_at_stop(w, train):
        return from_s
    signal_m = move_of(w, train, train.granted).start_m
    phase = phase_at(w, train.present_phase, from_s)
    return max(time_to_brake(w, phase, signal_m, w.stocks[train.stock].braking_mps2), from_s)


@kernel
def time_within(w: World, train: Train, distance_m: float) -> float:
    """When the train comes within this distance of the next signal."""
    from_s = approach_start(w, train)
    if from_s == inf or train.present_phase == NONE:
        return inf
    phase = phase_at(w, train.present_phase, from_s)
    return max(time_at(w, phase, move_of(w, train, train.granted).start_m - distance_m), from_s)


@kernel
def announcement_time(w: World, train: Train, distant_m: float) -> float:
    """When the driver passes the distant signal, which always gives braking distance."""
    return min(time_within(w, train, distant_m), braking_time(w, train))


@kernel
def learning_time(w: World, train: Train, option: int, clear_s: float) -> float:
    """When a driver who has been warned of the signal sees that it has cleared."""
    if waits_at_stop(w, train):
        return clear_s
    return max(clear_s, time_within(w, train, route_of(w, option).sight_m))
