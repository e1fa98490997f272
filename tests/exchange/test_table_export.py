"""Timetables and results as CSV and Excel, and reading them back."""

import csv

import openpyxl
import pytest

import railsim
from railsim.exchange.tables import writer
from railsim.output.timetables import write_timetable

FORMULA = "=SUM(A1)"
NETWORK = {
    "stations": [
        {"id": "A", "name": "Alpha", "tracks": 2},
        {"id": "007", "name": "@home", "tracks": 2},
        {"id": "+C", "name": "#N/A", "tracks": 2},
    ],
    "lines": [{"id": "main", "stations_km": {"A": 0, "007": 10, "+C": 20}, "speed_kmh": 100}],
}
OUT = [
    {"station": "A", "departure": "22:50"},
    {"station": "007", "arrival": "23:00:30", "departure": "23:02"},
    {"station": "+C", "arrival": "23:12"},
]
BACK = [
    {"station": "+C", "departure": "6:00", "track": ["2", "1"]},
    {"station": "007", "pass": True},
    {"station": "A", "arrival": "6:20"},
]
# Seconds, by hand from the calls above.
TIMES = {
    f"{FORMULA}/1": [(None, 82_200), (82_830, 82_920), (83_520, None)],
    f"{FORMULA}/2": [(None, 85_800), (86_430, 86_520), (87_120, None)],
    "-2": [(None, 21_600), (22_800, None)],
}


@pytest.fixture(scope="module")
def scenario():
    hourly = {"id": FORMULA, "every_min": 60, "until": "23:50", "calls": OUT}
    trains = [hourly, {"id": "-2", "priority": 1, "via": "main", "calls": BACK}]
    timetable = [train | {"formation": "regional-emu", "group": "R"} for train in trains]
    return railsim.load({"topology": NETWORK, "timetable": timetable})


def read_back(path):
    return railsim.load({"topology": NETWORK, "timetable": path}).timetable


def times(timetable):
    return {
        one.id: [(call.arrival, call.departure) for call in one.calls if not call.passes]
        for one in timetable
    }


@pytest.mark.parametrize(
    ("name", "tables"),
    [("t.csv", []), ("t.csv", ["grid"]), ("t.xlsx", []), ("t.xlsx", ["grid"])],
)
def test_a_timetable_reads_back(scenario, tmp_path, name, tables):
    railsim.export(scenario, tmp_path / name, tables=tables)
    timetable = read_back(tmp_path / name)
    assert times(timetable) == TIMES
    back = next(one for one in timetable if one.id == "-2")
    assert [call.station for call in back.calls if not call.passes] == ["+C", "A"]
    assert tables or back == scenario.timetable[1]
    assert times(railsim.import_files(tmp_path / name).scenario.timetable).keys() == TIMES.keys()


def test_the_grid_of_the_timetable_command_reads_back(scenario, tmp_path):
    write_timetable(railsim.line_timetables(scenario), tmp_path / "grid.csv")
    assert times(read_back(tmp_path / "grid.csv")) == TIMES


def test_a_workbook_has_all_results_and_no_formula(scenario, tmp_path):
    railsim.export(scenario, tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    assert {"timetable", "grid", "trains", "calls", "trajectories", "margins"} < {*book.sheetnames}
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not {"f", "e"} & {cell.data_type for cell in cells}
    header, *rows = book["trains"].values
    distances = {row[0]: row[header.index("distance_km")] for row in rows}
    assert distances == pytest.approx(dict.fromkeys(TIMES, 20))


def test_a_result_as_csv_keeps_a_formula_as_text(scenario, tmp_path):
    railsim.export(scenario, tmp_path / "calls.csv", tables=["calls"])
    rows = list(csv.DictReader((tmp_path / "calls.csv").read_text().splitlines()))
    assert {row["train"] for row in rows} == {f"'{FORMULA}/1", f"'{FORMULA}/2", "-2"}
    assert times(railsim.import_files(tmp_path / "calls.csv").scenario.timetable) == TIMES


def test_rows_beyond_a_sheet_go_on_in_the_next(scenario, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "EXCEL_ROWS", 5)
    railsim.export(scenario, tmp_path / "t.xlsx", tables=["timetable"])
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert {sheet.title: sheet.max_row for sheet in book} == {
        "timetable": 5,
        "timetable 2": 5,
        "timetable 3": 2,
    }
    stations = [row[2] for sheet in book for row in list(sheet.values)[1:]]
    assert stations == [call["station"] for call in OUT + OUT + BACK]


@pytest.mark.parametrize(
    ("name", "table", "words"),
    [("t.csv", "all", "one table"), ("t.xlsx", "cals", '"calls"'), ("t.zip", "grid", "no effect")],
)
def test_a_table_that_cannot_be_written_is_refused(scenario, tmp_path, name, table, words):
    with pytest.raises(railsim.InputError, match=words):
        railsim.export(scenario, tmp_path / name, tables=[table])
    assert not list(tmp_path.iterdir())


def test_the_summary_has_a_row_for_each_finding(scenario, tmp_path):
    closed = [{"kind": "track-closure", "station": scenario.timetable[0].calls[-1].station}]
    stuck = scenario.model_copy(update={"incidents": closed})
    railsim.export(stuck, tmp_path / "summary.xlsx", tables=["summary"])
    rows = openpyxl.load_workbook(tmp_path / "summary.xlsx")["summary"].values
    findings = [value for figure, value in rows if figure == "finding"]
    assert findings
    assert findings == railsim.simulate(stuck).findings
