"""The page of pathing: what was placed and refused, and the paths beside the wished ones."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from railsim.assessment import conflicts_beside
from railsim.model.names import counted
from railsim.planning.pathing.path_plan import PathPlan, wished_day
from railsim.planning.pathing.standing_timetable import with_works
from railsim.simulation import simulate, undisturbed
from railsim.views.path_wording import against_optimum
from railsim.views.run import Run
from railsim.views.style import BLUE, INK, VERMILION
from railsim.views.web import charts
from railsim.views.web.blocks import Block, Column, chart, link, table
from railsim.views.web.columns import Places, sentences
from railsim.views.web.day.page import diagram_views, shared_data
from railsim.views.web.page import Finding, Page, View
from railsim.views.wording import clock, duration


def path_page(plan: PathPlan) -> Page:
    summary, places = plan.summary, Places(plan.scenario)
    run, wished = Run(simulate(with_works(plan.scenario))), Run(undisturbed(wished_day(plan)))
    costs = [
        f"Priority {row['priority']}: {against_optimum(row)}"
        for row in (summary["priorities"] if plan.method == "exact" else ())
    ]
    blocks = [*_refusals(plan), _requests(plan, places)]
    if "windows" in summary:
        blocks += [*_windows(plan), _path(plan, places)]
    views = [
        View("requests", "Requests", [*blocks, *sentences("costs", "Costs", "Priority", costs)]),
        *diagram_views(run, conflicts_beside(run.result), wished, "Wished"),
    ]
    return Page(
        title=plan.scenario.name,
        subject=f"Pathing: {plan.method}, seed {plan.seed}",
        verdict=" ".join(_verdict(summary)),
        clean=not summary["refused"],
        findings=list(_findings(plan, places)),
        facts={
            "Placed": f"{summary['placed']:,}",
            "Refused": f"{summary['refused']:,}",
            "Deviation from the model paths": duration(summary["deviation_s"]),
            "Standing, beyond the stops asked for": duration(summary["standing_s"]),
        },
        views=views,
        description=plan.scenario.description,
        shared=shared_data(run, wished),
    )


def _verdict(summary: dict[str, Any]) -> Iterator[str]:
    placed, refused = summary["placed"], summary["refused"]
    if placed + refused < 2:
        outcome = "placed" if placed else "refused"
        yield f"The request is {outcome}." if placed + refused else "There are no requests."
    elif refused:
        are = "is" if refused == 1 else "are"
        yield f"{refused:,} of {counted(placed + refused, 'request')} {are} refused."
    else:
        yield f"All {placed:,} requests are placed, without a conflict."
    if summary["interrupted"]:
        yield "The search was interrupted."
    elif summary["cut_short"]:
        yield "The time limit ended the search."


def _reasons(plan: PathPlan) -> dict[str, str]:
    """Of each refused train."""
    refused, names = plan.requests["train"][~plan.requests["placed"]], Places(plan.scenario)
    return {
        train: names.sentence(
            next(text for text in plan.findings if text.startswith(f"{train} is refused: "))
        )
        for train in refused
    }


def _findings(plan: PathPlan, places: Places) -> Iterator[Finding]:
    drawn = set(plan.paths["train"])
    for train, reason in _reasons(plan).items():
        yield Finding(reason, link("timetable", train=train) if train in drawn else link("refused"))
    placed = plan.requests[plan.requests["placed"]]
    placed, several = placed.assign(moved_s=placed["shift_s"].abs()), len(placed) > 1
    for row in placed[placed["moved_s"] > 0].nlargest(1, "moved_s").to_dict("records"):
        verb = "leaves" if row["event"] == "departure" else "reaches"
        way = "later" if row["shift_s"] > 0 else "earlier"
        who = f"{row['train']} is moved most: it" if several else row["train"]
        text = (
            f"{who} {verb} {places.name(row['station'])} at {clock(row['granted_s'])}, "
            f"{duration(row['moved_s'])} {way} than wished."
        )
        yield Finding(text, link("timetable", train=row["train"]))
    for row in placed[placed["added_s"] > 0].nlargest(1, "added_s").to_dict("records"):
        loses = "loses most on the way:" if several else "takes longer by"
        text = f"{row['train']} {loses} {duration(row['added_s'])}."
        yield Finding(text, link("timetable", train=row["train"]))
    if several:
        kept = int((placed["deviation_s"] == 0).sum())
        text = f"Placed just as wished: {kept:,} of {len(placed):,}."
        yield Finding(text, link("requests"))
    if windows := plan.summary.get("windows"):
        text = f"It could leave in {counted(len(windows), 'window')} of time."
        yield Finding(text, link("openings"))


def _refusals(plan: PathPlan) -> Iterator[Block]:
    if reasons := _reasons(plan):
        why = [text.removeprefix(f"{train} is refused: i") for train, text in reasons.items()]
        columns = [Column("Train", [*reasons]), Column("Why", [f"I{text}" for text in why])]
        choices = {"train": [*reasons]}
        yield table("refused", "Refused", columns, leads_to="timetable", choices=choices)


def _requests(plan: PathPlan, places: Places) -> Block:
    rows = plan.requests
    columns = [
        Column("Train", rows["train"]),
        Column("Priority", rows["priority"], "number"),
        Column("Placed", rows["placed"], "flag"),
        places.column("Station", rows["station"]),
        Column("Event", rows["event"]),
        Column("Wished", rows["wished_s"], "clock"),
        Column("Granted", rows["granted_s"], "clock"),
        Column("Shift", rows["shift_s"], "duration"),
        Column("Longer", rows["added_s"], "duration"),
        Column("Standing", rows["standing_s"], "duration"),
        places.column("Added stops", rows["added_stops"]),
        *([places.column("Other route by", rows["detour"])] if any(rows["detour"]) else []),
    ]
    return table(
        "requests",
        "Each request",
        columns,
        note="A train leads to the graphical timetable, where its wished path is grey.",
        faulty=~rows["placed"],
        leads_to="timetable",
        choices={"train": rows["train"]},
    )


def _windows(plan: PathPlan) -> Iterator[Block]:
    keys = ["from_s", "to_s", "least_added_s", "most_added_s"]
    rows = pd.DataFrame(plan.summary["windows"], columns=keys, dtype=float)
    if len(rows):
        yield _window_chart(plan, rows)
    columns = [
        Column("It could leave from", rows["from_s"], "clock"),
        Column("Until", rows["to_s"], "clock"),
        Column("Longer by at least", rows["least_added_s"], "duration"),
        Column("At most", rows["most_added_s"], "duration"),
    ]
    yield table("windows", "Each window", columns, empty="None within its tolerance.")


def _window_chart(plan: PathPlan, rows: pd.DataFrame) -> Block:
    tips = [
        f"{clock(from_s)} to {clock(to_s)}\nlonger by "
        + " to ".join(dict.fromkeys(map(duration, added_s)))
        for from_s, to_s, *added_s in rows.itertuples(index=False)
    ]
    firsts = plan.paths.drop_duplicates("path").set_index("path")["departure_s"]
    span_s = [min(rows["from_s"].min(), firsts.min()), max(rows["to_s"].max(), firsts.max())]
    air_s = max((span_s[1] - span_s[0]) / 40, 60)
    # A window of one instant would not be seen.
    lengths_s = (rows["to_s"] - rows["from_s"]).clip(air_s / 10)
    look = charts.bars(f"{BLUE}77") | {"base": charts.numbers(rows["from_s"])}
    data = [charts.trace("it could leave", lengths_s, [0] * len(rows), tips, **look)]
    marks = {"wished": (VERMILION, "triangle-down", -0.3), "granted": (INK, "triangle-up", 0.3)}
    for kind, time_s in firsts.items():
        colour, symbol, height = marks[str(kind)]
        look = charts.points(colour, symbol, 13)
        data.append(charts.trace(str(kind), [time_s], [height], [clock(time_s)], **look))
    drawn = charts.rows(data, [""], "departure", range=[span_s[0] - air_s, span_s[1] + air_s])
    drawn["layout"] |= {"clock": ["xaxis"], "height": 190}
    title = "When it could leave"
    return chart("openings", title, {title: drawn}, note="With all other trains as planned.")


def _path(plan: PathPlan, places: Places) -> Block:
    rows = plan.paths[plan.paths["path"] == "granted"]
    arrives, leaves = rows["stops"] & (rows.index > rows.index.min()), rows.index < rows.index.max()
    columns = [
        places.column("Station", rows["station"]),
        Column("Track", rows["track"]),
        Column("Stops", rows["stops"], "flag"),
        Column("Arrives", rows["arrival_s"].where(arrives), "clock"),
        Column("Leaves or passes", rows["departure_s"].where(leaves), "clock"),
    ]
    return table("path", "The granted path", columns, empty="None was granted.")
