"""A closure study's figures and advice as people read them, in the terminal and in the report."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from railsim.model.clock import format_clock
from railsim.model.closure import MOST_FREIGHT
from railsim.model.labels import Labels
from railsim.model.names import counted
from railsim.studies.closure.advice import Advice
from railsim.studies.closure.measures import COUPLE_WITHIN_S
from railsim.studies.closure.result import ClosureStudy

Row = Mapping[Any, Any]
# Each figure's heading, and its decimals.
Columns = dict[str, tuple[str, int]]

_HEADLINE: Columns = {
    "mean_delay_min": ("Delay per train (min)", 2),
    "delay_per_delayed_passenger_min": ("Per delayed passenger train (min)", 1),
    "delay_per_delayed_freight_min": ("Per delayed freight train (min)", 1),
    "max_delay_min": ("Longest delay of a day (min)", 1),
    "delayed_passenger": ("Delayed passenger trains", 1),
    "delayed_freight": ("Delayed freight trains", 1),
    "bunches": ("Bunches", 1),
}
DELAYED: Columns = {
    "delayed_passenger": ("Passenger", 0),
    "delayed_freight": ("Freight", 0),
    "delayed_trains_percent": ("% of all", 0),
    "mean_delay_min": ("Min per train", 1),
}
BUNCHES: Columns = {
    "bunches": ("Bunches", 0),
    "bunch_size": ("Trains in each", 2),
    "in_bunches_percent": ("% of all trains", 0),
}
DELAY_IS = "Delay is time lost to other trains. What the lower speed costs comes on top."
KEEPS_TO_IT = "The usual traffic keeps to that as it is."
MEASURE_HEADINGS = ("Train", "Towards", "Arriving", "What to do", "Trains a day")


def _number(value: float, places: int) -> str:
    return "-" if math.isnan(value) else f"{value:,.{places}f}"


def mean(value: float, ci: float, places: int = 2) -> str:
    return _number(value, places) + ("" if math.isnan(ci) else f" ± {ci:,.{places}f}")


def _range(row: Row, name: str, places: int) -> str:
    low, high = (_number(row[name + end], places) for end in ("_p05", "_p95"))
    return "" if math.isnan(row[name]) else f"{low} to {high}"


def trains(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def _capacity(advice: Advice) -> str:
    if advice.most_freight is None:
        return "the passenger trains alone are too many."
    bound = "at least " * (advice.most_freight == MOST_FREIGHT)
    return (
        f"the stretch takes {bound}{trains(advice.most_trains)} trains a day, "
        f"{advice.most_freight:,} of them freight."
    )


def _measure(rows: list[dict[Any, Any]]) -> tuple[str, ...]:
    first, actions = rows[0], ", else ".join(map(_action, rows))
    when = format_clock(first["from_s"])[:-3]
    if not math.isnan(first["to_s"]):
        when += f" to {format_clock(first['to_s'])[:-3]}"
        actions = f"up to {first['at_most']}: {actions}"
    per_day = sum(row["trains_per_day"] for row in rows)
    return first["train"], first["towards"], when, actions, f"{per_day:.2f}"


def _action(row: Row) -> str:
    if row["action"] == "divert":
        return f"divert by {row['via'] or 'the other track'} ({row['extra_km']:+,.1f} km)"
    if row["action"] == "cancel":
        return "cancel"
    near = f"one within {COUPLE_WITHIN_S / 60:g} min"
    return f"couple to {near if pd.isna(row['partner']) else row['partner']}"


def with_range(row: Row, name: str, places: int) -> str:
    spread = _range(row, name, places)
    return _number(row[name], max(places, 1)) + (f" ({spread})" if spread else "")


def headline(study: ClosureStudy) -> list[tuple[str, str, str]]:
    """Of the usual traffic: each figure's label, its mean, and 5 to 95 % of days."""
    usual = study.usual
    return [
        (label, mean(usual[name], usual[f"{name}_ci"], places), _range(usual, name, places))
        for name, (label, places) in _HEADLINE.items()
    ]


def queue(end: Row, station: str) -> str:
    return (
        f"At {station}, with {counted(end['tracks'], 'track')}, up to "
        f"{end['most_waiting_ever']} wait at once: no track is left free on "
        f"{end['days_too_full_percent']:.0f} % of days."
    )


def capacity(advice: Advice) -> str:
    return f"For a mean delay of at most {advice.tolerated_delay_min:g} min, {_capacity(advice)}"


def why_both(study: ClosureStudy, advice: Advice) -> str:
    """Why the trains a day that keep the delay are not those of `capacity`; empty if they are."""
    most, left = trains(advice.most_trains), trains(advice.remaining_trains)
    if advice.most_freight is None or most == left:
        return ""
    is_more = advice.remaining_trains > advice.most_trains
    at_random = f"The limit of {most} is for freight that comes at random"
    if advice.measures.empty:
        usual = f"The {left} usual trains keep to the delay, since they run at better times."
        return f"{at_random}. {usual}" if is_more else ""
    if is_more:
        return (
            f"Both {most} and {left} trains a day keep to the tolerated delay on the days studied. "
            f"{at_random}. The measures leave more, since they take off just the trains that cause "
            "the most delay."
        )
    cause = (
        "the list is not the shortest, and each measure takes off all that it can"
        if study.usual["drawn"]
        else "the scenario's own trains may run at worse times, and the list is not the shortest"
    )
    return f"{at_random}. The measures leave only {left} trains a day: {cause}."


def train_name(study: ClosureStudy, train: str) -> str:
    """Drawn freight is called after the station that it runs to, which results give by its id."""
    for id_ in sorted(study.closure.between, key=len, reverse=True):
        if train.startswith(drawn := f"freight to {id_}"):
            return f"freight to {study.scenario.stations[id_].label}{train.removeprefix(drawn)}"
    return train


def measures(study: ClosureStudy, advice: Advice) -> list[tuple[str, ...]]:
    """The cells under `MEASURE_HEADINGS`."""
    place, table = Labels(study.scenario).place, advice.measures
    named = table.assign(
        train=[train_name(study, train) for train in table["train"]],
        **{key: table[key].map(place, na_action="ignore") for key in ("towards", "via")},
    )
    return [_measure(rows.to_dict("records")) for _, rows in named.groupby("rank")]


def remainder(advice: Advice, days: int) -> str:
    return (
        f"That leaves {trains(advice.remaining_trains)} trains a day, and a delay per train of "
        f"{mean(advice.remaining_delay_min, advice.remaining_delay_min_ci)} min. On "
        f"{counted(days, 'other day')} it is "
        f"{mean(advice.fresh_delay_min, advice.fresh_delay_min_ci)} min."
    )
