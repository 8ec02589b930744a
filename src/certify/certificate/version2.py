"""A certificate of version 2 as typed values, in the words of docs/format-2.md, and its writer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

from flint import fmpq, fmpq_poly

from certify.certificate.writing import Json, number_text, root_json
from certify.checker.theorem import GENERATOR, Interval, Root
from certify.checker.version2.integrals.integrand import Advice
from certify.problem.expression import Expression, flattened
from certify.problem.statement import Condition, Function, Piece, Problem
from certify.problem.writing import expression_text, full_decimal, rational_text


class Part(Protocol):
    """A part of a certificate."""

    def json(self) -> Json:
        """Return the part as the format writes it."""


@dataclass(frozen=True)
class Bisection:
    """Advice on how to prove a requirement in one variable."""

    cuts: tuple[Expression, ...]
    order: int
    bits: int

    def json(self) -> Json:
        return {"kind": "bisection", "cuts": _texts(self.cuts), "order": self.order, "bits": self.bits}


@dataclass(frozen=True)
class SumStep:
    """A sum of products of evident expressions."""

    products: tuple[tuple[Expression, ...], ...]

    def json(self) -> Json:
        return {"sum": list(map(_texts, self.products))}


@dataclass(frozen=True)
class InequalityStep:
    """A proved inequality, with an expression for each of its variables."""

    inequality: Part
    at: tuple[Expression, ...]

    def json(self, cited: list[Part]) -> Json:
        """The certificate lists each inequality once, so add this one to those that are cited if it is new."""
        if self.inequality not in cited:
            cited.append(self.inequality)
        return {"inequality": cited.index(self.inequality), "at": _texts(self.at)}


@dataclass(frozen=True)
class ModelStep:
    """An expression that a polynomial model on the box shows to be positive."""

    expression: Expression
    box: tuple[Interval, ...]
    tolerance: fmpq

    def json(self) -> Json:
        box = [list(map(rational_text, side)) for side in self.box]
        return {"model": _text(self.expression), "box": box, "tolerance": rational_text(self.tolerance)}


Step = SumStep | InequalityStep | ModelStep


@dataclass(frozen=True)
class Split:
    """The derivations that go on where the expression is >= 0, and where it is <= 0."""

    by: Expression
    above: Derivation
    below: Derivation

    def json(self, cited: list[Part]) -> Json:
        return {"by": _text(self.by), "above": self.above.json(cited), "below": self.below.json(cited)}


@dataclass(frozen=True)
class Derivation:
    """Steps that make a requirement's goals evident. One that its coefficients plainly meet needs none."""

    steps: tuple[Step, ...] = ()
    split: Split | None = None

    def json(self, cited: list[Part]) -> Json:
        steps = [step.json(cited) if isinstance(step, InequalityStep) else step.json() for step in self.steps]
        return {"kind": "derivation", "steps": steps, **({"split": self.split.json(cited)} if self.split else {})}


@dataclass(frozen=True)
class RequirementProofs:
    """The upper proof in the uniform norm: one proof for each requirement."""

    proofs: tuple[Bisection | Derivation, ...]

    def json(self) -> Json:
        cited: list[Part] = []
        proofs = [proof.json(cited) if isinstance(proof, Derivation) else proof.json() for proof in self.proofs]
        return {"kind": "requirements", "inequalities": [part.json() for part in cited], "proofs": proofs}


@dataclass(frozen=True)
class WeightedSite:
    """A requirement at a point of constants. The checker solves for a weight that is None."""

    requirement: int
    point: tuple[Expression, ...]
    weight: fmpq | None

    def json(self) -> Json:
        weight = None if self.weight is None else rational_text(self.weight)
        return {"weight": weight, "requirement": self.requirement, "point": _texts(self.point)}


@dataclass(frozen=True)
class Dependence:
    """In every row, this member's entry is the combination of the entries of others."""

    member: int
    combination: tuple[tuple[int, Expression], ...] = ()

    def json(self) -> Json:
        return {"member": self.member, "combination": [[i, _text(c)] for i, c in self.combination]}


@dataclass(frozen=True)
class SiteProof:
    """The lower proof in the uniform norm."""

    sites: tuple[WeightedSite, ...]
    dependent: tuple[Dependence, ...] = ()

    def json(self) -> Json:
        sites, dependent = ([part.json() for part in parts] for parts in (self.sites, self.dependent))
        return {"kind": "sites", "sites": sites, "dependent": dependent}


@dataclass(frozen=True)
class IntegralProof:
    """The upper proof in another norm: a proof of each equation, and advice on how to integrate."""

    equations: RequirementProofs
    advice: Advice

    def json(self) -> Json:
        advice = self.advice
        steps = {"order": advice.order, "bits": advice.bits, "tolerance": rational_text(advice.tolerance)}
        return {**self.equations.json(), "kind": "integral", "cuts": _texts(advice.cuts), **steps}


@dataclass(frozen=True)
class DualProof:
    """The lower proof in another norm: sites of the equations, and the members that correct the dual function."""

    sites: SiteProof
    corrections: tuple[int, ...] = ()

    def json(self) -> Json:
        return {**self.sites.json(), "kind": "dual", "corrections": list(self.corrections)}


@dataclass(frozen=True)
class ExactValue:
    """E as a polynomial in the field's generator, with its minimal polynomial, highest coefficient first."""

    value: fmpq_poly
    minimal_polynomial: tuple[int, ...]


ZERO_VALUE = ExactValue(fmpq_poly(), (1, 0))


@dataclass(frozen=True)
class GeneralCertificate:
    """lower <= E <= upper, for bounds that are decimals. With a field, the proofs may use the variable GENERATOR."""

    problem: Problem
    lower: fmpq | None = None
    upper: fmpq | None = None
    coefficients: tuple[Expression, ...] | None = None
    upper_proof: Part | None = None
    lower_proof: Part | None = None
    exact: ExactValue | None = None
    field: Root | None = None

    def without_upper_proof(self) -> GeneralCertificate:
        """Return the certificate of the lower bound alone."""
        return replace(self, upper=None, upper_proof=None, coefficients=None)

    def json(self) -> Json:
        return {
            "format": "chebyshev-certify",
            "version": 2,
            "problem": problem_json(self.problem),
            "claim": claim_json(self.lower, self.upper, self.exact),
            **({"field": root_json(self.field, GENERATOR)} if self.field else {}),
            "coefficients": None if self.coefficients is None else _texts(self.coefficients),
            "lower": self.lower_proof and self.lower_proof.json(),
            "upper": self.upper_proof and self.upper_proof.json(),
        }


def claim_json(lower: fmpq | None, upper: fmpq | None, exact: ExactValue | None) -> Json:
    """Return the claim, which is the same in every version."""
    bounds = {"lower": lower, "upper": upper}
    claim: Json = {side: None if bound is None else full_decimal(bound) for side, bound in bounds.items()}
    if exact:
        claim["value"] = number_text(exact.value, GENERATOR)
        claim["minimal_polynomial"] = [fmpq(c).p for c in exact.minimal_polynomial]
    return claim


def problem_json(problem: Problem) -> Json:
    """Return the statement of a problem, without the optional keys that it leaves unset."""
    weight = problem.weight
    optional = {
        "weight": None if weight is None else True if isinstance(weight, str) else _function_json(weight),
        "basis": None if problem.basis is None else _texts(problem.basis),
        "parity": problem.parity,
        "knots": list(map(_texts, problem.knots)) or None,
        "smooth": problem.smooth if problem.knots else None,
        "subject": list(map(_condition_json, problem.conditions)) or None,
        "norm": problem.norm,
    }
    return {
        "variables": list(problem.variables),
        "f": _function_json(problem.f),
        "degree": None if problem.basis is not None else list(problem.degrees) if problem.degrees else problem.degree,
        "least": problem.least,
        "domain": list(map(_piece_json, problem.domain)),
        "interpolate": [list(map(rational_text, node)) for node in problem.nodes],
        **{key: value for key, value in optional.items() if value is not None},
    }


def _text(u: Expression) -> str:
    return expression_text(flattened(u))


def _texts(expressions: tuple[Expression, ...]) -> list[str]:
    return list(map(_text, expressions))


def _function_json(function: Function) -> str | list[str]:
    return _texts(function) if isinstance(function, tuple) else _text(function)


def _piece_json(piece: Piece) -> Json:
    return {"inequalities": _texts(piece.inequalities), "equations": _texts(piece.equations)}


def _condition_json(condition: Condition) -> Json:
    terms = [
        {"factor": _text(t.factor), "of": t.of, "orders": list(t.orders), "at": t.at and _texts(t.at)}
        for t in condition.terms
    ]
    on = None if condition.on is None else list(map(_piece_json, condition.on))
    return {"terms": terms, "rest": _text(condition.rest), "relation": condition.relation, "on": on}
