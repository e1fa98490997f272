"""Signalling that could have no effect, or would need more blocks than a run can hold."""

from collections.abc import Iterator
from itertools import pairwise

from railsim.model.faults import Fault, Place
from railsim.model.limits import MAX_BLOCKS, MAX_BLOCKS_PER_LINE
from railsim.model.names import quoted
from railsim.model.station_plan import extent_km
from railsim.model.topology import Edge, Line, Station, Topology

# The keys that only some systems use, with those systems.
_USED_BY = {
    "distant_m": ("two-aspect",),
    "sighting_s": ("two-aspect", "three-aspect"),
    "authority_step_m": ("moving-block",),
}


def system_faults(track: Line | Edge, place: Place) -> Iterator[Fault]:
    system, stated = track.signalling.system, track.signalling.model_fields_set
    for key, systems in _USED_BY.items():
        if key in stated and system not in systems:
            yield Fault(
                f"{key} has no effect under {system}. It is for {' and '.join(systems)}.",
                (*place, "signalling", key),
            )


def line_faults(line: Line, place: Place) -> Iterator[Fault]:
    yield from system_faults(line, place)
    yield from _block_signal_faults(line, place)
    # Edges are spared this: a stated route can give them an overlap.
    if line.signalling.model_fields_set & {"overlap_m", "overlap_release_s"} == {
        "overlap_release_s"
    }:
        yield Fault(
            "overlap_release_s has no effect without overlap_m.",
            (*place, "signalling", "overlap_release_s"),
        )
    if line.reversible and line.one_way:
        yield Fault("a line cannot be both reversible and one_way.", (*place, "reversible"))
    elif line.reversible and 2 not in line.tracks.values():
        yield Fault(
            "reversible has no effect without double track. Single track is run both ways anyway.",
            (*place, "reversible"),
        )
    if (blocks := _blocks(line)) > MAX_BLOCKS_PER_LINE:
        key = ("signalling", "authority_step_m") if _moves(line) else ("block_length_m",)
        yield Fault(
            f"it would have {blocks:,} {'steps of moving block' if _moves(line) else 'blocks'}, "
            f"and the limit is {MAX_BLOCKS_PER_LINE:,}. Raise {key[-1]}.",
            (*place, *key),
        )


def _block_signal_faults(line: Line, place: Place) -> Iterator[Fault]:
    first, last = min(line.stations_km.values()), max(line.stations_km.values())
    seen: set[tuple[float, str]] = set()
    for index, signal in enumerate(line.signals):
        here = (*place, "signals", index)
        ways = [signal.direction] if signal.direction else ["rising", "falling"]
        faces = {(signal.km, way) for way in ways}
        if not first < signal.km < last:
            yield Fault(
                f"km {signal.km:g} is not between the ends of the line, "
                f"at km {first:g} and {last:g}.",
                here,
            )
        elif line.one_way and line.one_way not in ways:
            yield Fault(f"one_way lets no train run in the direction {quoted(ways[0])}.", here)
        elif faces & seen:
            yield Fault(f"another signal stands at km {signal.km:g} already.", here)
        seen |= faces


def network_faults(topology: Topology) -> Iterator[Fault]:
    stations = {station.id: station for station in topology.stations}
    for index, line in enumerate(topology.lines):
        if line.switch_speed_kmh is not None:
            yield from _switch_faults(line, stations, ("topology", "lines", index))
    unsignalled = {node.id for node in topology.nodes if node.signal is None}
    for index, route in enumerate(topology.routes):
        if route.start in unsignalled:
            yield Fault(
                f"a route starts at a signal, and node {quoted(route.start)} has none.",
                ("topology", "routes", index, "from"),
            )
    steps = (e.length_m / e.signalling.authority_step_m for e in topology.edges if _moves(e))
    if (blocks := sum(map(_blocks, topology.lines)) + round(sum(steps))) > MAX_BLOCKS:
        yield Fault(
            f"the network would have {blocks:,} blocks and steps of moving block, "
            f"and the limit is {MAX_BLOCKS:,}.",
            ("topology", "lines" if topology.lines else "edges"),
        )


def _switch_faults(line: Line, stations: dict[str, Station], place: Place) -> Iterator[Fault]:
    here = (*place, "switch_speed_kmh")
    if not _has_open_line_switch(line, stations):
        yield Fault(
            "switch_speed_kmh has no effect, because the number of tracks never changes between "
            "two stations. For the switches of a station, state it on the station.",
            here,
        )
    elif line.one_way == "rising":
        yield Fault("switch_speed_kmh is for falling km, and one_way lets no train run so.", here)


def _has_open_line_switch(line: Line, stations: dict[str, Station]) -> bool:
    changes = [km for (_, before), (km, after) in pairwise(line.tracks.items()) if before != after]
    places = sorted((km, extent_km(stations[id_])) for id_, km in line.stations_km.items())
    return any(
        low + low_reach < km < high - high_reach
        for (low, low_reach), (high, high_reach) in pairwise(places)
        for km in changes
    )


def _moves(track: Line | Edge) -> bool:
    return track.signalling.system == "moving-block"


def _blocks(line: Line) -> int:
    kms = line.stations_km.values()
    block_m = line.signalling.authority_step_m if _moves(line) else line.block_length_m
    if block_m is None:
        return len(kms) - 1 + len(line.signals)
    return round(1000 * (max(kms) - min(kms)) / block_m)
