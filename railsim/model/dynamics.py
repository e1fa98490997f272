"""Trains and track as the equation of motion sees them, in SI units."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from railsim.model.rollingstock import Davis, Formation, Vehicle
from railsim.model.units import GRAVITY, KMH

NO_TOP_SPEED_KMH = 600.0
# Assumed, from wire or tank to wheel.
EFFICIENCY = {"electric": 0.85, "diesel": 0.32}
DIESEL_J_PER_LITRE = 35.8e6


@dataclass(frozen=True)
class Dynamics:
    """A whole train."""

    mass_kg: float
    rotating_mass_factor: float
    length_m: float
    max_speed_mps: float
    effort: tuple[tuple[float, float], ...]  # (m/s, N): linear between, flat outside
    davis: tuple[float, float, float]
    max_acceleration_mps2: float
    braking_mps2: float
    gradient_at_head: bool = False  # otherwise it is averaged over the length
    electric: bool = False
    category: str = ""
    wire_per_work: float = 0.0  # energy from the wire for each joule of traction
    litres_per_j: float = 0.0
    regeneration: float = 0.0  # energy to the wire for each joule of braking


@dataclass(frozen=True)
class Stretch:
    """Track over which nothing changes, in the direction of travel."""

    length_m: float
    limit_mps: float
    gradient_permille: float = 0.0
    curve_permille: float = 0.0
    tunnel_kg_per_m: float = 0.0


def curve_permille(radius_m: float) -> float:
    """Resistance of a standard-gauge curve as a gradient, after Röckl. Radius 0 is straight."""
    if radius_m == 0:
        return 0.0
    return 650 / (radius_m - 55) if radius_m >= 300 else 500 / (radius_m - 30)


def assumed_davis(mass_t: float) -> Davis:
    """For a vehicle that states none: 2 ‰ of its weight, and 4 ‰ more at 100 km/h."""
    permille_n = mass_t * GRAVITY
    return Davis(a_n=2 * permille_n, c_n_per_mps2=4 * permille_n / (100 * KMH) ** 2)


def _effort_kn(curve: Mapping[float, float], speed_kmh: float) -> float:
    points = list(curve.items())
    if speed_kmh <= points[0][0]:
        return points[0][1]
    for (slow, slow_kn), (fast, fast_kn) in pairwise(points):
        if speed_kmh <= fast:
            return slow_kn + (fast_kn - slow_kn) * (speed_kmh - slow) / (fast - slow)
    return points[-1][1]


def _shares(parts: list[tuple[Vehicle, int]]) -> list[tuple[Vehicle, float]]:
    """Powered vehicles share the work by their greatest effort."""
    efforts = [
        (v, n * max(v.tractive_effort_kn.values())) for v, n in parts if v.tractive_effort_kn
    ]
    total = sum(effort for _, effort in efforts)
    return [(vehicle, effort / total) for vehicle, effort in efforts if effort > 0]


def _drawn(parts: list[tuple[Vehicle, int]], traction: str) -> float:
    return sum(
        share / (vehicle.efficiency or EFFICIENCY[traction])
        for vehicle, share in _shares(parts)
        if vehicle.traction == traction
    )


def couple(formation: Formation, vehicles: Mapping[str, Vehicle]) -> Dynamics:
    """Add up the vehicles of a formation."""
    parts = [(vehicles[part.vehicle], part.count) for part in formation.vehicles]
    mass_t = sum(v.mass_t * n for v, n in parts)
    curves = [(v.tractive_effort_kn, n) for v, n in parts if v.tractive_effort_kn]
    speeds = sorted({0.0, *(speed for curve, _ in curves for speed in curve)})
    davis = [(v.davis or assumed_davis(v.mass_t), n) for v, n in parts]
    top_speeds = [formation.max_speed_kmh, *(v.max_speed_kmh for v, _ in parts)]
    return Dynamics(
        mass_kg=1000 * mass_t,
        rotating_mass_factor=sum(v.rotating_mass_factor * v.mass_t * n for v, n in parts) / mass_t,
        length_m=sum(v.length_m * n for v, n in parts),
        max_speed_mps=KMH * min(speed or NO_TOP_SPEED_KMH for speed in top_speeds),
        effort=tuple(
            (speed * KMH, 1000 * sum(_effort_kn(curve, speed) * n for curve, n in curves))
            for speed in speeds
        ),
        davis=(
            sum(d.a_n * n for d, n in davis),
            sum(d.b_n_per_mps * n for d, n in davis),
            sum(d.c_n_per_mps2 * n for d, n in davis),
        ),
        max_acceleration_mps2=formation.max_acceleration_mps2,
        braking_mps2=formation.braking_mps2,
        electric=any(v.traction == "electric" for v, _ in parts),
        category=formation.category or formation.kind,
        wire_per_work=_drawn(parts, "electric"),
        litres_per_j=_drawn(parts, "diesel") / DIESEL_J_PER_LITRE,
        regeneration=sum(share * v.regeneration for v, share in _shares(parts)),
    )
