"""The state of a desk, which all its tabs share.

Each change is worked out in full before any of it is kept, so one that fails changes nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from railsim.desk import actions
from railsim.desk.changes import changes
from railsim.desk.entries import Entry, entries_of, when
from railsim.desk.forecast import Forecaster, misfits_of
from railsim.desk.saving import SaveFile, replay_command
from railsim.desk.steps import Step, after, step_for, without
from railsim.desk.watching import Source
from railsim.model.faults import InputError
from railsim.model.interventions import Intervention
from railsim.model.scenario import Scenario
from railsim.simulation import Refused
from railsim.views.web.page import Page

MOST_FAULTS = 20
_REREAD = "The scenario has changed, and was run again"


@dataclass(frozen=True)
class Obstacle:
    """Why the files as they now are do not run. The `forecaster` would, without the `misfits`."""

    faults: Sequence[str]
    forecaster: Forecaster | None = None
    misfits: Sequence[Intervention] = ()


class Session:
    def __init__(self, source: Source, save_file: SaveFile) -> None:
        self.source, self.save_file = source, save_file
        self.version = 0
        self._forecaster = self._read()
        self._forecast = self._forecaster.forecast(self._forecaster.scenario.interventions)
        self._steps: list[Step] = []
        self._news: dict[str, Any] = {"text": "", "remarks": []}
        self._obstacle: Obstacle | None = None
        self._saved: Scenario | None = None

    @property
    def scenario(self) -> Scenario:
        """With the interventions as they stand."""
        return self._forecast.run.scenario

    @property
    def is_unsaved(self) -> bool:
        now = set(self._forecast.interventions)
        kept = (self._forecaster.scenario, self._saved)
        return all(one is None or now != set(one.interventions) for one in kept)

    def listed(self) -> list[str]:
        entries = entries_of(self._forecast.interventions)
        return [f"{when(entry)} {self._forecaster.wording(entry)}" for entry in entries]

    def page(self) -> Page:
        page, obstacle = self._forecast.page, self._obstacle
        desk = {
            "version": self.version,
            "title": page.title,
            "verdict": page.verdict,
            "clean": page.clean,
            "news": self._news,
            "entries": [self._entry(one) for one in entries_of(self._forecast.interventions)],
            "canUndo": bool(self._steps),
            "unsaved": self.is_unsaved,
            "file": str(self.save_file.path),
            "faults": obstacle.faults if obstacle else [],
            "canDiscard": bool(obstacle and obstacle.misfits),
        }
        return replace(page, shared={**page.shared, "desk": desk})

    def act(self, action: actions.Action) -> None:
        """Raises `InputError` with the reason, in words for the user, if it is refused."""
        if action.version != self.version:
            raise InputError("The desk has changed meanwhile. Look at it, and try again.")
        if not isinstance(action, actions.Command):
            self._carry_out(action)
        elif action.action == "undo":
            self._undo()
        elif action.action == "discard":
            self._discard()
        else:
            self._save()
        self.version += 1

    def follow_files(self) -> None:
        if not self.source.has_changed(faulty=self._obstacle is not None):
            return
        try:
            self._move_to(self._read())
        except InputError as error:
            faults = [str(fault) for fault in error.faults]
            more = [f"... and {len(faults) - MOST_FAULTS:,} more."] * (len(faults) > MOST_FAULTS)
            self._obstacle = Obstacle(faults[:MOST_FAULTS] + more)
        self.version += 1

    def _entry(self, entry: Entry) -> dict[str, Any]:
        first = entry.first
        return {
            "kind": first.kind,
            "when": when(entry),
            "text": self._forecaster.wording(entry),
            "from_s": first.time_s,
            "until_s": entry.until_s,
            "stated": first in self._forecaster.scenario.interventions,
            **{key: getattr(first, key, None) for key in ("train", "feeder", "onward")},
        }

    def _read(self) -> Forecaster:
        forecaster = Forecaster(self.source.read())
        with self.source.locating_faults():
            forecaster.check(forecaster.scenario.interventions)
        return forecaster

    def _carry_out(self, order: actions.Order) -> None:
        step = step_for(order, self._forecast.interventions, self._forecaster.places)
        if set(after(self._forecast.interventions, [step])) == set(self._forecast.interventions):
            raise InputError("That has been done already.")
        self._rerun([*self._steps, step], step, "" if step.added else "Removed: ")

    def _undo(self) -> None:
        if not self._steps:
            raise InputError("There is nothing to undo.")
        self._rerun(self._steps[:-1], self._steps[-1], "Undone: ")

    def _rerun(self, steps: list[Step], step: Step, prefix: str) -> None:
        forecaster, before = self._forecaster, self._forecast
        wanted = after(forecaster.scenario.interventions, steps)
        try:
            forecast = forecaster.forecast(wanted)
        except Refused as refusal:
            one, reason = forecaster.culprit(refusal, wanted)
            if one not in step.added or one.time_s > step.added[0].time_s:
                name = forecaster.naming(one, wanted)
                reason = f'That would make "{name}" impossible: {reason}'
            raise InputError(reason) from None
        remarks = changes(before.run, forecast.run)
        self._news = {"text": self._headline(step, wanted, prefix), "remarks": remarks}
        self._steps, self._forecast = steps, forecast
        if self._obstacle and self._obstacle.forecaster:
            self._move_to(self._obstacle.forecaster)

    def _headline(self, step: Step, now: Sequence[Intervention], prefix: str) -> str:
        before = self._forecast.interventions
        for among in (before, now) if prefix else (now, before):
            for one in (*step.added, *step.removed):
                if one in among:
                    return prefix + self._forecaster.naming(one, among)
        return prefix.removesuffix(": ")

    def _move_to(self, forecaster: Forecaster) -> None:
        """Go over to a scenario that has changed, if the user's interventions allow it."""
        stated = forecaster.scenario.interventions
        if misfits := misfits_of(forecaster, after(stated, self._steps), self._forecaster):
            faults = list(dict.fromkeys(misfits.values()))
            self._obstacle = Obstacle(faults, forecaster, list(misfits))
        else:
            self._adopt(forecaster, self._steps)

    def _discard(self) -> None:
        if self._obstacle is None or self._obstacle.forecaster is None:
            raise InputError("No intervention stands in the way of the scenario.")
        forecaster, misfits = self._obstacle.forecaster, self._obstacle.misfits
        steps = without(self._steps, misfits)
        # One of the scenario's own may hang on another that the user has removed.
        stated = tuple(one for one in misfits if one in forecaster.scenario.interventions)
        self._adopt(forecaster, [*steps, Step(removed=stated)] if stated else steps)

    def _adopt(self, forecaster: Forecaster, steps: list[Step]) -> None:
        self._forecast = forecaster.forecast(after(forecaster.scenario.interventions, steps))
        self._forecaster, self._steps, self._obstacle = forecaster, steps, None
        self._news = {"text": _REREAD, "remarks": []}

    def _save(self) -> None:
        file = self.save_file.write(self.scenario, self.source.files)
        self._saved = self.scenario
        self._news = {"text": "Saved", "remarks": [], "command": replay_command(file)}
