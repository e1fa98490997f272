"""A study that goes on under another release says which days are whose."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import railsim
from railsim.cli import app
from railsim.model import release
from railsim.views.web.other_pages import page_of

STORED = Path(__file__).parents[1] / "fixtures" / "format-1"
OF_1_0 = [{"release": "1.0", "first_day": 1, "last_day": 5}]


def test_days_of_release_1_0_are_told_at_every_resume(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    command = ["study", str(STORED / "study.yaml"), "--no-report", "-o", str(folder)]

    def told(*flags):
        done = CliRunner().invoke(app, [*command, *flags], catch_exceptions=False)
        assert done.exit_code == 0
        return done.stderr, json.loads((folder / "summary.json").read_bytes())

    for days in ("5", "8", "8", "12"):
        said, summary = told("--resume", "--days", days)
        assert "days 1 to 5 from railsim 1.0. This is" in said
        assert summary["earlier_days"] == OF_1_0
        assert summary["notes"][0] in said
    said, summary = told("--force", "--days", "3")
    assert (summary["earlier_days"], summary["notes"]) == ([], [])
    assert told("--resume", "--days", "4")[1]["earlier_days"] == []


def test_counts_stay_with_the_trains_that_they_were_of(tmp_path):
    checkpoint = shutil.copy(STORED / "connections" / "checkpoint.zip", tmp_path)
    scenario = railsim.load(STORED / "connections")
    then = pd.read_csv(STORED / "connections" / "connections.csv", index_col=["from", "to"])
    study = railsim.study(scenario, checkpoint=checkpoint, resume=True)
    now = study.connections.set_index(["from", "to"])
    for n in (1, 2, 3):
        same, anew = (f"F/{n}", f"R/{n}"), (f"F/{n}", f"C/{n}")
        assert list(now.loc[same, ["kept", "missed"]]) == list(then.loc[same, ["kept", "missed"]])
        assert list(now.loc[anew, ["kept", "missed"]]) == [0, 0]
    assert "3 connections between trains that the earlier release did not pair" in study.notes[-1]
    assert set(study.notes) <= {finding.text for finding in page_of(study).findings}
    railsim.study(scenario, checkpoint=checkpoint, resume=True, days=12)
    longer = railsim.study(scenario, checkpoint=checkpoint, resume=True, days=14).connections
    assert list(longer["kept"] + longer["missed"]) == [4, 4, 4, 14, 14, 14]


def test_a_change_of_the_code_is_told_under_the_same_version(tmp_path, monkeypatch):
    scenario, checkpoint = railsim.load(STORED / "study.yaml"), tmp_path / "days.zip"
    with monkeypatch.context() as patch:
        patch.setattr("railsim.studies.kept_days.build", lambda: "abc")
        railsim.study(scenario, against=scenario, days=2, checkpoint=checkpoint)
    study = railsim.study(scenario, against=scenario, days=3, checkpoint=checkpoint, resume=True)
    days = [{"release": f"{release.version()} (build abc)", "first_day": 1, "last_day": 2}]
    assert study.summary["earlier_days"] == study.summary["against"]["earlier_days"] == days


@pytest.mark.parametrize("file", ["engine/dispatcher.py", "model/pairing.py", "studies/chance.py"])
def test_the_build_follows_the_code_and_not_its_line_ends(tmp_path, monkeypatch, file):
    package = Path(railsim.__file__).parent
    for part in ("engine", "model", "studies"):
        shutil.copytree(package / part, tmp_path / part, ignore=shutil.ignore_patterns("*.pyc"))
    build, code = release.build(), (tmp_path / file).read_bytes()
    monkeypatch.setattr(release, "_PACKAGE", tmp_path)
    (tmp_path / file).write_bytes(code.replace(b"\n", b"\r\n"))
    assert release.build.__wrapped__() == build
    (tmp_path / file).write_bytes(code + b"LIMIT = 2\n")
    assert release.build.__wrapped__() != build


def test_a_checkout_shows_its_own_version(tmp_path, monkeypatch):
    monkeypatch.setattr(release, "_PACKAGE", tmp_path / "railsim")
    monkeypatch.setattr("importlib.metadata.version", lambda name: "as installed")
    for name, shown in (("railsim", "7.7"), ("another", "as installed")):
        (tmp_path / "pyproject.toml").write_text(f'[project]\nname = "{name}"\nversion = "7.7"')
        assert release.version.__wrapped__() == shown
