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
def _work_j(stock: Stock, phase: Phase, from_s: float, to_s: float, at_wheel: bool) -> float:
    """Three-point Gauss quadrature of the power at the wheel, or of that against resistance."""
    middle_s, half_s = (from_s + to_s) / 2, (to_s - from_s) / 2
    total = 0.0
    for node in range(-1, 2):
        t = middle_s + node * GAUSS_NODE * half_s
        mps = speed(phase, t)
        force_n = (
            wheel_force_n(stock, phase, t)
            if at_wheel
            else resistance_n(stock, phase.tunnel_kg_per_m, mps)
        )
        total += (5 if node else 8) * force_n * mps
    return total * half_s / 9


@kernel
def _change_of_force(stock: Stock, phase: Phase, duration_s: float) -> float:
    """When pulling turns to braking or the reverse; `duration_s` if it does not."""
    first_n = wheel_force_n(stock, phase, 0.0)
    low_s, high_s = 0.0, duration_s
    if phase.regime != Regime.POWER and first_n * wheel_force_n(stock, phase, duration_s) < 0:
        for _ in range(16):
            middle_s = (low_s + high_s) / 2
            if first_n * wheel_force_n(stock, phase, middle_s) > 0:
                low_s = middle_s
            else:
                high_s = middle_s
    return high_s


@kernel
def traction_j(stock: Stock, phase: Phase, duration_s: float) -> float:
    change_s = _change_of_force(stock, phase, duration_s)
    work_j = max(_work_j(stock, phase, 0.0, change_s, True), 0.0)
    if change_s < duration_s:
        work_j += max(_work_j(stock, phase, change_s, duration_s, True), 0.0)
    return work_j


@kernel
def add_work(work: Work, stock: Stock, phase: Phase) -> None:
    duration_s = phase.end_s - phase.start_s
    change_s = _change_of_force(stock, phase, duration_s)
    for part in range(2 if change_s < duration_s else 1):
        from_s, to_s = (change_s, duration_s) if part else (0.0, change_s)
        wheel_j = _work_j(stock, phase, from_s, to_s, True)
        work.traction_j += max(wheel_j, 0.0)
        work.braking_j -= min(wheel_j, 0.0)
    length_m = position(phase, duration_s) - phase.start_m
    curves_j = (phase.curve_n + phase.curve_n_per_m * length_m / 2) * length_m
    work.resistance_j += _work_j(stock, phase, 0.0, duration_s, False) + curves_j
    work.height_j += (phase.track_n + phase.track_n_per_m * length_m / 2) * length_m - curves_j
