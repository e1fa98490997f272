"""Which hours a figure shows, and the clock times along its edge."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from railsim.views.sheet import Points
from railsim.views.style import FAINT
from railsim.views.wording import clock

# Seconds between labels, and between the finer lines.
_STEPS = {
    **{1: 1, 5: 1, 15: 5, 30: 10, 60: 30, 120: 60, 300: 60, 600: 120, 900: 300, 1800: 600},
    **{3600: 1200, 7200: 1800, 10800: 3600, 21600: 3600, 43200: 10800, 86400: 21600},
}
_MOST_LABELS = 22


@dataclass(frozen=True)
class Window:
    """The times that were asked for; None leaves an end to the figure."""

    start_s: float | None = None
    end_s: float | None = None

    @property
    def is_open(self) -> bool:
        return self.start_s is None and self.end_s is None

    def around(self, first_s: float, last_s: float) -> tuple[float, float]:
        """The ends asked for, else round times that take in `first_s` to `last_s`."""
        first_s = first_s if self.start_s is None else self.start_s
        last_s = last_s if self.end_s is None else self.end_s
        if last_s <= first_s and self.end_s is None:
            last_s = first_s + 3600
        elif last_s <= first_s:
            first_s = last_s - 3600
        fine = _steps(max(last_s - first_s, 600))[1]
        return (
            math.floor(first_s / fine) * fine if self.start_s is None else first_s,
            math.ceil(last_s / fine) * fine if self.end_s is None else last_s,
        )


def busiest(times_s: Points, most: int) -> tuple[float, float]:
    """The shortest time that holds `most` of these moments, of which there must be more."""
    times_s = np.sort(times_s)
    spans = np.round((times_s[most:] - times_s[:-most]) / 60)
    first = int(spans.argmin())
    return times_s[first], max(times_s[first + most], times_s[first] + 600)


def _steps(span_s: float) -> tuple[float, float]:
    for step, fine in _STEPS.items():
        # Labels with seconds, or with hundreds of hours, are wider.
        if span_s / step <= (_MOST_LABELS if 60 <= step <= 10800 else 12):
            return step, fine
    days = math.ceil(span_s / 86400 / 10)
    return days * 86400, days * 86400


def _multiples(step: float, start_s: float, end_s: float) -> Points:
    return np.arange(math.ceil(start_s / step), math.floor(end_s / step) + 1, dtype=float) * step


def draw_time_axis(axes: Axes, start_s: float, end_s: float) -> None:
    step, fine = _steps(end_s - start_s)
    labelled = _multiples(step, start_s, end_s)
    axes.set_xticks(labelled, [clock(time_s) for time_s in labelled], fontsize=7.5)
    axes.set_xlim(start_s, end_s)
    for times_s, colour, linewidth in (
        (_multiples(fine, start_s, end_s), FAINT, 0.3),
        (labelled, "#cccccc", 0.5),
    ):
        lines = LineCollection(
            [[(time_s, 0), (time_s, 1)] for time_s in times_s],
            transform=axes.get_xaxis_transform(),
            color=colour,
            linewidth=linewidth,
            zorder=0.6,
        )
        axes.add_collection(lines, autolim=False)
