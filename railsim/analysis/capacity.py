"""The capacity of lines as tables: headways, and occupancy against the limits of UIC 406."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import Any

import pandas as pd

from railsim.analysis.compression import Compressor
from railsim.analysis.courses import Layout
from railsim.analysis.headways import OPPOSING, headways, train_types
from railsim.analysis.line_sections import Divider
from railsim.model.clock import format_clock
from railsim.model.occupancy_limits import OccupancyLimit
from railsim.model.paths import Path

Row = tuple[Any, ...]

HEADWAY_COLUMNS = (
    *("signalling", "line", "direction", "first", "second"),
    *("headway_s", "critical_block", "from", "to", "second_from"),
)
OCCUPANCY_COLUMNS = (
    *("signalling", "line", "direction", "from", "to", "period", "from_s", "to_s", "trains"),
    *("occupancy_s", "occupancy_percent", "limit_percent", "limit_mark", "trains_at_limit", "ok"),
)


@dataclass(frozen=True)
class Period:
    """A window of time with its limit. Without a start, it lies where a line section is busiest."""

    name: str
    length_s: float
    limit: OccupancyLimit
    start_s: float | None = None


@dataclass(frozen=True)
class Capacity:
    """What `railsim.capacity` found. Both tables have rows for each signalling system."""

    name: str
    line_type: str
    headways: pd.DataFrame
    occupancy: pd.DataFrame
    unfinished: Sequence[str] = ()  # why trains do not finish even alone
    notes: Sequence[str] = ()  # what the figures leave out

    @property
    def ruling(self) -> pd.DataFrame:
        """The occupancy of the line sections that are fullest in their line and direction.

        One that is so under any system has its rows for all, so that they can be compared.
        """
        table, place = self.occupancy, ["line", "direction", "from", "to", "period"]
        if table.empty:
            return table
        groups = table.groupby(["signalling", "line", "direction", "period"])
        fullest = table.loc[groups["occupancy_percent"].idxmax(), place]
        return table.merge(fullest.drop_duplicates())

    @property
    def findings(self) -> list[str]:
        """What is wrong, in sentences. Empty if all trains finish and all limits hold."""
        rows = self.occupancy.to_dict("records")
        return [*self.unfinished, *(_too_full(row) for row in rows if not row["ok"])]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "headways": self.headways.to_dict("records"),
            "occupancy": self.occupancy.to_dict("records"),
            "findings": self.findings,
            "notes": list(self.notes),
        }


def across_systems(table: pd.DataFrame, keys: Sequence[str]) -> list[list[dict[Any, Any]]]:
    """The rows that differ only in signalling. A train that turns back has two with equal keys."""
    occasion = table.groupby(["signalling", *keys]).cumcount()
    groups = table.groupby([*(table[key] for key in keys), occasion], sort=False)
    return [rows.to_dict("records") for _, rows in groups]


def notes_on(headways: pd.DataFrame, occupancy: pd.DataFrame, layout: Layout) -> list[str]:
    """The limits of the method that apply to these rows."""
    notes, with_loop = [], layout.with_loop
    if layout.loops.keys() & {*headways["critical_block"]}:
        notes.append(
            "Where the critical block is a station track with a loop beside it, a train that takes "
            "the other track can follow closer."
        )
    if with_loop & {*occupancy["from"], *occupancy["to"]}:
        notes.append(
            "Occupancy leaves out the tracks of a station with loops where a line section ends. "
            "railsim conflicts shows whether they are enough."
        )
    if with_loop & {*headways["to"][headways["direction"] == OPPOSING]}:
        notes.append(
            "Opposing headways hold for each train's usual track. A train that is sent through "
            "the loop may need longer: give its call that track to count this."
        )
    return notes


def _too_full(row: Mapping[Any, Any]) -> str:
    return (
        f"Line {row['line']}, {row['from']} to {row['to']}, under {row['signalling']}: "
        f"occupied for {row['occupancy_percent']:.1f} % of the time from "
        f"{format_clock(row['from_s'])} to {format_clock(row['to_s'])}, "
        f"and the limit is {row['limit_percent']:g} %."
    )


def headway_rows(
    divider: Divider,
    stock: Mapping[str, object],
    paths: Mapping[str, Path],
    part: tuple[int, int] | None,
) -> Iterator[Row]:
    """The rows of one line, or of the part between two of its stations, without `signalling`."""
    traffic, line = divider.traffic, divider.traffic.line
    low, high = part or (0, len(line.stations) - 1)
    for headway in headways(divider, train_types(traffic, stock, paths), low, high):
        yield line.name, *astuple(headway)


def occupancy_rows(
    divider: Divider, periods: Sequence[Period], part: tuple[int, int] | None
) -> Iterator[Row]:
    """Likewise. A line is divided into line sections, and a part is compressed whole."""
    line = divider.traffic.line
    for section in divider.whole(*part) if part else divider.divided(0, len(line.stations) - 1):
        ends = [line.stations[n] for n in section.ends]
        for figures in _compressed(Compressor(section, part is not None), periods):
            yield line.name, section.direction, *ends, *figures


def _compressed(compressor: Compressor, periods: Sequence[Period]) -> Iterator[Row]:
    for period in periods:
        start_s, limit = period.start_s, period.limit
        if start_s is None:
            start_s = compressor.busiest_start_s(period.length_s)
        window = start_s, start_s + period.length_s
        trains = compressor.trains(*window)
        occupancy_s = round(compressor.occupancy_s(trains), 3)
        percent = 100 * occupancy_s / period.length_s
        at_limit = len(trains) * limit.percent / percent if percent else float("nan")
        verdict = limit.percent, limit.mark, at_limit, percent <= limit.percent
        yield period.name, *window, len(trains), occupancy_s, percent, *verdict
