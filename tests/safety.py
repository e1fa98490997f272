"""Check a run from its tables and its input alone, knowing nothing of the interlocking.

A train's body is the track that its head has last run over, as long as the train. On `lines`, two
bodies may share a km only side by side: on different tracks of a station, or on double track. On
`edges` they may share neither a metre nor a node, and nor may the track that they need to stop.
"""

from collections import defaultdict
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

STEP_S = 2.0
TOUCH_M = 0.01


def _at(profile, km):
    if not isinstance(profile, dict):
        return profile
    starts = sorted(profile)
    return profile[max([start for start in starts if start <= km] or starts[:1])]


class _Inspector:
    def __init__(self, stated, result):
        self.result = result
        vehicles = {vehicle["id"]: vehicle for vehicle in stated["rollingstock"]["vehicles"]}
        self.formations = {
            one["id"]: (vehicles[one["id"]]["length_m"], one.get("braking_mps2", 0.6))
            for one in stated["rollingstock"]["formations"]
        }
        named = result.trains.set_index("train")["formation"]
        self.length_m = {id_: self.formations[name][0] for id_, name in named.items()}
        self.braking = {id_: self.formations[name][1] for id_, name in named.items()}
        self.rows = dict(list(result.sample(STEP_S).groupby("train")))
        self.courses = {id_: result.course(id_) for id_ in self.rows}

    def double_locks(self):
        table = self.result.occupancy.fillna({"released_s": np.inf})
        table = table.sort_values(["reserved_s", "released_s"])
        before = table.groupby("section")["released_s"].cummax().groupby(table["section"]).shift()
        return table[table["reserved_s"] < before].to_dict("records")

    def faults(self):
        return {name: found for name in self.CHECKS if (found := getattr(self, name)())}


class Inspector(_Inspector):
    """For a network of `lines`."""

    CHECKS = ("collisions", "double_locks", "misplaced_tails", "overruns", "speeding")

    def __init__(self, stated, result):
        super().__init__(stated, result)
        self.lines = {line["id"]: line for line in stated["topology"]["lines"]}
        signalling = [line.get("signalling", {}) for line in self.lines.values()]
        self.overlap_m = max(one.get("overlap_m", 0) for one in signalling)
        self.stations = {station["id"]: station for station in stated["topology"]["stations"]}

    def _places(self, id_):
        """Each piece of the course, its direction, and how far the head gets before it is left."""
        course, length_m = self.courses[id_], self.length_m[id_]
        way = np.sign(course["to_km"] - course["from_km"])
        # A reversal takes the train off all that it has left behind.
        until = course["from_m"].where(way != way.shift()).shift(-1).bfill()
        for row, sign, end_m in zip(course.itertuples(), way, until.fillna(np.inf), strict=True):
            yield row, sign, min(row.to_m + length_m, end_m)

    def _track(self, row, sign):
        """The physical track of a piece of course, and the km from which it is measured."""
        line = self.lines[row.line]
        if isinstance(row.station, str):
            return (row.station, row.track), line["stations_km"][row.station]
        middle = (row.from_km + row.to_km) / 2
        for id_, km in line["stations_km"].items():
            extent = self.stations[id_].get("track_length_m", 600) / 2000 + 0.1
            if abs(middle - km) < extent:
                middle = km + np.sign(middle - km) * (extent + 1e-9)
        return (row.line, sign if _at(line.get("tracks", 1), middle) == 2 else 0), 0.0

    def bodies(self):
        """For each physical track: train, times, and the two ends of what it covers there."""
        tracks = {}
        for id_, rows in self.rows.items():
            rows = rows[rows["time_s"] % STEP_S == 0]
            times, head_m = rows["time_s"].to_numpy(), rows["distance_m"].to_numpy()
            for row, sign, cleared_m in self._places(id_):
                on = (head_m > row.from_m + TOUCH_M) & (head_m < cleared_m - TOUCH_M)
                front = np.minimum(head_m[on], row.to_m) - row.from_m
                back = np.maximum(head_m[on] - self.length_m[id_], row.from_m) - row.from_m
                track, origin_km = self._track(row, sign)
                ends = 1000 * (row.from_km - origin_km) + sign * np.array([front, back])
                tracks.setdefault(track, []).append((id_, times[on], ends.min(0), ends.max(0)))
        return tracks

    def collisions(self):
        found = []
        for track, bodies in self.bodies().items():
            bodies = [body for body in bodies if len(body[1])]
            for one, other in combinations(bodies, 2):
                if one[0] == other[0] or one[1][0] > other[1][-1] or other[1][0] > one[1][-1]:
                    continue
                times, i, j = np.intersect1d(one[1], other[1], return_indices=True)
                shared = np.minimum(one[3][i], other[3][j]) - np.maximum(one[2][i], other[2][j])
                if (shared > TOUCH_M).any() or (track[0] in self.stations and len(times)):
                    found.append((track, one[0], other[0], times[0]))
        return found

    def misplaced_tails(self):
        """Sections whose occupation does not run from the head's entry to the tail's exit."""
        found = []
        for id_, locks in self.result.occupancy.groupby("train"):
            rows, course = self.rows[id_], self.courses[id_]
            for lock in (
                locks[locks["section"].str.contains("block")]
                .dropna(subset="cleared_s")
                .itertuples()
            ):
                entered_m, cleared_m = np.interp(
                    [lock.entered_s, lock.cleared_s], rows["time_s"], rows["distance_m"]
                )
                pieces = course[
                    (course["edge"] == lock.section) & (course["from_m"] > entered_m - 1)
                ]
                pieces = pieces[pieces["from_m"] < cleared_m - self.length_m[id_]]
                one_way = (pieces["to_km"] > pieces["from_km"]).nunique() == 1
                if one_way and entered_m > 0 and cleared_m < rows["distance_m"].max() - 1:
                    covered_m = cleared_m - entered_m - (pieces["to_m"] - pieces["from_m"]).sum()
                    if not -1 < covered_m - self.length_m[id_] < self.overlap_m + 1:
                        found.append((id_, lock.section, covered_m))
        return found

    def overruns(self):
        """Moments at which a train could not stop short of track that it has not reserved."""
        found = []
        for id_, locks in self.result.occupancy.groupby("train"):
            rows = self.rows[id_]
            stop_m = rows["distance_m"] + (rows["speed_kmh"] / 3.6) ** 2 / (2 * self.braking[id_])
            for piece in self.courses[id_].itertuples():
                need_s = rows["time_s"][stop_m > piece.from_m + TOUCH_M].min()
                own = locks[locks["section"] == piece.edge]
                held = (own["reserved_s"] <= need_s) & ~(own["released_s"] < need_s)
                if need_s == need_s and not held.any():
                    found.append((id_, piece.edge, need_s))
        return found

    def speeding(self):
        found = []
        for id_, rows in self.rows.items():
            head_m, speed = rows["distance_m"].to_numpy(), rows["speed_kmh"].to_numpy()
            for row, _, cleared_m in self._places(id_):
                limit = _at(self.lines[row.line]["speed_kmh"], (row.from_km + row.to_km) / 2)
                limit = (
                    min(limit, 50) if isinstance(row.track, str) and int(row.track) > 2 else limit
                )
                on = (head_m >= row.from_m + TOUCH_M) & (head_m < cleared_m - TOUCH_M)
                if (speed[on] > min(limit, row.limit_kmh) + 1e-3).any():
                    found.append((id_, row.edge, speed[on].max()))
        return found


class Piece(NamedTuple):
    """Part of an edge: the train's distance at its ends, and the metres along the edge there."""

    edge: str
    from_m: float
    to_m: float
    start_m: float
    end_m: float

    @property
    def sign(self):
        return 1 if self.end_m > self.start_m else -1


class EdgeInspector(_Inspector):
    """For `nodes` and `edges`. Each edge needs an `id`, and a `from_km` to place trains by."""

    CHECKS = ("collisions", "double_locks", "jumps", "speeding")

    def __init__(self, stated, result):
        super().__init__(stated, result)
        self.edges = {edge["id"]: edge for edge in stated["topology"]["edges"]}
        self.services = {service["id"]: service for service in stated["timetable"]}
        links = [*stated.get("joins", ()), *stated.get("splits", ())]
        self.coupled = {frozenset((link["from"], link["to"])) for link in links}
        self.meeting = defaultdict(list)
        for id_ in self.edges:
            for sign in (1, -1):
                self.meeting[self._point(id_, sign)].append((id_, sign))

    def _point(self, id_, sign):
        """The node and point at which a train that runs this way leaves an edge."""
        edge = self.edges[id_]
        if sign > 0:
            return edge["to"], edge.get("to_point", "a")
        return edge["from"], edge.get("from_point", "b")

    def _before(self, id_, sign):
        """The edges, each with its direction, from which a train can come on to this one."""
        node, point = self._point(id_, -sign)
        return self.meeting[node, "b" if point == "a" else "a"]

    def _follows(self, one, other):
        if (one.edge, one.sign) == (other.edge, other.sign) and abs(
            one.end_m - other.start_m
        ) < 0.01:
            return True
        left_m = abs(one.end_m - (one.sign > 0) * self.edges[one.edge]["length_m"])
        skipped_m = abs(other.start_m - (other.sign < 0) * self.edges[other.edge]["length_m"])
        joined = (one.edge, one.sign) in self._before(other.edge, other.sign)
        return joined and max(left_m, skipped_m) < 0.01

    def _legs(self, id_):
        """The course, cut wherever the head does not simply run on."""
        legs = []
        for row in self.courses[id_].query("to_m > from_m + 1e-4").itertuples():
            along_m = 1000 * (np.array([row.from_km, row.to_km]) - self.edges[row.edge]["from_km"])
            piece = Piece(row.edge, row.from_m, row.to_m, *along_m)
            if not legs or not self._follows(legs[-1][-1], piece):
                legs.append([])
            legs[-1].append(piece)
        return legs

    def _stops(self, id_):
        """The distance of each call, and the formation in which the train leaves it."""
        calls = self.result.calls.query("train == @id_ and stops")
        service = self.services[id_]
        formation = service["formation"]
        stated = [call for call in service["calls"] if not call.get("pass")]
        for distance_m, call in zip(calls["distance_m"], stated, strict=True):
            formation = call.get("formation", formation)
            yield distance_m, formation

    def _under(self, first, length_m, known):
        """The track behind the start of a leg, as far as the train is certain to reach."""
        edge, sign, to_m, end_m = first.edge, first.sign, first.from_m, first.start_m
        while to_m > first.from_m - length_m:
            start_m = (sign < 0) * self.edges[edge]["length_m"]
            from_m = to_m - abs(end_m - start_m)
            if from_m < to_m:
                yield Piece(edge, from_m, to_m, start_m, end_m)
            ways = self._before(edge, sign)
            ways = ways if len(ways) == 1 else [way for way in ways if way[0] in known]
            if len(ways) != 1:
                return
            edge, sign = ways[0]
            to_m, end_m = from_m, (sign > 0) * self.edges[edge]["length_m"]

    def _covered(self, id_, braking):
        """Each piece, with the times, speeds and ends of the train there; and its way to a stop."""
        rows, stops = self.rows[id_], list(self._stops(id_))
        # At its last instant the stock may already be another train.
        rows = rows[(rows["time_s"] % STEP_S == 0) & (rows["time_s"] < rows["time_s"].max())]
        legs, known = self._legs(id_), set()
        for number, leg in enumerate(legs):
            # Standing where one leg ends and the next begins, it counts as on the earlier.
            first_m = leg[0].from_m + TOUCH_M if number else -np.inf
            on = rows[rows["distance_m"].between(first_m, leg[-1].to_m + TOUCH_M)]
            head_m, speed = on["distance_m"].to_numpy(), on["speed_kmh"].to_numpy()
            which = np.searchsorted([at_m + TOUCH_M for at_m, _ in stops], head_m).clip(1) - 1
            length_m, rate = np.array([self.formations[name] for _, name in stops])[which].T
            tip_m = head_m + braking * (speed / 3.6) ** 2 / (2 * rate)
            for piece in [*self._under(leg[0], length_m.max(initial=0), known), *leg]:
                ends = np.array([head_m - length_m, tip_m]) - piece.from_m
                there = (ends[1] > TOUCH_M) & (ends[0] < piece.to_m - piece.from_m - TOUCH_M)
                ends = piece.start_m + piece.sign * ends[:, there]
                yield piece, on["time_s"].to_numpy()[there], speed[there], np.sort(ends, axis=0)
            known = {piece.edge for piece in leg[-3:]}

    def collisions(self):
        places = defaultdict(list)
        for id_ in self.rows:
            for piece, times, _, (low_m, high_m) in self._covered(id_, braking=True):
                edge, (first_m, last_m) = self.edges[piece.edge], sorted(piece[3:])
                ends = low_m.clip(first_m), high_m.clip(max=last_m)
                places[piece.edge].append((id_, times, *ends))
                for node, at_m in ((edge["from"], 0), (edge["to"], edge["length_m"])):
                    over = (low_m < at_m - TOUCH_M) & (high_m > at_m + TOUCH_M)
                    if first_m - TOUCH_M < at_m < last_m + TOUCH_M:
                        places[f"node {node}"].append(
                            (id_, times[over], *np.indices((2, over.sum()))[0])
                        )
        return [
            (place, one[0], other[0], time_s)
            for place, bodies in places.items()
            for one, other in combinations([body for body in bodies if len(body[1])], 2)
            if (time_s := self._meet_s(one, other)) is not None
        ]

    def _meet_s(self, one, other):
        if one[0] == other[0] or one[1][0] > other[1][-1] or other[1][0] > one[1][-1]:
            return None
        times, i, j = np.intersect1d(one[1], other[1], return_indices=True)
        shared_m = np.minimum(one[3][i], other[3][j]) - np.maximum(one[2][i], other[2][j])
        met = times[shared_m > TOUCH_M]
        return met[0] if len(met) and {one[0], other[0]} not in self.coupled else None

    def jumps(self):
        """Places other than its stops where a train turns, or takes the sharp angle of a switch."""
        return [
            (id_, leg[0].edge, leg[0].from_m)
            for id_ in self.rows
            for _, leg in pairwise(self._legs(id_))
            if all(abs(at_m - leg[0].from_m) > TOUCH_M for at_m, _ in self._stops(id_))
        ]

    def speeding(self):
        return [
            (id_, piece.edge, speed.max())
            for id_ in self.rows
            for piece, _, speed, _ in self._covered(id_, braking=False)
            if (speed > self.edges[piece.edge]["speed_kmh"] + 1e-3).any()
        ]
