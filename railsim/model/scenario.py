"""A scenario: everything that one run needs."""

from collections.abc import Generator, Mapping
from copy import deepcopy
from functools import cached_property
from importlib import import_module
from typing import Annotated, Any, Self

from pydantic import Field

from railsim.model.closure import Closure
from railsim.model.disturbances import Disturbance
from railsim.model.dynamics import Dynamics, couple
from railsim.model.fields import Record
from railsim.model.graph import Graph
from railsim.model.incident_places import Places, locate
from railsim.model.incidents import Cancellation, Incident
from railsim.model.interventions import Intervention
from railsim.model.layout import build_graph
from railsim.model.margin_rules import MarginRules
from railsim.model.names import Spellings
from railsim.model.operation import Connection, Dispatching, Handover, Operation, Order
from railsim.model.paths import Path, find_paths
from railsim.model.release import build
from railsim.model.requests import Request
from railsim.model.rollingstock import Formation, RollingStock
from railsim.model.takt import Takt
from railsim.model.timetable import Driving, Service, Train
from railsim.model.topology import Station, Topology
from railsim.model.workings import Workings, plan_workings


class Scenario(Record):
    """A network, its rolling stock and a timetable. `railsim.load` makes and checks one."""

    format: Annotated[int, Field(ge=1, le=1)] = Field(1, description="The format's version.")
    name: str = Field("Scenario", description="The title of figures and the report.")
    description: str | None = Field(None, description="Shown under the title of the report.")
    topology: Topology = Field(description="The network. Required without `based_on`.")
    rollingstock: RollingStock = Field(
        default_factory=RollingStock, description="Vehicles and formations."
    )
    timetable: tuple[Service, ...] = Field((), description="The trains that run.")
    connections: tuple[Connection, ...] = Field((), description="Trains that wait for others.")
    turnarounds: tuple[Handover, ...] = Field(
        (),
        description="Stock that stays for a next train: `from` ends where `to` starts. Only here "
        "may both name one repeating train.",
    )
    joins: tuple[Handover, ...] = Field(
        (),
        description="Trains that couple to others: `from` ends at a stop of `to` that is not its "
        "last.",
    )
    splits: tuple[Handover, ...] = Field(
        (),
        description="Trains that part from others: `to` starts at a stop of `from` that is not "
        "its first.",
    )
    orders: tuple[Order, ...] = Field((), description="Trains that must leave in a given order.")
    dispatching: Dispatching = Field("priority", description="Who goes first.")
    driving: Driving = Field("steady", description="How trains use time that they have to spare.")
    incidents: tuple[Incident, ...] = Field((), description="What goes wrong on the day.")
    interventions: tuple[Intervention, ...] = Field(
        (), description="What a dispatcher does on the day. Studies and plans omit them."
    )
    disturbances: tuple[Disturbance, ...] = Field(
        (), description="What goes wrong by chance in a study; a run omits them."
    )
    closure: Closure | None = Field(None, description="Works on one track; a run omits them.")
    requests: tuple[Request, ...] = Field((), description="Trains to fit in; a run omits them.")
    takt: Takt | None = Field(None, description="Clock-face demands; a run omits them.")
    margins: MarginRules = Field(description="Running-time margins; `uic-451-1` if left out.")

    def __repr__(self) -> str:
        return f"<Scenario {self.name}>"

    __str__ = __repr__

    # The cached values below lie in `__dict__` beside the keys, and pydantic would copy them too.

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with other values, read and checked as by `load`. Raises `InputError`."""
        if not update:
            return super().model_copy(deep=deep)
        changes = {self._attribute(key): value for key, value in update.items()}
        # Loading lies above the model. This is the one way up, and only users' programs take it.
        return import_module("railsim.formats.scenario_file").load_changed(self, changes)

    def copy(self, *, update: dict[str, Any] | None = None, **options: Any) -> Self:
        """The older name of `model_copy`."""
        return super().copy(**options).model_copy(update=update)

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        yield from ((name, getattr(self, name)) for name in type(self).model_fields)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        if memo:  # part of a run, whose tables refer to these very paths and routes
            return super().__deepcopy__(memo)
        twin = self.__copy__()
        object.__setattr__(twin, "__dict__", deepcopy(dict(self)))
        return twin

    def __getstate__(self) -> dict[Any, Any]:
        return super().__getstate__() | {"build": build()}

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        if state.get("build") != build():  # another release may have paired or routed differently
            for name in vars(self).keys() - type(self).model_fields.keys():
                del self.__dict__[name]

    @cached_property
    def stations(self) -> dict[str, Station]:
        return {station.id: station for station in self.topology.stations}

    @cached_property
    def station_spellings(self) -> Spellings:
        return Spellings({id_: station.label for id_, station in self.stations.items()})

    def station_id(self, typed: str) -> str:
        """Of the one station with this id or name. Raises `InputError` if there is not one."""
        return self.station_spellings.id_of("station", typed)

    @cached_property
    def formations(self) -> dict[str, Formation]:
        return {formation.id: formation for formation in self.rollingstock.formations}

    @cached_property
    def dynamics(self) -> dict[str, Dynamics]:
        """Each formation as a whole."""
        vehicles = {vehicle.id: vehicle for vehicle in self.rollingstock.vehicles}
        return {id_: couple(formation, vehicles) for id_, formation in self.formations.items()}

    @cached_property
    def trains(self) -> list[Train]:
        """The timetable with its repeats spelt out."""
        return [train for service in self.timetable for train in service.trains()]

    @cached_property
    def graph(self) -> Graph:
        """The double-point graph. Raises `InputError` if the topology cannot be laid out."""
        return build_graph(self.topology)

    @cached_property
    def paths(self) -> dict[str, Path]:
        """The path of each service. Raises `InputError` for those that have none."""
        return find_paths(self.graph, self.timetable, self.dynamics)

    @cached_property
    def incident_places(self) -> Places:
        """What each closure and failure affects. Raises `InputError` for those that miss."""
        return locate(self.graph, self.incidents)

    @cached_property
    def workings(self) -> Workings:
        """The trains that run, linked by their stock. Raises `InputError` if that cannot work."""
        cancelled = {one.train for one in self.incidents if isinstance(one, Cancellation)}
        return self._plan(cancelled) if cancelled else self.planned_workings

    @cached_property
    def planned_workings(self) -> Workings:
        """The same with no train cancelled."""
        return self._plan(set())

    def _plan(self, cancelled: set[str]) -> Workings:
        links = (self.connections, self.turnarounds, self.joins, self.splits, self.orders)
        return plan_workings(self.trains, self.paths, Operation(*links), cancelled)
