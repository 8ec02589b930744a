"""Short closed forms for the coordinates of an exact signature. Each is guessed from its digits, and then proved."""

from collections.abc import Callable, Collection, Iterator
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mat, fmpz_poly

from certify.checker.theorem import Root, Theorem
from certify.errors import Rejected
from certify.present.finding.signature import members
from certify.present.values.algebraic import Algebraic
from certify.present.values.numbers import approximate, constant_value, rational
from certify.present.values.reals import Embedding
from certify.problem.budget import budget
from certify.problem.constants import sign
from certify.problem.expression import Expression, expanded, polynomial_at
from certify.problem.statement import ring

DEGREES = (1, 2, 4)  # those that square roots can have
HEIGHT = 10**4  # a polynomial with larger coefficients gives no short form
GUESS_DIGITS = 30  # far more than the coefficients have together, so that a chance relation is rare

# A number, known by the exact sign that it gives to any polynomial.
Signs = Callable[[fmpq_poly], int]


def closed_coordinates(theorem: Theorem, wanted: Collection[Fraction], digits: int) -> dict[Fraction, Algebraic]:
    """Return, for those of the wanted values that it can, the number that every coordinate with these digits is."""
    found = {value: number for value in wanted if (number := _guess(value))}
    seen = set()
    try:
        with budget(0):
            for value, signs in _coordinates(theorem, digits):
                seen.add(value)
                if value in found and not _is(found[value], signs):
                    del found[value]
    except Rejected:
        return {}
    return {value: number for value, number in found.items() if value in seen}


def _coordinates(theorem: Theorem, digits: int) -> Iterator[tuple[Fraction, Signs]]:
    def in_field(x: fmpq_mpoly, embedding: Embedding) -> Signs:
        return lambda q: embedding.sign(_in_t(q).compose(x, ctx=x.context()))

    def of_constant(x: Expression) -> Signs:
        return lambda q: sign(polynomial_at(_in_t(q), [expanded(x)], x.context()))

    for atom, embedding in members(theorem.signature, theorem):
        yield from ((approximate(x, embedding, digits), in_field(x, embedding)) for x in atom.point)
    for contact in theorem.contacts:
        yield from ((constant_value(x, digits), of_constant(x)) for x in contact.point)


def _in_t(q: fmpq_poly) -> fmpq_mpoly:
    return ring(("t",)).from_dict({(k,): c for k, c in enumerate(q.coeffs())})


def _is(number: Algebraic, signs: Signs) -> bool:
    """The coordinate must be a root of the same polynomial, in an interval that holds no other."""
    ends = number.field.interval if number.field else ()
    return not signs(fmpq_poly(number.minimal)) and all(signs(fmpq_poly([-x, 1])) == s for x, s in zip(ends, (1, -1)))


def _guess(value: Fraction) -> Algebraic | None:
    """Return a number of low degree and height that has these digits, by lattice reduction."""
    x, radius = rational(value), fmpq(1, 10 ** (GUESS_DIGITS - 5))
    for n in DEGREES if abs(value) < HEIGHT else ():
        rows = [[*(int(i == j) for j in range(n + 1)), (x**i * 10**GUESS_DIGITS).floor()] for i in range(n + 1)]
        q = fmpz_poly(fmpz_mat(rows).lll().tolist()[0][:-1])
        if q.degree() != n or max(map(abs, q.coeffs())) > HEIGHT or [k for _, k in q.factor()[1]] != [1]:
            continue
        q = q.factor()[1][0][0]
        shifted = fmpq_poly(q)(fmpq_poly([x, radius])).coeffs()
        # The linear term outweighs the others, in the value and in the slope: there is just one root that near.
        if abs(shifted[1]) > sum(max(k, 1) * abs(c) for k, c in enumerate(shifted) if k != 1):
            if n == 1:
                return Algebraic(fmpq_poly([fmpq(-q[0], q[1])]), None, q)
            return Algebraic(fmpq_poly([0, 1]), Root(fmpq_poly(q), (x - radius, x + radius)), q)
    return None
