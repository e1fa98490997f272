"""Standard output and error, made so that printing cannot end a command in a traceback."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO


class OutputRefused(BaseException):
    """Standard output takes no more. No `Exception`, so that nothing on its way up swallows it."""

    def __init__(self, error: OSError) -> None:
        self.error = error


class _Redirected(io.TextIOWrapper):
    """Drops what it cannot write. After `| head`, that leaves results and exit code alone.

    It sits above the buffer: below it, Ctrl-C in Python code would make the buffer write twice.
    """

    has_failed = False

    def write(self, text: str, /) -> int:
        with self._outliving_its_file():
            super().write(text)
        return len(text)

    def flush(self) -> None:
        with self._outliving_its_file():
            super().flush()

    @contextmanager
    def _outliving_its_file(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self.fileno())
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the latter on Windows
                self.has_failed = True
                # Notes that are lost are no reason to lose the work too.
                if self is not sys.stderr:
                    raise OutputRefused(error) from None


def harden_streams() -> None:
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def has_lost_notes() -> bool:
    sys.stderr.flush()
    return isinstance(sys.stderr, _Redirected) and sys.stderr.has_failed


def _hardened(stream: TextIO | None) -> TextIO:
    if stream is None:  # closed by the shell
        return io.StringIO()
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # Station names must not end a command on a terminal that lacks their letters.
    stream.reconfigure(errors="backslashreplace")
    with suppress(OSError):  # it has no file behind it
        if not stream.isatty():
            file = io.BufferedWriter(io.FileIO(stream.fileno(), "w", closefd=False))
            by_line = stream.line_buffering or stream.write_through
            return _Redirected(file, stream.encoding, stream.errors, line_buffering=by_line)
    return stream
