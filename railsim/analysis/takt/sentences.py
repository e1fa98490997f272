"""What the tables of a check show, in sentences."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from railsim.analysis.takt.pattern import minutes
from railsim.analysis.takt.periods import some_of
from railsim.analysis.takt.transfers import RELATION
from railsim.model.names import counted

Record = dict[Hashable, Any]

_TYPE_RULES = {
    "min_every_min": ("runs every {} minutes", "allows no less than {}"),
    "max_every_min": ("runs every {} minutes", "allows no more than {}"),
    "min_trains": ("runs {} times a day", "needs {}"),
    "min_stop_spacing_km": ("stops every {} km on average", "needs {} km"),
    "min_speed_kmh": ("averages {} km/h", "needs {} km/h"),
}


def _failed(table: pd.DataFrame) -> list[Record]:
    return table[~table["ok"]].to_dict("records")


def periods(table: pd.DataFrame) -> Iterator[str]:
    """A fault that both directions share is told once."""
    failed = table[~table["ok"]]
    for (line, fault), rows in failed.groupby(["line", "fault"], sort=False):
        way = f" to {rows['to'].iloc[0]}" if len(rows) == 1 else ""
        yield f"Line {line}{way} {fault}."
    fitting = table[table["ok"] & ~table["peak"] & (table["period_min"] <= 120)]
    for name, both in fitting.groupby("line", sort=False)["period_min"]:
        if both.nunique() > 1:
            out, back = both
            yield f"Line {name} runs every {out:g} minutes one way and every {back:g} the other."


def symmetry(table: pd.DataFrame, minute: float, tolerance_s: float) -> Iterator[str]:
    for row in _failed(table):
        start = f"Line {row['line']} is not symmetric about minute {round(minute, 2):g}"
        if math.isnan(row["off_s"]):
            yield f"{start}: it has no regular trains the other way."
        else:
            yield (
                f"{start}: at {row['station']} its axis is {_late(row['off_s'])}, and "
                f"{tolerance_s:g} s are allowed."
            )


def _late(off_s: float) -> str:
    return f"{round(abs(off_s), 1):g} s {'late' if off_s > 0 else 'early'}"


def demands(table: pd.DataFrame) -> Iterator[str]:
    for row in _failed(table):
        off = "" if math.isnan(row["off_s"]) else f": it is {_late(row['off_s'])}"
        yield f"Line {row['line']} does not {row['demand']}{off}."


def edges(table: pd.DataFrame) -> Iterator[str]:
    """The worse direction stands for both."""
    told = set()
    for row in sorted(_failed(table), key=lambda row: -abs(row["spare_s"])):
        if (edge := (row["line"], frozenset((row["from"], row["to"])))) not in told:
            told.add(edge)
            what = f"The edge from {row['from']} to {row['to']} on line {row['line']}"
            yield f"{what} {_equation(row, row['edge_s'])}"


def equation_fails(name: str, table: pd.DataFrame) -> Iterator[str]:
    """Only how many fail."""
    if failed := len(_failed(table)):
        yield f"The {name} equation fails for {failed} of {counted(len(table), name)}."


def circles(table: pd.DataFrame) -> Iterator[str]:
    for row in _failed(table):
        yield f"The circle {row['circle']} {_equation(row, row['circle_s'])}"


def _equation(row: Record, time_s: float) -> str:
    start = f"takes {minutes(time_s)} minutes, not {minutes(row['target_s'])}"
    if row["spare_s"] > 0:
        return f"{start}: {row['spare_s']:.0f} s to spare."
    gain, left_s = f"{start}: {-row['spare_s']:.0f} s to gain", row["spare_at_minimum_s"]
    if not math.isfinite(left_s):
        return f"{gain}."
    if left_s >= 0:
        return f"{gain}, which the minimum running times allow."
    return f"{gain}, and still {-left_s:.0f} s at the minimum running times."


def _missed(table: pd.DataFrame) -> pd.DataFrame:
    """The best occasion of each transfer that never works."""
    missed = table[~table["kept"]].sort_values("transfer_s", kind="stable")
    return missed.drop_duplicates(RELATION).sort_index()


def _change(row: Record) -> str:
    return (
        f"from {row['from']} (from {row['coming_from']}) to {row['to']} (to {row['towards']}) "
        f"takes {minutes(row['transfer_s'])} minutes, not {minutes(row['min_s'])} to "
        f"{minutes(row['max_s'])}"
    )


def transfers(table: pd.DataFrame, demand: str, called: str) -> Iterator[str]:
    for row in _missed(table[table["demand"] == demand]).to_dict("records"):
        yield f"At {row['station']}, the {called} {_change(row)}."


def other_transfers(table: pd.DataFrame) -> Iterator[str]:
    """A sentence for each node. Its figures count all transfers there, demanded or not."""
    totals = table.drop_duplicates(RELATION)["station"].value_counts().to_dict()
    for station, rows in _missed(table).groupby("station", sort=False):
        others = rows[rows["demand"].isna()].to_dict("records")
        if others:
            demanded = len(rows) - len(others)
            apart = f", {demanded} of them demanded. Of the others," if demanded else ":"
            yield (
                f"At {station}, {len(rows)} of {totals[station]} transfers fail{apart} that "
                f"{_change(others[0])}."
            )


def spiders(table: pd.DataFrame) -> Iterator[str]:
    for row in _failed(table.drop_duplicates(["station", "event", "side", "slow", "fast", "ok"])):
        how = "arrives from {} after" if row["event"] == "arrival" else "leaves for {} before"
        yield (
            f"In the spider at {row['station']} at minute {row['minute'] % 60:g}, the slower "
            f"{row['slow']} {how.format(row['side'])} {row['fast']}."
        )


def types(table: pd.DataFrame) -> Iterator[str]:
    for row in _failed(table):
        does, asks = _TYPE_RULES[row["rule"]]
        value, limit = f"{round(row['value'], 1):g}", f"{row['limit']:g}"
        mark = " (an assumed figure)" if row["assumed"] else ""
        rule = f"type {row['type']} {asks.format(limit)}{mark}"
        yield f"Line {row['line']} {does.format(value)}; {rule}."


def disturbances(table: pd.DataFrame) -> Iterator[str]:
    for _, rows in table.groupby("extra", sort=False, dropna=False):
        worst = rows.iloc[0]
        who = "An extra train" if pd.isna(worst["extra"]) else f"The extra train {worst['extra']}"
        what = f"delays {worst['train']} by {worst['delay_s']:.0f} s at {worst['station']}"
        if math.isinf(worst["delay_s"]):
            what = f"keeps {worst['train']} from running on to {worst['station']}"
        others = f", and also {some_of(list(rows['train'][1:]))}" if len(rows) > 1 else ""
        yield f"{who} disturbs the base pattern: it {what}{others}."


def odd_trains(trains: pd.DataFrame) -> Iterator[str]:
    for line, rows in trains[trains["role"] == "odd"].groupby("line", sort=False):
        yield f"Off the pattern of {line}, and taken as extras: {some_of(list(rows['train']))}."
    if singles := list(trains["train"][trains["role"] == "single"]):
        yield f"Of no line, and taken as extras: {some_of(singles)}."
