"""The kinds of value that scenario files are made of."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from railsim.model.clock import parse_clock
from railsim.model.faults import InputError
from railsim.model.limits import MAX_HOURS
from railsim.model.names import quoted, unknown

T = TypeVar("T")

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_THOUSANDS_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_KM_WORD = re.compile(r"(?i)^(?:km|км)\.? ?(?=[-−]?\d)")
_CHAINAGE = re.compile(
    r"(-?)(?:(\d{1,5}) ?\+ ?(\d{3}(?:\.\d{1,6})?)|(\d{1,5}\.\d) ?\+ ?(\d\d(?:\.\d{1,6})?))",
    re.ASCII,
)


class Record(BaseModel):
    """Base of everything that a file can state."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with other values, which are read and checked once it is part of a scenario."""
        if update and not update.keys() <= self.__pydantic_fields__.keys():
            update = {self._attribute(key): value for key, value in update.items()}
        return super().model_copy(update=update, deep=deep)

    @classmethod
    def _attribute(cls, key: str) -> str:
        """Of a key of the file, such as `from`, or of the attribute's own name."""
        names = {field.alias or name: name for name, field in cls.model_fields.items()}
        if key not in names and key not in cls.model_fields:
            raise InputError(f"{cls.__name__}: {unknown('key', str(key), names)}")
        return names.get(key, key)


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        return value
    text = value.replace("−", "-").replace("–", "-")
    if "," not in text:
        return text
    if _THOUSANDS_COMMA.fullmatch(text):
        raise ValueError(
            f'"{text}" may have a decimal comma or a comma between thousands. '
            f"Write {text.replace(',', '.')} or {text.replace(',', '')}."
        )
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def parse_chainage(text: str) -> float | None:
    """The km of a place that is written as 12+350, or in hectometres as 12,3+50."""
    match = _CHAINAGE.fullmatch(_KM_WORD.sub("", text).replace("−", "-").replace(",", "."))
    if match is None:
        return None
    sign, km, metres = match[1], match[2] or match[4], match[3] or match[5]
    return float(f"{sign}{float(km) + float(metres) / 1000:.9f}")


def _km(value: Any) -> Any:
    if not isinstance(value, str):
        return _number(value)
    if (km := parse_chainage(value)) is not None:
        return km
    if re.search(r"\d ?\+", value):
        raise ValueError(f"{quoted(value)} is not a km. Write one such as 12.35 or 12+350.")
    return _number(_KM_WORD.sub("", value))


def _clock(value: Any) -> Any:
    time_s = parse_clock(str(value)) if isinstance(value, str | bool) else value
    if isinstance(time_s, int | float) and not -86_400 <= time_s <= 3600 * MAX_HOURS:
        raise ValueError(f'"{value}" is too far from the first day. Times end at {MAX_HOURS}:00.')
    return time_s


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _profile(value: Any) -> Any:
    return value if isinstance(value, Mapping) else {0: value}


def _distinct_keys(values: Any) -> Any:
    """Keys that differ as text, such as 8 and 8.0, would silently become one."""
    seen: dict[float, Any] = {}
    for key in values if isinstance(values, Mapping) else ():
        try:
            number = float(_km(key))
        except (TypeError, ValueError, OverflowError):
            continue
        if seen.setdefault(number, key) != key:
            raise ValueError(f'the key "{key}" repeats "{seen[number]}". Keep one of them.')
    return values


def _by_key(values: dict[float, T]) -> dict[float, T]:
    return dict(sorted(values.items()))


Id = Annotated[str, Field(min_length=1)]
Ids = Annotated[tuple[Id, ...], BeforeValidator(_listed)]
Clock = Annotated[float, BeforeValidator(_clock)]
Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0, le=1_000_000)]
Seconds = Annotated[Number, Field(ge=0, le=3600 * MAX_HOURS)]
Speed = Annotated[Number, Field(ge=1, le=600)]
Km = Annotated[float, BeforeValidator(_km), Field(ge=-20_000, le=20_000)]
Curve = Annotated[
    dict[Km, T], Field(min_length=1), BeforeValidator(_distinct_keys), AfterValidator(_by_key)
]
# One value, or a mapping from the km at which each value starts.
Profile = Annotated[Curve[T], BeforeValidator(_profile)]


def value_at(profile: Mapping[float, T], km: float) -> T:
    """The value that holds at `km`. The first also holds before its start."""
    starts = list(profile)
    return profile[starts[max(bisect_right(starts, km) - 1, 0)]]
