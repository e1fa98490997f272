"""The graphical timetable: every corridor and line, and the passages of trains along each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from railsim.views.corridors import Itinerary, of_line
from railsim.views.passages import Passage, passages
from railsim.views.run import Run
from railsim.views.web.blocks import Block
from railsim.views.web.day.data import by_train, columns, train_numbers
from railsim.views.web.packing import Rounded

_OF_CONFLICTS = (
    *("other_train", "cause", "place", "distance_m"),
    *("time_s", "from_s", "to_s", "duration_s"),
)


def corridors_and_lines(run: Run) -> list[Itinerary]:
    lines = map(of_line, run.scenario.topology.lines) if run.scenario.topology.corridors else ()
    return [one for one in (*run.itineraries, *lines) if one.links]


def timetable_block(
    run: Run, conflicts: pd.DataFrame, against: Run | None = None, against_name: str = ""
) -> Block:
    """The trains of `against` are drawn in grey behind those of `run`."""
    corridors = [
        _corridor(run, itinerary)
        | {"passages": _passages(run, passages(run, itinerary))}
        | ({"against": _passages(against, passages(against, itinerary))} if against else {})
        for itinerary in corridors_and_lines(run)
    ]
    named = conflicts.assign(place=conflicts["place"].map(run.names.place))
    spec = {
        "corridors": corridors,
        "stated": len(run.itineraries) if run.scenario.topology.corridors else 0,
        "conflicts": by_train(run, named, *_OF_CONFLICTS),
        "againstName": against_name,
    }
    return Block("timetable", "timetable", spec=spec, template="timetable.html")


def _corridor(run: Run, itinerary: Itinerary) -> dict[str, Any]:
    stations = [run.scenario.stations[id_] for id_ in itinerary.stations]
    return {
        "id": itinerary.id,
        "name": itinerary.label,
        "stations": itinerary.stations,
        "km": itinerary.km,
        "stops": [run.stops.get(station.id, 0) for station in stations],
        "track_m": [station.track_length_m for station in stations],
        "singleTrack": itinerary.stretches(1),
    }


def _passages(run: Run, stays: Sequence[Passage]) -> dict[str, Any]:
    planned = np.concatenate([np.empty((0, 2)), *(stay.planned for stay in stays)])
    facts = {
        name: np.array([getattr(stay, name) for stay in stays], float)
        for name in ("from_s", "to_s", "enters", "stranded")
    }
    return {
        "train": Rounded(train_numbers(run, [stay.train for stay in stays])),
        **columns(facts),
        "places": {
            "first": _firsts([stay.km for stay in stays]),
            **columns({name: _joined(stays, name) for name in ("distance_m", "km")}),
        },
        "planned": {
            "first": _firsts([stay.planned for stay in stays]),
            **columns({"time_s": planned[:, 0], "km": planned[:, 1]}),
        },
    }


def _firsts(parts: Sequence[np.ndarray]) -> Rounded:
    return Rounded(np.cumsum([0, *map(len, parts)]))


def _joined(stays: Sequence[Passage], name: str) -> np.ndarray:
    return np.concatenate([np.empty(0), *(getattr(stay, name) for stay in stays)])
