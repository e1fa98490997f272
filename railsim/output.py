"""Writing the results of a run to a folder."""

import math
import os
from pathlib import Path
from typing import TYPE_CHECKING

from railsim.formats.json_text import to_json
from railsim.formats.result_folder import check_folder, replacing_results
from railsim.model.faults import InputError

if TYPE_CHECKING:
    from railsim.result import Result

TABLES = ("trains", "calls", "trajectories", "occupancy", "waits", "margins")
SHORTEST_SAMPLE_S = 0.01
MAX_SAMPLES = 20_000_000


def check_output(
    folder: str | os.PathLike[str], sample_s: float = 10, report: bool = True, force: bool = False
) -> None:
    """Raise the `InputError`s of `write_results` that can be known before the run."""
    if not (sample_s == 0 or SHORTEST_SAMPLE_S <= sample_s < math.inf):
        raise InputError(
            f"--sample must be 0, or {SHORTEST_SAMPLE_S} seconds or more, not {sample_s:g}."
        )
    names = ["summary.json", *(f"{table}.csv" for table in TABLES)]
    check_folder(Path(folder), [*names, "report.html"] if report else names, force)


def write_results(
    result: "Result",
    folder: str | os.PathLike[str],
    sample_s: float = 10,
    report: bool = True,
    *,
    image_format: str = "png",
    force: bool = False,
) -> None:
    """Write summary.json, the tables and, with `report`, report.html and plots/.

    The files of an earlier run are replaced. Any other file in the way raises `InputError`, unless
    `force` is given. With `sample_s` 0, trajectories have only the changes of phase.
    """
    from railsim.formats.csv_table import write_csv

    check_output(folder, sample_s, report, force)
    _check_samples(result.summary["train_seconds"], sample_s)
    with replacing_results(Path(folder), force) as staged:
        (staged / "summary.json").write_bytes(to_json(result.summary).encode())
        for name in TABLES:
            table = result.sample(sample_s) if name == "trajectories" else getattr(result, name)
            write_csv(table, staged / f"{name}.csv")
        if report:
            _write_report(result, staged, image_format)


def _check_samples(train_seconds: float, sample_s: float) -> None:
    if sample_s and train_seconds / sample_s > MAX_SAMPLES:
        raise InputError(
            f"a sample every {sample_s:g} s would pass the limit of {MAX_SAMPLES:,} rows. "
            f"Raise --sample to {math.ceil(train_seconds / MAX_SAMPLES)}, or give 0."
        )


def _write_report(result: "Result", folder: Path, image_format: str) -> None:
    from railsim.views.report import render

    for name, content in render(result, image_format=image_format).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
