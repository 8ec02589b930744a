"""The proofs of version 2, for any problem in the uniform norm: sites, and bisections or derivations.

refusal        the wording for what does not export
document       the certificate's problem, requirements and sites
terms          expressions of the proofs, and their algebraic constants
cuts           the points of the line at which something is exactly 0
expressions    expressions of the statement, and where they are defined
space          the approximant, and derivatives
vocabulary     the sets and functions that the statement defines
forms          a condition or an error as a formula
conditions     the nodes and the conditions
statement      the theorem, over Coq's real numbers
subdivision    trees of charts as data
upper, lower   the two proofs as data
advice         the precision and the order of the upper one
"""

from flint import fmpq

from certify.certificate.writing import Json
from certify.coq.file import GENERAL, Export
from certify.coq.terms import Definitions, applied, ball, lines, listing
from certify.coq.version2 import advice
from certify.coq.version2.document import SPARE_BITS, GeneralDocument
from certify.coq.version2.lower import lower_proof
from certify.coq.version2.refusal import refusal
from certify.coq.version2.statement import state
from certify.coq.version2.terms import TermWriter
from certify.coq.version2.upper import DerivationWriter
from certify.coq.version2.vocabulary import Vocabulary

# Each row of a table is a sentence of the statement.
MOST_ROWS = 2000


def export(json: Json) -> Export:
    """Return the statement and the proof, or raise InputError for what Coq cannot check."""
    if (norm := json["problem"].get("norm")) is not None:
        raise refusal(f"the norm {norm}", "Only the uniform norm can")
    document, definitions = GeneralDocument(json), Definitions()
    if sum(len(each.rows or ()) for each in document.required) > MOST_ROWS:
        raise refusal(
            f"a table with more than {MOST_ROWS:,} rows", "A row counts for each error and each condition at it"
        )
    terms = TermWriter(definitions)
    stated = state(Vocabulary(document, terms, definitions))
    lists = stated.errors, stated.conditions

    writer = DerivationWriter(document, terms, definitions)
    upper = listing(map(terms, document.z)), writer.inequalities(), *map(writer.derivations, lists)
    lower, lower_bits = lower_proof(document, [*stated.errors, *stated.conditions], terms)
    generator = terms(document.read("_a" if json.get("field") else "0"))
    value = terms(document.read(document.claim.get("value", "0")))
    writer.precision.fix_length()
    bracket = ball(*document.bounds) if document.is_exact else ball(fmpq(0), fmpq(0))

    upper_bits = advice.upper_bits(document, writer.cuts)
    roots, root_bits = terms.roots(max(upper_bits, lower_bits, 2 * writer.precision.bits) + SPARE_BITS)
    lengths = root_bits, upper_bits, lower_bits, advice.taylor_order(document)
    evidence = applied("Evidence", *lengths, writer.precision.field(), generator, value, bracket, *upper, lower)
    data = {
        "the_roots : list isolated": roots,
        "the_problem": applied("Problem", *(lines(each.data for each in required) for required in lists)),
        "the_claim": stated.conclusion,
        "the_evidence": evidence,
    }
    text = "".join(f"Definition {name} := {term}.\n" for name, term in data.items())
    return Export(GENERAL, stated.text, definitions.text() + text)
