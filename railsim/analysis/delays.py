"""Delay as tables: own and knock-on, by what began it, and along a train's run."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railsim.analysis.calm_day import CalmDay
from railsim.analysis.effects import Effects, Replay, effects
from railsim.analysis.incident_costs import described
from railsim.analysis.losses import Account, Books, Loss
from railsim.analysis.origins import Mix, Origin
from railsim.analysis.run_tables import RunTables
from railsim.analysis.tracing import Tracer
from railsim.model.incidents import Cancellation

COLUMNS: dict[str, Any] = {
    "train": "str",
    "kind": "str",
    "place": "str",
    "from_s": float,
    "to_s": float,
    "cause": "str",
    "other_train": "str",
    "origin": "str",
    "incident": "Int64",
    "began_on": "str",
    "lost_s": float,
    "recovered_s": float,
    "delay_s": float,
}
UNFINISHED: dict[str, Any] = {
    "stuck_at": "str",
    "stuck_s": float,
    "origin": "str",
    "incident": "Int64",
    "began_on": "str",
}


class Delays:
    """`replay` runs another day with interventions, which the engine cannot do by itself."""

    def __init__(self, tables: RunTables, replay: Replay) -> None:
        self.tables, self.replay, self.calm = tables, replay, CalmDay(tables.day)

    @cached_property
    def books(self) -> Books:
        return Books(self.tables, self.calm)

    @cached_property
    def accounts(self) -> dict[str, Account]:
        return self.books.accounts(Effects())

    @cached_property
    def _traced(self) -> tuple[dict[str, Account], dict[Loss, Mix]]:
        if not any(account.entries for account in self.accounts.values()):
            return {}, {}
        accounts, calm, known = self.accounts, self.accounts, Effects()
        if self.tables.is_disturbed:
            calm = Books(self.calm.tables, self.calm).accounts(known)
            known = effects(self.tables, self.calm.tables, self.replay)
        if known.since_s and any(self.books.met.values()):
            # The same seconds, but not shared with incidents that changed nothing for the train.
            accounts = self.books.accounts(known)
        return accounts, Tracer(self.tables, accounts, calm, known).trace()

    def by_train(self) -> dict[str, Any]:
        """The two parts of each train's delay, as columns. This needs no tracing."""
        parts_s = np.zeros((len(self.tables.trains), 2))
        for number, train in enumerate(self.tables.day.names.ids):
            if train in self.accounts:
                parts_s[number] = self.accounts[train].split_s()
        # A train that never arrives has no delay that could be stated, and 0 would be false.
        parts_s[self.tables.trains["outcome"] != "finished"] = math.nan
        return {"own_delay_s": parts_s[:, 0].round(3), "knock_on_delay_s": parts_s[:, 1].round(3)}

    def unfinished(self) -> dict[str, Any]:
        """Where and since when each unfinished train stands, and its origin, as columns."""
        day, trains = self.tables.day, self.tables.trains
        rows: dict[int, tuple[Any, ...]] = {}
        reasons = list(trains["reason"])
        for train, stoppage in self.tables.stoppages.items():
            accounts, mixes = self._traced
            (origin,) = mixes[accounts[train].entries[-1]]
            run = day.names.run_of(train)
            rows[run] = (stoppage.place, stoppage.stuck_s, *origin)
            # The sentence says enough of a hold, and of a day on which nothing goes wrong.
            is_told = origin.kind == "held" and reasons[run].endswith("the dispatcher.")
            if self.tables.is_disturbed and not is_told:
                reasons[run] += f" Origin: {self._named(origin)}."
        for index, one in reversed(list(enumerate(day.incidents))):
            if isinstance(one, Cancellation):
                is_meant = (trains["train"] == one.train) | (trains["service"] == one.train)
                for run in np.flatnonzero(is_meant).tolist():
                    rows[run] = (None, math.nan, one.kind, index, day.names.ids[run])
        table = pd.DataFrame(list(rows.values()), list(rows), list(UNFINISHED))
        table = table.reindex(trains.index).astype(UNFINISHED)
        return {"reason": pd.array(reasons, dtype="str"), **table}

    def _named(self, origin: Origin) -> str:
        name = described(self.tables.day.incidents, origin.kind, origin.incident)
        return name if origin.incident is None else f"{name} (incidents[{origin.incident}])"

    def traced(self) -> pd.DataFrame:
        """A row for each loss and each origin that has a share in it."""
        rows, (accounts, mixes) = [], self._traced
        for train, account in accounts.items():
            carried = sorted(account.carried(), key=lambda pair: pair[0].from_s)
            carried += [(account.stoppage, math.nan)] if account.stoppage else []
            for loss, left_s in carried:
                kind = "own" if loss.other_train is None else "knock-on"
                to_s = loss.to_s if loss.to_s < math.inf else math.nan
                what = (train, kind, loss.place, loss.from_s, to_s, loss.cause)
                seconds = (loss.lost_s, max(loss.lost_s - left_s, 0.0), left_s)
                rows += [
                    (*what, loss.other_train, *origin, *(share * s for s in seconds))
                    for origin, share in mixes[loss].items()
                ]
        return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)

    def along(self, number: int) -> pd.DataFrame:
        """Own and knock-on delay at each time at which either changes course."""
        train = self.tables.day.names.ids[number]
        account = self.accounts.get(train, Account())
        times_s = {time_s for loss in account.losses for time_s in (loss.from_s, loss.to_s)}
        calls = self.tables.calls[self.tables.calls["train"] == train]
        for column in ("arrival_s", "departure_s"):
            times_s.update(calls[column][calls["stops"]].dropna())
        times_s.update(time_s for time_s, _, _ in account.recoveries)
        if account.stoppage:
            from_s = account.stoppage.from_s
            times_s.update((from_s, max(from_s, self.tables.day.arrays.run.now_s)))
        rows = [(time_s, *account.split_s(time_s)) for time_s in sorted(times_s)]
        return pd.DataFrame(
            rows, columns=["time_s", "own_delay_s", "knock_on_delay_s"], dtype=float
        )
