"""A row for each time that a train was held: at a signal, or at a stop."""

from typing import Any

import numpy as np
import pandas as pd

from railsim.engine.day import Day
from railsim.engine.logbook.closures import by_closure
from railsim.engine.logbook.places import routes_of, signal_place
from railsim.engine.names import named
from railsim.engine.records import Cause, Tip
from railsim.engine.tables import NONE, Rows
from railsim.model.incidents import EntryDelay

CAUSES = [cause.name.lower().replace("_", "-") for cause in Cause]
SHORTEST_S = 1e-3
# Under moving block, hold-ups by one train that follow within this time are one.
SAME_HOLD_UP_S = 30.0


def wait_table(day: Day) -> pd.DataFrame:
    table = pd.concat([_at_signals(day), *_at_stops(day)], ignore_index=True)
    table = table[~(table["to_s"] - table["from_s"] < SHORTEST_S)]
    table = table.sort_values(["run", "from_s"], kind="stable", ignore_index=True)
    return pd.DataFrame(
        {
            "train": named(day.names.ids, table["run"].to_numpy(int)),
            "place": named(table["place"], np.arange(len(table))),
            "from_s": table["from_s"],
            "to_s": table["to_s"],
            "cause": named(CAUSES, table["cause"].to_numpy(int)),
            "other_train": named(day.names.ids, table["other"].to_numpy(int)),
            "lost_s": table["lost_s"],
            "incident": table["incident"].astype("Int64").mask(table["incident"] < 0),
        }
    )


def signal_waits(day: Day) -> Rows:
    """The engine's rows. If a train never starts, its endless wait includes that to enter."""
    waits = day.arrays["waits"][: day.arrays.run.waits]
    if (in_vain := entered_in_vain(day, waits)).any():
        waits = waits.copy()
        waits["lost_s"][in_vain] = np.nan
    return waits


def entered_in_vain(day: Day, waits: Rows) -> Rows:
    """Which rows are waits for a first track that the train has got, but has not left."""
    trains = day.arrays["trains"]
    at_origin = (trains["tip"] == Tip.AT_STOP) & (trains["call"] == 0)
    return np.asarray(at_origin[waits["train"]] & (waits["step"] == 0))


def _at_signals(day: Day) -> pd.DataFrame:
    waits = signal_waits(day)
    waits = by_closure(day, waits[np.argsort(waits["train"], kind="stable")])
    moves = day.arrays["trains"]["first_move"][waits["train"]] + waits["step"]
    numbers, which = np.unique(routes_of(day, moves), return_inverse=True)
    routes = [day.names.network.routes[number] for number in numbers]
    stepwise = np.array([route.signalling.system == "moving-block" for route in routes], bool)[
        which
    ]
    goes_on = stepwise[1:] & (waits["from_s"][1:] - waits["to_s"][:-1] < SAME_HOLD_UP_S)
    for name in ("train", "other", "cause", "incident"):
        goes_on &= waits[name][1:] == waits[name][:-1]
    firsts = np.flatnonzero(np.r_[True, ~goes_on][: len(waits)])
    lasts = np.r_[firsts[1:], len(waits)][: len(firsts)] - 1
    return pd.DataFrame(
        {
            "run": day.arrays["moves"]["run"][moves[firsts]],
            "place": np.array([signal_place(route) for route in routes], object)[which[firsts]],
            **{name: waits[name][firsts] for name in ("from_s", "cause", "other", "incident")},
            "to_s": waits["to_s"][lasts],
            "lost_s": np.add.reduceat(waits["lost_s"], firsts) if len(waits) else waits["lost_s"],
        }
    )


def _at_stops(day: Day) -> list[pd.DataFrame]:
    """In the order in which they add up: a late entry, a longer stop, and other trains."""
    arrays, stations = day.arrays, np.array(day.names.stations, object)
    calls, ties = arrays["calls"], arrays["ties"]

    def rows(at: Rows, from_s: Rows, lost_s: Rows, **why: Any) -> pd.DataFrame:
        where = {"run": at["run"], "place": stations[at["station"]]}
        times = {"from_s": from_s, "to_s": from_s + lost_s, "lost_s": lost_s}
        return pd.DataFrame({**where, **times, "other": NONE, "incident": NONE, **why})

    def in_turn(delays: Rows, start: str, cause: Cause) -> pd.DataFrame:
        """Several delays at one call follow each other."""
        at, lost_s = calls[delays["call"]], delays["delay_s"]
        before_s = pd.Series(lost_s).groupby(delays["call"]).cumsum().to_numpy() - lost_s
        return rows(at, at[start] + before_s, lost_s, cause=int(cause), incident=delays["incident"])

    left, dwells = ~np.isnan(calls["departure_s"]), arrays["dwells"]
    due_s = np.where(left, calls["due_s"], np.nan)[dwells["call"]]
    dwells = dwells[(dwells["from_s"] <= due_s) & (due_s < dwells["until_s"])]
    tied = calls[left & (calls["tied_s"] > 0)]
    tie = ties[tied["tie"]]
    feeder = calls["run"][arrays["trains"]["first_call"][tie["feeder"]] + tie["feeder_call"]]
    return [
        in_turn(_entry_delays(day), "planned_departure_s", Cause.ENTRY_DELAY),
        in_turn(dwells, "due_s", Cause.LONGER_DWELL),
        rows(
            tied, tied["due_s"] + tied["dwelt_s"], tied["tied_s"], cause=tie["cause"], other=feeder
        ),
    ]


def _entry_delays(day: Day) -> Rows:
    delays = [
        (run["first_call"], one.delay_s, index)
        for index, one in enumerate(day.incidents)
        if isinstance(one, EntryDelay)
        for run in day.names.running(one.train)
    ]
    return np.array(delays, [("call", int), ("delay_s", float), ("incident", int)])
