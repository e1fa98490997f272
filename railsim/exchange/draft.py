"""A scenario in the making, and loading it without the entries that would spoil it."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from railsim.exchange.reading import Stated
from railsim.formats.scenario_file import load_made
from railsim.model.faults import Fault, InputError, Place
from railsim.model.scenario import Scenario

# Dropping a vehicle spoils its formations, which spoil their trains, and those their connections.
MOST_ROUNDS = 8
_DROPPABLE = (
    *(("rollingstock", key) for key in ("vehicles", "formations")),
    *(("takt", key) for key in ("lines", "nodes", "transfers", "fixed_times", "crossings")),
    *((key,) for key in ("timetable", "connections", "turnarounds", "joins", "splits", "orders")),
)


@dataclass
class Report:
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    # The file of each train, vehicle and formation by its id, and under "" that of the rest.
    files: dict[str, Path] = field(default_factory=dict)


def load_what_works(data: Stated, report: Report) -> Scenario:
    """Entries with faults are taken out of `data`, and their faults go to the report."""
    for _ in range(MOST_ROUNDS):
        try:
            return load_made(data)
        except InputError as error:
            spoilt = {fault: _entry_of(fault.place) for fault in error.faults}
        if None in spoilt.values():
            break
        report.faults += _drop(data, spoilt, report)
    file = str(report.files[""])
    raise InputError(replace(fault, file=fault.file or file) for fault in spoilt)


def _entry_of(place: Place) -> Place | None:
    for keys in _DROPPABLE:
        if place[: len(keys)] == keys and len(place) > len(keys):
            return place[: len(keys) + 1]
    return None


def _drop(data: Stated, spoilt: dict[Fault, Place | None], report: Report) -> list[Fault]:
    first_faults = {place: fault for fault, place in reversed(spoilt.items()) if place}
    faults = []
    for (*keys, index), fault in sorted(first_faults.items(), reverse=True):
        holder = data[str(keys[0])] if keys[1:] else data
        entries = holder.get(str(keys[-1]), [])
        if int(index) < len(entries):  # beyond lie the bundled ones that loading adds
            entry = entries.pop(index)
            file = report.files.get(str(entry.get("id", "")), report.files[""])
            faults.append(Fault(f"{fault.message} It is left out.", file=str(file)))
    return faults[::-1]
