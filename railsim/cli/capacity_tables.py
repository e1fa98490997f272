"""The tables that `railsim capacity` prints."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from railsim.analysis.capacity import Capacity, across_systems
from railsim.analysis.headways import OPPOSING
from railsim.cli.terminal import print_table
from railsim.model.clock import format_clock

Row = dict[Any, Any]

_PAIR = ("line", "direction", "first", "second")
_PLACE = ("line", "direction", "from", "to", "period")


def print_capacity(found: Capacity, side_by_side: bool, all_sections: bool) -> None:
    if found.occupancy.empty:
        print(f"{found.name}: no train runs from one station to the next here.")
        return
    occupancy = found.occupancy if all_sections else found.ruling
    print(f"{found.name}\n\nMinimum headways, in seconds")
    if side_by_side:
        _print_by_system(found.headways, _PAIR, lambda row: f"{row['headway_s']:.0f}")
    else:
        keys = (*_PAIR, "from", "to", "critical_block")
        table = found.headways
        # A train that joins between two stations counts from a station of its own.
        joins = (table["second_from"] != table["from"]) & (table["direction"] != OPPOSING)
        both = table["from"] + " / " + table["second_from"]
        table = table.assign(**{"from": both.where(joins, table["from"])})
        _print_rows(table, keys, ["Headway"], lambda row: [f"{row['headway_s']:.1f}"])
    which = "each line section" if all_sections else "the fullest line sections"
    print(f"\nOccupancy of {which}, against the UIC 406 limits for {found.line_type} traffic")
    if side_by_side:
        occupancy = occupancy.assign(limit=[_limit(row) for row in occupancy.to_dict("records")])
        _print_by_system(occupancy, (*_PLACE, "limit"), _share)
        print("\nTrains of the same mix that would reach the limit")
        _print_by_system(occupancy, _PLACE, _at_limit)
    else:
        headings = ["Start", "Trains", "Occupancy", "Limit", "Trains at limit"]
        _print_rows(occupancy, _PLACE, headings, _figures)
    for n, note in enumerate(found.notes):
        print("\n" * (n == 0) + f"Note: {note}")


def _print_rows(
    table: pd.DataFrame,
    keys: Sequence[str],
    headings: Sequence[str],
    figures: Callable[[Row], list[str]],
) -> None:
    rows = ([*(row[key] for key in keys), *figures(row)] for row in table.to_dict("records"))
    print_table([*map(_heading, keys), *headings], rows, text_columns=len(keys))


def _print_by_system(table: pd.DataFrame, keys: Sequence[str], cell: Callable[[Row], str]) -> None:
    systems = list(table["signalling"].unique())
    rows = []
    for group in across_systems(table, keys):
        cells = {row["signalling"]: cell(row) for row in group}
        rows.append([*(group[0][key] for key in keys), *(cells.get(one, "-") for one in systems)])
    print_table([*map(_heading, keys), *systems], rows, text_columns=len(keys))


def _heading(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _figures(row: Row) -> list[str]:
    start = format_clock(row["from_s"])
    return [start, f"{row['trains']:,}", _share(row), _limit(row), _at_limit(row)]


def _share(row: Row) -> str:
    return f"{'' if row['ok'] else 'over: '}{row['occupancy_percent']:.1f} %"


def _limit(row: Row) -> str:
    return f"{row['limit_percent']:g} %{' (assumed)' if row['limit_mark'] == 'assumed' else ''}"


def _at_limit(row: Row) -> str:
    return f"{row['trains_at_limit']:.1f}" if math.isfinite(row["trains_at_limit"]) else "-"
