"""A finished day with the tables that questions about delay start from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from railsim.engine.day import Day
from railsim.engine.logbook.outcomes import Stoppage, stoppage
from railsim.engine.logbook.runs import call_table, train_table
from railsim.engine.logbook.waits import wait_table
from railsim.model.scenario import Scenario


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


def tables_of(day: Day) -> RunTables:
    waits = wait_table(day)
    return RunTables(day, train_table(day, waits), call_table(day), waits)


def run_beside(day: Day, scenario: Scenario) -> RunTables:
    """A scenario without interventions, on the network of this day."""
    other = Day(scenario, known=day.names.network)
    other.advance()
    other.close()
    return tables_of(other)
