import re
from html import unescape
from urllib.parse import unquote
from xml.etree import ElementTree

from railsim.views.figures import KINDS
from railsim.views.report import render
from tests.views.drawn import EAST, crossing, line, simulate, train


def page(files):
    return files["report.html"].decode()


def test_page_shows_every_figure_and_asks_for_nothing_outside():
    files = render(crossing())
    targets = {unquote(t) for t in re.findall(r'(?:src|href)="((?!#|data:)[^"]*)"', page(files))}
    assert targets == set(files) - {"report.html"}
    assert all(any(name.startswith(f"plots/{kind}") for name in targets) for kind in KINDS)


def test_page_opens_with_the_verdict():
    html = page(render(simulate([EAST]), "svg"))
    assert html.index("The train finished on time. Every margin holds.") < html.index("<img")


def test_with_pdf_the_page_carries_its_own_pictures():
    files = render(simulate([]), "pdf")
    assert "The timetable has no trains." in page(files)
    assert files["plots/map.pdf"].startswith(b"%PDF")
    assert page(files).count('src="data:image/svg+xml') == len(files) - 1


def test_stalled_train_and_those_that_never_enter_are_reported():
    ore = train("ore", ("A", None, "6:00"), ("C", "7:00"), formation="heavy")
    result = simulate(
        [ore | {"every_min": 30, "until": "8:00"}],
        [line(gradient_permille={0: 0, 2: 30})],
        {"A": {"tracks": 1}},
    )
    assert result.trains["departure_s"].isna().any()
    html = unescape(page(render(result, "svg")))
    assert "5 of 5 trains did not finish." in html
    assert result.findings
    assert all(finding in html for finding in result.findings)


def test_names_stay_text_and_files_stay_in_their_folder():
    names = ["../$x^$", "<script>&", "_Чачак Đ"]
    result = simulate(
        [train("_$a$ <b>", (names[0], None, "6:00"), (names[2], "6:30"), group="_first")],
        [
            line("Main", dict(zip(names, (0, 12, 25), strict=True))),
            line("main", {"P": 0, "Q": 5}),
            line("../main", {"R": 0, "S": 5}),
        ],
        name="</title><script>",
    )
    files = render(result, "svg")
    assert "<script" not in page(files)
    assert "<b>" not in page(files)
    plots = [name for name in files if name != "report.html"]
    assert all(re.fullmatch(r"plots/[\w-]+\.svg", name) for name in plots)
    assert len({name.lower() for name in plots if "timetable" in name}) == 3
    written = set(ElementTree.fromstring(files["plots/timetable-main.svg"]).itertext())
    assert {*names, "_$a$ <b>", "_first"} <= written


def test_huge_network_gets_its_busiest_corridors_and_a_note():
    lines = [line(f"L{n}", {f"a{n}": 0, f"b{n}": 5}) for n in range(30)]
    files = render(simulate([train("1", ("a29", None, "6:00"), ("b29",))], lines), "svg")
    assert sum("timetable" in name for name in files) == 12
    assert "plots/timetable-l29.svg" in files
    assert "The 12 busiest of 30 corridors." in page(files)
