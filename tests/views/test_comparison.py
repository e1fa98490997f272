"""Two runs compared. Expected changes are the delays that the incidents state."""

import json
from functools import cache

import pytest
from pytest import approx
from typer.testing import CliRunner

import railsim
from railsim.cli import app
from railsim.views.plates import plates
from railsim.views.run import Run
from tests.views.drawn import EAST, WEST, artist, assert_legible, line, simulate, texts, train

LINK = {"from": "west", "to": "east", "station": "B", "transfer_s": 50, "max_wait_s": 0}
SLACK = train("slack", ("A", None, "8:00"), ("B", "8:30", "8:31"), ("C", "9:00"))
TIGHT = train("tight", ("A", None, "10:00"), ("B",))
LAST = train("last", ("A", None, "12:00"), ("C",))


def late(id_, delay_s):
    return {"kind": "entry-delay", "train": id_, "delay_s": delay_s}


def day(*incidents, trains=(EAST, WEST, SLACK, TIGHT, LAST)):
    lines, names = [line(tracks=2)], {"A": {"name": "Alpha"}}
    return simulate(list(trains), lines, names, connections=[LINK], incidents=list(incidents))


def ranked(this, other):
    return this.compare(other).dropna(subset="rank").sort_values("rank").set_index("train")


@cache
def troubled():
    return day(
        late("slack", 900),
        late("tight", 300),
        {"kind": "cancellation", "train": "west"},
        {"kind": "reduced-traction", "train": "last", "share": 0},
    )


def test_mishaps_lead_and_a_delay_that_is_made_up_counts():
    rows = ranked(day(), troubled())
    assert list(rows.index) == ["last", "west", "slack", "tight"]
    assert list(rows["change_s"][2:]) == approx([900, 300])
    assert rows["other_arrival_s"]["slack"] == approx(rows["this_arrival_s"]["slack"], abs=0.01)
    assert tuple(rows.loc["slack", ["change_station", "change_at_s"]]) == ("A", 8 * 3600)
    assert list(rows["connections_lost"]) == [0, 1, 0, 0]
    back = ranked(troubled(), day())
    assert list(back.index) == list(rows.index)
    assert list(back["change_s"][2:]) == approx([-900, -300])
    assert list(back["connections_saved"]) == [0, 1, 0, 0]


def test_a_run_does_not_differ_from_itself_even_if_trains_are_stuck():
    assert ranked(troubled(), troubled()).empty
    assert "no train differs" in repr(railsim.report(troubled(), against=troubled()))
    assert ranked(simulate([]), simulate([])).empty


def test_a_missed_connection_is_lost():
    rows = ranked(day(), day(late("west", 600)))
    assert rows["connections_lost"].to_dict() == {"west": 1}


def test_a_train_that_keeps_its_times_and_ends_sooner_differs():
    short = train("slack", ("A", None, "8:00"), ("B", "8:30"))
    rows = ranked(day(), day(trains=[EAST, WEST, short, TIGHT, LAST]))
    assert rows["stops_dropped"].to_dict() == {"slack": 1}


def test_each_visit_of_a_station_is_set_against_the_same_visit():
    shuttle = train("shuttle", ("A", None, "6:00"), ("B",), ("A",), ("B",))
    dwell = {"kind": "longer-dwell", "station": "A", "delay_s": 200, "from": "6:10"}
    rows = ranked(simulate([shuttle]), simulate([shuttle], incidents=[dwell]))
    assert list(rows["change_s"]) == approx([200], abs=0.01)


def test_the_figures_rank_the_changes_and_number_the_grey_paths():
    drawn = plates(Run(day()), troubled())
    figure = drawn["comparison"]()
    said = [text for text in texts(figure) if text.endswith(".") and "the other run" in text]
    assert [text.split()[0] for text in said[-4:]] == ["last", "west", "slack", "tight"]
    assert "slack is 15 min later at Alpha in the other run, and makes it up." in said
    assert_legible(figure)
    graph = drawn["timetable-main"]()
    assert {text for text in texts(graph) if text.endswith(")")} == {"(slack)", "(tight)"}
    starts_s = [path[path[:, 1] == 0, 0].max() for path in artist(graph, "against").get_segments()]
    assert starts_s[:2] == approx([8 * 3600 + 900, 10 * 3600 + 300], abs=1)
    assert_legible(graph)


@pytest.mark.parametrize("as_json", [False, True])
def test_the_trains_that_a_late_start_in_serbia_touches_are_named(as_json, tmp_path):
    other = tmp_path / "late.json"
    other.write_text(json.dumps({"based_on": "serbia", "incidents": [late("102/2", 1200)]}))
    words = ["run", "serbia", "--against", other, "-o", tmp_path / "out", "--no-report"]
    said = (
        CliRunner().invoke(app, [*map(str, words), "--sample", "0", *["--json"] * as_json]).stdout
    )
    if as_json:
        assert json.loads(said) == json.loads((tmp_path / "out/summary.json").read_text("utf-8"))
        named = [row["train"] for row in json.loads(said)["comparison"]["trains"]]
    else:
        named = [row.split()[0] for row in said.split("In the other run, ")[1].splitlines()[1:]]
    assert named[:4] == ["102/2", "101/2", "601/3", "101/1"]
