"""The approximant of a theorem of either version: its basis, its coefficients, and what it is on each cell."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mpoly

from certify.checker.theorem import GENERATOR, Theorem
from certify.errors import Rejected
from certify.present.finding.layout import Box, Point
from certify.present.values import numbers
from certify.present.values.decimals import magnitude
from certify.present.values.numbers import GUARD_DIGITS
from certify.present.values.reals import fraction
from certify.problem.constants import compare, root_between, value_at
from certify.problem.expression import Call, Expression, add, call, expanded, folded, multiply, power, subtract
from certify.problem.space import CellIndex, members
from certify.problem.statement import Exponent, Problem, ring


def basis(problem: Problem) -> list[Expression]:
    """Return the basis as it was given, or its monomials, or for splines its truncated powers written with `max`."""
    if problem.basis is not None:
        return list(problem.basis)
    if not any(problem.knots):
        return list(problem.directions())
    context = ring(problem.variables)

    def truncated(x: fmpq_mpoly, knots: Sequence[Expression], start: int) -> Expression:
        return call("max", [subtract(x, knots[start - 1]), 0 * x], context) if start else x

    found = []
    for member in members(problem):
        degrees = numbers.rational_polynomial(member.expression, GUARD_DIGITS).degrees()
        bases = map(truncated, context.gens(), problem.knots, member.start)
        found.append(multiply(*(power(u, int(k)) for u, k in zip(bases, degrees))))
    return found


def leading_exponents(problem: Problem) -> list[Exponent]:
    """Return for each direction the monomial whose coefficient in p is that direction's."""
    first = (problem.degree + 1, *[0] * (len(problem.variables) - 1))
    return [next(tuple(map(int, k)) for k in v.monoms() if len(v) == 1 or k != first) for v in problem.directions()]


def coefficients(theorem: Theorem, digits: int) -> list[Fraction] | None:
    """Return one number for each member of the basis: exact if it is rational, else to the digits."""
    if theorem.coefficients is not None:
        return [numbers.constant_value(z, digits) for z in theorem.coefficients]
    if theorem.approximant is None:
        return None
    terms = numbers.coefficients(theorem.approximant, theorem.field, digits)
    return [terms.get(k, Fraction(0)) for k in leading_exponents(theorem.problem)]


def in_field(u: Expression, theorem: Theorem) -> fmpq_mpoly | None:
    """Return the expression in ring((*variables, GENERATOR)), if it is written as a polynomial in those."""
    context, field = ring((*theorem.problem.variables, GENERATOR)), theorem.field

    def node(part: Call, values: list[Expression | None]) -> Expression | None:
        if part.name == "rootof" and field:
            is_generator = compare(expanded(part), root_between(field.polynomial, *field.interval, part.ring)) == 0
            return context.gens()[-1] if is_generator else None
        known = [value for value in values if value is not None]
        found = call(part.name, known, context) if len(known) == len(values) else None
        return found if isinstance(found, fmpq_mpoly) else None

    found = folded(lambda g: g.project_to_context(context), node)(u)
    return found if isinstance(found, fmpq_mpoly) else None


def exact_on(theorem: Theorem, cells: Sequence[CellIndex]) -> list[fmpq_mpoly] | None:
    """Return p on each of the cells, if it is a polynomial there with coefficients in the field."""
    if theorem.approximant is not None:
        return [theorem.approximant] * len(cells)
    if theorem.coefficients is None:
        return None
    found = [in_field(u, theorem) for u in _combinations(theorem.problem, theorem.coefficients, cells)]
    polynomials = [p for p in found if p is not None]
    return polynomials if len(polynomials) == len(cells) else None


def rounded_on(theorem: Theorem, cells: Sequence[CellIndex], digits: int) -> list[Expression]:
    """Return p on each of the cells, expanded, with its irrational constants rounded to the digits."""
    context = ring(theorem.problem.variables)
    if theorem.approximant is not None:
        terms = numbers.coefficients(theorem.approximant, theorem.field, digits)
        return [context.from_dict({k: numbers.rational(c) for k, c in terms.items()})] * len(cells)
    z = [context.constant(numbers.rational(c)) for c in coefficients(theorem, digits) or ()]
    return [numbers.rationalised(u, digits) for u in _combinations(theorem.problem, z, cells)]


def _combinations(problem: Problem, z: Sequence[Expression], cells: Sequence[CellIndex]) -> list[Expression]:
    """A member whose coefficient is 0 is left out, as it need not be defined."""
    used, zero = [(c, member) for c, member in zip(z, members(problem)) if c != 0], ring(problem.variables).constant(0)
    return [add(zero, *(multiply(c, member.on(cell)) for c, member in used)) for cell in cells]


def monomial_terms(theorem: Theorem, digits: int) -> dict[Exponent, Fraction] | None:
    """Return the coefficients of p, highest degree first, if it is written as one polynomial."""
    if theorem.upper is None or (any(theorem.problem.knots) and theorem.approximant is None):
        return None
    (p,) = rounded_on(theorem, [(0,) * len(theorem.problem.variables)], digits)
    return {tuple(map(int, k)): fraction(c) for k, c in p.terms()} if isinstance(p, fmpq_mpoly) else None


def error_polynomial(theorem: Theorem) -> fmpq_mpoly | None:
    """Return P = f - p in ring((*variables, GENERATOR)), if both are polynomials there."""
    f = None if isinstance(theorem.problem.f, tuple) else in_field(theorem.problem.f, theorem)
    return None if f is None or theorem.approximant is None else f - theorem.approximant


def cancelled_digits(theorem: Theorem, box: Box | None) -> int:
    """Return about how many digits the terms of p lose by cancellation, in the box, in an error of `upper`."""
    if not theorem.upper:
        return 0
    reach = [max(map(abs, side)) for side in box] if box else [Fraction(1)] * len(theorem.problem.variables)
    if (terms := monomial_terms(theorem, GUARD_DIGITS)) is not None:
        size = sum(abs(c) * max(reach) ** sum(k) for k, c in terms.items())
    else:
        pairs = zip(coefficients(theorem, GUARD_DIGITS) or (), members(theorem.problem))
        size = sum(abs(c) * _greatest(member.expression, box) for c, member in pairs)
    return magnitude(1 + size * _weight(theorem.problem, box) / fraction(theorem.upper)) + 1


def _weight(problem: Problem, box: Box | None) -> Fraction:
    """Return about the greatest size of the weight."""
    function = problem.f if problem.weight == "relative" else problem.weight
    if function is None or isinstance(function, str):
        return Fraction(1)
    parts = function if isinstance(function, tuple) else (function,)
    return max(_greatest(power(u, -1) if problem.weight == "relative" else u, box) for u in parts)


def _greatest(u: Expression, box: Box | None) -> Fraction:
    """Return the greatest size at the two far corners of the box and its centre, where it is defined, or else 1."""
    corners: list[Point] = list(zip(*box or ()))
    sizes = []
    for point in [*corners, tuple((a + b) / 2 for a, b in box or ())] if box else ():
        try:
            value = value_at(expanded(u), [u.context().constant(numbers.rational(x)) for x in point])
            sizes.append(abs(numbers.constant_value(value, GUARD_DIGITS)))
        except Rejected:
            continue
    return max(sizes, default=Fraction(0)) or Fraction(1)
