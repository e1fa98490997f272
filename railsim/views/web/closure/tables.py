"""The tables of a closure study."""

from collections.abc import Sequence

import pandas as pd

from railsim.studies.closure.advice import Advice
from railsim.studies.closure.result import ClosureStudy
from railsim.views.closure import wording
from railsim.views.web.blocks import Block, Column, table
from railsim.views.web.closure.charts import strip_name
from railsim.views.web.columns import Places, in_words

_NOTE = "Means per day. In brackets, 5 to 95 % of days."
# Of each table, its title and its figures.
_BY_VOLUME: dict[str, tuple[str, wording.Columns]] = {
    "delays": (
        "Minutes of delay",
        {
            "mean_delay_min": ("Per train", 1),
            "mean_passenger_delay_min": ("Per passenger train", 1),
            "mean_freight_delay_min": ("Per freight train", 1),
            "delay_per_delayed_passenger_min": ("Per delayed passenger train", 1),
            "delay_per_delayed_freight_min": ("Per delayed freight train", 1),
            "max_delay_min": ("Longest of a day", 0),
        },
    ),
    "delayed": ("How many trains are delayed", wording.DELAYED),
    "bunches": ("Bunches and their trains", wording.BUNCHES),
}


def _traffic(rows: pd.DataFrame) -> Sequence[Column]:
    kinds = [
        "usual" if usual else "" if drawn else "the scenario's own"
        for usual, drawn in zip(rows["usual"], rows["drawn"], strict=True)
    ]
    return [
        Column("Freight trains", rows["freight"], "number"),
        Column("Following, s", rows["following_s"], "number"),
        Column("Traffic", kinds),
    ]


def volume_table(study: ClosureStudy, name: str) -> Block:
    (title, figures), rows = _BY_VOLUME[name], study.rows.to_dict("records")
    columns = [
        Column(label, [wording.with_range(row, key, places) for row in rows])
        for key, (label, places) in figures.items()
    ]
    faulty = study.rows["unfinished_days"] > 0
    columns = [*_traffic(study.rows), *columns]
    return table(f"table-{name}", title, columns, note=_NOTE, faulty=faulty)


def usual_table(study: ClosureStudy) -> Block:
    columns = in_words(("Figure", "Mean", "5 to 95 % of days"), wording.headline(study))
    note = "Means per day, with their 95 % confidence intervals."
    return table("usual", "The usual traffic", columns, note=note)


def waiting_table(study: ClosureStudy) -> Block:
    rows = study.waiting.sort_values("usual", ascending=False, kind="stable")
    columns = [
        Places(study.scenario).column("Station", rows["station"]),
        Column("Tracks", rows["tracks"], "number"),
        *_traffic(rows),
        Column("Longest queue of a day", rows["most_waiting"], "number", 1),
        Column("On 95 % of days at most", rows["most_waiting_p95"], "number", 1),
        Column("Longest ever", rows["most_waiting_ever"], "number"),
        Column("Days with no track free", rows["days_too_full_percent"] / 100, "percent"),
    ]
    note = "One track has to stay free for the trains that come out of the stretch."
    faulty = rows["usual"] & (rows["days_too_full_percent"] > 0)
    return table("waiting", "Trains that wait at each end", columns, note=note, faulty=faulty)


def day_table(study: ClosureStudy) -> Block:
    rows = study.sample_day
    columns = [
        Column("Train", [wording.train_name(study, train) for train in rows["train"]]),
        Column("Kind", rows["kind"]),
        Places(study.scenario).column("Towards", rows["towards"]),
        Column("Arrives", rows["arrival_s"], "clock"),
        Column("Enters", rows["entry_s"], "clock"),
        Column("Leaves", rows["exit_s"], "clock"),
        Column("Delay", rows["delay_s"], "duration"),
    ]
    return table(
        "trains",
        "The trains of day 1",
        columns,
        faulty=rows["exit_s"].isna(),
        empty="No train runs through the stretch on this day.",
        leads_to="day",
        choices={"show": [*map(strip_name, rows["arrival_s"])]},
    )


def measure_table(study: ClosureStudy, advice: Advice) -> Block:
    cells = wording.measures(study, advice)
    note = f"{wording.remainder(advice, study.day_count)} {wording.why_both(study, advice)}"
    return table(
        "measures",
        "To bring the usual traffic down to the tolerated delay",
        in_words(wording.MEASURE_HEADINGS, cells),
        note=note.strip() if cells else "",
        empty=wording.KEEPS_TO_IT,
    )
