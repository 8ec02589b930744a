"""A certificate of version 2 as typed values, in the words of docs/format-2.md, and its writer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flint import fmpq

from certify.certificate.writing import ExactValue, Json, opening_json, written
from certify.checker.theorem import Interval, Root
from certify.checker.version2.integrals.integrand import Advice
from certify.problem.expression import Expression
from certify.problem.functions.versions import version_admitting
from certify.problem.statement import Problem

if TYPE_CHECKING:
    from certify.certificate.proofs import Inequality


@dataclass(frozen=True)
class Bisection:
    """Advice on how to prove a requirement in one variable."""

    kind = "bisection"
    cuts: tuple[Expression, ...]
    order: int
    bits: int
    places: int | None = None
    origins: tuple[Expression, ...] = ()

    def json(self) -> Json:
        advice = {"kind": self.kind, "cuts": written(self.cuts), "order": self.order, "bits": self.bits}
        of_version_3 = {"places": self.places, "origins": written(self.origins)}
        return advice | {key: value for key, value in of_version_3.items() if value}


@dataclass(frozen=True)
class SumStep:
    """A sum of products of evident expressions. Each product is the tuple of its factors."""

    sum: tuple[tuple[Expression, ...], ...]


@dataclass(frozen=True)
class InequalityStep:
    """A proved inequality, with an expression for each of its variables."""

    inequality: Inequality
    at: tuple[Expression, ...]

    def json(self, cited: list[Inequality]) -> Json:
        """The certificate lists each inequality once, so add this one to those that are cited if it is new."""
        if self.inequality not in cited:
            cited.append(self.inequality)
        return {"inequality": cited.index(self.inequality), "at": written(self.at)}


@dataclass(frozen=True)
class ModelStep:
    """An expression that a polynomial model on the box shows to be positive."""

    model: Expression
    box: tuple[Interval, ...]
    tolerance: fmpq


Step = SumStep | InequalityStep | ModelStep


@dataclass(frozen=True)
class Split:
    """The derivations that go on where the expression is >= 0, and where it is <= 0."""

    by: Expression
    above: Derivation
    below: Derivation

    def json(self, cited: list[Inequality]) -> Json:
        return {"by": written(self.by), "above": self.above.json(cited), "below": self.below.json(cited)}


# A move of a tree: its name, and then its indices, rationals or polynomial.
Move = tuple[str | int | fmpq | Expression, ...]


@dataclass(frozen=True)
class Subdivision:
    """A tree of moves for each side of a requirement, on a box and with constraints that are evident. Version 3."""

    box: tuple[Interval, ...]
    constraints: tuple[Expression, ...]
    order: int
    bits: int
    trees: tuple[tuple[Move, ...], ...]


@dataclass(frozen=True)
class Derivation:
    """Steps that make a requirement's goals evident. One that its coefficients plainly meet needs none."""

    steps: tuple[Step, ...] = ()
    split: Split | None = None
    subdivision: Subdivision | None = None
    only_point: tuple[Expression, ...] = ()

    def json(self, cited: list[Inequality]) -> Json:
        steps = [step.json(cited) if isinstance(step, InequalityStep) else written(step) for step in self.steps]
        ending = {"split": self.split and self.split.json(cited), "subdivision": written(self.subdivision)}
        ending["only_point"] = written(self.only_point)
        return {"kind": "derivation", "steps": steps} | {key: value for key, value in ending.items() if value}


@dataclass(frozen=True)
class RowProof:
    """Advice on how to prove a requirement at the rows of a table. Version 3."""

    kind = "rows"
    bits: int


RequirementProof = Bisection | Derivation | RowProof


@dataclass(frozen=True)
class RequirementProofs:
    """The upper proof in the uniform norm: one proof for each requirement."""

    proofs: tuple[RequirementProof, ...]

    def json(self) -> Json:
        cited: list[Inequality] = []
        proofs = [proof.json(cited) if isinstance(proof, Derivation) else written(proof) for proof in self.proofs]
        return {"kind": "requirements", "inequalities": written(cited), "proofs": proofs}


@dataclass(frozen=True)
class WeightedSite:
    """A requirement at a point of constants. The checker solves for a weight that is None."""

    requirement: int
    point: tuple[Expression, ...]
    weight: fmpq | None

    def json(self) -> Json:
        return written({"weight": self.weight, "requirement": self.requirement, "point": self.point})


@dataclass(frozen=True)
class Dependence:
    """In every row, this member's entry is the combination of the entries of others."""

    member: int
    combination: tuple[tuple[int, Expression], ...] = ()


@dataclass(frozen=True)
class SiteProof:
    """The lower proof in the uniform norm."""

    kind = "sites"
    sites: tuple[WeightedSite, ...]
    dependent: tuple[Dependence, ...] = ()


@dataclass(frozen=True)
class IntegralProof:
    """The upper proof in another norm: a proof of each condition, and advice on how to integrate."""

    conditions: RequirementProofs
    advice: Advice

    def json(self) -> Json:
        return {**self.conditions.json(), "kind": "integral", **written(self.advice)}


@dataclass(frozen=True)
class DualProof:
    """The lower proof in another norm: sites of the conditions, and the members that correct the dual function."""

    sites: SiteProof
    corrections: tuple[int, ...] = ()

    def json(self) -> Json:
        return {**written(self.sites), "kind": "dual", "corrections": list(self.corrections)}


@dataclass(frozen=True)
class GeneralCertificate:
    """lower <= E <= upper, for bounds that are decimals. With a field, the proofs may use the variable GENERATOR."""

    problem: Problem
    lower: fmpq | None = None
    upper: fmpq | None = None
    coefficients: tuple[Expression, ...] | None = None
    upper_proof: RequirementProofs | IntegralProof | None = None
    lower_proof: SiteProof | DualProof | None = None
    exact: ExactValue | None = None
    field: Root | None = None

    def without_upper_proof(self) -> GeneralCertificate:
        """Return the certificate of the lower bound alone."""
        return replace(self, upper=None, upper_proof=None, coefficients=None)

    def json(self) -> Json:
        proofs = {"coefficients": self.coefficients, "lower": self.lower_proof, "upper": self.upper_proof}
        document = opening_json(2, self.problem, self.lower, self.upper, self.exact, self.field) | written(proofs)
        has_inequality = any(condition.relation != "=" for condition in self.problem.conditions)
        least = 3 if has_inequality and isinstance(self.upper_proof, IntegralProof) else 2
        return document | {"version": max(least, version_admitting(document))}
