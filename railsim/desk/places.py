"""The track that a dispatcher can block: stations, and the stretches between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from railsim.model.incident_places import closed_sections
from railsim.model.incidents import TrackPlace
from railsim.model.scenario import Scenario
from railsim.views.links import line_links


@dataclass(frozen=True)
class Track:
    """One choice at a place. Over stated edges it takes several `parts` to block it."""

    label: str
    name: str
    parts: tuple[TrackPlace, ...]


@dataclass(frozen=True)
class Place:
    group: str
    label: str
    tracks: tuple[Track, ...]


def place_of(one: TrackPlace) -> TrackPlace:
    """An intervention's place, without its kind and time."""
    return TrackPlace(**{key: getattr(one, key) for key in TrackPlace.model_fields})


class Places:
    def __init__(self, scenario: Scenario) -> None:
        self._graph = scenario.graph
        self._labels = {id_: station.label for id_, station in scenario.stations.items()}
        self._line_labels = {line.id: line.label for line in scenario.topology.lines}
        self.all = [*self._stations(scenario), *self._lines(scenario), *self._edges(scenario)]
        tracks = (track for place in self.all for track in place.tracks)
        self._names = {frozenset(track.parts): track.name for track in tracks}

    def name(self, parts: frozenset[TrackPlace]) -> str:
        return self._names.get(parts) or ", ".join(sorted(map(self._spelt, parts)))

    def sections(self, parts: Iterable[TrackPlace]) -> set[str]:
        return {section for part in parts for section in closed_sections(self._graph, part)}

    def data(self) -> list[dict[str, Any]]:
        return [
            {"group": one.group, "label": one.label, "tracks": [t.label for t in one.tracks]}
            for one in self.all
        ]

    def _spelt(self, part: TrackPlace) -> str:
        if part.edge is not None:
            return f"edge {part.edge}"
        where = self._labels.get(part.station or "", part.station)
        line = self._line_labels.get(part.line or "", part.line)
        where = where or f"line {line} from km {part.from_km:g} to {part.to_km:g}"
        return where if part.track is None else f"track {part.track} of {where}"

    def _stations(self, scenario: Scenario) -> Iterator[Place]:
        for station in sorted(scenario.graph.tracks, key=self._labels.__getitem__):
            label = self._labels[station]
            ids = sorted(scenario.graph.tracks[station], key=lambda id_: (len(id_), id_))
            parts = [TrackPlace(station=station, track=id_) for id_ in ids]
            tracks = [Track(f"track {part.track}", self._spelt(part), (part,)) for part in parts]
            whole = Track("all tracks", label, (TrackPlace(station=station),))
            yield Place("Stations", label, (*tracks, whole))

    def _lines(self, scenario: Scenario) -> Iterator[Place]:
        for line in scenario.topology.lines:
            for link in line_links(line):
                start, end = self._labels[link.start], self._labels[link.end]
                label, km = f"{start} – {end}", line.stations_km
                whole = TrackPlace(line=line.id, from_km=km[link.start], to_km=km[link.end])
                is_double = any(piece.tracks > 1 for piece in link.pieces)
                tracks = [
                    Track(
                        f"towards {towards}",
                        f"{label}, track towards {towards}",
                        (whole.model_copy(update={"track": id_}),),
                    )
                    for id_, towards in (("1", end), ("2", start))
                    if is_double
                ]
                tracks.append(Track("both tracks" if is_double else "the track", label, (whole,)))
                yield Place(line.label, label, tuple(tracks))

    def _edges(self, scenario: Scenario) -> Iterator[Place]:
        sections: dict[str, set[str]] = defaultdict(set)
        for edge in scenario.graph.edges:
            sections[edge.name].update(edge.sections)
        for stations, edges in _edges_between(scenario).items():
            label = " – ".join(self._labels[station] for station in stations)
            parts = tuple(TrackPlace(edge=name) for name in _closing(edges, sections))
            single = [Track(self._spelt(part), self._spelt(part), (part,)) for part in parts]
            whole = Track("all tracks", label, parts)
            yield Place("Between stations", label, (whole, *(single if len(parts) > 1 else ())))


def _closing(edges: list[str], sections: dict[str, set[str]]) -> Iterator[str]:
    """Without those that the others close already, which it would be refused to reopen."""
    closed: set[str] = set()
    for edge in edges:
        if not sections[edge] <= closed:
            closed |= sections[edge]
            yield edge


def _edges_between(scenario: Scenario) -> dict[tuple[str, ...], list[str]]:
    """The stated edges of open line, by the stations that reach them without passing another."""
    graph, stated = scenario.graph, {edge.id for edge in scenario.topology.edges}
    reaching: dict[str, dict[str, None]] = defaultdict(dict)
    for station, tracks in graph.tracks.items() if stated else ():
        ahead = [2 * edge + way for edges in tracks.values() for edge in edges for way in (0, 1)]
        seen = set(ahead)
        while ahead:
            for heading in graph.beyond(ahead.pop()):
                if heading not in seen and graph.edge(heading).station is None:
                    seen.add(heading)
                    ahead.append(heading)
                    reaching[graph.edge(heading).name][station] = None
    stretches = defaultdict(list)
    for edge, stations in reaching.items():
        if edge in stated and len(stations) > 1:
            stretches[tuple(stations)].append(edge)
    return stretches
