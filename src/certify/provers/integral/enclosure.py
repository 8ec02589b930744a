"""From least squares to a draft: minimise the norm, round z, and claim a little less than the checker will find."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import arb, arb_mat, fmpq

from certify.algebra.decimals import grid_below, meets, nearest
from certify.certificate.version2 import DualProof, GeneralCertificate, IntegralProof, RequirementProofs, WeightedSite
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.integrals import Annihilation, DualSite, norm_of
from certify.checker.version2.integrals.integrand import Advice
from certify.checker.version2.lower import ProofSite
from certify.errors import Rejected
from certify.problem.balls import Unclear
from certify.problem.budget import budget
from certify.problem.expression import Expression, in_ring
from certify.problem.intervals import in_order
from certify.problem.requirements import Requirement
from certify.provers.integral.inequalities import ConstrainedMinimum
from certify.provers.integral.newton import even_minimiser
from certify.provers.integral.signs import mean_minimiser
from certify.provers.integral.smoothing import smoothed_minimiser
from certify.provers.integral.squares import Fit
from certify.provers.outcome import Shortfall
from certify.stopwatch import Stopwatch
from relax.precise import Stalled, bits, log10, rational

# The bounds are written with this many more digits than are asked for.
CLAIM_DIGITS = 4
# The checker cuts triangles into tiles. The first may be off by this share of E, and are refined at most so often.
FIRST_TOLERANCE, ROUNDS = 1e-4, 5
# Each round aims at this share of the gap that the digits allow, and multiplies the tiles by about 10 at most.
AIM, MOST_SHRINKING = 0.5, 1e-3
# Another checker halves the triangles a little differently, so each bound gives up this share of the gap.
TILE_MARGIN = fmpq(1, 5)


def enclosure(fit: Fit, watch: Stopwatch) -> Iterator[GeneralCertificate | Shortfall]:
    """Yield drafts, and why the last may lack digits."""
    q, advice, is_plane = fit.task.q, fit.advice, not fit.task.is_univariate
    with watch.stage("solve", "minimising the norm"), series_of(advice.order + 1, advice.bits):
        if q > 1 or is_plane:
            y = even_minimiser(fit, q) if q > 1 else smoothed_minimiser(fit)
        else:
            y, roots = mean_minimiser(fit)
            advice = replace(advice, cuts=tuple(in_order([*advice.cuts, *roots])))
        size = abs(fit.integral(y, 2)).mid().sqrt()
        z, scale = _rounded(fit, y, size), size * fit.volume.sqrt()
    if q == 1 and is_plane:
        advice = replace(advice, tolerance=grid_below(scale * FIRST_TOLERANCE))
        draft = yield from _on_triangles(fit, z, advice, watch)
    else:
        with watch.stage("round", "bounding the integrals"):
            draft = _draft(fit, z, advice, fmpq(0))
        yield draft
    if not meets(draft.lower, draft.upper, fit.task.digits):
        cause = "each digit takes three times as many triangles" if is_plane else "the error may vanish on an interval"
        yield Shortfall(f"{cause if q == 1 else 'the minimisation stalled'}. Try fewer digits")


def constrained_enclosure(fit: Fit, minimum: ConstrainedMinimum, watch: Stopwatch) -> GeneralCertificate:
    """Return the draft for a minimum under inequalities, whose z has been rounded already."""
    with watch.stage("round", "bounding the integrals"):
        one_sided = [site for site in minimum.sites if fit.task.requirements[site.requirement].relation == ">="]
        one_sided = [site for site in one_sided if site.weight and site.weight > 0]
        # Close sites that stand for a derivative have huge weights, which cancel.
        spread = max((log10(site.weight or 0) for site in one_sided), default=0) - log10(minimum.integral)
        advice = replace(fit.advice, bits=fit.advice.bits + 2 * bits(max(spread, 0)))
        with series_of(advice.order + 1, advice.bits):
            try:
                proof, _ = fit.dual_proof(one_sided)
            except Unclear:
                raise Stalled("the members seem dependent where the conditions bind, but that was not proved") from None
        return _draft(fit, minimum.z, advice, fmpq(0), (minimum.proofs, proof))


def _rounded(fit: Fit, y: arb_mat, size: arb) -> tuple[Expression, ...]:
    """Return z, with each entry of y rounded so that it moves the error by next to nothing against its size."""
    grids = (grid_below(size * fit.resolution / fit.normal_matrix[j, j].mid().sqrt()) for j in range(y.nrows()))
    return fit.space.point([fit.task.ring.constant(nearest(c, grid)) for c, grid in zip(y.entries(), grids)])


def _draft(
    fit: Fit,
    z: Sequence[Expression],
    advice: Advice,
    margin: fmpq,
    proofs: tuple[RequirementProofs, DualProof] | None = None,
) -> GeneralCertificate:
    """Run the checker's integrals within its budget, or raise Rejected. The bounds give up a share of their gap.

    Without the proofs of the conditions and of the lower bound, the conditions must all be equations.
    """
    task, (conditions, proof) = fit.task, proofs or (fit.task.equations.proofs(z), fit.lower_proof)
    with budget(0), series_of(advice.order + 1, advice.bits):
        norm = norm_of(task.integrand(advice, z), task.q)
        grid = grid_below(top := norm.upper()) / 10 ** (task.digits + CLAIM_DIGITS)
        upper = ((rational(top) / grid).ceil() + 1) * grid
        rows = [DualSite.of(_proof_site(task.requirements[site.requirement], site), z) for site in proof.sites.sites]
        kept = sorted(set(range(len(z))) - {entry.member for entry in proof.sites.dependent})
        bound = norm.lower(Annihilation(kept, proof.corrections, rows), upper)
        lower = rational(bound.lower()) if bound > 0 else fmpq(0)
    slack = (upper - lower) * margin
    lower, upper = max(fmpq(0), (((lower - slack) / grid).floor() - 1) * grid), ((upper + slack) / grid).ceil() * grid
    integral = IntegralProof(conditions, advice)
    return GeneralCertificate(task.problem, lower, upper, tuple(z), integral, proof if lower else None)


def _proof_site(requirement: Requirement, site: WeightedSite) -> ProofSite:
    point = [in_ring(x, requirement.offset.context()) for x in site.point]
    return ProofSite(requirement, requirement.row(), point, site.weight)


def _on_triangles(
    fit: Fit, z: Sequence[Expression], advice: Advice, watch: Stopwatch
) -> Generator[GeneralCertificate, None, GeneralCertificate]:
    """Yield a rough draft. Lower the tolerance of the tiles while that helps, and yield and return the last.

    Their gap falls as its power 2/3.
    """
    with watch.stage("round", "bounding the integrals"):
        first = draft = _draft(fit, z, advice, TILE_MARGIN)
    yield first
    with watch.stage("round", "bounding the integrals"), suppress(Rejected):
        for _ in range(ROUNDS):
            if draft.lower is None or draft.upper is None or meets(draft.lower, draft.upper, fit.task.digits):
                break
            excess = log10(1 - draft.lower / draft.upper) + fit.task.digits
            tolerance = advice.tolerance * rational(arb(max(MOST_SHRINKING, AIM**1.5 * 10 ** (-1.5 * excess))))
            advice = replace(advice, tolerance=nearest(tolerance, grid_below(tolerance) / 10))
            if ((finer := _draft(fit, z, advice, TILE_MARGIN)).lower or 0) < draft.lower:
                break  # The tiles have become finer than z is accurate.
            draft = finer
    if draft is not first:
        yield draft
    return draft
