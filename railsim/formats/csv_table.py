"""Result tables as CSV."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from railsim.formats.csv_cells import FILLER, distinct_cells, grid, grids_of, quoted

# Few enough to stay in the processor's cache.
ROWS_AT_ONCE = 8192


def write_csv(table: pd.DataFrame, path: Path) -> None:
    write_csv_parts([table], path)


def write_csv_parts(parts: Iterable[pd.DataFrame], path: Path) -> None:
    """One table from parts with the same columns, so that only one need be in memory."""
    with path.open("wb") as file:
        for part in parts:
            if file.tell() == 0:
                file.write(_header(part))
            file.writelines(_lines(part))
            del part  # before the next is made


def csv_content(table: pd.DataFrame) -> bytes:
    return b"".join([_header(table), *_lines(table)])


def _header(table: pd.DataFrame) -> bytes:
    return ",".join(quoted(str(name)) for name in table).encode() + b"\n"


def _lines(table: pd.DataFrame) -> Iterator[bytes]:
    tried = [grids_of(table[name], b"," if index else b"") for index, name in enumerate(table)]
    columns = [grids for grids in tried if grids is not None]
    if len(columns) < len(tried):
        yield from _lines_one_by_one(table)
        return
    for start in range(0, len(table), ROWS_AT_ONCE):
        cells = [words for grids in columns for words in grids(slice(start, start + ROWS_AT_ONCE))]
        ends = grid([b"\n"]).repeat(len(cells[0]), axis=0)
        yield np.hstack([*cells, ends]).tobytes().translate(None, FILLER)


def _lines_one_by_one(table: pd.DataFrame) -> Iterator[bytes]:
    columns = (distinct_cells(table[name]) for name in table)
    for row in zip(*(map(cells.__getitem__, codes) for codes, cells in columns), strict=True):
        yield b",".join(row) + b"\n"
