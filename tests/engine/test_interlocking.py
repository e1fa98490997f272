import math

import pytest
from pytest import approx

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
    train,
    unit,
)

ABC = {"A": 0, "B": 10, "C": 20}
SPEED = 100 / 3.6


@pytest.mark.parametrize("block_m", [50, 400, 3000])
@pytest.mark.parametrize("braking", [0.6, 0.1])
@pytest.mark.parametrize("dwell_s", [0, 60])
def test_signals_never_slow_a_train_on_its_own(block_m, braking, dwell_s):
    stock = unit(formation={"braking_mps2": braking})
    stop = {"station": "B", "min_dwell_s": dwell_s}
    result = alone(line(ABC, block_length_m=block_m), "A 06:00", stop, "C", stock=stock)
    assert row(result.trains, "T")["departure_s"] == 21600
    assert running_s(result) == approx(
        2 * rest_to_rest_s(10_000, braking=braking) + dwell_s, abs=1e-3
    )
    assert result.waits.empty


@pytest.mark.parametrize("km", [1.8, 2, 2.3])
def test_a_train_that_is_still_gaining_speed_has_its_route_in_time_under_moving_block(km):
    short = line({"A": 0, "B": km}, speed_kmh=120, signalling={"system": "moving-block"})
    stock = unit(formation={"max_acceleration_mps2": 0.7}, max_speed_kmh=120)
    result = alone(short, stock=stock)
    assert running_s(result) == approx(rest_to_rest_s(1000 * km, 120, 0.7), abs=1e-3)
    assert result.waits.empty


def test_a_train_with_time_to_spare_at_its_origin_waits_for_its_usual_track():
    result = run(
        network(line(block_length_m=300), tracks=2),
        train("first", "A 06:00", "B"),
        train("second", "A 06:01:40", "B"),
    )
    assert call(result, "second", "A")[["track", "departure_s"]].tolist() == ["1", 21700]


def test_blocking_time_has_its_six_parts():
    timing = {"route_setting_s": 15, "sighting_s": 9, "release_s": 5, "distant_m": 1000}
    result = alone(line({"A": 0, "B": 20}, block_length_m=2000, signalling=timing))
    lock = row(result.occupancy, "T", section="main A-B block 5")
    assert lock["entered_s"] - lock["reserved_s"] == approx(15 + 9 + 1000 / SPEED, abs=1e-3)
    assert lock["cleared_s"] - lock["entered_s"] == approx(2100 / SPEED, abs=1e-3)
    assert lock["released_s"] - lock["cleared_s"] == approx(5, abs=1e-3)


def test_the_throat_is_released_before_the_rest_of_its_route():
    locks = alone().occupancy.set_index("section")
    throat, block = locks.loc["A throat b1"], locks.loc["main A-B block 1"]
    assert throat["reserved_s"] == block["reserved_s"]
    assert throat["released_s"] == approx(21600 + math.sqrt(2 * 450 / 0.3) + 3, abs=1e-3)
    assert block["released_s"] > throat["released_s"] + 300


def test_a_long_stop_does_not_lock_the_way_out():
    result = alone(line(ABC), "A 06:00", "B 07:00", "C")
    assert row(result.occupancy, "T", section="B throat b1")["reserved_s"] == 25200 - 22


def test_braking_starts_as_many_blocks_back_as_it_needs():
    result = run(
        network(line(ABC, block_length_m=100)),
        train("first", "A 06:00", "B 06:30", "C"),
        train("second", "A 06:10", "C"),
    )
    rows = result.sample(0, ["second"])
    braking = rows[rows["acceleration_mps2"] < 0].iloc[0]
    assert braking["km"] == approx(9.6 - SPEED**2 / 1200)
    assert rows[rows["speed_kmh"] == 0]["km"].iloc[2] == approx(9.6)


def test_knock_on_is_the_time_lost_by_braking_standing_and_starting():
    result = run(
        network(line(ABC, block_length_m=2000), C={"tracks": 2}),
        train("first", "A 06:00", "B 06:30", "C"),
        train("second", "A 06:10", "B"),
    )
    lost_s = running_s(result, "second") - rest_to_rest_s(10_000)
    wait = row(result.waits, "second")
    assert (wait["place"], wait["cause"], wait["other_train"]) == ("B", "track-occupied", "first")
    assert wait["to_s"] == approx(23400 + math.sqrt(2 * 350 / 0.3) + 3 + 10, abs=1e-3)
    assert (
        result.summary["knock_on_s"] == approx(lost_s, abs=2e-3) == approx(wait["lost_s"], abs=2e-3)
    )


def test_a_driver_warned_by_the_distant_signal_brakes_until_the_main_signal_is_in_sight():
    clear_s = 23400 + math.sqrt(2 * 350 / 0.3) + 3 + 10
    # The second train passes the distant signal, 8,850 m out, just before the home signal clears.
    departure_s = clear_s - 1 - 8850 / SPEED - SPEED / 0.6
    result = run(
        network(line(ABC, signalling={"sighting_s": 4}), C={"tracks": 2}),
        train("first", "A 06:00", "B 06:30", "C"),
        train("second", {"station": "A", "departure": departure_s}, "B"),
    )
    rows = result.sample(0, ["second"])
    slowest_kmh = rows[rows["km"].between(2, 9.6)]["speed_kmh"].min()
    assert slowest_kmh == approx(3.6 * math.sqrt(2 * 0.6 * 4 * SPEED), abs=0.01)


def test_the_second_train_into_a_crossing_takes_the_loop_and_keeps_its_time():
    result = run(
        network(line(ABC), tracks=2),
        train("east", "A 06:00", "B 06:08 06:11", "C 06:19"),
        train("west", "C 06:01", "B 06:09 06:11", "A 06:19"),
    )
    assert [call(result, id_, "B")["track"] for id_ in ("east", "west")] == ["1", "2"]
    assert (result.summary["max_delay_s"], result.summary["knock_on_s"]) == (0, 0)
    rows = result.sample(1, ["west"])
    assert rows[rows["km"].between(9.5, 10.4)]["speed_kmh"].max() == approx(50)


def test_a_stated_track_binds_and_a_list_is_a_preference():
    def second_track(tracks):
        result = run(
            network(line(ABC, block_length_m=1000), tracks=3),
            train("first", "A 06:00", {"station": "B", "departure": "06:30", "track": 3}, "C"),
            train("second", "A 06:10", {"station": "B", "track": tracks}),
        )
        return call(result, "second", "B")["track"], len(result.waits)

    assert second_track(3) == ("3", 1)
    assert second_track([3, 2]) == ("2", 0)


def test_a_fast_train_overtakes_on_double_track():
    result = run(
        network(line(ABC, tracks=2, block_length_m=1500), tracks=3),
        train("slow", "A 06:00", {"station": "B", "departure": "06:20", "track": 3}, "C"),
        train("fast", "A 06:05", "C"),
        train("down", "C 06:05", "A"),
    )
    assert running_s(result, "fast") == approx(rest_to_rest_s(20_000), abs=1e-3)
    assert running_s(result, "down") == approx(rest_to_rest_s(20_000), abs=1e-3)
    assert [call(result, id_, "B")["track"] for id_ in ("fast", "down")] == ["1", "2"]


def test_trains_cross_on_the_move_on_an_island():
    trains = (train("east", "A 06:00", "B"), train("west", "B 06:00", "A"))
    island = run(network(line({"A": 0, "B": 30}, tracks={0: 1, 13: 2, 17: 1}), tracks=2), *trains)
    assert running_s(island, "east") == approx(rest_to_rest_s(30_000), abs=1e-3)
    assert island.waits.empty
    single = run(network(line({"A": 0, "B": 30}), tracks=2), *trains)
    assert single.summary["knock_on_s"] > rest_to_rest_s(30_000) - 30


@pytest.mark.parametrize("block_m", [None, 1500])
@pytest.mark.parametrize("rival_from", ["A", "B"])
@pytest.mark.parametrize(("priority", "winner"), [(1, "rival"), (2, "early"), (3, "early")])
def test_priority_goes_first_and_then_who_asked_first(block_m, rival_from, priority, winner):
    result = run(
        network(line(block_length_m=block_m), tracks=4),
        train("ahead", "A 06:00", "B"),
        train("early", "A 06:00:20", "B"),
        train(
            "rival", f"{rival_from} 06:00:30", "B" if rival_from == "A" else "A", priority=priority
        ),
    )
    waited = result.trains.set_index("train")["departure_s"].drop("ahead")
    assert waited.idxmin() == winner


def test_a_tie_goes_to_the_lower_id():
    result = run(network(line(), tracks=2), train("b", "A 06:00", "B"), train("a", "B 06:00", "A"))
    assert row(result.trains, "a")["departure_s"] == 21600
    assert row(result.waits, "b")["other_train"] == "a"


def test_a_train_enters_only_when_there_is_room_and_holds_nothing_until_then():
    result = run(
        network(line(ABC)),
        train("through", "A 06:00", "B 06:30", "C"),
        train("new", "B 06:20", "C"),
    )
    free_s = row(result.occupancy, "through", section="B track 1")["released_s"]
    assert result.sample(0, ["new"])["time_s"].iloc[0] == free_s
    assert result.occupancy.query("train == 'new'")["reserved_s"].min() == free_s
    assert row(result.trains, "through")["knock_on_s"] == 0
    new = row(result.trains, "new")
    assert new["knock_on_s"] == approx(new["departure_s"] - 22800)


def test_an_overlong_train_enters_only_if_the_track_under_its_tail_is_free():
    result = run(
        network(line(ABC), tracks=2),
        train("passing", "B 06:00", "A"),
        train("long", "B 06:02", "C", formation="long"),
        stock=[unit(), unit("long", length_m=900)],
    )
    free_s = row(result.occupancy, "passing", section="main A-B block 1")["released_s"]
    assert result.sample(0, ["long"])["time_s"].iloc[0] == free_s
    assert result.sample(0, ["long"])["km"].iloc[0] == approx(10.3)


def test_those_behind_a_stalled_train_are_named_and_the_rest_run():
    result = run(
        network(line(ABC, gradient_permille={0: 0, 3: 30, 9: 0}, block_length_m=1000), tracks=2),
        train("heavy", "A 06:00", "B", formation="weak"),
        train("next", "A 06:20", "B", every_min=5, until="06:45"),
        train("elsewhere", "B 07:00", "C"),
        stock=[unit(), unit("weak", tractive_effort_kn={0: 10})],
    )
    outcomes = result.trains.set_index("train")["outcome"]
    assert (outcomes["heavy"], outcomes["elsewhere"]) == ("stalled", "finished")
    assert set(outcomes.filter(like="next")) == {"blocked"}
    assert result.findings[0].startswith("heavy stalls")
    assert "it waits for heavy, which has stalled" in row(result.trains, "next/1")["reason"]
    assert "held up by the stalled heavy" in row(result.trains, "next/6")["reason"]
    assert not all_finish(result)


def test_queues_on_double_track_keep_to_their_own_side():
    stations = {f"S{n}": 10 * n for n in range(5)}
    topology = network(line(stations, tracks=2, block_length_m=1500), tracks=4)
    up = train("up", "S0 00:00", "S1", "S2", "S3", "S4", every_min=1, until="01:00")
    down = train("down", "S4 00:00", "S3", "S2", "S1", "S0", every_min=1, until="01:00")
    alone_s, both_s = (
        run(topology, *trains).trains["arrival_s"].max() for trains in ([up], [up, down])
    )
    assert both_s < 1.05 * alone_s


@pytest.mark.parametrize("stop", ["B 06:08 06:25", "B 06:25"])
def test_a_train_that_passes_through_the_loop_as_planned_keeps_its_time(stop):
    result = run(
        network(line(ABC), tracks=2),
        train("east", "A 06:00", stop, "C"),
        train("west", "C 06:08", "A 06:22"),
    )
    assert call(result, "west", "B")["track"] == "2"
    assert (result.summary["max_delay_s"], result.summary["knock_on_s"]) == (0, 0)


def test_a_loop_that_a_late_train_forces_on_another_is_knock_on_delay():
    result = run(
        network(line(ABC, block_length_m=2000), tracks=2),
        train("slow", "A 06:00", {"station": "B", "min_dwell_s": 900}, "C"),
        train("fast", "A 06:30", "C"),
        incidents=[{"kind": "entry-delay", "train": "slow", "delay_s": 1200}],
    )
    slow = 50 / 3.6
    lost_s = 900 * (1 / slow - 1 / SPEED) + (SPEED - slow) ** 2 / (2 * SPEED) * (1 / 0.3 + 1 / 0.6)
    assert row(result.waits, "fast")[["place", "other_train"]].tolist() == ["B", "slow"]
    assert row(result.trains, "fast")["knock_on_s"] == approx(lost_s, abs=1e-3)
