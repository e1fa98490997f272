"""Demands that have no timetable: what clashes, and whether the remedies help."""

import re

import pytest

from tests.builders import line
from tests.planning.clockface import (
    SPEED_KMH,
    SPEED_MPS,
    attempt,
    demands,
    km_of,
    layout,
    leaves,
    planned,
    service,
    track,
)

SIDES = ("AB", "BC", "CA")


def triangle(gains_s=None, transfer_s=180):
    """Three runs of 18 minutes and three transfers of 3 make 63, where the circle needs 60."""
    lines = []
    for side in SIDES:
        km = km_of(18) - (gains_s or {}).get(side, 0) * SPEED_MPS / 1000
        lines.append(line({side[0]: 0, side[1]: km}, id=side, speed_kmh=SPEED_KMH, tracks=2))
    transfers = [
        {"station": one[1], "from": one, "to": other, "required": True}
        for one, other in zip(SIDES, (*SIDES[1:], SIDES[0]), strict=True)
    ]
    return demands(
        layout(*lines, tracks=4),
        *(service(side, side) for side in SIDES),
        transfers=transfers,
        transfer_s=transfer_s,
        max_transfer_s=300,
    )


@pytest.fixture(scope="module")
def circle():
    return attempt(triangle())


def test_the_clash_of_a_triangle_names_its_transfers(circle):
    assert (circle.status, circle.scenario) == ("infeasible", None)
    corners = [re.search(r"transfer between .* at (.) of 3 to 5", one) for one in circle.clash]
    assert sorted(found[1] for found in corners if found) == ["A", "B", "C"]
    assert sorted(one for one in circle.clash if "transfer" not in one) == [
        f"the running times of {side}" for side in SIDES
    ]


def test_three_minutes_gained_close_the_circle(circle):
    steps = circle.remedies.query("remedy == 'running times'")
    assert steps["change_s"].sum() == 180
    planned(triangle(dict(zip(steps["change"].str[:2], steps["change_s"], strict=True))))


def test_so_do_shorter_transfers_but_no_track(circle):
    assert set(circle.remedies["remedy"]) == {"running times", "demands"}
    assert circle.remedies.query("remedy == 'demands'")["change_s"].sum() == 180
    planned(triangle(transfer_s=120))


def long_section(km=60.0, loop_km=None, tracks=1):
    """60 km take 2,075 s. The train leaves A at :01, and so must be clear of the line by :29."""
    stations = {"A": 0, "C": km} if loop_km is None else {"A": 0, "B": loop_km, "C": km}
    topology = layout(line(stations, speed_kmh=SPEED_KMH, tracks=tracks))
    return demands(topology, service("R", "AC"), fixed_times=[leaves("R", "A", "06:01")])


@pytest.fixture(scope="module")
def no_loop():
    return attempt(long_section())


def test_the_clash_of_a_long_section_names_the_single_track(no_loop):
    assert no_loop.status == "infeasible"
    assert sorted(no_loop.clash) == ["the running times of R", "the single track between A and C"]


def test_the_seconds_that_spare_the_loop(no_loop):
    (seconds,) = no_loop.remedies.query("remedy == 'running times'")["change_s"]
    assert seconds == 2076 - 28 * 60  # 2,075 s are 2,076 in tenths of a minute
    planned(long_section(km=60 - seconds * SPEED_MPS / 1000))


def test_the_loop_lies_where_the_train_is_at_half_past(no_loop):
    (change,) = no_loop.remedies.query("remedy == 'track'")["change"]
    km = float(re.fullmatch(r"a loop between A and C, ([\d.]+) km from A", change)[1])
    assert km == pytest.approx(60 * 29 / 35, abs=0.1)
    planned(long_section(tracks=2))
    # A train that has to stop there needs it a little sooner.
    assert planned(long_section(loop_km=km - 2))[1].crossing_stations() == {"B"}


def test_a_terminus_with_too_few_tracks():
    lines = [service(id_, "AB", turnaround_s=2100, turns_at="B") for id_ in "RS"]
    plan = attempt(demands(layout(track("AB", 5), B=1), *lines))
    assert "the tracks of B" in plan.clash
    assert "more tracks at B" in list(plan.remedies["change"])
    planned(demands(layout(track("AB", 5), B=2), *lines))


def test_lines_that_have_no_part_in_the_clash_are_not_named():
    data = long_section()
    data["topology"] = layout(*data["topology"]["lines"], track("CDE", 10, "branch"), C=4)
    data["takt"]["lines"].insert(0, service("S", "CDE"))
    data["takt"]["fixed_times"].append(leaves("S", "C", "06:05"))
    assert sorted(attempt(data).clash) == [
        "the running times of R",
        "the single track between A and C",
    ]


def halts(**tracks):
    """Four legs of 13 minutes. Hourly trains meet every half hour: at C alone, or at B and D."""
    topology = layout(track("ABCDE", 13), **{"B": 1, "C": 1, "D": 1, **tracks})
    return demands(topology, service("R", "ABCDE"))


def test_a_second_track_at_a_station_is_offered_and_gives_a_timetable():
    steps = attempt(halts()).remedies.query("remedy == 'station tracks'")
    assert steps[["change", "place"]].to_numpy().tolist() == [["a second track at C", "C"]]
    assert planned(halts(C=2))[1].crossing_stations() == {"C"}
    assert attempt(halts(B=2)).status == "infeasible"


def test_a_line_that_needs_two_second_tracks_gets_both_and_no_more():
    stations = "ABCDEFG"
    data = demands(layout(track(stations, 13), tracks=1, A=2, G=2), service("R", stations))
    places = list(attempt(data).remedies.query("remedy == 'station tracks'")["place"])
    assert places == ["C", "E"]
    topology = layout(track(stations, 13), tracks=1, **dict.fromkeys("ACEG", 2))
    planned(data | {"topology": topology})
