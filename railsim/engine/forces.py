"""The force at the wheel along a phase, and the work that it does."""

from railsim.engine.jit import kernel
from railsim.engine.polynomial import acceleration, position, speed
from railsim.engine.records import Phase, Regime, Stock, Work

GAUSS_NODE = 0.7745966692414834


@kernel
def resistance_n(stock: Stock, tunnel_kg_per_m: float, speed_mps: float) -> float:
    drag = stock.davis_c + tunnel_kg_per_m
    return stock.davis_a + speed_mps * (stock.davis_b + speed_mps * drag)


@kernel
def wheel_force_n(stock: Stock, phase: Phase, t: float) -> float:
    """Positive when pulling, negative when braking."""
    if phase.regime <= Regime.STAND or phase.regime == Regime.COAST:
        return 0.0
    track_n = phase.track_n + phase.track_n_per_m * (position(phase, t) - phase.start_m)
    running_n = resistance_n(stock, phase.tunnel_kg_per_m, speed(phase, t))
    return stock.inertia_kg * acceleration(phase, t) + running_n + track_n


@kernel
def _running_j(stock: Stock, phase: Phase, from_s: float, to_s: float) -> float:
    """Work against running resistance, by three-point Gauss quadrature."""
    middle_s, half_s = (from_s + to_s) / 2, (to_s - from_s) / 2
    total = 0.0
    for node in range(-1, 2):
        mps = speed(phase, middle_s + node * GAUSS_NODE * half_s)
        total += (5 if node else 8) * resistance_n(stock, phase.tunnel_kg_per_m, mps) * mps
    return total * half_s / 9


@kernel
def _wheel_j(stock: Stock, phase: Phase, from_s: float, to_s: float, running_j: float) -> float:
    """The integral of `wheel_force_n` over distance."""
    if phase.regime <= Regime.STAND or phase.regime == Regime.COAST:
        return 0.0
    from_m, to_m = position(phase, from_s) - phase.start_m, position(phase, to_s) - phase.start_m
    from_mps, to_mps = speed(phase, from_s), speed(phase, to_s)
    track_j = (phase.track_n + phase.track_n_per_m * (from_m + to_m) / 2) * (to_m - from_m)
    return stock.inertia_kg * (to_mps * to_mps - from_mps * from_mps) / 2 + running_j + track_j


@kernel
def _change_of_force(stock: Stock, phase: Phase, duration_s: float) -> float:
    """When pulling turns to braking or the reverse; `duration_s` if it does not."""
    if phase.regime == Regime.POWER:
        return duration_s
    first_n = wheel_force_n(stock, phase, 0.0)
    low_s, high_s = 0.0, duration_s
    if first_n * wheel_force_n(stock, phase, duration_s) < 0:
        for _ in range(16):
            middle_s = (low_s + high_s) / 2
            if first_n * wheel_force_n(stock, phase, middle_s) > 0:
                low_s = middle_s
            else:
                high_s = middle_s
    return high_s


@kernel
def traction_j(stock: Stock, phase: Phase, duration_s: float) -> float:
    change_s, work_j = _change_of_force(stock, phase, duration_s), 0.0
    for part in range(2 if change_s < duration_s else 1):
        from_s, to_s = (change_s, duration_s) if part else (0.0, change_s)
        running_j = _running_j(stock, phase, from_s, to_s)
        work_j += max(_wheel_j(stock, phase, from_s, to_s, running_j), 0.0)
    return work_j


@kernel
def add_work(work: Work, stock: Stock, phase: Phase) -> None:
    duration_s = phase.end_s - phase.start_s
    change_s = _change_of_force(stock, phase, duration_s)
    for part in range(2 if change_s < duration_s else 1):
        from_s, to_s = (change_s, duration_s) if part else (0.0, change_s)
        running_j = _running_j(stock, phase, from_s, to_s)
        wheel_j = _wheel_j(stock, phase, from_s, to_s, running_j)
        work.traction_j += max(wheel_j, 0.0)
        work.braking_j -= min(wheel_j, 0.0)
        work.resistance_j += running_j
    length_m = position(phase, duration_s) - phase.start_m
    curves_j = (phase.curve_n + phase.curve_n_per_m * length_m / 2) * length_m
    work.resistance_j += curves_j
    work.height_j += (phase.track_n + phase.track_n_per_m * length_m / 2) * length_m - curves_j
