"""One figure of a result, by its kind and subject."""

import io
import math

import numpy as np
from matplotlib.figure import Figure

from railsim.model.faults import InputError
from railsim.model.names import unknown
from railsim.result import Result
from railsim.simulation import undisturbed
from railsim.views.corridors import Itinerary, of_line
from railsim.views.margins import draw_margins
from railsim.views.network_map import draw_map
from railsim.views.occupancy import draw_occupancy
from railsim.views.run import Run
from railsim.views.sheet import blank
from railsim.views.speed import draw_speed
from railsim.views.style import DPI, house_style
from railsim.views.time_axis import Window
from railsim.views.timetable import draw_timetable

KINDS = ("timetable", "speed", "occupancy", "margins", "map")
FORMATS = ("png", "svg", "pdf")

# Without a date in it, the same run gives the same file.
_METADATA = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw(
    result: Result,
    kind: str,
    subject: str | None = None,
    start_s: float | None = None,
    end_s: float | None = None,
    *,
    stairways: bool = False,
) -> Figure:
    """Draw one of `KINDS`, from `start_s` to `end_s` if they are given.

    The subject is a corridor or line for `timetable`, a train for `speed` and `margins`, and a
    station for `occupancy`. Raises `InputError` if the kind, subject or times make no sense.

    With `stairways`, a timetable shows the undisturbed paths, their blocking times and conflicts.
    """
    if kind not in KINDS:
        raise InputError(unknown("figure", kind, KINDS))
    if stairways:
        if kind != "timetable":
            raise InputError(f"only the timetable figure has stairways, not the {kind} figure.")
        result = undisturbed(result.scenario)
    run, window = Run(result), _window(kind, start_s, end_s)
    with house_style():
        if kind == "timetable":
            return _timetable(run, subject, window, stairways)
        if kind == "speed":
            return _speed(run, subject, window)
        if kind == "occupancy":
            return draw_occupancy(run, _station(run, subject), window)
        if kind == "margins":
            return draw_margins(run, None if subject is None else _train(run, subject))
        if subject is not None:
            raise InputError("the map shows the whole network and takes no subject.")
        return draw_map(run)


def encode(figure: Figure, image_format: str) -> bytes:
    """The content of a PNG, SVG or PDF file."""
    check_format(image_format)
    content = io.BytesIO()
    with house_style():
        figure.savefig(content, format=image_format, dpi=DPI, metadata=_METADATA.get(image_format))
    return content.getvalue()


def check_format(image_format: str) -> None:
    if image_format not in FORMATS:
        raise InputError(unknown("image format", image_format, FORMATS))


def _window(kind: str, start_s: float | None, end_s: float | None) -> Window:
    window = Window(start_s, end_s)
    if kind in ("margins", "map") and not window.is_open:
        raise InputError(f"the {kind} figure has no time axis, so it takes no start or end.")
    if not all(math.isfinite(time_s) for time_s in (start_s, end_s) if time_s is not None):
        raise InputError("the start and end of a figure must be times.")
    if start_s is not None and end_s is not None and end_s <= start_s:
        raise InputError("the end of a figure must come after its start.")
    return window


def _timetable(run: Run, subject: str | None, window: Window, stairways: bool) -> Figure:
    if subject is not None:
        return draw_timetable(run, _itinerary(run, subject), window, stairways)
    if not run.itineraries:
        return blank(run.scenario.name, "Graphical timetable", "No train ran between two stations.")
    return draw_timetable(run, run.itineraries[0], window, stairways)


def _itinerary(run: Run, subject: str) -> Itinerary:
    choices = [*run.itineraries, *map(of_line, run.scenario.topology.lines)]
    matches = [c for c in choices if c.id == subject] or [c for c in choices if c.label == subject]
    if not matches:
        labels = {choice.label: choice.id for choice in choices}
        raise InputError(unknown("corridor or line", subject, (c.id for c in choices), labels))
    return matches[0]


def _speed(run: Run, subject: str | None, window: Window) -> Figure:
    trains = run.trains
    if subject is not None:
        return draw_speed(run, _train(run, subject), window)
    if trains.empty:
        return blank(run.scenario.name, "Speed profile", "The timetable has no trains.")
    furthest = np.nan_to_num(trains["distance_km"].to_numpy(float)).round(3).argmax()
    return draw_speed(run, trains["train"].iloc[furthest], window)


def _train(run: Run, subject: str) -> str:
    """The train of this name, or the first of the service of this name."""
    trains = run.trains
    for column in ("train", "service"):
        matches = trains["train"][trains[column] == subject]
        if not matches.empty:
            return matches.iloc[0]
    raise InputError(unknown("train", subject, trains["train"]))


def _station(run: Run, subject: str | None) -> str:
    stations = run.scenario.stations
    if subject is None:
        return next(iter(run.busiest_stations or stations))
    if subject in stations:
        return subject
    labels = {station.label: id_ for id_, station in reversed(stations.items())}
    if subject not in labels:
        raise InputError(unknown("station", subject, stations, labels))
    return labels[subject]
