"""Two runs compared, in words for the terminal, the report and the figures."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from railsim.analysis.comparison import NOTICEABLE_S, Comparison
from railsim.model.names import counted
from railsim.model.scenario import Scenario
from railsim.views.naming import Names
from railsim.views.wording import duration

Row = Mapping[Any, Any]  # of `Comparison.trains` or `Comparison.connections`

_ENDS = {
    "finished": "finishes",
    "stalled": "stalls",
    "blocked": "is blocked",
    "cancelled": "is cancelled",
}


def other_name(this: Scenario, other: Scenario) -> str:
    return "the other run" if other.name == this.name else other.name


def difference(comparison: Comparison) -> str:
    """The verdict."""
    rows, saved = comparison.changed, comparison.connections["other_kept"]
    outcomes = rows["other_outcome"][rows["ends_otherwise"]]
    alike = rows[~rows["ends_otherwise"]]
    later_s = alike["other_arrival_s"] - alike["this_arrival_s"]
    on_the_way_s = alike["change_s"][~(later_s.abs() >= NOTICEABLE_S)]
    punctual = alike[alike["change_s"].abs() < NOTICEABLE_S]
    trains = {
        ("stalls", "stall"): outcomes == "stalled",
        ("is blocked", "are blocked"): outcomes == "blocked",
        ("is cancelled", "are cancelled"): outcomes == "cancelled",
        ("finishes after all", "finish after all"): outcomes == "finished",
        ("arrives later", "arrive later"): later_s >= NOTICEABLE_S,
        ("arrives earlier", "arrive earlier"): later_s <= -NOTICEABLE_S,
        ("is later only on the way", "are later only on the way"): on_the_way_s >= NOTICEABLE_S,
        ("is earlier only on the way", "are earlier only on the way"): on_the_way_s
        <= -NOTICEABLE_S,
        ("differs only in tracks or waits", "differ only in tracks or waits"): (
            (punctual["tracks_changed"] > 0) | (punctual["wait_change_s"].abs() >= NOTICEABLE_S)
        ),
        ("has other stops", "have other stops"): rows["stops_dropped"] + rows["stops_added"] > 0,
        ("is added", "are added"): rows["this_outcome"].isna(),
        ("is left out", "are left out"): rows["other_outcome"].isna(),
    }
    connections = {("is lost", "are lost"): ~saved, ("is saved", "are saved"): saved}
    parts = [*_counts("train", trains), *_counts("connection", connections)]
    return f"In the other run, {', '.join(parts) or 'no train differs at any call'}."


def _counts(noun: str, kinds: Mapping[tuple[str, str], pd.Series]) -> Iterator[str]:
    for (one, several), are in kinds.items():
        if count := int(are.sum()):
            yield f"{counted(count, noun)} {several if count > 1 else one}"


def train_change(row: Row, names: Names) -> str:
    """What becomes of a train in the other run."""
    train, here, there = row["train"], row["this_outcome"], row["other_outcome"]
    if pd.isna(here) or pd.isna(there) or here != there:
        here, there = (_ENDS.get(outcome, "does not run") for outcome in (here, there))
        parts = [f"{train} {here} here, and {there} in the other run"]
    elif row["ends_otherwise"]:
        parts = [f"{train} {_ENDS[there]} in both runs, at different places"]
    elif abs(row["change_s"]) >= NOTICEABLE_S:
        at = f"at {names.place(row['change_station'])} in the other run"
        parts = [f"{train} is {_moved(row['change_s'])} {at}{_at_the_end(row)}"]
    else:
        parts = [f"{train} keeps its times in the other run"]
        if abs(wait_s := row["wait_change_s"]) >= NOTICEABLE_S:
            parts[0] += f", but waits {duration(abs(wait_s))} {'more' if wait_s > 0 else 'less'}"
        if row["tracks_changed"]:
            parts.append(f"another track at {counted(row['tracks_changed'], 'station')}")
    for key, noun, fate in (
        ("stops_dropped", "stop", "dropped"),
        ("stops_added", "stop", "added"),
        ("connections_lost", "connection", "lost"),
        ("connections_saved", "connection", "saved"),
    ):
        parts += [f"{counted(row[key], noun)} {fate}"] * bool(row[key])
    return "; ".join(parts) + "."


def _moved(change_s: float) -> str:
    return f"{duration(abs(change_s))} {'later' if change_s > 0 else 'earlier'}"


def _at_the_end(row: Row) -> str:
    later_s = row["other_arrival_s"] - row["this_arrival_s"]
    if abs(later_s) >= NOTICEABLE_S:
        return f", and ends {_moved(later_s)}"
    return "" if pd.isna(later_s) or row["change_s"] < 0 else ", and makes it up"


def connection_change(row: Row, names: Names) -> str:
    which = f"from {row['from']} to {row['to']} at {names.place(row['station'])}"
    return f"The connection {which} is {'saved' if row['other_kept'] else 'lost'} in the other run."
