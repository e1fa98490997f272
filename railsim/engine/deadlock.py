"""Freedom from deadlock: a route is granted only together with a new finishing order.

A train that is next in line keeps the order as it is. Otherwise the test moves it, and the trains
in its way, hop by hop until each that has moved is next in line again; those moves then go to the
front of the queues. The search is local, and it may give up. That only delays the train: the old
order stands, and its first move is always granted.
"""

from railsim.engine.agenda import wake
from railsim.engine.closures import is_allowed
from railsim.engine.course import move_of, route_of, step_of
from railsim.engine.finishing_order import book, cancel_booking, is_in_turn
from railsim.engine.hop_search import first_hop, search, take_back
from railsim.engine.jit import kernel
from railsim.engine.records import Train, World
from railsim.engine.tables import NONE
from railsim.engine.watches import wake_watchers


@kernel
def admit(w: World, train: Train, option: int) -> bool:
    """Let a train rest at the end of this route if all can still finish after that.

    If not, `scratch.blocker` is the train that it met, or NONE if nothing has changed.
    """
    bit = 1 << min(option - step_of(w, train, train.granted).first_option, 30)
    in_vain = train.vain_options & bit != 0 and not _used_since(w, option, train.vain_grant)
    w.trail[0].value = option
    if _find_order(w, train, 1, not in_vain):
        return True
    if not in_vain:
        if train.vain_grant != w.run.grants:
            train.vain_options = 0
        train.vain_options, train.vain_grant = train.vain_options | bit, w.run.grants
    return False


@kernel
def _used_since(w: World, option: int, grant: int) -> bool:
    """Moves elsewhere cannot make an unsafe move safe: they could as well have come after it."""
    route = route_of(w, option)
    for span in range(route.first_span, route.last_span + 1):
        if w.sections[w.spans[span].section].grant >= grant:
            return True
    return False


@kernel
def rebook(w: World, train: Train) -> bool:
    """Find a finishing order in which a train takes only the routes that it is now allowed."""
    train.pull_until = train.steps
    until = train.steps
    while until > train.granted and is_allowed(
        w, train, until - 1, move_of(w, train, until - 1).booked
    ):
        until -= 1
    train.pull_until = until
    train.misbooked = until > train.granted and not _find_order(w, train, 0, True)
    train.pull_until = 0
    return not train.misbooked


@kernel
def _find_order(w: World, train: Train, granted: int, searches: bool) -> bool:
    """`granted` steps of `w.trail`, 0 or 1, are made for good."""
    scratch = w.scratch
    scratch.tried, scratch.blocker = 0, NONE
    scratch.epoch += 1
    first_hop(w, train, granted)
    safe = is_in_turn(w, train) or (searches and search(w))
    if safe:
        _reorder(w, granted)
    take_back(w, granted if safe else 0)
    return safe


@kernel
def _reorder(w: World, granted: int) -> None:
    """Put the moves that were tried at the front of their queues, in their order."""
    for index in range(w.scratch.tried - 1, -1, -1):
        number = w.tried[index].value
        move = w.moves[number]
        train = w.trains[move.train]
        step = number - train.first_move
        if move.trial != move.booked and w.run.waiting > 0:
            route = route_of(w, move.booked)
            for span in range(route.first_span, route.last_span + 1):
                wake_watchers(w, w.spans[span].section)
        cancel_booking(w, train, step)
        if index >= granted:
            book(w, train, step, move.trial, True)
            if step == train.granted:
                wake(w, train)
        else:
            move.booked = move.trial
