"""Bounds by interval propagation: if all terms of a constraint but c u^m are bounded above, then it bounds u.

They serve graphs such as y = x^5 and balls such as x^20 + y^20 <= 1. Where terms cancel they are loose.
"""

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import quadrics
from certify.cells.bounding.facts import Fact, Term, constant, loosened, rounded_up, total
from certify.cells.bounding.polyhedron import Polyhedron
from certify.problem.statement import Exponent
from relax.program.chart import Chart

# |q| <= M, as the facts M - q >= 0 and M + q >= 0.
Band = tuple[Fact, Fact]


def propagated(facts: Sequence[Fact], hull: Polyhedron, frame: Chart) -> Polyhedron:
    """Return the hull with a bound for each coordinate of the frame that propagation reaches. It may raise Empty."""
    forms = [*frame.local[0].context().gens(), *frame.local]
    quadratic = [fact for fact in facts if fact.polynomial.total_degree() == 2]
    while True:
        bands = [_band(hull, u) for u in frame.local]
        found = [new for fact in facts if fact.polynomial.total_degree() > 1 for new in _isolated(fact, bands, frame)]
        if not found:
            return hull
        hull = quadrics.polyhedron([*hull.facts, *found, *quadratic], forms)
        if sum(_band(hull, u) is None for u in frame.local) == bands.count(None):
            return hull


def _band(hull: Polyhedron, u: fmpq_mpoly) -> Band | None:
    above, below = hull.ceiling(u), hull.ceiling(-u)
    if above is None or below is None:
        return None
    excess = constant(above.polynomial + u) - constant(below.polynomial - u)
    return loosened(above, max(-excess, fmpq(0))), loosened(below, max(excess, fmpq(0)))


def _product(left: Band, right: Band) -> Band:
    """2 (M N -+ q r) = (M - q) (N +- r) + (M + q) (N -+ r)."""
    half = fmpq(1, 2)
    return total(Term(half, pair) for pair in zip(left, right[::-1])), total(Term(half, p) for p in zip(left, right))


def _isolated(fact: Fact, bands: list[Band | None], frame: Chart) -> list[Fact]:
    """Return a linear or quadratic fact for each unbounded coordinate that has a power which can be isolated."""
    terms = [(tuple(map(int, e)), c) for e, c in frame.localised(fact.polynomial).terms() if any(e)]
    unbounded = [e for e, c in terms if not _is_minus_square(e, c) and any(k and not band for k, band in zip(e, bands))]
    found = []
    for e, c in terms if len(unbounded) <= 1 else ():
        i = e.index(max(e))
        if bands[i] is None and e[i] == sum(e) and unbounded in ([], [e]) and (e[i] == 1 or _is_minus_square(e, c)):
            rest = total([Term(fmpq(1), (fact,)), *(_term_bound(*t, bands, frame) for t in terms if t[0] != e)])
            found.append(_root_bound(rest, -c, frame.local[i], e[i] // 2) if e[i] > 2 else rest)
    return found


def _is_minus_square(e: Exponent, c: fmpq) -> bool:
    return bool(c < 0) and all(k % 2 == 0 for k in e)


def _term_bound(e: Exponent, c: fmpq, bands: list[Band | None], frame: Chart) -> Term:
    """Return K - c u^e, for a constant K that makes it >= 0 on the piece."""
    if _is_minus_square(e, c):
        return Term(-c, (), frame.in_x(frame.local[0].context().term(1, [k // 2 for k in e])))
    factors = [band for k, band in zip(e, bands) if band for _ in range(k)]
    while len(factors) > 1:  # Multiplying in pairs keeps the chain of lemmas short.
        factors = [*factors[2:], _product(*factors[:2])]
    return Term(abs(c), (factors[0][c < 0],))


def _root_bound(fact: Fact, c: fmpq, u: fmpq_mpoly, k: int) -> Fact:
    """Return a multiple of b^2 - u^2, given K - c u^2k >= 0. A negative K gives the contradiction itself.

    The tangent of v^k at B = b^2 falls short of it by (v - B)^2 times the sum of (j + 1) B^j v^(k-2-j).
    """
    size = constant(fact.polynomial + c * u ** (2 * k)) / c
    if size < 0:
        return total([Term(fmpq(1), (fact,)), Term(c, (), u**k)])
    top = root_above(size, 2 * k) ** 2 if size else fmpq(1)
    squares = [Term(c * (j + 1) * top**j, (), (u**2 - top) * u ** (k - 2 - j)) for j in range(k - 1)]
    return total([Term(fmpq(1), (fact,)), *squares, Term(c * (top**k - size))])


def root_above(number: fmpq, n: int) -> fmpq:
    """Return the nth root of a positive number if that is rational, and otherwise a decimal at most 2% above it."""
    whole = (number.p * number.q ** (n - 1)) << (8 * n)
    below = fmpq(whole.root(n), number.q << 8)
    return below if below**n == number else rounded_up(below * fmpq(257, 256), below / 70)
