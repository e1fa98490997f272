"""How each train's run ended, and why, in words."""

import math
from typing import Any

from railsim.engine.arrays import Arrays
from railsim.engine.prepare import Names
from railsim.engine.records import Tip
from railsim.engine.tables import NONE
from railsim.model.routes import Footing, Route


def signal_place(route: Route) -> str:
    """The station, or else the signal, at which a train waits for this route."""
    graph = route.graph
    if isinstance(route.start, Footing):
        stations = (graph.edge(heading).station for heading in route.start.headings[::-1])
        return next(
            (station for station in stations if station), graph.edge(route.headings[0]).name
        )
    node = graph.nodes[route.start[0]]
    behind = (graph.edge(heading).station for heading in graph.beyond(route.headings[0] ^ 1))
    return node.station or next((station for station in behind if station), node.name)


def outcomes(arrays: Arrays, names: Names) -> list[tuple[str, str]]:
    """For each train its outcome, and a sentence if it did not finish."""
    found = [("finished", "")] * len(names.trains)
    for train in arrays["trains"][arrays["trains"]["tip"] != Tip.GONE]:
        stalled = train["tip"] == Tip.STALLED
        reason = _stall(arrays, names, train) if stalled else _blockage(arrays, names, train)
        found[train["index"]] = ("stalled" if stalled else "blocked", reason)
    return found


def _route(arrays: Arrays, names: Names, train: Any, step: int) -> Route:
    option = arrays["moves"]["option"][train["first_move"] + step]
    return names.routes[arrays["options"]["route"][option]]


def _blockage(arrays: Arrays, names: Names, train: Any) -> str:
    place = signal_place(_route(arrays, names, train, train["granted"]))
    where = f"cannot enter at {place}" if train["tip"] == Tip.OUTSIDE else f"is blocked at {place}"
    other, seen = int(train["other"]), {int(train["index"])}
    if other == NONE:
        return f"{names.trains[train['index']].id} {where}."
    sentence = f"{names.trains[train['index']].id} {where}: it waits for {names.trains[other].id}"
    first = other
    while other != NONE and other not in seen and arrays["trains"]["tip"][other] != Tip.STALLED:
        seen.add(other)
        other = int(arrays["trains"]["other"][other])
    if other == NONE or other in seen:
        return f"{sentence}."
    if other == first:
        return f"{sentence}, which has stalled."
    return f"{sentence}, which is held up by the stalled {names.trains[other].id}."


def _stall(arrays: Arrays, names: Names, train: Any) -> str:
    effort_n, needed_n = train["stall_effort_n"], train["stall_effort_n"] + train["missing_n"]
    mass_t = arrays["stocks"]["mass_kg"][train["stock"]] / 1000
    excess_t = max(math.ceil(mass_t * (1 - effort_n / needed_n)), 1) if needed_n > 0 else 0
    remedy = f" or take off {excess_t} t" if 0 < excess_t < mass_t else ""
    return (
        f"{names.trains[train['index']].id} stalls at {_stall_place(arrays, names, train)}: "
        f"{train['stall_permille']:.3g} ‰ needs {needed_n / 1000:.1f} kN, and it has "
        f"{effort_n / 1000:.1f} kN. Add a locomotive{remedy}."
    )


def _stall_place(arrays: Arrays, names: Names, train: Any) -> str:
    starts_m = arrays["moves"]["start_m"][train["first_move"] :][: train["steps"]]
    step = max(int(starts_m.searchsorted(train["tip_m"])) - 1, 0)
    at_m = train["tip_m"] - starts_m[step]
    spans = list(_route(arrays, names, train, step).spans())
    heading, edge, start_m, _ = next((span for span in spans if span[3] >= at_m), spans[-1])
    from_km, to_km = edge.km[heading & 1], edge.km[1 - (heading & 1)]
    km = from_km + (to_km - from_km) * (at_m - start_m) / (edge.length_m or 1.0)
    if edge.line is None or math.isnan(km):
        return f"{at_m - start_m:.0f} m along edge {edge.name}"
    return f"km {km:.1f} of {edge.line}"
