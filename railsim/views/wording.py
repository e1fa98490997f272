"""Numbers and times as people read them."""

import math

from railsim.model.clock import format_clock


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clock(time_s: float) -> str:
    """HH:MM, with the seconds only if there are any."""
    text = format_clock(time_s)
    return text.removesuffix(":00")


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return ""
    minutes, rest = divmod(round(abs(seconds)), 60)
    parts = [f"{minutes:,} min"] if minutes else []
    if rest or not minutes:
        parts.append(f"{rest} s")
    return ("−" if round(seconds) < 0 else "") + " ".join(parts)


def amount(value: float) -> str:
    """Whole units, or tenths of a small amount."""
    return f"{value:z,.{0 if abs(value) >= 100 else 1}f}".replace("-", "−")
