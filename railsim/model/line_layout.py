"""Expand the `lines` shorthand into nodes and edges.

Every edge runs forward along rising km. Each line through a station has its own copy of each
station track, with its own km, limits and gradient; the copies are one section, and meet in the
middle, where a train may change line.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import Any

from railsim.model.faults import Fault, InputError
from railsim.model.fields import value_at
from railsim.model.graph import A, B, End, Graph, GraphEdge, GraphNode, Limit
from railsim.model.station_plan import WRONG_SIDE, StationPlan, extent_km
from railsim.model.topology import Line, Station, Topology
from railsim.model.units import KMH

# Assumed drag of a smooth tunnel, by its number of tracks.
TUNNEL_KG_PER_M = {1: 23.0, 2: 10.0}
# From a switch on the open line to the signals that guard it.
SWITCH_CLEARANCE_KM = 0.1
SAME_KM = 1e-9

RISING, FALLING = (True, False), (False, True)


def lay_lines(graph: Graph, topology: Topology) -> None:
    stations = {station.id: station for station in topology.stations}
    faults = [f for n, line in enumerate(topology.lines) for f in _overlaps(n, line, stations)]
    faults += [f for n, line in enumerate(topology.lines) for f in _misplaced(n, line, stations)]
    if faults:
        raise InputError(faults)
    # By id, so that the order in the file decides nothing.
    lines = sorted(topology.lines, key=lambda line: line.id)
    lines_at = defaultdict(list)
    for line in lines:
        for id_ in line.stations_km:
            lines_at[id_].append(line)
    plans = {id_: StationPlan(stations[id_], meeting) for id_, meeting in lines_at.items()}
    middles = {id_: _middles(graph, plan) for id_, plan in plans.items()}
    for line in lines:
        layer = _LineLayer(graph, line)
        order = _in_order(line)
        homes = {id_: layer.station(plans[id_], middles[id_]) for id_ in order}
        for low, high in pairwise(order):
            layer.open_line(f"{line.id} {low}-{high}", homes[low][1], homes[high][0])


def _in_order(line: Line) -> list[str]:
    return sorted(line.stations_km, key=line.stations_km.__getitem__)


def _overlaps(index: int, line: Line, stations: dict[str, Station]) -> list[Fault]:
    faults = []
    for low, high in pairwise(_in_order(line)):
        gap_km = line.stations_km[high] - line.stations_km[low]
        needed_km = extent_km(stations[low]) + extent_km(stations[high])
        if gap_km < needed_km - SAME_KM:
            message = (
                f"line {line.id}: the throats of {low} and {high} overlap. They are "
                f"{gap_km * 1000:.0f} m apart and need {needed_km * 1000:.0f} m. "
                "Move one, or shorten track_length_m or throat_m."
            )
            faults.append(Fault(message, ("topology", "lines", index, "stations_km", high)))
    return faults


def _misplaced(index: int, line: Line, stations: dict[str, Station]) -> list[Fault]:
    """Signals by hand that stand where a station or a switch has its own."""
    taken = [(km, extent_km(stations[id_]), id_) for id_, km in line.stations_km.items()]
    taken += [(km, SWITCH_CLEARANCE_KM, "a switch") for km in _switches(line)]
    return [
        Fault(
            f"line {line.id}: the signal at km {signal.km:g} stands within the signals of {name}, "
            f"which reach from km {km - extent:g} to {km + extent:g}. Move it, or leave it out.",
            ("topology", "lines", index, "signals", number),
        )
        for number, signal in enumerate(line.signals)
        for km, extent, name in taken
        if abs(signal.km - km) <= extent + SAME_KM
    ]


def _switches(line: Line) -> list[float]:
    return [km for (_, before), (km, after) in pairwise(line.tracks.items()) if before != after]


def _middles(graph: Graph, plan: StationPlan) -> list[int]:
    station = plan.station
    return [
        graph.add_node(GraphNode(f"{station.id} {n + 1}", lat=station.lat, lon=station.lon))
        for n in range(plan.tracks)
    ]


def block_borders(low_km: float, high_km: float, block_m: float | None) -> list[float]:
    """Blocks of the stated length; the first and last share what is left over."""
    if block_m is None:
        return []
    blocks = math.ceil((high_km - low_km) * 1000 / block_m - 1e-6)
    first_km = (low_km + high_km - (blocks - 2) * block_m / 1000) / 2
    return [first_km + n * block_m / 1000 for n in range(blocks - 1)]


# The km of a place across the line, and a node there on each track: rising first, then falling.
_Across = tuple[float, list[int]]
# Limits, gradient, radius, tunnel drag and wires.
_Track = tuple[tuple[Limit, ...], float, float, float, bool]


class _LineLayer:
    def __init__(self, graph: Graph, line: Line) -> None:
        self.graph = graph
        self.line = line
        self.by_hand = False  # whether the open line being laid has stated signals
        profiles: list[dict[float, Any]] = [
            line.speed_kmh,
            line.gradient_permille,
            line.radius_m,
            line.tunnel,
            line.electrified,
            *(limit.speed_kmh for limit in line.speed_limits),
        ]
        self.changes = sorted({km for profile in profiles for km in list(profile)[1:]})
        self.switches = _switches(line)
        self._tracks: dict[tuple[int, int, float], _Track] = {}

    def station(self, plan: StationPlan, middles: list[int]) -> dict[int, _Across]:
        """Lay the station's tracks and throats. Returns its home signals by side, low km first."""
        station = plan.station
        flipped = station.id in self.line.reversed_at
        exits = [self._station_track(plan, track, node) for track, node in enumerate(middles)]
        switch_kmh = station.switch_speed_kmh or station.loop_speed_kmh
        homes = {}
        for approach in (a for a in plan.approaches if a.line is self.line):
            side = approach.end ^ flipped
            name = f"{station.id} home {'ab'[approach.end]}"
            nodes = [
                self._node(name, FALLING if side else RISING, station.id)
                for _ in range(approach.tracks)
            ]
            homes[side] = (approach.home_km, nodes)
            for line_track, home in enumerate(nodes):
                lead = line_track ^ flipped if approach.tracks == 2 else 0
                for track, ends in enumerate(exits):
                    (low_km, low), (high_km, high) = sorted([(approach.home_km, home), ends[side]])
                    straight = plan.is_straight(approach, lead, track)
                    self._lay(
                        (low_km, (low, B)),
                        (high_km, (high, A)),
                        plan.throat_sections(approach, lead, track),
                        math.inf if straight else switch_kmh,
                        throat=True,
                        **self._directions(line_track, approach.tracks),
                    )
        return homes

    def _station_track(self, plan: StationPlan, track: int, middle: int) -> list[tuple[float, int]]:
        """Lay both halves of a track. Returns its exit signals, low km first."""
        station, name = plan.station, str(track + 1)
        flipped = station.id in self.line.reversed_at
        km, half_km = self.line.stations_km[station.id], station.track_length_m / 2000
        low = self._node(f"{station.id} exit {'ab'[flipped]}{name}", FALLING, station.id)
        high = self._node(f"{station.id} exit {'ba'[flipped]}{name}", RISING, station.id)
        rank = (plan.rank(track, 1 ^ flipped), plan.rank(track, 0 ^ flipped))
        for start, end in (
            ((km - half_km, (low, B)), (km, (middle, A ^ flipped))),
            ((km, (middle, B ^ flipped)), (km + half_km, (high, A))),
        ):
            self._lay(
                start,
                end,
                (f"{station.id} track {name}",),
                math.inf if track < plan.through else station.loop_speed_kmh,
                rank=rank,
                wrong_side=(rank[0] == WRONG_SIDE, rank[1] == WRONG_SIDE),
                station=station.id,
                track=name,
            )
        return [(km - half_km, low), (km + half_km, high)]

    def open_line(self, name: str, start: _Across, end: _Across) -> None:
        """Lay the line between two stations' home signals, with its islands and blocks."""
        low_km, high_km = start[0] + SAME_KM, end[0] - SAME_KM
        switches = [km for km in self.switches if low_km < km < high_km]
        self.by_hand = any(low_km < signal.km < high_km for signal in self.line.signals)
        places = [start[0], *switches, end[0]]
        sections = 0
        for before, km, after in zip(places, switches, places[2:], strict=False):
            clearance_km = min(SWITCH_CLEARANCE_KM, (km - before) / 3, (after - km) / 3)
            low = self._across(km - clearance_km, len(start[1]), RISING)
            high = self._across(km + clearance_km, 3 - len(start[1]), FALLING)
            sections = self._blocks(name, sections, start, low)
            self._switch(low, km, high)
            start = high
        self._blocks(name, sections, start, end)

    def _switch(self, low: _Across, km: float, high: _Across) -> None:
        name = f"{self.line.id} switch km {km:g}"
        switch = self.graph.add_node(GraphNode(name))
        for side, (side_km, nodes) in enumerate((low, high)):
            for track, node in enumerate(nodes):
                ends = [(side_km, (node, B ^ side)), (km, (switch, A ^ side))]
                cap_kmh = (self.line.switch_speed_kmh if track else None) or math.inf
                start, end = ends[::-1] if side else ends
                self._lay(
                    start, end, (name,), cap_kmh, throat=True, **self._directions(track, len(nodes))
                )

    def _block_signals(
        self, low_km: float, high_km: float
    ) -> list[tuple[float, tuple[bool, bool]]]:
        line = self.line
        if not self.by_hand:
            moving = line.signalling.system == "moving-block"
            block_m = line.signalling.authority_step_m if moving else line.block_length_m
            return [(km, (True, True)) for km in block_borders(low_km, high_km, block_m)]
        ways: dict[float, set[str | None]] = defaultdict(set)
        for signal in line.signals:
            if low_km < signal.km < high_km:
                ways[signal.km].add(signal.direction)
        return [(km, (ways[km] != {"falling"}, ways[km] != {"rising"})) for km in sorted(ways)]

    def _blocks(self, name: str, counted: int, start: _Across, end: _Across) -> int:
        tracks = len(start[1])
        signals = self._block_signals(start[0], end[0])
        places = [start, *(self._across(km, tracks, ways) for km, ways in signals), end]
        directions = [self._directions(track, tracks) for track in range(tracks)]
        for block, ((low_km, lows), (high_km, highs)) in enumerate(pairwise(places), counted + 1):
            for track in range(tracks):
                section = f"{name} block {block}" + (f" track {track + 1}" if tracks == 2 else "")
                self._lay(
                    (low_km, (lows[track], B)),
                    (high_km, (highs[min(track, len(highs) - 1)], A)),
                    (section,),
                    track=str(track + 1),
                    **directions[track],
                )
        return counted + len(places) - 1

    def _directions(self, track: int, tracks: int) -> dict[str, Any]:
        if self.line.one_way is not None:
            return {"open": RISING if self.line.one_way == "rising" else FALLING}
        if tracks == 1:
            return {}
        if self.line.reversible:
            return {"wrong_line": (FALLING, RISING)[track]}
        return {"open": (RISING, FALLING)[track]}

    def _across(self, km: float, tracks: int, signal: tuple[bool, bool]) -> _Across:
        name = f"{self.line.id} km {km:.3f}"
        return km, [self.graph.add_node(GraphNode(name, signal)) for _ in range(tracks)]

    def _node(self, name: str, signal: tuple[bool, bool], station: str | None = None) -> int:
        return self.graph.add_node(GraphNode(name, signal, station=station))

    def _lay(
        self,
        start: tuple[float, End],
        end: tuple[float, End],
        sections: tuple[str, ...],
        cap_kmh: float = math.inf,
        **attributes: Any,
    ) -> None:
        """Join two points by as many edges as there are changes of the line between them."""
        line = self.line
        first = bisect_right(self.changes, start[0] + SAME_KM)
        last = bisect_left(self.changes, end[0] - SAME_KM)
        places = [start[0], *self.changes[first:last], end[0]]
        tail = start[1]
        for index, (low_km, high_km) in enumerate(pairwise(places), 2):
            head = end[1] if index == len(places) else (self.graph.add_node(GraphNode("")), A)
            km = (low_km + high_km) / 2
            limits, gradient, radius_m, tunnel, electrified = self._track_at(km, cap_kmh)
            edge = GraphEdge(
                name=sections[0],
                ends=(tail, head),
                length_m=max(round((high_km - low_km) * 1000, 9), 0.0),
                limits=limits,
                signalling=line.signalling,
                gradient_permille=gradient,
                radius_m=radius_m,
                tunnel_kg_per_m=tunnel,
                electrified=electrified,
                sections=sections,
                line=line.id,
                km=(low_km, high_km),
                **attributes,
            )
            self.graph.edges.append(edge)
            tail = (head[0], B)

    def _track_at(self, km: float, cap_kmh: float) -> _Track:
        """Shared by all edges between two changes, which under moving block are thousands."""
        line = self.line
        key = (bisect_right(self.changes, km), bisect_right(self.switches, km), cap_kmh)
        if key not in self._tracks:
            tunnel = line.tunnel_kg_per_m or TUNNEL_KG_PER_M[value_at(line.tracks, km)]
            self._tracks[key] = (
                self._limits(km, cap_kmh),
                value_at(line.gradient_permille, km),
                value_at(line.radius_m, km),
                tunnel if value_at(line.tunnel, km) else 0.0,
                value_at(line.electrified, km),
            )
        return self._tracks[key]

    def _limits(self, km: float, cap_kmh: float) -> tuple[Limit, ...]:
        exceptions = (
            Limit(
                min(value_at(limit.speed_kmh, km), cap_kmh) * KMH,
                None if limit.direction is None else limit.direction == "falling",
                limit.category,
            )
            for limit in self.line.speed_limits
        )
        return (Limit(min(value_at(self.line.speed_kmh, km), cap_kmh) * KMH), *exceptions)
