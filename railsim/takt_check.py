"""`check_takt`: hold any timetable against the rules of an integrated clock-face timetable."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from railsim.analysis.margins import margin_rule
from railsim.analysis.takt.circles import circle_table
from railsim.analysis.takt.demands import demand_table, wishes
from railsim.analysis.takt.edges import edge_table
from railsim.analysis.takt.extras import disturbed_table, extra_table
from railsim.analysis.takt.lines import EXTRA_ROLES, find_lines
from railsim.analysis.takt.periods import commonest_period_s, period_table, some_of
from railsim.analysis.takt.settings import Settings, settle
from railsim.analysis.takt.spiders import spider_table
from railsim.analysis.takt.symmetry import best_axis_s, symmetry_table
from railsim.analysis.takt.transfers import find_nodes, transfer_table
from railsim.analysis.takt.type_rules import rules_for, type_table, types_of_lines
from railsim.analysis.takt.verdict import TaktCheck
from railsim.engine.running_time import Leg, minimum_legs
from railsim.formats.train_types import bundled_types
from railsim.model.faults import InputError
from railsim.model.incidents import Cancellation
from railsim.model.labels import Labels
from railsim.model.names import quoted
from railsim.model.scenario import Scenario
from railsim.model.takt import TrainType
from railsim.model.timetable import Service
from railsim.model.variants import rescheduled, without_incidents
from railsim.result import Result, mismatches_of
from railsim.schedule import schedule
from railsim.simulation import simulate

_ENDED = ("finished", "cancelled")


def check_takt(
    scenario: Scenario,
    *,
    period_min: float | None = None,
    symmetry_minute: float | None = None,
    symmetry_tolerance_s: float | None = None,
    transfer_s: float | None = None,
    max_transfer_s: float | None = None,
    nodes: Sequence[str] | None = None,
    ideal: bool = False,
) -> TaktCheck:
    """Check periods, symmetry, edges, circles, transfers, spiders, train types and extras.

    The arguments take the place of the scenario's `takt`. A period or symmetry minute that neither
    states is inferred. A scenario whose `takt` has lines is held to those demands, and any other to
    the ideal; `ideal` asks for both. Incidents are ignored.
    """
    settings = settle(
        scenario,
        period_min,
        symmetry_minute,
        symmetry_tolerance_s,
        transfer_s,
        max_transfer_s,
        nodes,
        ideal,
    )
    return _check(without_incidents(scenario), settings)


def _check(scenario: Scenario, settings: Settings) -> TaktCheck:
    takt, tolerance_s, window_at = settings.takt, settings.tolerance_s, settings.window_at
    pattern, trains, demands = lines = find_lines(_calls(scenario), takt)
    period_s = 60 * settings.period_min if settings.period_min else commonest_period_s(pattern)
    minute = settings.symmetry_minute
    axis_s = best_axis_s(pattern, tolerance_s) if minute is None else 60 * minute
    types = bundled_types() if takt.types is None else takt.types
    rules = {line: rules_for(name, types) for line, name in types_of_lines(trains).items()}
    free = {line for line, rule in rules.items() if rule and not rule.clock_face}
    lopsided = {name for name, line in demands.items() if not line.symmetric}
    wished = wishes(lines, takt, scenario.connections, settings.transfer_s)
    stated = [*(node.station for node in takt.nodes), *(station for station, _, _ in wished)]
    nodes = settings.nodes or list(dict.fromkeys([*stated, *find_nodes(pattern)]))
    own_axes_s = {node.station: 60 * node.minute for node in takt.nodes if node.minute is not None}
    # Either end of an edge may be off by the tolerance.
    edges = edge_table(pattern, set(nodes), period_s, window_at, 2 * tolerance_s)
    base, whole = _runs(scenario, trains)
    disturbed = disturbed_table(trains, base.calls, whole.calls, whole.waits)
    # The table has the first train that passengers reach, not the one that they were meant to.
    short = () if settings.transfer_s else mismatches_of(whole)
    too_short = [one.message for one in short if one.place[0] == "connections"]
    names = Labels(scenario).stations
    return TaktCheck(
        scenario,
        settings,
        period_s / 60,
        axis_s / 60,
        nodes,
        lines=period_table(pattern, trains, takt, demands, free, names),
        symmetry=symmetry_table(pattern, axis_s, tolerance_s, free | lopsided),
        edges=edges,
        circles=circle_table(edges, 2 * tolerance_s),
        transfers=transfer_table(pattern, nodes, window_at, wished),
        spiders=spider_table(
            pattern, {node: own_axes_s.get(node, axis_s) for node in nodes}, period_s, window_at
        ),
        types=type_table(pattern, trains, types),
        demands=demand_table(lines, takt, names),
        extras=extra_table(trains, disturbed),
        disturbed=disturbed,
        trains=trains,
        pattern=pattern,
        _faults=[*base.trains["reason"][~base.trains["outcome"].isin(_ENDED)], *too_short],
        _remarks=list(_remarks(base, trains, types)),
    )


def _calls(scenario: Scenario) -> pd.DataFrame:
    """The schedule, with what the lines need to know of each train and each of its stops."""
    order = {train.id: n for n, train in enumerate(scenario.trains)}
    calls, legs = schedule(scenario), minimum_legs(scenario)
    calls = calls.iloc[calls["train"].map(order).argsort(kind="stable")].reset_index(drop=True)
    services = {service.id: service for service in scenario.timetable}
    least = {id_: list(_least(scenario, one, legs[id_])) for id_, one in services.items()}
    numbers = calls["stops"].groupby(calls["train"]).cumsum() - 1
    figures = [
        least[service][number] if stops else (0.0, 0.0)
        for service, number, stops in zip(calls["service"], numbers, calls["stops"], strict=True)
    ]
    return calls.assign(
        type=calls["service"].map({id_: one.type for id_, one in services.items()}).astype("str"),
        peak=calls["service"].map({id_: one.peak for id_, one in services.items()}),
        needed_s=[needed_s for needed_s, _ in figures],
        min_dwell_s=[dwell_s for _, dwell_s in figures],
    )


def _least(scenario: Scenario, service: Service, legs: list[Leg]) -> Iterator[tuple[float, float]]:
    """For each stop, the minimum running time to it with its margin, and the shortest dwell."""
    try:
        rule = margin_rule(scenario, service, max(leg.top_speed_mps for leg in legs))
    except InputError:
        rule = None  # a train without scheduled arrivals needs none
    yield 0.0, 0.0
    for leg in legs:
        margin_s = rule.margin_s(leg.distance_m, leg.minimum_s) if rule else math.nan
        yield leg.minimum_s + margin_s, service.calls[leg.call].shortest_dwell_s


def _runs(scenario: Scenario, trains: pd.DataFrame) -> tuple[Result, Result]:
    """The day without the extras, and with them."""
    whole = simulate(scenario)
    extras = trains["train"][trains["role"].isin(EXTRA_ROLES)]
    if len(extras) in (0, len(trains)):
        return whole, whole
    cancelled = tuple(Cancellation(kind="cancellation", train=train) for train in extras)
    return simulate(rescheduled(scenario, incidents=cancelled)), whole


def _remarks(base: Result, trains: pd.DataFrame, types: Sequence[TrainType]) -> Iterator[str]:
    if held := list(base.trains["train"][base.trains["knock_on_s"] >= 1]):
        yield f"Even without extras, other trains hold {some_of(held)}. See `railsim conflicts`."
    for name in dict.fromkeys(types_of_lines(trains).values()) if types else ():
        if rules_for(name, types) is None:
            yield f"Type {quoted(name)} has no rules. `takt.types` can state some."
