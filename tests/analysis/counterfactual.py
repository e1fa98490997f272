"""Checks a run's origins against other runs. It reads their times, never their waits."""

import numpy as np
from pytest import approx

from tests.analysis.disturbed import with_troubles

_ORIGINS = {"hold": "held", "block-track": "track-closure", "change-track": "change-track"}


def times(result):
    """For each train, when it came to and left each station, and when it cleared each section."""
    found = {train.id: [] for train in result.scenario.trains}
    locks = result.occupancy[result.occupancy["kind"] == "route"]
    for table, name in (
        (result.calls, "arrival_s"),
        (result.calls, "departure_s"),
        (locks, "cleared_s"),
    ):
        for train, time_s in zip(table["train"], table[name].fillna(-1), strict=True):
            found[train].append(time_s)
    return {train: np.array(times_s) for train, times_s in found.items()}


def changed(one, other):
    return {
        train
        for train in one
        if len(one[train]) != len(other[train]) or (abs(one[train] - other[train]) > 0.01).any()
    }


def named(result, trains=None):
    """The origins of these trains' losses and of their not finishing: an index, or else a kind."""
    found = set()
    for table in (result.delays[~(result.delays["lost_s"] < 0.01)], result.trains):
        rows = table[table["origin"].notna() & (trains is None or table["train"].isin(trains))]
        found |= set(rows["incident"].astype(object).fillna(rows["origin"].astype(object)))
    return found


def names(troubles):
    """How `named` calls each."""
    indices = iter(range(len(troubles)))
    return [
        next(indices) if "incidents" in one else _ORIGINS[one["interventions"][0]["kind"]]
        for one in troubles
    ]


def check_sums(result):
    trains, delays = result.trains.set_index("train"), result.delays
    timed = trains[trains["delay_s"].notna()]
    left_s = delays.groupby("train")["delay_s"].sum().reindex(timed.index, fill_value=0)
    assert left_s.to_numpy() == approx(timed["delay_s"], abs=0.02), "rows add up"
    parts_s = timed["own_delay_s"] + timed["knock_on_delay_s"]
    assert parts_s.to_numpy() == approx(timed["delay_s"], abs=0.02), "parts add up"
    late_s = result.calls.groupby("train")["arrival_delay_s"].max().reindex(timed.index)
    lost_s = delays.groupby("train")["lost_s"].sum().reindex(late_s.index, fill_value=0)
    assert (lost_s > late_s - 0.02).all(), "it lost at least its greatest lateness"
    stuck = trains[trains["outcome"].isin(["blocked", "stalled"])]
    assert stuck[["origin", "stuck_at", "stuck_s"]].notna().all(axis=None), "stuck without origin"
    assert sum(cost["unfinished"] for cost in result.summary["origins"]) == len(stuck)


def check_one(result, calm, trouble):
    """On a punctual timetable, all is owed to the one trouble."""
    check_sums(result)
    assert named(result) <= set(names([trouble])), f"one: {named(result)}"
    trains = result.trains.assign(later_s=result.trains["arrival_s"] - calm.trains["arrival_s"])
    # A train without planned times makes up nothing, but may find a quicker track than usual.
    untimed = trains[trains["delay_s"].isna() & (trains["later_s"] > 0)]
    short_s = untimed["later_s"] - untimed["own_delay_s"] - untimed["knock_on_delay_s"]
    assert not (short_s > 0.05).any(), f"later by {short_s.max():.2f} s more than it lost"
    if not changed(times(result), times(calm)):
        # A touch of the brakes can be made up within one section.
        assert result.delays["lost_s"].sum() < 0.5, "idle"
    for stuck in trains[trains["stuck_s"].notna()].itertuples():
        moving = result.sample(0, [stuck.train]).query("speed_kmh > 0.01")
        assert not (moving["time_s"] > stuck.stuck_s).any(), "it moves after it is stuck"


def check_several(stated, result, calm, troubles):
    """Gives what it could check: troubles that are `idle`, and those that keep `apart`."""
    check_sums(result)
    assert "timetable" not in named(result), "timetable"
    actual, usual, seen = times(result), times(calm), []
    others = [with_troubles(stated, *(t for t in troubles if t is not one)) for one in troubles]
    if any(other is None for other in others) or len(set(names(troubles))) < len(troubles):
        return seen
    needed = [changed(actual, times(other)) for other in others]
    idle = [name for name, trains in zip(names(troubles), needed, strict=True) if not trains]
    # Of two that would each do the same harm, neither is needed, but one is to blame.
    if len(idle) == 1:
        assert idle[0] not in named(result), f"idle: {idle[0]}"
        seen.append("idle")
    if len(troubles) == 2 and not idle and not needed[0] & needed[1]:
        for name, trains, other in zip(names(troubles), needed, others, strict=True):
            if not changed(usual, times(other)) & trains:
                assert named(result, trains) <= {name}, f"apart: {name}"
                seen.append("apart")
    return seen
