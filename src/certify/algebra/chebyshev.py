"""The Chebyshev basis of a box: the products of T(k, t), where each t runs from -1 to 1 along one side."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from certify.algebra.dependence import simple_fraction
from certify.errors import InputError, Rejected
from certify.problem.constants import ball_of, compare
from certify.problem.expression import (
    Expression,
    add,
    divide,
    expanded,
    is_polynomial,
    polynomial_at,
    rational_value,
    subtract,
)
from certify.problem.intervals import Segment
from certify.problem.space import members
from certify.problem.statement import Exponent, Problem, ring
from certify.problem.terms import terms_of

# A shift is tested for being rational with so many bits.
BITS = 256


def chebyshev_terms(g: fmpq_mpoly, box: Sequence[tuple[fmpq, fmpq]]) -> dict[Exponent, fmpq]:
    """Return the exact coefficients of the polynomial in the products of the box's Chebyshev polynomials.

    With t = (w + 1/w)/2, T(k, t) is (w^k + w^-k)/2. So Horner's rule in w gives them, for one variable after another.
    """
    terms = {tuple(map(int, k)): c for k, c in g.terms()}
    for i, (a, b) in enumerate(box):
        lines: dict[Exponent, dict[int, fmpq]] = defaultdict(dict)
        for k, c in terms.items():
            lines[*k[:i], *k[i + 1 :]][k[i]] = c
        x_times_w, terms = fmpq_poly([(b - a) / 4, (a + b) / 2, (b - a) / 4]), {}
        for rest, line in lines.items():
            n, in_w = max(line), fmpq_poly()
            for j in range(n + 1):
                in_w = in_w * x_times_w + fmpq_poly([line.get(n - j, 0)]).left_shift(j)
            terms |= {(*rest[:i], k, *rest[i:]): c * (2 if k else 1) for k in range(n + 1) if (c := in_w[n + k])}
    return terms


def require_polynomials(problem: Problem) -> None:
    """Raise InputError unless each p of the space is one polynomial."""
    if any(problem.knots) or not all(is_polynomial(expanded(u)) for u in problem.basis or ()):
        kind = "splines" if any(problem.knots) else "other functions"
        raise InputError(f"the Chebyshev basis is for a space of polynomials, and this one has {kind}")


@dataclass(frozen=True)
class ChebyshevBasis:
    """The products that a p of the problem's space can have. The ends of the box are constants as they were typed."""

    problem: Problem
    box: tuple[Segment, ...]

    @cached_property
    def maps(self) -> list[tuple[Expression, Expression]]:
        """For each variable x, the expanded constants with t = scale * x + shift."""
        found = []
        for a, b in (map(expanded, side) for side in self.box):
            width = subtract(b, a)
            found.append((divide(a.context().constant(2), width), _rational_if_it_is(divide(-add(a, b), width))))
        return found

    @cached_property
    def exponents(self) -> list[Exponent]:
        """The k of each product, in the order of the monomials. A side that is symmetric about 0 keeps parity."""
        found = {k for member in members(self.problem) for k in terms_of(member.expression)}
        for i, (_, shift) in enumerate(self.maps):
            step, pending = 2 if rational_value(shift) == 0 else 1, list(found)
            for k in pending:
                if k[i] >= step and (lower := (*k[:i], k[i] - step, *k[i + 1 :])) not in found:
                    found.add(lower)
                    pending.append(lower)
        return sorted(found, key=lambda k: (sum(k), [-n for n in k]))

    @cached_property
    def monomials(self) -> list[Exponent] | None:
        """The exponents of the problem's own basis, if that is the same space as this one, by monomials."""
        basis = [member.expression for member in members(self.problem)]
        found = [tuple(map(int, u.monoms()[0])) for u in basis if isinstance(u, fmpq_mpoly) and u.coeffs() == [1]]
        return found if len(found) == len(basis) and sorted(found) == sorted(self.exponents) else None

    def require_same_space(self) -> None:
        """Raise InputError unless all coefficients in this basis give a p of the space, as rounding needs."""
        if self.monomials is None:
            cure = "take a box that is symmetric about 0" if self.problem.parity else "round in its own basis"
            raise InputError(f"rounded in this Chebyshev basis, p would leave its space: {cure}")

    def in_powers(self, y: Sequence[fmpq]) -> list[Expression]:
        """Return exactly the coefficients of the `monomials`, for the p that has the coefficients y in this basis."""
        assert self.monomials is not None
        own, d = ring(self.problem.variables), len(self.box)
        constants = [u for pair in self.maps for u in pair]
        wide = ring([*own.names(), *(f"_{i}" for i in range(2 * d))])  # Its further names stand for those constants.
        named = [c if (c := rational_value(u)) is not None else name for u, name in zip(constants, wide.gens()[d:])]
        in_t: dict[Exponent, fmpq] = defaultdict(fmpq)
        for k, c in filter(lambda pair: pair[1], zip(self.exponents, y)):
            for terms in product(*(enumerate(fmpz_poly.chebyshev_t(n).coeffs()) for n in k)):
                in_t[tuple(j for j, _ in terms)] += c * math.prod(a for _, a in terms)
        in_x = own.from_dict(in_t).compose(*(named[2 * i] * wide.gen(i) + named[2 * i + 1] for i in range(d)), ctx=wide)
        parts: dict[Exponent, dict[Exponent, fmpq]] = defaultdict(dict)
        for k, c in in_x.terms():
            parts[tuple(map(int, k[:d]))][tuple(k[d:])] = c
        of_constants = ring(wide.names()[d:])
        return [polynomial_at(of_constants.from_dict(parts[k]), constants, own) for k in self.monomials]


def _rational_if_it_is(number: Expression) -> Expression:
    with ctx.workprec(BITS), suppress(Rejected):
        guess = simple_fraction(ball_of(number))
        if guess is not None and compare(number, rational := number.context().constant(guess)) == 0:
            return rational
    return number
