"""What a folder of results holds, and the one way in which it is written."""

import gc
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from railsim.formats.json_text import to_json
from railsim.formats.result_folder import check_folder, replacing_results, stage
from railsim.model.progress import Progress

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

REPORT_FILE = "report.html"

# How to draw each figure, by its name in plots/.
Plots = Mapping[str, Callable[[], "Figure"]]


@dataclass(frozen=True)
class Contents:
    command: str  # whose results these are, so that no other command replaces them
    summary: Mapping[str, Any]
    tables: Mapping[str, "pd.DataFrame"] = field(default_factory=dict)
    # A function, so that only those who want figures load what draws them.
    plots: Callable[[], Plots] = dict
    # How to make any other file, by its name.
    files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    # How to make report.html, if this kind of result has one.
    report: Callable[[], bytes] | None = None


def tables_of(found: object, names: Iterable[str]) -> dict[str, "pd.DataFrame"]:
    return {name: getattr(found, name) for name in names}


def report_of(found: object) -> bytes:
    from railsim.views.web.other_pages import page_of
    from railsim.views.web.reports import Report

    return Report(page_of(found)).html.encode()


def report_beside(found: object, file: Path | None, progress: Progress) -> dict[Path, bytes]:
    """For `write_files`: the report outside a folder of results, if one is wanted."""
    if file is None:
        return {}
    progress(None, "Writing the report")
    return {file: report_of(found)}


def report_files(report: bool) -> list[str]:
    return [REPORT_FILE] if report else []


def check_contents(
    folder: Path, command: str, force: bool, tables: Iterable[str], files: Iterable[str] = ()
) -> None:
    """Raise the `InputError`s of `write_contents` that can be known before the work is done."""
    names = ["summary.json", *(f"{table}.csv" for table in tables), *files]
    check_folder(folder, names, force, command)


def plot_files(names: Iterable[str], image_format: str) -> list[str]:
    return [f"plots/{name}.{image_format}" for name in names]


def write_contents(
    contents: Contents,
    folder: str | os.PathLike[str],
    *,
    report: bool,
    image_format: str,
    force: bool,
    progress: Progress,
) -> None:
    from railsim.formats.csv_table import write_csv

    files = [*contents.files, *report_files(report and contents.report is not None)]
    check_contents(Path(folder), contents.command, force, contents.tables, files)
    with replacing_results(Path(folder), force, contents.command) as staged:
        progress(None, "Writing the tables")
        stage(staged / "summary.json", to_json(contents.summary).encode())
        for name, table in contents.tables.items():
            (staged / name).parent.mkdir(exist_ok=True)
            write_csv(table, staged / f"{name}.csv")
        for name, content in contents.files.items():
            stage(staged / name, content())
        if report:
            write_plots(contents.plots(), staged / "plots", image_format, progress)
        if report and contents.report is not None:
            progress(None, "Writing the report")
            stage(staged / REPORT_FILE, contents.report())


def write_plots(plots: Plots, folder: Path, image_format: str, progress: Progress) -> None:
    for done, (name, draw) in enumerate(plots.items()):
        from railsim.views.figures import encode

        progress(done / len(plots), "Drawing")
        stage(folder / f"{name}.{image_format}", encode(draw(), image_format))
        # A figure is full of cycles, and holds its pixels until they are collected.
        gc.collect(1)
