"""What a closure comes to, and its views."""

import math
from collections.abc import Iterator

from railsim.model.names import counted
from railsim.studies.closure.result import ClosureStudy
from railsim.views.closure import wording
from railsim.views.web.blocks import link
from railsim.views.web.closure import charts, tables
from railsim.views.web.columns import Places, pointing, sentences
from railsim.views.web.page import Finding, Page, View
from railsim.views.wording import clock, duration


def closure_page(study: ClosureStudy) -> Page:
    ends = " to ".join(map(Places(study.scenario).name, study.closure.between))
    too_many = study.advice is not None and not study.advice.measures.empty
    return Page(
        title=study.scenario.name,
        subject=f"One track from {ends}: {counted(study.day_count, 'day')} of seed {study.seed}",
        verdict=" ".join(_verdict(study)),
        clean=not study.findings and not too_many,
        findings=list(_findings(study)),
        facts=_facts(study),
        views=list(_views(study)),
        description=study.scenario.description,
    )


def _verdict(study: ClosureStudy) -> Iterator[str]:
    usual = study.usual
    if math.isnan(usual["mean_delay_min"]):
        yield "No train of the usual traffic gets through the stretch."
    else:
        delayed, trains = (wording.trains(usual[key]) for key in ("delayed_trains", "trains_run"))
        yield (
            f"The works delay {delayed} of {trains} train{'s' * (trains != '1')} a day. "
            f"The mean delay of all is {duration(60 * usual['mean_delay_min'])}."
        )
    if study.advice is not None:
        way = "within" if study.advice.measures.empty else "more than"
        yield f"That is {way} the {study.advice.tolerated_delay_min:g} min that are tolerated."
    if study.findings:
        yield "Not every train finished."
    if usual["mean_delay_min"] >= 0:
        yield wording.DELAY_IS


def _findings(study: ClosureStudy) -> Iterator[Finding]:
    places = Places(study.scenario)
    yield from pointing(study.findings[:1], "unfinished")
    if (advice := study.advice) is not None:
        yield Finding(wording.capacity(advice), link("search"))
        if not advice.measures.empty:
            left = wording.trains(advice.remaining_trains)
            text = f"Coupling, diverting or cancelling leaves {left} trains a day."
            yield Finding(text, link("measures"))
        if why := wording.why_both(study, advice):
            yield Finding(why, link("measures"))
    for end in study.waiting[study.waiting["usual"]].to_dict("records"):
        if end["days_too_full_percent"] > 0:
            station = places.name(end["station"])
            yield Finding(wording.queue(end, station), link("waiting", find=station))
    for train in study.sample_day.nlargest(1, "delay_s").to_dict("records"):
        if train["delay_s"] >= 1:
            who = wording.train_name(study, train["train"])
            text = (
                f"On day 1, {who} lost most: {duration(train['delay_s'])}, "
                f"from {clock(train['arrival_s'] // 60 * 60)}."
            )
            yield Finding(text, link("day", show=charts.strip_name(train["arrival_s"])))
    yield from pointing(study.notes, "notes")


def _facts(study: ClosureStudy) -> dict[str, str]:
    closure, usual = study.closure, study.usual
    return {
        "Single track": f"{study.length_km:,.1f} km at {closure.speed_kmh:g} km/h",
        "Following, crossing": f"{closure.following_s:g} s, {closure.crossing_s:g} s",
        "Passenger trains": wording.trains(usual["passenger_run"]),
        "Freight trains": wording.trains(usual["freight_run"]),
        **{label: mean for label, mean, _ in wording.headline(study)[:3]},
    }


def _views(study: ClosureStudy) -> Iterator[View]:
    blocks = [
        *(charts.volume_chart(study, kind) for kind in ("delay", "delay-per-delayed")),
        tables.usual_table(study),
        tables.volume_table(study, "delays"),
        *sentences("unfinished", "Unfinished days", "What happened", study.findings),
        *sentences("notes", "Notes", "Note", study.notes),
    ]
    yield View("delay", "Delay", blocks)
    for kind, title in (("delayed", "Delayed trains"), ("bunches", "Bunches")):
        yield View(
            kind, title, [charts.volume_chart(study, kind), tables.volume_table(study, kind)]
        )
    yield View("queues", "Queues", [tables.waiting_table(study)])
    yield View("day", "Sample day", [*charts.day_chart(study), tables.day_table(study)])
    if (advice := study.advice) is not None:
        blocks = [charts.search_chart(advice), tables.measure_table(study, advice)]
        yield View("advice", "Advice", blocks)
