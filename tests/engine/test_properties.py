"""What holds on any network and timetable."""

import copy
import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import railsim
from tests.builders import all_finish, line, network, scenario, train
from tests.eventful import SYSTEMS, eventful
from tests.generated import conflict_free, overloaded
from tests.safety import Inspector

seeds = st.integers(0, 10**6)


def examples(count):
    return settings(
        max_examples=count, deadline=None, derandomize=True, database=None, phases=[Phase.generate]
    )


def simulate(stated):
    return railsim.simulate(railsim.load(stated))


def times(result, shift_s=0):
    calls = result.calls.fillna({"arrival_s": shift_s, "departure_s": shift_s})
    return list(calls["track"]), approx(
        (calls[["arrival_s", "departure_s"]] - shift_s).to_numpy(), abs=0.01
    )


@examples(30)
@given(seeds, st.booleans())
def test_trains_never_meet_overrun_or_speed(seed, islands):
    stated = overloaded(seed, islands=islands)
    assert Inspector(stated, simulate(stated)).faults() == {}


def test_the_inspector_sees_trains_that_meet_overrun_or_speed():
    stated = scenario(network(line()), train("east", "A 06:00", "B"), train("west", "B 07:00", "A"))
    inspector = Inspector(stated, simulate(stated))
    inspector.length_m["east"] += 10
    inspector.rows["west"] = inspector.rows["west"].assign(
        time_s=lambda rows: rows["time_s"] - 3600
    )
    inspector.rows["east"] = inspector.rows["east"].assign(
        speed_kmh=lambda rows: rows["speed_kmh"] * 2
    )
    assert {"collisions", "overruns", "speeding", "misplaced_tails"} <= set(inspector.faults())


@examples(200)
@given(seeds, st.booleans())
def test_every_train_finishes(seed, islands):
    result = simulate(overloaded(seed, islands=islands))
    assert all_finish(result)
    assert result.waits["other_train"].notna().all()


@pytest.mark.parametrize("seed", range(3))
def test_kernels_stay_within_their_tables(seed, monkeypatch):
    stated = overloaded(seed, trains=12, islands=True)
    tracks, expected = times(simulate(stated))
    monkeypatch.setenv("RAILSIM_JIT", "0")
    assert (tracks, expected.expected) == times(simulate(stated))


def rewritten(stated, seed, shift_s):
    """The same day in another order, with edges split, and at another time."""
    changed, rng = copy.deepcopy(stated), random.Random(seed)
    rng.shuffle(changed["timetable"])
    rng.shuffle(changed["topology"]["stations"])
    changed["topology"]["lines"].reverse()
    for one in changed["topology"]["lines"]:
        one["radius_m"] = {rng.uniform(0, max(one["stations_km"].values())): 0 for _ in range(20)}
    calls = [call for service in changed["timetable"] for call in service["calls"]]
    for timed in calls + changed.get("incidents", []):
        keys = timed.keys() & {"arrival", "departure", "from", "until"}
        timed.update({key: timed[key] + shift_s for key in keys})
    return changed


def assert_rewriting_changes_nothing(stated, seed):
    shift_s = 17 * 3600 + 50 * 60
    tracks, expected = times(simulate(stated))
    assert (tracks, expected.expected) == times(simulate(rewritten(stated, seed, shift_s)), shift_s)


@examples(25)
@given(seeds)
def test_order_in_the_file_splitting_edges_and_the_time_of_day_change_nothing(seed):
    assert_rewriting_changes_nothing(overloaded(seed, islands=True), seed)


@pytest.mark.parametrize("system", SYSTEMS)
@examples(6)
@given(seeds)
def test_each_system_is_safe_and_repeatable_under_random_incidents(system, seed):
    stated = eventful(seed, system)
    result = simulate(stated)
    assert set(result.trains["outcome"]) <= {"finished", "cancelled"}
    assert Inspector(stated, result).faults() == {}
    assert_rewriting_changes_nothing(stated, seed)


@pytest.mark.parametrize("system", SYSTEMS)
@examples(12)
@given(seeds)
def test_every_train_finishes_with_joins_splits_and_engine_changes(system, seed):
    result = simulate(eventful(seed, system, couplings=True))
    assert set(result.trains["outcome"]) <= {"finished", "cancelled"}
    locks = result.occupancy.sort_values(["reserved_s", "released_s"])
    assert not (locks["reserved_s"] < locks.groupby("section")["released_s"].shift()).any()


@pytest.mark.parametrize("system", SYSTEMS)
def test_kernels_stay_within_their_tables_on_an_eventful_day(system, monkeypatch):
    stated = eventful(SYSTEMS.index(system), system, couplings=True, trains=6)
    tracks, expected = times(simulate(stated))
    monkeypatch.setenv("RAILSIM_JIT", "0")
    plain = simulate(stated)
    assert (tracks, expected.expected) == times(plain)
    assert len(plain.blocking_times) == len(plain.occupancy)
    assert plain.sample(600)["distance_m"].min() > -1e-6


@examples(12)
@given(seeds)
def test_a_timetable_without_conflicts_runs_without_knock_on_delay(seed):
    result = simulate(conflict_free(seed))
    assert len(result.trains) > 3
    assert result.waits.empty
