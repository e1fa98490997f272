"""How much of the time trains may occupy a line, as UIC 406 states it."""

from typing import Literal

from pydantic import Field

from railsim.model.fields import Positive, Record


class OccupancyLimit(Record):
    percent: Positive = Field(description="The compressed timetable's share of the time.")
    mark: Literal["sourced", "assumed"] = Field(description="Whether a source states the figure.")


class LineType(Record):
    peak: OccupancyLimit = Field(description="For the peak hour.")
    day: OccupancyLimit = Field(description="For the whole day.")


class OccupancyLimits(Record):
    line_types: dict[str, LineType] = Field(description="By the traffic that a line carries.")
    longest_peak_h: Positive = Field(description="A longer window gets the limit of the day.")
