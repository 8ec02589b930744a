"""Least squares in long floats. It starts every norm, and shows how many bits the integrals need."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from operator import add, mul
from typing import Any

from flint import arb, arb_mat, arb_poly, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import echelon
from certify.algebra.equations import AffineSpace
from certify.algebra.polynomials import written_degree
from certify.certificate.version2 import Dependence, DualProof, SiteProof, WeightedSite
from certify.checker.limits import MAX_SERIES_ORDER
from certify.checker.version2.bisection.series import series_of, terms
from certify.checker.version2.integrals.halves import TaylorModel
from certify.checker.version2.integrals.integrand import Advice, Integrable, Integrand, summed_products
from certify.checker.version2.integrals.parts import Cuboid
from certify.problem.balls import Unclear
from certify.problem.constants import MAX_ORDER, ball_of, value_at
from certify.problem.expression import Expression, is_polynomial
from certify.problem.terms import terms_of
from certify.provers.exchange.curves import chebyshev_points, monomial_growth
from certify.provers.integral.task import IntegralTask
from certify.rounding.lower.sites import dependences
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits, column, log10, magnitude

# The integrals have so many digits more than are asked for.
GUARD_DIGITS = 8
# The balls have so many bits more than the integrals.
GUARD_BITS = 96
# The bits are raised at most this often, and so often for members that look dependent.
ATTEMPTS, DEPENDENT_ATTEMPTS = 5, 3
# A series has one term for so many bits of its integral, besides the degree of the polynomials.
BITS_PER_TERM = 5


class Fit:
    """The integrals at one precision, for the unknowns y in (1, z) = origin + directions * y, which keep the equations.

    `gram` holds the integrals of the products of a0, a1, ..., am, and solving with it loses `lost` bits. `start` is the
    y that is best in the norm 2. Without inequalities the lower proof only names members and sites, so it is the same
    for every z. With them there is no y, and the origin is a z that meets them.
    """

    def __init__(self, task: IntegralTask, advice: Advice, z: Sequence[Expression] | None = None) -> None:
        """Raise Unclear if members look dependent at this precision, and are not so exactly."""
        self.task, self.advice, self.integrand = task, advice, task.integrand(advice)
        self.patches = self.integrand.patches()
        self.volume = sum((patch.volume for patch in self.patches), arb(0))
        self.gram, m = arb_mat(self._gram()), len(task.requirements[0].slopes)
        self.lower_proof, self.lost = self.dual_proof()
        unused = (entry.member for entry in self.lower_proof.sites.dependent)
        self.space = task.equations.space(unused) if z is None else AffineSpace(tuple(z), ())
        entries = [ball_of(v[j]) if j in v else arb(0) for j in range(-1, m) for v in self.space.directions]
        self.origin = column([1, *map(ball_of, self.space.origin)])
        self.directions = arb_mat(m + 1, len(self.space.directions), entries)
        slopes = self.directions.transpose() * self.gram
        self.normal_matrix = slopes * self.directions
        self.start = self.normal_matrix.mid().solve((-slopes * self.origin).mid(), algorithm="approx").mid()

    def dual_proof(self, weighted: Sequence[WeightedSite] = ()) -> tuple[DualProof, int]:
        """Return the lower proof with these weights at inequalities, and the bits that its system loses.

        Each independent member gets a pivot: at a site of the equations if it can, else in a row of the Gram matrix,
        and else at one of those sites, whose weight is then solved for.
        """
        equations, m = self.task.equations, self.gram.nrows() - 1
        sites, count = [*equations.sites, *weighted], len(equations.sites)
        exact = [*equations.rows, *(self.task.row_at(site)[1:] for site in weighted)]
        rows = [*(list(map(ball_of, row)) for row in exact), *(row[1:] for row in self.gram.tolist()[1:])]

        def merit(i: int, size: arb) -> tuple[int, arb]:
            return (
                (2, size) if i < count else (1, size) if i >= len(sites) else (0, (size * (sites[i].weight or 0)).mid())
            )

        pivots = echelon(rows, merit).pivots
        used, dependent = sorted(pivots.values()), tuple[Dependence, ...]()
        if others := [j for j in range(m) if j not in pivots]:
            of_parts = (each for row, body in self.integrand.parts for each in _exact_rows(row[1:], body))
            dependent = dependences([*exact, *of_parts], list(pivots), others)
        listed = (replace(site, weight=None) if i in used else site for i, site in enumerate(sites))
        kept = tuple(site for i, site in enumerate(listed) if i in used or i >= count)
        proof = DualProof(SiteProof(kept, dependent), tuple(i - len(sites) for i in used if i >= len(sites)))
        return proof, echelon([[rows[i][j].mid() for j in pivots] for i in used]).lost  # The models' radii are no loss.

    def _gram(self) -> list[list[arb]]:
        """In one variable, the members alone often need far fewer models than f does, and they have most products."""
        models = [patch for patch in self.patches if isinstance(patch, TaylorModel)]
        if not models:
            return summed_products(self.patches, 0)
        without_f = [replace(each, offset=self.task.ring.constant(0)) for each in self.task.requirements]
        _, *rows = summed_products(Integrand(self.task.problem, without_f, None, self.advice).models(), 0)
        first = reduce(add, map(_first_products, models)).entries()
        return [first, *([entry, *row[1:]] for entry, row in zip(first[1:], rows))]

    def point(self, y: arb_mat) -> arb_mat:
        """Return (1, z)."""
        return (self.origin + self.directions * y).mid()

    @cached_property
    def resolution(self) -> arb:
        """The share of the error by which rounding may move it, and still leave the dual function its digits."""
        share = arb(10) ** -(self.task.digits + GUARD_DIGITS) * arb((1, -self.lost // 2))
        if self.task.q != 1 or not self.task.is_univariate:
            return share
        # A cut that misses a root by more than the tolerance costs the checker further bisections.
        integral = (self.volume * self.integral(self.start, 2)).sqrt()
        return share.min(self.advice.tolerance / integral / 10**6).mid()

    def products_at(self, point: arb_mat, power: int) -> arb_mat:
        """Return the integrals of e^power u v at the point (1, z), for u and v among e, a1, ..., am."""
        return arb_mat(summed_products([combined(patch, point.entries()) for patch in self.patches], power))

    def integral_at(self, point: arb_mat, power: int) -> arb:
        """Return the integral of e^power at the point (1, z), for a power of 2 or more."""
        patches = (combined(patch, point.entries()) for patch in self.patches)
        return arb(summed_products([replace(patch, rows=patch.rows[:1]) for patch in patches], power - 2)[0][0])

    def integral(self, y: arb_mat, power: int) -> arb:
        return self.integral_at(self.point(y), power)


def _first_products(model: TaylorModel) -> arb_mat:
    """Return the integral of the first function times each one."""
    (first, *others), one = model.rows, arb(1)
    f = arb_poly(first)
    moments = [f.left_shift(k).integral()(one) for k in range(max(map(len, others), default=0))]
    return column([(f * f).integral()(one), *(sum(map(mul, row, moments), arb(0)) for row in others)]) * model.volume


def combined(patch: Integrable, factors: Sequence[arb]) -> Any:
    """Return the functions with their combination in place of the first."""
    if isinstance(patch, TaylorModel):
        polynomial = sum((arb_poly(row) * factor for factor, row in zip(factors, patch.rows)), arb_poly())
        return replace(patch, rows=[terms(polynomial), *patch.rows[1:]])
    total: dict = {}
    for factor, row in zip(factors, patch.rows):
        total |= {k: factor * c + total.get(k, 0) for k, c in row.items()}
    return replace(patch, rows=[total, *patch.rows[1:]])


def least_squares(task: IntegralTask, watch: Stopwatch, z: Sequence[Expression] | None = None) -> Iterator[Fit | None]:
    """Yield None each time that the error is too small to tell from 0, and then the fit, if enough bits are found.

    The integrals need the bits of the digits, those that the Gram matrix loses, and those that cancel in f - p. In the
    norm 1 the dual function is a sign, so f needs none of those beside members that are polynomials: only the balls do.
    Under inequalities, z meets them and stands for the best.
    """
    wanted = bits(task.digits + GUARD_DIGITS)
    degree = max(written_degree(u) for each in task.requirements for u in each.row())
    expected, size, lost = _expected_loss(task), _magnitude_bits(task), 0
    members = (u for each in task.requirements for u in each.row()[1:])
    is_spared = task.q == 1 and task.is_univariate and all(map(is_polynomial, members))
    accuracy, spared = wanted + expected + 32, 3 * expected // 4 if is_spared else 0
    for attempt in range(ATTEMPTS):
        order = min(degree + (accuracy - spared) // BITS_PER_TERM, MAX_SERIES_ORDER)
        tolerance = fmpq(1, 10 ** math.ceil((accuracy - spared) * math.log10(2)))
        advice = Advice(task.cuts, order, accuracy + size + lost + GUARD_BITS, tolerance)
        with watch.stage("solve", "integrating"), series_of(order + 1, advice.bits):
            try:
                fit = Fit(task, advice, z)
            except Unclear:
                if attempt == DEPENDENT_ATTEMPTS:
                    raise Stalled("the basis seems dependent, by an identity that the checker does not know") from None
                accuracy *= 2
                continue
            start, lost = fit.start, fit.lost
            square = fit.integral(start, 2)
            cancelled = log10(magnitude(fit.point(start))) - log10(square * fit.volume.min(arb(1))) / 2
            # The terms of a high power of the error cancel far more than those of the error do.
            power = fit.integral(start, task.q) if task.q > 2 else square
            lacking = min(wanted + lost - spared - power.rel_accuracy_bits(), 2 * accuracy)
        if not square.rel_accuracy_bits() > 2 or not square > 0:
            yield None
            accuracy *= 2
        elif accuracy >= (needed := max(wanted + lost + bits(max(0, cancelled)), accuracy + lacking)):
            yield fit
            return
        else:
            accuracy = needed + 16


def _expected_loss(task: IntegralTask) -> int:
    """Guess the bits that are lost. In one variable, the Gram matrix loses three times what f - p does."""
    slopes, growth = task.requirements[0].slopes, 0.0
    if task.is_univariate and slopes:
        growth = monomial_growth(ball_of(task.cuts[0]), ball_of(task.cuts[-1])) * written_degree(slopes[-1])
    return 4 * max(len(slopes), int(growth))


def _magnitude_bits(task: IntegralTask) -> int:
    """Return about log2 of the largest function. It counts only in one variable, where the tolerance is absolute."""
    if not task.is_univariate:
        return 0
    advice = Advice(task.cuts, MAX_ORDER, tolerance=fmpq(10) ** 10**4)
    with series_of(advice.order + 1, advice.bits):
        models = task.integrand(advice).models()
        return bits(max(0, *(log10((1 + abs(model.step)) * row[0]) for model in models for row in model.rows)))


def _exact_rows(members: Sequence[Expression], body: object) -> Iterator[list[Expression]]:
    """Yield rows with the same linear relations as the members: their values on an interval, or their coefficients."""
    context = members[0].context()
    if context.nvars() == 1 and isinstance(body, Cuboid):
        a, b = map(ball_of, body.sides[0])
        for x in chebyshev_points(a, b, len(members) + 2):
            point = context.constant(nearest(x, grid_below(b - a) / (100 * len(members) ** 2)))
            yield [value_at(u, [point]) for u in members]
        return
    terms = list(map(terms_of, members))
    yield from ([each.get(k, context.constant(0)) for each in terms] for k in sorted(set().union(*terms)))
