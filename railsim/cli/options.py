"""The arguments that several commands share."""

import os
import unicodedata
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from railsim.model.clock import parse_clock
from railsim.model.faults import InputError

ScenarioSource = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO", help="A file, a folder made by 'new', or a bundled name such as serbia."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Force = Annotated[bool, typer.Option("--force", help="Replace files that are in the way.")]


class ImageFormat(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def stem_of(source: str) -> str:
    """What to call the outputs of a scenario."""
    path = Path(source)
    return (path.resolve().name if path.is_dir() else path.stem) or "scenario"


def as_name(argument: str) -> str:
    """An argument as a file would spell it, even if the locale could not decode it."""
    try:
        argument.encode()
    except UnicodeEncodeError:
        argument = os.fsencode(argument).decode(errors="replace")
    return unicodedata.normalize("NFC", argument)


def time_window(start: str | None, end: str | None) -> tuple[float | None, float | None]:
    start_s, end_s = _time("--from", start), _time("--until", end)
    if start_s is not None and end_s is not None and end_s <= start_s:
        raise InputError("--until must be after --from. After midnight, go on from 24:00.")
    return start_s, end_s


def _time(flag: str, text: str | None) -> float | None:
    try:
        return None if text is None else parse_clock(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def check_image(file: Path, force: bool) -> str:
    """The image format that the file's name asks for."""
    from railsim.formats.result_folder import check_writable

    image_format = file.suffix.lower().removeprefix(".")
    if image_format not in list(ImageFormat):
        raise InputError(f"{file}: the name must end in .png, .svg or .pdf.")
    check_writable(file.parent)
    if os.path.lexists(file) and not force:
        raise InputError(f"{file}: it exists already. Name another, or replace it with --force.")
    return image_format
