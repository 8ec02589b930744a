"""The grammar of a domain.

    union     = meet {"or" meet}
    meet      = condition {("," | "and") condition}
    condition = name | box | variable "in" interval | polynomial relation polynomial {relation polynomial} | (union)
    box       = interval ["^" n] {"x" interval ["^" n]} | [interval, interval, ...]

The shape is read first, as it tells which words are variables. The polynomials are read once those are known.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from flint import fmpq, fmpq_mpoly

from certify.checker.problem import Piece
from certify.errors import InputError
from certify.reading import limits
from certify.reading.arithmetic import Arithmetic
from certify.reading.domains import fingerprint, implied_dimension, named_domain, normal_piece, variables_text
from certify.reading.expressions import polynomial, rational
from certify.reading.names import with_products
from certify.reading.tokens import (
    CLOSING,
    DECIMAL_COMMA,
    OPENING,
    RELATIONS,
    Token,
    Tokens,
    enclosed,
    shown,
    split,
    typed,
)


@dataclass(frozen=True)
class Named:
    """A domain by its name, which may imply its dimension."""

    text: str
    dimension: int | None

    def constraints(self, arithmetic: Arithmetic) -> Sequence[fmpq_mpoly]:
        return named_domain(self.text, arithmetic.variables).constraints


@dataclass(frozen=True)
class Box:
    """One interval for each variable, in their order."""

    intervals: tuple[tuple[fmpq, fmpq], ...]

    @property
    def dimension(self) -> int:
        return len(self.intervals)

    def constraints(self, arithmetic: Arithmetic) -> Sequence[fmpq_mpoly]:
        if self.dimension != len(arithmetic.variables):
            raise InputError(
                f"domain: the box has dimension {self.dimension}, but {variables_text(arithmetic.variables)} "
                "variables; give one interval for each, as in [0,1]x[0,2], or list them in vars="
            )
        return [g for x, (a, b) in zip(arithmetic.context.gens(), self.intervals) for g in (x - a, b - x)]


@dataclass(frozen=True)
class Chain:
    """Polynomials with one of <=, >= and = between each and the next."""

    sides: tuple[Tokens, ...]
    relations: tuple[str, ...]

    def constraints(self, arithmetic: Arithmetic) -> Sequence[fmpq_mpoly]:
        values = [polynomial(with_products(side, arithmetic.variables), arithmetic) for side in self.sides]
        signs = {"<=": (-1,), ">=": (1,), "=": (1, -1)}
        return [s * (p - q) for (p, q), relation in zip(pairwise(values), self.relations) for s in signs[relation]]


class Region:
    """A domain as it was typed: its conditions, and a union of lists of them, given by their indices."""

    def __init__(self, tokens: Tokens) -> None:
        self.conditions: list[Named | Box | Chain] = []
        self.union = self._union(_with_operators(tokens))

    @property
    def expressions(self) -> list[Tokens]:
        """The polynomials, which are where the domain names variables."""
        return [side for condition in self.conditions if isinstance(condition, Chain) for side in condition.sides]

    @property
    def dimensions(self) -> list[int | None]:
        """For each box and named domain, the number of variables that it needs, or None if any will do."""
        return [condition.dimension for condition in self.conditions if not isinstance(condition, Chain)]

    def pieces(self, variables: Sequence[str]) -> tuple[Piece, ...]:
        """Return the distinct pieces in normal form, less those that a constant shows to be empty."""
        arithmetic = Arithmetic(variables)
        constraints = [condition.constraints(arithmetic) for condition in self.conditions]
        pieces: dict[frozenset[str], Piece] = {}
        for meet in self.union:
            piece = normal_piece(g for index in meet for g in constraints[index])
            if piece is not None:
                if not piece.constraints:
                    raise InputError("the domain is unbounded: its conditions hold everywhere")
                pieces.setdefault(fingerprint(piece), piece)
        if not pieces:
            raise InputError("the domain is empty: one of its conditions holds nowhere")
        return tuple(pieces.values())

    def _union(self, tokens: Tokens) -> list[list[int]]:
        union: list[list[int]] = []
        for alternative in split(tokens, "or")[0]:
            meets: list[list[int]] = [[]]
            parts, separators = split(alternative, ",", "and")
            for index, part in enumerate(parts):
                beside = separators[max(index - 1, 0) : index + 1]
                if _is_number(part) and (commas := [comma for comma in beside if comma.between_digits]):
                    raise commas[-1].error(f"{DECIMAL_COMMA}; an interval needs brackets, as in [0,1]")
                choices = self._member(part)
                if len(union) + len(meets) * len(choices) > limits.PIECES:
                    raise InputError(f"domain: the union is past the limit of {limits.PIECES} pieces")
                meets = [meet + choice for meet in meets for choice in choices]
            union += meets
        return union

    def _member(self, tokens: Tokens) -> list[list[int]]:
        if enclosed(tokens) and _is_group(tokens):
            if OPENING.index(tokens[0].kind) != CLOSING.index(tokens[-1].kind):
                raise tokens[-1].error("this bracket does not match the one that it closes")
            return self._union(tokens[1:-1])
        self.conditions.append(_condition(tokens))
        if sum(len(c.relations) if isinstance(c, Chain) else 1 for c in self.conditions) > limits.CONDITIONS:
            raise InputError(f"domain: it is past the limit of {limits.CONDITIONS} conditions")
        return [[len(self.conditions) - 1]]


def _with_operators(tokens: Tokens) -> list[Token]:
    """Return the tokens with an x or a U between two intervals read as a product or a union."""
    result, commas, after_interval = list(tokens), [False], False
    for index, token in enumerate(tokens[:-1]):
        if after_interval and tokens[index + 1].kind in ("[", "(") and token.text in ("x", "X", "u", "U"):
            result[index] = replace(token, kind="*" if token.text in "xX" else "or", text="")
        if token.kind in OPENING:
            commas.append(False)
        commas[-1] |= token.kind == ","
        if token.kind in CLOSING:
            after_interval = (commas.pop() and token.kind == "]") or (token.kind == "}" and after_interval)
        elif token.kind not in ("^", "number", "{"):
            after_interval = False
    return result


def _is_number(tokens: Tokens) -> bool:
    return all(token.kind in ("number", "+", "-", "/", "*", "^") for token in tokens)


def _is_group(tokens: Tokens) -> bool:
    """Return whether the outer brackets only group conditions, and are not those of an interval or a box."""
    if any(token.kind in (*RELATIONS, "and", "or", "in") for token in tokens):
        return True
    parts = split(tokens[1:-1], ",")[0]
    return bool(parts[0]) and (len(parts) == 1 or any(map(_is_name, parts)) and all(map(_is_set, parts)))


def _is_name(tokens: Tokens) -> bool:
    return tokens[0].kind == "word" and all(token.kind in ("word", "-") for token in tokens)


def _is_set(tokens: Tokens) -> bool:
    return _is_name(tokens) or any(token.kind == "," for token in tokens)


def _condition(tokens: Tokens) -> Named | Box | Chain:
    sides, relations = split(tokens, *RELATIONS, "in")
    if [relation.kind for relation in relations] == ["in"]:
        low, high = ([Token("number", "domain", number=end)] for end in _interval(sides[1]))
        return Chain((low, sides[0], high), ("<=", "<="))
    for relation in relations:
        if relation.kind in ("<", ">"):
            closed = "".join(typed(side) + r.kind[0] + "=" * (r.kind != "=") for side, r in zip(sides, relations))
            advice = shown(closed + typed(sides[-1]), 60) if relation.source else f"{relation.kind}="
            raise relation.error(f"a strict inequality does not give a closed domain; write {advice}")
        if relation.kind in ("!=", "in"):
            raise relation.error(f"'{relation.kind}' does not give a closed domain here; use <=, >= or =")
    if relations:
        return Chain(tuple(sides), tuple(relation.kind for relation in relations))
    if _is_name(tokens):
        return Named(typed(tokens), implied_dimension(typed(tokens)))
    if tokens[0].kind in OPENING and _is_set(tokens):
        return Box(tuple(_intervals(tokens)))
    raise tokens[0].error("a condition is needed: a name such as ball, a box such as [0,1], or a relation with <=")


def _intervals(tokens: Tokens) -> list[tuple[fmpq, fmpq]]:
    intervals = []
    for factor in split(tokens, "*")[0]:
        (base, *_), carets = split(factor, "^")
        count = rational(factor[len(base) + 1 :]) if carets else fmpq(1)
        if count.q != 1 or not 1 <= count <= limits.VARIABLES:
            raise carets[0].error(f"the power of an interval is a whole number from 1 to {limits.VARIABLES}")
        parts = split(base[1:-1], ",")[0] if enclosed(base) else []
        if parts and all(part and part[0].kind in OPENING and _is_set(part) for part in parts):
            intervals += [interval for part in parts for interval in _intervals(part)] * int(count.p)
        else:
            intervals += [_interval(base)] * int(count.p)
        if len(intervals) > limits.VARIABLES:
            raise factor[0].error(f"the box is past the limit of {limits.VARIABLES} variables")
    return intervals


def _interval(tokens: Tokens) -> tuple[fmpq, fmpq]:
    ends, commas = split(tokens[1:-1], ",") if enclosed(tokens) else ([], [])
    if tokens[0].kind == "{":
        raise tokens[0].error("an interval is written [a,b], and a finite set as x=a or x=b")
    if len(ends) != 2:
        hint = f"; {DECIMAL_COMMA}" if len(ends) > 2 and any(c.between_digits or not c.source for c in commas) else ""
        raise tokens[0].error(f"an interval has two ends, as in [0,1], and a box joins intervals with x{hint}")
    low, high = map(rational, ends)
    a, b = (typed(end) or str(value) for end, value in zip(ends, (low, high)))
    if (tokens[0].kind, tokens[-1].kind) != ("[", "]"):
        raise tokens[0].error(f"an open interval does not give a closed domain; write {shown(f'[{a},{b}]')}")
    if low > high:
        raise tokens[0].error(f"the interval is empty, as its ends are reversed; write {shown(f'[{b},{a}]')}")
    return low, high
