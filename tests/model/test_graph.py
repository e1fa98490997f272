"""Networks stated directly as nodes and edges."""

import pytest
from pytest import approx

import railsim
from tests.builders import all_finish, call, rest_to_rest_s, run, running_s, scenario, train


def edge(start, end, length_m, **keys):
    return {"from": start, "to": end, "length_m": length_m, "speed_kmh": 100, **keys}


def passing_loop(*west_of_it):
    """A, then B with a loop, then C: 10 km apart."""
    edges = [
        edge("a0", "a1", 600, station="A"),
        *(west_of_it or [edge("a1", "home-w", 9300)]),
        edge("home-w", "w", 50),
        edge("w", "w1", 50),
        edge("w", "w2", 50, speed_kmh=40),
        edge("w1", "e1", 600, station="B", track=1),
        edge("w2", "e2", 600, station="B", track=2, speed_kmh=40),
        edge("e1", "e", 50),
        edge("e2", "e", 50, speed_kmh=40),
        edge("e", "home-e", 50),
        edge("home-e", "c0", 9300),
        edge("c0", "c1", 600, station="C"),
    ]
    signals = {
        "a-to-b": ["home-w", "e1", "e2"],
        "b-to-a": ["home-e", "w1", "w2"],
        "both": ["a1", "c0"],
    }
    signal_at = {node: way for way, nodes in signals.items() for node in nodes}
    nodes = dict.fromkeys(one[end] for one in edges for end in ("from", "to"))
    return {
        "stations": [{"id": id_} for id_ in "ABC"],
        "nodes": [
            {"id": id_} | ({"signal": signal_at[id_]} if id_ in signal_at else {}) for id_ in nodes
        ],
        "edges": edges,
    }


CROSSING = (train("east", "A 06:00", "B", "C"), train("west", "C 06:02", "B", "A"))


def test_a_train_on_its_own_takes_the_quickest_track():
    result = run(passing_loop(), train("T", "A 06:00", "C"))
    assert running_s(result) == approx(rest_to_rest_s(20_000), abs=1e-3)
    assert call(result, "T", "B")["track"] == "1"


def test_routes_and_sections_are_derived():
    result = run(passing_loop(), *CROSSING)
    assert all_finish(result)
    assert [call(result, id_, "B")["track"] for id_ in ("east", "west")] == ["1", "2"]
    sections = list(result.occupancy.query("train == 'east'")["section"])
    assert sections[:5] == ["a0-a1", "a1-home-w", "home-w-w", "switch w", "e1-w1"]
    assert list(result.waits[["place", "other_train"]].iloc[0]) == ["B", "west"]


def test_splitting_an_edge_or_turning_it_round_changes_nothing():
    whole = run(passing_loop(edge("a1", "home-w", 9300, gradient_permille=4)), *CROSSING)
    split = passing_loop(
        edge("a1", "x", 4000, gradient_permille=4),
        edge("x", "y", 0),
        edge("home-w", "y", 5300, gradient_permille=-4, from_point="a", to_point="b"),
    )
    for name in ("calls", "occupancy", "trains"):
        tables = [getattr(result, name) for result in (whole, run(split, *CROSSING))]
        figures = [table.select_dtypes("number").fillna(0).to_numpy() for table in tables]
        assert figures[0] == approx(figures[1], abs=1e-6)


def test_no_route_turns_through_the_sharp_angle_of_a_switch():
    topology = {
        "stations": [{"id": "A"}, {"id": "B"}],
        "nodes": [{"id": id_} for id_ in ("a0", "a1", "b0", "b1", "switch", "end")],
        "edges": [
            edge("a0", "a1", 300, station="A"),
            edge("b0", "b1", 300, station="B"),
            edge("a1", "switch", 500),
            edge("b1", "switch", 500),
            edge("switch", "end", 500),
        ],
    }
    with pytest.raises(railsim.InputError, match="no track leads from A to B"):
        railsim.load(scenario(topology, train("T", "A 06:00", "B")))


def test_a_train_stops_at_halts_between_signals():
    topology = {
        "stations": [{"id": id_} for id_ in "ABC"],
        "nodes": [{"id": n} for n in range(6)],
        "edges": [
            edge(0, 1, 200, station="A"),
            edge(1, 2, 4800),
            edge(2, 3, 200, station="B"),
            edge(3, 4, 4800),
            edge(4, 5, 200, station="C"),
        ],
    }
    result = run(topology, train("T", "A 06:00", "B", "C", "B"), train("next", "A 06:01", "B"))
    assert running_s(result) == approx(3 * rest_to_rest_s(5000) + 120, abs=1e-3)
    assert call(result, "next", "A")["departure_s"] == approx(
        21600 + running_s(result) + 3, abs=1e-3
    )


def test_a_signal_inside_a_station_track_is_refused():
    topology = passing_loop()
    topology["edges"][1] |= {"station": "A"}
    with pytest.raises(railsim.InputError, match='signal at node "a1" stands inside track 1 of A'):
        railsim.load(scenario(topology))
