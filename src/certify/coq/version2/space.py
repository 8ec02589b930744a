"""The approximant of the statement, and the derivatives of it and of f."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import le

from flint import fmpq

from certify.coq import formulas
from certify.coq.formulas import CALL, WORD, Formula, plus, times
from certify.coq.terms import applied
from certify.coq.version2.expressions import Assertion, FormulaWriter, called
from certify.problem.expression import Expression
from certify.problem.space import CellIndex, cells
from certify.problem.statement import Problem


@dataclass(frozen=True)
class StatedFunction:
    """A function that the statement has named. `parts` are the expressions that must be defined for it to be."""

    name: str
    data: str
    variables: Sequence[Formula]
    parts: Sequence[Expression]

    def at(self, point: Sequence[Formula], orders: Sequence[int] = ()) -> Formula:
        """Return a derivative at a point. It is taken by the last variable first."""
        return self._derivative(point, orders or [0] * len(point))

    def _derivative(self, point: Sequence[Formula], orders: Sequence[int]) -> Formula:
        if (i := next((i for i, k in enumerate(orders) if k), None)) is None:
            places = [(i, place) for i, (place, x) in enumerate(zip(point, self.variables)) if place != x]
            return called(
                self.name, point, reduce(lambda u, at: applied("At", at[0], at[1].data, u), places, self.data)
            )
        function, data = self._of_one_variable(i, point, orders, orders[i])
        data = data if point[i] == self.variables[i] else applied("At", i, point[i].data, data)
        head = f"Derive {function}" if orders[i] == 1 else f"Derive_n {function} {orders[i]}"
        return called(head, [point[i]], data)

    def _of_one_variable(self, i: int, point: Sequence[Formula], orders: Sequence[int], k: int) -> tuple[str, str]:
        """Return the derivative by the later variables as a function of variable i, and the data of its k-th slope."""
        x = self.variables[i]
        inner = self._derivative([*point[:i], x, *point[i + 1 :]], [*[0] * (i + 1), *orders[i + 1 :]])
        function = Formula(self.name, "", CALL if " " in self.name else WORD).within(WORD)
        data = reduce(lambda u, _: applied("Slope", i, u), range(k), inner.data)
        return function if len(point) == 1 else f"(fun {x.text} => {inner.text})", data

    def is_differentiable(self, point: Sequence[Formula], orders: Sequence[int]) -> Iterator[Assertion]:
        """Yield that each derivative on the way to this one exists at the point."""
        for i in reversed(range(len(orders))):
            for k in range(orders[i]):
                function, data = self._of_one_variable(i, point, orders, k)
                relation = applied("Differentiable", i, point[i].data)
                text = f"ex_derive_n {function} {k + 1} {point[i].within(WORD)}"
                yield Assertion(text, applied("pair", relation, data))


def approximant(
    problem: Problem, write: FormulaWriter, x: Sequence[Formula], cell: CellIndex | None = None
) -> tuple[str, Formula]:
    """Return what the space is in words, and its member with the coefficients c: everywhere, or on one cell."""
    if len(x) == 1 and problem.degree >= 0 and not (problem.knots or problem.parity):
        terms = (
            applied("Times", applied("Coefficient", k), applied("Power", x[0].data, k))
            for k in range(problem.degree + 1)
        )
        text = f"sum_f_R0 (fun k => c k * {x[0].text}^k) {problem.degree}"
        return f"The polynomial of degree at most {problem.degree}", Formula(
            text, reduce(lambda u, v: applied("Plus", u, v), terms)
        )
    members: list[list[Formula] | None]
    if problem.knots:
        kind, members = "The spline, as a sum of truncated powers,", list(_truncated_powers(problem, write, x, cell))
    else:
        kind = "The polynomial" if problem.basis is None else "The combination of the basis"
        members = [_factors(b, write, x) for b in (problem.directions() if problem.basis is None else problem.basis)]
    products = [
        reduce(times, factors, Formula(f"c {j}%nat", applied("Coefficient", j), CALL))
        for j, factors in enumerate(members)
        if factors is not None
    ]
    return kind, reduce(plus, products) if products else formulas.number(0)


def _factors(u: Expression, write: FormulaWriter, x: Sequence[Formula]) -> list[Formula]:
    c, factors = write.factors(u, x)
    return factors if c == fmpq(1) else [write(u, x)]


def _truncated_powers(
    problem: Problem, write: FormulaWriter, x: Sequence[Formula], cell: CellIndex | None
) -> Iterator[list[Formula] | None]:
    """Yield the factors of each member. On a cell it is a plain power, or None if its knot lies further on."""

    def factor(i: int, start: int, k: int) -> list[Formula]:
        u = write.distance(x[i], problem.knots[i][start - 1]) if start else x[i]
        if start == 0 or cell is not None:
            return formulas.monomial([k], [u])
        data = applied("Function", applied("Ramp", k), u.data)
        return [Formula(f"(Rmax {u.within(WORD)} 0)^{k}", data, formulas.POWER)]

    for starts in cells(problem):
        for exponent in problem.allowed_exponents():
            if all(k > problem.smooth_at(start - 1) for k, start in zip(exponent, starts) if start):
                factors = [u for i, (start, k) in enumerate(zip(starts, exponent)) for u in factor(i, start, k)]
                yield factors if cell is None or all(map(le, starts, cell)) else None
