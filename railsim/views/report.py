"""report.html and the figures that it shows."""

import base64
import gc
from dataclasses import dataclass
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from railsim.result import Result
from railsim.views.figures import check_format, encode
from railsim.views.plates import MOST_CORRIDORS, Plate, choose_plates
from railsim.views.report_tables import summary, tables
from railsim.views.run import Run
from railsim.views.style import house_style
from railsim.views.wording import count, duration

MOST_FINDINGS = 20
_HEADINGS = {
    "timetable": "Graphical timetables",
    "speed": "Speed profiles",
    "acceleration": "Acceleration",
    "tractive-effort": "Tractive effort",
    "energy": "Energy",
    "delay": "Delay",
    "occupancy": "Track occupancy",
    "margins": "Margins",
    "map": "Map",
}


@dataclass(frozen=True)
class _Picture:
    plate: Plate
    file: str
    source: str


def render(result: Result, image_format: str = "png") -> dict[str, bytes]:
    """The content of report.html and of each file in plots/, by relative path."""
    check_format(image_format)
    run = Run(result)
    files: dict[str, bytes] = {}
    pictures = []
    for plate in choose_plates(run):
        with house_style():
            figure = plate.draw()
        path = f"plots/{plate.name}.{image_format}"
        files[path] = encode(figure, image_format)
        source = _inline(encode(figure, "svg")) if image_format == "pdf" else quote(path)
        pictures.append(_Picture(plate, quote(path), source))
        # A figure is full of cycles, and holds its pixels until they are collected.
        del figure
        gc.collect(1)
    return {"report.html": _page(run, pictures).encode(errors="replace"), **files}


def _inline(svg: bytes) -> str:
    """A browser shows no PDF as an image, so the page carries the same figure as SVG."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _page(run: Run, pictures: list[_Picture]) -> str:
    pages = Environment(
        loader=PackageLoader("railsim.views"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    sections = {
        kind: (heading, shown)
        for kind, heading in _HEADINGS.items()
        if (shown := [picture for picture in pictures if picture.plate.kind == kind])
    }
    return pages.get_template("report.html").render(
        scenario=run.scenario,
        verdict=_verdict(run),
        findings=run.result.findings[:MOST_FINDINGS],
        more_findings=max(len(run.result.findings) - MOST_FINDINGS, 0),
        costs=run.result.incident_costs[:MOST_FINDINGS],
        more_costs=max(len(run.result.incident_costs) - MOST_FINDINGS, 0),
        summary=summary(run),
        sections=sections,
        left_out=_left_out(run, pictures),
        tables=tables(run),
    )


def _verdict(run: Run) -> str:
    facts = run.result.summary
    trains, finished = facts["trains"] - len(run.cancelled), facts["finished"]
    if trains == 0:
        return "Every train was cancelled." if run.cancelled else "The timetable has no trains."
    late = round(facts["max_delay_s"]) > 0
    timed = run.result.trains["delay_s"].notna().any()
    if finished < trains:
        sentences = [f"{trains - finished:,} of {count(trains, 'train')} did not finish."]
    else:
        who = "The train" if trains == 1 else f"All {trains:,} trains"
        sentences = [f"{who} finished{' on time' if timed and not late else ''}."]
    if run.cancelled:
        were = "was" if len(run.cancelled) == 1 else "were"
        sentences.append(f"{len(run.cancelled):,} more {were} cancelled.")
    if late:
        sentences.append(f"The greatest delay was {duration(facts['max_delay_s'])}.")
    if round(facts["knock_on_s"]) > 0:
        sentences.append(f"Trains lost {duration(facts['knock_on_s'])} to one another.")
    if facts["margin_violations"]:
        sentences.append(f"Margins are short in {count(facts['margin_violations'], 'case')}.")
    elif not run.result.margins.empty:
        sentences.append("Every margin holds.")
    return " ".join(sentences)


def _left_out(run: Run, pictures: list[_Picture]) -> dict[str, str]:
    """For each kind of figure that has more subjects than the page shows, a sentence on them."""
    kinds = [picture.plate.kind for picture in pictures]
    notes = {"speed": "For each corridor, the train that covers most of it."}
    notes |= dict.fromkeys(
        ("acceleration", "tractive-effort", "energy"), "The train that runs furthest."
    )
    if (delayed := len(run.most_delayed)) > kinds.count("delay"):
        notes["delay"] = f"The {kinds.count('delay')} that lost most of {delayed:,} trains."
    if len(run.itineraries) > MOST_CORRIDORS:
        notes["timetable"] = f"The {MOST_CORRIDORS} busiest of {len(run.itineraries):,} corridors."
    if (stations := len(run.busiest_stations)) > kinds.count("occupancy"):
        notes["occupancy"] = f"The {kinds.count('occupancy')} busiest of {stations:,} stations."
    return notes
