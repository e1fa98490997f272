"""A phase's polynomial: its values, and when it reaches a given one. Times count from its start."""

from enum import IntEnum
from math import sqrt

from railsim.engine.jit import kernel
from railsim.engine.records import Phase
from railsim.engine.tolerances import ROOT_S


class Quantity(IntEnum):
    POSITION = 0
    SPEED = 1
    ACCELERATION = 2
    REACH = 3  # where the train would stop if it braked now


@kernel
def position(p: Phase, t: float) -> float:
    return p.start_m + t * (p.speed_mps + t * (p.c2 + t * (p.c3 + t * (p.c4 + t * p.c5))))


@kernel
def speed(p: Phase, t: float) -> float:
    return p.speed_mps + t * (2 * p.c2 + t * (3 * p.c3 + t * (4 * p.c4 + t * 5 * p.c5)))


@kernel
def acceleration(p: Phase, t: float) -> float:
    return 2 * p.c2 + t * (6 * p.c3 + t * (12 * p.c4 + t * 20 * p.c5))


@kernel
def reach(p: Phase, t: float, braking_mps2: float) -> float:
    speed_mps = speed(p, t)
    return position(p, t) + speed_mps * speed_mps / (2 * braking_mps2)


@kernel
def is_uniform(p: Phase) -> bool:
    return p.c3 == 0 and p.c4 == 0 and p.c5 == 0


@kernel
def time_to_cover(length_m: float, mps: float, mps2: float) -> float:
    """Under uniform acceleration."""
    return 2 * length_m / (mps + sqrt(max(mps * mps + 2 * mps2 * length_m, 0.0)))


@kernel
def _value(p: Phase, quantity: int, t: float, braking_mps2: float) -> float:
    if quantity == Quantity.POSITION:
        return position(p, t)
    if quantity == Quantity.SPEED:
        return speed(p, t)
    return acceleration(p, t) if quantity == Quantity.ACCELERATION else reach(p, t, braking_mps2)


@kernel
def _rate(p: Phase, quantity: int, t: float, braking_mps2: float) -> float:
    if quantity == Quantity.POSITION:
        return speed(p, t)
    if quantity == Quantity.SPEED:
        return acceleration(p, t)
    if quantity == Quantity.ACCELERATION:
        return 6 * p.c3 + t * (24 * p.c4 + t * 60 * p.c5)
    return speed(p, t) * (1 + acceleration(p, t) / braking_mps2)


@kernel
def crossing(p: Phase, quantity: int, value: float, before_s: float, braking_mps2: float) -> float:
    """When a quantity passes a value that it has passed by `before_s`: Newton, kept in bounds."""
    first = _value(p, quantity, 0.0, braking_mps2) - value
    last = _value(p, quantity, before_s, braking_mps2) - value
    if first * last >= 0:
        return 0.0 if abs(first) < abs(last) else before_s
    low, high = 0.0, before_s
    t = before_s * first / (first - last)
    for _ in range(80):
        error = _value(p, quantity, t, braking_mps2) - value
        if error == 0:
            break
        if error * first > 0:
            low = t
        else:
            high = t
        step = error / _rate(p, quantity, t, braking_mps2)
        if abs(step) < ROOT_S or high - low < ROOT_S:
            break
        t = t - step if low < t - step < high else (low + high) / 2
    return t
