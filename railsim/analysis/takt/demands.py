"""What a scenario itself asks for: its lines' stops, fixed times, node minutes and transfers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import pandas as pd

from railsim.analysis.takt.lines import Lines
from railsim.analysis.takt.pattern import (
    HOUR_S,
    ROUNDING_S,
    Row,
    Run,
    RunKey,
    fits_the_clock,
    nearest_s,
    runs_of,
    shared_period_s,
    table,
)
from railsim.analysis.takt.transfers import Relation, Window, Wish
from railsim.model.clock import format_clock
from railsim.model.operation import Connection
from railsim.model.takt import Takt
from railsim.model.takt_runs import LineRun, changes, fixed_calls, line_runs

DEMANDS: dict[str, Any] = {"line": "str", "demand": "str", "off_s": float, "ok": bool}


def _keys(lines: Lines, demanded: list[LineRun]) -> dict[LineRun, RunKey]:
    names = {line.id: name for name, line in lines.demands.items()}
    return {run: (names[run.line.id], run.direction) for run in demanded if run.line.id in names}


def wishes(
    lines: Lines, takt: Takt, connections: Sequence[Connection], window_s: Window | None
) -> dict[Relation, Wish]:
    """The transfers of `takt`, and those that trains wait for. `window_s` overrides theirs."""
    demanded = line_runs(takt)
    keys, found = _keys(lines, demanded), dict[Relation, Wish]()
    for transfer in sorted(takt.transfers, key=lambda one: one.required):
        own_s = window_s or takt.window_s(transfer.station, transfer)
        for change in changes(transfer, demanded):
            if change.feeder in keys and change.onward in keys:
                relation = (transfer.station, keys[change.feeder], keys[change.onward])
                found[relation] = Wish("required" if transfer.required else "wanted", own_s)
    for link, relation in _connected(lines.trains, connections):
        usual_s = window_s or (
            link.transfer_s,
            max(link.transfer_s, takt.window_s(link.station)[1]),
        )
        wish = found.get(relation, Wish("wanted", usual_s))
        found[relation] = wish._replace(demand="connection") if wish.demand == "wanted" else wish
    return found


def _connected(
    trains: pd.DataFrame, connections: Sequence[Connection]
) -> Iterator[tuple[Connection, Relation]]:
    runs: dict[str, dict[RunKey, None]] = {}
    for row in trains[trains["role"].isin(["regular", "peak"])].to_dict("records"):
        for name in (row["train"], row["service"]):
            runs.setdefault(name, {})[row["line"], row["direction"]] = None
    for link in connections:
        for one, other in product(runs.get(link.feeder, ()), runs.get(link.onward, ())):
            yield link, (link.station, one, other)


def demand_table(lines: Lines, takt: Takt, names: Mapping[str, str]) -> pd.DataFrame:
    """A row for the stops of each line each way, each fixed time, and each line at a node."""
    demanded, runs = line_runs(takt), {run.key: run for run in runs_of(lines.pattern)}
    found = {one: runs[key] for one, key in _keys(lines, demanded).items() if key in runs}
    rows = [_stops_row(one, found.get(one), names) for one in demanded]
    periodic = {one: run for one, run in found.items() if fits_the_clock(run.period_s)}
    rows += [*_fixed_rows(takt, periodic, names), *_node_rows(takt, list(runs.values()), names)]
    return table(DEMANDS, rows)


def _stops_row(demanded: LineRun, run: Run | None, names: Mapping[str, str]) -> Row:
    wanted = [names[stop.station] for stop in demanded.stops if not stop.passes]
    if run is None:
        return demanded.line.group, f"run from {wanted[0]} to {wanted[-1]}", None, False
    served = {names[run.stations[n]] for n in run.stops}
    missed = [station for station in wanted if station not in served]
    where = ", ".join(missed) or "all its stations"
    return run.line, f"stop at {where} on the way to {wanted[-1]}", None, not missed


def _fixed_rows(takt: Takt, runs: dict[LineRun, Run], names: Mapping[str, str]) -> Iterator[Row]:
    for fixed in takt.fixed_times:
        for run in dict.fromkeys(runs[one] for one, _ in fixed_calls(fixed, list(runs))):
            calls = [n for n, station in enumerate(run.stations) if station == fixed.station]
            for verb, time_s, own_s in (
                ("reach", fixed.arrival, run.arrival_s),
                ("leave", fixed.departure, run.departure_s),
            ):
                if time_s is None:
                    continue
                offsets_s = [nearest_s(own_s[n] - time_s, run.period_s) for n in calls]
                off_s = min(filter(math.isfinite, offsets_s), key=abs, default=None)
                ok = off_s is not None and abs(off_s) <= fixed.tolerance_s + ROUNDING_S
                what = f"{verb} {names[fixed.station]} at {format_clock(time_s)}"
                yield run.line, what, off_s, ok


def _node_rows(takt: Takt, runs: list[Run], names: Mapping[str, str]) -> Iterator[Row]:
    for node, run in product(takt.nodes, runs):
        if node.minute is None or not run.is_base:
            continue
        period_s, reach_s = shared_period_s(run.period_s, HOUR_S), node.within_s / 2
        for verb, word, sign, times_s in (
            ("reach", "before", -1, [run.arrival_s[n] for n in run.arrivals_at(node.station)]),
            ("leave", "after", 1, [run.departure_s[n] for n in run.departures_at(node.station)]),
        ):
            when = f"up to {node.within_s:g} s {word} minute {node.minute:g}"
            what = f"{verb} {names[node.station]} {when}"
            for time_s in times_s:
                from_middle_s = nearest_s(time_s - 60 * node.minute - sign * reach_s, period_s)
                off_s = from_middle_s - min(max(from_middle_s, -reach_s), reach_s)
                yield run.line, what, off_s, abs(off_s) <= ROUNDING_S
