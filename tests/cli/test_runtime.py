"""runtime, on files of railtoolkit and TTOBench."""

import csv
import json
import math
from pathlib import Path

import pytest
from pytest import approx

G = 9.80665
PATH_2022 = """\
schema_version: "2022.05"
paths:
  - id: level
    characteristic_sections:
      - [1000, 72, 0]
      - [6000, 72, 0]
  - id: climb
    characteristic_sections: [[0, 72, 10], [5000, 72, 0]]
  - id: wall
    characteristic_sections: [[0, 72, 100], [5000, 72, 0]]
"""
PATH_2024 = """\
schema_version: "2024.07"
paths:
  - id: level
    characteristic_sections:
      - {position: 0, speed: 72, resistance: 0}
      - {position: 2000, resistance: 0}
      - {position: 5000, speed: 72}
"""
# 150 t loaded, with a rotating mass of (60 * 1.2 + 40 * 1.05) / 100 = 1.14.
TRAIN = """\
trains: [{id: goods, formation: [engine, wagon, wagon]}]
vehicles:
  - {id: engine, vehicle_type: traction unit, length: 15, mass: 60, rotation_mass: 1.2,
     power_type: diesel, tractive_effort: [[0, 85500], [30, 85500]]}
  - {id: wagon, vehicle_type: freight, length: 10, mass: 20, load_limit: 25, rotation_mass: 1.05}
"""


def trapezoid_s(length_m, speed, acceleration, braking):
    return length_m / speed + speed / (2 * acceleration) + speed / (2 * braking)


def figures(**units_and_values):
    return {
        key.replace("_", " "): {"unit": unit, "value": value}
        for key, (value, unit) in units_and_values.items()
    }


def table(values, **units):
    return {"units": {key.replace("_", " "): unit for key, unit in units.items()}, "values": values}


TRACK = {
    "stops": {"unit": "km", "values": [0, 2, 10]},
    "speed limits": table([[0, 30]], position="m", velocity="m/s"),
}
UNIT = figures(
    mass=(100, "t"),
    rho=(25, "%"),
    max_speed=(160, "km/h"),
    max_traction_force=(100, "kN"),
    max_deceleration=(0.5, "m/s^2"),
    rolling_resistance_r0=(0, "kN"),
    rolling_resistance_r1=(0, "kN/(km/h)"),
    rolling_resistance_r2=(0, "kN/(km/h)^2"),
)


@pytest.fixture
def runtime(railsim):
    def command(path, train, *options, code=0):
        for name, content in (("path", path), ("train", train)):
            Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
        answer = railsim("runtime", "path", "train", "--json", *options, code=code)
        return answer if code else answer["running_time_s"]

    return command


@pytest.mark.parametrize("path", [PATH_2022, PATH_2024])
def test_railtoolkit_train_runs_loaded_and_brakes_as_freight(runtime, path):
    assert runtime(path, TRAIN) == approx(trapezoid_s(5000, 20, 0.5, 0.225), abs=0.05)


def test_railtoolkit_path_is_chosen_by_its_id(runtime):
    expected_s = trapezoid_s(5000, 20, 0.5 - G * 0.01 / 1.14, 0.225)
    assert runtime(PATH_2022, TRAIN, "--path", "climb") == approx(expected_s, abs=0.05)


def test_a_stall_is_a_finding(runtime):
    answer = runtime(PATH_2022, TRAIN, "--path", "wall", code=1)
    assert answer["running_time_s"] is None
    assert answer["findings"]


def test_ttobench_units_and_acceleration_cap(runtime):
    assert runtime(TRACK, UNIT) == approx(trapezoid_s(10_000, 30, 0.8, 0.5), abs=0.05)
    capped = UNIT | figures(max_acceleration=(0.4, "m/s^2"))
    assert runtime(TRACK, capped) == approx(trapezoid_s(10_000, 30, 0.4, 0.5), abs=0.05)


def test_ttobench_power_limits_the_effort(runtime):
    # Constant force up to 10 m/s, and then constant power: m v dv = P dt.
    mass, power = 125e3, 1e6
    time_s = 10 / 0.8 + mass * (30**2 - 10**2) / (2 * power) + 30 / 0.5
    run_m = 10**2 / 1.6 + mass * (30**3 - 10**3) / (3 * power) + 30**2 / 1.0
    train = UNIT | figures(max_traction_power=(1, "MW"))
    assert runtime(TRACK, train) == approx(time_s + (10_000 - run_m) / 30, abs=0.05)


def test_ttobench_curve_resists_whichever_way_it_bends(runtime):
    rows = [[0, -705, -705], [5000, "infinity", "infinity"]]
    curves = table(rows, position="m", radius_at_start="m", radius_at_end="m")
    expected_s = trapezoid_s(10_000, 30, 0.8 - G * 0.001 / 1.25, 0.5)
    assert runtime(TRACK | {"curvatures": curves}, UNIT) == approx(expected_s, abs=0.02)


def test_ttobench_tunnel_drags_by_its_cross_section(runtime):
    tunnels = table([[0, 10_000, 30]], position="m", length="m", cross_section="m^2")
    drag = table([[20, 60], [40, 20]], cross_section="m^2", coefficient="N/(m/s)^2")
    terminal = math.sqrt(100e3 / 40)
    start_s = 125e3 / (40 * terminal) * math.atanh(30 / terminal)
    start_m = -125e3 / (2 * 40) * math.log(1 - (30 / terminal) ** 2)
    time_s = runtime(TRACK | {"tunnels": tunnels}, UNIT | {"tunnel resistance": drag})
    assert time_s == approx(start_s + (10_000 - start_m) / 30 + 30, abs=0.05)


@pytest.mark.parametrize(
    ("path", "train", "words"),
    [
        (TRAIN, PATH_2022, "path first"),
        ("a: 1", TRAIN, "neither"),
        (PATH_2022.replace("6000, 72", "6000,5, 72"), TRAIN, "decimal comma"),
        (PATH_2022.replace("6000", "900"), TRAIN, "must rise"),
        (PATH_2022, TRAIN.replace("[engine, ", "[engin, "), 'Did you mean "engine"?'),
        (PATH_2022, TRAIN.replace("[engine, ", "["), "no traction unit"),
        (PATH_2022, TRAIN.replace("load_limit", "load_limt"), 'Did you mean "load_limit"?'),
        (TRACK, UNIT | figures(mass=(100, "lb")), '"lb"'),
        (TRACK, UNIT | figures(max_deceleration=(0, "m/s^2")), "between"),
    ],
    ids=range(9),
)
def test_bad_files_are_refused_by_cause(runtime, path, train, words):
    (fault,) = runtime(path, train, code=2)["faults"]
    assert words in fault["message"]
    assert fault["file"] in ("path", "train")


def test_every_reference_running_time(railsim, reference):
    with (reference / "running-times.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    assert cases
    for case in cases:
        answer = railsim("runtime", reference / case["path"], reference / case["train"], "--json")
        assert answer["running_time_s"] == approx(float(case["converged_s"]), rel=0.0005), case
        if case["published_s"]:
            assert answer["running_time_s"] == approx(float(case["published_s"]), rel=0.0075), case
