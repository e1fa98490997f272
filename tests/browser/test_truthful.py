"""Pages say only what is so: of losses, stuck trains and other runs, and by name."""

import re

import numpy as np
from pytest import approx

import railsim
from railsim.views.wording import duration
from tests.browser.test_desk import opened  # noqa: F401
from tests.browser.test_other_pages import rows
from tests.browser.test_report import cells, km_at, pixel, plot, points, ranges
from tests.builders import line as track
from tests.builders import network, scenario, unit
from tests.builders import train as service
from tests.views.drawn import EAST, WEST, artist, line, simulate, texts, train

SIX = 6 * 3600
ID = re.compile(r"\bid[-_]\w*")


def losses(page, id_):
    page.get_by_role("combobox", name="Train").select_option(label=id_)
    return cells(page.locator("[data-part=waits]"))


def test_a_panel_names_each_kind_of_loss_and_draws_a_restriction(reported):
    def hourly(hour, id_, minutes=9):
        return train(id_, ("A", None, f"{hour}:00"), ("B", f"{hour}:{minutes:02d}"))

    def during(hour, kind, **keys):
        return {"kind": kind, "from": f"{hour}:00", "until": f"{hour}:50", **keys}

    stretch = {"line": "main", "from_km": 3, "to_km": 6}
    trains = [hourly(6, "slowed"), hourly(7, "easy", 30), hourly(8, "weak"), hourly(9, "timid")]
    trains += [hourly(10, "stopped"), hourly(11, "rushed", 5), hourly(12, "free")]
    incidents = [
        during(6, "speed-restriction", speed_kmh=30, **stretch),
        during(7, "speed-restriction", speed_kmh=20, **stretch),
        {"kind": "reduced-traction", "train": "weak", "share": 0.05},
        {"kind": "driver-performance", "train": "timid", "slower_percent": 40},
        during(10, "signal-failure", station="B", signal="home"),
    ]
    result = simulate(trains, incidents=incidents)
    page = reported(result)
    for id_, cause in {
        "weak": "reduced traction, 5 % left",
        "timid": "slow driver, by 40 %",
        "stopped": "signal failure",
        "rushed": "planned time too short",
        "easy": "speed restriction to 20 km/h",
        "slowed": "speed restriction to 30 km/h",
    }.items():
        assert {row[0] for row in losses(page, id_)} == {cause}
    km, limit_kmh = points(page, "restriction", page.locator("[data-part=speed]")).T
    # The train's middle starts at km 0, and the limit holds until its 50 m have left.
    assert (list(km), list(limit_kmh)) == (approx([2.975, 6.025], abs=0.01), [30, 30])
    printed = railsim.plot(result, "speed", "slowed")
    (drawn,) = artist(printed, "restriction").get_segments()
    assert drawn == approx(np.array([[2.975, 30], [6.025, 30]]), abs=0.01)
    assert "speed restriction to 30 km/h" in texts(printed)
    assert losses(page, "easy")[0][3] == "no delay"
    late_s = result.trains.set_index("train")["delay_s"]["rushed"]
    assert losses(page, "rushed")[0][3] == duration(late_s)
    assert losses(page, "free") == []


def test_a_panel_names_the_way_round_a_closure(reported):
    through = train("T", ("A", None, "6:00"), ("C", "6:17"))
    shut = {"kind": "track-closure", "station": "B", "track": "1"}
    page = reported(simulate([through], stations={"B": {"loop_speed_kmh": 20}}, incidents=[shut]))
    assert [row[0] for row in losses(page, "T")] == ["way round a closure"]


def test_the_worst_first_counts_delay_that_was_made_up(reported):
    trains = [
        train("tight", ("A", None, "6:00"), ("B", "6:09")),
        train("slack", ("A", None, "8:00"), ("B", "8:40")),
        train("dropped", ("A", None, "9:00"), ("B",)),
    ]
    delays_s = {"tight": 200, "slack": 900}
    incidents = [{"kind": "entry-delay", "train": t, "delay_s": s} for t, s in delays_s.items()]
    incidents.append({"kind": "cancellation", "train": "dropped"})
    shown = rows(reported(simulate(trains, incidents=incidents)), "trains")
    assert [row["Train"] for row in shown] == ["dropped", "slack", "tight"]
    assert [shown[1][key] for key in ("Greatest delay", "Made up", "Delay at the end")] == [
        "15 min",
        "15 min",
        "0 s",
    ]


def test_stuck_trains_are_never_on_time_and_lead_to_when_they_stopped(reported):
    shut = {"kind": "track-closure", "line": "stara-pazova-subotica", "from": "18:00"}
    stated = {"based_on": "serbia", "incidents": [shut | {"from_km": 100, "to_km": 101}]}
    result = railsim.simulate(railsim.load(stated))
    stuck = result.trains[result.trains["outcome"] != "finished"].set_index("train")
    assert len(stuck) > 1
    page = reported(result, "#replay")

    def listed(time_s):
        script = """(time_s) => {
          Clock.goTo(time_s);
          const rows = [...document.querySelectorAll("[data-part=rows] tr")];
          return rows.map(({ cells }) => [cells[0].innerText, cells[3].innerText]);
        }"""
        return dict(page.evaluate(script, time_s))

    for time_s in range(16 * 3600, 24 * 3600, 3000):
        assert "on time" not in [listed(time_s).get(id_) for id_ in stuck.index]
    at_last = listed(30 * 3600)
    since = {id_: f"stuck since {clock}" for id_, clock in stuck["stuck_clock"].items()}
    assert dict(list(at_last.items())[: len(stuck)]) == since
    for id_, clock in stuck["stuck_clock"].items():
        listed(30 * 3600)
        page.locator("[data-part=rows]").get_by_role("link", name=id_, exact=True).click()
        assert page.get_by_label("Time", exact=True).input_value() == clock
        assert f"Stuck since {clock}" in page.locator("[data-part=outcome]").inner_text()
        assert cells(page.locator("[data-part=waits] table").first)[-1][3] == "for good"

    first = stuck[stuck["distance_km"] > 0].sort_values("stuck_s").iloc[0]
    page.get_by_role("tab", name="Delays").click()
    for links in ("[data-block=trains] a", ".verdict a"):
        page.locator(links, has_text=re.compile(f"^{first.name}( |$)")).first.evaluate(
            "a => a.click()"
        )
        assert np.mean(ranges(page)[0]) == approx(first["stuck_s"], abs=1)
    assert np.abs(points(page, "stranded")[:, 0] - first["stuck_s"]).min() < 1
    assert "It lost no time." not in " ".join(texts(railsim.plot(result, "delay", first.name)))


def test_grey_paths_are_numbered_where_they_differ(reported):
    late = [{"kind": "entry-delay", "train": "east", "delay_s": 300}]
    links = [{"from": "east", "to": "west", "station": "B", "transfer_s": 60, "max_wait_s": 0}]
    this, other = (
        simulate([EAST, WEST], [line(tracks=2)], connections=links, incidents=incidents)
        for incidents in ([], late)
    )
    page = reported(this, against=other)
    assert page.locator(".verdict a").first.inner_text().startswith("east is 5 min later at A")
    assert "1 connection is lost" in page.locator(".verdict p").inner_text()
    numbers = plot(page).locator(".annotation-text").all_text_contents()
    assert sorted(numbers) == ["(east)", "east", "west"]
    page.mouse.click(*pixel(page, SIX + 500, km_at(other, "east", SIX + 500)))
    assert "1 connection lost" in page.locator("[data-part=change]").inner_text()
    assert [row["In the other run"] for row in rows(page, "compared-connections")] == ["lost"]


def named(*trains, **keys):
    """Each id begins with "id", and no name does. Trains follow too closely on block signals."""
    stations = {"id_a": {"name": "Alpha"}, "id-b": {"name": "Beta"}, "id_c c": {"name": "Gamma"}}
    main = track(dict(zip(stations, (0, 10, 20), strict=True)), "id_main", name="Main line")
    stock = unit("id_unit", {"name": "Railcar"})
    topology = network(main | {"block_length_m": 2000}, tracks=2, **stations)
    trains = [one | {"formation": "id_unit"} for one in trains]
    return scenario(topology, *trains, stock=[stock], **keys)


def busy(**keys):
    end = {"station": "id_c c", "arrival": "06:12"}
    return named(
        service("T", "id_a 06:00", "id-b 06:08 06:09", end),
        service("U", "id_a 06:01", "id-b 06:09"),
        service("V", "id-b 06:30", "id_a 06:40"),
        service("W", "id_a 07:00", end | {"arrival": "07:20"}),
        connections=[{"from": "U", "to": "V", "station": "id-b", "transfer_s": 120}],
        **keys,
    )


def troubled():
    stretch = {"line": "id_main", "from_km": 13, "to_km": 14}
    incidents = [
        {"kind": "speed-restriction", "speed_kmh": 40, **stretch},
        {"kind": "signal-failure", "line": "id_main", "km": 5},
        {"kind": "longer-dwell", "station": "id-b", "delay_s": 60},
        {"kind": "track-closure", "station": "id-b", "track": "1", "from": "6:50"},
        {"kind": "track-closure", "from": "6:50", **stretch},
    ]
    return railsim.load(busy(incidents=incidents))


def ids_shown(page):
    """In every tab, and in the panel of every train."""
    said = page.evaluate(
        """() => {
          const said = () => [...document.querySelectorAll("header, main")].map((part) => {
            const walker = document.createTreeWalker(part, NodeFilter.SHOW_TEXT), texts = [];
            while (walker.nextNode()) texts.push(walker.currentNode.data);
            return texts.join(" ");
          });
          const tabs = [...document.querySelectorAll("[role=tab]")];
          const trains = [...(Store.day?.trains.id.keys() ?? [])];
          return [
            ...tabs.flatMap((tab) => (tab.click(), said())),
            ...trains.flatMap((train) => (Store.set("train", train), said())),
            ...(Frame.specs.replay?.edges.sectionNames ?? []),
          ].join(" ");
        }"""
    )
    assert "Alpha" in said
    return set(ID.findall(said))


def test_the_pages_and_figures_of_a_run_show_names(reported):
    result = railsim.simulate(troubled())
    assert any("id_main" in finding for finding in result.findings)
    assert ids_shown(reported(result, against=railsim.simulate(railsim.load(busy())))) == set()
    for kind, subject in (("delay", "T"), ("speed", "W"), ("timetable", None)):
        assert ID.findall(" ".join(texts(railsim.plot(result, kind, subject)))) == []


def test_the_other_pages_show_names(reported):
    study = railsim.study(troubled(), days=2)
    assert ids_shown(reported(study)) == set()
    assert ID.findall(" ".join(texts(railsim.plot(study, "knock-on")))) == []
    assert ids_shown(reported(railsim.recovery(railsim.load(busy())))) == set()
    request = service("R", "id-b 06:02", "id_a", max_shift_min=0, formation="id_unit")
    plan = railsim.path_trains(railsim.load(busy(requests=[request])))
    assert "id_main" in plan.findings[0] or "id-b" in plan.findings[0]
    assert ids_shown(reported(plan)) == set()


def test_the_desk_shows_names_and_a_held_train_as_stuck(opened):  # noqa: F811
    desk = opened(busy(interventions=[{"kind": "hold", "train": "W", "at": "6:50"}]))
    desk.set_clock("6:03")
    desk.page.get_by_label("Station or stretch to block").select_option(label="Alpha – Beta")
    desk.press("Block until reopened")
    assert "Main line, Alpha – Beta block" in desk.text("#refusal")
    desk.pick("W")
    assert "Stuck since 07:00:00" in desk.text("[data-part=outcome]")
    assert ids_shown(desk.page) == set()
