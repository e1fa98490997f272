"""Sample a train's trajectory from its phases."""

from railsim.engine.course import move_of, route_of, step_of
from railsim.engine.jit import kernel
from railsim.engine.polynomial import acceleration, position, speed
from railsim.engine.records import Phase, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M


@kernel
def sample(w: World, train: Train) -> None:
    """A row at each change of regime, at each multiple of `run.sample_s`, and at the end."""
    every_s, index = w.run.sample_s, train.first_phase
    cursor = w.cursor
    cursor.step, cursor.piece = 0, route_of(w, move_of(w, train, 0).option).first_piece
    cursor.jumped_m, cursor.first_sample = w.stocks[train.stock].length_m, w.run.samples
    regime = NONE
    while index != NONE:
        phase = w.phases[index]
        index = phase.after
        if phase.regime != regime:
            _add_sample(w, train, phase, phase.start_s, True)
        regime = phase.regime
        end_s = phase.end_s
        if every_s > 0:
            tick = int(phase.start_s / every_s) - 1
            while tick * every_s < end_s:
                if tick * every_s >= phase.start_s:
                    _add_sample(w, train, phase, tick * every_s, False)
                tick += 1
        if index == NONE:
            _add_sample(w, train, phase, end_s, True)
            if train.tip != Tip.GONE and end_s < w.run.now_s:
                _add_sample(w, train, phase, w.run.now_s, True)


@kernel
def _add_sample(w: World, train: Train, phase: Phase, time_s: float, is_change: bool) -> None:
    run, cursor = w.run, w.cursor
    # Tables give times to the millisecond, and no two rows of a train may share one.
    if run.samples > cursor.first_sample and time_s - w.samples[run.samples - 1].time_s < 1.5e-3:
        if not is_change:
            return
        run.samples -= 1
    t = min(time_s, phase.end_s) - phase.start_s
    at_m = position(phase, t)
    move = move_of(w, train, cursor.step)
    while at_m > move.start_m + w.pieces[cursor.piece].end_m + POSITION_M:
        if cursor.piece < route_of(w, move.option).last_piece:
            cursor.piece += 1
        elif cursor.step + 1 < train.steps:
            cursor.step += 1
            move = move_of(w, train, cursor.step)
            cursor.piece = route_of(w, move.option).first_piece
            if step_of(w, train, cursor.step).reverses:
                cursor.jumped_m += w.stocks[train.stock].length_m
        else:
            break
    piece, row = w.pieces[cursor.piece], w.samples[run.samples]
    run.samples += 1
    row.train, row.piece = train.index, cursor.piece
    row.time_s, row.distance_m = time_s, at_m - cursor.jumped_m
    row.km = piece.start_km + piece.km_per_m * (at_m - move.start_m - piece.start_m)
    row.speed_mps, row.acceleration_mps2 = max(speed(phase, t), 0.0), acceleration(phase, t)
    if phase.after == NONE and time_s >= phase.end_s:
        row.speed_mps = row.acceleration_mps2 = 0.0
    row.limit_mps = phase.limit_mps
