"""A coarse grid of where lines run, to rule out places for labels at a glance. In points."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from railsim.views.sheet import Points

_CELL = 1.0
# Probes keep this far inside an outline, so that the whole of their cell lies within it.
_INSET = 1.5 * _CELL


class Ink:
    def __init__(self, frame: Bbox, lines: Sequence[shapely.Geometry]) -> None:
        self._origin = frame.min
        shape = int(frame.width / _CELL) + 1, int(frame.height / _CELL) + 1
        self._cells = np.zeros(shape, bool)
        dotted = shapely.segmentize([line for line in lines if line.length > _CELL], _CELL)
        self._cells[self._index(shapely.get_coordinates(dotted))] = True

    def under(
        self, centres: Points, size: tuple[float, float], angles: Points
    ) -> NDArray[np.bool_]:
        """Which labels within the frame are sure to lie over a line. Others still may."""
        along, across = (max(side / 2 - _INSET, 0.0) for side in size)
        steps = np.arange(-along, along, _CELL)
        probes = (steps + 1j * across * np.array([[-1], [0], [1]])).ravel()
        turned = np.exp(1j * angles)[:, None] * probes
        points = centres[:, None] + np.stack([turned.real, turned.imag], axis=-1)
        return np.asarray(self._cells[self._index(points)].any(axis=1))

    def _index(self, points: Points) -> tuple[NDArray[np.intp], ...]:
        return tuple(
            ((points[..., n] - self._origin[n]) / _CELL).astype(np.intp).clip(0, size - 1)
            for n, size in enumerate(self._cells.shape)
        )
