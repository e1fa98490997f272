"""A row for each lock: occupancy, and blocking times with their six parts."""

import numpy as np
import pandas as pd

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.day import Day
from railsim.engine.logbook.places import routes_of
from railsim.engine.logbook.runs import spells
from railsim.engine.names import named
from railsim.engine.records import Guard
from railsim.engine.tables import NONE, Rows, blank
from railsim.engine.tasks import Task

_TIMES = ("reserved_s", "entered_s", "cleared_s", "released_s")


class _Locks:
    """The locks that were made. One that a train takes again while it holds it counts once."""

    def __init__(self, day: Day) -> None:
        self.day, locks = day, day.arrays["locks"]
        self.rows = np.flatnonzero(~np.isnan(locks["reserved_s"]))
        self.times = {name: locks[name][self.rows] for name in _TIMES}
        first_moves = day.arrays["trains"]["first_move"]
        self.moves = first_moves[locks["train"][self.rows]] + locks["step"][self.rows]
        self.runs = day.arrays["moves"]["run"][self.moves]
        kept = self._merge(locks["before"][self.rows])
        kept = kept[np.argsort(self.runs[kept], kind="stable")]
        self.rows, self.moves, self.runs = self.rows[kept], self.moves[kept], self.runs[kept]
        self.times = {name: column[kept] for name, column in self.times.items()}
        self.spans = locks["span"][self.rows]

    def _merge(self, before: Rows) -> Rows:
        again, times = np.flatnonzero(before != NONE), self.times
        earliers = self.rows.searchsorted(before[again])
        # Where trains ignore each other, a section may stay locked long after this one has left.
        is_held = ~(times["released_s"][earliers] < times["reserved_s"][again])
        again, earliers = again[is_held], earliers[is_held]
        # An overlap that the next route replaces at once was never held.
        keep = ~((times["released_s"] == times["reserved_s"]) & np.isnan(times["entered_s"]))
        # For each lock taken again, the first of its own train; and those that follow another's.
        firsts: dict[int, int] = {}
        handovers = []
        for row, earlier in zip(again.tolist(), earliers.tolist(), strict=True):
            first = firsts.get(earlier, earlier)
            if self.runs[row] != self.runs[first]:
                handovers.append((first, row))
                continue
            firsts[row], keep[row] = first, False
            for name in ("cleared_s", "released_s"):
                times[name][first] = np.maximum(times[name][first], times[name][row])
        starts_s = spells(self.day)[0] if handovers else again
        for earlier, row in handovers:
            # NaN if the stock never arrives, and so stays with the train that brings it.
            at_s = np.maximum(starts_s[self.runs[row]], times["reserved_s"][row])
            times["released_s"][earlier] = times["reserved_s"][row] = at_s
            times["cleared_s"][earlier] = np.fmin(times["cleared_s"][earlier], at_s)
            times["entered_s"][row] = np.fmax(times["entered_s"][row], at_s)
            keep[row] &= not np.isnan(at_s)
        return np.flatnonzero(keep)

    def frame(self, **columns: Rows) -> pd.DataFrame:
        day, spans = self.day, self.day.arrays["spans"]
        section, sections = spans["section"][self.spans], day.names.network.sections
        edges = (edge for edge in day.scenario.graph.edges if edge.station is not None)
        tracks = {edge.sections[-1]: (edge.station, edge.track) for edge in edges}
        places = [tracks.get(name, (None, None)) for name in sections]
        return pd.DataFrame(
            {
                "train": named(day.names.ids, self.runs),
                "section": named(sections, section),
                **columns,
                "kind": named([guard.name.lower() for guard in Guard], spans["guard"][self.spans]),
                "station": named([station for station, _ in places], section),
                "track": named([track for _, track in places], section),
            },
            copy=False,
        )


def occupancy_table(day: Day) -> pd.DataFrame:
    locks = _Locks(day)
    return locks.frame(**locks.times)


def route_locks(day: Day) -> dict[str, Rows]:
    """The locks in numbers, by run, with the step, the way and the intervals of each."""
    locks, arrays = _Locks(day), day.arrays
    spans, routes = arrays["spans"][locks.spans], arrays["routes"][routes_of(day, locks.moves)]
    return {
        "run": locks.runs,
        "step": arrays["locks"]["step"][locks.rows],
        **{name: spans[name] for name in ("section", "way")},
        **{name: locks.times[name] for name in ("reserved_s", "released_s")},
        **{name: routes[name] for name in ("following_s", "crossing_s")},
    }


def blocking_table(day: Day) -> pd.DataFrame:
    locks, arrays = _Locks(day), day.arrays
    passages = blank(records.Passage, len(arrays["locks"]))
    Arrays(arrays.tables | {"passages": passages}).perform(Task.PASSAGES)
    passages, spans = passages[locks.rows], arrays["spans"][locks.spans]
    moves, numbers = arrays["moves"][locks.moves], routes_of(day, locks.moves)
    reserved_s, _, cleared_s, released_s = locks.times.values()
    signal_s = np.fmax(np.fmin(passages["signal_s"], cleared_s), reserved_s)
    left_s = np.fmax(np.fmin(passages["left_s"], cleared_s), signal_s)
    routes = arrays["routes"][numbers]
    setting_s = np.minimum(routes["setting_s"], signal_s - reserved_s)
    sighting_s = np.minimum(
        routes["sighting_s"] + routes["reaction_s"], signal_s - reserved_s - setting_s
    )
    signal_m = moves["start_m"] - moves["origin_m"]
    return locks.frame(
        **_kms(day, numbers, locks.spans),
        from_m=signal_m + spans["enter_m"],
        to_m=signal_m + spans["leave_m"],
        signal_m=signal_m,
        reserved_s=reserved_s,
        released_s=released_s,
        setting_s=setting_s,
        sighting_s=sighting_s,
        approach_s=signal_s - reserved_s - setting_s - sighting_s,
        running_s=left_s - signal_s,
        clearing_s=cleared_s - left_s,
        release_s=released_s - cleared_s,
        **_intervals(day, locks, routes),
    )


def _intervals(day: Day, locks: _Locks, routes: Rows) -> dict[str, Rows]:
    """Those that hold for each lock: crossing on a route from a signal, following at its end."""
    arrays, rows = day.arrays, day.arrays["locks"][locks.rows]
    steps = arrays["steps"][arrays["trains"]["first_step"][rows["train"]] + rows["step"]]
    holds = ~steps["restarts"] & (arrays["spans"]["guard"][locks.spans] == Guard.ROUTE)
    ends = holds & (locks.spans == routes["last_span"])
    return {
        "following_s": np.where(ends, routes["following_s"], np.nan),
        "crossing_s": np.where(holds, routes["crossing_s"], np.nan),
    }


def _kms(day: Day, routes: Rows, spans: Rows) -> dict[str, Rows]:
    """The line and km of each lock, from the pieces of its route."""
    arrays = day.arrays
    numbers, firsts, which = np.unique(spans, return_index=True, return_inverse=True)
    span, route, pieces = (
        arrays["spans"][numbers],
        arrays["routes"][routes[firsts]],
        arrays["pieces"],
    )
    found = {}
    for name, at_m, inward_m in (
        ("from_km", span["enter_m"], 1e-5),
        ("to_km", span["leave_m"], -1e-5),
    ):
        piece = route["first_piece"].copy()
        while (
            on := (piece < route["last_piece"]) & (pieces["end_m"][piece] < at_m + inward_m)
        ).any():
            piece += on
        at = pieces[piece]
        found[name] = (at["start_km"] + at["km_per_m"] * (at_m - at["start_m"]))[which]
        found.setdefault("line", named(day.names.network.lines, at["line"][which]))
    return {name: found[name] for name in ("line", "from_km", "to_km")}
