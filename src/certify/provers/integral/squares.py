"""Least squares in long floats. It starts every norm, and shows how many bits the integrals need."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import combinations, echelon
from certify.algebra.equations import AffineSpace
from certify.certificate.version2 import Dependence, DualProof, SiteProof, WeightedSite
from certify.checker.limits import MAX_SERIES_ORDER
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.parts import Cuboid
from certify.checker.version2.integrals.patches import Integrable, summed_products
from certify.problem.constants import MAX_ORDER, ball_of, value_at
from certify.problem.expression import Expression, rational_value
from certify.problem.intervals import written_degree
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem
from certify.problem.terms import terms_of
from certify.provers.exchange.curves import chebyshev_points
from certify.provers.integral.equations import Equalities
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


@dataclass(frozen=True)
class Fit:
    """The best (1, z) in the norm 2, as a column. Adding combinations of the directions keeps the equations.

    Solving with the Gram matrix of a0, a1, ..., am loses so many bits. The lower proof is ready, as it has no numbers.
    """

    problem: Problem
    requirements: Sequence[Requirement]
    equations: Equalities
    space: AffineSpace
    digits: int
    advice: Advice
    integrand: Integrand
    patches: Sequence[Integrable[arb]]
    gram: arb_mat
    lost: int
    origin: arb_mat
    directions: arb_mat
    lower_proof: DualProof

    def point(self, y: arb_mat) -> arb_mat:
        """Return (1, z) for these multiples of the directions."""
        return (self.origin + self.directions * y).mid()

    @cached_property
    def resolution(self) -> arb:
        """The share of the error by which rounding may move it, and still leave the dual function its digits."""
        share = arb(10) ** -(self.digits + GUARD_DIGITS) * arb((1, -self.lost // 2))
        if self.problem.norm != 1 or len(self.problem.variables) > 1:
            return share
        # A cut that misses a root by more than the tolerance costs the checker further halves.
        volume = sum((patch.volume for patch in self.patches), arb(0))
        return share.min(self.advice.tolerance / (volume * self.products(self.start, 0)[0, 0]).sqrt() / 10**6).mid()

    @cached_property
    def start(self) -> arb_mat:
        """The multiples of the directions that least squares give."""
        slopes = self.directions.transpose() * self.gram
        return (slopes * self.directions).mid().solve((-slopes * self.origin).mid(), algorithm="approx").mid()

    def products(self, y: arb_mat, power: int) -> arb_mat:
        """Return the integrals of e^power u v, for u and v among e, a1, ..., am."""
        z = self.point(y).entries()
        return arb_mat(summed_products([patch.combined(z) for patch in self.patches], power))


def least_squares(
    problem: Problem,
    requirements: Sequence[Requirement],
    equations: Equalities,
    cuts: Sequence[Expression],
    digits: int,
    watch: Stopwatch,
) -> Iterator[Fit | None]:
    """Yield None each time that the error is too small to tell from 0, and then the fit, if enough bits are found."""
    wanted, degree = bits(digits + GUARD_DIGITS), max(written_degree(u) for each in requirements for u in each.row())
    accuracy, size, lost = wanted + 4 * len(requirements[0].slopes) + 32, _size(problem, requirements, cuts), 0
    for attempt in range(ATTEMPTS):
        order = min(degree + accuracy // BITS_PER_TERM, MAX_SERIES_ORDER)
        tolerance = fmpq(1, 10 ** math.ceil(accuracy * math.log10(2)))
        advice = Advice(tuple(cuts), order, accuracy + size + lost + GUARD_BITS, tolerance)
        with watch.stage("solve", "integrating"), series_of(order + 1, advice.bits):
            if (fit := _fit(problem, requirements, equations, digits, advice)) is None:
                if attempt == DEPENDENT_ATTEMPTS:
                    raise Stalled("the basis seems dependent, by an identity that the checker does not know")
                accuracy *= 2
                continue
            start, lost = fit.start, fit.lost
            square = fit.products(start, 0)[0, 0]
            volume = sum((patch.volume for patch in fit.patches), arb(0))
            cancelled = log10(magnitude(fit.point(start))) - log10(square * volume.min(arb(1))) / 2
            # The terms of a high power of the error cancel far more than those of the error do.
            power = fit.products(start, q - 2)[0, 0] if (q := problem.norm or 1) > 2 else square
            lacking = min(wanted + lost - power.rel_accuracy_bits(), 2 * accuracy)
        if not square.rel_accuracy_bits() > 2 or not square > 0:
            yield None
            accuracy *= 2
        elif accuracy >= (needed := max(wanted + lost + bits(max(0, cancelled)), accuracy + lacking)):
            yield fit
            return
        else:
            accuracy = needed + 16


def _size(problem: Problem, requirements: Sequence[Requirement], cuts: Sequence[Expression]) -> int:
    """Return about how many bits the largest function has before the point. In several variables that does no harm."""
    if len(problem.variables) > 1:
        return 0
    advice = Advice(tuple(cuts), MAX_ORDER, tolerance=fmpq(10) ** 10**4)
    with series_of(advice.order + 1, advice.bits):
        models = Integrand(problem, requirements, None, advice).models()
        return bits(max(0, *(log10((1 + abs(model.step)) * row[0]) for model in models for row in model.rows)))


def _fit(
    problem: Problem, requirements: Sequence[Requirement], equations: Equalities, digits: int, advice: Advice
) -> Fit | None:
    """Return None if members look dependent at this precision, and are not so exactly."""
    integrand = Integrand(problem, requirements, None, advice)
    patches, m, count = integrand.patches(), len(requirements[0].slopes), len(equations.sites)
    gram = summed_products(patches, 0)
    rows = [*(list(map(ball_of, row)) for row in equations.rows), *(row[1:] for row in gram[1:])]
    found = echelon(rows, lambda i, size: (i < count, size))
    if (dependent := _dependent(integrand, equations, list(found.pivots), m)) is None:
        return None
    used = sorted(found.pivots.values())
    sites = tuple(
        WeightedSite(site.requirement, site.point, None) for i, site in enumerate(equations.sites) if i in used
    )
    lower = DualProof(SiteProof(sites, dependent), tuple(i - count for i in used if i >= count))
    space = equations.space(entry.member for entry in dependent)
    entries = [ball_of(v[j]) if j in v else arb(0) for j in range(-1, m) for v in space.directions]
    origin, directions = column([1, *map(ball_of, space.origin)]), arb_mat(m + 1, len(space.directions), entries)
    lost = echelon([[rows[i][j].mid() for j in found.pivots] for i in used]).lost  # The models' radii are no loss.
    parts = (advice, integrand, patches, arb_mat(gram), lost, origin, directions, lower)
    return Fit(problem, requirements, equations, space, digits, *parts)


def _dependent(
    integrand: Integrand, equations: Equalities, kept: Sequence[int], m: int
) -> tuple[Dependence, ...] | None:
    if not (others := [j for j in range(m) if j not in kept]):
        return ()
    rows = [*equations.rows, *(probe for row, body in integrand.parts for probe in _probes(row[1:], body))]
    columns = [[row[j] for row in rows] for j in range(m)]
    found = combinations([columns[j] for j in kept], [columns[j] for j in others]) if rows else [[]] * len(others)
    if found is None:
        return None
    pairs = ([(i, c) for i, c in zip(kept, factors) if rational_value(c) != 0] for factors in found)
    return tuple(Dependence(j, tuple(each)) for j, each in zip(others, pairs))


def _probes(members: Sequence[Expression], body: object) -> Iterator[list[Expression]]:
    """Yield exact rows that have the members' dependences: their values on an interval, or else their coefficients."""
    context = members[0].context()
    if context.nvars() == 1 and isinstance(body, Cuboid):
        a, b = map(ball_of, body.sides[0])
        for x in chebyshev_points(a, b, len(members) + 2):
            point = context.constant(nearest(x, grid_below(b - a) / (100 * len(members) ** 2)))
            yield [value_at(u, [point]) for u in members]
        return
    terms = list(map(terms_of, members))
    yield from ([own.get(k, context.constant(0)) for own in terms] for k in sorted(set().union(*terms)))
