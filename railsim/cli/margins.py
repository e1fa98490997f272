"""railsim margins"""

import math
from typing import Annotated, Any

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

_COLUMNS = ("Train", "Scope", "From", "To", "km", "Minimum", "Margin", "Scheduled", "Spare", "")


def margins(
    source: ScenarioSource,
    rules: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Margin rules to use in place of the scenario's."),
    ] = None,
    legs: Annotated[bool, typer.Option("--legs", help="Show the legs that are ok too.")] = False,
    as_json: AsJson = False,
) -> None:
    """Check running-time margins against UIC 451-1."""
    with reporting(as_json):
        from railsim.formats.scenario_file import load

        scenario = load(source, margins=rules)
        announce_compiling()
        from railsim.analysis.margins import margins as margin_table

        rows = margin_table(scenario).to_dict("records")
        violations = sum(not row["ok"] for row in rows)
        if as_json:
            print_json({"violations": violations, "rows": rows})
        elif rows:
            shown = [row for row in rows if legs or row["scope"] == "run" or not row["ok"]]
            print_table(_COLUMNS, map(_cells, shown), text_columns=4)
            verdict = counted(violations, "violation")
            print(f"{scenario.margins.name}: {verdict}. Times are minutes:seconds of running.")
        else:
            print("No train has a scheduled arrival, so there is no margin to judge.")
        if violations:
            raise typer.Exit(FINDINGS)


def _cells(row: dict[Any, Any]) -> list[str]:
    # A leg needs only its minimum time.
    margin_s = row["required_margin_s"] if row["scope"] == "run" else 0.0
    spare_s = row["scheduled_s"] - row["minimum_s"] - margin_s
    return [
        *(str(row[key]) for key in ("train", "scope", "from", "to")),
        f"{row['distance_km']:.1f}",
        _minutes(row["minimum_s"]),
        _minutes(margin_s) if row["scope"] == "run" else "",
        _minutes(row["scheduled_s"]),
        _minutes(spare_s),
        "ok" if row["ok"] else "short",
    ]


def _minutes(time_s: float) -> str:
    if not math.isfinite(time_s):
        return "-"
    minutes, seconds = divmod(round(abs(time_s)), 60)
    return f"{'-' if time_s < 0 else ''}{minutes}:{seconds:02d}"
