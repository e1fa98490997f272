"""check, new, list, margins and plot, and what holds for every command."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, env=os.environ | environment, check=False
    )


def test_version(railsim):
    stated = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert railsim("--version").stdout == f"railsim {stated['version']}\n"


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["check", "serbia"]])
def test_help_and_check_load_no_heavy_library(arguments):
    process = python("-X", "importtime", "-m", "railsim", *arguments)
    imported = {line.split("|")[-1].strip() for line in process.stderr.decode().splitlines()}
    assert process.returncode == 0
    assert "typer" in imported
    assert not imported & {"numba", "pandas", "matplotlib"}


def test_names_survive_a_locale_without_their_letters(demo):
    demo("Crossing at Beta", "Užice [bold]")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    process = python("-m", "railsim", "check", "demo", **ascii_only, PYTHONIOENCODING="ascii")
    assert process.returncode == 0
    assert process.stdout.startswith(rb"U\u017eice [bold]: no faults")


def test_files_are_found_and_named_in_a_locale_without_their_letters(demo):
    demo("id: IC1", "id: Ž1")
    Path("demo/scenario.yaml").rename(os.fsdecode("Čačak.yaml".encode()))
    Path("late.yaml").write_text("based_on: Čačak.yaml", encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for command in (("run", "late.yaml"), ("plot", "late.yaml", "speed", "Ž1/2".encode())):
        process = python("-m", "railsim", *command, **ascii_only)
        assert process.returncode == 0, process.stderr
    if sys.platform == "linux":  # elsewhere, file names are Unicode in any locale
        assert Path("results/late/plots/speed-z1-1.png").exists()
        assert Path("late-speed-Z1-2.png").exists()


def test_check_counts_what_it_read(railsim, demo):
    answer = railsim("check", "demo", "--json")
    assert (answer["ok"], answer["stations"], answer["trains"]) == (True, 3, 6)


@pytest.mark.parametrize("command", ["check", "run", "margins", "plot"])
def test_bad_input_gets_exit_2_and_every_fault(railsim, demo, command):
    demo("formation: local", "formation: '[/red]'")
    demo("mass_t", "mass")
    result = railsim(command, "demo", code=2)
    assert result.stdout == ""
    assert len(result.stderr.splitlines()) == 2
    assert 'no formation "[/red]"' in result.stderr
    assert len(railsim(command, "demo", "--json", code=2)["faults"]) == 2
    assert not Path("results").exists()


def test_new_leaves_an_existing_scenario_alone(railsim, demo):
    demo("Crossing at Beta", "Mine")
    assert "exists already" in railsim("new", "demo", code=2).stderr
    assert railsim("check", "demo", "--json")["scenario"] == "Mine"
    assert "folder is needed" in railsim("new", "demo/scenario.yaml/inner", code=2).stderr


def test_list_names_what_is_bundled(railsim):
    assert "zs-444" in railsim("list").stdout
    assert "serbia" in [entry["id"] for entry in railsim("list", "--json")["scenarios"]]


def test_margins_follow_the_rules_that_are_given(railsim, demo):
    assert railsim("margins", "demo", "--json")["violations"] == 0
    Path("strict.yaml").write_text(
        "rules: [{kind: passenger, percent: 50}, {kind: multiple-unit, percent: 0}]"
    )
    answer = railsim("margins", "demo", "--rules", "strict.yaml", "--json", code=1)
    short = [row for row in answer["rows"] if not row["ok"]]
    assert answer["violations"] == len(short) > 0
    for row in short:
        assert row["train"].startswith("IC1")
        assert row["required_margin_s"] == pytest.approx(row["minimum_s"] / 2)
    assert "short" in railsim("margins", "demo", "--rules", "strict.yaml", code=1).stdout
    assert "none.yaml" in railsim("margins", "demo", "--rules", "none.yaml", code=2).stderr


def test_plot_takes_the_format_from_the_name(railsim, demo):
    railsim("plot", "demo", "speed", "IC1/2", "-o", "out/speed.pdf")
    assert Path("out/speed.pdf").read_bytes().startswith(b"%PDF")
    railsim("plot", "demo", "--from", "5:30", "--until", "7:00")
    assert Path("demo-timetable.png").read_bytes().startswith(b"\x89PNG")


def test_plot_replaces_a_file_only_when_forced(railsim, demo):
    Path("mine.svg").write_text("mine")
    railsim("plot", "demo", "-o", "mine.svg", code=2)
    assert Path("mine.svg").read_text() == "mine"
    railsim("plot", "demo", "-o", "mine.svg", "--force")
    assert b"<svg" in Path("mine.svg").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sped"], 'Did you mean "speed"?'),
        (["timetable", "mian"], 'Did you mean "main"?'),
        (["-o", "figure.bmp"], ".png"),
        (["--from", "6"], "not a time"),
        (["--from", "7:00", "--until", "6:00"], "after"),
    ],
)
def test_plot_refuses_what_it_cannot_draw(railsim, demo, arguments, words):
    assert words in railsim("plot", "demo", *arguments, code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["demo"]
