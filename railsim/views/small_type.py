"""Small type that is quick to turn into pixels.

Matplotlib shapes each text twice and renders each of its letters afresh, which for thousands of
train numbers takes longer than all else in a figure. Type is not hinted here, so filling the
outlines of the letters gives the same picture.
"""

from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

_EM = 100.0  # the size at which letters are kept
_FONT = FontProperties(family="DejaVu Sans", size=_EM)
_ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


class SmallType(Text):
    """One line in the regular face, centred in height and turned about its anchor.

    It stays text in SVG and PDF, and where its script may need shaping.
    """

    def draw(self, renderer: RendererBase) -> None:
        text = self.get_text()
        if not (isinstance(renderer, RendererAgg) and text.isascii() and text.strip()):
            super().draw(renderer)
        elif self.get_visible():
            self._fill(renderer, *_outline(text))
            self.stale = False

    def _fill(self, renderer: RendererBase, outline: Path, length: float) -> None:
        placing = (
            Affine2D()
            .translate(-length * _ANCHORS[self.get_horizontalalignment()], -_middle())
            .scale(float(self.get_fontsize()) / _EM * self.figure.dpi / 72)
            .rotate_deg(self.get_rotation())
            .translate(*self.get_transform().transform(self.get_position()))
        )
        context = renderer.new_gc()
        context.set_linewidth(0)
        context.set_snap(False)
        renderer.draw_path(context, outline, placing, to_rgba(self.get_color(), self.get_alpha()))
        context.restore()


def _outline(text: str) -> tuple[Path, float]:
    """The letters on their baseline, and how far they reach."""
    *starts, length = accumulate((_advance(*pair) for pair in pairwise(f"{text}|")), initial=0.0)
    letters = [_letter(letter) for letter in text]
    corners = [np.add(shape, (x, 0)) for (shape, _), x in zip(letters, starts, strict=True)]
    return Path(np.concatenate(corners), np.concatenate([codes for _, codes in letters])), length


@cache
def _letter(letter: str) -> tuple[np.ndarray, np.ndarray]:
    if letter == " ":
        return np.empty((0, 2)), np.empty(0, Path.code_type)
    corners, codes = text_to_path.get_text_path(_FONT, letter)
    return np.array(corners, float), np.array(codes, Path.code_type)


@cache
def _advance(letter: str, following: str) -> float:
    """From the start of a letter to that of the next, with their kerning."""
    both, second = (
        text_to_path.get_text_width_height_descent(f"|{text}|", _FONT, ismath=False)[0]
        for text in (letter + following, following)
    )
    return both - second


@cache
def _middle() -> float:
    """How far over the baseline matplotlib takes the middle of a line to be."""
    box = Figure(dpi=72).text(0, 0, "lp", fontproperties=_FONT, va="baseline").get_window_extent()
    return (box.y0 + box.y1) / 2
