"""A certificate of version 2: from its top level to the theorem that it proves."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.checker import limits, text
from certify.checker.claim import Claim, read_claim, read_field
from certify.checker.polynomial import A
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Contact, Root, Theorem
from certify.checker.version2.bisection import prove_on_segments
from certify.checker.version2.derivations import DerivationChecker
from certify.checker.version2.derivations.facts import Facts
from certify.checker.version2.derivations.inequalities import proved_inequality
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.integrals import INTEGRAL_KEYS, IntegralChecker, read_advice
from certify.checker.version2.lower import Readers, site_proof
from certify.checker.version2.statement import read_problem
from certify.problem.budget import within
from certify.problem.expression import Expression
from certify.problem.intervals import segments
from certify.problem.requirements import Requirement, requirements
from certify.problem.space import members
from certify.problem.statement import Problem, ring

GENERAL_KEYS = ("format", "version", "problem", "claim", "coefficients", "upper", "lower")


def general_theorem(fields: dict[str, Any]) -> Theorem:
    """Return the theorem that the top level proves."""
    problem = read_problem(fields["problem"])
    field = read_field(fields.get("field"), problem.variables)
    claim, readers = read_claim(fields["claim"], field), _readers(field.root)
    for key in ("upper", "coefficients"):
        require((fields[key] is None) == (claim.upper is None), f"{key} must be null if and only if the upper bound is")
    needs_lower_proof = bool(claim.lower or claim.value)
    require((fields["lower"] is not None) == needs_lower_proof, "lower must be null just when its bound needs none")

    read, derived = readers(ring(problem.variables)), requirements(problem)
    z, exact, approximant = None, None, None
    if claim.upper is not None:
        z = tuple(map(read.constant, text.items(fields["coefficients"], "coefficients", len(derived[0].slopes))))
        c = read.ring.constant(claim.upper) if claim.value is None else read.constant(fields["claim"]["value"])
        if problem.norm is None or (c == 0 and _kind(fields["upper"]) == "requirements"):
            require(problem.norm is None or not needs_lower_proof, "the lower bound exceeds the upper")
            upper = text.record(fields["upper"], "the upper proof", ("kind", "inequalities", "proofs"))
            require(upper["kind"] == "requirements", f"unknown kind of upper proof: {text.quoted(upper['kind'])}")
            _requirement_proofs(upper, derived, z, c, field.root, readers)
        else:
            _integral_proofs(fields, problem, derived, z, claim, field.root, readers)
        exact, approximant = None if claim.value is None else (c, z), _polynomial(problem, fields["coefficients"])
    contacts: Sequence[Contact] = ()
    require(problem.norm is None or claim.upper is not None, "in this norm a certificate needs an upper bound")
    if needs_lower_proof and claim.lower is not None and problem.norm is None:
        contacts = site_proof(fields["lower"], derived, claim.lower, exact, readers)
    return Theorem(
        problem=problem,
        lower=claim.lower,
        upper=claim.upper,
        field=field.root,
        value=None if claim.value is None else claim.value.univariate(A),
        minimal_polynomial=claim.minimal_polynomial,
        approximant=approximant,
        coefficients=z,
        contacts=tuple(contacts),
    )


def _readers(root: Root | None) -> Readers:
    """Return what gives the reader of the proofs' expressions in each ring."""
    known: dict[tuple[str, ...], ExpressionReader] = {}

    def reader(context: fmpq_mpoly_ctx) -> ExpressionReader:
        if context.names() not in known:
            known[context.names()] = ExpressionReader(context, root)
        return known[context.names()]

    return reader


def _kind(proof: Any) -> Any:
    return proof.get("kind") if isinstance(proof, dict) else None


def _integral_proofs(
    fields: dict[str, Any],
    problem: Problem,
    derived: Sequence[Requirement],
    z: Sequence[Expression],
    claim: Claim,
    root: Root | None,
    readers: Readers,
) -> None:
    """Prove both bounds in a norm that is not the uniform one."""
    upper, read = text.record(fields["upper"], "the upper proof", INTEGRAL_KEYS), readers(ring(problem.variables))
    require(upper["kind"] == "integral", f"unknown kind of upper proof: {text.quoted(upper['kind'])}")
    require(all(each.relation != ">=" for each in derived), "in this norm a condition must be an equation")
    equations = [each for each in derived if each.role != "error"]
    _requirement_proofs(upper, equations, z, read.ring.constant(0), root, readers)
    checker = IntegralChecker(problem, derived, z, read_advice(upper, read))
    if claim.value is None:
        checker.enclosure(claim.lower, claim.upper or fmpq(0), fields["lower"], readers)
    else:
        checker.exact(read.constant(fields["claim"]["value"]), fields["lower"], readers)


def _requirement_proofs(
    fields: dict[str, Any],
    derived: Sequence[Requirement],
    z: Sequence[Expression],
    c: Expression,
    root: Root | None,
    readers: Readers,
) -> None:
    """Prove that z meets every requirement, with an error of at most c."""
    inequalities = [proved_inequality(each, root) for each in text.items(fields["inequalities"], "inequalities")]
    for requirement, proof in zip(derived, text.items(fields["proofs"], "proofs", len(derived))):
        goals, read = requirement.goals(z, c), readers(requirement.offset.context())
        if _kind(proof) == "bisection":
            _bisection(proof, requirement, goals, read)
        else:
            facts = Facts(read.ring.names(), requirement.piece.constraints)
            DerivationChecker(goals, inequalities, read).prove(proof, facts)


def _bisection(value: Any, requirement: Requirement, goals: Sequence[Expression], read: ExpressionReader) -> None:
    fields = text.record(value, "a bisection", ("kind", "cuts", "order", "bits"))
    require(len(requirement.variables) == 1, "a bisection serves only a requirement in one variable")
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    require(order >= 1 and bits >= 1, "the order and the bits of a bisection must be positive")
    within(order, limits.MAX_SERIES_ORDER, "on the order of a bisection")
    within(bits, limits.MAX_NEARBY_PRECISION, "bits in a bisection")
    cuts = list(map(read.constant, text.items(fields["cuts"], "cuts")))
    prove_on_segments(goals, segments([requirement.piece]), cuts, order, bits)


def _polynomial(problem: Problem, coefficients: Sequence[str]) -> fmpq_mpoly | None:
    """Return p in the variables and the generator, if it is written as one such polynomial."""
    if any("rootof" in coefficient for coefficient in coefficients):  # It takes the generator only as a constant.
        return None
    context = ring((*problem.variables, GENERATOR))
    p, read = context.constant(0), ExpressionReader(context)
    for member, coefficient in zip(members(problem), map(read, coefficients)):
        if isinstance(coefficient, fmpq_mpoly) and coefficient.is_zero():
            continue
        if any(member.start) or not (isinstance(member.expression, fmpq_mpoly) and isinstance(coefficient, fmpq_mpoly)):
            return None
        p += coefficient * member.expression.project_to_context(context)
    return p
