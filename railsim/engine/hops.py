"""Hops: a resting train's advance to its next refuge, and who has to move before it can.

A refuge is a loop that the train fits, or track that no opposing train is booked over. Between
refuges a train is in everybody's way, so the deadlock test moves trains by whole hops. That is
also what claims a single track for one direction up to the next place to pass.
"""

from enum import IntEnum

from railsim.engine.closures import is_allowed
from railsim.engine.course import length_at, move_of, route_of, step_of
from railsim.engine.finishing_order import opposing_bookings
from railsim.engine.horizon import awaited_feeder, enrol, is_shut
from railsim.engine.jit import kernel
from railsim.engine.records import Train, World
from railsim.engine.tables import NONE


class Tracks(IntEnum):
    BOOKED = 0
    ANY = 1


ANYBODY = -2


@kernel
def is_refuge(w: World, train: Train, step: int, option: int) -> bool:
    if move_of(w, train, step + 1).first_need != NONE:
        return True
    if w.trial.on and awaited_feeder(w, train, step + 1, False) != NONE:
        return True
    if w.trial.on and _runs_on(w, train, step, option):
        return False
    if w.options[option].refuge:
        return True
    route = route_of(w, option)
    tail_m = route.length_m - length_at(w, train, step)
    span = route.last_span
    while span >= route.first_span and w.spans[span].leave_m > tail_m:
        if opposing_bookings(w, span) > 0:
            return False
        span -= 1
    return True


@kernel
def _runs_on(w: World, train: Train, step: int, option: int) -> bool:
    """A trial takes the open line in one hop, however short its blocks are."""
    plain = w.options[option].plain and w.options[move_of(w, train, step + 1).option].plain
    return plain or w.trial.non_stop


@kernel
def is_clear(w: World, train: Train, option: int, obstacle: int) -> bool:
    """Whether no train rests on a route, other than those known to be able to move away."""
    route = route_of(w, option)
    if w.trial.on and is_shut(w, train, route):
        return False
    for span in range(route.first_span, route.last_span + 1):
        rester = w.sections[w.spans[span].section].rester
        if (rester == NONE or rester == train.index) or (
            obstacle != ANYBODY and obstacle != rester
        ):
            continue
        other = w.trains[rester]
        if other.mover != NONE:
            continue
        _meet(w, train, other, w.sections[w.spans[span].section].rest_way != w.spans[span].way)
        return False
    return True


@kernel
def _meet(w: World, train: Train, other: Train, opposed: bool) -> None:
    scratch = w.scratch
    if scratch.blocker == NONE:
        scratch.blocker, scratch.opposed = other.index, opposed
    if scratch.crowd > 0 and not other.in_crowd:
        _join_crowd(w, other, train.index)


@kernel
def unmet_need(w: World, train: Train, step: int, stuck: bool) -> int:
    """A need of this move whose leader has not made its own; with `stuck`, nor is known to move."""
    index = move_of(w, train, step).first_need
    while index != NONE:
        need = w.needs[index]
        leader = w.trains[need.leader]
        if w.trial.on:
            enrol(w, leader)
        behind = leader.settled <= need.leader_step and leader.settled < leader.leaves_at
        if behind and (leader.mover == NONE or not stuck):
            break
        index = need.next_of_move
    return index


@kernel
def _awaited(w: World, train: Train, stuck: bool) -> int:
    """The leader or feeder that has to move before this train's next step, or NONE."""
    need = unmet_need(w, train, train.settled, stuck)
    if need != NONE:
        return w.needs[need].leader
    return awaited_feeder(w, train, train.settled, stuck) if w.trial.on else NONE


@kernel
def find_hop(w: World, train: Train, tracks: int, skip: int, obstacle: int) -> int:
    """Put a clear hop in `w.trail` and return its number of steps, or 0 if there is none.

    Booked tracks are tried first. `skip` passes over that many hops. If `obstacle` names a train,
    only that one counts.
    """
    reach = min(train.leaves_at, train.steps) if w.trial.afterwards else train.reach
    if train.settled >= reach:
        if w.trial.obstacle == NONE:
            w.trial.obstacle = train.index
        return 0
    leader = _awaited(w, train, True) if obstacle == ANYBODY else NONE
    if leader != NONE:
        if w.trial.obstacle == NONE:
            w.trial.obstacle = leader
        _meet(w, train, w.trains[leader], False)
        return 0
    w.scratch.stamp += 1
    base = step_of(w, train, 0).first_option
    depth = w.cursors[0].value = 0
    while depth >= 0:
        index = train.settled + depth
        step, cursor = step_of(w, train, index), w.cursors[depth]
        if cursor.value == step.options * (1 if tracks == Tracks.BOOKED else 2):
            depth -= 1
            continue
        first_round = cursor.value < step.options
        option = step.first_option + cursor.value - (0 if first_round else step.options)
        cursor.value += 1
        route = route_of(w, option)
        if first_round != (route.end == route_of(w, move_of(w, train, index).booked).end):
            continue
        if index > 0:
            before = w.trail[depth - 1].value if depth else move_of(w, train, index - 1).trial
            if route.start != route_of(w, before).end:
                continue
        if w.dead_ends[option - base].value == w.scratch.stamp:
            continue
        w.dead_ends[option - base].value = w.scratch.stamp
        if not is_allowed(w, train, index, option) or not is_clear(w, train, option, obstacle):
            continue
        w.trail[depth].value = option
        if index + 1 < reach and not is_refuge(w, train, index, option):
            depth += 1
            w.cursors[depth].value = 0
        elif skip == 0:
            return depth + 1
        else:
            skip -= 1
    return 0


@kernel
def _join_crowd(w: World, train: Train, found_by: int) -> None:
    scratch = w.scratch
    train.in_crowd, train.found_by = True, found_by
    w.crowd[scratch.crowd].value = train.index
    scratch.crowd += 1
    _look_again(w, train.index)


@kernel
def _look_again(w: World, index: int) -> None:
    w.pending[w.scratch.pending].value = index
    w.scratch.pending += 1


@kernel
def first_mover(w: World, root: Train, tracks: int) -> int:
    """A train that can hop now and so helps `root` to, which may be `root` itself; else NONE.

    After NONE, the trains in `w.crowd` without a mover hold each other fast. Call `disperse` next.
    """
    scratch = w.scratch
    scratch.pending = 0
    _join_crowd(w, root, NONE)
    progress = False
    while scratch.pending > 0:
        scratch.pending -= 1
        train = w.trains[w.pending[scratch.pending].value]
        steps = find_hop(w, train, tracks, 0, ANYBODY) if train.mover == NONE else 0
        if steps > 0:
            train.mover = _mover_for(w, train, steps)
            if train.index == root.index:
                break
            _look_again(w, train.found_by)
            progress = True
        if scratch.pending == 0 and progress:
            progress = False
            for member in range(scratch.crowd):
                _look_again(w, w.crowd[member].value)
    return root.mover


@kernel
def _mover_for(w: World, train: Train, steps: int) -> int:
    leader = _awaited(w, train, False)
    if leader != NONE:
        return w.trains[leader].mover
    for depth in range(steps):
        route = route_of(w, w.trail[depth].value)
        for span in range(route.first_span, route.last_span + 1):
            rester = w.sections[w.spans[span].section].rester
            if rester != NONE and rester != train.index:
                return w.trains[rester].mover
    return train.index


@kernel
def disperse(w: World) -> None:
    for member in range(w.scratch.crowd):
        train = w.trains[w.crowd[member].value]
        train.in_crowd, train.mover = False, NONE
    w.scratch.crowd = 0
