"""No train waits for hours where a dispatcher with a clock would have spared it."""

import random

import pytest
from pytest import approx

import railsim
from tests.brute_force import better_choice, small_day
from tests.builders import (
    all_finish,
    call,
    line,
    network,
    rest_to_rest_s,
    row,
    run,
    scenario,
    train,
    unit,
)
from tests.generated import overloaded
from tests.tangles import mesh, tangle, tangled

# Times in seconds that happen to look like minutes.
pytestmark = pytest.mark.filterwarnings("ignore:.*is taken as seconds")

ABC = {"A": 0, "B": 10, "C": 20}
CLOSED = {"kind": "track-closure", "line": "main", "from_km": 12, "to_km": 18, "from": "05:00"}
CROSSING = [("up", "A 06:00", "B", "C"), ("down", "C 06:00", "B", "A")]


def emus(topology, *trains, **keys):
    """Each train is its id, its calls, and perhaps further keys."""
    timetable = [
        train(id_, *calls[:-1], **calls[-1]) if "until" in calls[-1] else train(id_, *calls)
        for id_, *calls in trains
    ]
    timetable = [one | {"formation": "regional-emu"} for one in timetable]
    return railsim.simulate(railsim.load({"topology": topology, "timetable": timetable, **keys}))


def arrival_s(result, id_):
    return row(result.trains, id_)["arrival_s"]


def test_stock_that_is_not_due_to_leave_is_no_opposing_train():
    topology = network(line(tracks=2, block_length_m=2000), tracks=2)
    trains = [("in", "A 05:00", "B"), ("out", "B 09:00", "A"), ("in2", "A 06:00", "B")]
    result = emus(topology, *trains, turnarounds=[{"from": "in", "to": "out"}])
    alone = emus(topology, ("in2", "A 06:00", {"station": "B", "track": 2}))
    assert arrival_s(result, "in2") == approx(arrival_s(alone, "in2")) == approx(22014, abs=1)
    assert result.waits.empty


def test_a_busy_terminus_uses_its_platforms_as_well_as_when_they_are_bound_by_hand():
    topology = network(line({"A": 0, "B": 5}, tracks=2, block_length_m=2000), tracks=2)
    free = emus(
        topology,
        ("in", "A 06:00", "B", {"every_min": 6, "until": "08:00"}),
        ("out", "B 06:14", "A", {"every_min": 6, "until": "08:14"}),
        turnarounds=[{"from": "in", "to": "out"}],
    )
    trains = []
    for number in range(21):
        at_b, time_s = {"station": "B", "track": 1 + number % 2}, 21600 + 360 * number
        trains.append((f"in{number}", {"station": "A", "departure": time_s}, at_b))
        trains.append((f"out{number}", at_b | {"departure": time_s + 840}, "A"))
    bound = emus(
        topology, *trains, turnarounds=[{"from": f"in{n}", "to": f"out{n}"} for n in range(21)]
    )
    assert sorted(free.trains["arrival_s"]) == approx(sorted(bound.trains["arrival_s"]), abs=1)
    assert 0 < free.summary["knock_on_s"] <= 70
    assert set(free.waits.query("train == 'in/4'")["other_train"]) == {"out/2"}


STANDS = {
    "stop": ([("parked", "A 05:00", "B 12:00", "C")], {}),
    "layover": (
        [("parked", "A 05:00", "B"), ("back", "B 12:00", "A")],
        {"turnarounds": [{"from": "parked", "to": "back"}]},
    ),
    "last call": ([("parked", "A 05:00", {"station": "B", "departure": "12:00"})], {}),
    "hold": (
        [("parked", "A 05:30", "B", "C")],
        {"interventions": [{"kind": "hold", "train": "parked", "at": "05:36:30"}]},
    ),
    **{
        incident["kind"]: (
            [("parked", "A 05:00", "B 05:20", "C")],
            {"incidents": [incident | {"from": "05:10", "until": "05:30"} | keys]},
        )
        for incident, keys in (
            ({"kind": "reduced-traction", "train": "parked", "share": 0}, {"until": "12:00"}),
            ({"kind": "longer-dwell", "station": "B", "delay_s": 20000}, {}),
        )
    },
    "order": (
        [("parked", "A 05:00", "B", "C"), ("first", "A 12:00", "B", "C")],
        {"orders": [{"station": "B", "trains": ["first", "parked"]}]},
    ),
    "connection": (
        [("parked", "A 05:00", "B", "C"), ("feeder", "A 12:00", "B")],
        {"connections": [{"from": "feeder", "to": "parked", "station": "B", "max_wait_s": 36000}]},
    ),
}


@pytest.mark.parametrize("kind", STANDS)
def test_a_track_whose_occupant_stands_for_hours_is_no_place_to_cross(kind):
    trains, keys = STANDS[kind]
    result = emus(network(line(ABC), tracks=2), *trains, *CROSSING, **keys)
    both = result.trains.query("train in ('up', 'down')")
    assert (both["arrival_s"] <= 23400).all()
    assert (
        both["departure_s"].min() == 21600
        and both["departure_s"].max() > both["arrival_s"].min() - 60
    )
    unfinished = result.trains.query("outcome != 'finished'")["train"]
    assert list(unfinished) == ["parked"] * (kind == "hold")


def test_a_train_bound_for_a_closure_waits_where_it_shuts_nobody_out():
    result = emus(
        network(line(ABC), tracks=2),
        ("up1", "A 06:00", "B", "C"),
        ("up2", "A 06:30", "B", "C"),
        ("local", "A 07:00", "B"),
        incidents=[CLOSED | {"until": "18:00"}],
    )
    assert arrival_s(result, "local") // 60 == 7 * 60 + 7
    first = result.waits.query("train == 'up2'").iloc[0]
    assert first[["place", "cause", "incident"]].tolist() == ["A", "track-closure", 0]
    # Once the local has gone it draws up, and so is no later for having waited.
    assert 25200 < call(result, "up2", "B")["arrival_s"] < 27000
    assert all_finish(result)


def test_a_train_is_not_kept_back_for_nobody():
    trains = train("up1", "A 06:00", "B", "C"), train("up2", "A 06:30", "B", "C")
    result = run(network(line(ABC), tracks=2), *trains, incidents=[CLOSED | {"until": "18:00"}])
    assert row(result.trains, "up2")["departure_s"] == 23400


def test_a_closure_is_not_known_before_it_begins():
    trains = [train(f"up{n}", f"A 06:{n}0", "B 07:00", "C") for n in (0, 2)]
    result = run(
        network(line(ABC), tracks=2),
        *trains,
        train("local", "A 08:00", "B"),
        incidents=[CLOSED | {"from": "06:40"}],
    )
    assert row(result.trains, "up2")["departure_s"] == 22800
    assert set(result.trains["outcome"]) == {"blocked"}


def test_a_long_stop_is_made_on_the_track_that_no_other_train_needs():
    result = run(
        network(line(ABC), tracks=2),
        train("parked", "A 05:00", "B 12:00", "C"),
        train("bound", "A 08:00", {"station": "B", "track": 1}, "C"),
    )
    assert call(result, "parked", "B")["track"] == "2"
    assert arrival_s(result, "bound") == approx(28800 + 2 * rest_to_rest_s(10_000) + 60, abs=1e-3)


def test_stock_that_will_not_get_away_again_is_kept_out_while_others_cross():
    result = run(
        network(line(ABC), line({"B": 0, "D": 10}, id="side"), tracks=2),
        train("in", "D 05:58", "B"),
        train("out", "B 06:20", "D"),
        *(train(*one) for one in CROSSING),
        stock=[unit(davis={"a_n": 500})],
        turnarounds=[{"from": "in", "to": "out"}],
        incidents=[{"kind": "reduced-traction", "train": "out", "share": 0, "until": "15:00"}],
    )
    assert max(arrival_s(result, id_) for id_ in ("in", "up", "down")) < 21600 + 1800


def test_giving_way_to_a_train_that_never_moves_comes_to_an_end():
    stated = tangled(109, tangle)
    for incident in stated["incidents"]:
        incident.pop("until", None)
    for one in stated["timetable"]:
        for stop in one["calls"][1:-1]:
            stop["min_dwell_s"] = 7200
    assert railsim.simulate(railsim.load(stated)).waits["from_s"].max() < 5 * 86400


def test_a_timetable_is_not_put_off_for_a_train_that_is_hours_away():
    result = run(
        network(line(ABC)),
        train("parked", "A 05:00", "B 12:00", "C"),
        train("later", "A 08:00", "B", "C"),
    )
    assert row(result.trains, "parked")["departure_s"] == 18000
    assert set(result.waits["other_train"]) == {"parked"}


def arrivals_s(result):
    calls = result.calls.assign(number=result.calls.groupby("train").cumcount())
    return calls.set_index(["train", "number"])["arrival_s"].dropna().to_dict()


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_no_other_order_or_track_would_have_spared_a_train_its_wait(first):
    for seed in range(first, first + 50):
        day = small_day(seed)
        result = railsim.simulate(railsim.load(day.stated))
        assert better_choice(day, arrivals_s(result)) is None, seed


def test_the_search_finds_the_better_choice_where_trains_keep_a_bad_order():
    days = [small_day(seed) for seed in range(30)]
    runs = [railsim.load(day.stated | {"dispatching": "timetable-order"}) for day in days]
    assert any(
        better_choice(day, arrivals_s(railsim.simulate(one)))
        for day, one in zip(days, runs, strict=True)
    )


def closed_for_good(seed, shape):
    rng = random.Random(seed)
    if shape is overloaded:
        stated = overloaded(seed, trains=12, islands=True)
        main = stated["topology"]["lines"][0]
        station = rng.choice(list(main["stations_km"]))
        place = {"station": station, **rng.choice([{}, {"track": 1}])}
    else:
        whole = tangled(seed, shape, incidents=False)
        stated = {key: whole[key] for key in ("topology", "rollingstock", "timetable")}
        place = {"edge": rng.choice(stated["topology"]["edges"])["id"]}
    return stated | {"incidents": [{"kind": "track-closure", **place}]}


def shut_out(stated):
    """The trains that finish alone, but not among the others."""
    trains = railsim.simulate(railsim.load(stated)).trains
    unfinished = set(trains.query("outcome != 'finished'")["train"])
    return [
        one["id"]
        for one in stated["timetable"]
        if one["id"] in unfinished
        and all_finish(railsim.simulate(railsim.load(stated | {"timetable": [one]})))
    ]


@pytest.mark.parametrize("shape", [overloaded, mesh, tangle])
@pytest.mark.parametrize("seed", range(8))
def test_a_train_whose_own_path_is_open_finishes(seed, shape):
    assert shut_out(closed_for_good(seed, shape)) == []


def connected(tracks, *others, delay_s=1800, max_wait_s=86400):
    return run(
        network(line(ABC), tracks=2, B={"tracks": tracks}),
        train("feeder", "A 06:00", "B 06:09"),
        train("onward", "C 05:50", "B 06:15", "A"),
        *others,
        connections=[
            {"from": "feeder", "to": one, "station": "B", "max_wait_s": max_wait_s}
            for one in ("onward", *(other["id"] for other in others))
        ],
        incidents=[{"kind": "entry-delay", "train": "feeder", "delay_s": delay_s}],
    )


@pytest.mark.parametrize("tracks", [1, 2])
def test_trains_that_wait_for_a_connection_leave_their_feeder_a_track(tracks):
    others = [train("second", "C 06:00", "B 06:16", "A")][: tracks - 1]
    result = connected(tracks, *others)
    assert arrival_s(result, "feeder") < 23400 + 600
    assert result.trains["arrival_s"].max() < 23400 + 2400
    assert result.connections["kept"].all()


def test_a_train_does_not_wait_for_a_feeder_that_it_shuts_out():
    stated = scenario(
        network(line(ABC)),
        train("feeder", "A 06:00", "B 06:09"),
        train("onward", "B 06:15", "C"),
        stock=[unit()],
        connections=[{"from": "feeder", "to": "onward", "station": "B", "max_wait_s": 600}],
        incidents=[{"kind": "entry-delay", "train": "feeder", "delay_s": 600}],
    )
    result = railsim.simulate(railsim.load(stated))
    assert row(result.trains, "onward")["departure_s"] == 22500
    assert result.summary["connections_missed"] == 1
