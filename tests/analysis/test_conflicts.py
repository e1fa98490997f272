"""Conflicts: what they list, and that a timetable without any runs without knock-on delay."""

import random
from itertools import combinations

import pytest
from pytest import approx

import railsim
from railsim.simulation import undisturbed
from tests import generated
from tests.builders import line, network, rest_to_rest_s, row, scenario, train, unit

SYSTEMS = ["two-aspect", "three-aspect", "etcs-l2", "moving-block"]
THREE = {"A": 0, "B": 10, "C": 20}


def load(main, *trains, tracks=2, **keys):
    return railsim.load(scenario(network(main, tracks=tracks), *trains, **keys))


def pairs(conflicts):
    return {frozenset(pair) for pair in conflicts[["train", "other_train"]].to_numpy()}


def test_overlap_has_its_place_trains_and_seconds():
    trains = train("1", "A 06:00", "B"), train("2", "A 06:04", "B")
    locks = railsim.simulate(load(line(), trains[0])).occupancy
    block = row(locks, "1", section="main A-B block 1")
    (found,) = railsim.conflicts(load(line(), *trains)).to_dict("records")
    assert (found["train"], found["other_train"], found["cause"]) == ("2", "1", "overlap")
    assert (found["place"], found["line"]) == ("main A-B block 1", "main")
    assert (found["from_km"], found["to_km"]) == approx((0.4, 9.6))
    assert found["duration_s"] == approx(block["released_s"] - block["reserved_s"] - 240, abs=0.01)


@pytest.mark.parametrize("system", SYSTEMS)
def test_one_row_for_a_stretch_however_many_blocks_it_has(system):
    blocks = {} if system == "moving-block" else {"block_length_m": 500}
    main = line(THREE, signalling=system, **blocks)
    trains = train("1", "A 06:00", "C"), train("2", "A 06:00:15", "C")
    (found,) = railsim.conflicts(load(main, *trains, tracks=1)).to_dict("records")
    assert found["from_km"] < 1
    assert found["to_km"] > 19


def test_two_meetings_of_one_pair_are_two_rows():
    main = line({"A": 0, "B": 30}, block_length_m=2000)
    trains = train("1", "A 06:00", "B", "A"), train("2", "B 06:00", "A", "B")
    found = railsim.conflicts(load(main, *trains))
    assert list(found["cause"]) == ["overlap", "overlap"]
    assert ((found["from_km"] < 15) & (found["to_km"] > 15)).all()


@pytest.mark.parametrize(("arrival", "listed"), [({}, False), ({"arrival": "06:00"}, True)])
def test_a_train_needs_its_first_track_only_as_it_asks_to_leave(arrival, listed):
    """The first has cleared the one track of B 41 s after it left; the second asks at 53 s."""
    second = {"station": "B", "departure": "06:01:15", **arrival}
    loaded = load(line(THREE), train("1", "B 06:00", "C"), train("2", second, "A"), tracks=1)
    run = railsim.simulate(loaded)
    assert run.summary["knock_on_s"] == 0
    assert railsim.conflicts(loaded).empty != listed


def test_incidents_make_no_conflict():
    trains = train("1", "A 06:00", "B"), train("2", "A 06:10", "B")
    late = [{"kind": "entry-delay", "train": "1", "delay_s": 500}]
    loaded = load(line(), *trains, incidents=late)
    assert railsim.simulate(loaded).summary["knock_on_s"] > 0
    assert railsim.conflicts(loaded).empty


def test_what_only_follows_from_a_conflict_is_not_listed():
    trains = [
        train(id_, f"A {at}", "B") for id_, at in (("1", "6:00"), ("2", "6:02"), ("3", "6:10"))
    ]
    loaded = load(line(), *trains)
    assert row(railsim.simulate(loaded).trains, "3")["knock_on_s"] > 0
    assert pairs(railsim.conflicts(loaded)) == {frozenset("12")}


def test_a_hold_without_an_overlap_is_listed():
    trains = train("1", "A 06:00", "B", "C"), train("2", "A 06:30", "B", "C")
    loaded = load(line(THREE), *trains, orders=[{"station": "B", "trains": ["2", "1"]}])
    (found,) = railsim.conflicts(loaded).to_dict("records")
    assert (found["train"], found["other_train"], found["cause"]) == ("1", "2", "order")
    assert found["from_km"] == approx(10, abs=0.4)
    assert found["duration_s"] > 1700


def test_a_tight_connection_is_a_conflict_each_time():
    def loaded(departure):
        hourly = {"every_min": 60, "until": "08:30"}
        trains = train("in", "A 06:00", "B 06:06", **hourly), train("on", departure, "C", **hourly)
        link = {"from": "in", "to": "on", "station": "B", "transfer_s": 180}
        return load(line(THREE), *trains, connections=[link])

    found = railsim.conflicts(loaded("B 06:09"))
    assert list(found["cause"]) == ["connection"] * 3
    # The feeder is given six minutes, and needs more.
    assert list(found["duration_s"]) == approx([rest_to_rest_s(10_000) - 360] * 3, abs=0.1)
    assert railsim.conflicts(loaded("B 06:14")).empty


def test_trains_that_share_their_stock_do_not_conflict():
    stock = [unit(), (unit("half")[0], {"id": "double", "vehicles": [{"unit": 2}]})]
    turn = {"turnarounds": [{"from": "1", "to": "2"}]}
    trains = train("1", "A 06:00", "B 06:10"), train("2", "B 06:20", "A")
    assert railsim.conflicts(load(line(), *trains, tracks=1, **turn)).empty
    coupled = {"station": "B", "departure": "06:30", "formation": "double"}
    trains = train("1", "A 06:10", "B"), train("2", "A 06:00", coupled, "C")
    join = {"joins": [{"from": "1", "to": "2"}]}
    assert railsim.conflicts(load(line(THREE), *trains, stock=stock, **join)).empty
    parted = {"station": "B", "departure": "06:30", "formation": "unit"}
    trains = train("1", "A 06:00", parted, "C", formation="double"), train("2", "B 06:15", "C")
    split = {"splits": [{"from": "1", "to": "2"}]}
    assert railsim.conflicts(load(line(THREE), *trains, stock=stock, **split)).empty


def test_serbia_has_none():
    assert railsim.conflicts(railsim.load("serbia")).empty


def crowded(seed, system):
    """A generated network under one system, with more trains than fit."""
    rng = random.Random(seed)
    topology = generated.topology(rng, stations=4, islands=True)
    for one in topology["lines"]:
        one["signalling"] = {"system": system, "overlap_m": rng.choice([0, 50, 200])}
        if system == "moving-block":
            one["signalling"]["authority_step_m"] = 100
            one.pop("block_length_m", None)
    trains = [
        generated.service(rng, topology, f"R{n}", 21_600 + 20 * rng.randrange(500))
        for n in range(14)
    ]
    return scenario(topology, *trains, stock=generated.stock())


def overlapping_s(locks):
    """The longest overlap of each pair of trains, by trying every two locks of a section."""
    longest = {}
    for _, rows in locks.groupby("section"):
        held = rows[["train", "reserved_s", "released_s"]].to_numpy()
        for one, other in combinations(held, 2):
            shared_s = min(one[2], other[2]) - max(one[1], other[1])
            if one[0] != other[0] and shared_s > 0.001:
                pair = frozenset((one[0], other[0]))
                longest[pair] = max(longest.get(pair, 0), shared_s)
    return longest


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("system", SYSTEMS)
def test_without_conflicts_there_is_no_knock_on(system, seed):
    """Take out the trains that are named as held, until none is."""
    data = crowded(seed, system)
    while not (found := railsim.conflicts(loaded := railsim.load(data))).empty:
        # A driver does not notice a short overlap, but nobody runs through a long one.
        if found["duration_s"].max() > 200:
            assert railsim.simulate(loaded).summary["knock_on_s"] > 0
        held = set(found["train"][: 1 + len(found) // 3])
        data["timetable"] = [one for one in data["timetable"] if one["id"] not in held]
    result = railsim.simulate(loaded)
    assert len(result.trains) > 1
    assert result.summary["knock_on_s"] == 0
    assert list(result.trains["arrival_s"]) == approx(
        list(undisturbed(loaded).trains["arrival_s"]), abs=0.01
    )


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_overlap_is_found(system):
    loaded = railsim.load(crowded(7, system))
    found = railsim.conflicts(loaded).query("cause == 'overlap'")
    keys = [frozenset(pair) for pair in found[["train", "other_train"]].to_numpy()]
    longest = {key: max(found["duration_s"][[key == k for k in keys]]) for key in keys}
    assert longest
    assert longest == approx(overlapping_s(undisturbed(loaded).blocking_times), abs=0.002)


def test_an_overlap_ends_as_the_train_leaves_though_its_stock_comes_back():
    on_one = {"station": "B", "track": 1}
    trains = (
        train("F", "A 06:00", on_one | {"arrival": "06:15", "departure": "12:00"}, "C"),
        train("out", "A 07:00", on_one | {"departure": "07:10"}, "C 07:19"),
        train("back", "C 10:00", on_one | {"departure": "10:10"}, "A"),
    )
    apart, turning = (
        railsim.conflicts(load(line(THREE), *trains, turnarounds=links))
        for links in ([], [{"from": "out", "to": "back"}])
    )
    assert list(turning["train"]) == ["out", "back"]
    assert list(turning["duration_s"]) == approx(list(apart["duration_s"]))
