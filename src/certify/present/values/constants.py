"""The exact constants of a theorem as real numbers: their exact signs, and bounds as close as one asks.

A constant is an expression such as exp(1)/2, or a number of a number field: a polynomial in the generator a. In a
family of conjugate points that may also hold the parameter t, a root of a polynomial over the field: a^2 = 2, t^2 = a.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from certify.algebra.roots import enclose_root, ends
from certify.checker.theorem import GENERATOR, PARAMETER, Interval, Root
from certify.present.values.decimals import GUARD_DIGITS, fraction, rational, rounded
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Call, Expression, call, expanded, folded, rational_value, substituted

# A constant is evaluated with at most this many bits to spare, as a zero that no algebra shows would take them all.
MOST_CANCELLED_BITS = 2**14
# The ring of these numbers. In this order, division by a family's polynomial lowers the degree in the parameter.
# The last name is for resultants.
TOWER = fmpq_mpoly_ctx.get((PARAMETER, GENERATOR, "_z"), "lex")

FIRST_PRECISION = 256  # bits; enough for the default digits in one pass


def in_tower(number: fmpq_mpoly | fmpq_poly) -> fmpq_mpoly:
    """Return a polynomial in the generator and the parameter, or in the generator alone, as a member of TOWER."""
    if isinstance(number, fmpq_poly):
        return TOWER.from_dict({(0, power, 0): c for power, c in enumerate(number.coeffs())})
    return number.project_to_context(TOWER)


def _in_parameter(number: fmpq_mpoly, generator: arb) -> arb_poly:
    """Return a member of TOWER as a polynomial in the parameter, with the generator's value put in."""
    rows = [[fmpq(0)] * (number.degrees()[1] + 1) for _ in range(number.degrees()[0] + 1)]
    for (i, j, _), coefficient in number.terms():
        rows[i][j] = coefficient
    return arb_poly([arb_poly(row)(generator) for row in rows])


class Embedding:
    """A choice of real roots for the generator, if there is a field, and for the parameter, if there is a family.

    `family` is the parameter's polynomial, in TOWER, and an interval that holds just the chosen root.
    """

    def __init__(self, field: Root | None, family: tuple[fmpq_mpoly, Interval] | None = None) -> None:
        self.field, self.family, self._balls = field, family, dict[int, tuple[arb, arb]]()
        self._relations = [(PARAMETER, family[0])] if family else []
        self._relations += [(GENERATOR, in_tower(field.polynomial))] if field else []

    def sign(self, number: fmpq_mpoly | fmpq_poly) -> int:
        """Return the number's sign, decided exactly."""
        reduced = self._reduce(number)
        enclosures = self._enclosures(reduced)
        low, high = next(enclosures)
        if low <= 0 <= high and low != high:
            least_size = self._least_size(reduced)
            while low <= 0 <= high and high - low >= least_size:
                low, high = next(enclosures)
        return int(low > 0) - int(high < 0)

    def bounds(self, number: fmpq_mpoly | fmpq_poly, digits: int) -> tuple[Fraction, Fraction]:
        """Return bounds on the number that agree to the digits, and are equal if it reduces to a rational."""
        if self.sign(number) == 0:
            return Fraction(0), Fraction(0)
        enclosures = self._enclosures(self._reduce(number))
        low, high = next(pair for pair in enclosures if (pair[1] - pair[0]) * 10**digits <= abs(pair[0]))
        return fraction(low), fraction(high)

    def approximate(self, number: fmpq_mpoly | fmpq_poly, digits: int) -> Fraction:
        """Return the number itself if it reduces to a rational, else a decimal of that many digits."""
        low, high = self.bounds(number, digits + GUARD_DIGITS)
        return low if low == high else Fraction(rounded(low, digits))

    def _reduce(self, number: fmpq_mpoly | fmpq_poly) -> fmpq_mpoly:
        reduced = in_tower(number)
        for _, relation in self._relations:
            reduced %= relation
        return reduced

    def _enclosures(self, reduced: fmpq_mpoly) -> Iterator[Interval]:
        """Yield intervals that hold the number, without end, at a precision that doubles."""
        while reduced.is_constant():
            yield (reduced(0, 0, 0),) * 2
        bits = FIRST_PRECISION
        while True:
            with ctx.workprec(bits):
                if bits not in self._balls:
                    self._balls[bits] = self._roots()
                generator, parameter = self._balls[bits]
                interval = ends(_in_parameter(reduced, generator)(parameter))
            yield interval
            bits *= 2

    def _roots(self) -> tuple[arb, arb]:
        generator = parameter = arb(0)
        if self.field:
            generator = enclose_root(arb_poly(self.field.polynomial.coeffs()), self.field.interval)
        if self.family:
            parameter = enclose_root(_in_parameter(self.family[0], generator), self.family[1])
        return generator, parameter

    def _least_size(self, reduced: fmpq_mpoly) -> fmpq:
        """Return a bound below the number's size unless it is 0: Cauchy's, for a polynomial that vanishes at it."""
        vanishing = TOWER.gen(2) - reduced
        for name, relation in self._relations:
            vanishing = relation.resultant(vanishing, name)
        sizes = [abs(c) for c in vanishing.coeffs()]
        return sizes[-1] / (sizes[-1] + max(sizes))


@dataclass(frozen=True)
class FieldNumber:
    """A polynomial in the generator and the parameter, with the real values that the embedding gives to those."""

    number: fmpq_mpoly
    embedding: Embedding


Constant = Expression | FieldNumber


def constant_value(number: Constant, digits: int) -> Fraction:
    """Return the constant itself if it is written as a rational, else a decimal of that many digits.

    An expression that cancels past MOST_CANCELLED_BITS comes out as 0. No claim rests on that.
    """
    if isinstance(number, FieldNumber):
        return number.embedding.approximate(number.number, digits)
    if (found := rational_value(number)) is not None:
        return fraction(found)
    needed, spare, number = 4 * (digits + GUARD_DIGITS), 64, expanded(number)
    while spare <= MOST_CANCELLED_BITS:
        with ctx.workprec(needed + spare):
            ball = ball_of(number)
        if ball.rel_accuracy_bits() >= needed:
            return Fraction(rounded(fraction(ball.mid().fmpq()), digits))
        spare *= 4
    return Fraction(0)


def point_value(point: Sequence[Constant], digits: int) -> tuple[Fraction, ...]:
    return tuple(constant_value(x, digits) for x in point)


def sign_at(g: Expression, point: Sequence[Constant]) -> int:
    """Return the exact sign of an expanded polynomial at the point, or raise Rejected if that cannot be decided.

    The coordinates are all expressions, or all numbers of one embedding. In the second case g is rational.
    """
    if isinstance(first := point[0], FieldNumber):
        assert isinstance(g, fmpq_mpoly)
        coordinates = [x.number for x in cast(Sequence[FieldNumber], point)]
        return first.embedding.sign(g.compose(*coordinates, ctx=first.number.context()))
    return sign(substituted(g, list(map(expanded, cast(Sequence[Expression], point))), first.context()))


def rationalised(u: Expression, digits: int) -> Expression:
    """Return the expression with its irrational constants rounded. A polynomial becomes a rational one."""

    def if_constant(part: Expression, value: Expression) -> Expression:
        return part.context().constant(rational(constant_value(part, digits))) if part.is_constant() else value

    def node(part: Call, values: list[Expression]) -> Expression:
        if part.is_constant():
            return part
        return call(part.name, list(map(if_constant, part.arguments, values)), part.ring)

    return if_constant(u, folded(lambda g: g, node)(u))


def rational_polynomial(g: Expression, digits: int) -> fmpq_mpoly:
    """Return a polynomial with its irrational coefficients rounded."""
    found = rationalised(g, digits)
    assert isinstance(found, fmpq_mpoly), "the expression is a polynomial"
    return found
