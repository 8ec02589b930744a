"""Polynomials that are >= 0 on a piece, each with its reason, and the lemmas of a certificate that state them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import prod

from flint import fmpq, fmpq_mpoly

from certify.certificate.proofs import Lemma, NonnegativeSum, SquareBlock


class Empty(Exception):
    """The constraints have no common solution, as they imply a fact whose polynomial is a negative constant."""

    def __init__(self, contradiction: "Fact") -> None:
        super().__init__()
        self.contradiction = contradiction


@dataclass(frozen=True)
class Term:
    """weight * (the product of the factors) * root^2, with a weight >= 0. No root stands for 1."""

    weight: fmpq
    factors: tuple["Fact", ...] = ()
    root: fmpq_mpoly | None = None

    def expanded(self) -> fmpq_mpoly | fmpq:
        square = self.weight if self.root is None else self.weight * self.root**2
        return prod((factor.polynomial for factor in self.factors), start=square)


@dataclass(frozen=True, eq=False)
class Fact:
    """A polynomial that is the sum of the terms, or whose cube is. Without terms it is a constraint of the piece."""

    polynomial: fmpq_mpoly
    terms: tuple[Term, ...] = ()
    cubed: bool = False


def total(terms: Iterable[Term]) -> Fact:
    """Return the fact that the sum of the terms is >= 0. The sum is computed here, so it cannot be misstated."""
    kept = tuple(term for term in terms if term.weight != 0)
    parts = [term.expanded() for term in kept]
    zero = 0 * next(g for g in parts if isinstance(g, fmpq_mpoly))
    return Fact(zero + sum(parts, zero), kept)


def scaled(fact: Fact, factor: fmpq) -> Fact:
    """Return a positive multiple of a sum of terms."""
    return Fact(factor * fact.polynomial, tuple(replace(term, weight=factor * term.weight) for term in fact.terms))


def constant(polynomial: fmpq_mpoly) -> fmpq:
    """Return the value at the origin."""
    return polynomial[(0,) * polynomial.context().nvars()]


def monic(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Return the positive multiple whose leading coefficient is 1 or -1."""
    return polynomial / abs(polynomial.leading_coefficient())


def loosened(fact: Fact, amount: fmpq) -> Fact:
    """Return the fact with an amount >= 0 added."""
    return total([*(fact.terms or [Term(fmpq(1), (fact,))]), Term(amount)]) if amount else fact


def rounded_up(number: fmpq, slack: fmpq) -> fmpq:
    """Return a decimal with as few places as may be, between number and number + slack. The slack is positive."""
    power = fmpq(10) ** (len(str(slack.p)) - len(str(slack.q)))
    step = power if power > slack else 10 * power  # The least power of ten above the slack.
    coarse = (number / step).ceil() * step
    return coarse if coarse <= number + slack else (10 * number / step).ceil() * step / 10


def lemmas(constraints: Sequence[fmpq_mpoly], goals: Iterable[Fact]) -> tuple[Lemma, ...]:
    """Return the lemmas that make the goals known, in an order in which each uses only what is known before it."""
    known = {repr(g): index for index, g in enumerate(constraints)}
    written: list[Lemma] = []

    def index(fact: Fact) -> int:
        key = repr(fact.polynomial)
        if key not in known:
            blocks = [SquareBlock.single(term.weight, term.root, *map(index, term.factors)) for term in fact.terms]
            if key not in known:
                known[key] = len(constraints) + len(written)
                written.append(Lemma(fact.polynomial, NonnegativeSum(tuple(blocks)), fact.cubed))
        return known[key]

    for goal in goals:
        index(goal)
    return tuple(written)
