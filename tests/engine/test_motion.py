import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from tests.builders import (
    alone,
    call,
    line,
    network,
    rest_to_rest_s,
    row,
    run,
    running_s,
    speed_at,
    train,
    unit,
)

G = 9.80665


def test_limit_holds_until_the_tail_has_left_it():
    result = alone(line(speed_kmh={0: 40, 2: 120}), stock=unit(length_m=400))
    assert speed_at(result, 2.39) == approx(40)
    assert speed_at(result, 2.60) == approx(3.6 * math.sqrt((40 / 3.6) ** 2 + 0.6 * 200), abs=0.01)


def test_limits_by_direction_and_category():
    limits = [{"speed_kmh": 80, "direction": "falling"}, {"speed_kmh": 60, "category": "freight"}]
    result = run(
        network(line(speed_limits=limits)),
        train("up", "A 06:00", "B"),
        train("down", "B 07:00", "A"),
        train("goods", "A 08:00", "B", formation="goods"),
        stock=[unit(), unit("goods", {"kind": "freight"})],
    )
    for id_, speed_kmh in (("up", 100), ("down", 80), ("goods", 60)):
        assert running_s(result, id_) == approx(rest_to_rest_s(10_000, speed_kmh), abs=1e-3)


@pytest.mark.parametrize(
    ("track", "force_n"),
    [
        ({"radius_m": 500}, 1e5 * G * 0.65 / 445),
        ({"radius_m": 200}, 1e5 * G * 0.5 / 170),
        ({"gradient_permille": 7}, 1e5 * G * 0.007),
    ],
)
def test_work_against_curves_and_gradients(track, force_n):
    speed = 100 / 3.6
    pulled_m = 10_000 - speed**2 / 1.2
    work_j = 0.5e5 * speed**2 + force_n * pulled_m
    assert row(alone(line(**track)).trains, "T")["traction_kwh"] == approx(work_j / 3.6e6, rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "drag"), [({}, 23), ({"tracks": 2}, 10), ({"tunnel_kg_per_m": 40}, 40)]
)
def test_work_against_a_tunnel(keys, drag):
    result = alone(line(tunnel={0: False, 4: True, 6: False}, **keys))
    speed = 100 / 3.6
    work_j = 0.5e5 * speed**2 + drag * speed**2 * 2000
    assert row(result.trains, "T")["traction_kwh"] == approx(work_j / 3.6e6, rel=1e-5)


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(
    gradients=st.lists(st.integers(-8, 16), min_size=2, max_size=8),
    length_m=st.integers(20, 550),
    knee_kmh=st.integers(10, 70),
    cap=st.sampled_from([0.15, 0.3, 2.0]),
)
def test_force_limited_running_matches_a_general_solver(gradients, length_m, knee_kmh, cap):
    starts_m = [700.0 * n for n in range(len(gradients))]
    effort = {0: 130, knee_kmh: 115, 90: 50, 200: 20}
    stock = unit(
        formation={"max_acceleration_mps2": cap},
        mass_t=450,
        length_m=length_m,
        rotating_mass_factor=1.07,
        tractive_effort_kn=effort,
        davis={"a_n": 6000, "b_n_per_mps": 90, "c_n_per_mps2": 14},
    )
    profile = {start / 1000: gradient for start, gradient in zip(starts_m, gradients, strict=True)}
    result = alone(line({"A": 0, "B": 8}, speed_kmh=200, gradient_permille=profile), stock=stock)

    places_m = np.array([-1000, *starts_m[1:], 9000])
    heights_m = np.r_[0, np.cumsum(np.diff(places_m) * gradients) / 1000]

    def motion(_, state):
        head_m, speed = state
        rise_m = np.diff(np.interp([head_m - length_m, head_m], places_m, heights_m))[0]
        force_n = 1000 * np.interp(3.6 * speed, list(effort), list(effort.values()))
        force_n -= 6000 + 90 * speed + 14 * speed**2 + 450e3 * G * rise_m / length_m
        return speed, min(force_n / (450e3 * 1.07), cap)

    def must_brake(_, state):
        return state[0] + state[1] ** 2 / 1.2 - 8000 - length_m / 2

    must_brake.terminal = True
    solved = solve_ivp(
        motion, (0, 1e4), [length_m / 2, 0], events=must_brake, rtol=1e-9, max_step=2
    )
    assert running_s(result) == approx(solved.t[-1] + solved.y[1, -1] / 0.6, abs=0.01)


def test_a_climb_that_slows_a_train_more_than_its_brakes():
    stock = unit(formation={"braking_mps2": 0.1}, tractive_effort_kn={0: 60, 20: 60, 50: 10})
    result = alone(line(gradient_permille={0: 0, 9: 40}), stock=stock)
    rows = result.sample(1)
    assert row(result.trains, "T")["outcome"] == "finished"
    assert rows["acceleration_mps2"].min() < -0.15
    assert rows["distance_m"].iloc[-1] == approx(10_000)


def test_a_train_that_loses_its_momentum_stalls_where_the_energy_runs_out():
    # 5 kN against 19.6 kN: its 38.6 MJ last 2,640 m, and a little more as it enters the climb.
    result = alone(
        line({"A": 0, "B": 30}, gradient_permille={0: 0, 20: 20}),
        stock=unit(tractive_effort_kn={0: 5}),
    )
    speed, net_n = 100 / 3.6, 1e5 * G * 0.02 - 5000
    eased_m = 100 * 5000 / (1e5 * G * 0.02)
    stall_km = 20 + (0.5e5 * speed**2 / net_n + (100 + eased_m) / 2) / 1000
    whole = row(result.trains, "T")
    assert whole["outcome"] == "stalled"
    assert result.trajectories["km"].iloc[-1] == approx(stall_km, abs=1e-4)
    assert f"km {stall_km:.1f} of main: 20 ‰ needs 19.6 kN, and it has 5.0 kN" in whole["reason"]


def test_a_train_stopped_on_a_climb_cannot_restart():
    hill = line({"A": 0, "B": 10, "C": 12}, gradient_permille={0: 0, 9.8: 25, 10.2: 0})
    stock = unit(tractive_effort_kn={0: 20})
    assert row(alone(hill, "A 06:00", "C", stock=stock).trains, "T")["outcome"] == "finished"
    stopping = alone(hill, "A 06:00", "B", "C", stock=stock)
    assert row(stopping.trains, "T")["outcome"] == "stalled"
    assert math.isnan(call(stopping, "T", "B")["departure_s"])
    assert "take off 19 t" in stopping.findings[0]  # 20 kN lift 81.6 t up 25 ‰


def test_errors_do_not_add_up_over_many_legs():
    stations = {f"S{n}": 3.7 * n for n in range(60)}
    calls = [{"station": "S0", "departure": 0}]
    calls += [
        {"station": f"S{n}", "arrival": 290 * n - 20, "departure": 290 * n} for n in range(1, 60)
    ]
    result = alone(line(stations, gradient_permille={0: 5, 50: -5, 100: 9}), *calls)
    assert (result.calls["arrival_s"] - result.calls["planned_arrival_s"]).abs().max() < 0.001
    assert result.summary["max_delay_s"] == 0


@pytest.mark.parametrize("arrival", ["06:07:10", "06:20", "09:00"])
def test_any_slack_is_used_by_one_cruising_speed(arrival):
    result = alone(line(), "A 06:00", f"B {arrival}")
    time_s = call(result, "T", "B")["planned_arrival_s"] - 21600
    speed = (time_s - math.sqrt(time_s**2 - 4 * 2.5 * 10_000)) / (2 * 2.5)
    assert running_s(result) == approx(time_s, abs=0.001)
    assert result.trajectories["speed_kmh"].max() == approx(3.6 * speed, abs=0.01)


def test_a_train_with_slack_keeps_the_momentum_that_a_climb_needs():
    hill = line(gradient_permille={0: 0, 5: 25, 6: 0})
    result = alone(hill, "A 06:00", "B 08:00", stock=unit(tractive_effort_kn={0: 20}))
    assert row(result.trains, "T")["outcome"] == "finished"
    assert running_s(result) == approx(7200, abs=1e-3)
    assert result.trajectories.query("4 < km < 5")["speed_kmh"].min() > 25


@pytest.mark.parametrize("arrival", ["06:30", "06:22:30"])
def test_a_timed_pass_is_kept_and_so_is_a_tight_time_after_it(arrival):
    passing = {"station": "B", "pass": True, "departure": "06:16"}
    result = alone(line({"A": 0, "B": 10, "C": 20}), "A 06:00", passing, f"C {arrival}")
    assert call(result, "T", "B")["departure_s"] == approx(22560, abs=0.001)
    assert not call(result, "T", "B")["stops"]
    assert result.summary["max_delay_s"] == 0


def test_a_late_train_runs_flat_out_and_cuts_its_stop():
    late = [{"kind": "entry-delay", "train": "T", "delay_s": 300}]
    stations = {"A": 0, "B": 10, "C": 20}
    result = alone(line(stations), "A 06:00", "B 06:09 06:11", "C 06:25", incidents=late)
    at_b = call(result, "T", "B")
    assert at_b["arrival_s"] == approx(21900 + rest_to_rest_s(10_000), abs=1e-3)
    assert at_b["departure_s"] == approx(at_b["arrival_s"] + 60)
    assert row(result.trains, "T")["delay_s"] == 0
    assert result.summary["max_delay_s"] == 300
    assert result.summary["knock_on_s"] == 0


@pytest.mark.parametrize(
    ("window", "slowed"),
    [
        ({}, True),
        ({"from": "06:02"}, True),
        ({"from": "06:05"}, False),
        ({"until": "06:01"}, False),
    ],
)
def test_a_speed_restriction_slows_the_trains_that_meet_it(window, slowed):
    works = {"kind": "speed-restriction", "line": "main", "from_km": 5, "to_km": 4, "speed_kmh": 40}
    result = alone(incidents=[works | window])
    fast, slow = 100 / 3.6, 40 / 3.6
    lost_s = 1100 * (1 / slow - 1 / fast) + (fast - slow) ** 2 / (2 * fast) * (1 / 0.3 + 1 / 0.6)
    assert running_s(result) == approx(rest_to_rest_s(10_000) + slowed * lost_s, abs=1e-3)


def test_time_never_wraps():
    early = alone(line(), "A 00:00:30", "B")
    assert early.trajectories["time_s"].iloc[0] == -30
    assert early.trajectories["time_clock"].iloc[0] == "-00:00:30"
    late = call(alone(line(), "A 23:58", "B 24:08"), "T", "B")
    assert (late["arrival_s"], late["arrival_clock"]) == (approx(86880), "24:08:00")


def test_times_at_the_ends_keep_a_train_on_its_track():
    result = alone(line(), "A 05:50 06:00", "B 06:10 06:30")
    assert list(result.trajectories["time_s"].iloc[[0, -1]]) == [21000, 23400]
    assert row(result.occupancy, "T", section="B track 1")["cleared_s"] == 23400
    stays = alone(line(), {"station": "A", "departure": "06:00", "min_dwell_s": 300}, "B")
    assert stays.trajectories["time_s"].iloc[0] == 21300


def test_a_train_that_needs_speed_for_a_climb_loses_its_time_beyond_it():
    hill = line({"A": 0, "B": 20}, gradient_permille={0: 0, 2: 25, 3: 0})
    result = alone(hill, "A 06:00", "B 07:30", stock=unit(tractive_effort_kn={0: 20}))
    assert running_s(result) == approx(5400, abs=1e-3)


def test_a_speed_restriction_holds_from_its_start_to_its_end_and_no_longer():
    works = {
        "kind": "speed-restriction",
        "line": "main",
        "from_km": 1,
        "to_km": 19,
        "speed_kmh": 36,
    }
    window = {"from": "06:08", "until": "06:09"}
    result = alone(
        line({"A": 0, "B": 20}), incidents=[works | window], stock=unit(max_speed_kmh=100)
    )
    rows = result.sample(1)
    assert list(rows.query("22080 <= time_s <= 22140")["speed_kmh"]) == approx([36] * 61, abs=1e-3)
    fast, slow = 100 / 3.6, 10
    lost_s = 60 * (1 - slow / fast) + (fast - slow) ** 2 / (2 * fast) * (1 / 0.3 + 1 / 0.6)
    assert running_s(result) == approx(rest_to_rest_s(20_000) + lost_s, abs=1e-3)
