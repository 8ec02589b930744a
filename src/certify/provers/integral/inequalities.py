"""An even norm under inequalities, by Newton's method. The provers of the uniform norm take each step.

Near z the integral of e^q is, but for a constant and a factor, a sum of squares of some u_j that are affine in z. And
t_j >= u_j^2 says that t_j - 2 s u_j + s^2 >= 0 for every s, which is a requirement like any other. So a step makes
1 + the sum of the t_j least, under those and the conditions. Its upper proof shows that the new z meets the conditions,
and its lower proof has their sites and multipliers. A gap g leaves both uncertain by sqrt(g), so a step has twice the
digits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, arb_mat, ctx, fmpq

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.dependence import echelon
from certify.certificate.version2 import GeneralCertificate, RequirementProofs, SiteProof, WeightedSite
from certify.checker.version2.bisection.series import series_of
from certify.problem.balls import cancelling
from certify.problem.constants import ball_of
from certify.problem.expression import Expression
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, Problem, ring
from certify.provers import auxiliary
from certify.provers.integral.squares import Fit
from certify.provers.outcome import Posed
from certify.rounding.lower.sites import signed_row
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits, cholesky, column, log10, rational

# z is found to so many more digits than are asked for.
GUARD_DIGITS = 4
# The multipliers are written to so many digits more than a step has.
WEIGHT_DIGITS = 20
DOUBLINGS = 5
FIRST_DIGITS, STEPS, HALVINGS = 8, 60, 30
# |u_j| is at most 1 at the start of a step, and so at its end. The s run through twice that.
REACH = 2
# If the integral falls below this share in a step, the step's digits were too few for what is left.
STEEP_FALL = 1e-2
# A power of e may vanish where the members do not. So at most this share of their own products is added to the Hessian.
DAMPING = 1e-4


@dataclass(frozen=True)
class ConstrainedMinimum:
    """Coefficients, the proofs that they meet the conditions, and the multipliers of those for the dual e^(q-1)."""

    z: tuple[Expression, ...]
    proofs: RequirementProofs
    sites: tuple[WeightedSite, ...]
    integral: arb  # about that of e^q


def constrained_minimum(fit: Fit, watch: Stopwatch) -> ConstrainedMinimum:
    """Return where the steps from the fit's z end, which must meet the conditions. Raise Stalled if none is taken."""
    task, point = fit.task, fit.point(fit.start)
    wanted, last = task.digits + GUARD_DIGITS, 0.0
    for _ in range(STEPS):
        digits = 2 * wanted if task.q == 2 else min(2 * wanted, max(FIRST_DIGITS, math.ceil(8 * last)))
        with watch.stage("solve", "minimising the norm"), series_of(fit.advice.order + 1, fit.advice.bits):
            value, rows = _squares(fit, point, DAMPING * 10 ** (-2 * last))
        posed = _posed(task.requirements, rows, task.problem)
        draft = auxiliary.solved(posed, digits, watch)
        with watch.stage("solve", "minimising the norm"), series_of(fit.advice.order + 1, fit.advice.bits):
            found = _minimum(fit, posed, draft, value, digits)
            step = (column([1, *map(ball_of, found.z)]) - point).mid()
            last = -log10(sum((x * x for x in (rows * step).entries()), arb(0))) / 2  # the digits that z had
            point, lower = _lowered(fit, point, step, value, is_trusted=last > FIRST_DIGITS / 4)
        if digits == 2 * wanted and (lower > value * STEEP_FALL if task.q == 2 else 2 * last > wanted):
            break
        last = min(max(last, 0), digits / 2)
    return found


def _squares(fit: Fit, point: arb_mat, damping: float) -> tuple[arb, arb_mat]:
    """Return the integral N of e^q at (1, z), and the rows that give the u_j from (1, z).

    For b = the integrals of e^(q-1) a, and H = L L' those of e^(q-2) a a', u is (L' dz + b / ((q - 1) L)) / sqrt(N).
    Members that depend on others have no row, and no part in L.
    """
    q, products = fit.task.q, fit.products_at(point, fit.task.q - 2)
    value = products[0, 0].mid()
    (_, *gradient), *rows = products.tolist()
    if q > 2:
        weight = (value / fit.volume) ** fmpq(q - 2, q) * damping
        rows = (products + fit.gram * weight.mid()).tolist()[1:]
    kept = list(echelon([row[1:] for row in fit.gram.tolist()[1:]]).pivots)
    if not kept:
        return value, arb_mat(0, point.nrows())
    triangle = cholesky(arb_mat([[rows[i][1 + j] for j in kept] for i in kept]))
    factor = arb_mat([row + [arb(0)] * (len(kept) - len(row)) for row in triangle])
    z = point.entries()[1:]
    lines = ([gradient[i] / (q - 1) - sum(map(arb.__mul__, rows[i][1:], z), arb(0)), *rows[i][1:]] for i in kept)
    solved = factor.solve(arb_mat(list(lines)), nonstop=True, algorithm="lu") * (1 / value.sqrt())
    if not all(x.is_finite() for x in solved.entries()):
        raise Stalled("the minimisation met a singular system")
    return value, arb_mat([[arb(0) if x.contains(0) else x.mid() for x in row] for row in solved.tolist()])


def _posed(derived: Sequence[Requirement], rows: arb_mat, problem: Problem) -> Posed:
    """Return the requirements on (z, t): the objective, the problem's conditions, and then two for each square.

    The second is |u_j| <= c. It never binds, but gives the provers the scale of z.
    """
    context, count = ring(problem.variables), rows.nrows()
    line = ring(problem.variables[:1])
    (s,), m = line.gens(), len(derived[0].slopes)
    zero, one = context.constant(0), context.constant(1)
    found = [Requirement("error", 0, "bounded", (), Piece(), one, (*[zero] * m, *[one] * count))]
    for each in (each for each in derived if each.role != "error"):
        found.append(replace(each, slopes=(*each.slopes, *[each.offset.context().constant(0)] * count)))
    for j, (offset, *slopes) in enumerate(rows.tolist()):
        of_z, of_t = (-2 * rational(a) * s for a in slopes), (line.constant(int(k == j)) for k in range(count))
        form = s * s - 2 * rational(offset) * s, (*of_z, *of_t)
        found.append(Requirement("condition", -1, ">=", line.names(), Piece((REACH + s, REACH - s)), *form))
        u = [context.constant(rational(a)) for a in (offset, *slopes)]
        found.append(Requirement("error", 0, "bounded", (), Piece(), u[0], (*u[1:], *[zero] * count)))
    return Posed(problem, found, back=None, is_padded=False)


def _minimum(fit: Fit, posed: Posed, draft: GeneralCertificate, value: arb, digits: int) -> ConstrainedMinimum:
    """Return z, the conditions' proofs and their multipliers, from the draft that solves one step's `posed`.

    The draft's multipliers are for the sum of squares. With `value` as the integral N of e^q, the factor N (q - 1)/2
    turns them into those of the norm.
    """
    derived, m = fit.task.requirements, len(fit.task.requirements[0].slopes)
    conditions = [i for i, each in enumerate(derived) if each.role != "error"]
    assert draft.coefficients is not None and isinstance(draft.upper_proof, RequirementProofs)
    proof = draft.lower_proof if isinstance(draft.lower_proof, SiteProof) else SiteProof(())
    weighted = list(zip(proof.sites, _weights(posed.requirements, proof, digits)))
    mass = sum((weight for site, weight in weighted if site.requirement == 0), fmpq(0))
    scale, of_conditions = rational(value) * (fit.task.q - 1) / (2 * mass or 1), range(1, 1 + len(conditions))
    grid = grid_below(rational(value)) / 10 ** (digits + WEIGHT_DIGITS)
    sites = tuple(
        WeightedSite(conditions[site.requirement - 1], site.point, nearest(weight * scale, grid))
        for site, weight in weighted
        if site.requirement in of_conditions and mass > 0
    )
    proofs = RequirementProofs(draft.upper_proof.proofs[1 : 1 + len(conditions)])
    return ConstrainedMinimum(draft.coefficients[:m], proofs, sites, value)


def _weights(requirements: Sequence[Requirement], proof: SiteProof, digits: int) -> list[fmpq]:
    """Return about the weight of each site, as the checker would solve for it. Close sites take many more bits."""
    given, free = ([site for site in proof.sites if (site.weight is None) == is_free] for is_free in (False, True))
    dependent = {entry.member for entry in proof.dependent}
    kept = [1 + j for j in range(len(requirements[0].slopes)) if j not in dependent]

    def row(site: WeightedSite) -> list[arb]:
        return signed_row(requirements[site.requirement], site.point)

    solved: list[arb] | None = []
    for doubling in range(DOUBLINGS if free else 0):
        with ctx.workprec(bits(4 * digits + 100) << doubling):
            solved = cancelling([*map(row, free)], [(arb(site.weight or 0), row(site)) for site in given], kept)
            if solved and all(w.rad() < arb(10) ** -(digits + WEIGHT_DIGITS) for w in solved):
                break
    found = iter(solved or [arb(0)] * len(free))
    return [rational(next(found)) if site.weight is None else site.weight for site in proof.sites]


def _lowered(fit: Fit, point: arb_mat, step: arb_mat, value: arb, is_trusted: bool) -> tuple[arb_mat, arb]:
    """Return a point of the step at which the integral is lower, and that integral. A short step is taken whole."""
    for _ in range(HALVINGS):
        there = fit.integral_at(moved := (point + step).mid(), fit.task.q).mid()
        if is_trusted or there < value:
            break
        step = step * 0.5
    return moved, there
