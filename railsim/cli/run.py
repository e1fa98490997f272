"""railsim run"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import railsim
from railsim.cli.options import (
    AsJson,
    Force,
    ImageFormat,
    NoReport,
    PlotFormat,
    ScenarioSource,
    output_option,
    seed_option,
    spare_source,
    stem_of,
    writing,
)
from railsim.cli.progress import showing
from railsim.cli.terminal import announce_compiling, counted, end_with, note, print_json, reporting
from railsim.model.faults import InputError
from railsim.studies.settings import SEED, check_settings
from railsim.views.wording import duration

if TYPE_CHECKING:
    from railsim.model.scenario import Scenario
    from railsim.result import Result

MOST_COSTS = 10
MOST_CHANGES = 10


def run(
    source: ScenarioSource,
    folder: Annotated[Path | None, output_option("DIR", default="results/NAME")] = None,
    sample_s: Annotated[
        float,
        typer.Option(
            "--sample",
            metavar="SECONDS",
            help="Between the rows of trajectories.csv; 0 keeps only changes of phase.",
        ),
    ] = 10,
    no_report: NoReport = False,
    image_format: PlotFormat = ImageFormat.PNG,
    day: Annotated[
        int | None, typer.Option(metavar="N", help="Replay this day of a study.")
    ] = None,
    seed: Annotated[int | None, seed_option("The seed of that study.", SEED)] = None,
    against: Annotated[
        str | None, typer.Option(metavar="OTHER", help="Compare with a run of this scenario.")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable, and write tables, plots and a report."""
    with reporting(as_json):
        check_settings(day=day, seed=seed)
        if seed is not None and day is None:
            raise InputError("--seed has no effect without --day, the day of a study to replay.")
        from railsim.formats.scenario_file import load
        from railsim.model.variants import renamed
        from railsim.output.run import check_run_output, run_summary
        from railsim.views.naming import Names

        with showing("Reading the scenario"):
            scenario, other = load(source), None if against is None else load(against)
        if other is not None and against is not None and other.name == scenario.name:
            # A variant is mostly a copy of the file, with the name left as it was.
            other = renamed(other, f"{other.name} ({stem_of(against)})")
        folder = folder or _usual_folder(source, day)
        _spare_source(source, folder, replay=day is not None)
        if against is not None:
            _spare_source(against, folder, replay=day is not None)
        check_run_output(folder, sample_s, not no_report, force, day is not None, other is not None)
        if day is not None:
            scenario, other = _days_of_study(scenario, other, day, SEED if seed is None else seed)
        announce_compiling()
        result = _run(scenario, source)
        compared = None if other is None or against is None else _run(other, against)
        with showing("Writing") as advance:
            how = writing(no_report, image_format, force)
            railsim.write_results(
                result,
                folder,
                sample_s=sample_s,
                with_scenario=day is not None,
                against=compared,
                progress=advance,
                **how,
            )
        if as_json:
            print_json(run_summary(result, compared))
        else:
            for one in filter(None, (result, compared)):
                _print_summary(one)
            if compared is not None:
                _print_comparison(result, compared)
            print(f"Tables: {folder}" if no_report else f"Report: {folder / 'report.html'}")
        end_with(result.findings, Names(scenario).sentence)


def _usual_folder(source: str, day: int | None) -> Path:
    from railsim.formats.result_folder import other_command

    folder = Path("results", stem_of(source) + (f"-day-{day}" if day else ""))
    # The scenario may be a plan in that very folder, whose tables and figures are to stay.
    return folder.with_name(f"{folder.name}-run") if other_command(folder, "run") else folder


def _spare_source(source: str, folder: Path, replay: bool) -> None:
    from railsim.formats.scenario_file import find_scenario
    from railsim.output.run import SCENARIO_FILE

    file = find_scenario(source)
    if replay and os.path.realpath(folder / SCENARIO_FILE) == os.path.realpath(file):
        raise InputError(f"{file}: the day would be written over it. Choose another folder.")
    spare_source(folder, source)


def _days_of_study(
    scenario: "Scenario", other: "Scenario | None", day: int, seed: int
) -> "tuple[Scenario, Scenario | None]":
    from railsim.studies.delay_study import on_the_same_days, random_day

    if not scenario.disturbances:
        note("The scenario states no disturbances, so all its days are alike.")
    days = [random_day(one, day, seed=seed) for one in on_the_same_days(scenario, other)[0]]
    return days[0], days[1] if other else None


def _run(scenario: "Scenario", source: str) -> "Result":
    from railsim.formats.scenario_file import faults_located_in

    with showing("Running trains") as advance, faults_located_in(source):
        return railsim.simulate(scenario, progress=advance)


def _print_comparison(result: "Result", other: "Result") -> None:
    from railsim.analysis.comparison import Comparison
    from railsim.views import comparison_wording as wording
    from railsim.views.naming import Names

    comparison, names = Comparison(result, other), Names(result.scenario, other.scenario)
    print(wording.difference(comparison))
    for rows, in_words, where in (
        (comparison.changed, wording.train_change, "comparison.csv"),
        (comparison.connections, wording.connection_change, "summary.json"),
    ):
        for row in rows.head(MOST_CHANGES).to_dict("records"):
            print(f"  {in_words(row, names)}")
        if len(rows) > MOST_CHANGES:
            print(f"  ... and {len(rows) - MOST_CHANGES:,} more in {where}")


def _print_summary(result: "Result") -> None:
    from railsim.views.naming import Names

    names = Names(result.scenario)
    summary, cancelled = result.summary, (result.trains["outcome"] == "cancelled").sum()
    finished = f"{summary['finished']:,} of {counted(summary['trains'], 'train')} finished"
    print(
        f"{result.scenario.name}: {finished}" + (f", {cancelled:,} cancelled" if cancelled else "")
    )
    connections = len(result.connections)
    missed = ("Connections missed", f"{summary['connections_missed']:,} of {connections:,}")
    # The delay of a train that never arrives has no end, so the figures cannot hold it.
    stuck = counted(summary["unfinished"], "unfinished train")
    but = f", not counting the endless wait of {stuck}" if summary["unfinished"] else ""
    for label, value in (
        ("Distance", f"{summary['train_km']:,.0f} train-km"),
        ("Greatest delay", duration(summary["max_delay_s"]) + but),
        ("Knock-on delay", duration(summary["knock_on_s"]) + but),
        ("Margin violations", f"{summary['margin_violations']:,}"),
        *([missed] if connections else []),
        ("Engine time", f"{summary['engine_s']:.3f} s"),
    ):
        print(f"  {label:<19}{value}")
    for cost in result.incident_costs[:MOST_COSTS]:
        print(f"  {names.sentence(cost)}")
    if len(result.incident_costs) > MOST_COSTS:
        print(f"  ... and {len(result.incident_costs) - MOST_COSTS:,} more in delays.csv")
    planned = result.delays[result.delays["origin"].eq("timetable")]
    if (planned["other_train"].notna() & planned["to_s"].notna()).any():
        print("  Trains hold each other as planned: `railsim conflicts` shows where.")
