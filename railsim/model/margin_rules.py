"""Tables of running-time margins, such as those of UIC 451-1."""

from typing import Annotated

from pydantic import Field

from railsim.model.fields import Number, Positive, Record
from railsim.model.rollingstock import Kind
from railsim.model.units import KMH

Share = Annotated[Number, Field(ge=0, le=1000)]


class MarginRule(Record):
    """The margin of the trains that are of this kind and within these bounds."""

    kind: Kind = Field(description="The kind of formation.")
    max_mass_t: Positive | None = Field(None, description="For trains up to this mass.")
    max_speed_kmh: Positive | None = Field(None, description="For trains up to this speed.")
    min_per_100_km: Share = Field(0, description="The distance part.")
    percent: Share = Field(0, description="Of the minimum running time.")
    source: str | None = Field(None, description="Where the figures come from.")

    def margin_s(self, distance_m: float, minimum_s: float) -> float:
        by_time_s = minimum_s * self.percent / 100 if self.percent else 0.0
        return 60 * self.min_per_100_km * distance_m / 1e5 + by_time_s


class MarginRules(Record):
    """The first rule that fits a train gives its margin. One with scheduled arrivals needs one."""

    name: str = Field("margins", description="The name in reports.")
    rules: tuple[MarginRule, ...] = Field(min_length=1, description="The rules, in order.")

    def rule_for(self, kind: Kind, mass_kg: float, speed_mps: float) -> MarginRule | None:
        mass_t, speed_kmh = round(mass_kg / 1000, 6), round(speed_mps / KMH, 6)
        for rule in self.rules:
            bounds = ((mass_t, rule.max_mass_t), (speed_kmh, rule.max_speed_kmh))
            if rule.kind == kind and all(most is None or value <= most for value, most in bounds):
                return rule
        return None

    def lacking(self, kind: Kind, mass_kg: float, speed_mps: float) -> str:
        return (
            f'"{self.name}" has no rule for a {kind} train of {mass_kg / 1000:g} t at '
            f"{speed_mps / KMH:g} km/h. Add one to the margins."
        )
