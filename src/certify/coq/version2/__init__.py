"""The proofs of version 2, for any problem in the uniform norm: sites, and bisections or derivations.

refusal        the wording for what does not export
document       the certificate's problem, requirements and sites
terms          expressions of the proofs, and their algebraic constants
cuts           the points of the line at which something is exactly 0
expressions    expressions of the statement, and where they are defined
space          the approximant, and derivatives
vocabulary     the sets and functions that the statement defines
conditions     the nodes and the conditions
statement      the theorem, over Coq's real numbers
subdivision    trees of charts as data
upper, lower   the two proofs as data
"""

from itertools import pairwise

from flint import arb, ctx, fmpq

from certify.certificate.writing import Json
from certify.checker.text import rational
from certify.coq.file import GENERAL, Export
from certify.coq.terms import Definitions, applied, ball, lines, listing
from certify.coq.version2.cuts import denominators
from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.lower import lower_proof
from certify.coq.version2.refusal import refusal
from certify.coq.version2.statement import state
from certify.coq.version2.terms import TermWriter
from certify.coq.version2.upper import DerivationWriter
from certify.coq.version2.vocabulary import Vocabulary
from certify.problem.constants import ball_of
from certify.problem.expression import Expression, calls_in, subtract
from certify.problem.functions import entries_in

SPARE_BITS = 64
LEAST_ORDER, GREATEST_ORDER = 10, 40  # of a Taylor expansion, which gains about three bits a term


def export(json: Json) -> Export:
    """Return the statement and the proof, or raise InputError for what Coq cannot check."""
    if (norm := json["problem"].get("norm")) is not None:
        raise refusal(f"the norm {norm}", "Only the uniform norm can")
    document, definitions = GeneralDocument(json), Definitions()
    terms = TermWriter(definitions)
    stated = state(Vocabulary(document, terms, definitions))
    lists = stated.errors, stated.conditions

    writer = DerivationWriter(document, terms, definitions)
    upper = listing(map(terms, document.z)), writer.inequalities(), *map(writer.derivations, lists)
    lower, lower_bits = lower_proof(document, [*stated.errors, *stated.conditions], terms)
    generator, value = (
        terms(document.read(u)) for u in ("_a" if json.get("field") else "0", json["claim"].get("value", "0"))
    )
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
    return Export(GENERAL, stated.text, definitions.text() + text)


def _upper_bits(document: GeneralDocument, cuts: list[list[Expression]]) -> int:
    """Return the bits after the point that the models need: for the claim, and for all that is large or small."""
    entries = list(entries_in(document.proofs))
    tolerances = [rational(value).height_bits() + SPARE_BITS for key, value in entries if key == "tolerance"]
    advised = max((*tolerances, *(n for key, n in entries if key == "bits" and isinstance(n, int))), default=0)
    if any(
        key == "subdivision" for key, _ in entries
    ):  # Near 0, a q-th root keeps only one in q of its argument's bits.
        parts = (part for each in document.required for u in each.row() for part in calls_in(u))
        advised *= max((int(part.exponent.q) for part in parts if part.is_root and not part.is_constant()), default=1)
    with ctx.workprec(advised + 4 * document.claim_bits + 8 * SPARE_BITS):
        lengths = [1 / ball_of(subtract(b, a)) for each in cuts for a, b in pairwise(each)]
        ends = [x for each in cuts for x in each[1:-1]]
        reciprocals = [1 / ball for each in document.required for ball in denominators(each, ends)]
        longest = [_length(numbers) for numbers in (lengths, reciprocals, list(map(ball_of, document.z)))]
    return max(advised, document.claim_bits + SPARE_BITS) + sum(longest)


def _length(numbers: list[arb]) -> int:
    """Return the bits before the point of the greatest number."""
    return max((abs(x).upper().fmpq().ceil().bit_length() for x in numbers if x.is_finite()), default=0)
