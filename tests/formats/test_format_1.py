"""What users have stored stays readable: see tests/fixtures/format-1."""

import json
import shutil
from pathlib import Path
from typing import Literal, get_args, get_origin

import pandas as pd
import pytest
import yaml
from pydantic import BaseModel, Field, create_model
from typer.testing import CliRunner

import railsim
from railsim.cli import app
from railsim.formats import bundled
from railsim.model.margin_rules import MarginRules
from railsim.model.rollingstock import Formation, Vehicle
from railsim.model.topology import Station
from railsim.model.variants import variant

FOLDER = Path(__file__).parents[1] / "fixtures" / "format-1"
FILES = sorted(path.name for path in FOLDER.glob("*.yaml"))


def within(annotation):
    yield annotation
    if get_origin(annotation) is not Literal:
        for part in get_args(annotation):
            yield from within(part)


def possible(model):
    """(record, key, None) for each key, and (record, key, value) for each of its choices."""
    for name, field in model.model_fields.items():
        yield model.__name__, name, None
        for part in within(field.annotation):
            if get_origin(part) is Literal:
                yield from ((model.__name__, name, choice) for choice in get_args(part))
            elif isinstance(part, type) and issubclass(part, BaseModel):
                yield from possible(part)


def is_bundled(record):
    if isinstance(record, Vehicle | Formation):
        return any(record.id in known for known in bundled.stock().values())
    return isinstance(record, MarginRules) and "UIC" in record.name


def used(record):
    for name in record.model_fields_set:
        yield type(record).__name__, name, None
        value = getattr(record, name)
        for one in value if isinstance(value, tuple) else [value]:
            if isinstance(one, str):
                yield type(record).__name__, name, one
            elif isinstance(one, BaseModel) and not is_bundled(one):
                yield from used(one)


def test_every_key_and_every_choice_is_used():
    stated = {use for name in FILES for use in used(railsim.load(FOLDER / name))}
    assert set(possible(railsim.Scenario)) - stated == set()
    # Loading leaves no trace of these two.
    assert {"based_on", "add"} <= yaml.safe_load((FOLDER / "chance.yaml").read_bytes()).keys()


@pytest.mark.parametrize("name", FILES)
def test_it_runs_to_the_end(name):
    scenario = railsim.load(FOLDER / name)
    cancelled = {one.train for one in scenario.incidents if one.kind == "cancellation"}
    trains = railsim.simulate(scenario).trains
    finished = set(trains.loc[trains["outcome"] == "finished", "train"])
    assert finished == {train.id for train in scenario.trains} - cancelled


@pytest.mark.parametrize("name", FILES)
def test_it_survives_saving_and_loading(name, tmp_path):
    scenario = railsim.load(FOLDER / name)
    railsim.save(scenario, tmp_path / name)
    assert railsim.load(tmp_path / name).model_dump() == scenario.model_dump()


def test_each_way_of_typing_a_value_keeps_its_meaning():
    scenario = railsim.load(FOLDER / "lines.yaml")
    trains = {service.id: service.calls for service in scenario.timetable}
    assert scenario.topology.lines[0].stations_km == {"A": 0, "B": 10.35, "C": 20, "D": 30.5}
    assert [call.station for call in trains["IC1"]] == ["A", "B", "C", "D"]
    assert trains["R3"][-1].station == "007"
    assert trains["IC1"][1].departure == 6 * 3600 + 11 * 60 + 30
    assert trains["IC1"][-1].arrival == 6 * 3600 + 28 * 60
    assert trains["IC2"][0].departure == 6 * 3600 + 40 * 60
    assert trains["900"][-1].arrival == 24 * 3600 + 20 * 60


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(FOLDER / "study", tmp_path / "study"))


def study_into(folder, *flags):
    arguments = ["study", str(FOLDER / "study.yaml"), "--no-report", "-o", str(folder), *flags]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_stored_study_goes_on_as_if_unbroken(stored, tmp_path):
    # Without --force, so the manifest must also vouch for each file that is replaced.
    assert study_into(stored, "--resume", "--days", "8").exit_code == 0
    assert study_into(tmp_path / "unbroken", "--days", "8").exit_code == 0
    assert json.loads((stored / "summary.json").read_bytes())["knock_on_s"] > 0
    for table in sorted((tmp_path / "unbroken").glob("*.csv")):
        pd.testing.assert_frame_equal(
            pd.read_csv(stored / table.name), pd.read_csv(table), atol=0.1
        )


def test_a_stored_manifest_tells_an_edited_file_and_the_command(stored):
    (stored / "days.csv").write_bytes(b"mine")
    refused = study_into(stored, "--resume", "--days", "8")
    assert refused.exit_code == 2
    assert "changed after railsim wrote it" in refused.stderr
    run = CliRunner().invoke(app, ["run", str(FOLDER / "study.yaml"), "-o", str(stored)])
    assert "railsim study" in run.stderr


def test_a_checkpoint_outlasts_new_keys_and_reworded_or_reordered_data(stored):
    scenario = railsim.load(FOLDER / "study.yaml")
    fields = {name: (one.annotation, one) for name, one in reversed(Station.model_fields.items())}
    later_station = create_model("Stop", platforms=(int, Field(1)), **fields)
    stations = tuple(later_station(**one.model_dump()) for one in scenario.topology.stations)
    vehicles = [one.model_copy(update={"source": "new"}) for one in scenario.rollingstock.vehicles]
    later = variant(
        scenario,
        topology=scenario.topology.model_copy(update={"stations": stations}),
        rollingstock=scenario.rollingstock.model_copy(update={"vehicles": vehicles[::-1]}),
        margins=railsim.load(FOLDER / "takt.yaml").margins,
    )
    study = railsim.study(later, checkpoint=stored / "checkpoint.zip", resume=True)
    assert study.summary["days"] == 5


def test_a_checkpoint_is_refused_for_a_heavier_train(stored):
    keys = railsim.load(FOLDER / "study.yaml").model_dump(by_alias=True, exclude_unset=True)
    keys["rollingstock"]["vehicles"][1]["mass_t"] += 1
    with pytest.raises(railsim.InputError, match="the scenario has changed"):
        railsim.study(railsim.load(keys), checkpoint=stored / "checkpoint.zip", resume=True)
