"""A record as a file would state it: without its defaults, and in the short forms.

How to spell a key is read off its annotation, so a new key needs nothing here.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from enum import Enum
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from railsim.formats.yaml_text import Entry
from railsim.model.clock import format_clock, parse_clock
from railsim.model.faults import InputError
from railsim.model.fields import Clock, Ids, Profile
from railsim.model.rollingstock import Coupled
from railsim.model.signalling import Signalling
from railsim.model.topology import BlockSignal

Spelling = Callable[[Any], Any]

# Each of these kinds of value is known by the validator that reads it.
_CLOCK, _IDS, _PROFILE = (get_args(kind)[-1] for kind in (Clock, Ids, Profile))
KEY_THAT_STANDS_ALONE = {Signalling: "system", BlockSignal: "km", Coupled: "vehicle"}
_ALWAYS_STATED = object()


class _Key(NamedTuple):
    attribute: str
    name: str
    default: Any
    spell: Spelling


def stated(value: Any) -> Any:
    """Entries, dicts, lists and single values, which `yaml_text` can lay out."""
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, BaseModel):
        return _shortened(type(value), stated_keys(value))
    if isinstance(value, Mapping):
        return {stated(key): stated(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [stated(inner) for inner in value]
    return value.tolist() if hasattr(value, "tolist") else str(value)  # numpy's values; a date


def stated_keys(record: BaseModel) -> Entry:
    entry = Entry()
    for attribute, name, default, spell in _keys_of(type(record)):
        value = getattr(record, attribute)
        if value is not default and value != default:
            entry[name] = None if value is None else spell(value)
    return entry


def _shortened(model: type[BaseModel], entry: Entry) -> Any:
    if len(entry) == 1 and (key := KEY_THAT_STANDS_ALONE.get(model, "")) in entry:
        return entry[key]
    if model is Coupled and entry.keys() == {"vehicle", "count"} and entry["vehicle"] != "vehicle":
        return {entry["vehicle"]: entry["count"]}
    return entry


@cache
def _keys_of(model: type[BaseModel]) -> list[_Key]:
    keys: list[_Key] = []
    for attribute, field in model.model_fields.items():
        # A key with one possible value tells which kind of record this is, so it comes first.
        is_tag = get_origin(field.annotation) is Literal and len(get_args(field.annotation)) == 1
        always = is_tag or field.is_required()
        default = _ALWAYS_STATED if always else field.get_default(call_default_factory=True)
        spell = spelling(field.rebuild_annotation())
        key = _Key(attribute, field.alias or attribute, default, spell)
        keys.insert(0 if is_tag else len(keys), key)
    return keys


def spelling(annotation: Any) -> Spelling:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _marked_spelling(spelling(parts[0]), parts[1:])
    if origin in (Union, UnionType):
        kinds = [part for part in parts if part is not NoneType]
        return spelling(kinds[0]) if len(kinds) == 1 else _either(kinds)
    if origin is dict:
        key, inner = map(spelling, parts)
        return lambda values: {key(k): inner(v) for k, v in values.items()}
    if origin is list or (origin is tuple and parts[-1] is Ellipsis):
        each = spelling(parts[0])
        return lambda values: [each(value) for value in values]
    if origin is tuple:
        spellings = [spelling(part) for part in parts]
        return lambda values: [spell(v) for spell, v in zip(spellings, values, strict=True)]
    return stated


def _either(kinds: list[Any]) -> Spelling:
    if all(spelling(kind) is not _clock for kind in kinds):
        return stated
    return lambda value: _clock(value) if isinstance(value, int | float) else stated(value)


def _marked_spelling(spell: Spelling, marks: tuple[Any, ...]) -> Spelling:
    if _CLOCK in marks:
        return _clock
    if _IDS in marks:
        return lambda ids: spell(ids)[0] if len(ids) == 1 else spell(ids)
    if _PROFILE in marks:
        return lambda profile: spell(profile)[0] if list(profile) == [0] else spell(profile)
    return spell


@lru_cache(maxsize=100_000)
def _clock(time_s: float) -> str:
    """The shortest text that reads back as exactly this time."""
    if not time_s >= 0:
        raise InputError(
            f"a scenario file cannot state the time {format_clock(time_s)}, which is before 0:00. "
            "Move all times on by 24 hours."
        )
    whole_min, seconds = divmod(float(time_s), 60)
    text = f"{int(whole_min // 60)}:{int(whole_min % 60):02d}"
    if not seconds:
        return text
    text += ":0" if seconds < 10 else ":"
    short = text + _digits(Decimal(repr(float(time_s))) % 60)
    return short if parse_clock(short) == time_s else text + _digits(Decimal(repr(seconds)))


def _digits(seconds: Decimal) -> str:
    return f"{seconds.normalize():f}"
