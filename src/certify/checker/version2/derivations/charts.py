"""The charts of a subdivision: polynomial maps from the unit cube, each made from the one before by a move."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.checker.theorem import Interval
from certify.problem.budget import coefficient_bits, multiplication_time, paid_product, spend, within
from certify.problem.statement import ring

MAX_DEGREE = 256
MAX_DEPTH = 400


class CubeChart:
    """Writes rational polynomials in the coordinates, exactly. Their ring has one to spare, for a level."""

    def __init__(self, cube: fmpq_mpoly_ctx, d: int, depth: int, write: Callable[[fmpq_mpoly], fmpq_mpoly]) -> None:
        within(depth, MAX_DEPTH, "moves that lead to one chart")
        self.cube, self.dimension, self.depth, self._write = cube, d, depth, write
        self._known: dict[int, tuple[fmpq_mpoly, fmpq_mpoly]] = {}

    @staticmethod
    def of_box(box: Sequence[Interval]) -> CubeChart:
        cube = ring([f"t{i}" for i in range(len(box) + 1)])
        sides = [a + (b - a) * t for t, (a, b) in zip(cube.gens(), box)]
        return CubeChart(cube, len(box), 0, lambda g: _composed(g, sides))

    @property
    def has_level(self) -> bool:
        return self.dimension == self.cube.nvars()

    def polynomial(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return the polynomial in the coordinates."""
        if id(g) not in self._known:
            self._known[id(g)] = g, self._write(g)
        return self._known[id(g)][1]

    def _with(self, i: int, value: fmpq_mpoly) -> CubeChart:
        values = [value if j == i else t for j, t in enumerate(self.cube.gens())]
        return CubeChart(self.cube, self.dimension, self.depth + 1, lambda g: _composed(self.polynomial(g), values))

    def cut(self, i: int, r: fmpq) -> list[CubeChart]:
        t = self.cube.gen(i)
        return [self._with(i, r * t), self._with(i, r + (1 - r) * t)]

    def flip(self, i: int) -> list[CubeChart]:
        return [self._with(i, 1 - self.cube.gen(i))]

    def power(self, i: int, k: int) -> list[CubeChart]:
        within(k, MAX_DEGREE, "on the power of a coordinate")
        return [self._with(i, self.cube.gen(i) ** k)]

    def fan(self, i: int, j: int) -> list[CubeChart]:
        both = self.cube.gen(i) * self.cube.gen(j)
        return [self._with(j, both), self._with(i, both)]

    def level(self, h: fmpq_mpoly, a: fmpq, b: fmpq) -> list[CubeChart]:
        """Return the chart with one more coordinate. Its polynomials are right where a + (b - a) times that is h."""
        s, ordered = a + (b - a) * self.cube.gen(self.dimension), fmpq_mpoly_ctx.get(h.context().names(), "lex")
        divisor = h.project_to_context(ordered)

        def write(g: fmpq_mpoly) -> fmpq_mpoly:
            degree = max(int(g.total_degree()), 0) * int(h.total_degree())
            rest, total, factor = g.project_to_context(ordered), 0 * s, s**0
            while not rest.is_zero():
                _pay(len(h), [degree] * ordered.nvars(), coefficient_bits(g) + degree * coefficient_bits(h))
                quotient = rest // divisor  # Any quotient would be right, as the remainder follows from it.
                total += paid_product(self.polynomial(rest - paid_product(quotient, divisor)), factor)
                rest, factor = quotient, paid_product(factor, s)
            return total

        return [CubeChart(self.cube, self.dimension + 1, self.depth + 1, write)]


def _pay(steps: int, degrees: Sequence[int], bits: int) -> None:
    """Pay for a dense polynomial of these degrees, each of whose coefficients takes so many products."""
    within(max(degrees), MAX_DEGREE, "on the degree of a polynomial on a chart")
    terms = math.prod(n + 1 for n in degrees)
    spend(20_000 + terms * (300 * len(degrees) + steps * multiplication_time(bits, bits)), terms, bits)


def _composed(g: fmpq_mpoly, values: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """Each value is a monomial or is linear in one coordinate, so FLINT's products are safe."""
    pairs = [(max(int(n), 0), value) for n, value in zip(g.degrees(), values)]
    degrees = [sum(column) for column in zip(*([n * max(int(k), 0) for k in v.degrees()] for n, v in pairs))]
    _pay(max(degrees), degrees, coefficient_bits(g) + sum(n * coefficient_bits(value) for n, value in pairs))
    return g.compose(*values, ctx=values[0].context())
