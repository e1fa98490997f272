"""railsim conflicts"""

import math
from typing import Any

import typer

from railsim.cli.options import AsJson, ScenarioSource
from railsim.cli.terminal import (
    FINDINGS,
    announce_compiling,
    counted,
    print_json,
    print_table,
    reporting,
)

MOST_ROWS = 200
_COLUMNS = ("Time", "Train", "Held by", "Cause", "Place", "km", "Seconds")


def conflicts(source: ScenarioSource, as_json: AsJson = False) -> None:
    """List where the timetable makes one train hold another."""
    with reporting(as_json):
        from railsim.formats.scenario_file import load

        scenario = load(source)
        announce_compiling()
        from railsim import assessment
        from railsim.model.variants import without_incidents
        from railsim.simulation import simulate

        run = simulate(without_incidents(scenario))
        rows = assessment.conflicts_beside(run).to_dict("records")
        knock_on_s = round(float(run.trains["knock_on_s"].sum()), 3)
        blocked = int((run.trains["outcome"] == "blocked").sum()) if rows else 0
        if as_json:
            print_json({"conflicts": rows} | ({"knock_on_s": knock_on_s} if rows else {}))
        else:
            if rows:
                print_table(_COLUMNS, map(_cells, rows[:MOST_ROWS]), text_columns=6)
            cut = f" These are the first {MOST_ROWS}; --json has all." * (len(rows) > MOST_ROWS)
            verdict = counted(len(rows), "conflict") if rows else "no conflicts"
            print(
                f"{scenario.name}: {verdict} among {counted(len(scenario.trains), 'train')}.{cut}"
            )
            if rows:
                print(_cost(knock_on_s, blocked))
        if rows:
            raise typer.Exit(FINDINGS)


def _cost(knock_on_s: float, blocked: int) -> str:
    if not knock_on_s and not blocked:
        return "A run without incidents has no knock-on delay all the same, but no buffer is left."
    stuck = f", and leaves {counted(blocked, 'train')} blocked" * bool(blocked)
    return f"A run without incidents has {knock_on_s:,.1f} s of knock-on delay{stuck}."


def _cells(row: dict[Any, Any]) -> list[str]:
    ends = dict.fromkeys(f"{km:.1f}" for km in (row["from_km"], row["to_km"]) if math.isfinite(km))
    return [
        *(row[key] for key in ("from_clock", "train", "other_train", "cause", "place")),
        " to ".join(ends),
        f"{row['duration_s']:.1f}" if math.isfinite(row["duration_s"]) else "for good",
    ]
