"""Headways and occupancy on generated railways, against runs and against the locks themselves."""

import random
from collections import defaultdict
from itertools import product

import pytest

import railsim
from railsim.simulation import undisturbed
from tests.analysis.railways import leaving_at, railway
from tests.builders import all_finish

SEEDS = range(16)
CLOSER_S = 3


def run_alone(net, service):
    return railsim.simulate(railsim.load(net.scenario(service)))


def check_pair(net, first, second, rows, alone):
    """The rows are those of each line that both use, and the second has to keep them all."""
    one, other = (alone[service["id"]].calls.set_index("station") for service in (first, second))
    shift_s = max(
        one["departure_s"][row["from"]]
        + row["headway_s"]
        - other["departure_s"][row["second_from"]]
        for row in rows
    )
    assert all(alone[one["id"]].waits.empty for one in (first, second))

    def loaded(by_s):
        return railsim.load(
            net.scenario(leaving_at(first, "1", 21_600), leaving_at(second, "2", 21_600 + by_s))
        )

    run = railsim.simulate(loaded(shift_s + 0.01))
    assert all_finish(run)
    assert run.summary["knock_on_s"] == 0, rows
    if railsim.conflicts(closer := loaded(shift_s - CLOSER_S)).empty:
        # Headways hold for the usual tracks, and a train that is not bound may take another.
        taken = railsim.simulate(closer).calls["track"].tolist()
        assert taken != [*one["track"], *other["track"]], rows


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_can_follow_at_the_headway_and_no_closer(seed):
    net, rng = railway(seed), random.Random(seed)
    rising, bound = rng.random() < 0.5, rng.random() < 0.6
    services = [
        net.service(rng, name, net.way(rng, rising), rising, bound=bound, formation=name)
        for name in rng.sample(["short", "medium", "long"], 2)
    ]
    headways = railsim.capacity(railsim.load(net.scenario(*services))).headways
    alone = {one["id"]: run_alone(net, one) for one in services}
    for first, second in product(services, repeat=2):
        rows = headways[(headways["first"] == first["id"]) & (headways["second"] == second["id"])]
        common = {*alone[first["id"]].calls["station"]} & {*alone[second["id"]].calls["station"]}
        if len(rows) or len(common) > 1:
            check_pair(net, first, second, rows.to_dict("records"), alone)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_opposing_train_can_leave_at_the_headway_and_no_sooner(seed):
    net, rng = railway(seed), random.Random(seed)
    row, bound = rng.choice(net.rows), rng.random() < 0.6
    served = [n for n, station in enumerate(row) if station not in net.bypassed]
    start = rng.choice(served[:-1])
    loops = [n for n in served if n > start and len(net.tracks[row[n]][0]) > 1]
    way = row[start : min(loops, default=len(row)) + 1]
    up = net.service(rng, "up", way, True, bound=bound)
    down = net.service(rng, "down", way[::-1], False, bound=bound)
    headways = railsim.capacity(railsim.load(net.scenario(up, down))).headways
    opposing = headways[headways["direction"] == "opposing"]
    is_single = net.tracks[way[0]][0] == net.tracks[way[0]][1]
    assert opposing.empty != is_single
    alone = {one["id"]: run_alone(net, one) for one in (up, down)}
    for first, second in [(up, down), (down, up)] if is_single else []:
        rows = opposing[opposing["first"] == first["id"]]
        check_pair(net, first, second, rows.to_dict("records"), alone)


def there_and_back(net, rng, id_):
    way = net.way(rng, True)
    one = net.service(rng, id_, way, True, bound=False, formation="short")
    return one | {
        "calls": one["calls"] + net.service(rng, "", way[::-1], False, bound=False)["calls"][1:]
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_no_block_is_fuller_than_the_fullest_line_section(seed):
    net, rng = railway(seed), random.Random(seed)
    services = []
    for n in range(6):
        rising = rng.random() < 0.5
        one = net.service(rng, f"T{n}", net.way(rng, rising), rising, bound=False)
        one = there_and_back(net, rng, f"T{n}") if net.can_turn and rng.random() < 0.3 else one
        services.append(leaving_at(one, f"T{n}", 7200 * (n + 1)))
    loaded = railsim.load(net.scenario(*services))
    found = railsim.capacity(loaded, window=(0, 86_400)).occupancy
    free = undisturbed(loaded)
    left_s = dict(zip(free.trains["train"], free.trains["departure_s"], strict=True))
    blocked_s = defaultdict(float)
    for lock in free.occupancy.query("kind == 'route'").itertuples():
        up, down = net.tracks.get(lock.station, ([], []))
        is_loop = len({*up, *down}) > 1 or lock.station in net.bypassed
        if not is_loop and "switch" not in lock.section and "throat" not in lock.section:
            blocked_s[lock.section] += lock.released_s - max(lock.reserved_s, left_s[lock.train])
    assert found["occupancy_s"].max() >= max(blocked_s.values()) - 0.01
    # Nor does any time count twice: the trains need less than if each had the line to itself.
    assert found["occupancy_s"].max() < (free.trains["on_network_s"] + 400).sum()
