"""What a day comes to: in plain words, in figures, and as findings that lead to their place."""

from collections.abc import Iterator

import pandas as pd

from railsim.analysis.findings import short_margins, unfinished
from railsim.analysis.incident_costs import incident_costs
from railsim.model.names import counted
from railsim.result import mismatches_of
from railsim.views.run import Run
from railsim.views.web.blocks import link
from railsim.views.web.page import Finding
from railsim.views.wording import clock, duration

# So that one kind of finding does not crowd out the others.
MOST_OF_A_KIND = 12


def verdict(run: Run, conflicts: pd.DataFrame) -> str:
    facts = run.result.summary
    trains, finished = facts["trains"] - len(run.cancelled), facts["finished"]
    if trains == 0:
        return "Every train was cancelled." if run.cancelled else "The timetable has no trains."
    late = round(facts["max_delay_s"]) > 0
    timed = run.result.trains["delay_s"].notna().any()
    if finished < trains:
        sentences = [f"{trains - finished:,} of {counted(trains, 'train')} did not finish."]
    else:
        who = "The train" if trains == 1 else f"All {trains:,} trains"
        sentences = [f"{who} finished{' on time' if timed and not late else ''}."]
    if run.cancelled:
        were = "was" if len(run.cancelled) == 1 else "were"
        sentences.append(f"{len(run.cancelled):,} more {were} cancelled.")
    if late:
        which = "Apart from that, the" if run.unfinished else "The"
        sentences.append(f"{which} greatest delay was {duration(facts['max_delay_s'])}.")
    if round(facts["knock_on_s"]) > 0:
        sentences.append(f"Trains lost {duration(facts['knock_on_s'])} to one another.")
    if missed := facts["connections_missed"]:
        sentences.append(f"Passengers missed {counted(missed, 'connection')}.")
    if facts["margin_violations"]:
        sentences.append(f"Margins are short in {counted(facts['margin_violations'], 'case')}.")
    elif not run.result.margins.empty:
        sentences.append("Every margin holds.")
    if links := len(mismatches_of(run.result)):
        sentences.append(
            f"Times or vehicles do not add up in {counted(links, 'link')} between trains."
        )
    if len(conflicts):
        sentences.append(f"The timetable has {counted(len(conflicts), 'conflict')}.")
    return " ".join(sentences)


def facts(run: Run) -> dict[str, str]:
    summary = run.result.summary
    supplied = {
        name: f"{run.trains[column].sum():,.0f} {unit}"
        for name, column, unit in (("From the wire", "wire_kwh", "kWh"), ("Fuel", "fuel_l", "l"))
        if run.trains[column].notna().any()
    }
    return {
        "Trains finished": f"{summary['finished']:,} of {summary['trains']:,}",
        **({"Cancelled": f"{len(run.cancelled):,}"} if run.cancelled else {}),
        "Distance run": f"{summary['train_km']:,.0f} km",
        "Greatest delay": "without end" if run.unfinished else duration(summary["max_delay_s"]),
        "Lost to other trains": duration(summary["knock_on_s"]),
        "Margin violations": f"{summary['margin_violations']:,}",
        "Work at the wheel": f"{run.trains['traction_kwh'].sum():,.0f} kWh",
        **supplied,
    }


def findings(run: Run, conflicts: pd.DataFrame) -> list[Finding]:
    """The worst of each kind first. A day with nothing wrong tells where it has least to spare."""
    kinds = (
        _unfinished(run),
        _mismatched(run),
        _short(run),
        _latest(run),
        _costs(run),
        _missed(run),
        _conflicts(run, conflicts),
    )
    ranked = [
        (rank > 0, kind, finding)
        for kind, found in enumerate(kinds)
        for rank, finding in zip(range(MOST_OF_A_KIND), found, strict=False)
    ]
    ranked.sort(key=lambda entry: entry[:2])
    return [finding for _, _, finding in ranked] or list(_tightest(run))


def _unfinished(run: Run) -> Iterator[Finding]:
    rows = unfinished(run.result.trains)
    for train, reason in zip(rows["train"], rows["reason"], strict=True):
        place = link("timetable", train=train, at=run.stuck_s[train])
        yield Finding(run.names.sentence(reason), place)


def _mismatched(run: Run) -> Iterator[Finding]:
    for one in mismatches_of(run.result):
        yield Finding(one.message, link("timetable", train=one.train))


def _short(run: Run) -> Iterator[Finding]:
    margins = run.result.margins
    named = margins.assign(**{end: run.names.places(margins[end]) for end in ("from", "to")})
    for sentence, train in short_margins(named).items():
        yield Finding(sentence, link("timetable", train=train))


def _latest(run: Run) -> Iterator[Finding]:
    calls = run.result.calls
    late_s = calls[["arrival_delay_s", "departure_delay_s"]].max(axis=1)
    if round(late_s.max() if late_s.notna().any() else 0) > 0:
        row = calls.iloc[int(late_s.argmax())]
        at_s = row["arrival_s" if row["arrival_delay_s"] == late_s.max() else "departure_s"]
        place = run.station_name(str(row["station"]))
        where = " at a call that it reached" if run.unfinished else ""
        text = f"{row['train']} was the latest{where}: {duration(late_s.max())} at {place}."
        yield Finding(text, link("timetable", train=str(row["train"]), at=float(at_s)))


def _costs(run: Run) -> Iterator[Finding]:
    for cost, losses in incident_costs(run.scenario.incidents, run.result.delays):
        place = link("losses")
        if len(losses):
            worst = losses.iloc[int(losses["lost_s"].fillna(float("inf")).argmax())]
            at_s = run.stuck_s[worst["train"]] if pd.isna(worst["to_s"]) else worst["from_s"]
            place = link("timetable", train=worst["train"], at=at_s)
        kind, _, rest = run.names.sentence(cost).partition(" ")
        yield Finding(f"{kind.replace('-', ' ').capitalize()} {rest}.", place)


def _missed(run: Run) -> Iterator[Finding]:
    rows = run.result.connections
    for row in rows[~rows["kept"]].head(MOST_OF_A_KIND).to_dict("records"):
        place = run.station_name(row["station"])
        yield Finding(
            f"Passengers of {row['from']} missed {row['to']} at {place}.",
            link("timetable", train=row["from"], at=row["arrival_s"]),
        )


def _conflicts(run: Run, conflicts: pd.DataFrame) -> Iterator[Finding]:
    worst = conflicts.sort_values("duration_s", ascending=False, kind="stable").head(MOST_OF_A_KIND)
    for row in worst.to_dict("records"):
        place, stations = row["place"], run.scenario.stations
        where = f"{'at' if place in stations else 'on'} {run.names.place(place)}"
        lasts = f"for {duration(row['duration_s'])}" if duration(row["duration_s"]) else "for good"
        yield Finding(
            f"As planned, {row['other_train']} is in the way of {row['train']} {where} "
            f"at {clock(round(row['time_s']))}, {lasts}.",
            link("timetable", train=row["train"], at=row["time_s"], stairways=1),
        )


def _tightest(run: Run) -> Iterator[Finding]:
    margins = run.result.margins
    runs = margins[margins["scope"] == "run"]
    if len(runs):
        spare_s = runs["scheduled_s"] - runs["minimum_s"] - runs["required_margin_s"]
        train, least_s = runs["train"].iloc[int(spare_s.argmin())], max(spare_s.min(), 0)
        text = f"{train} has the least to spare: {duration(least_s)} beyond its margin."
        yield Finding(text, link("timetable", train=train))
    for station in run.busiest_stations[:1]:
        stops = counted(run.stops.get(station, 0), "stop")
        text = f"{run.station_name(station)} is the busiest station, with {stops}."
        yield Finding(text, link("stations", station=station))
