import random

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import railsim
from railsim.formats import bundled
from railsim.formats.scenario_writer import scenario_text
from railsim.model.variants import leaving_at, resignalled, variant
from tests.builders import line, network, scenario, train
from tests.eventful import SYSTEMS, eventful
from tests.generated import overloaded

TYPED = """\
# Made for a test.
#
# Of two paragraphs.
format: 1
name: Crossing at Beta
topology:
  stations:
    - {id: A, name: Užice, tracks: 2}
    - {id: "007", tracks: 2}
    - {id: "NO"}
  lines:
    - id: main
      stations_km: {A: 0, "007": 12.5, "NO": 25}
      speed_kmh: 100
      gradient_permille: {0: 0, 15: -2.5}
      signals: [5, 18]
      signalling: three-aspect
rollingstock:
  formations:
    - {id: own, vehicles: [zs-444, {coach-y: 6}]}
timetable:
  - id: IC1
    formation: own
    calls:
      - {station: A, departure: "6:05", track: "2"}
      - {station: "007", pass: true}
      - {station: "NO", arrival: "24:10:05.25"}
incidents:
  - {kind: speed-restriction, from: "0:00:30", line: main, from_km: 3, to_km: 4, speed_kmh: 30}
margins: uic-451-1
"""


def reloaded(one, folder):
    railsim.save(one, folder / "saved.yaml", force=True)
    return railsim.load(folder / "saved.yaml")


@pytest.fixture(scope="module")
def small():
    return railsim.load(scenario(network(line()), train("T", "A 06:00", "B 06:10")))


def test_a_tidy_file_is_written_as_it_was_typed(tmp_path):
    (tmp_path / "typed.yaml").write_text(TYPED, encoding="utf-8")
    loaded = railsim.load(tmp_path / "typed.yaml")
    assert scenario_text(loaded, comment="Made for a test.\n\nOf two paragraphs.") == TYPED


@pytest.mark.parametrize("name", bundled.files("scenario"))
def test_bundled_scenarios_read_back(name, tmp_path):
    loaded = railsim.load(name)
    assert reloaded(loaded, tmp_path) == loaded


@pytest.mark.parametrize("seed", range(8))
def test_generated_scenarios_read_back(seed, tmp_path):
    for data in (overloaded(seed, islands=True), eventful(seed, SYSTEMS[seed % 4], True, 5)):
        loaded = railsim.load(data)
        assert reloaded(loaded, tmp_path) == loaded


def test_bundled_parts_are_named_until_they_are_changed(tmp_path):
    serbia = railsim.load("serbia")
    keys = yaml.safe_load(scenario_text(serbia))
    assert keys["topology"] == "serbia"
    assert "rollingstock" not in keys
    first, *rest = serbia.rollingstock.vehicles
    vehicles = (first.model_copy(update={"mass_t": 99.0}), *rest)
    stock = serbia.rollingstock.model_copy(update={"vehicles": vehicles})
    changed = variant(resignalled(serbia, "etcs-l2"), rollingstock=stock)
    keys = yaml.safe_load(scenario_text(changed))
    assert [vehicle["id"] for vehicle in keys["rollingstock"]["vehicles"]] == [first.id]
    assert reloaded(changed, tmp_path) == changed


def test_a_file_with_a_bundled_name_does_not_take_the_place_of_the_part(small, tmp_path):
    (tmp_path / "uic-451-1").write_text("notes")
    assert reloaded(small, tmp_path) == small


def test_fractions_of_a_second_read_back_exactly(small, tmp_path):
    rng = random.Random(1)
    times_s = [1e-7, 59.99999999999999, *(10 ** rng.uniform(-1, 6) for _ in range(300))]
    services = [
        leaving_at(small.timetable[0], time_s).model_copy(update={"id": f"T{n}"})
        for n, time_s in enumerate(times_s)
    ]
    moved = variant(small, timetable=tuple(services))
    assert reloaded(moved, tmp_path) == moved


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(["null", "~", "1e3", "a: b", "a #b", "“A”", "e\u0301", "a\xa0b", "1,5", "*a"])
    | st.text(min_size=1).filter(lambda text: text == text.strip())
)
def test_any_text_stays_as_it_is(small, tmp_path_factory, text):
    service = small.timetable[0].model_copy(update={"group": text})
    named = variant(small, name=text, timetable=(service,))
    folder = tmp_path_factory.getbasetemp()
    railsim.save(named, folder / "text.yaml", force=True, comment=text)
    assert railsim.load(folder / "text.yaml") == named


def test_a_file_is_replaced_only_by_force(small, tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("mine")
    with pytest.raises(railsim.InputError, match="exists already"):
        railsim.save(small, path)
    assert path.read_text() == "mine"
    railsim.save(small, path, force=True)
    assert list(tmp_path.iterdir()) == [path]
    assert railsim.load(path) == small


def test_a_time_that_no_file_can_state_is_refused(small, tmp_path):
    early = variant(small, timetable=(leaving_at(small.timetable[0], -300),))
    with pytest.raises(railsim.InputError, match="-00:05:00, which is before 0:00"):
        railsim.save(early, tmp_path / "early.yaml")
    assert not list(tmp_path.iterdir())
