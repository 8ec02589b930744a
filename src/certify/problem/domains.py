"""The domains that have names, and the normal form of a piece."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import product

from flint import fmpq, fmpq_mpoly

from certify.problem.statement import Piece, Problem, ring

# In one variable the hypercube is also the cross-polytope, and the earlier name is used.
NAMES = ("simplex", "hypercube", "cross-polytope", "ball", "sphere")


def standard_domain(name: str, variables: Sequence[str]) -> Piece[fmpq_mpoly]:
    """Return the constraints of one of NAMES, in normal form."""
    x, one = ring(variables).gens(), ring(variables).constant(1)
    match name:
        case "simplex":
            return Piece((*x, one - sum(x)))
        case "cross-polytope":
            return Piece(tuple(one - sum(terms) for terms in product(*((t, -t) for t in x))))
        case "ball":
            return Piece((one - sum(t * t for t in x),))
        case "hypercube":
            return Piece(tuple(g for t in x for g in (1 + t, 1 - t)))
        case "sphere":
            return Piece(equations=(sum(t * t for t in x) - one,))
    raise ValueError(f"no domain is named {name}")


def domain_name(problem: Problem) -> str | None:
    """Return the name of the domain that has just these constraints, in any order and scale, or None."""
    constraints = problem.domain[0].constraints
    if len(problem.domain) != 1 or not all(isinstance(g, fmpq_mpoly) for g in constraints):
        return None
    if (piece := normal_piece(constraints)) is None:
        return None
    # The cross-polytope's 2^d facets are listed only for a piece that has as many.
    given, facets = fingerprint(piece), 2 ** len(problem.variables)
    names = (name for name in NAMES if name != "cross-polytope" or len(given) == facets)
    return next((name for name in names if fingerprint(standard_domain(name, problem.variables)) == given), None)


def fingerprint(piece: Piece) -> frozenset[str]:
    """Return a value that two pieces share exactly when they have the same set of constraints."""
    return frozenset(map(str, piece.constraints))


def normal_piece(constraints: Iterable[fmpq_mpoly]) -> Piece | None:
    """Return the piece on which each constraint is >= 0, or None if a constant one is false.

    Each is scaled so that its terms of highest degree have coprime whole coefficients. That scale does not depend on
    the order or the signs of the variables, so mirror images stay mirror images. Repeats and true constants are
    dropped, and g with -g becomes an equation with a positive leading coefficient.
    """
    scaled = {}
    for g in constraints:
        if not g.is_constant():
            degree = g.total_degree()
            normal = g / reduce(fmpq.gcd, (c for exponent, c in g.terms() if sum(exponent) == degree), fmpq(0))
            scaled[str(normal)] = normal
        elif g.leading_coefficient() < 0:
            return None
    equations = tuple(g for g in scaled.values() if str(-g) in scaled and g.leading_coefficient() > 0)
    return Piece(tuple(g for g in scaled.values() if str(-g) not in scaled), equations)
