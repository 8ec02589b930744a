"""The simple sets that "and" and "or" join: a named domain, a box, a polygon, or a chain of inequalities."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import fmpq_mpoly

from certify.errors import InputError
from certify.problem.domains import standard_domain
from certify.problem.expression import Call, Expression, is_polynomial, substituted, subtract
from certify.reading import limits
from certify.reading.geometry.constraints import SignConstraint, Union, constraints_of, intersection, without_kinks
from certify.reading.geometry.polygons import convex_pieces
from certify.reading.sets.boxes import Intervals, is_set, read_boxes
from certify.reading.sets.named import named_domain, variables_text
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.lists import check_chain, enclosed, members, split, split_tuple
from certify.reading.syntax.numbers import constant
from certify.reading.syntax.parser import parse
from certify.reading.syntax.roots import with_angles_as_roots
from certify.reading.syntax.tokens import OPEN_CASE, RELATIONS, Token, Tokens, check_limit, shown, source_text


@dataclass(frozen=True)
class SimpleSet:
    """What is known of a simple set before the variables are. `union` gives its inequalities, once they are known.

    `sides` are the expressions in it, which may name variables. A set without any may imply a `dimension`. It counts
    as `count` conditions toward the limit.
    """

    union: Callable[[ExpressionArithmetic], Union]
    sides: Sequence[Tokens] = ()
    dimension: int | None = None
    count: int = 1
    is_bare_box: bool = False  # As [0,1] is, and "x in [0,1]" is not.


def is_name(tokens: Tokens) -> bool:
    """Return whether the tokens are words and hyphens alone, as in "unit cross-polytope"."""
    return tokens[0].kind == "word" and all(token.kind in ("word", "-") for token in tokens)


def simple_sets(tokens: Tokens) -> list[SimpleSet]:
    """Return the simple sets whose union the tokens state. A finite set, or a union of boxes, gives more than one."""
    sides, relations = split(tokens, *RELATIONS, "in")
    if [relation.kind for relation in relations] == ["in"]:
        return _membership(sides[0], relations[0], sides[1])
    if relations:
        _require_closed(sides, relations)
        check_chain(sides, relations)
        return [SimpleSet(partial(_chain, sides, relations), sides, count=len(relations))]
    if tokens[0].text.lower() == "polygon":
        return [SimpleSet(partial(_polygon, _vertices(tokens[1:], tokens[0]), tokens[0]), dimension=2)]
    if is_name(tokens):
        name = source_text(tokens)
        return [SimpleSet(partial(_named, name, tokens[0]), dimension=named_domain(name)[1])]
    if is_set(tokens):
        boxes = read_boxes(tokens)
        return [SimpleSet(partial(_box, box, (), tokens[0]), dimension=len(box), is_bare_box=True) for box in boxes]
    raise tokens[0].error("a condition is needed: a name such as ball, a box such as [0,1], or a relation with <=")


def _require_closed(sides: Sequence[Tokens], relations: Sequence[Token]) -> None:
    for relation in relations:
        if relation.kind in ("<", ">") and relation.text != OPEN_CASE:
            closed = "".join(source_text(side) + r.kind[0] + "=" * (r.kind != "=") for side, r in zip(sides, relations))
            advice = shown(closed + source_text(sides[-1]), 60) if relation.source else f"{relation.kind}="
            raise relation.error(f"a strict inequality does not give a closed domain; write {advice}")
        if relation.kind in ("!=", "in"):
            raise relation.error(f"'{relation.kind}' does not give a closed domain here; use <=, >= or =")


def _membership(member: Tokens, at: Token, tokens: Tokens) -> list[SimpleSet]:
    """Read "x in [0,1]" or "(x,y) in [0,1]^2"."""
    boxes, sides = read_boxes(tokens), split_tuple(member)[0]
    if len(sides) != len(boxes[0]):
        raise at.error(f"the set has dimension {len(boxes[0])}, but what is in it has dimension {len(sides)}")
    return [SimpleSet(partial(_box, box, sides, at), sides, count=2 * len(sides)) for box in boxes]


def _vertices(tokens: Tokens, at: Token) -> list[list[Tokens]]:
    """Read the bracket after "polygon": its vertices, or one list of them."""
    points = members(tokens) if enclosed(tokens) else []
    points = members(points[0]) if len(points) == 1 else points
    vertices = [members(point) for point in points]
    if len(vertices) < 3 or any(len(vertex) != 2 for vertex in vertices):
        raise at.error("a polygon has three or more vertices in the plane, as in polygon((0,0), (2,0), (1,1))")
    check_limit(at, "the polygon is", len(vertices), limits.VERTICES, "{} vertices")
    return vertices


def _named(name: str, at: Token, arithmetic: ExpressionArithmetic) -> Union:
    canonical, dimension = named_domain(name)
    if dimension not in (None, len(arithmetic.variables)):
        cause = f"{shown(name)} needs {dimension} variables, but {variables_text(arithmetic.variables)}"
        raise InputError(f"{at.key}: {cause}")
    return [constraints_of(standard_domain(canonical, arithmetic.variables))]


def _box(intervals: Intervals, sides: Sequence[Tokens], at: Token, arithmetic: ExpressionArithmetic) -> Union:
    """Each side lies in its interval. Without sides, each variable does."""
    if not sides and len(intervals) != len(arithmetic.variables):
        cause = f"the box has dimension {len(intervals)}, but {variables_text(arithmetic.variables)}"
        raise InputError(f"{at.key}: {cause}; give one interval for each, as in [0,1]x[0,2], or list them in vars=")
    context, constraints = arithmetic.context, []
    for x, ends in zip([parse(side, arithmetic) for side in sides] or context.gens(), intervals):
        a, b = (substituted(end, (), context) for end in ends)
        constraints += [SignConstraint(_difference(x, a)), SignConstraint(_difference(b, x))]
    return _polynomial_union(constraints, at)


def _polygon(vertices: Sequence[Sequence[Tokens]], at: Token, arithmetic: ExpressionArithmetic) -> Union:
    if len(arithmetic.variables) != 2:
        raise InputError(f"{at.key}: a polygon needs 2 variables, but {variables_text(arithmetic.variables)}")
    points = [[with_angles_as_roots(constant(x, arithmetic.variables)) for x in vertex] for vertex in vertices]
    return [[SignConstraint(g) for g in piece] for piece in convex_pieces(points, at)]


def _chain(sides: Sequence[Tokens], relations: Sequence[Token], arithmetic: ExpressionArithmetic) -> Union:
    constraints = []
    for (u, v), relation in zip(pairwise(parse(side, arithmetic) for side in sides), relations):
        pairs = {"<": [(v, u)], ">": [(u, v)], "=": [(u, v), (v, u)]}[relation.kind[0]]
        constraints += [SignConstraint(_difference(*pair), relation.kind in ("<", ">")) for pair in pairs]
    return _polynomial_union(constraints, sides[0][0])


def _difference(u: Expression, v: Expression) -> Expression:
    """Return u - v. Polynomials were charged for when they were read."""
    return u - v if isinstance(u, fmpq_mpoly) and isinstance(v, fmpq_mpoly) else subtract(u, v)


def _polynomial_union(constraints: Sequence[SignConstraint], at: Token) -> Union:
    """Return the set without abs, max and min, or raise InputError if it is then not given by polynomials."""
    union: Union = [[]]
    for constraint in constraints:
        union = intersection(union, without_kinks(constraint, lambda part: not part.is_constant()))
    if not all(is_polynomial(c.g) for part in union for c in part if isinstance(c.g, Call)):
        cause = "a set is given by polynomials, abs, max and min of the variables; clear any root or denominator"
        raise at.error(cause)
    return union
