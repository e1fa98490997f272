"""A scenario with one thing changed."""

from collections.abc import Iterable
from typing import Any, get_args

from railsim.model.checks.signalling import network_faults
from railsim.model.faults import InputError
from railsim.model.fields import Record
from railsim.model.interventions import Intervention
from railsim.model.names import unknown
from railsim.model.scenario import Scenario
from railsim.model.signalling import System
from railsim.model.timetable import Service
from railsim.model.topology import Edge, Line

SYSTEMS: tuple[str, ...] = get_args(System)
LINKS = ("connections", "turnarounds", "joins", "splits", "orders")


def variant(scenario: Scenario, **changes: Any) -> Scenario:
    """With changes that are known to be sound, which spares the checks of `model_copy`.

    Interventions answer the course of one day, so they do not carry over to another.
    """
    fields = {name: getattr(scenario, name) for name in Scenario.model_fields}
    fields["interventions"] = ()
    return Scenario.model_construct(**fields | changes)


def renamed(scenario: Scenario, name: str) -> Scenario:
    return _with_all_worked_out(scenario, name=name)


def with_interventions(scenario: Scenario, interventions: tuple[Intervention, ...]) -> Scenario:
    return _with_all_worked_out(scenario, interventions=interventions)


def _with_all_worked_out(scenario: Scenario, **changes: Any) -> Scenario:
    """For keys on which no cached value depends."""
    return Record.model_copy(scenario, update=changes)


def rescheduled(scenario: Scenario, **changes: Any) -> Scenario:
    """With other trains or incidents on the same network, which is not laid out again."""
    other = variant(scenario, **changes)
    kept = ["graph"] if "rollingstock" in changes else ["graph", "dynamics"]
    if not changes.keys() & {"rollingstock", "timetable"}:
        kept.append("paths")
    if changes.keys() <= {"incidents", "interventions"}:
        kept += ["trains", "planned_workings"]
    other.__dict__.update({name: getattr(scenario, name) for name in kept})
    return other


def without_incidents(scenario: Scenario) -> Scenario:
    is_calm = not (scenario.incidents or scenario.interventions)
    return scenario if is_calm else rescheduled(scenario, incidents=())


def resignalled(scenario: Scenario, system: str) -> Scenario:
    """All track under one system. Its signals, times and overlaps stay as they are."""
    if system not in SYSTEMS:
        raise InputError(unknown("signalling system", system, SYSTEMS))

    def refitted(track: Line | Edge) -> Line | Edge:
        signalling = track.signalling.model_copy(update={"system": system})
        return track.model_copy(update={"signalling": signalling})

    old = scenario.topology
    tracks = {"lines": tuple(map(refitted, old.lines)), "edges": tuple(map(refitted, old.edges))}
    topology = old.model_copy(update=tracks)
    if faults := list(network_faults(topology)):
        raise InputError(faults)
    return variant(scenario, topology=topology)


def one_at_a_time(scenario: Scenario, services: Iterable[Service], gap_s: float) -> Scenario:
    """One train of each of these services, `gap_s` apart, with nothing that ties them together."""
    timetable = tuple(leaving_at(service, n * gap_s) for n, service in enumerate(services))
    return unlinked(scenario, timetable)


def unlinked(scenario: Scenario, timetable: tuple[Service, ...]) -> Scenario:
    """These trains on the network, with nothing that ties them together or goes wrong."""
    empty = dict.fromkeys((*LINKS, "incidents", "disturbances", "requests"), ())
    return rescheduled(scenario, timetable=timetable, **empty)


def leaving_at(service: Service, departure_s: float) -> Service:
    """A single train with the running times of this service."""
    shift_s = departure_s - (service.calls[0].departure or 0.0)
    calls = []
    for call in service.calls:
        times = {"arrival": call.arrival, "departure": call.departure}
        moved = {key: time_s + shift_s for key, time_s in times.items() if time_s is not None}
        calls.append(call.model_copy(update=moved))
    return service.model_copy(update={"calls": tuple(calls), "every_min": None, "until": None})
