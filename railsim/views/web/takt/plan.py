"""The page of a plan: its timetable, or why there is none."""

from collections.abc import Iterator

import numpy as np

from railsim.analysis.takt.periods import some_of
from railsim.analysis.takt.verdict import labelled as labelled_check
from railsim.assessment import conflicts_beside
from railsim.model.names import counted
from railsim.model.scenario import Scenario
from railsim.model.variants import without_incidents
from railsim.planning.takt.takt_plan import TaktPlan, labelled
from railsim.simulation import simulate
from railsim.takt_check import check_takt
from railsim.views.run import Run
from railsim.views.style import BLUE, blend
from railsim.views.takt import wording
from railsim.views.web import charts
from railsim.views.web.blocks import Block, Column, chart, link, table
from railsim.views.web.columns import Places, pointing, sentences
from railsim.views.web.day.page import diagram_views, shared_data
from railsim.views.web.page import Finding, Page, View
from railsim.views.web.takt.check_tables import CHANGE, check_table, columns_of
from railsim.views.web.takt.pictures import Pictures

_TIMES = ("Out: arrives", "Out: leaves", "Back: arrives", "Back: leaves")


def plan_page(plan: TaktPlan) -> Page:
    return _without_timetable(plan) if plan.scenario is None else _planned(plan, plan.scenario)


def _subject(plan: TaktPlan) -> str:
    return f"Clock-face plan of seed {plan.seed}"


def _without_timetable(plan: TaktPlan) -> Page:
    verdict, *remedies = plan.findings
    findings, blocks = (
        [],
        sentences("clash", "Demands that cannot all be met", "Demand", plan.clash),
    )
    if plan.status == "infeasible":
        verdict, _, clash = verdict.partition(". ")
        verdict += "."
        findings = pointing([clash] if plan.clash else [], "clash")
    rows = labelled(plan, "remedies")
    columns = [
        Column("With other", rows["remedy"]),
        Column("Change", rows["change"]),
        Column("Place", rows["place"]),
        Column("By", rows["change_s"], "duration"),
    ]
    note = "The changes of one remedy together give a timetable."
    blocks.append(table("remedies", "Remedies", columns, note=note, empty="None was found."))
    return Page(
        title=plan.summary["scenario"],
        subject=_subject(plan),
        verdict=verdict,
        clean=False,
        findings=[*findings, *pointing(remedies, "remedies")],
        facts={"Demands that clash": str(len(plan.clash)), "Remedies": str(len(remedies))},
        views=[View("remedies", "Clash and remedies", blocks)],
    )


def _planned(plan: TaktPlan, scenario: Scenario) -> Page:
    run, check = Run(simulate(without_incidents(scenario))), check_takt(scenario)
    shown = labelled_check(check)
    places, kept = Places(scenario), plan.transfers["kept"]
    trains = counted(len(scenario.trains), "train")
    runs = "The simulator finds faults in it." if plan.findings else wording.RUNS_CLEANLY
    told = [
        *sentences("faults", "Faults", "What the simulator found", plan.findings),
        *sentences("notes", "Notes", "Note", plan.notes),
    ]
    views = [
        *Pictures(check).views(),
        View("minutes", "Minutes", [_minutes(plan), _meetings(plan)]),
        View("transfers", "Transfers", list(_transfers(plan))),
        View("edges", "Edges", [check_table(shown, name) for name in ("edges", "circles")]),
        View("bottlenecks", "Bottlenecks", list(_bottlenecks(plan, places))),
        *diagram_views(run, conflicts_beside(run.result)),
        *([View("notes", "Notes", told)] if told else []),
    ]
    return Page(
        title=scenario.name,
        subject=_subject(plan),
        verdict=f"A timetable of {trains}, {wording.quality(plan)}. {runs}",
        clean=not plan.findings,
        findings=list(_findings(plan, places)),
        facts={
            "Lines": f"{plan.minutes['line'].nunique():,}",
            "Trains": f"{len(scenario.trains):,}",
            **({"Transfers kept": f"{kept.sum():,} of {len(kept):,}"} if len(kept) else {}),
            "Crossings and overtakings": f"{len(plan.meetings):,}",
            "Loops that no train needs": f"{len(plan.unneeded_loops):,}",
        },
        views=views,
        description=scenario.description,
        shared=shared_data(run),
    )


def _findings(plan: TaktPlan, places: Places) -> Iterator[Finding]:
    yield from pointing(plan.findings, "faults")
    lost = plan.transfers[~plan.transfers["kept"]]
    if len(lost):
        worst = plan.given_up[int(lost["passengers"].argmax())]
        text = f"Given up: {counted(len(lost), 'transfer')}. {worst}"
        yield Finding(text, link("given-up"))
    for row in plan.bottlenecks.head(1).to_dict("records"):
        place, taken = places.name(row["place"]), row["occupancy_percent"]
        text = f"{place} is the bottleneck: it is taken for {taken:.0f} % of the period."
        yield Finding(text, link("taken", mark=0))
    yield from pointing(plan.notes, "notes")
    if plan.unneeded_loops:
        text = f"Loops that no train needs: {some_of([*map(places.name, plan.unneeded_loops)])}."
        yield Finding(text, link("loops"))


def _minutes(plan: TaktPlan) -> Block:
    rows = labelled(plan, "minutes")
    columns = [
        Column("Line", rows["line"]),
        Column("Every, min", rows["every_min"], "number"),
        Column("Station", rows["station"]),
        *(
            Column(title, [*map(wording.minute_of_hour, rows[key], rows["every_min"])])
            for title, key in zip(_TIMES, wording.TIMES, strict=True)
        ),
    ]
    note = f"{wording.EVEN_AND_ODD}." if (rows["every_min"] > 60).any() else ""
    return table("minutes", "The lines' minutes", columns, note=note)


def _meetings(plan: TaktPlan) -> Block:
    rows = labelled(plan, "meetings")
    columns = [
        Column("Station", rows["station"]),
        Column("Kind", rows["kind"]),
        Column("Minute", [*map(wording.minute_of_hour, rows["minute"], rows["every_min"])]),
        Column("Train", rows["train"]),
        Column("Other train", rows["other_train"]),
    ]
    choices = {"station": plan.meetings["station"]}
    title = "Crossings and overtakings"
    return table("meetings", title, columns, leads_to="stations", choices=choices)


def _transfers(plan: TaktPlan) -> Iterator[Block]:
    for id_, title, kept in (("given-up", "Given up", False), ("kept", "Kept", True)):
        rows = labelled(plan, "transfers")[plan.transfers["kept"] == kept]
        rows = rows.sort_values("passengers", ascending=False, kind="stable")
        columns = columns_of(rows, *CHANGE, ("passengers", "Passengers", "number"))
        yield table(id_, title, columns)


def _bottlenecks(plan: TaktPlan, places: Places) -> Iterator[Block]:
    rows, title = plan.bottlenecks, "The fullest places"
    top = rows.head(charts.MOST_ROWS)
    labels, taken = [*map(places.name, top["place"])], top["occupancy_percent"]
    tips = (f"{label}\n{share:.0f} %" for label, share in zip(labels, taken, strict=True))
    data = [
        charts.trace("", taken, np.arange(len(top)), tips, **charts.bars(blend(BLUE, "w", 0.3)))
    ]
    drawn = charts.rows(data, labels, "share of the period that is taken (%)", range=[0, 100])
    note = "A single track is taken from end to end; elsewhere the fullest section counts."
    yield chart("taken", title, {title: drawn}, note=note)
    columns = [
        places.column("Place", rows["place"]),
        Column("Kind", rows["kind"]),
        Column("Trains a period", rows["trains"], "number"),
        Column("Taken", rows["occupancy_percent"] / 100, "percent"),
    ]
    yield table("bottlenecks", "Each place", columns)
    loops = [*map(places.name, plan.unneeded_loops)]
    yield from sentences("loops", "Loops that no train needs", "Station", loops)
