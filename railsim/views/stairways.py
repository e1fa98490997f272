"""Blocking-time stairways and conflicts, under the paths of a graphical timetable."""

from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from railsim.analysis.overlaps import clashes
from railsim.assessment import conflicts_of, needed_locks
from railsim.model.names import counted
from railsim.views.corridors import Itinerary
from railsim.views.passages import Passage
from railsim.views.run import Run, rows_by_train
from railsim.views.sheet import Key, Points, box_key
from railsim.views.style import GREY, INK, blend

# Darker than any train's colour, so that it stands out without its hue.
_CLASH = "#a50f15"
_MOST_OBSTACLES = 2000


class Stairways:
    """Of a run whose paths are undisturbed."""

    def __init__(self, run: Run, itinerary: Itinerary) -> None:
        self.run = run
        self.conflicts = conflicts_of(run.result)
        lengths_m = [run.scenario.stations[id_].track_length_m for id_ in itinerary.stations]
        self._has_double_track = bool(itinerary.stretches(2))
        self._track_m = itinerary.km, lengths_m
        self._formation = dict(zip(run.trains["train"], run.trains["formation"], strict=True))

    @cached_property
    def keys(self) -> list[Key]:
        keys = [box_key("blocking time", blend(GREY, "white", 0.75), GREY)]
        if not self.conflicts.empty:
            keys += [box_key("blocked for two trains", _CLASH), Key("conflict", glyph="◯")]
        return keys

    @property
    def note(self) -> str:
        double = "On double track, the stairways of opposite directions lie on different tracks."
        return "Each train as if alone, without incidents. " + double * self._has_double_track

    def tally(self, stays: list[Passage], start_s: float, end_s: float) -> str:
        """The end of the subtitle, which tells of conflicts outside the hours shown as well."""
        time_s = self._marks(stays)[:, 0]
        shown = int(np.count_nonzero((start_s <= time_s) & (time_s <= end_s)))
        others = f", and {len(time_s) - shown:,} at other times" * (shown < len(time_s))
        return f" · {counted(shown, 'conflict')}{others}"

    def _marks(self, stays: list[Passage]) -> Points:
        """The time and km of each conflict whose held train is on these passages."""
        rows = rows_by_train(self.conflicts)
        at_m = self.conflicts["distance_m"].fillna(0.0).to_numpy(float)
        time_s = self.conflicts["time_s"].to_numpy(float)
        marks = [
            (time_s[row], self._km(stay, at_m[row]))
            for stay in stays
            for row in rows.get(stay.train, ())
            if stay.distance_m[0] - 1 <= max(at_m[row], 0) <= stay.distance_m[-1]
        ]
        return np.array(marks, float).reshape(-1, 2)

    def draw(self, axes: Axes, stays: list[Passage], end_s: float) -> list[Points]:
        """Gives the outlines that labels must keep off. What is never released reaches `end_s`."""
        locks = needed_locks(self.run.result)
        routes, guards = locks[locks["kind"] == "route"], locks[locks["kind"] != "route"]
        times = ("reserved_s", "released_s")
        shapes = [(s, _outline(b)) for s, b in self._boxes(stays, routes, times, end_s)]
        shapes += self._rectangles(stays, guards, times, end_s)
        colours = [self.run.colours.line(stay.train) for stay, _ in shapes]
        pale = [to_rgba(colour, 0.2) for colour in colours]
        steps = PolyCollection([shape for _, shape in shapes], gid="stairways", zorder=0.8)
        steps.set(facecolor=pale, edgecolor=colours, linewidth=0.25)
        axes.add_collection(steps, autolim=False)
        shared = self._rectangles(stays, clashes(locks), ("from_s", "to_s"), end_s)
        twice = PolyCollection([shape for _, shape in shared], gid="clashes", zorder=0.9)
        twice.set(facecolor=_CLASH, edgecolor=_CLASH, linewidth=0.3)
        axes.add_collection(twice, autolim=False)
        time_s, km = self._marks(stays).T
        axes.plot(time_s, km, "o", markersize=11, mfc="none", mec=INK, mew=0.9, gid="conflicts")
        some = shared[:: 1 + len(shared) // _MOST_OBSTACLES]
        return [np.concatenate([shape, shape[:1]]) for _, shape in some]

    def _rectangles(
        self, stays: list[Passage], locks: pd.DataFrame, times: tuple[str, str], end_s: float
    ) -> list[tuple[Passage, Points]]:
        return [
            (stay, _outline(box[None]))
            for stay, boxes in self._boxes(stays, locks, times, end_s)
            for box in boxes
        ]

    def _boxes(
        self, stays: list[Passage], locks: pd.DataFrame, times: tuple[str, str], end_s: float
    ) -> list[tuple[Passage, Points]]:
        """For each passage that has any, its locks in order as rows of two times and two km."""
        rows = rows_by_train(locks)
        table = np.nan_to_num(
            locks[[*times, "from_m", "to_m"]].to_numpy(float), False, end_s, end_s
        )
        found = []
        for stay in (stay for stay in stays if stay.train in rows):
            own = table[rows[stay.train]]
            middles_m = self._middles_m(stay)
            own = own[(own[:, 3] > middles_m[0]) & (own[:, 2] < middles_m[-1])]
            own = own[own[:, 2].argsort(kind="stable")]
            if len(own) and stay.length_km > 0:
                found.append((stay, np.column_stack([own[:, :2], self._km(stay, own[:, 2:])])))
        return found

    def _km(self, stay: Passage, distance_m: Points) -> Points:
        return np.interp(distance_m, self._middles_m(stay), stay.km)

    def _middles_m(self, stay: Passage) -> Points:
        """The train's distance as its head, and not its middle, is at each station's km."""
        length_m = self.run.scenario.dynamics[self._formation[stay.train]].length_m
        return stay.distance_m - np.minimum(length_m, np.interp(stay.km, *self._track_m)) / 2


def _outline(boxes: Points) -> Points:
    """One shape for a whole stairway, since moving block has thousands of steps."""
    km = boxes[:, 2:].ravel()
    starts, ends = (np.column_stack([boxes[:, side].repeat(2), km]) for side in (0, 1))
    return np.concatenate([starts, ends[::-1]])
