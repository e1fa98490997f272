"""Questions about a timetable that take runs of their own: conflicts and line capacity."""

import math
from collections.abc import Sequence

import pandas as pd

from railsim.analysis.capacity import (
    HEADWAY_COLUMNS,
    OCCUPANCY_COLUMNS,
    Capacity,
    Period,
    Row,
    headway_rows,
    notes_on,
    occupancy_rows,
)
from railsim.analysis.conflicts import conflict_table, located
from railsim.analysis.courses import Layout
from railsim.analysis.holds import own_holds
from railsim.analysis.line_sections import Divider
from railsim.analysis.lines import Line, Network
from railsim.analysis.overlaps import as_needed, clashes, stretches
from railsim.analysis.traffic import Paths
from railsim.formats.occupancy_limits import uic_406
from railsim.model.clock import window_s
from railsim.model.faults import InputError
from railsim.model.names import quoted, unknown
from railsim.model.scenario import Scenario
from railsim.model.timetable import Service
from railsim.model.variants import leaving_at, one_at_a_time, resignalled, without_incidents
from railsim.result import Result, lock_steps, routes_taken
from railsim.simulation import simulate, undisturbed

HOUR_S, DAY_S = 3600.0, 86_400.0

# The lines to assess, each with the part between two of its stations or None for all of it.
Parts = dict[Line, tuple[int, int] | None]


def conflicts(scenario: Scenario) -> pd.DataFrame:
    """A row for each place where the timetable makes one train hold another. Incidents are ignored.

    If there is none, a run without incidents has no knock-on delay.
    """
    return conflicts_of(undisturbed(scenario))


def conflicts_beside(result: Result) -> pd.DataFrame:
    """The same, for one who has a run of the scenario already."""
    is_calm = without_incidents(result.scenario) is result.scenario
    return conflicts_of(undisturbed(result.scenario, result), result if is_calm else None)


def conflicts_of(free: Result, calm: Result | None = None) -> pd.DataFrame:
    """The same from the undisturbed paths, and the run without incidents if there is one."""
    overlaps = stretches(clashes(needed_locks(free)))
    run = calm or simulate(without_incidents(free.scenario))
    holds = own_holds(run.waits, run.calls, free.calls, overlaps)
    return conflict_table(overlaps, located(holds, run.sample(0, holds["train"].unique())))


def needed_locks(free: Result) -> pd.DataFrame:
    """The blocking times of undisturbed paths, with the time from which each is needed."""
    staying = {one.id for one in free.scenario.timetable if one.calls[0].arrival is not None}
    return as_needed(free.blocking_times, free.trains, staying)


def capacity(
    scenario: Scenario,
    *,
    line: str | None = None,
    between: tuple[str, str] | None = None,
    window: tuple[str | float, str | float] | None = None,
    signalling: str | Sequence[str] = (),
    line_type: str = "mixed",
) -> Capacity:
    """Minimum headways and the UIC 406 occupancy of one line, or of all.

    `between` names two stations, and keeps to the part between them. `window` is two clock times
    or seconds, in place of the peak hour and the whole day. `signalling` names systems to try in
    place of the scenario's. `line_type` is mixed, suburban or high-speed, and chooses the limits.
    """
    periods = _periods(line_type, window)
    if between is not None:
        between = scenario.station_id(between[0]), scenario.station_id(between[1])
        if between[0] == between[1]:
            raise InputError("a part of a line lies between two different stations.")
    systems = dict.fromkeys([signalling] if isinstance(signalling, str) else signalling)
    scenario = without_incidents(scenario)
    headways: list[Row] = []
    occupancy: list[Row] = []
    unfinished: dict[str, None] = {}
    for case in [resignalled(scenario, system) for system in systems] or [scenario]:
        free, layout = undisturbed(case), Layout(case.graph)
        alone, stock = _each_alone(free)
        planned, apart = _paths(free, layout), _paths(alone, layout)
        network = Network(layout, [*apart.courses.values(), *planned.courses.values()])
        for one, part in _parts(case, network, line, between).items():
            label = one.systems(layout)
            rows = headway_rows(
                Divider(apart.along(network, one)), stock, alone.scenario.paths, part
            )
            headways += [(label, *row) for row in rows]
            rows = occupancy_rows(Divider(planned.along(network, one)), periods, part)
            occupancy += [(label, *row) for row in rows]
        unfinished |= dict.fromkeys(free.trains["reason"][free.trains["outcome"] != "finished"])
    tables = (
        pd.DataFrame(headways, columns=list(HEADWAY_COLUMNS)),
        pd.DataFrame(occupancy, columns=list(OCCUPANCY_COLUMNS)),
    )
    notes = notes_on(*tables, layout)
    return Capacity(scenario.name, line_type, *tables, tuple(unfinished), tuple(notes))


def _each_alone(free: Result) -> tuple[Result, dict[str, object]]:
    """Each service by itself, as in the timetable one may push another aside; and its stock."""
    services: dict[Service, Service] = {}
    for service in free.scenario.timetable:
        nameless = {"id": "", "group": None, "priority": 0}
        services.setdefault(leaving_at(service, 0).model_copy(update=nameless), service)
    gap_s = HOUR_S * math.ceil(1 + 2 * max(free.trains["on_network_s"], default=0) / HOUR_S)
    alone = undisturbed(one_at_a_time(free.scenario, services.values(), gap_s))
    return alone, {
        service.id: (service.formation, *filter(None, (call.formation for call in service.calls)))
        for service in services.values()
    }


def _paths(result: Result, layout: Layout) -> Paths:
    locks = needed_locks(result).assign(step=lock_steps(result))
    return Paths(layout, routes_taken(result), result.calls, locks)


def _periods(line_type: str, window: tuple[str | float, str | float] | None) -> list[Period]:
    table = uic_406()
    if line_type not in table.line_types:
        raise InputError(unknown("line type", line_type, table.line_types))
    limits = table.line_types[line_type]
    if window is None:
        return [Period("peak hour", HOUR_S, limits.peak), Period("whole day", DAY_S, limits.day)]
    start_s, end_s = window_s(window)
    if start_s is None or end_s is None or math.isinf(end_s - start_s):
        raise InputError("occupancy is a share of a window, which needs a start and an end.")
    limit = limits.peak if end_s - start_s <= table.longest_peak_h * HOUR_S else limits.day
    return [Period("window", end_s - start_s, limit, start_s)]


def _parts(
    scenario: Scenario, network: Network, name: str | None, between: tuple[str, str] | None
) -> Parts:
    lines = network.lines if name is None else _named(scenario, network, name)
    if between is None:
        return dict.fromkeys(lines)
    places = {one: [n for n, s in enumerate(one.stations) if s in between] for one in lines}
    parts: Parts = {one: (ends[0], ends[1]) for one, ends in places.items() if len(ends) == 2}
    if parts:
        return parts
    if name is None and (way := network.way_between(between)):
        return {way: (0, len(way.links))}
    ends = f"{quoted(between[0])} and {quoted(between[1])}"
    if name is not None:
        raise InputError(f"line {name} does not join {ends}.")
    raise InputError(f"no line joins {ends}, and no train runs straight from one to the other.")


def _named(scenario: Scenario, network: Network, name: str) -> list[Line]:
    stated = dict.fromkeys(edge.line for edge in scenario.graph.edges if edge.line is not None)
    names = [*stated, *(one.name for one in network.lines if one.name not in stated)]
    if name not in names:
        labels = {one.label: one.id for one in scenario.topology.lines}
        raise InputError(unknown("line", name, names, labels))
    own = [one for one in network.lines if name in (one.name, one.stated)]
    # Its track may also be part of a line without a name, or lie between two stations of another.
    others = [one for one in network.lines if one not in own and (one.stated is None or not own)]
    return own + [one for one in others if name in one.stated_lines(network.layout)]
