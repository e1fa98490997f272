"""A train that never arrives: where and since when it stands, and what began it."""

import json
import subprocess
import sys

import pytest
from pytest import approx

import railsim
from tests.builders import line, network, row, run, scenario, train, unit

SIX = 6 * 3600
ABC = network(
    line({"A": 0, "B": 10, "C": 20}), tracks=3, **{s: {"loop_speed_kmh": 100} for s in "ABC"}
)
STRANDED = """\
based_on: serbia
incidents:
  - {kind: track-closure, line: stara-pazova-subotica, from_km: 100, to_km: 101, from: "18:00"}
"""
IDLE = {"kind": "longer-dwell", "station": "B", "delay_s": 60, "until": "03:00"}
STRETCH = {"line": "main", "from_km": 4, "to_km": 5}
# Each keeps "first" from B for good: the scenario's keys, and the origin with its incident.
OBSTACLES = {
    "closure": ({"incidents": [IDLE, {"kind": "track-closure", **STRETCH}]}, "track-closure", 1),
    "no traction": (
        {
            "incidents": [
                IDLE,
                {"kind": "reduced-traction", "train": "first", "share": 0, "from": "05:59"},
            ]
        },
        "reduced-traction",
        1,
    ),
    "hold": ({"interventions": [{"kind": "hold", "train": "first"}]}, "held", None),
    "block": ({"interventions": [{"kind": "block-track", **STRETCH}]}, "track-closure", None),
}
PAIR = {"from": "first", "to": "second"}
# Each makes "second" depend on "first": the calls of both, and the link.
CHAINS = {
    "turnaround": (["B 06:08"], ["B 06:20", "C 06:28"], {"turnarounds": [PAIR]}),
    "join": (["B 06:08"], ["C 05:50", "B 05:58 06:20", "C 06:28"], {"joins": [PAIR]}),
    "split": (["B 06:08 06:30", "C 06:38"], ["B 06:20", "C 06:28"], {"splits": [PAIR]}),
    "order": (
        ["B 06:08 06:10", "C 06:18"],
        ["B 06:20", "C 06:28"],
        {"orders": [{"station": "B", "trains": ["first", "second"]}]},
    ),
}


def origins(table):
    incidents = table["incident"].astype(object).where(table["incident"].notna(), None)
    return set(zip(table["origin"], incidents, strict=True))


@pytest.fixture(scope="module")
def stranded(tmp_path_factory):
    file = tmp_path_factory.mktemp("stranded") / "stranded.yaml"
    file.write_text(STRANDED)
    return file


def test_a_closure_without_an_end_is_the_origin_of_all_that_follows(stranded):
    result = railsim.simulate(railsim.load(stranded))
    stuck = result.trains[result.trains["outcome"] != "finished"]
    assert len(stuck) >= 5
    assert origins(stuck) == origins(result.delays) == {("track-closure", 0)}
    assert stuck["reason"].str.endswith("of stara-pazova-subotica (incidents[0]).").all()
    assert (stuck["stuck_s"] > 18 * 3600).all()
    assert stuck[["delay_s", "own_delay_s", "knock_on_delay_s"]].isna().all(axis=None)
    assert list(result.delays["train"][result.delays["to_s"].isna()]) == list(stuck["train"])
    (cost,) = result.incident_costs
    assert f"left {len(stuck)} trains unfinished and cost" in cost


def test_the_command_names_the_closure(stranded):
    def printed(*flags):
        command = ["run", stranded, "-o", stranded.parent / "out", "--no-report", *flags]
        done = subprocess.run([sys.executable, "-m", "railsim", *command], capture_output=True)
        assert done.returncode == 1
        return done.stdout.decode(errors="replace")

    summary, text = json.loads(printed("--json")), printed()
    stuck = summary["trains"] - summary["finished"]
    (cost,) = summary["origins"]
    assert (cost["origin"], cost["incident"]) == ("track-closure", 0)
    assert cost["unfinished"] == summary["unfinished"] == stuck
    assert cost["lost_s"] == approx(summary["knock_on_s"], abs=0.01)
    assert f"left {stuck} trains unfinished" in text
    assert f"not counting the endless wait of {stuck} unfinished trains" in text
    assert not [words for words in ("no time", "timetable", "as planned") if words in text]


@pytest.mark.parametrize("obstacle", OBSTACLES)
@pytest.mark.parametrize("chain", CHAINS)
def test_a_train_that_depends_on_a_stuck_one_has_its_origin(chain, obstacle):
    (first, second, link), (keys, *origin) = CHAINS[chain], OBSTACLES[obstacle]
    trains = train("first", "A 06:00", *first), train("second", *second)
    assert set(run(ABC, *trains, **link).trains["outcome"]) == {"finished"}
    result = run(ABC, *trains, **link, **keys)
    assert origins(result.trains) == origins(result.delays) == {tuple(origin)}
    assert set(result.trains["began_on"]) == {"first"}
    assert list(result.trains["stuck_at"])[1] == "B"
    assert list(result.trains["stuck_s"]) == approx([SIX, SIX + 1200], abs=0.01)
    assert "left 2 trains unfinished" in result.incident_costs[0]


@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_waiting_in_vain_for_a_stuck_feeder_has_its_origin(obstacle):
    keys, *origin = OBSTACLES[obstacle]
    result = run(
        ABC,
        train("first", "A 06:00", "B 06:08"),
        train("second", "B 06:12", "C 06:20"),
        connections=[{**PAIR, "station": "B", "transfer_s": 120, "max_wait_s": 300}],
        **keys,
    )
    loss = row(result.delays, "second")
    assert (loss["cause"], loss["lost_s"]) == ("connection", approx(300))
    assert origins(result.delays) == {tuple(origin)}
    assert row(result.trains, "second")[["origin", "stuck_s"]].isna().all()


def test_each_train_of_a_queue_at_the_origin_is_stuck_from_its_own_time():
    queue = train("T", "A 06:00", "B 06:08", every_min=10, until="07:00")
    result = run(ABC, queue, **OBSTACLES["closure"][0])
    assert origins(result.trains) == {("track-closure", 1)}
    assert list(result.trains["stuck_s"]) == approx([SIX + 600 * n for n in range(7)])
    assert set(result.trains["stuck_at"]) == {"A"}
    assert result.summary["origins"][0]["unfinished"] == 7


def test_a_train_that_stalls_on_any_day_is_the_timetables():
    hill = network(line(gradient_permille={0: 0, 5: 20}), tracks=2)
    result = run(
        hill,
        train("heavy", "A 06:00", "B"),
        train("next", "A 06:30", "B"),
        stock=[unit(tractive_effort_kn={0: 5})],
        incidents=[{"kind": "entry-delay", "train": "heavy", "delay_s": 100}],
    )
    assert origins(result.trains) == {("timetable", None)}
    assert result.incident_costs[0] == "the timetable itself left 2 trains unfinished"
    moving = result.sample(1, ["heavy"]).query("speed_kmh > 0.001")
    assert row(result.trains, "heavy")["stuck_s"] == approx(moving["time_s"].max(), abs=1)


def test_a_cancelled_train_names_its_incident_and_has_no_delay():
    cancelled = {"kind": "cancellation", "train": "T"}
    result = run(ABC, train("T", "A 06:00", "B 06:08"), incidents=[IDLE, cancelled])
    assert origins(result.trains) == {("cancellation", 1)}
    assert result.trains[["delay_s", "own_delay_s", "stuck_s"]].isna().all(axis=None)
    assert result.summary["unfinished"] == 0


@pytest.mark.parametrize(
    "incident",
    [
        {"kind": "speed-restriction", **STRETCH, "speed_kmh": 20},
        {"kind": "signal-failure", "line": "main", "km": 5.5},
    ],
)
def test_a_train_that_has_lost_its_run_up_stalls_by_what_slowed_it(incident):
    """It needs 19.6 kN on the ramp and has 15, so it gets over only with its speed."""
    hump = line(gradient_permille={0: 0, 5: 20, 6.5: 0}, signals=[{"km": 5.5}])
    trains = train("heavy", "A 06:00", "B"), train("next", "A 07:00", "B")

    def day(*incidents):
        stock = [unit(tractive_effort_kn={0: 15})]
        return run(network(hump, tracks=2), *trains, stock=stock, incidents=list(incidents))

    late = {"kind": "entry-delay", "train": "heavy", "delay_s": 600}
    assert set(day(late).trains["outcome"]) == {"finished"}
    result = day(late, incident)
    assert list(result.trains["outcome"]) == ["stalled", "blocked"]
    assert origins(result.trains) == {(incident["kind"], 1)}


def test_a_train_that_enters_late_and_never_starts_is_stuck_since_it_was_due():
    """The first takes the one track of A until 07:00, and the line closes behind it."""
    first = train("first", {"station": "A", "arrival": "05:50", "departure": "07:00"}, "B")
    closure = {"kind": "track-closure", **STRETCH, "from": "07:00:05"}
    trains = first, train("second", "A 06:00", "B")
    loaded = railsim.load(scenario(network(line(), tracks=1), *trains, incidents=[closure]))
    result = railsim.simulate(loaded)
    second = row(result.trains, "second")
    assert second["reason"].startswith("second is blocked at A by a closed track")
    assert (second["stuck_s"], second["knock_on_s"]) == (SIX, 0)
    assert list(result.delays["from_s"]) == [SIX]
    assert railsim.study(loaded, days=2, workers=1).summary["knock_on_s"] == 0
