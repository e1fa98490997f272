"""Tables that are formatted many rows at once read as if each cell had been done alone."""

import csv
import io
import math
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from railsim.formats.csv_cells import WIDEST_BYTES
from railsim.formats.csv_table import ROWS_AT_ONCE, write_csv_parts


def written(*parts):
    with tempfile.TemporaryDirectory() as folder:
        write_csv_parts(parts, Path(folder, "table.csv"))
        return Path(folder, "table.csv").read_bytes().decode()


def read_back(table):
    return list(csv.reader(io.StringIO(written(table), newline="")))[1:]


def assert_like_python(numbers):
    table = pd.DataFrame({"time_s": numbers, "km": numbers}, dtype=float)
    expected = [[f"{x:z.3f}", f"{x:z.6f}"] if math.isfinite(x) else ["", ""] for x in numbers]
    assert read_back(table) == expected


@settings(deadline=None)
@given(st.lists(st.floats() | st.floats(-1e7, 1e7), max_size=8))
def test_any_number_is_written_as_python_would(numbers):
    assert_like_python(numbers)


def test_numbers_near_a_half_round_as_python_would():
    halves = np.arange(-ROWS_AT_ONCE, ROWS_AT_ONCE) + 0.5
    edges = [-0.0, -1e-9, 999.9995, 999.9996, 1000, 1_000_001, math.nan, -math.inf]
    assert_like_python([*halves / 1e3, *halves / 1e6, *edges])


@settings(deadline=None)
@given(st.lists(st.text('aŽ→ ,"\n\r\xff').map("x".__add__), max_size=8))
def test_any_text_survives(names):
    table = pd.DataFrame({"train": names, "other_train": names})
    assert read_back(table) == [[name, name] for name in names]


def test_one_very_long_name_changes_nothing_else():
    def table(name):
        return pd.DataFrame({"train": [name, None], "ok": [True, False], "to_s": [-1.5, math.nan]})

    long = "x" * (WIDEST_BYTES + 1)
    assert written(table("x")) == "train,ok,to_s\nx,true,-1.500\n,false,\n"
    assert written(table(long)) == written(table("x")).replace("x", long)


def test_parts_make_one_table():
    table = pd.DataFrame({"train": ["a", "b", "c"], "calls": [1, 2, 3]})
    assert written(table[:0], table[:1], table[1:]) == "train,calls\na,1\nb,2\nc,3\n"
