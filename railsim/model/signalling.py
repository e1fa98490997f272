"""How a line is signalled."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from railsim.model.fields import Number, Record

Interval = Annotated[Number, Field(ge=0, le=3600)]


class Signalling(Record):
    """A signalling system with its times. The name of the system alone takes the defaults."""

    system: Literal["two-aspect"] = Field("two-aspect", description="The signalling system.")
    route_setting_s: Interval = Field(10, description="From locking a route to a clear signal.")
    release_s: Interval = Field(3, description="From the tail leaving a section to its release.")
    sighting_s: Interval = Field(12, description="How long a driver sees a signal before it.")
    distant_m: Annotated[Number, Field(ge=0, le=20_000)] = Field(
        700, description="From distant to main signal; more for a train that needs it to stop."
    )

    @model_validator(mode="before")
    @classmethod
    def _named(cls, value: Any) -> Any:
        return {"system": value} if isinstance(value, str) else value
