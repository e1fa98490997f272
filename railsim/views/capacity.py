"""Occupancy against its limit, and minimum headways, with a bar for each signalling system."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.analysis.capacity import Capacity, across_systems
from railsim.model.names import counted
from railsim.model.variants import SYSTEMS
from railsim.views.lettering import shorten, width
from railsim.views.sheet import Key, Sheet, blank, box_key
from railsim.views.style import FAINT, GREY, INK, PALETTE, SMALL_PT, house_style

Colours = dict[str, str]
Row = dict[Any, Any]
Group = list[Row]  # one line section or pair of types, under each system

_NAME_PT = 7.5
_BAR = 7.5
_TALLEST = 340.0
_COLUMNS, _GUTTER = 2, 24.0
_AXIS, _HEADING = 32.0, 16.0
_NOTE = "The trains that fit are those, of the same mix and order, that stay within the limit."


@dataclass(frozen=True)
class _Panel:
    heading: str
    axis: str
    keys: list[str]
    value: str
    name: str
    detail: str
    caption: Callable[[Row], str]


def _share(row: Row) -> str:
    if not row["trains"]:
        return "no trains"
    fit = f"{int(row['trains_at_limit']):,} fit"
    return f"{row['occupancy_percent']:.0f} %: {counted(row['trains'], 'train')}, {fit}"


_OCCUPANCY = _Panel(
    "Occupancy of the fullest line sections",
    "share of the time (%)",
    ["line", "direction", "from", "to", "period"],
    "occupancy_percent",
    "{from} – {to}",
    "{line}, {direction}, {period}",
    _share,
)
_HEADWAYS = _Panel(
    "Minimum headways",
    "from the first train to the second (s)",
    ["line", "direction", "first", "second"],
    "headway_s",
    "{first}, then {second}",
    "{line}, {direction}",
    lambda row: f"{row['headway_s']:.0f}",
)


def draw_capacity(found: Capacity) -> Figure:
    """The fullest line sections above, and the pairs of train types below."""
    with house_style():
        subtitle = f"{found.name} · UIC 406 limits for {found.line_type} traffic"
        if found.occupancy.empty:
            return blank("Capacity", subtitle, "No train runs from one station to the next here.")
        return _draw(found, subtitle)


def _draw(found: Capacity, subtitle: str) -> Figure:
    groups = (
        across_systems(found.ruling, _OCCUPANCY.keys),
        across_systems(found.headways, _HEADWAYS.keys),
    )
    step = max(max(map(len, groups[0])) * _BAR + 7, 21)
    most = _COLUMNS * int(_TALLEST // step)
    sections, pairs = _greatest(groups[0], _OCCUPANCY, most), _greatest(groups[1], _HEADWAYS, most)
    colours = _colours(list(found.occupancy["signalling"].unique()))
    keys = [*(box_key(name, colour) for name, colour in colours.items()), Key("limit", glyph="❙")]
    heights = [_HEADING + _rows(shown) * step + _AXIS for shown in (sections, pairs)]
    sheet = Sheet("Capacity", subtitle, sum(heights), keys, _NOTE)
    _draw_band(sheet, sheet.body.y1, step, _OCCUPANCY, sections, colours)
    if pairs:
        _draw_band(sheet, sheet.body.y1 - heights[0], step, _HEADWAYS, pairs, colours)
    if max(map(len, groups)) > most:
        sheet.remark(f"Each part shows its {most} greatest rows; railsim capacity prints them all.")
    return sheet.figure


def _rows(groups: list[Group]) -> int:
    return math.ceil(len(groups) / _COLUMNS)


def _draw_band(
    sheet: Sheet, top: float, step: float, panel: _Panel, groups: list[Group], colours: Colours
) -> None:
    """Groups in columns across the sheet, all to one scale."""
    sheet.write(sheet.body.x0, top - _HEADING / 2, panel.heading, weight="bold")
    top, rows, across = top - _HEADING, _rows(groups), (sheet.body.width + _GUTTER) / _COLUMNS
    bars = [row for group in groups for row in group]
    names = max(width(text, size) for row in bars for text, size in _names(panel, row)) + 8
    # Captions stand in a column of their own, where no bar or limit can run into them.
    captions = max(width(panel.caption(row), SMALL_PT) for row in bars) + 5
    longest = max(max(row[panel.value], row.get("limit_percent", 0)) for row in bars)
    for column, first in enumerate(range(0, len(groups), rows)):
        own, left = groups[first : first + rows], sheet.body.x0 + column * across
        right = left + across - _GUTTER - captions
        box = Bbox.from_extents(left + names, top - len(own) * step, right, top)
        axes = _frame(sheet, box, panel, 1.05 * longest)
        for n, group in enumerate(own):
            middle = top - (n + 0.5) * step
            places = [middle + ((len(group) - 1) / 2 - bar) * _BAR for bar in range(len(group))]
            _draw_group(axes, panel, group, places, colours)
            _write_names(sheet, left, middle, _names(panel, group[0]))
            for row, y in zip(group, places, strict=True):
                sheet.write(right + 5, y, panel.caption(row), SMALL_PT)


def _greatest(groups: list[Group], panel: _Panel, most: int) -> list[Group]:
    sizes = [max(row[panel.value] for row in group) for group in groups]
    chosen = sorted(range(len(groups)), key=lambda n: -sizes[n])[:most]
    return [groups[n] for n in sorted(chosen)]


def _colours(systems: list[str]) -> Colours:
    """A system has the same colour in every figure. A line may have a mixture."""
    order = list(dict.fromkeys([*SYSTEMS, *systems]))
    return {system: PALETTE[order.index(system) % len(PALETTE)] for system in systems}


def _frame(sheet: Sheet, box: Bbox, panel: _Panel, longest: float) -> Axes:
    """Axes whose heights are those of the sheet, so that texts and bars share their places."""
    axes = sheet.panel(box)
    axes.set(xlim=(0, longest), ylim=(box.y0, box.y1), yticks=[], xlabel=panel.axis)
    axes.locator_params(axis="x", nbins=5)
    axes.grid(axis="x", color=FAINT)
    return axes


def _names(panel: _Panel, row: Row) -> list[tuple[str, float]]:
    lines = (panel.name, _NAME_PT), (panel.detail, SMALL_PT)
    return [(shorten(form.format_map(row), size, 135), size) for form, size in lines]


def _write_names(sheet: Sheet, x: float, middle: float, names: list[tuple[str, float]]) -> None:
    sheet.write(x, middle + 4, *names[0])
    sheet.write(x, middle - 4.5, *names[1], color=GREY)


def _draw_group(
    axes: Axes, panel: _Panel, group: Group, places: list[float], colours: Colours
) -> None:
    fills = [colours[row["signalling"]] for row in group]
    axes.barh(places, [row[panel.value] for row in group], _BAR - 1, color=fills, gid=panel.value)
    if (limit := group[0].get("limit_percent")) is not None:
        ends = [places[0] + _BAR * 0.75, places[-1] - _BAR * 0.75]
        axes.plot([limit, limit], ends, color=INK, linewidth=1.6, gid="limit")
