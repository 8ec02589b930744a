"""Bounds by sums of squares: prove what one degree allows, rescale to the new box and repeat, then raise the degree."""

from collections.abc import Sequence
from itertools import combinations, islice
from math import comb

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import points, quadrics
from certify.cells.bounding.facts import Fact, Term, constant, loosened, monic, rounded_up, scaled, total
from certify.cells.bounding.frame import fitted
from certify.cells.bounding.polyhedron import Polyhedron, gradient
from certify.cells.bounding.squares import SquareSearch
from relax.program.chart import Chart

EXTRA_DEGREE = 6  # The degree rises this far above that of the constraints.
# The largest Gram matrix at the constraints' own degree, and above it: a solve takes about a second, or a tenth.
FIRST_BASIS, LATER_BASIS = 56, 21
PRODUCTS = 24  # At most this many products of two or more constraints are used.
ROUNDS = 8  # A round shrinks the box up to a hundredfold. A width that still shrinks after this many is taken to be 0.
STALLED = fmpq(4, 5)  # A round that leaves every width above this share of what it was has gained nothing.
FAR_TOO_WIDE = 50  # In a hull this wide, in the units that the constraints suggest, the solver cannot see the piece.
BOUND_SLACK = fmpq(1, 50)  # A bound is rounded up by at most this, in the frame's units.


def tightened(facts: Sequence[Fact], known: Polyhedron, start: Chart) -> Polyhedron:
    """Return a polyhedron that holds the piece: bounded and near tight, if the search succeeds. It may raise Empty."""
    constraints = [fact.polynomial for fact in facts]
    axes = start.local[0].context().gens()
    forms = [*axes, *(form for form in start.local if len(form - constant(form)) > 1)]
    hull, frame = quadrics.polyhedron([*facts, *known.facts], forms), start
    quadratic = [fact for fact in facts if fact.polynomial.total_degree() == 2]
    lowest = int(max(g.total_degree() for g in constraints) + 1) // 2 * 2
    orders = {n: comb(n // 2 + len(axes), len(axes)) for n in range(lowest, lowest + EXTRA_DEGREE + 1, 2)}
    degrees, bounded = [n for n in orders if orders[n] <= (FIRST_BASIS if n == lowest else LATER_BASIS)], []
    if degrees and any((extent := hull.extent(u)) and extent[1] - extent[0] > FAR_TOO_WIDE for u in start.local):
        hull = _round(facts, hull, [s * form for form in forms for s in (1, -1)], start, lowest)
    for degree in degrees:
        gained = False
        while sides := _open_sides(constraints, hull, forms):
            frame, before = fitted(frame, constraints, hull), hull
            hull = _round(facts, hull, sides, frame, degree)
            if not hull.box(forms):
                hull = quadrics.polyhedron([*hull.facts, *quadratic], forms)
            if not (shrunk := [form for form in forms if _shrunk(before, hull, form)]):
                break
            gained = True
            if hull.box(forms):
                bounded.append(hull)
            if len(bounded) == ROUNDS:
                # A flat piece gains nothing from a thin box, so those sides keep their first and shortest proofs.
                kept = [(bounded[0] if x in shrunk else hull).ceiling(s * x) for x in axes for s in (1, -1)]
                return Polyhedron(list(filter(None, kept)), len(axes))
        if not sides or (degree > lowest and not gained and hull.box(forms)):
            break
    return hull


def _shrunk(before: Polyhedron, after: Polyhedron, form: fmpq_mpoly) -> bool:
    """Say whether the form has gained a bound, or its range has become clearly shorter."""
    old, new = before.extent(form), after.extent(form)
    if old is None or new is None:
        return any(before.ceiling(s * form) is None and after.ceiling(s * form) is not None for s in (1, -1))
    return new[1] - new[0] < STALLED * (old[1] - old[0])


def _open_sides(constraints: Sequence[fmpq_mpoly], hull: Polyhedron, forms: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Return the signed forms that lack a bound or, if none does, those whose bound may be loose."""
    if missing := [s * form for form in forms for s in (1, -1) if hull.ceiling(s * form) is None]:
        return missing
    d = forms[0].context().nvars()
    loose = [s * forms[i] for i, s in points.loose_sides(constraints, hull.box(forms[:d]) or [])]
    return loose and loose + [s * form for form in forms[d:] for s in (1, -1)]


def _round(facts: Sequence[Fact], hull: Polyhedron, sides: list[fmpq_mpoly], frame: Chart, degree: int) -> Polyhedron:
    """Return the hull with each better bound that this degree proves for one of the sides."""
    named = {repr(monic(fact.polynomial)): fact for fact in facts}
    inequalities, equations = [], []
    for fact in named.values():
        if (other := named.get(repr(-monic(fact.polynomial)))) is None:
            inequalities.append(fact)
        elif (lead := fact.polynomial.leading_coefficient()) > 0:
            equations.append((fact, total([Term(-lead / other.polynomial.leading_coefficient(), (other,))])))
    groups = [*combinations(inequalities[:PRODUCTS], 2), *combinations(inequalities[:PRODUCTS], 3)]
    fitting = (factors for factors in groups if sum(fact.polynomial.total_degree() for fact in factors) <= degree)
    products: list[tuple[Fact, ...]] = [*((fact,) for fact in inequalities), *islice(fitting, PRODUCTS)]
    for form in frame.local:
        ends = tuple(end for s in (1, -1) if (end := hull.ceiling(s * form)) is not None)
        products += [ends] if ends else []
    found, search = list(hull.facts), SquareSearch(frame, degree, equations)
    for side in sides:
        if (proved := search.ceiling(side, products)) is not None:
            new, old = _shortened(proved, side, frame), hull.ceiling(side)
            if old is None or constant(old.polynomial - new.polynomial) > 0:
                found.append(new)
    return Polyhedron(found, len(frame.local))


def _shortened(fact: Fact, side: fmpq_mpoly, frame: Chart) -> Fact:
    """Return c (b - side) >= 0 as b' - side >= 0, with a short b' just above b."""
    fact = scaled(fact, -side.leading_coefficient() / fact.polynomial.leading_coefficient())
    b, unit = constant(fact.polynomial), max(map(abs, gradient(frame.localised(side))))
    return loosened(fact, rounded_up(b, unit * BOUND_SLACK) - b)
