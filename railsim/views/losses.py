"""What cost each train time, in words, and the speed restrictions that it met."""

import numpy as np
import pandas as pd

from railsim.model.incidents import DriverPerformance, Incident, ReducedTraction, SpeedRestriction
from railsim.result import incidents_met
from railsim.views.run import Run

# Less is shown as 0 s.
NOTICEABLE_S = 0.5
_LOSS = ["train", "from_s", "cause", "place", "other_train"]
_WITHOUT_A_WAIT = {
    "track-closure": "way round a closure",
    "change-track": "change of track",
    "running-time": "slower than planned",
    "dwell-time": "longer stop than planned",
}


def named_losses(run: Run) -> pd.DataFrame:
    """A row for each loss, by time: `train`, `from_s`, `cause`, `place`, `other_train`, `lost_s`.

    `lost_s` is infinite where a train is stuck, and NaN for an incident that slowed a train which
    had the time to spare.
    """
    delays, incidents = run.result.delays, run.scenario.incidents
    delays = delays.assign(
        lost_s=delays["lost_s"].mask(delays["to_s"].isna(), np.inf),
        # The origin of a wait for another train is not what this train met.
        incident=delays["incident"].where(delays["cause"] == delays["origin"]),
    )
    rows = delays.groupby(_LOSS, as_index=False, dropna=False, sort=False).agg(
        lost_s=("lost_s", "sum"), incident=("incident", "first")
    )
    rows = rows[rows["lost_s"] >= NOTICEABLE_S]
    waits = run.result.waits
    waited = set(zip(waits["train"], waits["from_s"], strict=True))
    legs = run.result.margins.query("scope == 'leg' and not ok")
    short = set(zip(legs["train"], legs["from"] + "-" + legs["to"], strict=True))
    named, booked = [], set()
    for train, from_s, cause, place, other, lost_s, index in rows.to_numpy(object).tolist():
        words = cause.replace("-", " ")
        if pd.notna(index):
            booked.add((train, index))
            words = _slowing(incidents[index]) or words
        if cause == "running-time" and (train, place) in short:
            words = "planned time too short"
        elif lost_s < np.inf and (train, from_s) not in waited:
            words = _WITHOUT_A_WAIT.get(cause, words)
        named.append((train, from_s, words, place, other, lost_s))
    met = incidents_met(run.result).drop_duplicates(["train", "incident"])
    for train, index, from_s in zip(met["train"], met["incident"], met["from_s"], strict=True):
        if (train, index) not in booked and (words := _slowing(incidents[index])):
            named.append((train, from_s, words, _stretch(incidents[index]), None, np.nan))
    types = dict.fromkeys(_LOSS, "str") | {"from_s": "float", "lost_s": "float"}
    table = pd.DataFrame(named, columns=list(types)).astype(types)
    table["place"] = pd.array(run.names.places(table["place"]), "str")
    return table.sort_values("from_s", kind="stable", ignore_index=True)


def restrictions(run: Run) -> pd.DataFrame:
    """When each `train` was under a speed restriction: `from_s`, `to_s` and `speed_kmh`."""
    limits_kmh = {
        index: one.speed_kmh
        for index, one in enumerate(run.scenario.incidents)
        if isinstance(one, SpeedRestriction)
    }
    met = incidents_met(run.result)
    met = met.assign(speed_kmh=met["incident"].map(limits_kmh).astype(float))
    return met.dropna(subset="speed_kmh")


def _slowing(incident: Incident) -> str:
    match incident:
        case SpeedRestriction():
            return f"speed restriction to {incident.speed_kmh:g} km/h"
        case ReducedTraction():
            return f"reduced traction, {100 * incident.share:g} % left"
        case DriverPerformance():
            return f"slow driver, by {incident.slower_percent:g} %"
    return ""


def _stretch(incident: Incident) -> str:
    if isinstance(incident, SpeedRestriction):
        return f"km {incident.from_km:g} to {incident.to_km:g} of {incident.line}"
    return ""
