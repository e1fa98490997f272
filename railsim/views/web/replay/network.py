"""What the replay needs of a network. It is worked out once, however many days are shown on it."""

import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from railsim.model.graph import End, Graph
from railsim.model.scenario import Scenario
from railsim.views.corridors import Itinerary
from railsim.views.naming import Names
from railsim.views.web.packing import Rounded, coded
from railsim.views.web.replay.drawing import Drawing, is_signalled
from railsim.views.web.replay.edge_plan import EdgePlanner
from railsim.views.web.replay.geography import map_data
from railsim.views.web.replay.line_plan import LinePlanner

_PX = 0.01

# By the id of a graph, for as long as that lives. Nothing in here may refer to the graph.
_known: dict[int, dict[object, Any]] = {}


def network_data(scenario: Scenario, itineraries: Sequence[Itinerary]) -> dict[str, Any]:
    graph = scenario.graph
    if id(graph) not in _known:
        edges = _edges(graph, Names(scenario))
        _known[id(graph)] = {"edges": edges, "map": map_data(graph, scenario.topology)}
        weakref.finalize(graph, _known.pop, id(graph), None)
    known = _known[id(graph)]
    ways = [tuple((link.start, link.end, link.line) for link in one.links) for one in itineraries]
    new = {way: one for way, one in zip(ways, itineraries, strict=True) if way not in known}
    for way, drawing in zip(new, drawings(scenario, list(new.values())), strict=True):
        known[way] = _plan(graph, drawing)
    plans = [
        {"id": one.id, "name": one.label, **known[way]}
        for way, one in zip(ways, itineraries, strict=True)
        if known[way]
    ]
    return {"edges": known["edges"], "map": known["map"], "plans": plans}


def drawings(scenario: Scenario, itineraries: Sequence[Itinerary]) -> list[Drawing]:
    """Lines and stated edges share no station, so a corridor is all of one kind."""
    if not itineraries:
        return []
    lines = LinePlanner(scenario.graph, scenario.topology)
    edges = EdgePlanner(scenario.graph, scenario.topology)
    return [
        (lines if one.stations[0] in lines.plans else edges).draw(one.links) for one in itineraries
    ]


def signal_number(end: End) -> int:
    return 2 * end[0] + end[1]


def _edges(graph: Graph, names: Names) -> dict[str, Any]:
    edges = graph.edges
    sections = coded([section for edge in edges for section in edge.sections])
    return {
        "length_m": Rounded([edge.length_m for edge in edges], 0.1),
        "inStation": Rounded([edge.station is not None for edge in edges]),
        "first": Rounded(np.cumsum([0, *(len(edge.sections) for edge in edges)])),
        "section": sections,
        "sectionNames": names.places(sections["names"]),
    }


def _plan(graph: Graph, drawing: Drawing) -> dict[str, Any]:
    """`tracks` has a row for each edge, with the x of its start and of its end."""
    if not drawing.strands:
        return {}
    tracks, signals = [], []
    for number, (headings, borders, _) in enumerate(drawing.strands):
        for heading, left, right in zip(headings, borders, borders[1:], strict=False):
            tracks.append(
                (heading >> 1, number, *((right, left) if heading & 1 else (left, right)))
            )
            for way, x, facing in ((heading, right, 1), (heading ^ 1, left, -1)):
                if system := _system(graph, way):
                    signals.append((signal_number(graph.arrival(way)), number, x, facing, system))
    points = [point for strand in drawing.strands for point in strand.points]
    return {
        "strands": {
            "first": Rounded(np.cumsum([0, *(len(one.points) for one in drawing.strands)])),
            **_table(points, x=_PX, y=1),
        },
        "tracks": _table(tracks, edge=1, strand=1, x0=_PX, x1=_PX),
        "signals": _table(signals, signal=1, strand=1, x=_PX, facing=1, system=None),
        "marks": _table(drawing.marks, kind=None, text=None, x=_PX, y=1, facing=1),
    }


def _system(graph: Graph, heading: int) -> str | None:
    """Of the signal at which a heading ends, if there is one that a train could pass."""
    if not graph.is_open(heading) or not is_signalled(graph, heading):
        return None
    onward = (graph.edge(after) for after in graph.beyond(heading) if graph.is_open(after))
    return next((edge.signalling.system for edge in onward), None)


def _table(rows: Sequence[Sequence[Any]], **steps: float | None) -> dict[str, Any]:
    """Columns rounded to their steps. Those without one are texts."""
    columns = list(zip(*rows, strict=True)) or [()] * len(steps)
    return {
        name: coded(column) if step is None else Rounded(np.array(column, float), step)
        for (name, step), column in zip(steps.items(), columns, strict=True)
    }
