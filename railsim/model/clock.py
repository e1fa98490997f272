"""Clock times. Inside railsim a time is seconds from midnight of the first day, never wrapped."""

import math
import re
from functools import lru_cache

from railsim.model.names import quoted

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


@lru_cache(maxsize=100_000)
def parse_clock(text: str) -> float:
    match = _CLOCK.fullmatch(text.strip())
    if match is None:
        raise ValueError(
            f"{quoted(text)} is not a time. Write H:MM or H:MM:SS, such as 6:05 or 24:10."
        )
    hours, minutes, seconds = match.groups("0")
    return int(hours) * 3600 + int(minutes) * 60 + float(seconds)


def format_clock(time_s: float) -> str:
    """HH:MM:SS to the nearest second, past 24:00 if need be; empty for no time."""
    if not math.isfinite(time_s):
        return ""
    whole = round(time_s)
    minutes, seconds = divmod(abs(whole), 60)
    return f"{'-' if whole < 0 else ''}{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
