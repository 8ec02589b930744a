"""Text, numbers and polynomials: the strict reader. Each function returns a value of its type, or rejects."""

import json
import re
from collections.abc import Collection, Sequence
from typing import Any, NoReturn

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from certify.checker import limits
from certify.checker.limits import require, within
from certify.checker.problem import Exponent
from certify.checker.theorem import Interval
from certify.errors import Rejected

_RATIONAL = re.compile(r"(-?)([0-9]+)(?:\.([0-9]+)|/([0-9]+))?")
_POWER = re.compile(r"(\w+)(?:\^([0-9]+))?", re.ASCII)
_OPERATOR = re.compile(r" ([+-]) ")


def quoted(value: object) -> str:
    """Return a short description of a value from the file, which is safe to print."""
    if isinstance(value, str):
        return ascii(value[:40]) + ("..." if len(value) > 40 else "")
    return {dict: "an object", list: "a list", int: "an integer", bool: "a boolean"}.get(type(value), "null")


def document(data: bytes) -> Any:
    """Return the JSON value in the bytes."""
    within(len(data), limits.MAX_BYTES, "bytes")
    try:
        source = data.decode(json.detect_encoding(data))
        within(sum(map(source.count, ",[{")), limits.MAX_PUNCTUATION, "commas and opening brackets")
        return json.loads(
            source, object_pairs_hook=_object, parse_int=_integer, parse_float=_inexact, parse_constant=_inexact
        )
    except UnicodeError:
        raise Rejected("the file is not text in UTF-8, UTF-16 or UTF-32") from None
    except json.JSONDecodeError as error:
        raise Rejected(f"the file is not JSON: {error}") from None
    except RecursionError:
        raise Rejected("the file is nested too deeply") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise Rejected(f"duplicate key {quoted(key)}")
        found[key] = value
    return found


def _integer(text: str) -> int:
    return -int(_digits(text[1:])) if text[0] == "-" else int(_digits(text))


def _inexact(text: str) -> NoReturn:
    raise Rejected(f"the JSON number {quoted(text)} is not an integer")


def _digits(text: str) -> fmpz:
    """FLINT reads the digits, as Python refuses long ones."""
    within(len(text), limits.MAX_DIGITS, "digits in a number")
    return fmpz(text)


def record(value: Any, what: str, keys: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    """Return an object that has all the keys, and no others but optional ones, which are not null."""
    require(isinstance(value, dict), f"{what} must be an object")
    for key in value:
        if key not in keys:
            require(key in optional, f"unknown key {quoted(key)} in {what}")
            require(value[key] is not None, f"{key} in {what} must not be null")
    for key in keys:
        require(key in value, f"missing key '{key}' in {what}")
    return value


def items(value: Any, what: str, count: int | None = None) -> list[Any]:
    """Return a list, of the given length if there is one."""
    require(isinstance(value, list), f"{what} must be a list")
    require(count is None or len(value) == count, f"{what} must have length {count}")
    return value


def integer(value: Any, what: str) -> int:
    """Return a JSON integer. Python counts true and false as integers, and this does not."""
    require(type(value) is int, f"{what} must be an integer")
    return value


def sign(value: Any) -> int:
    """Return 1 or -1."""
    require(integer(value, "a sign") in (1, -1), "a sign must be 1 or -1")
    return value


def rational(value: Any) -> fmpq:
    """Return the number that an integer, a decimal or a fraction in a string stands for."""
    match = _RATIONAL.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise Rejected(f"expected a rational in a string, found {quoted(value)}")
    minus, whole, decimals, below = match.groups("")
    denominator = _digits(below) if below else fmpz(10) ** len(decimals)
    require(denominator != 0, "a denominator is zero")
    number = fmpq(_digits(whole + decimals), denominator)
    return -number if minus else number


def rationals(value: Any, what: str, count: int) -> tuple[fmpq, ...]:
    """Return a list of so many rationals."""
    return tuple(map(rational, items(value, what, count)))


def interval(value: Any) -> Interval:
    """Return two rationals a < b."""
    a, b = rationals(value, "an interval", 2)
    require(a < b, "an interval [a, b] needs a < b")
    return a, b


def polynomial(value: Any, context: fmpq_mpoly_ctx, allowed: Collection[str]) -> fmpq_mpoly:
    """Return a polynomial of the context that is written in the allowed names alone."""
    if not isinstance(value, str):
        raise Rejected(f"expected a polynomial in a string, found {quoted(value)}")
    within(value.count(" ") // 2 + 1, limits.MAX_TERMS, "terms in a polynomial")
    parts = _OPERATOR.split(" - " + value[1:] if value.startswith("-") else " + " + value)
    names = context.names()
    terms = [_term(term, operator, names, allowed) for operator, term in zip(parts[1::2], parts[2::2])]
    if len(terms) > 1:
        limits.hold(len(terms), limits.height([coefficient for _, coefficient in terms]))
    collected: dict[Exponent, fmpq] = {}
    for exponent, coefficient in terms:
        collected[exponent] = collected.get(exponent, 0) + coefficient
    return context.from_dict(collected)


def _term(text: str, operator: str, names: Sequence[str], allowed: Collection[str]) -> tuple[Exponent, fmpq]:
    factors = text.split("*", limits.MAX_DEGREE + 1)
    within(len(factors), limits.MAX_DEGREE + 1, "factors in a term")
    coefficient = rational(factors.pop(0)) if text[:1].isdigit() else fmpq(1)
    exponent = [0] * len(names)
    for factor in factors:
        match = _POWER.fullmatch(factor)
        if match is None or match[1] not in allowed:
            raise Rejected(f"{quoted(factor)} is not a power of a name that this polynomial may use")
        exponent[names.index(match[1])] += int(_digits(match[2])) if match[2] else 1
    within(sum(exponent), limits.MAX_DEGREE, "on the degree of a term")
    return tuple(exponent), -coefficient if operator == "-" else coefficient
