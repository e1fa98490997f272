"""Each train's account: the time that it lost, and how much of each loss it made up.

At every call with a planned time the account is set equal to the lateness there. Time made up is
taken from all earlier losses in proportion, so what is left of them adds up to the final delay.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse
from typing import Any

import numpy as np
import pandas as pd

from railsim.analysis.calm_day import SAME_S, CalmDay, longer_than_usual
from railsim.analysis.effects import Effects
from railsim.analysis.encounters import Encounter, encounters
from railsim.analysis.origins import OF_INTERVENTION, Source
from railsim.analysis.run_tables import RunTables
from railsim.engine.running_time import Leg, minimum_legs

# Less than this is rounding: the tables give lateness to the millisecond.
NOTHING_S = 2e-3


@dataclass(eq=False, slots=True)
class Loss:
    train: str
    place: str
    from_s: float
    to_s: float
    cause: str
    lost_s: float
    other_train: str | None = None
    source: Source | None = None  # if it is owed to an incident or intervention directly

    def accrued_s(self, time_s: float) -> float:
        if time_s >= self.to_s:
            return self.lost_s
        return self.lost_s * max(time_s - self.from_s, 0.0) / (self.to_s - self.from_s or 1.0)


@dataclass(slots=True)
class Account:
    """`recoveries` has a time, how many losses were booked by then, and the share of them kept.

    `stoppage` is the wait that never ends. It has no `lost_s`, but grows with the time.
    """

    losses: list[Loss] = field(default_factory=list)
    recoveries: list[tuple[float, int, float]] = field(default_factory=list)
    encounters: list[Encounter] = field(default_factory=list)
    stoppage: Loss | None = None

    @property
    def entries(self) -> list[Loss]:
        return [*self.losses, self.stoppage] if self.stoppage else self.losses

    def carried(self, time_s: float = math.inf) -> list[tuple[Loss, float]]:
        """Each loss begun by this time, with the seconds of it that the train still carries."""
        kept = {booked: share for at_s, booked, share in self._shares(time_s)}
        carried, share = [], 1.0
        if self.stoppage and self.stoppage.from_s < time_s < math.inf:
            carried.append((self.stoppage, time_s - self.stoppage.from_s))
        for index in reversed(range(len(self.losses))):
            loss, share = self.losses[index], share * kept.get(index + 1, 1.0)
            if loss.from_s < time_s or loss.to_s <= time_s:
                carried.append((loss, share * loss.accrued_s(time_s)))
        return carried[::-1]

    def _shares(self, time_s: float) -> Iterator[tuple[float, int, float]]:
        before, product = 0, 1.0
        for at_s, booked, share in self.recoveries:
            if at_s <= time_s:
                before, product = booked, share * (product if booked == before else 1.0)
                yield at_s, booked, product

    def split_s(self, time_s: float = math.inf) -> tuple[float, float]:
        """Own and knock-on delay."""
        carried = self.carried(time_s)
        knock_on_s = sum(left_s for loss, left_s in carried if loss.other_train is not None)
        return sum(left_s for loss, left_s in carried if loss.other_train is None), knock_on_s


class Books:
    def __init__(self, tables: RunTables, calm: CalmDay) -> None:
        self.tables, self.calm, self.met = tables, calm, encounters(tables)

    @cached_property
    def legs(self) -> dict[str, list[Leg]]:
        return minimum_legs(self.tables.day.scenario)

    @cached_property
    def calls(self) -> pd.DataFrame:
        longer_s = longer_than_usual(self.tables, self.calm)
        return self.tables.calls.assign(longer_leg_s=longer_s[0], longer_stop_s=longer_s[1])

    def accounts(self, effects: Effects) -> dict[str, Account]:
        """The account of each train that lost time or met an incident."""
        calls, waits = self.calls, _waits(self.tables)
        lost = calls[["arrival_delay_s", "departure_delay_s", "longer_leg_s", "longer_stop_s"]] > 0
        stoppages = _stoppages(self.tables)
        troubled = {*waits, *calls["train"][lost.any(axis=1)], *stoppages}
        troubled.update(train for train, met in self.met.items() if met)
        made = defaultdict(list)
        for call in calls[calls["train"].isin(troubled)].astype(object).itertuples():
            made[call.train].append(call)
        found = {}
        for train in self.tables.day.names.trains:
            if train.id in troubled:
                met = self.met.get(train.id, [])
                found[train.id] = Account(encounters=met, stoppage=stoppages.get(train.id))
                clerk = _Clerk(found[train.id], waits.get(train.id, []), effects)
                clerk.follow(made[train.id], self.legs[train.service.id] if met else [])
        return found


def _source(cause: str, incident: int | None) -> Source | None:
    """The cause of a wait for an incident is the kind of that incident."""
    by_hand = cause in OF_INTERVENTION.values()
    return Source(cause, incident) if incident is not None or by_hand else None


def _stoppages(tables: RunTables) -> dict[str, Loss]:
    """Each begins with the last hold-up of its train, whatever the first reason for that was."""
    endless = tables.waits[tables.waits["lost_s"].isna()]
    began_s = endless.groupby("train")["from_s"].min().to_dict()
    closures = endless[endless["to_s"].isna() & (endless["cause"] == "track-closure")]
    incidents = closures.set_index("train")["incident"].dropna().to_dict()
    found = {}
    for train, (place, stuck_s, cause, other) in tables.stoppages.items():
        from_s = min(began_s.get(train, stuck_s), stuck_s)
        source = _source(cause, incidents.get(train) if cause == "track-closure" else None)
        found[train] = Loss(train, place, from_s, math.inf, cause, math.nan, other, source)
    return found


def _waits(tables: RunTables) -> dict[str, list[Loss]]:
    table = tables.waits
    columns = ["train", "place", "from_s", "to_s", "cause", "lost_s", "other_train", "incident"]
    rows = table.loc[np.isfinite(table["lost_s"]) & (table["lost_s"] > 0), columns].astype(object)
    waits = defaultdict(list)
    for row in rows.where(rows.notna(), None).to_numpy().tolist():
        row[-1] = _source(row[4], row[-1])
        waits[row[0]].append(Loss(*row))
    return waits


class _Clerk:
    """Follows one train from call to call, and keeps its account."""

    def __init__(self, account: Account, waits: list[Loss], effects: Effects) -> None:
        self.account, self.effects = account, effects
        self.unbooked = sorted(waits, key=lambda wait: wait.to_s, reverse=True)
        self.balance_s = 0.0

    def follow(self, calls: list[Any], legs: list[Leg]) -> None:
        minimums_s, start, flat_out = (leg.minimum_s for leg in legs), None, True
        booked_s = 0.0
        for call in calls:
            if start is not None and not call.stops:
                # Only a passing time that was kept shows time made up: the driver ran to it.
                if 0 in (call.arrival_delay_s, call.departure_delay_s):
                    self._settle(start, call, call.arrival_s, 0.0, "running-time")
                    flat_out = False
                else:
                    booked_s += self._pass_late(start, call)
                continue
            if start is not None:
                minimum_s = next(minimums_s, math.inf)
                self._arrive(start, call, minimum_s + booked_s if flat_out else math.inf)
            if call is not calls[-1] or start is None:
                if call.longer_stop_s > 0:
                    self._book_waits(call.departure_s)
                    self._book_missing(
                        call, call, call.departure_s, call.longer_stop_s, "dwell-time"
                    )
                self._settle(call, call, call.departure_s, call.departure_delay_s, "dwell-time")
            start, flat_out, booked_s = call, True, 0.0
        # What holds a train after its last arrival is no delay of that train.
        if self.account.stoppage:
            self._book_waits(math.inf)

    def _pass_late(self, start: Any, end: Any) -> float:
        """Book the lateness that the waits begun so far do not explain, and give its amount."""
        time_s, stoppage = end.arrival_s, self.account.stoppage
        missing_s = float(np.fmax(end.arrival_delay_s, end.departure_delay_s)) - self.balance_s
        missing_s -= sum(wait.lost_s for wait in self.unbooked if wait.from_s <= time_s)
        if not missing_s > SAME_S or (stoppage and stoppage.from_s <= time_s):
            return 0.0
        self._book_missing(start, end, time_s, missing_s, "running-time")
        return missing_s

    def _arrive(self, start: Any, end: Any, minimum_s: float) -> None:
        self._book_waits(start.departure_s)
        waited_s = self._book_waits(end.arrival_s)
        if end.longer_leg_s > 0:
            self._book_missing(start, end, end.arrival_s, end.longer_leg_s, "running-time")
        # A train on time drives to its plan, so its running time shows nothing of what it lost.
        elif end.arrival_delay_s != 0 and math.isnan(end.longer_leg_s):
            slow_s = end.arrival_s - start.departure_s - waited_s - minimum_s
            spare_s = end.planned_arrival_s - start.departure_s - minimum_s
            # With time to spare it was not flat out before it was held, and that is no loss.
            slow_s -= spare_s if waited_s and spare_s > 0 else 0.0
            if slow_s > NOTHING_S and self._met(start.departure_s, end.arrival_s):
                self._book_missing(start, end, end.arrival_s, slow_s, "running-time")
        self._settle(start, end, end.arrival_s, end.arrival_delay_s, "running-time")

    def _settle(self, start: Any, end: Any, time_s: float, late_s: float, cause: str) -> None:
        if math.isnan(late_s):
            return
        self._book_waits(time_s)
        missing_s = late_s - self.balance_s
        if missing_s > NOTHING_S or (missing_s > 0 and not self.balance_s):
            self._book_missing(start, end, time_s, missing_s, cause)
        elif self.balance_s:
            recovery = (time_s, len(self.account.losses), late_s / self.balance_s)
            self.account.recoveries.append(recovery)
        self.balance_s = late_s

    def _book_missing(
        self, start: Any, end: Any, time_s: float, missing_s: float, cause: str
    ) -> None:
        """Time that no wait explains is shared among the incidents that were met meanwhile."""
        from_s, place = start.departure_s, _place(start, end)
        if start is end:
            from_s = min(np.fmax(end.arrival_s, end.planned_departure_s), time_s)
        met = self._met(from_s, time_s)
        if start is end:
            met = {source: met[source] for source in met if source.kind == "reduced-traction"}
        reaching = [source for source in met if self.effects.may_reach(source, end.train, time_s)]
        weights = {
            source: sum(spell.overlap_s(from_s, time_s) * spell.severity for spell in met[source])
            for source in reaching or filterfalse(self.effects.is_idle, met)
        }
        for source, weight in weights.items():
            began_s = max(min(spell.from_s for spell in met[source]), from_s)
            ended_s = min(max(spell.to_s for spell in met[source]), time_s)
            share_s = missing_s * weight / sum(weights.values())
            self._book(Loss(end.train, place, began_s, ended_s, source.kind, share_s, None, source))
        if not weights:
            self._book(Loss(end.train, place, from_s, time_s, cause, missing_s))

    def _met(self, from_s: float, to_s: float) -> dict[Source, list[Encounter]]:
        met = defaultdict(list)
        for encounter in self.account.encounters:
            if encounter.overlap_s(from_s, to_s):
                met[encounter.source].append(encounter)
        return met

    def _book_waits(self, until_s: float) -> float:
        before_s = self.balance_s
        while self.unbooked and self.unbooked[-1].to_s <= until_s + NOTHING_S:
            self._book(self.unbooked.pop())
        return self.balance_s - before_s

    def _book(self, loss: Loss) -> None:
        self.account.losses.append(loss)
        self.balance_s += loss.lost_s


def _place(start: Any, end: Any) -> str:
    return start.station if start is end else f"{start.station}-{end.station}"
