"""Occupancy against its limit, and minimum headways, with a bar for each signalling system."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.analysis.capacity import Capacity
from railsim.model.variants import SYSTEMS
from railsim.views.lettering import shorten, width
from railsim.views.sheet import Key, Sheet, blank, box_key
from railsim.views.style import FAINT, GREY, INK, PALETTE, SMALL_PT, house_style
from railsim.views.wording import count

Row = dict[Any, Any]
Group = list[Row]  # one line section or pair of types, under each system

_NAME_PT = 7.5
_BAR = 7.5
_TALLEST = 680.0
_AXIS, _HEADING = 28.0, 16.0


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
    room = f", room for {int(row['trains_at_limit']):,}" if row["trains"] else ""
    return f"{row['occupancy_percent']:.0f} % with {count(row['trains'], 'train')}{room}"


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
    """The fullest line sections on the left, and the pairs of train types on the right."""
    with house_style():
        subtitle = f"{found.name} · UIC 406 limits for {found.line_type} traffic"
        if found.occupancy.empty:
            return blank("Capacity", subtitle, "No train runs from one station to the next here.")
        return _draw(found, subtitle)


def _draw(found: Capacity, subtitle: str) -> Figure:
    sections, pairs = _groups(found.ruling, _OCCUPANCY), _groups(found.headways, _HEADWAYS)
    step = max(max(map(len, sections)) * _BAR + 7, 21)
    wanted, most = max(len(sections), len(pairs)), int(_TALLEST // step)
    colours = _colours(list(found.occupancy["signalling"].unique()))
    keys = [*(box_key(name, colour) for name, colour in colours.items()), Key("limit", glyph="❙")]
    sheet = Sheet("Capacity", subtitle, min(wanted, most) * step + _AXIS + _HEADING, keys)
    body, middle = sheet.body, sheet.body.x0 + 0.55 * sheet.body.width
    for panel, groups, left, right in (
        (_OCCUPANCY, sections, body.x0, middle - 12),
        (_HEADWAYS, pairs, middle + 12, body.x1 - 8),
    ):
        if shown := _greatest(groups, panel, most):
            top = body.y1 - _HEADING
            box = Bbox.from_extents(left, top - len(shown) * step, right, top)
            _draw_panel(sheet, box, panel, shown, colours)
    if wanted > most:
        sheet.remark(f"Each side shows its {most} greatest rows; railsim capacity prints them all.")
    return sheet.figure


def _groups(table: pd.DataFrame, panel: _Panel) -> list[Group]:
    return [rows.to_dict("records") for _, rows in table.groupby(panel.keys, sort=False)]


def _greatest(groups: list[Group], panel: _Panel, most: int) -> list[Group]:
    sizes = [max(row[panel.value] for row in group) for group in groups]
    chosen = sorted(range(len(groups)), key=lambda n: -sizes[n])[:most]
    return [groups[n] for n in sorted(chosen)]


def _colours(systems: list[str]) -> dict[str, str]:
    """A system has the same colour in every figure. A line may have a mixture."""
    order = list(dict.fromkeys([*SYSTEMS, *systems]))
    return {system: PALETTE[order.index(system) % len(PALETTE)] for system in systems}


def _draw_panel(
    sheet: Sheet, box: Bbox, panel: _Panel, groups: list[Group], colours: dict[str, str]
) -> None:
    sheet.write(box.x0, box.y1 + _HEADING / 2, panel.heading, weight="bold")
    left = box.x0 + _write_names(sheet, box, panel, groups) + 8
    # Captions stand in a column of their own, where no bar or limit can run into them.
    right = box.x1 - max(width(panel.caption(r), SMALL_PT) for g in groups for r in g) - 5
    axes = sheet.panel(Bbox.from_extents(left, box.y0, right, box.y1))
    step = box.height / len(groups)
    for n, group in enumerate(groups):
        middle = box.y1 - (n + 0.5) * step
        places = [middle + ((len(group) - 1) / 2 - bar) * _BAR for bar in range(len(group))]
        _draw_group(axes, panel, group, places, colours)
        for row, y in zip(group, places, strict=True):
            sheet.write(right + 5, y, panel.caption(row), SMALL_PT)
    axes.set_ylim(box.y0, box.y1)
    axes.set_xlim(left=0)
    axes.set_yticks([])
    axes.locator_params(axis="x", nbins=5)
    axes.grid(axis="x", color=FAINT)
    axes.set_xlabel(panel.axis)


def _write_names(sheet: Sheet, box: Bbox, panel: _Panel, groups: list[Group]) -> float:
    """Gives the width that they take."""
    widest, step = 0.0, box.height / len(groups)
    for n, (row, *_) in enumerate(groups):
        middle = box.y1 - (n + 0.5) * step
        for form, size, y, colour in (
            (panel.name, _NAME_PT, middle + 4, INK),
            (panel.detail, SMALL_PT, middle - 4.5, GREY),
        ):
            text = shorten(form.format_map(row), size, 135)
            sheet.write(box.x0, y, text, size, color=colour)
            widest = max(widest, width(text, size))
    return widest


def _draw_group(
    axes: Axes, panel: _Panel, group: Group, places: list[float], colours: dict[str, str]
) -> None:
    fills = [colours[row["signalling"]] for row in group]
    axes.barh(places, [row[panel.value] for row in group], _BAR - 1, color=fills, gid=panel.value)
    if (limit := group[0].get("limit_percent")) is not None:
        ends = [places[0] + _BAR * 0.75, places[-1] - _BAR * 0.75]
        axes.plot([limit, limit], ends, color=INK, linewidth=1.6, gid="limit")
