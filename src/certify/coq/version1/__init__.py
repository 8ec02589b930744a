"""The proofs of version 1, for a polynomial problem: a signature of orbits, and squares on cells.

document       the certificate's JSON, with a reader of its polynomials
statement      the theorem, over Coq's real numbers
upper, lower   the two proofs as data
"""

from certify.certificate.writing import Json
from certify.checker.text import rational
from certify.checker.version1.statement import read_problem_3
from certify.coq import terms
from certify.coq.field import A
from certify.coq.file import POLYNOMIAL, Export
from certify.coq.precision import Precision
from certify.coq.version1.document import Document
from certify.coq.version1.lower import lower_proof, read_orbits
from certify.coq.version1.statement import state
from certify.coq.version1.upper import NO_UPPER_PROOF, UpperWriter


def export(json: Json) -> Export:
    """Return the statement and the proof of a certificate whose lower proof, if any, is a signature or a point."""
    read_problem_3(json["problem"])  # After this each name is letters, digits and _, and is safe in a comment.
    document = Document(json)
    statement, problem, claim = state(document)
    data = f"Definition the_problem := {problem}.\nDefinition the_claim := {claim}.\n{_evidence(document)}"
    return Export(POLYNOMIAL, statement, data)


def _evidence(document: Document) -> str:
    """Return definitions that end in `the_evidence`: the field, the exact value and both proofs."""
    precision, definitions, claim = Precision(document), terms.Definitions(), document.claim
    value = document.read(claim.get("value", "0"))
    low, high = (rational(claim[end] if "value" in claim else "0") for end in ("lower", "upper"))
    precision.show_nonnegative(value - low)
    precision.show_nonnegative(high - value)
    upper = UpperWriter(document, precision, definitions).proof() if document.json["upper"] else NO_UPPER_PROOF
    orbits = read_orbits(document, precision) if document.json["lower"] else []

    precision.fix_length()
    lower = lower_proof(orbits, document, precision, definitions)
    evidence = terms.applied("Evidence", precision.field(), terms.poly(value, [A]), terms.ball(low, high), upper, lower)
    return f"{definitions.text()}Definition the_evidence := {evidence}.\n"
