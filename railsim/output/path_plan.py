"""The result of pathing: in a folder, or as a named scenario with the rest beside it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from railsim.formats.input_files import input_files
from railsim.formats.result_folder import check_file, check_folder, replacing_results, write_files
from railsim.formats.scenario_parts import FILE_IN_FOLDER
from railsim.formats.scenario_writer import content_for, scenario_text
from railsim.model.progress import Progress
from railsim.output.contents import (
    REPORT_FILE,
    Contents,
    Plots,
    check_contents,
    report_beside,
    report_files,
    report_of,
    write_contents,
    write_plots,
)
from railsim.output.file_names import stems_of

if TYPE_CHECKING:
    from railsim.planning.pathing.path_plan import PathPlan


def contents(plan: "PathPlan") -> Contents:
    files = {FILE_IN_FOLDER: lambda: scenario_text(plan.scenario, comment=_heading(plan)).encode()}
    tables, plots = {"requests": plan.requests}, partial(_plots, plan)
    return Contents("path", plan.summary, tables, plots, files, partial(report_of, plan))


class PathFiles:
    """Raises `InputError` if they could not be written, so that no search is in vain."""

    def __init__(
        self, source: Path, named: Path | None, folder: Path, *, report: bool, force: bool
    ) -> None:
        self.scenario = named or folder / FILE_IN_FOLDER
        self._is_named, self._force = named is not None, force
        prefix = f"{named.stem}-" if named else ""
        self.table = self.scenario.parent / f"{prefix}requests.csv"
        self.plots = self.scenario.parent / f"{prefix}plots"
        self.report = self.scenario.parent / f"{prefix}{REPORT_FILE}" if report else None
        inputs = input_files(source)
        for file in filter(None, (self.scenario, self.table, self.report)):
            # In a folder of results, the manifest says which files may be replaced.
            check_file(file, force or named is None, inputs)
        if named is None:
            check_contents(
                folder, "path", force, ["requests"], [FILE_IN_FOLDER, *report_files(report)]
            )
        check_folder(self.plots, [], force, "path")

    def write(self, plan: "PathPlan", *, image_format: str, progress: Progress) -> list[Path]:
        """Gives the figures' files. Those of an earlier plan are removed."""
        report = self.report is not None
        plots = _plots(plan) if report else {}
        if self._is_named:
            self._write_beside(plan, plots, image_format, progress)
        else:
            write_contents(
                replace(contents(plan), plots=lambda: plots),
                self.scenario.parent,
                report=report,
                image_format=image_format,
                force=self._force,
                progress=progress,
            )
        return [self.plots / f"{name}.{image_format}" for name in plots]

    def _write_beside(
        self, plan: "PathPlan", plots: Plots, image_format: str, progress: Progress
    ) -> None:
        from railsim.formats.csv_table import csv_content

        files = {
            self.scenario: content_for(self.scenario, plan.scenario, _heading(plan)),
            self.table: csv_content(plan.requests),
            **report_beside(plan, self.report, progress),
        }
        for file in files:
            check_file(file, self._force)
        if plots or self.plots.is_dir():
            with replacing_results(self.plots, self._force, "path", beside=files) as staged:
                write_plots(plots, staged, image_format, progress)
        else:
            write_files(files)


def _heading(plan: "PathPlan") -> str:
    return f"`railsim path` placed requests in this timetable; {plan.method}, seed {plan.seed}."


def _plots(plan: "PathPlan") -> Plots:
    from railsim.views.pathing import path_pages

    pages = {(id_, page): draw for id_, page, draw in path_pages(plan)}
    stems = stems_of(dict.fromkeys(id_ for id_, _ in pages), "corridor")
    stem_of = {id_: stem for stem, id_ in stems.items()}
    return {f"paths-{stem_of[id_]}-{page}": draw for (id_, page), draw in pages.items()}
