"""A result, indexed once for all the figures that are drawn from it."""

from collections import Counter
from functools import cached_property

import numpy as np
import pandas as pd

from railsim.result import Result
from railsim.views.calls import Calls, to_the_end
from railsim.views.corridors import Itinerary, itineraries
from railsim.views.style import Colours


class Run:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.scenario = result.scenario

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
        return Colours(self.trains)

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
        return {train: time_s for train, (time_s, _) in self.last_seen.items()}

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
