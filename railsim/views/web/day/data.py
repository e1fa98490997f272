"""A day as the columns that `day.js` reads.

Each table is sorted by train, and `first` has the row at which each train's part begins.
Distances are a train's own, from its origin.
"""

from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from railsim.result import routes_taken
from railsim.views.losses import named_losses, restrictions
from railsim.views.run import Run
from railsim.views.station_stays import station_stays
from railsim.views.web.packing import Rounded, coded

TIME_S, LENGTH_M, SPEED_KMH = 0.1, 1.0, 0.1
# Between samples the script takes the acceleration as constant, which mostly it is.
SAMPLE_S = 10.0
TRAINS_AT_ONCE = 2000
_STEPS = {"s": TIME_S, "m": LENGTH_M, "kmh": SPEED_KMH, "km": 0.001, "permille": 0.1}
# The desk draws the same day behind each of its forecasts.
_DRAWN: WeakKeyDictionary[Run, dict[str, Any]] = WeakKeyDictionary()


def day_data(run: Run, *, whole: bool = True) -> dict[str, Any]:
    """If not `whole`, only what is needed to draw its trains behind those of another day."""
    result = run.result
    if run not in _DRAWN:
        _DRAWN[run] = {"name": run.scenario.name, "trains": _trains(run), "motion": _motion(run)}
    data = _DRAWN[run]
    if not whole:
        return data
    log = routes_taken(result)
    locks = result.blocking_times
    margins = result.margins.rename(columns={"from": "origin", "to": "destination"})
    return data | {
        "stations": {"id": list(run.scenario.stations), "name": _station_names(run)},
        "calls": by_train(
            run,
            result.calls,
            *("station", "track", "stops", "distance_m", "planned_arrival_s", "arrival_s"),
            *("planned_departure_s", "departure_s"),
        ),
        "losses": by_train(
            run, named_losses(run), "place", "cause", "other_train", "from_s", "lost_s"
        ),
        "restrictions": by_train(run, restrictions(run), "from_s", "to_s", "speed_kmh"),
        "margins": by_train(
            run,
            margins,
            *("scope", "origin", "destination", "ok"),
            *("minimum_s", "required_margin_s", "scheduled_s"),
        ),
        "locks": by_train(
            run, locks, "section", "kind", "from_m", "to_m", "reserved_s", "released_s"
        ),
        "stays": by_train(
            run,
            station_stays(result.occupancy),
            *("station", "track", "reserved_s", "entered_s", "occupied_to_s", "held_to_s"),
        ),
        "moves": by_train(run, log.moves, "route", "from_m", "standing_m", "length_m", "set_s"),
        "pieces": {
            "first": firsts(log.pieces["route"].to_numpy(), len(log.routes)),
            **columns(log.pieces.drop(columns="route")),
        },
    }


def by_train(run: Run, table: pd.DataFrame, *names: str) -> dict[str, Any]:
    trains = train_numbers(run, table["train"])
    order = np.argsort(trains, kind="stable")
    return {"first": firsts(trains, len(run.trains)), **columns(table[list(names)].iloc[order])}


def train_numbers(run: Run, ids: Any) -> np.ndarray:
    """Each train's place in the timetable."""
    codes, distinct = pd.factorize(np.asarray(ids, object))
    return np.array([run.numbers.get(id_, -1) for id_ in distinct], int)[codes]


def firsts(owners: np.ndarray, count: int) -> Rounded:
    return Rounded(np.r_[0, np.bincount(owners, minlength=count).cumsum()])


def columns(table: pd.DataFrame | Mapping[str, Any]) -> dict[str, Any]:
    """Texts are coded, and numbers rounded as suits the unit in their name."""
    return {
        str(name): Rounded(values, _STEPS.get(str(name).rpartition("_")[2], 1.0))
        if values.dtype.kind in "biuf"
        else coded(values)
        for name, values in table.items()
    }


def _station_names(run: Run) -> list[str]:
    return [station.label for station in run.scenario.stations.values()]


def _trains(run: Run) -> dict[str, Any]:
    trains, colours = run.trains, run.colours
    families = {name: number for number, name in enumerate(colours.of_family)}
    lengths_m = {id_: dynamics.length_m for id_, dynamics in run.scenario.dynamics.items()}
    ends = [[train.service.calls[n].station for train in run.scenario.trains] for n in (0, -1)]
    facts = trains[["outcome", "distance_km", "delay_s", "traction_kwh"]].assign(
        reason=trains["reason"].map(run.names.sentence),
        formation=trains["formation"].map(run.names.formation),
        stuck_s=trains["train"].map(run.stuck_s).astype(float),
        family=[families[colours.family[train]] for train in trains["train"]],
        length_m=[lengths_m[formation] for formation in trains["formation"]],
        origin=ends[0],
        destination=ends[1],
    )
    return {
        "id": list(trains["train"]),
        "families": [{"name": name, "colour": hue} for name, hue in colours.of_family.items()],
        **columns(facts),
    }


def _motion(run: Run) -> dict[str, Any]:
    ids = list(run.trains["train"])
    batches = [ids[n : n + TRAINS_AT_ONCE] for n in range(0, len(ids), TRAINS_AT_ONCE)] or [[]]
    samples = pd.concat([_changes(run.result.sample(SAMPLE_S, batch)) for batch in batches])
    return by_train(run, samples, "time_s", "distance_m", "speed_kmh")


def _changes(samples: pd.DataFrame) -> pd.DataFrame:
    """Without the samples that lie within a spell of constant acceleration."""
    trains, acceleration = (
        pd.factorize(samples["train"])[0],
        samples["acceleration_mps2"].to_numpy(),
    )
    kept = np.ones(len(samples), bool)
    kept[1:-1] = (trains[:-2] != trains[2:]) | (np.abs(np.diff(acceleration[:-1])) > 1e-9)
    return samples.loc[kept, ["train", "time_s", "distance_m", "speed_kmh"]]
