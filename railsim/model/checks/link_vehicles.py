"""Turnarounds, joins and splits at which vehicles appear or vanish. Such a scenario still runs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from math import isclose

from railsim.model.checks.link_times import Mismatch, and_more
from railsim.model.faults import Place
from railsim.model.pairing import TrainCall
from railsim.model.scenario import Scenario
from railsim.model.timetable import Service

_Calls = dict[tuple[str, int], TrainCall]


@dataclass(eq=False)
class _Meeting:
    """Calls at one station between which vehicles pass, and the links that say so."""

    calls: _Calls
    places: list[Place] = field(default_factory=list)


def vehicles_astray(scenario: Scenario) -> Iterator[Mismatch]:
    """One for each set of links whose vehicles do not add up. Locomotives may be changed."""
    adds_up = cache(_Stock(scenario).adds_up)
    wrong: dict[tuple[Place, ...], list[_Meeting]] = {}
    for meeting in _meetings(scenario):
        calls = meeting.calls.values()
        come, go = (tuple(one for _, one in _trains(calls, leave)) for leave in (False, True))
        keys = {place[0] for place in meeting.places}
        # A train that starts where others join it brings vehicles of its own.
        own = keys == {"joins"} and any(at.call == 0 for at in calls)
        if not adds_up(come, go, own):
            wrong.setdefault(tuple(sorted(set(meeting.places))), []).append(meeting)
    for places, (first, *others) in wrong.items():
        at = next(iter(first.calls.values()))
        is_turn = all(place[0] == "turnarounds" for place in places)
        remedy = (
            "Give both trains the same vehicles, or drop the turnaround."
            if is_turn
            else "Check the formations, and state on the call which formation a train leaves as."
        )
        message = (
            f"At {scenario.stations[at.station].label}, the vehicles do not add up: "
            f"{_told(scenario, first.calls.values())}{and_more(len(others))}. {remedy}"
        )
        yield Mismatch(message, places[0], at.train.id)


def units_from_nowhere(scenario: Scenario) -> Iterator[Mismatch]:
    """Calls at which a train gains or loses multiple units with no join or split."""
    stock, linked = _Stock(scenario), linked_calls(scenario)
    for number, service in enumerate(scenario.timetable):
        for index in formation_changes(service):
            both = _formation(service, index - 1), _formation(service, index)
            if not all(map(stock.is_of_units, both)) or stock.count(both[0]) == stock.count(
                both[1]
            ):
                continue
            if alone := [train for train in service.trains() if (train.id, index) not in linked]:
                at = TrainCall(alone[0], index)
                message = (
                    f"At {scenario.stations[at.station].label}, {_told(scenario, [at])}"
                    f"{and_more(len(alone) - 1)}, with no join or split. State one, so that "
                    "circulation can follow each unit."
                )
                yield Mismatch(message, ("timetable", number, "calls", index), at.train.id)


def formation_changes(service: Service) -> Iterator[int]:
    for index, call in enumerate(service.calls):
        if index and call.formation and call.formation != _formation(service, index - 1):
            yield index


def linked_calls(scenario: Scenario) -> set[tuple[str, int]]:
    return {key for meeting in _meetings(scenario) for key in meeting.calls}


def _meetings(scenario: Scenario) -> list[_Meeting]:
    of_call: dict[tuple[str, int], _Meeting] = {}
    for paired in scenario.planned_workings.links:
        if paired.key == "connections":
            continue
        # A repeat that runs on may change its formation although no portion pairs with it.
        ends = (*paired.arrivals, *paired.departures)
        through = [(at,) for at in ends if 0 < at.call < len(at.train.service.calls) - 1]
        for calls in (*paired.pairs, *through):
            own = {(at.train.id, at.call): at for at in calls}
            meeting = _Meeting({}, [(paired.key, paired.number)])
            for known in dict.fromkeys(of_call[key] for key in own if key in of_call):
                meeting.calls |= known.calls
                meeting.places += known.places
            meeting.calls |= own
            of_call |= dict.fromkeys(meeting.calls, meeting)
    return list(dict.fromkeys(of_call.values()))


def _formation(service: Service, call: int) -> str:
    """What the train leaves this call as."""
    stated = (one.formation for one in service.calls[call::-1] if one.formation)
    return next(stated, service.formation)


def _trains(calls: Iterable[TrainCall], leave: bool) -> list[tuple[str, str]]:
    """Those that arrive, or those that leave, each with its formation."""
    return [
        (at.train.id, _formation(at.train.service, at.call if leave else at.call - 1))
        for at in calls
        if at.call != (len(at.train.service.calls) - 1 if leave else 0)
    ]


def _told(scenario: Scenario, calls: Iterable[TrainCall]) -> str:
    def made_of(formation: str) -> str:
        parts = scenario.formations[formation].vehicles
        return " + ".join(f"{part.count} × {part.vehicle}" for part in parts)

    come, go = (
        " and ".join(f"{id_} {verb} with {made_of(one)}" for id_, one in _trains(calls, leave))
        for leave, verb in ((False, "arrives"), (True, "leaves"))
    )
    return f"{come}, but {go}"


class _Stock:
    def __init__(self, scenario: Scenario) -> None:
        self.formations, self.dynamics = scenario.formations, scenario.dynamics
        self.vehicles = {vehicle.id: vehicle for vehicle in scenario.rollingstock.vehicles}
        self.locomotives = {
            part.vehicle
            for formation in self.formations.values()
            if formation.kind != "multiple-unit" and self._hauls(formation.id)
            for part in formation.vehicles
            if self._is_powered(part.vehicle)
        }

    def _is_powered(self, vehicle: str) -> bool:
        return bool(self.vehicles[vehicle].tractive_effort_kn)

    def _hauls(self, formation: str) -> bool:
        return not all(self._is_powered(p.vehicle) for p in self.formations[formation].vehicles)

    def is_of_units(self, formation: str) -> bool:
        parts = self.formations[formation].vehicles
        return not any(part.vehicle in self.locomotives for part in parts)

    def count(self, formation: str) -> int:
        return sum(part.count for part in self.formations[formation].vehicles)

    def adds_up(self, come: tuple[str, ...], go: tuple[str, ...], brings_own: bool) -> bool:
        if self._all(come) == self._all(go):
            return not brings_own or len(come) > 1
        if brings_own:
            is_longer = self._total(come, "length_m") < self._total(go, "length_m")
            return self._load(come) <= self._load(go) or (is_longer and self.count(go[0]) == 1)
        if self._load(come) == self._load(go):
            return self._keeps_light_engines(come, go) and self._keeps_light_engines(go, come)
        # Coupled units may be stated as one long vehicle.
        fewer = min(come, go, key=len)
        is_one_vehicle = len(come) != len(go) and all(self.count(one) == 1 for one in fewer)
        return is_one_vehicle and all(
            isclose(self._total(come, key), self._total(go, key), rel_tol=0.01)
            for key in ("length_m", "mass_kg")
        )

    def _keeps_light_engines(self, side: tuple[str, ...], other: tuple[str, ...]) -> bool:
        """Locomotives that run alone on one side must make a difference to the other."""
        light = [one for one in side if not self._load([one])]
        hauled = [one for one in side if one not in light]
        return self._all(light) <= self._all(other) and self._all(hauled) != self._all(other)

    def _total(self, formations: Iterable[str], key: str) -> float:
        return float(sum(getattr(self.dynamics[one], key) for one in formations))

    def _all(self, formations: Iterable[str]) -> Counter[str]:
        counts: Counter[str] = Counter()
        for part in (part for one in formations for part in self.formations[one].vehicles):
            counts[part.vehicle] += part.count
        return counts

    def _load(self, formations: Iterable[str]) -> Counter[str | float]:
        """All but the locomotives. Wagons go by their length, since they are loaded and emptied."""
        counts: Counter[str | float] = Counter()
        for one in formations:
            is_freight = self.formations[one].kind == "freight"
            for id_, count in self._all([one]).items():
                if id_ not in self.locomotives:
                    is_wagon = is_freight and not self._is_powered(id_)
                    counts[self.vehicles[id_].length_m if is_wagon else id_] += count
        return counts
