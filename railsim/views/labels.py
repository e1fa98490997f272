"""Placing labels so that none overlaps another. Sizes are in points."""

from bisect import insort
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from railsim.views.lettering import LEADING, width
from railsim.views.sheet import Points

_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_AT_ONCE = 5  # shapes of the drawing that an outline is tested against before it may be given up


def label_size(text: str, size: float, bold: bool = False) -> tuple[float, float]:
    """Width and height, with a little air."""
    return width(text, size, bold) + 2.5, size * LEADING


def outlines(centres: Points, size: tuple[float, float], angles: Points | float = 0.0) -> Points:
    """The four corners of a label at each centre, turned by each angle in radians."""
    x, y = (_CORNERS * size).T
    cos, sin = np.cos(angles).reshape(-1, 1), np.sin(angles).reshape(-1, 1)
    return centres[:, None, :] + np.stack([x * cos - y * sin, x * sin + y * cos], axis=-1)


class Space:
    """The room for labels within `bounds`, among `drawing` (shapes) that they should not hide."""

    def __init__(self, bounds: Bbox, drawing: Sequence[Any] = ()) -> None:
        self._bounds = bounds
        self._drawing = shapely.STRtree(drawing)
        shapely.prepare(self._drawing.geometries)
        self._taken = np.empty(0, object)
        self._taken_boxes = np.empty((0, 4))

    def claim(self, candidates: Points, crossings: int = 0) -> int | None:
        """Take the free outline that hides least, the earliest among equals, and give its index.

        It may lie across at most `crossings` shapes of the drawing, and never across a label.
        """
        inside = (candidates >= self._bounds.min) & (candidates <= self._bounds.max)
        free = np.flatnonzero(inside.all(axis=(1, 2)))
        shapes = shapely.polygons(candidates[free])
        # Labels first: they are cheaper to test than the drawing, and rule out many places.
        clear = self.is_clear(shapes)
        free, shapes = free[clear], shapes[clear]
        hidden = self._hidden(shapes, crossings)
        if not (hidden <= crossings).any():
            return None
        best = hidden.argmin()
        self.keep_clear([shapes[best]])
        return int(free[best])

    def is_clear(self, shapes: Any) -> NDArray[np.bool_]:
        """Which of these shapes meet no label."""
        boxes = shapely.bounds(shapes)
        around = np.append(
            boxes[:, :2].min(0, initial=np.inf), boxes[:, 2:].max(0, initial=-np.inf)
        )
        near = np.flatnonzero(_overlap(around, self._taken_boxes))
        mine, theirs = np.nonzero(_overlap(boxes[:, None], self._taken_boxes[near]))
        meets = shapely.intersects(self._taken[near[theirs]], shapes[mine])
        return np.bincount(mine[meets], minlength=len(shapes)) == 0

    def keep_clear(self, shapes: Sequence[Any]) -> None:
        shapely.prepare(shapes)
        self._taken = np.append(self._taken, shapes)
        self._taken_boxes = np.append(self._taken_boxes, shapely.bounds(shapes), axis=0)

    def _hidden(self, shapes: Any, most: int) -> NDArray[np.intp]:
        """How many shapes of the drawing each hides. Counting may stop once it passes `most`."""
        mine, theirs = self._drawing.query(shapes)
        turns = np.arange(len(mine)) - np.searchsorted(mine, mine)
        hidden = np.zeros(len(shapes), np.intp)
        for first in range(0, turns.max(initial=-1) + 1, _AT_ONCE):
            due = (turns >= first) & (turns < first + _AT_ONCE) & (hidden[mine] <= most)
            meets = shapely.intersects(self._drawing.geometries[theirs[due]], shapes[mine[due]])
            hidden += np.bincount(mine[due][meets], minlength=len(shapes))
        return hidden


def _overlap(boxes: Points, others: Points) -> NDArray[np.bool_]:
    across = (boxes[..., 0] <= others[:, 2]) & (boxes[..., 2] >= others[:, 0])
    return across & (boxes[..., 1] <= others[:, 3]) & (boxes[..., 3] >= others[:, 1])


def spread(
    wanted: Sequence[float], ranks: Sequence[float], gap: float, ends: tuple[float, float]
) -> dict[int, float]:
    """Places along an axis, `gap` apart, for as many labels as can stay near where they belong.

    Labels of higher rank are served first. Those left out are missing from the answer.
    """
    kept: list[int] = []
    places: list[float] = []
    for label in sorted(range(len(wanted)), key=lambda n: -ranks[n]):
        if len(kept) * gap > ends[1] - ends[0]:
            break
        trial = kept.copy()
        insort(trial, label, key=lambda n: wanted[n])
        moved = _push_apart([wanted[n] for n in trial], gap, ends)
        if all(abs(place - wanted[n]) <= 2.5 * gap for n, place in zip(trial, moved, strict=True)):
            kept, places = trial, moved
    return dict(zip(kept, places, strict=True))


def _push_apart(wanted: list[float], gap: float, ends: tuple[float, float]) -> list[float]:
    """The least movement that parts sorted places: clashing neighbours move as one block."""
    blocks: list[tuple[float, int]] = []
    for n, place in enumerate(wanted):
        total, size = place - n * gap, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / size:
            before, many = blocks.pop()
            total, size = total + before, size + many
        blocks.append((total, size))
    last = ends[1] - (len(wanted) - 1) * gap
    starts = [min(max(total / size, ends[0]), last) for total, size in blocks for _ in range(size)]
    return [start + n * gap for n, start in enumerate(starts)]
