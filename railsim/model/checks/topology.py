"""Networks that contradict themselves, or state something that would have no effect."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from railsim.model.faults import Fault, Place
from railsim.model.limits import MIN_RADIUS_M
from railsim.model.names import quoted, suggestion
from railsim.model.topology import Edge, Line, Node, Station, Topology

_PROFILES = ("tracks", "speed_kmh", "gradient_permille", "radius_m", "tunnel", "electrified")
_LAID_OUT_BY_LINES = ("tracks", "track_length_m", "throat_m", "loop_speed_kmh", "switch_speed_kmh")
# A line is often a piece of a longer one, and keeps that one's profiles.
FAR_OFF_KM = 100


def position_faults(point: Station | Node, place: Place) -> Iterator[Fault]:
    if (point.lat is None) != (point.lon is None):
        stated, missing = ("lon", "lat") if point.lat is None else ("lat", "lon")
        yield Fault(f"{stated} needs {missing} as well.", (*place, stated))


def line_faults(line: Line, place: Place) -> Iterator[Fault]:
    yield from _limit_faults(line, place)
    yield from _far_off_faults(line, place)
    for radius_m in dict.fromkeys(line.radius_m.values()):
        yield from _radius_faults(radius_m, place)
    if line.tunnel_kg_per_m is not None and not any(line.tunnel.values()):
        yield _needless_drag(place)
    for index, station in enumerate(line.reversed_at):
        if station not in line.stations_km:
            yield Fault(
                f"reversed_at names {quoted(station)}, which is not on this line."
                + suggestion(station, line.stations_km),
                (*place, "reversed_at", index),
            )


def edge_faults(edge: Edge, place: Place) -> Iterator[Fault]:
    yield from _limit_faults(edge, place)
    yield from _radius_faults(edge.radius_m, place)
    if edge.tunnel_kg_per_m is not None and not edge.tunnel:
        yield _needless_drag(place)
    for key, needed in (("track", "station"), ("from_km", "line"), ("to_km", "from_km")):
        if getattr(edge, key) is not None and getattr(edge, needed) is None:
            yield Fault(f"{key} needs {needed} as well.", (*place, key))


def _needless_drag(place: Place) -> Fault:
    return Fault("tunnel_kg_per_m has no effect without tunnel.", (*place, "tunnel_kg_per_m"))


def _radius_faults(radius_m: float, place: Place) -> Iterator[Fault]:
    if 0 < radius_m < MIN_RADIUS_M:
        yield Fault(
            f"a radius of {radius_m:g} m is too tight. "
            f"Write {MIN_RADIUS_M} or more, or 0 for straight track.",
            (*place, "radius_m"),
        )


def _limit_faults(track: Line | Edge, place: Place) -> Iterator[Fault]:
    cases = [(limit.direction, limit.category) for limit in track.speed_limits]
    last = {case: index for index, case in enumerate(cases)}
    for index, (direction, category) in enumerate(cases):
        here = (*place, "speed_limits", index)
        winner = max(last.get(case, 0) for case in (cases[index], (None, category)))
        winner = max(winner, last.get((direction, None), 0))
        if direction is None and category is None:
            yield Fault("it needs a direction or a category; speed_kmh is for all trains.", here)
        elif direction and track.one_way and direction != track.one_way:
            yield Fault(f"one_way lets no train run in the direction {quoted(direction)}.", here)
        elif winner > index and cases[winner] != (None, None):
            yield Fault(
                f"it never applies, because speed limit {winner + 1} replaces it. "
                "Put the narrower limit last.",
                here,
            )


def _far_off_faults(line: Line, place: Place) -> Iterator[Fault]:
    last_km = max(line.stations_km.values())
    for key in _PROFILES:
        starts = list(getattr(line, key))
        if len(starts) > 1 and starts[-1] > last_km + FAR_OFF_KM:
            yield Fault(
                f"{key} changes at km {starts[-1]:g}, far beyond the last station at km "
                f"{last_km:g}. Its keys are km, not metres.",
                (*place, key),
            )


def network_faults(topology: Topology) -> Iterator[Fault]:
    yield from _station_faults(topology)
    yield from _corridor_faults(topology)
    joined = {node for edge in topology.edges for node in (edge.start, edge.end)}
    for index, node in enumerate(topology.nodes):
        if node.id not in joined:
            yield Fault("no edge joins it. Add one, or remove it.", ("topology", "nodes", index))


def _station_faults(topology: Topology) -> Iterator[Fault]:
    on_lines = {station for line in topology.lines for station in line.stations_km}
    on_edges = {edge.station for edge in topology.edges}
    for index, station in enumerate(topology.stations):
        place = ("topology", "stations", index)
        if station.id in on_lines and station.id in on_edges:
            yield Fault("both a line and edges state its tracks. Keep one of them.", place)
        elif station.id in on_edges:
            for key in _LAID_OUT_BY_LINES:
                if key in station.model_fields_set and getattr(station, key) is not None:
                    yield Fault(f"{key} has no effect where edges state the tracks.", (*place, key))
        elif station.id not in on_lines:
            yield Fault(
                "it has no track. Add it to the stations_km of a line or name it on an edge.", place
            )


def _corridor_faults(topology: Topology) -> Iterator[Fault]:
    lines_at: dict[str, set[str]] = defaultdict(set)
    for line in topology.lines:
        for station in line.stations_km:
            lines_at[station].add(line.id)
    for edge in topology.edges:
        if edge.station is not None and edge.line is not None:
            lines_at[edge.station].add(edge.line)
    for index, corridor in enumerate(topology.corridors):
        for step, (before, station) in enumerate(pairwise(corridor.stations), 1):
            place = ("topology", "corridors", index, "stations", step)
            if before == station:
                yield Fault(f"it names {quoted(station)} twice in a row.", place)
            elif not lines_at[before] & lines_at[station]:
                yield Fault(
                    f"no line has both {quoted(before)} and {quoted(station)}. "
                    "Add the station between them where it changes line.",
                    place,
                )


def line_extents(topology: Topology) -> dict[str, tuple[float, float]]:
    """The lowest and highest km at which each line has track."""
    reach_km = {s.id: (s.track_length_m / 2 + s.throat_m) / 1000 for s in topology.stations}
    kms: dict[str, list[float]] = defaultdict(list)
    for line in topology.lines:
        for station, km in line.stations_km.items():
            kms[line.id] += [km - reach_km[station], km + reach_km[station]]
    for edge in topology.edges:
        if edge.line is not None and edge.from_km is not None:
            to_km = edge.from_km + edge.length_m / 1000 if edge.to_km is None else edge.to_km
            kms[edge.line] += [edge.from_km, to_km]
    return {line: (min(values), max(values)) for line, values in kms.items()}
