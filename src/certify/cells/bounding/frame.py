"""Affine coordinates in which a piece is about the size of the unit box, read off its constraints exactly.

They only condition the semidefinite programs: a poor frame loses a proof, and cannot make a false one.
"""

from collections.abc import Iterator, Sequence
from math import log2

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import constant, rounded_up
from certify.cells.bounding.polyhedron import Polyhedron, gradient
from certify.cells.bounding.quadrics import completed_squares
from relax.program.chart import Chart

GAIN = 4  # A thin, slanting piece gets slanting coordinates only if their box has less than 1 / GAIN of the volume.


def adapted_frame(constraints: Sequence[fmpq_mpoly]) -> Chart:
    """Return coordinates in which the constraints have few monomials: for (x + y)^4 <= 1, the first is x + y."""
    forms: list[fmpq_mpoly] = []
    for form in _special_forms(constraints):
        if fmpq_mat([gradient(other) for other in [*forms, form]]).rank() > len(forms):
            forms.append((form - constant(form)) / max(gradient(form), key=abs))
    return fitted(Chart.of_local(forms), constraints, Polyhedron((), len(forms)), shear=True)


def _special_forms(constraints: Sequence[fmpq_mpoly]) -> Iterator[fmpq_mpoly]:
    """Yield candidates, best first: linear equations, forms from the top-degree terms, facets, the variables."""
    context = constraints[0].context()
    linear = [g for g in constraints if g.total_degree() == 1]
    curved = [g for g in constraints if g.total_degree() > 1]
    tops = [context.from_dict({e: c for e, c in g.terms() if sum(e) == g.total_degree()}) for g in curved]
    texts = {repr(g) for g in linear}
    yield from (g for g in linear if repr(-g) in texts)
    yield from (factor for top in tops for factor, _ in top.factor()[1] if factor.total_degree() == 1)
    for top in tops:
        # A form depends only on the linear forms that its highest derivatives span.
        derivatives = [top.derivative(i) for i in range(context.nvars())]
        rows = [[derivative[e] for derivative in derivatives] for e in {e for g in derivatives for e in g.monoms()}]
        echelon, rank = fmpq_mat(rows).rref()
        if rank < context.nvars():
            yield from (combination(row, context.gens()) for row in echelon.tolist()[:rank])
    yield from linear
    yield from context.gens()


def fitted(frame: Chart, constraints: Sequence[fmpq_mpoly], hull: Polyhedron, shear: bool = False) -> Chart:
    """Move and scale each coordinate: to about [-1, 1] where the hull bounds it, and else by the constraints' roots."""
    unbounded = []
    for i, form in enumerate(frame.local):
        if (extent := hull.extent(form)) is None:
            unbounded.append(i)
            continue
        radius = (extent[1] - extent[0]) / 2
        centre = rounded_up(extent[0] + radius * 19 / 20, radius / 10) if radius else extent[0]
        frame = _replaced(frame, i, (form - centre) / (rounded_up(radius, radius / 4) if radius else 1))
    # Centring one coordinate can move the centre of another, so each is centred twice.
    for i in 2 * unbounded[::-1]:
        frame = _centred(frame, constraints, i, shear)
    for i in 2 * unbounded:
        if (scale := _scale([frame.localised(g) for g in constraints], i, unbounded)) is not None:
            frame, unbounded = _replaced(frame, i, frame.local[i] / scale), [j for j in unbounded if j != i]
    return frame


def _replaced(frame: Chart, i: int, form: fmpq_mpoly) -> Chart:
    return Chart.of_local([*frame.local[:i], form, *frame.local[i + 1 :]])


def _centred(frame: Chart, constraints: Sequence[fmpq_mpoly], i: int, shear: bool) -> Chart:
    """Remove u^(m-1) from a constraint c u^m + ..., by adding to u a constant and, to shear, earlier coordinates."""
    shifts = []
    for g in map(frame.localised, constraints):
        m = g.degrees()[i]
        top = [(e, c) for e, c in g.terms() if e[i] == m]
        if m > 0 and len(top) == 1 and sum(top[0][0]) == m:
            below = {(*e[:i], 0, *e[i + 1 :]): c for e, c in g.terms() if e[i] == m - 1}
            oblique = shear and g.total_degree() > 1
            affine = {e: c for e, c in below.items() if sum(e) == 0 or (oblique and sum(e) == sum(e[:i]) == 1)}
            closed = m % 2 == 0 and top[0][1] < 0
            shifts.append(((closed, g.total_degree() > 1, m), g.context().from_dict(affine) / (m * top[0][1])))
    if not shifts:
        return frame
    return _replaced(frame, i, frame.local[i] + frame.in_x(max(shifts, key=lambda shift: shift[0])[1]))


def _scale(constraints: Sequence[fmpq_mpoly], i: int, unbounded: Sequence[int]) -> fmpq | None:
    """Return the power of two that is the size of the roots in coordinate i, with the other unbounded ones at 0."""
    closed, others = list[float](), list[float]()
    for g in constraints if i in unbounded else ():
        terms = [(int(e[i]), c) for e, c in g.terms() if not any(e[j] for j in unbounded if j != i)]
        m, lead = max(terms, key=lambda term: (term[0], abs(term[1])), default=(0, 0))
        if sizes := [(log2(int(abs(c / lead).p)) - log2(int((c / lead).q))) / (m - n) for n, c in terms if n < m]:
            (closed if (m % 2 == 0 and lead < 0) or -g in constraints else others).append(max(sizes))
    size = min(closed) if closed else max(others, default=None)
    return None if size is None else fmpq(2) ** round(size)


def oblique_coordinates(
    constraints: Sequence[fmpq_mpoly], hull: Polyhedron, upright: list[fmpq_mpoly]
) -> list[fmpq_mpoly]:
    """Return d affine forms that lie in [-1, 1] on the bounded hull: `upright`, or forms whose box is far smaller."""
    best, least = upright, GAIN * abs(fmpq_mat([gradient(u) for u in upright]).det())
    squares = [completed_squares(g)[0] for g in constraints if g.total_degree() == 2]
    for forms in (adapted_frame(constraints).local, *([root for _, root in each] for each in squares)):
        extents = hull.box(forms) if len(forms) == len(upright) else None
        if extents and all(a < b for a, b in extents):
            scaled = [(2 * form - a - b) / (b - a) for form, (a, b) in zip(forms, extents)]
            if (density := abs(fmpq_mat([gradient(u) for u in scaled]).det())) > least:
                best, least = scaled, density
    return best
