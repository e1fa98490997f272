"""How a train uses the time that it has to spare: a lower speed, or coasting."""

from math import inf, isnan

from railsim.engine.course import call_of, call_position, stock_of
from railsim.engine.jit import kernel
from railsim.engine.motion import copy_motion, drive, track_n
from railsim.engine.records import Style, Train, World
from railsim.engine.tolerances import POSITION_M, PUNCTUAL_S, SLOWEST_CRUISE_MPS

MAX_TRIALS = 40
# Coasting is tried for this many shares of the spare time, from none to all.
COASTING_SHARES = 6


@kernel
def flat_out(style: Style) -> None:
    style.cap_mps = style.lift_m = style.coast_m = inf
    style.rolls = style.metered = False


@kernel
def _next_timed(w: World, train: Train, first: int) -> int:
    """The first call from this one that is a timed pass or else the stop."""
    while first < train.call and isnan(call_of(w, train, first).planned_arrival_s):
        first += 1
    return first


@kernel
def keep_times(w: World, train: Train, stop_m: float) -> None:
    """Drive from one timing point to the next. Each aims at its clock time, so no error adds up."""
    index, style = train.call, w.style
    while not call_of(w, train, index - 1).stops:
        index -= 1
    while index <= train.call:
        index = _next_timed(w, train, index)
        call = call_of(w, train, index)
        to_m, arrival_s = call_position(w, train, call), call.planned_arrival_s
        index += 1
        if to_m < stop_m and to_m <= w.motion.position_m:
            continue
        copy_motion(w.motion, w.start)
        flat_out(style)
        if not isnan(arrival_s) and _find_cap(w, train, to_m, arrival_s):
            summit_m = _summit(w, train, to_m, arrival_s)
            if summit_m < to_m:
                to_m, index = summit_m, index - 1
            elif index <= train.call and _needs_run_up(w, train, index):
                limit_mps = w.segments[w.motion.segment].limit_mps
                run_up_m = limit_mps * limit_mps / stock_of(w, train).max_acceleration_mps2
                style.lift_m = to_m - min(run_up_m, (to_m - w.start.position_m) / 2)
                _find_cap(w, train, to_m, arrival_s)
            elif call.coasts:
                _find_coasting(w, train, to_m, arrival_s, index > train.call)
        _trial(w, train, to_m, True)


@kernel
def _summit(w: World, train: Train, to_m: float, arrival_s: float) -> float:
    """If the train is early because it needs its speed for a climb, where it may slow down."""
    if abs(w.motion.time_s - arrival_s) < 1 and not w.motion.stalled:
        return to_m
    stock, cap_mps = stock_of(w, train), w.style.cap_mps
    w.style.cap_mps *= 0.999
    stalls = _trial(w, train, to_m, False) == inf
    w.style.cap_mps = cap_mps
    effort_n = w.bands[stock.first_band].base_n * call_of(w, train, train.call).effort_share
    for index in range(w.motion.segment + 1, w.scratch.segments if stalls else 0):
        segment = w.segments[index]
        if max(segment.track_n, track_n(segment, segment.end_m)) + stock.davis_a < effort_n:
            return min(segment.start_m, to_m)
    _trial(w, train, to_m, False)
    return to_m


@kernel
def _needs_run_up(w: World, train: Train, following: int) -> bool:
    """Whether passing a timing point as slowly as in `w.motion` would make it late at the next."""
    call = call_of(w, train, _next_timed(w, train, following))
    segment, cap_mps = w.motion.segment, w.style.cap_mps
    w.style.cap_mps = inf
    drive(w, train, call_position(w, train, call), False)
    w.motion.segment, w.style.cap_mps = segment, cap_mps
    return w.motion.stalled or w.motion.time_s > call.planned_arrival_s


@kernel
def _trial(w: World, train: Train, to_m: float, keep: bool) -> float:
    """Drive from `w.start` in the present style, and return the time of arrival."""
    copy_motion(w.start, w.motion)
    w.motion.capped_m = w.style.traction_j = 0.0
    drive(w, train, to_m, keep)
    return inf if w.motion.stalled else w.motion.time_s


@kernel
def _find_cap(w: World, train: Train, to_m: float, arrival_s: float) -> bool:
    """Set the cruising speed that arrives on time. False, and no cap, if none does.

    Newton's method on the pace 1 / cap: the running time grows with it at the rate of the
    distance cruised. It is convex, so the iteration closes in from the slow side.
    """
    aim_s, style = arrival_s - PUNCTUAL_S / 2, w.style
    quick, slow = 1 / stock_of(w, train).max_speed_mps, 1 / SLOWEST_CRUISE_MPS
    pace = min((aim_s - w.start.time_s) / max(to_m - w.start.position_m, POSITION_M), slow)
    flat_out_is_early = False
    for _ in range(MAX_TRIALS):
        pace = max(pace, quick)
        style.cap_mps = 1 / pace
        late_s = _trial(w, train, to_m, False) - aim_s
        if abs(late_s) <= PUNCTUAL_S / 2:
            return True
        if late_s < 0:
            quick, flat_out_is_early = pace, True
        elif pace <= quick:
            break
        else:
            slow = pace
        if slow - quick < 1e-12:
            break
        guess = pace - late_s / w.motion.capped_m if w.motion.capped_m > 0 else -inf
        if quick < guess < slow:
            pace = guess
        else:
            pace = min((quick + slow) / 2, 2 * quick) if flat_out_is_early else quick
    style.cap_mps = 1 / quick if flat_out_is_early else inf
    return flat_out_is_early


@kernel
def _find_coasting(w: World, train: Train, to_m: float, arrival_s: float, stops: bool) -> None:
    """Of the ways to share the spare time between a cap and coasting, set the most frugal.

    The steady style, which is set on entry, is one of them, so coasting never costs more.
    """
    style = w.style
    cap_mps, coast_m, rolls = style.cap_mps, inf, False
    least_j = _metered_j(w, train, to_m)
    style.cap_mps = inf
    spare_s = arrival_s - _trial(w, train, to_m, False)
    # Only a train that is to stop has speed to give away.
    for tried in range(COASTING_SHARES if stops else 1):
        style.coast_m, style.rolls = inf, True
        _find_cap(w, train, to_m, arrival_s - spare_s * tried / (COASTING_SHARES - 1))
        if tried > 0:
            _find_coasting_point(w, train, to_m, arrival_s)
        work_j = _metered_j(w, train, to_m)
        on_time = not w.motion.stalled and 0 <= arrival_s - w.motion.time_s <= 2 * PUNCTUAL_S
        if on_time and work_j < least_j:
            least_j, cap_mps, coast_m, rolls = work_j, style.cap_mps, style.coast_m, True
    style.cap_mps, style.coast_m, style.rolls = cap_mps, coast_m, rolls


@kernel
def _metered_j(w: World, train: Train, to_m: float) -> float:
    w.style.metered = True
    _trial(w, train, to_m, False)
    w.style.metered = False
    return w.style.traction_j


@kernel
def _find_coasting_point(w: World, train: Train, to_m: float, arrival_s: float) -> None:
    """False position, by the Illinois rule, between a point that is late and one that is early."""
    aim_s, style = arrival_s - PUNCTUAL_S / 2, w.style
    soon_m, soon_s = w.start.position_m, inf
    far_m, far_s = to_m, _trial(w, train, to_m, False) - aim_s
    last_s = 0.0
    for _ in range(MAX_TRIALS):
        share = soon_s / (soon_s - far_s) if soon_s < inf else 0.5
        style.coast_m = soon_m + share * (far_m - soon_m)
        late_s = _trial(w, train, to_m, False) - aim_s
        if abs(late_s) <= PUNCTUAL_S / 2 or far_m - soon_m < POSITION_M or far_s >= 0:
            return
        weight = 0.5 if late_s * last_s > 0 else 1.0
        if late_s > 0:
            soon_m, soon_s, far_s = style.coast_m, late_s, far_s * weight
        else:
            far_m, far_s, soon_s = style.coast_m, late_s, soon_s * weight
        last_s = late_s
