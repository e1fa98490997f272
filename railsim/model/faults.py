"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong: its cause and remedy, at a place such as ("timetable", 3, "calls", 1).

    The model knows only the place. A reader adds the file and line that the place came from.
    """

    message: str
    place: Place = ()
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """Bad input. `faults` holds everything that was found wrong with it."""

    def __init__(self, faults: Iterable[Fault] | str) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
