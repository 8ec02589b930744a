"""The top level of a certificate: from its bytes to the theorem that it proves."""

from typing import Any

from certify.checker import text
from certify.checker.claim import Claim, read_claim, read_field
from certify.checker.fields import Field
from certify.checker.maps import Symmetry, read_symmetries
from certify.checker.polynomial import A
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, SignedAtom, Theorem
from certify.checker.version1.nearby import nearby_proof
from certify.checker.version1.points import Domain, read_site
from certify.checker.version1.signature import signature_proof
from certify.checker.version1.statement import read_problem
from certify.checker.version1.upper import upper_proof
from certify.checker.version2 import GENERAL_KEYS, general_theorem
from certify.errors import Rejected
from certify.problem.budget import budget
from certify.problem.statement import Problem, ring

FORMAT = "chebyshev-certify"
VERSION = 2
_KEYS = ("format", "version", "problem", "claim", "approximant", "symmetries", "upper", "lower")


def check(data: bytes) -> Theorem:
    """Return the theorem that the certificate proves, or raise Rejected with the reason."""
    try:
        with budget(len(data)):
            return _versioned_theorem(text.document(data))
    except RecursionError:
        raise Rejected("past the limit on nesting: an expression is too deep") from None
    except OverflowError:
        raise Rejected("past the limit on size: a degree or a number is too large") from None
    except MemoryError:
        raise Rejected("past the limit on memory: the machine has too little") from None


def _versioned_theorem(value: Any) -> Theorem:
    """The version is read before the keys, as a later one may have others."""
    require(isinstance(value, dict) and value.get("format") == FORMAT, f"not a certificate: format must be '{FORMAT}'")
    version = text.integer(value.get("version"), "version")
    require(version <= VERSION, f"the certificate is of a later version than {VERSION}, which this checker reads")
    require(version >= 1, f"version must be 1 or {VERSION}")
    if version == 1:
        return _theorem(text.record(value, "the certificate", _KEYS, ("field",)))
    return general_theorem(text.record(value, "the certificate", GENERAL_KEYS, ("field",)))


def _theorem(fields: dict[str, Any]) -> Theorem:
    problem = read_problem(fields["problem"])
    field = read_field(fields.get("field"), problem.variables)
    claim = read_claim(fields["claim"], field)
    symmetries = read_symmetries(fields["symmetries"], problem.variables)
    for key, bound in (("upper", claim.upper), ("approximant", claim.upper), ("lower", claim.lower)):
        require((fields[key] is None) == (bound is None), f"{key} must be null if and only if its bound is null")

    p = None
    if claim.upper is not None:
        p = field.read(fields["approximant"])
        upper_proof(fields["upper"], problem, claim, p, symmetries, field)
    atoms: list[SignedAtom] = []
    padding: list[SignedAtom] = []
    if claim.lower is not None:
        atoms, padding = _lower_proof(fields["lower"], problem, claim, symmetries, field)
    return Theorem(
        problem=problem,
        lower=claim.lower,
        upper=claim.upper,
        field=field.root,
        value=None if claim.value is None else claim.value.univariate(A),
        minimal_polynomial=claim.minimal_polynomial,
        approximant=None if p is None else p.shown(ring((*problem.variables, GENERATOR))),
        signature=tuple(atoms),
        padding=tuple(padding),
    )


def _lower_proof(
    value: Any, problem: Problem, claim: Claim, symmetries: list[Symmetry], field: Field
) -> tuple[list[SignedAtom], list[SignedAtom]]:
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
