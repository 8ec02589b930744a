"""Sums of squares, signatures and the certificate of version 1 as typed values, in the words of docs/format.md."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly, fmpz

from certify.algebra.points import AlgebraicPoint
from certify.certificate.version2 import ExactValue, Part, claim_json
from certify.certificate.writing import Json, number_text, problem_json, root_json
from certify.checker.theorem import GENERATOR, PARAMETER, Interval, Root, SignedAtom
from certify.problem.statement import Problem
from certify.problem.writing import polynomial_text, rational_text

# The image of each variable: a name, or "-" and a name.
NamedMap = tuple[str, ...]


@dataclass(frozen=True)
class Square:
    """weight * (coefficients . basis)^2. A weight that is not rational is a polynomial in the generator."""

    weight: fmpq | fmpq_mpoly
    coefficients: tuple[fmpq | fmpz | int, ...]

    def json(self) -> Json:
        return {"weight": _text(self.weight), "coefficients": list(map(rational_text, self.coefficients))}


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

    def json(self) -> Json:
        return {"multiplier": [*self.multiplier], "basis": list(map(_text, self.basis)), "squares": _each(self.squares)}


@dataclass(frozen=True)
class EquationMultiple:
    """The factor times the known polynomial with this index, whose negative is known too."""

    constraint: int
    factor: fmpq_mpoly

    def json(self) -> Json:
        return {"constraint": self.constraint, "factor": polynomial_text(self.factor)}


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

    def json(self) -> Json:
        return {"blocks": _each(self.blocks), "multiples": _each(self.multiples)}


@dataclass(frozen=True)
class Lemma:
    """The polynomial, or its cube, equals the sum."""

    polynomial: fmpq_mpoly
    sum: NonnegativeSum
    cubed: bool = False

    def json(self) -> Json:
        cubed = {"cubed": True} if self.cubed else {}
        return {"polynomial": polynomial_text(self.polynomial), **cubed, **self.sum.json()}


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
        box = {"box": _intervals(self.box)} if self.box else {}
        return {"constraints": list(map(polynomial_text, self.constraints)), "lemmas": _each(self.lemmas), **box}


@dataclass(frozen=True)
class Inequality:
    """The polynomial is >= 0 on the cell: its mean over the maps is the sum, but for a remainder that is >= 0."""

    variables: tuple[str, ...]
    cell: BoundedCell
    polynomial: fmpq_mpoly
    sum: NonnegativeSum
    average: tuple[NamedMap, ...] = ()

    def json(self) -> Json:
        claim = {"polynomial": polynomial_text(self.polynomial), "average": list(map(list, self.average))}
        return {"variables": [*self.variables], **self.cell.json(), **claim, **self.sum.json()}


@dataclass(frozen=True)
class Side:
    """The proof that c - sign * P is >= 0 on a cell."""

    sign: int
    sum: NonnegativeSum
    average: tuple[NamedMap, ...] = ()

    def json(self) -> Json:
        return {"sign": self.sign, "average": list(map(list, self.average)), **self.sum.json()}


@dataclass(frozen=True)
class SquaresProof:
    """The upper proof of version 1: cells with their sides, and the variables whose signs cut the cells."""

    cells: tuple[tuple[BoundedCell, tuple[Side, ...]], ...]
    split: tuple[str, ...] = ()

    def json(self) -> Json:
        cells = [{**cell.json(), "sides": _each(sides)} for cell, sides in self.cells]
        return {"kind": "squares", "split": [*self.split], "cells": cells}


@dataclass(frozen=True)
class SignatureProof:
    """A lower proof whose weights annihilate the directions exactly."""

    atoms: tuple[SignedAtom, ...]
    padding: tuple[SignedAtom, ...] = ()

    def json(self) -> Json:
        atoms, padding = (list(map(_atom_json, part)) for part in (self.atoms, self.padding))
        return {"kind": "signature", "atoms": atoms, "padding": padding}


@dataclass(frozen=True)
class NearbyProof:
    """A lower proof of points with signed weights, and padding whose weights the checker encloses."""

    atoms: tuple[tuple[AlgebraicPoint, fmpq], ...]
    padding: tuple[AlgebraicPoint, ...]

    def json(self) -> Json:
        atoms = [{**_site_json(x), "sign": 1 if w > 0 else -1, "weight": rational_text(abs(w))} for x, w in self.atoms]
        return {"kind": "nearby", "atoms": atoms, "padding": list(map(_site_json, self.padding))}


@dataclass(frozen=True)
class PointProof:
    """The lower proof of E >= 0: a point of the domain."""

    site: AlgebraicPoint

    def json(self) -> Json:
        return {"kind": "point", "site": _site_json(self.site)}


ClassicalLowerProof = SignatureProof | NearbyProof | PointProof


@dataclass(frozen=True)
class ClassicalCertificate:
    """lower <= E <= upper, for bounds that are decimals, in version 1. Each symmetry is a map with its sign."""

    problem: Problem
    lower: fmpq | None = None
    upper: fmpq | None = None
    approximant: fmpq_mpoly | None = None
    upper_proof: SquaresProof | None = None
    lower_proof: ClassicalLowerProof | None = None
    symmetries: tuple[tuple[NamedMap, int], ...] = ()
    exact: ExactValue | None = None
    field: Root | None = None

    def json(self) -> Json:
        return {
            "format": "chebyshev-certify",
            "version": 1,
            "problem": problem_json(self.problem),
            "claim": claim_json(self.lower, self.upper, self.exact),
            **({"field": root_json(self.field, GENERATOR)} if self.field else {}),
            "approximant": None if self.approximant is None else polynomial_text(self.approximant),
            "symmetries": [{"map": [*g], "sign": sign} for g, sign in self.symmetries],
            "lower": self.lower_proof and self.lower_proof.json(),
            "upper": self.upper_proof and self.upper_proof.json(),
        }


def _each(parts: Sequence[Part]) -> list[Json]:
    return [part.json() for part in parts]


def _text(value: fmpq | fmpq_mpoly) -> str:
    return polynomial_text(value) if isinstance(value, fmpq_mpoly) else rational_text(value)


def _intervals(intervals: Sequence[Interval]) -> list[list[str]]:
    return [list(map(rational_text, interval)) for interval in intervals]


def _atom_json(atom: SignedAtom) -> Json:
    written: Json = {"point": list(map(polynomial_text, atom.point)), "sign": atom.sign}
    if atom.polynomial is not None:
        written["roots"] = {"polynomial": polynomial_text(atom.polynomial), "intervals": _intervals(atom.intervals)}
    return {**written, "weight": polynomial_text(atom.weight)}


def _site_json(site: AlgebraicPoint) -> Json:
    root = {"root": root_json(site.root, PARAMETER)} if site.root else {}
    return {"point": [number_text(x, PARAMETER) for x in site.coordinates], **root}
