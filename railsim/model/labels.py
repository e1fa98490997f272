"""What people call the stations and the clock-face lines of a scenario."""

from collections import Counter
from collections.abc import Mapping

from railsim.model.scenario import Scenario
from railsim.model.takt_runs import LineRun


class Labels:
    """A name that two share is followed by the id, so that labels tell things apart as ids do."""

    def __init__(self, scenario: Scenario) -> None:
        self.stations = _distinct({id_: one.label for id_, one in scenario.stations.items()})
        lines = scenario.takt.lines if scenario.takt else ()
        self.lines = _distinct({line.id: line.group for line in lines})

    def run(self, run: LineRun) -> str:
        return f"{self.lines[run.line.id]} to {self.stations[run.stops[-1].station]}"

    def place(self, place: str) -> str:
        return place_name(place, self.stations)


def place_name(place: str, names: Mapping[str, str]) -> str:
    """Of a station, or of several in a row as results join them. Any other place is its own."""
    for joint in () if place in names else (", ", " – ", "–"):
        if all(part in names for part in place.split(joint)):
            return joint.join(names[part] for part in place.split(joint))
    return names.get(place, place)


def _distinct(names: Mapping[str, str]) -> dict[str, str]:
    uses = Counter(names.values())
    return {
        id_: name if uses[name] == 1 or name == id_ else f"{name} ({id_})"
        for id_, name in names.items()
    }
