"""The problem."""

from functools import partial
from math import inf
from typing import Any

from standalone.all_versions.text import Scope, read_rational
from standalone.all_versions.values import entries, keys, records
from standalone.arithmetic.roots import Root
from standalone.expressions.nodes import NOUGHT, Expression, node
from standalone.expressions.places import Place
from standalone.parts import included
from standalone.reals.balls import settle
from standalone.rejection import require
from standalone.version2.grammar import Parser
from standalone.version2.intervals import Piece
from standalone.version2.space import Space


class GeneralProblem:
    """`f` and `weights` have one entry for each piece of the domain. `weights` is None for the relative error.

    With a `table`, each entry of `f` is the variable _f, which takes each row's value.
    """

    def __init__(self, problem: Any, field: Root) -> None:
        optional = "weight basis parity knots smooth subject norm error cell_degrees data"
        variables, domain, f, nodes, *_ = keys(problem, "variables domain f interpolate degree least", optional)
        self.stated, self.variables, d = problem, Scope(variables, field).variables, len(variables)
        self.x = [node("variable", value=name) for name in variables]
        self.table, weight = None, problem.get("weight", "1")
        if "data" in problem:
            require(f is None and nodes == [] and "norm" not in problem, "a table comes with f, nodes or a norm")
            self.table = included("a table")(problem["data"], variables)
        self.domain = self.read_set(domain)
        self.f = [node("variable", value="_f")] * len(domain) if self.table else self.for_each_piece(f)
        require("error" not in problem or (problem["error"] and "weight" not in problem), "error is empty, or weighted")
        self.weights = None if weight is True else self.for_each_piece(weight)
        self.nodes = [[Expression.of(read_rational(x)) for x in entries(point, d)] for point in entries(nodes)]
        require(not (nodes and type(f) is list), "there are nodes, and f is a list")
        self.space = Space(problem, self.x, self.read)

    def read(self, text: Any) -> Expression:
        return Parser(text, dict(zip(self.variables, self.x))).expression

    def read_set(self, value: Any) -> list[Piece]:
        """Return each piece as its constraints: the inequalities, and h and -h for each equation h."""
        pieces = []
        for piece in records(value, "inequalities equations"):
            inequalities, equations = ([self.read(g) for g in entries(texts)] for texts in piece)
            pieces.append(inequalities + equations + [-h for h in equations])
            for g in pieces[-1]:
                require(g.degree < inf, "a constraint is not a polynomial in the variables")
                settle(partial(Place(dict.fromkeys(self.variables, NOUGHT)).series, g, 1))  # its constants are defined
        require(pieces, "a set has no piece")
        return pieces

    def for_each_piece(self, value: Any) -> list[Expression]:
        n = len(self.domain)
        return [self.read(text) for text in entries(value, n)] if type(value) is list else [self.read(value)] * n
