"""Overloaded scenarios again, with every kind of signalling, operation and incident."""

import random

import railsim
from tests.generated import LENGTHS_M, overloaded

SYSTEMS = ("two-aspect", "three-aspect", "etcs-l2", "moving-block")


def signalled(stated, rng, system):
    """`system` on the main line; a branch may have another."""
    for number, line in enumerate(stated["topology"]["lines"]):
        chosen = rng.choice(SYSTEMS) if number else system
        line["signalling"] = {
            "system": chosen,
            "overlap_m": rng.choice([0, 0, 60, 250]),
            "reaction_s": rng.choice([0, 3]),
            "release_s": rng.choice([0, 3]),
        }
        if chosen == "moving-block":
            line["signalling"]["authority_step_m"] = 100
    return stated


def window(rng):
    start_s = 21600 + 60 * rng.randrange(60)
    return {"from": start_s, "until": start_s + 60 * rng.randint(5, 60)}


def _incident(rng, stated):
    line = rng.choice(stated["topology"]["lines"])
    station = rng.choice(list(line["stations_km"]))
    train = rng.choice(stated["timetable"])["id"]
    km = rng.uniform(0, max(line["stations_km"].values()))
    stretch = {"line": line["id"], "from_km": km - 0.7, "to_km": km + 0.7}
    return rng.choice(
        [
            {"kind": "entry-delay", "train": train, "delay_s": rng.randrange(900)},
            {"kind": "cancellation", "train": train},
            {"kind": "longer-dwell", "station": station, "delay_s": 200, **window(rng)},
            {
                "kind": "reduced-traction",
                "train": train,
                "share": rng.choice([0, 0.6]),
                **window(rng),
            },
            {"kind": "speed-restriction", **stretch, "speed_kmh": 30, **window(rng)},
            {"kind": "track-closure", **stretch, "track": rng.choice([1, 2]), **window(rng)},
            {"kind": "track-closure", "station": station, "track": 1, **window(rng)},
            {"kind": "signal-failure", "station": station, **window(rng)},
            {"kind": "signal-failure", "line": line["id"], "km": km, **window(rng)},
        ]
    )


def _link(rng, stated, couplings):
    """One connection, turnaround, order, join or split between two trains, which may not fit."""
    one, other = rng.sample(stated["timetable"], 2)
    pair = {"from": one["id"], "to": other["id"]}
    stops = [[c["station"] for c in t["calls"] if "pass" not in c] for t in (one, other)]
    shared = [station for station in stops[0][1:] if station in stops[1][:-1]]
    links = []
    if shared:
        links += [("connections", {**pair, "station": shared[0]})]
        links += [("orders", {"station": shared[-1], "trains": [one["id"], other["id"]]})]
    if stops[0][-1] == stops[1][0] and (couplings or one["formation"] == other["formation"]):
        links += [("turnarounds", pair)] * 4
    if couplings and stops[0][-1] in stops[1][:-1]:
        links += [("joins", pair)] * 2
    if couplings and stops[1][0] in stops[0][1:-1]:
        links += [("splits", pair)] * 2
    return rng.choice(links) if links else None


def add_if_sound(stated, key, entry):
    """Keep an entry only if the scenario is still sound."""
    stated.setdefault(key, []).append(entry)
    try:
        railsim.load(stated)
    except railsim.InputError:
        stated[key].pop()
        return False
    return True


def eventful(seed, system, couplings=False, trains=None):
    rng = random.Random(seed)
    stated = overloaded(seed, trains or rng.randint(5, 16), islands=True)
    stated["dispatching"] = rng.choice(["priority", "priority", "first-come", "timetable-order"])
    stated["driving"] = rng.choice(["steady", "coasting"])
    for line in stated["topology"]["lines"]:
        if 2 in line.get("tracks", {}).values() and rng.random() < 0.7:
            line["reversible"] = True
    for link in filter(None, (_link(rng, stated, couplings) for _ in range(14))):
        add_if_sound(stated, *link)
    for _ in range(rng.randint(1, 6)):
        add_if_sound(stated, "incidents", _incident(rng, stated))
    for service in stated["timetable"] if couplings else ():
        call = rng.choice(service["calls"])
        if call is not service["calls"][-1] and call.keys() == {"station", "via"}:
            call["formation"] = rng.choice(list(LENGTHS_M)[:2])
            try:
                railsim.load(stated)
            except railsim.InputError:
                del call["formation"]
    return signalled(stated, rng, system)
