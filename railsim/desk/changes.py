"""What an intervention has changed, train by train."""

from typing import Any

from railsim.analysis.comparison import NOTICEABLE_S, Comparison
from railsim.model.names import counted
from railsim.views.run import Run
from railsim.views.wording import duration

MOST_NAMED = 3


def changes(before: Run, now: Run) -> list[dict[str, Any]]:
    """Remarks, each with the first of the `trains` that it is about, and how many `more`."""
    comparison = Comparison(before.result, now.result)
    shifts_s = dict(zip(comparison.changed["train"], comparison.changed["change_s"], strict=True))
    differing = [
        train for train in shifts_s if (train in now.unfinished) != (train in before.unfinished)
    ]
    stuck = [train for train in differing if train in now.unfinished]
    freed = [train for train in differing if train in before.unfinished]
    remarks = []
    for trains, what in ((stuck, "no longer"), (freed, "now")):
        if trains:
            text = f"{counted(len(trains), 'train')} {what} finish{'es' * (len(trains) == 1)}"
            remarks.append(_remark(text, [(train, "") for train in trains]))
    for sign, word, mark in ((1, "later", "+"), (-1, "earlier", "−")):
        moved = {train: sign * s for train, s in shifts_s.items() if sign * s >= NOTICEABLE_S}
        if moved:
            text = f"{counted(len(moved), 'train')} {word}"
            text += f", by {duration(sum(moved.values()))} in all" * (len(moved) > 1)
            worst = sorted(moved, key=lambda train: -moved[train])
            remarks.append(_remark(text, [(one, mark + duration(moved[one])) for one in worst]))
    remarks = remarks or [_remark("No train is later or earlier", [])]
    for kept, rows in comparison.connections.groupby("other_kept"):
        text = f"{counted(len(rows), 'connection')} {'saved' if kept else 'lost'}"
        remarks.append(_remark(text, [*zip(rows["from"], "to " + rows["to"], strict=True)]))
    return remarks


def _remark(text: str, trains: list[tuple[str, str]]) -> dict[str, Any]:
    return {"text": text, "trains": trains[:MOST_NAMED], "more": len(trains[MOST_NAMED:])}
