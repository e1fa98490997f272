"""Answer a train's request for its next route: which track, or why none."""

from math import inf

from railsim.engine.agenda import on_tick, outranks
from railsim.engine.closures import closed_span, is_allowed, is_within_closure
from railsim.engine.course import move_of, route_of, starts_at_its_signal, step_of
from railsim.engine.deadlock import admit, rebook
from railsim.engine.departures import departure_due
from railsim.engine.finishing_order import book_first_order, book_path, cancel_booking, settle
from railsim.engine.forecast import LONG_S, awaited_s, estimate_of, forecast
from railsim.engine.hops import ANYBODY, Tracks, find_hop, is_refuge, unmet_need
from railsim.engine.interlocking import locked_span
from railsim.engine.intervals import interval_over_s
from railsim.engine.jit import kernel
from railsim.engine.obstruction import RECHECK_S, would_obstruct
from railsim.engine.records import Cause, Mode, Route, Tip, Train, World
from railsim.engine.stands import is_stuck
from railsim.engine.tables import NONE
from railsim.engine.watches import watch_route

# How often a train that gives way checks that it still has to.
GIVE_WAY_S = 10.0
# A train keeps to its own side of a station while an opposing one is this near.
OPPOSING_WITHIN_M = 5000.0
# Unless that one is due this long after it has cleared the way; longer if it is on the move.
DUE_MARGIN_S = 60.0
RUNNING_MARGIN_S = 600.0
LOOK_DOWN_QUEUE = 8


@kernel
def find_route(w: World, train: Train) -> int:
    """The option that the train may have now, or NONE with the cause and the other train set."""
    if not train.kept_back:
        train.yields_s, train.hoped_s = inf, -inf
    train.ask_s, train.kept_back, train.yields_to = inf, False, NONE
    if w.run.mode == Mode.UNDISTURBED:
        return _route_regardless(w, train)
    book_first_order(w, train.bookings)
    need = unmet_need(w, train, train.granted, False)
    if move_of(w, train, train.granted).held:
        blame(train, Cause.HELD, NONE)
    elif need != NONE:
        blame(train, w.needs[need].cause, w.needs[need].leader)
    elif w.run.mode == Mode.BOOKED_ORDER:
        return _booked_route(w, train)
    else:
        if train.misbooked:
            rebook(w, train)
        return _best_route(w, train)
    return NONE


@kernel
def blame(train: Train, cause: int, other: int) -> None:
    train.cause, train.other, train.incident = cause, other, NONE


@kernel
def _best_route(w: World, train: Train) -> int:
    step, was_booked = step_of(w, train, train.granted), train.is_booked
    usual, usual_soon_free, awaits_track = True, False, False
    cause, diverter = train.cause, NONE
    for option in range(step.first_option, step.first_option + step.options):
        if not starts_at_its_signal(w, train, option) or not is_allowed(
            w, train, train.granted, option
        ):
            continue
        if usual_soon_free and (w.options[option].last_resort or _can_enter_later(w, train)):
            continue
        route = route_of(w, option)
        if not usual and route.crosses and _is_in_the_way(w, train, option):
            train.ask_s = min(train.ask_s, w.run.now_s + RECHECK_S)
            continue
        if _is_available(w, train, route, usual):
            if _may_take(w, train, option, usual):
                train.diverted_by = diverter
                if not usual:
                    train.cause, train.other = cause, diverter
                return option
        elif not awaits_track and _is_being_left(w, train, route):
            # This is the track that it waits for, however long the usual one stays taken.
            awaits_track, usual_soon_free = True, usual
            _is_available(w, train, route, not usual)
        if usual:
            usual, cause, diverter = False, train.cause, train.other
    if train.is_booked and not was_booked:
        train.is_booked = False
        for index in range(train.steps):
            cancel_booking(w, train, index)
    return NONE


@kernel
def _can_enter_later(w: World, train: Train) -> bool:
    """Whether a train that is to enter still has time to wait for its usual track."""
    if train.granted > 0:
        return False
    last_s = on_tick(departure_due(w, train) - step_of(w, train, 1).lead_s)
    if last_s <= w.run.now_s:
        return False
    train.ask_s = min(train.ask_s, last_s)
    return True


@kernel
def _may_take(w: World, train: Train, option: int, tells: bool) -> bool:
    """Whether a free route is sensible and safe. If not, and it `tells`, the train learns why."""
    if not train.is_booked:
        book_path(w, train)
    if _gives_way(w, train, option):
        return False
    stands = w.run.stands_until_s > w.run.now_s + LONG_S or train.has_long_stop
    if stands and would_obstruct(w, train, option):
        if tells:
            _blame_obstacle(w, train)
        return False
    if admit(w, train, option):
        return True
    if tells and w.scratch.blocker != NONE:
        cause = Cause.OPPOSING_TRAIN if w.scratch.opposed else Cause.DEADLOCK_AVOIDANCE
        blame(train, cause, w.scratch.blocker)
    return False


@kernel
def _blame_obstacle(w: World, train: Train) -> None:
    trial = w.trial
    if trial.closed != NONE:
        blame(train, Cause.TRACK_CLOSURE, NONE)
        train.incident = w.sections[trial.closed].closure
    else:
        own = trial.obstacle == NONE or trial.obstacle == train.index
        blame(train, Cause.DEADLOCK_AVOIDANCE, train.yields_to if own else trial.obstacle)


@kernel
def _is_in_the_way(w: World, train: Train, option: int) -> bool:
    """Whether an opposing train is about to come through the other side of the station."""
    if train.is_booked and option == move_of(w, train, train.granted).booked:
        return False
    route = route_of(w, option)
    for span in range(route.first_span, route.last_span + 1):
        index = w.sections[w.spans[span].section].first_in_line
        for _ in range(LOOK_DOWN_QUEUE):
            if index == NONE:
                break
            lock = w.locks[index]
            other, index = w.trains[lock.train], lock.after
            away_m = move_of(w, other, lock.step).start_m - move_of(w, other, other.granted).start_m
            opposes = w.spans[lock.span].way != w.spans[span].way and other.index != train.index
            near = opposes and other.granted > 0 and away_m < OPPOSING_WITHIN_M
            if near and _is_due(w, other, lock.step, train, span == route.last_span):
                return True
    return False


@kernel
def _is_due(w: World, other: Train, step: int, train: Train, on_track: bool) -> bool:
    """Whether `other` needs a section before `train` is through the throat, or off the track."""
    if other.waiting and (other.other == train.index or other.stand_s > w.run.now_s + LONG_S):
        return False
    if is_stuck(w, other, train, True):
        return False
    linked_s = awaited_s(w, other, other.granted)
    forecast(w, other, step, inf)
    after = train.granted + 1
    if on_track and step_of(w, train, after).restarts:
        after += 1
    forecast(w, train, after, inf)
    estimate = estimate_of(w, train, after)
    clear_s = estimate.due_s if on_track else estimate.reached_s
    if other.call > step_of(w, other, step).last_stop:
        clear_s += RUNNING_MARGIN_S
    return max(estimate_of(w, other, step).due_s, linked_s) < clear_s + DUE_MARGIN_S


@kernel
def _booked_route(w: World, train: Train) -> int:
    option = move_of(w, train, train.granted).booked
    route = route_of(w, option)
    if not _is_available(w, train, route, True):
        return NONE
    for span in range(route.first_span, route.last_span + 1):
        first = w.locks[w.sections[w.spans[span].section].first_in_line].train
        if first != train.index:
            blame(train, Cause.ORDER, first)
            return NONE
    return option if admit(w, train, option) else NONE


@kernel
def _route_regardless(w: World, train: Train) -> int:
    """A free route if the dispatcher would find one, else the usual one."""
    step, usual = step_of(w, train, train.granted), NONE
    for option in range(step.first_option, step.first_option + step.options):
        if starts_at_its_signal(w, train, option) and not w.marks[option].barred:
            if usual != NONE and _has_way_out(w, train, route_of(w, usual)):
                if w.options[option].last_resort:
                    continue
                if _can_enter_later(w, train):
                    return NONE
            if locked_span(w, train, route_of(w, option)) == NONE:
                return option
            usual = option if usual == NONE else usual
    return usual


@kernel
def _has_way_out(w: World, train: Train, route: Route) -> bool:
    section = w.sections[w.spans[route.last_span].section]
    if section.holder == NONE or section.holder == train.index:
        return True
    holder = w.trains[section.holder]
    if holder.granted == holder.steps:
        return not holder.lingers
    return holder.granted > w.locks[section.lock].step + 1


@kernel
def _is_available(w: World, train: Train, route: Route, tells: bool) -> bool:
    """Whether a route is open and free. If not, and it `tells`, the train learns why."""
    span = closed_span(w, route)
    if span != NONE and not is_within_closure(w, train, span):
        if tells:
            blame(train, Cause.TRACK_CLOSURE, NONE)
            train.incident = w.sections[w.spans[span].section].closure
        return False
    span = locked_span(w, train, route)
    if span != NONE and tells:
        section = w.sections[w.spans[span].section]
        opposing = w.spans[w.locks[section.lock].span].way != w.spans[span].way
        blame(train, Cause.OPPOSING_TRAIN if opposing else Cause.TRACK_OCCUPIED, section.holder)
    return span == NONE and (not w.run.has_intervals or _keeps_interval(w, train, route, tells))


@kernel
def _keeps_interval(w: World, train: Train, route: Route, tells: bool) -> bool:
    again_s = interval_over_s(w, train, route)
    if again_s == -inf:
        return True
    train.ask_s = min(train.ask_s, on_tick(again_s))
    if tells:
        blame(train, Cause.INTERVAL, w.scratch.blocker)
    return False


@kernel
def _is_being_left(w: World, train: Train, route: Route) -> bool:
    """Whether the trains on a route already have their way out of it."""
    for span in range(route.first_span, route.last_span + 1):
        section = w.sections[w.spans[span].section]
        if section.holder != NONE and section.holder != train.index:
            holder = w.trains[section.holder]
            stays = holder.lingers and holder.granted == holder.steps
            if section.rester != NONE or stays or holder.tip == Tip.STALLED:
                return False
    return closed_span(w, route) == NONE


@kernel
def _gives_way(w: World, train: Train, option: int) -> bool:
    """Whether this route would shut out a train that goes first and is about to have its way.

    Such a train waits for one that is still moving, or for an interval, so giving way always ends.
    """
    index = w.sections[w.spans[route_of(w, option).last_span].section].first_watch
    while index != NONE:
        rival = w.trains[w.watches[index].train]
        index = w.watches[index].after
        if (
            rival.granted == 0
            or (rival.other == NONE or rival.other == train.index)
            or not outranks(rival, train)
        ):
            continue
        if _is_nearly_free(w, rival) and _shuts_out(w, train, option, rival):
            blame(train, Cause.PRIORITY, rival.index)
            train.ask_s = min(train.ask_s, w.run.now_s + GIVE_WAY_S)
            return True
    return False


@kernel
def _is_nearly_free(w: World, rival: Train) -> bool:
    if rival.cause == Cause.INTERVAL:
        return _only_awaits_interval(w, rival)
    if rival.cause == Cause.OPPOSING_TRAIN:
        return not w.run.in_bunches and _is_moving(w, w.trains[rival.other])
    return rival.cause == Cause.TRACK_OCCUPIED and _is_moving(w, w.trains[rival.other])


@kernel
def _only_awaits_interval(w: World, rival: Train) -> bool:
    """A train ahead of it is no obstacle. One that comes towards it counts as at any time."""
    w.scratch.blocker = NONE
    if find_hop(w, rival, Tracks.ANY, 0, ANYBODY) > 0:
        return True
    if w.scratch.blocker == NONE or not w.scratch.opposed:
        return w.scratch.blocker != NONE
    return not w.run.in_bunches and _is_moving(w, w.trains[w.scratch.blocker])


@kernel
def _is_moving(w: World, train: Train) -> bool:
    if train.tip == Tip.GONE and not train.lingers:
        return not train.waiting and train.release_step < train.granted
    return not train.waiting and train.tip != Tip.GONE and train.tip_s > w.run.now_s


@kernel
def _shuts_out(w: World, train: Train, option: int, rival: Train) -> bool:
    if find_hop(w, rival, Tracks.ANY, 0, train.index) == 0:
        return False
    if train.granted + 1 == train.steps:
        return step_of(w, train, train.granted).options == 1
    move = move_of(w, train, train.granted)
    move.trial = option
    settle(w, train, train.granted + 1)
    shut_out = find_hop(w, rival, Tracks.ANY, 0, train.index) == 0
    settle(w, train, train.granted)
    move.trial = move.booked
    return shut_out


@kernel
def watch_way_ahead(w: World, train: Train) -> None:
    """Have a refused train woken by any release on its routes, or on the single track beyond."""
    step, usual = step_of(w, train, train.granted), NONE
    for option in range(step.first_option, step.first_option + step.options):
        if starts_at_its_signal(w, train, option):
            watch_route(w, train, route_of(w, option))
            if usual == NONE and is_allowed(w, train, train.granted, option):
                usual = option
    index = train.granted
    while 0 < index < train.steps - 1 and usual != NONE and not is_refuge(w, train, index, usual):
        index += 1
        usual = _only_way_on(w, train, index, usual)
        if usual != NONE:
            watch_route(w, train, route_of(w, usual))


@kernel
def _only_way_on(w: World, train: Train, index: int, before: int) -> int:
    step, found = step_of(w, train, index), NONE
    for option in range(step.first_option, step.first_option + step.options):
        if route_of(w, option).start == route_of(w, before).end:
            if found != NONE:
                return NONE
            found = option
    return found
