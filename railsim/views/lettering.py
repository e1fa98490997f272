"""Measuring text, and cutting it to the room there is. Sizes are in points."""

from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LEADING = 1.25  # the height of a line of text over its size


def one_line(text: str) -> str:
    """Without line breaks and control characters, which SVG cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


@lru_cache(maxsize=4096)
def _letter_width(letter: str, bold: bool) -> float:
    font = FontProperties(family="DejaVu Sans", size=100, weight="bold" if bold else "normal")

    def measure(text: str) -> float:
        return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]

    # Between two bars a letter counts with its side bearings, and a space counts at all.
    return (measure(f"|{letter}|") - measure("||")) / 100


def width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_letter_width(letter, bold) for letter in one_line(text))


def shorten(text: str, size: float, room: float, bold: bool = False) -> str:
    """Cut from the middle, as names often differ only at the end."""
    text = short = one_line(text)
    keep = min(len(text), int(room))
    while keep > 1 and width(short, size, bold) > room:
        keep -= 1
        tail = keep // 3
        short = f"{text[: keep - tail]}…{text[len(text) - tail :]}"
    return short


def wrap(text: str, size: float, room: float) -> list[str]:
    lines: list[str] = []
    for word in one_line(text).split():
        if lines and width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shorten(word, size, room))
    return lines
