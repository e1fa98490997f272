"""The report of a run, used by mouse and keyboard. Expected values are the result's tables."""

import re
from functools import cache

import numpy as np
import pytest
from pytest import approx

import railsim
from railsim.views.wording import duration
from tests.views.drawn import EAST, WEST, crossing, line, simulate, train

TIMETABLE = "[data-block=timetable]"
SIX = 6 * 3600

# Plotly's own account of its axes, so that the page's arithmetic is not checked against itself.
PIXEL = """(plot, [x, y]) => {
  const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
  return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
}"""


def plot(page, block=TIMETABLE):
    return page.locator(f"{block} .plot")


def ranges(page):
    return plot(page).evaluate("plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]")


def points(page, name, where=None):
    """The x and y of all traces of this name."""
    traces = (where or plot(page)).evaluate("plot => plot.data")
    pairs = [zip(t["x"], t["y"], strict=True) for t in traces if t.get("name") == name]
    return np.array([pair for some in pairs for pair in some if pair[0] is not None]).reshape(-1, 2)


def pixel(page, x, y, block=TIMETABLE):
    plot(page, block).scroll_into_view_if_needed()
    return plot(page, block).evaluate(PIXEL, [x, y])


def cells(table):
    return [row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()]


def km_at(result, id_, time_s):
    """Of the middle of a train that starts at km 0."""
    rows = result.sample(0.5, id_)
    return np.interp(time_s, rows["time_s"], rows["distance_m"]) / 1000


@cache
def too_close():
    follower = train("next", ("A", None, "6:03"), ("C", "6:30"))
    return simulate([EAST, follower])


def test_paths_follow_the_run_and_the_plan_in_either_orientation(reported):
    result = simulate([EAST], incidents=[{"kind": "entry-delay", "train": "east", "delay_s": 200}])
    page = reported(result)
    time_s, km = points(page, "actual").T
    assert len(time_s) > 40
    assert km == approx(km_at(result, "east", time_s), abs=0.01)
    planned = [(SIX, 0), (SIX + 600, 12), (SIX + 720, 12), (SIX + 1440, 25)]
    assert points(page, "planned") == approx(np.array(planned))
    page.get_by_label("Planned").uncheck()
    assert not len(points(page, "planned"))
    page.get_by_label("Time down").check()
    km, time_s = points(page, "actual").T
    assert km == approx(km_at(result, "east", time_s), abs=0.01)
    assert pixel(page, 0, SIX)[1] < pixel(page, 0, SIX + 600)[1]


def test_zoom_hover_and_pick_with_the_mouse(reported):
    result = crossing()
    page = reported(result)
    whole = ranges(page)
    page.mouse.move(*pixel(page, SIX + 120, 1))
    page.mouse.down()
    page.mouse.move(*pixel(page, SIX + 900, 14), steps=4)
    page.mouse.up()
    page.wait_for_function(f"document.querySelector('.plot').layout.xaxis.range[0] > {SIX}")
    assert ranges(page)[0] == approx([SIX + 120, SIX + 900], abs=5)
    assert ranges(page)[1] == approx([14, 1], abs=0.2)

    on_path = pixel(page, SIX + 300, km_at(result, "east", SIX + 300))
    page.mouse.move(*on_path)
    assert re.search(
        r"east\s+A – C\s+06:0(4:5|5:0)", page.locator(f"{TIMETABLE} .tip").inner_text()
    )
    page.mouse.click(*on_path)
    panel = page.locator("#train")
    assert panel.locator("h2").inner_text() == "east"
    wait = result.waits[result.waits["train"] == "east"].iloc[0]
    assert wait["other_train"] == "west"
    assert cells(panel.locator("[data-part=waits]"))[0][0].startswith("west, ")
    calls = result.calls[result.calls["train"] == "east"]
    shown = cells(panel.locator("[data-part=calls]"))
    assert [row[:2] for row in shown] == [
        ["A", calls["track"].iloc[0]],
        ["Užice", calls["track"].iloc[1]],
        ["C", calls["track"].iloc[2]],
    ]
    assert shown[2][2].startswith(calls["arrival_clock"].iloc[2])
    assert cells(panel.locator("[data-part=margins]"))[0][0] == "Whole run"

    profile = panel.locator("[data-part=speed]")
    km, speed_kmh = points(page, "speed", profile).T
    exact = result.sample(0.1, "east")
    moving = speed_kmh > 20
    expected = np.interp(km, exact["distance_m"] / 1000, exact["speed_kmh"])
    assert speed_kmh[moving] == approx(expected[moving], abs=1)
    limit = points(page, "limit", profile)
    assert np.interp([5, 8.5, 10], *limit.T) == approx([100, 60, 100])

    panel.get_by_role("link", name="west").first.click()
    assert panel.locator("h2").inner_text() == "west"
    page.get_by_role("button", name="Whole day").first.click()
    assert np.array(ranges(page)) == approx(np.array(whole))


def test_the_keyboard_reaches_tabs_diagram_and_trains(reported):
    page = reported(crossing())
    (start_s, end_s), _ = ranges(page)
    page.locator(f"{TIMETABLE} .diagram").focus()
    page.keyboard.press("+")
    closer = ranges(page)[0]
    assert closer[1] - closer[0] == approx((end_s - start_s) / 2)
    page.keyboard.press("ArrowRight")
    assert ranges(page)[0][0] > closer[0]
    page.get_by_role("combobox", name="Train").focus()
    page.keyboard.press("ArrowDown")
    assert page.locator("#train h2").inner_text() == "east"
    page.keyboard.press("Escape")
    assert page.locator("#train").is_hidden()
    page.get_by_role("tab", name="Timetable").focus()
    page.keyboard.press("ArrowRight")
    assert page.locator("[data-block=stations]").is_visible()
    assert page.locator(TIMETABLE).is_hidden()


def test_a_conflict_leads_to_its_mark_on_the_stairways(reported):
    result = too_close()
    conflicts = railsim.conflicts(result.scenario)
    page = reported(result)
    assert f"has {len(conflicts)} conflict" in page.locator(".verdict p").inner_text()
    page.get_by_role("link", name="As planned, east is in the way of next").first.click()
    marks = points(page, "conflicts")
    worst = conflicts.loc[conflicts["duration_s"].idxmax()]
    mark = marks[np.abs(marks[:, 0] - worst["time_s"]).argmin()]
    assert mark[0] == approx(worst["time_s"], abs=0.1)
    assert worst["from_km"] <= mark[1] <= worst["to_km"]
    assert ranges(page)[0][0] < mark[0] < ranges(page)[0][1]
    corners = points(page, "stairways")
    locks = result.blocking_times
    for lock in locks[locks["station"].isna()].itertuples():
        for corner in ((lock.reserved_s, lock.from_km), (lock.released_s, lock.to_km)):
            assert (np.abs(corners - corner) < (0.1, 0.005)).all(axis=1).any()


def test_stations_show_who_holds_each_track(reported):
    result, block = crossing(), "[data-block=stations]"
    page = reported(result, "#stations?station=B")
    stays = result.occupancy[result.occupancy["station"] == "B"]
    corners = points(page, "occupied", plot(page, block))
    assert len(stays) == 2
    for stay in stays.itertuples():
        times_s = corners[np.round(corners[:, 1]) == int(stay.track) - 1, 0]
        assert (times_s.min(), times_s.max()) == approx((stay.entered_s, stay.cleared_s), abs=0.1)
    page.mouse.click(*pixel(page, stay.entered_s + 30, int(stay.track) - 1, block))
    assert page.locator("#train h2").inner_text() == stay.train


def test_tables_sort_search_and_turn_pages(reported):
    lengths = {f"t{n}": "BC"[n % 3 == 0] for n in range(1, 31)}
    trains = [
        train(id_, ("A", None, f"{n + 1}:00"), (to,)) for n, (id_, to) in enumerate(lengths.items())
    ]
    result = simulate(trains)
    page = reported(result, "#energy")
    block = page.locator("[data-block=energy]")
    assert [row[0] for row in cells(block)] == list(lengths)[:25]
    block.get_by_role("button", name="At the wheel").click()
    assert cells(block)[0][5] == f"{result.trains['traction_kwh'].max():.0f}"
    assert {lengths[row[0]] for row in cells(block)[:10]} == {"C"}
    block.get_by_role("button", name="Train").click()
    block.get_by_role("button", name="Next").click()
    assert [row[0] for row in cells(block)] == list(lengths)[25:]
    block.get_by_role("searchbox").fill("T3")
    assert [row[0] for row in cells(block)] == ["t3", "t30"]
    block.get_by_role("link", name="t30").click()
    assert page.locator("#train h2").inner_text() == "t30"
    assert ranges(page)[0][0] < 30 * 3600 < ranges(page)[0][1]


def test_each_margin_stands_beside_its_own_train(reported):
    ends = {"loose": ("C", "6:50"), "short": ("B", "8:10"), "tight": ("C", "10:18")}
    trains = [
        train(id_, ("A", None, f"{6 + 2 * n}:00"), end) for n, (id_, end) in enumerate(ends.items())
    ]
    result = simulate(trains)
    runs = result.margins.query("scope == 'run'").set_index("train")
    shown = cells(reported(result, "#runs").locator("[data-block=runs]"))
    assert shown[-1][0] == "loose"
    assert len({row[5] for row in shown}) > 1
    for id_, *row in shown:
        times_s = runs.loc[id_, ["minimum_s", "required_margin_s", "scheduled_s"]]
        assert row[3:6] == [duration(time_s) for time_s in times_s]


def test_a_missed_connection_is_in_the_verdict_and_heads_its_table(reported):
    links = [
        {"from": one, "to": other, "station": "B", "transfer_s": 50, "max_wait_s": 0}
        for one, other in (("east", "west"), ("west", "east"))
    ]
    late = [{"kind": "entry-delay", "train": "west", "delay_s": 600}]
    page = reported(simulate([EAST, WEST], [line(tracks=2)], connections=links, incidents=late))
    assert "Passengers missed 1 connection." in page.locator(".verdict p").inner_text()
    page.get_by_role("link", name="Passengers of west missed east at B").click()
    assert page.locator("#train h2").inner_text() == "west"
    page.get_by_role("tab", name="Delays").click()
    shown = cells(page.locator("[data-block=connections]"))
    assert [row[:3] for row in shown] == [["west", "east", "B"], ["east", "west", "B"]]


def test_names_stay_text_everywhere(reported):
    names = ["<img src=x onerror=alert(1)>", "</script><b>$x$", "%{x} &amp; <!--"]
    id_ = "<i>$a$</i>#?&"
    stations = dict(zip(names, (0, 12, 25), strict=True))
    trains = [train(id_, (names[0], None, "6:00"), (names[1],), (names[2], "6:10"), group="<u>g")]
    result = simulate(trains, [line("<a href='//x'>", stations)], name="</title><script>alert(2)")
    page = reported(result)
    assert page.title().startswith("</title><script>alert(2)")
    page.locator(".verdict a").first.click()
    assert page.locator("#train h2").inner_text() == id_
    drawn = " ".join(plot(page).locator("text").all_text_contents())
    assert all(name[:18] in drawn for name in (*names, id_))
    assert [row[0] for row in cells(page.locator("[data-part=calls]"))] == names
    for tab in page.get_by_role("tab").all():
        tab.click()
    assert page.locator("img, u, svg a").count() == 0
    assert "<u>g" in page.locator(f"{TIMETABLE} .keys").text_content()


@pytest.mark.parametrize(
    "trains",
    [
        [],
        [
            train(
                "ore",
                ("A", None, "6:00"),
                ("C", "7:00"),
                formation="heavy",
                every_min=30,
                until="8:00",
            )
        ],
    ],
    ids=["empty", "stalled"],
)
def test_a_day_on_which_nothing_arrives_can_be_looked_at(reported, trains):
    result = simulate(trains, [line(gradient_permille={0: 0, 2: 30})], {"A": {"tracks": 1}})
    page = reported(result)
    assert len(points(page, "stranded")) == (2 if trains else 0)
    for finding in page.locator(".verdict > ul a").all():
        finding.click()
        assert page.locator("#train [data-part=outcome]").inner_text().startswith("ore/")
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert page.locator(f"#{tab.get_attribute('aria-controls')}").is_visible()


def test_two_runs_are_drawn_and_listed_side_by_side(reported):
    extra = train("extra", ("A", None, "8:00"), ("C",))
    late = [{"kind": "entry-delay", "train": "east", "delay_s": 1200}]
    this, other = simulate([EAST, WEST]), simulate([EAST, extra], incidents=late)
    page = reported(this, against=other)
    verdict = page.locator(".verdict p").inner_text()
    assert "1 train arrives later, 1 train is added, 1 train is left out." in verdict
    time_s, km = points(page, "against").T
    early = time_s < 7.5 * 3600
    assert km[early] == approx(km_at(other, "east", time_s[early]), abs=0.01)
    page.get_by_role("link", name="extra does not run here").click()
    assert ranges(page)[0][0] < 8 * 3600 < ranges(page)[0][1]
    page.get_by_role("tab", name="Comparison").click()
    first = cells(page.locator("[data-block=compared]"))[0]
    arrivals = [one.trains.set_index("train")["arrival_clock"]["east"] for one in (this, other)]
    assert [first[0], *first[3:5]] == ["east", *arrivals]


def test_on_paper_every_view_is_drawn(reported):
    page = reported(crossing())
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert all(block.is_visible() for block in page.locator("[data-block]").all())
    assert len(points(page, "occupied", plot(page, "[data-block=stations]")))
    assert len(cells(page.locator("[data-block=energy]"))) == 2
    assert page.get_by_role("tab").count() == 0
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("[data-block=energy]").is_hidden()


def test_a_notebook_shows_the_verdict_and_the_same_page(visit, tmp_path):
    cell = crossing()._repr_html_()
    file = tmp_path / "notebook.html"
    file.write_text(f"<meta charset=utf-8><body data-state=ready>{cell}", encoding="utf-8")
    page = visit(file)
    assert "All 2 trains finished." in page.locator("p").inner_text()
    frame = page.frame_locator("iframe")
    frame.locator("body[data-state=ready]").wait_for()
    frame.get_by_role("link", name="was the latest").click()
    assert frame.locator("#train").is_visible()
    assert len(points(frame, "actual"))


def test_page_and_figures_word_a_duration_alike(reported):
    worded = {
        0: "0 s",
        -61: "−1 min 1 s",
        35_999: "599 min 59 s",
        36_000: "10 h",
        36_030: "10 h 1 min",
        3_600_000 + 29 * 60 + 29: "1,000 h 29 min",
    }
    page = reported(crossing())
    assert page.evaluate("all => all.map(Words.duration)", list(worded)) == list(worded.values())
    assert list(map(duration, worded)) == list(worded.values())


def test_search_finds_what_any_cell_shows(reported):
    trains = [train(f"t{n}", ("A", None, f"{n}:25"), ("BC"[n == 12],)) for n in range(1, 13)]
    trains.insert(0, train("t1b", ("A", None, "20:00"), ("B", "20:05")))
    lines = [line(stations_km={"A": 0, "B": 12.5, "C": 1250})]
    page = reported(simulate(trains, lines))

    def found(block, text):
        page.evaluate("id => Frame.follow(`#${id}`)", block)
        page.locator(f"[data-block={block}]").get_by_role("searchbox").fill(text)
        return [row[0] for row in cells(page.locator(f"[data-block={block}]"))]

    assert found("trains", "06:25") == ["t6"]
    assert found("energy", "1,250.0") == found("energy", "1250") == ["t12"]
    assert set(found("energy", "12.5")) == {one["id"] for one in trains} - {"t12"}
    assert found("energy", "t1") == ["t1", "t1b", "t10", "t11", "t12"]
    assert found("trains", " MIN ")[0] == "t1b"
    assert found("trains", "99:99") == []
    page.evaluate("Frame.follow('#energy?find=t1')")
    assert [row[0] for row in cells(page.locator("[data-block=energy]"))] == ["t1"]


def test_back_and_reload_keep_the_tab_and_the_train(reported):
    page = reported(crossing())

    def shown():
        page.wait_for_selector("body[data-state=ready]")
        name = page.locator("#train h2")
        tab = page.get_by_role("tab", selected=True).inner_text()
        return tab, name.inner_text() if name.is_visible() else None

    page.get_by_role("tab", name="Delays").click()
    page.locator("[data-block=trains]").get_by_role("link", name="west").click()
    page.get_by_role("combobox", name="Train").select_option(label="east")
    page.reload()
    assert shown() == ("Timetable", "east")
    page.locator("[data-part=calls]").get_by_role("link", name="Užice").click()
    page.get_by_role("tab", name="Energy").click()
    page.reload()
    assert shown() == ("Energy", "east")
    page.keyboard.press("Escape")
    page.reload()
    assert shown() == ("Energy", None)
    for before in (
        ("Stations", "east"),
        ("Timetable", "east"),
        ("Delays", None),
        ("Timetable", None),
    ):
        page.go_back()
        assert shown() == before
    page.go_forward()
    assert shown() == ("Delays", None)
