"""The cells of a column as CSV text, made for many rows at once.

A column becomes a grid of four-byte words, a row of them for each cell, with its comma in front.
Cells are filled out with a byte that UTF-8 never uses, which is dropped once the grids are joined.
"""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

FILLER = b"\xff"
# Every cell of a column is as wide as its widest.
WIDEST_BYTES = 1024
# Below this a float holds every whole number and every half.
EXACT_BELOW = 2.0**52

_PLAIN = re.compile(r'\w[^",\r\n]*')
_FORMULA = re.compile(r"\s*[=+\-@].|[\t\r]", re.DOTALL)
_SIGNED_NUMBER_OR_TIME = re.compile(r"[-+][\d.:]+")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')

Grid = NDArray[np.uint32]
Grids = Callable[[slice], list[Grid]]


def decimals(column: str) -> int:
    """Places are good to a millimetre, and times to a millisecond."""
    return 6 if column == "km" or column.endswith(("_km", "_mps2")) else 3


def cell(value: Any, places: int) -> str:
    """One cell. The grids give the same text."""
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    if isinstance(value, float):
        return f"{value:z.{places}f}" if math.isfinite(value) else ""
    if isinstance(value, bool):
        return "true" if value else "false"
    text = str(value)
    # A spreadsheet would run such a name; the apostrophe keeps it text.
    if _FORMULA.match(text) and not _SIGNED_NUMBER_OR_TIME.fullmatch(text):
        text = "'" + text
    return quoted(text)


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def distinct_cells(column: "pd.Series[Any]") -> tuple[NDArray[np.intp], list[bytes]]:
    """Each different cell once, and for each row which one it has. The last is the empty one."""
    places = decimals(str(column.name))
    codes, values = pd.factorize(column)
    return codes, [*(cell(value, places).encode() for value in values.tolist()), b""]


def grids_of(column: "pd.Series[Any]", lead: bytes) -> Grids | None:
    """What makes the cells of a range of rows, each after `lead`. None if they are too wide."""
    if column.dtype == np.float64:
        numbers, places = column.to_numpy(), decimals(str(column.name))
        if np.abs(numbers).max(initial=0, where=np.isfinite(numbers)) < EXACT_BELOW / 10**places:
            return lambda rows: _number_grids(numbers[rows], places, lead)
    codes, cells = distinct_cells(column)
    if max(map(len, cells)) > WIDEST_BYTES:
        return None
    words, narrow_codes = grid([lead + text for text in cells]), codes.astype(np.int32)
    return lambda rows: [words.take(narrow_codes[rows], axis=0)]


def grid(texts: list[bytes]) -> Grid:
    words = max(1, math.ceil(max(map(len, texts)) / 4))
    filled = b"".join([text.ljust(4 * words, FILLER) for text in texts])
    return np.frombuffer(filled, np.uint32).reshape(len(texts), words)


@cache
def _thousand(pattern: bytes) -> Grid:
    """The numbers below 1000, and then an empty word."""
    return grid([*(pattern % number for number in range(1000)), b""])


def _number_grids(numbers: NDArray[np.float64], places: int, lead: bytes) -> list[Grid]:
    """The sign, and then a word for each three digits."""
    present = np.isfinite(numbers)
    rest = _in_last_places(np.where(present, numbers, 0.0), places)
    signs = grid([lead, lead + b"-"]).take(rest < 0, axis=0)
    if not present.any():
        return [signs]
    rest, groups = np.abs(rest), []
    for pattern in [b"%03d"] * (places // 3 - 1) + [b".%03d"]:
        rest, digits = np.divmod(rest, 1000)
        groups.append(_thousand(pattern).take(np.where(present, digits, -1), axis=0))
    inner_or_first = np.concatenate([_thousand(b"%03d")[:-1], _thousand(b"%d")])
    while present.any():
        rest, digits = np.divmod(rest, 1000)
        digits += 1000 * (rest == 0)
        groups.append(inner_or_first.take(np.where(present, digits, -1), axis=0))
        present = rest > 0
    return [signs, *reversed(groups)]


def _in_last_places(numbers: NDArray[np.float64], places: int) -> NDArray[np.int64]:
    scaled = numbers * 10**places
    whole = np.rint(scaled)
    # Scaling may have rounded on to a half, from one side or the other.
    halves = np.flatnonzero(np.abs(scaled - whole) == 0.5)
    whole[halves] = [int(f"{x:.{places}f}".replace(".", "")) for x in numbers[halves].tolist()]
    return whole.astype(np.int64)
