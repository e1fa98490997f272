"""Gathering a scenario's data from the files and bundled names that it refers to."""

import os
import unicodedata
from pathlib import Path
from typing import Any

from railsim.formats import bundled
from railsim.formats.located import locate
from railsim.formats.text_file import refusal
from railsim.formats.yaml_file import Document, read_yaml
from railsim.model.checks.references import stated_ids, used_formations, used_vehicles
from railsim.model.faults import Fault, InputError
from railsim.model.names import quoted, suggestion

FORMAT = 1
PARTS = ("topology", "rollingstock", "timetable", "margins")
_MAY_BE_EMPTY = (
    *("rollingstock", "timetable", "margins", "incidents", "requests"),
    *("connections", "turnarounds", "joins", "splits", "orders"),
)


def refuse_newer_format(data: Any) -> None:
    """The other faults of such a file would only mislead."""
    version = str(data.get("format", "")) if isinstance(data, dict) else ""
    if version.isdecimal() and float(version) > FORMAT:
        message = (
            f"the file is in format {version[:9]}, and this railsim reads format {FORMAT}. "
            "Install a newer railsim."
        )
        raise InputError(locate([Fault(message, ("format",))], data))


def gather(data: dict[str, Any], folder: Path) -> tuple[list[Fault], set[str]]:
    """Put each named part in the place of its name. Returns faults and the unreadable parts."""
    for key in _MAY_BE_EMPTY:
        if key in data and data[key] is None:
            del data[key]
    data.setdefault("margins", bundled.DEFAULT_MARGINS)
    data.setdefault("rollingstock", {})
    faults: list[Fault] = []
    unread = set()
    for key in PARTS:
        if isinstance(data.get(key), str | os.PathLike):
            try:
                part = _read_part(key, _find_part(key, os.fspath(data[key]), folder))
            except InputError as error:
                faults += error.faults
                unread.add(key)
            else:
                data[key] = part.data
                faults += part.faults
    _add_bundled_stock(data)
    return faults, unread


def _find_part(key: str, name: str, folder: Path) -> Path:
    # The file may have been written on Windows, or named on a Mac.
    for spelling in (name, name.replace("\\", "/"), unicodedata.normalize("NFD", name)):
        if os.path.isfile(folder / spelling):  # noqa: PTH113 (never raises, whatever the name)
            return folder / spelling
    names = bundled.files(key)
    if name in names:
        return names[name]
    advice = suggestion(name, [*names, *yaml_files_beside(name, folder)])
    message = f"{key}: {quoted(name)} is neither a file nor a bundled name.{advice}"
    raise InputError([Fault(message, (key,))])


def yaml_files_beside(name: str, folder: Path) -> list[str]:
    """The files that a misspelt `name` may have meant, spelt as it would be."""
    within = Path(name).parent
    try:
        return sorted(str(within / path.name) for path in (folder / within).glob("*.y*ml"))
    except (OSError, ValueError):
        return []


def _read_part(key: str, path: Path) -> Document:
    document = read_yaml(path)
    data, faults = document.data, document.faults
    refuse_newer_format(data)
    if isinstance(data, dict):
        if data.get("format") == str(FORMAT):
            del data["format"]
        if key in data:
            message = "unknown key {}. This file is named as the {}, and may hold nothing else."
            strays = [Fault(message.format(quoted(k), key), (k,)) for k in data if k != key]
            data, faults = data[key], faults + locate(strays, data)
    if not isinstance(data, dict | list):
        raise refusal(f"the file holds no {key}.", path, 1)
    return Document(data, faults)


def _add_bundled_stock(data: dict[str, Any]) -> None:
    stock = data["rollingstock"]
    if not isinstance(stock, dict):
        return
    for noun, used in (("formation", used_formations), ("vehicle", used_vehicles)):
        if stock.get(f"{noun}s") is None:
            stock[f"{noun}s"] = []
        own = set(stated_ids(data, noun))
        wanted = dict.fromkeys(name for _, name in used(data) if name not in own)
        if wanted and isinstance(stock[f"{noun}s"], list):
            known = bundled.stock()[noun]
            stock[f"{noun}s"] += [known[name] for name in wanted if name in known]
