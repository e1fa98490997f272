"""Writing the results of a run to a folder."""

import math
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from railsim.formats.json_text import to_json
from railsim.formats.result_folder import check_folder, replacing_results
from railsim.model.faults import InputError

if TYPE_CHECKING:
    import pandas as pd

    from railsim.result import Result

TABLES = ("trains", "calls", "trajectories", "occupancy", "waits", "delays", "margins")
SHORTEST_SAMPLE_S = 0.01
MAX_SAMPLES = 20_000_000
SAMPLES_AT_ONCE = 1_000_000
# Only to guess how many rows the changes of phase will add.
USUAL_PHASE_S = 60

# Hears the share of a step that is done, if that is known, and what the step is.
Progress = Callable[[float | None, str], None]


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
    progress: Progress = lambda share, step: None,
) -> None:
    """Write summary.json, the tables and, with `report`, report.html and plots/.

    The files of an earlier run are replaced. Any other file in the way raises `InputError`, unless
    `force` is given. With `sample_s` 0, trajectories have only the changes of phase.
    """
    from railsim.formats.csv_table import write_csv, write_csv_parts

    check_output(folder, sample_s, report, force)
    _check_samples(result.summary["train_seconds"], sample_s)
    with replacing_results(Path(folder), force) as staged:
        (staged / "summary.json").write_bytes(to_json(result.summary).encode())
        for name in TABLES:
            path = staged / f"{name}.csv"
            progress(None, f"Writing {path.name}")
            if name == "trajectories":
                write_csv_parts(_trajectories(result, sample_s, progress), path)
            else:
                write_csv(getattr(result, name), path)
        if report:
            progress(None, "Drawing the report")
            _write_report(result, staged, image_format)


def _check_samples(train_seconds: float, sample_s: float) -> None:
    if sample_s and train_seconds / sample_s > MAX_SAMPLES:
        raise InputError(
            f"a sample every {sample_s:g} s would pass the limit of {MAX_SAMPLES:,} rows. "
            f"Raise --sample to {math.ceil(train_seconds / MAX_SAMPLES)}, or give 0."
        )


def _trajectories(
    result: "Result", sample_s: float, progress: Progress
) -> Iterator["pd.DataFrame"]:
    """Some trains at a time, which bounds the memory and the time for which Ctrl-C goes unheard."""
    trains = result.trains
    rows_per_s = 1 / USUAL_PHASE_S + (1 / sample_s if sample_s else 0)
    batch = (trains["on_network_s"].cumsum() * rows_per_s) // SAMPLES_AT_ONCE
    batches = [list(ids) for _, ids in trains["train"].groupby(batch)] or [[]]
    for done, ids in enumerate(batches):
        progress(done / len(batches), "Writing trajectories.csv")
        yield result.sample(sample_s, ids)


def _write_report(result: "Result", folder: Path, image_format: str) -> None:
    from railsim.views.report import render

    for name, content in render(result, image_format=image_format).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
