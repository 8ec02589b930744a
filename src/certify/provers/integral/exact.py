"""The norm 2 exactly, if the integrals are rational: solve the normal equations, and E is the root of a rational.

The lower proof is the error itself, which is orthogonal to the members but for multiples of the equations' rows.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from certify.algebra.dependence import simple_fraction
from certify.algebra.equations import LinearEquation
from certify.certificate.version2 import (
    Bisection,
    DualProof,
    GeneralCertificate,
    IntegralProof,
    RequirementProof,
    RequirementProofs,
    SiteProof,
    WeightedSite,
)
from certify.certificate.writing import ZERO_VALUE
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.integrals.integrand import Advice, summed_products
from certify.checker.version2.integrals.patches import as_rational
from certify.errors import Rejected
from certify.problem.constants import ball_of
from certify.problem.expression import Expression
from certify.problem.intervals import in_order
from certify.provers.integral.inequalities import ConstrainedMinimum
from certify.provers.integral.task import IntegralTask
from certify.rounding.exact.attempts import exact_claim
from certify.rounding.exact.field import RecognisingField
from relax.linear import pivots
from relax.precise import bits


def exact_under_inequalities(task: IntegralTask, minimum: ConstrainedMinimum) -> GeneralCertificate | None:
    """Return the certificate with the inequalities as equations where they bind, if those are simple fractions.

    It is a guess. A bisection's advice serves any z, but the derivation of an inequality on a set does not.
    """
    conditions = [each for each in task.requirements if each.role != "error"]
    if not task.is_univariate and any(each.variables and each.relation == ">=" for each in conditions):
        return None
    contacts: dict[tuple[int, tuple[fmpq, ...]], WeightedSite] = {}
    with ctx.workprec(bits(4 * task.digits + 40)):
        radius = arb(10) ** -max(task.digits, 20)
        for site in (site for site in minimum.sites if task.requirements[site.requirement].relation == ">="):
            point = tuple(simple_fraction(ball_of(x) + arb(0, radius)) for x in site.point)
            if None in point:
                return None
            exact = tuple(x or fmpq(0) for x in point)
            contacts[site.requirement, exact] = WeightedSite(
                site.requirement, tuple(map(task.ring.constant, exact)), None
            )
    cuts = [x for site in contacts.values() for x in site.point]

    def proofs(z: Sequence[Expression]) -> RequirementProofs:
        of_equations = iter(task.equations.proofs(z).proofs)
        pairs = zip(conditions, minimum.proofs.proofs)
        found = (next(of_equations) if each.relation == "=" else proof for each, proof in pairs)
        return RequirementProofs(tuple(_cut_at(cuts, proof) for proof in found))

    return exact_draft(task, list(contacts.values()), proofs)


def _cut_at(cuts: Sequence[Expression], proof: RequirementProof) -> RequirementProof:
    return replace(proof, cuts=tuple(in_order([*proof.cuts, *cuts]))) if isinstance(proof, Bisection) else proof


def exact_draft(
    task: IntegralTask,
    contacts: Sequence[WeightedSite] = (),
    proofs: Callable[[Sequence[Expression]], RequirementProofs] | None = None,
) -> GeneralCertificate | None:
    """Return the exact certificate in the norm 2, or None if some number in it is not rational.

    The inequalities are held at 0 at the contacts, and `proofs` then gives the proofs of all the conditions.
    """
    if task.q != 2:
        return None
    problem, equations, context, digits = task.problem, task.equations, task.ring, task.digits
    try:
        tight = list(map(task.row_at, contacts))
    except Rejected:
        return None
    advice = Advice(task.cuts)
    space = equations.space().restricted([LinearEquation(row[0], dict(enumerate(row[1:]))) for row in tight])
    if space is None:
        return None
    m, zero = len(space.origin), context.constant(0)
    try:
        with series_of(advice.order + 1, advice.bits):
            gram = fmpq_mat(summed_products(task.integrand(advice).exact_patches(), 0))
        origin = _columns([[context.constant(1), *space.origin]], m + 1)
        directions = _columns([[zero, *(v.get(j, zero) for j in range(m))] for v in space.directions], m + 1)
        entries = _columns([*equations.rows, *(row[1:] for row in tight)], m)
    except Rejected:
        return None
    slopes = directions.transpose() * gram
    y = _solution(slopes * directions, -slopes * origin)
    error = origin + directions * fmpq_mat(len(y), 1, y)
    z, integrals = tuple(space.point(list(map(context.constant, y)))), gram * error
    upper = IntegralProof((proofs or equations.proofs)(z), advice)
    if (square := (error.transpose() * integrals)[0, 0]) == 0:
        return GeneralCertificate(problem, fmpq(0), fmpq(0), z, upper, exact=ZERO_VALUE)
    weights = _solution(entries, fmpq_mat(m, 1, integrals.entries()[1:]))
    sites = tuple(replace(site, weight=w) for site, w in zip([*equations.sites, *contacts], weights) if w)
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
