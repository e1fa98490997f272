"""The fewest sets or locomotives that work the day, and the diagram of each."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import accumulate, groupby
from typing import Any, get_args

from railsim.depots.duties import By, Slot, duties
from railsim.depots.matching import Moment, most_handovers
from railsim.model.checks.link_vehicles import units_from_nowhere, vehicles_astray
from railsim.model.clock import DAY_S, format_clock
from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.model.operation import Handover
from railsim.model.scenario import Scenario
from railsim.timed_trains import SAME_TIME_S, TimedTrains, timed_trains

DEFAULT_TURNAROUND_S: float = Handover.model_fields["min_s"].default


@dataclass(frozen=True)
class Trip:
    """A train, or the part of one, that a vehicle works. Stations are given by their ids."""

    train: str
    group: str | None
    origin: str
    destination: str
    departure_s: float
    arrival_s: float
    distance_km: float

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {
            "departure_clock": format_clock(self.departure_s),
            "arrival_clock": format_clock(self.arrival_s),
        }


@dataclass(frozen=True)
class Diagram:
    """The day of one vehicle. A set that changes its engine may end as another formation."""

    vehicle: int
    type: str
    ends_as: str
    trips: tuple[Trip, ...]

    @property
    def distance_km(self) -> float:
        return round(sum(trip.distance_km for trip in self.trips), 3)

    @property
    def in_trains_h(self) -> float:
        """In trains, with their stops."""
        return round(sum(trip.arrival_s - trip.departure_s for trip in self.trips) / 3600, 3)

    def to_dict(self) -> dict[str, Any]:
        names = ("vehicle", "type", "ends_as", "distance_km", "in_trains_h")
        trips = [trip.to_dict() for trip in self.trips]
        return {**{name: getattr(self, name) for name in names}, "trips": trips}


@dataclass(frozen=True)
class Overnight:
    """The vehicles of one type that start and that end the day at a station."""

    station: str
    type: str
    morning: int
    evening: int
    short: int  # of those needed next morning, how many are elsewhere or come too late


@dataclass(frozen=True)
class Circulation:
    name: str
    by: By
    turnaround_s: float
    diagrams: tuple[Diagram, ...]
    overnight: tuple[Overnight, ...]
    station_names: dict[str, str]
    findings: list[str]

    @property
    def vehicles(self) -> int:
        return len(self.diagrams)

    @property
    def by_type(self) -> dict[str, int]:
        return dict(Counter(diagram.type for diagram in self.diagrams))

    @property
    def balanced(self) -> bool:
        """Whether the same vehicles can work the next day without an empty run."""
        return not any(row.short for row in self.overnight)

    @property
    def summary(self) -> dict[str, Any]:
        names = ("vehicles", "by", "by_type", "turnaround_s", "balanced")
        return {
            **{name: getattr(self, name) for name in names},
            "diagrams": [diagram.to_dict() for diagram in self.diagrams],
            "overnight": [asdict(row) for row in self.overnight],
            "findings": self.findings,
        }


def circulation(
    scenario: Scenario, *, by: By = "set", turnaround_s: float = DEFAULT_TURNAROUND_S
) -> Circulation:
    """The fewest vehicles for the timetable, with no empty runs. Incidents are ignored.

    `by` is "set" for whole formations, or "locomotive" for the powered vehicles of each type. The
    scenario's turnarounds, joins and splits are kept. Elsewhere a vehicle can leave a station
    `turnaround_s` after it has arrived there.
    """
    _check(by, turnaround_s)
    day = timed_trains(scenario)
    bound = duties(scenario, day, by)
    wanted = [_wanted(day, duty) for duty in bound]
    free = [_free(day, duty, turnaround_s) for duty in bound]
    chains = _chains(most_handovers(free, wanted), wanted)
    diagrams = (
        _diagram(day, number, [slot for n in chain for slot in bound[n]])
        for number, chain in enumerate(chains, 1)
    )
    overnight = _overnight([wanted[c[0]] for c in chains], [free[c[-1]] for c in chains], wanted)
    names = {id_: station.label for id_, station in scenario.stations.items()}
    astray = [*vehicles_astray(scenario), *(units_from_nowhere(scenario) if by == "set" else ())]
    findings = [*day.findings, *(one.message for one in astray), *_too_short(day, names)]
    return Circulation(scenario.name, by, turnaround_s, tuple(diagrams), overnight, names, findings)


def _check(by: str, turnaround_s: float) -> None:
    if by not in get_args(By):
        raise InputError(unknown("circulation by", by, get_args(By)))
    if not 0 <= turnaround_s < math.inf:
        raise InputError(
            f"a turnaround cannot take {turnaround_s:g} s. Give it in seconds, from 0 up."
        )


def _wanted(day: TimedTrains, duty: list[Slot]) -> Moment:
    call = day.call(duty[0].stretch.start)
    return Moment(call.station, duty[0].type, call.departure_s)


def _free(day: TimedTrains, duty: list[Slot], turnaround_s: float) -> Moment:
    # Always after the duty began, whatever its times say, or it could be its own successor.
    earliest_s = _wanted(day, duty).time_s + 2 * SAME_TIME_S
    arrival_s = max(day.call(slot.stretch.end).arrival_s for slot in duty)
    station = day.call(duty[-1].stretch.end).station
    return Moment(station, duty[-1].type, max(arrival_s + turnaround_s, earliest_s))


def _chains(after: dict[int, int], wanted: list[Moment]) -> list[list[int]]:
    """The duties of each vehicle, with the vehicles by type and then by their first departure."""
    firsts = set(range(len(wanted))) - set(after.values())
    chains = [[n] for n in sorted(firsts, key=lambda n: (wanted[n].type, wanted[n].time_s, n))]
    for chain in chains:
        while chain[-1] in after:
            chain.append(after[chain[-1]])
    return chains


def _diagram(day: TimedTrains, vehicle: int, slots: list[Slot]) -> Diagram:
    trips = []
    # Stretches that follow on each other in one train make one trip.
    breaks = [n == 0 or slots[n - 1].stretch.end != s.stretch.start for n, s in enumerate(slots)]
    for _, run in groupby(zip(accumulate(breaks), slots, strict=True), key=lambda one: one[0]):
        stretches = [slot.stretch for _, slot in run]
        start, end = day.call(stretches[0].start), day.call(stretches[-1].end)
        train = day.trains[stretches[0].start.train].train
        distance_km = round((end.distance_m - start.distance_m) / 1000, 3)
        ends = start.station, end.station, start.departure_s, end.arrival_s
        trips.append(Trip(train.id, train.service.group, *ends, distance_km))
    return Diagram(vehicle, slots[0].type, slots[-1].type, tuple(trips))


def _overnight(
    starts: list[Moment], ends: list[Moment], wanted: list[Moment]
) -> tuple[Overnight, ...]:
    times_s = [moment.time_s for moment in wanted] or [0.0]
    # A timetable of several days repeats only after all of them.
    repeat_s = DAY_S * (1 + (max(times_s) - min(times_s)) // DAY_S)
    next_day = [start._replace(time_s=start.time_s + repeat_s) for start in starts]
    met = Counter(starts[n][:2] for n in most_handovers(ends, next_day).values())
    morning, evening = (Counter(moment[:2] for moment in moments) for moments in (starts, ends))
    return tuple(
        Overnight(*pool, morning[pool], evening[pool], morning[pool] - met[pool])
        for pool in sorted(morning | evening)
    )


def _too_short(day: TimedTrains, names: dict[str, str]) -> Iterator[str]:
    for link in day.links:
        arrival, departure = day.call(link.arrival), day.call(link.departure)
        if (has_s := departure.departure_s - arrival.arrival_s) < link.min_s - 0.5:
            yield (
                f"The stock of {link.arrival.train} needs {link.min_s:g} s at "
                f"{names[arrival.station]} before it leaves as {link.departure.train}, "
                f"and the timetable gives it {has_s:z.0f} s."
            )
