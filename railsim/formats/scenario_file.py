"""Loading a scenario."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from railsim.formats import bundled
from railsim.formats.as_typed import carry_over_midnight, settle_station_names
from railsim.formats.collector import collector_paused
from railsim.formats.located import entry, locate
from railsim.formats.misread_times import misreading
from railsim.formats.scenario_checks import Examination
from railsim.formats.scenario_parts import (
    FILE_IN_FOLDER,
    gather,
    refuse_newer_format,
    take_over,
    yaml_files_beside,
)
from railsim.formats.scenario_tables import NamedTables
from railsim.formats.text_file import refusal
from railsim.formats.yaml_file import MAX_DEPTH, read_yaml
from railsim.model.checks.defaults import unsuited_defaults
from railsim.model.checks.link_times import doubtful_pairs, short_links
from railsim.model.checks.link_vehicles import units_from_nowhere, vehicles_astray
from railsim.model.checks.margin_rules import trains_without_rule
from railsim.model.faults import Fault, InputError
from railsim.model.names import quoted, suggestion
from railsim.model.scenario import Scenario

# What an entry is called in messages, by the keys that lead to its list.
_NOUNS = {
    ("timetable",): "train",
    ("timetable", "calls"): "call",
    ("requests",): "request",
    ("requests", "calls"): "call",
    ("incidents",): "incident",
    ("interventions",): "intervention",
    ("disturbances",): "disturbance",
    ("disturbances", "calls"): "call",
    ("connections",): "connection",
    ("turnarounds",): "turnaround",
    ("joins",): "join",
    ("splits",): "split",
    ("orders",): "order",
    ("topology", "stations"): "station",
    ("topology", "lines"): "line",
    ("topology", "lines", "speed_limits"): "speed limit",
    ("topology", "lines", "signals"): "signal",
    ("topology", "routes"): "route",
    ("topology", "nodes"): "node",
    ("topology", "edges"): "edge",
    ("topology", "edges", "speed_limits"): "speed limit",
    ("topology", "corridors"): "corridor",
    ("rollingstock", "vehicles"): "vehicle",
    ("rollingstock", "formations"): "formation",
    ("takt", "lines"): "line",
    ("takt", "lines", "stops"): "stop",
    ("takt", "nodes"): "node",
    ("takt", "transfers"): "transfer",
    ("takt", "fixed_times"): "fixed time",
    ("takt", "crossings"): "crossing",
    ("margins", "rules"): "margin rule",
}


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    margins: str | os.PathLike[str] | None = None,
) -> Scenario:
    """Read and check a scenario. Raises `InputError` with all the faults that it has.

    `source` is a bundled name, a file, a folder that holds scenario.yaml, or a mapping with what
    such a file would hold. `margins` names a file of margin rules to use in place of its own.

    In a mapping, a time is text such as "6:21" or a number of seconds. A `UserWarning` tells of
    numbers that may be clock times which `yaml.safe_load` has misread.
    """
    return _load_warning(source, margins, given=source, stacklevel=3)


def load_made(data: Mapping[str, Any]) -> Scenario:
    """Of data that railsim has made, whose numbers are in no doubt."""
    return _load(data, None, NamedTables())[0]


def load_changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """With these keys in the place of its own."""
    return _load_warning({**_stated(scenario), **changes}, None, given=changes, stacklevel=4)


def _load_warning(
    source: str | os.PathLike[str] | Mapping[str, Any],
    margins: str | os.PathLike[str] | None,
    given: object,
    stacklevel: int,
) -> Scenario:
    """Warns of misread times in what the user has `given`, also where they cause faults."""
    scenario = None
    try:
        scenario = _load(source, margins, NamedTables())[0]
    finally:
        if isinstance(given, Mapping) and (doubt := misreading(given, scenario)):
            warnings.warn(doubt, stacklevel=stacklevel)
    return scenario


def load_with_notes(source: str | os.PathLike[str]) -> tuple[Scenario, list[str]]:
    """Also says what does not agree or hardly fits, and what was not read of its tables."""
    tables = NamedTables()
    scenario, data = _load(source, None, tables)
    checks = (short_links, vehicles_astray, doubtful_pairs, units_from_nowhere)
    mismatches = [Fault(one.message, one.place) for check in checks for one in check(scenario)]
    mismatches += trains_without_rule(scenario)
    defaults = list(unsuited_defaults(scenario, bundled.stock()["formation"]))
    located = [*locate(mismatches, data), *with_origins(defaults, data)]
    return scenario, [*map(str, located), *tables.notes()]


@collector_paused()
def _load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    margins: str | os.PathLike[str] | None,
    tables: NamedTables,
) -> tuple[Scenario, dict[str, Any]]:
    if isinstance(source, Mapping):
        data, faults, folder = _plain(source, 0), [], Path()
    else:
        path = find_scenario(source)
        document = read_yaml(path)
        data, faults, folder = document.data, document.faults, path.parent
        _refuse_other_files(data, path)
    refuse_newer_format(data)
    faults += take_over(data, folder)
    if margins is not None:
        is_bundled = margins in bundled.files("margins") and not Path(margins).is_file()
        data["margins"] = margins if is_bundled else _existing(margins).absolute()
    return checked(data, folder, faults, tables), data


def checked(
    data: dict[str, Any], folder: Path, faults: list[Fault], tables: NamedTables | None = None
) -> Scenario:
    """The scenario of data that knows its files and lines, and has these faults so far."""
    part_faults, unread = gather(data, folder, tables or NamedTables())
    faults += settle_station_names(data)
    carry_over_midnight(data)
    examination = Examination(data, unread)
    faults += part_faults + [_introduced(fault, data) for fault in examination.faults]
    if faults or examination.scenario is None:
        raise InputError(locate(faults, data))
    return examination.scenario


def with_origins(faults: list[Fault], data: Any) -> list[Fault]:
    """Each with its file and line, and whom it concerns."""
    return locate([_introduced(fault, data) for fault in faults], data)


@contextmanager
def faults_located_in(source: str | os.PathLike[str]) -> Iterator[None]:
    """Give file and line to the faults of a scenario that only its run can show."""
    try:
        yield
    except InputError as error:
        path = find_scenario(source)
        data = read_yaml(path).data
        take_over(data, path.parent)
        raise type(error)(with_origins(list(error.faults), data)) from None


def find_scenario(source: str | os.PathLike[str]) -> Path:
    """The file that `load` would read."""
    name = os.fspath(source)
    for path in (Path(name), Path(name) / FILE_IN_FOLDER):
        if name and os.path.isfile(path):  # noqa: PTH113 (never raises, whatever the name)
            return path
    names = bundled.files("scenario")
    if name in names:
        return names[name]
    if os.path.isdir(name):  # noqa: PTH112
        raise refusal(f"the folder has no {FILE_IN_FOLDER}. Name the file to read.", Path(name))
    advice = suggestion(name, [*names, *yaml_files_beside(name, Path())])
    raise InputError(f"{name}: no such file, folder or bundled scenario.{advice}")


def _existing(name: str | os.PathLike[str]) -> Path:
    if not os.path.isfile(name):  # noqa: PTH113
        raise refusal("no such file.", Path(name))
    return Path(name)


def _refuse_other_files(data: Any, path: Path) -> None:
    """One message serves better than a fault for each key of a file that is something else."""
    if not isinstance(data, dict) or (
        "topology" not in data and {"stations", "vehicles", "rules", "schema"} & data.keys()
    ):
        message = "this is not a scenario, which has the keys topology, rollingstock and timetable."
        raise refusal(message, path, getattr(data, "line", 1))


def _plain(value: Any, depth: int) -> Any:
    """A copy made of dicts and lists, which loading may change."""
    if depth > MAX_DEPTH:
        raise InputError(f"nesting passes the limit of {MAX_DEPTH} levels.")
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, BaseModel):
        value = _stated(value)
    if isinstance(value, Mapping):
        return {key: _plain(inner, depth + 1) for key, inner in value.items()}
    if getattr(value, "ndim", None) is not None and hasattr(value, "tolist"):
        return _plain(value.tolist(), depth + 1)  # numpy's numbers and arrays
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(inner, depth + 1) for inner in value]
    return value


def _stated(record: BaseModel) -> dict[str, Any]:
    """By the keys of the file. A copy of a record may hold anything, which `model_dump` cannot."""
    given = record.model_fields_set
    return {
        field.alias or name: getattr(record, name)
        for name, field in type(record).model_fields.items()
        if name in given
    }


def _introduced(fault: Fault, data: Any) -> Fault:
    """Start a message with whom it concerns, such as "train IC3, call 4"."""
    labels, keys = [], []
    for step in fault.place:
        data = entry(data, step)[1]
        if isinstance(step, str):
            keys.append(step)
        elif noun := _NOUNS.get(tuple(keys)):
            labels.append(f"{noun} {_id_of(data) or step + 1}")
    if not labels or fault.message.lower().startswith(labels[0].lower()):
        return fault
    return replace(fault, message=f"{', '.join(labels)}: {fault.message}")


def _id_of(record: Any) -> str:
    id_ = record.get("id") if isinstance(record, dict) else None
    return quoted(id_)[1:-1] if isinstance(id_, str | int | float) else ""
