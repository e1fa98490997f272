"""Moving block on edges that are stated directly: cut them into steps of authority."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from railsim.model.graph import A, B, Graph, GraphEdge, GraphNode
from railsim.model.line_layout import SWITCH_CLEARANCE_KM, block_borders


def cut_into_steps(graph: Graph) -> None:
    """Each edge keeps its number for its first step. No step ends foul of a switch."""
    joined = Counter(end for edge in graph.edges for end in edge.ends)
    for index, edge in enumerate(list(graph.edges)):
        if edge.signalling.system != "moving-block" or edge.station or edge.sections:
            continue
        first_km, last_km = (SWITCH_CLEARANCE_KM * (joined[end] > 1) for end in edge.ends)
        length_km = edge.length_m / 1000
        borders = block_borders(first_km, length_km - last_km, edge.signalling.authority_step_m)
        if borders:
            graph.edges[index], *rest = _steps(graph, edge, [km / length_km for km in borders])
            graph.edges += rest


def _steps(graph: Graph, edge: GraphEdge, shares: list[float]) -> list[GraphEdge]:
    nodes = [
        graph.add_node(GraphNode(f"{edge.name} {share * edge.length_m:.0f} m", (True, True)))
        for share in shares
    ]
    starts = [edge.ends[0], *((node, B) for node in nodes)]
    ends = [*((node, A) for node in nodes), edge.ends[1]]
    span_km = edge.km[1] - edge.km[0]
    return [
        replace(
            edge,
            ends=(start, end),
            length_m=(high - low) * edge.length_m,
            km=(edge.km[0] + low * span_km, edge.km[0] + high * span_km),
        )
        for start, end, (low, high) in zip(starts, ends, pairwise([0, *shares, 1]), strict=True)
    ]
