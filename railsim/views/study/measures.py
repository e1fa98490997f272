"""A study's main figures as people read them, in the terminal, in plots and in the report."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import pandas as pd

from railsim.model.names import counted
from railsim.studies.study_result import Study
from railsim.views.naming import Names

_NAMES: WeakKeyDictionary[Study, Names] = WeakKeyDictionary()

MOST_DECIMALS = 4


@dataclass(frozen=True)
class Measure:
    """`key` names it in a study's tables, and `scale` takes it from there to `unit`."""

    key: str
    label: str
    unit: str
    scale: float = 1.0

    def spelt(self, value: float, error: float) -> str:
        """Such as "37.8 ± 1.7 s"."""
        return self._spelt(value, error, "", self.unit)

    def spelt_change(self, value: float, error: float) -> str:
        return self._spelt(value, error, "+", self.change_unit)

    @property
    def change_unit(self) -> str:
        return "points" if self.unit == "%" else self.unit

    def _spelt(self, value: float, error: float, sign: str, unit: str) -> str:
        if math.isnan(value):
            return "none"
        value, error = value * self.scale, error * self.scale
        # Enough for the error to show.
        shown = error >= 0.5 * 10**-MOST_DECIMALS
        decimals = min(max(-math.floor(math.log10(error)), 1), MOST_DECIMALS) if shown else 1
        reach = "" if math.isnan(error) else f" ± {error:,.{decimals}f}"
        return f"{value:{sign}z,.{decimals}f}{reach} {unit}"


MEAN_DELAY = Measure("mean_delay_s", "Mean delay", "s")
PUNCTUALITY = Measure("punctuality", "Under 5 min late", "%", 100)
KNOCK_ON = Measure("knock_on_s", "Knock-on delay", "min a day", 1 / 60)
MISSED = Measure("connections_missed", "Missed connections", "a day")
MISSED_SHARE = Measure("missed_share", "Missed", "% of days", 100)


def sides(study: Study) -> list[Study]:
    """The study, and the one that it is set against."""
    return [study] if study.against is None else [study, study.against]


def names(study: Study) -> list[str]:
    """Of the `sides`. A scenario and its edited copy often share a name."""
    found = [side.scenario.name for side in sides(study)]
    if len(set(found)) < len(found):
        return [f"{name} ({which})" for name, which in zip(found, ("first", "other"), strict=True)]
    return found


def measures(study: Study, thresholds: bool = True) -> list[Measure]:
    """Those that apply: delay needs scheduled arrivals, and a missed connection needs one."""
    found = []
    if any(not math.isnan(side.summary["punctuality"]) for side in sides(study)):
        found += [MEAN_DELAY, *(_thresholds(study) if thresholds else [PUNCTUALITY])]
    has_connections = any(len(side.connections) for side in sides(study))
    return [*found, KNOCK_ON, *([MISSED] if has_connections else [])]


def _thresholds(study: Study) -> list[Measure]:
    keys = [key for key in study.days.columns if key.startswith("under_")]
    return [Measure(key, f"Under {key.split('_')[1]} min late", "%", 100) for key in keys]


def naming(study: Study) -> Names:
    if study not in _NAMES:
        _NAMES[study] = Names(*(side.scenario for side in sides(study)))
    return _NAMES[study]


def place_name(study: Study, place: str) -> str:
    return naming(study).place(place)


def main_figures(study: Study) -> pd.DataFrame:
    """The comparison by figure. Set against itself, a study lists each with its interval."""
    return study.compare(study.against or study).set_index("figure")


def compared(study: Study) -> list[tuple[str, str, str, str]]:
    """Each measure's label, both its figures, and the other less the first."""
    rows = main_figures(study)
    return [
        (
            measure.label,
            measure.spelt(*figure_of(rows, measure, "this")),
            measure.spelt(*figure_of(rows, measure, "other")),
            measure.spelt_change(*figure_of(rows, measure, "difference")),
        )
        for measure in measures(study)
    ]


def figure_of(rows: pd.DataFrame, measure: Measure, column: str) -> tuple[float, float]:
    return rows[column][measure.key], rows[f"{column}_ci"][measure.key]


def trouble(day: pd.Series) -> str:
    if unfinished := int(day["trains"] - day["finished"]):
        return f"{counted(unfinished, 'train')} unfinished"
    if math.isnan(day["mean_delay_s"]):
        return f"{day['knock_on_s'] / 60:,.1f} min of knock-on delay"
    return f"a mean delay of {day['mean_delay_s']:,.1f} s"
