"""A copy of a scenario runs as the same keys would if they were loaded."""

import copy
import pickle

import numpy as np
import pytest

import railsim
from tests.builders import line, network, scenario, train, unit

KEYS = scenario(
    network(line(), tracks=2),
    train("T", "A 06:00", "B"),
    train("U", "B 06:30", "A"),
    turnarounds=[{"from": "T", "to": "U"}],
)
# Each changes something that a scenario works out once.
CHANGES = {
    "timetable": [train("T", "A 6:10", "B"), train("U", "B 7:00", "A"), train("V", "A 9:00", "B")],
    "topology": network(line({"A": 0, "B": 20}), tracks=2),
    "rollingstock": scenario(None, stock=[unit(max_speed_kmh=50)])["rollingstock"],
    "incidents": [{"kind": "cancellation", "train": "T"}],
    "turnarounds": [],
}


def outcome(one):
    result = railsim.simulate(one)
    return result.calls.to_csv(), result.occupancy.to_csv()


@pytest.fixture
def old():
    loaded = railsim.load(KEYS)
    railsim.simulate(loaded)
    return loaded


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("key", CHANGES)
def test_every_way_of_copying_runs_with_the_change(old, key):
    before, wanted = outcome(old), railsim.load(KEYS | {key: CHANGES[key]})
    assert outcome(wanted) != before
    for update in ({key: CHANGES[key]}, {key: getattr(wanted, key)}):
        for new in (
            old.model_copy(update=update),
            old.model_copy(update=update, deep=True),
            old.__replace__(**update),  # which `copy.replace` calls, from Python 3.13 on
            old.copy(update=update),
            copy.copy(old).model_copy(update=update),
            pickle.loads(pickle.dumps(old)).model_copy(update=update),
            railsim.load(dict(old) | update),
        ):
            assert new == wanted
            assert outcome(new) == outcome(wanted)
    assert outcome(old) == before


def test_copies_of_its_parts_are_read_as_a_file_would_be(old):
    first, second = old.timetable
    call = second.calls[0].model_copy(update={"departure": "7:15", "track": 2})
    second = second.model_copy(update={"calls": [call, {"station": "A"}], "priority": np.int64(1)})
    link = old.turnarounds[0].model_copy(update={"from": "S"})
    services = (one for one in (first.model_copy(update={"id": "S"}), second))
    new = old.model_copy(update={"timetable": services, "turnarounds": [link]})
    assert [one.id for one in new.trains] == ["S", "U"]
    assert (new.timetable[1].calls[0].departure, new.timetable[1].calls[0].track) == (26100, ("2",))
    assert railsim.simulate(new).summary["finished"] == 2


@pytest.mark.parametrize(
    ("update", "said"),
    [
        ({"timetabel": []}, 'Did you mean "timetable"'),
        ({"trains": []}, 'no key "trains"'),
        ({"timetable": [train("T", "A 6:00", "B")]}, 'no train "U"'),
        ({"topology": network(line({"A": 0, "C": 5}))}, 'no station "B"'),
        ({"dispatching": "fastest"}, 'dispatching cannot be "fastest"'),
        ({"interventions": [{"kind": "hold", "train": "X"}]}, 'no train "X"'),
    ],
)
def test_an_unsound_copy_is_refused(old, update, said):
    with pytest.raises(railsim.InputError, match=said):
        old.model_copy(update=update)


def test_an_unsound_part_is_refused(old):
    first, second = old.timetable
    with pytest.raises(railsim.InputError, match='Did you mean "priority"'):
        first.model_copy(update={"priorty": 1})
    with pytest.raises(railsim.InputError, match="train T: priority must be at least 0"):
        old.model_copy(update={"timetable": (first.model_copy(update={"priority": -1}), second)})


@pytest.mark.parametrize("deep_copy", [copy.deepcopy, lambda one: one.model_copy(deep=True)])
def test_a_deep_copy_may_be_edited_before_its_first_use(old, deep_copy):
    new = deep_copy(old)
    new.topology.lines[0].stations_km["B"] = 20.0
    assert outcome(new) == outcome(railsim.load(KEYS | {"topology": CHANGES["topology"]}))


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_simulation_under_way_can_be_copied(old, copied):
    simulation = railsim.Simulation(old)
    simulation.run_until("6:03")
    assert copied(simulation).result().occupancy.equals(railsim.simulate(old).occupancy)


def test_what_another_release_worked_out_is_not_unpickled(old, monkeypatch):
    old.trains.pop()
    stored = pickle.dumps(old)
    monkeypatch.setattr("railsim.model.scenario.build", lambda: "another")
    assert [one.id for one in pickle.loads(stored).trains] == ["T", "U"]


def test_interventions_do_not_lay_the_network_out_again(old):
    simulation = railsim.Simulation(old)
    simulation.hold("U")
    assert simulation.scenario.graph is old.graph
    assert simulation.scenario.workings is old.workings
