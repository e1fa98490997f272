"""Derive detection sections for the edges that state none.

A chain is a run of edges between signals, borders, switches and buffer stops. A chain that
branches from a switch belongs to that switch's section, since a train on it fouls the other
branch. Any other chain is a section of its own. Plain nodes play no part, so splitting an edge
changes nothing.
"""

from railsim.model.graph import End, Graph


def derive_sections(graph: Graph) -> None:
    taken = {name for edge in graph.edges for name in edge.sections}
    for index, edge in enumerate(graph.edges):
        if edge.sections:
            continue
        ahead, last = _follow(graph, 2 * index)
        behind, first = _follow(graph, 2 * index + 1)
        switches = sorted(
            {f"switch {graph.nodes[end[0]].name}" for end in (first, last) if _branches(graph, end)}
        )
        sections = tuple(switches) or (_own_name(graph, index, first, last, taken),)
        for member in {index, *ahead, *behind}:
            graph.edges[member].sections = sections


def _branches(graph: Graph, end: End) -> bool:
    return len(graph.leaving[end]) > 1


def _follow(graph: Graph, start: int) -> tuple[list[int], End]:
    """The further edges of a chain in one direction, and the point where it ends."""
    edges: list[int] = []
    heading = start
    while True:
        end = graph.arrival(heading)
        node, onward = graph.nodes[end[0]], graph.beyond(heading)
        if node.border or any(node.signal) or _branches(graph, end) or len(onward) != 1:
            return edges, end
        heading = onward[0]
        if heading == start or graph.edge(heading).sections:
            return edges, end
        edges.append(heading >> 1)


def _own_name(graph: Graph, index: int, first: End, last: End, taken: set[str]) -> str:
    name = "-".join(sorted(graph.nodes[node].name for node, _ in (first, last)))
    if name in taken:
        name = f"{name} ({graph.edges[index].name})"
    taken.add(name)
    return name
