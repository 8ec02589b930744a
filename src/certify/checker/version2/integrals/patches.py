"""Integrals of products of polynomials. A *patch* is the polynomials on one part of the domain, with its moments."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce
from typing import Generic, TypeVar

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
    costs.balls(3 * len(p) * len(q))
    found: dict[Exponent, Number] = {}
    for i, a in p.items():
        for k, b in q.items():
            s = exponent_sum(i, k)
            found[s] = found[s] + a * b if s in found else a * b
    return found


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
        """Return the integral of e^power u v for all the functions u and v, where e is the first."""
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
