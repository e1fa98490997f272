"""The event loop. Trains affect each other only through the interlocking, so each runs on its own
from one event to the next: it leaves a stop, asks for a route, has to brake, or clears a section.
"""

from math import inf

from railsim.engine.agenda import on_tick, reschedule
from railsim.engine.course import (
    call_of,
    call_position,
    choose_option,
    expect_other_tracks,
    move_of,
    route_of,
    step_of,
)
from railsim.engine.dispatcher import find_route, watch_way_ahead
from railsim.engine.driver import depart, departure_due, run_to_stop
from railsim.engine.hold_ups import check, open_wait, resume
from railsim.engine.interlocking import lock_route, plan_release, release
from railsim.engine.jit import kernel
from railsim.engine.motion import MAX_PHASES
from railsim.engine.plan import cut_plan, phase_at, stand_until
from railsim.engine.records import Cause, Regime, Status, Tip, Train, World
from railsim.engine.signals import announcement_time, braking_time, has_stop_to_leave, learning_time
from railsim.engine.tables import NONE
from railsim.engine.tolerances import LATE_S
from railsim.engine.watches import stop_watching

# No single event adds more rows than these.
PHASE_RESERVE = 4 * MAX_PHASES
WAIT_RESERVE = 4


@kernel
def open_day(w: World) -> None:
    for index in range(w.run.trains):
        train = w.trains[index]
        expect_other_tracks(w, train)
        train.asked_s = train.ask_s = on_tick(train.ask_s)
        reschedule(w, train)


@kernel
def advance(w: World) -> int:
    """Serve events up to `run.until_s`. It may return early, and is then simply called again."""
    run = w.run
    while run.heap > 0 and w.heap[0].wake_s <= run.until_s:
        if run.events == 0:
            return Status.PAUSED
        if (
            run.phases + PHASE_RESERVE > run.phase_room
            or run.waits + WAIT_RESERVE > run.wait_room
            or run.watches + run.watch_reserve > run.watch_room
        ):
            return Status.NEEDS_ROOM
        run.events -= 1
        run.now_s = w.heap[0].wake_s
        _serve(w, w.trains[w.heap[0].train])
    return Status.DONE


@kernel
def _serve(w: World, train: Train) -> None:
    now_s = w.run.now_s
    if train.release_s <= now_s:
        release(w, train)
        return
    if train.present_phase != NONE:
        train.present_phase = phase_at(w, train.present_phase, now_s)
    if train.ask_s > now_s:
        check(w, train, now_s)
    elif not train.waiting and has_stop_to_leave(w, train):
        depart(w, train)
        _look_ahead(w, train)
    else:
        _ask(w, train)
    plan_release(w, train)
    reschedule(w, train)


@kernel
def _look_ahead(w: World, train: Train) -> None:
    """Set the time at which the train plans its next leg or asks for its next route."""
    step = step_of(w, train, train.granted)
    needed_s = inf
    if has_stop_to_leave(w, train):
        needed_s = departure_due(w, train)
    elif train.granted < train.steps:
        needed_s = announcement_time(w, train, step.distant_m)
    train.asked_s = train.ask_s = max(on_tick(needed_s - step.lead_s), w.run.now_s)


@kernel
def _ask(w: World, train: Train) -> None:
    was_waiting = train.waiting
    if train.granted == 0 and not was_waiting and _joins_queue(w, train):
        return
    if was_waiting:
        stop_watching(w, train)
        train.waiting = False
        w.run.waiting -= 1
    option = find_route(w, train)
    if option == NONE:
        _refuse(w, train)
    elif train.granted == 0:
        _enter(w, train, option)
    else:
        _proceed(w, train, option, was_waiting)


@kernel
def _joins_queue(w: World, train: Train) -> bool:
    """Of the trains that wait to enter the same path, only the first keeps asking."""
    gate = w.gates[train.gate]
    ahead, gate.last = gate.last, train.index
    if ahead == NONE:
        return False
    w.trains[ahead].behind = train.index
    train.cause, train.other = Cause.TRACK_OCCUPIED, ahead
    train.ask_s, train.brake_s = inf, max(train.ready_s, w.run.now_s)
    return True


@kernel
def _refuse(w: World, train: Train) -> None:
    train.waiting = True
    w.run.waiting += 1
    watch_way_ahead(w, train)
    if train.checked:
        open_wait(w, train, w.run.now_s)
    else:
        brake_s = train.ready_s if train.granted == 0 else braking_time(w, train)
        train.brake_s = max(brake_s, w.run.now_s)


@kernel
def _enter(w: World, train: Train, option: int) -> None:
    if train.checked:
        resume(w, train, w.run.now_s)
    choose_option(w, train, 0, option)
    lock_route(w, train, route_of(w, option))
    train.brake_s = inf
    train.tip, train.tip_s = Tip.AT_STOP, w.run.now_s
    train.tip_m = call_position(w, train, call_of(w, train, 0))
    stand_until(w, train, w.run.now_s, Regime.DWELL)
    _look_ahead(w, train)
    if train.behind == NONE:
        w.gates[train.gate].last = NONE
    else:
        follower = w.trains[train.behind]
        follower.waiting, follower.ask_s = True, w.run.now_s
        w.run.waiting += 1
        reschedule(w, follower)


@kernel
def _proceed(w: World, train: Train, option: int, was_waiting: bool) -> None:
    """Lock the route, and let the driver act on it from the moment that it can be known."""
    route = route_of(w, option)
    clear_s = w.run.now_s + route.setting_s
    train.brake_s = inf
    if option != move_of(w, train, train.granted).option:
        choose_option(w, train, train.granted, option)
        if not train.checked:
            _replan(w, train)
    if not train.checked and clear_s > announcement_time(w, train, route.distant_m) + LATE_S:
        brake_s = max(braking_time(w, train), w.run.now_s)
        if brake_s < learning_time(w, train, option, clear_s):
            check(w, train, brake_s)
    if train.checked:
        resume(w, train, learning_time(w, train, option, clear_s))
    elif not was_waiting:
        train.cause, train.other = Cause.ROUTE_SETTING, NONE
    lock_route(w, train, route)
    _look_ahead(w, train)


@kernel
def _replan(w: World, train: Train) -> None:
    from_s = max(w.run.now_s, train.free_s)
    if from_s >= train.tip_s:
        return
    cut_plan(w, train, from_s)
    if train.tip == Tip.MOVING:
        run_to_stop(w, train)
    while has_stop_to_leave(w, train):
        depart(w, train)
