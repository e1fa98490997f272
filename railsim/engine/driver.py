"""How a train is driven: flat out, or no faster than keeps its times."""

from math import inf, isnan, nan

from railsim.engine.course import call_of, call_position, move_of
from railsim.engine.envelope import build_envelope, survey
from railsim.engine.jit import kernel
from railsim.engine.motion import copy_motion, drive, resistance_n, track_n
from railsim.engine.plan import drop_after, stand_until, time_at
from railsim.engine.records import Regime, Tip, Train, World
from railsim.engine.tolerances import POSITION_M, PUNCTUAL_S, SLOWEST_CRUISE_MPS
from railsim.model.units import GRAVITY

MAX_TRIALS = 40


@kernel
def departure_due(w: World, train: Train) -> float:
    """When the train may leave the stop at which its plan ends."""
    call = call_of(w, train, train.call)
    due_s = train.ready_s if train.call == 0 else call.arrival_s + call.min_dwell_s
    if call.planned_departure_s > due_s:
        due_s = call.planned_departure_s
    return max(due_s, train.tip_s, train.free_s)


@kernel
def depart(w: World, train: Train) -> None:
    """Extend the plan by the rest of its stop and the leg that follows."""
    stand_until(w, train, departure_due(w, train), Regime.DWELL)
    train.dwell_phase = train.last_phase
    call = call_of(w, train, train.call)
    call.departure_s = train.tip_s
    turn_to_next_stop(w, train)
    run_to_stop(w, train)
    if train.tip == Tip.STALLED and train.last_phase == train.dwell_phase:
        call.departure_s = nan


@kernel
def turn_to_next_stop(w: World, train: Train) -> None:
    if call_of(w, train, train.call).reverses:
        train.tip_m += w.stocks[train.stock].length_m
    train.call += 1
    while not call_of(w, train, train.call).stops:
        train.call += 1


@kernel
def run_to_stop(w: World, train: Train) -> None:
    """Extend the plan to the next stop, as if all signals were clear."""
    call = call_of(w, train, train.call)
    _run(w, train, call_position(w, train, call), True)
    if train.tip == Tip.STALLED:
        return
    call.arrival_s = train.tip_s
    train.tip = Tip.AT_STOP
    if train.call == train.calls - 1:
        stand_until(w, train, departure_due(w, train), Regime.DWELL)
        call.departure_s = train.tip_s if train.lingers else nan
        train.tip = Tip.GONE


@kernel
def run_to_signal(w: World, train: Train) -> None:
    """Extend the plan to a stand at the end of the train's authority."""
    train.tip = Tip.AT_SIGNAL
    _run(w, train, max(move_of(w, train, train.granted).start_m, train.tip_m), False)


@kernel
def earliest_arrival(w: World, train: Train) -> float:
    """When the train could be at its next stop from the end of its plan; infinite if it stalls."""
    to_m = call_position(w, train, call_of(w, train, train.call))
    survey(w, train, to_m)
    _set_out(w, train, to_m)
    drive(w, train, to_m, inf, False)
    return inf if w.motion.stalled else w.motion.time_s


@kernel
def _set_out(w: World, train: Train, to_m: float) -> None:
    stock, motion = w.stocks[train.stock], w.motion
    build_envelope(w, stock, train.tip_m, to_m)
    motion.time_s, motion.position_m, motion.speed_mps = train.tip_s, train.tip_m, train.tip_mps
    motion.segment, motion.band, motion.stalled = 0, stock.first_band, False


@kernel
def _run(w: World, train: Train, to_m: float, timed: bool) -> None:
    survey(w, train, to_m)
    kept = train.last_phase
    while True:
        _set_out(w, train, to_m)
        if timed:
            _keep_times(w, train, to_m)
        else:
            drive(w, train, to_m, inf, True)
        if not _meets_restriction(w, train, kept):
            break
        drop_after(w, train, kept)
    motion = w.motion
    train.tip_s, train.tip_m, train.tip_mps = motion.time_s, motion.position_m, motion.speed_mps
    if motion.stalled:
        _stall(w, train)


@kernel
def _meets_restriction(w: World, train: Train, first_phase: int) -> bool:
    """Apply the first restriction that the new plan meets while it is in force."""
    length_m = w.stocks[train.stock].length_m
    for index in range(w.scratch.zones):
        zone = w.zones[index]
        restriction = w.restrictions[zone.restriction]
        if zone.applies or zone.end_m + length_m <= train.tip_m + POSITION_M:
            continue
        enters_s = max(time_at(w, first_phase, zone.start_m), train.tip_s)
        leaves_s = min(time_at(w, first_phase, zone.end_m + length_m), w.motion.time_s)
        if enters_s < min(restriction.until_s, leaves_s) and leaves_s > restriction.from_s:
            zone.applies = True
            return True
    return False


@kernel
def _stall(w: World, train: Train) -> None:
    stock, segment = w.stocks[train.stock], w.segments[w.motion.segment]
    slope_n = track_n(segment, train.tip_m)
    train.tip, train.tip_mps = Tip.STALLED, 0.0
    train.stall_effort_n = w.bands[stock.first_band].base_n
    train.missing_n = slope_n + resistance_n(stock, 0.0, 0.0) - train.stall_effort_n
    train.stall_permille = 1000 * slope_n / (stock.mass_kg * GRAVITY)


@kernel
def _next_timed(w: World, train: Train, first: int) -> int:
    """The first call from this one that is a timed pass or else the stop."""
    while first < train.call and isnan(call_of(w, train, first).planned_arrival_s):
        first += 1
    return first


@kernel
def _keep_times(w: World, train: Train, stop_m: float) -> None:
    """Drive from one timing point to the next. Each aims at its clock time, so no error adds up."""
    index = train.call
    while not call_of(w, train, index - 1).stops:
        index -= 1
    while index <= train.call:
        index = _next_timed(w, train, index)
        call = call_of(w, train, index)
        to_m = call_position(w, train, call)
        index += 1
        if to_m < stop_m and to_m <= w.motion.position_m:
            continue
        lift_m, cap_mps = to_m, inf
        copy_motion(w.motion, w.start)
        if not isnan(call.planned_arrival_s):
            cap_mps = _find_cap(w, train, lift_m, to_m, call.planned_arrival_s)
        if cap_mps < inf and index <= train.call and _needs_run_up(w, train, index):
            stock = w.stocks[train.stock]
            run_up_m = w.segments[w.motion.segment].limit_mps ** 2 / stock.max_acceleration_mps2
            lift_m = to_m - min(run_up_m, (to_m - w.start.position_m) / 2)
            cap_mps = _find_cap(w, train, lift_m, to_m, call.planned_arrival_s)
        _try_cap(w, train, lift_m, to_m, cap_mps, True)


@kernel
def _needs_run_up(w: World, train: Train, following: int) -> bool:
    """Whether passing a timing point as slowly as in `w.motion` would make it late at the next."""
    call = call_of(w, train, _next_timed(w, train, following))
    segment = w.motion.segment
    drive(w, train, call_position(w, train, call), inf, False)
    w.motion.segment = segment
    return w.motion.stalled or w.motion.time_s > call.planned_arrival_s


@kernel
def _try_cap(w: World, train: Train, lift_m: float, to_m: float, cap: float, keep: bool) -> float:
    """Drive under a cap up to `lift_m` and flat out from there. Returns the time of arrival."""
    copy_motion(w.start, w.motion)
    w.motion.capped_m = 0.0
    drive(w, train, lift_m, cap, keep)
    if lift_m < to_m:
        drive(w, train, to_m, inf, keep)
    return inf if w.motion.stalled else w.motion.time_s


@kernel
def _find_cap(w: World, train: Train, lift_m: float, to_m: float, arrival_s: float) -> float:
    """The cruising speed that arrives on time; infinite if none does.

    Newton's method on the pace 1 / cap: the running time grows with it at the rate of the
    distance cruised. It is convex, so the iteration closes in from the slow side.
    """
    aim_s = arrival_s - PUNCTUAL_S / 2
    quick, slow = 1 / w.stocks[train.stock].max_speed_mps, 1 / SLOWEST_CRUISE_MPS
    pace = min((aim_s - w.start.time_s) / max(to_m - w.start.position_m, POSITION_M), slow)
    flat_out_is_early = False
    for _ in range(MAX_TRIALS):
        pace = max(pace, quick)
        late_s = _try_cap(w, train, lift_m, to_m, 1 / pace, False) - aim_s
        if abs(late_s) <= PUNCTUAL_S / 2:
            return 1 / pace
        if late_s < 0:
            quick, flat_out_is_early = pace, True
        elif pace <= quick:
            return inf
        else:
            slow = pace
        if slow - quick < 1e-12:
            break
        guess = pace - late_s / w.motion.capped_m if w.motion.capped_m > 0 else -inf
        if quick < guess < slow:
            pace = guess
        else:
            pace = min((quick + slow) / 2, 2 * quick) if flat_out_is_early else quick
    return 1 / quick if flat_out_is_early else inf
