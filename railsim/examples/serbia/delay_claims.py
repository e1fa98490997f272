"""What the paper says of margins, of making up delay, and of holding connections."""

from collections.abc import Iterator
from math import isnan
from operator import itemgetter
from typing import Any

import pandas as pd

from railsim.examples.serbia.claim import Claim, Verdict, span_min, verdict_of
from railsim.examples.serbia.evidence import Evidence
from railsim.examples.serbia.paper import paper
from railsim.model.fields import value_at
from railsim.result import Result

# A station this near to single track is a place where trains have to cross.
NEAR_KM = 2.0
# The paper does not say what a collapse is. Here it is this share of the day's trains ending late.
COLLAPSE_SHARE = 0.25


def margins(evidence: Evidence) -> Iterator[Claim]:
    table = evidence.day.margins
    runs = table[table["scope"] == "run"]
    ratios = (runs["scheduled_s"] - runs["minimum_s"]) / runs["required_margin_s"]
    ok = table.groupby("train")["ok"].all()
    yield Claim(
        "margins",
        "Margins meet UIC 451-1",
        "margins",
        "all trains",
        f"{ok.sum()} of {len(ok)}, with {ratios.min():.1f} to {ratios.max():.1f} times as much",
        verdict_of(*ok),
        {"violations": (~table["ok"]).sum(), "least_ratio": ratios.min()},
    )
    yield _larger_margins(evidence.day)


def _larger_margins(day: Result) -> Claim:
    legs = day.margins[day.margins["scope"] == "leg"]
    places = {paper().hub, *paper().nodes, *crossing_stations(day)}
    ways = {train: list(calls["station"]) for train, calls in day.calls.groupby("train")}

    def leads_there(train: str, start: str, end: str) -> bool:
        way = ways[train]
        return not places.isdisjoint(way[way.index(start) + 1 : way.index(end) + 1])

    before = pd.Series(map(leads_there, legs["train"], legs["from"], legs["to"]), legs.index)
    there, elsewhere = (
        100 * (some["scheduled_s"].sum() / some["minimum_s"].sum() - 1)
        for some in (legs[before], legs[~before])
    )
    return Claim(
        "larger-margins",
        "Margins before nodes and crossings",
        "margins --legs",
        "larger",
        f"{there:.0f} % of the minimum time, against {elsewhere:.0f} % elsewhere",
        verdict_of(there > elsewhere),
        {"before_percent": there, "elsewhere_percent": elsewhere},
    )


def crossing_stations(day: Result) -> set[str]:
    """Those by single track in which two trains hold tracks at once."""
    by_single_track = [
        station
        for line in day.scenario.topology.lines
        if not line.one_way
        for station, km in line.stations_km.items()
        if 1 in (value_at(line.tracks, km - NEAR_KM), value_at(line.tracks, km + NEAR_KM))
    ]
    locks = day.occupancy[day.occupancy["station"].isin(by_single_track)].sort_values("reserved_s")
    before = locks.groupby("station")[["train", "released_s"]].shift()
    meets = (locks["reserved_s"] < before["released_s"]) & (locks["train"] != before["train"])
    return set(locks["station"][meets])


def recovery(evidence: Evidence) -> Iterator[Claim]:
    trains, (least, most) = evidence.recovery.trains, paper().recovery_min
    ways = {"alone": ("alone_s", "alone"), "among": ("among_others_s", "among the others")}
    for id_, (column, words) in ways.items():
        enough = trains[column] >= 60 * least
        short = trains[~enough]
        under = f"; under {least}: {', '.join(short['service'])}" if len(short) else ""
        yield Claim(
            f"recovery-{id_}",
            f"Delay made up, {words}",
            "recovery",
            f"{least} to {most} min, all trains",
            span_min(trains[column]) + under,
            verdict_of(*enough),
            {"made_up_s": dict(zip(trains["service"], trains[column], strict=True))},
        )
    (main,) = evidence.spreading.trains.to_dict("records")
    figures = {column: main[column] for column, _ in ways.values()}
    yield Claim(
        "recovery-main",
        "Made up from Niš to Beograd",
        "recovery",
        f"over {paper().main_recovery_min} min",
        ", ".join(f"{span_min([main[column]])} {words}" for column, words in ways.values()),
        verdict_of(*(made_up_s > 60 * paper().main_recovery_min for made_up_s in figures.values())),
        figures,
    )


def connections(evidence: Evidence) -> Iterator[Claim]:
    (feeder,) = evidence.spreading.feeders.to_dict("records")
    days = evidence.spreading.policies.to_dict("records")
    waiting = [day for day in days if day["policy"] == "wait"]
    leaving = {day["delay_s"]: day for day in days if day["policy"] == "leave"}
    worst = max((day for day in waiting if not day["stuck"]), key=itemgetter("lost_s"))
    locked_s = [day["delay_s"] for day in waiting if day["stuck"]]
    yield _guaranteed(feeder, 60 * paper().main_recovery_min)
    yield _spreading(feeder["spreads_s"], worst, leaving[worst["delay_s"]])
    yield _collapse(worst, len(evidence.scenario.trains), locked_s)


def _guaranteed(feeder: dict[Any, Any], stated_s: float) -> Claim:
    hold_s, spreads_s = feeder["hold_s"], feeder["spreads_s"]
    spreads = "never spreads" if isnan(spreads_s) else f"spreads from {span_min([spreads_s])}"
    return Claim(
        "guaranteed",
        "Delay from Niš that keeps all connections",
        "recovery --connections",
        f"over {span_min([stated_s])}",
        f"{span_min([hold_s])} without waiting; waiting {spreads}",
        verdict_of(hold_s > stated_s, not spreads_s <= stated_s),
        {"hold_s": hold_s, "spreads_s": spreads_s, "missed_at": feeder["missed_at"]},
    )


def _spreading(spreads_s: float, waiting: dict[Any, Any], leaving: dict[Any, Any]) -> Claim:
    spreads = not isnan(spreads_s) and waiting["lost_s"] > leaving["lost_s"]
    return Claim(
        "spreading",
        "Larger delays",
        "recovery --connections",
        "connections must be given up",
        f"{span_min([waiting['delay_s']])} from Niš cost {waiting['lost_s'] / 60:.0f} min if all "
        f"wait, {leaving['lost_s'] / 60:.0f} if none does",
        Verdict.HOLDS if spreads else Verdict.FAILS,
        {"waiting": waiting, "leaving": leaving},
    )


def _collapse(worst: dict[Any, Any], trains: int, locked_s: list[float]) -> Claim:
    return Claim(
        "collapse",
        "If all connections wait",
        "recovery --connections",
        "the system collapses",
        f"{worst['trains_late']} of {trains} trains end late at {span_min([worst['delay_s']])}",
        verdict_of(worst["trains_late"] >= COLLAPSE_SHARE * trains, bool(locked_s)),
        {"trains_late": worst["trains_late"], "locked_s": locked_s},
    )
