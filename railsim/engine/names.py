"""What the numbers in a run's arrays stand for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from railsim.engine.network_tables import NetworkTables
from railsim.engine.tables import Rows
from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.model.timetable import Train


class RunRows:
    """Where a named train is in the tables. Calls and moves count from the start of each table."""

    working: int  # NONE if it is cancelled
    first_call: int
    last_call: int
    first_move: int
    last_move: int


@dataclass(frozen=True)
class Names:
    trains: list[Train]  # by run, in order of id
    runs: Rows
    stations: list[str]
    network: NetworkTables

    @cached_property
    def ids(self) -> list[str]:
        return [train.id for train in self.trains]

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for run, train in enumerate(self.trains):
            for name in {train.id, train.service.id}:
                found.setdefault(name, []).append(run)
        return found

    def running(self, name: str) -> list[Any]:
        """The rows of a train, or of all repeats of a service, that are not cancelled."""
        return [self.runs[run] for run in self._by_name[name] if self.runs["working"][run] >= 0]

    def run_of(self, id_: str) -> int:
        runs = [run for run in self._by_name.get(id_, ()) if self.trains[run].id == id_]
        if not runs:
            raise InputError(f"There is {unknown('train', id_, self.ids)}")
        return runs[0]


def named(names: Any, numbers: Rows) -> Any:
    """The name of each number, as a column; NONE has none."""
    return pd.Series([*names, None], dtype="str").array.take(numbers)
