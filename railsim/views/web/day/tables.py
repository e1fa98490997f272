"""The tables of a day. Each row leads to its place in the graphical timetable."""

from typing import Any

import pandas as pd

from railsim.views.run import Run
from railsim.views.web.blocks import Block, Column, table


def delay_tables(run: Run, conflicts: pd.DataFrame) -> list[Block]:
    return [_trains(run), _losses(run), *_connections(run), _conflicts(run, conflicts)]


def _to_timetable(**choices: Any) -> dict[str, Any]:
    return {"leads_to": "timetable", "choices": choices}


def _ways(run: Run, trains: pd.DataFrame) -> list[Column]:
    calls = {service.id: service.calls for service in run.scenario.timetable}
    return [
        Column(title, [run.station_name(calls[id_][n].station) for id_ in trains["service"]])
        for title, n in (("From", 0), ("To", -1))
    ]


def _trains(run: Run) -> Block:
    trains = run.worst_first
    columns = [
        Column("Train", trains["train"]),
        *_ways(run, trains),
        Column("Outcome", trains["outcome"]),
        Column("Leaves", trains["departure_s"], "clock"),
        Column("Arrives", trains["arrival_s"], "clock"),
        Column("Greatest delay", trains["greatest_delay_s"], "duration"),
        Column("Made up", trains["made_up_s"], "duration"),
        Column("Delay at the end", trains["delay_s"], "duration"),
        Column("Own", trains["own_delay_s"], "duration"),
        Column("Knock-on", trains["knock_on_delay_s"], "duration"),
        Column("Lost to others", trains["knock_on_s"], "duration"),
    ]
    faulty = trains["train"].isin(run.unfinished)
    note = "The worst first: those that do not finish, then by the greatest delay on the way."
    links = _to_timetable(train=trains["train"])
    return table("trains", "Trains", columns, note=note, faulty=faulty, **links)


def _losses(run: Run) -> Block:
    rows = run.result.delays
    rows = rows.assign(lost_s=rows["lost_s"].mask(rows["to_s"].isna(), float("inf")))
    rows = rows.sort_values("lost_s", ascending=False, kind="stable")
    columns = [
        Column("Train", rows["train"]),
        Column("Place", run.names.places(rows["place"])),
        Column("Cause", rows["cause"]),
        Column("Other train", rows["other_train"]),
        Column("Began with", rows["origin"]),
        Column("On train", rows["began_on"]),
        Column("Time", rows["from_s"], "clock"),
        Column("Lost", rows["lost_s"], "duration"),
        Column("Made up", rows["recovered_s"], "duration"),
    ]
    links = _to_timetable(train=rows["train"], at=rows["from_s"])
    return table("losses", "Where time was lost", columns, empty="No train lost time.", **links)


def _connections(run: Run) -> list[Block]:
    rows = run.result.connections
    if rows.empty:
        return []
    rows = rows.assign(spare_s=rows["departure_s"] - rows["arrival_s"] - rows["transfer_s"])
    rows = rows.sort_values("spare_s", kind="stable", na_position="first")
    columns = [
        Column("From", rows["from"]),
        Column("To", rows["to"]),
        Column("Station", run.names.places(rows["station"])),
        Column("Arrives", rows["arrival_s"], "clock"),
        Column("Leaves", rows["departure_s"], "clock"),
        Column("Time to change", rows["transfer_s"], "duration"),
        Column("To spare", rows["spare_s"], "duration"),
        Column("Kept", rows["kept"], "flag"),
    ]
    links = _to_timetable(train=rows["from"], at=rows["arrival_s"])
    return [table("connections", "Connections", columns, faulty=~rows["kept"], **links)]


def _conflicts(run: Run, rows: pd.DataFrame) -> Block:
    columns = [
        Column("Train", rows["train"]),
        Column("Held by", rows["other_train"]),
        Column("Cause", rows["cause"]),
        Column("Place", run.names.places(rows["place"])),
        Column("Time", rows["time_s"], "clock"),
        Column("Lasts", rows["duration_s"], "duration"),
    ]
    note = "Where the timetable itself, without incidents, makes one train hold another."
    links = _to_timetable(train=rows["train"], at=rows["time_s"], stairways=[1] * len(rows))
    return table("conflicts", "Conflicts", columns, note=note, **links)


def margin_tables(run: Run) -> list[Block]:
    margins = run.result.margins
    empty = "No train has a scheduled arrival, so there is no margin to judge."
    notes = {
        "run": f"A run needs its minimum time and the margin of {run.scenario.margins.name}.",
        "leg": "A leg needs its minimum time.",
    }
    blocks = []
    for scope, note in notes.items():
        rows = margins[margins["scope"] == scope]
        needed_s = rows["required_margin_s"] if scope == "run" else 0.0
        rows = rows.assign(spare_s=rows["scheduled_s"] - rows["minimum_s"] - needed_s)
        rows = rows.sort_values("spare_s", kind="stable")
        required = Column("Margin required", rows["required_margin_s"], "duration")
        columns = [
            Column("Train", rows["train"]),
            Column("From", run.names.places(rows["from"])),
            Column("To", run.names.places(rows["to"])),
            Column("km", rows["distance_km"], "number", 1),
            Column("Minimum", rows["minimum_s"], "duration"),
            *([required] if scope == "run" else []),
            Column("Scheduled", rows["scheduled_s"], "duration"),
            Column("To spare", rows["spare_s"], "duration"),
            Column("Holds", rows["ok"], "flag"),
        ]
        keys: dict[str, Any] = {
            "note": note,
            "faulty": ~rows["ok"],
            **_to_timetable(train=rows["train"]),
        }
        blocks.append(table(f"{scope}s", f"By {scope}", columns, empty=empty, **keys))
    return blocks


def energy_table(run: Run) -> Block:
    trains = run.trains
    supplies = {
        "wire_kwh": "From the wire, kWh",
        "regenerated_kwh": "Fed back, kWh",
        "fuel_l": "Fuel, l",
    }
    distance_km = trains["distance_km"]
    columns = [
        Column("Train", trains["train"]),
        *_ways(run, trains),
        Column("Formation", [*map(run.names.formation, trains["formation"])]),
        Column("km", distance_km, "number", 1),
        Column("At the wheel, kWh", trains["traction_kwh"], "number"),
        Column(
            "kWh a km", trains["traction_kwh"] / distance_km.mask(distance_km <= 0), "number", 1
        ),
        *(
            Column(title, trains[name], "number")
            for name, title in supplies.items()
            if trains[name].notna().any()
        ),
    ]
    return table("energy", "Energy by train", columns, **_to_timetable(train=trains["train"]))
