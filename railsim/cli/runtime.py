"""railsim runtime"""

from pathlib import Path
from typing import Annotated

import typer

from railsim.cli.options import AsJson, as_name
from railsim.cli.terminal import announce_compiling, end_with, note, print_json, reporting


def runtime(
    path_file: Annotated[
        Path, typer.Argument(metavar="PATH_FILE", help="A railtoolkit path or a TTOBench track.")
    ],
    train_file: Annotated[
        Path, typer.Argument(metavar="TRAIN_FILE", help="A railtoolkit or TTOBench train.")
    ],
    path_id: Annotated[
        str | None, typer.Option("--path", metavar="ID", help="Which path, if not the first.")
    ] = None,
    train_id: Annotated[
        str | None, typer.Option("--train", metavar="ID", help="Which train, if not the first.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Minimum running time for railtoolkit or TTOBench files."""
    with reporting(as_json):
        from railsim.formats.running_files import read_case
        from railsim.model.clock import format_clock

        ids = (id_ and as_name(id_) for id_ in (path_id, train_id))
        case = read_case(path_file, train_file, *ids)
        for assumption in case.assumptions:
            note(assumption)
        announce_compiling()
        from railsim.engine.running_time import Stalled, minimum_running_time

        time_s, findings = None, []
        try:
            time_s = minimum_running_time(case.stretches, case.dynamics)
        except Stalled as stall:
            findings.append(str(stall))
        km = sum(stretch.length_m for stretch in case.stretches) / 1000
        if as_json:
            names = {"path": case.path, "train": case.train}
            print_json({"running_time_s": time_s, "distance_km": km, **names, "findings": findings})
        elif time_s is not None:
            clock = format_clock(time_s)
            print(f"{case.train} on {case.path}: {time_s:.2f} s ({clock}) for {km:.3f} km")
        end_with(findings)
