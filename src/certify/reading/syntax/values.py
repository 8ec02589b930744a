"""Whole numbers, lists, and lists with an entry for each variable."""

from collections.abc import Sequence
from itertools import pairwise

from certify.errors import InputError
from certify.reading import limits
from certify.reading.syntax.parser import rational
from certify.reading.syntax.tokens import (
    CLOSING,
    DECIMAL_COMMA,
    OPENING,
    VALUE_ENDS,
    VALUE_STARTS,
    WORDS,
    Token,
    Tokens,
    enclosed,
    shown,
    split,
    typed,
)


def whole(tokens: Tokens, lowest: int, highest: int, what: str = "") -> int:
    """Return a whole number within these bounds, or raise InputError."""
    is_numeric = not any(token.kind in (*WORDS, "function", "pi", ",", ":") for token in tokens)
    number = rational(tokens) if is_numeric else None
    if number is not None and number.q == 1 and lowest <= number <= highest:
        return int(number.p)
    text = typed(tokens) or ("" if number is None else str(number))
    span = f"from {lowest} to {'the limit of ' if number is not None and number > highest else ''}{highest}"
    raise InputError(
        f"{what or tokens[0].key} must be a whole number {span}"
        + (f", not {shown(text)}" if text else "")
        + (f"; {DECIMAL_COMMA}" if any(token.between_digits for token in tokens) else "")
    )


def members(tokens: Tokens) -> list[Tokens]:
    """Return the members of a list that commas part, with or without brackets."""
    inner = tokens[1:-1] if enclosed(tokens) else tokens
    if len(inner) > 1 and inner[-1].kind == ",":
        inner = inner[:-1]
    return split(inner, ",")[0] if inner else []


def require_commas(found: Sequence[Tokens]) -> None:
    """Refuse a list of one member such as "1 x x^2" or "0 pi/4", in which a space may stand for a comma."""
    if len(found) != 1:
        return
    tokens, depth = found[0], 0
    for before, token in pairwise(tokens):
        depth += (before.kind in OPENING) - (before.kind in CLOSING)
        is_spaced = token.source[before.end : token.start].isspace()
        if depth == 0 and is_spaced and before.kind in VALUE_ENDS and token.kind in VALUE_STARTS:
            raise token.error("a comma is missing between two members, or else an operator here")


def items(tokens: Tokens) -> list[Tokens]:
    """Return the members of a list that has one for each variable. Spaces may part single words and numbers."""
    found = members(tokens)
    if not found:
        raise InputError(f"{tokens[0].key}: the list is empty")
    is_spaced = len(found) == 1 and all(token.kind in ("number", *WORDS) for token in found[0])
    if is_spaced and all(token.source[token.end : token.end + 1].isspace() for token in found[0][:-1]):
        found = [[token] for token in found[0]]
    if len(found) > limits.VARIABLES:
        raise InputError(f"{tokens[0].key}: {len(found)} variables are past the limit of {limits.VARIABLES}")
    return found


def labelled(tokens: Tokens) -> list[tuple[Token, list[Tokens]]]:
    """Return each name of "x: 0; y: -1/2, 1/2" with its values, or nothing if there is no colon."""
    found: list[tuple[Token, list[Tokens]]] = []
    for member in members(tokens) if any(token.kind == ":" for token in tokens) else ():
        label, *values = split(member, ":")[0]
        if not values and found:
            found[-1][1].append(member)
        elif len(values) != 1 or len(label) != 1 or label[0].kind not in WORDS:
            raise member[0].error("write a variable, a colon and its value, as in 'x: 3, y: 2'")
        elif any(label[0].text == name.text for name, _ in found):
            raise label[0].error(f"{label[0].text} is listed twice")
        else:
            found.append((label[0], members(values[0])))
    return found
