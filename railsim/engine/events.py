"""The event loop. Trains affect each other only through the interlocking, so each runs on its own
from one event to the next: it leaves a stop, asks for a route, has to brake, or clears a section.
"""

from math import inf, nan

from railsim.engine.agenda import on_tick, reschedule, wake
from railsim.engine.closures import mark_options
from railsim.engine.connections import review_connections
from railsim.engine.course import call_of, expect_other_tracks
from railsim.engine.deadlock import rebook
from railsim.engine.departures import certain_arrival
from railsim.engine.driver import depart
from railsim.engine.hold_ups import check
from railsim.engine.interlocking import plan_releases, release, release_overlap
from railsim.engine.jit import kernel
from railsim.engine.motion import MAX_PHASES
from railsim.engine.plan import phase_at
from railsim.engine.records import Mode, Status, Tip, Train, World
from railsim.engine.requests import ask, look_ahead, rethink
from railsim.engine.signals import has_stop_to_leave
from railsim.engine.stands import note_closure, note_long_stops, note_stand
from railsim.engine.tables import NONE

# No single event adds more rows than these.
PHASE_RESERVE = 4 * MAX_PHASES
WAIT_RESERVE = 4


@kernel
def open_day(w: World) -> None:
    if w.run.has_wrong_lines:
        mark_options(w)
    for index in range(w.run.trains):
        train = w.trains[index]
        if w.run.mode != Mode.BOOKED_ORDER:
            expect_other_tracks(w, train)
        note_long_stops(w, train)
        train.asked_s = train.ask_s = on_tick(train.ask_s)
        reschedule(w, train)


@kernel
def advance(w: World) -> int:
    """Serve events up to `run.until_s`. It may return early, and is then simply called again."""
    run = w.run
    while run.finished < run.trains:
        change_s = w.changes[run.changed].time_s if run.changed < run.changes else inf
        time_s = min(change_s, w.heap[0].wake_s if run.heap > 0 else inf)
        if time_s > run.until_s or time_s == inf:
            break
        if run.events == 0:
            return Status.PAUSED
        if (
            run.phases + PHASE_RESERVE > run.phase_room
            or run.waits + WAIT_RESERVE > run.wait_room
            or run.watches + run.watch_reserve > run.watch_room
        ):
            return Status.NEEDS_ROOM
        run.events -= 1
        run.now_s = time_s
        if time_s == change_s:
            _make_change(w)
        else:
            _serve(w, w.trains[w.heap[0].train])
    return Status.DONE


@kernel
def _serve(w: World, train: Train) -> None:
    now_s = w.run.now_s
    if train.overlap_s <= now_s:
        release_overlap(w, train)
        return
    if train.release_s <= now_s:
        release(w, train)
        return
    if train.present_phase != NONE:
        train.present_phase = phase_at(w, train.present_phase, now_s)
    if train.review_s <= now_s:
        if review_connections(w, train):
            look_ahead(w, train)
    elif train.ask_s > now_s:
        check(w, train, now_s)
    elif not train.waiting and has_stop_to_leave(w, train):
        depart(w, train)
        look_ahead(w, train)
    else:
        step = train.granted
        ask(w, train)
        if train.granted > step:
            _wake_followers(w, train, step)
    _follow_up(w, train)


@kernel
def _wake_followers(w: World, train: Train, step: int) -> None:
    index = train.first_follower
    while index != NONE:
        if w.needs[index].leader_step == step:
            wake(w, w.trains[w.needs[index].train])
        index = w.needs[index].next_of_leader


@kernel
def _follow_up(w: World, train: Train) -> None:
    """After a change of a train's plan or routes, tell the trains that wait for its arrivals."""
    plan_releases(w, train)
    reschedule(w, train)
    if train.noted_s != train.tip_s and train.granted > 0:
        note_stand(w, train)
    index = train.first_tie
    while index != NONE:
        tie = w.ties[index]
        arrival_s = certain_arrival(w, train, tie.feeder_call)
        if arrival_s != tie.arrival_s and not tie.dropped:
            tie.arrival_s, tie.known_s = arrival_s, w.run.now_s if arrival_s < inf else inf
            reconsider_departure(w, w.trains[tie.train])
        index = tie.next_of_feeder


@kernel
def reconsider_departure(w: World, train: Train) -> None:
    if train.tip == Tip.OUTSIDE:
        if train.ask_s == inf and not train.waiting and not train.in_gate:
            train.ask_s = w.run.now_s
    elif not train.waiting and has_stop_to_leave(w, train):
        look_ahead(w, train)
    reschedule(w, train)


@kernel
def _make_change(w: World) -> None:
    """Apply the next change. Those of one kind that come together take effect as one."""
    run = w.run
    change = w.changes[run.changed]
    run.changed += 1
    following = w.changes[min(run.changed, run.changes - 1)]
    last = (
        run.changed == run.changes
        or following.time_s > run.now_s
        or following.train != change.train
    )
    if change.train == NONE and change.section == NONE:
        _heed_restrictions(w)
    elif change.train == NONE:
        section = w.sections[change.section]
        section.closed += int(change.value)
        if change.value > 0:
            section.closure = change.incident
            note_closure(w, section, change.until_s)
        if last:
            heed_closures(w)
    else:
        train = w.trains[change.train]
        call_of(w, train, change.call).effort_share = change.value
        if last:
            rethink(w, train)
            train.noted_s = nan
            _follow_up(w, train)


@kernel
def _heed_restrictions(w: World) -> None:
    for index in range(w.run.trains):
        train = w.trains[index]
        if train.tip != Tip.OUTSIDE and train.release_step < train.steps:
            rethink(w, train)
            _follow_up(w, train)


@kernel
def heed_closures(w: World) -> None:
    mark_options(w)
    for index in range(w.run.trains):
        train = w.trains[index]
        train.vain_options = 0
        if train.is_booked and w.run.mode == Mode.DISPATCHED:
            rebook(w, train)
        wake(w, train)
