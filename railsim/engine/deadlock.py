"""Freedom from deadlock: a route is granted only together with a new finishing order.

A train that is next in line keeps the order as it is. Otherwise the test moves it, and the trains
in its way, hop by hop until each that has moved is next in line again; those moves then go to the
front of the queues. The search is local, and it may give up. That only delays the train: the old
order stands, and its first move is always granted.
"""

from railsim.engine.agenda import wake
from railsim.engine.closures import is_allowed
from railsim.engine.course import move_of, route_of, step_of
from railsim.engine.finishing_order import book, cancel_booking, is_in_turn, settle
from railsim.engine.hops import ANYBODY, Tracks, disperse, find_hop, first_mover
from railsim.engine.jit import kernel
from railsim.engine.records import Hop, Train, World
from railsim.engine.tables import NONE
from railsim.engine.watches import wake_watchers

# How often one search may run into a knot, and how many tracks it tries for each train in one.
MAX_KNOTS = 16
HOPS_PER_TRAIN = 3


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
    scratch.tried = scratch.culprits = 0
    scratch.blocker = NONE
    scratch.epoch += 1
    w.hops[0].unsettled = w.hops[0].helped = NONE
    _hop(w, w.hops[0], train, granted)
    safe = is_in_turn(w, train) or (searches and _search(w))
    if safe:
        _reorder(w, granted)
    while scratch.tried > (granted if safe else 0):
        _take_back(w)
    for index in range(scratch.culprits):
        w.trains[w.culprits[index].value].culprit = False
    return safe


@kernel
def _hop(w: World, hop: Hop, train: Train, steps: int) -> None:
    scratch = w.scratch
    hop.train, hop.first_tried = train.index, scratch.tried
    for depth in range(steps):
        move_of(w, train, train.settled + depth).trial = w.trail[depth].value
        w.tried[scratch.tried].value = train.first_move + train.settled + depth
        scratch.tried += 1
    settle(w, train, train.settled + steps)


@kernel
def _take_back(w: World) -> None:
    w.scratch.tried -= 1
    w.scratch.epoch += 1
    move = w.moves[w.tried[w.scratch.tried].value]
    train = w.trains[move.train]
    settle(w, train, train.settled - 1)
    move.trial = move.booked


@kernel
def _search(w: World) -> bool:
    """Depth first over hops. At a knot, go back to the last hop that a train in a knot made."""
    depth, choice, knots = 1, 0, 0
    while True:
        hop = w.hops[depth]
        if choice == 0:
            hop.unsettled = _out_of_turn(w, depth - 1)
            if hop.unsettled == NONE:
                return True
            moved = _helped_hop(w, hop, w.hops[depth - 1]) or _obvious_hop(w, hop)
        else:
            moved = _other_hop(w, hop, choice)
        if moved:
            depth, choice = depth + 1, 0
            continue
        knots += 1
        depth -= 1
        while depth > 0 and not w.trains[w.hops[depth].train].culprit:
            depth -= 1
        if depth == 0 or knots > MAX_KNOTS:
            return False
        while w.scratch.tried > w.hops[depth].first_tried:
            _take_back(w)
        choice = w.hops[depth].choice + 1


@kernel
def _out_of_turn(w: World, depth: int) -> int:
    while depth != NONE and is_in_turn(w, w.trains[w.hops[depth].train]):
        depth = w.hops[depth].unsettled
    return depth


@kernel
def _helped_hop(w: World, hop: Hop, before: Hop) -> bool:
    """Move up a queue of trains one after another, without looking down all of it each time."""
    if before.helped == NONE or hop.unsettled != before.unsettled:
        return False
    train = w.trains[before.helped]
    steps = find_hop(w, train, Tracks.BOOKED, 0, ANYBODY) if train.settled < train.steps else 0
    if steps > 0:
        _first_hop(w, hop, train, steps)
    return steps > 0


@kernel
def _first_hop(w: World, hop: Hop, train: Train, steps: int) -> None:
    hop.choice, hop.first_train, hop.first_option = 0, train.index, w.trail[steps - 1].value
    hop.helped = train.found_by
    _hop(w, hop, train, steps)


@kernel
def _obvious_hop(w: World, hop: Hop) -> bool:
    """Help the train that is out of turn on its way, by booked tracks if that can be done."""
    train = w.trains[w.hops[hop.unsettled].train]
    tracks = Tracks.BOOKED.value
    mover = first_mover(w, train, tracks)
    if mover == NONE:
        disperse(w)
        tracks = Tracks.ANY.value
        mover = first_mover(w, train, tracks)
    if mover == NONE:
        _note_culprits(w)
    disperse(w)
    if mover == NONE:
        return False
    _first_hop(w, hop, w.trains[mover], find_hop(w, w.trains[mover], tracks, 0, ANYBODY))
    return True


@kernel
def _note_culprits(w: World) -> None:
    for member in range(w.scratch.crowd):
        train = w.trains[w.crowd[member].value]
        if train.mover == NONE and not train.culprit:
            train.culprit = True
            w.culprits[w.scratch.culprits].value = train.index
            w.scratch.culprits += 1


@kernel
def _other_hop(w: World, hop: Hop, first: int) -> bool:
    """The next hop, counted from 1, among those that the trains of the knots could make instead."""
    choice = first
    for number in range((first - 1) // HOPS_PER_TRAIN, w.scratch.culprits):
        train = w.trains[w.culprits[number].value]
        while choice <= (number + 1) * HOPS_PER_TRAIN and train.settled < train.steps:
            steps = find_hop(w, train, Tracks.ANY, (choice - 1) % HOPS_PER_TRAIN, ANYBODY)
            if steps == 0:
                break
            if train.index != hop.first_train or w.trail[steps - 1].value != hop.first_option:
                hop.choice, hop.helped = choice, NONE
                _hop(w, hop, train, steps)
                return True
            choice += 1
        choice = (number + 1) * HOPS_PER_TRAIN + 1
    return False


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
