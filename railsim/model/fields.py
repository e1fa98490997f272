"""The kinds of value that scenario files are made of."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from railsim.model.clock import parse_clock

T = TypeVar("T")


class Record(BaseModel):
    """Base of everything that a file can state."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def _clock(value: Any) -> Any:
    return parse_clock(value) if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _profile(value: Any) -> Any:
    return value if isinstance(value, Mapping) else {0: value}


def _by_key(values: dict[float, T]) -> dict[float, T]:
    return dict(sorted(values.items()))


Id = Annotated[str, Field(min_length=1)]
Ids = Annotated[tuple[Id, ...], BeforeValidator(_listed)]
Clock = Annotated[float, BeforeValidator(_clock)]
Positive = Annotated[float, Field(gt=0)]
Seconds = Annotated[float, Field(ge=0)]
Speed = Annotated[float, Field(ge=1, le=600)]
Curve = Annotated[dict[float, T], Field(min_length=1), AfterValidator(_by_key)]
# One value, or a mapping from the km at which each value starts.
Profile = Annotated[Curve[T], BeforeValidator(_profile)]


def value_at(profile: Mapping[float, T], km: float) -> T:
    """The value that holds at `km`. The first also holds before its start."""
    starts = list(profile)
    return profile[starts[max(bisect_right(starts, km) - 1, 0)]]
