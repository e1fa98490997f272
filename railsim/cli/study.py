"""railsim study"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import railsim
from railsim.cli.options import (
    AsJson,
    ImageFormat,
    NoReport,
    PlotFormat,
    ScenarioSource,
    Workers,
    days_option,
    minutes_of,
    output_option,
    seed_option,
    spare_source,
    stem_of,
    writing,
)
from railsim.cli.progress import Advance, showing
from railsim.cli.terminal import (
    INTERRUPTED,
    announce_compiling,
    end_with,
    note,
    print_json,
    print_written,
    reporting,
)
from railsim.studies.settings import DAYS, SEED, THRESHOLDS_MIN, check_settings, thresholds_in_s

_THRESHOLDS = ",".join(map(str, THRESHOLDS_MIN))

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the days on this Dask cluster.")
]
Thresholds = Annotated[
    str | None,
    typer.Option(metavar="MINUTES", help=f"To judge punctuality by.  [default: {_THRESHOLDS}]"),
]
Against = Annotated[
    str | None, typer.Option(metavar="OTHER", help="Compare with this scenario on the same days.")
]
Resume = Annotated[bool, typer.Option("--resume", help="Go on from the days kept in the folder.")]
Force = Annotated[
    bool,
    typer.Option("--force", help="Replace files that are in the way, and an interrupted study."),
]


def study(
    source: ScenarioSource,
    days: Annotated[int | None, days_option(DAYS)] = None,
    seed: Annotated[int | None, seed_option(default=SEED)] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    thresholds: Thresholds = None,
    against: Against = None,
    resume: Resume = False,
    folder: Annotated[Path | None, output_option("DIR", default="results/NAME-study")] = None,
    no_report: NoReport = False,
    image_format: PlotFormat = ImageFormat.PNG,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a timetable on many days with random delays."""
    with reporting(as_json), _hearing_sigterm():
        check_settings(days=days, seed=seed, workers=workers)
        thresholds_min = None if thresholds is None else _minutes(thresholds)
        from railsim.formats.scenario_file import load
        from railsim.output.study import CHECKPOINT, check_study_output

        with showing("Reading the scenario"):
            scenario, other = load(source), None if against is None else load(against)
        folder = folder or Path("results", f"{stem_of(source)}-study")
        spare_source(folder, source)
        how = writing(no_report, image_format, force)
        check_study_output(folder, against=other is not None, **how)
        if resume and not (folder / CHECKPOINT).exists():
            note(f"{folder} keeps no days, so the study starts with the first.")
        announce_compiling()
        from railsim.cli.study_summary import print_summary
        from railsim.studies import delay_study
        from railsim.views.naming import Names

        with _saying_what_is_kept(folder / CHECKPOINT) as counter:
            with showing("Preparing", bar=True) as counter.advance:
                result = delay_study.study(
                    scenario,
                    days=days,
                    seed=seed,
                    against=other,
                    workers=workers,
                    scheduler=scheduler,
                    thresholds_min=thresholds_min,
                    checkpoint=folder / CHECKPOINT,
                    resume=resume,
                    force=force,
                    progress=counter,
                )
            with showing("Writing") as advance:
                railsim.write_results(result, folder, progress=advance, **how)
        for text in result.notes:
            note(text)
        if as_json:
            print_json(result.summary)
        else:
            print_summary(result, source, folder)
            print_written(folder, no_report)
        end_with(result.findings, Names(*filter(None, (scenario, other))).sentence)


def _minutes(text: str) -> list[float]:
    minutes = minutes_of("--thresholds", text)
    thresholds_in_s(minutes)
    return minutes


@dataclass
class _Counter:
    """Shows the days that are done, and notes in the folder that they have begun."""

    folder: Path
    advance: Advance = lambda share, title=None: None
    begun: bool = False

    def __call__(self, share: float | None, step: str) -> None:
        if not self.begun:
            from railsim.formats.result_folder import mark_unfinished

            # From here on, the checkpoint and the tables beside it are of different studies.
            mark_unfinished(self.folder)
        self.begun = True
        self.advance(share, step)


@contextmanager
def _saying_what_is_kept(checkpoint: Path) -> Iterator[_Counter]:
    from railsim.formats.checkpoint import read_label

    counter = _Counter(checkpoint.parent)
    try:
        yield counter
    except KeyboardInterrupt:
        # Until the days begin, the checkpoint is that of an earlier study.
        if not counter.begun or (label := read_label(checkpoint)) is None:
            raise
        both = ", counting both scenarios," if len(label.scenarios) > 1 else ""
        note(
            f"Interrupted. {label.kept:,} of {label.wanted:,} days{both} are kept in "
            f"{checkpoint.parent}. To go on, give the same command with --resume."
        )
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def _hearing_sigterm() -> Iterator[None]:
    """A batch system ends a job with SIGTERM, which is to keep the days as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
