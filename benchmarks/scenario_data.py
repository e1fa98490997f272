"""Scenarios as plain data, and their way into ordinary files."""

from pathlib import Path
from typing import Any

import yaml

Data = dict[str, Any]

DAY_S = 86_400


def clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")


def repeating(first_s: float, every_min: float, trains: int) -> Data:
    """The keys that make one entry of a timetable into so many trains."""
    return {"every_min": every_min, "until": clock(first_s + 60 * every_min * (trains - 1) + 1)}


def write_scenario(scenario: Data, path: Path) -> None:
    class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
        def ignore_aliases(self, data: Any) -> bool:
            return True  # aliases would make the file quicker to read than a planner's

    text = yaml.dump(scenario, Dumper=Dumper, sort_keys=False, default_flow_style=None, width=100)
    path.write_text(text, encoding="utf-8")
