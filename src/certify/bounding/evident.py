"""The bounds that need no search: linear programming, and completing the squares of quadratic constraints."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.bounding.facts import Empty, Fact, Term, constant, loosened, total
from certify.bounding.polyhedron import Polyhedron, slopes
from certify.bounding.rationals import rounded_up, square_root

Squares = list[tuple[fmpq, fmpq_mpoly]]

# An irrational semi-axis is rounded up by at most this share of itself.
AXIS_SLACK = fmpq(1, 50)


def completed(quadratic: fmpq_mpoly) -> tuple[Squares, fmpq_mpoly]:
    """Return pairs (w, l) and r, with l and r affine and the l independent, such that the quadratic is r + sum w l^2."""
    squares, d = [], quadratic.context().nvars()
    while quadratic.total_degree() == 2:
        gradient = [quadratic.derivative(i) for i in range(d)]
        curvature, i = min(((slopes(row)[i], i) for i, row in enumerate(gradient)), key=lambda c: (c[0] == 0, c[0] > 0))
        slope = gradient[i]
        if curvature == 0:
            i, j = next((i, j) for i, j in combinations(range(d), 2) if slopes(gradient[i])[j] != 0)
            curvature, slope = 2 * slopes(gradient[i])[j], gradient[i] + gradient[j]
        squares.append((curvature / 2, slope / curvature))
        quadratic = quadratic - slope**2 / (2 * curvature)
    return squares, quadratic


def polyhedron(facts: Sequence[Fact], forms: Sequence[fmpq_mpoly]) -> Polyhedron:
    """Return a polyhedron that holds the piece, and touches each ellipsoid where one of the forms is extreme on it."""
    d = len(forms)
    linear = [fact for fact in facts if fact.polynomial.total_degree() <= 1]
    waiting = {fact: completed(fact.polynomial) for fact in facts if fact.polynomial.total_degree() == 2}
    for fact, (squares, rest) in waiting.items():
        if all(w < 0 for w, _ in squares) and not rest.is_constant():
            linear.append(total([Term(fmpq(1), (fact,)), *(Term(-w, (), root) for w, root in squares)]))
    while True:
        hull, before = Polyhedron(tuple(linear), d), len(linear)
        for fact, (squares, rest) in list(waiting.items()):
            if found := list(_tangents(fact, squares, rest, hull, forms)):
                linear += found
                del waiting[fact]
        if len(linear) == before:
            return hull


def _tangents(
    fact: Fact, squares: Squares, rest: fmpq_mpoly, hull: Polyhedron, forms: Sequence[fmpq_mpoly]
) -> Iterator[Fact]:
    """Yield linear facts that follow from a quadratic one, if the hull bounds all but its concave squares."""
    terms, concave = [Term(fmpq(1), (fact,))], [(-w, root) for w, root in squares if w < 0]
    for w, root in squares:
        if w > 0:
            above, below = hull.ceiling(root), hull.ceiling(-root)
            if above is None or below is None:
                return
            terms.append(Term(w, (above, below)))
            rest = rest + w * (root**2 + above.polynomial * below.polynomial)
    if not rest.is_constant():
        if (top := hull.ceiling(rest)) is None:
            return
        terms.append(Term(fmpq(1), (top,)))
        rest = rest + top.polynomial
    if constant(rest) < 0:
        raise Empty
    if not concave:
        return
    ellipsoid, rows = total(terms), fmpq_mat([slopes(root) for _, root in concave])
    duals = (rows * rows.transpose()).solve(rows)
    axes = [root for _, root in concave if sum(slope != 0 for slope in slopes(root)) > 1]
    for form in [*forms, *axes]:
        for signed in (form, -form):
            if (tangent := _tangent(ellipsoid, concave, constant(rest), duals, signed)) is not None:
                yield tangent


def _tangent(ellipsoid: Fact, squares: Squares, size: fmpq, duals: fmpq_mat, form: fmpq_mpoly) -> Fact | None:
    """Return b - form >= 0, given that size - sum w l^2 >= 0, or None if the form is not c + sum a l.

    By Cauchy and Schwarz, b = c + s serves if s^2 >= size * sum a^2 / w.
    """
    shares = (duals * fmpq_mat(duals.ncols(), 1, slopes(form))).entries()
    form = form - sum(a * root for a, (_, root) in zip(shares, squares))
    if not form.is_constant():
        return None
    spread = sum(a**2 / w for a, (w, _) in zip(shares, squares))
    reach = square_root(size * spread) or fmpq(1)
    if size != 0 and reach**2 != size * spread:
        reach = rounded_up(constant(form) + reach, reach * AXIS_SLACK) - constant(form)
    t = spread / (2 * reach)
    touching = total(
        [Term(t, (ellipsoid,)), *(Term(t * w, (), root - a / (2 * t * w)) for a, (w, root) in zip(shares, squares))]
    )
    return loosened(touching, reach / 2 - t * size)
