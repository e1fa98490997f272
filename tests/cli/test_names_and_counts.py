"""The clock-face and closure commands: names for people, and figures that agree or say why not."""

import re
from pathlib import Path

import pytest

import railsim as library
from tests.builders import network, scenario, train
from tests.closure.works import STOCK, extras
from tests.planning.clockface import demands, double, layout, leaves, planned, service, track

IDS = ["zza", "zzb", "zzc", "zzd"]
NAMES = dict(zip(IDS, ["Alder", "Birch", "Cedar", "Damson"], strict=True))


def saved(data):
    for station in data["topology"]["stations"]:
        station["name"] = NAMES[station["id"]]
    library.save(library.load(data), Path("day.yaml"))
    return "day.yaml"


def test_failures_and_total_count_the_same_transfers():
    check = library.check_takt(library.load("hungary-northwest"))
    relation = ["station", "from", "from_direction", "to", "to_direction"]
    works = check.transfers.groupby(relation)["ok"].any()
    told = [re.match(r"At (\w+), (\d+) of (\d+) transfers fail", note) for note in check.notes]
    counts = {found[1]: (int(found[2]), int(found[3])) for found in told if found}
    assert counts["Győr"] == (42, 66)
    assert counts == {node: ((~works[node]).sum(), len(works[node])) for node in counts}


def test_a_verdict_that_keeps_its_rules_tells_of_what_fails(railsim):
    found = railsim("takt", "check", "hungary-northwest", "--json")
    failing = sum(not edge["ok"] for edge in found["edges"])
    verdict = railsim("takt", "check", "hungary-northwest").stdout.splitlines()[-1]
    assert "keeps its rules" in verdict
    assert f"(--ideal) counts all that fails: {failing} of {len(found['edges'])} edges" in verdict


def test_a_check_prints_names_and_its_tables_keep_ids(railsim):
    hourly = {"every_min": 60, "until": "10:00"}
    out = train("1", "zza 6:00", "zzb 6:20 6:21", "zzc 6:40", **hourly)
    back = train("2", "zzc 6:07", "zzb 6:27 6:28", "zza 6:47", **hourly)
    file = saved(scenario(layout(double(IDS[:3], 13)), out, back))
    flags = ("takt", "check", file, "--symmetry", 0, "--node", "zza", "--node", "zzc")
    printed = railsim(*flags, code=1).output
    assert "Alder–Cedar" in printed and "zz" not in printed
    assert railsim(*flags, "--json", code=1)["lines"][0]["line"] == "zza–zzc"


@pytest.mark.parametrize(("minutes", "code"), [(13, 0), (35, 1)])
def test_a_plan_and_a_clash_print_names(railsim, minutes, code):
    line = service("zzr", IDS, name="Regio", turnaround_s=120)
    times = [leaves("zzr", "zza", "06:02")]
    file = saved(demands(layout(track(IDS, minutes)), line, fixed_times=times))
    printed = railsim("takt", "plan", file, "--no-report", code=code).output
    assert "Regio" in printed and "Birch" in printed and "zz" not in printed


def test_a_planned_transfer_is_not_taken_for_one_that_is_just_missed():
    # The onward train before leaves 1 minute after the arrival, and the transfer takes 3.
    topology = layout(double("AB", 10), double("BC", 10, id="side"), tracks=4)
    times = [
        {"line": "F", "station": "B", "arrival": "06:15", "tolerance_s": 0},
        leaves("C", "B", "06:16", tolerance_s=0),
    ]
    transfers = [{"station": "B", "from": "F", "to": "C", "required": True}]
    lines = service("F", "AB"), service("C", "BC", every_min=15)
    _, day = planned(demands(topology, *lines, fixed_times=times, transfers=transfers))
    rows = day.result.connections.query("`from`.str.startswith('F')")
    assert set(rows["planned_departure_s"] - rows["planned_arrival_s"]) == {16 * 60}
    assert day.result.findings == []


def test_a_closure_prints_names_and_says_why_both_figures_hold(railsim):
    line = {"id": "m", "stations_km": dict(zip(IDS, (0, 5, 15, 20), strict=True)), "tracks": 2}
    data = scenario(
        network(line | {"speed_kmh": 100}, tracks=3),
        stock=STOCK,
        disturbances=[extras("E", "zza", "zzd", count=20), extras("W", "zzd", "zza", count=20)],
        closure={"between": ["zzb", "zzc"], "freight": 60, "tolerated_delay_min": 1, "volumes": []},
    )
    flags = ("closure", saved(data), "--days", 4, "--no-report")
    advice, printed = railsim(*flags, "--json")["advice"], railsim(*flags).stdout
    assert "freight to Birch" in printed and "zz" not in printed
    most, left = (
        f"{advice[key]:.1f}".removesuffix(".0") for key in ("most_trains", "remaining_trains")
    )
    assert f"Both {most} and {left} trains a day keep to the tolerated delay" in printed
