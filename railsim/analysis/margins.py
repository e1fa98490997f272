"""Running-time margins after UIC 451-1, by leg and by run."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import inf
from typing import Any, NamedTuple

import pandas as pd

from railsim.engine.running_time import Leg, legs_on
from railsim.model.faults import Fault, InputError
from railsim.model.margin_rules import MarginRule
from railsim.model.paths import Path
from railsim.model.routes import Route
from railsim.model.scenario import Scenario
from railsim.model.timetable import Call, Service

COLUMNS: dict[str, Any] = {
    "train": "str",
    "scope": "str",
    "from": "str",
    "to": "str",
    "distance_km": float,
    "minimum_s": float,
    "required_margin_s": float,
    "scheduled_s": float,
    "ok": bool,
}
# Rounding must not fail a train that is given exactly what it needs.
SLACK_S = 1e-3


class _Timed(NamedTuple):
    """Running between two stops that have times, without the dwell of any stops between."""

    start: str
    end: str
    distance_m: float
    minimum_s: float
    scheduled_s: float


def margins(scenario: Scenario) -> pd.DataFrame:
    """A row for each leg and each run of the trains that have scheduled arrivals."""
    linked = _linked_paths(scenario)
    paths = [
        (service, train, linked.get(train.id) or scenario.paths[service.id])
        for service in scenario.timetable
        for train in service.trains()
    ]
    legs = legs_on(scenario, {path: service for service, _, path in paths})
    judged: dict[tuple[str, Path], list[tuple[object, ...]]] = {}
    rows = []
    for service, train, path in paths:
        if (service.id, path) not in judged:
            judged[service.id, path] = list(_rows(scenario, service, legs[path]))
        rows += [(train.id, *row) for row in judged[service.id, path]]
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


def _linked_paths(scenario: Scenario) -> dict[str, Path]:
    """A turnaround, a join or a split can put a train on another track than its own usual one."""

    @cache
    def alike(own: Path, routes: tuple[Route, ...]) -> Path:
        return own if list(routes) == own.usual else replace(own, steps=tuple(zip(routes)))

    @cache
    def part(own: Path, whole: Path, first_visit: int) -> Path:
        first = whole.visits[first_visit].step
        return alike(own, tuple(whole.usual[first : first + len(own.steps)]))

    if not (scenario.turnarounds or scenario.joins or scenario.splits):
        return {}
    return {
        train.id: part(scenario.paths[train.service.id], working.path, first_visit)
        for working in scenario.planned_workings.workings
        for train, first_visit in zip(working.trains, working.firsts, strict=False)
    }


def _rows(scenario: Scenario, service: Service, legs: list[Leg]) -> Iterator[tuple[object, ...]]:
    if all(service.calls[leg.call].arrival is None for leg in legs):
        return
    rule = margin_rule(scenario, service, max(leg.top_speed_mps for leg in legs))
    timed = list(_timed_legs(service, legs))
    run = _Timed(
        timed[0].start,
        timed[-1].end,
        sum(leg.distance_m for leg in timed),
        sum(leg.minimum_s for leg in timed),
        sum(leg.scheduled_s for leg in timed),
    )
    parts = [*timed, *_impossible_passes(service, legs)]
    for scope, part in [*(("leg", leg) for leg in parts), ("run", run)]:
        margin_s = rule.margin_s(part.distance_m, part.minimum_s)
        needed_s = part.minimum_s + (margin_s if scope == "run" else 0.0)
        ok = part.scheduled_s >= needed_s - SLACK_S
        figures = (part.distance_m / 1000, part.minimum_s, margin_s, part.scheduled_s)
        yield scope, part.start, part.end, *figures, ok


def _timed_legs(service: Service, legs: list[Leg]) -> Iterator[_Timed]:
    """A stop with one time lasts its shortest dwell. One with none is part of a longer leg."""
    start = service.calls[0]
    left_s = start.departure or 0.0
    distance_m = minimum_s = 0.0
    for leg in legs:
        call = service.calls[leg.call]
        distance_m, minimum_s = distance_m + leg.distance_m, minimum_s + leg.minimum_s
        times = _times(call)
        if times is None:
            left_s += call.shortest_dwell_s
        else:
            yield _Timed(start.station, call.station, distance_m, minimum_s, times[0] - left_s)
            start, left_s, distance_m, minimum_s = call, times[1], 0.0, 0.0


def _impossible_passes(service: Service, legs: list[Leg]) -> Iterator[_Timed]:
    """The parts of legs, up to or from a timed pass, that have less than their minimum time."""
    start, from_m, from_s = service.calls[0], 0.0, 0.0
    run_m = run_s = stood_s = 0.0
    for leg in legs:
        for n, at_m, at_s in [*leg.passes, (leg.call, leg.distance_m, leg.minimum_s)]:
            end, to_m, to_s = service.calls[n], run_m + at_m, run_s + at_s
            leaves, arrives = _times(start), _times(end)
            if arrives is None:
                stood_s += end.shortest_dwell_s
                continue
            if leaves and (start.passes or end.passes) and to_s < inf:
                given_s = arrives[0] - leaves[1] - stood_s
                if given_s < to_s - from_s - SLACK_S:
                    yield _Timed(start.station, end.station, to_m - from_m, to_s - from_s, given_s)
            start, from_m, from_s, stood_s = end, to_m, to_s, 0.0
        run_m, run_s = run_m + leg.distance_m, run_s + leg.minimum_s


def _times(call: Call) -> tuple[float, float] | None:
    if call.arrival is not None:
        return call.arrival, max(call.arrival + call.shortest_dwell_s, call.departure or 0.0)
    if call.departure is not None:
        return call.departure - call.shortest_dwell_s, call.departure
    return None


def margin_rule(scenario: Scenario, service: Service, top_speed_mps: float) -> MarginRule:
    kind = scenario.formations[service.formation].kind
    train = kind, scenario.dynamics[service.formation].mass_kg, top_speed_mps
    if rule := scenario.margins.rule_for(*train):
        return rule
    message = f"train {service.id}: {scenario.margins.lacking(*train)}"
    raise InputError([Fault(message, ("margins",))])
