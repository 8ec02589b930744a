"""The upper proof of version 2: the coefficients z meet every requirement, with an error of at most c."""

from collections.abc import Sequence
from typing import Any

from certify.checker import text
from certify.checker.text import require
from certify.checker.version2.bisection import prove_on_segments
from certify.checker.version2.derivations import DerivationChecker, proved_inequality
from certify.checker.version2.derivations.facts import Facts
from certify.checker.version2.expressions import ExpressionReader, Readers
from certify.checker.version2.rows import prove_at_rows
from certify.problem.expression import Constants, Expression
from certify.problem.functions.versions import entries_in
from certify.problem.intervals import segments
from certify.problem.requirements import Requirement


def kind_of(proof: Any) -> Any:
    """Return the `kind` of a proof that has not been read yet, or None."""
    return proof.get("kind") if isinstance(proof, dict) else None


def upper_proof(value: Any, required: list[Requirement], z: Constants, c: Expression, readers: Readers) -> None:
    """Prove that E <= c."""
    fields = text.record(value, "the upper proof", ("kind", "inequalities", "proofs"))
    require(fields["kind"] == "requirements", f"unknown kind of upper proof: {text.quoted(fields['kind'])}")
    requirement_proofs(fields, required, z, c, readers)


def requirement_proofs(fields: Any, required: list[Requirement], z: Constants, c: Expression, readers: Readers) -> None:
    """Check the `inequalities`, and then the `proofs` that each requirement's goals are defined and >= 0."""
    root = readers(c.context()).field
    inequalities = [proved_inequality(each, root) for each in text.items(fields["inequalities"], "inequalities")]
    for requirement, proof in zip(required, text.items(fields["proofs"], "proofs", len(required))):
        goals, read = requirement.goals(z, c), readers(requirement.offset.context())
        if requirement.rows is not None:
            prove_at_rows(proof, requirement, goals)
        elif kind_of(proof) == "bisection":
            _bisection(proof, requirement, goals, read)
        else:
            keys = (key for key, _ in entries_in(proof))
            require(bool(requirement.variables) or "subdivision" not in keys, "a subdivision needs a variable")
            facts = Facts(read.ring.names(), requirement.piece.constraints)
            DerivationChecker(goals, 1 if requirement.relation == ">=" else 2, inequalities, read).prove(proof, facts)


def _bisection(value: Any, requirement: Requirement, goals: Sequence[Expression], read: ExpressionReader) -> None:
    fields = text.record(value, "a bisection", ("kind", "cuts", "order", "bits"), ("places", "origins"))
    require(len(requirement.variables) == 1, "a bisection serves only a requirement in one variable")
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    require(order >= 1 and bits >= 1, "the order and the bits of a bisection must be positive")
    places = text.integer(fields["places"], "places") if "places" in fields else None
    require(places is None or places >= 1, "the places of a bisection must be positive")
    cuts = list(map(read.constant, text.items(fields["cuts"], "cuts")))
    origins = list(map(read.constant, text.items(fields.get("origins", []), "origins")))
    prove_on_segments(goals, segments([requirement.piece]), cuts, order, bits, places, origins)
