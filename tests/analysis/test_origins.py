"""On generated timetables, every lost second and every unfinished train has its true origin."""

import random
from functools import cache

import pytest

from tests.analysis.counterfactual import check_one, check_several, check_sums, named
from tests.analysis.disturbed import (
    INCIDENTS,
    INTERVENTIONS,
    punctual,
    simulated,
    trouble,
    with_troubles,
)
from tests.eventful import eventful

KINDS = INCIDENTS + INTERVENTIONS
NETWORKS = pytest.mark.parametrize(
    ("seed", "edges"), [(100, False), (102, False), (101, True), (103, True)]
)


@cache
def timetable(seed, edges):
    stated, outline = punctual(seed, edges)
    return stated, outline, simulated(stated)


@NETWORKS
def test_with_one_trouble_all_is_owed_to_it(seed, edges):
    (stated, outline, calm), rng = timetable(seed, edges), random.Random(seed)
    assert not named(calm)
    harmful = stranding = 0
    for kind in (*KINDS, "track-closure", "reduced-traction", "hold"):
        one = trouble(rng, stated, outline, kind)
        if result := with_troubles(stated, one):
            check_one(result, calm, one)
            harmful += bool(named(result))
            stranding += result.summary["unfinished"] > 0
    assert harmful >= 5
    assert stranding


@NETWORKS
def test_of_two_troubles_each_gets_its_own_and_an_idle_one_nothing(seed, edges):
    (stated, outline, calm), rng = timetable(seed, edges), random.Random(seed)
    checked = set()
    for kinds in zip(rng.sample(KINDS, 8), rng.sample(INCIDENTS, 8), strict=True):
        troubles = [trouble(rng, stated, outline, kind) for kind in kinds]
        if result := with_troubles(stated, *troubles):
            checked.update(check_several(stated, result, calm, troubles))
    assert checked == {"apart", "idle"}


@pytest.mark.parametrize("seed", range(2))
def test_an_overloaded_timetable_keeps_its_own_losses_and_no_more(seed):
    stated = eventful(seed, "three-aspect", couplings=True, trains=8)
    calm, result = with_troubles(stated), simulated(stated)
    check_sums(calm)
    check_sums(result)
    assert named(calm) == {"timetable"}
    usual_s, own_s = (
        day.delays["lost_s"][day.delays["origin"] == "timetable"].sum() for day in (calm, result)
    )
    assert own_s <= usual_s + 0.1
