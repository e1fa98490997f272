"""Trains that are too heavy or too fast for every margin rule of their kind."""

from collections.abc import Iterator

from railsim.model.faults import Fault
from railsim.model.scenario import Scenario


def trains_without_rule(scenario: Scenario) -> Iterator[Fault]:
    """By the highest limit on the path. A run may find that a long train cannot use it."""
    for index, service in enumerate(scenario.timetable):
        if all(call.arrival is None or call.passes for call in service.calls[1:]):
            continue
        kind = scenario.formations[service.formation].kind
        mass_kg = scenario.dynamics[service.formation].mass_kg
        if scenario.margins.rule_for(kind, mass_kg, float("inf")):
            continue
        path = scenario.paths[service.id]
        top_mps = max(
            min(train.max_speed_mps, route.limit_mps(heading, train.category))
            for route, train in zip(path.usual, path.trains, strict=True)
            for heading in route.headings
        )
        if scenario.margins.rule_for(kind, mass_kg, top_mps) is None:
            message = f"train {service.id}: {scenario.margins.lacking(kind, mass_kg, top_mps)}"
            yield Fault(message, ("timetable", index, "formation"))
