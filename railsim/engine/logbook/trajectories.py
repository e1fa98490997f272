"""Where trains were: sampled trajectories, and the track that each took."""

import numpy as np
import pandas as pd

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.day import Day
from railsim.engine.logbook.places import routes_of
from railsim.engine.logbook.runs import spells
from railsim.engine.names import named
from railsim.engine.records import Regime
from railsim.engine.tables import NONE, blank, spread
from railsim.engine.tasks import Task
from railsim.model.faults import InputError
from railsim.model.units import KMH, KWH

MAX_SAMPLES = 100_000_000


def sample_table(day: Day, step_s: float, runs: list[int]) -> pd.DataFrame:
    from_s, until_s = spells(day)
    spent_s = np.nansum((until_s - from_s)[runs])
    size = day.arrays.run.phases + 4 * len(runs) + (spent_s / step_s if step_s else 0)
    if size > MAX_SAMPLES:
        raise InputError(f"A sample every {step_s:g} s gives {size:,.0f} rows. Use a longer step.")
    sampled = blank(records.Count, len(day.names.runs))
    sampled["value"][runs] = 1
    arrays = _sampler(day, int(size))
    arrays.tables["sampled"], arrays.run.sample_s = sampled, step_s
    arrays.perform(Task.SAMPLE)
    return _frame(day, arrays)


def position_table(day: Day, time_s: float) -> pd.DataFrame:
    """A row for each train that is on the network at the time to which the day has come."""
    arrays = _sampler(day, len(day.arrays["trains"]))
    arrays.run.until_s = time_s
    arrays.perform(Task.SAMPLE_NOW)
    return _frame(day, arrays).drop(columns="work_kwh")


def _sampler(day: Day, size: int) -> Arrays:
    """With its own copy of what sampling writes, so that threads may sample one run together."""
    own = {"run": day.arrays["run"].copy(), "cursor": blank(records.Cursor, 1)}
    return Arrays(day.arrays.tables | own | {"samples": blank(records.Sample, size + 1)})


def _frame(day: Day, arrays: Arrays) -> pd.DataFrame:
    samples, pieces = arrays["samples"][: arrays.run.samples], arrays["pieces"]
    if (np.diff(samples["run"]) < 0).any():
        samples = samples[np.argsort(samples["run"], kind="stable")]
    piece = samples["piece"]
    # A train that has not yet moved has no envelope, so it gets the limit at its head.
    limit_mps = np.where(samples["limit_mps"] > 0, samples["limit_mps"], pieces["limit_mps"][piece])
    return pd.DataFrame(
        {
            "train": named(day.names.ids, samples["run"]),
            "time_s": samples["time_s"].copy(),
            "distance_m": samples["distance_m"].copy(),
            "line": named(day.names.network.lines, pieces["line"][piece]),
            "km": samples["km"].copy(),
            "speed_kmh": samples["speed_mps"] / KMH,
            "acceleration_mps2": samples["acceleration_mps2"].copy(),
            "limit_kmh": (limit_mps / KMH).round(3),
            "gradient_permille": pieces["gradient_permille"][piece] + 0.0,
            "force_kn": samples["force_n"] / 1000,
            "work_kwh": samples["work_j"] / KWH,
            "regime": named([regime.name.lower() for regime in Regime], samples["regime"]),
        },
        copy=False,
    )


def course_table(day: Day, number: int) -> pd.DataFrame:
    arrays, run = day.arrays, day.names.runs[number]
    rows = np.arange(run["first_move"], run["last_move"] + (run["working"] != NONE))
    moves, routes = arrays["moves"][rows], arrays["routes"][routes_of(day, rows)]
    trains = arrays["trains"][moves["train"]]
    steps = arrays["steps"][trains["first_step"] + rows - trains["first_move"]]
    counts = routes["last_piece"] - routes["first_piece"] + 1
    pieces = arrays["pieces"][spread(routes["first_piece"], counts)]
    offset_m = np.repeat(moves["start_m"] - moves["origin_m"], counts)
    # The head never runs over the track that the train stands on as it starts or reverses.
    standing_m = np.where(steps["restarts"], arrays["stocks"]["length_m"][steps["stock"]], 0.0)
    start_m = np.maximum(np.maximum(pieces["start_m"], np.repeat(standing_m, counts)), -offset_m)
    edges = [day.scenario.graph.edges[edge] for edge in pieces["edge"]]
    km_at_0 = pieces["start_km"] - pieces["km_per_m"] * pieces["start_m"]
    table = pd.DataFrame(
        {
            "from_m": offset_m + start_m,
            "to_m": offset_m + pieces["end_m"],
            "line": named(day.names.network.lines, pieces["line"]),
            "from_km": km_at_0 + pieces["km_per_m"] * start_m,
            "to_km": km_at_0 + pieces["km_per_m"] * pieces["end_m"],
            "limit_kmh": (pieces["limit_mps"] / KMH).round(6),
            "gradient_permille": pieces["gradient_permille"] + 0.0,
            "station": [edge.station for edge in edges],
            "track": [edge.track if edge.station else None for edge in edges],
            "edge": [edge.name for edge in edges],
        }
    )
    return table[pieces["end_m"] > start_m].reset_index(drop=True)
