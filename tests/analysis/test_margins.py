import pytest
from pytest import approx

from tests.builders import alone, line, rest_to_rest_s, row, unit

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
