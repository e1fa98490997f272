"""The page of two runs compared. Differences are the other less this, as in a study."""

from collections.abc import Iterator

import pandas as pd

from railsim.analysis.comparison import NOTICEABLE_S, Comparison
from railsim.assessment import conflicts_beside
from railsim.result import Result
from railsim.views import comparison_wording as wording
from railsim.views.naming import Names
from railsim.views.run import Run
from railsim.views.web.blocks import Block, Column, link, table
from railsim.views.web.day import verdict
from railsim.views.web.day.page import diagram_views, shared_data, table_views
from railsim.views.web.page import Finding, Page, View


def comparison_page(run: Run, against: Result) -> Page:
    other, comparison = Run(against), Comparison(run.result, against)
    names, conflicts = Names(run.scenario, other.scenario), conflicts_beside(run.result)
    name = wording.other_name(run.scenario, other.scenario)
    rows = comparison.trains.sort_values("rank", kind="stable")
    rows = rows.assign(at_s=_moments_s(rows, run, other))
    timetable, *diagrams = diagram_views(run, conflicts, other, name)
    blocks = [_figures(run, other), _trains(rows, names), *_connections(comparison, names)]
    changed = comparison.changed["train"]
    sentences = [wording.train_change(row, names) for row in comparison.changed.to_dict("records")]
    own = verdict.findings(run, conflicts) if run.result.findings else []
    return Page(
        title=run.scenario.name,
        subject=f"Compared with {name}",
        verdict=f"{verdict.verdict(run, conflicts)} {wording.difference(comparison)}",
        clean=not run.result.findings and conflicts.empty and not other.unfinished,
        findings=[*_findings(rows, comparison.connections, names), *own],
        facts={
            what: mine if mine == theirs else f"{mine} against {theirs}"
            for what, (mine, theirs) in list(_both_facts(run, other).items())[:5]
        },
        views=[
            timetable,
            View("comparison", "Comparison", blocks),
            *diagrams,
            *table_views(run, conflicts),
        ],
        description=run.scenario.description,
        shared=shared_data(run, other) | {"changes": list(zip(changed, sentences, strict=True))},
    )


def _moments_s(rows: pd.DataFrame, *runs: Run) -> pd.Series:
    """When a train gets stuck in either run, or else when it differs most."""
    at_s = rows["change_at_s"].where(rows["change_s"].abs() >= NOTICEABLE_S)
    for run in runs:
        at_s = rows["train"].map(run.stuck_s).astype(float).fillna(at_s)
    return at_s


def _both_facts(run: Run, other: Run) -> dict[str, tuple[str, str]]:
    mine, theirs = verdict.facts(run), verdict.facts(other)
    return {what: (mine.get(what, "none"), theirs.get(what, "none")) for what in mine | theirs}


def _findings(rows: pd.DataFrame, connections: pd.DataFrame, names: Names) -> Iterator[Finding]:
    for row in rows[rows["rank"].notna()].head(2 * verdict.MOST_OF_A_KIND).to_dict("records"):
        place = link("timetable", train=row["train"], at=row["at_s"])
        yield Finding(wording.train_change(row, names), place)
    for row in connections.head(verdict.MOST_OF_A_KIND // 2).to_dict("records"):
        place = link("timetable", train=row["from"], at=row["arrival_s"])
        yield Finding(wording.connection_change(row, names), place)


def _figures(run: Run, other: Run) -> Block:
    facts = _both_facts(run, other)
    sides = zip(("This", "The other"), zip(*facts.values(), strict=True), strict=True)
    columns = [Column("Figure", list(facts)), *(Column(side, values) for side, values in sides)]
    note = f"This is {run.scenario.name}, and the other is {other.scenario.name}."
    return table("figures", "The whole day", columns, note=note)


def _trains(rows: pd.DataFrame, names: Names) -> Block:
    moves = rows["change_s"].abs() >= NOTICEABLE_S
    counts = {
        "tracks_changed": "Tracks changed",
        "stops_dropped": "Stops dropped",
        "stops_added": "Stops added",
        "connections_lost": "Connections lost",
    }
    columns = [
        Column("Train", rows["train"]),
        Column("Outcome", rows["this_outcome"]),
        Column("Other outcome", rows["other_outcome"]),
        Column("Arrives", rows["this_arrival_s"], "clock"),
        Column("Other arrives", rows["other_arrival_s"], "clock"),
        Column("Later by", rows["other_arrival_s"] - rows["this_arrival_s"], "duration"),
        Column(
            "Greatest change", rows["change_s"].where(moves | ~rows["ends_otherwise"]), "duration"
        ),
        Column("At", names.places(rows["change_station"].where(moves))),
        *(Column(title, rows[key], "number") for key, title in counts.items() if rows[key].any()),
        Column("Delay", rows["this_delay_s"], "duration"),
        Column("Other delay", rows["other_delay_s"], "duration"),
        Column("kWh", rows["this_traction_kwh"], "number"),
        Column("Other kWh", rows["other_traction_kwh"], "number"),
    ]
    return table(
        "compared",
        "Train by train",
        columns,
        note="First those that end otherwise, then by the greatest change at any call.",
        faulty=rows["ends_otherwise"],
        leads_to="timetable",
        choices={"train": rows["train"], "at": rows["at_s"]},
    )


def _connections(comparison: Comparison, names: Names) -> Iterator[Block]:
    rows = comparison.connections
    if len(rows):
        columns = [
            Column("From", rows["from"]),
            Column("To", rows["to"]),
            Column("Station", names.places(rows["station"])),
            Column("Arrives", rows["arrival_s"], "clock"),
            Column("In the other run", rows["other_kept"].map({True: "saved", False: "lost"})),
        ]
        yield table(
            "compared-connections",
            "Connections that differ",
            columns,
            faulty=~rows["other_kept"],
            leads_to="timetable",
            choices={"train": rows["from"], "at": rows["arrival_s"]},
        )
