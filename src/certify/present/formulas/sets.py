"""The sets of a problem as formulas: by a name, as boxes, or by their constraints."""

from collections.abc import Sequence

from flint import fmpq_mpoly

from certify.present.formulas.notation import Notation
from certify.present.values.expressions import box_sides, operands, split_constant
from certify.problem.domains import domain_name
from certify.problem.expression import Expression
from certify.problem.statement import Piece, Problem

PLANE_NAMES = {"ball": "disc", "sphere": "circle", "hypercube": "square", "simplex": "triangle"}


def familiar_name(problem: Problem) -> str | None:
    """Return what people call the domain, if it has two or more variables and just the constraints of a named one."""
    d = len(problem.variables)
    name = domain_name(problem) if d > 1 else None
    return PLANE_NAMES.get(name, name) if name and d == 2 else name


def domain_formula(problem: Problem, notation: Notation) -> str:
    """Return the domain by its constraints, which for a named one are the customary few."""
    x = notation.names
    if len(x) == 1 or (name := domain_name(problem)) is None:
        return set_formula(problem.domain, notation)
    if name == "hypercube":
        return notation.plain(f"[-1, 1]^{len(x)}")
    total = " + ".join({"cross-polytope": "|{}|", "simplex": "{}"}.get(name, "{}^2").format(v) for v in x)
    relations = [f"{', '.join(x)} >= 0"] * (name == "simplex") + [f"{total} {'=' if name == 'sphere' else '<='} 1"]
    return notation.braces(list(map(notation.plain, relations)))


def set_formula(pieces: Sequence[Piece], notation: Notation) -> str:
    """Return the union of the pieces."""
    return notation.union.join(_piece_formula(piece, notation) for piece in pieces)


def _piece_formula(piece: Piece, notation: Notation) -> str:
    if sides := box_sides(piece, len(notation.names)):
        return notation.box(sides)
    inequalities = [_relation(g, (">=", "<="), notation) for g in piece.inequalities]
    return notation.braces(inequalities + [_relation(h, ("=", "="), notation) for h in piece.equations])


def _relation(g: Expression, symbols: tuple[str, str], notation: Notation) -> str:
    """Return the constraint with its constant on the right, and a positive term first on the left."""
    moving, fixed = split_constant(g)
    lead = operands(operands(moving, "+")[0], "*")[0]
    flip = isinstance(lead, fmpq_mpoly) and lead.leading_coefficient() < 0
    left, right = (-moving, fixed) if flip else (moving, -fixed)
    return f"{notation.expression(left)} {notation.plain(symbols[flip])} {notation.expression(right)}"
