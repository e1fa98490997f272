"""Train numbers along the paths of a graphical timetable."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from railsim.views.ink import Ink
from railsim.views.labels import Space, label_size, outlines
from railsim.views.lettering import shorten
from railsim.views.sheet import Points, Sheet
from railsim.views.style import GREY, SMALL_PT, Colours

_MOST_TRIES = 400
_SAME_PATH = 1.0  # paths closer than this look like one
_SHORT = 40.0  # a number laid over other paths would hide most of one as short as this
# Shares of a path at which to try a label, from a third of the way outwards.
_SHARES = np.array(sorted(np.linspace(0.02, 0.98, 33), key=lambda share: abs(share - 0.3)))
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
_PROBES = np.linspace(-1, 1, 9)


class _Places(NamedTuple):
    """Where the number of one path could go, the most wanted first."""

    train: str | None  # None for a path of another run
    text: str
    path_length: float
    centres: Points
    angles: Points
    outlines: Points
    on_ink: NDArray[np.bool_]


def number_paths(
    sheet: Sheet,
    frame: Bbox,
    paths: Sequence[tuple[str, Points]],
    planned: Sequence[Points],
    colours: Colours,
    behind: Sequence[tuple[str, Points]] = (),
) -> set[str]:
    """Write a train's number beside each path (in points). Gives the trains that got one.

    The paths `behind` are of another run. They get it in brackets, where they leave their twin.
    """
    drawing = _visible([*(path for _, path in (*paths, *behind)), *planned], frame)
    lines = [(train, line) for (train, _), line in zip(paths, drawing, strict=False)]
    greys = [
        (train, _apart(line, [twin for own, twin in lines if own == train]))
        for (train, _), line in zip(behind, drawing[len(paths) :], strict=False)
    ]
    space, ink = Space(frame, drawing), Ink(frame, drawing)
    size = SMALL_PT if len(lines) > 20 else SMALL_PT + 1.5
    numbered: set[str] = set()
    # Short paths have the fewest places to choose from, so they go first.
    waiting = sorted((x for x in lines if x[1].length > 8), key=lambda x: x[1].length)
    places = [
        _places(f"({train})", line, size, ink)._replace(train=None)
        for train, line in greys[:_MOST_TRIES]
        if line.length > 8
    ]
    places += [_places(train, line, size, ink) for train, line in waiting[-_MOST_TRIES:]]
    backings = []
    for crossings in (0, 4):
        turn, places = places, []
        for place in turn:
            tried = np.flatnonzero(~place.on_ink | bool(crossings))
            claimed = space.claim(place.outlines[tried], crossings) if tried.size else None
            if claimed is not None:
                best = tried[claimed]
                _write(sheet, place, best, size, colours)
                numbered |= {place.train} if place.train else set()
                backings += [place.outlines[best]] * bool(crossings)
            elif place.path_length > _SHORT:
                places.append(place)
    sheet.shade(backings, **_BACKING)
    return numbered


def _apart(line: shapely.Geometry, twins: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """The longest part of a line that none of its twins covers."""
    parts = shapely.get_parts(line.difference(shapely.union_all(twins).buffer(_SAME_PATH)))
    return max(parts, key=lambda part: part.length, default=shapely.LineString())


def _places(train: str, line: shapely.Geometry, size: float, ink: Ink) -> _Places:
    text = shorten(train, size, 90)
    box = label_size(text, size)
    centres, angles = _beside(line, box)
    shapes, on_ink = outlines(centres, box, angles), ink.under(centres, box, angles)
    return _Places(train, text, line.length, centres, angles, shapes, on_ink)


def _write(sheet: Sheet, places: _Places, best: int, size: float, colours: Colours) -> None:
    x, y = places.centres[best]
    rotation = np.degrees(places.angles[best])
    colour = colours.text(places.train) if places.train else GREY
    sheet.write(x, y, places.text, size, ha="center", color=colour, rotation=rotation)


def _visible(paths: Sequence[Points], frame: Bbox) -> list[shapely.Geometry]:
    lines = [shapely.linestrings(path) for path in paths]
    return list(shapely.clip_by_rect(shapely.simplify(lines, 0.2), *frame.extents))


def _along(line: shapely.Geometry, distances: Points) -> Points:
    """The points at these distances along a line, which the frame may have cut into parts."""
    corners, parts = shapely.get_coordinates(shapely.get_parts(line), return_index=True)
    lengths = np.hypot(*np.diff(corners, axis=0).T) * (parts[1:] == parts[:-1])
    reached = np.append(0.0, lengths.cumsum())
    return np.stack([np.interp(distances, reached, values) for values in corners.T], axis=-1)


def _beside(line: shapely.Geometry, size: tuple[float, float]) -> tuple[Points, Points]:
    """Centres and angles of labels that lie along a line, the most wanted first."""
    length, height = size
    reach = min(length, line.length) / 2
    middles = reach + _SHARES * (line.length - 2 * reach)
    points = _along(line, middles[:, None] + reach * _PROBES)
    chords = points[:, -1] - points[:, 0]
    angles = np.arctan2(chords[:, 1], chords[:, 0])
    normals = np.column_stack([-np.sin(angles), np.cos(angles)])
    middle = (points[:, 0] + points[:, -1]) / 2
    # A stop puts a step in the path, which the label has to clear.
    bulges = np.einsum("npk,nk->np", points - middle[:, None], normals)
    straight = np.ptp(bulges, axis=1) < height
    straight |= not straight.any()
    offsets = (bulges.max(axis=1) + height / 2 + 0.9, bulges.min(axis=1) - height / 2 - 0.9)
    centres = [(middle + normals * offset[:, None])[straight] for offset in offsets]
    angles = np.tile(angles[straight], 2)
    # Trains that stand in one station share a line, so a number there is the last resort.
    order = np.argsort(np.abs(angles) < 0.1, kind="stable")
    return np.concatenate(centres)[order], angles[order]
