"""The tables of a run, with names in place of numbers."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.day import Day
from railsim.engine.outcomes import outcomes, signal_place
from railsim.engine.records import Cause, Tip
from railsim.engine.tables import NONE, Rows, blank, spread
from railsim.engine.tasks import Task
from railsim.model.faults import InputError
from railsim.model.units import KMH, KWH

MAX_SAMPLES = 200_000_000


def _named(names: list[Any], numbers: Rows) -> Any:
    """The name of each number; NONE has none."""
    return pd.array([*names, None], dtype="string" if pd.__version__ < "3" else "str").take(numbers)


class Logbook:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.arrays, self.names = day.arrays, day.names
        self.ids = [train.id for train in day.names.trains]
        self._trains = self.arrays["trains"]

    @cached_property
    def trains(self) -> pd.DataFrame:
        rows, calls, phases = self._trains, self.arrays["calls"], self.arrays["phases"]
        origins, ends = calls[rows["first_call"]], calls[rows["first_call"] + rows["calls"] - 1]
        entered = rows["first_phase"] != NONE
        reversals = np.bincount(
            np.repeat(rows["index"], rows["calls"]),
            calls["reverses"] & ~np.isnan(calls["departure_s"]),
            len(rows),
        )
        jumped_m = (1 + reversals) * self.arrays["stocks"]["length_m"][rows["stock"]]
        named = outcomes(self.arrays, self.names)
        end_s = np.where(
            rows["tip"] == Tip.GONE, rows["tip_s"], np.fmax(rows["tip_s"], self.arrays.run.now_s)
        )
        return pd.DataFrame(
            {
                "train": _named(self.ids, rows["index"]),
                "outcome": [outcome for outcome, _ in named],
                "distance_km": np.where(
                    entered, np.maximum(rows["tip_m"] - jumped_m, 0) / 1000, 0.0
                ),
                "delay_s": _lateness(ends["arrival_s"] - ends["planned_arrival_s"]),
                "traction_kwh": rows["traction_j"] / KWH,
                "knock_on_s": rows["knock_on_s"],
                "departure_s": origins["departure_s"],
                "arrival_s": ends["arrival_s"],
                "on_network_s": np.where(
                    entered, end_s - phases["start_s"][rows["first_phase"]], 0.0
                ),
                "service": [train.service.id for train in self.names.trains],
                "group": [train.service.group for train in self.names.trains],
                "formation": [train.service.formation for train in self.names.trains],
                "reason": [reason for _, reason in named],
            }
        )

    @cached_property
    def calls(self) -> pd.DataFrame:
        rows, calls = self._trains, self.arrays["calls"]
        train = np.repeat(rows["index"], rows["calls"])
        reached = ~np.isnan(calls["arrival_s"])
        reached[rows["first_call"]] = rows["first_phase"] != NONE
        train, calls = train[reached], calls[reached]
        option = self.arrays["moves"]["option"][rows["first_move"][train] + calls["step"]]
        first_platform = self.arrays["routes"]["first_platform"][
            self.arrays["options"]["route"][option]
        ]
        track = self.arrays["platforms"]["track"][first_platform + calls["platform"]]
        times = ("planned_arrival_s", "arrival_s", "planned_departure_s", "departure_s")
        return pd.DataFrame(
            {
                "train": _named(self.ids, train),
                "station": _named(self.names.stations, calls["station"]),
                "track": _named(self.names.tracks, track),
                "stops": calls["stops"],
                **{name: calls[name] for name in times},
                "arrival_delay_s": _lateness(calls["arrival_s"] - calls["planned_arrival_s"]),
                "departure_delay_s": _lateness(calls["departure_s"] - calls["planned_departure_s"]),
                "distance_m": calls["distance_m"],
            }
        )

    @cached_property
    def occupancy(self) -> pd.DataFrame:
        locks = self.arrays["locks"]
        locks = locks[~np.isnan(locks["reserved_s"])]
        section = self.arrays["spans"]["section"][locks["span"]]
        graph = self.day.scenario.graph
        tracks = {
            e.sections[-1]: (e.station, e.track) for e in graph.edges if e.station is not None
        }
        places = [tracks.get(name, (None, None)) for name in self.names.sections]
        times = ("reserved_s", "entered_s", "cleared_s", "released_s")
        return pd.DataFrame(
            {
                "train": _named(self.ids, locks["train"]),
                "section": _named(self.names.sections, section),
                **{name: locks[name] for name in times},
                "station": _named([station for station, _ in places], section),
                "track": _named([track for _, track in places], section),
            }
        )

    @cached_property
    def waits(self) -> pd.DataFrame:
        waits = self.arrays["waits"][: self.arrays.run.waits]
        waits = waits[~(waits["to_s"] - waits["from_s"] < 1e-3)]
        waits = waits[np.lexsort((waits["from_s"], waits["train"]))]
        option = self.arrays["moves"]["option"][
            self._trains["first_move"][waits["train"]] + waits["step"]
        ]
        routes, which = np.unique(self.arrays["options"]["route"][option], return_inverse=True)
        return pd.DataFrame(
            {
                "train": _named(self.ids, waits["train"]),
                "place": _named([signal_place(self.names.routes[r]) for r in routes], which),
                "from_s": waits["from_s"],
                "to_s": waits["to_s"],
                "cause": _named([c.name.lower().replace("_", "-") for c in Cause], waits["cause"]),
                "other_train": _named(self.ids, waits["other"]),
                "lost_s": waits["lost_s"],
            }
        )

    def sample(self, step_s: float, trains: list[int]) -> pd.DataFrame:
        rows = self._trains.copy()
        rows["sampled"][trains] = True
        spent_s = self.trains["on_network_s"].to_numpy()[trains].sum()
        size = self.arrays.run.phases + 3 * len(trains) + (spent_s / step_s if step_s else 0)
        if size > MAX_SAMPLES:
            raise InputError(
                f"A sample every {step_s:g} s gives {size:,.0f} rows. Use a longer step."
            )
        # Its own copy of what sampling writes, so that threads may sample one run together.
        own = {"trains": rows, "run": self.arrays["run"].copy(), "cursor": blank(records.Cursor, 1)}
        arrays = Arrays(
            self.arrays.tables | own | {"samples": blank(records.Sample, int(size) + 1)}
        )
        arrays.run.sample_s, arrays.run.samples = step_s, 0
        arrays.perform(Task.SAMPLE)
        samples, pieces = arrays["samples"][: arrays.run.samples], arrays["pieces"]
        return pd.DataFrame(
            {
                "train": _named(self.ids, samples["train"]),
                "time_s": samples["time_s"],
                "distance_m": samples["distance_m"],
                "line": _named(self.names.lines, pieces["line"][samples["piece"]]),
                "km": samples["km"],
                "speed_kmh": samples["speed_mps"] / KMH,
                "acceleration_mps2": samples["acceleration_mps2"],
                "limit_kmh": _limits_kmh(samples, pieces),
                "gradient_permille": pieces["gradient_permille"][samples["piece"]] + 0.0,
            }
        )

    def course(self, train: int) -> pd.DataFrame:
        row = self._trains[train]
        moves = self.arrays["moves"][row["first_move"] :][: row["steps"]]
        reverses = self.arrays["steps"]["reverses"][row["first_step"] :][: row["steps"]]
        routes = self.arrays["routes"][self.arrays["options"]["route"][moves["option"]]]
        counts = routes["last_piece"] - routes["first_piece"] + 1
        pieces = self.arrays["pieces"][spread(routes["first_piece"], counts)]
        length_m = self.arrays["stocks"]["length_m"][row["stock"]]
        offset_m = np.repeat(moves["start_m"] - (1 + np.cumsum(reverses)) * length_m, counts)
        # The head never runs over the track that the train stands on as it starts or reverses.
        standing = np.repeat(reverses | (np.arange(len(moves)) == 0), counts)
        start_m = np.where(standing, np.maximum(pieces["start_m"], length_m), pieces["start_m"])
        edges = [self.day.scenario.graph.edges[edge] for edge in pieces["edge"]]
        table = pd.DataFrame(
            {
                "from_m": offset_m + start_m,
                "to_m": offset_m + pieces["end_m"],
                "line": _named(self.names.lines, pieces["line"]),
                "from_km": pieces["start_km"] + pieces["km_per_m"] * (start_m - pieces["start_m"]),
                "to_km": pieces["start_km"]
                + pieces["km_per_m"] * (pieces["end_m"] - pieces["start_m"]),
                "limit_kmh": (pieces["limit_mps"] / KMH).round(6),
                "gradient_permille": pieces["gradient_permille"] + 0.0,
                "station": [edge.station for edge in edges],
                "track": [edge.track for edge in edges],
                "edge": [edge.name for edge in edges],
            }
        )
        return table[pieces["end_m"] > start_m].reset_index(drop=True)


def _lateness(late_s: Rows) -> Rows:
    """Never negative, and rounded to the millisecond so that on time is exactly 0."""
    return np.maximum(late_s, 0.0).round(3) + 0.0


def _limits_kmh(samples: Rows, pieces: Rows) -> Rows:
    """A train that has not yet moved has no envelope, so it gets the limit at its head."""
    at_head = pieces["limit_mps"][samples["piece"]]
    return (np.where(samples["limit_mps"] > 0, samples["limit_mps"], at_head) / KMH).round(3)
