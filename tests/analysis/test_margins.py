import json

import pytest
from pytest import approx

import railsim
from railsim.formats.scenario_file import load_with_notes
from tests.builders import alone, line, network, rest_to_rest_s, row, run, scenario, train, unit

ABC = {"A": 0, "B": 10, "C": 20}
LEG_S = rest_to_rest_s(10_000)


@pytest.mark.parametrize(
    ("kind", "mass_t", "line_kmh", "train_kmh", "minutes", "percent"),
    [
        ("passenger", 300, 140, 200, 1.5, 3),
        ("passenger", 301, 140, 200, 1.5, 4),
        ("passenger", 600, 160, 200, 1.5, 5),
        ("passenger", 600, 200, 140, 1.5, 4),
        ("passenger", 400, 250, 230, 1.5, 6),
        ("multiple-unit", 400, 160, 200, 1, 4),
        ("freight", 1500, 100, 100, 1, 3),
    ],
)
def test_the_margin_follows_kind_mass_and_highest_speed(
    kind, mass_t, line_kmh, train_kmh, minutes, percent
):
    stock = unit(formation={"kind": kind}, mass_t=mass_t, max_speed_kmh=train_kmh)
    whole = row(
        alone(line(speed_kmh=line_kmh), "A 06:00", "B 06:30", stock=stock).margins, "T", scope="run"
    )
    assert whole["required_margin_s"] == approx(6 * minutes + whole["minimum_s"] * percent / 100)


def test_a_leg_needs_its_minimum_and_a_run_its_margin_too():
    result = alone(line(ABC), "A 06:00", "B 06:07:10 06:09", "C 06:16:30")
    table = result.margins
    assert list(table["scope"]) == ["leg", "leg", "run"]
    assert list(table["minimum_s"]) == approx([LEG_S, LEG_S, 2 * LEG_S])
    assert list(table["scheduled_s"]) == [430, 450, 880]
    assert list(table["ok"]) == [True, True, False]
    assert result.summary["margin_violations"] == len(result.findings) == 1


def test_a_stop_without_times_counts_its_shortest_dwell():
    table = alone(line(ABC), "A 06:00", {"station": "B", "min_dwell_s": 90}, "C 06:20").margins
    assert list(table["scheduled_s"]) == [1110, 1110]
    assert list(table["minimum_s"]) == approx([2 * LEG_S] * 2)


def test_a_train_without_arrivals_is_not_judged():
    assert alone(line(ABC), "A 06:00", "B 06:01", "C").margins.empty


def test_users_can_replace_the_tables():
    rules = {"rules": [{"kind": "passenger", "percent": 10}]}
    table = alone(line(), "A 06:00", "B 06:08", margins=rules).margins
    assert row(table, "T", scope="run")["required_margin_s"] == approx(LEG_S / 10)


@pytest.mark.parametrize(("time", "short"), [("06:05", "AB"), ("06:15", "BC"), ("06:10", None)])
def test_a_pass_time_that_cannot_be_kept_is_a_violation(time, short):
    passing = {"station": "B", "pass": True, "departure": time}
    table = alone(line(ABC), "A 06:00", passing, "C 06:20").margins
    wrong = table[~table["ok"]]
    assert list(wrong["from"] + wrong["to"]) == ([short] if short else [])
    speed = 100 / 3.6
    minimum_s = {"AB": [360 + speed / 0.6], "BC": [360 + speed / 1.2], None: []}[short]
    assert list(wrong["minimum_s"]) == approx(minimum_s)


def test_a_pass_time_is_judged_across_a_stop_without_times():
    passing = {"station": "C", "pass": True, "departure": "06:14"}
    table = alone(line(ABC | {"D": 30}), "A 06:00", "B", passing, "D 06:30").margins
    (wrong,) = table[~table["ok"]].to_dict("records")
    assert (wrong["from"], wrong["to"], wrong["scheduled_s"]) == ("A", "C", 840 - 60)
    assert wrong["minimum_s"] == approx(LEG_S + 360 + 100 / 3.6 / 0.6)


@pytest.mark.parametrize("link", ["turnarounds", "splits"])
def test_a_train_that_takes_over_stock_starts_on_its_track(link):
    """The loop is slow, and so is the way out of it."""
    loop = {"station": "B", "track": 2}
    onward = [loop | {"departure": "07:30"}, "C"] if link == "splits" else [loop]
    trains = train("in", "A 06:00", *onward), train("on", "B 07:00", "C 07:07")
    topology = network(line(ABC), tracks=2, B={"loop_speed_kmh": 20, "switch_speed_kmh": 20})
    result = run(topology, *trains, **{link: [{"from": "in", "to": "on"}]})
    leg, arrival_s = row(result.margins, "on", scope="leg"), row(result.trains, "on")["arrival_s"]
    assert leg["minimum_s"] == approx(arrival_s - 7 * 3600, abs=0.01)
    assert leg["minimum_s"] > LEG_S + 20


@pytest.mark.parametrize(
    ("bounds", "lacks"),
    [
        ({"max_mass_t": 99}, True),
        ({"max_speed_kmh": 99}, True),
        ({"max_mass_t": 100, "max_speed_kmh": 100}, False),
    ],
)
def test_check_knows_of_a_rule_that_a_run_would_lack(tmp_path, bounds, lacks):
    rules = {"rules": [{"kind": "passenger", **bounds}]}
    stated = scenario(network(line()), train("T", "A 06:00", "B 06:10"), margins=rules)
    (file := tmp_path / "rules.json").write_text(json.dumps(stated))
    loaded, notes = load_with_notes(file)
    assert ["passenger train of 100 t at 100 km/h" in note for note in notes] == [True] * lacks
    if lacks:
        with pytest.raises(railsim.InputError, match="of 100 t at 100 km/h"):
            railsim.margins(loaded)
