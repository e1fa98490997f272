"""Route locking, overlaps and sectional release."""

from math import inf

from railsim.engine.agenda import on_tick, reschedule
from railsim.engine.course import call_of, length_at, move_of, route_of, step_of
from railsim.engine.departures import certain_arrival
from railsim.engine.intervals import note_passage
from railsim.engine.jit import kernel
from railsim.engine.plan import phase_reaching, time_in_phase
from railsim.engine.records import Lock, Route, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M
from railsim.engine.watches import wake_watchers


@kernel
def _is_waived(w: World, train: Train, route: Route, span: int) -> bool:
    """An overlap is given up where another train is to stand on it; it could wait for ever."""
    rester = w.sections[w.spans[span].section].rester
    return span > route.last_span and rester != NONE and rester != train.index


@kernel
def locked_span(w: World, train: Train, route: Route) -> int:
    """The first part of a route or its overlap that another train holds, or NONE."""
    for span in range(route.first_span, route.last_overlap + 1):
        holder = w.sections[w.spans[span].section].holder
        if holder != NONE and holder != train.index and not _is_waived(w, train, route, span):
            return span
    return NONE


@kernel
def _lock_number(w: World, train: Train, step: int, span: int) -> int:
    first_span = route_of(w, move_of(w, train, step).option).first_span
    return train.first_lock + step_of(w, train, step).first_lock + span - first_span


@kernel
def lock_route(w: World, train: Train, route: Route) -> None:
    """Lock the train's next route, which takes the place of the overlap of the one before."""
    if train.has_overlap:
        release_overlap(w, train)
    index = _lock_number(w, train, train.granted, route.first_span)
    for span in range(route.first_span, route.last_overlap + 1):
        section, lock = w.sections[w.spans[span].section], w.locks[index]
        if not _is_waived(w, train, route, span):
            lock.train, lock.step, lock.span = train.index, train.granted, span
            lock.reserved_s = w.run.now_s
            lock.before = section.lock if section.holder == train.index else NONE
            section.holder, section.lock, section.grant = train.index, index, w.run.grants
            section.holds += 1
        index += 1
    train.has_overlap = route.last_overlap > route.last_span
    if train.release_step == train.granted:
        train.release_span = route.first_span
    move = move_of(w, train, train.granted)
    move.grant, train.run, train.priority = w.run.grants, move.run, move.priority
    w.run.grants, w.run.granted_s = w.run.grants + 1, w.run.now_s
    train.granted += 1
    train.vain_options, train.kept_back = 0, False


@kernel
def plan_releases(w: World, train: Train) -> None:
    """Work out from the plan when the train's oldest lock and its overlap will be released."""
    train.release_s = train.overlap_s = inf
    if train.has_overlap:
        wait_s = route_of(w, move_of(w, train, train.granted - 1).option).overlap_release_s
        stand_s = _stand_time(w, train)
        release_s = min(stand_s + wait_s, train.tip_s if train.tip == Tip.GONE else inf)
        train.overlap_s = max(on_tick(release_s), w.run.now_s) if stand_s < inf else inf
    if train.release_step < train.granted:
        train.cleared_s = _clearing_time(w, train)
        wait_s = route_of(w, move_of(w, train, train.release_step).option).release_s
        train.release_s = max(on_tick(train.cleared_s + wait_s), w.run.now_s)


@kernel
def _stand_time(w: World, train: Train) -> float:
    """When the train comes to a stand within its last route."""
    last = train.granted == train.steps
    stop = train.calls - 1 if last else step_of(w, train, train.granted).last_stop
    if stop == 0 and train.granted == 1:
        return w.phases[train.first_phase].start_s
    if train.tip == Tip.AT_SIGNAL or train.tip == Tip.STALLED:
        return train.tip_s
    return (
        certain_arrival(w, train, stop)
        if call_of(w, train, stop).step == train.granted - 1
        else inf
    )


@kernel
def _clearing_time(w: World, train: Train) -> float:
    step = train.release_step
    clear_m = move_of(w, train, step).start_m + w.spans[train.release_span].clear_m
    clear_m += length_at(w, train, step)
    if step_of(w, train, step + 1).restarts:
        # The next route takes over all that lies under the train.
        clear_m = min(clear_m, move_of(w, train, step + 1).start_m + 4 * POSITION_M)
    if (
        train.granted < train.steps
        and clear_m > move_of(w, train, train.granted).start_m + POSITION_M
    ):
        return inf
    phase = phase_reaching(w, train.release_phase, clear_m)
    if phase != NONE:
        return time_in_phase(w.phases[phase], clear_m)
    return train.tip_s if train.tip == Tip.GONE else inf


@kernel
def _unlock(w: World, lock: Lock, cleared_s: float) -> None:
    section = w.sections[w.spans[lock.span].section]
    lock.cleared_s, lock.released_s = cleared_s, w.run.now_s
    section.holds -= 1
    if section.holds == 0:
        section.holder = NONE
        wake_watchers(w, w.spans[lock.span].section)


@kernel
def release_overlap(w: World, train: Train) -> None:
    route = route_of(w, move_of(w, train, train.granted - 1).option)
    train.has_overlap, train.overlap_s = False, inf
    # The heap must be in order again before others are woken.
    reschedule(w, train)
    for span in range(route.last_span + 1, route.last_overlap + 1):
        lock = w.locks[_lock_number(w, train, train.granted - 1, span)]
        if lock.span != NONE:
            _unlock(w, lock, w.run.now_s)


@kernel
def release(w: World, train: Train) -> None:
    lock = w.locks[_lock_number(w, train, train.release_step, train.release_span)]
    cleared_s = train.cleared_s
    # Phases that ended before now are final, so later searches may start after them.
    phase = w.phases[train.release_phase]
    while phase.end_s < min(cleared_s, w.run.now_s) and phase.after != NONE:
        train.release_phase = phase.after
        phase = w.phases[phase.after]
    train.release_span += 1
    route = route_of(w, move_of(w, train, train.release_step).option)
    if train.release_span > route.last_span:
        if w.run.has_intervals:
            note_passage(w, train, route, cleared_s)
        train.release_step += 1
        if train.release_step < train.granted:
            train.release_span = route_of(
                w, move_of(w, train, train.release_step).option
            ).first_span
        elif train.release_step == train.steps:
            w.run.finished += 1
    plan_releases(w, train)
    reschedule(w, train)
    _unlock(w, lock, cleared_s)
