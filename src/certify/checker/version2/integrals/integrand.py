"""The error's form on the parts of the domain, in any number of variables, ready to be integrated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from flint import arb, fmpq

from certify.checker.text import require
from certify.checker.version2.bisection import Cache, prove_on_segments
from certify.checker.version2.integrals.halves import TaylorModel, intervals, taylor_models
from certify.checker.version2.integrals.parts import Body, Cuboid, Triangle, bodies
from certify.checker.version2.integrals.patches import Integrable, Number, Patch, as_rational
from certify.checker.version2.integrals.tiles import Tile, triangle_tiles
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.expression import Call, Expression, add, divide, multiply
from certify.problem.requirements import Requirement
from certify.problem.statement import Exponent, Problem
from certify.problem.terms import terms_of


@dataclass(frozen=True)
class Advice:
    """How to integrate. It cannot affect what is proved."""

    cuts: tuple[Expression, ...] = ()
    order: int = 16
    bits: int = 256
    tolerance: fmpq = field(default_factory=lambda: fmpq(1))


class Integrand:
    """The functions e, a1, ..., am, or without coefficients a0, a1, ..., am. Use it within `series_of`."""

    def __init__(
        self, problem: Problem, requirements: Sequence[Requirement], z: Sequence[Expression] | None, advice: Advice
    ) -> None:
        errors, self._advice, self._d = [r for r in requirements if r.role == "error"], advice, len(problem.variables)
        if self._d == 1:
            parts = [(error, Cuboid([segment])) for error, segment in intervals(problem, errors, advice.cuts)]
        rows = {id(error): [error.form(z or ()), *error.row()[1:]] for error in errors}
        self.parts: list[tuple[list[Expression], Body]] = [
            (rows[id(error)], body) for error, body in (parts if self._d == 1 else bodies(problem, errors))
        ]
        require(bool(self.parts), "the domain has the measure 0, so that every error has the norm 0")

    def models(self, is_fine: Callable[[TaylorModel], bool] = bool) -> list[TaylorModel]:
        """Return Taylor models that are as sharp as the advice asks, and are fine. There is one variable."""

        def serves(model: TaylorModel) -> bool:
            return not model.uncertainty > self._advice.tolerance and is_fine(model)

        memory, segments = Cache(), ((row, body.sides[0]) for row, body in self.parts if isinstance(body, Cuboid))
        return [model for row, segment in segments for model in taylor_models(row, segment, serves, memory)]

    def patches(self) -> Sequence[Integrable[arb]]:
        """Return patches that make up the domain."""
        if self._d == 1:
            return self.models()
        return [Patch(self._rows(row, body, ball_of), body.moments(ball_of), self._d) for row, body in self.parts]

    def exact_patches(self) -> list[Patch[fmpq]]:
        """Return them in rationals, or reject the functions."""
        return [
            Patch(self._rows(row, body, as_rational), body.moments(as_rational), self._d) for row, body in self.parts
        ]

    def tiles(self) -> list[Tile]:
        """Return tiles that make up the domain."""
        tolerance = self._advice.tolerance
        if self._d == 1:
            return [model.tile() for model in self.models(lambda model: not model.tile().excess > 4 * tolerance)]
        triangles = [(row, body) for row, body in self.parts if isinstance(body, Triangle)]
        require(len(triangles) == len(self.parts), "in several variables the norm 1 needs boxes or polygons in two")
        return [t for row, body in triangles for t in triangle_tiles(body, self._rows(row, body, ball_of), tolerance)]

    def require_dependent(self, member: int, combination: Sequence[tuple[int, Expression]]) -> None:
        """Reject the combination unless it is the member on every part."""
        for row, body in self.parts:
            difference = add(-row[1 + member], *(multiply(c, row[1 + i]) for i, c in combination))
            if self._d == 1:
                self._prove([difference, -difference], body)
            else:
                require(not any(map(sign, terms_of(difference).values())), "a dependent member is not its combination")

    def _prove(self, goals: Sequence[Expression], body: Body) -> None:
        assert isinstance(body, Cuboid), "a part in one variable is an interval"
        prove_on_segments(goals, body.sides, (), self._advice.order, self._advice.bits)

    def _rows(
        self, row: Sequence[Expression], body: Body, number: Callable[[Expression], Number]
    ) -> list[dict[Exponent, Number]]:
        side = partial(self._side, body) if self._d == 1 else None
        return [{k: number(c) for k, c in terms_of(u, side).items()} for u in row]

    def _side(self, body: Body, part: Call) -> int:
        """Return a sign that the argument of `abs` or `sign` is proved to keep, where the call is defined."""
        assert isinstance(body, Cuboid), "a part in one variable is an interval"
        (u,), middle = part.arguments, divide(add(*body.sides[0]), part.ring.constant(2))
        side = sign(value_at(u, [middle])) or 1
        self._prove([multiply(part.ring.constant(side), part if part.name == "sign" else u)], body)
        return side
