import pytest
from pytest import approx

import railsim
from tests.builders import (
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

DIRECT = line({"A": 0, "B": 10, "D": 20}, id="direct")
ROUND = line({"A": 0, "C": 15, "D": 30}, id="round")


def stations(result, id_="T"):
    return "".join(result.calls[result.calls["train"] == id_]["station"])


def refusal(topology, *trains, **keys):
    with pytest.raises(railsim.InputError) as error:
        railsim.load(scenario(topology, *trains, **keys))
    return str(error.value)


def test_the_quickest_path_is_not_always_the_shortest():
    slow = DIRECT | {"speed_kmh": 50}
    assert stations(run(network(DIRECT, ROUND), train("T", "A 06:00", "D"))) == "ABD"
    result = run(network(slow, ROUND), train("T", "A 06:00", "D"))
    assert stations(result) == "ACD"
    assert running_s(result) == approx(rest_to_rest_s(30_000), abs=1e-3)
    assert set(result.trajectories["line"]) == {"round"}


@pytest.mark.parametrize("via", ["C", "round"])
def test_via_names_a_station_or_a_line(via):
    topology = network(DIRECT, ROUND)
    assert stations(run(topology, train("T", "A 06:00", "D", via=via))) == "ACD"
    assert stations(run(topology, train("T", "A 06:00", {"station": "D", "via": via}))) == "ACD"


def test_one_way_lines_send_the_two_directions_different_ways():
    topology = network(DIRECT | {"one_way": "rising"}, ROUND)
    result = run(topology, train("out", "A 06:00", "D"), train("back", "D 07:00", "A"))
    assert (stations(result, "out"), stations(result, "back")) == ("ABD", "DCA")
    assert "one-way" in refusal(network(DIRECT | {"one_way": "rising"}), train("T", "D 06:00", "A"))


def test_an_electric_train_keeps_to_the_wires_or_is_refused():
    gap = DIRECT | {"electrified": {0: True, 12: False, 13: True}}
    electric = [unit(traction="electric")]
    assert stations(run(network(gap, ROUND), train("T", "A 06:00", "D"), stock=electric)) == "ACD"
    message = refusal(network(gap), train("T", "A 06:00", "B", "D"), stock=electric)
    assert "train T, call 3" in message
    assert "line direct at km 12" in message


def test_the_file_decides_which_moves_need_a_reversal():
    main, branch = line({"A": 0, "B": 10}), line({"C": 0, "B": 8}, id="branch")
    assert "reverse at B" in refusal(network(main, branch), train("T", "A 06:00", "C"))
    reversing = run(network(main, branch), train("T", "A 06:00", "B", "C"))
    assert running_s(reversing) == approx(
        rest_to_rest_s(10_000) + 60 + rest_to_rest_s(8000), abs=1e-3
    )
    through = run(network(main, branch | {"reversed_at": "B"}), train("T", "A 06:00", "C"))
    assert running_s(through) == approx(rest_to_rest_s(18_000), abs=1e-3)


def test_a_train_too_long_to_clear_the_switches_cannot_reverse_on_to_another_line():
    topology = network(line({"A": 0, "B": 10}), line({"C": 0, "B": 8}, id="branch"))
    message = refusal(topology, train("T", "A 06:00", "B", "C"), stock=[unit(length_m=800)])
    assert "too long to reverse at B" in message


def test_reversing_on_double_track_crosses_to_the_other_track():
    result = run(network(line(tracks=2), tracks=2), train("T", "A 06:00", "B", "A"))
    assert list(result.calls["track"]) == ["1", "1", "2"]
    assert result.occupancy["section"].str.contains("block 1 track 2").sum() == 1


def test_trains_of_two_lines_enter_a_junction_together_unless_they_cross():
    topology = network(line({"A": 0, "B": 10}), line({"C": 0, "B": 10}, id="side"), tracks=2)

    def waits(main_track, branch_track):
        main = train("main", "A 06:00", {"station": "B", "track": main_track})
        branch = train("side", "C 06:00", {"station": "B", "track": branch_track})
        return len(run(topology, main, branch).waits)

    assert (waits(1, 2), waits(2, 1)) == (0, 1)


def test_a_station_visited_twice_has_a_row_for_each_visit():
    result = run(network(DIRECT), train("T", "A 06:00", "D", "B 06:50 06:55", "A"))
    assert stations(result) == "ABDBA"
    assert list(result.calls["stops"]) == [True, False, True, True, True]
    assert list(result.calls["planned_departure_s"].dropna()) == [21600, 24900]


def test_unknown_tracks_and_overlapping_throats_are_refused():
    assert 'no track "3"' in refusal(
        network(line()), train("T", "A 06:00", {"station": "B", "track": 3})
    )
    assert "throats of A and B overlap" in refusal(network(line({"A": 0, "B": 0.79})))


def test_throats_that_touch_leave_a_block_of_no_length():
    result = run(
        network(line({"A": 0, "B": 0.8}, speed_kmh={0: 36, 0.3: 36, 0.4: 36}), tracks=2),
        train("east", "A 06:00", "B"),
        train("west", "B 06:00", "A"),
    )
    assert running_s(result, "east") == approx(rest_to_rest_s(800, 36), abs=1e-3)
    assert call(result, "west", "B")["departure_s"] > call(result, "east", "B")["arrival_s"] - 40


def test_steps_of_moving_block_change_no_choice_of_line():
    direct, round_ = (one | {"signalling": "moving-block"} for one in (DIRECT, ROUND))
    gap = direct | {"electrified": {0: True, 12: False, 13: True}}
    slow = direct | {"speed_kmh": {0: 100, 12: 10, 14: 100}}
    plain, via = train("T", "A 06:00", "D"), train("T", "A 06:00", "D", via="round")
    assert stations(run(network(gap, round_), plain)) == "ABD"
    assert stations(run(network(gap, round_), plain, stock=[unit(traction="electric")])) == "ACD"
    assert stations(run(network(slow, round_), plain)) == "ACD"
    assert stations(run(network(direct, round_), via)) == "ACD"


@pytest.mark.parametrize("to", ["A", "C"])
def test_a_train_reverses_with_its_tail_on_the_switches(to):
    topology = network(line(tracks=2), line({"C": 0, "B": 10}, id="side"), tracks=2)
    result = run(topology, train("T", "A 06:00", "B", to), stock=[unit(length_m=650)])
    assert list(result.calls["distance_m"]) == approx([0, 10_000, 19_950])
    assert row(result.trains, "T")["outcome"] == "finished"
