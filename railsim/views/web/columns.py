"""Columns and small tables that several pages need."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from railsim.views.naming import Names
from railsim.views.web.blocks import Block, Column, Kind, link, table
from railsim.views.web.page import Finding


class Places(Names):
    """The names of places, as cells of a table."""

    name = Names.place

    def column(self, title: str, places: Iterable[Any]) -> Column:
        return Column(title, self.places(places))


def with_interval(
    title: str, rows: pd.DataFrame, key: str, kind: Kind = "number", digits: int = 1
) -> list[Column]:
    return [Column(title, rows[key], kind, digits), Column("±", rows[f"{key}_ci"], kind, digits)]


def in_words(headings: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Column]:
    """Rows that are spelt out already."""
    return [Column(title, [row[n] for row in cells]) for n, title in enumerate(headings)]


def sentences(id_: str, title: str, heading: str, texts: Sequence[str]) -> list[Block]:
    """A table of them, if there are any."""
    return [table(id_, title, [Column(heading, texts)])] if texts else []


def pointing(texts: Iterable[str], block: str) -> list[Finding]:
    return [Finding(text, link(block)) for text in texts]
