"""Train numbers along the paths of a graphical timetable."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.transforms import Bbox

from railsim.views.labels import Space, label_size, outlines
from railsim.views.lettering import shorten
from railsim.views.sheet import Points, Sheet
from railsim.views.style import SMALL_PT, Colours

_MOST_TRIES = 400
_SHORT = 40.0  # a number laid over other paths would hide most of one as short as this
# Shares of a path at which to try a label, from a third of the way outwards.
_SHARES = np.array(sorted(np.linspace(0.02, 0.98, 33), key=lambda share: abs(share - 0.3)))
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.8}


def number_paths(
    sheet: Sheet,
    frame: Bbox,
    paths: Sequence[tuple[str, Points]],
    planned: Sequence[Points],
    colours: Colours,
) -> set[str]:
    """Write a train's number beside each path (in points). Gives the trains that got one."""
    lines = [(train, _visible(path, frame)) for train, path in paths]
    space = Space(frame, [line for _, line in lines] + [_visible(p, frame) for p in planned])
    size = SMALL_PT if len(lines) > 20 else SMALL_PT + 1.5
    numbered: set[str] = set()
    # Short paths have the fewest places to choose from, so they go first.
    waiting = sorted((x for x in lines if x[1].length > 8), key=lambda x: x[1].length)
    waiting = waiting[-_MOST_TRIES:]
    for crossings in (0, 4):
        turn, waiting = waiting, []
        for train, line in turn:
            text = shorten(train, size, 90)
            centres, angles = _beside(line, label_size(text, size))
            best = space.claim(outlines(centres, label_size(text, size), angles), crossings)
            if best is not None:
                x, y = centres[best]
                label = sheet.write(x, y, text, size, ha="center", color=colours.text(train))
                label.set(rotation=np.degrees(angles[best]), bbox=_BACKING if crossings else None)
                numbered.add(train)
            elif line.length > _SHORT:
                waiting.append((train, line))
    return numbered


def _visible(path: Points, frame: Bbox) -> shapely.Geometry:
    return shapely.clip_by_rect(shapely.LineString(path).simplify(0.2), *frame.extents)


def _beside(line: shapely.Geometry, size: tuple[float, float]) -> tuple[Points, Points]:
    """Centres and angles of labels that lie along a line, the most wanted first."""
    length, height = size
    reach = min(length, line.length) / 2
    middles = reach + _SHARES * (line.length - 2 * reach)
    along = middles[:, None] + np.linspace(-reach, reach, 9)
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, along.ravel()))
    points = points.reshape(len(middles), -1, 2)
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
