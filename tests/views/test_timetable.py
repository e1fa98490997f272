import numpy as np
import pytest
from pytest import approx

from railsim import InputError
from railsim.views.figures import draw
from tests.views.drawn import (
    EAST,
    artist,
    assert_legible,
    crossing,
    line,
    paths,
    serbia,
    simulate,
    texts,
    train,
)

KM = {"A": 0, "B": 12, "C": 25}


def test_paths_meet_each_station_at_the_times_of_the_calls():
    result = crossing()
    drawn = paths(draw(result, "timetable"))
    for path, (_, calls) in zip(drawn, result.calls.groupby("train", sort=False), strict=True):
        for column in ("arrival_s", "departure_s"):
            made = calls.dropna(subset=column)
            km = np.interp(made[column], *path.T)
            assert km == approx([KM[station] for station in made["station"]], abs=0.01)


def test_planned_paths_keep_the_plan_when_a_train_is_late():
    west = paths(draw(crossing(), "timetable"), "planned")[1]
    minutes = [(0, 25), (11, 12), (13, 12), (24, 0)]
    assert west.tolist() == [[6 * 3600 + 60 * minute, km] for minute, km in minutes]


def test_single_track_is_shaded_around_an_island():
    bands = artist(draw(crossing(), "timetable"), "single-track").get_paths()
    ends = [(band.vertices[:, 1].min(), band.vertices[:, 1].max()) for band in bands]
    assert np.array(ends) == approx(np.array([(0, 16), (20, 25)]))


def test_stations_and_trains_are_named():
    assert {"A", "Užice", "C", "east", "west"} <= set(texts(draw(crossing(), "timetable")))


def test_corridor_changes_line_and_shows_a_train_only_where_it_is_on_it():
    result = simulate(
        [EAST, train("branch", ("A", None, "7:00"), ("D", "7:30"))],
        [line(), line("branch", {"B": 100, "X": 104, "D": 110})],
        topology={"corridors": [{"id": "to-a", "stations": ["D", "B", "A"]}]},
    )
    east, branch = paths(draw(result, "timetable", "to-a"))
    assert east[[0, -1], 1] == approx([22, 10])
    assert east[-1, 0] == approx(6 * 3600 + 12 * 60, abs=1)
    assert branch[[0, -1], 1] == approx([22, 0])
    assert paths(draw(result, "timetable", "branch"))[0][[0, -1], 1] == approx([100, 110])


def test_train_on_a_parallel_line_is_not_drawn_on_this_one():
    result = simulate(
        [train("local", ("A", None, "6:00"), ("B",), via="slow")],
        [line("fast", {"A": 0, "B": 12}), line("slow", {"A": 0, "B": 15})],
    )
    assert len(paths(draw(result, "timetable", "slow"))) == 1
    assert paths(draw(result, "timetable", "fast")) == []


def test_train_that_reverses_comes_back_up_the_page():
    result = simulate([train("shuttle", ("A", None, "6:00"), ("C", None, "6:30"), ("A",))])
    (path,) = paths(draw(result, "timetable"))
    assert (path[0, 1], path[:, 1].max(), path[-1, 1]) == approx((0, 25, 0), abs=0.01)


def test_stalled_train_ends_on_the_open_line_and_its_plan_goes_on():
    result = simulate(
        [train("ore", ("A", None, "6:00"), ("C", "7:00"), formation="heavy")],
        [line(gradient_permille={0: 0, 14: 30})],
    )
    figure = draw(result, "timetable")
    ((_, km),) = artist(figure, "stranded").get_xydata()
    assert 14 < km < 25
    assert km == approx(result.trains["distance_km"].iloc[0], abs=0.01)
    assert paths(figure, "planned")[0][-1] == approx([7 * 3600, 25])


def test_times_run_from_before_midnight_to_past_24():
    result = simulate([train(t, ("A", None, t), ("C",)) for t in ("0:00", "25:00")])
    figure = draw(result, "timetable", start_s=-7200)
    assert {"-02:00", "00:00", "24:00"} <= set(texts(figure))
    assert_legible(figure)


def test_dense_traffic_is_cut_to_its_busiest_hours_and_says_so():
    shuttle = train("S", ("A", None, "0:00"), ("C",), every_min=3, until="99:00")
    result = simulate([shuttle], [line(tracks=2, block_length_m=1500)])
    figure = draw(result, "timetable")
    assert 40 < len(paths(figure)) < 130
    assert any("of 1,981 (the busiest hours only)" in text for text in texts(figure))
    assert_legible(figure)
    assert_legible(draw(result, "occupancy"))


def test_crowded_stations_give_way_and_the_ends_keep_their_names():
    stations = {f"Halt {n}": n for n in range(120)}
    figure = draw(simulate([], [line(stations_km=stations)]), "timetable")
    assert {"Halt 0", "Halt 119"} <= set(texts(figure))
    assert any(text.startswith("No room for") for text in texts(figure))
    assert_legible(figure)


def test_network_of_edges_is_drawn_along_the_paths_of_its_trains():
    def edge(start, end, length_m, **more):
        return {"from": start, "to": end, "length_m": length_m, "speed_kmh": 80, **more}

    edges = [
        edge("a0", "a1", 400, station="A"),
        edge("a1", "split", 3000),
        edge("split", "join", 2000, id="north"),
        edge("split", "join", 2000, id="south"),
        edge("join", "b0", 5000),
        edge("b0", "b1", 400, station="B"),
    ]
    nodes = [{"id": id_, "signal": "both"} for id_ in ("a0", "a1", "b0", "b1")]
    result = simulate(
        [train("out", ("A", None, "6:00"), ("B",)), train("back", ("B", None, "7:00"), ("A",))],
        topology={
            "stations": [{"id": "A"}, {"id": "B"}],
            "lines": [],
            "nodes": [*nodes, {"id": "split"}, {"id": "join"}],
            "edges": edges,
        },
    )
    figure = draw(result, "timetable", "A-B")
    assert np.array([path[-1, 1] for path in paths(figure)]) == approx([10.4, 0])
    assert len(artist(figure, "single-track").get_paths()) == 2
    assert {"A", "B", "double track, electrified"} <= set(texts(draw(result, "map")))


@pytest.mark.parametrize("corridor", ["ic1", "ic2", "ic3"])
def test_serbian_day_has_no_overlapping_labels(corridor):
    assert_legible(draw(serbia(), "timetable", corridor))


def test_unknown_corridor_gets_the_nearest_name():
    with pytest.raises(InputError, match='Did you mean "main"'):
        draw(crossing(), "timetable", "mian")
