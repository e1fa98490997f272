"""The same day without incidents or interventions, and what takes longer than on that day."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railsim.analysis.run_tables import RunTables, run_beside
from railsim.engine.day import Day
from railsim.model.variants import without_incidents

# A train that drives to its plan keeps a time to about a millisecond.
SAME_S = 0.01


class CalmDay:
    """It is run only when it is needed."""

    def __init__(self, day: Day) -> None:
        self._day = day

    @cached_property
    def tables(self) -> RunTables:
        return run_beside(self._day, without_incidents(self._day.scenario))


def longer_than_usual(tables: RunTables, calm: CalmDay) -> NDArray[np.float64]:
    """For each call, by how much the leg to it and the stop there grew, apart from waits.

    NaN where a planned time measures that, or there is nothing to compare with.
    """
    longer_s = np.full((2, len(tables.calls)), np.nan)
    if tables.is_disturbed:
        stops, spans_s = _untimed_spans(tables)
        if not np.isnan(spans_s).all():
            usual_stops, usual_s = _untimed_spans(calm.tables)
            # The stops that the calm day lacks get -1, and so the column that is added here.
            usual_s = np.c_[usual_s, [np.nan, np.nan]][:, usual_stops.get_indexer(stops)]
            grown_s = spans_s - usual_s
            longer_s[:, tables.calls["stops"]] = np.where(grown_s <= SAME_S, 0.0, grown_s)
    return longer_s


def _untimed_spans(tables: RunTables) -> tuple[pd.Index, NDArray[np.float64]]:
    """A number for each stop that is the same on any day, and the two spans that end there."""
    calls, waits, ids = tables.calls, tables.waits, pd.Index(tables.day.names.ids)
    rows = np.flatnonzero(calls["stops"])
    runs = ids.get_indexer(pd.Index(calls["train"]))[rows]
    lost_s = np.nan_to_num(waits["lost_s"].to_numpy(float))
    # Complex numbers sort by train, and then by time.
    ends = ids.get_indexer(pd.Index(waits["train"])) + 1j * np.nan_to_num(waits["to_s"])
    order = ends.argsort(kind="stable")
    waited_s = np.r_[0.0, lost_s[order].cumsum()]

    def less_waits(column: str) -> NDArray[np.float64]:
        times_s = calls[column].to_numpy(float)[rows]
        return times_s - waited_s[ends[order].searchsorted(runs + 1j * (times_s + SAME_S))]

    came_s, left_s = less_waits("arrival_s"), less_waits("departure_s")
    # A driver who has a passing time to keep on the way does not run flat out either.
    timed = np.diff(calls["planned_arrival_s"].notna().to_numpy().cumsum()[rows], prepend=0) > 0
    legs_s = np.where(timed, np.nan, came_s - np.roll(left_s, 1))
    stays_s = np.where(
        calls["planned_departure_s"].notna().to_numpy()[rows], np.nan, left_s - came_s
    )
    numbers = np.arange(len(runs)) - runs.searchsorted(runs)
    return pd.Index(numbers * len(ids) + runs), np.array([legs_s, stays_s])
