"""conflicts, capacity and plot --stairways."""

import json
from pathlib import Path

import pytest

from tests.builders import line, network, scenario, train

SYSTEMS = ["two-aspect", "three-aspect", "etcs-l2", "moving-block"]


@pytest.fixture
def every(railsim):
    """Write a scenario with a train every so many minutes for an hour, and name its file."""

    def write(minutes):
        trains = train("T", "A 06:00", "C", every_min=minutes, until="06:59")
        main = line({"A": 0, "B": 5, "C": 10}, block_length_m=2000)
        Path("line.yaml").write_text(json.dumps(scenario(network(main, tracks=2), trains)))
        return "line.yaml"

    return write


def test_no_conflict_is_an_empty_list(railsim, every):
    assert railsim("conflicts", every(10), "--json") == {"conflicts": []}
    assert "no conflicts among 6 trains" in railsim("conflicts", every(10)).stdout


def test_conflicts_are_findings(railsim, every):
    first = railsim("conflicts", every(2), "--json", code=1)["conflicts"][0]
    assert (first["train"], first["other_train"]) == ("T/2", "T/1")
    printed = railsim("conflicts", every(2), code=1).stdout.splitlines()[1]
    assert first["place"] in printed
    assert printed.endswith(f"{first['duration_s']:.1f}")


def test_conflicts_say_what_they_cost_in_a_run(railsim, every):
    lost_s = railsim("run", every(1), "--no-report", "--json")["knock_on_s"]
    assert railsim("conflicts", every(1), "--json", code=1)["knock_on_s"] == lost_s > 0
    # A signal that clears while the driver has it in sight costs nothing.
    headway_s = railsim("capacity", every(10), "--json")["headways"][0]["headway_s"]
    tight = every((headway_s - 0.2) / 60)
    assert "no knock-on delay all the same" in railsim("conflicts", tight, code=1).stdout


def test_capacity_says_what_it_leaves_out(railsim, every):
    (note,) = railsim("capacity", every(10), "--json")["notes"]
    assert "tracks of a station with loops" in note
    assert f"Note: {note}" in railsim("capacity", every(10)).stdout


def test_capacity_needs_no_options(railsim, every):
    found = railsim("capacity", every(10), "--json")
    assert [row["period"] for row in found["occupancy"]] == ["peak hour", "whole day"]
    assert found["headways"][0]["critical_block"] in railsim("capacity", every(10)).stdout


def test_a_line_over_its_limit_is_a_finding(railsim, every):
    assert "the limit is 75 %" in railsim("capacity", every(2), code=1).stderr
    railsim("capacity", every(2), "--from", "6:00", "--until", "12:00")


def test_systems_stand_side_by_side(railsim, every):
    printed = railsim("capacity", every(10), "--compare", "--between", "A", "B", "-o", "c.svg")
    assert sum(row.split()[-4:] == SYSTEMS for row in printed.stdout.splitlines()) == 3
    assert all(system in Path("c.svg").read_text(encoding="utf-8") for system in SYSTEMS)
    options = "--signalling", "etcs-l2", "--signalling", "two-aspect", "--json"
    found = railsim("capacity", every(10), *options)
    assert [row["signalling"] for row in found["headways"]] == ["etcs-l2", "two-aspect"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["capacity", "--from", "6:00"], "both --from and --until"),
        (["capacity", "--compare", "--signalling", "etcs-l2"], "either"),
        (["capacity", "--line", "branch"], 'no line "branch"'),
        (["capacity", "-o", "figure.gif"], "must end in"),
        (["plot", "map", "--stairways"], "only the timetable"),
    ],
)
def test_bad_options(railsim, every, arguments, message):
    assert message in railsim(arguments[0], every(10), *arguments[1:], code=2).stderr


def test_plot_draws_stairways(railsim, every):
    railsim("plot", every(10), "timetable", "--stairways", "-o", "steps.svg")
    assert 'id="stairways"' in Path("steps.svg").read_text(encoding="utf-8")
