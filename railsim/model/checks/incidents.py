"""Incidents that would touch no train."""

from collections.abc import Iterable, Iterator, Mapping

from railsim.model.checks.references import refuse_unknown
from railsim.model.checks.timetable import clock, midnight_hint
from railsim.model.checks.topology import line_extents
from railsim.model.faults import Fault, Place
from railsim.model.incidents import EntryDelay, SpeedRestriction
from railsim.model.timetable import Service
from railsim.model.topology import Topology


def restriction_faults(restriction: SpeedRestriction, place: Place) -> Iterator[Fault]:
    if restriction.from_km == restriction.to_km:
        yield Fault("from_km and to_km are the same, so the stretch is empty.", (*place, "to_km"))
    start, until = restriction.start, restriction.until
    if start is not None and until is not None and until <= start:
        yield Fault(
            f"until, {clock(until)}, is not after from, {clock(start)}."
            + midnight_hint(until, start),
            (*place, "until"),
        )


def stretches_off_line(
    restrictions: Mapping[Place, SpeedRestriction], topology: Topology
) -> Iterator[Fault]:
    extents = line_extents(topology)
    for place, restriction in restrictions.items():
        if restriction.line not in extents:
            yield Fault("the edges of its line state no from_km.", (*place, "line"))
            continue
        low, high = sorted((restriction.from_km, restriction.to_km))
        first, last = extents[restriction.line]
        if high <= first or low >= last:
            yield Fault(
                f"km {low:g} to {high:g} is off its line, which has km {first:g} to {last:g}.",
                (*place, "from_km"),
            )


def unknown_trains(
    delays: Mapping[Place, EntryDelay], services: Iterable[Service], faulty_ids: set[str]
) -> Iterator[Fault]:
    """The repeats of a faulty train are not known, so any of them may be named."""
    if not delays:
        return
    names = [name for s in services for name in (s.id, *(train.id for train in s.trains()))]
    uses = [
        ((*place, "train"), delay.train)
        for place, delay in delays.items()
        if not {delay.train, delay.train.rpartition("/")[0]} & faulty_ids
    ]
    yield from refuse_unknown("train", uses, names)
