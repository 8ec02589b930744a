"""The library's `evidence`: the field, the exact value and both proofs, which is all but the problem and the claim."""

from certify.checker.text import rational
from certify.coq import terms
from certify.coq.document import A, Document
from certify.coq.lower import lower_proof, read_orbits
from certify.coq.precision import Precision
from certify.coq.upper import NO_UPPER_PROOF, UpperWriter


def evidence_text(document: Document) -> str:
    """Return Coq definitions, of which the last is `the_evidence`."""
    precision, definitions, claim = Precision(document), terms.Definitions(), document.claim
    value = document.read(claim.get("value", "0"))
    low, high = (rational(claim[end] if "value" in claim else "0") for end in ("lower", "upper"))
    precision.show_nonnegative(value - low)
    precision.show_nonnegative(high - value)
    upper = UpperWriter(document, precision, definitions).proof() if document.json["upper"] else NO_UPPER_PROOF
    orbits = read_orbits(document, precision) if document.json["lower"] else []

    precision.fix_length()
    lower = lower_proof(orbits, document, precision, definitions)
    field = terms.applied("Field", terms.poly(document.modulus, [A]), precision.generator_ball())
    evidence = terms.applied("Evidence", field, terms.poly(value, [A]), terms.ball(low, high), upper, lower)
    return f"{definitions.text()}Definition the_evidence := {evidence}.\n"
