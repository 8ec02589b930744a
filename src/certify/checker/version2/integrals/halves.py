"""The domain in one variable as intervals that do not overlap, and Taylor models of the error on their halves."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import pairwise

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from certify.checker.text import require
from certify.checker.version2.bisection import HALVINGS_PER_BIT, Anchor, Cache, Half
from certify.checker.version2.bisection.series import lower_bound, pay, terms
from certify.checker.version2.integrals.parts import OVERLAP
from certify.checker.version2.integrals.tiles import Tile
from certify.errors import Rejected
from certify.problem.balls import Unclear
from certify.problem.constants import ball_of, compare
from certify.problem.expression import Constants, Expression
from certify.problem.intervals import Segment, in_order, segments
from certify.problem.products import ball_product
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem

# A half on which the mean of e is this share of that of |e| counts as one on which e keeps its sign.
NEARLY_ONE = 1 - 2**-20


def intervals(problem: Problem, errors: list[Requirement], cuts: Constants) -> list[tuple[Requirement, Segment]]:
    """Return the parts from left to right, each with the requirement of its error."""
    sets = [(error, segment) for error in errors for segment in segments([error.piece])]
    found = []
    for a, b in pairwise(in_order([*cuts, *(x for _, segment in sets for x in segment)])):
        covering = [error for error, (low, high) in sets if compare(low, a) <= 0 <= compare(high, b)]
        require(len(covering) <= 1 or not problem.is_in_pieces, OVERLAP)
        found += [(error, (a, b)) for error in covering[:1]]
    return found


@dataclass(frozen=True)
class TaylorModel:
    """At start + step * t, for t in [0, 1], each function is c0 + c1 t + ... for some numbers in its row of balls.

    Those numbers may be others at each t.
    """

    segment: Segment
    start: arb
    step: arb
    rows: list[list[arb]]

    @property
    def uncertainty(self) -> arb:
        """About how far an integral over the half may be off."""
        return abs(self.step) * max(c.rad() for row in self.rows for c in row)

    @property
    def volume(self) -> arb:
        """The half's length."""
        return abs(self.step)

    def products(self, power: int) -> list[list[arb]]:
        """Return the integral of e^power u v for all the functions u and v, where e is the first.

        The numbers in the balls vary with t, so only the polynomials of the midpoints are integrated. A function is
        within R, the sum of the radii, of its polynomial, which is at most S in size. So a product of the functions is
        within the product of the S + R, less that of the S, of the product of the polynomials.
        """
        n, m = max(map(len, self.rows)), len(self.rows)
        pay(n * n * (power * power // 4 + 3 * power + m + 2) + (n + 3) * m * m, n * n * (2 * power + 1))
        midpoints = [[c.mid() for c in row] for row in self.rows]
        sizes = arb_mat([[sum((arb(abs(c.mid()), c.rad()) for c in row), arb(0))] for row in self.rows])
        largest = sizes * math.prod([sizes[0, 0]] * power, start=arb(1)) * sizes.transpose()
        # Each entry of `largest` holds both of those products, so `largest - largest` holds their difference.
        return ((_mean_products(midpoints, power) + (largest - largest)) * self.volume).tolist()

    def tile(self) -> Tile:
        """Return the half as a tile. If s e >= -l on it, for a sign s and l >= 0, then |e| <= s e + 2 l."""
        pay(sum(map(len, self.rows)), len(self.rows))
        means = [sum((c / (k + 1) for k, c in enumerate(row)), arb(0)) for row in self.rows]
        bounds = (s * means[0] - 2 * lower_bound([s * c for c in self.rows[0]]).min(arb(0)) for s in (1, -1))
        bound = min(each.upper() for each in bounds)
        ratio = (means[0] / bound).mid() if bound > 0 else arb(0)
        return Tile(abs(self.step), bound, means, ratio if abs(ratio) < NEARLY_ONE else arb(1 if ratio > 0 else -1))


def _mean_products(polynomials: Sequence[list[arb]], power: int) -> arb_mat:
    """Return the mean over [0, 1] of e^power u v for all the polynomials u and v, where e is the first."""
    n = max(map(len, polynomials))
    rows, hankel = arb_mat([row + [arb(0)] * (n - len(row)) for row in polynomials]), _hilbert(n, n, ctx.prec)
    if power:
        weight = reduce(ball_product, [arb_poly(polynomials[0])] * power).coeffs()
        moments = (_hilbert(2 * n - 1, len(weight), ctx.prec) * arb_mat(len(weight), 1, weight)).entries()
        hankel = arb_mat([moments[i : i + n] for i in range(n)])
    return rows * hankel * rows.transpose()


@lru_cache(maxsize=8)
def _hilbert(rows: int, columns: int, _bits: int) -> arb_mat:
    return arb_mat.hilbert(rows, columns)


def taylor_models(
    functions: Sequence[Expression], segment: Segment, is_fine: Callable[[TaylorModel], bool], cache: Cache
) -> Iterator[TaylorModel]:
    """Yield models on halves that make up the segment, within `series_of`. Raise Rejected where there is none."""
    for start, end in (segment, segment[::-1]):
        length = ball_of(end) - ball_of(start)
        pending = [(Anchor(ball_of(start), start, end, fmpq(0)), 1)]
        while pending:
            anchor, depth = pending.pop()
            step = length * arb((1, -depth))
            rows = _rows(functions, Half(anchor, step, cache))
            if rows and is_fine(model := TaylorModel(segment, anchor.ball, step, rows)):
                yield model
                continue
            if depth > HALVINGS_PER_BIT * ctx.prec:
                raise Rejected(f"the error could not be integrated near {float(anchor.ball):.12g}")
            pending += [(anchor.middle(step, depth), depth + 1), (anchor, depth + 1)]


def _rows(functions: Sequence[Expression], half: Half) -> list[list[arb]] | None:
    with suppress(Unclear):
        rows = [[known] if isinstance(known, arb) else terms(known) for known in map(half.expansion, functions)]
        if all(c.is_finite() for row in rows for c in row):
            return rows
    return None
