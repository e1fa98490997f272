"""What each incident cost, in a line."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from railsim.analysis.origins import TIMETABLE
from railsim.model.incidents import Incident
from railsim.model.names import counted

# A train that loses less has not been delayed in any sense that a planner cares for.
NOTICEABLE_S = 0.5
_WITHOUT_INCIDENT = {
    TIMETABLE: "the timetable itself",
    "held": "holding trains",
    "track-closure": "blocking tracks",
    "change-track": "changing tracks",
    "keep-connection": "keeping connections",
    "drop-connection": "dropping connections",
}

Cost = dict[str, Any]


def incident_costs(
    incidents: Sequence[Incident], delays: pd.DataFrame
) -> list[tuple[str, pd.DataFrame]]:
    """Such as "entry-delay of 101/2 cost 4 trains 12 min", with its losses. The dearest first."""
    return [
        (f"{described(incidents, cost['origin'], cost['incident'])} {_in_words(cost)}", rows)
        for cost, rows in costs(incidents, delays)
    ]


def costs(incidents: Sequence[Incident], delays: pd.DataFrame) -> list[tuple[Cost, pd.DataFrame]]:
    """For each incident, and each other origin that cost anything. A stuck train costs most."""
    by_incident = dict(list(delays.groupby("incident")))
    found = [
        _cost(incident.kind, index, by_incident.get(index, delays.iloc[:0]))
        for index, incident in enumerate(incidents)
    ]
    for origin, rows in delays[delays["incident"].isna()].groupby("origin"):
        if rows["lost_s"].sum() >= NOTICEABLE_S or rows["to_s"].isna().any():
            found.append(_cost(str(origin), None, rows))
    return sorted(found, key=lambda pair: (-pair[0]["unfinished"], -pair[0]["lost_s"]))


def _cost(origin: str, incident: int | None, rows: pd.DataFrame) -> tuple[Cost, pd.DataFrame]:
    lost_s = rows.groupby("train")["lost_s"].sum()
    return {
        "origin": origin,
        "incident": incident,
        "unfinished": int(rows["to_s"].isna().sum()),
        "trains": int((lost_s >= NOTICEABLE_S).sum()),
        "lost_s": round(float(lost_s.sum()), 3),
    }, rows


def _in_words(cost: Cost) -> str:
    parts, total_s = [], round(cost["lost_s"])
    if cost["unfinished"]:
        parts.append(f"left {counted(cost['unfinished'], 'train')} unfinished")
    if cost["trains"]:
        amount = f"{total_s} s" if total_s < 120 else f"{total_s / 60:,.0f} min"
        parts.append(f"cost {counted(cost['trains'], 'train')} {amount}")
    nothing = "the other trains no time" if cost["origin"] == "cancellation" else "no time"
    return " and ".join(parts) or f"cost {nothing}"


def described(incidents: Sequence[Incident], origin: str, index: int | None) -> str:
    if index is None:
        return _WITHOUT_INCIDENT[origin]
    train = getattr(incidents[index], "train", None)
    words = [origin, f"of {train}" if train else "", _place(incidents[index])]
    return " ".join(filter(None, words))


def _place(incident: Incident) -> str:
    keys = {key: value for key, value in incident if value is not None}
    track = f"track {keys['track']} of " if "track" in keys else ""
    if "from_km" in keys:
        return f"at km {keys['from_km']:g} to {keys['to_km']:g} of {track}{keys['line']}"
    if "km" in keys:
        return f"at km {keys['km']:g} of {keys['line']}"
    named = [keys[key] for key in ("station", "node", "edge") if key in keys]
    return f"at {track}{named[0]}" if named else ""
