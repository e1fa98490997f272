"""The generated scenarios that are measured, by name."""

from pathlib import Path

from benchmarks.corridor import HOURS, Corridor
from benchmarks.national import National
from benchmarks.scenario_data import write_scenario
from benchmarks.single_track import SingleTrack

CASES: dict[str, Corridor | SingleTrack | National] = {
    "two-trains": Corridor(km=20, headway_min=60 * HOURS),
    "corridor": Corridor(),
    "corridor-long": Corridor(km=2000),
    "corridor-ten-days": Corridor(days=10),
    "ten-corridors": Corridor(lines=10),
    "ten-corridors-hourly": Corridor(lines=10, headway_min=60),
    "congested": SingleTrack(),
    "congested-dense": SingleTrack(per_hour=50),
    "congested-long": SingleTrack(km=2000),
    "congested-ten-days": SingleTrack(days=10),
    "national": National(),
}


def write_case(name: str, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{name}.yaml"
    write_scenario(CASES[name].scenario(), path)
    return path
