from unittest.mock import patch

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from pytest import approx

from railsim.views.figures import encode
from railsim.views.ink import Ink
from railsim.views.labels import Space, outlines
from railsim.views.sheet import Sheet
from railsim.views.small_type import SmallType
from railsim.views.style import SMALL_PT, house_style

FRAME = Bbox.from_extents(0, 0, 200, 100)
SIZE = (24.0, 8.0)


def ink_of(text, **style):
    """The amount of ink, its centre and its spread, in pixels."""
    with house_style():
        sheet = Sheet("", "", 100)
        assert isinstance(sheet.write(200, 80, text, SMALL_PT, **style), SmallType)
        canvas = FigureCanvasAgg(sheet.figure)
        canvas.draw()
    dark = 255.0 - np.asarray(canvas.buffer_rgba())[..., 0]
    pixels, weights = np.argwhere(dark), dark[dark > 0]
    centre = np.average(pixels, axis=0, weights=weights)
    spread = np.sqrt(np.average((pixels - centre) ** 2, axis=0, weights=weights))
    return weights.sum(), [*centre, *spread]


@pytest.mark.parametrize("ha", ["left", "center", "right"])
@pytest.mark.parametrize("rotation", [0, -35])
@pytest.mark.parametrize("text", ["IC8625/1", "Novi Sad (Type AV)"])
def test_small_type_looks_like_ordinary_text(text, ha, rotation):
    amount, place = ink_of(text, ha=ha, rotation=rotation)
    with patch.object(SmallType, "draw", Text.draw):
        usual_amount, usual_place = ink_of(text, ha=ha, rotation=rotation)
    assert amount == approx(usual_amount, rel=0.05)
    assert place == approx(usual_place, abs=1)


def test_small_type_stays_text_in_svg():
    sheet = Sheet("", "", 100)
    sheet.write(200, 80, "IC8625", SMALL_PT)
    assert b">IC8625<" in encode(sheet.figure, "svg")


def scattered():
    chance = np.random.default_rng(1)
    lines = shapely.linestrings(chance.uniform(0, 1, (12, 3, 2)) * FRAME.max)
    return lines, chance.uniform(0.15, 0.85, (600, 2)) * FRAME.max, chance.uniform(-1.5, 1.5, 600)


def test_ink_rules_out_most_places_over_a_line_and_no_other():
    lines, centres, angles = scattered()
    shapes = shapely.polygons(outlines(centres, SIZE, angles))
    crossed = shapely.intersects(shapes[:, None], lines).any(axis=1)
    ruled_out = Ink(FRAME, lines).under(centres, SIZE, angles)
    assert not (ruled_out & ~crossed).any()
    assert ruled_out.sum() > 0.8 * crossed.sum()


def test_a_label_takes_the_first_free_place_that_hides_least():
    lines, centres, angles = scattered()
    space, taken = Space(FRAME, lines), []
    for candidates in np.split(outlines(centres, SIZE, angles), 60):
        shapes = shapely.polygons(candidates)
        hidden = shapely.intersects(shapes[:, None], lines).sum(axis=1)
        free = [n for n in range(10) if hidden[n] <= 2 and not shapes[n].intersects(taken).any()]
        best = min(free, key=hidden.__getitem__, default=None)
        assert space.claim(candidates, 2) == best
        taken += [] if best is None else [shapes[best]]
    assert 10 < len(taken) < 60
