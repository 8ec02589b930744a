"""The lower proof as the library's data, with the order of the pivots and the precision that the elimination needs."""

from collections.abc import Sequence
from dataclasses import replace

from flint import arb, ctx, fmpq

from certify.checker.version2.lower import ProofSite
from certify.coq.terms import applied, lines, listing
from certify.coq.version2.document import SPARE_BITS, GeneralDocument, WeighedSite
from certify.coq.version2.refusal import refusal
from certify.coq.version2.terms import TermWriter, rational
from certify.coq.version2.vocabulary import StatedRequirement
from certify.errors import Rejected
from certify.problem.constants import compare
from certify.problem.expression import add, multiply, rational_value, subtract
from certify.problem.intervals import segments

NO_LOWER_PROOF = "(Lower [] [] [])"
DOUBLINGS = 5  # of the precision, before the sites are taken for singular

Mixture = list[tuple[int, fmpq]]  # Sites by their numbers, each with a weight.


def lower_proof(document: GeneralDocument, stated: Sequence[StatedRequirement], terms: TermWriter) -> tuple[str, int]:
    """Return the library's `lower_proof`, and the bits that it needs. The errors stand first in `stated`."""
    bits = document.claim_bits + SPARE_BITS
    if not document.json["lower"]:
        return NO_LOWER_PROOF, bits
    numbers = {(number, each.row): k for k, each in enumerate(stated) for number in each.numbers}

    def owner(site: WeighedSite) -> int:
        """A row has a sentence of its own."""
        is_row = document.required[site.number].rows is not None
        return numbers[site.number, tuple(rational_value(x) or fmpq(0) for x in site.point if is_row)]

    weighed = [site for site in document.sites if site.weight != 0]
    sites = [_off_the_gaps(site, stated[owner(site)], document) for site in weighed]
    heights = (x.height_bits() for site in sites for u in site.point if (x := rational_value(u)) is not None)
    bits = max(bits, 2 * max(heights, default=0) + SPARE_BITS)

    kept, dependent = list(range(len(document.required[0].slopes))), []
    for entry in sorted(document.json["lower"]["dependent"], key=lambda entry: -entry["member"]):
        kept = [j for j in kept if j != entry["member"]]
        factors = {
            i: add(*(document.read(c) for k, c in entry["combination"] if k == i)) for i, _ in entry["combination"]
        }
        combination = listing(terms(factors[i]) if i in factors else rational(0) for i in kept)
        dependent.append(f"({entry['member']}%nat, {combination})")

    free = [[(i, fmpq(1))] for i, site in enumerate(sites) if site.weight is None]
    # The certificate negates the row of a condition, and the library does not.
    signs = [1 if document.required[site.number].role == "error" else -1 for site in sites]
    given = [(i, site.weight) for i, site in enumerate(sites) if site.weight is not None]
    mixtures, lost = _pivots([*free, given], sites, kept, document, bits)
    shares = (listing(f"({i}%nat, {rational(signs[i] * weight)})" for i, weight in each) for each in mixtures)
    owned = zip(map(owner, sites), sites)
    listed = (applied("Site", k, listing(map(terms, () if stated[k].row else site.point))) for k, site in owned)
    bits = max(bits, document.claim_bits + SPARE_BITS + lost)
    return applied("Lower", lines(listed), lines(dependent), lines(shares)), bits


def _off_the_gaps(site: WeighedSite, stated: StatedRequirement, document: GeneralDocument) -> WeighedSite:
    """Return the site, moved a little into its piece if the statement leaves its point out."""
    if not any(compare(site.point[0], x) == 0 for x in stated.apart):
        return site
    requirement, (x,) = document.required[site.number], site.point
    if document.is_exact and not all(u.is_constant() for u in requirement.row()):
        raise refusal("an exact value whose signature takes a limit, at a knot or at 0/0,", "Prove it with --no-exact")
    ends = (ends for ends in segments([requirement.piece]) if compare(ends[0], x) <= 0 <= compare(ends[1], x))
    a, b = next(ends, (x, x))
    step = x.context().constant(fmpq(1, 2 ** (document.claim_bits + SPARE_BITS)))
    return replace(site, point=[add(x, multiply(step, subtract(b if compare(x, b) else a, x)))])


def _pivots(
    mixtures: list[Mixture], sites: list[WeighedSite], kept: list[int], document: GeneralDocument, bits: int
) -> tuple[list[Mixture], int]:
    """Return the mixtures in the order of their pivots, and how many bits the library's elimination will lose."""
    required = [document.required[site.number] for site in sites]
    at_sites = [ProofSite(each, each.row(), site.point, site.weight) for each, site in zip(required, sites)]
    for precision in (bits << k for k in range(1, DOUBLINGS + 1)):
        with ctx.workprec(precision):
            try:
                rows = [site.balls([j + 1 for j in kept]) for site in at_sites]
            except Rejected:
                break
            mixed = [[sum((w * rows[i][j] for i, w in each), arb(0)) for j in range(len(kept))] for each in mixtures]
            order, weights = _eliminated(mixed)
            sizes = [weight.rel_accuracy_bits() for weight in weights if not weight.contains(0)]
            if weights and (accuracy := min(precision, *sizes)) > SPARE_BITS:
                return [mixtures[i] for i in order], (precision - accuracy) * 9 // 8
    return mixtures, 0


def _eliminated(rows: list[list[arb]]) -> tuple[list[int], list[arb]]:
    """Eliminate as the library does, but choose each pivot. Return their order and the weights, or no weights."""
    left: dict[int, tuple[list[arb], list[arb]]] = {i: (row, []) for i, row in enumerate(rows)}
    order: list[int] = []
    for _ in range(len(rows) - 1):
        if not all(row for row, _ in left.values()):
            return order, []
        order.append(max(left, key=lambda i: abs(left[i][0][0]).lower()))
        (pivot, *rest), weights = left.pop(order[-1])
        if pivot.contains(0):
            return order, []
        for i, ((first, *row), own) in left.items():
            k = -first / pivot
            left[i] = [k * a + b for a, b in zip(rest, row)], [*(k * a + b for a, b in zip(weights, own)), k]
    ((last, (_, weights)),) = left.items()
    return [*order, last], [*weights, arb(1)]
