"""What goes wrong on the day."""

from typing import Annotated, Literal

from pydantic import Field

from railsim.model.fields import Clock, Id, Km, Record, Seconds, Speed


class EntryDelay(Record):
    """A train is late at its origin."""

    kind: Literal["entry-delay"]
    train: Id = Field(description="A train such as IC1/2, or IC1 for all its repeats.")
    delay_s: Seconds = Field(description="How late it is.")


class SpeedRestriction(Record):
    """A lower limit on a stretch of line."""

    kind: Literal["speed-restriction"]
    line: Id = Field(description="The line.")
    from_km: Km = Field(description="One end of the stretch.")
    to_km: Km = Field(description="The other end.")
    speed_kmh: Speed = Field(description="The limit.")
    start: Clock | None = Field(None, alias="from", description="When it begins.")
    until: Clock | None = Field(None, description="When it ends.")


Incident = Annotated[EntryDelay | SpeedRestriction, Field(discriminator="kind")]
