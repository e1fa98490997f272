"""YAML laid out as a person would type it. The library's writer is slow, and has one layout."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

WIDTH = 100

_PLAIN = re.compile(r"[^\W\d_][\w./()+-]*(?: [\w./()+-]+)*")
# railsim would keep these as text, but other readers of YAML would not.
_RESERVED = frozenset({"null", "true", "false", "yes", "no", "on", "off", "y", "n"})
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


class Entry(dict[str, Any]):
    """The keys of a record. In a list it gets a line of its own, which a plain mapping does not."""


def document(keys: Entry, comment: str | None = None) -> str:
    remarks = [f"# {_printable(line)}".rstrip() for line in (comment or "").splitlines()]
    return "\n".join([*remarks, *_block(keys, ""), ""])


def flow(value: Any) -> str:
    """Any value on one line."""
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, dict):
        return "{" + ", ".join(_items(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_items(value)) + "]"
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    digits = repr(float(value))
    # Without a point, other readers would take 1e-07 for text.
    return digits.removesuffix(".0") if "." in digits else digits.replace("e", ".0e")


def _items(value: dict[Any, Any] | list[Any]) -> list[str]:
    if isinstance(value, dict):
        return [f"{flow(key)}: {flow(inner)}" for key, inner in value.items()]
    return [flow(inner) for inner in value]


@lru_cache(maxsize=65536)
def _text(text: str) -> str:
    composed = unicodedata.is_normalized("NFC", text)
    if composed and _PLAIN.fullmatch(text) and text.lower() not in _RESERVED:
        return text
    # Reading a file joins accents to their letters and drops unseen signs, but not in escapes.
    signs = (
        _ESCAPES.get(c) or (c if c.isprintable() and (composed or c.isascii()) else _escape(c))
        for c in text
    )
    return '"' + "".join(signs) + '"'


def _escape(sign: str) -> str:
    return f"\\u{ord(sign):04x}" if ord(sign) <= 0xFFFF else f"\\U{ord(sign):08x}"


def _printable(line: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in line)


def _block(keys: Entry, indent: str) -> Iterator[str]:
    for key, value in keys.items():
        start = f"{indent}{flow(key)}:"
        if _is_list_of_entries(value):
            yield start
            for entry in value:
                yield from _listed(entry, indent + "  ")
        elif isinstance(value, Entry) and _needs_block(value, len(start) + 1):
            yield start
            yield from _block(value, indent + "  ")
        elif isinstance(value, dict | list) and value:
            yield from _wrapped(start, value, indent + "  ")
        else:
            yield f"{start} {flow(value)}"


def _listed(entry: Any, indent: str) -> Iterator[str]:
    if isinstance(entry, Entry) and _needs_block(entry, len(indent) + 2):
        lines = _block(entry, indent + "  ")
        yield f"{indent}- {next(lines).lstrip()}"
        yield from lines
    else:
        yield f"{indent}- {flow(entry)}"


def _is_list_of_entries(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(inner, Entry) for inner in value)


def _needs_block(entry: Entry, column: int) -> bool:
    """A call, a station or an incident keeps to one line, however long."""
    nested = [value for value in entry.values() if isinstance(value, dict | list)]
    if any(_is_list_of_entries(value) for value in nested):
        return True
    return any(isinstance(value, dict) for value in nested) and column + len(flow(entry)) > WIDTH


def _wrapped(start: str, value: dict[Any, Any] | list[Any], indent: str) -> Iterator[str]:
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    first, *rest = _items(value)
    line = f"{start} {opening}{first}"
    for item in rest:
        if len(line) + len(item) + len(", ,") > WIDTH:
            yield line + ","
            line = indent + item
        else:
            line += ", " + item
    yield line + closing
