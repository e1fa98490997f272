"""Seeded timetables without a conflict, on lines or on nodes and edges, and what goes wrong."""

import copy
import math
import random
from itertools import pairwise

import railsim
from tests.builders import scenario
from tests.eventful import SYSTEMS
from tests.generated import service, stock, topology

FROM_S, SPAN_S, LONG_STOP_S = 21600, 7200, 900
FORMATIONS = ("short", "medium")
INCIDENTS = (
    "entry-delay",
    "cancellation",
    "longer-dwell",
    "reduced-traction",
    "driver-performance",
    "speed-restriction",
    "track-closure",
    "signal-failure",
)
INTERVENTIONS = ("hold", "block-track", "change-track")


def simulated(stated):
    return railsim.simulate(railsim.load(stated))


def _lines(rng):
    network = topology(rng, rng.randint(3, 6), islands=True)
    for line in network["lines"]:
        line["signalling"] = {"system": rng.choice(SYSTEMS), "overlap_m": rng.choice([0, 0, 60])}
        if line["signalling"]["system"] == "moving-block":
            line["signalling"]["authority_step_m"] = 200
        if 2 in line.get("tracks", {}).values():
            line["reversible"] = rng.random() < 0.7
    return network, network


def _edges(rng):
    """A single track with loops and block signals, and its outline as a line for `service`."""
    nodes, edges, km, at_km = [], [], {}, 0.0

    def edge(start, end, length_m, speed_kmh, **keys):
        place = {"line": "main", "from_km": at_km, "to_km": at_km + length_m / 1000}
        ends = {"id": f"{start}-{end}", "from": start, "to": end}
        edges.append({**ends, "length_m": length_m, "speed_kmh": speed_kmh, **place, **keys})

    stations = [f"S{n}" for n in range(rng.randint(3, 5))]
    for name, following in pairwise([*stations, None]):
        nodes += [{"id": f"{name}w"}, {"id": f"{name}e"}]
        km[name], start_km = at_km + 0.35, at_km
        for track in range(1, rng.choice([2, 2, 3]) + 1):
            west, east, kmh = f"{name}w{track}", f"{name}e{track}", 100 if track == 1 else 50
            nodes += [{"id": west, "signal": "b-to-a"}, {"id": east, "signal": "a-to-b"}]
            at_km = start_km
            edge(f"{name}w", west, 50, kmh, throat=True)
            at_km += 0.05
            edge(west, east, 600, kmh, station=name, track=track)
            at_km += 0.6
            edge(east, f"{name}e", 50, kmh, throat=True)
        at_km += 0.05
        if following:
            signals = ["b-to-a", *["both"] * rng.randint(0, 2), "a-to-b"]
            between = [f"{name}b{n}" for n in range(len(signals))]
            nodes += [{"id": n, "signal": s} for n, s in zip(between, signals, strict=True)]
            for start, end in pairwise([f"{name}e", *between, f"{following}w"]):
                is_open = start in between and end in between
                length_m = rng.randrange(900, 3000) if is_open else 80
                slope = rng.choice([-10, 0, 0, 10]) if is_open else 0
                edge(start, end, length_m, 100, gradient_permille=slope, throat=not is_open)
                at_km += length_m / 1000
    outline = {
        "stations": [{"id": name, "tracks": 2, "track_length_m": 600} for name in stations],
        "lines": [{"id": "main", "stations_km": km}],
    }
    return {"stations": [{"id": s} for s in stations], "nodes": nodes, "edges": edges}, outline


def _timed(rng, network, one, start_s):
    """Its times alone with a margin. Some trains have none but that of their start."""
    one["calls"][0]["departure"] = 0
    calls = simulated(scenario(network, one, stock=stock())).calls
    one["calls"][0]["departure"], stretch = start_s, rng.choice([None, 1.0, 1.05, 1.15])
    if stretch is None or len(calls) != len(one["calls"]):
        return start_s + calls["arrival_s"].iloc[-1]
    for number, (call, made) in enumerate(zip(one["calls"], calls.itertuples(), strict=True)):
        if number and (made.stops or stretch > 1.1):
            call["arrival"] = start_s + math.ceil(stretch * made.arrival_s) + number
            if made.stops and number < len(calls) - 1:
                call["departure"] = start_s + math.ceil(stretch * made.departure_s) + number
    return one["calls"][-1]["arrival"]


def _link(rng, one, placed):
    """A train that `one` may depend on: the scenario's key, its entry, and when `one` may start."""
    origin, links = one["calls"][0]["station"], [(None, None, FROM_S + rng.randrange(SPAN_S))]
    for other, end_s in placed:
        pair = {"from": other["id"], "to": one["id"]}
        for call in other["calls"][1:]:
            if call["station"] == origin and "arrival" in call and "pass" not in call:
                connection = {**pair, "station": origin, "transfer_s": 120, "max_wait_s": 400}
                order = {"station": origin, "trains": [other["id"], one["id"]]}
                links += [("connections", connection, call["arrival"] + 150)]
                links += [("orders", order, call["arrival"] + 600)]
        if other["calls"][-1]["station"] == origin and other["formation"] == one["formation"]:
            links += [("turnarounds", pair, math.ceil(end_s) + rng.choice([300, 900]))] * 4
    return rng.choice(links)


def _portion(rng, one, placed):
    """Send `one` the way of a train that stands long: behind it to that stop, or ahead from it."""
    stands = [
        (host, number)
        for host, _ in placed
        for number, call in enumerate(host["calls"])
        if call.get("min_dwell_s") == LONG_STOP_S and "departure" in call
    ]
    if not stands or rng.random() < 0.6:
        return None
    host, number = rng.choice(stands)
    calls = [
        {k: call[k] for k in call.keys() & {"station", "via", "pass"}} for call in host["calls"]
    ]
    if rng.random() < 0.5:
        one.update(formation="short", calls=calls[: number + 1])
        return "joins", {"from": one["id"], "to": host["id"]}, host["calls"][0]["departure"] + 500
    one.update(
        formation="short", calls=[{"station": calls[number]["station"]}, *calls[number + 1 :]]
    )
    return "splits", {"from": host["id"], "to": one["id"]}, host["calls"][number]["arrival"] + 330


def _is_clean(stated):
    try:
        result = simulated(stated)
    except railsim.InputError:
        return False
    late = result.calls[["arrival_delay_s", "departure_delay_s"]] > 0
    arrived = result.calls.groupby("train")["arrival_s"].count().reindex(_ids(stated)) > 0
    return result.waits.empty and not late.any(axis=None) and arrived.all()


def _ids(stated):
    return [one["id"] for one in stated["timetable"]]


def punctual(seed, edges, tries=14):
    """A scenario in which no train waits or is late, and the outline of its network."""
    rng = random.Random(seed)
    network, outline = (_edges if edges else _lines)(rng)
    stated, placed = scenario(network, stock=stock()), []
    stated["dispatching"] = rng.choice(["priority", "priority", "first-come", "timetable-order"])
    for number in range(tries):
        one = service(rng, outline, f"R{number}", 0, FORMATIONS)
        one["calls"] = one["calls"][:5]
        one["calls"][-1].pop("pass", None)
        if len(one["calls"]) > 2 and "pass" not in one["calls"][1] and rng.random() < 0.6:
            one["calls"][1]["min_dwell_s"] = LONG_STOP_S
        key, entry, start_s = _portion(rng, one, placed) or _link(rng, one, placed)
        end_s = _timed(rng, network, one, start_s)
        trial = stated | {"timetable": [*stated["timetable"], one]}
        if key:
            trial[key] = [*stated.get(key, []), entry]
        if _is_clean(trial):
            stated = trial
            placed.append((one, end_s))
    return stated, outline


def trouble(rng, stated, outline, kind):
    """The `incidents` or `interventions` of one thing that goes wrong near one of the trains."""
    one = rng.choice(stated["timetable"])
    train, number = one["id"], rng.randrange(1, len(one["calls"]))
    before, call = one["calls"][number - 1 : number + 1]
    line = next(line for line in outline["lines"] if line["id"] == call["via"])
    km = sum(line["stations_km"][c["station"]] for c in (before, call)) / 2
    stretch = {"line": line["id"], "from_km": km - 0.2, "to_km": km + 0.2}
    station = {"station": rng.choice([before, call])["station"]}
    track = {**station, "track": rng.choice([1, 1, 2])}
    places = [stretch, stretch | {"track": rng.choice([1, 2])}, station, track]
    signals = [station, {"line": line["id"], "km": km}]
    if edges := stated["topology"].get("edges"):
        places[1] = {"edge": rng.choice(edges)["id"]}
    from_s = one["calls"][0]["departure"] + rng.randrange(-600, 600)
    until_s = rng.choice([None, from_s + rng.randrange(200, 2400)])
    window = {"from": from_s} | ({"until": until_s} if until_s else {})
    place, delay = rng.choice(places), {"delay_s": rng.choice([20, 200, 900])}
    if kind in INCIDENTS:
        keys = {
            "entry-delay": {"train": train, **delay},
            "cancellation": {"train": train},
            "longer-dwell": {**station, **delay, **window},
            "reduced-traction": {"train": train, "share": rng.choice([0, 0.1, 0.5, 0.9]), **window},
            "driver-performance": {"train": train, "slower_percent": rng.choice([3, 20, 50])},
            "speed-restriction": {**stretch, "speed_kmh": rng.choice([10, 30, 90]), **window},
            "track-closure": {**place, **window},
            "signal-failure": {**rng.choice(signals), **window},
        }
        return {"incidents": [{"kind": kind, **keys[kind]}]}
    keys, undoing = {
        "hold": ({"train": train}, "release"),
        "block-track": (place, "reopen-track"),
        "change-track": ({"train": train, **track, "track": 2}, None),
    }[kind]
    undone = [{"kind": undoing, "at": until_s, **keys}] if undoing and until_s else []
    return {"interventions": [{"kind": kind, "at": from_s, **keys}, *undone]}


def with_troubles(stated, *troubles):
    """The run, or None if the scenario is refused: not every place exists or can be blocked."""
    stated = copy.copy(stated)
    for key in ("incidents", "interventions"):
        stated[key] = [entry for one in troubles for entry in one.get(key, ())]
    try:
        return simulated(stated)
    except railsim.InputError:
        return None
