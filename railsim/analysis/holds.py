"""The waits of a run that are conflicts of their own.

A train can be held although its blocking times overlap nobody's: by the deadlock test, an imposed
order, a connection or a turnaround. Only a run shows that.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict

import numpy as np
import pandas as pd

from railsim.analysis.overlaps import TOUCH_S

# A wait lasts until the signal is seen to clear, and may begin only after the overlap has ended.
_SAME_OCCASION_S = 120.0
_ON_TIME_S = 0.01


def own_holds(
    waits: pd.DataFrame, calls: pd.DataFrame, free_calls: pd.DataFrame, overlaps: pd.DataFrame
) -> pd.DataFrame:
    """The waits for another train that neither an overlap nor an earlier wait accounts for.

    `calls` belong to the run of the waits, and `free_calls` to the undisturbed paths.
    """
    # A wait that costs nothing must not hide the next one, which may.
    waits = waits[waits["other_train"].notna() & ~(waits["lost_s"] <= 0)]
    waits = waits.assign(to_s=waits["to_s"].fillna(np.inf))
    if waits.empty:
        return waits
    # An overlap may upset a train without a wait, by sending it over a slower track.
    troubles = pd.concat([table[["train", "from_s"]] for table in (waits, overlaps)])
    upsets, known = _Upsets(troubles, calls, free_calls), _times_by_pair(overlaps)
    own = [
        not upsets.is_upset(train, from_s)
        and not upsets.is_upset(other, from_s)
        and not any(
            start_s - _SAME_OCCASION_S <= to_s and from_s <= end_s + _SAME_OCCASION_S
            for start_s, end_s in known[frozenset((train, other))]
        )
        for train, other, from_s, to_s in _occasions(waits)
    ]
    return waits[np.array(own)]


def _occasions(table: pd.DataFrame) -> list[tuple[str, str, float, float]]:
    columns = table["train"], table["other_train"], table["from_s"], table["to_s"]
    return list(zip(*columns, strict=True))


def _times_by_pair(overlaps: pd.DataFrame) -> dict[frozenset[str], list[tuple[float, float]]]:
    times = defaultdict(list)
    for train, other, from_s, to_s in _occasions(overlaps):
        times[frozenset((train, other))].append((from_s, to_s))
    return times


class _Upsets:
    """A train is off its path from the start of a trouble until it leaves a station on time."""

    def __init__(
        self, troubles: pd.DataFrame, calls: pd.DataFrame, free_calls: pd.DataFrame
    ) -> None:
        both = _numbered(calls).merge(_numbered(free_calls), on=["train", "call"])
        on_time = both[(both["departure_s_x"] - both["departure_s_y"]).abs() < _ON_TIME_S]
        self._on_time_s = _times_by_train(on_time, "departure_s_x")
        self._troubles_s = _times_by_train(troubles, "from_s")

    def is_upset(self, train: str, time_s: float) -> bool:
        troubles_s, on_time_s = self._troubles_s[train], self._on_time_s[train]
        before = bisect_left(troubles_s, time_s - TOUCH_S)
        if not before:
            return False
        return bisect_right(on_time_s, troubles_s[before - 1]) == bisect_right(on_time_s, time_s)


def _numbered(calls: pd.DataFrame) -> pd.DataFrame:
    return calls[["train", "departure_s"]].assign(call=calls.groupby("train").cumcount())


def _times_by_train(table: pd.DataFrame, column: str) -> dict[str, list[float]]:
    times = defaultdict(list)
    for time_s, train in sorted(zip(table[column], table["train"], strict=True)):
        times[train].append(time_s)
    return times
