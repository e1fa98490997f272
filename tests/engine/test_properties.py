"""What holds on any network and timetable."""

import copy
import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import railsim
from tests.builders import all_finish, line, network, row, scenario, train, unit
from tests.eventful import SYSTEMS, eventful
from tests.generated import conflict_free, overloaded
from tests.safety import EdgeInspector, Inspector
from tests.tangles import mesh, tangle, tangled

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


@pytest.mark.parametrize("shape", [mesh, tangle])
@examples(15)
@given(seeds)
def test_meshes_and_tangles_are_safe_and_lock_no_train_in(shape, seed):
    stated = tangled(seed, shape)
    result = simulate(stated)
    assert set(result.trains["outcome"]) <= {"finished", "cancelled"}
    # Some connections would wait for a whole day.
    assert result.trains["arrival_s"].max() < 21600 + 80000
    assert EdgeInspector(stated, result).faults() == {}


@pytest.mark.parametrize("shape", [mesh, tangle])
def test_those_days_have_every_kind_of_link(shape):
    days = [tangled(seed, shape) for seed in range(6)]
    for key in ("turnarounds", "joins", "splits", "connections", "incidents"):
        assert any(day.get(key) for day in days), key


def fork(*trains, **keys):
    """A platform P on the branch of a switch, with Q and R beyond the switch."""

    def edge(number, start, end, length_m, **more):
        ends = {"id": f"e{number}", "from": start, "to": end, "line": "all", "from_km": 10 * number}
        signalling = {"system": "moving-block", "authority_step_m": 100, "release_s": 10}
        return {**ends, "length_m": length_m, "speed_kmh": 60, "signalling": signalling, **more}

    edges = [
        edge(0, "p", "switch", 130, station="P"),
        edge(1, "siding", "switch", 200),
        edge(2, "switch", "x", 30),
        edge(3, "x", "y", 700),
        edge(4, "y", "q", 700, station="Q"),
        edge(5, "switch", "z", 900),
        edge(6, "z", "r", 700, station="R"),
    ]
    nodes = [{"id": id_, "signal": "both"} for id_ in ("p", "siding", "switch", "x", "y", "z")]
    stations = [{"id": id_} for id_ in "PQR"]
    topology = {"stations": stations, "nodes": [*nodes, {"id": "q"}, {"id": "r"}], "edges": edges}
    return scenario(topology, *trains, stock=[unit(length_m=120)], **keys)


def test_a_section_that_the_arriving_train_locks_again_and_again_is_handed_over_once():
    trains = train("in", "Q 06:00", "P"), train("out", "P 06:15", "Q")
    stated = fork(*trains, turnarounds=[{"from": "in", "to": "out"}])
    result = simulate(stated)
    assert EdgeInspector(stated, result).faults() == {}
    switch = result.occupancy.query("section == 'switch switch'")
    assert switch["released_s"].iloc[0] == switch["reserved_s"].iloc[1]
    assert switch["reserved_s"].iloc[1] == row(result.trains, "in")["arrival_s"]


def test_the_inspector_of_edges_sees_trains_that_meet_jump_or_speed():
    stated = fork(train("one", "Q 06:00", "P"), train("other", "R 07:00", "P"))
    inspector = EdgeInspector(stated, simulate(stated))
    assert inspector.faults() == {}
    rows, course = inspector.rows["other"], inspector.courses["one"]
    inspector.rows["other"] = rows.assign(time_s=rows["time_s"] - 3610, speed_kmh=61)
    inspector.courses["one"] = course[course["edge"] != "e2"]
    found = inspector.faults()
    assert set(found) == {"collisions", "jumps", "speeding"}
    assert {"e0", "node switch"} <= {place for place, *_ in found["collisions"]}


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
