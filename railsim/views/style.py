"""Colours and type, shared by all figures. Sizes are in points."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.colors import to_hex, to_rgb

# Okabe and Ito's colours without the yellow, then three of Paul Tol's: both suit colour blindness.
BLUE, VERMILION = "#0072b2", "#d55e00"
PALETTE = (
    *(BLUE, VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"),
    *("#882255", "#999933", "#332288"),
)
INK = "#1a1a1a"
GREY = "#5f5f5f"
RULE = "#b8b8b8"
FAINT = "#e2e2e2"
SINGLE_TRACK = "#f7f2e6"

Style = dict[str, Any]  # keywords of a matplotlib artist

TITLE_PT = 13.0
TEXT_PT = 8.0
SMALL_PT = 6.5
DPI = 150

_SETTINGS: dict[Any, Any] = {
    "font.size": TEXT_PT,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # so that a label is as wide in every format
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "railsim",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings in place of the user's matplotlibrc, which could undo the label placing."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        yield


def blend(colour: str, other: str, share: float) -> str:
    """`colour` with a share of `other` mixed in."""
    mine, theirs = to_rgb(colour), to_rgb(other)
    red, green, blue = (a + (b - a) * share for a, b in zip(mine, theirs, strict=True))
    return to_hex((red, green, blue))


class Colours:
    """The colour of each train, the same in every figure of a run."""

    def __init__(self, trains: pd.DataFrame) -> None:
        ungrouped = trains["group"].isna() | (trains["group"] == "")
        families = trains["group"].astype(object).mask(ungrouped, trains["service"].astype(object))
        if families.nunique() > len(PALETTE):
            families = families.mask(ungrouped, trains["formation"].astype(object))
        self.family: dict[str, str] = dict(zip(trains["train"], families, strict=True))
        self.of_family: dict[str, str] = {
            family: PALETTE[n % len(PALETTE)] for n, family in enumerate(families.unique())
        }

    def line(self, train: str) -> str:
        return self.of_family[self.family[train]]

    def text(self, train: str) -> str:
        """Darker, as the light colours are hard to read in small type."""
        return blend(self.line(train), "black", 0.25)

    def among(self, trains: list[str]) -> dict[str, str]:
        """The families of these trains with their colours, in the order of the timetable."""
        present = {self.family[train] for train in trains}
        return {name: colour for name, colour in self.of_family.items() if name in present}
