"""The delay that a train gathers and makes up along its run, own and knock-on."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from railsim.views.along_run import Profile, draw_along_run
from railsim.views.losses import named_losses
from railsim.views.run import Run
from railsim.views.sheet import Key, box_key
from railsim.views.speed import draw_speed_beneath
from railsim.views.style import BLUE, GREY, INK, VERMILION, blend
from railsim.views.time_axis import Window
from railsim.views.wording import clock, duration

MOST_NAMED = 4
_OWN, _KNOCK_ON = blend(BLUE, "white", 0.45), blend(VERMILION, "white", 0.45)


def draw_delay(run: Run, train: str, window: Window) -> Figure:
    def draw(upper: Axes, lower: Axes, samples: pd.DataFrame) -> None:
        greatest_min = max(
            _draw_parts(upper, run.result.delay_along(train), samples),
            _draw_calls(upper, run.result.calls[run.result.calls["train"] == train], samples),
        )
        upper.set_ylim(0, 1.1 * max(greatest_min, 1))
        upper.set_ylabel("delay (min)")
        draw_speed_beneath(lower, samples)

    keys = [
        box_key("own", _OWN),
        box_key("knock-on, from other trains", _KNOCK_ON),
        Key("lateness at a call with a planned time", glyph="•"),
    ]
    note = _greatest_losses(run, train)
    return draw_along_run(run, train, window, Profile("delay", keys, draw, note))


def _draw_parts(axes: Axes, along: pd.DataFrame, samples: pd.DataFrame) -> float:
    """Gives the greatest delay drawn."""
    if along.empty:
        return 0.0
    times_s = np.union1d(samples["time_s"], along["time_s"].clip(upper=samples["time_s"].max()))
    times_s = times_s[times_s >= samples["time_s"].min()]
    km = np.interp(times_s, samples["time_s"], samples["distance_m"]) / 1000
    own, knock_on = (
        np.interp(times_s, along["time_s"], along[column]) / 60
        for column in ("own_delay_s", "knock_on_delay_s")
    )
    axes.fill_between(km, own, color=_OWN, linewidth=0)
    axes.fill_between(km, own, own + knock_on, color=_KNOCK_ON, linewidth=0)
    axes.plot(km, own + knock_on, color=GREY, linewidth=0.7, gid="delay")
    return float((own + knock_on).max())


def _draw_calls(axes: Axes, calls: pd.DataFrame, samples: pd.DataFrame) -> float:
    km = calls["distance_m"].to_numpy(float).repeat(2) / 1000
    late_min = calls[["arrival_delay_s", "departure_delay_s"]].to_numpy(float).ravel() / 60
    times_s = calls[["arrival_s", "departure_s"]].to_numpy(float).ravel()
    first_s, last_s = samples["time_s"].min() - 0.01, samples["time_s"].max() + 0.01
    shown = np.isfinite(late_min) & (times_s >= first_s) & (times_s <= last_s)
    axes.plot(km[shown], late_min[shown], "o", color=INK, ms=2.6, clip_on=False, gid="lateness")
    return float(late_min[shown].max(initial=0))


def _greatest_losses(run: Run, train: str) -> str:
    losses = named_losses(run).fillna({"other_train": ""})
    losses = losses[(losses["train"] == train) & np.isfinite(losses["lost_s"])]
    stuck = [f"It is stuck from {clock(run.stuck_s[train])} on."] if train in run.stuck_s else []
    if losses.empty:
        return stuck[0] if stuck else "It lost no time."
    named = losses.nlargest(MOST_NAMED, "lost_s").sort_values("from_s")
    parts = [
        f"{duration(lost_s)} at {place} ({cause}{f', {other}' if other else ''})"
        for _, _, cause, place, other, lost_s in named.itertuples(index=False)
    ]
    rest_s = losses["lost_s"].sum() - named["lost_s"].sum()
    parts += [f"{duration(rest_s)} elsewhere"] if len(losses) > len(named) else []
    made_up_s = run.result.delays["recovered_s"][run.result.delays["train"] == train].sum()
    made_up = [f"It made up {duration(made_up_s)}."] if made_up_s >= 0.5 else []
    return " ".join([f"It lost {'; '.join(parts)}.", *made_up, *stuck])
