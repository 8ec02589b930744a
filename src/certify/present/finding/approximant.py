"""The approximant p: its basis, and what it is on each cell between knots, exactly or rounded."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import cast

from flint import fmpq_mpoly

from certify.checker.theorem import GENERATOR, field_coefficients
from certify.errors import Rejected
from certify.present.finding.unified import Box, UnifiedTheorem
from certify.present.values.constants import Embedding, constant_value, rational_polynomial, rationalised
from certify.present.values.decimals import GUARD_DIGITS, fraction, magnitude, rational
from certify.problem.constants import compare, root_between, value_at
from certify.problem.expression import Call, Expression, add, call, divide, expanded, folded, multiply, power, subtract
from certify.problem.space import CellIndex, members
from certify.problem.statement import Problem, ring


def basis(problem: Problem) -> list[Expression]:
    """Return the basis as it was given, or its monomials, or for splines its truncated powers written with `max`.

    One of degree 0 is a step, which `sign` writes.
    """
    if problem.basis is not None:
        return list(problem.basis)
    if not any(problem.knots):
        return list(problem.directions())
    context = ring(problem.variables)

    def truncated(x: fmpq_mpoly, knots: Sequence[Expression], start: int, k: int) -> Expression:
        if start and not k:
            return divide(add(call("sign", [subtract(x, knots[start - 1])], context), x**0), 2 * x**0)
        return power(call("max", [subtract(x, knots[start - 1]), 0 * x], context) if start else x, k)

    found = []
    for member in members(problem):
        degrees = rational_polynomial(member.expression, GUARD_DIGITS).degrees()
        found.append(multiply(*map(truncated, context.gens(), problem.knots, member.start, map(int, degrees))))
    return found


def rounded_coefficients(theorem: UnifiedTheorem, digits: int) -> list[Fraction]:
    """Return one number for each member of the basis: exact if it is rational, else to the digits."""
    return [constant_value(z, digits) for z in theorem.coefficients or ()]


def exact_on(theorem: UnifiedTheorem, cell: CellIndex) -> fmpq_mpoly | None:
    """Return p on the cell in ring((*variables, GENERATOR)), if it is a polynomial with coefficients in the field."""
    if theorem.polynomial is not None:
        return theorem.polynomial
    z = cast(Sequence[Expression], theorem.coefficients)  # Numbers of the field come only with the polynomial.
    return _in_field(_combination(theorem.problem, z, cell), theorem)


def rounded_on(theorem: UnifiedTheorem, cell: CellIndex, digits: int) -> Expression:
    """Return p on the cell, expanded, with its irrational constants rounded to the digits."""
    if theorem.polynomial is not None:
        return with_rounded_coefficients(theorem.polynomial, theorem, digits)
    z = [ring(theorem.problem.variables).constant(rational(c)) for c in rounded_coefficients(theorem, digits)]
    return rationalised(_combination(theorem.problem, z, cell), digits)


def with_rounded_coefficients(polynomial: fmpq_mpoly, theorem: UnifiedTheorem, digits: int) -> fmpq_mpoly:
    """Return a polynomial over the field as a rational one, whose irrational coefficients are rounded to the digits."""
    embedding, terms = Embedding(theorem.field), field_coefficients(polynomial)
    rounded = {k: rational(embedding.approximate(c, digits)) for k, c in terms.items()}
    return ring(theorem.problem.variables).from_dict(rounded)


def rounded_polynomial(theorem: UnifiedTheorem, digits: int) -> fmpq_mpoly | None:
    """Return p with its irrational coefficients rounded, if there is a p and it is written as one polynomial."""
    if theorem.upper is None or (any(theorem.problem.knots) and theorem.polynomial is None):
        return None
    p = rounded_on(theorem, (0,) * len(theorem.problem.variables), digits)
    return p if isinstance(p, fmpq_mpoly) else None


def residual_polynomial(theorem: UnifiedTheorem) -> fmpq_mpoly | None:
    """Return P = f - p in ring((*variables, GENERATOR)), if both are polynomials there."""
    problem = theorem.problem
    f = None if isinstance(problem.f, tuple) or problem.data else _in_field(problem.f, theorem)
    return None if f is None or theorem.polynomial is None else f - theorem.polynomial


def _in_field(u: Expression, theorem: UnifiedTheorem) -> fmpq_mpoly | None:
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


def _combination(problem: Problem, z: Sequence[Expression], cell: CellIndex) -> Expression:
    """Return the sum of z_i times member i on the cell. A member with z_i = 0 is left out: it need not be defined."""
    terms = (multiply(c, member.on(cell)) for c, member in zip(z, members(problem)) if c != 0)
    return add(ring(problem.variables).constant(0), *terms)


def cancelled_digits(theorem: UnifiedTheorem) -> int:
    """Return about log10(size of p's terms / upper bound on E): the digits that cancel when f - p is evaluated."""
    if not theorem.upper:
        return 0
    box = theorem.layout.box
    if (p := rounded_polynomial(theorem, GUARD_DIGITS)) is not None:
        reach = max((abs(end) for side in box or () for end in side), default=1)
        size = sum(abs(fraction(c)) * reach ** int(sum(k)) for k, c in p.terms())
    else:
        pairs = zip(rounded_coefficients(theorem, GUARD_DIGITS), members(theorem.problem))
        size = sum(abs(c) * _greatest(member.expression, box) for c, member in pairs)
    return magnitude(1 + size * _weight(theorem.problem, box) / theorem.upper) + 1


def _weight(problem: Problem, box: Box | None) -> Fraction:
    """Return about the greatest size of the weight."""
    function = problem.f if problem.weight == "relative" else problem.weight
    if function is None or isinstance(function, str):
        return Fraction(1)
    parts = function if isinstance(function, tuple) else (function,)
    return max(_greatest(power(u, -1) if problem.weight == "relative" else u, box) for u in parts)


def _greatest(u: Expression, box: Box | None) -> Fraction:
    """Return the greatest size at the two far corners of the box and its centre, where it is defined, or else 1."""
    sizes = []
    for point in zip(*((a, b, (a + b) / 2) for a, b in box or ())):
        with suppress(Rejected):
            value = value_at(expanded(u), [u.context().constant(rational(x)) for x in point])
            sizes.append(abs(constant_value(value, GUARD_DIGITS)))
    return max(sizes, default=Fraction(0)) or Fraction(1)
