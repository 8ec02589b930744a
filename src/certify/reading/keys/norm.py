"""How the error is measured: the key `norm`, and weight=relative."""

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq

from certify.errors import InputError
from certify.reading import limits
from certify.reading.syntax.names import suggestion
from certify.reading.syntax.numbers import whole_number
from certify.reading.syntax.tokens import WORDS, Token, Tokens, shown, source_text

_UNIFORM = ("inf", "infinity", "infty", "oo", "uniform", "sup", "max")


def is_relative(tokens: Tokens, listed: Sequence[str]) -> bool:
    """Return whether the weight is the word "relative". Refuse a word like it, unless vars lists that as a variable."""
    if len(tokens) == 1 and tokens[0].text.lower() == "relative":
        return True
    for token in tokens:
        if token.kind in WORDS and token.text not in listed and suggestion(token.text, ("relative", "rel", "absolute")):
            raise token.error("write weight=relative alone for the relative error, and no weight for the absolute one")
    return False


def read_norm(tokens: Tokens) -> int | None:
    """Return the exponent of "2" or "L2", or None for the uniform norm."""
    word = "".join(token.text for token in tokens).lower().removeprefix("l").lstrip("_")
    if word in _UNIFORM and all(token.kind in (*WORDS, "^") for token in tokens):
        return None
    if len(tokens) == 1 and tokens[0].kind in WORDS and word.isdigit():
        tokens = [Token("number", "norm", number=fmpq(int(word)))]
    with suppress(InputError):
        if (norm := whole_number(tokens, 1, limits.NORM)) == 1 or norm % 2 == 0:
            return norm
    text = f", not {shown(source_text(tokens))}" if source_text(tokens) else ""
    raise InputError(f"norm must be inf, 1, or an even number up to the limit of {limits.NORM}{text}")
