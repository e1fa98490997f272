"""Trains that are still to be fitted into the timetable."""

from typing import Annotated

from pydantic import Field

from railsim.model.fields import Number
from railsim.model.timetable import Service


class Request(Service):
    """A train that is wanted at about these times. A run leaves it out."""

    max_shift_min: Annotated[Number, Field(ge=0, le=10_080)] = Field(
        60, description="How much earlier or later it may leave."
    )
