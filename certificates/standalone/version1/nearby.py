"""The lower proof of kind nearby: weights on the padding exist for which L is 0 on the directions. Balls hold them."""

from fractions import Fraction
from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.text import read_rational, read_sign
from standalone.all_versions.values import entries, keys
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import Polynomial, T, power, term
from standalone.arithmetic.roots import Ball, enclose
from standalone.parts import PARTS
from standalone.rejection import Rejected, require
from standalone.version1.problem import ClassicalProblem


def eliminate(rows: list[list[Ball]]) -> bool:
    """Clear all columns but the last (Gauss and Jordan), never pivoting on the last row. Fail if a pivot may be 0."""
    for i in range(len(rows) - 1):
        best = max(range(i, len(rows) - 1), key=lambda j: abs(rows[j][0].middle))
        rows[i], rows[best] = rows[best], rows[i]
        if not rows[i][0].sign():
            return False
        inverse = rows[i][0].inverse()
        pivot = [x.times(inverse) for x in rows[i][1:]]
        pairs = (zip(row[1:], map(row[0].times, pivot)) for row in rows)
        rows[:] = [[Ball(x.middle - y.middle, x.radius + y.radius, x.bits) for x, y in row] for row in pairs]
        rows[i] = pivot
    return True


def kept_directions(directions: list[Polynomial], sites: list[Point]) -> list[Polynomial]:
    """Return directions that are independent at the sites, and of which all others are rational combinations there.

    Each coefficient at each site is a linear form. `rest` spans the combinations where the forms so far vanish.
    """
    kept, rest = [], [(v, v) for v in directions]
    for site, k in ((x, power(T, j)) for x in sites for j in range(x.q.degree(T))):
        forms = [Fraction(v.terms.get(k, 0), v.denominator) for v in (site.value(u) for _, u in rest)]
        if (i := next((i for i, form in enumerate(forms) if form), None)) is not None:
            (direction, pivot), size = rest.pop(i), forms.pop(i)
            rest = [(v, u - term(form / size) * pivot if form else u) for (v, u), form in zip(rest, forms)]
            kept.append(direction)
    return kept


def check_nearby(proof: Any, problem: ClassicalProblem, claim: Claim, *_: object) -> None:
    _kind, listed, spare = keys(proof, "kind atoms padding")
    require(not claim.exact, "a nearby proof cannot be exact")
    atoms = [problem.read_point(atom, "sign weight") for atom in entries(listed)]
    padding = [problem.read_point(site) for site in entries(spare)]
    require(all(read_rational(atom["weight"]) > 0 for atom in listed), "an atom's weight is not positive")
    weights = [read_sign(atom["sign"]) * read_rational(atom["weight"]) for atom in listed]
    # 1. Every site is admissible.
    require(
        all(problem.is_node(x) or x.inside(problem.pieces) for x in atoms + padding), "a site is outside the domain"
    )
    # 2. As many directions are kept as there are padding sites.
    kept = kept_directions(problem.weighted_directions(), padding + atoms)
    require(len(kept) == len(padding), "the padding does not have one site for each kept direction")
    # 3 and 4. A row holds the values of a kept direction, or of w f, at the padding, and last its sum over the atoms.
    for bits in (2**n for n in range(7, 16)):
        rows = []
        for v in [*kept, problem.w * problem.f]:
            parts = [enclose(term(w) * x.value(v), *x.roots[0].balls(bits)) for x, w in zip(atoms, weights)]
            last = Ball(sum(z.middle for z in parts), sum(z.radius for z in parts), bits)
            rows.append([*(enclose(x.value(v), *x.roots[0].balls(bits)) for x in padding), last])
        if eliminate(rows):  # the one column left holds the padding's weights, negated, and then L(w f)
            mass, L = sum(abs(w) for x, w in zip(atoms, weights) if not problem.is_node(x)) * 2**bits, rows.pop()[0]
            most, least = (mass + sum(abs(w.middle) + s * w.radius for (w,) in rows) for s in (1, -1))
            require(abs(L.middle) + L.radius > claim.lower * least, "the lower bound is too high")
            if least > 0 and abs(L.middle) - L.radius > claim.lower * most:
                return
    raise Rejected("the padding is singular, or the lower bound is not decided at the limit of precision")


PARTS["a lower proof of kind nearby"] = check_nearby
