"""Scenarios whose answers are known in closed form."""

import csv
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import railsim
from tests.builders import row, running_s

CASES = Path(__file__).parents[1] / "cases"
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text(encoding="utf-8").splitlines()))


@cache
def result_of(name):
    return railsim.simulate(railsim.load(CASES / name))


@pytest.mark.parametrize("case", ROWS, ids=lambda case: f"{case['file']}-{case['train']}")
def test_closed_form(case):
    result, train = result_of(case["file"]), case["train"]
    whole = row(result.trains, train)
    assert (whole["outcome"] == "finished") == (case["finishes"] == "yes")
    if case["running_s"]:
        assert running_s(result, train) == approx(float(case["running_s"]), abs=0.002)
    if case["traction_kwh"]:
        assert whole["traction_kwh"] == approx(float(case["traction_kwh"]), rel=1e-4)
    if case["required_margin_s"]:
        required_s = row(result.margins, train, scope="run")["required_margin_s"]
        assert required_s == approx(float(case["required_margin_s"]), abs=0.002)
    if case["margin_ok"]:
        assert row(result.margins, train, scope="run")["ok"] == (case["margin_ok"] == "yes")


@pytest.mark.parametrize("name", ["climb.yaml", "loops.yaml"])
def test_kernels_agree_compiled_and_as_python(name, monkeypatch):
    compiled = result_of(name).sample(30)
    monkeypatch.setenv("RAILSIM_JIT", "0")
    plain = railsim.simulate(railsim.load(CASES / name)).sample(30)
    for column in ("time_s", "distance_m", "speed_kmh"):
        assert list(plain[column]) == approx(list(compiled[column]), abs=1e-4)
