"""Check a run from its tables and its input alone, knowing nothing of the interlocking.

A train's body is the stretch of km that its head has last run over, as long as the train. Two
bodies may overlap only side by side: on different tracks of a station, or on double track.
"""

from itertools import combinations

import numpy as np

STEP_S = 2.0
TOUCH_M = 0.01


def _at(profile, km):
    if not isinstance(profile, dict):
        return profile
    starts = sorted(profile)
    return profile[max([start for start in starts if start <= km] or starts[:1])]


class Inspector:
    def __init__(self, stated, result):
        self.result = result
        self.lines = {line["id"]: line for line in stated["topology"]["lines"]}
        signalling = [line.get("signalling", {}) for line in self.lines.values()]
        self.overlap_m = max(one.get("overlap_m", 0) for one in signalling)
        self.stations = {station["id"]: station for station in stated["topology"]["stations"]}
        vehicles = {vehicle["id"]: vehicle for vehicle in stated["rollingstock"]["vehicles"]}
        formations = {
            formation["id"]: formation for formation in stated["rollingstock"]["formations"]
        }
        named = result.trains.set_index("train")["formation"]
        self.length_m = {id_: vehicles[name]["length_m"] for id_, name in named.items()}
        self.braking = {
            id_: formations[name].get("braking_mps2", 0.6) for id_, name in named.items()
        }
        self.rows = dict(list(result.sample(STEP_S).groupby("train")))
        self.courses = {id_: result.course(id_) for id_ in self.rows}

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

    def double_locks(self):
        table = self.result.occupancy.fillna({"released_s": np.inf}).sort_values("reserved_s")
        before = table.groupby("section")["released_s"].shift()
        return table[table["reserved_s"] < before].to_dict("records")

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

    def faults(self):
        checks = (
            self.collisions,
            self.double_locks,
            self.misplaced_tails,
            self.overruns,
            self.speeding,
        )
        return {check.__name__: found for check in checks if (found := check())}
