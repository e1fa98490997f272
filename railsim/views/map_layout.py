"""Where stations go on the map: at their coordinates, or failing those on a schematic."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import spsolve

from railsim.model.topology import Topology
from railsim.views.links import Link

Place = tuple[float, float]
KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Layout:
    """Places in km east and north if `to_scale`. Nodes have places only where a file gives them."""

    stations: dict[str, Place]
    nodes: dict[str, Place]
    to_scale: bool
    estimated: int = 0  # stations placed between their neighbours


def lay_out(topology: Topology, links: list[Link]) -> Layout:
    stations, nodes = _projected(topology)
    for station, own in _nodes_of_stations(topology, nodes).items():
        stations.setdefault(station, (float(own[:, 0].mean()), float(own[:, 1].mean())))
    if len(set(stations.values())) < max(2, len(topology.stations) // 4):
        return Layout(_schematic([station.id for station in topology.stations], links), {}, False)
    between = _between_neighbours(stations, links)
    return Layout(stations | between, nodes, True, len(between))


def _projected(topology: Topology) -> tuple[dict[str, Place], dict[str, Place]]:
    """Stations and nodes on a plane that is true to scale at their mean latitude."""
    stations, nodes = (
        {p.id: (p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None}
        for places in (topology.stations, topology.nodes)
    )
    known = [*stations.values(), *nodes.values()]
    if not known:
        return {}, {}
    east_km = KM_PER_DEGREE * math.cos(math.radians(sum(lat for lat, _ in known) / len(known)))

    def project(places: dict[str, Place]) -> dict[str, Place]:
        return {
            id_: (((lon - known[0][1] + 180) % 360 - 180) * east_km, lat * KM_PER_DEGREE)
            for id_, (lat, lon) in places.items()
        }

    return project(stations), project(nodes)


def _nodes_of_stations(topology: Topology, nodes: dict[str, Place]) -> dict[str, np.ndarray]:
    own: dict[str, list[Place]] = defaultdict(list)
    for edge in topology.edges:
        if edge.station is not None:
            own[edge.station] += [nodes[node] for node in (edge.start, edge.end) if node in nodes]
    return {station: np.array(places) for station, places in own.items() if places}


def _neighbours(links: Iterable[Link]) -> dict[str, list[str]]:
    neighbours: dict[str, list[str]] = defaultdict(list)
    for link in links:
        if link.end not in neighbours[link.start]:
            neighbours[link.start].append(link.end)
            neighbours[link.end].append(link.start)
    return neighbours


def _between_neighbours(known: dict[str, Place], links: list[Link]) -> dict[str, Place]:
    """Places for the other stations, as if links were springs: on a plain line, by their km."""
    links = _without_loose_ends(known, links)
    names = list(_neighbours(links))
    index = {name: n for n, name in enumerate(names)}
    if all(name in known for name in names):
        return {}
    ends = [index[link.start] for link in links], [index[link.end] for link in links]
    stiffness = [1 / max(link.length_km, 1e-3) for link in links]
    springs = coo_array((stiffness, ends), shape=(len(names),) * 2)
    fixed = np.array([name in known for name in names])
    part = connected_components(springs, directed=False)[1]
    free = np.flatnonzero(~fixed & np.isin(part, part[fixed]))
    if free.size == 0:
        return {}
    forces = laplacian(springs + springs.T).tocsr()[free]
    anchors = np.array([known.get(name, (0, 0)) for name in names])
    places = spsolve(forces[:, free].tocsc(), -(forces @ anchors)).reshape(-1, 2)
    return {names[n]: (x, y) for n, (x, y) in zip(free, places, strict=True)}


def _without_loose_ends(known: dict[str, Place], links: list[Link]) -> list[Link]:
    """Beyond the last located station of a branch nothing tells which way it goes."""
    while True:
        loose = {s for s, near in _neighbours(links).items() if len(near) == 1 and s not in known}
        if not loose:
            return links
        links = [link for link in links if link.start not in loose and link.end not in loose]


def _schematic(stations: list[str], links: list[Link]) -> dict[str, Place]:
    """The longest way runs along the top, and each branch drops to a row of its own."""
    neighbours = _neighbours(links)
    places: dict[str, Place] = {}
    rows = count()
    for station in stations:
        if station in places:
            continue
        far_end = list(_tree(station, neighbours))[-1]
        root = station if len(neighbours[station]) == 1 else far_end
        children = _tree(root, neighbours)
        depth: dict[str, int] = {}
        for parent in reversed(children):
            depth[parent] = 1 + max((depth[child] for child in children[parent]), default=0)
        stack: list[tuple[str, int, int | None]] = [(root, 0, None)]
        while stack:
            here, column, row = stack.pop()
            row = next(rows) if row is None else row
            places[here] = (column, -row)
            onward = sorted(children[here], key=depth.__getitem__)
            stack += [(child, column + 1, row if child == onward[-1] else None) for child in onward]
    return places


def _tree(root: str, neighbours: dict[str, list[str]]) -> dict[str, list[str]]:
    """The children of each station, breadth first from `root`."""
    children: dict[str, list[str]] = {root: []}
    queue = [root]
    for station in queue:
        for neighbour in neighbours[station]:
            if neighbour not in children:
                children[neighbour] = []
                children[station].append(neighbour)
                queue.append(neighbour)
    return children
