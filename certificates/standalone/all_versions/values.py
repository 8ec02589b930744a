"""JSON values. Each function returns a value of the shape that is asked for, or rejects the file."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeVar

from standalone.rejection import Rejected, limit, require

Result = TypeVar("Result")


def integer(digits: str) -> int:
    limit(len(digits.removeprefix("-")), 200_000, "digits in a number")
    return int(digits)


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, following in pairwise(sorted(key for key, _ in pairs)):
        require(key != following, f"duplicate key {key[:40]!a}")
    return dict(pairs)


def typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise Rejected(f"found a value of type {type(value).__name__} in place of {kind.__name__}")
    return value


def entries(value: Any, length: int | None = None) -> list[Any]:
    require(length in (len(typed(value, list)), None), f"a list has {len(value)} entries in place of {length}")
    return value


def keys(value: Any, required: str, optional: str = "") -> list[Any]:
    """Return the values of an object's required keys, in order."""
    for key in [*typed(value, dict), *required.split()]:
        require(key in required.split() + optional.split(), f"unknown key {key[:40]!a}")
        require(key in value, f"missing key {key!a}")
    return [value[key] for key in required.split()]


def records(value: Any, required: str) -> list[list[Any]]:
    """Return the values of each object in a list. Each has exactly these keys."""
    return [keys(entry, required) for entry in entries(value)]


def lookup(listed: Sequence[Result], index: Any) -> Result:
    require(0 <= typed(index, int) < len(listed), "an index is out of range")
    return listed[index]
