"""run, and the folder that it writes."""

import csv
import json
import re
from pathlib import Path

import pandas as pd
import pytest

from tests.builders import line, scenario, train

TABLES = {f"{name}.csv" for name in ("trains", "calls", "trajectories", "occupancy", "waits")}
TABLES |= {"delays.csv", "connections.csv", "margins.csv", "summary.json"}
QUICK = ("run", "demo", "-o", "out", "--no-report")


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def visible(folder):
    return {path.name for path in Path(folder).iterdir() if not path.name.startswith(".")}


def test_the_starter_runs_clean_and_its_report_gives_way_to_a_rerun(railsim, demo):
    assert "6 of 6 trains finished" in railsim("run", "demo", "--image-format", "svg").stdout
    out = Path("results/demo")
    assert visible(out) == TABLES | {"report.html", "plots"}
    assert {path.suffix for path in (out / "plots").iterdir()} == {".svg"}
    (out / "plots/mine.svg").write_text("mine")
    summary = railsim("run", "demo", "--no-report", "--json")
    assert summary == json.loads((out / "summary.json").read_text())
    assert summary["max_delay_s"] < 1
    assert summary["knock_on_s"] == summary["margin_violations"] == 0
    assert visible(out) == TABLES | {"plots"}
    assert visible(out / "plots") == {"mine.svg"}


def test_a_missed_connection_is_told_but_is_no_finding(railsim, demo):
    assert "Connections" not in railsim(*QUICK).stdout
    link = "connections: [{from: IC1, to: R2, station: B, transfer_s: 120, max_wait_s: 0}]"
    demo("# incidents:\n#", f"{link}\nincidents:\n")
    # IC1/2 is some 9 minutes late, and R2/2 leaves as soon as it has cleared the line.
    assert "Connections missed 1 of 3" in railsim(*QUICK).stdout
    rows = Path("out/connections.csv").read_text().splitlines()[1:]
    assert [row.split(",")[0] for row in rows if ",false," in row] == ["IC1/2"]


def test_the_starters_incident_spreads_a_delay(railsim, demo):
    demo("# incidents:\n#", "incidents:\n")
    assert railsim(*QUICK, "--json")["knock_on_s"] > 0
    assert re.search(r"entry-delay of \S+ cost \d trains", railsim(*QUICK).stdout)
    assert {row["incident"] for row in rows("out/delays.csv")} == {"0"}


def test_cells_are_written_for_spreadsheets_and_programs(railsim, demo):
    demo("id: IC1 ", 'id: "=1+1" ')
    demo("id: R2", "id: '-12'")
    demo('every_min: 120\n    until: "10:00"', "")
    demo("name: Beta", "name: Čačak")
    demo("06:00", "00:00")
    railsim(*QUICK)
    assert {row["train"] for row in rows("out/trains.csv")} == {"'=1+1", "-12"}
    assert {row["stops"] for row in rows("out/calls.csv")} == {"true"}
    first = next(row for row in rows("out/trajectories.csv") if row["train"] == "'=1+1")
    assert first["time_s"] == "-60.000"
    assert re.fullmatch(r"-?\d+\.\d{6}", first["km"])


def test_sample_sets_the_rows_of_the_trajectories(railsim, demo):
    seconds = railsim(*QUICK, "--sample", "2", "--json")["train_seconds"]
    assert len(rows("out/trajectories.csv")) == pytest.approx(seconds / 2, rel=0.1)
    railsim(*QUICK, "--sample", "0")
    assert 0 < len(rows("out/trajectories.csv")) < seconds / 4


def test_findings_give_exit_1_and_all_the_results(railsim, demo):
    demo("15: 10}", "15: 140}")
    assert "stall" in railsim(*QUICK, code=1).stderr
    assert visible("out") == TABLES


@pytest.mark.parametrize("sample", ["-1", "nan", "inf", "1e-9", "often"])
def test_a_senseless_sample_is_refused(railsim, demo, sample):
    assert "--sample" in railsim(*QUICK, "--sample", sample, code=2).stderr
    assert not Path("out").exists()


def test_other_peoples_files_are_kept_unless_forced(railsim, demo):
    Path("out").mkdir()
    Path("out/notes.txt").write_text("notes")
    Path("out/trains.csv").write_text("mine")
    assert "--force" in railsim(*QUICK, code=2).stderr
    assert visible("out") == {"notes.txt", "trains.csv"}
    assert Path("out/trains.csv").read_text() == "mine"
    railsim(*QUICK, "--force")
    assert len(rows("out/trains.csv")) == 6
    assert Path("out/notes.txt").read_text() == "notes"


def test_a_result_that_was_edited_is_kept(railsim, demo):
    railsim(*QUICK)
    Path("out/calls.csv").write_text("with my remarks")
    assert "changed" in railsim(*QUICK, code=2).stderr
    assert Path("out/calls.csv").read_text() == "with my remarks"


@pytest.mark.parametrize("folder", ["demo/scenario.yaml", "demo/scenario.yaml/out", "x" * 300])
def test_a_folder_that_cannot_be_made_is_bad_input(railsim, demo, folder):
    assert "Traceback" not in railsim("run", "demo", "-o", folder, code=2).stderr


def test_an_interrupted_run_leaves_the_last_results_whole(railsim, demo, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    railsim(*QUICK)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    monkeypatch.setattr("railsim.views.web.reports.render", interrupt)
    assert railsim("run", "demo", "-o", "out", code=130).stderr == "Interrupted.\n"
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_a_run_against_another_sets_their_trains_side_by_side(railsim, demo):
    delay = "{kind: entry-delay, train: %s, delay_s: 900}"
    late = f"based_on: demo/scenario.yaml\nadd:\n  incidents: [{delay}]"
    railsim("run", "demo", "-o", "plain", "--no-report")
    plain = pd.read_csv("plain/trains.csv", index_col="train")
    Path("late.yaml").write_text(late % plain.index[0], encoding="utf-8")
    railsim("run", "late.yaml", "-o", "late", "--no-report")
    assert " (late): 6 of 6" in railsim(*QUICK, "--against", "late.yaml").stdout
    both = pd.read_csv("out/comparison.csv", index_col="train")
    assert both["this_arrival_s"].equals(plain["arrival_s"])
    assert both["other_delay_s"].equals(
        pd.read_csv("late/trains.csv", index_col="train")["delay_s"]
    )
    assert both["other_delay_s"].iloc[0] > 0


def test_an_intervention_that_comes_too_late_is_named_by_file_and_line(railsim, demo):
    railsim(*QUICK)
    first = pd.read_csv("out/trains.csv")["train"][0]
    hold = f"{{kind: hold, at: 90:00, train: {first}}}"
    text = f"based_on: demo/scenario.yaml\ninterventions:\n  - {hold}\n"
    Path("day.yaml").write_text(text, encoding="utf-8")
    said = railsim("run", "day.yaml", code=2).stderr
    assert said.startswith(
        f"day.yaml:3: intervention 1, at 90:00:00: {first} already has its route"
    )


def test_the_terminal_names_places_and_json_keeps_their_ids(railsim):
    stations = [{"id": "A"}, {"id": "B", "name": "Birch"}, {"id": "C"}]
    main = line({"A": 0, "B": 10, "C": 20}) | {"name": "Valley line"}
    closure = {"kind": "track-closure", "line": "main", "from_km": 13, "to_km": 16}
    topology = {"stations": stations, "lines": [main]}
    data = scenario(topology, train("T", "A 06:00", "B", "C"), incidents=[closure])
    Path("shut.yaml").write_text(json.dumps(data))
    shown = railsim("run", "shut.yaml", "--no-report", code=1)
    assert "T is blocked at Birch by" in shown.stderr
    assert "km 13 to 16 of Valley line left" in shown.stdout
    (finding,) = json.loads(Path("results/shut/summary.json").read_text())["findings"]
    assert finding.startswith("T is blocked at B by")
