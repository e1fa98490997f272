"""Route locking and sectional release."""

from math import inf

from railsim.engine.agenda import on_tick, reschedule
from railsim.engine.course import move_of, route_of, step_of
from railsim.engine.jit import kernel
from railsim.engine.plan import phase_reaching, time_in_phase
from railsim.engine.records import Route, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M
from railsim.engine.watches import wake_watchers


@kernel
def locked_span(w: World, train: Train, route: Route) -> int:
    """The first part of a route that another train holds, or NONE."""
    for span in range(route.first_span, route.last_span + 1):
        holder = w.sections[w.spans[span].section].holder
        if holder != NONE and holder != train.index:
            return span
    return NONE


@kernel
def lock_route(w: World, train: Train, route: Route) -> None:
    index = train.first_lock + step_of(w, train, train.granted).first_lock
    for span in range(route.first_span, route.last_span + 1):
        section, lock = w.sections[w.spans[span].section], w.locks[index]
        if section.holds == 0:
            section.holder, section.lock = train.index, index
            lock.train, lock.span, lock.reserved_s = train.index, span, w.run.now_s
        section.holds += 1
        index += 1
    if train.release_step == train.granted:
        train.release_span = route.first_span
    train.granted += 1


@kernel
def plan_release(w: World, train: Train) -> None:
    """Work out from the plan when the oldest of a train's locks will be released."""
    train.release_s = inf
    if train.release_step == train.granted:
        return
    move = move_of(w, train, train.release_step)
    clear_m = move.start_m + w.spans[train.release_span].leave_m + w.stocks[train.stock].length_m
    authority_m = move_of(w, train, train.granted).start_m
    if train.granted < train.steps and clear_m > authority_m + POSITION_M:
        return
    phase = phase_reaching(w, train.release_phase, clear_m)
    if phase != NONE:
        train.cleared_s = time_in_phase(w.phases[phase], clear_m)
    elif train.tip == Tip.GONE:
        train.cleared_s = train.tip_s
    else:
        return
    release_s = on_tick(train.cleared_s + route_of(w, move.option).release_s)
    train.release_s = max(release_s, w.run.now_s)


@kernel
def release(w: World, train: Train) -> None:
    number = w.spans[train.release_span].section
    section = w.sections[number]
    section.holds -= 1
    if section.holds == 0:
        section.holder = NONE
        w.locks[section.lock].cleared_s = train.cleared_s
        w.locks[section.lock].released_s = w.run.now_s
    # Phases that ended before now are final, so later searches may start after them.
    phase = w.phases[train.release_phase]
    while phase.end_s < min(train.cleared_s, w.run.now_s) and phase.after != NONE:
        train.release_phase = phase.after
        phase = w.phases[phase.after]
    train.release_span += 1
    if train.release_span > route_of(w, move_of(w, train, train.release_step).option).last_span:
        train.release_step += 1
        if train.release_step < train.granted:
            option = move_of(w, train, train.release_step).option
            train.release_span = route_of(w, option).first_span
    plan_release(w, train)
    # The heap must be in order again before others are woken.
    reschedule(w, train)
    if section.holds == 0:
        wake_watchers(w, number)
