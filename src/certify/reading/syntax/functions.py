"""Which words are functions, or pi. They are marked first, so that every word left is made of variables."""

import re
import warnings
from collections.abc import Collection
from dataclasses import replace

from certify.problem.functions import FUNCTIONS
from certify.reading.syntax.lists import closing
from certify.reading.syntax.names import readings
from certify.reading.syntax.tokens import OPENING, WORDS, Token, Tokens, has

_SPELLINGS = {name: name for name in (*FUNCTIONS, "log10", "root", "rootof")}
_SPELLINGS |= {word: f.name for f in FUNCTIONS.values() for word in f.spellings.split() if word not in f.commands}
# These may also be variables, and are functions only before several arguments.
_ALSO_NAMES = ("pow", "root", "rootof")
# As in xexp(x). Other letters could be part of a function's name, as in asin(x).
_WITH_FACTOR = re.compile(f"((?:[xyzt][0-9]*)+?)?({'|'.join(_SPELLINGS)})")


def with_functions(tokens: Tokens, listed: Collection[str]) -> list[Token]:
    """Return the tokens with functions and pi marked. A name that vars lists, or a product of such, stays a word."""
    result: list[Token] = []
    for index, token in enumerate(tokens):
        is_unlisted = token.kind in WORDS and token.source and token.text not in listed
        match = _WITH_FACTOR.fullmatch(token.text) if is_unlisted else None
        if not match or not _is_used(match, tokens, index) or _is_product(token, listed):
            result.append(token)
            continue
        name = _SPELLINGS[match[2]]
        result += [replace(token, text=match[1])] if match[1] else []
        result.append(replace(token, kind="pi" if name == "pi" else "function", text=name))
    return result


def _is_used(match: re.Match[str], tokens: Tokens, index: int) -> bool:
    """Return whether the word at the index is pi alone, or a function before its arguments."""
    if match[2] == "pi":
        return not match[1]
    if index + 1 == len(tokens) or tokens[index + 1].kind not in OPENING:
        return False
    return match[2] not in _ALSO_NAMES or has(tokens[index : closing(tokens, index + 1)], ",")


def _is_product(token: Token, listed: Collection[str]) -> bool:
    """Return whether the word is a row of listed variables in a polynomial, as abs is under vars=a,b,s."""
    if token.kind != "word" or token.key not in ("f", "domain", "P", "p", "let") or token.text in ("sqrt", "root"):
        return False
    if found := readings(token.text, listed):
        warnings.warn(f"{token.key}: {token.text} is read as {'*'.join(found[0])}, as vars lists these", stacklevel=2)
    return bool(found)
