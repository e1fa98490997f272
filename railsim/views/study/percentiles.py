"""Percentiles of the delay by station, line, group and hour."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Bbox

from railsim.studies.study_result import Study
from railsim.studies.study_tables import PERCENTILES
from railsim.views.lettering import shorten
from railsim.views.sheet import ROOM, Key, Sheet, blank, box_key, stroke_key
from railsim.views.study import frame
from railsim.views.study.measures import names, naming, sides
from railsim.views.style import BLUE, INK, TEXT_PT, Style, blend

# Beyond this the bars are too thin for marks of the usual size.
MOST_WIDE_HOURS = 96
SHADES = {
    percent: blend(BLUE, "white", share)
    for percent, share in zip(PERCENTILES, (0, 0.3, 0.52, 0.7, 0.86), strict=True)
}
_MEAN: Style = {"ls": "", "marker": "o", "ms": 3.5, "mfc": "white", "mec": INK, "clip_on": False}
_KEYS = [
    *(box_key(f"{percent} % of arrivals", shade) for percent, shade in SHADES.items()),
    Key("mean", glyph="○"),
    stroke_key("confidence interval of the 95th percentile", INK, 0.8),
]
MEANING = "delay on arrival (min)"
NOTE = "Of all scheduled arrivals. Each shade ends at the delay that its share does not exceed."


def draw_stations(study: Study) -> Figure:
    return _draw_rows(study, "station", naming(study).place)


def draw_lines(study: Study) -> Figure:
    return _draw_rows(study, "line", naming(study).line)


def draw_groups(study: Study) -> Figure:
    return _draw_rows(study, "group", str)


def _draw_rows(study: Study, by: str, label: Callable[[str], str]) -> Figure:
    title = f"Delay by {by}"
    tables = [getattr(side, f"{by}s").set_index(by) for side in sides(study)]
    if all(table.empty for table in tables):
        elsewhere = any(len(side.stations) for side in sides(study))
        reason = "No train arrives on track that names a line." if elsewhere else frame.NO_ARRIVALS
        return blank(title, frame.subtitle(study), reason)
    rows, total = frame.greatest(tables, ["p95_s", "mean_delay_s"])
    cut = f" The {len(rows)} worst of {total:,}; {by}s.csv has them all." * (total > len(rows))
    sheet = frame.RowSheet(study, title, [label(row) for row in rows], _KEYS, NOTE + cut)
    places = np.arange(len(rows))
    for axes, table in zip(sheet.panels, tables, strict=True):
        minutes = table.reindex(rows) / 60
        for percent, shade in reversed(SHADES.items()):
            axes.barh(places, minutes[f"p{percent}_s"], 0.7, color=shade, gid=f"p{percent}")
        frame.whiskers(axes, minutes["p95_s"], minutes["p95_s_ci"], places)
        axes.plot(minutes["mean_delay_s"], places, gid="mean", zorder=5, **_MEAN)
    sheet.scale(MEANING)
    return sheet.figure


def draw_hours(study: Study) -> Figure:
    title, tables = "Delay by hour", [side.hours.set_index("hour") for side in sides(study)]
    hours = [hour for table in tables for hour in table.index]
    if not hours:
        return blank(title, frame.subtitle(study), frame.NO_ARRIVALS)
    heading, height = (frame.HEADING, 170.0) if study.against else (0.0, 270.0)
    pitch = heading + height + frame.AXIS
    sheet = Sheet(title, frame.subtitle(study), len(tables) * pitch, _KEYS, NOTE)
    left, right, panels = sheet.body.x0 + 46, sheet.body.x1 - frame.OVERHANG, []
    for number, (name, table) in enumerate(zip(names(study), tables, strict=True)):
        top = sheet.body.y1 - number * pitch - heading
        if study.against:
            name = shorten(name, TEXT_PT, ROOM / 2, bold=True)
            sheet.write(left, top + heading / 2, name, weight="bold")
        panels.append(sheet.panel(Bbox.from_extents(left, top - height, right, top)))
        _draw_columns(panels[-1], table.reindex(range(min(hours), max(hours) + 1)) / 60)
    highest = 1.03 * max(0.1, *(axes.dataLim.y1 for axes in panels))
    for axes in panels:
        axes.set(xlim=(min(hours), max(hours) + 1), ylim=(0, highest), ylabel=MEANING)
        _spell_hours(axes)
    return sheet.figure


def _draw_columns(axes: Axes, minutes: pd.DataFrame) -> None:
    edges = np.arange(minutes.index[0], minutes.index[-1] + 2)
    for percent, shade in reversed(SHADES.items()):
        tops = minutes[f"p{percent}_s"].fillna(0)
        axes.stairs(tops, edges, fill=True, color=shade, gid=f"p{percent}")
    middles, value, error = edges[1:] - 0.5, minutes["p95_s"], minutes["p95_s_ci"]
    intervals = axes.vlines(middles, (value - error).clip(0), value + error, INK, linewidth=0.8)
    (marks,) = axes.plot(middles, minutes["mean_delay_s"], gid="mean", **_MEAN)
    if len(minutes) > MOST_WIDE_HOURS:
        marks.set_markersize(1)
        intervals.set_linewidth(0.2)


def _spell_hours(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(16, steps=[1, 2, 3, 6, 10], integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda hour, _: f"{hour:02.0f}:00"))
    axes.set_xlabel("scheduled arrival")
    frame.spell_numbers(axes, "y", 8)
