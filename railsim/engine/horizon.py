"""The rules of a trial, in which trains hop as in the deadlock test, but only up to a horizon.

What stands or is closed until the horizon stays so. Each train has a *goal*: the moves that it
would make by then on its own. One that is still running at the horizon is in nobody's way there.
Trains are enrolled as the search meets them, so a trial is as local as the deadlock test.
"""

from math import inf

from railsim.engine.closures import is_allowed, is_within_closure, opens_s
from railsim.engine.course import call_of, length_at, move_of, route_of, step_of
from railsim.engine.departures import wait_limit_s
from railsim.engine.finishing_order import set_rester
from railsim.engine.forecast import LONG_S, awaited_s, estimate_of, first_tie_before, forecast
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Guard, Route, Section, Train, World
from railsim.engine.tables import NONE
from railsim.engine.tolerances import POSITION_M

# A trial follows a set of vehicles through so many trains.
MAX_RUNS = 3


@kernel
def open_trial(w: World, horizon_s: float, slack_s: float) -> None:
    trial = w.trial
    trial.on = trial.heeds_connections = True
    trial.met_hold = False
    trial.horizon_s, trial.slack_s, trial.next_horizon_s = horizon_s, slack_s, -inf
    trial.asker = trial.obstacle = trial.closed = NONE
    trial.members = w.scratch.tried = 0


@kernel
def close_trial(w: World) -> None:
    """All its moves must have been taken back."""
    for index in range(w.trial.members):
        train = w.trains[w.members[index].value]
        train.in_trial, train.reach, train.leaves_at = False, train.steps, train.steps
        set_rester(w, train, train.index)
    w.trial.on = w.trial.lifts_holds = False


@kernel
def ends_run(w: World, train: Train, step: int) -> bool:
    """Whether a train that has taken so many steps is at the last call of one of its runs."""
    return step == train.steps or move_of(w, train, step).run != move_of(w, train, step - 1).run


@kernel
def _run_end(w: World, train: Train, step: int) -> int:
    """The end of the run to which this step belongs."""
    while step < train.steps:
        step += 1
        if ends_run(w, train, step):
            break
    return step


@kernel
def enrol(w: World, train: Train) -> None:
    """Give a train its goal, and the step at which it has to stand or else leaves the trial."""
    if train.in_trial:
        return
    trial = w.trial
    train.in_trial, train.goal, train.score = True, train.granted, NONE
    w.members[trial.members].value = train.index
    trial.members += 1
    due_by_s, runs = trial.horizon_s - trial.slack_s, 0
    last = forecast(w, train, train.steps, due_by_s)
    step = train.granted
    while estimate_of(w, train, step).reached_s < due_by_s and runs < MAX_RUNS:
        estimate = estimate_of(w, train, step)
        if step > train.granted and ends_run(w, train, step):
            train.goal, runs = step, runs + 1
        until_s = (
            estimate.due_s
            if step == train.steps
            else max(estimate.due_s, awaited_s(w, train, step))
        )
        if _lasts(w, until_s, estimate.reached_s):
            train.goal = train.reach = step
            trial.met_hold = trial.met_hold or move_of(w, train, step).held
            train.leaves_at = (
                step + 1 if train.granted < step == train.steps else _run_end(w, train, step)
            )
            return
        if step < train.steps and _is_closed(w, train, step):
            train.reach, train.leaves_at = _last_loop(w, train, step), _run_end(w, train, step)
            return
        if step == last or until_s >= due_by_s:
            break
        step += 1
    if step == train.granted:
        set_rester(w, train, NONE)
    train.goal = train.reach = train.leaves_at = step


@kernel
def _last_loop(w: World, train: Train, closed: int) -> int:
    """The deadlock test may not let a train draw up to a closure, so no trial counts on it."""
    first = train.granted + (1 if train.index == w.trial.asker else 0)
    for step in range(closed, max(first, 1) - 1, -1):
        if step == train.goal > train.granted:
            return step
        if w.options[move_of(w, train, step - 1).option].refuge:
            return step
    return closed


@kernel
def _lasts(w: World, until_s: float, from_s: float) -> bool:
    """Whether a stand lasts to the horizon. A shorter one may be worth a trial of its own."""
    trial = w.trial
    if until_s >= trial.horizon_s:
        return True
    if until_s > max(from_s, w.run.now_s) + LONG_S:
        trial.next_horizon_s = max(trial.next_horizon_s, until_s)
    return False


@kernel
def _is_closed(w: World, train: Train, index: int) -> bool:
    if w.run.obstructed_s <= w.run.now_s:
        return False
    step = step_of(w, train, index)
    for option in range(step.first_option, step.first_option + step.options):
        if is_allowed(w, train, index, option) and not _meets_closure(
            w, train, route_of(w, option)
        ):
            return False
    return True


@kernel
def _meets_closure(w: World, train: Train, route: Route) -> bool:
    for span in range(route.first_span, route.last_span + 1):
        section = w.sections[w.spans[span].section]
        closed = section.closed > 0 and not is_within_closure(w, train, span)
        if closed and _lasts(w, opens_s(section), -inf):
            if train.index != w.trial.asker and w.trial.obstacle == NONE:
                w.trial.obstacle = train.index
            if train.index == w.trial.asker and w.trial.closed == NONE:
                w.trial.closed = w.spans[span].section
            return True
    return False


@kernel
def is_shut(w: World, train: Train, route: Route) -> bool:
    """Whether a route is closed or locked until the horizon. Enrols the trains that rest on it."""
    lasting = not w.trial.afterwards
    if lasting and _meets_closure(w, train, route):
        return True
    for span in range(route.first_span, route.last_span + 1):
        section = w.sections[w.spans[span].section]
        locked = lasting and section.holder != NONE and section.holder != train.index
        if locked and _stays_locked(w, section):
            if w.trial.obstacle == NONE:
                w.trial.obstacle = section.holder
            return True
        if section.rester != NONE:
            enrol(w, w.trains[section.rester])
    return False


@kernel
def _stays_locked(w: World, section: Section) -> bool:
    """A train may stand short of its end of authority, or at its last call, and rest on neither."""
    holder, lock = w.trains[section.holder], w.locks[section.lock]
    if holder.stand_m == inf or holder.stand_known_s > w.run.now_s:
        return False
    span = w.spans[lock.span]
    clear_m = move_of(w, holder, lock.step).start_m + span.clear_m + length_at(w, holder, lock.step)
    return (
        span.guard != Guard.OVERLAP
        and holder.stand_m <= move_of(w, holder, holder.granted).start_m + POSITION_M
        and clear_m > holder.stand_m + POSITION_M
        and _lasts(w, holder.stand_s, -inf)
    )


@kernel
def awaited_feeder(w: World, train: Train, step: int, stuck: bool) -> int:
    """A feeder that has not arrived for this move; with `stuck`, nor is known to move."""
    heeded = w.trial.heeds_connections and not w.trial.afterwards
    index = first_tie_before(w, train, step) if heeded else NONE
    while index != NONE:
        tie = w.ties[index]
        index = tie.next_of_call
        limit_s = wait_limit_s(tie, call_of(w, train, step_of(w, train, step).last_stop))
        if tie.cause != Cause.CONNECTION or tie.dropped or limit_s < w.trial.horizon_s:
            continue
        feeder = w.trains[tie.feeder]
        arrives = call_of(w, feeder, tie.feeder_call).step + 1
        if feeder.granted < arrives and tie.feeder != train.index:
            enrol(w, feeder)
            if feeder.settled < min(arrives, feeder.leaves_at) and (
                feeder.mover == NONE or not stuck
            ):
                return tie.feeder
    return NONE
