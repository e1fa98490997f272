"""Writing the results of a run to a folder."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from railsim.formats.json_text import to_json
from railsim.formats.result_folder import check_folder, replacing_results, stage
from railsim.model.faults import InputError
from railsim.model.progress import Progress, silent
from railsim.output.contents import REPORT_FILE, write_plots

if TYPE_CHECKING:
    import pandas as pd

    from railsim.result import Result

TABLES = (
    "trains",
    "calls",
    "trajectories",
    "occupancy",
    "waits",
    "delays",
    "connections",
    "margins",
)
SCENARIO_FILE = "scenario.yaml"
COMPARISON_FILE = "comparison.csv"
SHORTEST_SAMPLE_S = 0.01
MAX_SAMPLES = 20_000_000
SAMPLES_AT_ONCE = 1_000_000
# Only to guess how many rows the changes of phase will add.
USUAL_PHASE_S = 60


def check_run_output(
    folder: str | os.PathLike[str],
    sample_s: float = 10,
    report: bool = True,
    force: bool = False,
    with_scenario: bool = False,
    against: bool = False,
) -> None:
    """Raise the `InputError`s of `write_run` that can be known before the run."""
    if not (sample_s == 0 or SHORTEST_SAMPLE_S <= sample_s < math.inf):
        raise InputError(
            f"--sample must be 0, or {SHORTEST_SAMPLE_S} seconds or more, not {sample_s:g}."
        )
    names = ["summary.json", *(f"{table}.csv" for table in TABLES)]
    names += [SCENARIO_FILE] if with_scenario else []
    names += [COMPARISON_FILE] if against else []
    check_folder(Path(folder), [*names, REPORT_FILE] if report else names, force, "run")


def write_run(
    result: "Result",
    folder: str | os.PathLike[str],
    sample_s: float = 10,
    report: bool = True,
    *,
    image_format: str = "png",
    force: bool = False,
    with_scenario: bool = False,
    against: "Result | None" = None,
    progress: Progress = silent,
) -> None:
    """Write summary.json, the tables and, with `report`, report.html and plots/.

    The files of an earlier run are replaced. Any other file in the way raises `InputError`, unless
    `force` is given. With `sample_s` 0, trajectories have only the changes of phase.
    `with_scenario` adds what was run as scenario.yaml, and `against` comparison.csv.
    """
    from railsim.formats.csv_table import write_csv, write_csv_parts

    check_run_output(folder, sample_s, report, force, with_scenario, against is not None)
    _check_samples(result.summary["train_seconds"], sample_s)
    with replacing_results(Path(folder), force, "run") as staged:
        stage(staged / "summary.json", to_json(run_summary(result, against)).encode())
        if with_scenario:
            from railsim.formats.scenario_writer import scenario_text

            stage(staged / SCENARIO_FILE, scenario_text(result.scenario).encode())
        if against is not None:
            write_csv(result.compare(against), staged / COMPARISON_FILE)
        for name in TABLES:
            path = staged / f"{name}.csv"
            progress(None, f"Writing {path.name}")
            if name == "trajectories":
                write_csv_parts(_trajectories(result, sample_s, progress), path)
            else:
                write_csv(getattr(result, name), path)
        if report:
            _write_report(result, against, staged, image_format, progress)


def run_summary(result: "Result", against: "Result | None") -> dict[str, Any]:
    """What summary.json holds."""
    from railsim.analysis.comparison import Comparison

    if against is None:
        return result.summary
    compared = {"against": against.summary, "comparison": Comparison(result, against).summary}
    return result.summary | compared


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


def _write_report(
    result: "Result", against: "Result | None", folder: Path, image_format: str, progress: Progress
) -> None:
    from railsim.views.plates import plates
    from railsim.views.run import Run
    from railsim.views.web.reports import report_of_run

    run = Run(result)
    write_plots(plates(run, against), folder / "plots", image_format, progress)
    progress(None, "Writing the report")
    stage(folder / REPORT_FILE, report_of_run(run, against).html.encode())
