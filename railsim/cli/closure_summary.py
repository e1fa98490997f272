"""What `railsim closure` prints."""

import pandas as pd

from railsim.cli.terminal import counted, print_table
from railsim.model.labels import Labels
from railsim.studies.closure.advice import Advice
from railsim.studies.closure.result import ClosureStudy
from railsim.views.closure.wording import (
    BUNCHES,
    DELAY_IS,
    DELAYED,
    KEEPS_TO_IT,
    MEASURE_HEADINGS,
    Columns,
    capacity,
    headline,
    measures,
    queue,
    remainder,
    trains,
    why_both,
    with_range,
)

MOST_MEASURES = 40


def print_summary(study: ClosureStudy) -> None:
    _print_usual(study)
    if len(study.rows) > 1:
        print(
            "\nBy the number of freight trains: means, with 5 to 95 % of days. * is the usual one."
        )
        for following_s in study.rows["following_s"].unique():
            rows = study.rows[study.rows["following_s"] == following_s]
            _print_volumes(f"Delayed trains, following at {following_s:g} s", rows, DELAYED)
            if following_s == study.closure.following_s:
                _print_volumes(f"Bunches, following at {following_s:g} s", rows, BUNCHES)
    if study.advice is not None:
        _print_advice(study, study.advice)


def _print_usual(study: ClosureStudy) -> None:
    closure, usual = study.closure, study.usual
    name = Labels(study.scenario).place
    print(
        f"{study.scenario.name}: one track from {' to '.join(map(name, closure.between))}, "
        f"{study.length_km:,.1f} km at {closure.speed_kmh:g} km/h\n"
        f"Following at {closure.following_s:g} s, crossing after {closure.crossing_s:g} s; "
        f"{trains(usual['passenger_run'])} passenger and {trains(usual['freight_run'])} freight "
        f"trains a day\n{counted(study.day_count, 'day')} of seed {study.seed}, "
        "with 95 % confidence intervals\n"
    )
    print_table(("", "Mean", "5 to 95 % of days"), headline(study), 1)
    print(DELAY_IS)
    for end in study.waiting[study.waiting["usual"]].to_dict("records"):
        print(queue(end, name(end["station"])))


def _print_volumes(title: str, rows: pd.DataFrame, columns: Columns) -> None:
    cells = [
        (
            f"{row['freight']:>4}{'*' * row['usual']}{'' if row['drawn'] else ' own'}",
            *(with_range(row, name, places) for name, (_, places) in columns.items()),
        )
        for row in rows.to_dict("records")
    ]
    print(f"\n{title}")
    print_table(("Freight", *(label for label, _ in columns.values())), cells, 1)


def _print_advice(study: ClosureStudy, advice: Advice) -> None:
    print(f"\n{capacity(advice)}")
    if advice.measures.empty:
        print(KEEPS_TO_IT)
    else:
        _print_measures(study, advice)
    if why := why_both(study, advice):
        print(why)


def _print_measures(study: ClosureStudy, advice: Advice) -> None:
    groups = measures(study, advice)
    print("To bring the usual traffic down to that delay:\n")
    print_table(MEASURE_HEADINGS, groups[:MOST_MEASURES], 4)
    if len(groups) > MOST_MEASURES:
        print(f"... and {len(groups) - MOST_MEASURES:,} more in measures.csv")
    print(f"\n{remainder(advice, study.day_count)}")
