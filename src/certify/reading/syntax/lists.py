"""Brackets, and the lists that commas and other separators make of tokens, before any of them is parsed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from certify.errors import InputError
from certify.reading import limits
from certify.reading.syntax.tokens import CLOSING, OPENING, WORDS, Token, Tokens, check_limit, has


def check_brackets(tokens: Tokens) -> None:
    """Raise InputError unless the brackets pair up within the limit on nesting. Their shapes are compared later."""
    opened = []
    for token in tokens:
        if token.kind in OPENING:
            opened.append(token)
            check_limit(token, "the brackets are nested", len(opened), limits.NESTING)
        elif token.kind in CLOSING:
            if not opened:
                raise token.error("this closing bracket has no opening one")
            opened.pop()
    if opened:
        raise opened[-1].error("this bracket is never closed")


def closing(tokens: Tokens, opening: int) -> int:
    """Return the index of the bracket that closes the one at this index, in tokens that passed check_brackets."""
    depth, index = 1, opening
    while depth:
        index += 1
        depth += (tokens[index].kind in OPENING) - (tokens[index].kind in CLOSING)
    return index


def enclosed(tokens: Tokens) -> bool:
    """Return whether one pair of brackets holds all the other tokens."""
    return bool(tokens) and tokens[0].kind in OPENING and closing(tokens, 0) == len(tokens) - 1


def top_level(tokens: Tokens) -> Iterator[int]:
    """Yield the indices of the tokens that stand outside all brackets. Of a pair of brackets, the first counts."""
    index = 0
    while index < len(tokens):
        yield index
        index = 1 + (closing(tokens, index) if tokens[index].kind in OPENING else index)


def split(tokens: Tokens, *kinds: str) -> tuple[list[Tokens], list[Token]]:
    """Return the parts between the separators of these kinds that stand outside all brackets, and those separators.

    No part is empty, unless there are no tokens at all.
    """
    parts, separators, start = [], [], 0
    for index in top_level(tokens):
        if (token := tokens[index]).kind in kinds:
            if index in (start, len(tokens) - 1):
                raise token.error(f"something is missing {'before' if index == start else 'after'} '{token.kind}'")
            parts.append(tokens[start:index])
            separators.append(token)
            start = index + 1
    return [*parts, tokens[start:]], separators


def split_tuple(tokens: Tokens) -> tuple[list[Tokens], list[Token]]:
    """Return the coordinates of "(a, b)", "a, b" or "a", and the commas between them."""
    return split(tokens[1:-1] if enclosed(tokens) and len(tokens) > 2 else tokens, ",")


def clauses(tokens: Tokens) -> list[Tokens]:
    """Return the parts between the semicolons that stand outside all brackets. Elsewhere a semicolon is a comma."""
    outer = {index for index in top_level(tokens) if tokens[index].text == ";"}
    return split([replace(token, kind=";") if i in outer else token for i, token in enumerate(tokens)], ";")[0]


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
    for index in list(top_level(found[0]))[1:]:
        before, token = found[0][index - 1 : index + 1]
        is_spaced = token.source[before.end : token.start].isspace()
        if is_spaced and before.ends_value and token.starts_value:
            raise token.error("a comma is missing between two members, or else an operator here")


def check_chain(sides: Sequence[Tokens], relations: Sequence[Token]) -> None:
    """Refuse a chain of relations that looks like several conditions: "x<=1 y<=1" would be x <= 1*y <= 1."""
    for before, relation, side in zip(sides, relations, sides[1:-1]):
        is_suspect = has(before, *WORDS) or relation.is_unspaced
        for index in range(1, len(side)):
            gap = side[index].source[side[index - 1].end : side[index].start]
            if gap and _could_start(side, index) and (is_suspect or "\n" in gap):
                raise side[index].error("a comma is missing between two conditions, or else an operator here")
    if {"<=", ">="} <= {relation.kind for relation in relations}:
        raise relations[-1].error("a chain of inequalities must run one way; put a comma between conditions")


def _could_start(side: Tokens, index: int) -> bool:
    """Return whether one expression could end before this token, and another start with it."""
    before, token, *after = side[index - 1 : index + 2]
    is_sign = token.kind == "-" and bool(after) and after[0].start == token.end
    is_start = is_sign or (token.starts_value and token.kind not in ("frac", "radical"))
    return before.ends_value and is_start


def one_per_variable(tokens: Tokens) -> list[Tokens]:
    """Return the members of a list that has one for each variable. Spaces may part single words and numbers."""
    found = members(tokens)
    if not found:
        raise InputError(f"{tokens[0].key}: the list is empty")
    is_spaced = len(found) == 1 and all(token.kind in ("number", *WORDS) for token in found[0])
    if is_spaced and all(token.source[token.end : token.end + 1].isspace() for token in found[0][:-1]):
        found = [[token] for token in found[0]]
    check_limit(tokens[0].key, f"{len(found)} variables are", len(found), limits.VARIABLES)
    return found


def labelled(tokens: Tokens) -> list[tuple[Token, list[Tokens]]]:
    """Return each name of "x: 0; y: -1/2, 1/2" with its values, or nothing if there is no colon."""
    found: list[tuple[Token, list[Tokens]]] = []
    for member in members(tokens) if has(tokens, ":") else ():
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
