"""Where a scenario and its parts may come from."""

import copy
import textwrap

import pytest

import railsim
from tests.formats.samples import SAMPLE, changed, faults_of, line_of, loaded, saved

HEAD, _, _REST = SAMPLE.partition("topology:\n")
TOPOLOGY, _, _REST = _REST.partition("rollingstock:\n")
STOCK, _, TIMETABLE = _REST.partition("timetable:\n")
NAMING = HEAD + "topology: parts/net.yaml\nrollingstock: stock.yaml\ntimetable: parts\\day.yaml\n"


def in_parts(folder, timetable=TIMETABLE):
    saved(folder, textwrap.dedent(TOPOLOGY), "parts/net.yaml")
    saved(folder, "format: 1\nrollingstock:\n" + STOCK, "stock.yaml")
    saved(folder, timetable, "parts/day.yaml")
    return saved(folder, NAMING, "scenario.yaml")


def mapping(formation="ic-444"):
    return {
        "topology": {
            "stations": [{"id": 1}, {"id": 2}],
            "lines": [{"id": "main", "stations_km": {1: 0, 2: 10.5}, "speed_kmh": 100}],
        },
        "timetable": [
            {
                "id": 7,
                "formation": formation,
                "calls": ({"station": 1, "departure": 600}, {"station": 2, "arrival": "0:20"}),
            }
        ],
    }


def test_parts_in_other_files_give_the_same_scenario(tmp_path):
    expected = loaded(tmp_path).model_dump()
    assert railsim.load(in_parts(tmp_path / "demo")).model_dump() == expected
    assert railsim.load(tmp_path / "demo").model_dump() == expected


def test_a_fault_names_the_part_that_holds_it(tmp_path):
    (fault,) = faults_of(in_parts(tmp_path, changed("Užice", "Uzce", text=TIMETABLE)))
    where = f"{tmp_path / 'parts' / 'day.yaml'}:{line_of(TIMETABLE, 'Užice')}"
    assert str(fault) == f'{where}: train R1, call 3: no station "Uzce". Did you mean "Užice"?'


def test_a_missing_part_is_one_fault_and_hides_no_other(tmp_path):
    path = in_parts(tmp_path, changed("06:00", "6", text=TIMETABLE))
    (tmp_path / "parts/net.yaml").rename(tmp_path / "parts/nets.yaml")
    time, missing = faults_of(path)
    assert "not a time" in time.message
    assert missing.line == line_of(NAMING, "topology")
    assert "nets.yaml" in missing.message


def test_a_scenario_takes_over_what_it_does_not_state(tmp_path):
    base = railsim.load(in_parts(tmp_path / "base"))
    saved(tmp_path, "based_on: ../base/scenario.yaml\nname: Middle\n", "middle/one.yaml")
    other = loaded(tmp_path, "based_on: middle/one.yaml\ndriving: coasting\n")
    assert other.model_dump() == base.model_dump() | {"name": "Middle", "driving": "coasting"}


def test_a_base_may_be_named_by_its_folder(tmp_path):
    base = railsim.load(in_parts(tmp_path / "base"))
    assert loaded(tmp_path, "based_on: base\n").model_dump() == base.model_dump()


def test_a_stated_key_replaces_that_of_the_base_whole():
    other = railsim.load({"based_on": "serbia", "connections": []})
    assert other.turnarounds and not other.connections


def test_a_fault_in_the_base_names_the_base(tmp_path):
    text = changed("06:00", "6")
    base = saved(tmp_path, text, "base.yaml")
    (fault,) = faults_of(saved(tmp_path, "based_on: base.yaml"))
    assert (fault.file, fault.line) == (str(base), line_of(SAMPLE, "06:00"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("based_on: srbia", 'Did you mean "serbia"?'),
        ("based_on: [serbia]", "must name a scenario"),
        ("based_on: sample.yaml", "in a circle"),
        ("based_on: net.yaml", "not a scenario"),
        ("topology: serbia\ntimetable: sample.yaml", "in a circle"),
        ("topology: serbia\ntimetable: empty.yaml", "no timetable to lend"),
    ],
)
def test_a_base_or_lender_that_will_not_do_is_one_fault(tmp_path, text, words):
    saved(tmp_path, textwrap.dedent(TOPOLOGY), "net.yaml")
    saved(tmp_path, "topology: serbia", "empty.yaml")
    (fault,) = faults_of(saved(tmp_path, text))
    assert words in fault.message and fault.line


@pytest.mark.parametrize("lender", ["whole.yaml", "base/scenario.yaml", "heir.yaml"])
def test_a_scenario_lends_the_parts_that_it_states_names_or_takes_over(tmp_path, lender):
    expected = railsim.load(saved(tmp_path, SAMPLE, "whole.yaml"))
    in_parts(tmp_path / "base")
    saved(tmp_path, "based_on: base/scenario.yaml", "heir.yaml")
    parts = "".join(f"{key}: {lender}\n" for key in ("topology", "rollingstock", "timetable"))
    assert loaded(tmp_path, HEAD + parts).model_dump() == expected.model_dump()


def test_a_mapping_takes_numbers_and_seconds_and_is_left_as_it_was():
    data = mapping()
    before = copy.deepcopy(data)
    first, last = railsim.load(data).timetable[0].calls
    assert (first.station, first.departure, last.arrival) == ("1", 600, 1200)
    assert data == before


def test_a_scenario_survives_being_dumped_and_loaded(tmp_path):
    dumped = loaded(tmp_path).model_dump(by_alias=True, exclude_unset=True)
    assert railsim.load(dumped).model_dump(by_alias=True, exclude_unset=True) == dumped


def test_only_the_bundled_stock_that_is_used_joins_the_scenario():
    stock = railsim.load(mapping()).rollingstock
    assert [formation.id for formation in stock.formations] == ["ic-444"]
    assert [vehicle.id for vehicle in stock.vehicles] == ["zs-444", "coach-y"]


def test_a_vehicle_of_ones_own_replaces_the_bundled_one():
    own = {"id": "coach-y", "mass_t": 1, "length_m": 1}
    scenario = railsim.load(mapping() | {"rollingstock": {"vehicles": [own]}})
    vehicles = scenario.rollingstock.vehicles
    assert [vehicle.mass_t for vehicle in vehicles if vehicle.id == "coach-y"] == [1]


def test_a_folder_without_a_scenario_does_not_hide_the_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "serbia").mkdir()
    assert len(railsim.load("serbia").trains) >= 90
    saved(tmp_path, SAMPLE, "serbia/scenario.yaml")
    assert railsim.load("serbia").name == "Sample"


def test_an_unknown_source_gets_the_nearest_name(tmp_path):
    assert 'Did you mean "serbia"?' in faults_of("srbia")[0].message
    assert "scenario.yaml" in faults_of(tmp_path)[0].message


@pytest.mark.filterwarnings("ignore:requests.calls.departure")
def test_requests_are_read_and_are_not_trains():
    data = mapping()
    data["requests"] = [data.pop("timetable")[0] | {"max_shift_min": 30}]
    scenario = railsim.load(data)
    assert (scenario.requests[0].max_shift_min, scenario.trains) == (30, [])


@pytest.mark.parametrize(
    ("kind", "mass_t", "speed_kmh", "minutes", "percent"),
    [
        ("passenger", 300, 140, 1.5, 3),
        ("passenger", 301, 140, 1.5, 4),
        ("passenger", 393, 230, 1.5, 6),
        ("passenger", 700, 160, 1.5, 5),
        ("passenger", 701, 200, 1.5, 6),
        ("multiple-unit", 900, 140, 1, 3),
        ("multiple-unit", 400, 300, 1, 7),
        ("freight", 2000, 160, 1, 3),
    ],
)
def test_the_default_margins_are_those_of_uic_451_1(kind, mass_t, speed_kmh, minutes, percent):
    rule = next(
        rule
        for rule in railsim.load(mapping()).margins.rules
        if rule.kind == kind
        and mass_t <= (rule.max_mass_t or mass_t)
        and speed_kmh <= (rule.max_speed_kmh or speed_kmh)
    )
    assert (rule.min_per_100_km, rule.percent) == (minutes, percent)
    assert rule.source
