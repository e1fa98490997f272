"""Small runs to draw, and ways to read a figure back."""

from functools import cache
from unittest.mock import patch

import numpy as np
import shapely
import shapely.affinity
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import railsim
from railsim.views.small_type import SmallType

RAILCAR = {
    "id": "railcar",
    "mass_t": 100,
    "length_m": 50,
    "max_speed_kmh": 140,
    "tractive_effort_kn": {0: 120, 40: 120, 140: 35},
}
STOCK = {
    "vehicles": [RAILCAR, {"id": "wagon", "mass_t": 80, "length_m": 15}],
    "formations": [
        {"id": "local", "vehicles": ["railcar"]},
        {"id": "heavy", "vehicles": ["railcar", {"wagon": 12}], "kind": "freight"},
    ],
}


def line(id_="main", stations_km=None, **more):
    stations_km = stations_km or {"A": 0, "B": 12, "C": 25}
    return {"id": id_, "stations_km": stations_km, "speed_kmh": 100, **more}


def train(id_, *calls, formation="local", **more):
    """Each call is a station, its arrival and its departure."""
    calls = [dict(zip(("station", "arrival", "departure"), call, strict=False)) for call in calls]
    calls = [{key: value for key, value in call.items() if value is not None} for call in calls]
    return {"id": id_, "formation": formation, "calls": calls, **more}


def simulate(trains, lines=None, stations=None, topology=None, **more):
    lines = [line()] if lines is None else lines
    facts = {station: {} for line_ in lines for station in line_["stations_km"]} | (stations or {})
    network = {
        "stations": [{"id": id_, "tracks": 3, **rest} for id_, rest in facts.items()],
        "lines": lines,
    }
    scenario = {"topology": network | (topology or {}), "rollingstock": STOCK, "timetable": trains}
    return railsim.simulate(railsim.load(scenario | more))


EAST = train("east", ("A", None, "6:00"), ("B", "6:10", "6:12"), ("C", "6:24"))
WEST = train("west", ("C", None, "6:00"), ("B", "6:11", "6:13"), ("A", "6:24"))


@cache
def crossing():
    """Two trains that cross at B, one of them five minutes late."""
    return simulate(
        [EAST, WEST],
        [line(tracks={0: 1, 16: 2, 20: 1}, speed_kmh={0: 100, 8: 60, 9: 100})],
        {"B": {"name": "Užice"}},
        incidents=[{"kind": "entry-delay", "train": "west", "delay_s": 300}],
    )


@cache
def serbia():
    return railsim.simulate(railsim.load("serbia"))


def artist(figure, gid):
    (found,) = figure.findobj(lambda candidate: candidate.get_gid() == gid)
    return found


def paths(figure, gid="actual"):
    """The paths of a graphical timetable that leave their station, as rows of time and km."""
    return [path for path in artist(figure, gid).get_segments() if np.ptp(path[:, 1]) > 0]


def labels(figure):
    """Every text that is drawn, with its outline as the renderer sees it."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    shown = []
    renderer.draw_text = lambda *_, mtext=None, **__: shown.append(mtext)
    with patch.object(SmallType, "draw", Text.draw):
        figure.draw(renderer)
    return [(text.get_text(), _outline(text, renderer)) for text in shown if text is not None]


def _outline(text, renderer):
    angle = text.get_rotation()
    if text.get_rotation_mode() != "anchor" or angle % 90 == 0:
        return shapely.box(*text.get_window_extent(renderer).extents)
    text.set_rotation(0)
    level = shapely.box(*text.get_window_extent(renderer).extents)
    text.set_rotation(angle)
    anchor = text.get_transform().transform(text.get_position())
    return shapely.affinity.rotate(level, angle, origin=tuple(anchor))


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]


def assert_legible(figure):
    """No label lies on another or off the sheet."""
    names, outlines = zip(*labels(figure), strict=True)
    outlines = shapely.buffer(outlines, -0.5)
    pairs = shapely.STRtree(outlines).query(outlines, predicate="intersects").T
    assert [(names[a], names[b]) for a, b in pairs if a < b] == []
    on_sheet = shapely.box(*figure.bbox.extents).contains(outlines)
    assert [name for name, inside in zip(names, on_sheet, strict=True) if not inside] == []
