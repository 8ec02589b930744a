"""The variables of a table. A header may hold any text, and only a plain name that is made from it goes further."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from contextlib import suppress

from certify.errors import InputError
from certify.reading import limits
from certify.reading.syntax.scanner import tokenize
from certify.reading.syntax.tokens import WORDS, shown


def header_names(header: Sequence[str] | None, d: int) -> tuple[str, ...]:
    """Return a name for each column but the last. If the header gives none, they are x, y, z, or x1, ..., xd."""
    names = tuple(filter(None, map(_name, header[:d]))) if header else ()
    usual = tuple("xyz"[:d]) if d <= len("xyz") else tuple(f"x{i + 1}" for i in range(d))
    return names if len(set(names)) == d else usual


def warn_of_renaming(header: Sequence[str] | None, names: Sequence[str]) -> None:
    """Say which name a column has, where that is not its header."""
    if changed := [f"{shown(word)} is {name}" for word, name in zip(header or (), names) if word != name]:
        warnings.warn(f"data: the column {', and '.join(changed)}; vars= gives other names", stacklevel=2)


def _name(word: str) -> str | None:
    """Return the word as a variable: as it is, or without a unit in brackets, or else by its letters and digits."""
    bare = re.split(r"[(\[]", word)[0].strip()
    for text in (bare, re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", bare))):
        with suppress(InputError):
            tokens = tokenize("data", text[: limits.NAME_LENGTH + 1])
            if len(tokens) == 1 and tokens[0].kind in WORDS and len(text) <= limits.NAME_LENGTH:
                return tokens[0].text
    return None
