"""Which figures a run writes to plots/, and the names of their files."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from railsim.analysis.comparison import Comparison
from railsim.formats.locale_names import writable
from railsim.result import Result
from railsim.views.comparison import draw_comparison
from railsim.views.comparison_wording import other_name
from railsim.views.corridors import Itinerary
from railsim.views.delay import draw_delay
from railsim.views.margins import draw_margins
from railsim.views.network_map import draw_map
from railsim.views.occupancy import draw_occupancy
from railsim.views.passages import passages
from railsim.views.run import Run
from railsim.views.speed import draw_speed
from railsim.views.style import house_style
from railsim.views.time_axis import Window
from railsim.views.timetable import Against, draw_timetable
from railsim.views.traction import draw_acceleration, draw_energy, draw_tractive_effort

MOST_CORRIDORS = 12
MOST_STATIONS = 3
MOST_DELAYED = 3
_TRACTION = {
    "acceleration": draw_acceleration,
    "tractive-effort": draw_tractive_effort,
    "energy": draw_energy,
}


def plates(run: Run, other: Result | None = None) -> dict[str, Callable[[], Figure]]:
    """How to draw each, under a name that is safe for a file and unique in any case."""
    chosen: dict[str, Callable[[], Figure]] = {}

    def add(kind: str, subject: str, draw: Callable[[], Figure]) -> None:
        chosen[_file_name(kind, subject, chosen)] = house_style()(draw)

    against = None
    if other is not None:
        comparison, name = Comparison(run.result, other), other_name(run.scenario, other.scenario)
        against = Against(Run(other), name, frozenset(comparison.changed["train"]))
        add("comparison", "", partial(draw_comparison, run, against.run, comparison))
    profiled: set[str] = set()
    for itinerary in _busiest_itineraries(run):
        draw = partial(draw_timetable, run, itinerary, Window(), against=against)
        add("timetable", itinerary.id, draw)
        train = _furthest(run, itinerary)
        if train is not None and train not in profiled:
            profiled.add(train)
            draw = partial(draw_speed, run, train, Window())
            add("speed", train, draw)
    if profiled:
        for kind, draw_kind in _TRACTION.items():
            add(kind, run.furthest, partial(draw_kind, run, run.furthest, Window()))
    for train in run.most_delayed[:MOST_DELAYED]:
        add("delay", train, partial(draw_delay, run, train, Window()))
    for station in run.busiest_stations[:MOST_STATIONS]:
        draw = partial(draw_occupancy, run, station, Window())
        add("occupancy", station, draw)
    if not run.result.margins.empty:
        add("margins", "", partial(draw_margins, run, None))
    add("map", "", partial(draw_map, run))
    return chosen


def _busiest_itineraries(run: Run) -> list[Itinerary]:
    """Those with most calls, in the order of the file."""
    calls = Counter(run.result.calls["station"])

    def traffic(itinerary: Itinerary) -> int:
        return sum(min(calls[link.start], calls[link.end]) for link in itinerary.links)

    busiest = sorted(run.itineraries, key=traffic, reverse=True)[:MOST_CORRIDORS]
    return [itinerary for itinerary in run.itineraries if itinerary in busiest]


def _furthest(run: Run, itinerary: Itinerary) -> str | None:
    """The train that covers most of a corridor; of equals, the first that runs down the page."""
    covered_m: dict[str, int] = defaultdict(int)
    downwards: dict[str, bool] = {}
    for stay in passages(run, itinerary):
        if stay.was_run and stay.length_km > 0:
            end_m = run.last_seen.get(stay.train, (0, np.inf))[1]
            km = np.interp(stay.distance_m.clip(max=end_m), stay.distance_m, stay.km)
            covered_m[stay.train] += round(1000 * np.ptp(km))
            downwards[stay.train] = bool(km[-1] > km[0])
    return max(covered_m, key=lambda train: (covered_m[train], downwards[train]), default=None)


def _file_name(kind: str, subject: str, earlier: Collection[str]) -> str:
    letters = writable(unicodedata.normalize("NFC", subject.lower()))[:48]
    name = stem = "-".join([kind, *re.findall(r"[^\W_]+", letters)])
    taken = {other.upper().casefold() for other in earlier}
    for number in range(2, len(earlier) + 2):
        if name.upper().casefold() in taken:
            name = f"{stem}-{number}"
    return name
