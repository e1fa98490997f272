"""Capacity where the track is stated as nodes and edges: halts, branches, and no `line`."""

import pytest
from pytest import approx

import railsim
from tests.builders import line, network, row, scenario, train

HOUR = ("6:00", "7:00")
# Each edge with its station, its length and the signal at its end.
TWO_HALTS = [
    *[("A", 200, True), (None, 1000, True), (None, 300, False), ("H1", 100, False)],
    *[(None, 3000, False), ("H2", 100, False), (None, 300, True), (None, 1000, True)],
    ("B", 200, False),
]


def track(pieces, prefix="n", start=None, signal="both", line=None, km=True):
    nodes, edges, at_m = [] if start else [{"id": f"{prefix}0"}], [], 0
    start = start or f"{prefix}0"
    for n, (station, length_m, has_signal) in enumerate(pieces, 1):
        nodes.append({"id": f"{prefix}{n}", "signal": signal if has_signal else None})
        edge = {"from": start, "to": f"{prefix}{n}", "length_m": length_m, "speed_kmh": 80}
        place = {"line": line, "from_km": at_m / 1000 if line and km else None}
        edges.append(edge | {"station": station} | place)
        start, at_m = f"{prefix}{n}", at_m + length_m
    stations = [{"id": station} for station, *_ in pieces if station]
    return {"stations": stations, "nodes": nodes, "edges": edges}


def joined(*tracks):
    return {key: [one for part in tracks for one in part[key]] for key in tracks[0]}


def load(topology, *trains):
    trains = [one | {"formation": "regional-emu"} for one in trains]
    return railsim.load({"topology": topology, "timetable": trains})


def blocked_s(loaded, id_, section):
    lock = row(railsim.simulate(loaded).occupancy, id_, section=section)
    return lock["released_s"] - lock["reserved_s"]


@pytest.mark.parametrize(
    ("place", "name"), [({"line": "L"}, "L"), ({"line": "L", "km": False}, "L"), ({}, "A-B")]
)
def test_a_block_with_two_halts_sets_the_headway(place, name):
    stopper = train("S", "A 06:00", "H1", "H2", "B", every_min=5, until="06:55")
    loaded = load(track(TWO_HALTS, signal="a-to-b", **place), stopper)
    for options in ({}, {"between": ("A", "B")}, {"between": ("H1", "H2")}, {"line": name}):
        found = railsim.capacity(loaded, window=("6:00", "7:05"), **options)
        (headway,), (full,) = found.headways.to_dict("records"), found.occupancy.to_dict("records")
        assert (headway["line"], headway["headway_s"]) == (name, approx(421, abs=0.5))
        assert (full["trains"], full["occupancy_s"]) == (12, approx(12 * 421, abs=6))
    found = railsim.capacity(loaded, window=HOUR)
    assert found.occupancy["occupancy_percent"].item() == approx(140, abs=0.5)
    assert len(found.findings) == 1


def test_trains_that_serve_different_halts_of_a_block_both_count():
    loaded = load(track(TWO_HALTS), train("1", "A 06:00", "H1"), train("2", "H2 06:30", "B"))
    found = railsim.capacity(loaded, window=HOUR)
    assert set(found.headways["first"] + found.headways["second"]) == {"11", "12", "21", "22"}
    # The second appears 60 s before it leaves, and needs the block only as it asks, 22 s before.
    both_s = blocked_s(loaded, "1", "n2-n7") + blocked_s(loaded, "2", "n2-n7") - 38
    assert found.occupancy["occupancy_s"].max() == approx(both_s, abs=0.01)


def test_a_train_that_turns_at_a_halt_has_its_block_once():
    loaded = load(track(TWO_HALTS), train("T", "A 06:00", "H2", "A"))
    found = railsim.capacity(loaded, window=HOUR, between=("H1", "H2")).occupancy
    assert found["occupancy_s"].item() == approx(blocked_s(loaded, "T", "n2-n7"), abs=0.01)


def fork():
    trunk = [("A", 200, True), (None, 6000, True), (None, 100, False)]
    arm = [(None, 100, True), (None, 1000, True)]
    arms = (track([*arm, (end, 200, False)], end, "n3") for end in "BC")
    return joined(track(trunk), *arms)


def test_the_trunk_of_a_junction_on_the_open_line_carries_both_branches():
    loaded = load(fork(), train("b", "A 06:00", "B"), train("c", "A 06:30", "C"))
    found = railsim.capacity(loaded, window=HOUR)
    trunk_s = blocked_s(loaded, "b", "n1-n2")
    assert list(found.occupancy["line"]) == ["A-B", "A-C"]
    assert list(found.occupancy["occupancy_s"]) == approx([2 * trunk_s] * 2, abs=0.01)
    assert list(found.headways["headway_s"]) == approx([trunk_s] * 6, abs=0.01)


def test_a_train_that_joins_on_the_open_line_counts_from_its_own_station():
    loaded = load(fork(), train("b", "B 06:00", "A"), train("c", "C 06:30", "A"))
    rows = railsim.capacity(loaded).headways.query("first == 'b' and second == 'c'")
    assert set(rows["from"] + rows["to"] + rows["second_from"]) == {"BAC"}


def test_lines_and_edges_side_by_side():
    topology = track(TWO_HALTS)
    lines = network(line({"X": 0, "Y": 10}))
    topology |= {"stations": topology["stations"] + lines["stations"], "lines": lines["lines"]}
    loaded = load(topology, train("1", "A 06:00", "B"), train("2", "X 06:00", "Y"))
    assert set(railsim.capacity(loaded).occupancy["line"]) == {"main", "A-B"}
    with pytest.raises(railsim.InputError, match="no line joins"):
        railsim.capacity(loaded, between=("A", "Y"))


@pytest.mark.parametrize("lines", [1, 2])
def test_single_track_is_not_divided_where_trains_cannot_cross(lines):
    """Neither by a train that starts there, nor by a change of line."""
    trains = train("up", "A 06:00", "C"), train("down", "C 07:00", "A")

    def opposing_s(lines, *more):
        rows = [line({"A": 0, "B": 8}), line({"B": 8, "C": 20}, "on")]
        rows = rows if lines == 2 else [line({"A": 0, "B": 8, "C": 20})]
        stated = scenario(network(*rows, tracks=2, B={"tracks": 1}), *trains, *more)
        found = railsim.capacity(railsim.load(stated))
        return found.headways.query("first == 'up' and second == 'down'")["headway_s"].max()

    whole_s = opposing_s(1)
    assert whole_s > 20_000 / (100 / 3.6)
    assert opposing_s(lines, train("short", "B 09:00", "C")) == approx(whole_s, abs=0.01)


def test_a_part_may_run_over_several_lines():
    rows = line({"A": 0, "B": 8}, tracks=2), line({"B": 0, "C": 12}, "on", tracks=2)
    loaded = railsim.load(scenario(network(*rows, tracks=2), train("T", "A 06:00", "C")))
    whole = railsim.capacity(loaded, between=("A", "C")).headways
    assert (whole["line"].item(), whole["from"].item(), whole["to"].item()) == ("A-C", "A", "C")
    assert whole["headway_s"].item() == approx(railsim.capacity(loaded).headways["headway_s"].max())


@pytest.mark.parametrize(("tracks", "counts"), [(1, True), (2, False)])
def test_the_only_track_of_a_terminus_counts(tracks, counts):
    one = train("T", "A 06:00", {"station": "B", "min_dwell_s": 900})
    loaded = railsim.load(scenario(network(line(), tracks=tracks), one))
    found = railsim.capacity(loaded, window=HOUR)
    assert (found.headways["headway_s"].item() > 900) == counts
    assert found.occupancy["occupancy_s"].item() == approx(
        found.headways["headway_s"].item(), abs=0.01
    )


@pytest.mark.parametrize(("dwell_s", "noted"), [(900, True), (0, False)])
def test_a_platform_that_rules_is_noted_if_it_has_a_loop(dwell_s, noted):
    one = train("T", "A 06:00", {"station": "B", "min_dwell_s": dwell_s}, "C")
    loaded = railsim.load(scenario(network(line({"A": 0, "B": 10, "C": 20}), tracks=2), one))
    assert any("can follow closer" in note for note in railsim.capacity(loaded).notes) == noted
