"""The charts of a closure: its figures against the freight trains, and one day at the works."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from railsim.studies.closure.advice import Advice
from railsim.studies.closure.result import ClosureStudy
from railsim.views.closure import sample_day, wording
from railsim.views.closure.volumes import CHARTS, Panel
from railsim.views.style import BLUE, INK, RULE, SINGLE_TRACK
from railsim.views.web import charts
from railsim.views.web.blocks import Block, chart
from railsim.views.web.charts import Figure, Trace, axis, spelt, trace
from railsim.views.web.columns import Places
from railsim.views.wording import clock, duration

STRIP_S = 4 * 3600
_FREIGHT = "freight trains a day, both directions"


def volume_chart(study: ClosureStudy, kind: str) -> Block:
    title, panels = CHARTS[kind]
    drawn = []
    for panel in panels:
        data = list(_panel(study, panel))
        if panel.column == "mean_delay_min" and study.closure.tolerated_delay_min is not None:
            data.append(_tolerated(study.rows["freight"], study.closure.tolerated_delay_min))
        x, y = _freight_axis(study.rows["freight"]), axis(panel.meaning, rangemode="tozero")
        drawn.append((panel.heading, charts.figure(data, x, y, height=380)))
    same = "xy" if len({panel.meaning for panel in panels}) == 1 else "x"
    return chart(kind, title, {title: charts.side_by_side(drawn, same)})


def _span(freight: pd.Series) -> list[float]:
    air = max(0.04 * (freight.max() - freight.min()), 0.9)
    return [freight.min() - air, freight.max() + air]


def _freight_axis(freight: pd.Series) -> dict[str, object]:
    return axis(_FREIGHT, range=_span(freight), dtick=1 if np.ptp(freight) < 5 else None)


def _tolerated(freight: pd.Series, delay_min: float) -> Trace:
    line = {"color": INK, "dash": "dot", "width": 1.5}
    return trace("tolerated", _span(freight), [delay_min] * 2, mode="lines", line=line)


def _panel(study: ClosureStudy, panel: Panel) -> Iterator[Trace]:
    rows, key = study.rows, panel.column

    def means(name: str, some: pd.DataFrame, look: dict[str, object]) -> Trace:
        tips = (
            f"{row['freight']} freight trains, following at {row['following_s']:g} s\n"
            f"{spelt(row[key], row[f'{key}_ci'], panel.meaning, 2)}\n"
            f"5 to 95 % of days: {spelt(row[f'{key}_p05'])} to {spelt(row[f'{key}_p95'])}"
            for row in some.to_dict("records")
        )
        return trace(name, some["freight"], some[key], tips, **look)

    is_main = rows["following_s"] == study.closure.following_s
    main, low, high = rows[is_main], f"{key}_p05", f"{key}_p95"
    line = main[main["drawn"]]
    if line[key].count() > 1:
        yield charts.band("5 to 95 % of days", line["freight"], line[low], line[high], BLUE)
    apart = main[~main["drawn"] | (line[key].count() < 2)]
    middle, reach = (apart[high] + apart[low]) / 2, (apart[high] - apart[low]) / 2
    spread = charts.whiskers(apart["freight"], middle, reach, level=False, name="5 to 95 % of days")
    yield spread | {"line": {"color": f"{BLUE}2e", "width": 12}}
    for n, some in enumerate((line, rows[~is_main & rows["drawn"]])):
        if len(some):
            name = f"mean, following at {some['following_s'].iloc[0]:g} s"
            yield means(name, some, charts.stroke(BLUE, n))
    yield charts.whiskers(main["freight"], main[key], main[f"{key}_ci"], level=False)
    yield means("usual traffic", rows[rows["usual"]], charts.points(INK, "diamond-open", 13))


def search_chart(advice: Advice) -> Block:
    rows = advice.search
    freight, delay, error = (rows[k] for k in ("freight", "mean_delay_min", "mean_delay_min_ci"))
    tips = (
        f"{number} freight trains\n{spelt(mean, reach, 'min', 2)}"
        for number, mean, reach in zip(freight, delay, error, strict=True)
    )
    data = [
        trace("mean", freight, delay, tips, **charts.stroke(BLUE)),
        charts.whiskers(freight, delay, error, level=False),
        _tolerated(freight, advice.tolerated_delay_min),
    ]
    y = axis("delay per train (min)", rangemode="tozero")
    title = "The numbers of freight trains that were tried"
    note = "These freight trains come at random. None is chosen or moved to a better time."
    drawn = charts.figure(data, _freight_axis(freight), y)
    return chart("search", title, {title: drawn}, note=note)


def strip_name(time_s: float) -> str:
    start_s = time_s // STRIP_S * STRIP_S
    return f"{clock(start_s)} to {clock(start_s + STRIP_S)}"


def day_chart(study: ClosureStudy) -> list[Block]:
    trains = study.sample_day
    if trains.empty:
        return []
    times_s = trains[["arrival_s", "entry_s", "exit_s"]]
    first_s, last_s = trains["arrival_s"].min(), times_s.max().max() + 60
    paths = sample_day.train_paths(trains, study.closure.between[0], last_s)
    trains = trains.assign(path=pd.Series(paths, dtype=object))
    ends_s = np.array([path[-1][0] for path in paths])
    figures = {}
    for start_s in np.unique(times_s.stack().dropna() // STRIP_S * STRIP_S):
        shown = trains[(trains["arrival_s"] < start_s + STRIP_S) & (ends_s >= start_s)]
        figures[strip_name(start_s)] = _strip(study, shown, start_s, start_s + STRIP_S)
    figures["The whole day"] = _strip(study, trains, first_s - 60, last_s)
    return [chart("day", sample_day.TITLE, figures, note=sample_day.NOTE, chooser="Time")]


def _strip(study: ClosureStudy, trains: pd.DataFrame, from_s: float, to_s: float) -> Figure:
    places, data = Places(study.scenario), []
    for kind, colour in sample_day.KIND_COLOURS.items():
        points, tips = [], []
        for train in trains[trains["kind"] == kind].to_dict("records"):
            path, late = train["path"], duration(train["delay_s"])
            # The pointer finds only points, so the middle of each path gets one.
            path = [*path[:-1], np.mean(path[-2:], axis=0), path[-1], (math.nan, math.nan)]
            points += path
            tips += [
                f"{wording.train_name(study, train['train'])}\n"
                f"towards {places.name(train['towards'])}\n"
                f"arrives {clock(round(train['arrival_s']))}\n"
                + (f"delay {late}" if late else "does not get through")
            ] * len(path)
        line = {"color": colour, "width": 1.3 if kind == "passenger" else 2.6}
        if points:
            x, y = np.array(points).T
            data.append(trace(f"{kind} trains", x, y, tips, mode="lines", line=line))
    ends = [charts.shortened(places.name(id_), 24) for id_ in study.closure.between]
    along = {"range": [1.37, -0.37], "tickvals": [0, 1], "ticktext": ends, "fixedrange": True}
    single = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": 0, "y1": 1}
    look = {"layer": "below", "fillcolor": SINGLE_TRACK, "line": {"color": RULE, "width": 1}}
    time = {"range": [from_s, to_s]}
    return charts.figure(data, time, along, clock=["xaxis"], shapes=[single | look], height=400)
