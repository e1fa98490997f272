"""What commands print, and how they end. Results go to stdout, and all else to stderr."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import typer

from railsim.cli.compiling import compile_engine
from railsim.cli.progress import hiding_progress, showing
from railsim.cli.streams import OutputRefused, has_lost_notes
from railsim.formats.json_text import to_json
from railsim.formats.result_folder import NO_ROOM, cause_of
from railsim.model.faults import Fault, InputError
from railsim.model.names import counted as counted

FINDINGS, BAD_INPUT, INTERRUPTED = 1, 2, 130
MOST_FAULTS = 200
MOST_FINDINGS = 20


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_json(value: Mapping[str, Any]) -> None:
    sys.stdout.write(to_json(value))


def print_written(folder: Path, no_report: bool) -> None:
    print(f"\nResults: {folder}")
    if not no_report:
        print(f"Report: {folder / 'report.html'}")


def print_table(columns: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> None:
    """The first `text_columns` are set flush left, and the numbers after them flush right."""
    from rich.cells import cell_len

    table = [columns, *rows]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    for row in table:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (c + gaps[n] if n < text_columns else gaps[n] + c for n, c in enumerate(row))
        print("  ".join(cells).rstrip())


@contextmanager
def reporting(as_json: bool = False) -> Iterator[None]:
    """End a command on bad input or Ctrl-C with a message and its exit code."""
    try:
        with hiding_progress(as_json), _needing_room():
            yield
    except InputError as error:
        note_faults(error.faults)
        if as_json:
            with suppress(OutputRefused):  # the cause has been told, and the exit code is the same
                print_json({"ok": False, "faults": fault_objects(error.faults)})
                sys.stdout.flush()
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        note("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def _needing_room() -> Iterator[None]:
    """For what libraries write on their own account."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        file = None if error.filename is None else str(error.filename)
        raise InputError([Fault(f"cannot write: {cause_of(error)}", file=file)]) from None


@contextmanager
def delivering_output() -> Iterator[None]:
    """End with one line and exit code 2 if what was printed has not arrived."""
    try:
        try:
            yield
        except SystemExit as end:
            sys.stdout.flush()
            if has_lost_notes() and end.code in (None, 0, FINDINGS):
                sys.exit(BAD_INPUT)
            raise
        except OSError:
            sys.stdout.flush()  # in an ASCII locale, help is written past the stream, to its buffer
            raise
    except OutputRefused as refused:
        note(f"standard output: cannot write here: {cause_of(refused.error)}")
        sys.exit(BAD_INPUT)


def fault_objects(faults: Iterable[Fault]) -> list[dict[str, Any]]:
    return [{"file": one.file, "line": one.line, "message": one.message} for one in faults]


def note_faults(faults: Sequence[Fault]) -> None:
    _note_some([str(fault) for fault in faults], MOST_FAULTS)


def end_with(findings: Sequence[str], worded: Callable[[str], str] = str) -> None:
    if findings:
        sys.stdout.flush()
        _note_some([worded(finding) for finding in findings], MOST_FINDINGS)
        raise typer.Exit(FINDINGS)


def _note_some(messages: Sequence[str], most: int) -> None:
    for message in messages[:most]:
        note(message)
    if len(messages) > most:
        note(f"... and {len(messages) - most:,} more.")


def announce_compiling() -> None:
    """If the engine is not compiled yet, say so and compile it."""
    from railsim.engine.jit import is_compiled, is_stored

    if not is_compiled():
        note("This first run is compiling the engine, which takes a while. Later runs skip that.")
        with showing("Compiling"):
            compile_engine()
        if not is_stored():
            note(
                "The engine could not be kept, so the next run will compile it again. "
                "Make room on the disk, or name another folder in RAILSIM_CACHE_DIR."
            )
