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
from tests.eventful import SYSTEMS
from tests.model.test_graph import passing_loop

ABC = {"A": 0, "B": 10, "C": 20}
SPEED = 100 / 3.6


@pytest.mark.parametrize("first", SYSTEMS)
@pytest.mark.parametrize("second", SYSTEMS)
def test_no_mix_of_systems_slows_a_train_on_its_own(first, second):
    slow_to_set = {"system": second, "route_setting_s": 40, "reaction_s": 4, "overlap_m": 150}
    topology = network(
        line({"A": 0, "B": 3}, signalling=first, block_length_m=300),
        line({"B": 0, "C": 3}, id="on", signalling=slow_to_set, block_length_m=300),
    )
    result = run(topology, train("T", "A 06:00", "C"), train("back", "C 07:00", "A"))
    assert [running_s(result, id_) for id_ in ("T", "back")] == approx(
        [rest_to_rest_s(6000)] * 2, abs=1e-3
    )


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_six_parts_add_up_to_each_blocking_time(system):
    table = alone(
        line(ABC, signalling={"system": system, "overlap_m": 80}), "A 06:00", "B", "C"
    ).blocking_times
    parts = table[["setting_s", "sighting_s", "approach_s", "running_s", "clearing_s", "release_s"]]
    assert list(parts.sum(axis=1)) == approx(list(table["released_s"] - table["reserved_s"]))
    assert parts.min().min() > -1e-4


@pytest.mark.parametrize(("system", "stays_back_m"), [("etcs-l2", 1500), ("moving-block", 0)])
def test_only_moving_block_closes_up_to_the_tail_ahead(system, stays_back_m):
    result = run(
        network(line(ABC, signalling=system, block_length_m=2000), C={"tracks": 2}),
        train("first", "A 06:00", "B 07:00", "C"),
        train("second", "A 06:10", "B"),
        train("third", "A 06:20", "B"),
    )
    rows = result.sample(60).query("time_s == 24000").set_index("train")["km"]
    assert rows["second"] == approx(9.6)
    assert (rows["second"] - rows["third"]) * 1000 - 100 == approx(stays_back_m, abs=20)
    assert all_finish(result)


def test_cab_signalling_tells_a_braking_driver_at_once():
    def slowest_kmh(signalling):
        clear_s = 23400 + math.sqrt(2 * 350 / 0.3) + 3 + 10
        # The home signal clears 5 s after the train has begun to brake for it.
        departure_s = clear_s - 5 - (9550 - SPEED**2 / 1.2) / SPEED - SPEED / 0.6
        result = run(
            network(line(ABC, signalling=signalling), C={"tracks": 2}),
            train("first", "A 06:00", "B 06:30", "C"),
            train("second", {"station": "A", "departure": departure_s}, "B"),
        )
        rows = result.sample(0, ["second"])
        return rows[rows["km"].between(2, 9.3)]["speed_kmh"].min()

    assert slowest_kmh("etcs-l2") == approx(100 - 3.6 * 0.6 * 5)
    assert slowest_kmh({"system": "etcs-l2", "reaction_s": 2}) == approx(100 - 3.6 * 0.6 * 7)


def test_moving_block_still_keeps_opposing_trains_apart():
    result = run(
        network(line(signalling="moving-block"), tracks=2),
        train("shuttle", "A 06:00", "B", "A"),
        train("west", "B 06:02", "A"),
    )
    assert all_finish(result)
    assert result.waits.query("train == 'west'").iloc[0][["cause", "other_train"]].tolist() == [
        "opposing-train",
        "shuttle",
    ]


def test_moving_block_on_edges_stated_directly():
    def headway_s(system):
        topology = passing_loop()
        for edge in topology["edges"]:
            edge["signalling"] = system
        result = run(topology, train("first", "A 06:00", "C"), train("second", "A 06:00", "C"))
        assert running_s(result, "first") == approx(rest_to_rest_s(20_000), abs=1e-3)
        return row(result.trains, "second")["departure_s"] - 21600

    assert headway_s("moving-block") < 100 < 350 < headway_s("etcs-l2")


def test_overlaps_forbid_simultaneous_entry_until_their_timed_release():
    def crossing(**signalling):
        return run(
            network(line(ABC, signalling=signalling), tracks=2),
            train("east", "A 06:00", "B 06:15", "C"),
            train("west", "C 06:00:10", "B 06:15", "A"),
        )

    assert crossing().waits.empty
    result = crossing(overlap_m=50, overlap_release_s=45)
    overlap = row(result.occupancy, "east", section="B throat b1", kind="overlap")
    assert overlap["released_s"] == approx(21600 + rest_to_rest_s(10_000) + 45, abs=1e-3)
    assert row(result.waits, "west")["to_s"] == approx(overlap["released_s"] + 10)


def test_a_block_is_released_when_the_tail_has_cleared_its_overlap():
    result = alone(line({"A": 0, "B": 20}, block_length_m=2000, signalling={"overlap_m": 200}))
    lock = row(result.occupancy, "T", section="main A-B block 5")
    assert lock["cleared_s"] - lock["entered_s"] == approx(2300 / SPEED, abs=1e-3)


def test_diverging_switches_have_their_own_speed():
    topology = network(line(ABC), tracks=2, B={"loop_speed_kmh": 80, "switch_speed_kmh": 40})
    rows = run(
        topology, train("T", "A 06:00", {"station": "B", "pass": True, "track": 2}, "C")
    ).sample(0.5)
    assert rows[rows["km"].between(9.6, 9.8)]["speed_kmh"].max() == approx(40)
    assert rows[rows["km"].between(9.85, 10.2)]["speed_kmh"].max() > 50
    island = network(line(tracks={0: 1, 3: 2, 7: 1}, switch_speed_kmh=60))
    result = run(island, train("up", "A 06:00", "B"), train("down", "B 07:00", "A"))
    fast, slow = SPEED, 60 / 3.6
    lost_s = 200 * (1 / slow - 1 / fast) + (fast - slow) ** 2 / (2 * fast) * 5
    assert running_s(result, "down") - running_s(result, "up") == approx(2 * lost_s, abs=1e-3)


def test_block_signals_by_hand_replace_the_derived_ones():
    signals = [3, {"km": 7, "direction": "rising"}]
    result = run(
        network(line(ABC, block_length_m=500, signals=signals)),
        train("up", "A 06:00", "B"),
        train("down", "B 07:00", "A"),
    )
    blocks = result.blocking_times[result.blocking_times["section"].str.contains("block")]
    assert list(blocks.query("train == 'up'")["to_km"]) == approx([3, 7, 9.6])
    assert blocks.groupby("train")["reserved_s"].nunique().to_dict() == {"up": 3, "down": 2}
    with pytest.raises(railsim.InputError, match="within the signals of B"):
        railsim.load(scenario(network(line(ABC, signals=[9.8]))))


def test_routes_by_hand_are_the_only_ones_and_have_their_own_speed_and_time():
    stated = {"from": "home-w", "to": "e2", "speed_kmh": 30, "route_setting_s": 25}
    result = run(passing_loop() | {"routes": [stated]}, train("T", "A 06:00", "C"))
    assert call(result, "T", "B")["track"] == "2"
    assert result.sample(0.5).query("9700 < distance_m < 10200")["speed_kmh"].max() == approx(30)
    assert row(result.blocking_times, "T", section="switch w")["setting_s"] == 25
    with pytest.raises(railsim.InputError, match="route from home-w to c0"):
        railsim.load(scenario(passing_loop() | {"routes": [{"from": "home-w", "to": "c0"}]}))


def test_flank_protection_keeps_the_track_beside_a_route_clear():
    def waits(**keys):
        routes = [{"from": "home-w", "to": "e1", **keys}]
        beside = train(
            "beside", {"station": "B", "arrival": "05:55", "departure": "06:10", "track": 2}, "C"
        )
        return run(passing_loop() | {"routes": routes}, train("T", "A 06:00", "B"), beside).waits

    assert waits().empty
    assert row(waits(flank="w2-e2"), "T")["other_train"] == "beside"


def test_a_tail_that_stands_foul_of_a_switch_bars_its_other_branch():
    long = train(
        "long", "A 06:00", {"station": "B", "departure": "06:30", "track": 2}, "C", formation="long"
    )
    result = run(
        passing_loop(),
        long,
        train("west", "C 06:10", "A"),
        stock=[unit(), unit("long", length_m=620)],
    )
    assert row(result.waits, "west")["to_s"] > 23400
