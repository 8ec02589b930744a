"""Algebraic numbers by their minimal polynomials, and the generator in which a polynomial over a field is shortest."""

import string
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from certify.algebra.fields import NumberField, X
from certify.algebra.polynomials import lifted
from certify.algebra.roots import ends
from certify.checker.roots import count_roots
from certify.checker.theorem import Interval, Root, field_coefficients
from certify.present.values.constants import FIRST_PRECISION, Constant, Embedding, sign_at
from certify.present.values.decimals import GUARD_DIGITS, fraction, rational, truncated_text
from certify.problem.constants import real_root_balls
from certify.problem.products import remainder
from certify.problem.statement import Exponent, ring

# Square factors are taken out of a radicand by trial division with this many primes; a full factorisation may not end.
TRIAL_PRIMES = 2000

# In characters. No other generator brings a longer polynomial down to a page, and changing it would be slow.
LONGEST_REWRITTEN = 10_000
DEFINITION = 30  # characters of "where a = 0.123... is a root of"
TRIED_COEFFICIENTS = 3  # The shortest few are tried as the generator.


@dataclass(frozen=True)
class Algebraic:
    """A polynomial in the generator of the field, with the minimal polynomial of the real number that it is."""

    number: fmpq_poly
    field: Root | None
    minimal: fmpz_poly

    def leading_digits(self, digits: int, power: int = 0) -> str:
        """Return the first digits of the number divided by 10^power, every one proved, and "..." if more follow."""
        embedding, number, working = Embedding(self.field), self.number / fmpq(10) ** power, digits + GUARD_DIGITS
        while True:
            low, high = (truncated_text(bound, digits) for bound in embedding.bounds(number, working))
            if low == high:
                return low
            working *= 2

    def index(self) -> int:
        """Return how many real roots of the minimal polynomial lie below the number."""
        with ctx.workprec(FIRST_PRECISION):
            roots = sorted(map(ends, real_root_balls(fmpq_poly(self.minimal))))
        digits = 1
        while True:
            low, high = Embedding(self.field).bounds(self.number, digits)
            meeting = [i for i, (a, b) in enumerate(roots) if fraction(a) <= high and low <= fraction(b)]
            if len(meeting) == 1:
                return meeting[0]
            digits *= 2

    def equals(self, x: Constant) -> bool:
        """Decide exactly whether x is this number: a root of its polynomial, in an interval that holds no other.

        Raise Rejected if x is undefined, or if a sign cannot be decided.
        """
        context = ring(("t",))
        t, (low, high) = context.gen(0), self._interval
        is_root = sign_at(lifted(fmpq_poly(self.minimal), context), [x]) == 0
        return is_root and sign_at(t - low, [x]) >= 0 >= sign_at(t - high, [x])

    @cached_property
    def _interval(self) -> Interval:
        digits = 20
        while True:
            low, high = map(rational, Embedding(self.field).bounds(self.number, digits))
            if low == high or count_roots(fmpq_poly(self.minimal), low, high) == 1:
                return low, high
            digits *= 2


@dataclass(frozen=True)
class PolynomialForm:
    """A polynomial whose coefficients are polynomials in the generator, or are rational if there is none."""

    terms: dict[Exponent, fmpq_poly]
    generator: Algebraic | None


def shortest_form(polynomial: fmpq_mpoly, error: Algebraic | None) -> PolynomialForm:
    """Return a polynomial over the field of the exact error E, written in the generator that takes least room.

    That is one square root if possible. Else it is E, whose minimal polynomial is printed anyway, or one of the
    coefficients, or the certificate's generator. With E = a^2 and a^3 = 2, x + a is x + E^2/2.
    """
    terms = field_coefficients(polynomial)
    if error is None or error.field is None:
        return PolynomialForm(terms, None)
    field = NumberField(error.field)
    terms = {k: remainder(c, field.modulus) for k, c in terms.items()}
    irrational = {str(c): c for c in terms.values() if c.degree() > 0}
    if not irrational:
        return PolynomialForm(terms, None)

    def rewritten(generator: Algebraic) -> PolynomialForm | None:
        found = field.in_powers_of(generator.number, list(terms.values()))
        return PolynomialForm(dict(zip(terms, found)), generator) if len(found) == len(terms) else None

    if (root := _square_root(next(iter(irrational.values())), field)) and (form := rewritten(root)):
        return form
    given = PolynomialForm(terms, Algebraic(X, field.root, field.modulus.numer()))
    if _length(given, error) > LONGEST_REWRITTEN:
        return given
    shortest = (irrational[text] for text in sorted(irrational, key=len)[:TRIED_COEFFICIENTS])
    generators = [error, *(Algebraic(c, field.root, field.minimal_polynomial(c)) for c in shortest)]
    return min([*filter(None, map(rewritten, generators)), given], key=lambda form: _length(form, error))


def _length(form: PolynomialForm, error: Algebraic) -> int:
    """Return about how many characters the distinct coefficients take, with the definition of the generator."""
    definition = DEFINITION + len(str(form.generator.minimal)) if form.generator and form.generator != error else 0
    return definition + sum(map(len, {f"{c.numer()}/{c.denom()}" for c in form.terms.values()}))


def _square_root(number: fmpq_poly, field: NumberField) -> Algebraic | None:
    """Return the sqrt(n), for an integer n, that generates the same field as the irrational number, if one does."""
    # If number^2 = b * number + c for rationals b and c, then (number - b/2)^2 is rational.
    centred = number - field.times(number, number)[number.degree()] / number.leading_coefficient() / 2
    if (square := field.times(centred, centred)).degree() > 0:
        return None
    radicand, scale = square[0].p * square[0].q, fmpq(square[0].q)
    for prime, power in radicand.factor(trial_limit=TRIAL_PRIMES):
        radicand, scale = radicand // prime ** (power - power % 2), scale / prime ** (power // 2)
    root = centred * scale
    return Algebraic(root * Embedding(field.root).sign(root), field.root, fmpz_poly([-radicand, 0, 1]))


def is_in_square_roots(number: Algebraic) -> bool:
    """Say whether the number has degree 2, or degree 4 and a resolvent cubic with a rational root."""
    if number.minimal.degree() != 4:
        return number.minimal.degree() == 2
    d, c, b, a, _ = (fmpq_poly(number.minimal) / number.minimal[4]).coeffs()
    return bool(fmpq_poly([4 * b * d - a * a * d - c * c, a * c - 4 * d, -b, 1]).roots())


def free_name(variables: Sequence[str]) -> str:
    """Return a short name that no variable has."""
    names = [*string.ascii_lowercase, *(f"a{i}" for i in range(len(variables)))]
    return next(name for name in names if name not in variables)
