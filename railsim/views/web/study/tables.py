"""The tables of a study. Those of two scenarios are one, with a column that tells them apart."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from railsim.studies.study_result import Study
from railsim.studies.study_tables import PERCENTILES
from railsim.views.study.frame import NO_ARRIVALS
from railsim.views.study.measures import PUNCTUALITY, compared, place_name, sides
from railsim.views.web.blocks import Block, Column, table
from railsim.views.web.columns import in_words, with_interval

_INTERVALS = "± is half the width of the 95 % confidence interval."


def _rows(study: Study, name: str) -> pd.DataFrame:
    pairs = zip(sides(study), ("first", "other"), strict=False)
    both = [getattr(side, name).assign(scenario=label) for side, label in pairs]
    return pd.concat(both, ignore_index=True)


def _greatest(rows: pd.DataFrame, *by: str) -> pd.DataFrame:
    return rows.sort_values(list(by), ascending=False, kind="stable")


def _table(
    study: Study, id_: str, title: str, rows: pd.DataFrame, columns: list[Column], **keys: Any
) -> Block:
    which = [Column("Scenario", rows["scenario"])] if study.against else []
    return table(id_, title, [columns[0], *which, *columns[1:]], **keys)


def comparison_table(study: Study) -> Block:
    cells = [
        [cell.replace("-", "−") if n else cell for n, cell in enumerate(row)]
        for row in compared(study)
    ]
    first, other = (side.scenario.name for side in sides(study))
    columns = in_words(
        ("Figure", f"First: {first}", f"Other: {other}", "The other less the first"), cells
    )
    return table("comparison", "Two scenarios on the same days", columns, note=_INTERVALS)


def threshold_table(study: Study) -> Block:
    rows = _rows(study, "punctuality").dropna(subset="punctuality")
    rows = rows.sort_values("threshold_min", kind="stable")
    columns = [
        Column("Less late than", 60 * rows["threshold_min"], "duration"),
        *with_interval("Trains", rows, "punctuality", "percent"),
    ]
    keys = {"note": _INTERVALS, "empty": NO_ARRIVALS}
    return _table(study, "thresholds", "By threshold", rows, columns, **keys)


def day_tables(study: Study) -> list[Block]:
    rows = _rows(study, "days")
    rows = rows.assign(unfinished=rows["trains"] - rows["finished"])
    rows = _greatest(rows, "unfinished", "mean_delay_s", "knock_on_s")
    columns = [
        Column("Day", rows["day"], "number"),
        Column("Trains", rows["trains"], "number"),
        Column("Unfinished", rows["unfinished"], "number"),
        Column("Mean delay", rows["mean_delay_s"], "duration"),
        Column("Greatest delay", rows["greatest_delay_s"], "duration"),
        Column(PUNCTUALITY.label, rows["punctuality"], "percent", 1),
        Column("Knock-on delay", rows["knock_on_s"], "duration"),
        Column("Connections missed", rows["connections_missed"], "number"),
    ]
    note = (
        "By unfinished trains, then by mean delay at the last call, then by knock-on delay. "
        f"To replay one: railsim run SCENARIO --day N --seed {study.seed}"
    )
    faulty = rows["unfinished"] > 0
    return [_table(study, "days", "Each day", rows, columns, note=note, faulty=faulty)]


def delay_table(study: Study, by: str, label: Callable[[Any], str]) -> Block:
    rows = _rows(study, f"{by}s")
    rows = rows.sort_values(by, kind="stable") if by == "hour" else _greatest(rows, "p95_s")
    columns = [
        Column(by.capitalize(), [*map(label, rows[by])]),
        Column("Arrivals a day", rows["arrivals"], "number"),
        *with_interval("Mean delay", rows, "mean_delay_s", "duration", 0),
        *(Column(f"{p} % within", rows[f"p{p}_s"], "duration") for p in PERCENTILES),
        *with_interval(PUNCTUALITY.label, rows, "punctuality", "percent"),
    ]
    elsewhere = any(len(side.stations) for side in sides(study))
    empty = "No train arrives on track that names a line." if elsewhere else NO_ARRIVALS
    return _table(study, f"{by}s", f"Each {by}", rows, columns, empty=empty)


def train_table(study: Study) -> Block:
    rows = _rows(study, "trains")
    rows = rows.assign(
        unfinished=rows["runs"] - rows["finished"],
        trouble_s=rows[["mean_delay_s", "knock_on_s"]].max(axis=1),
    )
    rows = _greatest(rows, "unfinished", "trouble_s")
    columns = [
        Column("Train", rows["train"]),
        Column("Runs", rows["runs"], "number"),
        Column("Finished", rows["finished"], "number"),
        *with_interval("Mean delay", rows, "mean_delay_s", "duration", 0),
        *with_interval(PUNCTUALITY.label, rows, "punctuality", "percent"),
        *with_interval("Loses to others", rows, "knock_on_s", "duration", 0),
        *with_interval("Costs others", rows, "caused_s", "duration", 0),
    ]
    note = (
        "First those that did not always finish, then by delay at the end or by time lost to "
        "others, even if that was made up. Times are means per run."
    )
    keys = {"note": note, "faulty": rows["unfinished"] > 0}
    return _table(study, "trains", "Each train", rows, columns, **keys)


def connection_table(study: Study) -> Block:
    rows = _greatest(_rows(study, "connections"), "missed")
    columns = [
        Column("Station", [place_name(study, station) for station in rows["station"]]),
        Column("From", rows["from"]),
        Column("To", rows["to"]),
        Column("Days kept", rows["kept"], "number"),
        Column("Days missed", rows["missed"], "number"),
        *with_interval("Kept", rows, "kept_share", "percent"),
    ]
    empty = "The scenario states no connections."
    return _table(study, "connections", "Each connection", rows, columns, empty=empty)


def knock_on_table(study: Study) -> Block:
    rows = _greatest(_rows(study, "knock_on"), "knock_on_s")
    columns = [
        Column("Place", [place_name(study, place) for place in rows["place"]]),
        Column("Cause", rows["cause"]),
        *with_interval("Lost a day", rows, "knock_on_s", "duration", 0),
    ]
    empty = "No train lost time to another."
    return _table(study, "knock-on", "By place and cause", rows, columns, empty=empty)
