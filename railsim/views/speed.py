"""The speed profile of a train, over the gradient that it meets."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.views.labels import spread
from railsim.views.lettering import shorten, width
from railsim.views.run import Run
from railsim.views.sheet import Key, Points, Sheet, blank, box_key, stroke_key
from railsim.views.style import BLUE, FAINT, GREY, INK, RULE, VERMILION, Style
from railsim.views.time_axis import Window
from railsim.views.wording import clock

_NAME_PT = 7.0
_SLANT = np.radians(50)
_ALLOWED = "#eef1f4"
_LIMIT: Style = {"color": VERMILION, "linewidth": 0.8, "linestyle": (0, (3, 2))}
_CLIMB, _FALL = "#e0a96d", "#8fbbd9"


def draw_speed(run: Run, train: str, window: Window) -> Figure:
    facts = run.result.trains.set_index("train").loc[train]
    calls = next(t for t in run.scenario.trains if t.id == train).service.calls
    ends = " – ".join(run.station_name(call.station) for call in (calls[0], calls[-1]))
    title = f"{train}: {ends}"
    subtitle = f"{run.scenario.name} · speed profile · formation {facts['formation']}"
    samples = _samples(run, train, window)
    if samples.empty or samples["distance_m"].max() - samples["distance_m"].min() < 1:
        when = "" if window.is_open else " in this time"
        return blank(title, subtitle, f"{train} did not move{when}.")
    moving = samples["time_s"][samples["speed_kmh"] > 0]
    subtitle += f" · {_minute(moving.min())} to {_minute(moving.max())}"
    stranded = train in run.unfinished
    sheet = Sheet(title, subtitle, 360, _keys(), str(facts["reason"]) if stranded else "")
    stations = _stations(run, train, samples)
    speed, gradient, frame = _panels(sheet, stations, samples)
    course = run.result.course(train)
    _draw_speed(speed, samples, course)
    _draw_gradient(gradient, course)
    _name_stations(sheet, speed, frame, stations)
    for axes in (speed, gradient):
        across = axes.get_xaxis_transform()
        axes.vlines(stations["km"], 0, 1, RULE, transform=across, linewidth=0.4, zorder=1.2)
    return sheet.figure


def _minute(time_s: float) -> str:
    return clock(np.round(time_s / 60) * 60)


def _samples(run: Run, train: str, window: Window) -> pd.DataFrame:
    phases = run.result.sample(0, [train])
    if phases.empty:
        return phases
    start_s = phases["time_s"].min() if window.start_s is None else window.start_s
    end_s = phases["time_s"].max() if window.end_s is None else window.end_s
    samples = run.result.sample(float(np.clip((end_s - start_s) / 2000, 1, 5)), [train])
    return samples[samples["time_s"].between(start_s, end_s)]


def _keys() -> list[Key]:
    return [
        stroke_key("speed", BLUE),
        box_key("limit of the track", _ALLOWED, GREY),
        Key("limit for this train", [_LIMIT]),
        box_key("climbing", _CLIMB),
        box_key("falling", _FALL),
    ]


def _stations(run: Run, train: str, samples: pd.DataFrame) -> pd.DataFrame:
    calls = run.result.calls
    first_m, last_m = samples["distance_m"].min(), samples["distance_m"].max()
    calls = calls[(calls["train"] == train) & calls["distance_m"].between(first_m - 1, last_m + 1)]
    names = [shorten(run.station_name(station), _NAME_PT, 100) for station in calls["station"]]
    return pd.DataFrame({"name": names, "km": calls["distance_m"] / 1000, "stops": calls["stops"]})


def _panels(sheet: Sheet, stations: pd.DataFrame, samples: pd.DataFrame) -> tuple[Axes, Axes, Bbox]:
    body = sheet.body
    longest = max((width(name, _NAME_PT, bold=True) for name in stations["name"]), default=0)
    left, right = body.x0 + 36, body.x1 - longest * np.cos(_SLANT) - 6
    frame = Bbox.from_extents(left, body.y0 + 104, right, body.y1 - longest * np.sin(_SLANT) - 14)
    speed = sheet.panel(frame)
    gradient = sheet.panel(Bbox.from_extents(left, body.y0 + 28, right, body.y0 + 92))
    first_km, last_km = samples["distance_m"].min() / 1000, samples["distance_m"].max() / 1000
    air_km = 0.006 * (last_km - first_km)
    for axes in (speed, gradient):
        axes.set_xlim(first_km - air_km, last_km + air_km)
        axes.grid(axis="y", color=FAINT)
    speed.set_xticks([])
    speed.set_ylabel("speed (km/h)")
    gradient.set_ylabel("gradient (‰)")
    gradient.set_xlabel("distance run (km)")
    return speed, gradient, frame


def _steps(course: pd.DataFrame, column: str) -> tuple[Points, Points]:
    km = course[["from_m", "to_m"]].to_numpy(float).ravel() / 1000
    return km, course[column].to_numpy(float).repeat(2)


def _draw_speed(axes: Axes, samples: pd.DataFrame, course: pd.DataFrame) -> None:
    km, limit_kmh = _steps(course, "limit_kmh")
    axes.fill_between(km, limit_kmh, color=_ALLOWED, linewidth=0, zorder=0.2)
    axes.plot(km, limit_kmh, color=GREY, linewidth=0.6, gid="track-limit")
    run_km = samples["distance_m"] / 1000
    axes.plot(run_km, samples["limit_kmh"], drawstyle="steps-post", gid="train-limit", **_LIMIT)
    axes.plot(run_km, samples["speed_kmh"], color=BLUE, linewidth=1.2, gid="speed")
    axes.set_ylim(0, 1.08 * max(limit_kmh.max(), samples["speed_kmh"].max()))


def _draw_gradient(axes: Axes, course: pd.DataFrame) -> None:
    km, permille = _steps(course, "gradient_permille")
    axes.fill_between(km, permille.clip(min=0), color=_CLIMB, linewidth=0)
    axes.fill_between(km, permille.clip(max=0), color=_FALL, linewidth=0)
    axes.plot(km, permille, color=GREY, linewidth=0.6, gid="gradient")
    steepest = max(1.2 * np.abs(permille).max(), 2)
    axes.set_ylim(-steepest, steepest)
    axes.locator_params(axis="y", nbins=4)


def _name_stations(sheet: Sheet, axes: Axes, frame: Bbox, stations: pd.DataFrame) -> None:
    """Slanted names over the panel: dark where the train stops, grey where it passes."""
    km = stations["km"].to_numpy(float)
    wanted = list(sheet.place(axes, np.column_stack([km, np.zeros_like(km)]))[:, 0])
    stops = list(stations["stops"])
    ranks = [2.0 if n in (0, len(km) - 1) else float(stop) for n, stop in enumerate(stops)]
    places = spread(wanted, ranks, _NAME_PT * 1.25 / np.sin(_SLANT), (frame.x0, frame.x1))
    for n, x in places.items():
        style = {"weight": "bold", "color": INK} if stops[n] else {"color": GREY}
        name = stations["name"].iloc[n]
        sheet.write(x, frame.y1 + 11, name, _NAME_PT, rotation=np.degrees(_SLANT), **style)
    leaders = [[(wanted[n], frame.y1), (x, frame.y1 + 8)] for n, x in places.items()]
    sheet.rule(leaders, color=GREY, linewidth=0.4)
    if len(places) < len(km):
        sheet.remark(f"No room for {len(km) - len(places):,} of the station names.")
