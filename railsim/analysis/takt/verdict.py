"""The result of a check, and which of its failed rules are findings."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from railsim.analysis.takt import sentences
from railsim.analysis.takt.settings import Settings
from railsim.model.labels import Labels
from railsim.model.scenario import Scenario
from railsim.notebook import ShownAsReport

TABLES = (
    *("lines", "symmetry", "edges", "circles", "transfers", "spiders", "types", "demands"),
    *("extras", "disturbed", "trains", "pattern"),
)

_LINE_COLUMNS = ("line", "slow", "fast")
_PLACE_COLUMNS = ("station", "coming_from", "towards", "side", "circle")


@dataclass(repr=False, eq=False)
class TaktCheck(ShownAsReport):
    """A DataFrame for each question, and the answers in sentences."""

    scenario: Scenario
    settings: Settings
    period_min: float
    symmetry_minute: float
    nodes: list[str]
    lines: pd.DataFrame
    symmetry: pd.DataFrame
    edges: pd.DataFrame
    circles: pd.DataFrame
    transfers: pd.DataFrame
    spiders: pd.DataFrame
    types: pd.DataFrame
    demands: pd.DataFrame
    extras: pd.DataFrame
    disturbed: pd.DataFrame
    trains: pd.DataFrame
    pattern: pd.DataFrame
    _faults: list[str] = field(default_factory=list)
    _remarks: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<TaktCheck of {self.scenario.name}: {len(self.findings)} findings>"

    @property
    def inferred(self) -> list[str]:
        """The settings that nobody stated, and that were read off the timetable."""
        return [k for k in ("period_min", "symmetry_minute") if getattr(self.settings, k) is None]

    @cached_property
    def findings(self) -> list[str]:
        """The rules that are broken. Those of the ideal count only where it is the standard."""
        return list(findings_by_table(self))

    @cached_property
    def notes(self) -> list[str]:
        """What is worth knowing, and breaks no rule."""
        return list(notes_by_table(self))

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario.name,
            "standard": "ideal" if self.settings.ideal else "demands",
            "period_min": self.period_min,
            "symmetry_minute": self.symmetry_minute,
            "symmetry_tolerance_s": self.settings.tolerance_s,
            "inferred": self.inferred,
            "nodes": self.nodes,
            "findings": self.findings,
            "notes": self.notes,
            **{name: getattr(self, name).to_dict("records") for name in TABLES},
        }


def labelled(check: TaktCheck, stations: bool = True) -> TaktCheck:
    """A copy for people: its tables have the names of stations, also within the names of lines."""
    labels, groups = Labels(check.scenario), {one.group for one in check.scenario.timetable}
    groups |= {line.group for line in check.settings.takt.lines}
    lines: dict[str, str] = {}
    for line, first, last in check.lines[["line", "from", "to"]].itertuples(index=False):
        if line not in groups and (ends := f"{first}–{last}") in line:
            named = line.replace(ends, f"{labels.stations[first]}–{labels.stations[last]}")
            lines.setdefault(line, line if named in groups else named)

    def renamed(name: str) -> pd.DataFrame:
        table, ends = getattr(check, name), ("from", "to")
        of_lines = (*_LINE_COLUMNS, *(ends if name == "transfers" else ()))
        of_places = (*_PLACE_COLUMNS, *(() if name == "transfers" else ends)) if stations else ()
        changes = dict.fromkeys(of_lines, lambda line: lines.get(line, line))
        changes |= dict.fromkeys(of_places, labels.place)
        columns = {
            key: table[key].map(change, na_action="ignore").astype("str")
            for key, change in changes.items()
            if key in table
        }
        return pd.DataFrame(table.assign(**columns))

    tables: dict[str, Any] = {name: renamed(name) for name in TABLES}
    return replace(check, **tables)


def findings_by_table(check: TaktCheck) -> dict[str, str]:
    """Each finding, and the name of the table that it is read from."""
    settings, check = check.settings, labelled(check)
    if check.lines.empty:
        hint = " Make one with `railsim takt plan`." if settings.takt.lines else ""
        return {f"The timetable has no line of passenger trains that repeat.{hint}": "lines"}
    demanded = check.symmetry[check.symmetry["demanded"]]
    found = _sourced(
        trains=check._faults,
        lines=sentences.periods(check.lines),
        symmetry=sentences.symmetry(demanded, check.symmetry_minute, settings.tolerance_s),
        demands=sentences.demands(check.demands),
        transfers=[
            *sentences.transfers(check.transfers, "required", "required transfer"),
            *sentences.transfers(check.transfers, "connection", "connection"),
        ],
        disturbed=sentences.disturbances(check.disturbed),
        types=sentences.types(check.types),
    )
    if settings.ideal:
        circles, edges = sentences.circles(check.circles), sentences.edges(check.edges)
        found |= _sourced(circles=circles, edges=edges) | _at_nodes(check)
    return found


def notes_by_table(check: TaktCheck) -> dict[str, str]:
    """The same for the notes."""
    check = labelled(check)
    notes = _sourced(trains=[*check._remarks, *sentences.odd_trains(check.trains)])
    if not check.settings.ideal:
        notes |= _at_nodes(check)
        edges = sentences.equation_fails("edge", check.edges)
        notes |= _sourced(edges=edges, circles=sentences.equation_fails("circle", check.circles))
    return notes


def _at_nodes(check: TaktCheck) -> dict[str, str]:
    wanted = sentences.transfers(check.transfers, "wanted", "wanted transfer")
    others = sentences.other_transfers(check.transfers)
    return _sourced(transfers=[*wanted, *others], spiders=sentences.spiders(check.spiders))


def _sourced(**by_table: Iterable[str]) -> dict[str, str]:
    return {sentence: table for table, some in by_table.items() for sentence in some}
