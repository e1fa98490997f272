"""Two runs side by side. Every difference is the other less this."""

from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

# Clock times are shown to the second, so less is no difference.
NOTICEABLE_S = 0.5
# A stall is the cause of what is blocked, so it comes first.
MISHAPS = ("stalled", "blocked", "cancelled")

_COMPARED = ("outcome", "departure_s", "arrival_s", "delay_s", "knock_on_s", "traction_kwh")
_CALL = ["train", "station", "visit"]
_CONNECTION = ["from", "to", "station"]
# Stuck in both runs, a train that gets this much further in one ends otherwise.
_FURTHER_KM = 0.05


class Tables(Protocol):
    """Those of a `Result` that are compared."""

    @property
    def trains(self) -> pd.DataFrame: ...
    @property
    def calls(self) -> pd.DataFrame: ...
    @property
    def waits(self) -> pd.DataFrame: ...
    @property
    def connections(self) -> pd.DataFrame: ...


class Comparison:
    """Trains are the same if their ids are, and calls if they are the same visit of a station."""

    def __init__(self, this: Tables, other: Tables) -> None:
        self._runs = (this, other)

    @cached_property
    def trains(self) -> pd.DataFrame:
        """A row for each train of either run. `rank` counts those that differ, the most first."""
        this, other = (run.trains.set_index("train") for run in self._runs)
        ids = this.index.union(other.index, sort=False)
        sides = {"this": this.reindex(ids), "other": other.reindex(ids)}
        rows = pd.DataFrame(
            {f"{side}_{name}": table[name] for name in _COMPARED for side, table in sides.items()}
        ).join(self._greatest_changes())
        in_both = rows["this_outcome"].notna() & rows["other_outcome"].notna()
        further_km = (sides["other"]["distance_km"] - sides["this"]["distance_km"]).abs()
        rows["ends_otherwise"] = in_both & (
            (rows["this_outcome"] != rows["other_outcome"])
            | (rows["this_outcome"].isin(MISHAPS) & (further_km > _FURTHER_KM))
        )
        # A train that does not finish leaves out stops and waits for that reason alone.
        finishes = (rows["this_outcome"] == "finished") & (rows["other_outcome"] == "finished")
        this_s, other_s = (
            run.waits.groupby("train")["lost_s"].sum().reindex(ids, fill_value=0.0)
            for run in self._runs
        )
        rows["wait_change_s"] = (other_s - this_s).round(3).where(finishes) + 0.0
        calls, connections = self._calls, self.connections
        stops, other_stops = (calls[f"stops_{side}"].eq(True) for side in sides)
        tracks = calls[["track_this", "track_other"]].dropna()
        rerouted = tracks.index[tracks["track_this"] != tracks["track_other"]]
        rows["tracks_changed"] = _counts(calls["train"].loc[rerouted], ids)
        rows["stops_dropped"] = _counts(calls["train"][stops & ~other_stops], ids) * finishes
        rows["stops_added"] = _counts(calls["train"][other_stops & ~stops], ids) * finishes
        for name, kept in (("connections_lost", False), ("connections_saved", True)):
            rows[name] = _counts(connections["from"][connections["other_kept"] == kept], ids)
        rows["rank"] = _ranks(rows, in_both)
        return rows.reset_index()

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The `trains` that differ, by rank."""
        return self.trains.dropna(subset="rank").sort_values("rank")

    @cached_property
    def connections(self) -> pd.DataFrame:
        """Those that are kept in one run only, the lost ones first."""
        this, other = (
            _numbered(run.connections[[*_CONNECTION, "arrival_s", "kept"]], _CONNECTION)
            for run in self._runs
        )
        rows = this.merge(other, "outer", [*_CONNECTION, "visit"], suffixes=("_this", "_other"))
        kept, missed = {}, {}
        for side, run in zip(("this", "other"), self._runs, strict=True):
            # A run has no row for the connections of a train that it does not run.
            runs = run.trains["train"][run.trains["outcome"] != "cancelled"]
            kept[side] = rows[f"kept_{side}"].eq(True)
            both_run = rows["from"].isin(runs) & rows["to"].isin(runs)
            missed[side] = rows[f"kept_{side}"].eq(False) | ~both_run
        differs = (kept["this"] & missed["other"]) | (missed["this"] & kept["other"])
        arrival_s = rows["arrival_s_this"].fillna(rows["arrival_s_other"])
        rows = rows[_CONNECTION].assign(arrival_s=arrival_s, other_kept=kept["other"])[differs]
        return rows.sort_values(["other_kept", "arrival_s"], kind="stable", ignore_index=True)

    @property
    def summary(self) -> dict[str, Any]:
        rows = self.connections
        pairs = {
            name: rows.loc[rows["other_kept"] == kept, _CONNECTION].to_dict("records")
            for name, kept in (("connections_lost", False), ("connections_saved", True))
        }
        trains = self.changed.astype(object)
        return {"trains": trains.where(trains.notna(), None).to_dict("records"), **pairs}

    @cached_property
    def _calls(self) -> pd.DataFrame:
        columns = ["train", "station", "track", "stops", "arrival_s", "departure_s"]
        this, other = (_numbered(run.calls[columns], _CALL[:2]) for run in self._runs)
        return this.merge(other, "outer", _CALL, suffixes=("_this", "_other"))

    def _greatest_changes(self) -> pd.DataFrame:
        """By train. Of changes that are equal to the millisecond, the first on its way."""
        calls = self._calls
        this_s, other_s = (
            calls[[f"arrival_s_{side}", f"departure_s_{side}"]].to_numpy(float).ravel()
            for side in ("this", "other")
        )
        change_s = (other_s - this_s).round(3) + 0.0
        events = np.flatnonzero(np.isfinite(change_s))
        events = events[np.lexsort((this_s[events], -np.abs(change_s[events])))]
        trains = pd.factorize(calls["train"])[0][events // 2]
        events = events[np.unique(trains, return_index=True)[1]]
        return pd.DataFrame(
            {
                "change_s": change_s[events],
                "change_station": calls["station"].array[events // 2],
                "change_at_s": this_s[events],
            },
            index=calls["train"].array[events // 2],
        )


def _numbered(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    rows = rows.astype(dict.fromkeys(keys, "str"))
    return rows.assign(visit=rows.groupby(keys, sort=False).cumcount())


def _counts(trains: pd.Series, ids: pd.Index) -> pd.Series:
    return trains.value_counts().reindex(ids, fill_value=0)


def _ranks(rows: pd.DataFrame, in_both: pd.Series) -> pd.Series:
    """Those that end otherwise; those that move; those that differ in any other way."""
    size_s, waits_s = (rows[name].abs().fillna(0.0) for name in ("change_s", "wait_change_s"))
    outcomes = rows[["this_outcome", "other_outcome"]]
    tests = [
        *(rows["ends_otherwise"] & outcomes.eq(mishap).any(axis=1) for mishap in MISHAPS),
        size_s >= NOTICEABLE_S,
        ~in_both,
        rows.filter(regex="^(tracks|stops|connections)_").any(axis=1) | (waits_s >= NOTICEABLE_S),
    ]
    tiers = np.select(tests, range(len(tests)), len(tests))
    size_s = size_s.where(size_s >= NOTICEABLE_S, 0.0)
    ranks = np.lexsort((-waits_s, -rows["connections_lost"], -size_s, tiers)).argsort() + 1
    return pd.Series(ranks, rows.index, "Int64").mask(tiers == len(tests))
