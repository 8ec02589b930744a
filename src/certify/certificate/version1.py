"""A certificate with the proofs of version 1 as typed values, in the words of docs/format.md, and its writer.

With a weight, a parity or a degree for each variable, the same proofs make a certificate of version 3.
"""

from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly

from certify.algebra.roots import AlgebraicPoint
from certify.certificate.proofs import BoundedCell, NamedMap, NonnegativeSum
from certify.certificate.writing import ExactValue, Json, number_text, opening_json, root_json, written
from certify.checker.theorem import PARAMETER, Root, SignedAtom
from certify.problem.statement import Problem
from certify.problem.writing import rational_text


def is_polynomial_problem(problem: Problem) -> bool:
    """Say whether these proofs can serve the problem. At a node where the weight is 0, they would ignore the node."""
    if not replace(problem, weight=None, degrees=None, parity=None).is_classical:
        return False
    weight = problem.weight
    return weight is None or (isinstance(weight, fmpq_mpoly) and all([weight, *(weight(*x) for x in problem.nodes)]))


@dataclass(frozen=True)
class SideProof:
    """The proof that c - sign * P is >= 0 on a cell."""

    sign: int
    sum: NonnegativeSum
    average: tuple[NamedMap, ...] = ()

    def json(self) -> Json:
        return {"sign": self.sign, "average": written(self.average), **written(self.sum)}


@dataclass(frozen=True)
class SquaresProof:
    """The upper proof of version 1: cells with their sides, and the variables whose signs cut the cells."""

    cells: tuple[tuple[BoundedCell, tuple[SideProof, ...]], ...]
    split: tuple[str, ...] = ()

    def json(self) -> Json:
        cells = [{**cell.json(), "sides": written(sides)} for cell, sides in self.cells]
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


OrbitLowerProof = SignatureProof | NearbyProof | PointProof


@dataclass(frozen=True)
class PolynomialCertificate:
    """lower <= E <= upper, for bounds that are decimals. Each symmetry is a map with its sign."""

    problem: Problem
    lower: fmpq | None = None
    upper: fmpq | None = None
    approximant: fmpq_mpoly | None = None
    upper_proof: SquaresProof | None = None
    lower_proof: OrbitLowerProof | None = None
    symmetries: tuple[tuple[NamedMap, int], ...] = ()
    exact: ExactValue | None = None
    field: Root | None = None

    def without_upper_proof(self) -> "PolynomialCertificate":
        """Return the certificate of the lower bound alone."""
        return replace(self, upper=None, upper_proof=None, approximant=None)

    def json(self) -> Json:
        symmetries = [{"map": g, "sign": sign} for g, sign in self.symmetries]
        version = 1 if self.problem.is_classical else 3
        opening = opening_json(version, self.problem, self.lower, self.upper, self.exact, self.field)
        proofs = {"lower": self.lower_proof, "upper": self.upper_proof}
        return opening | written({"approximant": self.approximant, "symmetries": symmetries, **proofs})


def _atom_json(atom: SignedAtom) -> Json:
    roots = {} if atom.polynomial is None else {"roots": {"polynomial": atom.polynomial, "intervals": atom.intervals}}
    return written({"point": atom.point, "sign": atom.sign, **roots, "weight": atom.weight})


def _site_json(site: AlgebraicPoint) -> Json:
    root = {"root": root_json(site.root, PARAMETER)} if site.root else {}
    return {"point": [number_text(x, PARAMETER) for x in site.coordinates], **root}
