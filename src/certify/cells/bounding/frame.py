"""Affine coordinates in which a piece is about the size of the unit box, read off its constraints exactly.

They only condition the semidefinite programs: a poor frame loses a proof, and cannot make a false one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log2

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import constant
from certify.cells.bounding.polyhedron import Polyhedron, gradient
from certify.cells.bounding.rationals import rounded_up


@dataclass(frozen=True)
class AffineFrame:
    """New coordinates u, as independent affine forms in x. Polynomials in u use the ring of x."""

    forms: tuple[fmpq_mpoly, ...]

    @cached_property
    def _inverse(self) -> list[fmpq_mpoly]:
        moved = [u - constant(form) for u, form in zip(self.forms[0].context().gens(), self.forms)]
        rows = fmpq_mat([gradient(form) for form in self.forms]).inv().tolist()
        return [combination(row, moved) for row in rows]

    def in_u(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial in x as one in u."""
        return polynomial.compose(*self._inverse)

    def in_x(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial in u as one in x."""
        return polynomial.compose(*self.forms)

    def replaced(self, i: int, form: fmpq_mpoly) -> "AffineFrame":
        """Return the frame with another coordinate i."""
        return AffineFrame((*self.forms[:i], form, *self.forms[i + 1 :]))


def adapted_frame(constraints: Sequence[fmpq_mpoly]) -> AffineFrame:
    """Return coordinates in which the constraints have few monomials: for (x + y)^4 <= 1, the first is x + y."""
    forms: list[fmpq_mpoly] = []
    for form in _special_forms(constraints):
        if fmpq_mat([gradient(other) for other in [*forms, form]]).rank() > len(forms):
            forms.append((form - constant(form)) / max(gradient(form), key=abs))
    return fitted(AffineFrame(tuple(forms)), constraints, Polyhedron((), len(forms)), shear=True)


def _special_forms(constraints: Sequence[fmpq_mpoly]) -> Iterator[fmpq_mpoly]:
    """Yield candidates, best first: linear equations, forms from the top-degree terms, facets, the variables."""
    context = constraints[0].context()
    linear = [g for g in constraints if g.total_degree() == 1]
    tops = [
        context.from_dict({e: c for e, c in g.terms() if sum(e) == g.total_degree()})
        for g in constraints
        if g.total_degree() > 1
    ]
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


def fitted(frame: AffineFrame, constraints: Sequence[fmpq_mpoly], hull: Polyhedron, shear: bool = False) -> AffineFrame:
    """Move and scale each coordinate: to about [-1, 1] where the hull bounds it, and else by the constraints' roots."""
    unbounded = []
    for i, form in enumerate(frame.forms):
        if (extent := hull.extent(form)) is None:
            unbounded.append(i)
            continue
        radius = (extent[1] - extent[0]) / 2
        centre = rounded_up(extent[0] + radius * 19 / 20, radius / 10) if radius else extent[0]
        frame = frame.replaced(i, (form - centre) / (rounded_up(radius, radius / 4) if radius else 1))
    # Centring one coordinate can move the centre of another, so each is centred twice.
    for i in 2 * unbounded[::-1]:
        frame = _centred(frame, constraints, i, shear)
    for i in 2 * unbounded:
        if (scale := _scale([frame.in_u(g) for g in constraints], i, unbounded)) is not None:
            frame, unbounded = frame.replaced(i, frame.forms[i] / scale), [j for j in unbounded if j != i]
    return frame


def _centred(frame: AffineFrame, constraints: Sequence[fmpq_mpoly], i: int, shear: bool) -> AffineFrame:
    """Remove u^(m-1) from a constraint c u^m + ..., by adding to u a constant and, to shear, earlier coordinates."""
    shifts = []
    for g in map(frame.in_u, constraints):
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
    return frame.replaced(i, frame.forms[i] + frame.in_x(max(shifts, key=lambda shift: shift[0])[1]))


def _scale(constraints: Sequence[fmpq_mpoly], i: int, unbounded: Sequence[int]) -> fmpq | None:
    """Return the power of two that is the size of the roots in coordinate i, with the other unbounded ones at 0."""
    closed: list[float] = []
    others: list[float] = []
    for g in constraints if i in unbounded else ():
        terms = [(int(e[i]), c) for e, c in g.terms() if not any(e[j] for j in unbounded if j != i)]
        m, lead = max(terms, key=lambda term: (term[0], abs(term[1])), default=(0, 0))
        if sizes := [(log2(int(abs(c / lead).p)) - log2(int((c / lead).q))) / (m - n) for n, c in terms if n < m]:
            (closed if (m % 2 == 0 and lead < 0) or -g in constraints else others).append(max(sizes))
    size = min(closed) if closed else max(others, default=None)
    return None if size is None else fmpq(2) ** round(size)
