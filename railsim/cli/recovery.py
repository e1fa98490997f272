"""railsim recovery"""

from math import isnan
from typing import TYPE_CHECKING, Annotated, Any

import typer

import railsim
from railsim.cli.options import (
    AsJson,
    FolderIfWanted,
    Force,
    ImageFormat,
    NoReport,
    PlotFormat,
    ScenarioSource,
    Workers,
    as_name,
    minutes_of,
    spare_source,
    writing,
)
from railsim.cli.progress import showing
from railsim.cli.terminal import (
    announce_compiling,
    counted,
    end_with,
    note,
    print_json,
    print_table,
    print_written,
    reporting,
)
from railsim.model.faults import InputError
from railsim.studies.recovery.settings import DELAYS_MIN, STEP_S, check_step, delays_in_s
from railsim.studies.settings import check_settings

if TYPE_CHECKING:
    from railsim.studies.recovery.result import Recovery

MOST_ROWS = 200

Trains = Annotated[
    list[str] | None,
    typer.Option(
        "--train", metavar="ID", help="Only this train, service or group. May be repeated."
    ),
]
Connections = Annotated[
    bool, typer.Option("--connections", help="Also compare waiting for a feeder with leaving.")
]
Delays = Annotated[
    str | None,
    typer.Option(
        "--delays",
        metavar="MINUTES",
        help=f"The feeders' delays.  [default: {','.join(map(str, DELAYS_MIN))}]",
    ),
]
Step = Annotated[
    int, typer.Option("--step", metavar="SECONDS", help="Between the delays that a search tries.")
]


def recovery(
    source: ScenarioSource,
    trains: Trains = None,
    connections: Connections = False,
    delays: Delays = None,
    step_s: Step = STEP_S,
    workers: Workers = None,
    folder: FolderIfWanted = None,
    no_report: NoReport = False,
    image_format: PlotFormat = ImageFormat.PNG,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the largest initial delay that each train makes up."""
    with reporting(as_json):
        check_settings(workers=workers)
        check_step(step_s)
        delays_min = _minutes(delays, connections)
        from railsim.analysis.findings import mismatches
        from railsim.formats.scenario_file import load
        from railsim.output.recovery import check_recovery_output
        from railsim.studies.recovery import study

        scenario = load(source)
        if folder:
            spare_source(folder, source)
            check_recovery_output(folder, report=not no_report, force=force)
        announce_compiling()
        with showing("Making trains late", bar=True) as advance:
            found = study.recovery(
                scenario,
                trains=map(as_name, trains) if trains else None,
                connections=connections,
                delays_min=delays_min,
                step_s=step_s,
                workers=workers,
                progress=advance,
            )
        if folder:
            railsim.write_results(found, folder, **writing(no_report, image_format, force))
        for one in mismatches(scenario):
            note(one.message)
        if as_json:
            print_json(found.summary)
        else:
            _print(found)
            if folder:
                print_written(folder, no_report)
        end_with(found.findings)


def _minutes(delays: str | None, connections: bool) -> list[float]:
    if delays is None:
        return list(DELAYS_MIN)
    if not connections:
        raise InputError("--delays are those of feeders. Add --connections, or leave it out.")
    minutes = minutes_of("--delays", delays)
    delays_in_s(minutes)
    return minutes


def _print(found: "Recovery") -> None:
    print(f"{found.scenario.name}: delay at the origin that is made up by the last call, min:s")
    columns = ("Train", "From", "To", "First harmed", "Alone", "Among others", "Harmless")
    rows = found.trains.head(MOST_ROWS).to_dict("records")
    print_table(columns, (_train_cells(found, row) for row in rows), text_columns=4)
    print("Harmless: all other trains end on time as well.")
    if not found.feeders.empty:
        _print_feeders(found)
        _print_policies(found)
    if len(found.trains) > MOST_ROWS:
        print(f"These are the first {MOST_ROWS} trains; --json has all.")


def _train_cells(found: "Recovery", row: dict[Any, Any]) -> list[str]:
    ends = (found.scenario.stations[row[end]].label for end in ("origin", "destination"))
    limits = (_span(row[name]) for name in ("alone_s", "among_others_s", "harmless_s"))
    return [row["train"], *ends, _text(row["first_harmed"]), *limits]


def _print_feeders(found: "Recovery") -> None:
    beyond, rows = f"over {_span(found.policies['delay_s'].max())}", []
    for row in found.feeders.head(MOST_ROWS).to_dict("records"):
        missed, hold = "", beyond
        if station := found.scenario.stations.get(row["missed_at"]):
            missed = f"{row['missed_from']} to {row['missed_to']} at {station.label}"
            hold = _span(row["hold_s"])
        spreads = beyond if isnan(row["spreads_s"]) else _span(row["spreads_s"])
        rows.append([row["train"], missed, _text(row["spreads_to"]), hold, spreads])
    print()
    columns = ("Feeder", "First missed", "Spreads to", "All hold up to", "Waiting spreads at")
    print_table(columns, rows, text_columns=3)


def _print_policies(found: "Recovery") -> None:
    feeders, rows = len(found.feeders), []
    for _, both in found.mean_policies.groupby("delay_s"):
        rows.append([_span(both["delay_s"].iloc[0])])
        for row in both.to_dict("records"):
            costs = (row["trains_late"], row["lost_s"] / 60, row["connections_missed"])
            rows[-1] += ["–" if isnan(cost) else f"{cost:,.1f}" for cost in costs]
    print(f"\nThe mean of {feeders:,} feeders:" if feeders > 1 else "")
    rest = ("min lost", "missed")
    print_table(
        ("Delay", "All wait: trains late", *rest, "None waits: trains late", *rest), rows, 0
    )
    if days := int((found.policies["stuck"] > 0).sum()):
        print(f"No minutes are given for {counted(days, 'run')} in which trains wait without end.")


def _span(seconds: float) -> str:
    return "–" if isnan(seconds) else "{}:{:02d}".format(*divmod(int(seconds), 60))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
