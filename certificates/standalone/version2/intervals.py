"""Sets in one variable, as intervals between the real roots of their constraints."""

from fractions import Fraction
from functools import cmp_to_key
from itertools import count

from standalone.arithmetic.polynomials import A, term, total
from standalone.arithmetic.roots import count_roots
from standalone.expressions.nodes import NOUGHT, Expression, root_of
from standalone.expressions.places import sign_at, sign_of
from standalone.rejection import limit, require

Piece = list[Expression]  # its constraints
Interval = tuple[Expression, Expression]


def real_roots(g: Expression) -> list[Expression]:
    """Return the real roots of a constraint that is linear or has rational coefficients, and none if it is 0."""
    limit(int(g.degree), 1000, "on the degree of a constraint")
    terms = {k: c for k, c in g.coefficients.items() if sign_of(c)}
    if max(terms, default=0) <= 1:
        return [-terms.get(0, NOUGHT) / terms[1]] if 1 in terms else []
    require(all(c.op == "number" for c in terms.values()), "a constraint is neither linear nor rational")
    q = total(term(c.value, k) for k, c in terms.items()).primitive()
    common, rest = q, q.derivative(A)
    while rest:
        common, rest = rest, (common % rest).primitive()
    q, roots = q.divide(common)[0].primitive(), []
    bound = Fraction(2 + max(map(abs, q.terms.values())) // abs(q.terms[max(q.terms)]))  # Cauchy's
    intervals = [(-bound, bound)]
    for low, high in intervals:
        if (n := count_roots(q, A, low, high)) > 1:
            cut = next(x for k in count(2) if q.at(A, x := low + (high - low) / k))
            intervals += [(low, cut), (cut, high)]
        roots += [root_of(q, low, high)] if n == 1 else []
    return roots


def intervals_of(pieces: list[Piece], name: str) -> list[Interval]:
    """Write a union of pieces as disjoint bounded closed intervals, from left to right."""
    roots = sorted((x for piece in pieces for g in piece for x in real_roots(g)), key=cmp_to_key(compare))
    roots = [x for i, x in enumerate(roots) if not i or compare(x, roots[i - 1])]

    def inside(x: Expression) -> bool:
        return any(all(sign_at(g, {name: x}) >= 0 for g in piece) for piece in pieces)

    require(not any(map(inside, [roots[0] - 1, roots[-1] + 1] if roots else [NOUGHT])), "a set is unbounded")
    intervals: list[Interval] = []
    for i, x in enumerate(roots):  # no constraint changes sign between two roots, and the set is closed
        if i and inside((roots[i - 1] + x) / 2):
            intervals[-1] = intervals[-1][0], x
        elif inside(x):
            intervals.append((x, x))
    return intervals


def compare(x: Expression, y: Expression) -> int:
    """Return the sign of x - y, for constants."""
    return sign_of(x - y)
