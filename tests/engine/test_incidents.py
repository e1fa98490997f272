import math

import pytest
from pytest import approx

import railsim
from tests.builders import (
    all_finish,
    alone,
    call,
    line,
    network,
    rest_to_rest_s,
    row,
    run,
    running_s,
    scenario,
    train,
    unit,
)

ABC = {"A": 0, "B": 10, "C": 20}
LEG_S = rest_to_rest_s(10_000)
WORKS = {"kind": "track-closure", "line": "main", "from_km": 13, "to_km": 16}


@pytest.mark.parametrize(
    ("window", "extra_s"), [({}, 150), ({"from": "06:09"}, 150), ({"until": "06:09"}, 0)]
)
def test_a_longer_stop(window, extra_s):
    incident = {"kind": "longer-dwell", "station": "B", "delay_s": 150, **window}
    result = alone(line(ABC), "A 06:00", "B 06:10", "C", incidents=[incident])
    assert call(result, "T", "B")["departure_s"] == 22200 + extra_s
    assert list(result.waits["lost_s"]) == [150][:extra_s]
    assert result.summary["knock_on_s"] == 0


def test_trains_wait_for_a_closed_track_to_reopen():
    result = alone(
        line(ABC), "A 06:00", "B", "C", incidents=[WORKS | {"from": "05:00", "until": "07:00"}]
    )
    assert call(result, "T", "B")["departure_s"] == 25210
    assert row(result.waits, "T")[["cause", "incident"]].tolist() == ["track-closure", 0]


def test_a_closure_without_end_blocks_the_train_and_says_so():
    result = alone(line(ABC), "A 06:00", "C", incidents=[WORKS])
    origin = "Origin: track-closure at km 13 to 16 of main (incidents[0])."
    assert result.findings == [f"T is blocked at B by a closed track. {origin}"]


def test_a_closure_takes_no_authority_back_and_lets_a_train_out():
    blocks = line(ABC, block_length_m=500)
    result = alone(blocks, "A 06:00", "C", incidents=[WORKS | {"from": "06:08:40"}])
    assert running_s(result) == approx(rest_to_rest_s(20_000), abs=1e-3)


@pytest.mark.parametrize("window", [{}, {"from": "06:22"}, {"from": "06:22", "until": "06:50"}])
def test_both_directions_share_the_other_track_where_it_is_signalled(window):
    stations = {"A": 0, "B": 10, "C": 20, "D": 30}
    result = run(
        network(line(stations, tracks=2, block_length_m=1500, reversible=True), tracks=2),
        train("up", "A 06:00", "D", every_min=6, until="07:30"),
        train("down", "D 06:00", "A", every_min=6, until="07:30"),
        incidents=[WORKS | {"track": 1} | window],
    )
    assert all_finish(result)
    middle = result.occupancy[result.occupancy["section"].str.contains("B-C block 4")]
    wrong_line = middle[middle["train"].str.startswith("up") & middle["section"].str.endswith("2")]
    assert len(wrong_line) > 0
    assert "up/1" in set(wrong_line["train"]) or window
    assert ("up/16" in set(wrong_line["train"])) == ("until" not in window)
    assert (
        not result.occupancy.query("train.str.startswith('up')")["section"]
        .str.contains("A-B.*track 2")
        .any()
    )


def test_without_signals_for_it_no_train_takes_the_other_track():
    closure = WORKS | {"track": 1, "until": "07:00"}
    result = run(
        network(line(ABC, tracks=2), tracks=2),
        train("up", "A 06:00", "C"),
        train("down", "C 06:00", "A"),
        incidents=[closure],
    )
    assert list(result.waits["train"]) == ["up"]
    assert row(result.waits, "up")["to_s"] == 25210


def test_a_closed_station_track_sends_trains_to_another():
    closure = {"kind": "track-closure", "station": "B", "track": 1}
    result = run(network(line(ABC), tracks=2), train("T", "A 06:00", "C"), incidents=[closure])
    assert call(result, "T", "B")["track"] == "2"


def test_a_closure_that_touches_nothing_is_refused():
    with pytest.raises(railsim.InputError, match="closes nothing"):
        railsim.load(scenario(network(line(ABC)), incidents=[WORKS | {"track": 2}]))


def test_a_train_stops_at_a_failed_signal_and_goes_on_slowly():
    failure = {"kind": "signal-failure", "line": "main", "km": 5.2, "delay_s": 90, "speed_kmh": 36}
    result = alone(line(signals=[5, 7]), incidents=[failure])
    fast, slow = 100 / 3.6, 10
    crawl_s = 2100 / slow + slow / 0.6
    rest_s = (2950 / fast) + (fast - slow) ** 2 / (0.6 * fast) + fast / 1.2
    assert running_s(result) == approx(rest_to_rest_s(4950) + 90 + crawl_s + rest_s, abs=1e-3)
    assert row(result.waits, "T")["cause"] == "signal-failure"
    assert running_s(
        alone(line(signals=[5, 7]), incidents=[failure | {"until": "06:01"}])
    ) == approx(LEG_S)


def test_a_failed_exit_signal_delays_the_departure():
    result = alone(incidents=[{"kind": "signal-failure", "station": "A", "signal": "exit"}])
    assert row(result.trains, "T")["departure_s"] == 21720


def test_reduced_traction():
    weak = {"kind": "reduced-traction", "train": "T", "share": 0.1}
    assert running_s(alone(incidents=[weak])) == approx(
        rest_to_rest_s(10_000, acceleration=0.2), abs=1e-3
    )
    # Without effort for the first 100 s after it has reached 6 m/s, it rolls 600 m.
    result = alone(incidents=[weak | {"share": 0, "from": "06:00:20", "until": "06:02"}])
    assert running_s(result) == approx(100 + rest_to_rest_s(9400), abs=1e-3)


def test_a_train_without_effort_leaves_when_it_comes_back():
    dead = {"kind": "reduced-traction", "train": "T", "share": 0, "until": "06:30"}
    result = alone(incidents=[dead], stock=unit(davis={"a_n": 1000}))
    assert 23400 <= row(result.trains, "T")["departure_s"] <= 23430
    assert math.isclose(running_s(result), LEG_S, abs_tol=1e-3)
