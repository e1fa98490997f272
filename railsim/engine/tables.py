"""Tables of records: the only kind of data that kernels touch.

A record is declared as a class, so that its fields are documented and type-checked; its rows live
in a numpy array. A bundle of tables reaches a kernel as one pointer to their addresses, which
makes calls between kernels nearly free and keeps compilation short.
"""

from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Row = TypeVar("Row", covariant=True)
Rows = NDArray[Any]
# For what is only reported, where the rows are many.
Rough = Annotated[float, np.float32]

NONE = -1


class Table(Protocol[Row]):
    """Rows by index, with no bounds check and no negative indices once compiled."""

    def __getitem__(self, index: int) -> Row: ...


@cache
def dtype_of(record: type) -> np.dtype[Any]:
    kinds = {float: np.float64, bool: np.bool_, Rough: np.float32}
    hints = get_type_hints(record, include_extras=True)
    return np.dtype([(name, kinds.get(hint, np.int32)) for name, hint in hints.items()], align=True)


@cache
def layout_of(bundle: type) -> dict[str, tuple[type, bool]]:
    """For each member of a bundle, its record and whether it is a table or a single row."""
    return {
        name: (get_args(hint)[0], True) if get_origin(hint) is Table else (hint, False)
        for name, hint in get_type_hints(bundle).items()
    }


def blank(record: type, rows: int) -> Rows:
    """Rows with the record's defaults. Without defaults, they take no memory until written."""
    table = np.zeros(rows, dtype_of(record))
    for name in get_type_hints(record):
        if default := getattr(record, name, 0):
            table[name] = default
    return table


def filled(record: type, rows: Iterable[tuple[Any, ...]]) -> Rows:
    """Rows given as tuples of the record's fields, in order."""
    return np.array(list(rows), dtype_of(record))


def spread(first: Rows, counts: Rows) -> Rows:
    """The indices first[0] .. first[0] + counts[0] - 1, first[1] .., one run after another."""
    return np.repeat(first - starts(counts), counts) + np.arange(counts.sum(), dtype=np.int64)


def starts(counts: Rows) -> Rows:
    """Where each of these runs begins if they are laid end to end."""
    return np.cumsum(counts, dtype=np.int64) - counts
