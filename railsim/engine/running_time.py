"""Minimum running times: the engine with one train and no interlocking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import inf, nan

from railsim.engine import records
from railsim.engine.arrays import Arrays
from railsim.engine.network_tables import stock_rows
from railsim.engine.prepare import prepare
from railsim.engine.room import scratch_for_driving
from railsim.engine.tables import NONE, blank, filled
from railsim.engine.tasks import Task
from railsim.model.dependencies import Working
from railsim.model.dynamics import Dynamics, Stretch
from railsim.model.paths import Path
from railsim.model.scenario import Scenario
from railsim.model.timetable import Service, Train
from railsim.model.workings import Workings


class Stalled(Exception):
    """The train cannot get to the end."""


@dataclass(frozen=True, slots=True)
class Leg:
    """From one stop to the next, flat out on the usual tracks. A stall takes for ever."""

    call: int  # where it ends, among the service's calls
    distance_m: float
    minimum_s: float
    top_speed_mps: float  # the highest that train and track allow
    passes: tuple[tuple[int, float, float], ...]  # a call, and the distance and time up to it


def minimum_legs(scenario: Scenario) -> dict[str, list[Leg]]:
    """The legs of each service."""
    legs = legs_on(scenario, {scenario.paths[s.id]: s for s in scenario.timetable})
    return {id_: legs[path] for id_, path in scenario.paths.items()}


def legs_on(scenario: Scenario, services: Mapping[Path, Service]) -> dict[Path, list[Leg]]:
    """The legs of each of these paths, for a service that takes it."""
    alone = [
        Working((Train(s.id, s, 0.0),), path, (0, len(path.visits))) for path, s in services.items()
    ]
    arrays, _ = prepare(scenario, Workings(alone))
    arrays.perform(Task.MINIMUM_TIMES)
    columns = arrays["calls"][["distance_m", "minimum_s", "top_mps"]].tolist()
    legs: dict[Path, list[Leg]] = {}
    for path, first_call in zip(services, arrays["trains"]["first_call"].tolist(), strict=True):
        legs[path], before_m = [], 0.0
        passes: list[tuple[int, float, float]] = []
        for index, visit in enumerate(path.visits, first_call):
            if visit.call is None or path.is_placed(visit):
                continue
            distance_m, minimum_s, top_mps = columns[index]
            reached = (visit.call, distance_m - before_m, minimum_s if minimum_s < inf else inf)
            if visit.stops:
                legs[path].append(Leg(*reached, top_mps, tuple(passes)))
                before_m, passes = distance_m, []
            else:
                passes.append(reached)
    return legs


def minimum_running_time(stretches: Sequence[Stretch], train: Dynamics) -> float:
    """Seconds for the head to run from the start of the first stretch to the end of the last."""
    ends = list(accumulate((stretch.length_m for stretch in stretches), initial=train.length_m))
    pieces = [
        (start_m, end_m, s.limit_mps, s.gradient_permille, s.curve_permille, s.tunnel_kg_per_m)
        for s, start_m, end_m in zip(stretches, ends, ends[1:], strict=False)
    ]
    stock, bands = stock_rows(train, 0)
    arrays = Arrays(
        {
            "stocks": filled(records.Stock, [stock]),
            "bands": filled(records.Band, bands),
            "pieces": filled(records.Piece, ((*piece, nan, nan, NONE, NONE) for piece in pieces)),
            "platforms": filled(records.Platform, [(ends[0], 0), (ends[-1], 0)]),
            "calls": blank(records.Call, 2),
            "moves": blank(records.Move, 2),
            "steps": blank(records.Step, 2),
            **scratch_for_driving(len(pieces), 0),
        }
    )
    arrays["run"]["trains"] = arrays["trains"]["steps"] = 1
    arrays["trains"]["calls"] = 2
    arrays["routes"]["last_piece"] = len(pieces) - 1
    arrays["calls"]["platform"], arrays["calls"]["stops"] = (0, 1), True
    arrays.perform(Task.MINIMUM_TIMES)
    time_s = float(arrays["calls"]["minimum_s"][1])
    if time_s == inf:
        at_km = (arrays["trains"]["tip_m"][0] - train.length_m) / 1000
        raise Stalled(
            f"The train stalls {at_km:.1f} km from the start: the climb is too steep for it."
        )
    return time_s
