"""Play a trial: bring its trains to their goals, and call up those that the outcome may hinder."""

from math import inf, isnan

from railsim.engine.course import call_of, route_of, step_of
from railsim.engine.forecast import LONG_S, estimate_of, ready_s
from railsim.engine.hop_search import first_hop, search, take_back
from railsim.engine.hops import ANYBODY, Tracks, find_hop
from railsim.engine.horizon import MAX_RUNS, ends_run, enrol
from railsim.engine.jit import kernel
from railsim.engine.records import Train, World
from railsim.engine.stands import SPARE_TRACKS
from railsim.engine.tables import NONE

# One round calls up no more trains than this.
MAX_CALLED_UP = 48


@kernel
def play(w: World, train: Train, option: int) -> None:
    """Take this option, or with NONE wait, and bring as many trains as possible to their goals."""
    _sort_members(w, train.index if option == NONE else NONE)
    if option != NONE:
        w.trail[0].value = option
        first_hop(w, train, 1)
    else:
        # Left to itself, the search would soon push the train on and not take that back.
        reach, train.reach = train.reach, train.granted
        _bring_all(w)
        train.reach = reach
    if _bring_all(w):
        _bring_all(w)


@kernel
def _bring_all(w: World) -> bool:
    """Return whether any train has moved."""
    index, before = 0, w.scratch.tried
    while index < w.trial.members:
        _bring_to_goal(w, w.trains[w.members[index].value])
        index += 1
    return w.scratch.tried > before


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
    train.reach, trial.non_stop = min(target, reach), True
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
    return estimate_of(w, train, train.granted).due_s + (
        LONG_S if train.goal < train.leaves_at else 0
    )


@kernel
def call_up(w: World) -> bool:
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
