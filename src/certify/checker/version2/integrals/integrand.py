"""The error's form on the parts of the domain, in any number of variables, ready to be integrated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from operator import add as plus
from typing import Any

from flint import fmpq

from certify.checker.text import require
from certify.checker.version2.bisection import Cache, prove_on_segments
from certify.checker.version2.integrals.halves import TaylorModel, intervals, taylor_models
from certify.checker.version2.integrals.parts import Cuboid, Part, Triangle, parts_of
from certify.checker.version2.integrals.patches import Number, Patch, as_rational
from certify.checker.version2.integrals.tiles import Tile, triangle_tiles
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.expression import Call, Constants, Expression, add, divide, multiply
from certify.problem.requirements import Requirement
from certify.problem.statement import Exponent, Problem
from certify.problem.terms import terms_of

Row = list[Expression]  # e, a1, ..., am
Integrable = Patch | TaylorModel  # those on one part of the domain, with its `volume` and their `products`


@dataclass(frozen=True)
class Advice:
    """The certificate's hints on how to integrate. They cannot affect what is proved."""

    cuts: tuple[Expression, ...] = ()
    order: int = 16
    bits: int = 256
    tolerance: fmpq = field(default_factory=lambda: fmpq(1))


class Integrand:
    """The error e = a0 + z1 a1 + ... + zm am and the members a1, ..., am, on each part. Use it within `series_of`.

    Each expression of the objective has a copy of the domain to itself. If z is None, e is a0.
    """

    def __init__(self, problem: Problem, required: Sequence[Requirement], z: Constants | None, advice: Advice) -> None:
        errors, self._advice, self._d = [r for r in required if r.role == "error"], advice, len(problem.variables)
        self.parts: list[tuple[Row, Part]] = []
        for component in range(len(problem.objective)):
            own = [error for error in errors if error.component == component]
            rows = {id(error): [error.form(z or ()), *error.row()[1:]] for error in own}
            if self._d == 1:
                self.parts += [
                    (rows[id(error)], Cuboid([ends])) for error, ends in intervals(problem, own, advice.cuts)
                ]
            else:
                self.parts += [(rows[id(error)], shape) for error, shape in parts_of(problem, own)]
        require(bool(self.parts), "the domain has the measure 0, so that every error has the norm 0")

    def models(self, is_fine: Callable[[TaylorModel], bool] = bool) -> list[TaylorModel]:
        """In one variable, return Taylor models on halves that make up the domain. Each passes the test."""

        def serves(model: TaylorModel) -> bool:
            return not model.uncertainty > self._advice.tolerance and is_fine(model)

        cache, segments = Cache(), ((row, shape.sides[0]) for row, shape in self.parts if isinstance(shape, Cuboid))
        return [model for row, segment in segments for model in taylor_models(row, segment, serves, cache)]

    def patches(self) -> Sequence[Integrable]:
        """Return patches that make up the domain."""
        return self.models() if self._d == 1 else [self._patch(row, shape, ball_of) for row, shape in self.parts]

    def exact_patches(self) -> list[Patch[fmpq]]:
        """Return the patches in rationals. Reject functions that are no rational polynomials on each part."""
        return [self._patch(row, shape, as_rational) for row, shape in self.parts]

    def tiles(self) -> list[Tile]:
        """Return tiles that make up the domain."""
        tolerance = self._advice.tolerance
        if self._d == 1:
            models = self.models(lambda model: not replace(model, rows=model.rows[:1]).tile().excess > 4 * tolerance)
            return [model.tile() for model in models]
        triangles = [(row, shape) for row, shape in self.parts if isinstance(shape, Triangle)]
        require(len(triangles) == len(self.parts), "in several variables the norm 1 needs boxes or polygons in two")
        rows = ((shape, self._rows(row, shape, ball_of)) for row, shape in triangles)
        return [tile for shape, polynomials in rows for tile in triangle_tiles(shape, polynomials, tolerance)]

    def require_dependent(self, member: int, combination: Sequence[tuple[int, Expression]]) -> None:
        """Reject the combination unless it is the member on every part."""
        for row, shape in self.parts:
            difference = add(-row[1 + member], *(multiply(c, row[1 + i]) for i, c in combination))
            if self._d == 1:
                self._prove([difference, -difference], shape)
            else:
                require(not any(map(sign, terms_of(difference).values())), "a dependent member is not its combination")

    def _prove(self, goals: Sequence[Expression], shape: Part) -> None:
        assert isinstance(shape, Cuboid), "a part in one variable is an interval"
        prove_on_segments(goals, shape.sides, (), self._advice.order, self._advice.bits)

    def _patch(self, row: Row, shape: Part, number: Callable[[Expression], Number]) -> Patch[Number]:
        return Patch(self._rows(row, shape, number), shape.moments(number), self._d)

    def _rows(self, row: Row, shape: Part, number: Callable[[Expression], Number]) -> list[dict[Exponent, Number]]:
        side = partial(self._side, shape) if self._d == 1 else None
        return [{k: number(c) for k, c in terms_of(u, side).items()} for u in row]

    def _side(self, shape: Part, part: Call) -> int:
        """Return a sign that the argument of `abs` or `sign` is proved to keep, where the call is defined."""
        assert isinstance(shape, Cuboid), "a part in one variable is an interval"
        (u,), middle = part.arguments, divide(add(*shape.sides[0]), part.ring.constant(2))
        side = sign(value_at(u, [middle])) or 1
        self._prove([multiply(part.ring.constant(side), part if part.name == "sign" else u)], shape)
        return side


def summed_products(patches: Sequence[Integrable], power: int) -> list[list[Any]]:
    """Return `products` over the whole domain, which has at least one patch."""
    first, *others = (patch.products(power) for patch in patches)
    return reduce(lambda a, b: [list(map(plus, *rows)) for rows in zip(a, b)], others, first)
