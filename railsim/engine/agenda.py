"""The heap of trains, by the time of their next event.

At one time releases come first, then requests by priority, by who asked first, and by id.
"""

from math import inf

from railsim.engine.jit import kernel
from railsim.engine.records import Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import TICKS_PER_S


@kernel
def on_tick(time_s: float) -> float:
    if not abs(time_s) < 1e10:
        return time_s
    ticks = int(abs(time_s) * TICKS_PER_S + 0.5)
    return (ticks if time_s >= 0 else -ticks) / TICKS_PER_S


@kernel
def outranks(one: Train, other: Train) -> bool:
    if one.priority != other.priority:
        return one.priority < other.priority
    if one.asked_s != other.asked_s:
        return one.asked_s < other.asked_s
    return one.index < other.index


@kernel
def _goes_first(w: World, wake_s: float, index: int, slot: int) -> bool:
    rival = w.heap[slot]
    if wake_s != rival.wake_s:
        return wake_s < rival.wake_s
    one, other = w.trains[index], w.trains[rival.train]
    releases = min(one.release_s, one.overlap_s) == wake_s
    if releases != (min(other.release_s, other.overlap_s) == wake_s):
        return releases
    return outranks(one, other)


@kernel
def _put(w: World, slot: int, wake_s: float, index: int) -> None:
    w.heap[slot].wake_s, w.heap[slot].train = wake_s, index
    w.trains[index].heap_slot = slot


@kernel
def _sift(w: World, slot: int, wake_s: float, index: int) -> None:
    while slot > 0 and _goes_first(w, wake_s, index, (slot - 1) >> 1):
        parent = w.heap[(slot - 1) >> 1]
        _put(w, slot, parent.wake_s, parent.train)
        slot = (slot - 1) >> 1
    while 2 * slot + 1 < w.run.heap:
        child = 2 * slot + 1
        right = w.heap[min(child + 1, w.run.heap - 1)]
        if child + 1 < w.run.heap and _goes_first(w, right.wake_s, right.train, child):
            child += 1
        if _goes_first(w, wake_s, index, child):
            break
        _put(w, slot, w.heap[child].wake_s, w.heap[child].train)
        slot = child
    _put(w, slot, wake_s, index)


@kernel
def reschedule(w: World, train: Train) -> None:
    run, slot = w.run, train.heap_slot
    train.wake_s = min(train.release_s, train.overlap_s, train.ask_s, train.brake_s, train.review_s)
    if train.wake_s < inf:
        if slot == NONE:
            slot = run.heap
            run.heap += 1
        _sift(w, slot, train.wake_s, train.index)
    elif slot != NONE:
        train.heap_slot = NONE
        run.heap -= 1
        if slot < run.heap:
            _sift(w, slot, w.heap[run.heap].wake_s, w.heap[run.heap].train)


@kernel
def wake(w: World, train: Train) -> None:
    """Let a train that has been refused ask again."""
    if train.waiting and train.ask_s > w.run.now_s:
        train.ask_s = w.run.now_s
        reschedule(w, train)
