"""Clock times that another reader of YAML has turned into numbers.

`yaml.safe_load` reads 6:21 as 381, 0630 as 408 and 6.30 as 6.3. In a mapping a number is seconds,
and nothing says for certain which was meant, so these get a warning and are not refused.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from railsim.model.clock import format_clock
from railsim.model.scenario import Scenario

_TRAINS = ("timetable", "requests", "disturbances")
_CALLS = tuple(f"{key}.calls.{end}" for key in _TRAINS for end in ("arrival", "departure"))
_WINDOWS = ("incidents", "disturbances", "takt", "takt.lines.hours")
CLOCK_KEYS = (
    *_CALLS,
    *(f"{key}.{end}" for key in _WINDOWS for end in ("from", "until")),
    *("timetable.until", "requests.until", "interventions.at"),
    *("takt.fixed_times.arrival", "takt.fixed_times.departure"),
)
_LAST_HOUR = 48


def misreading(data: Mapping[str, Any], scenario: Scenario | None) -> str | None:
    """The warning, if some of its times look like hours and minutes that have become a number.

    `scenario` is what the data gave, if it is sound.
    """
    # No H:MM gives a whole number under 60, so such a timetable is counted in seconds.
    if any(type(time) is int and time < 60 for _, time in _times(data, _CALLS)):
        return None
    doubtful = [(key, time) for key, time in _times(data, CLOCK_KEYS) if _as_typed(time)]
    if not doubtful or (scenario is not None and _can_be_run_in_seconds(data, scenario)):
        return None
    key, time = doubtful[0]
    others = f" {len(doubtful):,} times are in doubt." if len(doubtful) > 1 else ""
    return (
        f"{key}: {time} is taken as seconds, which is {format_clock(time)}, but it is also what "
        f"yaml.safe_load makes of {_as_typed(time)} without quotes.{others} Give railsim.load the "
        "file's name, or put its times in quotes. If you do mean seconds, write the time as text, "
        f'such as "{format_clock(time)}".'
    )


def _can_be_run_in_seconds(data: Mapping[str, Any], scenario: Scenario) -> bool:
    """Whether the trains whose times are in doubt can keep them, as misread ones never can."""
    stated = data.get("timetable")
    if not isinstance(stated, list | tuple) or len(stated) != len(scenario.timetable):
        return False
    can_keep = []
    for keys, service in zip(stated, scenario.timetable, strict=True):
        start_s, end_s = service.calls[0].departure, service.calls[-1].arrival
        if start_s is None or end_s is None or end_s >= 60 * _LAST_HOUR:
            continue
        if any(_as_typed(time) for _, time in _times(keys, ("calls.departure",))):
            path = scenario.paths[service.id]
            top_mps = max(train.max_speed_mps for train in path.trains)
            can_keep.append(path.distances_m[-1] <= top_mps * (end_s - start_s))
    return bool(can_keep) and all(can_keep)


def _as_typed(time: Any) -> str | None:
    if type(time) is int and 60 <= time < 60 * _LAST_HOUR:
        return f"{time // 60}:{time % 60:02d}"
    if type(time) is float and 0 < time < _LAST_HOUR and 0 < time % 1 < 0.6:
        return f"{time:.2f}" if time == round(time, 2) else None
    return None


def _times(data: Any, keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    for key in keys:
        values = [data]
        for step in key.split("."):
            found = (value.get(step) for value in values if isinstance(value, Mapping))
            values = [v for one in found for v in (one if isinstance(one, list | tuple) else [one])]
        yield from ((key, value) for value in values)
