"""Sums of squares, which every version of the format uses, as typed values, in the words of docs/format.md."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly, fmpz

from certify.certificate.writing import Json, written
from certify.checker.theorem import Interval
from certify.problem.writing import rational_text

# The image of each variable: a name, or "-" and a name.
NamedMap = tuple[str, ...]


@dataclass(frozen=True)
class Square:
    """weight * (coefficients . basis)^2. A weight that is not rational is a polynomial in the generator."""

    weight: fmpq | fmpq_mpoly
    coefficients: tuple[fmpq | fmpz | int, ...]

    def json(self) -> Json:
        return {"weight": written(self.weight), "coefficients": list(map(rational_text, self.coefficients))}


@dataclass(frozen=True)
class SquareBlock:
    """The sum of the squares, times the known polynomials whose indices the multiplier lists."""

    multiplier: tuple[int, ...]
    basis: tuple[fmpq | fmpq_mpoly, ...]
    squares: tuple[Square, ...]

    @staticmethod
    def single(weight: fmpq | fmpq_mpoly, root: fmpq_mpoly | None, *multiplier: int) -> SquareBlock:
        """Return the block of one square. No root stands for 1."""
        return SquareBlock(multiplier, (fmpq(1) if root is None else root,), (Square(weight, (1,)),))

    def times(self, factor: fmpq) -> SquareBlock:
        """Return a multiple of the block, by a factor >= 0."""
        return replace(self, squares=tuple(replace(square, weight=factor * square.weight) for square in self.squares))


@dataclass(frozen=True)
class EquationMultiple:
    """The factor times the known polynomial with this index, whose negative is known too."""

    constraint: int
    factor: fmpq_mpoly


@dataclass(frozen=True)
class NonnegativeSum:
    """Blocks and multiples, whose sum is >= 0 on a cell."""

    blocks: tuple[SquareBlock, ...] = ()
    multiples: tuple[EquationMultiple, ...] = ()

    def renumbered(self, place: Callable[[int], int]) -> NonnegativeSum:
        """Return the same sum, for a cell that lists the known polynomials in other places."""
        return NonnegativeSum(
            tuple(replace(block, multiplier=tuple(map(place, block.multiplier))) for block in self.blocks),
            tuple(replace(multiple, constraint=place(multiple.constraint)) for multiple in self.multiples),
        )


@dataclass(frozen=True)
class Lemma:
    """The polynomial, or its cube, equals the sum."""

    polynomial: fmpq_mpoly
    sum: NonnegativeSum
    cubed: bool = False

    def json(self) -> Json:
        cubed = {"cubed": True} if self.cubed else {}
        return {"polynomial": written(self.polynomial), **cubed, **written(self.sum)}


@dataclass(frozen=True)
class BoundedCell:
    """Constraints, and lemmas that make the sides of the box known. Version 2 may do without a box."""

    constraints: tuple[fmpq_mpoly, ...]
    lemmas: tuple[Lemma, ...] = ()
    box: tuple[Interval, ...] = ()

    def index(self, polynomial: fmpq_mpoly) -> int:
        """Return a polynomial's number among those known on the cell: its constraints, and then its lemmas."""
        return [*self.constraints, *(lemma.polynomial for lemma in self.lemmas)].index(polynomial)

    def json(self) -> Json:
        box = {"box": self.box} if self.box else {}
        return written({"constraints": self.constraints, "lemmas": self.lemmas, **box})


@dataclass(frozen=True)
class Inequality:
    """The polynomial is >= 0 on the cell: its mean over the maps is the sum, but for a remainder that is >= 0."""

    variables: tuple[str, ...]
    cell: BoundedCell
    polynomial: fmpq_mpoly
    sum: NonnegativeSum
    average: tuple[NamedMap, ...] = ()

    def json(self) -> Json:
        claim = written({"polynomial": self.polynomial, "average": self.average})
        return {"variables": [*self.variables], **self.cell.json(), **claim, **written(self.sum)}
