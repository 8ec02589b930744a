"""Short closed forms for the coordinates of an exact signature. Each is guessed from its digits, and then proved."""

from collections.abc import Collection
from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_poly

from certify.checker.theorem import Root
from certify.errors import Rejected
from certify.present.finding.unified import UnifiedTheorem
from certify.present.values.algebraic import Algebraic
from certify.present.values.constants import constant_value
from certify.present.values.decimals import rational
from certify.problem.budget import budget

DEGREES = (1, 2, 4)  # those that square roots can have
HEIGHT = 10**4  # a polynomial with larger coefficients gives no short form
GUESS_DIGITS = 30  # far more than the coefficients have together, so that a chance relation is rare


def closed_coordinates(theorem: UnifiedTheorem, wanted: Collection[Fraction], digits: int) -> dict[Fraction, Algebraic]:
    """Map rounded coordinates to simple algebraic numbers, such as 0.7071... to sqrt(2)/2, where that is proved.

    A value has an entry only if every coordinate of the lower proof that rounds to it is exactly that number.
    """
    guesses, proved = {value: number for value in wanted if (number := _guess(value))}, dict[Fraction, bool]()
    try:
        with budget(0):
            for x in (x for each in theorem.points for x in each.point):
                if (value := constant_value(x, digits)) in guesses:
                    proved[value] = proved.get(value, True) and guesses[value].equals(x)
    except Rejected:
        return {}
    return {value: number for value, number in guesses.items() if proved.get(value)}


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
