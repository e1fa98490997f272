"""Result tables as CSV."""

import csv
import math
import re
from pathlib import Path
from typing import Any

import pandas as pd

ROWS_AT_ONCE = 50_000

_FORMULA = re.compile(r"\s*[=+\-@].|[\t\r]", re.DOTALL)
_SIGNED_NUMBER_OR_TIME = re.compile(r"[-+][\d.:]+")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table.columns)
        for start in range(0, len(table), ROWS_AT_ONCE):
            rows = table.iloc[start : start + ROWS_AT_ONCE]
            writer.writerows(zip(*(_cells(rows[name]) for name in rows), strict=True))


def _decimals(column: str) -> int:
    """Places are good to a millimetre, and times to a millisecond."""
    return 6 if column == "km" or column.endswith(("_km", "_mps2")) else 3


def _cells(column: "pd.Series[Any]") -> list[str]:
    spec = f"z.{_decimals(str(column.name))}f"
    codes, values = pd.factorize(column)
    texts = [*(_cell(value, spec) for value in values.tolist()), ""]  # a missing value has code -1
    return [texts[code] for code in codes.tolist()]


def _cell(value: Any, spec: str) -> str:
    if isinstance(value, float):
        return format(value, spec) if math.isfinite(value) else ""
    if isinstance(value, bool):
        return "true" if value else "false"
    text = str(value)
    # A spreadsheet would run such a name; the apostrophe keeps it text.
    if _FORMULA.match(text) and not _SIGNED_NUMBER_OR_TIME.fullmatch(text):
        return "'" + text
    return text
