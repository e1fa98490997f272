"""railsim run"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railsim.cli.options import AsJson, Force, ImageFormat, ScenarioSource, stem_of
from railsim.cli.progress import showing
from railsim.cli.terminal import announce_compiling, counted, end_with, print_json, reporting

if TYPE_CHECKING:
    from railsim.result import Result

MOST_COSTS = 10


def run(
    source: ScenarioSource,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="Where to write.  [default: results/NAME]"
        ),
    ] = None,
    sample_s: Annotated[
        float,
        typer.Option(
            "--sample",
            metavar="SECONDS",
            help="Between the rows of trajectories.csv; 0 keeps only changes of phase.",
        ),
    ] = 10,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write only the tables.")] = False,
    image_format: Annotated[
        ImageFormat, typer.Option(case_sensitive=False, help="The format of the plots.")
    ] = ImageFormat.PNG,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable, and write tables, plots and a report."""
    with reporting(as_json):
        from railsim.formats.scenario_file import load
        from railsim.output import check_output, write_results

        with showing("Reading the scenario"):
            scenario = load(source)
        folder = folder or Path("results", stem_of(source))
        check_output(folder, sample_s, not no_report, force)
        announce_compiling()
        from railsim.simulation import simulate

        with showing("Running trains") as advance:
            result = simulate(scenario, progress=advance)
        with showing("Writing") as advance:
            write_results(
                result,
                folder,
                sample_s,
                not no_report,
                image_format=image_format.value,
                force=force,
                progress=advance,
            )
        if as_json:
            print_json(result.summary)
        else:
            _print_summary(result)
            print(f"Tables: {folder}" if no_report else f"Report: {folder / 'report.html'}")
        end_with(result.findings)


def _print_summary(result: "Result") -> None:
    summary, cancelled = result.summary, (result.trains["outcome"] == "cancelled").sum()
    finished = f"{summary['finished']:,} of {counted(summary['trains'], 'train')} finished"
    print(
        f"{result.scenario.name}: {finished}" + (f", {cancelled:,} cancelled" if cancelled else "")
    )
    for label, value in (
        ("Distance", f"{summary['train_km']:,.0f} train-km"),
        ("Greatest delay", _duration(summary["max_delay_s"])),
        ("Knock-on delay", _duration(summary["knock_on_s"])),
        ("Margin violations", f"{summary['margin_violations']:,}"),
        ("Engine time", f"{summary['engine_s']:.3f} s"),
    ):
        print(f"  {label:<19}{value}")
    for cost in result.incident_costs[:MOST_COSTS]:
        print(f"  {cost}")
    if len(result.incident_costs) > MOST_COSTS:
        print(f"  ... and {len(result.incident_costs) - MOST_COSTS:,} more in delays.csv")


def _duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes:,} min {rest} s" if minutes else f"{rest} s"
