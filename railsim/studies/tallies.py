"""The running totals of a study. Only the rows of the days grow with their number.

Days are added in order, so the sums do not depend on who ran them. Each day goes to one of a few
*folds* in turn. Folds are independent, so their spread gives each figure its confidence interval.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railsim.studies.breakdown import Breakdown
from railsim.studies.day_runner import DayRunner
from railsim.studies.day_sheet import DaySheet

FOLDS = 10
PUNCTUAL_S = 300.0
# Delays are counted in classes: on time, each second up to 50, then each 2 % up to two days.
CLASS_EDGES_S = np.r_[5e-4, np.arange(1.0, 50.0), (50 * 1.02 ** np.arange(412)).round(3)]
# More than there are, so that a further cause leaves stored totals valid.
CAUSES = 24
MOST_REASONS = 20


class OfDay(IntEnum):
    """After these, a day's row has the trains that were under each threshold."""

    TRAINS = 0
    FINISHED = 1
    JUDGED = 2  # trains with a scheduled last arrival
    ARRIVED = 3  # those of them that made it
    PUNCTUAL = 4
    DELAY_S = 5
    MAX_DELAY_S = 6
    KNOCK_ON_S = 7
    CONNECTIONS = 8
    KEPT = 9


class OfTrain(IntEnum):
    RUNS = 0
    FINISHED = 1
    DELAY_S = 2
    PUNCTUAL = 3
    KNOCK_ON_S = 4
    CAUSED_S = 5


class Tallies:
    def __init__(self, runner: DayRunner, thresholds_s: Sequence[float]) -> None:
        self.thresholds_s = np.array(thresholds_s)
        self.names, self.layout = runner.prepared.names, runner.layout
        self.breakdown = Breakdown(runner.prepared, runner.layout)
        self.edges_s = np.unique([*CLASS_EDGES_S, PUNCTUAL_S, *thresholds_s])
        # The last class holds the arrivals that never happened.
        classes = (len(self.breakdown.keys), len(self.edges_s) + 2)
        self.counts = np.zeros((FOLDS, *classes), np.int32)
        self.class_sums_s = np.zeros(classes)
        self.delays_s = np.zeros((FOLDS, classes[0]))
        self.trains = np.zeros((FOLDS, len(OfTrain), len(self.names.ids)))
        self.connections = _connections(runner)
        # On how many days each was kept, and counted: another release may have paired others.
        self.kept, self.tried = np.zeros((2, len(self.connections)))
        self.lost_s = np.zeros((FOLDS, len(self.layout.places), CAUSES))
        self._rows = np.zeros((64, len(OfDay) + len(thresholds_s)))
        self.days = 0
        self.reasons: list[str] = []

    @property
    def rows(self) -> NDArray[np.float64]:
        return self._rows[: self.days]

    @property
    def days_by_fold(self) -> NDArray[np.float64]:
        """Of the folds that have any."""
        return np.bincount(np.arange(self.days) % FOLDS).astype(float)

    def add(self, sheets: Iterable[DaySheet]) -> None:
        for sheet in sheets:
            fold = self.days % FOLDS
            self._count_arrivals(fold, sheet)
            self._count_trains(self.trains[fold], sheet)
            self.kept += sheet.kept
            self.tried += 1
            np.add.at(self.lost_s[fold].ravel(), sheet.place * CAUSES + sheet.cause, sheet.lost_s)
            self._add_row(sheet)

    def _count_arrivals(self, fold: int, sheet: DaySheet) -> None:
        members, arrivals = self.breakdown.members, self.breakdown.arrivals
        never = np.isnan(sheet.late_s)
        classes = self.edges_s.searchsorted(sheet.late_s, "right") + never
        cells = members * self.counts.shape[2] + classes[arrivals]
        late_s = np.where(never, 0.0, sheet.late_s)[arrivals]
        np.add.at(self.counts[fold].ravel(), cells, np.int32(1))
        np.add.at(self.class_sums_s.ravel(), cells, late_s)
        self.delays_s[fold] += np.bincount(members, late_s, self.delays_s.shape[1])

    def _count_trains(self, trains: NDArray[np.float64], sheet: DaySheet) -> None:
        judged, late_s = self.layout.judged, sheet.late_s[self.layout.ends]
        trains[OfTrain.RUNS] += sheet.runs
        trains[OfTrain.FINISHED] += sheet.finished
        trains[OfTrain.DELAY_S][judged] += np.fmax(late_s, 0.0)
        trains[OfTrain.PUNCTUAL][judged] += late_s < PUNCTUAL_S
        np.add.at(trains[OfTrain.KNOCK_ON_S], sheet.loser, sheet.lost_s)
        np.add.at(trains[OfTrain.CAUSED_S], sheet.culprit, sheet.lost_s)

    def _add_row(self, sheet: DaySheet) -> None:
        if self.days == len(self._rows):
            self._rows = np.pad(self._rows, ((0, self.days + 1), (0, 0)))
        late_s = sheet.late_s[self.layout.ends]
        arrived_s = late_s[~np.isnan(late_s)]
        self._rows[self.days, : len(OfDay)] = (
            np.count_nonzero(sheet.runs),
            np.count_nonzero(sheet.finished),
            len(late_s),
            len(arrived_s),
            np.count_nonzero(arrived_s < PUNCTUAL_S),
            arrived_s.sum(),
            arrived_s.max(initial=0.0),
            sheet.lost_s.sum(),
            len(sheet.kept),
            np.count_nonzero(sheet.kept),
        )
        self._rows[self.days, len(OfDay) :] = np.sort(arrived_s).searchsorted(self.thresholds_s)
        self.days += 1
        if sheet.reason and len(self.reasons) < MOST_REASONS:
            self.reasons.append(f"Day {self.days}: {sheet.reason}")

    def _totals(self) -> dict[str, NDArray[Any]]:
        names = ("counts", "class_sums_s", "delays_s", "trains", "lost_s")
        return {name: getattr(self, name) for name in names}

    def state(self) -> dict[str, NDArray[Any]]:
        return self._totals() | {
            "rows": self.rows,
            "reasons": np.array(self.reasons, str),
            "connections": np.array(self.connections, str).reshape(-1, 3),
            "kept": self.kept,
            "tried": self.tried,
        }

    def restore(self, state: Mapping[str, NDArray[Any]]) -> bool:
        """Go on from a `state`. False, and no change, if it does not fit."""
        totals = self._totals()
        if state.keys() != self.state().keys() or state["rows"].shape[1:] != self.rows.shape[1:]:
            return False
        if any(state[name].shape != rows.shape for name, rows in totals.items()):
            return False
        if not state["kept"].shape == state["tried"].shape == state["connections"].shape[:1]:
            return False
        for name, rows in totals.items():
            rows[:] = state[name]
        stored = _numbered(map(tuple, state["connections"].tolist()))
        for key, row in _numbered(self.connections).items():
            if (at := stored.get(key)) is not None:
                self.kept[row], self.tried[row] = state["kept"][at], state["tried"][at]
        self._rows, self.days = state["rows"], len(state["rows"])
        self.reasons = state["reasons"].tolist()
        return True


def _connections(runner: DayRunner) -> list[tuple[str, ...]]:
    """The feeder, the onward train and the station of each."""
    names, calls, ties = runner.prepared.names, runner.prepared.arrays["calls"], runner.layout.ties
    feeders, onwards = calls[ties.feeders], calls[ties.onwards]
    rows = zip(feeders["run"], onwards["run"], feeders["station"], strict=True)
    return [(names.ids[one], names.ids[other], names.stations[at]) for one, other, at in rows]


def _numbered(connections: Iterable[tuple[str, ...]]) -> dict[tuple[tuple[str, ...], int], int]:
    """The row of each, by its names and how many rows before it have the same."""
    seen: Counter[tuple[str, ...]] = Counter()
    rows = {}
    for row, names in enumerate(connections):
        rows[names, seen[names]] = row
        seen[names] += 1
    return rows
