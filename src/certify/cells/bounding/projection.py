"""How far a bounded piece can extend, by the projection of a cylindrical algebraic decomposition.

Lazard's projection keeps the leading and trailing coefficients, the discriminants and the resultants of irreducible
factors. Over an interval without a root of what is left in the last variable, the signs of the constraints are constant
on whole cylindrical cells (McCallum, Parusiński and Paunescu, 2019).
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import comb

from flint import fmpq_mat, fmpq_mpoly

# The projection is given up past so many factors in one variable, or so much work in one resultant: about 0.1 s.
FACTORS = 24
RESULTANT_WORK = 30_000_000


def height(polynomial: fmpq_mpoly) -> int:
    """Return the bits of the longest coefficient, once the denominators are cleared."""
    return max((abs(c).bit_length() for c in fmpq_mat([polynomial.coeffs()]).numer_denom()[0].entries()), default=0)


def limit_bits(constraints: Sequence[fmpq_mpoly], kept: int) -> int | None:
    """Return b such that a piece with a point at which the kept variable is 2^b or more has no upper bound on it.

    The same holds for the variable's negative. Return None if the projection would cost too much.
    """
    factors = _irreducible(constraints)
    left = [i for i in range(constraints[0].context().nvars()) if i != kept]
    while left:
        i = min(left, key=lambda i: sum(g.degrees()[i] for g in factors))
        left.remove(i)
        holding = [g for g in factors if g.degrees()[i] > 0]
        pairs = [*((g, g.derivative(i)) for g in holding if g.degrees()[i] > 1), *combinations(holding, 2)]
        if len(holding) > FACTORS or any(_resultant_work(g, h) > RESULTANT_WORK for g, h in pairs):
            return None
        ends = [_coefficient(g, i, power) for g in holding for power in (0, g.degrees()[i])]
        others = [g for g in factors if g.degrees()[i] == 0]
        factors = _irreducible([*others, *ends, *(g.resultant(h, i) for g, h in pairs)])
    # By Cauchy's bound, the roots of an integer polynomial are less than 1 + its largest coefficient in size.
    return max(map(height, factors), default=0) + 1


def _irreducible(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    return list({repr(factor): factor for g in polynomials for factor, _ in g.factor()[1]}.values())


def _coefficient(g: fmpq_mpoly, i: int, power: int) -> fmpq_mpoly:
    return g.context().from_dict({(*e[:i], 0, *e[i + 1 :]): c for e, c in g.terms() if e[i] == power})


def _resultant_work(g: fmpq_mpoly, h: fmpq_mpoly) -> int:
    """Estimate the bits of the resultant, as if it were dense, times its degree."""
    m, n = int(g.total_degree()), int(h.total_degree())
    others = sum(a > 0 or b > 0 for a, b in zip(g.degrees(), h.degrees())) - 1
    return m * n * comb(m * n + others, others) * (n * height(g) + m * height(h) + 64)
