"""A planned clock-face timetable: in a folder, or as a named scenario with its report beside it."""

from functools import partial
from pathlib import Path

from railsim.formats.result_folder import check_file, is_among, write_files
from railsim.formats.scenario_parts import FILE_IN_FOLDER
from railsim.formats.scenario_writer import content_for, scenario_text
from railsim.formats.text_file import refusal
from railsim.model.progress import Progress
from railsim.output.contents import (
    REPORT_FILE,
    Contents,
    check_contents,
    report_beside,
    report_files,
    report_of,
    tables_of,
    write_contents,
)
from railsim.planning.takt.takt_plan import TABLES, TaktPlan


def contents(plan: TaktPlan) -> Contents:
    files = {}
    if (planned := plan.scenario) is not None:
        files[FILE_IN_FOLDER] = lambda: scenario_text(planned, comment=_heading(plan)).encode()
    tables, report = tables_of(plan, TABLES), partial(report_of, plan)
    return Contents("takt plan", plan.summary, tables, files=files, report=report)


class PlanFiles:
    """Raises `InputError` if they could not be written, so that no search is in vain."""

    def __init__(
        self, source: Path, named: Path | None, folder: Path, *, report: bool, force: bool
    ) -> None:
        self.scenario = named or folder / FILE_IN_FOLDER
        self._is_named, self._force = named is not None, force
        prefix = f"{named.stem}-" if named else ""
        self.report = self.scenario.parent / f"{prefix}{REPORT_FILE}" if report else None
        if is_among(self.scenario, [source]) and not (named and force):
            cause = "the plan would be written over its input."
            raise refusal(f"{cause} Name another file with -o, or this one with --force.", source)
        if named is None:
            files = [FILE_IN_FOLDER, *report_files(report)]
            check_contents(folder, "takt plan", force, TABLES, files)
        else:
            for file in filter(None, (self.scenario, self.report)):
                check_file(file, force)

    def write(self, plan: TaktPlan, progress: Progress) -> None:
        if not self._is_named or plan.scenario is None:
            write_contents(
                contents(plan),
                self.scenario.parent,
                report=self.report is not None,
                image_format="png",
                force=self._force,
                progress=progress,
            )
            return
        files = {self.scenario: content_for(self.scenario, plan.scenario, _heading(plan))}
        files |= report_beside(plan, self.report, progress)
        for file in files:
            check_file(file, self._force)
        write_files(files)


def _heading(plan: TaktPlan) -> str:
    return (
        f"`railsim takt plan` made the timetable, connections and turnarounds; seed {plan.seed}.\n"
        "To change them, change the demands under `takt` and plan again."
    )
