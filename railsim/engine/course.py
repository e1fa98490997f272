"""A train's way along its path: its routes, and the positions of its signals and stops."""

from railsim.engine.jit import kernel
from railsim.engine.records import Call, Move, Route, Step, Stock, Train, World


@kernel
def step_of(w: World, train: Train, step: int) -> Step:
    return w.steps[train.first_step + step]


@kernel
def move_of(w: World, train: Train, step: int) -> Move:
    return w.moves[train.first_move + step]


@kernel
def call_of(w: World, train: Train, call: int) -> Call:
    return w.calls[train.first_call + call]


@kernel
def stock_of(w: World, train: Train) -> Stock:
    """What the train is on the leg that its plan ends in."""
    return w.stocks[call_of(w, train, train.call).stock]


@kernel
def length_at(w: World, train: Train, step: int) -> float:
    return w.stocks[step_of(w, train, step).stock].length_m


@kernel
def route_of(w: World, option: int) -> Route:
    return w.routes[w.options[option].route]


@kernel
def starts_at_its_signal(w: World, train: Train, option: int) -> bool:
    if train.granted == 0:
        return True
    return route_of(w, option).start == route_of(w, move_of(w, train, train.granted - 1).option).end


@kernel
def call_position(w: World, train: Train, call: Call) -> float:
    move = move_of(w, train, call.step)
    platform = w.platforms[route_of(w, move.option).first_platform + call.platform]
    return move.start_m + platform.stop_m


@kernel
def choose_option(w: World, train: Train, first: int, option: int) -> None:
    """Take this route at one step, and from there the most wanted way back to what was expected."""
    move_of(w, train, first).option = option
    for index in range(first + 1, train.steps + 1):
        before, move = move_of(w, train, index - 1), move_of(w, train, index)
        route = route_of(w, before.option)
        start_m = before.start_m + route.length_m
        rejoined = index == train.steps or route_of(w, move.option).start == route.end
        if rejoined and move.start_m == start_m:
            return
        move.start_m = start_m
        if not rejoined:
            move.option = step_of(w, train, index).first_option
            while route_of(w, move.option).start != route.end:
                move.option += 1


@kernel
def expect_other_tracks(w: World, train: Train) -> None:
    """Where its usual track is likely to be taken, let a train allow for the next one.

    Otherwise it would learn of a slower loop too late to keep its time. It still asks for the
    usual track first.
    """
    for index in range(1, train.calls):
        call = call_of(w, train, index)
        step, usual = step_of(w, train, call.step), move_of(w, train, call.step).option
        if call.shares_track and not call.placed:
            for option in range(usual + 1, step.first_option + step.options):
                if route_of(w, option).start == route_of(w, usual).start:
                    choose_option(w, train, call.step, option)
                    break
