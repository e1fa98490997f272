"""Whether each line keeps one interval that fits the clock face, without a gap."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any

import pandas as pd

from railsim.analysis.takt.pattern import HOUR_S, Run, fits_the_clock, minutes, runs_of, table
from railsim.analysis.takt.series import THINNED
from railsim.model.clock import format_clock
from railsim.model.takt import Takt, TaktLine

PERIODS: dict[str, Any] = {
    "line": "str",
    "direction": "str",
    "from": "str",
    "to": "str",
    "peak": bool,
    "trains": int,
    "first_s": float,
    "last_s": float,
    "period_min": float,
    "gaps": "str",
    "odd_trains": "str",
    "ok": bool,
    "fault": "str",
}
# An odd train within this share of the period from an empty place was meant to fill it.
NEAR = 0.25
MOST_NAMED = 5


def commonest_period_s(pattern: pd.DataFrame) -> int:
    """Of two that are equally common, the shorter."""
    counts = Counter(run.period_s for run in runs_of(pattern) if run.is_base)
    return int(max(sorted(counts), key=counts.__getitem__, default=HOUR_S))


def period_table(
    pattern: pd.DataFrame,
    trains: pd.DataFrame,
    takt: Takt,
    demands: Mapping[str, TaktLine],
    exempt: Collection[str],
    names: Mapping[str, str],
) -> pd.DataFrame:
    """A row for each line and direction. Peak lines and the `exempt` need not keep a period."""
    rows = []
    groups = trains.groupby(["line", "direction"])
    for run in runs_of(pattern):
        own, demand = groups.get_group(run.key), demands.get(run.line)
        is_odd = own["role"] == "odd"
        starts_s = sorted(own["departure_s"][~is_odd])
        odd = dict(zip(own["train"][is_odd], own["departure_s"][is_odd], strict=True))
        gaps_s = _gaps_s(starts_s, run.period_s, list(odd.values())) if run.is_base else []
        if demand:
            gaps_s = [t for t in gaps_s if any(a <= t <= b for a, b in takt.hours_of(demand))]
        stated_s = takt.interval_s(demand) if demand else None
        is_free = run.peak or run.line in exempt
        fault = None if is_free else _fault(run, names[run.origin], stated_s, gaps_s, odd)
        facts = (*run.key, run.origin, run.destination, run.peak, len(starts_s))
        named = (", ".join(map(_clock, gaps_s)) or None, ", ".join(odd) or None)
        rows.append(
            (*facts, starts_s[0], starts_s[-1], run.period_s / 60, *named, not fault, fault)
        )
    return table(PERIODS, rows)


def _gaps_s(starts_s: list[float], period_s: float, odd_s: list[float]) -> list[float]:
    """The departures that are missing."""
    ends_s = (starts_s[0] - period_s, starts_s[-1] + period_s)
    displaced_s = [t for t in ends_s if any(abs(t - o) <= NEAR * period_s for o in odd_s)]
    return sorted([*displaced_s, *_holes_s(starts_s, period_s)])


def _holes_s(starts_s: list[float], period_s: float) -> Iterator[float]:
    for steps, same in groupby(pairwise(starts_s), lambda two: round((two[1] - two[0]) / period_s)):
        intervals = list(same)
        if len(intervals) < THINNED or not fits_the_clock(steps * period_s):
            yield from (a + n * period_s for a, _ in intervals for n in range(1, steps))


def _fault(
    run: Run, origin: str, stated_s: int | None, gaps_s: list[float], odd: dict[str, float]
) -> str | None:
    if math.isnan(run.period_s):
        return "has no regular interval"
    every = f"runs every {minutes(run.period_s)} minutes"
    if not fits_the_clock(run.period_s):
        return f"{every}, which is not 120, 60 or a whole part of 60"
    if stated_s not in (None, run.period_s):
        return f"{every}, and not every {minutes(stated_s or 0)} as demanded"
    if not gaps_s:
        return None
    instead = [t for t, at in odd.items() if any(abs(at - g) < run.period_s / 2 for g in gaps_s)]
    times = some_of([_clock(time_s) for time_s in gaps_s])
    astray = f"; off the pattern: {some_of(instead)}" if instead else ""
    return f"{every}, but has no regular train from {origin} at {times}{astray}"


def some_of(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _clock(time_s: float) -> str:
    return format_clock(time_s).removesuffix(":00")
