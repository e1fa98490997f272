"""A train gives up a connection if its feeder cannot come in until it has left."""

from math import inf

from railsim.engine.agenda import on_tick
from railsim.engine.course import call_of, step_of
from railsim.engine.departures import wait_limit_s
from railsim.engine.hop_search import take_back
from railsim.engine.horizon import close_trial, enrol, open_trial
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Tie, Train, World
from railsim.engine.signals import has_stop_to_leave
from railsim.engine.stands import is_stuck, note_stand
from railsim.engine.tables import NONE
from railsim.engine.trial import bring_on

# Reviews come this often at first, and then after this share of the wait so far.
REVIEW_S = 60.0
REVIEW_SHARE = 0.2


@kernel
def plan_review(w: World, train: Train) -> None:
    """The first is when the train would otherwise ask for its way out."""
    call = call_of(w, train, train.call)
    if call.tie != NONE:
        due_s = call.due_s + call.dwelt_s - step_of(w, train, train.granted).lead_s
        train.review_s = max(on_tick(due_s), w.run.now_s)


@kernel
def review_connections(w: World, train: Train) -> bool:
    """Return whether one has been given up."""
    now_s, call = w.run.now_s, call_of(w, train, train.call)
    train.review_s = inf
    index = call.first_tie if has_stop_to_leave(w, train) and not train.waiting else NONE
    while index != NONE:
        tie = w.ties[index]
        index = tie.next_of_call
        if tie.cause != Cause.CONNECTION or tie.dropped or tie.arrival_s < inf:
            continue
        if _shuts_out_feeder(w, train, tie) or is_stuck(w, w.trains[tie.feeder], train, False):
            tie.dropped, tie.known_s = True, now_s
            return True
        train.review_s = on_tick(now_s + max(REVIEW_S, REVIEW_SHARE * (now_s - call.due_s)))
    if train.review_s < inf:
        note_stand(w, train)
    return False


@kernel
def _shuts_out_feeder(w: World, train: Train, tie: Tie) -> bool:
    """Whether the feeder can come in only if trains leave without waiting, this one among them."""
    feeder = w.trains[tie.feeder]
    open_trial(w, wait_limit_s(tie, call_of(w, train, train.call)), 0.0)
    enrol(w, feeder)
    arrives = min(call_of(w, feeder, tie.feeder_call).step + 1, feeder.leaves_at)
    shut_out = False
    if arrives <= feeder.reach and not bring_on(w, feeder, arrives, False):
        w.trial.heeds_connections = False
        shut_out = bring_on(w, feeder, arrives, False) and train.settled > train.granted
    take_back(w, 0)
    close_trial(w)
    return shut_out
