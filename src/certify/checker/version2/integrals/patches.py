"""Integrals of products of polynomials. A *patch* is the polynomials on one part of the domain, with its moments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import add as plus
from typing import Generic, Protocol, TypeVar

from flint import arb, fmpq

from certify.checker import costs
from certify.checker.text import require
from certify.problem.expression import Expression, rational_value
from certify.problem.statement import Exponent
from certify.problem.terms import exponent_sum

Number = TypeVar("Number", arb, fmpq)


def as_rational(number: Expression) -> fmpq:
    """Return the rational that a constant is written as, or reject it."""
    value = rational_value(number)
    require(value is not None, "an exact integral needs rational numbers")
    return value or fmpq(0)


def product(p: dict[Exponent, Number], q: dict[Exponent, Number]) -> dict[Exponent, Number]:
    """Return p q."""
    costs.balls(3 * len(p) * len(q))
    found: dict[Exponent, Number] = {}
    for i, a in p.items():
        for k, b in q.items():
            s = exponent_sum(i, k)
            found[s] = found[s] + a * b if s in found else a * b
    return found


class Integrable(Protocol[Number]):
    """Functions on a part of the domain. The first is e, or a0, and the others are the members."""

    @property
    def volume(self) -> Number:
        """The part's measure."""

    def products(self, power: int) -> list[list[Number]]:
        """Return the integral of e^power u v for all the functions u and v, where e is the first."""

    def combined(self, factors: Sequence[Number]) -> "Integrable[Number]":
        """Return the functions with their combination in place of the first."""


@dataclass(frozen=True)
class Patch(Generic[Number]):
    """The error and the members on a part, as polynomials in its d coordinates, and the integral of each monomial."""

    rows: list[dict[Exponent, Number]]
    moment: Callable[[Exponent], Number]
    d: int

    @property
    def volume(self) -> Number:
        return self.moment((0,) * self.d)

    def products(self, power: int) -> list[list[Number]]:
        moment, zero = cache(self.moment), 0 * self.volume
        weight = reduce(product, self.rows[:1] * power, {(0,) * self.d: zero + 1})

        @cache
        def weighted(k: Exponent) -> Number:
            costs.balls(3 * len(weight))
            return sum((c * moment(exponent_sum(i, k)) for i, c in weight.items()), zero)

        support, found = {k for u in self.rows for k in u}, []
        for u in self.rows:
            costs.balls(3 * len(u) * len(support) + sum(map(len, self.rows)))
            against = {k: sum((c * weighted(exponent_sum(i, k)) for i, c in u.items()), zero) for k in support}
            found.append([sum((c * against[k] for k, c in v.items()), zero) for v in self.rows])
        return found

    def combined(self, factors: Sequence[Number]) -> "Patch[Number]":
        total: dict[Exponent, Number] = {}
        for factor, row in zip(factors, self.rows):
            total |= {k: factor * c + total.get(k, 0) for k, c in row.items()}
        return replace(self, rows=[total] + self.rows[1:])


def summed_products(patches: Sequence[Integrable[Number]], power: int) -> list[list[Number]]:
    """Return `products` over the whole domain, which has at least one patch."""
    first, *others = (patch.products(power) for patch in patches)
    return reduce(lambda a, b: [list(map(plus, *rows)) for rows in zip(a, b)], others, first)
