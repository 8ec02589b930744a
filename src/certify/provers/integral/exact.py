"""The norm 2 exactly, if the integrals are rational: solve the normal equations, and E is the root of a rational.

The lower proof is the error itself, which is orthogonal to the members but for multiples of the equations' rows.
"""

from collections.abc import Sequence
from dataclasses import replace

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from certify.certificate.version2 import DualProof, GeneralCertificate, IntegralProof, SiteProof
from certify.certificate.writing import ZERO_VALUE
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.integrals.integrand import Advice, summed_products
from certify.checker.version2.integrals.patches import as_rational
from certify.errors import Rejected
from certify.problem.expression import Expression
from certify.provers.integral.task import IntegralTask
from certify.rounding.exact.attempts import exact_claim
from certify.rounding.exact.field import RecognisingField
from relax.linear import pivots
from relax.precise import bits


def exact_draft(task: IntegralTask) -> GeneralCertificate | None:
    """Return the exact certificate in the norm 2, or None if some number in it is not rational."""
    if task.q != 2:
        return None
    problem, equations, context, digits = task.problem, task.equations, task.ring, task.digits
    advice, space = Advice(task.cuts), equations.space()
    m, zero = len(space.origin), context.constant(0)
    try:
        with series_of(advice.order + 1, advice.bits):
            gram = fmpq_mat(summed_products(task.integrand(advice).exact_patches(), 0))
        origin = _columns([[context.constant(1), *space.origin]], m + 1)
        directions = _columns([[zero, *(v.get(j, zero) for j in range(m))] for v in space.directions], m + 1)
        entries = _columns(equations.rows, m)
    except Rejected:
        return None
    slopes = directions.transpose() * gram
    y = _solution(slopes * directions, -slopes * origin)
    error = origin + directions * fmpq_mat(len(y), 1, y)
    z, integrals = tuple(space.point(list(map(context.constant, y)))), gram * error
    upper = IntegralProof(equations.proofs(z), advice)
    if (square := (error.transpose() * integrals)[0, 0]) == 0:
        return GeneralCertificate(problem, fmpq(0), fmpq(0), z, upper, exact=ZERO_VALUE)
    weights = _solution(entries, fmpq_mat(m, 1, integrals.entries()[1:]))
    sites = tuple(replace(site, weight=w) for site, w in zip(equations.sites, weights) if w)
    with ctx.workprec(bits(2 * digits) + 4 * square.height_bits() + 64):
        field = RecognisingField(fmpq_poly([-square, 0, 1]).numer(), arb(square).sqrt())
        claim, bounds = exact_claim(field, fmpq_poly([0, 1]) % field.modulus, digits)
    root = field.root if field.degree > 1 else None
    return GeneralCertificate(problem, *bounds, z, upper, DualProof(SiteProof(sites)), claim, root)


def _columns(columns: Sequence[Sequence[Expression]], length: int) -> fmpq_mat:
    return fmpq_mat(len(columns), length, [as_rational(c) for column in columns for c in column]).transpose()


def _solution(matrix: fmpq_mat, side: fmpq_mat) -> list[fmpq]:
    """Return a solution of equations that have one. The checker rejects what comes of others."""
    n = matrix.ncols()
    rows = [[matrix[i, j] for j in range(n)] + [side[i, 0]] for i in range(matrix.nrows())]
    echelon, leads = pivots(fmpq_mat(len(rows), n + 1, [c for row in rows for c in row]))
    return [echelon[leads.index(j), n] if j in leads else fmpq(0) for j in range(n)]
