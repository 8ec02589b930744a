"""The same piece by constraints without needless powers, which would keep every level of the relaxation loose.

(1 - x^2)^3 >= 0 becomes 1 - x^2 >= 0, and x^2 + y^2 <= 0 becomes x = y = 0. Lemmas on cubes prove the new constraints.
"""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding.quadrics import completed_squares
from certify.cells.lemmas import LemmaList
from certify.problem.statement import Piece

Factors = Sequence[tuple[fmpq_mpoly, int]]


def without_powers(piece: Piece, known: LemmaList) -> Piece:
    """Return the simpler piece, and derive its constraints from those of the given one, which are known."""
    inequalities, equations = [], []
    for g in piece.inequalities:
        if roots := _vanishing(g, known):
            equations += roots
        else:
            inequalities.append(_lowered(g, known))
    for h in piece.equations:
        equations += _vanishing(h, known) or _vanishing(-h, known) or [_squarefree(h, known)]
    return Piece(*(tuple({str(g): g for g in kind}.values()) for kind in (inequalities, equations)))


def _product(factors: Factors) -> fmpq_mpoly:
    return math.prod((f**e for f, e in factors[1:]), start=factors[0][0] ** factors[0][1])


def _lowered(g: fmpq_mpoly, known: LemmaList) -> fmpq_mpoly:
    """Return a known polynomial with the signs of g and no factor more than squared: x y^2 for x^3 y^4."""
    unit, factors = g.factor_squarefree()
    while any(e > 2 for _, e in factors):
        # The least exponents of the same parity whose cubes are no lower.
        lower = [(f, -(-e // 3) + (-(-e // 3) - e) % 2) for f, e in factors]
        root = _product([(f, (3 * k - e) // 2) for (f, k), (_, e) in zip(lower, factors)])
        smaller = unit / abs(unit) * _product(lower)
        known.prove(smaller, [known.square(1 / abs(unit), root, g)], cubed=True)
        g, unit, factors = smaller, unit / abs(unit), lower
    return g


def _squarefree(h: fmpq_mpoly, known: LemmaList) -> fmpq_mpoly:
    """Return a known equation with the zeros of h, and no repeated factor."""
    factors = h.factor_squarefree()[1]
    while any(e > 1 for _, e in factors):
        factors = [(f, -(-e // 3)) for f, e in factors]
        for smaller in (-_product(factors), _product(factors)):
            known.prove(smaller, multiples=[known.multiple(h, smaller**3 / h)], cubed=True)
        h = _product(factors)
    return h


def _vanishing(g: fmpq_mpoly, known: LemmaList) -> list[fmpq_mpoly]:
    """If the known g is -(a^2 + b^2 + ...), as a square, a quadric or term by term, return the equations a, b, ..."""
    if g.is_constant():
        return []
    unit, factors = g.factor_squarefree()
    if all(e % 2 == 0 for _, e in factors):
        squares = [(unit, _product([(f, e // 2) for f, e in factors]))]
    elif g.total_degree() == 2:
        squares, rest = completed_squares(g)
        squares = [] if rest else squares
    else:
        halves = [(c, g.context().term(1, [k // 2 for k in e])) for e, c in g.terms()]
        squares = halves if sum(c * root**2 for c, root in halves) == g else []
    if any(w > 0 or root.is_constant() for w, root in squares):
        return []
    for w, root in squares:
        others = [known.square(v / w, other) for v, other in squares if other is not root]
        known.prove(-(root**2), [known.square(-1 / w, root**0, g), *others])
        known.prove(root**2, [known.square(fmpq(1), root)])
    return [_squarefree(root**2, known) for _, root in squares]
