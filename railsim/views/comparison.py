"""The trains that differ between two runs, with a bar for the greatest change of each."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.analysis.comparison import Comparison
from railsim.views.comparison_wording import difference, other_name, train_change
from railsim.views.lettering import shorten, width
from railsim.views.naming import Names
from railsim.views.run import Run
from railsim.views.sheet import Key, Sheet, blank, box_key
from railsim.views.style import BLUE, FAINT, GREY, INK, TEXT_PT, VERMILION, blend

MOST_ROWS = 30
_ROW, _AXIS, _WIDEST = 15.0, 30.0, 540.0
_BAR = blend(BLUE, "white", 0.35)


def draw_comparison(run: Run, other: Run, comparison: Comparison) -> Figure:
    title = "What differs in the other run"
    subtitle = f"{run.scenario.name} against {other_name(run.scenario, other.scenario)}"
    rows, note = comparison.changed.head(MOST_ROWS), difference(comparison)
    if rows.empty:
        return blank(title, subtitle, note)
    if len(comparison.changed) > MOST_ROWS:
        note += f" The first {MOST_ROWS} of {len(comparison.changed):,}; comparison.csv has all."
    keys = [box_key("greatest change at any call", _BAR), Key("change at the end", glyph="•")]
    sheet = Sheet(title, subtitle, len(rows) * _ROW + _AXIS, keys, note)
    body, names = sheet.body, Names(run.scenario, other.scenario)
    texts = [shorten(train_change(r, names), TEXT_PT, _WIDEST) for r in rows.to_dict("records")]
    for n, (text, is_grave) in enumerate(zip(texts, rows["ends_otherwise"], strict=True)):
        colour = blend(VERMILION, "black", 0.25) if is_grave else INK
        sheet.write(body.x0, body.y1 - (n + 0.5) * _ROW, text, color=colour)
    left = body.x0 + max(width(text, TEXT_PT) for text in texts) + 14
    axes = sheet.panel(Bbox.from_extents(left, body.y0 + _AXIS, body.x1 - 10, body.y1))
    # A bar would make light of a train that never arrives.
    minutes = rows["change_s"].mask(rows["ends_otherwise"]).fillna(0.0) / 60
    at_end = (rows["other_arrival_s"] - rows["this_arrival_s"]) / 60
    places, low, high = np.arange(len(rows)), min(minutes.min(), 0), max(minutes.max(), 0)
    axes.barh(places, minutes, 0.7, color=_BAR, gid="change")
    axes.plot(at_end, places, "o", color=INK, markersize=3, gid="at-the-end")
    axes.axvline(0, color=GREY, linewidth=0.6)
    low, high = min(low, at_end.fillna(0).min()), max(high, at_end.fillna(0).max(), low + 1)
    axes.set_xlim(low - (high - low) / 30, high + (high - low) / 30)
    axes.set(ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel="later in the other run (min)")
    axes.locator_params(axis="x", nbins=6)
    axes.grid(axis="x", color=FAINT)
    return sheet.figure
