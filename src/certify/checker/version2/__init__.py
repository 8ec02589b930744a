"""Version 2, docs/format-2.md: any function, space, weight and linear condition. This file is "The top level".

`expressions` and `statement` read the problem, and `certify.problem.requirements` derives its requirements. `upper`
proves that the coefficients meet each one, by `bisection/`, by `derivations/` or at the `rows` of a table. `lower`
weighs them at finitely many points. In the norms 1, 2, 4, ..., `integrals/` proves both bounds.
"""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from flint import fmpq_mpoly

from certify.checker import text
from certify.checker.claim import read_claim, read_field
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Contact, Theorem
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.integrals import IntegralChecker
from certify.checker.version2.lower import lower_proof
from certify.checker.version2.statement import read_problem
from certify.checker.version2.upper import kind_of, upper_proof
from certify.problem.functions.versions import has_high_degree, version_admitting
from certify.problem.requirements import requirements
from certify.problem.space import members
from certify.problem.statement import Problem, ring

_KEYS = ("format", "version", "problem", "claim", "coefficients", "upper", "lower")


def proved_theorem(value: Any) -> Theorem:
    """Return the theorem that a certificate of this version proves, or raise Rejected."""
    fields = text.record(value, "the certificate", _KEYS, ("field",))
    variables = fields["problem"].get("variables") if isinstance(fields["problem"], dict) else None
    may_be_high = fields["version"] > 2 and isinstance(variables, list) and len(variables) == 1
    require(may_be_high or not has_high_degree(fields), "past the limit of 1000 on an exponent or the degree")
    require(fields["version"] >= version_admitting(fields), "a key, a function or a proof is of a later version")
    problem = read_problem(fields["problem"])
    field = read_field(fields.get("field"), problem.variables)
    claim, readers = read_claim(fields["claim"], field), cache(partial(ExpressionReader, field=field.root))
    for key in ("upper", "coefficients"):
        require((fields[key] is None) == (claim.upper is None), f"{key} must be null if and only if the upper bound is")
    needs_lower_proof = bool(claim.lower or claim.value)
    require((fields["lower"] is not None) == needs_lower_proof, "lower must be null just when its bound needs none")

    read, required = readers(ring(problem.variables)), requirements(problem)
    z, exact, approximant, contacts = None, None, None, list[Contact]()
    if claim.upper is not None:
        z = tuple(map(read.constant, text.items(fields["coefficients"], "coefficients", len(required[0].slopes))))
        c = read.ring.constant(claim.upper) if claim.value is None else read.constant(fields["claim"]["value"])
        if problem.norm is None or (c == 0 and kind_of(fields["upper"]) == "requirements"):
            require(problem.norm is None or not needs_lower_proof, "the lower bound exceeds the upper")
            upper_proof(fields["upper"], required, z, c, readers)
        else:
            has_inequality = any(each.relation == ">=" for each in required)
            may_have_one = fields["version"] > 2 and problem.norm != 1
            require(may_have_one or not has_inequality, "in this norm and version a condition must be an equation")
            checker = IntegralChecker(fields["upper"], problem, required, z, readers)
            if claim.value is None:
                checker.enclosure(claim.lower, claim.upper, fields["lower"])
            else:
                checker.exact(c, fields["lower"])
            contacts = checker.contacts
        exact, approximant = None if claim.value is None else (c, z), _polynomial(problem, fields["coefficients"])
    require(problem.norm is None or claim.upper is not None, "in this norm a certificate needs an upper bound")
    if needs_lower_proof and claim.lower is not None and problem.norm is None:
        contacts = lower_proof(fields["lower"], required, claim.lower, exact, readers, read.ring)
    return claim.theorem(problem, field, approximant=approximant, coefficients=z, contacts=tuple(contacts))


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
