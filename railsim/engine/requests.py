"""A train's request for its next route, and what it does with the answer."""

from math import inf, nan

from railsim.engine.agenda import on_tick, reschedule
from railsim.engine.connections import plan_review
from railsim.engine.course import call_of, call_position, choose_option, move_of, route_of, step_of
from railsim.engine.departures import departure_due, host_arrival
from railsim.engine.dispatcher import blame, find_route, watch_way_ahead
from railsim.engine.driver import depart, earliest_arrival, run_to_signal, run_to_stop
from railsim.engine.hold_ups import allow_for_track, check, note_diversion, open_wait, resume
from railsim.engine.interlocking import lock_route
from railsim.engine.jit import kernel
from railsim.engine.plan import cut_plan, stand_until
from railsim.engine.records import Cause, Regime, Route, Tip, Train, World
from railsim.engine.signals import (
    announcement_time,
    braking_time,
    braking_time_beyond,
    has_stop_to_leave,
    learning_time,
)
from railsim.engine.stands import note_stand, note_wait
from railsim.engine.tables import NONE
from railsim.engine.tolerances import LATE_S
from railsim.engine.watches import stop_watching


@kernel
def look_ahead(w: World, train: Train) -> None:
    """Set the time at which the train plans its next leg or asks for its next route."""
    step = step_of(w, train, train.granted)
    needed_s = train.review_s = inf
    if has_stop_to_leave(w, train):
        needed_s = departure_due(w, train)
        plan_review(w, train)
    elif train.granted < train.steps:
        needed_s = announcement_time(w, train, step.warning_m, step.at_signals)
        if step.urgent_s > 0:
            urgent_s = braking_time_beyond(w, train, step.urgent_m) - step.urgent_s
            needed_s = min(needed_s, urgent_s + step.lead_s)
    train.asked_s = train.ask_s = max(on_tick(needed_s - step.lead_s), w.run.now_s)


@kernel
def ask(w: World, train: Train) -> None:
    was_waiting = train.waiting
    if was_waiting:
        stop_watching(w, train)
        train.waiting = False
        w.run.waiting -= 1
    if train.granted == 0:
        if not _may_enter(w, train):
            return
        note_stand(w, train)
    option = find_route(w, train)
    if option == NONE:
        _refuse(w, train)
    elif train.granted == 0:
        _enter(w, train, option)
    else:
        _proceed(w, train, option, was_waiting)


@kernel
def _may_enter(w: World, train: Train) -> bool:
    """Of the trains that wait to enter the same path, only the first keeps asking."""
    appears_s = on_tick(host_arrival(w, train))
    if appears_s > w.run.now_s:
        train.ask_s = appears_s
        return False
    held = move_of(w, train, 0).held
    if held:
        _leave_gate(w, train)
    if train.gate == NONE or train.in_gate or held:
        return True
    gate = w.gates[train.gate]
    ahead, gate.last, train.in_gate = gate.last, train.index, True
    if ahead == NONE:
        return True
    w.trains[ahead].behind = train.index
    blame(train, Cause.TRACK_OCCUPIED, ahead)
    train.ask_s = inf
    _plan_check(w, train)
    return False


@kernel
def _leave_gate(w: World, train: Train) -> None:
    if not train.in_gate:
        return
    train.in_gate = False
    if train.behind == NONE:
        w.gates[train.gate].last = NONE
        return
    follower, train.behind = w.trains[train.behind], NONE
    follower.waiting, follower.ask_s = True, w.run.now_s
    w.run.waiting += 1
    reschedule(w, follower)


@kernel
def _refuse(w: World, train: Train) -> None:
    train.waiting = True
    w.run.waiting += 1
    watch_way_ahead(w, train)
    note_wait(w, train)
    _plan_check(w, train)


@kernel
def _plan_check(w: World, train: Train) -> None:
    if train.checked:
        open_wait(w, train, w.run.now_s)
    elif train.granted == 0:
        due_s = departure_due(w, train)
        train.brake_s = max(due_s, w.run.now_s)
    else:
        train.brake_s = max(braking_time(w, train), w.run.now_s)


@kernel
def _enter(w: World, train: Train, option: int) -> None:
    if train.checked:
        resume(w, train, w.run.now_s)
    choose_option(w, train, 0, option)
    train.brake_s = inf
    train.tip, train.tip_s = Tip.AT_STOP, w.run.now_s
    train.tip_m = call_position(w, train, call_of(w, train, 0))
    stand_until(w, train, w.run.now_s, Regime.DWELL)
    lock_route(w, train, route_of(w, option))
    look_ahead(w, train)
    _leave_gate(w, train)


@kernel
def _proceed(w: World, train: Train, option: int, was_waiting: bool) -> None:
    """Lock the route, and let the driver act on it from the moment that it can be known."""
    route = route_of(w, option)
    clear_s = w.run.now_s + route.setting_s + route.reaction_s
    train.brake_s = inf
    if was_waiting or w.run.has_stand_causes:
        train.noted_s = nan
    if option != move_of(w, train, train.granted).option:
        _change_course(w, train, option)
    if w.run.failures > 0:
        clear_s = max(clear_s, _leave_to_pass(w, train, route))
    if not train.checked:
        warned_s = announcement_time(w, train, route.warning_m, route.at_signals)
        if clear_s > warned_s + LATE_S:
            brake_s = max(braking_time(w, train), w.run.now_s)
            if brake_s < learning_time(w, train, option, clear_s):
                check(w, train, brake_s)
    if train.checked:
        resume(w, train, learning_time(w, train, option, clear_s))
    elif not was_waiting:
        blame(train, Cause.ROUTE_SETTING, NONE)
    lock_route(w, train, route)
    look_ahead(w, train)


@kernel
def _leave_to_pass(w: World, train: Train, route: Route) -> float:
    """If the route's signal has failed, stop the train there and return when it may go on."""
    for index in range(w.run.failures):
        failure = w.failures[index]
        if failure.signal != route.start or not failure.from_s <= w.run.now_s < failure.until_s:
            continue
        blame(train, Cause.SIGNAL_FAILURE, NONE)
        train.incident = failure.incident
        if train.checked:
            open_wait(w, train, w.run.now_s)
        elif braking_time(w, train) < inf:
            check(w, train, max(braking_time(w, train), w.run.now_s))
        move_of(w, train, train.granted).limit_mps = failure.limit_mps
        return max(train.tip_s, w.run.now_s) + failure.delay_s
    return -inf


@kernel
def _change_course(w: World, train: Train, option: int) -> None:
    """Take another route than the one expected."""
    from_s = max(w.run.now_s, train.free_s)
    replans = not train.checked and from_s < train.tip_s
    if replans:
        cut_plan(w, train, from_s)
    may_lose = replans and train.tip == Tip.MOVING and train.diverted_by != NONE
    unhindered_s = earliest_arrival(w, train) if may_lose else inf
    choose_option(w, train, train.granted, option)
    if train.checked and train.diverted_by != NONE:
        allow_for_track(w, train)
    if may_lose:
        note_diversion(w, train, from_s, earliest_arrival(w, train) - unhindered_s)
    if replans and train.tip == Tip.MOVING:
        run_to_stop(w, train)
    while replans and has_stop_to_leave(w, train):
        depart(w, train)


@kernel
def rethink(w: World, train: Train) -> None:
    """Plan anew from now, since the train's effort or a speed restriction has changed."""
    from_s = max(w.run.now_s, train.free_s)
    if train.tip == Tip.OUTSIDE or (from_s >= train.tip_s and train.tip != Tip.STALLED):
        return
    if train.tip == Tip.GONE and from_s >= call_of(w, train, train.call).arrival_s:
        return
    if train.checked:
        if train.tip != Tip.AT_STOP:
            cut_plan(w, train, from_s)
            run_to_signal(w, train)
        return
    cut_plan(w, train, from_s)
    if train.tip == Tip.MOVING:
        _restart(w, train)
    if train.waiting:
        while has_stop_to_leave(w, train):
            depart(w, train)
        _plan_check(w, train)
    else:
        look_ahead(w, train)


@kernel
def _restart(w: World, train: Train) -> None:
    """A train that could not leave its stop goes back to standing there, and departs anew."""
    last_stop = train.call - 1
    while not call_of(w, train, last_stop).stops:
        last_stop -= 1
    if call_of(w, train, last_stop).departure_s < inf:
        run_to_stop(w, train)
    else:
        train.call, train.tip = last_stop, Tip.AT_STOP
        train.tip_m = call_position(w, train, call_of(w, train, last_stop))
        train.free_s = train.tip_s + step_of(w, train, train.granted).lead_s
