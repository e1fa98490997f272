"""What `takt check` prints."""

import math

import pandas as pd

from railsim.analysis.takt.pattern import minutes
from railsim.analysis.takt.transfers import RELATION
from railsim.analysis.takt.verdict import TaktCheck, labelled
from railsim.cli.terminal import print_table
from railsim.views.takt.wording import outcome, period_and_minute

MOST_ROWS = 40
MOST_NOTES = 20


def print_check(check: TaktCheck) -> None:
    print(check.scenario.name)
    if check.lines.empty:
        return
    period, minute = period_and_minute(check)
    notes, verdict, check = check.notes, outcome(check), labelled(check)
    print(f"Period in minutes: {period}. Symmetry minute: {minute}.")
    _section(("Line", "To", "Trains", "Every, min", "Off the axis, s"), _lines(check), 2)
    times = ("Takes, min", "Target", "Spare, s", "At the minimum, s", "Holds")
    _section(("Edge", "Line", "Directions", *times), _edges(check.edges), 2)
    circles = [(r["circle"], *_equation(r, "circle_s")) for _, r in check.circles.iterrows()]
    _section(("Circle", *times), circles, 1)
    _section(("Node", "Transfers", "Kept", "Demanded", "Kept"), _nodes(check), 1)
    if notes:
        print("\nFor information:", *notes[:MOST_NOTES], sep="\n  ")
        _rest(len(notes) - MOST_NOTES)
    print(f"\n{verdict}")


def _section(columns: tuple[str, ...], rows: list[tuple[str, ...]], text_columns: int) -> None:
    if rows:
        print()
        print_table(columns, rows[:MOST_ROWS], text_columns)
        _rest(len(rows) - MOST_ROWS)


def _rest(count: int) -> None:
    if count > 0:
        print(f"... and {count:,} more; --json and -o have them all.")


def _signed(time_s: float) -> str:
    return f"{time_s:+z.0f}".replace("+0", "0") if math.isfinite(time_s) else ""


def _lines(check: TaktCheck) -> list[tuple[str, ...]]:
    off_s = dict(zip(check.symmetry["line"], check.symmetry["off_s"], strict=True))
    return [
        (
            row["line"] + (" (peak)" if row["peak"] else ""),
            row["to"],
            str(row["trains"]),
            minutes(60 * row["period_min"]) if row["period_min"] > 0 else "irregular",
            _signed(off_s.get(row["line"], math.nan)),
        )
        for row in check.lines.to_dict("records")
    ]


def _edges(edges: pd.DataFrame) -> list[tuple[str, ...]]:
    """Two directions that take equally long share a row."""
    same: dict[object, list[pd.Series]] = {}
    for _, row in edges.iterrows():
        key = (row["line"], frozenset((row["from"], row["to"])), round(row["edge_s"]), row["ok"])
        same.setdefault(key, []).append(row)
    return [
        (f"{row['from']} – {row['to']}", row["line"], str(1 + len(more)), *_equation(row, "edge_s"))
        for row, *more in same.values()
    ]


def _equation(row: pd.Series, column: str) -> tuple[str, ...]:
    spare = (_signed(row["spare_s"]), _signed(row["spare_at_minimum_s"]))
    return minutes(row[column]), minutes(row["target_s"]), *spare, "yes" if row["ok"] else "no"


def _nodes(check: TaktCheck) -> list[tuple[str, ...]]:
    rows = []
    for station, all_ in check.transfers.drop_duplicates(RELATION).groupby("station", sort=False):
        demanded = all_[all_["demand"].notna()]
        counts = (len(all_), all_["kept"].sum(), len(demanded), demanded["kept"].sum())
        rows.append(tuple(map(str, (station, *counts))))
    return rows
