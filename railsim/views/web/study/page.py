"""What a study comes to, and its views."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from railsim.model.names import counted
from railsim.studies.study_result import Study
from railsim.views.study.measures import (
    KNOCK_ON,
    MEAN_DELAY,
    MISSED,
    MISSED_SHARE,
    PUNCTUALITY,
    Measure,
    figure_of,
    main_figures,
    measures,
    names,
    naming,
    place_name,
    sides,
    trouble,
)
from railsim.views.web.blocks import link
from railsim.views.web.columns import pointing, sentences
from railsim.views.web.page import Finding, Page, View
from railsim.views.web.study import breakdowns, charts, tables
from railsim.views.wording import duration


def study_page(study: Study) -> Page:
    compared = _differences(study) if study.against else ()
    findings = [*pointing(_unfinished(study)[:2], "unfinished"), *compared, *_worst(study)]
    return Page(
        title=" against ".join(names(study)),
        subject=f"Delay study: {counted(len(study.days), 'day')} of seed {study.seed}",
        verdict=" ".join(_verdict(study)),
        clean=not study.findings,
        findings=[*pointing(study.notes, "notes"), *findings],
        facts=_facts(study),
        views=list(_views(study)),
        description=study.scenario.description,
    )


def _unfinished(study: Study) -> list[str]:
    return [*map(naming(study).sentence, study.findings)]


def _views(study: Study) -> Iterator[View]:
    if study.against:
        blocks = [tables.comparison_table(study), charts.comparison_chart(study)]
        yield View("comparison", "Comparison", blocks)
    blocks = [*charts.punctuality_chart(study), tables.threshold_table(study)]
    yield View(
        "punctuality", "Punctuality", [*blocks, *sentences("notes", "Notes", "Note", study.notes)]
    )
    unfinished = sentences("unfinished", "Unfinished days", "What happened", _unfinished(study))
    yield View("days", "Days", [charts.days_chart(study), *unfinished, *tables.day_tables(study)])
    labels: dict[str, Callable[[Any], str]] = {
        "station": naming(study).place,
        "line": naming(study).line,
        "group": str,
    }
    for by, label in labels.items():
        blocks = [*breakdowns.delay_chart(study, by, label), tables.delay_table(study, by, label)]
        yield View(f"{by}s", f"{by.capitalize()}s", blocks)
    hours = tables.delay_table(study, "hour", "{:02d}:00".format)
    yield View("hours", "Hours", [*breakdowns.hours_chart(study), hours])
    yield View("trains", "Trains", [tables.train_table(study)])
    blocks = [*breakdowns.connection_chart(study), tables.connection_table(study)]
    yield View("connections", "Connections", blocks)
    blocks = [*breakdowns.knock_on_chart(study), tables.knock_on_table(study)]
    yield View("knock-on", "Knock-on", blocks)


def _verdict(study: Study) -> Iterator[str]:
    summary = study.summary
    if study.against:
        timed = all(math.isfinite(side.summary["mean_delay_s"]) for side in sides(study))
        yield _difference(study, MEAN_DELAY if timed else KNOCK_ON)
    elif math.isnan(summary["mean_delay_s"]):
        yield f"Trains lose {duration(summary['knock_on_s'])} a day to one another."
    else:
        yield (
            f"{100 * summary['punctuality']:.1f} % of trains end {PUNCTUALITY.label.lower()}, "
            f"and the mean delay is {duration(summary['mean_delay_s'])}."
        )
    if not study.findings:
        yield "Every train finished on every day."
    else:
        yield "Not every train finished."


def _difference(study: Study, measure: Measure) -> str:
    value, error = figure_of(main_figures(study), measure, "difference")
    what = "Punctuality" if measure is PUNCTUALITY else measure.label
    what = "The number of missed connections" if measure is MISSED else what
    if round(value, 9) == 0:
        return f"{what} is the same in both."
    size = measure.spelt_change(abs(value), error).removeprefix("+")
    doubt = "" if abs(value) > error else ", which may be chance"
    way = "higher" if value > 0 else "lower"
    return f"{what} is {size} {way} in “{names(study)[1]}”{doubt}."


def _differences(study: Study) -> Iterator[Finding]:
    rows, charted = main_figures(study), {measure.label for measure in measures(study)}
    for measure in measures(study, thresholds=False):
        if measure is not MEAN_DELAY and math.isfinite(rows["difference"][measure.key]):
            place = link("difference", show=measure.label)
            place = place if measure.label in charted else link("curve")
            yield Finding(_difference(study, measure), place)


def _worst(study: Study) -> Iterator[Finding]:
    for n, side in enumerate(sides(study)):
        whose = f"{names(study)[n]}: " if study.against else ""
        for text, place in _worst_of(study, n):
            yield Finding(whose + text, place)
        day = side.summary["worst_day"]
        if len(side.days.drop(columns="day").drop_duplicates()) > 1:
            text = f"{whose}Day {day} was the worst, with {trouble(side.days.iloc[day - 1])}."
            yield Finding(text, link("days"))


def _worst_of(study: Study, n: int) -> Iterator[tuple[str, str]]:
    """Of the rows that the charts show."""
    found, rows, _ = breakdowns.place_rows(study)
    for at, row in _top(found[n].reindex(rows), "knock_on_s"):
        lost = KNOCK_ON.spelt(row["knock_on_s"], row["knock_on_s_ci"])
        text = f"Most knock-on delay arises at {place_name(study, rows[at])}: {lost}"
        yield f"{text}, mainly {row['main_cause']}.", link("arises", mark=at)
    found, rows, _ = breakdowns.connection_rows(study)
    for at, row in _top(found[n].reindex(rows), "missed"):
        one, other, station, _ = rows[at]
        missed = MISSED_SHARE.spelt(1 - row["kept_share"], row["kept_share_ci"])
        text = f"The connection from {one} to {other} at {place_name(study, station)}"
        yield f"{text} is missed on {missed}.", link("missed", mark=at)
    found, rows, _ = breakdowns.delay_rows(study, "station")
    for at, row in _top(found[n].reindex(rows), "p95_s"):
        text = f"At {place_name(study, rows[at])}, one arrival in twenty is"
        yield f"{text} {duration(row['p95_s'])} late or more.", link("by-station", mark=at)


def _top(rows: pd.DataFrame, key: str) -> Iterator[tuple[int, Any]]:
    if rows[key].max() >= 0.5:
        yield (at := int(rows[key].argmax())), rows.iloc[at]


def _facts(study: Study) -> dict[str, str]:
    rows = main_figures(study)
    if study.against is None:
        return {one.label: one.spelt(*figure_of(rows, one, "this")) for one in measures(study)}
    return {
        f"{one.label}, other less first": one.spelt_change(
            *figure_of(rows, one, "difference")
        ).replace("-", "−")
        for one in measures(study, thresholds=False)
    }
