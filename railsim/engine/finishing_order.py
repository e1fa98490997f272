"""The proof that all trains can finish: for each section, a queue of the moves that will use it.

Think of every train as *resting* at its end of authority. Invariant: the moves that remain can be
made one at a time, each section being used in the order of its queue. A train that enters joins
the end of every queue, since it could always wait until all others have gone.
"""

from railsim.engine.closures import is_allowed
from railsim.engine.course import length_at, move_of, route_of, step_of
from railsim.engine.jit import kernel
from railsim.engine.records import Lock, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M


@kernel
def book(w: World, train: Train, step: int, option: int, first_in_line: bool) -> None:
    move = move_of(w, train, step)
    move.booked = move.trial = option
    route = route_of(w, option)
    index = train.first_lock + step_of(w, train, step).first_lock
    for span in range(route.first_span, route.last_span + 1):
        lock, section = w.locks[index], w.sections[w.spans[span].section]
        lock.train, lock.step, lock.span = train.index, step, span
        lock.before = NONE if first_in_line else section.last_in_line
        lock.after = section.first_in_line if first_in_line else NONE
        _join(w, lock, index, index)
        w.traffic[2 * w.spans[span].section + w.spans[span].way].value += 1
        index += 1


@kernel
def cancel_booking(w: World, train: Train, step: int) -> None:
    route = route_of(w, move_of(w, train, step).booked)
    index = train.first_lock + step_of(w, train, step).first_lock
    for span in range(route.first_span, route.last_span + 1):
        lock = w.locks[index]
        _join(w, lock, lock.after, lock.before)
        w.traffic[2 * w.spans[span].section + w.spans[span].way].value -= 1
        lock.span = NONE
        index += 1


@kernel
def _join(w: World, lock: Lock, forward: int, backward: int) -> None:
    """Point the neighbours of a place in a queue at these two."""
    section = w.sections[w.spans[lock.span].section]
    if lock.before == NONE:
        section.first_in_line = forward
    else:
        w.locks[lock.before].after = forward
    if lock.after == NONE:
        section.last_in_line = backward
    else:
        w.locks[lock.after].before = backward


@kernel
def opposing_bookings(w: World, span: int) -> int:
    return w.traffic[2 * w.spans[span].section + 1 - w.spans[span].way].value


@kernel
def book_path(w: World, train: Train) -> None:
    """Book the tracks that opposing trains have not, so that the two rarely need reordering."""
    end = NONE
    for index in range(train.steps):
        step = step_of(w, train, index)
        best, least = NONE, 0
        for option in range(step.first_option, step.first_option + step.options):
            route = route_of(w, option)
            if (index == 0 or route.start == end) and is_allowed(w, train, index, option):
                opposed = opposing_bookings(w, route.last_span)
                if best == NONE or opposed < least:
                    best, least = option, opposed
        book(w, train, index, best, False)
        end = route_of(w, best).end
    train.is_booked = True


@kernel
def book_first_order(w: World, rows: int) -> None:
    """Book the trains that need each other, before any of them enters."""
    while w.run.booked < rows:
        booking = w.bookings[w.run.booked]
        train = w.trains[booking.train]
        w.run.booked += 1
        if not booking.fixed:
            book_path(w, train)
            continue
        for step in range(booking.first_step, booking.first_step + booking.steps):
            book(w, train, step, move_of(w, train, step).booked, False)
        train.is_booked = train.misbooked = True


@kernel
def set_rester(w: World, train: Train, rester: int) -> None:
    """Mark or clear the sections under a train where it rests. Before and after its run, none."""
    if train.settled == 0 or train.settled >= train.leaves_at:
        return
    behind_m = length_at(w, train, train.settled - 1) - POSITION_M
    for step in range(train.settled - 1, -1, -1):
        route = route_of(w, move_of(w, train, step).trial)
        for span in range(route.last_span, route.first_span - 1, -1):
            if route.length_m - w.spans[span].clear_m >= behind_m:
                return
            section = w.sections[w.spans[span].section]
            section.rester, section.rest_way = rester, w.spans[span].way
        if step_of(w, train, step).restarts:
            return
        behind_m -= route.length_m


@kernel
def settle(w: World, train: Train, steps: int) -> None:
    """Let a train rest after this many steps."""
    set_rester(w, train, NONE)
    train.settled = steps
    set_rester(w, train, train.index)


@kernel
def is_in_turn(w: World, train: Train) -> bool:
    """Whether the queues still hold with this train moved up to where it now rests."""
    if train.settled == train.steps:
        return True
    if train.settled < train.pull_until:
        return False
    move = move_of(w, train, train.settled - 1)
    if route_of(w, move.trial).end != route_of(w, move.booked).end:
        return False
    behind_m, resized = length_at(w, train, train.settled - 1) - POSITION_M, False
    for step in range(train.settled - 1, -1, -1):
        move = move_of(w, train, step)
        route = route_of(w, move.trial)
        for span in range(route.last_span, route.first_span - 1, -1):
            if route.length_m - w.spans[span].clear_m >= behind_m:
                return True
            # A way of another length would change which later move frees the track behind it.
            if resized or step < train.granted:
                return not resized
            if not _is_next_in_line(w, train, step, span):
                return False
        if step_of(w, train, step).restarts:
            break
        behind_m -= route.length_m
        resized = abs(route.length_m - route_of(w, move.booked).length_m) > POSITION_M
    return True


@kernel
def _is_next_in_line(w: World, train: Train, step: int, span: int) -> bool:
    """Whether no other train's remaining move comes before this one's in a section's queue."""
    section, epoch = w.sections[w.spans[span].section], w.scratch.epoch
    if section.epoch != epoch:
        section.epoch, section.untried = epoch, section.first_in_line
    index, own = section.untried, _booked_lock(w, train, step, span)
    if own != NONE and w.locks[own].epoch == epoch:
        return True
    while index != NONE:
        lock = w.locks[index]
        tried = lock.step < w.trains[lock.train].settled
        if tried and index == section.untried:
            lock.epoch, section.untried = epoch, lock.after
        if index == own:
            return True
        if not tried and lock.train != train.index:
            return False
        index = lock.after
    return True


@kernel
def _booked_lock(w: World, train: Train, step: int, span: int) -> int:
    """A move's place in the queue of a section, if its trial clears that no later than booked."""
    move = move_of(w, train, step)
    booked = route_of(w, move.booked)
    to_go_m = route_of(w, move.trial).length_m - w.spans[span].clear_m
    for own in range(booked.last_span, booked.first_span - 1, -1):
        if w.spans[own].section == w.spans[span].section:
            if to_go_m < booked.length_m - w.spans[own].clear_m - POSITION_M:
                break
            return train.first_lock + step_of(w, train, step).first_lock + own - booked.first_span
    return NONE
