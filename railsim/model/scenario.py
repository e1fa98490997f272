"""A scenario: everything that one run needs."""

from functools import cached_property
from typing import Annotated

from pydantic import Field

from railsim.model.dynamics import Dynamics, couple
from railsim.model.fields import Record
from railsim.model.graph import Graph
from railsim.model.incident_places import Places, locate
from railsim.model.incidents import Cancellation, Incident
from railsim.model.layout import build_graph
from railsim.model.margin_rules import MarginRules
from railsim.model.operation import Connection, Dispatching, Handover, Operation, Order
from railsim.model.paths import Path, find_paths
from railsim.model.requests import Request
from railsim.model.rollingstock import Formation, RollingStock
from railsim.model.timetable import Driving, Service, Train
from railsim.model.topology import Station, Topology
from railsim.model.workings import Workings, plan_workings


class Scenario(Record):
    """A network, its rolling stock and a timetable. `railsim.load` makes and checks one."""

    format: Annotated[int, Field(ge=1, le=1)] = Field(1, description="The format's version.")
    name: str = Field("Scenario", description="The title of figures and the report.")
    description: str | None = Field(None, description="Shown under the title of the report.")
    topology: Topology = Field(description="The network: inline, a path or a bundled name.")
    rollingstock: RollingStock = Field(
        default_factory=RollingStock, description="The trains: inline, a path or a bundled name."
    )
    timetable: tuple[Service, ...] = Field((), description="Inline, a path or a bundled name.")
    connections: tuple[Connection, ...] = Field((), description="Trains that wait for others.")
    turnarounds: tuple[Handover, ...] = Field((), description="Stock that stays for a next train.")
    joins: tuple[Handover, ...] = Field((), description="Trains that end by coupling to others.")
    splits: tuple[Handover, ...] = Field((), description="Trains that start as part of others.")
    orders: tuple[Order, ...] = Field((), description="Trains that must leave in a given order.")
    dispatching: Dispatching = Field("priority", description="Who goes first.")
    driving: Driving = Field("steady", description="How trains use time that they have to spare.")
    incidents: tuple[Incident, ...] = Field((), description="What goes wrong on the day.")
    requests: tuple[Request, ...] = Field((), description="Trains to fit in; a run omits them.")
    margins: MarginRules = Field(description="Inline or a path; UIC 451-1 if left out.")

    @cached_property
    def stations(self) -> dict[str, Station]:
        return {station.id: station for station in self.topology.stations}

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
