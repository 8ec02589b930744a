"""Linear facts from quadratic constraints, by completing squares: x^2 + y^2 <= 1 gives its tangent x <= 1."""

from collections.abc import Sequence
from itertools import combinations

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.cells.bounding.facts import Empty, Fact, Term, constant, loosened, rounded_up, total
from certify.cells.bounding.polyhedron import Polyhedron, gradient

Squares = list[tuple[fmpq, fmpq_mpoly]]

AXIS_SLACK = fmpq(1, 50)  # An irrational semi-axis is rounded up by at most this share of itself.


def completed_squares(quadratic: fmpq_mpoly) -> tuple[Squares, fmpq_mpoly]:
    """Write the quadratic as r + sum w l^2, with r affine and the l affine and independent: return (w, l) and r."""
    squares, d = [], quadratic.context().nvars()
    while quadratic.total_degree() == 2:
        partials = [quadratic.derivative(i) for i in range(d)]
        curvature, i = min(((gradient(v)[i], i) for i, v in enumerate(partials)), key=lambda c: (c[0] == 0, c[0] > 0))
        slope = partials[i]
        if curvature == 0:
            i, j = next((i, j) for i, j in combinations(range(d), 2) if gradient(partials[i])[j] != 0)
            curvature, slope = 2 * gradient(partials[i])[j], partials[i] + partials[j]
        squares.append((curvature / 2, slope / curvature))
        quadratic = quadratic - slope**2 / (2 * curvature)
    return squares, quadratic


def polyhedron(facts: Sequence[Fact], forms: Sequence[fmpq_mpoly]) -> Polyhedron:
    """Return a polyhedron that holds the piece, and touches each ellipsoid where one of the forms is extreme on it."""
    d = forms[0].context().nvars()
    linear = [fact for fact in facts if fact.polynomial.total_degree() <= 1]
    quadratic = [fact for fact in facts if fact.polynomial.total_degree() == 2]
    concave: list[Fact] = []
    while True:
        hull, waiting = Polyhedron(tuple(linear), d), len(quadratic) + len(concave)
        for fact in list(quadratic):
            if (relaxed := _concave(fact, hull)) is not None:
                quadratic.remove(fact)
                squares, rest = completed_squares(relaxed.polynomial)
                if relaxed is not fact or not rest.is_constant():
                    linear.append(total([Term(fmpq(1), (relaxed,)), *(Term(-w, (), root) for w, root in squares)]))
                concave += [relaxed] if squares else []
        for fact in list(concave):
            if tangents := _tangents(fact, hull, forms):
                concave.remove(fact)
                linear += tangents
        if len(linear) == len(hull.facts) and len(quadratic) + len(concave) == waiting:
            return hull


def refute_opposites(facts: Sequence[Fact]) -> None:
    """Raise Empty if two facts say q >= a and q <= b, for one polynomial q that is not linear and numbers a > b."""
    strongest: dict[str, Fact] = {}
    for fact in (fact for fact in facts if fact.polynomial.total_degree() > 1):
        monic = total([Term(1 / abs(fact.polynomial.leading_coefficient()), (fact,))])
        varying = monic.polynomial - constant(monic.polynomial)
        if (other := strongest.get(repr(-varying))) and constant(monic.polynomial + other.polynomial) < 0:
            raise Empty(total([*monic.terms, *other.terms]))
        strongest[repr(varying)] = min(monic, strongest.get(repr(varying), monic), key=lambda f: constant(f.polynomial))


def substituted(facts: Sequence[Fact], hull: Polyhedron, axes: Sequence[fmpq_mpoly]) -> list[Fact]:
    """Return what the nonlinear facts become when each variable that the hull fixes is given its value."""
    ends = [(hull.ceiling(-x), hull.ceiling(x)) for x in axes]
    fixed = [(below, above) for below, above in ends if below and above and below.polynomial == -above.polynomial]
    found = []
    for fact in (fact for fact in facts if fact.polynomial.total_degree() > 1):
        rest, terms = fact.polynomial, []
        for below, above in fixed:
            # -4 h q = h (q - 1)^2 - h (q + 1)^2.
            q, rest = divmod(rest, below.polynomial)
            terms += [Term(fmpq(1, 4), (below,), q - 1), Term(fmpq(1, 4), (above,), q + 1)] if q else []
        if terms and (not rest.is_constant() or constant(rest) < 0):
            found.append(total([Term(fmpq(1), (fact,)), *terms]))
    return found


def _concave(fact: Fact, hull: Polyhedron) -> Fact | None:
    """Replace each term w l^2 with w > 0 by its secant over the hull, or return None if some such l is unbounded."""
    secants = []
    for w, root in completed_squares(fact.polynomial)[0]:
        if w > 0:
            above, below = hull.ceiling(root), hull.ceiling(-root)
            if above is None or below is None:
                return None
            secants.append(Term(w, (above, below)))
    return total([Term(fmpq(1), (fact,)), *secants]) if secants else fact


def _tangents(fact: Fact, hull: Polyhedron, forms: Sequence[fmpq_mpoly]) -> list[Fact]:
    """Return linear facts that follow from r - sum w l^2 >= 0, or none if the hull does not bound r."""
    negative, rest = completed_squares(fact.polynomial)
    squares = [(-w, root) for w, root in negative]
    if not rest.is_constant():
        if (top := hull.ceiling(rest)) is None:
            return []
        fact, rest = total([Term(fmpq(1), (fact,)), Term(fmpq(1), (top,))]), rest + top.polynomial
    if constant(rest) < 0:
        raise Empty(total([Term(fmpq(1), (fact,)), *(Term(w, (), root) for w, root in squares)]))
    rows = fmpq_mat([gradient(root) for _, root in squares])
    duals = (rows * rows.transpose()).solve(rows)
    oblique = [root for _, root in squares if len(root - constant(root)) > 1]
    found = (_tangent(fact, squares, constant(rest), duals, s * form) for form in [*forms, *oblique] for s in (1, -1))
    return list(filter(None, found))


def _tangent(ellipsoid: Fact, squares: Squares, size: fmpq, duals: fmpq_mat, form: fmpq_mpoly) -> Fact | None:
    """Return b - form >= 0, given that size - sum w l^2 >= 0, or None if the form is not c + sum a l.

    By Cauchy and Schwarz, b = c + s serves if s^2 >= size * sum a^2 / w. `duals` takes a gradient to the a.
    """
    shares = (duals * fmpq_mat(duals.ncols(), 1, gradient(form))).entries()
    form = form - sum(a * root for a, (_, root) in zip(shares, squares))
    if not form.is_constant():
        return None
    spread = sum(a**2 / w for a, (w, _) in zip(shares, squares))
    s = square_root(size * spread) or fmpq(1)
    if size != 0 and s**2 != size * spread:
        s = rounded_up(constant(form) + s, s * AXIS_SLACK) - constant(form)
    t = spread / (2 * s)
    gaps = [Term(t * w, (), root - a / (2 * t * w)) for a, (w, root) in zip(shares, squares)]
    return loosened(total([Term(t, (ellipsoid,)), *gaps]), s / 2 - t * size)


def square_root(number: fmpq) -> fmpq:
    """Return the square root of a number >= 0 if that is rational, and otherwise exceed it by under a millionth."""
    product = number.p * number.q
    if product.is_square():
        return fmpq(product.isqrt(), number.q)
    return fmpq((product << 40).isqrt() + 1, number.q << 20)
