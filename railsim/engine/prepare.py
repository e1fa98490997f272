"""Turn a scenario into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan
from typing import Any

import numpy as np

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.network_tables import NetworkTables, Numbering, PathRows
from railsim.engine.room import make_room
from railsim.engine.tables import NONE, Rows, blank, filled, spread, starts
from railsim.model.incidents import EntryDelay, Incident, SpeedRestriction
from railsim.model.paths import Path
from railsim.model.routes import Footing, Route
from railsim.model.scenario import Scenario
from railsim.model.timetable import Service, Train
from railsim.model.units import KMH

APPEARS_BEFORE_S = 60.0
# Two stops on one track closer together than this may send the later train to another.
TRACK_REUSE_S = 120.0


@dataclass(frozen=True)
class Names:
    """What the numbers in the arrays stand for."""

    trains: Sequence[Train]
    stations: list[str]
    sections: list[str]
    lines: list[str]
    tracks: list[str]
    routes: list[Route]


def prepare(
    scenario: Scenario, trains: Sequence[Train], incidents: Sequence[Incident] = ()
) -> tuple[Arrays, Names]:
    trains = sorted(trains, key=lambda train: _natural_order(train.id))
    network, stations = NetworkTables(), Numbering[str]()
    services = {train.service.id: train.service for train in trains}
    numbers = {id_: number for number, id_ in enumerate(services)}
    paths = [network.path(scenario.paths[id_]) for id_ in services]
    calls = [_call_rows(s, scenario.paths[s.id], stations) for s in services.values()]
    service_of = np.array([numbers[train.service.id] for train in trains], np.int64)
    shift_s = np.array([train.shift_s for train in trains])

    tables = network.arrays()
    tables["trains"] = _train_rows(list(services.values()), paths)[service_of]
    tables["calls"] = _calls(tables["trains"], calls, service_of, shift_s)
    tables["moves"] = _moves(tables["trains"], paths, service_of)
    _set_entries(tables, trains, shift_s, incidents)
    _mark_shared_tracks(tables)
    tables["restrictions"] = filled(records.Restriction, _restrictions(incidents, network))
    arrays = Arrays(tables | make_room(tables, paths, service_of, len(network.sections)))
    listed = (stations, network.sections, network.lines, network.tracks)
    stations_, sections, lines, tracks = map(list, listed)
    return arrays, Names(trains, stations_, sections, lines, tracks, network.routes)


def _natural_order(id_: str) -> tuple[str, int, str]:
    """By id, with a service's repeats in the order in which they run."""
    stem, _, repeat = id_.rpartition("/")
    return (stem, int(repeat), id_) if stem and repeat.isdecimal() else (id_, 0, id_)


def _or_nan(time_s: float | None) -> float:
    return nan if time_s is None else time_s


def _call_rows(service: Service, path: Path, stations: Numbering[str]) -> list[tuple[Any, ...]]:
    rows = []
    last = len(path.visits) - 1
    for index, visit in enumerate(path.visits):
        arrival_s = departure_s = nan
        dwell_s = 0.0
        if visit.call is not None:
            call = service.calls[visit.call]
            arrival_s, departure_s = _or_nan(call.arrival), _or_nan(call.departure)
            dwell_s = call.shortest_dwell_s
            if call.passes:
                arrival_s = departure_s = _or_nan(
                    call.arrival if call.departure is None else call.departure
                )
            if index == last and call.departure is None:
                dwell_s = call.min_dwell_s or 0.0
        route = path.steps[visit.step][0]
        reverses = isinstance(route.end, Footing) and visit.platform == len(route.platforms) - 1
        measured = (nan, nan, nan, nan, nan)
        place = (visit.step, visit.platform, stations[visit.station])
        rows.append(
            (arrival_s, departure_s, dwell_s, *measured, *place, visit.stops, reverses, False)
        )
    return rows


def _train_rows(services: list[Service], paths: list[PathRows]) -> Rows:
    """One row for each service, with what all its trains share."""
    rows = blank(records.Train, len(services))
    gates = Numbering[tuple[int, int]]()
    for name in ("stock", "first_step", "steps"):
        rows[name] = [getattr(path, name) for path in paths]
    rows["priority"] = [service.priority for service in services]
    rows["gate"] = [gates[p.first_step, s.priority] for s, p in zip(services, paths, strict=True)]
    rows["lingers"] = [
        s.calls[-1].departure is not None or bool(s.calls[-1].min_dwell_s) for s in services
    ]
    return rows


def _copies(sizes: list[int], service_of: Rows) -> tuple[Rows, Rows]:
    """For rows that each train copies from its service: how many it has, and which they are."""
    counts = np.array(sizes, np.int64)
    return counts[service_of], spread(starts(counts)[service_of], counts[service_of])


def _calls(
    trains: Rows, rows: list[list[tuple[Any, ...]]], service_of: Rows, shift_s: Rows
) -> Rows:
    counts, originals = _copies([len(calls) for calls in rows], service_of)
    calls = filled(records.Call, (call for calls in rows for call in calls))[originals]
    for name in ("planned_arrival_s", "planned_departure_s"):
        calls[name] += np.repeat(shift_s, counts)
    trains["index"] = np.arange(len(trains))
    trains["calls"], trains["first_call"] = counts, starts(counts)
    return calls


def _moves(trains: Rows, paths: list[PathRows], service_of: Rows) -> Rows:
    counts, originals = _copies([path.steps + 1 for path in paths], service_of)
    moves = blank(records.Move, len(originals))
    moves["option"] = np.array([o for path in paths for o in path.usual], np.int32)[originals]
    moves["start_m"] = np.array([m for path in paths for m in path.start_m])[originals]
    moves["train"] = np.repeat(trains["index"], counts)
    trains["first_move"] = starts(counts)
    return moves


def _set_entries(
    tables: dict[str, Rows], named: Sequence[Train], shift_s: Rows, incidents: Sequence[Incident]
) -> None:
    delays: dict[str, float] = {}
    for incident in incidents:
        if isinstance(incident, EntryDelay):
            delays[incident.train] = delays.get(incident.train, 0.0) + incident.delay_s
    delay_s = np.array([sum(delays.get(id_, 0.0) for id_ in {t.id, t.service.id}) for t in named])
    trains = tables["trains"]
    origins = tables["calls"][trains["first_call"]]
    trains["ready_s"] = origins["planned_departure_s"] + delay_s
    # It must be there in time to ask for its way out.
    before_s = np.maximum(APPEARS_BEFORE_S, tables["steps"]["lead_s"][trains["first_step"] + 1])
    before_s = np.maximum(before_s, origins["min_dwell_s"])
    trains["ask_s"] = np.fmin(trains["ready_s"] - before_s, origins["planned_arrival_s"] + delay_s)


def _mark_shared_tracks(tables: dict[str, Rows]) -> None:
    """Mark the calls at which the timetable has another train on the usual track."""
    trains, calls, moves = tables["trains"], tables["calls"], tables["moves"]
    routes, options = tables["routes"], tables["options"]
    train_of = np.repeat(trains["index"], trains["calls"])
    from_s = np.fmin(
        calls["planned_arrival_s"], calls["planned_departure_s"] - calls["min_dwell_s"]
    )
    timed = np.flatnonzero(~np.isnan(from_s))
    move_of = trains["first_move"][train_of] + calls["step"]
    route_of = options["route"][moves["option"][move_of[timed]]]
    section = tables["spans"]["section"][routes["last_span"][route_of]]
    order = np.lexsort((from_s[timed], section))
    timed, section = timed[order], section[order]
    until_s = np.fmax(calls["planned_departure_s"], from_s + calls["min_dwell_s"])[timed]
    # Shifting each section's times apart lets one running maximum serve all sections.
    apart_s = 1e8 * section
    taken_s = np.maximum.accumulate(until_s + apart_s)[:-1] - apart_s[1:]
    later = np.r_[False, from_s[timed[1:]] < taken_s + TRACK_REUSE_S][: len(timed)]
    close = np.r_[(np.diff(from_s[timed]) < APPEARS_BEFORE_S) & later[1:], False][: len(timed)]
    calls["shares_track"][timed] = (later | close) & ~np.isnan(calls["planned_arrival_s"][timed])


def _restrictions(incidents: Sequence[Incident], network: NetworkTables) -> list[tuple[Any, ...]]:
    return [
        (
            *sorted((incident.from_km, incident.to_km)),
            incident.speed_kmh * KMH,
            -inf if incident.start is None else incident.start,
            inf if incident.until is None else incident.until,
            network.lines.get(incident.line, NONE - 1),
        )
        for incident in incidents
        if isinstance(incident, SpeedRestriction)
    ]
