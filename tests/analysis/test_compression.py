"""Occupancy after UIC 406, and the line sections that it is worked out for."""

import pytest
from pytest import approx

import railsim
from tests.builders import line, network, scenario, train, unit

STOCK = [unit(), unit("slow", max_speed_kmh=60)]
THREE = {"A": 0, "B": 10, "C": 20}


def load(*trains, tracks=2, stations=THREE, **keys):
    main = line(stations, tracks=tracks, block_length_m=2000)
    return railsim.load(scenario(network(main, tracks=2 * tracks), *trains, stock=STOCK, **keys))


def every(minutes, until):
    return {"every_min": minutes, "until": until}


def headways_s(found):
    return found.headways.set_index(["first", "second"])["headway_s"]


def sections(found):
    rows = found.occupancy[["direction", "from", "to"]].drop_duplicates()
    return [tuple(ends) for ends in rows.to_numpy()]


def test_equal_trains_take_one_headway_each():
    found = railsim.capacity(load(train("T", "A 06:00", "C", **every(10, "09:50"))))
    peak, day = found.occupancy.to_dict("records")
    headway_s = headways_s(found)["T", "T"]
    assert (peak["period"], peak["trains"], peak["limit_percent"]) == ("peak hour", 6, 75)
    assert (day["period"], day["trains"], day["limit_percent"]) == ("whole day", 24, 60)
    assert peak["occupancy_percent"] == approx(6 * headway_s / 36, abs=0.01)
    assert day["occupancy_percent"] == approx(24 * headway_s / 864, abs=0.01)
    assert peak["trains_at_limit"] == approx(0.75 * 3600 / headway_s, abs=0.01)
    assert found.findings == []


@pytest.mark.parametrize("order", ["FFSS", "FSFS"])
def test_order_is_kept_and_the_first_train_closes_the_pattern(order):
    trains = [
        train(f"{kind}{n}", f"A 06:{15 * n:02d}", "C", formation={"F": "unit", "S": "slow"}[kind])
        for n, kind in enumerate(order)
    ]
    found = railsim.capacity(load(*trains), window=("6:00", "7:00"))
    names = {"F": "F0", "S": f"S{order.index('S')}"}
    pairs = zip(order, order[1:] + order[0], strict=True)
    expected_s = sum(headways_s(found)[names[first], names[second]] for first, second in pairs)
    assert found.occupancy["occupancy_s"].item() == approx(expected_s, abs=0.01)


def test_window_takes_the_trains_that_enter_within_it():
    loaded = load(train("T", "A 06:00", "C", **every(10, "12:00")))
    for window, trains, limit in (
        (("6:00", "6:30"), 3, 75),
        (("6:00:01", "6:30"), 2, 75),
        ((0, 43_200), 36, 60),
        (("20:00", "21:00"), 0, 75),
    ):
        found = railsim.capacity(loaded, window=window).occupancy.iloc[0]
        assert (found["trains"], found["limit_percent"], found["ok"]) == (trains, limit, True)


def test_peak_hour_is_the_fullest_and_is_judged_by_the_type_of_line():
    quiet = train("Q", "A 05:00", "C", **every(30, "07:00"))
    loaded = load(quiet, train("P", "A 16:20", "C", **every(3, "17:19")))
    found = railsim.capacity(loaded)
    peak = found.occupancy.iloc[0]
    assert (peak["from_s"], peak["trains"]) == (16 * 3600 + 1200, 20)
    assert 75 < 20 * headways_s(found)["Q", "Q"] / 36 < 85
    assert len(found.findings) == 1
    suburban = railsim.capacity(loaded, line_type="suburban")
    assert suburban.findings == []
    assert list(suburban.occupancy["limit_mark"]) == ["sourced", "assumed"]


def test_time_at_an_end_station_is_not_line_capacity():
    def occupancy_s(dwell_s, between):
        one = train("T", "A 06:00", {"station": "B", "min_dwell_s": dwell_s}, "C")
        return railsim.capacity(load(one), between=between).occupancy["occupancy_s"][0]

    assert occupancy_s(900, ("A", "B")) == approx(occupancy_s(60, ("B", "A")), abs=0.01)
    assert occupancy_s(900, ("A", "C")) == approx(occupancy_s(600, ("A", "C")) + 300, abs=0.01)


def test_line_is_divided_where_trains_end_or_overtake():
    slow = train("S", "A 06:00", {"station": "B", "departure": "06:30", "track": 3}, "C")
    stations = THREE | {"D": 30, "E": 40}
    trains = slow, train("F", "A 06:15", "E"), train("R", "E 06:00", "A")
    assert sections(railsim.capacity(load(*trains, stations=stations))) == [
        *(("rising", *ends) for ends in ("AB", "BC", "CE")),
        ("falling", "E", "A"),
    ]


def test_a_part_that_is_compressed_whole_keeps_its_overtaking():
    loop = {"station": "B", "departure": "06:20", "track": 3}
    slow = train("S", "A 06:00", loop, "C", formation="slow")
    loaded = load(slow, train("F", "A 06:09", "C"))
    assert railsim.conflicts(loaded).empty
    whole = railsim.capacity(loaded, between=("A", "C"))
    cycle_s = whole.occupancy["occupancy_s"][0]
    headway_s = headways_s(whole)
    assert headway_s["S", "S"] - 0.01 <= cycle_s < headway_s["S", "F"] + headway_s["F", "S"]
    assert cycle_s >= railsim.capacity(loaded).occupancy["occupancy_s"].max() - 0.01


def test_paths_that_run_through_each_other_are_taken_as_they_enter():
    loaded = load(train("S", "A 06:00", "C", formation="slow"), train("F", "A 06:02", "C"))
    found = railsim.capacity(loaded, between=("A", "C"))
    expected_s = headways_s(found)["S", "F"] + headways_s(found)["F", "S"]
    assert found.occupancy["occupancy_s"][0] == approx(expected_s, abs=0.01)


def test_single_track_carries_both_directions_from_loop_to_loop():
    trains = train("up", "A 06:00", "B", "C"), train("down", "C 06:20", "B", "A")
    loaded = load(*trains, tracks=1, stations={"A": 0, "B": 6, "C": 20})
    found = railsim.capacity(loaded)
    assert sections(found) == [("both", "A", "B"), ("both", "B", "C")]
    assert list(found.ruling["from"]) == ["B", "B"]
    expected_s = headways_s(found)["up", "down"] + headways_s(found)["down", "up"]
    assert found.ruling["occupancy_s"][0] == approx(expected_s, abs=0.01)


def test_a_train_that_turns_back_counts_each_way():
    found = railsim.capacity(load(train("T", "A 06:00", "C", "A"), tracks=1))
    assert set(found.occupancy["trains"]) == {2}


def test_incidents_and_an_empty_timetable():
    one = train("T", "A 06:00", "C")
    slow = {"kind": "speed-restriction", "line": "main", "from_km": 2, "to_km": 9, "speed_kmh": 20}
    upset, calm = railsim.capacity(load(one, incidents=[slow])), railsim.capacity(load(one))
    assert upset.headways.equals(calm.headways)
    assert railsim.capacity(load()).ruling.empty


def test_a_train_that_stalls_is_a_finding():
    hill = line(THREE, gradient_permille={0: 0, 12: 60})
    stock = [unit(tractive_effort_kn={0: 30})]
    loaded = railsim.load(scenario(network(hill), train("T", "A 06:00", "C"), stock=stock))
    found = railsim.capacity(loaded)
    assert sections(found) == [("rising", "A", "B")]
    assert "stalls" in found.findings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"line": "mian"}, 'Did you mean "main"'),
        ({"between": ("A", "X")}, 'no station "X"'),
        ({"between": ("A", "A")}, "two different stations"),
        ({"window": ("7:00", "6:00")}, "after its start"),
        ({"window": ("7", "8")}, "not a time"),
        ({"signalling": "etcs"}, 'Did you mean "etcs-l2"'),
        ({"line_type": "metro"}, "no line type"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(railsim.InputError, match=message):
        railsim.capacity(load(train("T", "A 06:00", "C")), **options)


def test_busy_line_runs_clean_and_gains_from_each_newer_system():
    busy = railsim.load("busy-line")
    result = railsim.simulate(busy)
    assert (result.findings, result.summary["max_delay_s"]) == ([], 0)
    assert railsim.conflicts(busy).empty
    systems = ["three-aspect", "two-aspect", "etcs-l2", "moving-block"]
    found = railsim.capacity(busy, signalling=systems)
    shares = found.occupancy.pivot(
        index=["from", "to", "period"], columns="signalling", values="occupancy_percent"
    )
    assert (shares[systems].diff(axis=1).iloc[:, 1:] < 0).all(axis=None)
    assert found.findings == []


def test_stock_that_turns_or_is_handed_on_counts_as_its_trains_do():
    trains = train("1", "A 06:00", "C 06:20"), train("2", "C 06:30", "A")
    linked = railsim.capacity(load(*trains, tracks=1, turnarounds=[{"from": "1", "to": "2"}]))
    apart = railsim.capacity(load(*trains, tracks=1))
    assert linked.headways.equals(apart.headways)
    assert list(linked.occupancy["occupancy_s"]) == approx(list(apart.occupancy["occupancy_s"]))
