"""Seeded, overloaded single-track scenarios, with trains too long for the loops."""

import random
from itertools import pairwise

import railsim
from tests.builders import scenario, unit

LENGTHS_M = {"short": 80, "medium": 300, "long": 520, "overlong": 900}


def stock():
    return [
        unit(
            name,
            {"braking_mps2": 0.6 if length_m < 500 else 0.3},
            length_m=length_m,
            mass_t=length_m * 1.5,
            max_speed_kmh=140 - length_m // 15,
            tractive_effort_kn={
                0: 100 + length_m / 3,
                40: 100 + length_m / 3,
                140: 40 + length_m / 9,
            },
            davis={"a_n": 20 * length_m, "b_n_per_mps": 30, "c_n_per_mps2": 6},
        )
        for name, length_m in LENGTHS_M.items()
    ]


def _line(rng, id_, stations, islands):
    km = {stations[0]: 0.0}
    for before, station in pairwise(stations):
        km[station] = round(km[before] + rng.uniform(1.4, 7), 3)
    end = km[stations[-1]]

    def profile(values):
        return {round(rng.uniform(0, end), 2): rng.choice(values) for _ in range(rng.randint(1, 5))}

    line = {
        "id": id_,
        "stations_km": km,
        "speed_kmh": profile([40, 60, 80, 100, 120]),
        "gradient_permille": profile([-12, -5, 0, 0, 5, 12]),
    }
    if rng.random() < 0.6:
        line["block_length_m"] = rng.choice([300, 900, 2000])
    if islands and rng.random() < 0.5:
        line["tracks"] = profile([1, 2])
    return line


def topology(rng, stations=None, branches=True, islands=False):
    """A main line, perhaps with a branch that ends in a stub or rejoins it as a ring."""
    main = [f"S{n}" for n in range(stations or rng.randint(3, 8))]
    lines = [_line(rng, "main", main, islands)]
    if branches and rng.random() < 0.6:
        first = rng.randrange(len(main))
        branch = [main[first], *(f"T{n}" for n in range(rng.randint(1, 3)))]
        if first > 0 and rng.random() < 0.5:
            branch.append(main[rng.randrange(first)])
        lines.append(_line(rng, "branch", branch, islands))
    ids = dict.fromkeys(id_ for line in lines for id_ in line["stations_km"])
    return {
        "stations": [
            {
                "id": id_,
                "tracks": rng.choice([1, 2, 2, 2, 3]),
                "track_length_m": rng.choice([350, 600, 600, 1000]),
            }
            for id_ in ids
        ],
        "lines": lines,
    }


def service(rng, network, id_, departure_s, formations=tuple(LENGTHS_M)):
    """A walk over the network that stops here and there, and reverses only where it fits."""
    formation = rng.choice(formations)
    room = {station["id"]: station["track_length_m"] for station in network["stations"]}
    onward = {}
    for line in network["lines"]:
        for low, high in pairwise(line["stations_km"]):
            onward.setdefault((low, 1), []).append((high, line["id"]))
            onward.setdefault((high, -1), []).append((low, line["id"]))
    here, way = rng.choice(list(onward))
    calls = [{"station": here, "departure": departure_s}]
    for _ in range(rng.randint(1, 9)):
        if len(calls) > 1 and ((here, way) not in onward or rng.random() < 0.1):
            if room[here] < LENGTHS_M[formation] or rng.random() < 0.4:
                break
            way = -way
            calls[-1].pop("pass", None)
        here, line = rng.choice(onward[here, way])
        calls.append({"station": here, "via": line})
        if rng.random() < 0.5:
            calls[-1]["pass"] = True
        elif rng.random() < 0.3:
            calls[-1]["min_dwell_s"] = rng.choice([0, 5, 300])
    calls[-1].pop("pass", None)
    return {"id": id_, "formation": formation, "priority": rng.randint(1, 3), "calls": calls}


def overloaded(seed, trains=None, **shape):
    rng = random.Random(seed)
    network = topology(rng, **shape)
    services = [
        service(rng, network, f"R{n}", 21600 + 30 * rng.randrange(80))
        for n in range(trains or rng.randint(5, 30))
    ]
    for one in services:
        if rng.random() < 0.4:
            one["calls"][-1]["arrival"] = one["calls"][0]["departure"] + 420 * len(one["calls"])
    return scenario(network, *services, stock=stock())


def conflict_free(seed, tries=25, **shape):
    """Trains on stated tracks, each moved until its locks when alone overlap nobody else's."""
    rng = random.Random(seed)
    network = topology(rng, islands=True, **shape)
    tracks = {station["id"]: station["tracks"] for station in network["stations"]}
    placed, taken = [], {}
    for number in range(tries):
        one = service(rng, network, f"R{number}", 0)
        for call in one["calls"]:
            call["track"] = rng.randint(1, tracks[call["station"]])
            if "pass" not in call and rng.random() < 0.5:
                call["min_dwell_s"] = rng.choice([200, 500])
        locks = railsim.simulate(railsim.load(scenario(network, one, stock=stock()))).occupancy
        locks = list(zip(locks["section"], locks["reserved_s"], locks["released_s"], strict=True))
        for shift_s in rng.sample(range(21600, 30000, 20), 400):
            if not any(
                start + shift_s < until + 1 and since - 1 < end + shift_s
                for section, start, end in locks
                for since, until in taken.get(section, ())
            ):
                one["calls"][0]["departure"] = shift_s
                placed.append(one)
                for section, start, end in locks:
                    taken.setdefault(section, []).append((start + shift_s, end + shift_s))
                break
    return scenario(network, *placed, stock=stock())
