"""Workings, and the ways in which one depends on another."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from railsim.model.faults import Place
from railsim.model.paths import Path
from railsim.model.timetable import Train


@dataclass(frozen=True, slots=True)
class Working:
    trains: tuple[Train, ...]
    path: Path
    firsts: tuple[int, ...]  # the first visit of each train, and then the number of visits


class Stop(NamedTuple):
    working: int
    visit: int


class Tie(NamedTuple):
    """A departure waits for an arrival, up to a limit."""

    kind: Literal["connection", "turnaround", "coupling"]
    arrival: Stop
    departure: Stop
    gap_s: float
    max_wait_s: float


class Need(NamedTuple):
    """A step of one working is granted only after a step of another."""

    kind: Literal["order", "coupling"]
    leader: int
    leader_step: int
    working: int
    step: int
    place: Place
    trains: tuple[str, ...] = ()  # those that the link names


class Booking(NamedTuple):
    """Steps of a working in the first finishing order. Without options, all by any tracks."""

    working: int
    first_step: int
    options: tuple[int, ...]
