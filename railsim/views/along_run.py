"""The frame of a figure of one train: two panels over the distance run, under its stations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from railsim.views.labels import spread
from railsim.views.lettering import shorten, width
from railsim.views.run import Run
from railsim.views.sheet import Key, Sheet, blank
from railsim.views.style import FAINT, GREY, INK, RULE
from railsim.views.time_axis import Window
from railsim.views.wording import clock

_NAME_PT = 7.0
_SLANT = np.radians(50)


@dataclass(frozen=True)
class Profile:
    """What one kind of figure shows. `draw` gets the upper and lower panel, and the samples."""

    name: str
    keys: Sequence[Key]
    draw: Callable[[Axes, Axes, pd.DataFrame], None]
    note: str = ""


def draw_along_run(run: Run, train: str, window: Window, profile: Profile) -> Figure:
    service = next(t for t in run.scenario.trains if t.id == train).service
    ends = " – ".join(run.station_name(service.calls[n].station) for n in (0, -1))
    title = f"{train}: {ends}"
    formations = [service.formation, *(call.formation for call in service.calls if call.formation)]
    stock = ", then ".join(map(run.names.formation, formations))
    subtitle = f"{run.scenario.name} · {profile.name} · formation {stock}"
    if train in run.cancelled:
        return blank(title, subtitle, f"{train} was cancelled.")
    samples = _samples(run, train, window)
    reason = run.names.sentence(run.facts(train)["reason"]) if train in run.unfinished else ""
    if samples.empty or samples["distance_m"].max() - samples["distance_m"].min() < 1:
        when = "" if window.is_open else " in this time"
        return blank(title, subtitle, f"{train} did not move{when}. {reason}".strip())
    moving = samples["time_s"][samples["speed_kmh"] > 0]
    subtitle += f" · {_minute(moving.min())} to {_minute(moving.max())}"
    sheet = Sheet(title, subtitle, 360, profile.keys, f"{profile.note} {reason}")
    stations = _stations(run, train, samples)
    upper, lower, frame = _panels(sheet, stations, samples)
    profile.draw(upper, lower, samples)
    _name_stations(sheet, upper, frame, stations)
    for axes in (upper, lower):
        across = axes.get_xaxis_transform()
        axes.vlines(stations["km"], 0, 1, RULE, transform=across, linewidth=0.4, zorder=1.2)
    return sheet.figure


def _minute(time_s: float) -> str:
    return clock(np.round(time_s / 60) * 60)


def _samples(run: Run, train: str, window: Window) -> pd.DataFrame:
    if window.is_open:
        return run.result.sample(_step_s(run.facts(train)["on_network_s"]), [train])
    phases = run.result.sample(0, [train])
    if phases.empty:
        return phases
    start_s = phases["time_s"].min() if window.start_s is None else window.start_s
    end_s = phases["time_s"].max() if window.end_s is None else window.end_s
    samples = run.result.sample(_step_s(end_s - start_s), [train])
    return samples[samples["time_s"].between(start_s, end_s)]


def _step_s(shown_s: float) -> float:
    return float(np.clip(shown_s / 2000, 1, 5))


def _stations(run: Run, train: str, samples: pd.DataFrame) -> pd.DataFrame:
    calls = run.result.calls
    first_m, last_m = samples["distance_m"].min(), samples["distance_m"].max()
    calls = calls[(calls["train"] == train) & calls["distance_m"].between(first_m - 1, last_m + 1)]
    names = [shorten(run.station_name(station), _NAME_PT, 100) for station in calls["station"]]
    return pd.DataFrame({"name": names, "km": calls["distance_m"] / 1000, "stops": calls["stops"]})


def _panels(sheet: Sheet, stations: pd.DataFrame, samples: pd.DataFrame) -> tuple[Axes, Axes, Bbox]:
    body = sheet.body
    longest = max((width(name, _NAME_PT, bold=True) for name in stations["name"]), default=0)
    left, right = body.x0 + 44, body.x1 - longest * np.cos(_SLANT) - 6
    frame = Bbox.from_extents(left, body.y0 + 104, right, body.y1 - longest * np.sin(_SLANT) - 14)
    upper = sheet.panel(frame)
    lower = sheet.panel(Bbox.from_extents(left, body.y0 + 28, right, body.y0 + 92))
    first_km, last_km = samples["distance_m"].min() / 1000, samples["distance_m"].max() / 1000
    air_km = 0.006 * (last_km - first_km)
    for axes in (upper, lower):
        axes.set_xlim(first_km - air_km, last_km + air_km)
        axes.grid(axis="y", color=FAINT)
    upper.set_xticks([])
    lower.set_xlabel("distance run (km)")
    return upper, lower, frame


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
