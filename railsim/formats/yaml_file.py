"""YAML and JSON, read so that every value stays the text that was typed.

The values are built from the parser's events, because the library's own builder forgets lines,
lets a repeated key win, and has no limit on nesting or aliases.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from railsim.formats.located import Keyed, Listed
from railsim.formats.text_file import read_text, refusal
from railsim.model.faults import Fault, InputError
from railsim.model.names import quoted, unknown

MAX_DEPTH = 32
MAX_VALUES = 4_000_000
MAX_ALIASED_VALUES = 1_000_000

_NOTHING = ("", "~", "null")
_CURLY_QUOTES = "“”„‘’‚"
_PLAIN_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)")
_WHOLE = re.compile(r"[-+−–]?\d+")
_SURROGATE_PAIR = re.compile(r"\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)


@dataclass(frozen=True)
class Document:
    """What a file holds, and the faults that did not stop the reading."""

    data: Any
    faults: list[Fault]


@dataclass(slots=True)
class _Pair:
    key: str
    value: Any
    key_event: Any
    value_event: Any


def read_yaml(path: Path) -> Document:
    text = _SURROGATE_PAIR.sub(_one_escape, read_text(path))
    builder = _Builder(text, path)
    try:
        return Document(builder.document(), builder.faults)
    except yaml.YAMLError as error:
        raise InputError([*builder.faults, _syntax_fault(error, text, path)]) from None
    except InputError as error:
        raise InputError([*builder.faults, *error.faults]) from None


def _one_escape(pair: re.Match[str]) -> str:
    """JSON writes a rare character as two escapes, which YAML refuses."""
    return bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be")


class _Builder:
    def __init__(self, text: str, path: Path) -> None:
        parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)(text)
        self.next_event = parser.get_event
        self.path = path
        self.file = str(path)
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[Any, int]] = {}  # each with the values that it holds
        self.values = 0
        self.aliased_values = 0

    def document(self) -> Any:
        data = None
        while not isinstance(event := self.next_event(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent):
                value = self.value(event, 0)
                if value is not None and data is not None:
                    raise self.refusal('a second document starts here. Remove the "---".', event)
                data = data if value is None else value
        if data is None:
            raise refusal("the file is empty.", self.path)
        return data

    def refusal(self, message: str, event: Any) -> InputError:
        return refusal(message, self.path, event.start_mark.line + 1)

    def note(self, message: str, event: Any) -> None:
        self.faults += self.refusal(message, event).faults

    def value(self, event: Any, depth: int) -> Any:
        kind, before = type(event), self.values
        if kind is yaml.AliasEvent:
            return self.alias(event)
        self.values += 1
        if before > MAX_VALUES:
            raise self.refusal(f"the file passes the limit of {MAX_VALUES:,} values.", event)
        if event.tag is not None and not _PLAIN_TAG.fullmatch(event.tag):
            self.note(f"the tag {quoted(event.tag)} has no meaning here. Remove it.", event)
        value: Any
        if kind is yaml.ScalarEvent:
            value = _scalar(event)
        elif depth >= MAX_DEPTH:
            raise self.refusal(f"nesting passes the limit of {MAX_DEPTH} levels.", event)
        else:
            value = self.keyed(depth) if kind is yaml.MappingStartEvent else self.listed(depth)
            value.file, value.line = self.file, event.start_mark.line + 1
        if event.anchor is not None:
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self.refusal(unknown("earlier anchor", event.anchor, self.anchors), event)
        value, size = self.anchors[event.anchor]
        self.values += size
        self.aliased_values += size
        if self.aliased_values > MAX_ALIASED_VALUES:
            raise self.refusal(
                f"aliases expand to more than the limit of {MAX_ALIASED_VALUES:,} values.", event
            )
        return value

    def listed(self, depth: int) -> Listed:
        items = Listed()
        items.lines = {}
        while type(event := self.next_event()) is not yaml.SequenceEndEvent:
            items.lines[len(items)] = event.start_mark.line + 1
            items.append(self.value(event, depth + 1))
        return items

    def keyed(self, depth: int) -> Keyed:
        table = Keyed()
        table.lines = {}
        pairs = self.pairs(depth)
        for pair in pairs:
            if pair.key in table:
                first = table.lines[pair.key]
                self.note(
                    f"the key {quoted(pair.key)} is repeated; it is on line {first} already.",
                    pair.key_event,
                )
            else:
                table[pair.key] = pair.value
                table.lines[pair.key] = pair.key_event.start_mark.line + 1
        if "<<" in table:
            self.merge(table, next(pair for pair in pairs if pair.key == "<<"))
        return table

    def pairs(self, depth: int) -> list[_Pair]:
        pairs, bare = [], False
        while type(key_event := self.next_event()) is not yaml.MappingEndEvent:
            key = self.value(key_event, depth + 1)
            if isinstance(key, list | dict):
                raise self.refusal("a key must be a name or a number.", key_event)
            if key is None:
                key = getattr(key_event, "value", "")
            value = self.value(value_event := self.next_event(), depth + 1)
            pairs.append(_Pair(key, value, key_event, value_event))
            bare = bare or value is None
        return self.rejoin_decimals(pairs) if bare else pairs

    def rejoin_decimals(self, pairs: list[_Pair]) -> list[_Pair]:
        """Within braces a decimal comma splits a number, and one half becomes a bare key."""
        joined: list[_Pair] = []
        for pair, after in zip(pairs, [*pairs[1:], None], strict=True):
            bare = pair.value is None and _WHOLE.fullmatch(pair.key)
            ends_value = bare and joined and _split(joined[-1].value_event, pair.key_event)
            starts_key = bare and after and _split(pair.key_event, after.key_event)
            if after and ends_value and starts_key:
                self.note(
                    f'"{joined[-1].value},{pair.key},{after.key}" has commas that may be decimal '
                    "commas. Write decimal points.",
                    pair.key_event,
                )
            elif ends_value:
                joined[-1].value += f",{pair.key}"
            elif after and starts_key:
                after.key = f"{pair.key},{after.key}"
            else:
                joined.append(pair)
        return joined

    def merge(self, table: Keyed, pair: _Pair) -> None:
        del table["<<"]
        for source in pair.value if isinstance(pair.value, list) else [pair.value]:
            if not isinstance(source, Keyed):
                self.note('"<<" takes an alias of keys with values, such as *base.', pair.key_event)
                continue
            for key, value in source.items():
                table.setdefault(key, value)
                table.lines.setdefault(key, source.lines[key])


def _scalar(event: Any) -> str | None:
    text: str = event.value
    if event.style:
        return text.strip()
    if text in _NOTHING:
        return None
    if text[0] in _CURLY_QUOTES and text[-1] in _CURLY_QUOTES:
        return text[1:-1].strip()
    return text


def _split(left: Any, right: Any) -> bool:
    """Whether two events are whole numbers with nothing but a comma between them."""
    return (
        all(isinstance(e, yaml.ScalarEvent) and not e.style for e in (left, right))
        and bool(_WHOLE.fullmatch(left.value) and right.value.isdecimal())
        and left.end_mark.line == right.start_mark.line
        and left.end_mark.column + 1 == right.start_mark.column
    )


def _syntax_fault(error: yaml.YAMLError, text: str, path: Path) -> Fault:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return Fault("this is not YAML.", file=str(path))
    rows = text.rstrip("\n").split("\n")
    at = min(error.problem_mark.line, len(rows) - 1)
    opened = min(error.context_mark.line, at) if error.context_mark else at
    context, problem = error.context or "", error.problem or ""
    if re.match(r"[ -]*\t", rows[at]):
        cause = "a tab indents this line. YAML is indented with spaces."
    elif rows[at].startswith("```"):
        cause = "the ``` around a code block is not part of the file. Remove both such lines."
    elif any(quote in rows[at] for quote in _CURLY_QUOTES):
        cause = 'curly quotes do not quote in YAML. Write straight ones (").'
    elif "escape" in problem or "hexdecimal" in problem or "hexadecimal" in problem:
        cause = "a backslash within double quotes starts an escape. Write / or use single quotes."
    elif "quoted scalar" in context:
        at, cause = opened, "a quote opens here and is never closed."
    elif "flow mapping" in context or "flow sequence" in context:
        closer = "}" if "mapping" in context else "]"
        where = "" if opened == at else f", by line {at + 1}"
        at, cause = opened, f'a comma or the closing "{closer}" is missing{where}.'
    elif "simple key" in context:
        at, cause = opened, 'a key needs a colon and a space after it, as in "tracks: 2".'
    elif "mapping values" in problem:
        cause = (
            "a colon is out of place. Check the indentation and the colon on the line before, "
            "and put text with a colon in quotes."
        )
    elif "block" in context:
        cause = "this line does not fit those before it. Check its indentation and brackets."
    else:
        cause = f"this is not YAML: {problem}. Put text with special signs in quotes."
    return Fault(cause, file=str(path), line=at + 1)
