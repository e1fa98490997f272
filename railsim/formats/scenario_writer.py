"""Saving a scenario as one file that stands alone."""

import os
from collections.abc import Collection
from functools import cache
from pathlib import Path

from pydantic import BaseModel

from railsim.formats import bundled
from railsim.formats.collector import collector_paused
from railsim.formats.result_folder import check_file, write_file
from railsim.formats.scenario_parts import FORMAT
from railsim.formats.stated import stated_keys
from railsim.formats.yaml_file import read_yaml
from railsim.formats.yaml_text import Entry, document
from railsim.model.checks.references import used_formations, used_vehicles
from railsim.model.margin_rules import MarginRules
from railsim.model.rollingstock import Formation, RollingStock, Vehicle
from railsim.model.scenario import Scenario
from railsim.model.takt import Takt
from railsim.model.topology import Topology

_NAMED_PARTS: dict[str, type[BaseModel]] = {
    "topology": Topology,
    "takt": Takt,
    "margins": MarginRules,
}


def save(
    scenario: Scenario,
    file: str | os.PathLike[str],
    *,
    force: bool = False,
    comment: str | None = None,
) -> None:
    """Write a file that `load` reads as this scenario, with `comment` at its head.

    The file is written whole or not at all. Raises `InputError` if it exists, unless `force`.
    """
    file = Path(file)
    check_file(file, force)
    write_file(file, content_for(file, scenario, comment))


def content_for(file: Path, scenario: Scenario, comment: str | None) -> bytes:
    """What `save` writes to this file."""
    # To `load`, a file beside the scenario hides the bundled part of the same name.
    names = [name for key in _NAMED_PARTS for name in bundled.files(key)]
    hidden = [n for n in names if n == file.name or os.path.isfile(file.parent / n)]  # noqa: PTH113
    return _text(scenario, comment, hidden).encode()


def scenario_text(scenario: Scenario, *, comment: str | None = None) -> str:
    """The YAML that `save` writes."""
    return _text(scenario, comment, ())


@collector_paused()
def _text(scenario: Scenario, comment: str | None, hidden: Collection[str]) -> str:
    keys = Entry({"format": FORMAT} | stated_keys(scenario))
    _drop_bundled_stock(keys, scenario.rollingstock)
    for key in _NAMED_PARTS:
        for name, part in _bundled_parts(key).items():
            if name not in hidden and part == getattr(scenario, key):
                keys[key] = name
    return document(keys, comment)


@cache
def _bundled_parts(key: str) -> dict[str, BaseModel]:
    parts = {}
    for name, path in bundled.files(key).items():
        data = read_yaml(path).data
        data.pop("format", None)
        parts[name] = _NAMED_PARTS[key].model_validate(data.get(key, data))
    return parts


def _drop_bundled_stock(keys: Entry, stock: RollingStock) -> None:
    """Leave out what loading fetches again: the entries that are bundled, unchanged and in use."""
    entries = keys.get("rollingstock", {})
    for noun, model, records, uses in (
        ("vehicle", Vehicle, stock.vehicles, used_vehicles),
        ("formation", Formation, stock.formations, used_formations),
    ):
        known = bundled.stock()[noun]
        unchanged = {
            record.id
            for record in records
            if record.id in known and record == model.model_validate(known[record.id])
        }
        if unchanged:
            fetched = unchanged.intersection(name for _, name in uses(keys))
            entries[f"{noun}s"] = [one for one in entries[f"{noun}s"] if one["id"] not in fetched]
            if not entries[f"{noun}s"]:
                del entries[f"{noun}s"]
    if not entries:
        keys.pop("rollingstock", None)
