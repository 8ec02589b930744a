"""An expression taken apart: into its terms or factors, and a constraint into the side of a box."""

from flint import fmpq_mpoly

from certify.problem.expression import Call, Expression, add, call, flattened, folded, multiply, rational_value
from certify.problem.statement import Piece


def operands(u: Expression, name: str) -> tuple[Expression, ...]:
    """Return the terms of a sum or the factors of a product. Anything else is its own one operand."""
    return u.arguments if isinstance(u, Call) and u.name == name else (u,)


def tidied(u: Expression) -> Expression:
    """Return the expression flattened, with no minus before a whole sum, and with u log(u) for xlogx(u)."""

    def node(part: Call, arguments: list[Expression]) -> Expression:
        if part.name == "xlogx":
            return multiply(arguments[0], Call("log", tuple(arguments), part.ring))
        match operands(found := call(part.name, arguments, part.ring), "*"):
            case [scale, Call(name="+", arguments=terms)] if rational_value(scale) == -1:
                return add(*(multiply(scale, *operands(term, "*")) for term in terms))
        return found

    return flattened(folded(lambda g: g, node)(flattened(u)))


def split_constant(g: Expression) -> tuple[Expression, Expression]:
    """Return g as two summands: the terms that have a variable, and the constant ones."""
    zero = g.context().constant(0)
    varying: list[Expression] = [zero]
    constants: list[Expression] = [zero]
    for term in operands(tidied(g), "+"):
        first, *scale = operands(term, "*")
        if isinstance(first, fmpq_mpoly) and all(u.is_constant() for u in scale):
            constant = zero + first[(0,) * first.context().nvars()]
            varying += [multiply(first - constant, *scale)] * (first != constant)
            constants += [multiply(constant, *scale)] * (constant != 0)
        else:
            (constants if term.is_constant() else varying).append(term)
    return add(*varying), add(*constants)


def box_sides(piece: Piece, d: int) -> list[tuple[Expression, Expression]] | None:
    """Return the ends of the piece's interval in each variable, if it is stated as a product of intervals."""
    if piece.equations or len(piece.inequalities) != 2 * d:
        return None
    ends = {}
    for varying, constants in map(split_constant, piece.inequalities):
        if not isinstance(varying, fmpq_mpoly) or len(varying) != 1 or varying.total_degree() != 1:
            return None
        slope = varying.leading_coefficient()
        ends[varying.degrees().index(1), slope > 0] = multiply(varying.context().constant(-1 / slope), constants)
    return [(ends[i, True], ends[i, False]) for i in range(d)] if len(ends) == 2 * d else None
