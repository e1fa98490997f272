"""Where the blocking times of two trains overlap."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# Trains that are given exactly their headway touch, give or take rounding.
TOUCH_S = 1e-3
_SAME_PLACE_M = 1e-3


def as_needed(locks: pd.DataFrame, trains: pd.DataFrame, staying: set[str]) -> pd.DataFrame:
    """Add `needed_s`: from when a train must have each lock if it is to keep its times.

    A train takes its first track early, and loses nothing if it gets it only as it asks for its
    way out. That does not hold for the services in `staying`, whose timetable puts them there.
    """
    train, ids = pd.factorize(locks["train"])
    own = trains.set_index("train").loc[ids]
    reserved_s = locks["reserved_s"].to_numpy(float)
    signal_m = locks["signal_m"].to_numpy(float)
    is_first = signal_m == signal_m[np.unique(train, return_index=True)[1]][train]
    asks_s = own["departure_s"].to_numpy(float, copy=True)
    np.fmin.at(asks_s, train[~is_first], reserved_s[~is_first])
    may_wait = is_first & ~own["service"].isin(staying).to_numpy()[train]
    return locks.assign(needed_s=np.where(may_wait, np.fmax(reserved_s, asks_s[train]), reserved_s))


def clashes(locks: pd.DataFrame) -> pd.DataFrame:
    """A row for each lock that is needed while another train has its section.

    `locks` come from `as_needed`. The row is that of the lock, with `other_train` and its place as
    `other_from_m` and so on, and the time that they share as `from_s`, `to_s` and `duration_s`.
    """
    reserved_s = locks["reserved_s"].to_numpy(float)
    released_s = locks["released_s"].fillna(np.inf).to_numpy(float)
    earlier, later = overlapping(pd.factorize(locks["section"])[0], reserved_s, released_s)
    to_s = np.minimum(released_s[earlier], released_s[later])
    is_needed = locks["needed_s"].to_numpy(float)[later] < released_s[earlier] - TOUCH_S
    rows = locks.iloc[later].reset_index(drop=True)
    rows = rows.assign(
        other_train=locks["train"].array.take(earlier),
        from_s=reserved_s[later],
        to_s=to_s,
        duration_s=to_s - reserved_s[later],
        other_signal_m=locks["signal_m"].to_numpy()[earlier],
        other_from_m=locks["from_m"].to_numpy()[earlier],
        other_to_m=locks["to_m"].to_numpy()[earlier],
    )
    return rows[is_needed & (rows["train"] != rows["other_train"]) & (rows["duration_s"] > TOUCH_S)]


def overlapping(
    section: NDArray[np.intp], start_s: NDArray[np.float64], end_s: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """In the order of section and start, a lock meets those after it until one starts too late."""
    order = np.lexsort((start_s, section))
    section, start_s, end_s = section[order], start_s[order], end_s[order]
    found = [np.empty((2, 0), np.intp)]
    first = second = np.arange(len(order))
    while len(first):
        within = second + 1 < len(order)
        first, second = first[within], second[within] + 1
        meet = (section[first] == section[second]) & (start_s[second] < end_s[first] - TOUCH_S)
        first, second = first[meet], second[meet]
        found.append(np.stack([first, second]))
    earlier, later = order[np.concatenate(found, axis=1)]
    return earlier, later


def stretches(clashing: pd.DataFrame) -> pd.DataFrame:
    """A row for each pair of trains and unbroken stretch: its longest clash, widened to all."""
    rows = clashing.assign(stretch=_stretch_numbers(clashing))
    rows = rows.assign(length_s=rows["duration_s"].round(3))
    by_stretch = rows.groupby("stretch")
    longest = rows.sort_values(["length_s", "from_s"], ascending=[False, True], kind="stable")
    longest = longest.drop_duplicates("stretch").set_index("stretch")
    # A stretch may run on to another line, whose km are not comparable.
    lines = rows["stretch"].map(longest["line"])
    km = rows[(rows["line"] == lines).fillna(False)].groupby("stretch")[["from_km", "to_km"]]
    return longest.assign(
        from_s=by_stretch["from_s"].min(),
        to_s=by_stretch["to_s"].max(),
        from_km=km.min().min(axis=1),
        to_km=km.max().max(axis=1),
        time_s=longest["from_s"],
        distance_m=(longest["from_m"] + longest["to_m"]) / 2,
    ).reset_index(drop=True)


def _stretch_numbers(rows: pd.DataFrame) -> pd.Series:
    """Measured along one train of each pair, since either may be the earlier on a section.

    A clash reaches back to the signal of its route, so that a throat which is released in time
    does not cut a stretch in two.
    """
    own = rows["train"] < rows["other_train"]

    def of_one(column: str) -> pd.Series:
        return rows[column].where(own, rows[f"other_{column}"])

    pairs = [of_one("train"), rows["other_train"].where(own, rows["train"])]
    places = pd.DataFrame(
        {
            "pair": rows.groupby(pairs).ngroup(),
            "start_m": np.fmin(of_one("signal_m"), of_one("from_m")),
            "end_m": of_one("to_m"),
        }
    ).sort_values(["pair", "start_m"])
    reach_m = places.groupby("pair")["end_m"].cummax().groupby(places["pair"]).shift()
    return (~(places["start_m"] <= reach_m + _SAME_PLACE_M)).cumsum()
