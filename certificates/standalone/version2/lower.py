"""The lower proof: weights at the sites make the rows sum to (L, 0, ..., 0), and then E >= L / mass."""

from collections.abc import Iterator
from functools import cache, reduce
from operator import mul
from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.values import keys
from standalone.expressions.nodes import NOUGHT
from standalone.expressions.places import Place, ball, sign_at
from standalone.parts import PARTS
from standalone.reals.balls import UNIT, Imprecise, Real, settle
from standalone.rejection import require
from standalone.version2.sites import Site, read_dependent, read_sites, solve
from standalone.version2.statement import Statement


def check_lower(proof: Any, statement: Statement) -> None:
    kind, listed, dependent = keys(proof, "kind sites dependent")
    require(kind == "sites", "the lower proof's kind is unknown")
    claim, basis = statement.claim, statement.basis
    sites = read_sites(listed, statement)
    members = read_dependent(dependent, sites, statement)
    kept = [j for j in range(1, len(basis) + 1) if j not in members]
    require(sum(w is None for _, _, w in sites) == len(kept), "there is not one null weight for each kept member")
    stated = statement.problem.stated
    are_powers = kept and len(statement.problem.x) == 1 and not {"basis", "knots", "error", "data"} & stated.keys()
    are_powers = are_powers and not members and all(r.relation == "error" for r, _, _ in sites)
    # With a step, each row is a0, s, s y, s y^2, ... for y = x^step. So a0 and s tell all of it.
    step = 1 + ("parity" in stated) if are_powers else 0
    needed = basis[:1] if step else basis
    row_of = cache(lambda r: [r.form(lambda _: NOUGHT, True), *(r.form(member, False) for member in needed)])

    def weigh() -> list[int]:
        """Return the signs of the weights, if checks 3, 4 and 5 pass at the precision in force."""
        rows = []
        for r, point, _ in sites:
            row = (place.series(a, 1)[0] for place in [Place(point)] for a in row_of(r))
            rows.append([a if r.relation == "error" else -a for a in row])
        weights = solve_weights(sites, rows, kept, step)
        check_weights(sites, rows, weights, claim)
        return [w.sign() for w in weights]

    bits = 128 + min(claim.lower.denominator.bit_length(), 4096) + 8 * len(kept)  # a matrix of monomials loses many
    signs = settle(weigh, bits - 8 * len(kept) if step else bits, 32 * bits if step else 16 * bits)
    if claim.exact:  # 6. The mass is positive, and each site is tight.
        require(any(r.relation == "error" for r, _, _ in sites), "the sites have no mass")
        for (r, point, _), sign in zip(sites, signs):
            require(sign or r.relation != "error", "a weight of an exact certificate is 0")
            slack = r.form(statement.p, True) - (statement.c * sign if r.relation == "error" else 0)
            require(not sign_at(slack, point), "a site is not tight")


def solve_weights(sites: list[Site], rows: list[list[Real]], kept: list[int], step: int) -> list[Real]:
    """Check 3: enclose the one choice of the null weights that cancels the kept members. Return all the weights."""
    given = [Real.of(w or 0) for _, _, w in sites]
    free, columns = [i for i, (_, _, w) in enumerate(sites) if w is None], [*zip(*rows)] or [()]
    if step:
        xs = [ball(x**step) for _, point, _ in sites for x in point.values()]
        pairs = [(x, w * s) for x, w, s in zip(xs, given, columns[1]) if w.m or w.r]
        solution = [w / columns[1][i] for w, i in zip(lagrange([xs[i] for i in free], pairs), free)]
    else:
        solution = solve([[*(columns[j][i] for i in free), -Real.dot(columns[j], given)] for j in kept])
    solved = dict(zip(free, solution))
    return [solved.get(i, w) for i, w in enumerate(given)]


def lagrange(nodes: list[Real], given: list[tuple[Real, Real]]) -> Iterator[Real]:
    """Yield weights at n nodes that cancel the powers below n, with the given points and weights. The nodes differ."""
    for i, x in enumerate(nodes):
        others = nodes[:i] + nodes[i + 1 :]
        at_given = (reduce(mul, (t - y for y in others), weight) for t, weight in given)
        yield -sum(at_given, Real(0)) / reduce(mul, (x - y for y in others), UNIT)


def check_weights(sites: list[Site], rows: list[list[Real]], weights: list[Real], claim: Claim) -> None:
    """Check 4: each weight at an inequality is >= 0. Check 5: L > lower * mass, or with a value each sign is known."""
    errors, bound = ([w for w, (r, _, _) in zip(weights, sites) if r.relation == s] for s in ("error", ">="))
    require(all(w.sign() >= 0 for w in bound), "a weight at an inequality is negative")
    excess = Real.dot((row[0] for row in rows), weights) - sum(map(abs, errors), Real(0)) * claim.lower
    require(claim.exact or not (-excess).at_least_zero(), "the lower bound is too high")
    is_undecided = any(w.r and not w.sign() for w in (errors if claim.exact else [excess]))
    if is_undecided or not all(map(Real.at_least_zero, bound)):
        raise Imprecise


PARTS["a lower proof of kind sites"] = check_lower
