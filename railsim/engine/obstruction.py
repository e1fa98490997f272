"""Whether a safe move is also sensible, near a train that stands for long or a closure.

The dispatcher plays the hours ahead twice, with the move and without it, and counts the trains
that get through. It only ever refuses a route, so the deadlock test still decides what is safe.
"""

from math import inf, isnan

from railsim.engine.agenda import on_tick
from railsim.engine.closures import is_allowed
from railsim.engine.course import call_of, move_of, route_of, starts_at_its_signal, step_of
from railsim.engine.forecast import LONG_S, ready_s
from railsim.engine.hop_search import first_hop, search, take_back
from railsim.engine.hops import ANYBODY, Tracks, find_hop, is_clear
from railsim.engine.horizon import MAX_RUNS, close_trial, ends_run, enrol, open_trial
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Tip, Train, World
from railsim.engine.signals import has_stop_to_leave
from railsim.engine.stands import HOUR_S, SPARE_TRACKS, obstacle_ahead_s
from railsim.engine.tables import NONE

# Bounds on one decision: horizons, rounds of calling up further trains, those trains, other tracks.
MAX_HORIZONS = 3
MAX_ROUNDS = 3
MAX_CALLED_UP = 48
MAX_OTHER_OPTIONS = 4
# How often a train that is kept back checks that it still has to be, if nothing wakes it.
RECHECK_S = 300.0
LONGEST_CHAIN = 64


@kernel
def would_obstruct(w: World, train: Train, option: int) -> bool:
    """If so, `w.trial` tells the obstacle, and the train knows when to ask again."""
    if w.run.stands_until_s < w.run.now_s + LONG_S and not train.has_long_stop:
        return False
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
        train.kept_back = True
        _plan_recheck(w, train)
    return obstructs


@kernel
def _is_worse_than_waiting(w: World, train: Train, option: int) -> bool:
    w.trial.asker = train.index
    enrol(w, train)
    if train.reach == train.granted:
        return False
    if not _falls_short(w, train, option):
        return False
    obstacle, closed = w.trial.obstacle, w.trial.closed
    if obstacle == NONE and closed == NONE:
        return False  # a matter for the deadlock test
    train.yields_s = min(train.yields_s, w.run.now_s)
    worse = _has_better_track(w, train, option)
    if not worse:
        _play(w, train, NONE)
        worse = _gain(w) > 0 and _finds_train_to_yield_to(w, train)
        take_back(w, 0)
    w.trial.obstacle, w.trial.closed = obstacle, closed
    return worse


@kernel
def _falls_short(w: World, train: Train, option: int) -> bool:
    """Score the trains after this move, and return whether any misses its goal."""
    for rounds in range(1, MAX_ROUNDS + 1):
        _play(w, train, option)
        if rounds == MAX_ROUNDS or not _call_up(w):
            break
        take_back(w, 0)
    short = False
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
            _play(w, train, other)
            better = _gain(w) > 0
            take_back(w, 0)
            if better:
                return True
    return False


@kernel
def _play(w: World, train: Train, option: int) -> None:
    """Take this option, or with NONE wait, and bring as many trains as possible to their goals."""
    _sort_members(w, train.index if option == NONE else NONE)
    if option != NONE:
        w.trail[0].value = option
        first_hop(w, train, 1)
    for _ in range(2):
        index, before = 0, w.scratch.tried
        while index < w.trial.members:
            _bring_to_goal(w, w.trains[w.members[index].value])
            index += 1
        if w.scratch.tried == before:
            break


@kernel
def _bring_to_goal(w: World, train: Train) -> None:
    """If possible, so that those in its way reach theirs too; else as far as it gets."""
    if train.settled < train.goal and not bring_on(w, train, train.goal, True):
        while train.settled < train.goal:
            if not bring_on(w, train, _next_end(w, train), False):
                return


@kernel
def bring_on(w: World, train: Train, target: int, strict: bool) -> bool:
    """Bring a train of the trial so many steps on, moving others as needed; or change nothing."""
    trial, kept, reach = w.trial, w.scratch.tried, train.reach
    trial.root, trial.target, trial.strict = train.index, target, strict
    train.reach, trial.non_stop = target, True
    steps = find_hop(w, train, Tracks.ANY, 0, ANYBODY)
    train.reach, trial.non_stop = reach, False
    first_hop(w, train, steps if train.settled + steps == target else 0)
    found = search(w) and (w.run.obstructed_s <= w.run.now_s or _can_finish_later(w, kept))
    if not found:
        take_back(w, kept)
    return found


@kernel
def _can_finish_later(w: World, first: int) -> bool:
    """Whether the trains that these moves leave standing could go on once the obstacles are gone.

    The deadlock test would not grant the moves otherwise.
    """
    trial, kept, safe = w.trial, w.scratch.tried, True
    trial.afterwards, trial.strict = True, False
    for index in range(first, kept):
        train = w.trains[w.moves[w.tried[index].value].train]
        if (
            safe
            and train.reach < train.leaves_at <= train.steps
            and train.settled < train.leaves_at
        ):
            trial.root, trial.target = train.index, train.leaves_at
            first_hop(w, train, 0)
            safe = search(w)
    take_back(w, kept)
    trial.afterwards = False
    return safe


@kernel
def _next_end(w: World, train: Train) -> int:
    step = train.settled + 1
    while step < train.goal and not ends_run(w, train, step):
        step += 1
    return step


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
def _sort_members(w: World, waiting: int) -> None:
    """By when they are due, so that a later train finds the track as an earlier one leaves it."""
    for last in range(1, w.trial.members):
        train, index = w.trains[w.members[last].value], last
        while index > 0:
            other = w.trains[w.members[index - 1].value]
            if _turn_s(w, other, waiting) <= _turn_s(w, train, waiting):
                break
            w.members[index].value = other.index
            index -= 1
        w.members[index].value = train.index


@kernel
def _turn_s(w: World, train: Train, waiting: int) -> float:
    """A train that will stand at its goal lets those at hand go first."""
    if train.index == waiting:
        return inf
    return move_of(w, train, train.granted).due_s + (LONG_S if train.goal < train.leaves_at else 0)


@kernel
def _call_up(w: World) -> bool:
    """Enrol the trains, also those still to enter, that may need track where the trial left one."""
    trial, left, called, before = w.trial, False, 0, w.trial.members
    for index in range(trial.members):
        member = w.trains[w.members[index].value]
        left = left or member.granted < member.settled < member.leaves_at
    for index in range(w.run.trains if left else 0):
        train = w.trains[index]
        if train.in_trial or train.granted == train.steps:
            continue
        if ready_s(w, train) >= trial.horizon_s - trial.slack_s or _is_left_out(w, train):
            continue
        if not _has_twin(w, train) and _meets_train_left(w, train):
            enrol(w, train)
            called += 1 if train.goal > train.granted else 0
            if called == MAX_CALLED_UP:
                break
    return trial.members > before


@kernel
def _is_left_out(w: World, train: Train) -> bool:
    """As is an extra train of a study on the days that have not drawn it."""
    return isnan(call_of(w, train, 0).planned_departure_s)


@kernel
def _has_twin(w: World, train: Train) -> bool:
    """Of the trains that are still to enter one path, the earliest speaks for all."""
    for index in range(w.trial.members if train.granted == 0 else 0):
        member = w.trains[w.members[index].value]
        alike = member.first_step == train.first_step and member.granted == 0
        if alike and member.index != w.trial.asker and ready_s(w, member) <= ready_s(w, train):
            return True
    return False


@kernel
def _meets_train_left(w: World, train: Train) -> bool:
    runs = 0
    for index in range(train.granted, train.steps):
        runs += 1 if index > train.granted and ends_run(w, train, index) else 0
        if runs == MAX_RUNS:
            break
        step, met, clear = step_of(w, train, index), False, 0
        for option in range(step.first_option, step.first_option + step.options):
            route, taken = route_of(w, option), False
            for span in range(route.first_span, route.last_span + 1):
                section = w.sections[w.spans[span].section]
                taken = taken or section.rester != NONE or section.closed > 0
                met = met or (section.rester != NONE and _is_left(w.trains[section.rester]))
            clear += 1 if w.options[option].refuge and not taken else 0
        if met and clear < SPARE_TRACKS:
            return True
    return False


@kernel
def _is_left(train: Train) -> bool:
    """Whether the trial has left a train standing, or would leave it wherever it is pushed."""
    return train.in_trial and (train.settled > train.granted or train.goal == train.granted)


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
        due_s = move_of(w, other, other.granted).due_s
        at_hand = due_s < (now_s if other.granted > 0 else train.yields_s) + LONG_S or other.waiting
        if not (at_hand and left_s > max(HOUR_S, 4 * (now_s - train.yields_s))):
            return False
    hoped_s = -inf if is_stuck(w, other, True) else now_s
    train.hoped_s = max(train.hoped_s, hoped_s, w.trial.next_horizon_s, train.yields_s)
    return now_s < train.hoped_s + LONG_S


@kernel
def is_stuck(w: World, train: Train, by_obstacles: bool) -> bool:
    """Whether a train has long waited for trains that wait in a circle, or else for an obstacle.

    A search may miss what it should find, or find what no dispatcher's choice brings about. This
    test ends every wait that rests on such a search.
    """
    for _ in range(LONGEST_CHAIN):
        other, since_s = train.other, train.asked_s
        if train.waiting and train.yields_to != NONE:
            other = train.yields_to
        elif not train.waiting and not train.in_gate:
            call = call_of(w, train, train.call)
            tied = has_stop_to_leave(w, train) and call.tie != NONE
            if not tied or w.ties[call.tie].arrival_s < inf or w.ties[call.tie].dropped:
                return by_obstacles and train.wake_s == inf
            other, since_s = w.ties[call.tie].feeder, call.due_s
        if since_s + LONG_S > w.run.now_s or train.ask_s <= w.run.now_s:
            return False
        if other == NONE:
            return by_obstacles and train.cause != Cause.ROUTE_SETTING
        train = w.trains[other]
    return True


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
