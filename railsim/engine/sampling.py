"""Sample a train's trajectory from its phases."""

from railsim.engine.course import call_of, move_of, route_of
from railsim.engine.forces import traction_j, wheel_force_n
from railsim.engine.jit import kernel
from railsim.engine.plan import phase_at
from railsim.engine.polynomial import acceleration, position, speed
from railsim.engine.records import Phase, Regime, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M

# Tables give times to the millisecond, and no two rows of a train may share one.
DISTINCT_S = 1.5e-3


@kernel
def _rewind(w: World, train: Train) -> None:
    w.cursor.step, w.cursor.piece = 0, route_of(w, move_of(w, train, 0).option).first_piece
    w.cursor.work_j, w.cursor.first_sample = 0.0, w.run.samples


@kernel
def _is_wanted(w: World, train: Train) -> bool:
    wanted = 0
    for call in range(train.calls):
        wanted += w.sampled[call_of(w, train, call).run].value
    return wanted > 0


@kernel
def sample(w: World, train: Train) -> None:
    """A row at each change of regime, at each multiple of `run.sample_s`, and at each run's end."""
    every_s, index = w.run.sample_s, train.first_phase if _is_wanted(w, train) else NONE
    regime = run = NONE
    _rewind(w, train)
    while index != NONE:
        phase = w.phases[index]
        call, index = call_of(w, train, phase.call), phase.after
        if call.run != run:
            regime, run = NONE, call.run
            w.cursor.work_j, w.cursor.first_sample = 0.0, w.run.samples
        if not w.sampled[run].value:
            continue
        if phase.regime != regime:
            _add_sample(w, train, phase, phase.start_s, True)
        regime = phase.regime
        if every_s > 0:
            for tick in range(int(phase.start_s / every_s) - 1, int(phase.end_s / every_s) + 2):
                if phase.start_s <= tick * every_s < phase.end_s:
                    _add_sample(w, train, phase, tick * every_s, False)
        if index == NONE or call_of(w, train, w.phases[index].call).run != run:
            _add_sample(w, train, phase, phase.end_s, True)
        if index == NONE and train.tip != Tip.GONE and phase.end_s < w.run.now_s:
            _add_sample(w, train, phase, w.run.now_s, True)
        w.cursor.work_j += traction_j(w.stocks[call.stock], phase, phase.end_s - phase.start_s)


@kernel
def sample_now(w: World, train: Train) -> None:
    """One row at `run.until_s`, for a train that is then on the network."""
    time_s = w.run.until_s
    if train.tip != Tip.GONE or time_s < train.tip_s:
        _rewind(w, train)
        _add_sample(w, train, w.phases[phase_at(w, train.present_phase, time_s)], time_s, True)


@kernel
def _add_sample(w: World, train: Train, phase: Phase, time_s: float, is_change: bool) -> None:
    run, cursor = w.run, w.cursor
    if (
        run.samples > cursor.first_sample
        and time_s - w.samples[run.samples - 1].time_s < DISTINCT_S
    ):
        if not is_change:
            return
        run.samples -= 1
    t = min(time_s, phase.end_s) - phase.start_s
    at_m, call = position(phase, t), call_of(w, train, phase.call)
    move = move_of(w, train, cursor.step)
    while at_m > move.start_m + w.pieces[cursor.piece].end_m + POSITION_M:
        if cursor.piece < route_of(w, move.option).last_piece:
            cursor.piece += 1
        elif cursor.step + 1 < train.steps:
            cursor.step += 1
            move = move_of(w, train, cursor.step)
            cursor.piece = route_of(w, move.option).first_piece
        else:
            break
    piece, row, stock = w.pieces[cursor.piece], w.samples[run.samples], w.stocks[call.stock]
    run.samples += 1
    row.run, row.piece, row.regime = call.run, cursor.piece, phase.regime
    row.time_s, row.distance_m, row.limit_mps = time_s, at_m - move.origin_m, phase.limit_mps
    row.km = piece.start_km + piece.km_per_m * (at_m - move.start_m - piece.start_m)
    row.speed_mps, row.acceleration_mps2 = max(speed(phase, t), 0.0), acceleration(phase, t)
    row.force_n = wheel_force_n(stock, phase, t)
    row.work_j = cursor.work_j + (traction_j(stock, phase, t) if t > 0 else 0.0)
    if phase.after == NONE and time_s >= phase.end_s:
        row.speed_mps = row.acceleration_mps2 = row.force_n = 0.0
        at_stop = train.tip == Tip.AT_STOP or train.tip == Tip.GONE
        row.regime = Regime.DWELL if at_stop else Regime.STAND
