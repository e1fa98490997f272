"""Minimum running times on generated railways, against a train that is given just those."""

import copy
import random

import pytest

import railsim
from tests.analysis.railways import railway

SEEDS = range(24)
SHORT_S = 3
NO_MARGIN = {"rules": [{"kind": "passenger"}]}


def journey(net, rng):
    """One train, which may reverse or change its formation; or two with a turnaround."""
    way, bound = net.way(rng, True), rng.random() < 0.5
    out = net.service(rng, "out", way, True, bound=bound)
    stops = [call for call in out["calls"][1:-1] if "pass" not in call]
    if stops and rng.random() < 0.4:
        rng.choice(stops)["formation"] = rng.choice(["short", "medium"])
    turn = rng.choice([None, "reversal", "turnaround"]) if net.can_turn else None
    if turn is None:
        return [out], {}
    formation = next((c["formation"] for c in stops if "formation" in c), out["formation"])
    back = net.service(rng, "back", way[::-1], False, bound=bound, formation=formation)
    if turn == "reversal":
        return [out | {"calls": out["calls"] + back["calls"][1:]}], {}
    back["calls"][0].pop("track", None)
    back["calls"][0]["departure"] = 43_200
    return [out, back], {"turnarounds": [{"from": "out", "to": "back"}]}


def timed(trains, legs_s, dwell_s):
    trains = copy.deepcopy(trains)
    for train in trains:
        time_s, legs = train["calls"][0]["departure"], iter(legs_s[train["id"]])
        for call in train["calls"][1:]:
            if "pass" not in call:
                call.pop("min_dwell_s", None)
                call["arrival"] = time_s = time_s + next(legs)
                call["departure"] = time_s = time_s + dwell_s
        del train["calls"][-1]["departure"]
    return trains


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_alone_keeps_its_minimum_times_and_no_less(seed):
    net, rng = railway(seed), random.Random(seed)
    trains, links = journey(net, rng)

    dwell_s = rng.choice([0, 10, 120])

    def run(legs_s):
        stated = timed(trains, legs_s, dwell_s)
        return railsim.simulate(railsim.load(net.scenario(*stated, margins=NO_MARGIN, **links)))

    ample = run({one["id"]: [1000] * 20 for one in trains}).margins
    legs_s = ample[ample["scope"] == "leg"].groupby("train")["minimum_s"].agg(list).to_dict()
    exact = run(legs_s)
    assert exact.margins["ok"].all()
    # A train can lose a moment to the setting of its own route.
    own_s = exact.waits["lost_s"].sum()
    assert own_s < 2
    assert exact.summary["max_delay_s"] <= own_s + 0.01

    short = rng.choice(list(legs_s))
    legs_s[short][rng.randrange(len(legs_s[short]))] -= SHORT_S
    hurried = run(legs_s)
    assert list(hurried.margins.query("not ok")["scope"]) == ["leg", "run"]
    assert hurried.summary["max_delay_s"] == pytest.approx(SHORT_S, abs=own_s + 0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_timed_passes_are_ok_if_and_only_if_the_train_keeps_them(seed):
    net, rng = railway(seed), random.Random(seed)
    one = net.service(rng, "T", rng.choice(net.rows), True, bound=rng.random() < 0.5)
    flat_out = railsim.simulate(railsim.load(net.scenario(one)))
    calls = flat_out.calls.set_index("station")
    later_s, at_pass = 0.0, False
    for call in one["calls"][1:]:
        # A driver takes no run-up at a pass for a time that lies beyond the next stop.
        if call is not one["calls"][-1] and not at_pass and rng.random() < 0.3:
            continue
        at_pass = "pass" in call
        later_s += rng.choice([0, 0, 20, 200, -SHORT_S])
        key = "departure" if "pass" in call else "arrival"
        call[key] = calls["arrival_s"][call["station"]] + later_s
    run = railsim.simulate(railsim.load(net.scenario(one, margins=NO_MARGIN)))
    if run.margins["ok"].all():
        # After a slow pass, the run-up for the next one can fall a moment short.
        assert run.summary["max_delay_s"] <= run.waits["lost_s"].sum() + 1
    else:
        assert run.summary["max_delay_s"] > 0
