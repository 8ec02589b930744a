"""The same piece by simpler constraints, with the lemmas that prove them.

Needless powers keep every level of the relaxation loose: (1 - x^2)^3 >= 0 becomes 1 - x^2 >= 0, and x^2 + y^2 <= 0
becomes x = y = 0, by lemmas on cubes. Hidden equations keep every moment matrix singular, and every level loose where
two constraints only touch: x >= y >= z >= x gives x = y = z, and x >= 1 on the disc gives x = 1, y = 0.
"""

import math
from collections.abc import Sequence
from itertools import combinations

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import quadrics
from certify.cells.bounding.facts import Empty, Fact, constant, lemmas, monic
from certify.cells.lemmas import LemmaList
from certify.problem.statement import Piece
from relax.program.chart import Chart

Factors = Sequence[tuple[fmpq_mpoly, int]]

PAIRED = 6  # So many quadrics are compared in pairs. Each pair adds two tangents to every one of them.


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
        known.prove(smaller, known.square(1 / abs(unit), root, g), cubed=True)
        g, unit, factors = smaller, unit / abs(unit), lower
    return g


def _squarefree(h: fmpq_mpoly, known: LemmaList) -> fmpq_mpoly:
    """Return a known equation with the zeros of h, and no repeated factor."""
    factors = h.factor_squarefree()[1]
    while any(e > 1 for _, e in factors):
        factors = [(f, -(-e // 3)) for f, e in factors]
        for smaller in (-_product(factors), _product(factors)):
            known.prove(smaller, known.multiple(h, smaller**3 / h), cubed=True)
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
        squares, rest = quadrics.completed_squares(g)
        squares = [] if rest else squares
    else:
        halves = [(c, g.context().term(1, [k // 2 for k in e])) for e, c in g.terms()]
        squares = halves if sum(c * root**2 for c, root in halves) == g else []
    if any(w > 0 or root.is_constant() for w, root in squares):
        return []
    for w, root in squares:
        others = [known.square(v / w, other) for v, other in squares if other is not root]
        known.prove(-(root**2), known.square(-1 / w, root**0, g), *others)
        known.prove(root**2, known.square(fmpq(1), root))
    return [_squarefree(root**2, known) for _, root in squares]


def with_hidden_equations(piece: Piece, known: LemmaList) -> Piece:
    """Return the piece with its linear equations stated, and substituted into the other constraints, which are known.

    If that reveals no new equation, return the piece as it is, since the substitution would cost it its symmetries.
    """
    if len(piece.constraints) < 2 or Chart.of_simplex(piece.constraints):
        return piece
    start, rest, solved, gained = len(known.lemmas), piece, list[fmpq_mpoly](), False
    try:
        while rest.constraints:
            stated = next((h for h in rest.equations if h.total_degree() == 1), None)
            if (h := stated or _hidden(rest, known)) is None:
                break
            lower, vanished = _substituted(rest, h, known)
            rest = without_powers(lower, known)
            gained |= not stated or vanished or len(rest.equations) > len(lower.equations)
            solved.append(h)
    except Empty:  # It is for the search for a box to say so.
        gained = False
    if gained:
        return Piece(rest.inequalities, (*solved, *rest.equations))
    del known.lemmas[start:]
    return piece


def _hidden(piece: Piece, known: LemmaList) -> fmpq_mpoly | None:
    """Return a linear equation that follows from the linear and quadratic constraints, if one is found."""
    constraints = piece.constraints
    quadratic = [monic(g) for g in constraints if g.total_degree() == 2]
    # Two spheres touch on the plane in which they would meet.
    planes = [*constraints, *(g + sign * h for g, h in combinations(quadratic[:PAIRED], 2) for sign in (1, -1))]
    forms = [*constraints[0].context().gens(), *(g for g in planes if g.total_degree() == 1)]
    hull = quadrics.polyhedron([Fact(g) for g in constraints], forms)
    for form in forms:
        above, below = hull.ceiling(form), hull.ceiling(-form)
        if above and below and above.polynomial == -below.polynomial:
            known.adopt(piece, lemmas(constraints, (above, below)))
            return below.polynomial
    return None


def _substituted(piece: Piece, h: fmpq_mpoly, known: LemmaList) -> tuple[Piece, bool]:
    """Eliminate the first variable of h, and drop what always holds, or raise Empty. Say if some g >= 0 became 0."""

    def remainder(g: fmpq_mpoly) -> fmpq_mpoly:
        quotient, rest = divmod(g, h)
        if rest.is_constant() and constant(rest) < 0:
            raise Empty(Fact(rest))
        if quotient and not rest.is_constant():
            known.prove(rest, known.square(fmpq(1), g**0, g), known.multiple(h, -quotient))
        return rest

    remainders, count = list(map(remainder, piece.constraints)), len(piece.inequalities)
    kinds = (remainders[:count], remainders[count : count + len(piece.equations)])
    return Piece(*(tuple(g for g in kind if not g.is_constant()) for kind in kinds)), not all(kinds[0])
