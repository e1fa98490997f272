"""Whether a safe move is also sensible, near a train that stands for long or a closure.

The dispatcher plays the hours ahead twice, with the move and without it, and counts the trains
that get through. It only ever refuses a route, so the deadlock test still decides what is safe.
"""

from math import inf

from railsim.engine.agenda import on_tick
from railsim.engine.closures import is_allowed
from railsim.engine.course import move_of, starts_at_its_signal, step_of
from railsim.engine.forecast import DAY_S, LONG_S, estimate_of, ready_s
from railsim.engine.hop_search import take_back
from railsim.engine.hops import ANYBODY, is_clear
from railsim.engine.horizon import close_trial, ends_run, enrol, open_trial
from railsim.engine.jit import kernel
from railsim.engine.records import Tip, Train, World
from railsim.engine.stands import HOUR_S, is_stuck, obstacle_ahead_s, own_stand_s
from railsim.engine.tables import NONE
from railsim.engine.trial import call_up, play

# Bounds on one decision: horizons, rounds of calling up further trains, and other tracks.
MAX_HORIZONS = 3
MAX_ROUNDS = 3
MAX_OTHER_OPTIONS = 4
# How often a train that is kept back checks that it still has to be, if nothing wakes it.
RECHECK_S = 300.0


@kernel
def would_obstruct(w: World, train: Train, option: int) -> bool:
    """If so, `w.trial` tells the obstacle, and the train knows when to ask again."""
    on_open_line = train.granted > 0 and w.options[option].plain
    if on_open_line and w.options[move_of(w, train, train.granted - 1).option].plain:
        return False
    horizon_s = obstacle_ahead_s(w, train)
    if train.counted_on_s > w.run.now_s - LONG_S:
        horizon_s = max(horizon_s, train.horizon_s)
    for _ in range(MAX_HORIZONS):
        if horizon_s < w.run.now_s + w.trial.slack_s:
            break
        if _obstructs_until(w, train, option, horizon_s, False):
            return True
        # A hold has no known end, but may have one.
        next_s, held = w.trial.next_horizon_s, w.trial.met_hold and horizon_s == inf
        if held and _obstructs_until(w, train, option, horizon_s, True):
            return True
        horizon_s = next_s
    return False


@kernel
def _obstructs_until(w: World, train: Train, option: int, horizon_s: float, released: bool) -> bool:
    open_trial(w, horizon_s, w.trial.slack_s)
    w.trial.lifts_holds = released
    obstructs = _is_worse_than_waiting(w, train, option)
    close_trial(w)
    if obstructs:
        train.kept_back = train.was_kept_back = True
        _plan_recheck(w, train)
    return obstructs


@kernel
def _is_worse_than_waiting(w: World, train: Train, option: int) -> bool:
    w.trial.asker = train.index
    enrol(w, train)
    if train.reach == train.granted:
        return False
    short = _falls_short(w, train, option)
    if _had_better_stay_outside(w, train, short):
        return True
    if not short:
        return False
    obstacle, closed = w.trial.obstacle, w.trial.closed
    if obstacle == NONE and closed == NONE:
        return False  # a matter for the deadlock test
    train.yields_s = min(train.yields_s, w.run.now_s)
    worse = _has_better_track(w, train, option)
    if not worse:
        play(w, train, NONE)
        worse = _gain(w) > 0 and _finds_train_to_yield_to(w, train)
        take_back(w, 0)
    w.trial.obstacle, w.trial.closed = obstacle, closed
    return worse


@kernel
def _falls_short(w: World, train: Train, option: int) -> bool:
    """Score the trains after this move, and return whether any misses its goal."""
    for rounds in range(1, MAX_ROUNDS + 1):
        play(w, train, option)
        if rounds == MAX_ROUNDS or not call_up(w):
            break
        take_back(w, 0)
    short = False
    w.trial.asker_pushed = train.settled > train.granted + 1
    for index in range(w.trial.members):
        member = w.trains[w.members[index].value]
        member.score = _score(w, member)
        short = short or member.settled < member.goal
        # Its next choices bear on the obstacle, even if it is running away from that.
        if w.trial.obstacle != NONE and member.granted > 0 and member.index != train.index:
            member.counted_on_s, member.horizon_s = w.run.now_s, w.trial.horizon_s
    take_back(w, 0)
    return short


@kernel
def _had_better_stay_outside(w: World, train: Train, short: bool) -> bool:
    """Where trains that lead nowhere crowd, a way through for others is too hard to rely on."""
    if train.granted > 0 or train.goal > 0 or not (short or w.trial.asker_pushed):
        return False
    crowded = False
    for index in range(w.trial.members):
        member = w.trains[w.members[index].value]
        crowded = crowded or 0 < member.granted == member.goal < member.leaves_at
    for index in range(w.trial.members if crowded else 0):
        member = w.trains[w.members[index].value]
        train.yields_s = min(train.yields_s, w.run.now_s)
        if member.goal > member.granted and _is_worth_it(w, train, member):
            train.yields_to = member.index
            return True
    return False


@kernel
def _has_better_track(w: World, train: Train, option: int) -> bool:
    """A train waits for such a track for a while at most, since it may never be granted."""
    step, tried = step_of(w, train, train.granted), 0
    if w.run.now_s >= train.yields_s + LONG_S:
        return False
    for other in range(step.first_option, step.first_option + step.options):
        if tried == MAX_OTHER_OPTIONS:
            break
        usable = (
            not w.marks[other].barred
            and starts_at_its_signal(w, train, other)
            and is_allowed(w, train, train.granted, other)
        )
        if other != option and usable and is_clear(w, train, other, ANYBODY):
            tried += 1
            play(w, train, other)
            better = _gain(w) > 0
            take_back(w, 0)
            if better:
                return True
    return False


@kernel
def _score(w: World, train: Train) -> int:
    """One for each of its runs that it has finished, and one at its goal."""
    score = 0
    for step in range(train.granted + 1, min(train.settled, train.goal) + 1):
        score += 1 if step == train.goal or ends_run(w, train, step) else 0
    return score


@kernel
def _gain(w: World) -> int:
    gain = 0
    for index in range(w.trial.members):
        member = w.trains[w.members[index].value]
        if member.score != NONE:
            gain += _score(w, member) - member.score
    return gain


@kernel
def _finds_train_to_yield_to(w: World, train: Train) -> bool:
    """One that gets further if this train waits, or else the first to move for its sake."""
    for index in range(w.trial.members):
        member = w.trains[w.members[index].value]
        spared = member.index != train.index and NONE < member.score < _score(w, member)
        if spared and _is_worth_it(w, train, member):
            train.yields_to = member.index
            return True
    for index in range(w.scratch.tried if _score(w, train) > train.score else 0):
        mover = w.trains[w.moves[w.tried[index].value].train]
        if mover.index != train.index:
            train.yields_to = mover.index
            return _is_worth_it(w, train, mover)
    return False


@kernel
def _is_worth_it(w: World, train: Train, other: Train) -> bool:
    """A train that could end its run or reach its long stop is kept back only for one at hand."""
    now_s, left_s = w.run.now_s, w.trial.horizon_s - w.run.now_s
    if w.trial.lifts_holds:
        return train.score == 0 and move_of(w, other, other.granted).held
    if train.score > 0 and left_s < inf:
        due_s = estimate_of(w, other, other.granted).due_s
        at_hand = due_s < (now_s if other.granted > 0 else train.yields_s) + LONG_S or other.waiting
        if not (at_hand and left_s > max(own_stand_s(train), 4 * (now_s - train.yields_s))):
            return False
    return _has_hope(w, train, other)


@kernel
def _has_hope(w: World, train: Train, other: Train) -> bool:
    """Whether the other train may yet move. Without a grant anywhere, that hope must run out."""
    run = w.run
    train.hoped_s = max(train.hoped_s, train.yields_s)
    if train.hope_grants != run.grants or train.hoped_s == run.now_s == train.yields_s:
        train.hope_grants, train.hoped_s = run.grants, max(train.hoped_s, w.trial.next_horizon_s)
    if run.now_s < max(run.granted_s, train.yields_s) + DAY_S and not is_stuck(
        w, other, train, True
    ):
        train.hoped_s = max(train.hoped_s, run.now_s)
    return run.now_s < train.hoped_s + LONG_S


@kernel
def _plan_recheck(w: World, train: Train) -> None:
    now_s = w.run.now_s
    again_s = now_s + RECHECK_S
    if train.yields_to != NONE:
        other = w.trains[train.yields_to]
        if move_of(w, other, other.granted).held:
            return  # its release wakes the train
        if other.tip == Tip.OUTSIDE:
            again_s = max(again_s, min(ready_s(w, other), (now_s + w.trial.horizon_s) / 2 - HOUR_S))
    train.ask_s = min(train.ask_s, on_tick(again_s))
