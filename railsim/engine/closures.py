"""Which routes are worth taking while track is closed."""

from math import inf

from railsim.engine.course import move_of, route_of
from railsim.engine.jit import kernel
from railsim.engine.records import Route, Section, Step, Train, World
from railsim.engine.tables import NONE


@kernel
def is_allowed(w: World, train: Train, step: int, option: int) -> bool:
    move, mark = move_of(w, train, step), w.marks[option]
    if move.bound_end != NONE:
        return route_of(w, option).end == move.bound_end
    if w.trial.on and mark.dead and closed_span(w, route_of(w, option)) != NONE:
        return not route_of(w, option).wrong_line  # the trial knows when it opens
    # The finishing order may still count on a wrong line whose closure is over.
    counted_on = train.is_booked and option == move.booked and train.pull_until == 0
    return not mark.barred or (counted_on and not mark.dead)


@kernel
def closed_span(w: World, route: Route) -> int:
    for span in range(route.first_span, route.last_span + 1):
        if w.sections[w.spans[span].section].closed > 0:
            return span
    return NONE


@kernel
def opens_s(section: Section) -> float:
    if section.closed == 0:
        return -inf
    return inf if section.blocked else section.opens_s


@kernel
def is_within_closure(w: World, train: Train, span: int) -> bool:
    """A train that a closure finds on its track may run out of it."""
    if train.granted == 0:
        return False
    last_span = route_of(w, move_of(w, train, train.granted - 1).option).last_span
    here, ahead = w.sections[w.spans[last_span].section], w.sections[w.spans[span].section]
    return here.closed > 0 and here.closure == ahead.closure


@kernel
def mark_options(w: World) -> None:
    """From the end of each path back: bar what leads to a closure, and needless wrong lines."""
    for index in range(w.run.path_steps - 2, -1, -1):
        step = w.steps[index]
        options = range(step.first_option, step.first_option + step.options)
        avoidable = False
        for option in options:
            route = route_of(w, option)
            w.marks[option].dead = closed_span(w, route) != NONE or _leads_to_dead(
                w, route, w.steps[index + 1]
            )
            avoidable = avoidable or not w.marks[option].dead
        for option in options:
            w.marks[option].dead = w.marks[option].dead and avoidable
        first = index == 0 or w.steps[index - 1].options == 0
        for option in options:
            w.marks[option].barred = False
            for other in options:
                rival = first or route_of(w, other).start == route_of(w, option).start
                if rival and _drawback(w, other) < _drawback(w, option):
                    w.marks[option].barred = True


@kernel
def _leads_to_dead(w: World, route: Route, following: Step) -> bool:
    for option in range(following.first_option, following.first_option + following.options):
        if route_of(w, option).start == route.end and not w.marks[option].dead:
            return False
    return following.options > 0


@kernel
def _drawback(w: World, option: int) -> int:
    return (2 if w.marks[option].dead else 0) + (1 if route_of(w, option).wrong_line else 0)
