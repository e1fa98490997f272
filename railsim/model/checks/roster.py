"""The trains that the rest of a scenario may refer to: their names, and where they stop."""

from collections.abc import Iterable, Iterator

from railsim.model.checks.references import Named, refuse_unknown
from railsim.model.faults import Fault
from railsim.model.names import quoted
from railsim.model.timetable import Service

Roster = dict[str, Service]


def roster_of(services: Iterable[Service]) -> Roster:
    """Each service under its own id and under that of each repeat."""
    return {name: s for s in services for name in (s.id, *(train.id for train in s.trains()))}


def unknown_trains(uses: Iterable[Named], roster: Roster, faulty_ids: set[str]) -> Iterator[Fault]:
    """The repeats of a faulty train are not known, so any of them may be named."""
    doubtful = []
    for place, name in uses:
        stem, _, number = name.rpartition("/")
        if name in roster or {name, stem} & faulty_ids:
            continue
        if number.isdecimal() and is_repeated(stem, roster):
            last = f"{stem}/{roster[stem].repeats}"
            yield Fault(f'no train "{name}". The repeats run from {stem}/1 to {last}.', place)
        else:
            doubtful.append((place, name))
    yield from refuse_unknown("train", doubtful, list(roster))


def is_repeated(name: str, roster: Roster) -> bool:
    """Whether the name is that of a service with repeats, and so not of one train."""
    return name in roster and roster[name].id == name and roster[name].every_min is not None


def no_arrival(train: str, station: str, roster: Roster) -> str | None:
    """Why the train never comes to a stop at the station, if it is known and never does."""
    return _no_stop_but(train, station, roster, 0, "starts")


def no_departure(train: str, station: str, roster: Roster) -> str | None:
    return _no_stop_but(train, station, roster, -1, "ends")


def _no_stop_but(train: str, station: str, roster: Roster, end: int, verb: str) -> str | None:
    if train not in roster:
        return None
    calls = roster[train].calls
    stops = [n for n, call in enumerate(calls) if call.station == station and not call.passes]
    if not stops:
        return f"train {train} does not stop at {quoted(station)}"
    if stops == [end % len(calls)]:
        return f"train {train} {verb} at {quoted(station)}"
    return None
