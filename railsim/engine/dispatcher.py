"""Answer a train's request for its next route: which track, or why none."""

from math import inf

from railsim.engine.agenda import outranks
from railsim.engine.course import move_of, route_of, step_of
from railsim.engine.deadlock import admit
from railsim.engine.finishing_order import book_path, cancel_booking, settle
from railsim.engine.hops import Tracks, find_hop, is_refuge
from railsim.engine.interlocking import locked_span
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Route, Tip, Train, World
from railsim.engine.tables import NONE
from railsim.engine.watches import watch_route

# How often a train that gives way checks that it still has to.
GIVE_WAY_S = 2.0


@kernel
def find_route(w: World, train: Train) -> int:
    """The option that the train may have now, or NONE with its `cause` and `other` set."""
    step = step_of(w, train, train.granted)
    train.ask_s = inf
    usual, usual_soon_free, booked = True, False, train.granted > 0
    for option in range(step.first_option, step.first_option + step.options):
        if not _starts_at_its_signal(w, train, option):
            continue
        if usual_soon_free and w.options[option].last_resort:
            continue
        route = route_of(w, option)
        span = locked_span(w, train, route)
        if span != NONE:
            if usual:
                _blame_holder(w, train, span)
                usual_soon_free = _is_being_left(w, train, route)
        else:
            if not booked:
                book_path(w, train)
                booked = True
            if not _gives_way(w, train, option):
                if admit(w, train, option):
                    return option
                if usual:
                    _blame_rester(w, train)
        usual = False
    if booked and train.granted == 0:
        for index in range(train.steps):
            cancel_booking(w, train, index)
    return NONE


@kernel
def _starts_at_its_signal(w: World, train: Train, option: int) -> bool:
    if train.granted == 0:
        return True
    return route_of(w, option).start == route_of(w, move_of(w, train, train.granted - 1).option).end


@kernel
def _blame_holder(w: World, train: Train, span: int) -> None:
    section = w.sections[w.spans[span].section]
    opposing = w.spans[w.locks[section.lock].span].way != w.spans[span].way
    train.other = section.holder
    train.cause = Cause.OPPOSING_TRAIN if opposing else Cause.TRACK_OCCUPIED


@kernel
def _blame_rester(w: World, train: Train) -> None:
    scratch = w.scratch
    train.other = scratch.blocker
    train.cause = Cause.OPPOSING_TRAIN if scratch.opposed else Cause.DEADLOCK_AVOIDANCE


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
    return True


@kernel
def _gives_way(w: World, train: Train, option: int) -> bool:
    """Whether this route would shut out a train that goes first and is about to have its way.

    Such a train waits for one that is still moving, so giving way always ends.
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
        if rival.cause != Cause.TRACK_OCCUPIED and rival.cause != Cause.OPPOSING_TRAIN:
            continue
        if _is_moving(w, w.trains[rival.other]) and _shuts_out(w, train, option, rival):
            train.cause, train.other = Cause.PRIORITY, rival.index
            train.ask_s = w.run.now_s + GIVE_WAY_S
            return True
    return False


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
    step = step_of(w, train, train.granted)
    for option in range(step.first_option, step.first_option + step.options):
        if _starts_at_its_signal(w, train, option):
            watch_route(w, train, route_of(w, option))
    index = train.granted + 1
    while index < train.steps and step_of(w, train, index).options == 1 and train.granted > 0:
        if is_refuge(w, train, move_of(w, train, index - 1).option):
            break
        watch_route(w, train, route_of(w, move_of(w, train, index).option))
        index += 1
