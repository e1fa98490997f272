"""Signalling systems. Each says only where a driver learns of an end of authority, and of its
moving on; the engine knows none of them by name."""

from collections.abc import Callable

from railsim.model.signalling import Signalling, System
from railsim.model.systems import etcs_l2, moving_block, three_aspect, two_aspect
from railsim.model.systems.authority import Approach, Authority

SYSTEMS: dict[System, Callable[[Signalling, Approach], Authority]] = {
    "two-aspect": two_aspect.authority,
    "three-aspect": three_aspect.authority,
    "etcs-l2": etcs_l2.authority,
    "moving-block": moving_block.authority,
}
