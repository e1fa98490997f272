"""Microscopic railway operation simulator.

The names below are the public API. Each loads on first use, so that importing railsim is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railsim.assessment import capacity, conflicts
    from railsim.formats.scenario_file import load
    from railsim.model.faults import InputError
    from railsim.model.scenario import Scenario
    from railsim.result import Result
    from railsim.simulation import Refused, Simulation, simulate

__all__ = [
    "InputError",
    "Refused",
    "Result",
    "Scenario",
    "Simulation",
    "capacity",
    "conflicts",
    "load",
    "simulate",
]

_HOMES = {
    "InputError": "railsim.model.faults",
    "Result": "railsim.result",
    "Scenario": "railsim.model.scenario",
    "Refused": "railsim.simulation",
    "Simulation": "railsim.simulation",
    "capacity": "railsim.assessment",
    "conflicts": "railsim.assessment",
    "load": "railsim.formats.scenario_file",
    "simulate": "railsim.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'railsim' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
