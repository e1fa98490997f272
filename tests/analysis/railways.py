"""Seeded railways with a main line and perhaps a branch, as `lines` or as nodes and edges."""

import random
from dataclasses import dataclass, field
from itertools import pairwise

from tests.builders import scenario, unit

SYSTEMS = ["two-aspect", "three-aspect", "etcs-l2", "moving-block"]
STOCK = [
    unit("short", {"max_acceleration_mps2": 0.8}, length_m=70, max_speed_kmh=140),
    unit("medium", length_m=200, max_speed_kmh=110),
    unit("long", {"braking_mps2": 0.3}, length_m=380, max_speed_kmh=70),
]
# A halt has no signals. A bypass has its platform on a loop, and none on the through track.
STATIONS = ["loop", "loop", "lone", "halt", "halt", "halt", "exit-only", "bypass"]
LABELS = ["all", "none", "no-km", "open-line", "one-name"]


@dataclass
class Railway:
    topology: dict
    rows: list[list[str]]  # the ways from end to end
    tracks: dict[str, list[list[str]]]  # of each station, for each direction
    bypassed: set[str] = field(default_factory=set)

    @property
    def can_turn(self):
        """Edges for each direction have no crossover."""
        return "lines" in self.topology or all(up == down for up, down in self.tracks.values())

    def scenario(self, *trains, **keys):
        return scenario(self.topology, *trains, stock=STOCK, **keys)

    def way(self, rng, rising, row=None):
        """Two or more stations in a row, often from end to end."""
        row = (row or rng.choice(self.rows))[:: 1 if rising else -1]
        ends = [n for n, station in enumerate(row) if station not in self.bypassed]
        first, last = (0, len(row)) if rng.random() < 0.5 else sorted(rng.sample(ends, 2))
        return row[first : last + 1]

    def service(self, rng, id_, stations, rising, *, bound, formation=None):
        """A train at 06:00 that stops here and there."""
        calls = []
        for station in stations:
            call, stops = {"station": station}, station in (stations[0], stations[-1])
            if not stops and rng.random() < 0.5:
                if station in self.bypassed:
                    continue
                call["pass"] = True
            elif calls and rng.random() < 0.4:
                call["min_dwell_s"] = rng.choice([0, 20, 240])
            if bound:
                call["track"] = rng.choice(self.tracks[station][not rising])
            calls.append(call)
        calls[0]["departure"] = 21_600
        formation = formation or rng.choice(STOCK)[1]["id"]
        return {"id": id_, "formation": formation, "calls": calls}


def railway(seed):
    """Every fourth is made of lines; each system comes in turn."""
    rng = random.Random(seed)
    signalling = {"system": SYSTEMS[seed // 4 % 4], "overlap_m": rng.choice([0, 0, 50, 200])}
    if signalling["system"] == "moving-block":
        signalling["authority_step_m"] = 250
    if rng.random() < 0.3:
        signalling |= {"following_s": rng.choice([0, 150, 300]), "crossing_s": rng.choice([0, 90])}
    return _of_lines(rng, signalling) if seed % 4 == 0 else _Edges(rng, signalling).railway()


def _of_lines(rng, signalling):
    main = [f"S{n}" for n in range(rng.randint(3, 5))]
    junction = rng.randrange(1, len(main) - 1)
    rows = {"main": main, "branch": [main[junction], "T0", "T1"]}
    if rng.random() < 0.5:
        del rows["branch"]
    width, lines, tracks = rng.choice([1, 2]), [], {}
    for id_, row in rows.items():
        km, signals = {row[0]: 0.0}, []
        for before, station in pairwise(row):
            km[station] = round(km[before] + rng.uniform(2, 6), 2)
            room = range(round(10 * km[before]) + 7, round(10 * km[station]) - 6)
            signals += [at / 10 for at in sorted(rng.sample(room, rng.randint(0, 3)))]
        line = {"id": id_, "stations_km": km, "tracks": width, "signalling": signalling}
        line["speed_kmh"] = {at: rng.choice([60, 100, 120]) for at in km.values()}
        lines.append(line | ({} if "authority_step_m" in signalling else {"signals": signals}))
        for station in row:
            names = [str(n + 1) for n in range(width * rng.randint(1, 2))]
            tracks.setdefault(station, [names[::width], names[width - 1 :: width]])
    stations = [{"id": id_, "tracks": len({*up, *down})} for id_, (up, down) in tracks.items()]
    ways = [main, *([main[:junction] + rows["branch"]] if "branch" in rows else [])]
    return Railway({"stations": stations, "lines": lines}, ways, tracks)


class _Edges:
    """Single track, or a track for each direction. A branch leaves on the open line."""

    def __init__(self, rng, signalling):
        self.rng, self.signalling, self.label = rng, signalling, rng.choice(LABELS)
        self.nodes, self.edges, self.tracks, self.bypassed = [], [], {}, set()
        self.km = {}

    def railway(self):
        rng = self.rng
        main = [f"S{n}" for n in range(rng.randint(3, 6))]
        branch, junction = ["T0", "T1"][: rng.randint(0, 2)], rng.randrange(1, len(main))
        kinds = {station: rng.choice(STATIONS) for station in main + branch}
        for end in (main[0], main[-1], *branch[-1:]):
            kinds[end] = rng.choice(["loop", "loop", "lone", "halt"])
        gaps_m = {station: rng.randrange(1000, 5000) for station in kinds}
        for self.way in rng.choice([[None], [None], ["forward", "backward"]]):
            at, fork = self._node(0.0), None
            for n, station in enumerate(main):
                if n:
                    at = self._open(at, gaps_m[station] / 2, "main")
                    if n == junction and branch:
                        at = fork = self._edge(at, 150, "main")
                        at = self._edge(at, 150, "main", signal=self._signal())
                    at = self._open(at, gaps_m[station] / 2, "main")
                at = self._station(at, station, kinds[station], "main")
            at = fork and self._edge(fork, 150, "branch", signal=self._signal())
            for station in branch:
                at = self._open(at, gaps_m[station], "branch")
                at = self._station(at, station, kinds[station], "branch")
        topology = {"stations": [{"id": s} for s in kinds], "nodes": self.nodes}
        rows = [main, *([main[:junction] + branch] if branch else [])]
        return Railway(topology | {"edges": self.edges}, rows, self.tracks, self.bypassed)

    def _signal(self):
        return {None: "both", "forward": "a-to-b", "backward": "b-to-a"}[self.way]

    def _node(self, km, signal=None):
        id_ = f"n{len(self.nodes)}"
        self.nodes.append({"id": id_, **({"signal": signal} if signal else {})})
        self.km[id_] = km
        return id_

    def _edge(self, start, length_m, line, end=None, signal=None, **keys):
        end = end or self._node(self.km[start] + length_m / 1000, signal)
        edge = {"from": start, "to": end, "length_m": length_m, "signalling": self.signalling}
        edge["speed_kmh"] = self.rng.choice([80, 80, 120])
        if self.label != "none" and not (self.label == "open-line" and "station" in keys):
            edge["line"] = "main" if self.label == "one-name" else line
            edge |= {} if self.label == "no-km" else {"from_km": round(self.km[start], 4)}
        self.edges.append(edge | ({"one_way": self.way} if self.way else {}) | keys)
        return end

    def _open(self, at, length_m, line):
        """Uneven blocks. On single track, a signal may face one way only."""
        cuts = sorted(self.rng.sample(range(1, 10), self.rng.randint(0, 2)))
        for low, high in pairwise([0, *cuts, 10]):
            facing = self._signal() if self.way else self.rng.choice(["both", "a-to-b", "b-to-a"])
            at = self._edge(at, length_m * (high - low) / 10, line, signal=high < 10 and facing)
        return at

    def _station(self, at, station, kind, line):
        first = 1 + 2 * (self.way == "backward")
        names = [str(first), str(first + 1)][: 1 + (kind == "loop")]
        for side in {None: (0, 1), "forward": (0,), "backward": (1,)}[self.way]:
            self.tracks.setdefault(station, [[], []])[side] = names
        signal, platform = self._signal(), {"station": station, "track": names[0]}
        if kind == "halt":
            return self._edge(at, 400, line, **platform)
        if kind == "exit-only":
            return self._edge(at, 400, line, signal=signal, **platform)
        at = self._edge(at, 20, line, signal=signal)
        if kind == "lone":
            return self._edge(at, 400, line, signal=signal, **platform)
        switch, end = self._edge(at, 50, line), None
        if kind == "bypass":
            self.bypassed.add(station)
        for track in [*names, None][:2]:
            keys = {"speed_kmh": 120 if track in (None, names[0]) and kind == "loop" else 50}
            keys = {"speed_kmh": 120} if track is None else keys
            at = self._edge(switch, 50, line, signal=signal, **keys)
            platform = {"station": station, "track": track} if track else {}
            at = self._edge(at, 450, line, signal=signal, **keys, **platform)
            end = self._edge(at, 50, line, end=end, **keys)
        return self._edge(end, 50, line, signal=signal)


def leaving_at(service, id_, time_s):
    first, *rest = service["calls"]
    return service | {"id": id_, "calls": [first | {"departure": time_s}, *rest]}
