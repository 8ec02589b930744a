"""Intervals, finite sets and their products, each as a union of boxes. A point is a box with no width.

set    = factor {"x" factor}
factor = (interval | "{" point {"," point} "}" | "[" set {"," set} "]" | "(" set {"or" set} ")") ["^" n]
"""

from dataclasses import replace
from itertools import pairwise

from flint import fmpq

from certify.problem.constants import compare
from certify.problem.expression import expanded
from certify.problem.intervals import Segment
from certify.problem.writing import expression_text
from certify.reading import limits
from certify.reading.syntax.lists import enclosed, require_commas, split, split_tuple
from certify.reading.syntax.numbers import constant, rational
from certify.reading.syntax.tokens import DECIMAL_COMMA, OPENING, Token, Tokens, check_limit, has, shown, source_text

Intervals = tuple[Segment, ...]


def is_set(tokens: Tokens) -> bool:
    """Return whether the tokens look like a set: a bracket, and a comma unless it is the brace of a single point."""
    return tokens[0].kind == "{" or (tokens[0].kind in OPENING and has(tokens, ","))


def read_boxes(tokens: Tokens) -> list[Intervals]:
    """Return the boxes, all of one dimension, whose union is the set."""
    crosses = {i for i, (t, after) in enumerate(pairwise(tokens)) if t.text in ("x", "X") and after.kind in OPENING}
    tokens = [replace(token, kind="*") if i in crosses else token for i, token in enumerate(tokens)]
    factors = []
    for factor in split(tokens, "*")[0]:
        (base, *_), carets = split(factor, "^")
        count = rational(factor[len(base) + 1 :]) if carets else fmpq(1)
        if count.q != 1 or not 1 <= count <= limits.VARIABLES:
            raise carets[0].error(f"the power of an interval is a whole number from 1 to {limits.VARIABLES}")
        factors += [_factor(base)] * int(count.p)
    return _product(factors, tokens[0])


def _product(factors: list[list[Intervals]], at: Token) -> list[Intervals]:
    boxes: list[Intervals] = [()]
    for factor in factors:
        check_limit(at, "the box is", len(boxes[0]) + len(factor[0]), limits.VARIABLES, "{} variables")
        check_limit(at, "the set is", len(boxes) * len(factor), limits.PIECES, "{} pieces")
        boxes = [box + other for box in boxes for other in factor]
    return boxes


def _union(sets: list[list[Intervals]], at: Token) -> list[Intervals]:
    if len({len(boxes[0]) for boxes in sets}) > 1:
        raise at.error("the members of this set have different dimensions")
    return [box for boxes in sets for box in boxes]


def _factor(tokens: Tokens) -> list[Intervals]:
    parts, commas = split(tokens[1:-1], ",") if enclosed(tokens) and len(tokens) > 2 else ([], [])
    if parts and (tokens[0].kind, tokens[-1].kind) == ("{", "}"):
        require_commas(parts)
        return _union([[_point(part)] for part in parts], tokens[0])
    if len(parts) == 1 and (tokens[0].kind, tokens[-1].kind) == ("(", ")") and is_set(parts[0]):
        return _union([read_boxes(member) for member in split(parts[0], "or")[0]], tokens[0])
    if parts and all(part[0].kind in OPENING and has(part, ",") for part in parts):
        return _product([read_boxes(part) for part in parts], tokens[0])
    if len(parts) != 2:
        hint = f"; {DECIMAL_COMMA}" if len(parts) > 2 and any(c.between_digits for c in commas) else ""
        raise tokens[0].error(f"an interval has two ends, as in [0,1], and a box joins intervals with x{hint}")
    low, high = map(constant, parts)
    a, b = (source_text(end) or expression_text(value) for end, value in zip(parts, (low, high)))
    if (tokens[0].kind, tokens[-1].kind) != ("[", "]"):
        raise tokens[0].error(f"an open interval does not give a closed domain; write {shown(f'[{a},{b}]')}")
    if compare(expanded(low), expanded(high)) > 0:
        raise tokens[0].error(f"the interval is empty, as its ends are reversed; write {shown(f'[{b},{a}]')}")
    return [((low, high),)]


def _point(tokens: Tokens) -> Intervals:
    coordinates = split_tuple(tokens)[0]
    if len(coordinates) > 1 and tokens[0].kind != "(":
        raise tokens[0].error("write the points of a finite set in round brackets, as in {(0,0), (1,0)}")
    return tuple((x, x) for x in map(constant, coordinates))
