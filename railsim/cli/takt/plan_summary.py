"""What `railsim takt plan` prints about a timetable."""

from typing import Any

from railsim.cli.terminal import counted, print_table
from railsim.model.labels import Labels
from railsim.planning.takt.takt_plan import TaktPlan, labelled
from railsim.views.takt.wording import EVEN_AND_ODD, RUNS_CLEANLY, TIMES, minute_of_hour, quality

MOST_BOTTLENECKS = 5


def print_summary(plan: TaktPlan) -> None:
    summary = plan.summary
    print(f"{summary['scenario']}: {counted(summary['trains'], 'train')}, {quality(plan)}")
    if not plan.findings:
        print(RUNS_CLEANLY)
    for section in (_print_minutes, _print_transfers, _print_meetings, _print_bottlenecks):
        section(plan)
    if plan.scenario is not None and plan.unneeded_loops:
        loops = map(Labels(plan.scenario).place, plan.unneeded_loops)
        print(f"\nLoops that no train needs: {', '.join(loops)}")


def _print_minutes(plan: TaktPlan) -> None:
    main, rows = labelled(plan, "minutes")[plan.minutes["main"]], []
    for _, stops in main.groupby("line", sort=False):
        for number, stop in enumerate(stops.to_dict("records")):
            line = ["", ""] if number else [stop["line"], f"{stop['every_min']:g} min"]
            times = (minute_of_hour(stop[name], stop["every_min"]) for name in TIMES)
            rows.append([*line, stop["station"], *times])
    print()
    print_table(["Line", "Every", "Station", "Out: arr", "dep", "Back: arr", "dep"], rows, 7)
    if (main["every_min"] > 60).any():
        print(EVEN_AND_ODD)


def _print_transfers(plan: TaktPlan) -> None:
    if len(plan.transfers):
        kept = f"\nTransfers: {plan.transfers['kept'].sum()} of {len(plan.transfers)} kept"
        print(f"{kept}. Given up:" if plan.given_up else kept)
    for sentence in plan.given_up:
        print(f"  {sentence}")


def _print_meetings(plan: TaktPlan) -> None:
    def cells(row: dict[Any, Any]) -> list[str]:
        minute = minute_of_hour(row["minute"], row["every_min"])
        return [row["station"], minute, row["train"], row["other_train"]]

    for kind, rows in labelled(plan, "meetings").groupby("kind"):
        print()
        heading = [f"{str(kind).capitalize()} at", "Minute", "Train", "Other train"]
        print_table(heading, map(cells, rows.to_dict("records")), 4)


def _print_bottlenecks(plan: TaktPlan) -> None:
    rows = [
        [row["place"], row["kind"], str(row["trains"]), f"{row['occupancy_percent']:.0f} %"]
        for row in labelled(plan, "bottlenecks").head(MOST_BOTTLENECKS).to_dict("records")
    ]
    print()
    print_table(["Bottleneck", "Kind", "Trains a period", "Taken"], rows, 2)
