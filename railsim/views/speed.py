"""The speed profile of a train, over the gradient that it meets."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from railsim.views.along_run import Profile, draw_along_run
from railsim.views.losses import restrictions
from railsim.views.run import Run
from railsim.views.sheet import Key, Points, box_key, stroke_key
from railsim.views.style import BLUE, GREY, VERMILION, Style
from railsim.views.time_axis import Window

_ALLOWED = "#eef1f4"
_LIMIT: Style = {"color": VERMILION, "linewidth": 0.8, "linestyle": (0, (3, 2))}
_RESTRICTION: Style = {"color": VERMILION, "linewidth": 4, "alpha": 0.6}
_CLIMB, _FALL = "#e0a96d", "#8fbbd9"


def draw_speed(run: Run, train: str, window: Window) -> Figure:
    met = restrictions(run)
    met = met[met["train"] == train]

    def draw(upper: Axes, lower: Axes, samples: pd.DataFrame) -> None:
        course = run.result.course(train)
        _draw_speed(upper, samples, course)
        _draw_restrictions(upper, samples, met)
        _draw_gradient(lower, course)

    keys = _keys()
    if len(met):
        limits = ", ".join(f"{limit_kmh:g}" for limit_kmh in sorted(set(met["speed_kmh"])))
        keys.insert(3, Key(f"speed restriction to {limits} km/h", [_RESTRICTION]))
    return draw_along_run(run, train, window, Profile("speed profile", keys, draw))


def draw_speed_beneath(axes: Axes, samples: pd.DataFrame) -> None:
    """The speed alone, as a guide under another quantity."""
    axes.plot(samples["distance_m"] / 1000, samples["speed_kmh"], color=GREY, linewidth=0.9)
    axes.set_ylim(0, 1.15 * max(samples["speed_kmh"].max(), 1))
    axes.locator_params(axis="y", nbins=4)
    axes.set_ylabel("speed (km/h)")


def _keys() -> list[Key]:
    return [
        stroke_key("speed", BLUE),
        box_key("limit of the track", _ALLOWED, GREY),
        Key("limit for this train", [_LIMIT]),
        box_key("climbing", _CLIMB),
        box_key("falling", _FALL),
    ]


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
    axes.set_ylabel("speed (km/h)")


def _draw_restrictions(axes: Axes, samples: pd.DataFrame, met: pd.DataFrame) -> None:
    from_km, to_km = (
        np.interp(met[end], samples["time_s"], samples["distance_m"] / 1000)
        for end in ("from_s", "to_s")
    )
    axes.hlines(met["speed_kmh"], from_km, to_km, gid="restriction", zorder=1.8, **_RESTRICTION)


def _draw_gradient(axes: Axes, course: pd.DataFrame) -> None:
    km, permille = _steps(course, "gradient_permille")
    axes.fill_between(km, permille.clip(min=0), color=_CLIMB, linewidth=0)
    axes.fill_between(km, permille.clip(max=0), color=_FALL, linewidth=0)
    axes.plot(km, permille, color=GREY, linewidth=0.6, gid="gradient")
    steepest = max(1.2 * np.abs(permille).max(), 2)
    axes.set_ylim(-steepest, steepest)
    axes.locator_params(axis="y", nbins=4)
    axes.set_ylabel("gradient (‰)")
