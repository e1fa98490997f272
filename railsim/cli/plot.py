"""railsim plot"""

import re
from pathlib import Path
from typing import Annotated

import typer

from railsim.cli.options import (
    AsJson,
    Force,
    ScenarioSource,
    as_name,
    check_image,
    stem_of,
    time_window,
)
from railsim.cli.progress import showing
from railsim.cli.terminal import announce_compiling, end_with, print_json, reporting
from railsim.model.faults import InputError
from railsim.model.names import unknown


def plot(
    source: ScenarioSource,
    kind: Annotated[
        str,
        typer.Argument(
            metavar="[KIND]",
            help="timetable, speed, acceleration, tractive-effort, energy, delay, occupancy, "
            "margins or map.",
        ),
    ] = "timetable",
    subject: Annotated[
        str | None,
        typer.Argument(metavar="[SUBJECT]", help="The corridor, line, train or station to draw."),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help="A .png, .svg or .pdf file.  [default: NAME-KIND-SUBJECT.png]",
        ),
    ] = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="H:MM", help="Where the time axis starts.")
    ] = None,
    end: Annotated[
        str | None, typer.Option("--until", metavar="H:MM", help="Where it ends.")
    ] = None,
    stairways: Annotated[
        bool,
        typer.Option("--stairways", help="On a timetable, draw blocking times and conflicts."),
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable, and write one figure to a file."""
    with reporting(as_json):
        from railsim.formats.result_folder import write_file
        from railsim.formats.scenario_file import load

        with showing("Reading the scenario"):
            scenario = load(source)
        start_s, end_s = time_window(start, end)
        subject = subject and as_name(subject)
        from railsim.views import figures

        if kind not in figures.KINDS:
            raise InputError(unknown("kind of figure", kind, figures.KINDS))
        file = file or _default_file(source, kind, subject)
        image_format = check_image(file, force)
        announce_compiling()
        from railsim.simulation import simulate

        with showing("Running trains") as advance:
            result = simulate(scenario, progress=advance)
        with showing("Drawing"):
            figure = figures.draw(result, kind, subject, start_s, end_s, stairways=stairways)
            write_file(file, figures.encode(figure, image_format))
        if as_json:
            print_json({"file": str(file), "findings": result.findings})
        else:
            print(f"Wrote {file}")
        end_with(result.findings)


def _default_file(source: str, kind: str, subject: str | None) -> Path:
    words = (stem_of(source), kind, re.sub(r"\W+", "-", subject or "").strip("-"))
    return Path("-".join(filter(None, words)) + ".png")
