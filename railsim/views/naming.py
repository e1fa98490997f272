"""Stations, lines and formations by their names. Results and their sentences have ids."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from railsim.model.labels import place_name
from railsim.model.scenario import Scenario

# What `line_layout` puts after a station's or a line's id to name a signal or a section.
_OF_STATION = re.compile(r"(home|exit|throat) [ab]\d*|(track )?\d+")
_OF_LINE = re.compile(r"(switch )?km -?[\d.]+")
_BLOCK = re.compile(r"(.+) (block \d+( track \d)?)")
_ALONG_LINE = re.compile(r"(km -?[\d.]+(?: to -?[\d.]+)? of )(.+)")
_COUPLING = " (coupling)"

# In a sentence, only the words before an id tell a line from a station or a train of that id.
_KM = r"-?[\d.]+"
_BEFORE_ID = re.compile(
    rf"\b(?:(?P<line>km {_KM}(?: to {_KM})? of (?:track \S+ of )?)"
    r"|(?P<either>track \S+ of )"
    r"|(?:at|first on|leave|reach|into) (?!km -?\d|track \S+ of ))"
    r"|^(?=.* is locked for )"
)
_AFTER_ID = re.compile(r"[.,:;]?(?= |$)")


class Names:
    """Where scenarios name one id differently, the first counts."""

    def __init__(self, *scenarios: Scenario) -> None:
        self._scenarios = scenarios[::-1]

    @cached_property
    def _stations(self) -> dict[str, str]:
        return {id_: s.label for one in self._scenarios for id_, s in one.stations.items()}

    @cached_property
    def _lines(self) -> dict[str, str]:
        return {line.id: line.label for one in self._scenarios for line in one.topology.lines}

    @cached_property
    def _formations(self) -> dict[str, str]:
        stock = (each for one in self._scenarios for each in one.rollingstock.formations)
        return {formation.id: formation.name or formation.id for formation in stock}

    def line(self, id_: str) -> str:
        return self._lines.get(id_, id_)

    def formation(self, id_: str) -> str:
        return self._formations.get(id_, id_)

    def place(self, place: Any) -> str:
        """A station or several, a leg, or a signal or section of a line. Any other is its own."""
        return (self._known(place) or place) if isinstance(place, str) else ""

    def places(self, places: Iterable[Any]) -> list[str]:
        places = list(places)
        named = {place: self.place(place) for place in set(places)}
        return [named[place] for place in places]

    def sentence(self, text: str) -> str:
        """Such as the reason why a train did not finish, with its places by name."""
        parts, done = [], 0
        for lead in _BEFORE_ID.finditer(text):
            if lead.start() < done:
                continue
            ends = [found.start() for found in _AFTER_ID.finditer(text, lead.end())]
            for end in reversed(ends):
                id_ = text[lead.end() : end]
                name = self._lines.get(id_) if lead["line"] else self._known(id_)
                if name := name or (lead["either"] and self._lines.get(id_)):
                    parts += [text[done : lead.end()], name]
                    done = end
                    break
        return "".join([*parts, text[done:]])

    def _known(self, place: str) -> str | None:
        if place in self._stations:
            return self._stations[place]
        if place.endswith(_COUPLING) and (section := self._known(place.removesuffix(_COUPLING))):
            return section + _COUPLING
        if (along := _ALONG_LINE.fullmatch(place)) and along[2] in self._lines:
            return along[1] + self._lines[along[2]]
        if (several := place_name(place, self._stations)) != place:
            return several
        for head, rest in _cuts(place, " "):
            if head in self._stations and _OF_STATION.fullmatch(rest):
                return f"{self._stations[head]} {rest}"
            if head in self._lines and _OF_LINE.fullmatch(rest):
                return f"{self._lines[head]} {rest}"
            if head in self._lines and (block := _BLOCK.fullmatch(rest)):
                return f"{self._lines[head]}, {self._leg(block[1]) or block[1]} {block[2]}"
        return self._leg(place)

    def _leg(self, place: str) -> str | None:
        for start, end in _cuts(place, "-"):
            if start in self._stations and end in self._stations:
                return f"{self._stations[start]} – {self._stations[end]}"
        return None


def _cuts(text: str, joint: str) -> Iterator[tuple[str, str]]:
    """Each way to cut it in two, since an id may hold the joint itself."""
    parts = text.split(joint)
    for n in range(1, len(parts)):
        yield joint.join(parts[:n]), joint.join(parts[n:])
