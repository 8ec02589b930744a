"""Version 1, docs/format.md: a rational polynomial and a total degree. This file is "The top level".

`statement` reads the problem, and `upper` checks the upper proof. The lower proof is a `signature`, is `nearby`, or is
one point, which is checked here. All three take their `points` from one file. They serve version 3 too, so
they are about P = w (f - p), where in version 1 the weight w is 1.
"""

from typing import Any

from certify.checker import text
from certify.checker.claim import Claim, read_claim, read_field
from certify.checker.fields import Field
from certify.checker.maps import Symmetry
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Theorem
from certify.checker.version1.nearby import nearby_proof
from certify.checker.version1.points import Domain, read_site
from certify.checker.version1.signature import Support, signature_proof
from certify.checker.version1.statement import read_problem, read_problem_3
from certify.checker.version1.upper import upper_proof
from certify.problem.statement import Problem, ring

_KEYS = ("format", "version", "problem", "claim", "approximant", "symmetries", "upper", "lower")


def proved_theorem(value: Any) -> Theorem:
    """Return the theorem that a certificate of version 1 or 3 proves, or raise Rejected."""
    fields = text.record(value, "the certificate", _KEYS, ("field",))
    problem = read_problem(fields["problem"]) if fields["version"] == 1 else read_problem_3(fields["problem"])
    field = read_field(fields.get("field"), problem.variables)
    claim = read_claim(fields["claim"], field)
    # The upper proof checks the symmetries. The lower proof does not rely on them.
    maps = [text.record(each, "a symmetry", ("map", "sign")) for each in text.items(fields["symmetries"], "symmetries")]
    symmetries = [Symmetry(each["map"], problem.variables, text.sign(each["sign"])) for each in maps]
    for key, bound in (("upper", claim.upper), ("approximant", claim.upper), ("lower", claim.lower)):
        require((fields[key] is None) == (bound is None), f"{key} must be null if and only if its bound is null")

    approximant = None
    if claim.upper is not None:
        p = field.read(fields["approximant"])
        upper_proof(fields["upper"], problem, claim, p, symmetries, field)
        approximant = p.in_ring(ring((*problem.variables, GENERATOR)))
    if claim.lower is None:
        return claim.theorem(problem, field, approximant=approximant)
    atoms, padding = _lower_proof(fields["lower"], problem, claim, symmetries, field)
    return claim.theorem(problem, field, approximant=approximant, signature=tuple(atoms), padding=tuple(padding))


def _lower_proof(value: Any, problem: Problem, claim: Claim, symmetries: list[Symmetry], field: Field) -> Support:
    require(isinstance(value, dict), "the lower proof must be an object")
    kind = value.get("kind")
    if kind == "signature":
        return signature_proof(value, problem, claim, symmetries, field)
    if kind == "nearby":
        return nearby_proof(value, problem, claim, field)
    require(kind == "point", f"unknown kind of lower proof: {text.quoted(kind)}")
    _point_proof(value, problem, claim, field)
    return [], []


def _point_proof(value: Any, problem: Problem, claim: Claim, field: Field) -> None:
    """Prove that the domain is not empty, so that E >= 0."""
    site = text.record(value, "the lower proof", ("kind", "site"))["site"]
    require(claim.lower == 0, "a lower proof of kind point proves only the bound 0")
    require(not claim.value, "a lower proof of kind point proves only the value 0")
    require(field.root is None, "a certificate of E = 0 has no field")
    point = read_site(text.record(site, "a site", ("point",), ("root",)), field)
    require(Domain(problem, field).contains(point), "the site lies outside the domain")
