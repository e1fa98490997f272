"""Values that were left out, where the default hardly fits the train."""

from collections.abc import Iterator, Mapping
from typing import Any

from railsim.model.checks.link_vehicles import formation_changes, linked_calls
from railsim.model.faults import Fault
from railsim.model.rollingstock import Formation
from railsim.model.scenario import Scenario
from railsim.model.units import KMH

FASTEST_FREIGHT_KMH = 120
HEAVIEST_PASSENGER_T = 1200
_CALLED = {"freight": "freight train", "multiple-unit": "multiple unit"}
# For each kind, the key whose default suits only hauled coaches, and what it does.
_UNSUITED = {
    "freight": ("braking_mps2", "brakes at"),
    "multiple-unit": ("max_acceleration_mps2", "has its acceleration capped at"),
}


def unsuited_defaults(scenario: Scenario, bundled: Mapping[str, Any]) -> Iterator[Fault]:
    """`bundled` holds the plain data of the bundled formations, which show what is usual."""
    examples = [Formation.model_validate(one) for one in bundled.values()]
    wagons = _wagons(scenario, [*examples, *scenario.rollingstock.formations])
    for index, formation in enumerate(scenario.rollingstock.formations):
        for key, message in _of_formation(scenario, formation, wagons, examples):
            yield Fault(message, ("rollingstock", "formations", index, key))
    yield from _quick_engine_changes(scenario)


def _wagons(scenario: Scenario, formations: list[Formation]) -> set[str]:
    """The unpowered vehicles that only freight trains are stated to have."""
    powered = {one.id for one in scenario.rollingstock.vehicles if one.tractive_effort_kn}
    stated = [one for one in formations if "kind" in one.model_fields_set]
    freight, others = (
        {part.vehicle for one in stated if (one.kind == "freight") == is_ for part in one.vehicles}
        for is_ in (True, False)
    )
    return freight - others - powered


def _of_formation(
    scenario: Scenario, formation: Formation, wagons: set[str], examples: list[Formation]
) -> Iterator[tuple[str, str]]:
    stated, kind = formation.model_fields_set, formation.kind
    train = scenario.dynamics[formation.id]
    is_heavy = train.mass_kg > 1000 * HEAVIEST_PASSENGER_T
    if "kind" not in stated and (is_heavy or any(p.vehicle in wagons for p in formation.vehicles)):
        kind = "freight"
        yield (
            "kind",
            "it looks like a freight train, but takes the default kind, passenger, with its "
            "margins and speed limits. State kind.",
        )
    if kind in _UNSUITED and (key := _UNSUITED[kind][0]) not in stated:
        usual = " or ".join(sorted({f"{getattr(e, key):g}" for e in examples if e.kind == kind}))
        yield (
            key,
            f"this {_CALLED[kind]} {_UNSUITED[kind][1]} the default {getattr(formation, key):g} "
            f"m/s², which suits hauled coaches. The bundled ones have {usual}. State {key}.",
        )
    if kind == "freight" and "max_speed_kmh" not in stated:
        vehicles = {one.id: one for one in scenario.rollingstock.vehicles}
        is_open = any(vehicles[part.vehicle].max_speed_kmh is None for part in formation.vehicles)
        if is_open and train.max_speed_mps > KMH * FASTEST_FREIGHT_KMH:
            yield (
                "max_speed_kmh",
                f"by default this freight train may run faster than {FASTEST_FREIGHT_KMH} km/h, "
                "since not all its vehicles have a top speed. State max_speed_kmh.",
            )


def _quick_engine_changes(scenario: Scenario) -> Iterator[Fault]:
    linked = linked_calls(scenario)  # these take the min_s of their link
    for number, service in enumerate(scenario.timetable):
        for index in formation_changes(service):
            call = service.calls[index]
            if call.min_dwell_s is None and all(
                (t.id, index) not in linked for t in service.trains()
            ):
                yield Fault(
                    f"a late train changes its formation here in the default "
                    f"{call.shortest_dwell_s:g} s of a stop. State its time as min_dwell_s.",
                    ("timetable", number, "calls", index),
                )
