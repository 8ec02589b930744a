"""p in the Chebyshev basis of a box."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mpoly

from certify.algebra.chebyshev import ChebyshevBasis, chebyshev_terms, require_polynomials
from certify.errors import InputError
from certify.present.finding.approximant import rounded_polynomial
from certify.present.finding.unified import UnifiedTheorem, stated_box
from certify.present.values.constants import constant_value
from certify.present.values.decimals import GUARD_DIGITS, fraction, rational, rounded
from certify.present.values.expressions import box_sides
from certify.problem.constants import compare
from certify.problem.domains import domain_name
from certify.problem.expression import expanded
from certify.problem.intervals import Segment, Unbounded, segments
from certify.problem.statement import Piece, Problem, ring


def basis_on(problem: Problem, pieces: Sequence[Piece]) -> ChebyshevBasis:
    """Return the basis of a box that was typed, or raise InputError."""
    if len(pieces) != 1 or not (sides := box_sides(pieces[0], len(problem.variables))):
        raise InputError('the Chebyshev basis needs one interval or box, such as "[-1,1]", or the word domain')
    return _basis(problem, sides)


def basis_on_domain(theorem: UnifiedTheorem) -> ChebyshevBasis:
    """Return the basis of the least box around the domain. If that is not known exactly, a box of about its size."""
    problem, d = theorem.problem, len(theorem.problem.variables)
    if not problem.data and len(problem.domain) == 1 and (sides := box_sides(problem.domain[0], d)):
        return _basis(problem, sides)
    if not problem.data and d == 1:
        try:
            parts = segments(problem.domain)
        except Unbounded:
            raise InputError("the domain is unbounded") from None
        return _basis(problem, [(parts[0][0], parts[-1][1])])
    box, number = _box_around(theorem), ring(problem.variables).constant
    return _basis(problem, [(number(rational(a)), number(rational(b))) for a, b in box])


def _box_around(theorem: UnifiedTheorem) -> Sequence[tuple[Fraction, Fraction]]:
    problem = theorem.problem
    if name := domain_name(problem):
        return [(Fraction(0 if name == "simplex" else -1), Fraction(1))] * len(problem.variables)
    if (box := stated_box(problem) or (theorem.layout.box if theorem.layout.holds_domain else None)) is None:
        raise InputError('no box around this domain is known: give the Chebyshev basis one, such as "[0,1]x[0,2]"')
    return box


def _basis(problem: Problem, sides: Sequence[Segment]) -> ChebyshevBasis:
    require_polynomials(problem)
    if any(compare(expanded(a), expanded(b)) >= 0 for a, b in sides):
        raise InputError("the Chebyshev basis needs a box whose sides are longer than a point")
    return ChebyshevBasis(problem, tuple(sides))


def series_coefficients(theorem: UnifiedTheorem, basis: ChebyshevBasis, digits: int) -> tuple[list[Fraction], bool]:
    """Return the coefficients, and whether they are exact. They are if p and the box are rational."""
    p, longer = (rounded_polynomial(theorem, n) for n in (digits, 2 * digits))
    assert isinstance(longer, fmpq_mpoly)
    ends = [[rational(constant_value(expanded(end), 2 * digits)) for end in side] for side in basis.box]
    terms = chebyshev_terms(longer, [(a, b) for a, b in ends])
    found = [fraction(terms[k]) if k in terms else Fraction(0) for k in basis.exponents]
    is_exact = p == longer and all(isinstance(end, fmpq_mpoly) for side in basis.box for end in side)
    return found if is_exact else [Fraction(rounded(c, digits + GUARD_DIGITS)) for c in found], is_exact
