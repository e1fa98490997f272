"""A scenario in another program's format."""

import datetime
import os
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from railsim.exchange.days import parse_date
from railsim.formats.result_folder import check_file, write_file, write_files
from railsim.formats.text_file import refusal
from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.model.scenario import Scenario


@dataclass(frozen=True)
class Target:
    name: str
    endings: tuple[str, ...]
    # Within railsim.exchange: a module, and its function from a scenario to bytes.
    writer: str = ""
    notes: bool = False  # the function adds to a list `left_out`
    tables: bool = False  # it takes the names of `tables`


TARGETS = {
    "railml": Target("railML", (".railml", ".xml"), "railml:write", notes=True),
    "gtfs": Target("GTFS", (".zip", "")),
    "geojson": Target("GeoJSON", (".geojson",), "geojson:write"),
    "netzgrafik": Target("Netzgrafik", (".json",), "netzgrafik.writer:write", notes=True),
    "csv": Target("CSV", (".csv",), "tables.writer:write_csv", tables=True),
    "excel": Target("Excel", (".xlsx",), "tables.writer:write_workbook", tables=True),
}


@dataclass(frozen=True)
class Exported:
    file: Path
    format: str
    assumed: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()


def export(
    scenario: Scenario,
    file: str | os.PathLike[str],
    *,
    format: str | None = None,
    force: bool = False,
    tables: Sequence[str] = (),
    agency: str | None = None,
    agency_url: str | None = None,
    timezone: str | None = None,
    first_day: datetime.date | str | None = None,
    last_day: datetime.date | str | None = None,
) -> Exported:
    """Write the format that the name's ending asks for; without an ending, a GTFS folder.

    `tables` names what to write as CSV or Excel. The settings from `agency` on are for GTFS.
    Raises `InputError` if the scenario lacks what the format needs, or if a file is in the way and
    not `force`.
    """
    file = Path(file)
    target = choose_target(file, format)
    days = parse_date(first_day, "--first-day"), parse_date(last_day, "--last-day")
    if tables and not target.tables:
        raise InputError(f"--table is for CSV and Excel, and has no effect on {target.name}.")
    if not target.writer:
        return _feed(scenario, file, force, agency, agency_url, timezone, *days)
    flags = ("--agency", "--agency-url", "--timezone", "--first-day", "--last-day")
    for flag, value in zip(flags, (agency, agency_url, timezone, *days), strict=True):
        if value is not None:
            raise InputError(
                f"{flag} is for GTFS, and has no effect on {target.name}. Leave it out."
            )
    check_file(file, force)
    module, _, function = target.writer.partition(":")
    writer = getattr(import_module(f"railsim.exchange.{module}"), function)
    left_out: list[str] = []
    settings: dict[str, Any] = {"left_out": left_out} if target.notes else {}
    if target.tables:
        settings["tables"] = [tables] if isinstance(tables, str) else tables
    write_file(file, writer(scenario, **settings))
    return Exported(file, target.name, left_out=tuple(left_out))


def choose_target(file: Path, format: str | None) -> Target:
    if format is not None:
        if format.lower() not in TARGETS:
            raise InputError(f"--format: {unknown('format', format, TARGETS)}")
        return TARGETS[format.lower()]
    ending = "" if os.path.isdir(file) else file.suffix.lower()  # noqa: PTH112 (never raises)
    for target in TARGETS.values():
        if ending in target.endings:
            return target
    endings = ", ".join(f"{target.endings[0]} ({target.name})" for target in TARGETS.values())
    raise refusal(f"its ending names no format. Use {endings}, or --format.", file)


def _feed(scenario: Scenario, file: Path, force: bool, *settings: Any) -> Exported:
    from railsim.exchange.gtfs.writer import FeedSettings, feed_files, zipped

    assumed: list[str] = []
    left_out: list[str] = []
    is_folder = not file.suffix or os.path.isdir(file)  # noqa: PTH112
    if not is_folder:
        check_file(file, force)
    files = feed_files(scenario, FeedSettings(*settings), assumed, left_out)
    if is_folder:
        _write_folder(files, file, force)
    else:
        write_file(file, zipped(files))
    return Exported(file, "GTFS", tuple(assumed), tuple(left_out))


def _write_folder(files: dict[str, bytes], folder: Path, force: bool) -> None:
    for name in files:
        check_file(folder / name, force)
    for name in ("frequencies.txt", "calendar_dates.txt"):
        if os.path.lexists(folder / name):
            message = "it would become part of the feed, and change it. Remove it, or name a .zip."
            raise refusal(message, folder / name)
    # The last table is stop_times.txt, without which no program takes the others for a feed.
    write_files({folder / name: content for name, content in files.items()})
