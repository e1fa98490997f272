"""Seeded days on nodes and edges: orderly meshes, and tangles that nobody would build."""

import random
from collections import defaultdict
from itertools import pairwise

import railsim
from tests.builders import scenario
from tests.eventful import SYSTEMS, add_if_sound, window
from tests.generated import LENGTHS_M, stock


class _Plan:
    def __init__(self, rng):
        self.rng, self.nodes, self.edges = rng, [], []
        self.signalling = {
            "system": rng.choice(SYSTEMS),
            "overlap_m": rng.choice([0, 0, 60]),
            "release_s": rng.choice([0, 3, 10]),
        }
        if self.signalling["system"] == "moving-block":
            self.signalling["authority_step_m"] = 200

    def node(self, signal=None):
        self.nodes.append({"id": f"n{len(self.nodes)}", **({"signal": signal} if signal else {})})
        return self.nodes[-1]["id"]

    def edge(self, start, end, length_m, **keys):
        """Each end is a node and its point."""
        ends = {"from": start[0], "from_point": start[1], "to": end[0], "to_point": end[1]}
        track = {"length_m": length_m, "speed_kmh": self.rng.choice([40, 80, 120])}
        track |= {"line": "all", "from_km": 10 * len(self.edges)}
        self.edges.append(
            {"id": f"e{len(self.edges)}", **ends, **track, "signalling": self.signalling, **keys}
        )

    def link(self, start, end, *parts):
        """Track between two points: lengths or edges' keys, with the signal of a node between."""
        for part, signal in zip(parts[::2], [*parts[1::2], "last"], strict=True):
            node = end if signal == "last" else (self.node(signal), "a")
            self.edge(start, node, **(part if isinstance(part, dict) else {"length_m": part}))
            start = node[0], "b"

    def topology(self):
        ids = dict.fromkeys(edge["station"] for edge in self.edges if "station" in edge)
        used = {edge[end] for edge in self.edges for end in ("from", "to")}
        nodes = [node for node in self.nodes if node["id"] in used]
        return {"stations": [{"id": id_} for id_ in ids], "nodes": nodes, "edges": self.edges}


def mesh(rng):
    """Stations of parallel tracks between two switches, joined end to end by single tracks."""
    plan, ends = _Plan(rng), []
    for number in range(rng.randint(3, 6)):
        west, east = plan.node(), plan.node()
        for track in range(rng.choice([1, 2, 2, 3])):
            platform = {"length_m": rng.choice([400, 700]), "station": f"S{number}"}
            platform["track"] = str(track + 1)
            plan.link((west, "b"), (east, "a"), 60, "b-to-a", platform, "a-to-b", 60)
        ends += [(west, "a"), (east, "b")]
    pairs = [(ends[n], ends[n + 1]) for n in range(1, len(ends) - 1, 2)]
    pairs += [rng.sample(ends, 2) for _ in range(rng.randint(1, 3))]
    for number, (start, end) in enumerate(pairs):
        middle = [rng.choice([1500, 4000])]
        if rng.random() < 0.5:
            middle += ["both", 1200]
        elif rng.random() < 0.4:
            middle += [None, {"length_m": 150, "station": f"H{number}"}, None, 900]
        plan.link(start, end, 100, "b-to-a", *middle, "a-to-b", 100)
    return plan.topology()


def tangle(rng):
    """Edges between any points of any nodes, with signals and platforms wherever they fall."""
    plan = _Plan(rng)
    signals = [None, "both", "both", "a-to-b", "b-to-a"]
    nodes = [plan.node(rng.choice(signals)) for _ in range(rng.randint(5, 9))]
    pairs = [((one, "b"), (other, "a")) for one, other in pairwise(nodes)]
    for _ in range(rng.randint(3, 6)):
        pairs.append([(node, rng.choice("ab")) for node in rng.sample(nodes, 2)])
    for number, (start, end) in enumerate(pairs):
        if number % 2:
            plan.link(start, end, rng.choice([200, 1500]), rng.choice(signals), 300)
            continue
        platform = {"length_m": rng.choice([130, 400, 700]), "station": f"S{number % 5}"}
        platform["track"] = str(number)
        plan.link(start, end, 30, rng.choice(signals), platform, rng.choice(signals), 200)
    return plan.topology()


def _walk(rng, topology, station):
    """The next few stations that a train could call at, with perhaps a reversal."""
    leaving = defaultdict(list)
    for edge in topology["edges"]:
        ends = (edge["from"], edge["from_point"]), (edge["to"], edge["to_point"])
        leaving[ends[0]].append((edge, *ends))
        leaving[ends[1]].append((edge, *ends[::-1]))
    ways = [way for ways in leaving.values() for way in ways]
    edge, behind, ahead = rng.choice([way for way in ways if way[0].get("station") == station])
    stations, count = [station], rng.randint(2, 5)
    for _ in range(60):
        onward = leaving[ahead[0], "b" if ahead[1] == "a" else "a"]
        if not onward or len(stations) == count:
            break
        edge, behind, ahead = rng.choice(onward)
        if edge.get("station", stations[-1]) != stations[-1] and rng.random() < 0.7:
            stations.append(edge["station"])
            if rng.random() < 0.15:
                behind, ahead = ahead, behind
    return stations


def _add_train(rng, stated, station, time_s, formation):
    stations = _walk(rng, stated["topology"], station)
    calls = [{"station": station, "departure": time_s}, *({"station": s} for s in stations[1:])]
    for call in calls[1:-1]:
        if rng.random() < 0.1:
            call["min_dwell_s"] = rng.choice([300, 7200])
    id_, priority = f"T{len(stated['timetable'])}", rng.randint(1, 3)
    service = {"id": id_, "formation": formation, "priority": priority, "calls": calls}
    return service if len(calls) > 1 and add_if_sound(stated, "timetable", service) else None


def _add_linked_train(rng, stated):
    """One that takes over, or is split off from, another train's stock; or a link to join it."""
    one, kind = rng.choice(stated["timetable"]), rng.choice(["turnarounds", "splits", "joins"])
    calls = one["calls"]
    if kind == "joins":
        hosts = [
            other
            for other in stated["timetable"]
            if calls[-1]["station"] in [call["station"] for call in other["calls"][1:-1]]
        ]
        other = rng.choice(hosts) if hosts else None
    else:
        call = calls[-1] if kind == "turnarounds" else rng.choice(calls[1:])
        time_s = calls[0]["departure"] + rng.choice([600, 1800, 14400])
        other = _add_train(rng, stated, call["station"], time_s, one["formation"])
    if other:
        add_if_sound(stated, kind, {"from": one["id"], "to": other["id"], "min_s": 60})


def _add_connection(rng, stated):
    one, other = rng.sample(stated["timetable"], 2)
    onward = [call["station"] for call in other["calls"][:-1]]
    if shared := [call["station"] for call in one["calls"][1:] if call["station"] in onward]:
        link = {"from": one["id"], "to": other["id"], "station": rng.choice(shared)}
        add_if_sound(stated, "connections", link | {"max_wait_s": rng.choice([300, 86400])})


def _incident(rng, stated):
    topology, train = stated["topology"], rng.choice(stated["timetable"])["id"]
    station = rng.choice(topology["stations"])["id"]
    return rng.choice(
        [
            {"kind": "entry-delay", "train": train, "delay_s": rng.randrange(3600)},
            {"kind": "cancellation", "train": train},
            {"kind": "longer-dwell", "station": station, "delay_s": 2000, **window(rng)},
            {"kind": "reduced-traction", "train": train, "share": 0, **window(rng)},
            {"kind": "track-closure", "edge": rng.choice(topology["edges"])["id"], **window(rng)},
            {"kind": "signal-failure", "node": rng.choice(topology["nodes"])["id"], **window(rng)},
        ]
    )


def tangled(seed, shape, incidents=True):
    """A day on a `mesh` or a `tangle`. Every incident in it has an end."""
    rng = random.Random(seed)
    while True:
        stated = scenario(shape(rng), stock=stock())
        railsim.load(stated)
        stations = [station["id"] for station in stated["topology"]["stations"]]
        for _ in range(rng.randint(6, 12)):
            formation = rng.choice(["short", "short", *LENGTHS_M])
            _add_train(rng, stated, rng.choice(stations), 21600 + 30 * rng.randrange(80), formation)
        if len(stated["timetable"]) > 2:
            break
    for _ in range(6):
        _add_linked_train(rng, stated)
    for _ in range(3):
        _add_connection(rng, stated)
    for _ in range(rng.randint(1, 4) if incidents else 0):
        add_if_sound(stated, "incidents", _incident(rng, stated))
    return stated
