"""The proofs of version 2, for any problem in the uniform norm: sites, and bisections or derivations.

refusal        the wording for what does not export
document       the certificate's problem, requirements and sites
terms          expressions of the proofs, and their algebraic constants
cuts           the points of the line at which something is exactly 0
expressions    expressions of the statement, and where they are defined
space          the approximant, and derivatives
statement      the theorem, over Coq's real numbers
upper, lower   the two proofs as data
"""

from itertools import pairwise

from flint import arb, ctx, fmpq

from certify.certificate.writing import Json
from certify.coq.file import GENERAL, Export
from certify.coq.terms import Definitions, applied, ball, lines, listing
from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.lower import lower_proof
from certify.coq.version2.refusal import refusal
from certify.coq.version2.statement import StatementWriter
from certify.coq.version2.terms import TermWriter
from certify.coq.version2.upper import DerivationWriter
from certify.problem.constants import ball_of
from certify.problem.expression import Expression, subtract

SPARE_BITS = 64
LEAST_ORDER, GREATEST_ORDER = 10, 40  # of a Taylor expansion, which gains about three bits a term


def export(json: Json) -> Export:
    """Return the statement and the proof, or raise InputError for what Coq cannot check."""
    if (norm := json["problem"].get("norm")) is not None:
        raise refusal(f"the norm {norm}", "Only the uniform norm can")
    document, definitions = GeneralDocument(json), Definitions()
    terms = TermWriter(definitions)
    stated = StatementWriter(document, terms, definitions).statement()
    lists = stated.errors, stated.conditions

    writer = DerivationWriter(document, terms, definitions)
    upper = listing(map(terms, document.z)), writer.inequalities(), *map(writer.derivations, lists)
    lower, lower_bits = lower_proof(document, [*stated.errors, *stated.conditions], terms)
    generator, value = (terms(document.read(u)) for u in ("_a" if json.get("field") else "0", json["claim"].get("value", "0")))
    writer.precision.fix_length()
    bracket = ball(*document.bounds) if document.is_exact else ball(fmpq(0), fmpq(0))

    upper_bits = _upper_bits(document, writer.cuts)
    roots, root_bits = terms.roots(max(upper_bits, lower_bits, 2 * writer.precision.bits) + SPARE_BITS)
    order = min(max(document.claim_bits // 3, LEAST_ORDER), GREATEST_ORDER)
    advice = root_bits, upper_bits, lower_bits, order
    evidence = applied("Evidence", *advice, writer.precision.field(), generator, value, bracket, *upper, lower)
    data = {
        "the_roots : list isolated": roots,
        "the_problem": applied("Problem", *(lines(each.data for each in required) for required in lists)),
        "the_claim": stated.conclusion,
        "the_evidence": evidence,
    }
    text = "".join(f"Definition {name} := {term}.\n" for name, term in data.items())
    return Export(GENERAL, "\n".join(stated.paragraphs), definitions.text() + text)


def _upper_bits(document: GeneralDocument, cuts: list[list[Expression]]) -> int:
    """Return the bits after the point that the models need: for the claim, the coefficients and the shortest part."""
    advised = max((proof.get("bits", 0) for proof in document.proofs), default=0)
    with ctx.workprec(advised + 4 * document.claim_bits + 8 * SPARE_BITS):
        lengths = [1 / ball_of(subtract(b, a)) for each in cuts for a, b in pairwise(each)]
        longest = [_length(numbers) for numbers in (lengths, list(map(ball_of, document.z)))]
    return max(advised, document.claim_bits + SPARE_BITS) + sum(longest)


def _length(numbers: list[arb]) -> int:
    """Return the bits before the point of the greatest number."""
    return max((abs(x).upper().fmpq().ceil().bit_length() for x in numbers if x.is_finite()), default=0)
