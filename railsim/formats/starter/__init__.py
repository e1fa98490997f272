"""A small, commented scenario to start from."""

import os
from pathlib import Path

from railsim.formats.json_text import to_json
from railsim.formats.reference.json_schema import SCHEMA_FILE, json_schema
from railsim.formats.result_folder import check_writable, write_files
from railsim.formats.scenario_parts import FILE_IN_FOLDER
from railsim.formats.text_file import refusal

STARTER = Path(__file__).with_name(FILE_IN_FOLDER)


def new(folder: str | os.PathLike[str]) -> Path:
    """Write a commented scenario.yaml and its schema, and give the file. Replaces nothing."""
    file = Path(folder, FILE_IN_FOLDER)
    check_writable(file.parent)
    if os.path.lexists(file):
        raise refusal("it exists already, and is left as it is. Name another folder.", file)
    # The starter's first line points editors at it.
    schema = file.with_name(SCHEMA_FILE)
    files = {} if os.path.lexists(schema) else {schema: to_json(json_schema()).encode()}
    write_files(files | {file: STARTER.read_bytes()})
    return file
