"""A study's checkpoint: whether it may be replaced or gone on from, and when it is written."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np
from pydantic import BaseModel

from railsim.formats.checkpoint import Label, Stint, read_label, read_totals, write_checkpoint
from railsim.formats.result_folder import check_folder
from railsim.formats.text_file import refusal
from railsim.model.release import build, version
from railsim.model.scenario import Scenario
from railsim.studies.day_runner import DayRunner
from railsim.studies.earlier_days import connections_of_first_release
from railsim.studies.tallies import Tallies

# Progress is stored this often, or less often where that would take over a share of the time.
STORE_EVERY_S = 2.0
STORING_SHARE = 0.02
# Neither changes a day, and a release may reword or revise the bundled ones.
_PROSE = ("name", "description", "source", "credit")
_NOT_STUDIED = ("interventions", "closure", "requests", "takt", "margins")


def digest(scenario: Scenario) -> str:
    """Of what a study's days depend on. Stored checkpoints hold it, so it must never change."""
    keys = {key: value for key, value in _stated(scenario).items() if key not in _NOT_STUDIED}
    # Bundled entries come in the order in which loading happens to fetch them.
    for entries in keys.get("rollingstock", {}).values():
        entries.sort(key=lambda entry: entry["id"])
    return hashlib.sha256(json.dumps(keys, sort_keys=True).encode()).hexdigest()


def _stated(value: Any) -> Any:
    """By the keys of the file and without defaults, so that it outlasts changes to the models."""
    if isinstance(value, BaseModel):
        return {
            key: _stated(inner)
            for attribute, key, default in _keys_of(type(value))
            if (inner := getattr(value, attribute)) != default
        }
    if isinstance(value, dict):
        return [_stated(pair) for pair in value.items()]
    if isinstance(value, tuple | list):
        return [_stated(inner) for inner in value]
    return float(value) if isinstance(value, int | float) else value


@cache
def _keys_of(model: type[BaseModel]) -> list[tuple[str, str, Any]]:
    return [
        (attribute, field.alias or attribute, field.get_default(call_default_factory=True))
        for attribute, field in model.model_fields.items()
        if attribute not in _PROSE
    ]


class KeptDays:
    """Without a path it keeps nothing. `resumed` is the label of the days to go on from."""

    def __init__(self, path: Path | None, resume: bool, force: bool) -> None:
        self._path = path
        self.resumed = self._written = _resumed(path, resume, force) if path else None
        self._due_s = monotonic() + STORE_EVERY_S

    def check(self, wanted: Label) -> None:
        if self._path and self.resumed and (cause := _difference(self.resumed, wanted)):
            raise refusal(f"{cause}, or start afresh with --force and no --resume.", self._path)

    def restore(self, runners: Sequence[DayRunner], totals: Sequence[Tallies]) -> None:
        if self._path is None or self.resumed is None:
            return
        for number, (runner, tallies) in enumerate(zip(runners, totals, strict=True)):
            state = read_totals(self._path, number)
            if "connections" not in state:  # release 1.0 had only their counts
                connections = np.array(connections_of_first_release(runner), str).reshape(-1, 3)
                tried = np.full(len(connections), self.resumed.done[number])
                state |= {"connections": connections, "tried": tried}
            if not tallies.restore(state):
                cause = "it does not fit the scenario. Start afresh with --force and no --resume."
                raise refusal(cause, self._path)

    def store(self, label: Label, totals: Sequence[Tallies]) -> None:
        done = [tallies.days for tallies in totals]
        label = replace(label, done=done, stints=self._stints(done))
        if self._path is not None and label != self._written:
            write_checkpoint(self._path, label, [tallies.state() for tallies in totals])
            self._written = label

    def _stints(self, done: list[int]) -> list[Stint]:
        if self.resumed and done == self.resumed.done:
            return self.resumed.stints
        before = self.resumed.stints if self.resumed else []
        goes_on = before and before[-1].build == build()
        return [*(before[:-1] if goes_on else before), Stint(version(), build(), done)]

    def store_if_due(self, label: Label, totals: Sequence[Tallies]) -> None:
        if (began_s := monotonic()) >= self._due_s:
            self.store(label, totals)
            self._due_s = monotonic() + max(STORE_EVERY_S, (monotonic() - began_s) / STORING_SHARE)


def _resumed(path: Path, resume: bool, force: bool) -> Label | None:
    check_folder(path.parent, [path.name], force=True, command="study")
    stored = None if force and not resume else read_label(path)
    if stored and not resume and 0 < stored.kept < stored.wanted:
        raise refusal(
            f"it holds {stored.kept:,} of the {stored.wanted:,} days of an interrupted study. "
            "Go on with --resume, or start afresh with --force.",
            path,
        )
    return stored if resume else None


def _difference(stored: Label, wanted: Label) -> str | None:
    """Why these days are no start for the study that is wanted, and what would make them one."""
    minutes = ",".join(f"{threshold_s / 60:g}" for threshold_s in stored.thresholds_s)
    if len(stored.scenarios) > len(wanted.scenarios):
        return "these days compare two scenarios. Give the same --against"
    if len(stored.scenarios) < len(wanted.scenarios):
        return "these days are of one scenario alone. Leave out --against"
    if stored.scenarios != wanted.scenarios:
        return "the scenario has changed since these days were run. Change it back"
    if stored.seed != wanted.seed:
        return f"these days are of seed {stored.seed}. Leave out --seed"
    if stored.thresholds_s != wanted.thresholds_s:
        return f"these days have the thresholds {minutes}. Leave out --thresholds"
    if (most := max(stored.done, default=0)) > wanted.days:
        return f"it holds {most:,} days, more than are asked for. Raise --days"
    return None
