import numpy as np
import pytest
from pytest import approx

import railsim
from tests.builders import alone, line, row, unit

G = 9.80665
DAVIS = {"a_n": 4000, "b_n_per_mps": 60, "c_n_per_mps2": 9}
HILLS = line(
    {"A": 0, "B": 12, "C": 25},
    gradient_permille={0: 0, 1: 14, 6: -18, 9: 0, 15: 6, 24: 0},
    speed_kmh={0: 120, 8: 70, 10: 120},
    radius_m={0: 0, 2: 400, 3: 0},
)
TIMES = ("A 06:00", "B 06:12 06:13", "C 06:23")


def stock(**keys):
    return unit(
        mass_t=300,
        length_m=200,
        rotating_mass_factor=1.07,
        davis=DAVIS,
        tractive_effort_kn={0: 220, 120: 70},
        **keys,
    )


@pytest.mark.parametrize("driving", ["steady", "coasting"])
def test_traction_equals_resistance_height_and_braking(driving):
    result = alone(HILLS, *TIMES, stock=stock(), driving=driving)
    whole, rows = row(result.trains, "T"), result.sample(0.1)
    speed = rows["speed_kmh"] / 3.6
    running_j = np.trapezoid(4000 + 60 * speed + 9 * speed**2, rows["distance_m"])
    curve_j = 3e5 * G * 0.65 / 345 * 1000
    assert whole["resistance_kwh"] == approx((running_j + curve_j) / 3.6e6, rel=1e-4)
    assert whole["height_kwh"] == approx(3e5 * G * (70 - 54 + 54) / 3.6e6, rel=1e-5)
    spent = whole["resistance_kwh"] + whole["height_kwh"] + whole["braking_kwh"]
    assert whole["traction_kwh"] == approx(spent, rel=1e-4)
    assert rows["work_kwh"].iloc[-1] == approx(whole["traction_kwh"])
    pulled_j = np.trapezoid(1000 * rows["force_kn"].clip(lower=0), rows["distance_m"])
    assert whole["traction_kwh"] == approx(pulled_j / 3.6e6, rel=2e-3)


def test_energy_from_the_wire_and_the_tank():
    kinetic_kwh = 0.5e5 * (100 / 3.6) ** 2 / 3.6e6
    electric = row(
        alone(stock=unit(traction="electric", efficiency=0.8, regeneration=0.6)).trains, "T"
    )
    assert electric["regenerated_kwh"] == approx(0.6 * kinetic_kwh)
    assert electric["wire_kwh"] == approx(kinetic_kwh / 0.8 - 0.6 * kinetic_kwh)
    diesel = row(alone(stock=unit(traction="diesel", efficiency=0.25)).trains, "T")
    assert diesel["fuel_l"] == approx(kinetic_kwh * 3.6 / 0.25 / 35.8)
    assert np.isnan([diesel["wire_kwh"], electric["fuel_l"]]).all()


def test_coasting_keeps_the_same_times_with_less_energy():
    steady, coasting = (
        alone(HILLS, *TIMES, stock=stock(), driving=style) for style in ("steady", "coasting")
    )
    assert list(coasting.calls["arrival_s"][1:]) == approx([22320, 22980], abs=1e-3)
    assert (
        row(coasting.trains, "T")["traction_kwh"] < 0.95 * row(steady.trains, "T")["traction_kwh"]
    )
    assert (coasting.trajectories.query("regime == 'coast'")["force_kn"] == 0).all()


def test_on_the_serbian_day_coasting_saves_energy_on_every_train():
    stated = {"topology": "serbia", "timetable": "serbia"}
    steady, coasting = (
        railsim.simulate(railsim.load(stated | {"driving": d})) for d in ("steady", "coasting")
    )
    assert (coasting.trains["traction_kwh"] < steady.trains["traction_kwh"]).all()
    assert coasting.summary["max_delay_s"] == 0
    trains = coasting.trains
    spent = trains["resistance_kwh"] + trains["height_kwh"] + trains["braking_kwh"]
    assert list(trains["traction_kwh"]) == approx(list(spent), rel=1e-3)
