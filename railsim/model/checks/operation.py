"""Connections, turnarounds, joins, splits and orders that do not fit the calls of their trains."""

from collections.abc import Iterator

from railsim.model.checks.roster import Roster, is_repeated, no_arrival, no_departure
from railsim.model.faults import Fault, Place
from railsim.model.names import quoted
from railsim.model.operation import Connection, Handover, Order


def connection_faults(link: Connection, roster: Roster, place: Place) -> Iterator[Fault]:
    if link.feeder == link.onward:
        yield _linked_to_itself(link, place)
        return
    if cause := no_arrival(link.feeder, link.station, roster):
        yield Fault(f"{cause}, so it brings no passengers there.", (*place, "from"))
    if cause := no_departure(link.onward, link.station, roster):
        yield Fault(f"{cause}, so it cannot wait there.", (*place, "to"))


def turnaround_faults(link: Handover, roster: Roster, place: Place) -> Iterator[Fault]:
    # A service that comes back to its origin may hand its stock to a later repeat of itself.
    if link.feeder == link.onward and not is_repeated(link.feeder, roster):
        yield _linked_to_itself(link, place)
    elif link.feeder in roster and link.onward in roster:
        end, start = roster[link.feeder].calls[-1].station, roster[link.onward].calls[0].station
        if end != start:
            yield Fault(
                f"train {link.feeder} ends at {quoted(end)} and train {link.onward} starts at "
                f"{quoted(start)}. Stock turns round at one station.",
                (*place, "to"),
            )


def join_faults(link: Handover, roster: Roster, place: Place) -> Iterator[Fault]:
    if link.feeder == link.onward:
        yield _linked_to_itself(link, place)
    elif link.feeder in roster:
        station = roster[link.feeder].calls[-1].station
        if cause := no_departure(link.onward, station, roster):
            yield Fault(
                f"{cause}, where train {link.feeder} ends. "
                "In a join, from is the train that ends, and to the one that goes on.",
                (*place, "to"),
            )


def split_faults(link: Handover, roster: Roster, place: Place) -> Iterator[Fault]:
    if link.feeder == link.onward:
        yield _linked_to_itself(link, place)
    elif link.onward in roster:
        station = roster[link.onward].calls[0].station
        if cause := no_arrival(link.feeder, station, roster):
            yield Fault(
                f"{cause}, where train {link.onward} starts. "
                "In a split, from is the train that arrives, and to the part that it leaves.",
                (*place, "from"),
            )


def order_faults(order: Order, roster: Roster, place: Place) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(order.trains):
        if is_repeated(name, roster):
            yield Fault(
                f"train {name} repeats, and an order is of single trains. "
                f'Name one, such as "{name}/1".',
                (*place, "trains", index),
            )
        elif name in seen:
            yield Fault(f"it names train {name} twice.", (*place, "trains", index))
        seen.add(name)


def _linked_to_itself(link: Connection | Handover, place: Place) -> Fault:
    return Fault(f"from and to are both {quoted(link.feeder)}. Name two trains.", (*place, "to"))
