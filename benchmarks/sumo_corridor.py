"""The speed corridor for SUMO, and what SUMO says of its own run."""

import importlib.util
import os
import re
import subprocess
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from benchmarks import corridor
from benchmarks.corridor import Corridor
from benchmarks.process import BenchError, Usage, measure
from railsim.model.units import KMH

APPEARS_BEFORE_S = 60
# Track behind the origin and beyond the destination, in which a train stands.
STUB_M = 300
# Nothing is written or checked that the comparison does not need.
QUIET = ("--no-step-log", "--xml-validation", "never", "--collision.action", "none")


@dataclass(frozen=True)
class SumoRun:
    usage: Usage
    finished: int
    train_seconds: float
    engine_s: float


def home() -> Path:
    spec = importlib.util.find_spec("sumo")
    if spec is None or spec.origin is None:
        raise BenchError('SUMO is not installed. Run "make bench", or pip install ".[bench]".')
    return Path(spec.origin).parent


def build(case: Corridor, folder: Path) -> None:
    """Write the network and the trains. This is not timed, though railsim's layout is."""
    folder.mkdir(parents=True, exist_ok=True)
    nodes, edges, routes = map(ElementTree.Element, ("nodes", "edges", "routes"))
    for line in range(case.lines):
        _add(routes, "vType", **_vehicle_type(line))
        for rising in (True, False):
            _track(nodes, edges, case, line, rising)
            _flow(routes, case, line, rising)
    for element in (nodes, edges, routes):
        ElementTree.ElementTree(element).write(folder / f"{element.tag}.xml")
    files = ("-n", "nodes.xml", "-e", "edges.xml", "-o", "net.xml")
    command = [
        str(home() / "bin" / "netconvert"),
        *files,
        "--no-internal-links",
        "--no-turnarounds",
    ]
    subprocess.run(command, cwd=folder, env=_environment(), check=True, stdout=subprocess.DEVNULL)


def run(folder: Path) -> SumoRun:
    """The program itself is started, not the Python script that the wheel puts in front of it."""
    files = ("-n", folder / "net.xml", "-r", folder / "routes.xml")
    usage = measure([home() / "bin" / "sumo", *files, *QUIET, "--verbose"], _environment())
    figures = dict(re.findall(r"(?m)^ (Duration|UPS|Inserted|Running): ([\d.]+)", usage.stdout))
    engine_s = float(figures["Duration"])
    # At the default step of 1 s, each update of a vehicle is one train-second.
    train_seconds = float(figures["UPS"]) * engine_s
    finished = int(figures["Inserted"]) - int(figures["Running"])
    if "Teleports" in usage.stdout:
        raise BenchError("SUMO moved trains past a jam, so it did not do the same work.")
    return SumoRun(usage, finished, train_seconds, engine_s)


def _environment() -> dict[str, str]:
    return os.environ | {"SUMO_HOME": str(home())}


def _add(parent: ElementTree.Element, tag: str, **attributes: object) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {k: str(v) for k, v in attributes.items()})


def _vehicle_type(line: int) -> dict[str, object]:
    """SUMO takes forces in kN and speeds in m/s."""
    return {
        "id": f"unit-{line}",
        "vClass": "rail",
        "carFollowModel": "Rail",
        "trainType": "custom",
        "length": corridor.LENGTH_M,
        "maxSpeed": corridor.TOP_SPEED_KMH * KMH,
        "speedDev": 0,
        "mass": 1000 * corridor.mass_t(line),
        "massFactor": corridor.ROTATING_MASS_FACTOR,
        "decel": corridor.BRAKING_MPS2,
        "speedTable": " ".join(str(kmh * KMH) for kmh in corridor.EFFORT_KN),
        "tractionTable": " ".join(map(str, corridor.EFFORT_KN.values())),
        "resCoef_constant": corridor.DAVIS["a_n"] / 1000,
        "resCoef_linear": corridor.DAVIS["b_n_per_mps"] / 1000,
        "resCoef_quadratic": corridor.DAVIS["c_n_per_mps2"] / 1000,
    }


def _places_m(case: Corridor, rising: bool) -> list[int]:
    signals_m = range(0, 1000 * case.km + 1, 1000 * corridor.BLOCK_KM)
    return [-STUB_M, *signals_m, 1000 * case.km + STUB_M][:: 1 if rising else -1]


def _name(line: int, rising: bool, place_m: int) -> str:
    """Of a node, and of the edge that ends there."""
    return f"L{line}{'up' if rising else 'down'}{place_m}"


def _track(
    nodes: ElementTree.Element, edges: ElementTree.Element, case: Corridor, line: int, rising: bool
) -> None:
    places_m = _places_m(case, rising)
    for place_m in places_m:
        kind = "rail_signal" if 0 <= place_m <= 1000 * case.km else "dead_end"
        y_m = 1000 * line + 20 * rising
        _add(nodes, "node", id=_name(line, rising, place_m), x=place_m, y=y_m, type=kind)
    for start_m, end_m in pairwise(places_m):
        km = min(max((start_m + end_m) / 2000, 0), case.km - 1)
        start, end = _name(line, rising, start_m), _name(line, rising, end_m)
        speed_mps = corridor.limit_kmh(km) * KMH
        _add(edges, "edge", id=end, to=end, speed=speed_mps, allow="rail", **{"from": start})


def _flow(routes: ElementTree.Element, case: Corridor, line: int, rising: bool) -> None:
    """Trains stop at the signal of each station, and leave the network at the last."""
    ends_m = _places_m(case, rising)[1:-1]
    flow = _add(
        routes,
        "flow",
        id=_name(line, rising, 0),
        type=f"unit-{line}",
        begin=corridor.FIRST_S - APPEARS_BEFORE_S,
        period=60 * case.headway_min,
        number=case.departures,
        departPos="stop",
    )
    _add(flow, "route", edges=" ".join(_name(line, rising, end_m) for end_m in ends_m))
    for end_m in ends_m[:: corridor.STATION_KM // corridor.BLOCK_KM]:
        dwell_s = 0 if end_m == ends_m[-1] else corridor.DWELL_S
        _add(flow, "stop", edge=_name(line, rising, end_m), endPos=-1, duration=dwell_s)
