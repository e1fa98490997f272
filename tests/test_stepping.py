import random

import pandas as pd
import pytest
from pytest import approx

import railsim
from tests.builders import (
    all_finish,
    call,
    line,
    network,
    rest_to_rest_s,
    row,
    scenario,
    train,
    unit,
)
from tests.eventful import SYSTEMS, eventful
from tests.safety import Inspector

ABC = {"A": 0, "B": 10, "C": 20}
LEG_S = rest_to_rest_s(10_000)
STRETCH = {"line": "main", "from_km": 12, "to_km": 15}


def simulation(*trains, tracks=2, **keys):
    trains = trains or (train("T", "A 06:00", "B 06:10", "C"), train("next", "A 06:15", "C"))
    return railsim.Simulation(
        railsim.load(scenario(network(line(ABC), tracks=tracks), *trains, **keys))
    )


def assert_same(one, other):
    for name in ("trains", "calls", "occupancy", "waits", "trajectories"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_run_in_steps_equals_a_run_in_one_go(system):
    loaded = railsim.load(eventful(SYSTEMS.index(system), system, couplings=True))
    run = railsim.Simulation(loaded)
    for time_s in range(21000, 33000, 137):
        run.run_until(time_s)
        assert run.trains["train"].is_unique
        run = run.copy()
    assert_same(run.result(), railsim.simulate(loaded))


def test_the_state_shows_where_trains_are_and_what_they_hold():
    run = simulation()
    assert run.trains.empty
    run.run_until("06:01")
    now = row(run.trains, "T")
    assert (now["km"], now["speed_kmh"], now["stop"]) == (approx(0.05 + 0.54), approx(64.8), "B")
    assert now["authority_m"] == approx(9600 - 590)
    assert set(run.sections.dropna()["section"]) == {"main A-B block 1"}
    run.run_until("09:00")
    assert run.trains.empty


def test_holding_a_train_delays_the_next_and_a_copy_is_spared():
    run = simulation(tracks=1)
    run.run_until("06:09")
    spared = run.copy()
    run.hold("T")
    assert "T is blocked at B by the dispatcher." in run.result().findings
    run.run_until("06:30")
    assert row(run.trains, "next")[["cause", "other_train"]].tolist() == ["track-occupied", "T"]
    run.release("T")
    assert call(run.result(), "T", "B")["departure_s"] == 23410
    assert row(run.result().trains, "next")["knock_on_s"] > 400
    assert spared.result().waits.empty


def test_a_train_that_is_held_outside_lets_others_enter():
    run = simulation(train("T", "A 06:00", "C", every_min=10, until="06:10"))
    run.hold("T/1")
    run.run_until("07:00")
    run.release("T/1")
    assert list(run.result().trains["departure_s"]) == [25210, 22200]


def test_blocking_and_reopening_a_track():
    run = simulation()
    run.run_until("06:05")
    run.block_track(**STRETCH)
    assert run.sections["closed"].sum() == 1
    run.run_until("06:12")
    run.reopen_track(**STRETCH)
    assert call(run.result(), "T", "B")["departure_s"] == 22330


def test_dropping_a_connection():
    run = simulation(
        train("feeder", "A 06:20", "B"),
        train("T", {"station": "B", "departure": "06:10", "track": 2}, "C"),
        connections=[{"from": "feeder", "to": "T", "station": "B", "max_wait_s": 3600}],
    )
    run.run_until("06:15")
    assert row(run.result().trains, "T")["departure_s"] == approx(22800 + LEG_S + 120)
    run.drop_connection("feeder", "T")
    assert row(run.result().trains, "T")["departure_s"] == 22510


def test_changing_a_track():
    run = simulation()
    run.run_until("06:02")
    run.change_track("T", "B", 2)
    run.change_track("next", "A", 2)
    assert [
        call(run.result(), *at)["track"] for at in (("T", "B"), ("next", "A"), ("next", "B"))
    ] == ["2", "2", "1"]


@pytest.mark.parametrize(
    ("time", "intervene", "reason"),
    [
        ("06:06:30", lambda run: run.change_track("T", "B", 2), "already has its route"),
        ("06:02", lambda run: run.change_track("T", "B", 7), "cannot use track"),
        ("06:11", lambda run: run.block_track(**STRETCH), "locked for T"),
        ("06:02", lambda run: run.reopen_track(**STRETCH), "has been blocked"),
        ("06:17", lambda run: run.hold("T"), "keeps that authority"),
        ("06:02", lambda run: run.release("T"), "not held"),
        ("06:02", lambda run: run.drop_connection("T", "next"), "no connection"),
    ],
)
def test_a_refused_intervention_says_why_and_changes_nothing(time, intervene, reason):
    run = simulation()
    run.run_until(time)
    with pytest.raises(railsim.Refused, match=reason):
        intervene(run)
    assert_same(run.result(), simulation().result())


def test_a_change_of_track_that_would_lock_the_line_is_refused():
    run = simulation(
        train("east", "A 06:00", "C"),
        train("west", {"station": "B", "arrival": "05:50", "departure": "06:20", "track": 2}, "A"),
    )
    run.run_until("06:02")
    with pytest.raises(railsim.Refused, match="not all trains could finish"):
        run.change_track("east", "B", 2)
    assert all_finish(run.result())


def test_unknown_names_and_going_back_are_input_errors():
    run = simulation(stock=[unit()])
    run.run_until("06:02")
    for mistake in (
        lambda: run.hold("nxt"),
        lambda: run.run_until("06:01"),
        lambda: run.block_track(line="x"),
    ):
        with pytest.raises(railsim.InputError):
            mistake()


@pytest.mark.parametrize("seed", range(8))
def test_random_interventions_keep_a_run_safe_and_free_of_deadlock(seed):
    stated, rng = eventful(100 + seed, SYSTEMS[seed % 4]), random.Random(seed)
    run, undo = railsim.Simulation(railsim.load(stated)), []
    for time_s in range(21600, 27000, 200):
        run.run_until(time_s)
        service = rng.choice(stated["timetable"])
        id_, station = service["id"], rng.choice(service["calls"])["station"]
        try:
            match rng.randrange(3):
                case 0:
                    run.change_track(id_, station, rng.randint(1, 2))
                case 1 if ("release", id_) not in undo:
                    run.hold(id_)
                    undo.append(("release", id_))
                case 2 if ("reopen", station) not in undo:
                    run.block_track(station=station, track=1)
                    undo.append(("reopen", station))
        except railsim.Refused:
            pass
    for action, name in undo:
        run.release(name) if action == "release" else run.reopen_track(station=name, track=1)
    result = run.result()
    assert set(result.trains["outcome"]) <= {"finished", "cancelled"}
    assert Inspector(stated, result).faults() == {}
