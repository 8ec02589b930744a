"""The basis, and the cells between the knots."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, product
from math import prod
from typing import Any

from standalone.all_versions.values import Result, entries, typed
from standalone.expressions.nodes import NOUGHT, Expression, gather
from standalone.expressions.places import value_at
from standalone.rejection import limit, require
from standalone.version2.grammar import Parser
from standalone.version2.intervals import Piece, compare

Cell = tuple[int, ...]  # for each variable, how many knots lie to the left
Spline = Callable[[Cell], Expression]  # a member of the basis, or p: one expression on each cell


def exponents(degree: int, bounds: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield the exponents k of this total degree within the bounds, by falling k1, k2, ...."""
    if not bounds:
        yield ()
        return
    for k in range(min(degree, bounds[0]), max(0, degree - sum(bounds[1:])) - 1, -1):
        yield from ((k, *rest) for rest in exponents(degree - k, bounds[1:]))


def at_most(items: Iterable[Result], most: int, what: str) -> list[Result]:
    limit(len(listed := [*islice(items, most + 1)]), most, what)
    return listed


class Space:
    """The members of the basis, in the order of the specification. `read` reads an expression in the variables x."""

    def __init__(self, problem: dict[str, Any], x: list[Expression], read: Callable[[Any], Expression]) -> None:
        self.x, d = x, len(x)
        require(("knots" in problem) == ("smooth" in problem), "knots and smooth do not come together")
        self.knots = [[*map(read_constant, entries(row))] for row in entries(problem.get("knots", [[]] * d), d)]
        smooth, on_line = problem.get("smooth", 0), "knots" in problem and d == 1 and type(problem["degree"]) is int
        require(on_line or not (type(smooth) is list or "cell_degrees" in problem), "a list needs knots on a line")
        listed = entries(smooth, len(self.knots[0])) if type(smooth) is list else [smooth]
        require(all(typed(n, int) >= -1 for n in listed), "smooth is below -1")
        limit(max(listed, default=0), 1000, "on smooth")
        self.smooth = [listed if type(smooth) is list else listed * len(row) for row in self.knots]  # at each knot
        self.degrees = entries(problem["cell_degrees"], len(self.knots[0]) + 1) if "cell_degrees" in problem else []
        require(all(typed(n, int) >= 0 for n in self.degrees), "the degree of a cell is negative")
        require(not self.degrees or max(self.degrees) == problem["degree"], "the degree is not that of the cells")
        limit(max(self.degrees, default=0), 1000, "on the degree of a cell")
        limit(prod(len(row) + 1 for row in self.knots), 5000, "cells")
        require(all(compare(a, b) < 0 for row in self.knots for a, b in pairwise(row)), "the knots do not increase")
        self.cells = [*product(*(range(len(row) + 1) for row in self.knots))]
        self.basis = at_most(self.read_basis(problem, read), 5000, "members")

    def read_basis(self, problem: dict[str, Any], read: Callable[[Any], Expression]) -> Iterator[Spline]:
        degree, least, d = problem["degree"], typed(problem["least"], bool), len(self.x)
        kinds = sum(key in problem for key in ("basis", "parity", "knots")) + least
        require(kinds <= 1 and (degree is None) == ("basis" in problem), "the keys of the space contradict each other")
        if degree is None:
            yield from (partial(lambda e, _: e, read(text)) for text in entries(problem["basis"]))
            return
        each = type(degree) is list and not least
        bounds = [typed(n, int) for n in (entries(degree, d) if each else [degree] * d)]
        require(min(bounds) >= each - 1, "a degree is too low")
        limit(max(bounds), 1000 if each else 4000, "on a degree")
        require(problem.get("parity", "odd") in ("even", "odd"), "the parity is neither even nor odd")
        totals = range(problem.get("parity") == "odd", (sum(bounds) if each else degree) + 1, 1 + ("parity" in problem))
        allowed = at_most((k for n in totals for k in exponents(n, bounds)), 5000, "members")
        for choice, k in product(self.cells, allowed):  # a choice of 0 is no knot, and j is the j-th knot
            if all(e > smooth[j - 1] for smooth, j, e in zip(self.smooth, choice, k) if j):
                yield partial(self.truncated_power, choice, k)
        for k in islice(exponents(degree + 1, [degree + 1] * d), 1, None) if least else ():
            yield partial(lambda e, _: e, self.truncated_power((0,) * d, k, (0,) * d) - self.x[0] ** (degree + 1))

    def truncated_power(self, choice: Cell, k: tuple[int, ...], cell: Cell) -> Expression:
        """Return on this cell the product of max(x - knot, 0)^k for the chosen knots, and of x^k for the others."""
        if any(j > i for j, i in zip(choice, cell)):
            return NOUGHT
        factors = ((x - row[j - 1] if j else x) ** e for x, row, j, e in zip(self.x, self.knots, choice, k) if e)
        return gather("*", factors)

    def roughness(self, orders: Iterable[Sequence[int]]) -> int:
        """Return the most by which one of these derivatives exceeds the smoothness at a knot, or else 0."""
        return max([0, *(n - min(smooth) for each in orders for n, smooth in zip(each, self.smooth) if smooth)])

    def walls(self, cell: Cell) -> Piece:
        """Return the constraints of a cell."""
        rows = [*zip(self.x, self.knots, cell)]
        return [x - row[i - 1] for x, row, i in rows if i] + [row[i] - x for x, row, i in rows if i < len(row)]

    def cell_of(self, point: Sequence[Expression]) -> Cell:
        """Return the cell that holds the point. At a knot, that is the cell to the left."""
        return tuple(sum(compare(knot, x) < 0 for knot in row) for x, row in zip(point, self.knots))


def read_constant(text: Any) -> Expression:
    return value_at(Parser(text, {}).expression, {})
