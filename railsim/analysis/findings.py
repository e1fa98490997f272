"""What a planner must know about a run: each thing that went wrong, in a sentence."""

import math
from functools import cache

import pandas as pd

from railsim.engine.running_time import minimum_legs
from railsim.model.checks.link_times import Mismatch, short_links
from railsim.model.checks.link_vehicles import vehicles_astray
from railsim.model.pairing import TrainCall
from railsim.model.scenario import Scenario


def findings(trains: pd.DataFrame, margins: pd.DataFrame, links: list[Mismatch]) -> list[str]:
    return [*unfinished(trains)["reason"], *(one.message for one in links), *short_margins(margins)]


def mismatches(scenario: Scenario) -> list[Mismatch]:
    """Links that are planned too short, and those whose vehicles do not add up."""
    legs = cache(lambda: minimum_legs(scenario))

    def flat_out_s(at: TrainCall) -> float:
        service = at.train.service
        came_s, left_s = -math.inf, service.calls[0].departure or 0.0
        for leg in (leg for leg in legs()[service.id] if leg.call <= at.call):
            call = service.calls[leg.call]
            came_s = left_s + leg.minimum_s if call.arrival is None else call.arrival
            left_s = came_s + call.shortest_dwell_s if call.departure is None else call.departure
        return came_s + at.train.shift_s if came_s < math.inf else -math.inf  # a stall is told

    return [*short_links(scenario, flat_out_s), *vehicles_astray(scenario)]


def unfinished(trains: pd.DataFrame) -> pd.DataFrame:
    """Stalls first, since they are the cause of what is blocked."""
    rows = trains[~trains["outcome"].isin(["finished", "cancelled"])]
    return rows.sort_values("outcome", key=lambda outcome: outcome != "stalled", kind="stable")


def short_margins(margins: pd.DataFrame) -> dict[str, str]:
    """A sentence for each violation, with the first of the trains that share it."""
    keys = ["scope", "from", "to", "minimum_s", "required_margin_s", "scheduled_s"]
    sentences = {}
    for _, rows in margins[~margins["ok"]].groupby(keys, sort=False):
        row, count = rows.iloc[0], len(rows)
        who = f"{row['train']} has" if count == 1 else f"{row['train']} and {count - 1} more have"
        given = f"{who} {row['scheduled_s']:.0f} s from {row['from']} to {row['to']}"
        if math.isinf(row["minimum_s"]):
            sentences[f"{given}, and cannot make the run without stalling."] = row["train"]
            continue
        margin_s = row["required_margin_s"] if row["scope"] == "run" else 0.0
        short_s = math.ceil(row["minimum_s"] + margin_s - row["scheduled_s"])
        margin = f" plus a margin of {margin_s:.0f} s" if margin_s else ""
        short = f"{short_s} s short of {row['minimum_s']:.0f} s flat out{margin}"
        sentences[f"{given}: {short}."] = row["train"]
    return sentences
