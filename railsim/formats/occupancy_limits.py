"""The bundled limits of UIC 406."""

from functools import cache
from pathlib import Path

from railsim.formats.yaml_file import read_yaml
from railsim.model.occupancy_limits import OccupancyLimits


@cache
def uic_406() -> OccupancyLimits:
    path = Path(__file__).parent / "limits" / "uic-406.yaml"
    return OccupancyLimits.model_validate(read_yaml(path).data)
