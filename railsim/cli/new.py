"""railsim new"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from railsim.cli.options import AsJson
from railsim.cli.terminal import print_json, reporting

STARTER = Path(__file__).with_name("starter.yaml")


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it to.")],
    as_json: AsJson = False,
) -> None:
    """Write a small, commented scenario to start from."""
    with reporting(as_json):
        from railsim.formats.result_folder import check_writable, write_file
        from railsim.formats.scenario_file import FILE_IN_FOLDER
        from railsim.formats.text_file import refusal

        path = folder / FILE_IN_FOLDER
        check_writable(folder)
        if os.path.lexists(path):
            raise refusal("it exists already, and is left as it is. Name another folder.", path)
        write_file(path, STARTER.read_bytes())
        if as_json:
            print_json({"file": str(path)})
        else:
            print(f"Wrote {path}. Edit it, then: railsim run {shlex.quote(folder.as_posix())}")
