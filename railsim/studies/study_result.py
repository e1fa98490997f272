"""What came of a delay study."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railsim.model.faults import InputError
from railsim.notebook import ShownAsReport
from railsim.studies import study_tables
from railsim.studies.day_runner import DayRunner
from railsim.studies.earlier_days import EarlierDays
from railsim.studies.tallies import Tallies


class Study(ShownAsReport):
    """Tables as DataFrames. A column with `_ci` is half the width of the 95 % interval."""

    def __init__(
        self,
        runner: DayRunner,
        tallies: Tallies,
        against: "Study | None" = None,
        notes: Sequence[str] = (),
        earlier: Sequence[EarlierDays] = (),
    ) -> None:
        self.scenario, self.seed = runner.scenario, runner.seed
        self.against, self.notes = against, list(notes)
        self._runner, self._tallies, self._earlier = runner, tallies, earlier

    def __repr__(self) -> str:
        return f"<Study of {self.scenario.name}: {len(self.days):,} days>"

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each day, from day 1."""
        return study_tables.day_table(self._tallies)

    @cached_property
    def punctuality(self) -> pd.DataFrame:
        """For each threshold, the share of trains that are less late at their last call."""
        return study_tables.punctuality_table(self._tallies)

    @cached_property
    def punctuality_curve(self) -> pd.DataFrame:
        """The same for a fine row of thresholds."""
        return study_tables.curve_table(self._tallies)

    @cached_property
    def stations(self) -> pd.DataFrame:
        """Delay and its percentiles at each station, over the scheduled arrivals there."""
        return self._delays("station")

    @cached_property
    def lines(self) -> pd.DataFrame:
        """The same by the line on which trains arrive."""
        return self._delays("line")

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The same by the trains' `group`, or their service if they have none."""
        return self._delays("group")

    @cached_property
    def hours(self) -> pd.DataFrame:
        """The same by the hour of the scheduled arrival."""
        return self._delays("hour")

    @cached_property
    def trains(self) -> pd.DataFrame:
        """For each train, per run: its delay, and the knock-on delay that it suffers and causes."""
        return study_tables.train_table(self._tallies, self._runner.random_days.extra_runs)

    @cached_property
    def connections(self) -> pd.DataFrame:
        """On how many days each connection was kept and missed."""
        return study_tables.connection_table(self._tallies)

    @cached_property
    def knock_on(self) -> pd.DataFrame:
        """Where and why trains lose time to other trains, per day."""
        return study_tables.knock_on_table(self._tallies)

    @cached_property
    def places(self) -> pd.DataFrame:
        """The same with all causes together."""
        return study_tables.place_table(self._tallies)

    @cached_property
    def comparison(self) -> pd.DataFrame | None:
        """`compare` with the study `against`, if there is one."""
        return None if self.against is None else self.compare(self.against)

    @cached_property
    def summary(self) -> dict[str, Any]:
        days = self.days.assign(unfinished=self.days["trains"] - self.days["finished"])
        badness = ["unfinished", "mean_delay_s", "knock_on_s"]
        summary = {
            "scenario": self.scenario.name,
            "days": len(days),
            "seed": self.seed,
            **study_tables.headline(self._tallies),
            "thresholds": self.punctuality.to_dict("records"),
            "unfinished_days": int(np.count_nonzero(days["unfinished"])),
            "unfinished_trains": int(days["unfinished"].sum()),
            "worst_day": int(days.sort_values(badness, ascending=False)["day"].iloc[0]),
            "earlier_days": [asdict(days) for days in self._earlier],
            "notes": self.notes,
            "findings": self.findings,
        }
        if self.against is not None and self.comparison is not None:
            summary["against"] = self.against.summary
            summary["comparison"] = self.comparison.to_dict("records")
        return summary

    @cached_property
    def findings(self) -> list[str]:
        """The days on which a train did not finish, in sentences."""
        count, days = np.count_nonzero(self.days["trains"] - self.days["finished"]), len(self.days)
        verdict = f"On {count:,} of {days:,} days a train did not finish."
        own = [verdict, *self._tallies.reasons] if count else []
        others = [f"Other scenario: {one}" for one in self.against.findings] if self.against else []
        # Both verdicts lead, as a long list may be cut short.
        return [*own[:1], *others[:1], *own[1:], *others[1:]]

    def compare(self, other: "Study") -> pd.DataFrame:
        """A row for each main figure: both, and the other's less this one's, paired by day."""
        if (self.seed, len(self.days)) != (other.seed, len(other.days)):
            raise InputError(
                "studies are compared on the same days. Give both one seed and length."
            )
        return study_tables.comparison_table(self._tallies, other._tallies)

    def _delays(self, by: str) -> pd.DataFrame:
        return study_tables.delay_table(self._tallies, by)
