"""The key `interpolate`: the points at which the approximant must equal f, and whether any approximant can."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flint import fmpq, fmpq_mat

from certify.errors import InputError
from certify.problem.expression import Expression, rational_value
from certify.problem.statement import Condition, Derivative, Problem
from certify.reading import limits
from certify.reading.keys.forms import FormArithmetic
from certify.reading.keys.piecewise import Branches
from certify.reading.sets.named import variables_text
from certify.reading.syntax.lists import enclosed, require_commas, split, split_tuple
from certify.reading.syntax.numbers import constant
from certify.reading.syntax.tokens import DECIMAL_COMMA, Tokens, check_limit, has, source_text

Node = tuple[Expression, ...]
Values = list[fmpq]  # Of one polynomial, at each node.

# Numbers on a line whose commas could be decimal ones: "0,5" alone, or beside another separator as in "0,5; 1,5".
_DECIMAL_LIST = re.compile(r"\A\s*-?[0-9]+,[0-9]+\s*\Z|;|,\s")


def with_nodes(problem: Problem, branches: Branches | None, tokens: Tokens) -> Problem:
    """Return the problem with its rational nodes. Others, and those where f is in pieces, become conditions."""
    nodes, conditions, forms = [], list[Condition](), FormArithmetic(problem, branches)
    one, orders = forms.constant(1), (0,) * len(problem.variables)
    for node in _read_nodes(tokens, problem.variables):
        point = tuple(x for x in map(rational_value, node) if x is not None)
        if len(point) == len(node) and forms.has_usual_f_at(node, False):
            nodes.append(point)
        else:
            terms = (Derivative(one, "p", orders, node), Derivative(-one, "f", orders, node))
            conditions += forms.with_pieces_of_f(Condition(terms, forms.constant(0), "="), tokens[0])
    return replace(problem, nodes=tuple(nodes), conditions=tuple(conditions))


def _read_nodes(tokens: Tokens, variables: Sequence[str]) -> tuple[Node, ...]:
    """Return the distinct points of "(0,0),(1,0)" or of a list of points. In one variable, numbers are points."""
    if enclosed(tokens):
        if len(tokens) == 2:
            return ()
        inner = split(tokens[1:-1], ",")[0]
        is_on_line = len(variables) == 1 and tokens[0].kind != "("
        if is_on_line or enclosed(tokens[1:-1]) or (all(map(enclosed, inner)) and has(inner[0], ",")):
            tokens = tokens[1:-1]
    points, commas = split(tokens, ",", "and")
    for before, token in pairwise(tokens):
        if before.kind in ("number", ")", "]") and token.kind in ("(", "["):
            raise token.error("a comma is missing between two points, or else an operator here")
    check_limit("interpolate", "it is", len(points), limits.NODES, "{} points")
    if len(variables) > 1 and not any(map(enclosed, points)) and len(points) == len(variables):
        return (_point(tokens, variables),)
    if len(variables) == 1:
        require_commas(points)
        for comma in commas:
            if comma.between_digits and _DECIMAL_LIST.search(comma.source):
                raise comma.error(f"write two points as (a),(b); {DECIMAL_COMMA}")
    nodes = [_point(point, variables) for point in points]
    distinct = tuple(node for i, node in enumerate(nodes) if node not in nodes[:i])
    if len(distinct) < len(nodes):
        remedy = "for that, give subject=\"p'(0)=f'(0)\" or the like"
        warnings.warn(f"interpolate: a repeated point counts once, and fixes no slope; {remedy}", stacklevel=2)
    return distinct


def _point(tokens: Tokens, variables: Sequence[str]) -> Node:
    coordinates, commas = split_tuple(tokens)
    if len(coordinates) != len(variables):
        is_long = len(coordinates) > len(variables) and any(comma.between_digits for comma in commas)
        remedy = DECIMAL_COMMA if is_long else "put each point in brackets, with a number for each variable"
        raise tokens[0].error(f"a point has dimension {len(coordinates)}, but {variables_text(variables)}; {remedy}")
    if any(source_text([comma]) == ";" for comma in commas) and (decimal := [c for c in commas if c.between_digits]):
        raise decimal[0].error(DECIMAL_COMMA)
    point = tuple(constant(x, variables) for x in coordinates)
    if any(max(abs(x.p), x.q) > 10**limits.NODE_DIGITS for x in map(rational_value, point) if x is not None):
        raise tokens[0].error(f"a coordinate is past the limit of {limits.NODE_DIGITS} digits")
    return point


def check_interpolation(problem: Problem) -> None:
    """Raise InputError unless some combination of the directions equals f at every node of a classical problem.

    Only values at the nodes matter. If V is a basis of those of degree <= n, then V and the x_i V span degree n + 1,
    and V and the (x_i - x_1) V span the directions of `least`. So the monomials are never listed.
    """
    nodes = problem.nodes
    if not nodes or problem.degree >= min(len(nodes) - 1, problem.polynomial.total_degree()):
        return
    coordinates = [list(values) for values in zip(*nodes)]
    basis = newest = [[fmpq(1)] * len(nodes)] if problem.degree >= 0 else []
    for _ in range(problem.degree):
        newest = _independent(basis, _products(coordinates, newest))
        basis = basis + newest
    if problem.least:
        differences = [[x - first for x, first in zip(values, coordinates[0])] for values in coordinates[1:]]
        basis = basis + _independent(basis, _products(differences, basis))
    if _independent(basis, [[problem.polynomial(*node) for node in nodes]]):
        points = "this point" if len(nodes) == 1 else f"all {len(nodes)} points"
        cause = f"no approximant of degree {problem.degree} equals f at {points}"
        raise InputError(f"interpolate: the conditions cannot all hold, as {cause}; drop a point or raise the degree")


def _products(left: list[Values], right: list[Values]) -> list[Values]:
    return [[a * b for a, b in zip(u, v)] for u in left for v in right]


def _independent(basis: list[Values], others: list[Values]) -> list[Values]:
    """Return those of the others that are not combinations of the basis and of the others before them."""
    if not others or len(basis) == len(others[0]):
        return []
    vectors = basis + others
    echelon, rank = fmpq_mat(vectors).transpose().rref()
    pivots = (next(j for j in range(len(vectors)) if echelon[i, j] != 0) for i in range(len(basis), rank))
    return [vectors[j] for j in pivots]
