"""A train's plan: the list of phases that it has driven and means to drive."""

from math import inf

from railsim.engine.jit import kernel
from railsim.engine.polynomial import (
    Quantity,
    crossing,
    is_uniform,
    position,
    reach,
    speed,
    time_to_cover,
)
from railsim.engine.records import Phase, Regime, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M


@kernel
def append_phase(w: World, train: Train, draft: Phase) -> None:
    run = w.run
    index = run.free_phase
    if index != NONE:
        run.free_phase = w.phases[index].after
    else:
        # The last row takes any overflow, which the caller of the run then reports.
        index = min(run.phases, run.phase_room - 1)
        run.phases = index + 1
    phase = w.phases[index]
    phase.start_s, phase.end_s = draft.start_s, draft.end_s
    phase.start_m, phase.speed_mps = draft.start_m, draft.speed_mps
    phase.c2, phase.c3, phase.c4, phase.c5 = draft.c2, draft.c3, draft.c4, draft.c5
    phase.track_n, phase.track_n_per_m = draft.track_n, draft.track_n_per_m
    phase.curve_n, phase.curve_n_per_m = draft.curve_n, draft.curve_n_per_m
    phase.tunnel_kg_per_m, phase.limit_mps = draft.tunnel_kg_per_m, draft.limit_mps
    phase.regime, phase.call = draft.regime, train.call
    if train.last_phase == NONE:
        train.first_phase = train.present_phase = train.release_phase = index
    else:
        w.phases[train.last_phase].after = index
    phase.after = NONE
    train.last_phase = index


@kernel
def stand_until(w: World, train: Train, end_s: float, regime: int) -> None:
    draft = w.phase
    draft.start_s, draft.end_s = train.tip_s, end_s
    draft.start_m, draft.speed_mps = train.tip_m, 0.0
    draft.c2 = draft.c3 = draft.c4 = draft.c5 = 0.0
    draft.track_n = draft.track_n_per_m = draft.tunnel_kg_per_m = draft.limit_mps = 0.0
    draft.curve_n = draft.curve_n_per_m = 0.0
    if train.last_phase != NONE:
        draft.limit_mps = w.phases[train.last_phase].limit_mps
    draft.regime = regime
    append_phase(w, train, draft)
    train.tip_s, train.tip_mps = end_s, 0.0


@kernel
def drop_after(w: World, train: Train, index: int) -> None:
    phase = w.phases[index]
    if phase.after != NONE:
        w.phases[train.last_phase].after = w.run.free_phase
        w.run.free_phase = phase.after
        phase.after = NONE
        train.last_phase = index


@kernel
def phase_at(w: World, index: int, time_s: float) -> int:
    """The first phase from `index` that has not ended before this time, or else the last."""
    while w.phases[index].end_s < time_s and w.phases[index].after != NONE:
        index = w.phases[index].after
    return index


@kernel
def cut_plan(w: World, train: Train, time_s: float) -> None:
    """Forget what the train meant to do after this time."""
    if time_s >= train.tip_s:
        if train.tip == Tip.AT_SIGNAL or train.tip == Tip.STALLED:
            stand_until(w, train, time_s, Regime.STAND)
            train.tip = Tip.MOVING
        return
    index = phase_at(w, train.present_phase, time_s)
    # An arrival at this very time stands, even if the stop has no length.
    after = w.phases[index].after
    if (
        after != NONE
        and w.phases[after].regime == Regime.DWELL
        and w.phases[after].start_s <= time_s
    ):
        index = after
    cut_phase(w, train, index, time_s)


@kernel
def cut_phase(w: World, train: Train, index: int, time_s: float) -> None:
    drop_after(w, train, index)
    phase = w.phases[index]
    phase.end_s = time_s
    train.tip_s = time_s
    train.tip_m = position(phase, time_s - phase.start_s)
    train.tip_mps = max(speed(phase, time_s - phase.start_s), 0.0)
    train.tip = Tip.AT_STOP if phase.regime == Regime.DWELL else Tip.MOVING
    train.call = phase.call


@kernel
def phase_reaching(w: World, index: int, position_m: float) -> int:
    """The first phase from `index` in which the head gets to a position, or NONE."""
    while index != NONE:
        phase = w.phases[index]
        if position(phase, phase.end_s - phase.start_s) >= position_m - POSITION_M:
            break
        index = phase.after
    return index


@kernel
def time_in_phase(phase: Phase, position_m: float) -> float:
    duration_s = phase.end_s - phase.start_s
    if position_m <= phase.start_m:
        return phase.start_s
    if position_m >= position(phase, duration_s) - POSITION_M:
        return phase.end_s
    if is_uniform(phase):
        return phase.start_s + time_to_cover(
            position_m - phase.start_m, phase.speed_mps, 2 * phase.c2
        )
    return phase.start_s + crossing(phase, Quantity.POSITION, position_m, duration_s, 1.0)


@kernel
def time_at(w: World, index: int, position_m: float) -> float:
    """When the head gets to a position, looking from phase `index` on; infinite if it does not."""
    index = phase_reaching(w, index, position_m)
    return inf if index == NONE else time_in_phase(w.phases[index], position_m)


@kernel
def time_to_brake(w: World, index: int, stop_m: float, braking_mps2: float) -> float:
    """The last moment to brake for a stop at this position; infinite if it never comes."""
    while index != NONE:
        phase = w.phases[index]
        duration_s = phase.end_s - phase.start_s
        if reach(phase, duration_s, braking_mps2) > stop_m + POSITION_M:
            if reach(phase, 0.0, braking_mps2) >= stop_m - POSITION_M:
                return phase.start_s
            if phase.regime == Regime.CRUISE:
                return phase.start_s + (stop_m - reach(phase, 0.0, braking_mps2)) / phase.speed_mps
            return phase.start_s + crossing(phase, Quantity.REACH, stop_m, duration_s, braking_mps2)
        index = phase.after
    return inf
