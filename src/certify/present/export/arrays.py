"""f, p and the error of a theorem as functions on NumPy arrays, across the pieces of the domain and the cells of p."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any, Literal

import numpy as np
from flint import fmpq, fmpq_mpoly

from certify.algebra.chebyshev import chebyshev_terms
from certify.errors import InputError
from certify.present.export.sampling import Sampler, nearest_float
from certify.present.finding import Finding, approximant
from certify.present.finding.unified import Box, unit_cube
from certify.present.values.constants import constant_value, rational_polynomial
from certify.present.values.decimals import fraction, rational
from certify.problem.constants import value_at
from certify.problem.derivatives import derivative_of_orders
from certify.problem.expression import Expression, add, divide, expanded, multiply, substituted, subtract
from certify.problem.space import CellIndex, cell_at
from certify.problem.statement import DataTable, Derivative, Piece, on_piece, ring

Kind = Literal["f", "p", "residual", "error"]
# A constraint whose largest coefficient on the box is 1 counts as met down to this, so that a rounded end is inside.
ON_THE_EDGE = -1e-12
UNSEEN = 1e-4  # units are the accuracy of the error, as no picture shows less


class ArrayFunctions:
    """Evaluates f, p, the residual f - p, and the error over a unit. Of several errors it takes the largest.

    With `in_cube`, points are given in the coordinates that make the box [-1, 1]^d, so a far domain costs no accuracy.
    """

    def __init__(self, finding: Finding, box: Box | None, in_cube: bool = False, unit: Fraction = Fraction(1)) -> None:
        if finding.upper is None:
            raise InputError("no upper bound was proved, so there is no approximant")
        self._theorem, self._problem, self._digits = finding.proved, finding.problem, finding.working_digits
        self._ring, self._unit = ring(finding.variables), rational(unit)
        cube = unit_cube(len(finding.variables))
        self._frame, self.box = box if box and in_cube else cube, cube if in_cube else box or cube
        self._sampler = cache(self._new_sampler)

    def _moved(self, u: Expression) -> Expression:
        """Return the expression in the coordinates of the points."""
        x = [rational((a + b) / 2) + rational((b - a) / 2) * t for (a, b), t in zip(self._frame, self._ring.gens())]
        return u if x == list(self._ring.gens()) else substituted(u, x, self._ring)

    def coordinate(self, number: Expression, axis: int) -> float:
        """Return a constant on an axis, in the coordinates of the points."""
        a, b = self._frame[axis]
        return max(-1e300, min(nearest_float((2 * constant_value(number, self._digits) - a - b) / (b - a)), 1e300))

    def knots(self, axis: int) -> list[float]:
        return [self.coordinate(knot, axis) for knot in self._problem.knots[axis]] if self._problem.knots else []

    def constraint(self, g: Expression) -> fmpq_mpoly:
        """Return a constraint in the coordinates of the points, rational, and scaled to a size of about 1."""
        moved = rational_polynomial(self._moved(rational_polynomial(g, self._digits)), self._digits)
        reach = max(abs(end) for side in self.box for end in side) or 1
        return moved / max((abs(c) * rational(reach) ** sum(k) for k, c in moved.terms()), default=fmpq(1))

    def __call__(self, kind: Kind, points: np.ndarray, component: int | None = None) -> np.ndarray:
        """Return the values. Data that are given piece by piece are NaN elsewhere, and in an overlap the largest.

        The component picks one expression of the objective.
        """
        problem, flat = self._problem, points.reshape(-1, points.shape[-1])
        if problem.data and kind != "p":
            return self._at_rows(problem.data, kind, flat).reshape(points.shape[:-1])
        varying = [problem.f] * (kind != "p") + [problem.weight] * (kind == "error")
        is_in_pieces = any(isinstance(function, tuple) for function in varying)
        components = range(len(problem.objective) if kind == "error" else 1) if component is None else [component]
        values = np.full(len(flat), np.nan)
        for index, piece in enumerate(problem.domain if is_in_pieces else [Piece()]):
            inside = np.ones(len(flat), dtype=bool)
            for g in piece.constraints:
                inside &= Sampler(self.constraint(g), self.box, -ON_THE_EDGE / 10)(flat) >= ON_THE_EDGE
            for here in (self._on_cells(kind, k, index, flat[inside]) for k in components):
                values[inside] = np.where(abs(values[inside]) > abs(here), values[inside], here)
        return values.reshape(points.shape[:-1])

    def _at_rows(self, table: DataTable, kind: Kind, points: np.ndarray) -> np.ndarray:
        """Return f - p at each point that is a row's, once both are floats, and else NaN."""
        assert kind == "residual", "pictures of a table have their own functions"
        f: dict[tuple[float, ...], list[float]] = {}
        for *point, value in ([nearest_float(fraction(x)) for x in row] for row in table.rows):
            f.setdefault(tuple(point), []).append(value)
        pairs = zip(map(tuple, points.tolist()), self("p", points))
        return np.array([max((value - p for value in f.get(x, ())), key=abs, default=np.nan) for x, p in pairs])

    def at(self, kind: Kind, arrays: Sequence[Any]) -> Any:
        """Return the values at the points that one array for each variable gives, as NumPy broadcasts them."""
        if len(arrays) != len(self._problem.variables):
            names = ", ".join(self._problem.variables)
            raise InputError(f"give one number or array for each of the variables {names}, not {len(arrays)}")
        try:
            if any(np.iscomplexobj(x) or np.asarray(x).dtype.kind in "SU" or x is None for x in arrays):
                raise TypeError("they are not all real numbers")
            points = np.stack(np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in arrays)), axis=-1)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"the coordinates must be real arrays of shapes that broadcast: {error}") from None
        return self(kind, points)[()]

    def _on_cells(self, kind: Kind, component: int, piece: int, points: np.ndarray) -> np.ndarray:
        if not any(self._problem.knots):
            return self._sampler(kind, component, piece, (0,) * points.shape[1])(points)
        indices = np.stack([np.searchsorted(self.knots(i), x) for i, x in enumerate(points.T)], axis=1)
        values = np.empty(len(points))
        for cell in np.unique(indices, axis=0):
            inside = (indices == cell).all(axis=1)
            values[inside] = self._sampler(kind, component, piece, tuple(cell.tolist()))(points[inside])
        return values

    def _new_sampler(self, kind: Kind, component: int, piece: int, cell: CellIndex) -> Sampler:
        problem, rounded_on = self._problem, partial(approximant.rounded_on, self._theorem, digits=self._digits)
        f = expanded(on_piece(problem.f, piece))
        if kind != "error":
            p = rounded_on(cell)
            return Sampler(self._moved({"f": f, "p": p, "residual": subtract(f, p)}[kind]), self.box)

        def value(term: Derivative) -> Expression:
            at = term.at and tuple(map(expanded, term.at))
            u = f if term.of == "f" else rounded_on(cell_at(problem, at) if at else cell)
            u = derivative_of_orders(u, term.orders)
            return multiply(expanded(term.factor), value_at(u, at) if at else u)

        form, weight = problem.objective[component], problem.weight
        error = multiply(self._ring.constant(1 / self._unit), add(expanded(form.rest), *map(value, form.terms)))
        if weight is not None:
            error = divide(error, f) if isinstance(weight, str) else multiply(expanded(on_piece(weight, piece)), error)
        return Sampler(self._moved(error), self.box, UNSEEN)


def chebyshev_series(finding: Finding) -> np.polynomial.Chebyshev:
    """Return p on the least interval that holds the domain. Each coefficient is exact before it is rounded."""
    p = approximant.rounded_polynomial(finding.proved, finding.working_digits)
    if p is None or len(finding.variables) > 1:
        raise InputError("only an approximant that is one polynomial in one variable converts to numpy.polynomial")
    try:
        low, high = map(float, (finding.proved.layout.box or [(-1, 1)])[0])
        low, high = (low, high) if low < high else (low - max(1, abs(low)), high + max(1, abs(high)))
        series = chebyshev_terms(p, [(rational(low), rational(high))])
        coefficients = [float(series.get((k,), 0)) for k in range(max(int(p.total_degree()), 0) + 1)]
    except OverflowError:
        raise InputError("the approximant or its domain is past the range of floats") from None
    return np.polynomial.Chebyshev(coefficients, domain=[low, high], symbol=finding.variables[0])
