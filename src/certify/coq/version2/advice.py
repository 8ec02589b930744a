"""The precision and the order with which the library checks an upper proof. Too little makes Coq refuse the file."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from flint import arb, ctx

from certify.algebra.polynomials import greatest_root_order
from certify.checker.text import rational
from certify.coq.version2.cuts import denominators
from certify.coq.version2.document import SPARE_BITS, GeneralDocument
from certify.problem.budget import coefficient_bits
from certify.problem.constants import ball_of
from certify.problem.expression import Expression, folded, subtract
from certify.problem.functions.versions import entries_in

LEAST_ORDER, GREATEST_ORDER = 10, 40


def taylor_order(document: GeneralDocument) -> int:
    """Return the order of the Taylor expansions that resolves the claim, if each term gains about three bits."""
    return min(max(document.claim_bits // 3, LEAST_ORDER), GREATEST_ORDER)


def upper_bits(document: GeneralDocument, cuts: Sequence[Sequence[Expression]]) -> int:
    """Return the bits after the binary point that the models need, given the cuts of each bisection.

    They must resolve the claim. Short parts, small denominators and large coefficients each use up some more.
    """
    entries = list(entries_in(document.proofs))
    wanted = [document.claim_bits + SPARE_BITS, *(n for key, n in entries if key == "bits" and isinstance(n, int))]
    wanted += [rational(value).height_bits() + SPARE_BITS for key, value in entries if key == "tolerance"]
    if any(key == "subdivision" for key, _ in entries):
        wanted.append(_under_roots(document))
    with ctx.workprec(4 * max(wanted) + 4 * SPARE_BITS):
        lengths = (1 / ball_of(subtract(b, a)) for each in cuts for a, b in pairwise(each))
        ends = [x for each in cuts for x in each[1:-1]]
        reciprocals = (1 / ball for each in document.required for ball in denominators(each, ends))
        return max(wanted) + sum(map(_length, (lengths, reciprocals, map(ball_of, document.z))))


def _under_roots(document: GeneralDocument) -> int:
    """Return the bits that a subdivision needs, as near 0 a q-th root keeps only one in q of its argument's.

    A bisection's own `bits` allow for that already.
    """
    entries = [u for each in document.required for u in each.row()]
    longest: Callable[[Expression], int] = folded(coefficient_bits, lambda _, lengths: max(lengths, default=0))
    return greatest_root_order(entries) * (max(document.claim_bits, *map(longest, entries)) + SPARE_BITS // 2)


def _length(numbers: Iterable[arb]) -> int:
    """Return the bits before the point of the greatest number."""
    return max((abs(x).upper().fmpq().ceil().bit_length() for x in numbers if x.is_finite()), default=0)
