"""Exact signs at many rows. A rational polynomial is enclosed at all of them at once, in whole numbers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import floor, inf, lcm, prod
from operator import mul
from typing import Any

from standalone.expressions.nodes import Expression
from standalone.expressions.places import ANCHOR, Place, sign_at
from standalone.norms.sparse import Sparse, sparse
from standalone.reals.balls import Imprecise, Real, precision

Row = tuple[Fraction, ...]
Signs = tuple[int, ...]
BATCH = 500  # rows that are taken at once


def signs_at_rows(goals: list[Expression], names: Sequence[str], rows: Sequence[Row], bits: int) -> Iterator[Signs]:
    """Yield the exact signs of the expressions at each row. Reject one that is undefined there."""

    @cache
    def rational_terms(e: Expression) -> Sparse | None:
        if e.constant or e.degree == inf:
            return None
        terms = sparse(e, names)
        return {k: c.value for k, c in terms.items()} if all(c.op == "number" for c in terms.values()) else None

    for some in (rows[start : start + BATCH] for start in range(0, len(rows), BATCH)):
        with precision(bits):
            found = [*zip(*map(Batch(some, names, rational_terms).signs, goals))] if goals else [()] * len(some)
        yield from found


class Batch:
    """Some rows. Variable i is a column of whole numbers, over the denominator `below[i]`."""

    def __init__(self, rows: Sequence[Row], names: Sequence[str], rational_terms: Any) -> None:
        self.rows, self.names, self.terms_of, columns = rows, names, rational_terms, [*zip(*rows)]
        self.below = [lcm(*{x.denominator for x in column}) for column in columns]
        self.columns = [[x.numerator * (n // x.denominator) for x in c] for c, n in zip(columns, self.below)]
        self.monomial, self.values, self.place = cache(self.new_monomial), cache(self.new_values), cache(self.new_place)

    def new_monomial(self, k: tuple[int, ...]) -> list[int]:
        if (i := next((i for i, n in enumerate(k) if n), None)) is None:
            return [1] * len(self.rows)
        return [*map(mul, self.monomial((*k[:i], k[i] - 1, *k[i + 1 :])), self.columns[i])]

    def new_values(self, e: Expression) -> tuple[list[int], int, int] | None:
        """Return m, r and s > 0, with s e within r of m[i] at row i, if e is a rational polynomial.

        The coefficients of the whole monomials are multiplied by s, and rounded down. If they are short, that is exact.
        """
        if (terms := self.terms_of(e)) is None:
            return None
        sizes = {k: max(map(abs, self.monomial(k))) for k in terms}
        terms = {k: c / prod(map(pow, self.below, k)) for k, c in terms.items()}
        scale = min(lcm(*(c.denominator for c in terms.values())), sum(sizes.values(), 1) << Real.bits)
        middles = [0] * len(self.rows)
        for k, c in terms.items():
            whole = floor(c * scale)
            middles = [m + whole * x for m, x in zip(middles, self.monomial(k))]
        return middles, sum(sizes[k] for k, c in terms.items() if scale % c.denominator), scale

    def new_place(self, i: int) -> Place:
        return RowPlace(self, i)

    def signs(self, e: Expression) -> list[int]:
        if (found := self.values(e)) is None:
            return [self.sign(e, i) for i in range(len(self.rows))]
        middles, r, _ = found
        return [(m > r) - (m < -r) or (r and self.sign(e, i)) for i, m in enumerate(middles)]

    def sign(self, e: Expression, i: int) -> int:
        with suppress(Imprecise):
            return self.place(i).sign(e)
        return sign_at(e, self.place(i).point)


class RowPlace(Place):
    """One row of a batch, which has the balls of the rational polynomials already."""

    def __init__(self, batch: Batch, i: int) -> None:
        super().__init__(dict(zip(batch.names, map(Expression.of, batch.rows[i]))))
        self.batch, self.i = batch, i

    def expand(self, e: Expression, n: int, kind: str) -> list[Any]:
        if kind != ANCHOR or n > 1 or (found := self.batch.values(e)) is None:
            return super().expand(e, n, kind)
        middles, radius, scale = found
        return [Real(middles[self.i], radius) / scale]
