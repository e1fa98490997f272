"""The tables that can be written of a scenario, each as rows with its header first."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

from railsim.formats.railway_tables.cells import LIST_MARK
from railsim.formats.railway_tables.contents import OWN_SHEETS
from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.model.scenario import Scenario
from railsim.model.timetable import Train

if TYPE_CHECKING:
    from railsim.result import Result

TABLES = ("timetable", *OWN_SHEETS)
RESULTS = TABLES[2:]
_GROUPS = {"all": TABLES, "results": RESULTS}
_ALWAYS = ("train", "formation", "station", "arrival", "departure")

Row = Sequence[Any]


def chosen(names: Iterable[str]) -> list[str]:
    """In the order of `TABLES`. Raises `InputError` for a name that is none."""
    wanted: set[str] = set()
    for name in (part.strip().lower() for text in names for part in text.split(",")):
        if name not in TABLES and name not in _GROUPS:
            choices = f" The tables are {', '.join(TABLES)}, results and all."
            raise InputError(f"--table: {unknown('table', name, [*TABLES, *_GROUPS])}{choices}")
        wanted.update(_GROUPS.get(name, [name]))
    # The summary tells a reader of the workbook that the other sheets are results.
    if wanted.difference(RESULTS) and wanted.intersection(RESULTS):
        wanted.add("summary")
    return [name for name in TABLES if name in wanted]


class Sheets:
    """Runs the scenario once, and only if a result is asked for."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @cached_property
    def result(self) -> "Result":
        from railsim.simulation import simulate

        return simulate(self.scenario)

    def rows(self, name: str) -> Iterator[Row]:
        if name == "timetable":
            return _call_rows(self.scenario)
        if name == "grid":
            from railsim.passengers.grid_rows import grid_rows
            from railsim.passengers.grids import line_timetables

            return grid_rows(line_timetables(self.scenario), lambda time_s: _time(round(time_s)))
        if name == "summary":
            summary = self.result.summary
            figures = (pair for pair in summary.items() if not isinstance(pair[1], list | dict))
            findings = (("finding", text) for text in self.result.findings)
            return iter([("figure", "value"), *figures, *findings])
        return _frame_rows(getattr(self.result, name))


def _frame_rows(table: Any) -> Iterator[Row]:
    yield list(table.columns)
    missing = table.isna().to_numpy()
    for row, gaps in zip(table.itertuples(index=False, name=None), missing, strict=True):
        yield [
            None if gap or value in (math.inf, -math.inf) else value
            for value, gap in zip(row, gaps, strict=True)
        ]


def _time(time_s: float | None, shift_s: float = 0.0) -> timedelta | None:
    return None if time_s is None else timedelta(seconds=round(time_s + shift_s, 3))


def _call_rows(scenario: Scenario) -> Iterator[Row]:
    """With repeats spelt out, and without the columns that no train uses."""
    examples = (Train(service.id, service, 0.0) for service in scenario.timetable)
    used: dict[str, bool] = dict.fromkeys(_ALWAYS, True)
    for call in (call for train in examples for call in _calls(scenario, train)):
        for key, value in call.items():
            used[key] = used.get(key, False) or value is not None
    columns = [key for key in used if used[key]]
    yield columns
    for train in scenario.trains:
        yield from ([call[key] for key in columns] for call in _calls(scenario, train))


def _calls(scenario: Scenario, train: Train) -> Iterator[dict[str, Any]]:
    service, formation, listed = train.service, train.service.formation, f"{LIST_MARK} ".join
    for call in service.calls:
        formation = call.formation or formation
        yield {
            "train": train.id,
            "formation": formation,
            "station": call.station,
            "arrival": _time(call.arrival, train.shift_s),
            "departure": _time(call.departure, train.shift_s),
            "name": scenario.stations[call.station].name,
            "pass": call.passes or None,
            "operational": call.operational or None,
            "min_dwell_s": call.min_dwell_s,
            "track": listed(call.track) or None,
            "via": listed(call.via) or None,
            "group": service.group,
            "type": service.type,
            "peak": service.peak or None,
            "priority": service.priority if "priority" in service.model_fields_set else None,
            "driving": service.driving,
            "train_via": listed(service.via) or None,
        }
