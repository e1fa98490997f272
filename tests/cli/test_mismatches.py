"""What a file states is checked against itself: the times and vehicles of links, and defaults."""

import re

import pytest

import railsim as library
from railsim.formats.scenario_file import load_with_notes
from tests.builders import line, network, rest_to_rest_s, scenario, train, unit

LINE = network(line({"A": 0, "B": 10, "C": 20}, tracks=2), tracks=4)
UNIT = {"kind": "multiple-unit", "max_acceleration_mps2": 0.8}
FREIGHT = {"kind": "freight", "braking_mps2": 0.3, "max_speed_kmh": 80}
EMPTY_WAGON = {"id": "wagon-empty", "mass_t": 22, "length_m": 14}
FORMATIONS = {
    "one": (["emu-4"], UNIT),
    "two": ([{"emu-4": 2}], UNIT),
    "three": ([{"emu-4": 3}], UNIT),
    "engine": (["zs-661"], {}),
    "electric-6": (["zs-444", {"coach-y": 6}], {}),
    "electric-3": (["zs-444", {"coach-y": 3}], {}),
    "diesel-6": (["zs-661", {"coach-y": 6}], {}),
    "diesel-3": (["zs-661", {"coach-y": 3}], {}),
    "banked": (["zs-444", {"coach-y": 6}, "zs-661"], {}),
    "loaded": (["zs-461", {"wagon-loaded": 5}], FREIGHT),
    "empty": (["zs-461", {"wagon-empty": 5}], FREIGHT),
}


def day(*trains, formations=(), **links):
    known = [{"id": id_, "vehicles": of, **keys} for id_, (of, keys) in FORMATIONS.items()]
    stock = {"vehicles": [EMPTY_WAGON], "formations": [*known, *formations]}
    return {"topology": LINE, "rollingstock": stock, "timetable": list(trains), **links}


def notes(data):
    return load_with_notes(data)[1]


def findings(data):
    return library.simulate(library.load(data)).findings


def connected(leaves="6:27", arrives="B 6:25", every_min=120):
    return day(
        train("F", "A 6:15", arrives, formation="one", every_min=120, until="10:15"),
        train("C", f"B {leaves}", "C 6:45", formation="one", every_min=every_min, until="10:40"),
        connections=[{"from": "F", "to": "C", "station": "B", "transfer_s": 300}],
    )


def test_a_short_connection_is_told_by_check_and_by_a_run(railsim, tmp_path):
    file = tmp_path / "day.yaml"
    library.save(library.load(connected()), file)
    said = "from F/1 to C/1 is planned with 120 s, and needs 300 s (also 2 more"
    (note,) = railsim("check", file, "--json")["notes"]
    assert said in note
    assert "from" in file.read_text().splitlines()[int(re.search(r"yaml:(\d+): ", note)[1]) - 1]
    ran = railsim("run", file, "-o", tmp_path / "out", "--no-report", code=1)
    assert said in ran.stderr
    assert said in railsim("recovery", file, "--train", "F/1", code=0).stderr
    summary = railsim("run", file, "-o", tmp_path / "out", "--no-report", "--json", code=1)
    assert [said in one for one in summary["findings"]] == [True]


def test_other_results_tell_it_too():
    loaded = library.load(connected())
    assert "do not add up in 1 link" in str(library.report(library.simulate(loaded)))
    assert any("needs 300 s" in note for note in library.study(loaded, days=1).notes)
    assert "needs 300 s" in library.journeys(loaded, "A", "C").findings[0]
    assert any("planned with 120 s" in one for one in library.check_takt(loaded).findings)
    assert library.journeys(loaded, "A", "B").findings == []


@pytest.mark.parametrize(
    ("leaves", "said"), [("6:25", "planned with 0 s"), ("6:23", "leave 120 s before F/1 arrives")]
)
def test_a_departure_at_or_before_the_arrival(leaves, said):
    assert [said in one for one in findings(connected(leaves))] == [True]


def test_a_connection_with_just_its_time_is_sound():
    assert notes(connected("6:30")) == findings(connected("6:30")) == []


def test_a_train_that_is_passed_over_is_a_note_and_no_finding():
    (note,) = notes(connected("6:15"))
    assert "F/1 is 900 s too late for C/1 at 06:15, so it pairs with C/2, 110 min" in note
    assert findings(connected("6:15")) == []


def test_a_feeder_that_pairs_with_nothing_is_a_note():
    data = connected("6:30")
    data["timetable"][1] |= {"every_min": 115, "until": "10:20"}
    data["timetable"][1]["calls"][0]["departure"] = "6:25"
    assert any("F/3 is 900 s too late for C/3" in n and "no train" in n for n in notes(data))


def test_an_arrival_with_no_time_is_judged_by_how_soon_it_can_be():
    def stated(leaves):
        links = [{"from": "F", "to": "C", "station": "B", "transfer_s": 300}]
        trains = train("F", "A 6:00", "B"), train("C", f"B {leaves}", "C")
        return scenario(LINE, *trains, connections=links)

    # 10 km take 360 s at the limit, and a run knows about starting and stopping too.
    assert "at most 240 s" in notes(stated("6:10"))[0]
    assert f"at most {720 - rest_to_rest_s(10_000):.0f} s" in findings(stated("6:12"))[0]
    assert notes(stated("6:13")) == findings(stated("6:13")) == []


def turned(first, second, min_s=300):
    out = train("out", "A 6:00", "B 6:15", formation=first)
    back = train("back", "B 6:20", "A 6:35", formation=second)
    return day(out, back, turnarounds=[{"from": "out", "to": "back", "min_s": min_s}])


def through(before, after):
    stop = {"station": "B", "arrival": "6:15", "departure": "6:30", "formation": after}
    return train("main", "A 6:00", stop, "C 6:45", formation=before)


def split(before, after, portion, min_s=300):
    part = train("part", "B 6:20", "C 6:35", formation=portion)
    links = [{"from": "main", "to": "part", "min_s": min_s}]
    return day(through(before, after), part, splits=links)


def joined(before, after, portion, min_s=300):
    part = train("part", "A 6:10", "B 6:25", formation=portion)
    return day(through(before, after), part, joins=[{"from": "part", "to": "main", "min_s": min_s}])


def split_and_turned(whole, portion, back):
    return day(
        train("main", "A 6:00", "B 6:15", formation=whole),
        train("part", "B 6:20", "C 6:35", formation=portion),
        train("back", "B 6:30", "A 6:45", formation=back),
        splits=[{"from": "main", "to": "part"}],
        turnarounds=[{"from": "main", "to": "back"}],
    )


@pytest.mark.parametrize(
    "data",
    [turned("one", "one", 301), split("two", "one", "one", 301), joined("one", "two", "one", 301)],
)
def test_a_handover_that_is_planned_too_short(data):
    (finding,) = findings(data)
    assert "is planned with 300 s, and needs 301 s" in finding
    assert notes(data) == [finding]


@pytest.mark.parametrize(
    "data",
    [
        turned("one", "one"),
        turned("electric-6", "diesel-6"),
        turned("loaded", "empty"),
        split("three", "one", "two"),
        split("electric-6", "electric-3", "diesel-3"),
        split("banked", "electric-6", "engine"),
        joined("one", "two", "one"),
        joined("electric-6", "diesel-6", "engine"),
        split_and_turned("three", "one", "two"),
    ],
)
def test_vehicles_that_add_up(data):
    assert notes(data) == []


@pytest.mark.parametrize(
    "data",
    [
        turned("ic-444", "regional-dmu"),
        turned("one", "regional-dmu"),
        turned("one", "two"),
        turned("electric-6", "diesel-3"),
        turned("electric-6", "engine"),
        split("one", None, "two"),
        split("two", None, "one"),
        split("three", "one", "one"),
        split("diesel-6", None, "engine"),
        joined("one", None, "one"),
        joined("one", "three", "one"),
        joined("diesel-6", None, "engine"),
        split_and_turned("two", "one", "two"),
    ],
)
def test_vehicles_that_do_not(data):
    (note,) = notes(data)
    assert "At B, the vehicles do not add up" in note
    assert note in findings(data)
    assert note in library.circulation(library.load(data)).findings


def test_a_repeat_that_gains_a_portion_which_does_not_run():
    data = joined("one", "two", "one")
    data["timetable"][0] |= {"every_min": 60, "until": "7:00"}
    (note,) = notes(data)
    assert "main/2 arrives with 1 × emu-4, but main/2 leaves with 2 × emu-4" in note


@pytest.mark.parametrize(("whole", "count"), [("two", 0), ("one", 1)])
def test_a_train_that_starts_at_a_join_holds_the_portion_and_more(whole, count):
    part = train("part", "A 6:00", "B 6:15", formation="one")
    main = train("main", "B 6:30", "C 6:45", formation=whole)
    assert len(notes(day(part, main, joins=[{"from": "part", "to": "main"}]))) == count


def test_coupled_units_may_be_stated_as_one_vehicle():
    data = split("double", "unit", "unit")
    for length_m, count in ((200, 0), (300, 1)):
        stock = scenario(LINE, stock=[unit(), unit("double", length_m=length_m, mass_t=200)])
        assert len(notes(data | {"rollingstock": stock["rollingstock"]})) == count


def test_a_unit_that_appears_without_a_link_is_not_counted_as_one_set_in_silence():
    data = day(through("one", "two"))
    assert any("with no join or split" in note for note in notes(data))
    assert findings(data) == []
    assert "with no join or split" in library.circulation(library.load(data)).findings[0]
    assert library.circulation(library.load(data), by="locomotive").findings == []


WAGONS = ["zs-461", {"wagon-loaded": 5}]


@pytest.mark.parametrize(
    ("vehicles", "keys", "said"),
    [
        (WAGONS, {"kind": "freight"}, ["brakes at the default 0.6 m/s²"]),
        (WAGONS, {"kind": "freight", "braking_mps2": 0.6}, []),
        (["emu-4"], {"kind": "multiple-unit"}, ["capped at the default 0.3 m/s²"]),
        (["emu-4"], {"kind": "multiple-unit", "max_acceleration_mps2": 0.3}, []),
        (WAGONS, {}, ["looks like a freight train", "brakes at the default"]),
        (WAGONS, {"kind": "passenger"}, []),
        (["electric-160", "wagon-empty"], {"kind": "freight", "braking_mps2": 1}, ["120 km/h"]),
    ],
)
def test_defaults_that_hardly_fit(vehicles, keys, said):
    mine = {"id": "mine", "vehicles": vehicles, **keys}
    found = notes(day(train("T", "A 6:00", "B", formation="mine"), formations=[mine]))
    assert len(found) == len(said)
    assert all(w in one and "formation mine" in one for w, one in zip(said, found, strict=True))


def test_an_engine_change_in_the_default_minute():
    data = day(through("electric-6", "diesel-6"))
    assert ["default 60 s" in note for note in notes(data)] == [True]
    data["timetable"][0]["calls"][1]["min_dwell_s"] = 60
    assert notes(data) == []


@pytest.mark.parametrize("name", ["serbia", "hungary-northwest", "martinci-kukujevci"])
def test_what_is_bundled_has_no_notes(name):
    assert notes(name) == []


def refused(*trains, **links):
    with pytest.raises(library.InputError) as error:
        library.load(scenario(LINE, *trains, **links))
    return re.search(r"trains (.*) would wait", str(error.value))[1], error.value.faults[0]


def test_an_impossible_order_names_its_trains_and_not_the_first_of_their_working():
    trains = train("a", "A 6:00", "B"), train("b", "B 6:20", "C"), train("c", "C 6:50", "B", "A")
    turns = [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]
    orders = [{"station": "B", "trains": ["c", "b"]}]
    assert refused(*trains, turnarounds=turns, orders=orders)[0] == "b, c"


def test_trains_and_orders_that_have_no_part_in_it_are_not_named():
    trains = [train(id_, f"A {6 + n}:00", "B", "C") for n, id_ in enumerate("pqrst")]
    orders = [{"station": "A", "trains": list(ids)} for ids in ("st", "pqrs", "rq")]
    named, fault = refused(*trains, orders=orders)
    assert named == "q, r"
    assert "order 2, order 3 contradict" in fault.message
