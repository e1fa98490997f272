"""The graphical timetable of a corridor: time across, distance down."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.model.names import counted
from railsim.views.corridors import Itinerary
from railsim.views.labels import spread
from railsim.views.lettering import shorten, width
from railsim.views.passages import Passage, passages
from railsim.views.path_labels import number_paths
from railsim.views.run import Run, rows_by_train
from railsim.views.sheet import Key, Points, Sheet, box_key, colour_keys, stroke_key
from railsim.views.stairways import Stairways
from railsim.views.style import GREY, INK, RULE, SINGLE_TRACK, SMALL_PT, Style
from railsim.views.time_axis import Window, busiest, draw_time_axis
from railsim.views.wording import clock

# More paths than this past one place merge into a block of colour.
_MOST_PATHS = 120
_MOST_STAIRWAYS = 24
_NAME_PT = 7.5
_PLANNED: Style = {"linestyle": (0, (4, 2.5)), "linewidth": 0.6}
_AGAINST = "#a8a8a8"


class Against(NamedTuple):
    """Another run, of which these trains are drawn in grey."""

    run: Run
    name: str
    trains: frozenset[str]


def draw_timetable(
    run: Run,
    itinerary: Itinerary,
    window: Window,
    stairways: bool = False,
    against: Against | None = None,
) -> Figure:
    """With `stairways`, the run must be that of the undisturbed paths."""
    stays = passages(run, itinerary)
    steps = Stairways(run, itinerary) if stairways else None
    others = _differing(against, itinerary) if against else []
    most = _MOST_STAIRWAYS if steps else _MOST_PATHS
    (start_s, end_s), cut = _hours([*stays, *others], window, most)
    others = [stay for stay in others if stay.overlaps(start_s, end_s)]
    shown = [stay for stay in stays if stay.overlaps(start_s, end_s)]
    trains = list(dict.fromkeys(stay.train for stay in shown))
    subtitle = (
        f"{run.scenario.name} · graphical timetable · {clock(start_s)} to {clock(end_s)} · "
        f"{counted(len(trains), 'train')}"
    )
    if cut:
        subtitle += f" of {len({stay.train for stay in stays}):,} (the busiest hours only)"
    height = float(np.clip(140 + 22 * len(itinerary.stations), 420 if steps else 300, 490))
    keys = _keys(run, itinerary, [*shown, *others], trains)
    if steps:
        keys[0:1] = [stroke_key("undisturbed", INK, 1.1), *steps.keys]
        subtitle += steps.tally(stays, start_s, end_s)
    if against and others:
        keys.insert(1, stroke_key(f"(number): {against.name}", _AGAINST, 2.2))
    sheet = Sheet(itinerary.label, subtitle, height, keys, steps.note if steps else "")
    axes, frame, unnamed = draw_graph(sheet, run, itinerary, start_s, end_s)
    clashes = steps.draw(axes, shown, end_s) if steps else []
    paths = _draw_paths(axes, run, shown, end_s - start_s)
    lines = sheet.place_all(axes, [path for _, path in paths])
    placed = [(stay.train, line) for (stay, _), line in zip(paths, lines, strict=True)]
    planned = [stay.planned for stay in shown if len(stay.planned) > 1]
    obstacles = sheet.place_all(axes, [*planned, *clashes])
    greys = _draw_against(axes, against.run, others, end_s - start_s) if against else []
    grey_lines = zip(greys, sheet.place_all(axes, [path for _, path in greys]), strict=True)
    behind = [(stay.train, line) for (stay, _), line in grey_lines]
    numbered = number_paths(sheet, frame, placed, obstacles, run.colours, behind)
    unnumbered = {stay.train for stay, _ in paths if stay.length_km > 0} - numbered
    sheet.remark(left_out(unnamed, len(unnumbered)))
    return sheet.figure


def draw_graph(
    sheet: Sheet, run: Run, itinerary: Itinerary, start_s: float, end_s: float
) -> tuple[Axes, Bbox, int]:
    """The panel without paths, its frame, and how many station names found no room."""
    names = [shorten(run.station_name(s), _NAME_PT, 130) for s in itinerary.stations]
    left = sheet.body.x0 + max(width(name, _NAME_PT) for name in names) + 52
    frame = Bbox.from_extents(left, sheet.body.y0 + 14, sheet.body.x1 - 10, sheet.body.y1 - 12)
    axes = sheet.panel(frame)
    draw_time_axis(axes, start_s, end_s)
    axes.tick_params(top=True, labeltop=True, length=2, pad=2)
    _draw_line(sheet, axes, frame, itinerary)
    return axes, frame, _name_stations(sheet, axes, frame, run, itinerary, names)


def _hours(stays: list[Passage], window: Window, most: int) -> tuple[tuple[float, float], bool]:
    """The times to show, and whether they were cut for lack of room."""
    running = [stay for stay in stays if stay.length_km > 0] or stays
    if not running:
        return window.around(0, 3600), False
    spans = np.array([stay.span_s for stay in running])
    if window.is_open:
        passing_s = _passing_times(running, spans)
        if len(passing_s) > most:
            return window.around(*busiest(passing_s, most * 2 // 3)), True
    air_s = 0.005 * (spans.max() - spans.min())
    return window.around(spans.min() - air_s, spans.max() + air_s), False


def _passing_times(stays: list[Passage], spans: Points) -> Points:
    """Roughly when trains pass the place that most of them pass."""
    ends = np.array([(stay.km.min(), stay.km.max()) for stay in stays])
    places = np.linspace(ends.min(), ends.max(), 22)[1:-1]
    passes = (ends[:, :1] <= places) & (places <= ends[:, 1:])
    return spans[passes[:, passes.sum(axis=0).argmax()]].mean(axis=1)


def _keys(run: Run, itinerary: Itinerary, shown: list[Passage], trains: list[str]) -> list[Key]:
    keys = [stroke_key("as run", INK, 1.1)]
    if any(len(stay.planned) > 1 for stay in shown):
        keys.append(stroke_key("planned", INK, **_PLANNED))
    if itinerary.stretches(1):
        keys.append(box_key("single track", SINGLE_TRACK, RULE))
    if itinerary.stretches(2):
        keys.append(box_key("double track", "white", RULE))
    if any(stay.length_km == 0 for stay in shown):
        keys.append(Key("at one station only", glyph="•"))
    if any(stay.stranded for stay in shown):
        keys.append(Key("did not get further", glyph="✕"))
    return [*keys, *colour_keys(run.colours.among(trains))]


def _draw_line(sheet: Sheet, axes: Axes, frame: Bbox, itinerary: Itinerary) -> None:
    """Station lines, the shade of single track, and a strip of one or two rails at the side."""
    air_km = max(0.015 * itinerary.length_km, 1e-3)
    axes.set_ylim(itinerary.km[-1] + air_km, itinerary.km[0] - air_km)
    axes.set_yticks([])
    across = axes.get_yaxis_transform()
    bands = [[(0, a), (1, a), (1, b), (0, b)] for a, b in itinerary.stretches(1)]
    shade = PolyCollection(bands, transform=across, facecolor=SINGLE_TRACK, zorder=0.1)
    shade.set_gid("single-track")
    axes.add_collection(shade, autolim=False)
    stations = [[(0, km), (1, km)] for km in itinerary.km]
    thin = 0.45 if len(stations) < 100 else 0.15
    lines = LineCollection(stations, transform=across, color=RULE, linewidth=thin, zorder=0.7)
    axes.add_collection(lines, autolim=False)
    rails = [
        [(frame.x0 - 7 + offset, y) for y in _heights(sheet, axes, list(stretch))]
        for tracks, offsets in ((1, [0.0]), (2, [-1.5, 1.5]))
        for stretch in itinerary.stretches(tracks)
        for offset in offsets
    ]
    sheet.rule(rails, color=INK, linewidth=1.1)


def _heights(sheet: Sheet, axes: Axes, km: list[float]) -> list[float]:
    return list(sheet.place(axes, np.column_stack([np.zeros(len(km)), km]))[:, 1])


def _name_stations(
    sheet: Sheet, axes: Axes, frame: Bbox, run: Run, itinerary: Itinerary, names: list[str]
) -> int:
    """Names and km, with a leader to each station's line. Gives how many found no room."""
    heights = _heights(sheet, axes, itinerary.km)
    ranks = [float(run.stops.get(station, 0)) for station in itinerary.stations]
    ranks[0] = ranks[-1] = np.inf
    places = spread(heights, ranks, _NAME_PT * 1.25, (frame.y0 + 3, frame.y1 - 3))
    x = frame.x0
    km_width = max(width(f"{km:.1f}", SMALL_PT) for km in itinerary.km)
    sheet.write(x - 22, frame.y1 + 8, "km", SMALL_PT, ha="right", color=GREY)
    for n, y in places.items():
        sheet.write(x - 27 - km_width, y, names[n], _NAME_PT, ha="right")
        sheet.write(x - 22, y, f"{itinerary.km[n]:.1f}", SMALL_PT, ha="right", color=GREY)
    leaders = [[(x - 20.5, y), (x - 12, heights[n]), (x, heights[n])] for n, y in places.items()]
    sheet.rule(leaders, color=GREY, linewidth=0.4)
    return len(names) - len(places)


def _draw_paths(
    axes: Axes, run: Run, stays: list[Passage], span_s: float
) -> list[tuple[Passage, Points]]:
    paths = _actual_paths(run, [stay for stay in stays if stay.was_run], span_s)
    planned = [stay for stay in stays if len(stay.planned) > 1]
    thickness = float(np.interp(len(paths), (10, 60, 300, 2000), (1.4, 0.95, 0.7, 0.15)))
    for gid, drawn, style in (
        ("planned", [(stay, stay.planned) for stay in planned], _PLANNED),
        ("actual", paths, {"linewidth": thickness, "capstyle": "round"}),
    ):
        colours = [run.colours.line(stay.train) for stay, _ in drawn]
        lines = LineCollection([path for _, path in drawn], color=colours, gid=gid, **style)
        axes.add_collection(lines, autolim=False)
    _mark_points(axes, run, paths)
    return paths


def _differing(against: Against, itinerary: Itinerary) -> list[Passage]:
    stays = (stay for stay in passages(against.run, itinerary) if stay.train in against.trains)
    return [stay for stay in stays if stay.was_run and stay.length_km > 0]


def _draw_against(
    axes: Axes, other: Run, stays: list[Passage], span_s: float
) -> list[tuple[Passage, Points]]:
    paths = _actual_paths(other, stays, span_s)
    lines = [path for _, path in paths]
    style: Style = {"color": _AGAINST, "linewidth": 2.2, "zorder": 1.5, "gid": "against"}
    axes.add_collection(LineCollection(lines, **style), autolim=False)
    ends = [_standstill(path) for stay, path in paths if stay.stranded]
    axes.plot(*np.array(ends).reshape(-1, 2).T, "x", color=GREY, markersize=6)
    return paths


def _mark_points(axes: Axes, run: Run, paths: list[tuple[Passage, Points]]) -> None:
    """Dots for trains that only touch the corridor, and crosses for those that end on it."""
    touches = [(stay.train, path.mean(axis=0)) for stay, path in paths if stay.length_km == 0]
    time_s, km = np.array([point for _, point in touches]).reshape(-1, 2).T
    colours = [run.colours.line(train) for train, _ in touches]
    axes.scatter(time_s, km, s=7, color=colours, linewidths=0, zorder=2, gid="touches")
    ends = [_standstill(path) for stay, path in paths if stay.stranded]
    time_s, km = np.array(ends).reshape(-1, 2).T
    axes.plot(time_s, km, "x", color=INK, markersize=6, gid="stranded")


def _standstill(path: Points) -> Points:
    """Where and when a train last moved."""
    moved = np.flatnonzero(path[:, 1] != path[-1, 1])
    return path[moved[-1] + 1 if moved.size else 0]


def _actual_paths(run: Run, stays: list[Passage], span_s: float) -> list[tuple[Passage, Points]]:
    if not stays:
        return []
    trains = list(dict.fromkeys(stay.train for stay in stays))
    # Finer than the eye can see, unless that would take millions of rows.
    samples = run.result.sample(max(span_s / 800, 5) if len(trains) < 500 else 0, trains)
    rows = rows_by_train(samples)
    time_s, distance_m = samples["time_s"].to_numpy(float), samples["distance_m"].to_numpy(float)
    return [
        (stay, stay.actual(time_s[rows[stay.train]], distance_m[rows[stay.train]]))
        for stay in stays
        if stay.train in rows
    ]


def left_out(stations: int, trains: int) -> str:
    parts = [counted(stations, "station name")] * bool(stations)
    parts += [counted(trains, "train number")] * bool(trains)
    return f"No room for {' and '.join(parts)}." if parts else ""
