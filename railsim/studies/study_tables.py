"""The tables of a study, from its totals. A `_ci` is half the width of a 95 % interval."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railsim.engine.records import Cause
from railsim.studies.chance import Floats
from railsim.studies.confidence import paired_error, ratio_with_error, share_with_error
from railsim.studies.percentiles import percentile_with_error
from railsim.studies.tallies import PUNCTUAL_S, OfDay, OfTrain, Tallies

PERCENTILES = (50, 75, 90, 95, 99)
# Bounds the memory for a network with thousands of stations or groups.
ROWS_AT_ONCE = 256


def with_error(name: str, value: Any, error: Any) -> dict[str, Any]:
    """Such as mean_delay_s and mean_delay_s_ci."""
    return {name: value, f"{name}_ci": error}


def _ratio(name: str, totals: Floats, counts: Floats) -> dict[str, Any]:
    return with_error(name, *ratio_with_error(totals, counts))


def threshold_name(threshold_s: float) -> str:
    return f"under_{round(threshold_s / 60, 5):.10g}_min"


def daily(tallies: Tallies) -> dict[str, tuple[Floats, Floats]]:
    """For each main figure, each day's total and the count that it is taken over."""
    rows, each_day = tallies.rows.T, np.ones(tallies.days)
    under = zip(tallies.thresholds_s.tolist(), rows[len(OfDay) :], strict=True)
    return {
        "mean_delay_s": (rows[OfDay.DELAY_S], rows[OfDay.ARRIVED]),
        "punctuality": (rows[OfDay.PUNCTUAL], rows[OfDay.JUDGED]),
        **{threshold_name(limit_s): (trains, rows[OfDay.JUDGED]) for limit_s, trains in under},
        "knock_on_s": (rows[OfDay.KNOCK_ON_S], each_day),
        "connections_kept": (rows[OfDay.KEPT], each_day),
        "connections_missed": (rows[OfDay.CONNECTIONS] - rows[OfDay.KEPT], each_day),
    }


def day_table(tallies: Tallies) -> pd.DataFrame:
    rows = tallies.rows.T
    with np.errstate(all="ignore"):
        figures = {name: totals / counts for name, (totals, counts) in daily(tallies).items()}
    table = pd.DataFrame(
        {
            "day": np.arange(1, tallies.days + 1),
            "trains": rows[OfDay.TRAINS],
            "finished": rows[OfDay.FINISHED],
            "greatest_delay_s": np.where(rows[OfDay.ARRIVED], rows[OfDay.MAX_DELAY_S], np.nan),
            **figures,
        }
    )
    whole = ("trains", "finished", "connections_kept", "connections_missed")
    return table.astype(dict.fromkeys(whole, int))


def headline(tallies: Tallies) -> dict[str, float]:
    return {
        key: float(value)
        for name, days in daily(tallies).items()
        if not name.startswith("under_")
        for key, value in _ratio(name, *days).items()
    }


def punctuality_table(tallies: Tallies) -> pd.DataFrame:
    """At the trains' last calls. It comes from the days, as the headline does."""
    figures = daily(tallies)
    rows = [
        {"threshold_min": limit_s / 60, **_ratio("punctuality", *figures[threshold_name(limit_s)])}
        for limit_s in tallies.thresholds_s.tolist()
    ]
    return pd.DataFrame(rows, dtype=float)


def curve_table(tallies: Tallies) -> pd.DataFrame:
    """The same at each edge of a class, up to the greatest delay and the highest threshold."""
    counts = _counts(tallies, tallies.breakdown.rows_by("all"))[:, 0]
    highest_s = max(tallies.rows[:, OfDay.MAX_DELAY_S].max(), tallies.thresholds_s[-1])
    edges_s = tallies.edges_s[: tallies.edges_s.searchsorted(highest_s, "right") + 1]
    under = counts.cumsum(axis=1)[:, : len(edges_s)]
    shares = _ratio("punctuality", under, counts.sum(axis=1, keepdims=True))
    curve = pd.DataFrame({"threshold_min": edges_s / 60, **shares})
    # One figure has one interval, so the chosen thresholds take theirs from the days here too.
    curve.iloc[edges_s.searchsorted(tallies.thresholds_s)] = punctuality_table(tallies).to_numpy()
    return curve


def comparison_table(one: Tallies, other: Tallies) -> pd.DataFrame:
    mine, theirs = daily(one), daily(other)
    rows = []
    for name in (name for name in mine if name in theirs):
        this, that = ratio_with_error(*mine[name]), ratio_with_error(*theirs[name])
        rows.append((name, *this, *that, that[0] - this[0], paired_error(mine[name], theirs[name])))
    figures = (f"{name}{end}" for name in ("this", "other", "difference") for end in ("", "_ci"))
    return pd.DataFrame(rows, columns=["figure", *figures])


def delay_table(tallies: Tallies, by: str) -> pd.DataFrame:
    """Of the scheduled arrivals at all stops."""
    rows = tallies.breakdown.rows_by(by)
    starts = range(0, max(len(rows), 1), ROWS_AT_ONCE)
    parts = [_delays(tallies, rows[start : start + ROWS_AT_ONCE]) for start in starts]
    table = pd.concat(parts, ignore_index=True)
    labels = [tallies.breakdown.keys[row][1] for row in rows]
    table.insert(0, by, pd.Series(labels, dtype="str").astype(int if by == "hour" else "str"))
    return table


def _delays(tallies: Tallies, rows: list[int]) -> pd.DataFrame:
    counts = _counts(tallies, rows)
    under = counts.cumsum(axis=2)
    made, due = under[:, :, -2], under[:, :, -1]
    columns = {
        "arrivals": (due.sum(axis=0) / tallies.days).astype(int),
        **_ratio("mean_delay_s", tallies.delays_s[: len(counts), rows], made),
    }
    with np.errstate(all="ignore"):
        means_s = tallies.class_sums_s[rows] / counts.sum(axis=0)
    for percent in PERCENTILES:
        found = percentile_with_error(under[:, :, :-1], means_s, tallies.edges_s, percent)
        columns |= with_error(f"p{percent}_s", *found)
    limits_s = {threshold_name(limit_s): limit_s for limit_s in tallies.thresholds_s.tolist()}
    for name, limit_s in {"punctuality": PUNCTUAL_S, **limits_s}.items():
        columns |= _ratio(name, under[:, :, tallies.edges_s.searchsorted(limit_s)], due)
    return pd.DataFrame(columns)


def _counts(tallies: Tallies, rows: list[int]) -> NDArray[Any]:
    return tallies.counts[: tallies.days, rows].astype(float)


def train_table(tallies: Tallies, extra_runs: NDArray[np.intp]) -> pd.DataFrame:
    """The extra trains of one id share a row. Cancelled trains have none."""
    ids = np.array(tallies.names.ids, object)
    ids[extra_runs] = [id_.rpartition("/")[0] for id_ in ids[extra_runs]]
    live = np.flatnonzero(tallies.layout.live)
    codes, labels = pd.factorize(ids[live])
    sums = np.zeros((len(labels), len(OfTrain), len(tallies.days_by_fold)))
    np.add.at(sums, codes, tallies.trains[: tallies.days, :, live].T)
    sums = sums.transpose(1, 2, 0)
    judged = np.where(np.isin(labels, ids[tallies.layout.judged]), 1.0, np.nan)
    runs, finished = sums[OfTrain.RUNS], sums[OfTrain.FINISHED]
    punctual = share_with_error(sums[OfTrain.PUNCTUAL].sum(axis=0) * judged, runs.sum(axis=0))
    return pd.DataFrame(
        {
            "train": pd.array(labels, dtype="str"),
            "runs": runs.sum(axis=0).astype(int),
            "finished": finished.sum(axis=0).astype(int),
            **_ratio("mean_delay_s", sums[OfTrain.DELAY_S] * judged, finished),
            **with_error("punctuality", *punctual),
            **_ratio("knock_on_s", sums[OfTrain.KNOCK_ON_S], runs),
            **_ratio("caused_s", sums[OfTrain.CAUSED_S], runs),
        }
    )


def connection_table(tallies: Tallies) -> pd.DataFrame:
    kept, tried = tallies.kept, tallies.tried
    return pd.DataFrame(
        {
            **{
                key: pd.array([names[n] for names in tallies.connections], dtype="str")
                for n, key in enumerate(("from", "to", "station"))
            },
            "kept": kept.astype(int),
            "missed": (tried - kept).astype(int),
            **with_error("kept_share", *share_with_error(kept, tried)),
        }
    )


def knock_on_table(tallies: Tallies) -> pd.DataFrame:
    """Per day, the dearest first."""
    lost_s = tallies.lost_s[: tallies.days]
    places, causes = np.nonzero(lost_s.sum(axis=0) > 0)
    return _losses(tallies, places, {"cause": _causes(causes)}, lost_s[:, places, causes])


def place_table(tallies: Tallies) -> pd.DataFrame:
    """The same with all causes together."""
    lost_s = tallies.lost_s[: tallies.days]
    by_cause_s = lost_s.sum(axis=0)
    places = np.flatnonzero(by_cause_s.any(axis=1))
    columns = {
        "main_cause": _causes(by_cause_s[places].argmax(axis=1)),
        "share": by_cause_s[places].sum(axis=1) / by_cause_s.sum(),
    }
    return _losses(tallies, places, columns, lost_s[:, places].sum(axis=2))


def _causes(numbers: NDArray[np.intp]) -> Any:
    names = [Cause(number).name.lower().replace("_", "-") for number in numbers.tolist()]
    return pd.array(names, dtype="str")


def _losses(
    tallies: Tallies, places: NDArray[np.intp], columns: dict[str, Any], lost_s: Floats
) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "place": pd.array([tallies.layout.places[n] for n in places], dtype="str"),
            **columns,
            **_ratio("knock_on_s", lost_s, tallies.days_by_fold[:, None]),
        }
    )
    return table.sort_values("knock_on_s", ascending=False, kind="stable", ignore_index=True)
