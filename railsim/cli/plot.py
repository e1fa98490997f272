"""railsim plot"""

import re
from pathlib import Path
from typing import Annotated

import typer

import railsim
from railsim.cli.options import (
    AsJson,
    Force,
    From,
    ScenarioSource,
    Until,
    as_name,
    check_image,
    output_option,
    stem_of,
    time_window,
)
from railsim.cli.progress import showing
from railsim.cli.terminal import announce_compiling, end_with, print_json, reporting
from railsim.formats.locale_names import writable
from railsim.model.faults import InputError
from railsim.model.names import unknown


def plot(
    source: ScenarioSource,
    kind: Annotated[
        str,
        typer.Argument(
            metavar="[KIND]",
            help="timetable, speed, acceleration, tractive-effort, energy, delay, occupancy, "
            "margins, map, takt-map, spider, clock or transfers.",
        ),
    ] = "timetable",
    subject: Annotated[
        str | None,
        typer.Argument(metavar="[SUBJECT]", help="The corridor, line, train or station to draw."),
    ] = None,
    file: Annotated[
        Path | None, output_option("FILE", "A .png, .svg or .pdf file.", "NAME-KIND-SUBJECT.png")
    ] = None,
    start: From = None,
    end: Until = None,
    stairways: Annotated[
        bool,
        typer.Option("--stairways", help="On a timetable, draw blocking times and conflicts."),
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable, and write one figure to a file."""
    with reporting(as_json):
        from railsim.formats.scenario_file import faults_located_in, load

        with showing("Reading the scenario"):
            scenario = load(source)
        window = time_window(start, end)
        subject = subject and as_name(subject)
        from railsim.views import figures
        from railsim.views.naming import Names

        if kind not in figures.ALL_KINDS:
            raise InputError(unknown("kind of figure", kind, figures.ALL_KINDS))
        file = file or _default_file(source, kind, subject)
        check_image(file, force)
        announce_compiling()
        from railsim.simulation import simulate

        with showing("Running trains") as advance, faults_located_in(source):
            result = simulate(scenario, progress=advance)
        with showing("Drawing"):
            railsim.plot(
                result, kind, subject, window=window, stairways=stairways, file=file, force=force
            )
        if as_json:
            print_json({"file": str(file), "findings": result.findings})
        else:
            print(f"Wrote {file}")
        end_with(result.findings, Names(scenario).sentence)


def _default_file(source: str, kind: str, subject: str | None) -> Path:
    words = (stem_of(source), kind, re.sub(r"\W+", "-", writable(subject or "")).strip("-"))
    return Path("-".join(filter(None, words)) + ".png")
