"""Tables of running-time margins, such as those of UIC 451-1."""

from typing import Annotated

from pydantic import Field

from railsim.model.fields import Number, Positive, Record
from railsim.model.rollingstock import Kind

Share = Annotated[Number, Field(ge=0, le=1000)]


class MarginRule(Record):
    """The margin of the trains that are of this kind and within these bounds."""

    kind: Kind = Field(description="The kind of formation.")
    max_mass_t: Positive | None = Field(None, description="For trains up to this mass.")
    max_speed_kmh: Positive | None = Field(None, description="For trains up to this speed.")
    min_per_100_km: Share = Field(0, description="The distance part.")
    percent: Share = Field(0, description="Of the minimum running time.")
    source: str | None = Field(None, description="Where the figures come from.")


class MarginRules(Record):
    """The first rule that fits a train gives its margin."""

    name: str = Field("margins", description="The name in reports.")
    rules: tuple[MarginRule, ...] = Field(min_length=1, description="The rules, in order.")
