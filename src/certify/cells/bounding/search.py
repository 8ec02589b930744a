"""The search for bounds that are not evident: prove what a degree allows, zoom in on the result, raise the degree."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from math import comb

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import points, quadrics, squares
from certify.cells.bounding.facts import Fact, Term, constant, loosened, scaled, total
from certify.cells.bounding.frame import AffineFrame, fitted
from certify.cells.bounding.polyhedron import Polyhedron, slopes
from certify.cells.bounding.rationals import rounded_up

# The degree rises this far above that of the constraints.
EXTRA_DEGREE = 6
# The largest Gram matrix at the constraints' own degree, and above it: a solve takes about a second, or a tenth.
FIRST_BASIS, LATER_BASIS = 56, 21
# At most this many products of two or more constraints are used.
PRODUCTS = 24
# A round zooms in up to a hundredfold. A width that is still shrinking after this many is taken to be zero.
ROUNDS = 8
# A round that leaves every width above this share of what it was has gained nothing.
STALLED = fmpq(4, 5)
# In a hull this wide, in the units that the constraints suggest, the piece is too small for the solver to see.
FAR_TOO_WIDE = 50
# A bound is rounded up by at most this, in the frame's units.
BOUND_SLACK = fmpq(1, 50)


def tightened(facts: Sequence[Fact], known: Polyhedron, start: AffineFrame) -> Polyhedron:
    """Return a polyhedron that holds the piece: bounded and near tight, if the search succeeds. It may raise Empty."""
    constraints = [fact.polynomial for fact in facts]
    axes = start.forms[0].context().gens()
    forms = [*axes, *(form for form in start.forms if len(form - constant(form)) > 1)]
    hull, frame = quadrics.polyhedron([*facts, *known.facts], forms), start
    quadratic = [fact for fact in facts if fact.polynomial.total_degree() == 2]
    own = int(max(g.total_degree() for g in constraints) + 1) // 2 * 2
    degrees, zooms = _degrees(own, len(axes)), []
    if degrees and any((extent := hull.extent(u)) and extent[1] - extent[0] > FAR_TOO_WIDE for u in start.forms):
        hull = _round(facts, hull, [s * form for form in forms for s in (1, -1)], start, own)
    for degree in degrees:
        gained = False
        while sides := _open_sides(constraints, hull, forms):
            frame, before = fitted(frame, constraints, hull), hull
            hull = _round(facts, hull, sides, frame, degree)
            if not _bounded(hull, forms):
                hull = quadrics.polyhedron([*hull.facts, *quadratic], forms)
            if not (shrunk := [form for form in forms if _shrunk(before, hull, form)]):
                break
            gained = True
            if _bounded(hull, forms):
                zooms.append(hull)
            if len(zooms) == ROUNDS:
                # A flat piece gains nothing from a thin box, so those sides keep their first and shortest proofs.
                kept = [(zooms[0] if x in shrunk else hull).ceiling(s * x) for x in axes for s in (1, -1)]
                return Polyhedron([side for side in kept if side is not None], len(axes))
        if not sides or (degree > own and not gained and _bounded(hull, forms)):
            break
    return hull


def _degrees(own: int, d: int) -> list[int]:
    degrees = range(own, own + EXTRA_DEGREE + 1, 2)
    return [n for n in degrees if comb(n // 2 + d, d) <= (FIRST_BASIS if n == own else LATER_BASIS)]


def _bounded(hull: Polyhedron, forms: Sequence[fmpq_mpoly]) -> bool:
    return all(hull.extent(form) is not None for form in forms)


def _shrunk(before: Polyhedron, after: Polyhedron, form: fmpq_mpoly) -> bool:
    old, new = before.extent(form), after.extent(form)
    if old is None or new is None:
        return any(before.ceiling(s * form) is None and after.ceiling(s * form) is not None for s in (1, -1))
    return new[1] - new[0] < STALLED * (old[1] - old[0])


def _open_sides(constraints: Sequence[fmpq_mpoly], hull: Polyhedron, forms: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Return the signed forms that lack a bound or, if none does, those whose bound may be loose."""
    if missing := [s * form for form in forms for s in (1, -1) if hull.ceiling(s * form) is None]:
        return missing
    d = forms[0].context().nvars()
    box = [extent for x in forms[:d] if (extent := hull.extent(x)) is not None]
    loose = [s * forms[i] for i, s in points.loose_sides(constraints, box)]
    return loose and loose + [s * form for form in forms[d:] for s in (1, -1)]


def _round(
    facts: Sequence[Fact], hull: Polyhedron, sides: list[fmpq_mpoly], frame: AffineFrame, degree: int
) -> Polyhedron:
    """Return the hull with each better bound that this degree proves for one of the sides."""
    named = {repr(_monic(fact.polynomial)): fact for fact in facts}
    opposite = {fact: named.get(repr(-_monic(fact.polynomial))) for fact in named.values()}
    equations = [
        (fact, total([Term(-fact.polynomial.leading_coefficient() / other.polynomial.leading_coefficient(), (other,))]))
        for fact, other in opposite.items()
        if other is not None and fact.polynomial.leading_coefficient() > 0
    ]
    inequalities = [fact for fact, other in opposite.items() if other is None]
    products = [(fact,) for fact in inequalities] + list(islice(_products(inequalities, degree), PRODUCTS))
    for form in frame.forms:
        ends = tuple(end for s in (1, -1) if (end := hull.ceiling(s * form)) is not None)
        products += [ends] if ends else []
    found = list(hull.facts)
    for side in sides:
        if (fact := squares.ceiling(side, products, equations, frame, degree)) is not None:
            fact, old = _shortened(fact, side, frame), hull.ceiling(side)
            if old is None or constant(old.polynomial - fact.polynomial) > 0:
                found.append(fact)
    return Polyhedron(found, len(frame.forms))


def _monic(g: fmpq_mpoly) -> fmpq_mpoly:
    return g / abs(g.leading_coefficient())


def _products(facts: list[Fact], degree: int) -> Iterator[tuple[Fact, ...]]:
    for size in (2, 3):
        for factors in combinations(facts[:PRODUCTS], size):
            if sum(fact.polynomial.total_degree() for fact in factors) <= degree:
                yield factors


def _shortened(fact: Fact, side: fmpq_mpoly, frame: AffineFrame) -> Fact:
    """Return c (b - side) >= 0 as b' - side >= 0, with a short b' just above b."""
    fact = scaled(fact, -side.leading_coefficient() / fact.polynomial.leading_coefficient())
    b, unit = constant(fact.polynomial), max(map(abs, slopes(frame.inward(side))))
    return loosened(fact, rounded_up(b, unit * BOUND_SLACK) - b)
