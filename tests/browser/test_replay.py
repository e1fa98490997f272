"""The replay shows what the result's own tables say."""

import math

import numpy as np
import pytest

import railsim
from railsim.views.run import Run
from railsim.views.web.day.page import run_page
from railsim.views.web.packing import as_text, pack
from tests.builders import call, line, network, row, run, scenario, train, unit
from tests.eventful import eventful

REPLAY = "Frame.block('replay')"
STATE = f"""(times) => times.map((time_s) => {{
  Clock.goTo(time_s);
  const {{ now, day }} = {REPLAY};
  return {{
    trains: Object.fromEntries(now.trains.map((one) => [day.trains.id[one.train], one.body])),
    locks: [...now.locks].map(([edge, lock]) => [edge, lock.kind, day.trains.id[lock.train]]),
    closed: [...now.closed],
    authorities: now.authorities,
  }};
}})"""
MARKUP = '<img src=x onerror="alert(1)"></script>'


def load(page, result):
    """Another day on the same page, as after an intervention at the desk."""
    page.evaluate(
        """async (text) => {
          Frame.load(await Pack.open(Uint8Array.from(atob(text), (sign) => sign.charCodeAt(0))));
        }""",
        as_text(pack(run_page(Run(result)).data())),
    )


def signals(page, time_s, facing=1):
    """Those on the track plan that face one way, from the left and the bottom."""
    page.evaluate(f"Clock.goTo({time_s}); {REPLAY}.plan.view.scale = 0.6; {REPLAY}.paint()")
    posts = [one for one in page.evaluate(f"{REPLAY}.plan.posts") if one["facing"] == facing]
    return sorted(posts, key=lambda post: (post["head"][0], -post["head"][1]))


def click(page, pane, x, y):
    page.locator(f"[data-part={pane}] canvas").click(position={"x": x, "y": y})


def blocks(system, **keys):
    """Signals at the exit of A, at km 2.0, 4.0 and 6.0, and at the entry of B."""
    stated = line({"A": 0, "B": 8}, signals=[2, 4, 6], signalling=system)
    return run(network(stated), train("T", "A 06:00", "B"), **keys)


def passing_s(result, km):
    rows = result.sample(0.5, ["T"])
    return float(np.interp(km, rows["km"], rows["time_s"]))


def km_of(graph, stretch, end):
    low, high = graph.edges[stretch["edge"]].km
    return low + (high - low) * stretch[end]


def assert_agrees(page, result, count):
    graph, samples, locks = result.scenario.graph, result.sample(10), result.occupancy
    regular = np.unique(samples["time_s"][samples["time_s"] % 10 == 0])
    changes = np.r_[locks["reserved_s"], locks["released_s"], result.calls["arrival_s"].dropna()]
    # The page has its times in tenths of a second.
    regular = [time_s for time_s in regular if not (np.abs(changes - time_s) < 0.11).any()]
    times = [float(time_s) for time_s in regular[:: max(len(regular) // count, 1)]]
    lengths_m = {
        id_: result.scenario.dynamics[formation].length_m
        for id_, formation in result.trains[["train", "formation"]].values
    }
    for time_s, shown in zip(times, page.evaluate(STATE, times), strict=True):
        there = samples[(samples["time_s"] - time_s).abs() < 0.01]
        assert set(shown["trains"]) == set(there["train"]), time_s
        held = locks[(locks["reserved_s"] <= time_s) & ~(locks["released_s"] <= time_s)]
        held = {(s.removesuffix(" (coupling)"), t) for s, t in held[["section", "train"]].values}
        for id_, km, speed_kmh in there[["train", "km", "speed_kmh"]].values:
            body = shown["trains"][id_]
            # One that stands to reverse may have turned round already.
            ends = [km_of(graph, body[-1], "to")] + [km_of(graph, body[0], "from")] * (
                speed_kmh == 0
            )
            assert math.isnan(km) or min(abs(end - km) for end in ends) < 0.004, (time_s, id_)
            drawn_m = sum(abs(s["to"] - s["from"]) * graph.edges[s["edge"]].length_m for s in body)
            # The tail of a long train may hang over the end of the network.
            hangs = not graph.beyond(2 * body[0]["edge"] + (body[0]["to"] > body[0]["from"]))
            assert abs(drawn_m - lengths_m[id_]) < 4 or (hangs and drawn_m < lengths_m[id_])
        drawn = {(s, id_) for edge, _, id_ in shown["locks"] for s in graph.edges[edge].sections}
        assert drawn <= held, time_s
        assert {section for section, _ in drawn} == {section for section, _ in held}, time_s


def test_trains_and_locks_are_where_the_tables_have_them(reported):
    days = [(1, "two-aspect"), (2, "three-aspect"), (3, "etcs-l2")]
    results = [railsim.simulate(railsim.load(eventful(*day, trains=7))) for day in days]
    page = reported(results[0], "#replay")
    for result in results:
        load(page, result)
        assert_agrees(page, result, 40)

    # A train reverses in B, and its stock goes on from A as another.
    shuttle = run(
        network(line({"A": 0, "B": 3}), tracks=2),
        train("out", "A 06:00", "B 06:04 06:06", "A 06:11"),
        train("again", "A 06:15", "B"),
        turnarounds=[{"from": "out", "to": "again"}],
    )
    load(page, shuttle)
    assert_agrees(page, shuttle, 200)
    turning = page.evaluate(STATE, [21870, 21961, 22400])
    graph = shuttle.scenario.graph
    heads = [km_of(graph, body[-1], "to") for one in turning for body in one["trains"].values()]
    assert heads[:2] == pytest.approx([3.05, 2.95], abs=0.002)
    assert abs(heads[2]) == pytest.approx(0.05, abs=0.002)


def test_signals_clear_for_a_train_and_fall_behind_its_head(reported):
    page = reported(blocks("two-aspect"), "#replay")
    for system, first in (("two-aspect", "clear"), ("three-aspect", "caution")):
        result = blocks(system)
        load(page, result)
        set_s = [
            row(result.occupancy, "T", section=f"main A-B block {n}")["reserved_s"] + 10
            for n in (2, 3)
        ]
        passes_s = passing_s(result, 2)
        moments = {set_s[0] - 1: "danger", set_s[0] + 1: first, passes_s + 1: "danger"}
        moments[passes_s - 1] = "clear" if set_s[1] < passes_s - 1 else first
        assert {time_s: signals(page, time_s)[1]["aspect"] for time_s in moments} == moments
        assert [one["aspect"] for one in signals(page, passes_s, -1)] == ["danger"] * 5

    # Blocks that are shorter than the braking distance are cleared several at a time.
    short = line({"A": 0, "B": 3}, block_length_m=250, signalling="three-aspect")
    result = run(network(short), train("T", "A 06:00", "B"))
    load(page, result)
    aspects = [one["aspect"] for one in signals(page, passing_s(result, 1.3))]
    assert [a for a in aspects if a != "danger"][-2:] == ["clear", "caution"]
    assert aspects[aspects.index("caution") + 1] == "danger"

    failure = {"kind": "signal-failure", "line": "main", "km": 2}
    result = blocks("two-aspect", incidents=[failure])
    load(page, result)
    set_s = row(result.occupancy, "T", section="main A-B block 2")["reserved_s"] + 10
    assert signals(page, set_s + 1)[1]["aspect"] == "danger"

    load(page, blocks("etcs-l2"))
    assert [one["isMarker"] for one in signals(page, 21700)] == [True] * 5

    result = run(
        network(line({"A": 0, "B": 3}, signalling="moving-block")), train("T", "A 06:00", "B")
    )
    load(page, result)
    assert len(signals(page, 21700)) == 2
    locks = result.blocking_times
    (authority,) = page.evaluate(STATE, [21700])[0]["authorities"]
    reach_km = locks["to_km"][locks["reserved_s"] <= 21700].max()
    assert km_of(result.scenario.graph, authority, "to") == pytest.approx(reach_km, abs=0.002)


def test_closed_track_and_overlaps_are_marked(reported):
    topology = network(line({"A": 0, "B": 4, "C": 8}, signalling={"overlap_m": 100}), tracks=2)
    closure = {"kind": "track-closure", "station": "B", "track": "2", "until": "06:02"}
    place = {"station": "A", "track": "2"}
    result = run(
        topology,
        train("T", "A 06:00", "B 06:04 06:08", "C"),
        incidents=[closure],
        interventions=[
            {"kind": "block-track", "at": "06:01", **place},
            {"kind": "reopen-track", "at": "06:03", **place},
        ],
    )
    page, edges = reported(result, "#replay"), result.scenario.graph.edges
    states = page.evaluate(STATE, [21630, 21690, 21750, 21810])
    closed = [{edges[edge].name for edge in state["closed"]} for state in states]
    assert closed == [{"B track 2"}, {"A track 2", "B track 2"}, {"A track 2"}, set()]

    overlap = row(result.occupancy, "T", kind="overlap", section="B throat b1")
    (state,) = page.evaluate(STATE, [overlap["reserved_s"] + 1])
    guarded = [edges[edge].sections for edge, kind, _ in state["locks"] if kind == "overlap"]
    assert guarded == [(overlap["section"],)]
    assert {"closed", "overlap"} <= set(
        page.locator("[data-block=replay] .keys li").all_inner_texts()
    )

    # A train that can never leave stays in sight, stuck from when it was due to leave.
    closure = {"kind": "track-closure", "line": "main", "from_km": 5, "to_km": 6}
    load(page, run(topology, train("T", "A 06:00", "B 06:04 06:08", "C"), incidents=[closure]))
    page.evaluate("Clock.range[1] = 86400; Clock.goTo(7 * 3600)")
    cells = page.locator("[data-part=rows] td").all_inner_texts()
    assert cells == ["T", "B, track 1", "0 km/h", "stuck since 06:08:00"]

    # A route by hand keeps a siding clear as flank protection.
    ways = [("a0", "a1", "A"), ("a1", "w", None), ("w", "b0", None), ("b0", "b1", "B")]
    ways += [("w", "s0", None), ("s0", "s1", None)]
    topology = {
        "stations": [{"id": "A"}, {"id": "B"}],
        "nodes": [{"id": id_, "signal": "both"} for id_ in ("a0", "a1", "b0", "b1", "s0", "s1")]
        + [{"id": "w"}],
        "edges": [
            {"from": start, "to": end, "length_m": 400, "speed_kmh": 60, "station": station}
            for start, end, station in ways
        ],
        "routes": [{"from": "a1", "to": "b0", "flank": ["s0-s1"]}],
    }
    result = run(topology, train("T", "A 06:00", "B"))
    load(page, result)
    (state,) = page.evaluate(STATE, [row(result.occupancy, "T", kind="flank")["reserved_s"] + 1])
    kinds = {result.scenario.graph.edges[edge].name: kind for edge, kind, _ in state["locks"]}
    assert (kinds["s0-s1"], kinds["w-b0"], kinds.get("w-s0")) == ("flank", "route", None)


def test_the_clock_the_panes_and_the_list(reported):
    far = {"lat": 45.2, "lon": 20.1, "name": MARKUP}
    stations = {"A": 0, "B": 10, "C": 20, "D": 30}
    topology = network(
        line(stations, block_length_m=1000), tracks=2, A={"lat": 45, "lon": 20}, D=far
    )
    stated = scenario(
        topology | {"credit": MARKUP},
        train("<b>T</b>", "A 05:50 06:00", "D"),
        stock=[unit()],
        incidents=[{"kind": "entry-delay", "train": "<b>T</b>", "delay_s": 120}],
    )
    result = railsim.simulate(railsim.load(stated))
    page = reported(result)
    assert page.evaluate("Store.clock_s") is None

    page.get_by_role("tab", name="Replay").click()
    begins_s = page.evaluate("Store.clock_s")
    assert not page.evaluate("Store.playing")
    assert page.locator("[data-part=rows] tr").count() == 1
    page.get_by_role("button", name="Play", exact=True).click()
    page.wait_for_function(f"() => Store.clock_s > {begins_s + 2}")
    page.get_by_role("button", name="Pause").click()
    paused_s = page.evaluate("Store.clock_s")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.evaluate("Store.clock_s") == paused_s
    page.locator("[data-part=plan] .sheet").press(" ")
    assert page.evaluate("Store.playing")
    page.get_by_role("tab", name="Delays").click()
    page.wait_for_function("() => !Store.playing")

    page.get_by_role("tab", name="Replay").click()
    field = page.get_by_label("Time", exact=True)
    for typed in ("6:15", "soon"):
        field.fill(typed)
        field.press("Enter")
        assert page.evaluate("Store.clock_s") == 22500
    page.get_by_label("Time of day").press("ArrowRight")
    assert field.input_value() == "06:16:00"
    assert call(result, "<b>T</b>", "C")["departure_s"] < 22560
    cells = page.locator("[data-part=rows] td").all_inner_texts()
    assert cells == ["<b>T</b>", f"C to {MARKUP}", "100 km/h", "2 min late"]
    assert page.locator(".credit").inner_text() == MARKUP
    assert page.locator("[data-block=replay] img").count() == 0

    click(page, "map", *page.evaluate(f"{REPLAY}.map.behind.seen.find((s) => s.id === 'B').at"))
    assert page.get_by_label("Station of the track plan").input_value() == "B"
    click(page, "map", *page.evaluate(f"{REPLAY}.map.marks[0].at"))
    assert page.locator("#train [data-part=name]").inner_text() == "<b>T</b>"
    assert "<b>T</b> +2" in page.evaluate(f"{REPLAY}.plan.boxes.map((box) => box.text)")

    page.get_by_label("Zoom in on the map").click()
    page.locator("[data-part=plan] .sheet").press("+")
    views = f"[{REPLAY}.map.view, {REPLAY}.plan.view]"
    before = page.evaluate(views)
    assert before[0]["closer"] > 1 and before[1]["scale"] > 1
    load(page, result)
    assert page.evaluate(views) == before

    page.evaluate("Frame.follow('#replay?at=21900&station=C')")
    assert field.input_value() == "06:05:00"
    assert page.get_by_label("Station of the track plan").input_value() == "C"
    page.locator("[data-part=rows] a").click()
    for time_s in (21900, 22400):
        page.evaluate(f"Clock.goTo({time_s})")
        assert page.evaluate(f"{REPLAY}.plan.trains.length") == 1
