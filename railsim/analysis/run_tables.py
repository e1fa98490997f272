"""A finished day with the tables that questions about delay start from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from railsim.engine.day import Day
from railsim.engine.logbook.outcomes import Stoppage, stoppage
from railsim.engine.logbook.runs import call_table, train_table
from railsim.engine.logbook.waits import wait_table
from railsim.model import variants


@dataclass(frozen=True)
class RunTables:
    day: Day
    trains: pd.DataFrame
    calls: pd.DataFrame
    waits: pd.DataFrame

    @property
    def is_disturbed(self) -> bool:
        return bool(self.day.incidents or self.day.scenario.interventions)

    @cached_property
    def stoppages(self) -> dict[str, Stoppage]:
        """For each train that is stalled or blocked."""
        stuck = self.trains["train"][~self.trains["outcome"].isin(["finished", "cancelled"])]
        return {
            train: stoppage(self.day, run) for run, train in zip(stuck.index, stuck, strict=True)
        }


def without_incidents(day: Day) -> RunTables:
    """The same trains, still in each other's way, on a day on which nothing goes wrong."""
    calm = Day(variants.without_incidents(day.scenario), known=day.names.network)
    calm.advance()
    calm.close()
    waits = wait_table(calm)
    return RunTables(calm, train_table(calm, waits), call_table(calm), waits)
