"""Recovery from an initial delay, against closed forms and against ordinary runs."""

import json
from math import floor, isnan

import pytest
from pytest import approx
from typer.testing import CliRunner

import railsim
from railsim.cli import app
from railsim.views.recovery import draw_recovery, draw_spreading
from tests.builders import line, network, rest_to_rest_s, row, scenario, train
from tests.views.drawn import artist, assert_legible

LEG_S = rest_to_rest_s(10_000)
# No track is slower than another, so a train takes LEG_S whichever it gets.
QUICK = {"loop_speed_kmh": 100}
# So short that a late feeder has left the throat before its connection wants it.
BRIEF_STOP = {"station": "B", "arrival": "06:08", "departure": "06:11", "min_dwell_s": 30}
CHAIN = scenario(
    network(
        line({"A": 0, "B": 10, "C": 20}),
        line({"B": 0, "D": 10, "E": 20}, id="branch"),
        tracks=3,
        **dict.fromkeys("ABCDE", QUICK),
    ),
    train("feeder", "A 06:00", BRIEF_STOP, "C 06:30"),
    train("onward", "B 06:11", "D 06:19"),
    train("beyond", "D 06:22", "E 06:30"),
    connections=[
        {"from": "feeder", "to": "onward", "station": "B", "max_wait_s": 300},
        {"from": "onward", "to": "beyond", "station": "D", "max_wait_s": 0},
    ],
)
CROSSING = scenario(
    network(line({"A": 0, "B": 10, "C": 20}), tracks=2, **dict.fromkeys("ABC", QUICK)),
    train("east", "A 06:00", "B 06:09 06:10", "C 06:30"),
    train("west", "C 06:00", "B 06:09 06:10", "A 06:19"),
)


@pytest.fixture(scope="module")
def chain():
    return railsim.recovery(railsim.load(CHAIN), connections=True, delays_min=[1, 10])


def test_alone_a_train_makes_up_its_margins_and_its_spare_dwell(chain):
    assert row(chain.trains, "feeder")["alone_s"] == approx(1800 - 2 * LEG_S - 30, abs=0.01)
    assert row(chain.trains, "onward")["alone_s"] == approx(480 - LEG_S, abs=0.01)


def test_a_feeder_harms_the_train_that_waits_once_that_has_used_its_own_margin(chain):
    feeder = row(chain.trains, "feeder")
    assert feeder["among_others_s"] == floor(1800 - 2 * LEG_S - 30)
    assert feeder["harmless_s"] == floor(19 * 60 - 2 * LEG_S - 120)
    assert feeder["first_harmed"] == "onward"


def test_connections_hold_until_the_transfer_is_too_short(chain):
    feeder = row(chain.feeders, "feeder")
    assert feeder["hold_s"] == floor(11 * 60 - 120 - LEG_S)
    assert list(feeder[["missed_from", "missed_to", "missed_at"]]) == ["feeder", "onward", "B"]


def test_waiting_spreads_once_two_trains_have_used_their_margins(chain):
    feeder = row(chain.feeders, "feeder")
    assert feeder["spreads_s"] == floor(1800 - 3 * LEG_S - 240) + 1
    assert feeder["spreads_to"] == "beyond"
    assert isnan(row(chain.feeders, "onward")["spreads_s"])


def test_waiting_costs_minutes_and_leaving_costs_the_connection(chain):
    wait, leave = (row(chain.policies, "feeder", delay_s=600, policy=p) for p in ("wait", "leave"))
    lost_s = (600 + 2 * LEG_S + 120 - 1140) + (600 + 3 * LEG_S + 240 - 1800)
    costs = ["trains_late", "lost_s", "connections_missed"]
    assert list(wait[costs]) == approx([2, lost_s, 0], abs=0.01)
    assert list(leave[costs]) == [0, 0, 1]


def test_on_single_track_the_limits_are_the_first_failures_of_ordinary_runs():
    def late(delay_s):
        incident = {"kind": "entry-delay", "train": "east", "delay_s": delay_s}
        trains = railsim.simulate(railsim.load(CROSSING | {"incidents": [incident]})).trains
        return set(trains["train"][trains["delay_s"] > 0.01])

    east = row(railsim.recovery(railsim.load(CROSSING)).trains, "east")
    own_s, harmless_s = east["among_others_s"], east["harmless_s"]
    assert harmless_s < own_s < east["alone_s"] - 1
    assert (late(harmless_s), late(harmless_s + 1)) == (set(), {"west"})
    assert "east" not in late(own_s) and "east" in late(own_s + 1)
    assert not any("east" in late(delay_s) for delay_s in range(100, int(own_s), 100))


def test_neither_incidents_nor_threads_change_the_result(chain):
    late = CHAIN | {"incidents": [{"kind": "entry-delay", "train": "onward", "delay_s": 900}]}
    other = railsim.recovery(railsim.load(late), connections=True, delays_min=[10, 1], workers=1)
    for name in ("trains", "feeders", "policies"):
        assert getattr(other, name).equals(getattr(chain, name))


def test_a_train_that_waits_does_not_keep_its_feeder_out():
    stated = scenario(
        network(line({"A": 0, "B": 10, "C": 20})),
        train("feeder", "A 06:00", "B 06:09"),
        train("onward", "B 06:15", "C 06:24"),
        connections=[{"from": "feeder", "to": "onward", "station": "B"}],
    )
    found = railsim.recovery(railsim.load(stated), connections=True, delays_min=[30])
    wait, leave = (row(found.policies, "feeder", policy=p) for p in ("wait", "leave"))
    assert (wait["stuck"], leave["stuck"]) == (0, 0)
    assert (wait["connections_missed"], leave["connections_missed"]) == (0, 1)
    assert leave["lost_s"] < 1800 < wait["lost_s"] < 3600
    assert_legible(draw_spreading(found))


def test_the_figures_show_the_tables(chain):
    assert_legible(draw_recovery(chain))
    assert_legible(figure := draw_spreading(chain))
    assert list(artist(figure, "connections_missed-leave").get_ydata()) == [0, 1]


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(stated, *arguments):
        (tmp_path / "day.json").write_text(json.dumps(stated))
        return CliRunner().invoke(app, ["recovery", "day.json", *arguments], catch_exceptions=False)

    return run


def test_the_command_prints_and_writes(command, tmp_path):
    result = command(CHAIN, "--train", "feeder", "--connections", "-o", "out")
    assert result.exit_code == 0
    assert "{}:{:02d}".format(*divmod(floor(1800 - 2 * LEG_S - 30), 60)) in result.stdout
    assert "feeder to onward at B" in result.stdout
    written = {path.name for path in (tmp_path / "out").rglob("*.*")}
    assert {"summary.json", "policies.csv", "recovery.png", "spreading.png"} <= written


def test_a_train_that_is_late_without_a_delay_is_a_finding(command):
    result = command(scenario(network(line()), train("T", "A 06:00", "B 06:05")), "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 1
    assert found["trains"][0]["alone_s"] is None
    assert f"T ends {LEG_S - 300:.1f} s late even alone" in found["findings"][0]


@pytest.mark.parametrize(
    ("stated", "arguments", "words"),
    [
        (CHAIN, ["--train", "fedeer"], 'Did you mean "feeder"?'),
        (CHAIN, ["--train", "beyond", "--connections"], "none of these trains feeds"),
        (CHAIN, ["--delays", "5"], "Add --connections"),
        (CHAIN, ["--connections", "--delays", "5;10"], "not a list of minutes"),
        (CHAIN, ["--connections", "--delays", "nan"], "a delay must be"),
        (CHAIN, ["--step", "0"], "the step must be"),
        (CROSSING, ["--connections"], "has no connections"),
        (scenario(network(line()), train("T", "A 06:00", "B")), [], "Give one an arrival"),
        (scenario(network(line())), [], "Give one an arrival"),
    ],
)
def test_bad_input_is_named(command, stated, arguments, words):
    result = command(stated, *arguments)
    assert result.exit_code == 2 and words in result.stderr
