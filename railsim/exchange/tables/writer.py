"""Tables of a scenario as CSV, or as the sheets of one Excel workbook."""

import io
import re
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from itertools import chain, count, islice
from typing import Any

from railsim.exchange.tables.sheets import Row, Sheets, chosen
from railsim.formats.csv_cells import cell, decimals
from railsim.model.clock import format_clock
from railsim.model.faults import Fault, InputError
from railsim.model.scenario import Scenario

EXCEL_ROWS = 2**20
EXCEL_CHARACTERS = 32_767
MAX_WORKBOOK_ROWS = 5_000_000

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_END_OF_SHEET = b"</worksheet>"
_SAMPLED_ROWS, _WIDEST = 50, 40


def write_csv(scenario: Scenario, tables: Sequence[str] = ()) -> bytes:
    """One table, by default the timetable."""
    name, *others = chosen(tables or ["timetable"])
    if others:
        raise InputError(
            "--table: a CSV file holds one table. Name one, write an .xlsx file, or get all "
            "results as CSV from `railsim run --no-report`."
        )
    rows = Sheets(scenario).rows(name)
    header = next(rows, [])
    places = [decimals(str(heading)) for heading in header] if name != "grid" else []
    lines = (
        ",".join(map(_csv_cell, row, places or [0] * len(row))) + "\n"
        for row in chain([header], rows)
    )
    return "".join(lines).encode(errors="replace")


def _csv_cell(value: Any, places: int) -> str:
    if not isinstance(value, timedelta):
        return "" if value is None else cell(value, places)
    whole_s, thousandths = divmod(round(1000 * value.total_seconds()), 1000)
    return format_clock(whole_s) + (f".{thousandths:03d}" if thousandths else "")


def write_workbook(scenario: Scenario, tables: Sequence[str] = ()) -> bytes:
    """A sheet for each table, by default for all. One with too many rows goes on in another."""
    from openpyxl import Workbook

    names, sheets = chosen(tables or ["all"]), Sheets(scenario)
    if "trajectories" in names:
        _check_size(sheets)
    book, content = Workbook(write_only=True), io.BytesIO()
    with _in_temporary_files(book):
        for name in names:
            for number, rows in enumerate(_parts(sheets.rows(name)), 1):
                _fill(book.create_sheet(name if number == 1 else f"{name} {number}"), rows)
        book.save(content)
        _check_ends(content)
    return content.getvalue()


def _check_ends(workbook: io.BytesIO) -> None:
    """lxml says nothing if it is the last piece of a sheet that finds no room."""
    with zipfile.ZipFile(workbook) as archive:
        for part in archive.infolist():
            if re.fullmatch(r"xl/worksheets/\w+\.xml", part.filename):
                with archive.open(part) as sheet:
                    sheet.seek(max(part.file_size - len(_END_OF_SHEET), 0))
                    if sheet.read() != _END_OF_SHEET:
                        raise OSError


@contextmanager
def _in_temporary_files(book: Any) -> Iterator[None]:
    """openpyxl puts each sheet into the system's temporary folder first."""
    from lxml.etree import SerialisationError

    try:
        yield
    except BaseException as error:
        # A sheet that is left open would fail again, and print a traceback, as Python exits.
        for sheet in book.worksheets:
            with suppress(Exception):
                sheet.close()
        if not isinstance(error, OSError | SerialisationError):
            raise
        message = (
            "the sheets of a workbook are first written to this folder, which takes no more. "
            "Make room there, or name another temporary folder in TMPDIR."
        )
        raise InputError(
            [Fault(message, file=tempfile.tempdir or "the temporary folder")]
        ) from None


def _check_size(sheets: Sheets) -> None:
    from railsim.result import DEFAULT_SAMPLE_S

    if sheets.result.summary["train_seconds"] / DEFAULT_SAMPLE_S > MAX_WORKBOOK_ROWS:
        raise InputError(
            f"the trajectories pass the limit of {MAX_WORKBOOK_ROWS:,} rows in a workbook. "
            "Name the other tables with --table, or get them as CSV from `railsim run`."
        )


def _parts(rows: Iterator[Row]) -> Iterator[Iterable[Row]]:
    """Each with the header."""
    header = next(rows, [])
    for number in count():
        first = list(islice(rows, 1))
        if number and not first:
            return
        yield chain([header], first, islice(rows, EXCEL_ROWS - 2))


def _fill(sheet: Any, rows: Iterable[Row]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def written(value: Any) -> Any:
        if isinstance(value, float):
            return round(value, 6)
        if isinstance(value, timedelta):
            own = WriteOnlyCell(sheet, value / timedelta(days=1))
            own.number_format = "[h]:mm:ss"
            return own
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        text = _NOT_IN_XML.sub("\ufffd", value)[:EXCEL_CHARACTERS]
        if text[0] not in "=+-@#":
            return text
        # It would be a formula or an error, now or once somebody edits the cell.
        own = WriteOnlyCell(sheet, text)
        own.data_type, own.quotePrefix = "s", True
        return own

    rows = iter(rows)
    sample = list(islice(rows, _SAMPLED_ROWS))
    for n in range(len(sample[0])):
        texts = (row[n] for row in sample if n < len(row) and isinstance(row[n], str))
        width = min(max(map(len, chain(["00:00:00"], texts))), _WIDEST)
        sheet.column_dimensions[get_column_letter(n + 1)].width = width + 2
    sheet.freeze_panes = "B2"
    for row in chain(sample, rows):
        sheet.append(list(map(written, row)))
