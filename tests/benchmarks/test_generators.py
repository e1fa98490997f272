"""The generated scenarios are what the benchmark says they are."""

import pytest

import railsim
from benchmarks.corridor import Corridor
from benchmarks.national import National
from benchmarks.scenario_data import write_scenario
from benchmarks.single_track import SingleTrack


@pytest.fixture
def load(tmp_path):
    def through_a_file(case):
        write_scenario(case.scenario(), tmp_path / "case.yaml")
        return railsim.load(tmp_path / "case.yaml")

    return through_a_file


def line_km(scenario):
    return sum(max(line.stations_km.values()) for line in scenario.topology.lines)


def test_the_corridor_has_400_trains_and_3_million_train_seconds(load):
    summary = railsim.simulate(load(Corridor())).summary
    assert summary["finished"] == Corridor().trains == 400
    assert summary["train_km"] == 400 * 200
    assert summary["train_seconds"] == pytest.approx(3e6, rel=0.1)
    assert summary["knock_on_s"] == 0


def test_corridors_side_by_side_have_trains_of_their_own(load):
    case = Corridor(lines=3, km=40, headway_min=60, days=2)
    scenario = load(case)
    assert len(scenario.trains) == case.trains == 240
    assert line_km(scenario) == 120
    assert len({train.mass_kg for train in scenario.dynamics.values()}) == 3


def test_the_single_track_is_overloaded_and_has_overlong_trains(load):
    case = SingleTrack(km=60)
    scenario = load(case)
    summary = railsim.simulate(scenario).summary
    assert summary["finished"] == case.trains == 200
    assert summary["knock_on_s"] > summary["train_seconds"] / 2
    loops_m = {station.track_length_m for station in scenario.topology.stations}
    assert min(loops_m) < scenario.dynamics["overlong"].length_m < max(loops_m)


def test_the_national_network_has_the_size_asked_for_and_no_repeats(load):
    scenario = load(National(stations=180, km=900, trains=500))
    assert len(scenario.stations) == 180
    assert line_km(scenario) == pytest.approx(900, abs=0.01)
    assert len(scenario.timetable) == len(scenario.trains) == 500
    assert {line.tracks[0] for line in scenario.topology.lines} == {1, 2}
    assert len(scenario.formations) == 3
    assert railsim.simulate(scenario).findings == []
