"""The name that somebody probably meant."""

import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

MOST_LISTED = 8
LONGEST_QUOTED = 60

# Letters that Unicode does not take apart into a Latin letter and an accent.
_LATIN = str.maketrans(
    dict(zip("абвгдђежзијклмнопрстћуфхцчшđłø", "abvgddezzijklmnoprstcufhccsdlo", strict=True))
    | {"љ": "lj", "њ": "nj", "џ": "dz", "-": "_", " ": "_"}
)


@lru_cache(maxsize=65536)
def _fold(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name[:LONGEST_QUOTED].casefold()).translate(_LATIN)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def quoted(value: object) -> str:
    """Somebody's text, made fit to stand in a message of one line."""
    text = str(value)
    if len(text) > LONGEST_QUOTED:
        text = text[:LONGEST_QUOTED] + "..."
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def nearest(name: str, names: Iterable[str], also: Mapping[str, str] | None = None) -> str | None:
    """The one of `names` that is most like `name`, whatever its case, accents and script.

    `also` leads from other words to names, such as from the name of a station to its id.
    """
    folded = {_fold(word): meant for word, meant in (also or {}).items()}
    folded |= {_fold(known): known for known in names}
    wanted = _fold(name)
    if wanted in folded:
        return folded[wanted]
    # A key without its unit is far from the key by letters, and yet plainly meant.
    longer = [known for known in folded if known.startswith(wanted + "_")]
    matches = longer or get_close_matches(wanted, folded, n=1, cutoff=0.6)
    return folded[matches[0]] if matches else None


def suggestion(name: str, names: Iterable[str], also: Mapping[str, str] | None = None) -> str:
    """A sentence to follow a refusal, with its leading space; empty if there is nothing to say."""
    known = list(dict.fromkeys(names))
    if (meant := nearest(name, known, also)) is not None:
        return f" Did you mean {quoted(meant)}?"
    if 0 < len(known) <= MOST_LISTED:
        return f" Choose from {', '.join(map(quoted, known))}."
    return ""


def unknown(
    noun: str, name: str, names: Iterable[str], also: Mapping[str, str] | None = None
) -> str:
    """Such as: no station "Uzice". Did you mean "Užice"?"""
    return f"no {noun} {quoted(name)}.{suggestion(name, names, also)}"
