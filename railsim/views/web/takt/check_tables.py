"""The tables of a check, each under the name that it has in the result, with what fails first."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from railsim.analysis.takt.verdict import TaktCheck
from railsim.views.takt.wording import ONLY_IDEAL
from railsim.views.web.blocks import Block, Column, table

# A column's key, its title, and its kind and digits.
_Shown = tuple[str, str, *tuple[Any, ...]]

_LINE, _HOLDS = ("line", "Line"), ("ok", "Holds", "flag")
_STATION = ("station", "Station")
_ENDS = (("from", "From"), ("to", "To"))
_EQUATION = (
    ("target_s", "Target", "duration"),
    ("spare_s", "To spare", "duration"),
    ("spare_at_minimum_s", "At the minimum times", "duration"),
    _HOLDS,
)
CHANGE = (
    _STATION,
    ("from", "From line"),
    ("coming_from", "Coming from"),
    ("to", "To line"),
    ("towards", "Towards"),
    ("transfer_s", "Takes", "duration"),
)
_TABLES: dict[str, tuple[str, str, tuple[_Shown, ...]]] = {
    "lines": (
        "Lines",
        "",
        (
            *(_LINE, *_ENDS, ("trains", "Trains", "number")),
            *(("first_s", "First", "clock"), ("last_s", "Last", "clock")),
            *(("period_min", "Every, min", "number"), ("peak", "Peak", "flag")),
            *(_HOLDS, ("fault", "Fault")),
        ),
    ),
    "symmetry": (
        "Symmetry",
        "",
        (
            *(_LINE, ("axis_minute", "Its minute", "number", 1)),
            *(("off_s", "Off the axis", "duration"), ("station", "Most at")),
            *(("demanded", "Demanded", "flag"), _HOLDS),
        ),
    ),
    "transfers": (
        "Transfers",
        "Minutes from 60 are in odd hours. A transfer has a row for each arrival in the period. "
        "It counts once, and is kept if it works from any of them.",
        (
            *CHANGE,
            ("arrival_minute", "Arrives", "number", 1),
            ("departure_minute", "Leaves", "number", 1),
            *(("demand", "Demand"), ("kept", "Kept", "flag")),
        ),
    ),
    "spiders": (
        "Order in the spiders",
        "A slow train should arrive before a fast one, and leave after it.",
        (
            *(_STATION, ("event", "Event"), ("side", "Side")),
            *(("slow", "Slow line"), ("slow_minute", "Minute", "number", 1)),
            *(("fast", "Fast line"), ("fast_minute", "Minute", "number", 1), _HOLDS),
        ),
    ),
    "edges": (
        "Edges",
        "From node to node, a line should take a multiple of half the period. "
        "Each direction counts.",
        (_LINE, *_ENDS, ("edge_s", "Takes", "duration"), *_EQUATION),
    ),
    "circles": (
        "Circles",
        "Round a circle of nodes, the edges should add up to a multiple of the period.",
        (("circle", "Circle"), ("circle_s", "Takes", "duration"), *_EQUATION),
    ),
    "demands": (
        "Demands",
        "",
        (_LINE, ("demand", "Is to"), ("off_s", "Off by", "duration"), _HOLDS),
    ),
    "types": (
        "Rules of train types",
        "",
        (
            *(_LINE, ("type", "Type"), ("rule", "Rule")),
            *(("value", "Has", "number", 1), ("limit", "Limit", "number", 1)),
            *(("assumed", "Assumed", "flag"), _HOLDS),
        ),
    ),
    "disturbed": (
        "Trains that extras delay",
        "",
        (("extra", "Extra"), ("train", "Delays"), _STATION, ("delay_s", "By", "duration")),
    ),
    "trains": (
        "Trains",
        "Peak, odd and single trains are extras, which must not delay the others.",
        (
            *(("train", "Train"), _LINE, ("direction", "Direction"), ("type", "Type")),
            *(("role", "Role"), ("departure_s", "Leaves", "clock")),
        ),
    ),
}
_RULES = {
    "min_every_min": "least interval, min",
    "max_every_min": "greatest interval, min",
    "min_trains": "fewest trains a day",
    "min_stop_spacing_km": "least mean km between stops",
    "min_speed_kmh": "least mean speed, km/h",
}


def columns_of(rows: pd.DataFrame, *shown: _Shown) -> list[Column]:
    return [Column(title, rows[key], *kind) for key, title, *kind in shown]


def check_table(check: TaktCheck, name: str) -> Block:
    """The check is a `labelled` one."""
    (title, note, shown), rows = _TABLES[name], getattr(check, name)
    holds = next((rows[key] for key in ("kept", "ok") if key in rows), None)
    rows = rows.assign(fails=name == "disturbed" if holds is None else ~holds.astype(bool))
    if name == "transfers":
        rows = rows.sort_values("demand", key=pd.Series.isna, kind="stable")
    rows = rows.sort_values("fails", ascending=False, kind="stable")
    if name == "types":
        rows = rows.replace({"rule": _RULES})
    if not check.settings.ideal and rows["fails"].any():
        if name in ("edges", "circles", "spiders"):
            note += f" {ONLY_IDEAL}"
        elif name == "transfers":
            note += " Only a required transfer or a connection that fails breaks a rule."
    columns = columns_of(rows, *shown)
    return table(name, title, columns, note=note, faulty=rows["fails"])


def subject_finder(check: TaktCheck, name: str) -> Callable[[str], str]:
    """What to search the table for: the entry of its first column that a sentence begins with."""
    entries = getattr(check, name)[_TABLES[name][2][0][0]].dropna().unique()

    def subject(sentence: str) -> str:
        named = [entry for entry in entries if f" {entry}" in sentence and name != "trains"]
        named = [one for one in named if any(f" {one}{end}" in sentence for end in " ,")]
        return str(min(named, key=lambda one: (sentence.index(f" {one}"), -len(one)), default=""))

    return subject
