"""What a search may loosen, when the demands as they stand have no timetable."""

from dataclasses import dataclass
from enum import Enum
from typing import Any


class Kind(Enum):
    RUNNING_TIME = "running time"
    WAITING = "longer stops and slower running"
    TIME = "times and transfers"
    SINGLE_TRACK = "single track"
    STATION = "station tracks"
    HEADWAY = "headways"


@dataclass(frozen=True)
class Demand:
    """`text` says what is asked, and `remedy` what to do, with {} for the seconds if they count."""

    kind: Kind
    text: str
    remedy: str = ""
    place: tuple[str, ...] = ()


@dataclass(frozen=True)
class Loosening:
    """The kinds of demand that may be dropped, and those that may be missed by some seconds."""

    dropped: frozenset[Kind] = frozenset()
    stretched: frozenset[Kind] = frozenset()
    any_timetable: bool = False  # with nothing loosened, the first that is found will do

    def __bool__(self) -> bool:
        return bool(self.dropped or self.stretched or self.any_timetable)


class Leeway:
    """The switches and gives of a `Loosening` in one model."""

    def __init__(self, model: Any, loosening: Loosening) -> None:
        self._model, self._dropped, self._stretched = model, loosening.dropped, loosening.stretched
        self.switches: dict[Demand, Any] = {}
        self.gives: dict[Demand, Any] = {}

    def loosens(self, kind: Kind) -> bool:
        return kind in self._dropped or kind in self._stretched

    def holds(self, demand: Demand) -> list[Any]:
        """The literals under which the demand is enforced."""
        if demand.kind not in self._dropped:
            return []
        if demand not in self.switches:
            self.switches[demand] = self._model.new_bool_var("")
        return [self.switches[demand]]

    def give(self, demand: Demand, most: int) -> Any:
        """By how many ticks the demand may be missed."""
        if demand.kind not in self._stretched:
            return 0
        if demand not in self.gives:
            self.gives[demand] = self._model.new_int_var(0, max(most, 0), "")
        return self.gives[demand]

    def cost(self) -> Any:
        """A loop is the least that can be built, so anything else counts double."""
        dropped = [
            (1 if d.kind == Kind.SINGLE_TRACK else 2) * (1 - on) for d, on in self.switches.items()
        ]
        return sum(dropped) + sum(self.gives.values())

    def used(self, solver: Any) -> dict[Demand, int]:
        """What a solution has loosened, and by how many ticks; 0 for what it has dropped."""
        dropped = {demand: 0 for demand, on in self.switches.items() if not solver.value(on)}
        return dropped | {
            d: ticks for d, give in self.gives.items() if (ticks := solver.value(give))
        }
