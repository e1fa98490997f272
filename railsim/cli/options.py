"""The arguments that several commands share."""

import os
import unicodedata
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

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
