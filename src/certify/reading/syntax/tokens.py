"""What every value becomes first: tokens, each of which knows its place in the text, for the messages."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.errors import InputError

OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
RELATIONS = ("<=", ">=", "=", "<", ">", "!=")
WORDS = ("word", "name")
OPEN_CASE = "open case"  # The text of a strict relation in SymPy's Piecewise, which is the one place that allows it.
DECIMAL_COMMA = "a decimal comma is not read: write a point, as in 0.5"


def shown(text: str, width: int = 40) -> str:
    """Return the start of a user's text in quotes, on one line and free of control characters."""
    safe = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:width])
    return f"'{safe}...'" if len(text) > width else f"'{safe}'"


@dataclass(frozen=True, slots=True)
class Token:
    """One number, name, operator or bracket in the value of a key.

    Its kind is the operator or bracket itself, or "number", "function", "pi", "frac", "radical", "word" or "name".
    A word such as xy may still turn out to be a product of names. A semicolon is of the kind ",", with the text ";".
    The token stands at source[start:end], and has no source if it comes from a Python object.
    """

    kind: str
    key: str
    text: str = ""
    number: fmpq | None = None
    source: str = ""
    start: int = 0
    end: int = 0

    def error(self, cause: str) -> InputError:
        """Return the error that gives the key, the cause and this place, on one line."""
        if not self.source:
            return InputError(f"{self.key}: {cause}")
        if self.start >= len(self.source):
            return InputError(f"{self.key}: {cause} (at the end, after {shown(self.source[-20:])})")
        rest = shown(self.source[self.start :], 20)
        return InputError(f"{self.key}: {cause} (character {self.start + 1}, at {rest})")

    @property
    def starts_value(self) -> bool:
        return self.kind in (*WORDS, "number", "function", "pi", "frac", "radical", *OPENING)

    @property
    def ends_value(self) -> bool:
        return self.kind in (*WORDS, "number", "pi", "'", *CLOSING)

    @property
    def closing_kind(self) -> str:
        return CLOSING[OPENING.index(self.kind)]

    @property
    def between_digits(self) -> bool:
        """Whether this is a comma that could be a decimal comma."""
        return bool(re.fullmatch("[0-9],[0-9]", self.source[max(self.start - 1, 0) : self.end + 1]))

    @property
    def is_unspaced(self) -> bool:
        """Whether something follows with no space between."""
        return bool(self.source[self.end : self.end + 1].strip())


Tokens = Sequence[Token]
Given = Mapping[str, Tokens]  # The value of each key that was typed.


def check_limit(where: Token | str, what: str, count: int, limit: int, amount: str = "{}") -> None:
    """Raise InputError at the token, or for the key, if the count is past its limit, which `amount` puts in words."""
    if count > limit:
        at = where if isinstance(where, Token) else Token("", where)
        raise at.error(f"{what} past the limit of {amount.format(f'{limit:,}')}")


def has(tokens: Tokens, *kinds: str) -> bool:
    """Return whether a token of one of these kinds occurs, inside brackets or not."""
    return any(token.kind in kinds for token in tokens)


def joined(shape: str, items: Iterable[object], key: str) -> Iterator[object]:
    """Yield the items with the shape's brackets and separator as tokens: "(+)" gives ( a + b + c )."""
    yield Token(shape[0], key)
    for index, item in enumerate(items):
        yield from (Token(shape[1:-1], key), item) if index else (item,)
    yield Token(shape[-1], key)


def source_text(tokens: Tokens) -> str:
    """Return the text that the tokens were read from, or "" if they do not come from one text."""
    first, last = tokens[0], tokens[-1]
    return first.source[first.start : last.end] if first.source is last.source else ""
