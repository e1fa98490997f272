"""What every signalling system is given, and what it yields."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Approach:
    """An end of authority, as the track presents it."""

    line_speed_mps: float
    is_marker: bool  # a step of moving block, with no switch or signal to set


@dataclass(frozen=True)
class Authority:
    """A driver is always warned in time to brake. These say how much earlier."""

    setting_s: float
    sighting_s: float = 0.0
    warning_m: float = 0.0  # the least distance at which the end of authority is announced
    at_signals: bool = False  # news comes at main signals only
    sight_m: float = float("inf")  # within this of a signal, a change of it is seen
