"""An expression taken apart: into its terms or factors, and a constraint into the side of a box."""

from flint import fmpq_mpoly

from certify.problem.expression import Call, Expression, add, call, flattened, folded, multiply, rational_value
from certify.problem.statement import Piece

Side = tuple[Expression, Expression]


def operands(u: Expression, name: str) -> tuple[Expression, ...]:
    """Return the terms of a sum or the factors of a product. Anything else is its own one operand."""
    return u.arguments if isinstance(u, Call) and u.name == name else (u,)


def tidied(u: Expression) -> Expression:
    """Return the expression flattened, and with no minus before a whole sum."""

    def node(part: Call, arguments: list[Expression]) -> Expression:
        match operands(found := call(part.name, arguments, part.ring), "*"):
            case [scale, Call(name="+", arguments=terms)] if rational_value(scale) == -1:
                return add(*(multiply(scale, *operands(term, "*")) for term in terms))
        return found

    return flattened(folded(lambda g: g, node)(flattened(u)))


def split_constant(g: Expression) -> tuple[Expression, Expression]:
    """Return the terms that have a variable, and the constant ones."""
    zero = g.context().constant(0)
    moving: list[Expression] = [zero]
    fixed: list[Expression] = [zero]
    for term in operands(tidied(g), "+"):
        first, *scale = operands(term, "*")
        if isinstance(first, fmpq_mpoly) and all(u.is_constant() for u in scale):
            constant = zero + first[(0,) * first.context().nvars()]
            moving += [multiply(first - constant, *scale)] * (first != constant)
            fixed += [multiply(constant, *scale)] * (constant != 0)
        else:
            (fixed if term.is_constant() else moving).append(term)
    return add(*moving), add(*fixed)


def box_sides(piece: Piece, d: int) -> list[Side] | None:
    """Return the ends of the piece's interval in each variable, if it is stated as a product of intervals."""
    if piece.equations or len(piece.inequalities) != 2 * d:
        return None
    ends = {}
    for moving, fixed in map(split_constant, piece.inequalities):
        if not isinstance(moving, fmpq_mpoly) or len(moving) != 1 or moving.total_degree() != 1:
            return None
        slope = moving.leading_coefficient()
        ends[moving.degrees().index(1), slope > 0] = multiply(moving.context().constant(-1 / slope), fixed)
    return [(ends[i, True], ends[i, False]) for i in range(d)] if len(ends) == 2 * d else None
