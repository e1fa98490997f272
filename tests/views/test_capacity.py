"""Stairways on the graphical timetable, and the figure of capacity."""

import numpy as np
from pytest import approx

import railsim
from railsim.views.capacity import draw_capacity
from railsim.views.figures import draw
from tests.views.drawn import EAST, WEST, artist, assert_legible, line, simulate, texts, train


def test_steps_lie_at_their_blocks_and_times():
    result = simulate([WEST], [line(block_length_m=3000)])
    (shape,) = artist(draw(result, "timetable", stairways=True), "stairways").get_paths()
    blocks = result.blocking_times[result.blocking_times["section"].str.contains("block")]
    assert len(blocks) > 6
    for block in blocks.itertuples():
        for corner in ((block.reserved_s, block.from_km), (block.released_s, block.to_km)):
            assert np.abs(shape.vertices - corner).max(axis=1).min() < 0.001


def test_conflicts_are_marked_where_the_undisturbed_paths_meet():
    early = train("early", ("C", None, "6:06"), ("B",))
    late = [{"kind": "entry-delay", "train": "early", "delay_s": 3000}]
    figure = draw(simulate([EAST, early], incidents=late), "timetable", stairways=True)
    ((time_s, km),) = artist(figure, "conflicts").get_xydata()
    assert time_s == approx(6 * 3600 + 720, abs=60)
    assert 12 < km < 25
    assert artist(figure, "clashes").get_paths()
    assert any(text.endswith("1 conflict") for text in texts(figure))
    assert_legible(figure)


def test_bars_show_each_system_against_the_limit():
    scenario = simulate([EAST, WEST], [line(tracks=2)]).scenario
    found = railsim.capacity(scenario, signalling=["two-aspect", "etcs-l2"])
    figure = draw_capacity(found)
    for column, table in (("occupancy_percent", found.ruling), ("headway_s", found.headways)):
        bars = figure.findobj(lambda candidate, gid=column: candidate.get_gid() == gid)
        assert sorted(bar.get_width() for bar in bars) == approx(sorted(table[column]))
    limits = figure.findobj(lambda candidate: candidate.get_gid() == "limit")
    assert {limit.get_xdata()[0] for limit in limits} == {60, 75}
    assert_legible(figure)


def test_a_network_is_cut_to_its_fullest_sections():
    figure = draw_capacity(railsim.capacity(railsim.load("serbia")))
    assert any("greatest rows" in text for text in texts(figure))
    assert_legible(figure)
