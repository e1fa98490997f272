"""A row for each train, and a row for each of its calls."""

import numpy as np
import pandas as pd

from railsim.engine.day import Day
from railsim.engine.logbook.outcomes import outcome
from railsim.engine.logbook.places import routes_of, tip_move
from railsim.engine.names import named
from railsim.engine.records import Tip
from railsim.engine.tables import NONE, Rows
from railsim.model.units import KWH


def lateness(late_s: Rows) -> Rows:
    """Never negative, and rounded to the millisecond so that on time is exactly 0."""
    return np.maximum(late_s, 0.0).round(3) + 0.0


def spells(day: Day) -> tuple[Rows, Rows]:
    """When each run came on to the network and when it left it or the day ended; NaN if never."""
    runs, arrays = day.names.runs, day.arrays
    from_s, until_s = np.full((2, len(runs)), np.nan)
    live = runs["working"] != NONE
    runs, trains = runs[live], arrays["trains"][runs["working"][live]]
    origins, ends = arrays["calls"][runs["first_call"]], arrays["calls"][runs["last_call"]]
    entry_s = arrays["phases"]["start_s"][trains["first_phase"]]
    enters = (runs["first_call"] == trains["first_call"]) & (trains["first_phase"] != NONE)
    from_s[live] = np.where(enters, entry_s, origins["arrival_s"])
    last_s = np.where(
        trains["tip"] == Tip.GONE, trains["tip_s"], np.fmax(trains["tip_s"], arrays.run.now_s)
    )
    until_s[live] = np.where(np.isnan(ends["departure_s"]), last_s, ends["departure_s"])
    return from_s, np.where(np.isnan(from_s), np.nan, until_s)


def train_table(day: Day, waits: pd.DataFrame) -> pd.DataFrame:
    runs, calls, trains = day.names.runs, day.arrays["calls"], day.names.trains
    live = runs["working"] != NONE

    def at(call: str, field: str) -> Rows:
        column = np.full(len(runs), np.nan)
        column[live] = calls[field][runs[call][live]]
        return column

    from_s, until_s = spells(day)
    arrival_s, distance_m = at("last_call", "arrival_s"), at("last_call", "distance_m")
    outcomes = [("finished", "")] * len(runs)
    for run in np.flatnonzero(np.isnan(arrival_s)).tolist():
        outcomes[run], distance_m[run] = outcome(day, run), 0.0
        if not np.isnan(from_s[run]):
            train = day.arrays["trains"][runs["working"][run]]
            distance_m[run] = train["tip_m"] - day.arrays["moves"]["origin_m"][tip_move(day, train)]
    lost_s = waits[waits["other_train"].notna()].groupby("train")["lost_s"].sum()
    energy = _energy(day)
    return pd.DataFrame(
        {
            "train": named(day.names.ids, np.arange(len(runs))),
            "outcome": [name for name, _ in outcomes],
            "distance_km": distance_m / 1000,
            "delay_s": lateness(arrival_s - at("last_call", "planned_arrival_s")),
            "traction_kwh": energy.pop("traction_kwh"),
            "knock_on_s": lost_s.reindex(day.names.ids, fill_value=0.0).to_numpy(float),
            "departure_s": at("first_call", "departure_s"),
            "arrival_s": arrival_s,
            "on_network_s": np.nan_to_num(until_s - from_s),
            **energy,
            "service": [train.service.id for train in trains],
            "group": [train.service.group for train in trains],
            "formation": [train.service.formation for train in trains],
            "reason": [reason for _, reason in outcomes],
        }
    )


def _energy(day: Day) -> dict[str, Rows]:
    calls, works, stocks = day.arrays["calls"], day.arrays["works"], day.names.network.stocks

    def total(per_call: Rows) -> Rows:
        return np.bincount(calls["run"], per_call, len(day.names.runs)).astype(float)

    def factor(name: str) -> Rows:
        return np.array([getattr(stock, name) for stock in stocks])[calls["stock"]]

    wire, fuel = factor("wire_per_work"), factor("litres_per_j")
    returned_j = total(works["braking_j"] * factor("regeneration"))
    electric = np.where(total(wire) > 0, 1 / KWH, np.nan)
    return {
        **{
            name.replace("_j", "_kwh"): total(works[name]) / KWH for name in works.dtype.names or ()
        },
        "wire_kwh": (total(works["traction_j"] * wire) - returned_j) * electric,
        "regenerated_kwh": returned_j * electric,
        "fuel_l": np.where(total(fuel) > 0, total(works["traction_j"] * fuel), np.nan),
    }


def call_table(day: Day) -> pd.DataFrame:
    arrays, runs = day.arrays, day.names.runs
    trains, calls = arrays["trains"], arrays["calls"]
    times = {
        name: calls[name].copy()
        for name in ("planned_arrival_s", "arrival_s", "planned_departure_s", "departure_s")
    }
    reached = ~np.isnan(calls["arrival_s"])
    reached[trains["first_call"]] = trains["first_phase"] != NONE
    # A change of formation has two rows, of which the second has the departure.
    changed = np.flatnonzero(calls["placed"][1:] & (calls["run"][1:] == calls["run"][:-1])) + 1
    times["departure_s"][changed - 1], reached[changed] = times["departure_s"][changed], False
    runs = runs[runs["working"] != NONE]
    times["arrival_s"][runs["first_call"]] = np.nan
    ends = runs["last_call"]
    stays = ~np.isnan(calls["planned_departure_s"][ends]) | (calls["min_dwell_s"][ends] > 0)
    times["departure_s"][ends[~stays]] = np.nan

    rows = np.flatnonzero(reached)
    rows = rows[np.argsort(calls["run"][rows], kind="stable")]
    moves = np.repeat(trains["first_move"], trains["calls"])[rows] + calls["step"][rows]
    platform = arrays["routes"]["first_platform"][routes_of(day, moves)] + calls["platform"][rows]
    times = {name: column[rows] for name, column in times.items()}
    return pd.DataFrame(
        {
            "train": named(day.names.ids, calls["run"][rows]),
            "station": named(day.names.stations, calls["station"][rows]),
            "track": named(day.names.network.tracks, arrays["platforms"]["track"][platform]),
            "stops": calls["stops"][rows],
            **times,
            "arrival_delay_s": lateness(times["arrival_s"] - times["planned_arrival_s"]),
            "departure_delay_s": lateness(times["departure_s"] - times["planned_departure_s"]),
            "distance_m": calls["distance_m"][rows],
        }
    )
