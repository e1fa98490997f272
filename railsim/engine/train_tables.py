"""The rows of each working: the train, its moves and its calls.

Workings of one *kind* have the same services on the same path, and copy one set of rows.
"""

from math import nan

import numpy as np

from railsim.engine import records
from railsim.engine.names import RunRows
from railsim.engine.network_tables import Numbering, PathRows
from railsim.engine.tables import NONE, Rows, blank, spread, starts
from railsim.model.dependencies import Working
from railsim.model.routes import Footing
from railsim.model.scenario import Scenario
from railsim.model.timetable import Call, Train

# Two stops on one track closer together than this may send the later train to another.
TRACK_REUSE_S = 120.0

_CALL_FIELDS = (
    "planned_arrival_s",
    "planned_departure_s",
    "min_dwell_s",
    "step",
    "platform",
    "station",
    "stock",
    "run",
    "stops",
    "reverses",
    "placed",
    "coasts",
)


class TrainTables:
    def __init__(self, scenario: Scenario, kinds: list[Working], paths: list[PathRows]) -> None:
        self.scenario, self.kinds, self.paths = scenario, kinds, paths
        self.stations = Numbering[str]()

    def build(self, workings: list[Working], kind_of: Rows, named: list[Train]) -> dict[str, Rows]:
        """The tables `trains`, `moves` and `calls`, and the `runs` of the named trains."""
        numbers = {train.id: run for run, train in enumerate(named)}
        run_of = np.array([numbers[t.id] for working in workings for t in working.trains], np.int64)
        first_run = starts(np.array([len(working.trains) for working in workings], np.int64))
        trains = self._trains()[kind_of]
        trains["index"], trains["run"] = np.arange(len(trains)), run_of[first_run]

        counts, calls = _copied(*self._calls(), kind_of)
        trains["calls"], trains["first_call"] = counts, starts(counts)
        calls["run"] = run_of[np.repeat(first_run, counts) + calls["run"]]
        shift_s = np.array([train.shift_s for train in named])[calls["run"]]
        calls["planned_arrival_s"] += shift_s
        calls["planned_departure_s"] += shift_s

        counts, moves = _copied(*self._moves(), kind_of)
        trains["first_move"] = starts(counts)
        moves["train"] = np.repeat(trains["index"], counts)
        moves["run"] = run_of[np.repeat(first_run, counts) + moves["run"]]
        trains["priority"] = moves["priority"][trains["first_move"]]
        return {
            "trains": trains,
            "calls": calls,
            "moves": moves,
            "runs": _runs(trains, calls, len(named)),
        }

    def _trains(self) -> Rows:
        rows = blank(records.Train, len(self.kinds))
        gates = Numbering[tuple[int, int]]()
        rows["first_step"] = [path.first_step for path in self.paths]
        rows["steps"] = rows["reach"] = rows["leaves_at"] = [path.steps for path in self.paths]
        rows["gate"] = [
            gates[path.first_step, self._priority(kind.trains[0])]
            for kind, path in zip(self.kinds, self.paths, strict=True)
        ]
        ends = (kind.trains[-1].service.calls[-1] for kind in self.kinds)
        rows["lingers"] = [call.departure is not None or bool(call.min_dwell_s) for call in ends]
        return rows

    def _priority(self, train: Train) -> int:
        return 0 if self.scenario.dispatching == "first-come" else train.service.priority

    def _calls(self) -> tuple[Rows, list[int]]:
        rows = []
        for kind, path_rows in zip(self.kinds, self.paths, strict=True):
            path = kind.path
            for run, train in enumerate(kind.trains):
                first, after = kind.firsts[run : run + 2]
                coasts = (train.service.driving or self.scenario.driving) == "coasting"
                for index, visit in enumerate(path.visits[first:after], first):
                    route, placed = path.steps[visit.step][0], path.is_placed(visit)
                    times = (nan, nan, 0.0)
                    if visit.call is not None:
                        call = train.service.calls[visit.call]
                        times = _times(call, placed and index > 0, index == after - 1)
                    last = visit.platform == len(route.platforms) - 1
                    place = (visit.step, visit.platform, self.stations[visit.station])
                    flags = (visit.stops, last and isinstance(route.end, Footing), placed, coasts)
                    rows.append((*times, *place, path_rows.stocks[visit.step], run, *flags))
        calls = blank(records.Call, len(rows))
        for name, column in zip(_CALL_FIELDS, np.array(rows, float).T, strict=False):
            calls[name] = column
        return calls, [len(kind.path.visits) for kind in self.kinds]

    def _moves(self) -> tuple[Rows, list[int]]:
        sizes = [path.steps + 1 for path in self.paths]
        moves = blank(records.Move, sum(sizes))
        moves["option"] = [option for path in self.paths for option in path.usual]
        moves["start_m"] = [start_m for path in self.paths for start_m in path.start_m]
        runs, priorities, counts = [], [], []
        for kind, size in zip(self.kinds, sizes, strict=True):
            firsts = [*(kind.path.visits[visit].step for visit in kind.firsts[:-1]), size]
            for run, train in enumerate(kind.trains):
                runs.append(run)
                priorities.append(self._priority(train))
                counts.append(firsts[run + 1] - firsts[run])
        moves["run"], moves["priority"] = np.repeat(runs, counts), np.repeat(priorities, counts)
        return moves, sizes


def _times(call: Call, taken_over: bool, last: bool) -> tuple[float, float, float]:
    """Planned arrival and departure, and the shortest dwell."""
    arrival_s = nan if call.arrival is None else call.arrival
    departure_s = nan if call.departure is None else call.departure
    if call.passes:
        passing_s = arrival_s if call.departure is None else departure_s
        return passing_s, passing_s, 0.0
    if taken_over and call.formation is not None:
        return nan, departure_s, 0.0
    if taken_over or (last and call.departure is None):
        return nan if taken_over else arrival_s, departure_s, call.min_dwell_s or 0.0
    return arrival_s, departure_s, call.shortest_dwell_s


def _copied(rows: Rows, sizes: list[int], kind_of: Rows) -> tuple[Rows, Rows]:
    """How many of these rows each working has, and all their copies."""
    counts = np.array(sizes, np.int64)
    return counts[kind_of], rows[spread(starts(counts)[kind_of], counts[kind_of])]


def _runs(trains: Rows, calls: Rows, count: int) -> Rows:
    runs = blank(RunRows, count)
    runs["working"] = NONE
    firsts = np.flatnonzero(np.diff(calls["run"], prepend=NONE))
    lasts = np.append(firsts[1:], len(calls))[: len(firsts)] - 1
    run, working = calls["run"][firsts], np.repeat(trains["index"], trains["calls"])[firsts]
    runs["working"][run], runs["first_call"][run], runs["last_call"][run] = working, firsts, lasts
    runs["first_move"][run] = trains["first_move"][working] + calls["step"][firsts]
    runs["last_move"][run] = trains["first_move"][working] + calls["step"][lasts]
    return runs


def _likely_times(tables: dict[str, Rows], move: Rows) -> tuple[Rows, Rows]:
    """When each call is likely to begin and end; NaN where the timetable does not tell.

    A pass without a time lies between its neighbours' times. To a stop without an arrival time
    the train runs flat out.
    """
    calls, at_m = tables["calls"], tables["moves"]["start_m"][move]
    arrival_s, departure_s, dwell_s = (calls[name] for name in _CALL_FIELDS[:3])
    from_s, until_s = (
        np.fmin(arrival_s, departure_s - dwell_s),
        np.fmax(departure_s, arrival_s + dwell_s),
    )
    index, timed = np.arange(len(calls)), ~np.isnan(until_s)
    before = np.maximum.accumulate(np.where(timed, index, 0))
    after = np.minimum.accumulate(np.where(timed, index, len(index) - 1)[::-1])[::-1]
    share = (at_m - at_m[before]) / np.maximum(at_m[after] - at_m[before], 1.0)
    between_s = until_s[before] + share * (from_s[after] - until_s[before])
    kept = ~timed & (calls["run"][after] == calls["run"]) & ~np.isnan(arrival_s[after])
    from_s, until_s = (
        np.where(kept, between_s, from_s),
        np.where(kept, between_s + dwell_s, until_s),
    )
    last = np.r_[0, before[:-1]][: len(index)]
    flat_out_s = (
        until_s[last] + (at_m - at_m[last]) / tables["stocks"]["max_speed_mps"][calls["stock"]]
    )
    early = timed & np.isnan(arrival_s) & ~calls["placed"]
    return np.where(early, np.fmin(from_s, flat_out_s), from_s), until_s


def mark_shared_tracks(tables: dict[str, Rows]) -> None:
    """Mark the calls at which the timetable has another train on the usual track.

    A train with no time but its first departure, as an extra train is, has no place in it.
    """
    trains, calls, moves = tables["trains"], tables["calls"], tables["moves"]
    move = np.repeat(trains["first_move"], trains["calls"]) + calls["step"]
    from_s, until_s = _likely_times(tables, move)
    timed = np.flatnonzero(~np.isnan(from_s))
    timed = timed[np.bincount(calls["run"][timed])[calls["run"][timed]] > 1]
    route = tables["options"]["route"][moves["option"][move[timed]]]
    section = tables["spans"]["section"][tables["routes"]["last_span"][route]]
    order = np.lexsort((from_s[timed], section))
    timed, section = timed[order], section[order]
    # Shifting each section's times apart lets one running maximum serve all sections.
    apart_s = 1e8 * section
    taken_s = np.maximum.accumulate(until_s[timed] + apart_s)[:-1] - apart_s[1:]
    later = np.r_[False, from_s[timed[1:]] < taken_s + TRACK_REUSE_S][: len(timed)]
    close = np.r_[(np.diff(from_s[timed]) < TRACK_REUSE_S / 2) & later[1:], False][: len(timed)]
    calls["shares_track"][timed] = later | close
