"""Algebraic numbers by their minimal polynomials, and the generator in which a polynomial over a field is shortest."""

from dataclasses import dataclass
from fractions import Fraction

from flint import ctx, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz_poly

from certify.checker.theorem import Root, Theorem
from certify.present.values.numbers import field_coefficients
from certify.present.values.reals import FIRST_PRECISION, Embedding, ends, fraction
from certify.problem.constants import real_root_balls
from certify.problem.products import exact_product, remainder
from certify.problem.statement import Exponent

# Square factors are taken out of a radicand by trial division with this many primes; a full factorisation may not end.
TRIAL_PRIMES = 2000

# In characters. No other generator brings a longer polynomial down to a page, and changing it would be slow.
LONGEST_REWRITTEN = 10_000
DEFINITION = 30  # "where a = 0.123... is a root of"
TRIED_COEFFICIENTS = 3


@dataclass(frozen=True)
class Algebraic:
    """A number of the field, with its irreducible polynomial."""

    number: fmpq_poly
    field: Root | None
    minimal: fmpz_poly

    def bounds(self, digits: int) -> tuple[Fraction, Fraction]:
        """Return bounds that agree to the digits."""
        return Embedding(self.field).bounds(self.number, digits)

    def index(self) -> int:
        """Return how many real roots of the minimal polynomial lie below the number."""
        with ctx.workprec(FIRST_PRECISION):
            roots = sorted(map(ends, real_root_balls(fmpq_poly(self.minimal))))
        digits = 1
        while True:
            low, high = self.bounds(digits)
            meeting = [i for i, (a, b) in enumerate(roots) if fraction(a) <= high and low <= fraction(b)]
            if len(meeting) == 1:
                return meeting[0]
            digits *= 2


@dataclass(frozen=True)
class Form:
    """A polynomial whose coefficients are polynomials in the generator, or are constants if there is none."""

    terms: dict[Exponent, fmpq_poly]
    generator: Algebraic | None


def exact_error(theorem: Theorem) -> Algebraic | None:
    """Return E, if the theorem is exact."""
    if theorem.value is None or theorem.minimal_polynomial is None:
        return None
    return Algebraic(theorem.value, theorem.field, fmpz_poly(list(theorem.minimal_polynomial[::-1])))


def shortest_form(polynomial: fmpq_mpoly, theorem: Theorem) -> Form:
    """Return the polynomial in terms of one square root if it can be, else of the generator that takes least room.

    That is E, whose polynomial is known already, or one of the coefficients, or the field's own generator.
    """
    field, error, terms = theorem.field, exact_error(theorem), field_coefficients(polynomial)
    if field is None or error is None:
        return Form(terms, None)
    terms = {k: remainder(c, field.polynomial) for k, c in terms.items()}
    irrational = next((c for c in terms.values() if c.degree() > 0), None)
    if irrational is None:
        return Form(terms, None)
    own = Form(terms, Algebraic(fmpq_poly([0, 1]), field, field.polynomial.numer()))
    if (root := _square_root(irrational, field)) and (form := _rewrite(terms, root, field)):
        return form
    if _length(own, error) > LONGEST_REWRITTEN:
        return own
    distinct = {str(c): c for c in terms.values() if c.degree() > 0}
    generators = [error, *(_algebraic(distinct[key], field) for key in sorted(distinct, key=len)[:TRIED_COEFFICIENTS])]
    forms = [*filter(None, (_rewrite(terms, generator, field) for generator in generators)), own]
    return min(forms, key=lambda form: _length(form, error))


def _length(form: Form, error: Algebraic) -> int:
    """Return about how many characters the distinct coefficients take, with the definition of the generator."""
    definition = DEFINITION + len(str(form.generator.minimal)) if form.generator and form.generator != error else 0
    return definition + sum(map(len, {f"{c.numer()}/{c.denom()}" for c in form.terms.values()}))


def _algebraic(number: fmpq_poly, field: Root) -> Algebraic:
    """The minimal polynomial of a number is that of multiplication by it."""
    degree = field.polynomial.degree()
    images = [remainder(number.left_shift(i), field.polynomial) for i in range(degree)]
    return Algebraic(number, field, fmpq_mat([[image[j] for j in range(degree)] for image in images]).minpoly().numer())


def _in_powers(numbers: list[fmpq_poly], base: fmpq_poly, count: int, field: Root) -> list[fmpq_poly] | None:
    """Return the numbers as combinations of the first powers of the base, which are independent, if they all are."""
    powers = [fmpq_poly([1])]
    while len(powers) < count:
        powers.append(remainder(exact_product(powers[-1], base), field.polynomial))
    rows = [[column[i] for column in (*powers, *numbers)] for i in range(field.polynomial.degree())]
    reduced, rank = fmpq_mat(rows).rref()
    if rank > count:
        return None
    return [fmpq_poly([reduced[i, count + j] for i in range(count)]) for j in range(len(numbers))]


def _rewrite(terms: dict[Exponent, fmpq_poly], generator: Algebraic, field: Root) -> Form | None:
    rewritten = _in_powers(list(terms.values()), generator.number, generator.minimal.degree(), field)
    return Form(dict(zip(terms, rewritten)), generator) if rewritten else None


def _square_root(number: fmpq_poly, field: Root) -> Algebraic | None:
    """Return the positive root of an integer that generates the same field as the irrational number, if one does."""
    relation = _in_powers([remainder(exact_product(number, number), field.polynomial)], number, 2, field)
    if relation is None:
        return None
    half = relation[0][1] / 2
    square = relation[0][0] + half**2  # of number - half
    radicand, scale = square.p * square.q, fmpq(square.q)
    for prime, power in radicand.factor(trial_limit=TRIAL_PRIMES):
        radicand, scale = radicand // prime ** (power - power % 2), scale / prime ** (power // 2)
    root = (number - half) * scale
    return Algebraic(root * Embedding(field).sign(root), field, fmpz_poly([-radicand, 0, 1]))


def is_in_square_roots(number: Algebraic) -> bool:
    """Say whether the number has degree 2, or degree 4 and a resolvent cubic with a rational root."""
    if number.minimal.degree() != 4:
        return number.minimal.degree() == 2
    d, c, b, a, _ = (fmpq_poly(number.minimal) / number.minimal[4]).coeffs()
    return bool(fmpq_poly([4 * b * d - a * a * d - c * c, a * c - 4 * d, -b, 1]).roots())
