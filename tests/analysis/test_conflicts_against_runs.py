"""Conflicts on generated railways, against the run of the same day."""

import random

import pytest

import railsim
from railsim.simulation import undisturbed
from tests.analysis.railways import leaving_at, railway
from tests.builders import all_finish

SEEDS = [0, 3, 5, 10, 12, 15]


def timetable(net, rng):
    """Two or three trains, of which the first may feed, or turn into, the last."""
    ways = [rng.random() < 0.6 for _ in range(rng.randint(2, 3))]
    trains = [
        net.service(rng, f"T{n}", net.way(rng, rising), rising, bound=rng.random() < 0.4)
        for n, rising in enumerate(ways)
    ]
    station = trains[-1]["calls"][0]["station"]
    calls = [call for call in trains[0]["calls"][1:] if "pass" not in call]
    pair, links = {"from": "T0", "to": trains[-1]["id"]}, {}
    if any(call["station"] == station for call in calls):
        links = {"connections": [pair | {"station": station, "transfer_s": 120}]}
    return trains, links | {"dispatching": rng.choice(["priority", "first-come", "bunches"])}


def check(loaded):
    """Whether it has conflicts."""
    found, run, free = railsim.conflicts(loaded), railsim.simulate(loaded), undisturbed(loaded)
    if found.empty:
        assert all_finish(run)
        assert run.summary["knock_on_s"] == 0
        assert list(run.trains["arrival_s"]) == pytest.approx(
            list(free.trains["arrival_s"]), abs=0.01
        )
    elif run.summary["knock_on_s"] == 0:
        # Then a moving train got a route late or got another, and still had no need to brake.
        granted, wanted = (one.blocking_times for one in (run, free))
        granted, wanted = (one[one["signal_m"] >= 0] for one in (granted, wanted))
        columns = ["train", "section", "reserved_s"]
        assert granted[columns].round(3).values.tolist() != wanted[columns].round(3).values.tolist()
    return not found.empty


@pytest.mark.parametrize("seed", SEEDS)
def test_conflicts_begin_where_trains_begin_to_hold_each_other(seed):
    """Bisection brings the last train to the very edge of a conflict."""
    net, rng = railway(seed), random.Random(seed)
    trains, keys = timetable(net, rng)
    others = [leaving_at(one, one["id"], 21_600 + 900 * n) for n, one in enumerate(trains[:-1])]

    def has_conflicts(time_s):
        last = leaving_at(trains[-1], trains[-1]["id"], time_s)
        return check(railsim.load(net.scenario(*others, last, **keys)))

    early_s, late_s = 21_600 + rng.randrange(300), 21_600 + 3840
    for _ in range(8):
        middle_s = (early_s + late_s) / 2
        early_s, late_s = (middle_s, late_s) if has_conflicts(middle_s) else (early_s, middle_s)
