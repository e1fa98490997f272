"""What the desk writes, and how it follows the files that it reads."""

from pathlib import Path

import pytest

import railsim
from tests.desk.desks import at, day, write
from tests.full_disk import room_for

DAY = Path("day.yaml")


def test_save_gives_way_to_files_that_are_not_its_own(opened):
    Path("day-desk.yaml").write_text("mine")
    desk = opened()
    desk.do("hold", train="T", at_s=at(9), minutes=5)
    assert desk.state["unsaved"]
    desk.do("save")
    desk.do("save")
    assert desk.state["news"]["command"] == "railsim run day-desk-2.yaml"
    assert not desk.state["unsaved"]
    Path("day-desk-2.yaml").write_text("edited")
    assert len(desk.saved().interventions) == 2
    assert Path("day-desk.yaml").read_text() == "mine"
    assert Path("day-desk-2.yaml").read_text() == "edited"
    assert len(list(Path().iterdir())) == 4


def test_a_named_file_is_replaced_only_by_force(opened):
    desk = opened(file="out.yaml")
    Path("out.yaml").write_text("mine")
    assert "did not write" in desk.refusal("save")
    assert Path("out.yaml").read_text() == "mine"
    with pytest.raises(railsim.InputError, match="exists already"):
        opened(file="out.yaml")
    assert opened(file="out.yaml", force=True).saved().trains


def test_not_even_force_writes_over_input(opened):
    with pytest.raises(railsim.InputError, match="is input"):
        opened(file=DAY, force=True)
    desk = opened(file="out.yaml", force=True)
    desk.do("save")
    write(DAY, {"based_on": "out.yaml"})
    assert "is input" in desk.refusal("save")


def test_a_name_in_the_scenario_has_no_say_in_the_path(opened):
    desk = opened(day(name="../../up"))
    assert desk.saved().name == "../../up"
    assert desk.state["file"] == "day-desk.yaml"


def test_each_file_of_a_scenario_is_followed(opened):
    data = day()
    write(Path("trains.yaml"), data["timetable"])
    write(Path("base.yaml"), data | {"timetable": "trains.yaml"})
    desk = opened({"based_on": "base.yaml"})
    desk.do("hold", train="T", at_s=at(9), minutes=5)

    write(Path("base.yaml"), data | {"timetable": "trains.yaml", "name": "Second"})
    assert desk.state["title"] == "Second"
    write(Path("trains.yaml"), [data["timetable"][0], data["timetable"][2]])
    assert desk.shared()["day"]["trains"]["id"] == ["T", "V"]
    assert desk.entries == ["06:09 Hold T until 06:14"]
    desk.do("undo")


def test_a_fault_keeps_the_last_good_day_until_it_is_mended(opened):
    desk = opened()
    desk.do("hold", train="T", at_s=at(9), minutes=5)
    text, good = DAY.read_text(), desk.shared()["day"]
    for spoil in (
        DAY.unlink,
        lambda: DAY.write_text(""),
        lambda: DAY.write_text(text[: len(text) // 3]),
        lambda: DAY.write_bytes(b"\0\xff"),
        lambda: write(DAY, day(interventions=[{"kind": "release", "at": "05:00", "train": "U"}])),
    ):
        spoil()
        assert desk.state["faults"]
        assert desk.shared()["day"] == good
    assert desk.state["faults"][0].startswith("day.yaml:")
    desk.do("hold", train="U", at_s=at(9), minutes=5)
    DAY.write_text(text)
    assert desk.state["faults"] == []
    assert len(desk.entries) == 2


def test_a_part_that_is_named_before_it_is_made(opened):
    desk = opened()
    write(DAY, day() | {"timetable": "later.yaml"})
    assert "later.yaml" in desk.state["faults"][0]
    write(Path("later.yaml"), day()["timetable"])
    assert any(desk.state["faults"] == [] for _ in range(2000))


@pytest.mark.parametrize("way_out", ["discard", "undo"])
def test_an_intervention_that_no_longer_applies_waits_for_the_user(opened, way_out):
    desk = opened()
    desk.do("hold", train="T", at_s=at(9), minutes=5)
    desk.do("hold", train="U", at_s=at(21), minutes=5)
    write(DAY, day(second="W"))
    (fault,) = desk.state["faults"]
    assert fault.startswith('"06:21 Hold U until 06:26" no longer applies')
    assert len(desk.entries) == 2
    desk.do(way_out)
    assert desk.state["faults"] == []
    assert desk.shared()["day"]["trains"]["id"] == ["T", "W", "V"]
    assert desk.entries == ["06:09 Hold T until 06:14"]
    desk.do("undo")
    assert desk.entries == []


def test_saved_interventions_that_are_copied_into_the_scenario_count_once(opened):
    desk = opened()
    desk.do("hold", train="T", at_s=at(9), minutes=5)
    desk.do("save")
    Path("day-desk.yaml").replace(DAY)
    assert desk.state["faults"] == []
    assert len(desk.saved().interventions) == 2


def test_a_save_without_room_is_refused_and_can_be_repeated(opened):
    desk = opened()
    desk.do("hold", train="T", at_s=at(9), minutes=5)
    with room_for(100):
        assert "Make room" in desk.refusal("save")
    assert desk.state["unsaved"]
    assert list(Path().iterdir()) == [DAY]
    assert len(desk.saved().interventions) == 2
