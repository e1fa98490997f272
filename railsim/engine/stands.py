"""Long stands and closures: until when they last, and marks on the track around them.

The marks only tell the dispatcher where a second look is worth its time, so a stale one does no
harm, and a day without any pays nothing.
"""

from math import inf

from railsim.engine.closures import opens_s
from railsim.engine.course import call_of, move_of, route_of, step_of
from railsim.engine.forecast import LONG_S, awaited_s, effort_back_s, leaving_s, running_s
from railsim.engine.jit import kernel
from railsim.engine.records import Cause, Mode, Section, Tip, Train, World
from railsim.engine.signals import has_stop_to_leave
from railsim.engine.tables import NONE

HOUR_S = 3600.0
# A forecast is too rough to tell a shorter wait for another train from none.
LATE_FEEDER_S = 300.0
# How many loops ahead a planned stand matters. Any other obstacle does along the whole path.
LOOPS_AHEAD = 3
# A station with so many tracks to spare is still a place to pass.
SPARE_TRACKS = 2
# Trains that wait for each other in a longer chain wait in a circle.
LONGEST_CHAIN = 64


@kernel
def note_stand(w: World, train: Train) -> None:
    """Note whether the train's plan ends in a long stand."""
    now_s = w.run.now_s
    train.noted_s, train.stand_s, train.stand_m, train.stand_known_s = train.tip_s, -inf, inf, -inf
    if w.run.mode != Mode.DISPATCHED:
        return
    if train.free_s > now_s + LONG_S:  # at a failed signal
        _stand(w, train, move_of(w, train, train.granted - 1).start_m, train.free_s, True)
    elif train.tip == Tip.STALLED:
        # That a train is too weak for a climb shows only there.
        if call_of(w, train, train.call).effort_share > 0:
            train.stand_known_s = train.tip_s
        _stand(w, train, train.tip_m, effort_back_s(w, train, train.call), True)
    elif train.tip != Tip.AT_SIGNAL:
        _note_stop(w, train)


@kernel
def _note_stop(w: World, train: Train) -> None:
    index = train.call
    call = call_of(w, train, index)
    arrival_s = call.arrival_s if index > 0 else w.run.now_s
    until_s = leaving_s(w, train, index, arrival_s)
    if index + 1 < train.calls and call_of(w, train, index + 1).placed:
        index += 1
        until_s = leaving_s(w, train, index, until_s)
    broken = call_of(w, train, index).effort_share == 0 and train.tip == Tip.AT_STOP
    step = call_of(w, train, index).step
    if until_s > max(arrival_s, w.run.now_s) + LONG_S:
        if train.granted > 0:
            train.stand_s, train.stand_m = until_s, train.tip_m
        _mark(w, train, step, until_s, broken)
    if call_of(w, train, index).first_tie != NONE or move_of(w, train, step + 1).first_need != NONE:
        _note_links(w, train, step + 1, until_s)


@kernel
def _note_links(w: World, train: Train, step: int, due_s: float) -> None:
    """The mark outlasts the wait, so that the last moves of the awaited train count too."""
    until_s = awaited_s(w, train, step)
    if until_s > due_s + LATE_FEEDER_S:
        _mark(w, train, step - 1, until_s + 2 * LONG_S, False)
    if until_s > due_s + LONG_S:
        w.run.obstructed_s = max(w.run.obstructed_s, until_s)


@kernel
def _stand(w: World, train: Train, at_m: float, until_s: float, unplanned: bool) -> None:
    train.stand_s, train.stand_m = until_s, at_m
    step = train.release_step
    while step + 1 < train.steps and move_of(w, train, step + 1).start_m < at_m:
        step += 1
    _mark(w, train, min(step, train.steps - 1), until_s, unplanned)


@kernel
def note_wait(w: World, train: Train) -> None:
    """A train that is refused stands for as long as what it waits for."""
    if w.run.stands_until_s < w.run.now_s + LONG_S or train.granted == 0:
        return
    until_s = -inf if train.other == NONE else w.trains[train.other].stand_s
    if train.cause == Cause.HELD:
        until_s = inf
    elif train.cause == Cause.TRACK_CLOSURE:
        route = route_of(w, move_of(w, train, train.granted).option)
        for span in range(route.first_span, route.last_span + 1):
            until_s = max(until_s, opens_s(w.sections[w.spans[span].section]))
    if train.kept_back:
        until_s = max(until_s, w.trial.horizon_s)
    if until_s > w.run.now_s + LONG_S:
        _mark(w, train, train.granted - 1, until_s, False)
    train.noted_s, train.stand_s, train.stand_m = train.tip_s, until_s, inf


@kernel
def note_hold(w: World, train: Train) -> None:
    for step in range(train.granted, train.steps):
        if move_of(w, train, step).held:
            if step > 0:
                _mark(w, train, step - 1, inf, True)
            return


@kernel
def note_closure(w: World, section: Section, until_s: float) -> None:
    section.opens_s = max(section.opens_s, until_s)
    section.stand_s, section.stander = max(section.stand_s, until_s), NONE
    w.run.stands_until_s = max(w.run.stands_until_s, until_s)
    w.run.obstructed_s = max(w.run.obstructed_s, until_s)


@kernel
def _mark(w: World, train: Train, at: int, until_s: float, unplanned: bool) -> None:
    """Mark the ways into the station too, which a train on another of its tracks shares."""
    w.run.stands_until_s = max(w.run.stands_until_s, until_s)
    if unplanned:
        w.run.obstructed_s = max(w.run.obstructed_s, until_s)
    first = at - 1 if at > 0 and step_of(w, train, at).restarts else at
    after = min(at + 2, train.steps) if at == 0 else at + 1
    for option in range(
        step_of(w, train, first).first_option, step_of(w, train, after).first_option
    ):
        route = route_of(w, option)
        for span in range(route.first_span, route.last_span + 1):
            section = w.sections[w.spans[span].section]
            if until_s > section.stand_s:
                section.stand_s, section.stander = until_s, train.index


@kernel
def note_long_stops(w: World, train: Train) -> None:
    """Whether the timetable may have the train stand for an hour anywhere after its origin."""
    time_s = call_of(w, train, 0).planned_departure_s
    for index in range(1, train.calls):
        if call_of(w, train, index).planned_arrival_s > time_s:
            time_s = call_of(w, train, index).planned_arrival_s
        until_s = leaving_s(w, train, index, time_s)
        train.has_long_stop = train.has_long_stop or until_s > time_s + HOUR_S
        time_s = until_s


@kernel
def obstacle_ahead_s(w: World, train: Train) -> float:
    """The end of the longest stand or closure ahead that will outlast the train's arrival.

    Sets `trial.slack_s`. Keeping a train back costs about twice its time to the obstacle, so a
    shorter wait there is the lesser evil.
    """
    now_s, horizon_s, loops = w.run.now_s, -inf, 0
    time_s, call = now_s, train.call
    w.trial.slack_s = LONG_S
    while call < train.calls and call_of(w, train, call).step < train.granted:
        call += 1
    # The marks of a station reach on to the ways out of it.
    leaving = train.granted > 0 and w.options[move_of(w, train, train.granted - 1).option].refuge
    for index in range(train.granted, train.steps):
        if time_s + LONG_S >= w.run.stands_until_s and not train.has_long_stop:
            break
        slack_s = max(LONG_S, min(time_s - now_s, HOUR_S))
        refuge = w.options[move_of(w, train, index).option].refuge
        until_s = _marked_s(w, train, index, leaving and not refuge)
        leaving = leaving and step_of(w, train, index).restarts
        if until_s > max(horizon_s, time_s + slack_s) and not leaving:
            leaving = _has_spare_tracks(w, train, index, time_s)
            if not leaving:
                horizon_s, w.trial.slack_s = until_s, slack_s
        time_s += running_s(w, train, index)
        while call < train.calls and call_of(w, train, call).step == index:
            if call_of(w, train, call).planned_arrival_s > time_s:
                time_s = call_of(w, train, call).planned_arrival_s
            until_s = leaving_s(w, train, call, time_s)
            longer = until_s > max(horizon_s, time_s + own_stand_s(train))
            if longer and _is_decisive(w, train, index):
                horizon_s, w.trial.slack_s = until_s, LONG_S
            time_s, call = until_s, call + 1
        loops += 1 if refuge and not step_of(w, train, index + 1).restarts else 0
        if loops >= LOOPS_AHEAD and w.run.obstructed_s < time_s + LONG_S:
            break
    return horizon_s


@kernel
def own_stand_s(train: Train) -> float:
    """A shorter stand of its own is the timetable's affair, unless the train has been kept back."""
    return LONG_S if train.was_kept_back else HOUR_S


@kernel
def _is_decisive(w: World, train: Train, index: int) -> bool:
    """Whether a train that is to stand after this step chooses its track now, or has no choice."""
    index -= 1 if step_of(w, train, index).restarts else 0
    return index <= train.granted or not _has_spare_tracks(w, train, index, w.run.now_s)


@kernel
def _marked_s(w: World, train: Train, index: int, leaving: bool) -> float:
    until_s, step = -inf, step_of(w, train, index)
    for option in range(step.first_option, step.first_option + step.options):
        route = route_of(w, option)
        for span in range(route.last_span if leaving else route.first_span, route.last_span + 1):
            section = w.sections[w.spans[span].section]
            own = section.stander == train.index and section.stand_s == train.stand_s
            if section.stand_s > until_s and not (own and train.stand_m < inf):
                until_s = section.stand_s
    return until_s


@kernel
def _has_spare_tracks(w: World, train: Train, index: int, time_s: float) -> bool:
    """Leaving one for a train that is still on its way to stand there."""
    step, spare, coming = step_of(w, train, index), 0, 0
    if step.options <= SPARE_TRACKS or w.run.obstructed_s > time_s + LONG_S:
        return False
    start = route_of(w, move_of(w, train, index).option).start
    for option in range(step.first_option, step.first_option + step.options):
        route = route_of(w, option)
        section = w.sections[w.spans[route.last_span].section]
        if section.stander != NONE and w.trains[section.stander].tip_s > w.run.now_s:
            coming = 1
        if w.options[option].refuge and (index == 0 or route.start == start):
            spare += 1 if section.holder == NONE else 0
    return spare >= SPARE_TRACKS + coming


@kernel
def is_stuck(w: World, train: Train, asker: Train, by_obstacles: bool) -> bool:
    """Whether a train has long waited for `asker`, in a circle, or else for an obstacle.

    A search may miss what it should find, or find what no dispatcher's choice brings about. This
    test ends every wait that rests on such a search.
    """
    for _ in range(LONGEST_CHAIN):
        if train.index == asker.index:
            break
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
