"""Incidents as rows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from railsim.engine import records
from railsim.engine.names import Names
from railsim.engine.tables import NONE, Rows, filled
from railsim.model import incidents as kinds
from railsim.model.incident_places import Places
from railsim.model.units import KMH

LONGEST_WARNING_S = 180.0

_Row = tuple[Any, ...]


class IncidentTables:
    def __init__(
        self,
        tables: dict[str, Rows],
        names: Names,
        incidents: Sequence[kinds.Incident],
        places: Places,
    ) -> None:
        self.trains, self.calls = tables["trains"], tables["calls"]
        self.names, self.incidents, self.places = names, incidents, places

    def build(self) -> dict[str, Rows]:
        self._delay_entries()
        self._slow_drivers()
        dwells = filled(records.Dwell, sorted(self._dwells(), key=lambda row: row[3]))
        calls, firsts = np.unique(dwells["call"], return_index=True)
        self.calls["first_dwell"][calls] = firsts
        restrictions = filled(records.Restriction, self._restrictions())
        times = {*restrictions["warned_s"], *restrictions["until_s"]} - {-inf, inf}
        limits = [(time_s, 0, NONE, NONE, NONE, NONE, inf) for time_s in times]
        changes = [*limits, *self._closures(), *self._efforts()]
        changes.sort(key=lambda row: (row[0], row[3]))
        return {
            "restrictions": restrictions,
            "failures": filled(records.Failure, self._failures()),
            "dwells": dwells,
            "changes": filled(records.Change, changes),
        }

    def _each(self, kind: type) -> Iterator[tuple[int, Any]]:
        return ((n, one) for n, one in enumerate(self.incidents) if isinstance(one, kind))

    def _delay_entries(self) -> None:
        for _, delay in self._each(kinds.EntryDelay):
            for run in self.names.running(delay.train):
                origin = self.calls[run["first_call"]]
                origin["earliest_s"] = max(origin["earliest_s"], origin["planned_departure_s"])
                origin["earliest_s"] += delay.delay_s

    def _slow_drivers(self) -> None:
        for _, slow in self._each(kinds.DriverPerformance):
            for run in self.names.running(slow.train):
                shares = self.calls["performance"][run["first_call"] : run["last_call"] + 1]
                np.minimum(shares, 1 - slow.slower_percent / 100, out=shares)

    def _restrictions(self) -> Iterator[_Row]:
        lines, stocks = self.names.network.lines, self.names.network.stocks
        for _, one in self._each(kinds.SpeedRestriction):
            if one.line in lines:
                kms = sorted((one.from_km, one.to_km))
                limit_mps, (from_s, until_s) = one.speed_kmh * KMH, one.window_s
                braking_s = max((s.max_speed_mps - limit_mps) / s.braking_mps2 for s in stocks)
                warned_s = from_s - min(max(braking_s, 0.0), LONGEST_WARNING_S)
                yield *kms, limit_mps, warned_s, from_s, until_s, lines[one.line]

    def _failures(self) -> Iterator[_Row]:
        ends = self.names.network.ends
        for index, one in self._each(kinds.SignalFailure):
            for signal in sorted(self.places.signals[index] & ends.keys()):
                yield *one.window_s, one.delay_s, one.speed_kmh * KMH, ends[signal], index

    def _dwells(self) -> Iterator[_Row]:
        calls, runs = self.calls, self.names.runs[self.names.runs["working"] != NONE]
        leaves = calls["stops"].copy()
        leaves[runs["last_call"]] = False
        # Where the formation changes, the first of the two rows has the stop.
        leaves[1:] &= ~calls["placed"][1:] | (calls["run"][1:] != calls["run"][:-1])
        stations = {station: number for number, station in enumerate(self.names.stations)}
        left = np.where(leaves, calls["station"], NONE)
        for index, one in self._each(kinds.LongerDwell):
            parts = [(0, len(calls))]
            if one.train is not None:
                parts = [(r["first_call"], r["last_call"]) for r in self.names.running(one.train)]
            for first, last in parts if one.station in stations else ():
                there = first + np.flatnonzero(left[first:last] == stations[one.station])
                yield from ((*one.window_s, one.delay_s, call, index) for call in there)

    def _closures(self) -> Iterator[_Row]:
        sections = self.names.network.sections
        for index, one in self._each(kinds.TrackClosure):
            for name in (name for name in self.places.sections[index] if name in sections):
                for time_s, value in zip(one.window_s, (1, -1), strict=True):
                    if time_s < inf:
                        yield time_s, value, sections[name], NONE, NONE, index, one.window_s[1]

    def _efforts(self) -> Iterator[_Row]:
        """Where windows overlap, the least share holds."""
        windows: dict[tuple[int, int, int], list[tuple[float, float, float]]] = {}
        for _, one in self._each(kinds.ReducedTraction):
            for run in self.names.running(one.train):
                key = (int(run["working"]), int(run["first_call"]), int(run["last_call"]))
                windows.setdefault(key, []).append((*one.window_s, one.share))
        for (train, first, last), found in windows.items():
            times = sorted({inf, *(time_s for window in found for time_s in window[:2])})
            for time_s, _ in pairwise(times):
                share = min(
                    (s for start, until, s in found if start <= time_s < until), default=1.0
                )
                for call in np.arange(first, last + 1) - self.trains["first_call"][train]:
                    yield time_s, share, NONE, train, call, NONE, inf
