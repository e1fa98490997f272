"""What can begin a delay: an incident, the interventions of one kind, or the timetable."""

import heapq
from collections import defaultdict
from typing import NamedTuple

TIMETABLE = "timetable"
# In a long queue everything has a little to do with everything. The greatest origins take the rest.
MOST_ORIGINS = 12
# What a dispatcher orders during a run has no entry among the incidents, and goes by its kind.
OF_INTERVENTION = {
    "hold": "held",
    "release": "held",
    "block-track": "track-closure",
    "reopen-track": "track-closure",
    "change-track": "change-track",
    "keep-connection": "keep-connection",
    "drop-connection": "drop-connection",
}


class Source(NamedTuple):
    kind: str
    incident: int | None


class Origin(NamedTuple):
    kind: str
    incident: int | None
    began_on: str

    @property
    def source(self) -> Source:
        return Source(self.kind, self.incident)


Mix = dict[Origin, float]


def only(mix: Mix, planned: bool) -> Mix:
    return {origin: part for origin, part in mix.items() if (origin.kind == TIMETABLE) == planned}


def blend(*parts: tuple[Mix, float]) -> Mix:
    """Mixes in the proportion of their weights, as shares that add up to 1."""
    whole: Mix = defaultdict(float)
    for mix, weight in parts:
        if weight > 0 and (total := sum(mix.values())):
            for origin, part in mix.items():
                whole[origin] += weight * part / total
    greatest = heapq.nlargest(MOST_ORIGINS, whole.items(), key=lambda item: item[1])
    total = sum(part for _, part in greatest)
    return {origin: part / total for origin, part in greatest}
