"""The connections of the day between two stations."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from railsim.model.checks.link_times import short_links
from railsim.model.clock import Time, format_clock
from railsim.model.faults import InputError
from railsim.model.names import quoted
from railsim.model.scenario import Scenario
from railsim.passengers.asking import find_station, hours
from railsim.passengers.changes import Changes
from railsim.passengers.scan import Scan, Way
from railsim.timed_trains import TimedTrains, timed_trains


@dataclass(frozen=True)
class Leg:
    """A ride in one train. Stations are given by their ids."""

    train: str
    group: str | None
    origin: str
    destination: str
    departure_s: float
    arrival_s: float
    departure_track: str
    arrival_track: str
    distance_km: float
    stays_seated: bool  # reached through a join or a split, which is no change


@dataclass(frozen=True)
class Journey:
    legs: tuple[Leg, ...]
    beaten: bool = False  # another leaves no earlier and arrives no later

    @property
    def departure_s(self) -> float:
        return self.legs[0].departure_s

    @property
    def arrival_s(self) -> float:
        return self.legs[-1].arrival_s

    @property
    def duration_min(self) -> float:
        return round((self.arrival_s - self.departure_s) / 60, 3)

    @property
    def changes(self) -> int:
        return sum(not leg.stays_seated for leg in self.legs[1:])

    @property
    def distance_km(self) -> float:
        return round(sum(leg.distance_km for leg in self.legs), 3)

    def to_dict(self) -> dict[str, Any]:
        names = ("departure_s", "arrival_s", "duration_min", "changes", "distance_km", "beaten")
        return {
            **{name: getattr(self, name) for name in names},
            **_clocks(self),
            "legs": [asdict(leg) | _clocks(leg) for leg in self.legs],
        }


@dataclass(frozen=True)
class Journeys:
    """In the order of departure: those that no other beats, and every direct train."""

    origin: str
    destination: str
    journeys: tuple[Journey, ...]
    findings: list[str]

    @property
    def per_day(self) -> int:
        return sum(not journey.beaten for journey in self.journeys)

    @property
    def best(self) -> Journey | None:
        """The quickest; of several, the first with the fewest changes."""
        return min(self.journeys, key=lambda one: (one.duration_min, one.changes), default=None)

    @property
    def best_min(self) -> float | None:
        return None if self.best is None else self.best.duration_min

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "origin": self.origin,
            "destination": self.destination,
            "best_min": self.best_min,
            "per_day": self.per_day,
            "journeys": [journey.to_dict() for journey in self.journeys],
            "findings": self.findings,
        }


def journeys(
    scenario: Scenario,
    origin: str,
    destination: str,
    *,
    transfer_s: float | None = None,
    window: tuple[Time, Time] | None = None,
) -> Journeys:
    """All sensible connections of the day, by the timetable. Incidents are ignored.

    A station is an id, a name or the beginning of one. `transfer_s` takes the place of the
    scenario's shortest changes. `window` is the first and the last departure, as clock times or
    seconds; None leaves an end open.
    """
    origin, destination = find_station(scenario, origin), find_station(scenario, destination)
    if origin == destination:
        name = quoted(scenario.stations[origin].label)
        raise InputError(f"the journey starts and ends at {name}. Name two different stations.")
    changes, wanted = Changes(scenario, transfer_s), hours(window)
    day = timed_trains(scenario, tracks_as_run=True)
    every = _sensible(day, origin, destination, changes)
    found = tuple(journey for journey in every if wanted.hold(journey.departure_s))
    findings = list(day.findings)
    if not found:
        cause = "none leaves in these hours" if every else _cause(day, origin, destination)
        ends = scenario.stations[origin].label, scenario.stations[destination].label
        findings.append(f"No journey from {ends[0]} to {ends[1]}: {cause}.")
    if transfer_s is None:
        findings += _broken_connections(scenario, day, found)
    return Journeys(origin, destination, found, findings)


def _broken_connections(
    scenario: Scenario, day: TimedTrains, found: tuple[Journey, ...]
) -> Iterator[str]:
    """Those planned too short that these journeys would use. With no journey, any may be why."""
    changes = {
        (leg.destination, name)
        for journey in found
        for leg in journey.legs[:-1]
        for name in (leg.train, day.trains[leg.train].train.service.id)
    }
    for short in short_links(scenario):
        if short.place[0] == "connections":
            link = scenario.connections[int(short.place[1])]
            if not found or (link.station, link.feeder) in changes:
                yield short.message


def _sensible(day: TimedTrains, origin: str, destination: str, changes: Changes) -> list[Journey]:
    unbeaten: dict[tuple[float, float], Way] = {}
    earliest_s = math.inf
    for departure_s, way in _departures(day, origin, Scan(day, destination, changes)):
        if way.arrival_s < earliest_s:
            unbeaten[departure_s, way.arrival_s], earliest_s = way, way.arrival_s
    # A train that comes to the origin twice is boarded the second time.
    direct: dict[object, Journey] = {}
    for departure_s, way in _departures(day, origin, Scan(day, destination, None)):
        journey = Journey(tuple(_legs(day, way)), (departure_s, way.arrival_s) not in unbeaten)
        direct.setdefault((way.board.train, way.arrival_s), journey)
    found = [Journey(tuple(_legs(day, way))) for way in unbeaten.values()]
    found += [journey for journey in direct.values() if journey.beaten]
    return sorted(found, key=lambda journey: (journey.departure_s, journey.arrival_s))


def _departures(day: TimedTrains, origin: str, scan: Scan) -> list[tuple[float, Way]]:
    """The last first, and of those at one time the best first."""
    calls = ((day.call(at), way) for at, way in scan.ways.items())
    ways = [
        (call.departure_s, way) for call, way in calls if call.station == origin and call.serves
    ]
    return sorted(ways, key=lambda one: (-one[0], one[1].cost, one[1].board))


def _legs(day: TimedTrains, way: Way | None) -> Iterator[Leg]:
    seated = False
    while way is not None:
        train = day.trains[way.board.train].train
        board, alight = day.call(way.board), day.call(way.alight)
        yield Leg(
            train.id,
            train.service.group,
            board.station,
            alight.station,
            board.departure_s,
            alight.arrival_s,
            board.track,
            alight.track,
            round((alight.distance_m - board.distance_m) / 1000, 3),
            seated,
        )
        seated, way = way.seated, way.rest


def _cause(day: TimedTrains, origin: str, destination: str) -> str:
    trains = [train.calls for train in day.trains.values()]
    if not any(call.serves and call.station == origin for calls in trains for call in calls[:-1]):
        return "no train takes up passengers at the first"
    if not any(c.serves and c.station == destination for calls in trains for c in calls[1:]):
        return "no train sets down passengers at the second"
    return "the trains of the day do not connect"


def _clocks(one: Journey | Leg) -> dict[str, str]:
    return {
        "departure_clock": format_clock(one.departure_s),
        "arrival_clock": format_clock(one.arrival_s),
    }
