"""One figure of a checked clock-face timetable, by its kind and station."""

from matplotlib.figure import Figure

from railsim.analysis.takt.verdict import TaktCheck, labelled
from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.views.sheet import blank
from railsim.views.style import house_style
from railsim.views.takt.clock import draw_clock
from railsim.views.takt.network import Network
from railsim.views.takt.spider import draw_spider
from railsim.views.takt.timetable_map import draw_timetable_map
from railsim.views.takt.transfer_table import draw_transfers

OF_NODE = {"spider": draw_spider, "clock": draw_clock, "transfers": draw_transfers}
KINDS = ("takt-map", *OF_NODE)


def draw(check: TaktCheck, kind: str, station: str | None = None) -> Figure:
    """Draw one of `KINDS` for a station, by default the busiest node.

    A map that has no room for all nodes shows those around the station.
    """
    if kind not in KINDS:
        raise InputError(unknown("figure", kind, KINDS))
    network = Network(labelled(check, stations=False))
    station = network.busiest if station is None else check.scenario.station_id(station)
    with house_style():
        if station is None or not network.events(station):
            where = "" if station is None else f" and stops at {network.name(station)}"
            return blank(check.scenario.name, "", f"No line keeps a clock-face period{where}.")
        return OF_NODE.get(kind, draw_timetable_map)(network, station)
