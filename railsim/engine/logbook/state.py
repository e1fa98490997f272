"""A day that is under way, as tables."""

import numpy as np
import pandas as pd

from railsim.engine.day import Day
from railsim.engine.logbook.trajectories import position_table
from railsim.engine.logbook.waits import CAUSES
from railsim.engine.names import named
from railsim.engine.tables import NONE


def train_state(day: Day, now_s: float) -> pd.DataFrame:
    table = position_table(day, now_s).drop(columns="time_s")
    runs = day.names.runs[[day.names.run_of(id_) for id_ in table["train"]]]
    trains, all_trains = day.arrays["trains"][runs["working"]], day.arrays["trains"]
    moves = day.arrays["moves"]
    authority = trains["first_move"] + trains["granted"]
    end_m = (
        moves["start_m"][authority]
        - moves["origin_m"][np.minimum(authority - 1, runs["last_move"])]
    )
    calls = day.arrays["calls"]
    last_m = calls["distance_m"][runs["last_call"]]
    waiting = trains["waiting"]
    other = np.where(waiting & (trains["other"] != NONE), all_trains["run"][trains["other"]], NONE)
    ahead = [
        next(
            (
                call["station"]
                for call in calls[run["first_call"] : run["last_call"] + 1]
                if call["stops"] and call["distance_m"] >= at_m - 1e-3
            ),
            NONE,
        )
        for run, at_m in zip(runs, table["distance_m"], strict=True)
    ]
    return table.assign(
        stop=named(day.names.stations, np.array(ahead, int)),
        authority_m=np.minimum(end_m, last_m) - table["distance_m"],
        cause=named(CAUSES, np.where(waiting, trains["cause"], NONE)),
        other_train=named(day.names.ids, other),
        held=moves["held"][runs["last_move"]],
    )


def section_state(day: Day) -> pd.DataFrame:
    sections = day.arrays["sections"]
    holder = sections["holder"]
    return pd.DataFrame(
        {
            "section": named(day.names.network.sections, np.arange(len(sections))),
            "train": named(
                day.names.ids, np.where(holder == NONE, NONE, day.arrays["trains"]["run"][holder])
            ),
            "closed": sections["closed"] > 0,
        }
    )
