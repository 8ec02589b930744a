"""Enclose the error of a cover, and write what the stages prove of its demands as certificates of version 1."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from flint import ctx, fmpq_poly

from certify.algebra.polynomials import lifted
from certify.cells.demands import named
from certify.certificate.proofs import (
    BoundedCell,
    ClassicalCertificate,
    ClassicalLowerProof,
    Inequality,
    Side,
    SquaresProof,
)
from certify.certificate.version2 import ExactValue
from certify.provers.relaxation.classical.cover import Cover
from certify.provers.relaxation.classical.lower import round_signature
from certify.provers.relaxation.classical.nearby import round_nearby, some_point
from certify.provers.relaxation.levels import enclose
from certify.rounding.lower.proposal import Proposal
from certify.rounding.outcome import Enclosure, LowerProof, Status
from certify.stopwatch import Stopwatch
from relax.solver.solve import Solution

# One point of the domain is found at this many bits.
POINT_PRECISION = 256


def _lower(cover: Cover, proposal: Proposal) -> LowerProof[ClassicalLowerProof] | None:
    return round_signature(cover, proposal) or round_nearby(cover, proposal)


def enclosed(
    cover: Cover, digits: int, solver: str | None, watch: Stopwatch, start: Solution | None = None
) -> Enclosure[ClassicalLowerProof]:
    """Return what `enclose` does, with a lower proof of version 1."""
    found = enclose(cover.plan, digits, solver, watch, partial(_lower, cover), start)
    if found.upper and found.upper.bound == 0:
        with ctx.workprec(POINT_PRECISION):
            point = some_point(cover)
        return replace(found, lower=point, status=Status.TIGHT if point else Status.NO_SIGNATURE)
    return found


def upper_draft(cover: Cover, c: fmpq_poly, inequalities: Sequence[Inequality]) -> ClassicalCertificate:
    """Return a certificate with the approximant, the symmetries and the upper proof of c, but with no claim yet."""
    cells: dict[str, tuple[BoundedCell, tuple[Side, ...]]] = {}
    for sign, each in zip(cover.signs, inequalities):
        _, sides = cells.get(name := repr(each.cell.constraints), (None, ()))
        cells[name] = (each.cell, (*sides, Side(sign, each.sum, each.average)))
    context = inequalities[0].polynomial.context()
    error = cover.signs[0] * (lifted(c, context) - inequalities[0].polynomial)
    return ClassicalCertificate(
        cover.problem,
        approximant=cover.problem.polynomial.project_to_context(context) - error,
        upper_proof=SquaresProof(tuple(cells.values()), cover.split),
        symmetries=_symmetries(cover),
    )


def _symmetries(cover: Cover) -> tuple[tuple[tuple[str, ...], int], ...]:
    return tuple((named(g, cover.problem.variables), sign) for g, sign in cover.symmetries)


def enclosure_drafts(cover: Cover, enclosure: Enclosure[ClassicalLowerProof]) -> Iterator[ClassicalCertificate]:
    """Yield the certificate with both proofs, then with each alone, in case the checker refuses the other."""
    upper, lower = enclosure.upper, enclosure.lower
    if upper:
        above = replace(upper_draft(cover, fmpq_poly([upper.bound]), upper.inequalities), upper=upper.bound)
        if lower:
            zero = ExactValue(fmpq_poly(), (1, 0)) if upper.bound == 0 else None
            yield replace(above, lower=lower.bound, lower_proof=lower.proof, exact=zero)
        yield above
    if lower:
        yield ClassicalCertificate(cover.problem, lower.bound, lower_proof=lower.proof, symmetries=_symmetries(cover))
