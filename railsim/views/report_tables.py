"""The summary and the short tables of the report, as text."""

from dataclasses import dataclass

import pandas as pd

from railsim.model.clock import format_clock
from railsim.views.margins import folded_margins, verdict
from railsim.views.run import Run
from railsim.views.wording import duration

MOST_ROWS = 40


@dataclass(frozen=True)
class Table:
    """`columns` has the cells under each heading. Headings in `figures` are set to the right."""

    title: str
    file: str
    columns: dict[str, list[str]]
    figures: tuple[str, ...]
    faulty: list[bool]
    total: int

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))


def summary(run: Run) -> dict[str, str]:
    facts = run.result.summary
    supplied = {
        name: f"{run.trains[column].sum():,.0f} {unit}"
        for name, column, unit in (("From the wire", "wire_kwh", "kWh"), ("Fuel", "fuel_l", "l"))
        if run.trains[column].notna().any()
    }
    return {
        "Trains finished": f"{facts['finished']:,} of {facts['trains']:,}",
        **({"Cancelled": f"{len(run.cancelled):,}"} if run.cancelled else {}),
        "Distance run": f"{facts['train_km']:,.0f} km",
        "Greatest delay": duration(facts["max_delay_s"]),
        "Lost to other trains": duration(facts["knock_on_s"]),
        "Margin violations": f"{facts['margin_violations']:,}",
        "Work at the wheel": f"{run.trains['traction_kwh'].sum():,.0f} kWh",
        **supplied,
    }


def tables(run: Run) -> list[Table]:
    every = (_unfinished(run), _services(run), _waits(run), _margins(run))
    return [table for table in every if table.total]


def _texts(column: pd.Series) -> list[str]:
    return ["" if pd.isna(value) else str(value) for value in column]


def _numbers(column: pd.Series, digits: int = 0) -> list[str]:
    return ["" if pd.isna(value) else f"{value:,.{digits}f}" for value in column]


def _durations(column: pd.Series) -> list[str]:
    return [duration(seconds) for seconds in column.astype(float)]


def _unfinished(run: Run) -> Table:
    trains = run.trains[run.trains["train"].isin(run.unfinished)]
    rows = trains.head(MOST_ROWS)
    columns = {
        "Train": _texts(rows["train"]),
        "Outcome": _texts(rows["outcome"]),
        "km run": _numbers(rows["distance_km"], 1),
        "Reason": _texts(rows["reason"]),
    }
    title = "Trains that did not finish"
    return Table(title, "trains.csv", columns, ("km run",), [True] * len(rows), len(trains))


def _services(run: Run) -> Table:
    trains = run.trains.assign(
        failed=run.trains["train"].isin(run.unfinished),
        traction_kwh=run.trains["traction_kwh"].mask(run.trains["train"].isin(run.cancelled)),
    )
    services = trains.groupby("service", sort=False, observed=True).agg(
        formation=("formation", "first"),
        trains=("train", "size"),
        failed=("failed", "any"),
        first_s=("departure_s", "min"),
        distance_km=("distance_km", "max"),
        delay_s=("delay_s", "max"),
        knock_on_s=("knock_on_s", "sum"),
        traction_kwh=("traction_kwh", "mean"),
    )
    trouble = services[["failed", "delay_s"]].astype(float).fillna(0).round()
    rows = services.loc[
        trouble.sort_values(["failed", "delay_s"], ascending=False, kind="stable").index[:MOST_ROWS]
    ]
    ways = {
        service.id: " – ".join(run.station_name(service.calls[n].station) for n in (0, -1))
        for service in run.scenario.timetable
    }
    words = {
        "Service": [str(service) for service in rows.index],
        "From and to": [ways[service] for service in rows.index],
        "Formation": _texts(rows["formation"]),
    }
    figures = {
        "Trains": _numbers(rows["trains"]),
        "First leaves": [format_clock(time_s) for time_s in rows["first_s"]],
        "km": _numbers(rows["distance_km"], 1),
        "Greatest delay at the end": _durations(rows["delay_s"]),
        "Lost to others": _durations(rows["knock_on_s"]),
        "kWh a train": _numbers(rows["traction_kwh"]),
    }
    faulty = list(rows["failed"])
    return Table("Services", "trains.csv", words | figures, tuple(figures), faulty, len(services))


def _waits(run: Run) -> Table:
    waits = run.result.waits
    rows = waits.sort_values("lost_s", ascending=False, kind="stable", na_position="first").head(
        MOST_ROWS
    )
    words = {
        "Train": _texts(rows["train"]),
        "Place": _texts(rows["place"]),
        "Cause": _texts(rows["cause"]),
        "Other train": _texts(rows["other_train"]),
    }
    figures = {
        "From": [format_clock(time_s) for time_s in rows["from_s"]],
        "To": [format_clock(time_s) for time_s in rows["to_s"]],
        "Lost": _durations(rows["lost_s"]),
    }
    faulty = [False] * len(rows)
    return Table("Waits", "waits.csv", words | figures, tuple(figures), faulty, len(waits))


def _margins(run: Run) -> Table:
    runs = folded_margins(run.result)
    rows = runs.head(MOST_ROWS)
    figures = {
        "km": _numbers(rows["distance_km"], 1),
        "Minimum": _durations(rows["minimum_s"]),
        "Scheduled": _durations(rows["scheduled_s"]),
        "Margin required": _durations(rows["required_margin_s"]),
        "Verdict": [verdict(row) for _, row in rows.iterrows()],
    }
    columns = {"Trains": _texts(rows["trains"])} | figures
    faulty = [not ok for ok in rows["ok"]]
    return Table("Margins", "margins.csv", columns, tuple(figures), faulty, len(runs))
