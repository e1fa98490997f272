"""railsim plot"""

import os
import re
from pathlib import Path
from typing import Annotated

import typer

from railsim.cli.options import AsJson, Force, ImageFormat, ScenarioSource, as_name, stem_of
from railsim.cli.terminal import announce_compiling, end_with, print_json, reporting
from railsim.model.clock import parse_clock
from railsim.model.faults import InputError
from railsim.model.names import unknown


def plot(
    source: ScenarioSource,
    kind: Annotated[
        str, typer.Argument(metavar="[KIND]", help="timetable, speed, occupancy, margins or map.")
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
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable, and write one figure to a file."""
    with reporting(as_json):
        from railsim.formats.result_folder import write_file
        from railsim.formats.scenario_file import load

        scenario = load(source)
        start_s, end_s = _window(start, end)
        subject = subject and as_name(subject)
        from railsim.views import figures

        if kind not in figures.KINDS:
            raise InputError(unknown("kind of figure", kind, figures.KINDS))
        file = file or _default_file(source, kind, subject)
        image_format = _check_file(file, force)
        announce_compiling()
        from railsim.simulation import simulate

        result = simulate(scenario)
        figure = figures.draw(result, kind, subject, start_s, end_s)
        write_file(file, figures.encode(figure, image_format))
        if as_json:
            print_json({"file": str(file), "findings": result.findings})
        else:
            print(f"Wrote {file}")
        end_with(result.findings)


def _window(start: str | None, end: str | None) -> tuple[float | None, float | None]:
    start_s, end_s = _time("--from", start), _time("--until", end)
    if start_s is not None and end_s is not None and end_s <= start_s:
        raise InputError("--until must be after --from. After midnight, go on from 24:00.")
    return start_s, end_s


def _time(flag: str, text: str | None) -> float | None:
    try:
        return None if text is None else parse_clock(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def _default_file(source: str, kind: str, subject: str | None) -> Path:
    words = (stem_of(source), kind, re.sub(r"\W+", "-", subject or "").strip("-"))
    return Path("-".join(filter(None, words)) + ".png")


def _check_file(file: Path, force: bool) -> str:
    """The image format that the file's name asks for."""
    from railsim.formats.result_folder import check_writable

    image_format = file.suffix.lower().removeprefix(".")
    if image_format not in list(ImageFormat):
        raise InputError(f"{file}: the name must end in .png, .svg or .pdf.")
    check_writable(file.parent)
    if os.path.lexists(file) and not force:
        raise InputError(f"{file}: it exists already. Name another, or replace it with --force.")
    return image_format
