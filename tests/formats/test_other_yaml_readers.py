"""What railsim writes or ships means the same after `yaml.safe_load`, and the rest is told."""

from pathlib import Path
from typing import get_args

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

import railsim
from railsim.formats import bundled
from railsim.formats.misread_times import CLOCK_KEYS
from railsim.formats.scenario_writer import scenario_text
from railsim.formats.starter import STARTER
from railsim.model.fields import Clock
from tests.builders import line, network, scenario, train, unit

pytestmark = pytest.mark.filterwarnings("error")

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"
NOT_TEXT = "no NO y On ~ null 010 0x1F 0b1 1e3 1_000 1.10 .inf .nan 6:21 2026-03-06 = -5 +1".split()  # noqa: SIM905
TYPED = """\
topology:
  stations: [{id: A}, {id: B}]
  lines: [{id: main, stations_km: {A: 0, B: 10}, speed_kmh: 100}]
timetable:
  - id: T
    formation: regional-emu
    calls: [{station: A, departure: %s}, {station: B, arrival: %s}]
"""


def by_another_reader(text):
    return railsim.load(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


@pytest.mark.parametrize("file", sorted(FORMAT_1.glob("*.yaml")), ids=lambda file: file.stem)
def test_every_key_is_saved_for_any_reader(file):
    loaded = railsim.load(file)
    assert by_another_reader(scenario_text(loaded)).model_dump() == loaded.model_dump()


@pytest.mark.parametrize(
    "file", [STARTER, *bundled.files("scenario").values()], ids=lambda file: file.stem
)
def test_the_files_that_come_with_railsim_are_for_any_reader(file):
    assert by_another_reader(file.read_bytes()) == railsim.load(file)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from(NOT_TEXT) | st.text("0123456789:.-_eExn", min_size=1),
    st.integers(0, 3000).map(lambda minutes: 60.0 * minutes) | st.floats(0, 200_000),
)
def test_any_id_and_any_time_are_saved_for_any_reader(id_, time_s):
    calls = [{"station": id_, "departure": "0:00"}, {"station": "B", "arrival": "60:00"}]
    one = railsim.load(
        scenario(
            network(line({id_: 0, "B": 10}, id="main", gradient_permille=1e-7)),
            train(id_, *calls, formation=id_, group=id_),
            stock=[unit(id_)],
            name=id_,
        )
    )
    dwell = railsim.load(
        {**dict(one), "incidents": [{"kind": "longer-dwell", "station": id_, "delay_s": 60}]}
    ).incidents[0]
    one = one.model_copy(update={"incidents": [dwell.model_copy(update={"from": time_s})]})
    text = scenario_text(one)
    assert by_another_reader(text) == one
    assert yaml.safe_load(text)["topology"]["lines"][0]["gradient_permille"] == 1e-7


@pytest.mark.parametrize(
    ("departure", "arrival", "said"),
    [
        ("6:21", "6:35", "395 is taken as seconds, which is 00:06:35"),
        ("6:21", "6:35:30", "makes of 6:21 without quotes\\. Give"),
        ("24:10", "24:30", "2 times are in doubt"),
        ("6.30", "6.45", "makes of 6.45"),
    ],
)
def test_times_that_have_become_numbers_are_told(departure, arrival, said):
    with pytest.warns(UserWarning, match=said) as caught:
        by_another_reader(TYPED % (departure, arrival))
    assert [warning.filename for warning in caught] == [__file__]


def test_they_are_told_too_where_they_make_the_scenario_unsound():
    with pytest.warns(UserWarning, match="makes of 10:05"), pytest.raises(railsim.InputError):
        by_another_reader(TYPED % ("09:50", "10:05"))


def test_they_are_told_in_a_copy():
    late = yaml.safe_load("[{kind: track-closure, station: B, from: 6:21}]")
    with pytest.warns(UserWarning, match="incidents.from: 381") as caught:
        by_another_reader(TYPED % ("06:00", "06:10")).model_copy(update={"incidents": late})
    assert caught[0].filename == __file__


@pytest.mark.parametrize("times_s", [(0, 600), (600, 1200), (21_600, 22_260), (381.0, 900.0)])
def test_seconds_that_are_in_no_doubt_pass_without_a_word(times_s):
    first, last = by_another_reader(TYPED % times_s).timetable[0].calls
    assert (first.departure, last.arrival) == times_s


def clock_keys(annotation, path=()):
    if annotation == Clock:
        yield ".".join(path)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield from clock_keys(field.rebuild_annotation(), (*path, field.alias or name))
    else:
        for part in get_args(annotation):
            yield from clock_keys(part, path)


def test_every_key_with_a_time_is_looked_at():
    assert set(clock_keys(railsim.Scenario)) == set(CLOCK_KEYS)
