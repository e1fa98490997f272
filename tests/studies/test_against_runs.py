"""A study's tables, made again with pandas from ordinary runs of its days."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import railsim
from tests.builders import line, network, scenario, train, unit
from tests.eventful import eventful
from tests.studies.chancy import always, disturbed, exponential, late, troubled

SEED = 5
THRESHOLDS_MIN = (0.5, 10)


def replayed(stated, days):
    loaded = railsim.load(stated)
    study = railsim.study(loaded, days=days, seed=SEED, thresholds_min=THRESHOLDS_MIN)
    return study, [
        railsim.simulate(railsim.random_day(loaded, n + 1, seed=SEED)) for n in range(days)
    ]


def stacked(runs, table):
    tables = [getattr(run, table).assign(day=n) for n, run in enumerate(runs, 1)]
    return pd.concat(tables, ignore_index=True)


def due_arrivals(study, runs):
    """Every scheduled arrival of every day, with NaN for the delay of one that never came."""
    outcomes = runs[0].trains.set_index("train")["outcome"]
    due = pd.DataFrame(
        {
            "train": one.id,
            "station": call.station,
            "planned_s": call.arrival + one.shift_s,
            "group": one.service.group or one.service.id,
            "last": call is one.service.calls[-1],
        }
        for one in study.scenario.trains
        for call in one.service.calls[1:]
        if call.arrival is not None and not call.passes and outcomes[one.id] != "cancelled"
    ).merge(pd.DataFrame({"day": range(1, len(runs) + 1)}), how="cross")
    calls = stacked(runs, "calls").dropna(subset="arrival_s")
    calls = calls.assign(planned_s=calls["planned_arrival_s"], late_s=calls["arrival_delay_s"])
    keys = ["day", "train", "station", "planned_s"]
    due = due.merge(calls[[*keys, "late_s", "distance_m"]], how="left", on=keys)
    return due.assign(hour=(due["planned_s"] // 3600).astype(int))


def same(found, expected, **tolerance):
    tolerance = tolerance or {"abs": 1e-6}
    assert list(found) == approx(list(expected), nan_ok=True, **tolerance)


def check_days(study, runs, arrivals):
    trains = stacked(runs, "trains").query("outcome != 'cancelled'")
    by_day, ends = trains.groupby("day"), arrivals[arrivals["last"]]
    same(study.days["trains"], by_day.size())
    same(study.days["finished"], (trains["outcome"] == "finished").groupby(trains["day"]).sum())
    same(study.days["mean_delay_s"], by_day["delay_s"].mean())
    same(study.days["greatest_delay_s"], by_day["delay_s"].max())
    same(study.days["knock_on_s"], by_day["knock_on_s"].sum())
    for column, limit_s in (("punctuality", 300), ("under_0.5_min", 30), ("under_10_min", 600)):
        same(study.days[column], (ends["late_s"] < limit_s).groupby(ends["day"]).mean())
    assert study.summary["mean_delay_s"] == approx(trains["delay_s"].mean(), nan_ok=True)
    for table in (study.punctuality, study.punctuality_curve):
        limits_s = (60 * table["threshold_min"]).round(4)
        same(table["punctuality"], [(ends["late_s"] < limit_s).mean() for limit_s in limits_s])


def check_delays(table, by, arrivals):
    groups, table = arrivals.groupby(by)["late_s"], table.set_index(by)
    assert list(table.index) == list(groups.groups)
    same(table["arrivals"], groups.size() / arrivals["day"].max())
    same(table["mean_delay_s"], groups.mean())
    same(table["under_10_min"], groups.agg(lambda late_s: (late_s < 600).mean()))
    for percent in (50, 75, 90, 95, 99):
        exact_s = [
            np.percentile(late_s.dropna(), percent, method="inverted_cdf")
            if late_s.count()
            else np.nan
            for _, late_s in groups
        ]
        same(table[f"p{percent}_s"], exact_s, rel=0.02, abs=1)


def check_knock_on(study, runs):
    waits = stacked(runs, "waits").dropna(subset="other_train")
    for table, keys in ((study.knock_on, ["place", "cause"]), (study.places, ["place"])):
        lost_s = waits.groupby(keys)["lost_s"].sum() / len(runs)
        assert table.set_index(keys)["knock_on_s"].to_dict() == approx(lost_s[lost_s > 0].to_dict())
        assert table["knock_on_s"].is_monotonic_decreasing


def check_trains(study, runs):
    def row_of(ids):
        return ids.where(
            ids.isin([one.id for one in study.scenario.trains]), ids.str.split("/").str[0]
        )

    trains = stacked(runs, "trains").query("outcome != 'cancelled'")
    waits, rows = stacked(runs, "waits"), trains.groupby(row_of(trains["train"]))
    table = study.trains.query("runs > 0").set_index("train").sort_index()
    same(table["runs"], rows.size())
    same(table["mean_delay_s"], rows["delay_s"].mean())
    same(table["knock_on_s"], rows["knock_on_s"].mean())
    caused_s = waits.groupby(row_of(waits["other_train"]))["lost_s"].sum()
    same(table["caused_s"], caused_s.reindex(table.index, fill_value=0) / rows.size())


def check_connections(study, runs):
    """Where each train stops there once, as only then the tables tell which stop is meant."""
    calls, checked = stacked(runs, "calls").query("stops"), 0
    services = {one.id: one.service for one in study.scenario.trains}
    for link in study.connections.to_dict("records"):
        ids, station = (link["from"], link["to"]), link["station"]
        if all([c.station for c in services[id_].calls].count(station) == 1 for id_ in ids):
            there = calls[calls["station"] == station].set_index("day")
            feeder, onward = (there[there["train"] == id_] for id_ in ids)
            kept = (onward["departure_s"] - feeder["arrival_s"] > 120 - 1e-3).sum()
            assert (link["kept"], link["missed"]) == (kept, len(runs) - kept)
            checked += 1
    assert study.days["connections_missed"].sum() == study.connections["missed"].sum()
    return checked


def check_all(study, runs):
    arrivals = due_arrivals(study, runs)
    check_days(study, runs, arrivals)
    for by in ("station", "group", "hour"):
        check_delays(getattr(study, f"{by}s"), by, arrivals)
    check_knock_on(study, runs)
    check_trains(study, runs)
    return check_connections(study, runs)


@pytest.mark.parametrize(
    ("seed", "system", "dispatching", "couplings"),
    [
        (48, "two-aspect", "priority", True),
        (41, "three-aspect", "first-come", False),
        (2, "etcs-l2", "timetable-order", False),
        (3, "moving-block", "priority", True),
        (9, "three-aspect", "bunches", True),
    ],
)
def test_eventful_days_are_those_of_ordinary_runs(seed, system, dispatching, couplings):
    stated = eventful(seed, system, couplings, trains=9) | {"dispatching": dispatching}
    study, runs = replayed(disturbed(stated, seed), 3)
    kinds = {one.kind for one in study.scenario.disturbances}
    assert study.scenario.turnarounds
    assert study.scenario.incidents
    assert len(kinds) == (3 if dispatching == "timetable-order" else 4)
    assert check_all(study, runs) > 0


def test_repeats_connections_and_a_change_of_engine():
    stated = troubled()
    stated["rollingstock"] = scenario({}, stock=[unit(), unit("other")])["rollingstock"]
    stated["timetable"][1]["calls"][1]["formation"] = "other"
    study, runs = replayed(stated, 12)
    assert check_all(study, runs) == 3
    assert study.connections[["kept", "missed"]].to_numpy().all()


def test_an_arrival_counts_for_the_line_that_the_train_comes_in_by():
    lines = line({"A": 0, "B": 10}, "west"), line({"B": 0, "C": 10, "D": 20}, "east")
    stated = scenario(
        network(*lines, tracks=2),
        train("up", "A 06:00", "B 06:08 06:09", "C 06:17 06:18", "D 06:26"),
        train("down", "D 08:00", "B 08:14 08:15", "A 08:23"),
        disturbances=[late(exponential(300))],
    )
    study, runs = replayed(stated, 4)
    arrivals = due_arrivals(study, runs)
    from_west = (arrivals["train"] + arrivals["station"]).isin(["upB", "downA"])
    check_delays(study.lines, "line", arrivals.assign(line=np.where(from_west, "west", "east")))


def test_a_wait_that_never_ends_adds_no_knock_on_delay():
    """Behind a stalled train, others wait first for one train and then for another."""
    stated = eventful(2, "two-aspect", trains=9) | {"dispatching": "priority"}
    stated["incidents"] = [{"kind": "reduced-traction", "train": "R2", "share": 0}]
    study, runs = replayed(disturbed(stated, 2), 2)
    waits = stacked(runs, "waits").dropna(subset=["other_train", "to_s"])
    assert waits["lost_s"].isna().any()
    same(study.days["knock_on_s"], [run.summary["knock_on_s"] for run in runs], abs=1e-3)
    check_knock_on(study, runs)


def test_days_on_which_trains_do_not_finish_are_counted():
    """If the first is late a closure without end traps it, and the others wait for ever."""
    closure = {"kind": "track-closure", "line": "main", "from_km": 14, "to_km": 15, "from": "6:32"}
    stated = scenario(
        network(line({"A": 0, "B": 10, "C": 20})),
        train("first", "A 06:00", "B", "C 06:17"),
        train("second", "A 06:40", "B 06:48"),
        train("third", "A 06:45", "B 06:56"),
        incidents=[closure],
        disturbances=[late(always(1800), train="first", probability=0.5)],
    )
    study, runs = replayed(stated, 8)
    check_all(study, runs)
    stuck = [n for n, run in enumerate(runs, 1) if run.summary["finished"] < 3]
    assert 0 < len(stuck) < 8
    assert study.summary["unfinished_days"] == len(stuck)
    assert study.summary["unfinished_trains"] == 3 * len(stuck)
    assert study.summary["worst_day"] == stuck[0]
    assert study.findings[0] == f"On {len(stuck)} of 8 days a train did not finish."
    assert study.findings[1].startswith(f"Day {stuck[0]}: first is blocked at B by a closed track")
