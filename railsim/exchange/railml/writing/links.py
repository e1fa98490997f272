"""Connections, joins, splits and turnarounds, each between two single trains."""

from collections import defaultdict
from collections.abc import Iterator

from railsim.exchange.railml.writing.elements import Ids, add, duration, extend
from railsim.exchange.xml_file import Element
from railsim.model.operation import Connection, Handover
from railsim.model.scenario import Scenario
from railsim.model.timetable import Train

_OPERATIONS = {"connections": "IsWaitingFor", "joins": "join", "splits": "split"}


class Links:
    def __init__(self, scenario: Scenario, ids: Ids) -> None:
        self.scenario, self.ids = scenario, ids
        self._at: dict[tuple[str, int], list[tuple[str, Train, Connection | Handover]]] = (
            defaultdict(list)
        )
        for paired in scenario.planned_workings.links:
            for feeder, onward in paired.pairs if paired.key in _OPERATIONS else ():
                at, other = (feeder, onward) if paired.key == "joins" else (onward, feeder)
                operation = _OPERATIONS[paired.key]
                self._at[at.train.id, at.call].append((operation, other.train, paired.link))

    def add_connections(self, point: Element, train: Train, call: int) -> None:
        found = self._at.get((train.id, call), [])
        group = add(point, "connections") if found else point
        for operation, other, link in found:
            is_for_passengers = isinstance(link, Connection)
            connection = add(
                group,
                "connection",
                trainRef=self.ids.of("train", other.id),
                minConnTime=duration(
                    link.transfer_s if isinstance(link, Connection) else link.min_s
                ),
                connType="commercial" if is_for_passengers else "operational",
                connOperation=operation,
            )
            extend(connection, max_wait_s=getattr(link, "max_wait_s", None))

    def blocks(self) -> Iterator[list[tuple[Train, float | None]]]:
        """Trains that one set of vehicles runs in turn, each with its least time before it."""
        after, onwards = {}, set()
        for paired in self.scenario.planned_workings.links:
            for feeder, onward in paired.pairs if paired.key == "turnarounds" else ():
                after[feeder.train.id] = onward.train, paired.needs_s
                onwards.add(onward.train.id)
        for train in self.scenario.trains:
            if train.id in after and train.id not in onwards:
                block: list[tuple[Train, float | None]] = [(train, None)]
                while block[-1][0].id in after:
                    block.append(after[block[-1][0].id])
                yield block
