"""The domain in parts, which overlap only in measure 0. On each part, one requirement gives the error."""

from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from itertools import groupby, pairwise, product
from typing import Any

from standalone.expressions.nodes import UNITY, Expression, gather
from standalone.expressions.places import sign_of
from standalone.norms.polygons import Wall, outside, polygon_of, walls_of
from standalone.norms.sparse import sparse
from standalone.rejection import require
from standalone.version2.intervals import Interval, Piece, compare, intervals_of
from standalone.version2.problem import GeneralProblem
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement

Part = tuple[Requirement, str, list[Any]]  # a box with its sides, a triangle with its corners, or a named domain


def cut_domain(statement: Statement, cuts: list[Expression]) -> Iterator[Part]:
    """Yield the parts for each expression of the error in turn."""
    errors = (r for r in statement.requirements if r.relation == "error")
    for _, own in groupby(errors, lambda r: r.owner[0]):
        yield from cut_once(statement.problem, [(r.owner[1], r.without_set(), [*r.piece]) for r in own], cuts)


def cut_once(
    problem: GeneralProblem, errors: list[tuple[int, Requirement, Piece]], cuts: list[Expression]
) -> Iterator[Part]:
    """Yield intervals in one variable, triangles in two, and boxes in more, unless the domain has a name."""
    names, d = problem.variables, len(problem.x)
    must_be_disjoint = list in (type(problem.stated["f"]), type(problem.stated.get("weight")))
    if d == 1:
        intervals = [(r, *ends) for _, r, piece in errors for ends in intervals_of([piece], names[0])]
        for a, b in pairwise(sorted([*cuts, *(x for _, *ends in intervals for x in ends)], key=cmp_to_key(compare))):
            holders = [r for r, low, high in intervals if compare(low, a) <= 0 <= compare(high, b) and compare(a, b)]
            require(len(holders) <= 1 or not must_be_disjoint, "pieces with their own f or weight overlap")
            yield from ((r, "box", [(a, b)]) for r in holders[:1])
    elif len(errors) == 1 and (name := domain_name(problem)):
        yield errors[0][1], name, []
    elif d == 2:
        for i, r, piece in errors:
            polygons = [polygon_of(walls_of(piece, names))]
            for walls in (walls_of(earlier, names) for earlier in problem.domain[:i]):
                polygons = [rest for each in polygons for rest in outside(each, walls, must_be_disjoint)]
            for polygon in polygons:
                yield from ((r, "triangle", [polygon[0][0], x, y]) for (x, _), (y, _) in pairwise(polygon[1:]))
    else:
        require(len(problem.domain) == 1, "the domain has no shape that is integrated")
        yield from ((r, "box", sides) for _, r, piece in errors if (sides := box_of(walls_of(piece, names), d)))


def domain_name(problem: GeneralProblem) -> str | None:
    """Return "ball", "simplex" or "cross-polytope", if the first piece has exactly the constraints of that domain."""

    def key(piece: Iterable[Expression]) -> set[frozenset[Any]]:
        terms = (sparse(g, problem.variables).items() for g in piece)
        return {frozenset((k, c.value if c.op == "number" else c) for k, c in g if sign_of(c)) for g in terms}

    x, given = problem.x, key(problem.domain[0])
    named = {"ball": [UNITY - Expression.dot(x, x)], "simplex": [*x, UNITY - gather("+", x)]}
    if len(given) == 2 ** len(x):
        named["cross-polytope"] = [UNITY - gather("+", each) for each in product(*((t, -t) for t in x))]
    matching = (name for name, piece in named.items() if key(piece) == given and (len(x) > 2 or name == "ball"))
    return next(matching, None)


def box_of(walls: list[Wall], d: int) -> list[Interval] | None:
    """Return the sides of the box with these walls, or None if it has no volume."""
    if not all(any(map(sign_of, wall[1:])) for wall in walls):
        return None
    require(all(sum(abs(sign_of(c)) for c in wall[1:]) == 1 for wall in walls), "the domain is no box")
    sides = []
    for i in range(1, d + 1):
        lows, highs = ([-wall[0] / wall[i] for wall in walls if sign_of(wall[i]) == side] for side in (1, -1))
        require(lows and highs, "the domain is unbounded")
        sides.append((max(lows, key=cmp_to_key(compare)), min(highs, key=cmp_to_key(compare))))
    return sides if all(compare(a, b) < 0 for a, b in sides) else None
