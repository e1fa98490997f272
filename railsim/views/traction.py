"""How a train is driven along its run: acceleration, the force at the wheel, and energy."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from railsim.model.units import KMH
from railsim.views.along_run import Profile, draw_along_run
from railsim.views.run import Run
from railsim.views.sheet import Key, box_key, stroke_key
from railsim.views.speed import draw_speed_beneath
from railsim.views.style import BLUE, GREY, INK, VERMILION, blend
from railsim.views.time_axis import Window
from railsim.views.wording import amount

_PULLING, _BRAKING = blend(BLUE, "white", 0.45), blend(VERMILION, "white", 0.45)


def draw_acceleration(run: Run, train: str, window: Window) -> Figure:
    def draw(upper: Axes, lower: Axes, samples: pd.DataFrame) -> None:
        _draw_signed(upper, samples, samples["acceleration_mps2"], "acceleration")
        upper.set_ylabel("acceleration (m/s²)")
        draw_speed_beneath(lower, samples)

    keys = _signed_keys("gaining speed", "losing speed")
    return draw_along_run(run, train, window, Profile("acceleration", keys, draw))


def draw_tractive_effort(run: Run, train: str, window: Window) -> Figure:
    def draw(upper: Axes, lower: Axes, samples: pd.DataFrame) -> None:
        _draw_signed(upper, samples, samples["force_kn"], "force")
        upper.set_ylabel("force at the wheel (kN)")
        draw_speed_beneath(lower, samples)

    keys = _signed_keys("tractive effort", "braking force")
    return draw_along_run(run, train, window, Profile("tractive effort", keys, draw))


def draw_energy(run: Run, train: str, window: Window) -> Figure:
    def draw(upper: Axes, lower: Axes, samples: pd.DataFrame) -> None:
        km, work_kwh = samples["distance_m"] / 1000, samples["work_kwh"]
        upper.plot(km, work_kwh, color=INK, linewidth=1.2, gid="work")
        upper.set_ylim(0, 1.08 * max(work_kwh.max(), 0.1))
        upper.set_ylabel("work at the wheel so far (kWh)")
        power_mw = samples["force_kn"] * samples["speed_kmh"] * KMH / 1000
        _draw_signed(lower, samples, power_mw, "power")
        lower.locator_params(axis="y", nbins=4)
        lower.set_ylabel("power (MW)")

    keys = [stroke_key("work of traction", INK), *_signed_keys("traction", "braking")]
    note = _balance(run.facts(train))
    return draw_along_run(run, train, window, Profile("energy", keys, draw, note))


def _signed_keys(above: str, below: str) -> list[Key]:
    return [box_key(above, _PULLING), box_key(below, _BRAKING)]


def _draw_signed(axes: Axes, samples: pd.DataFrame, values: pd.Series, gid: str) -> None:
    """In steps, since a sample at a change of phase has the value that follows the change."""
    km = samples["distance_m"] / 1000
    axes.fill_between(km, values.clip(lower=0), step="post", color=_PULLING, linewidth=0)
    axes.fill_between(km, values.clip(upper=0), step="post", color=_BRAKING, linewidth=0)
    axes.plot(km, values, drawstyle="steps-post", color=GREY, linewidth=0.5, gid=gid)
    low, high = min(values.min(), 0), max(values.max(), 0)
    air = 0.08 * (high - low) or 0.1
    axes.set_ylim(low - air, high + air)


def _balance(facts: pd.Series) -> str:
    sentences = [
        f"On the whole run traction did {amount(facts['traction_kwh'])} kWh of work: "
        f"{amount(facts['resistance_kwh'])} for resistance, {amount(facts['height_kwh'])} for "
        f"height and {amount(facts['braking_kwh'])} for the brakes."
    ]
    if abs(facts["wire_kwh"]) > 0:
        returned = f", net of {amount(facts['regenerated_kwh'])} returned"
        returned = returned if facts["regenerated_kwh"] > 0 else ""
        sentences.append(f"It took {amount(facts['wire_kwh'])} kWh from the wire{returned}.")
    if facts["fuel_l"] > 0:
        sentences.append(f"It burnt {amount(facts['fuel_l'])} litres of fuel.")
    return " ".join(sentences)
