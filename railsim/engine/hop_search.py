"""Move a train, and those in its way, hop by hop until each may rest where it is.

For the deadlock test that is where it is next in line. In a trial it is at its goal.
"""

from railsim.engine.course import move_of
from railsim.engine.finishing_order import is_in_turn, settle
from railsim.engine.hops import ANYBODY, Tracks, disperse, find_hop, first_mover
from railsim.engine.jit import kernel
from railsim.engine.records import Hop, Train, World
from railsim.engine.tables import NONE

# How often one search may run into a knot, and how many tracks it tries for each train in one.
MAX_KNOTS = 16
HOPS_PER_TRAIN = 3


@kernel
def first_hop(w: World, train: Train, steps: int) -> None:
    """Begin a search for this train, with so many steps of `w.trail`."""
    w.hops[0].unsettled = w.hops[0].helped = NONE
    _hop(w, w.hops[0], train, steps)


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
def take_back(w: World, kept: int) -> None:
    """Undo all but so many of the moves that were tried."""
    while w.scratch.tried > kept:
        w.scratch.tried -= 1
        w.scratch.epoch += 1
        move = w.moves[w.tried[w.scratch.tried].value]
        train = w.trains[move.train]
        settle(w, train, train.settled - 1)
        move.trial = move.booked


@kernel
def search(w: World) -> bool:
    """Go on from `first_hop` until each train that has moved may rest. The moves stay tried."""
    w.scratch.culprits = 0
    found = _search(w)
    for index in range(w.scratch.culprits):
        w.trains[w.culprits[index].value].culprit = False
    return found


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
        take_back(w, w.hops[depth].first_tried)
        choice = w.hops[depth].choice + 1


@kernel
def _out_of_turn(w: World, depth: int) -> int:
    while depth != NONE and _may_rest(w, w.trains[w.hops[depth].train]):
        depth = w.hops[depth].unsettled
    return depth


@kernel
def _may_rest(w: World, train: Train) -> bool:
    if not w.trial.on:
        return is_in_turn(w, train)
    if train.index == w.trial.root:
        return train.settled >= w.trial.target
    return train.settled >= train.goal or not w.trial.strict


@kernel
def _helped_hop(w: World, hop: Hop, before: Hop) -> bool:
    """Move up a queue of trains one after another, without looking down all of it each time."""
    if before.helped == NONE or hop.unsettled != before.unsettled:
        return False
    train = w.trains[before.helped]
    steps = find_hop(w, train, Tracks.BOOKED, 0, ANYBODY)
    if steps > 0:
        _chosen_hop(w, hop, train, steps)
    return steps > 0


@kernel
def _chosen_hop(w: World, hop: Hop, train: Train, steps: int) -> None:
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
    _chosen_hop(w, hop, w.trains[mover], find_hop(w, w.trains[mover], tracks, 0, ANYBODY))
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
