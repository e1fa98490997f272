"""Trains and their calls."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from railsim.model.fields import Clock, Id, Ids, Positive, Record, Seconds

DEFAULT_DWELL_S = 60.0

Driving = Literal["steady", "coasting"]


class Call(Record):
    """A station that a train stops at or passes."""

    station: Id = Field(description="The station's id.")
    arrival: Clock | None = Field(None, description="The train drives to keep it.")
    departure: Clock | None = Field(None, description="The train never leaves before it.")
    min_dwell_s: Seconds | None = Field(
        None, description="The shortest stop; 60 or the planned dwell if that is less."
    )
    passes: bool = Field(False, alias="pass", description="Run through without a stop.")
    track: Ids = Field((), description="The track to use, or those allowed with the usual first.")
    via: Ids = Field((), description="Stations or lines on the way from the call before.")
    formation: Id | None = Field(
        None, description="What it leaves as, after an engine change, a join or a split."
    )

    @property
    def shortest_dwell_s(self) -> float:
        if self.passes:
            return 0.0
        if self.min_dwell_s is not None:
            return self.min_dwell_s
        if self.arrival is None or self.departure is None:
            return DEFAULT_DWELL_S
        return min(DEFAULT_DWELL_S, self.departure - self.arrival)


class Service(Record):
    """One entry of the timetable: a train, or a train and its repeats."""

    id: Id = Field(description="The train's number. Repeats are id/1, id/2, ...")
    formation: Id = Field(description="What it is made of.")
    group: Id | None = Field(None, description="Trains of one group share a colour in figures.")
    priority: Annotated[int, Field(ge=0, le=1000)] = Field(2, description="The lowest goes first.")
    driving: Driving | None = Field(None, description="Its style; the scenario's if left out.")
    every_min: Positive | None = Field(None, description="Repeat at this interval.")
    until: Clock | None = Field(None, description="The last departure of a repeat, inclusive.")
    via: Ids = Field((), description="Stations or lines on its way, in order.")
    calls: tuple[Call, ...] = Field(min_length=2, description="From origin to destination.")

    @property
    def repeats(self) -> int:
        first = self.calls[0].departure
        if self.every_min is None or self.until is None or first is None:
            return 1
        return math.floor((self.until - first) / (60 * self.every_min) + 1e-9) + 1

    def trains(self) -> list["Train"]:
        if self.every_min is None:
            return [Train(self.id, self, 0.0)]
        return [
            Train(f"{self.id}/{n + 1}", self, n * 60 * self.every_min) for n in range(self.repeats)
        ]


@dataclass(frozen=True, slots=True)
class Train:
    """One run of a service, `shift_s` later than its calls say."""

    id: str
    service: Service
    shift_s: float
