"""Linear equations that inequalities imply: x >= y >= z >= x gives x = y = z, and x >= 1 on the disc x = 1, y = 0.

While they are hidden no moment matrix is definite, and where two constraints only touch no level is tight.
"""

from itertools import combinations

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import quadrics
from certify.cells.bounding.facts import Empty, Fact, constant, lemmas, monic
from certify.cells.lemmas import LemmaList
from certify.cells.radical import without_powers
from certify.problem.statement import Piece
from relax.program.chart import Chart

# So many quadrics are compared in pairs. Each pair adds two tangents to every one of them.
PAIRED = 6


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
    """Return the constraints without the first variable of h, less those that always hold, or raise Empty.

    Also say whether an inequality has become 0 >= 0.
    """

    def remainder(g: fmpq_mpoly) -> fmpq_mpoly:
        quotient, rest = divmod(g, h)
        if rest.is_constant() and constant(rest) < 0:
            raise Empty(Fact(rest))
        if quotient and not rest.is_constant():
            known.prove(rest, [known.square(fmpq(1), g**0, g)], [known.multiple(h, -quotient)])
        return rest

    remainders, count = list(map(remainder, piece.constraints)), len(piece.inequalities)
    kinds = (remainders[:count], remainders[count : count + len(piece.equations)])
    return Piece(*(tuple(g for g in kind if not g.is_constant()) for kind in kinds)), not all(kinds[0])
