"""A result, indexed once for all the figures that are drawn from it."""

from collections import Counter
from functools import cached_property

import numpy as np
import pandas as pd

from railsim.analysis.comparison import MISHAPS
from railsim.result import Result
from railsim.views.calls import Calls, to_the_end
from railsim.views.corridors import Itinerary, itineraries
from railsim.views.naming import Names
from railsim.views.style import Colours


class Run:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.scenario = result.scenario
        self.names = Names(result.scenario)

    @cached_property
    def trains(self) -> pd.DataFrame:
        """The table of trains, in the order of the timetable."""
        order = [train.id for train in self.scenario.trains]
        return self.result.trains.set_index("train").loc[order].reset_index()

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each train's place in the timetable."""
        return {train.id: number for number, train in enumerate(self.scenario.trains)}

    @cached_property
    def colours(self) -> Colours:
        formations = self.trains["formation"].map(self.names.formation)
        return Colours(self.trains.assign(formation=formations))

    @cached_property
    def itineraries(self) -> list[Itinerary]:
        return itineraries(self.scenario, self.calls.values())

    @cached_property
    def calls(self) -> dict[str, Calls]:
        table = self.result.calls
        stations = table["station"].to_numpy(object)
        distance_m = table["distance_m"].to_numpy(float)
        planned_s = table[["planned_arrival_s", "planned_departure_s"]].to_numpy(float)
        actual_s = table[["arrival_s", "departure_s"]].to_numpy(float)
        calls = {
            train: Calls(list(stations[rows]), distance_m[rows], planned_s[rows], actual_s[rows])
            for train, rows in rows_by_train(table).items()
        }
        for train in self.scenario.trains:
            if train.id in self.unfinished or train.id in self.cancelled:
                path = self.scenario.paths[train.service.id]
                calls[train.id] = to_the_end(calls.get(train.id), train, path)
        return {train: calls[train] for train in self.trains["train"] if train in calls}

    @cached_property
    def last_seen(self) -> dict[str, tuple[float, float]]:
        """The time and distance at which each unfinished train came to its end, if it entered."""
        if not self.unfinished:
            return {}
        phases = self.result.sample(0, sorted(self.unfinished))
        ends = phases[["time_s", "distance_m"]].to_numpy(float)
        return {train: tuple(ends[rows[-1]]) for train, rows in rows_by_train(phases).items()}

    @cached_property
    def stuck_s(self) -> dict[str, float]:
        """Since when each unfinished train stands when it should move, to the second."""
        trains = self.result.trains.dropna(subset="stuck_s")
        return dict(zip(trains["train"], trains["stuck_s"].round(), strict=True))

    @cached_property
    def busiest_stations(self) -> list[str]:
        """Those that trains reached, by stops and then by all calls."""
        calls = Counter(self.result.calls["station"])
        return sorted(calls, key=lambda station: (-self.stops.get(station, 0), -calls[station]))

    @cached_property
    def furthest(self) -> str:
        """The train that ran furthest; of equals, the first."""
        km = np.nan_to_num(self.trains["distance_km"].to_numpy(float)).round(3)
        return self.trains["train"].iloc[km.argmax()]

    @cached_property
    def worst_first(self) -> pd.DataFrame:
        """`trains`: those that do not finish, then by `greatest_delay_s`, then by `lost_s`.

        Both count what was made up again, which is `made_up_s`.
        """
        trains, calls = self.trains.set_index("train"), self.result.calls
        late_s = calls.groupby("train")[["arrival_delay_s", "departure_delay_s"]].max().max(axis=1)
        # A train without planned times is late by what it has lost.
        carried_s = trains["own_delay_s"] + trains["knock_on_delay_s"]
        greatest_s = pd.concat([late_s.reindex(trains.index), carried_s], axis=1).max(axis=1)
        losses = self.result.delays.groupby("train")[["lost_s", "recovered_s"]].sum()
        losses = losses.reindex(trains.index, fill_value=0.0)
        trains = trains.assign(
            greatest_delay_s=greatest_s.mask(trains.index.isin(self.unfinished), np.inf),
            lost_s=losses["lost_s"],
            made_up_s=losses["recovered_s"],
        )
        keys = trains[["lost_s", "greatest_delay_s"]].fillna(0.0).round().to_numpy().T
        mishaps = [trains["outcome"] != mishap for mishap in reversed(MISHAPS)]
        return trains.iloc[
            np.lexsort([*-keys, trains["stuck_s"].fillna(0.0), *mishaps])
        ].reset_index()

    @cached_property
    def most_delayed(self) -> list[str]:
        """The trains that ran and lost a second or more, those that lost most first."""
        lost_s = self.result.delays.groupby("train", sort=False)["lost_s"].sum()
        ran = lost_s.index.isin(self.trains["train"][self.trains["distance_km"] > 0])
        return list(lost_s[ran & (lost_s >= 1)].sort_values(ascending=False, kind="stable").index)

    @cached_property
    def unfinished(self) -> set[str]:
        """The trains that were to run, and did not reach their end."""
        trains = self.result.trains
        return set(trains["train"][trains["outcome"] != "finished"]) - self.cancelled

    @cached_property
    def cancelled(self) -> set[str]:
        trains = self.result.trains
        return set(trains["train"][trains["outcome"] == "cancelled"])

    @cached_property
    def stops(self) -> dict[str, int]:
        """How many trains stop at each station: its claim to a label where room is short."""
        calls = self.result.calls
        counts = calls["station"][calls["stops"].astype(bool)].value_counts()
        return {str(station): int(number) for station, number in counts.items()}

    def facts(self, train: str) -> pd.Series:
        return self.trains[self.trains["train"] == train].iloc[0]

    def station_name(self, station: str) -> str:
        return self.scenario.stations[station].label


def rows_by_train(table: pd.DataFrame) -> dict[str, np.ndarray]:
    groups = table.groupby("train", sort=False, observed=True).indices
    return {str(train): np.asarray(rows) for train, rows in groups.items()}
