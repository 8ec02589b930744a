"""The lower proof of kind `nearby`: the weights of the padding are known to exist, and are enclosed in balls."""

from typing import Any

from flint import arb, arb_mat, ctx, fmpq, fmpq_mpoly, fmpz_mat

from certify.checker import limits, text
from certify.checker.algebra import Field, univariate
from certify.checker.limits import cleared, require, spend
from certify.checker.points import Domain, Point, read_site
from certify.checker.problem import Problem
from certify.checker.statement import Claim
from certify.checker.theorem import PARAMETER, Atom
from certify.errors import Rejected


def nearby_proof(value: Any, problem: Problem, claim: Claim, field: Field) -> tuple[list[Atom], list[Atom]]:
    """Prove that E is above the claim's lower bound. Return the atoms and the padding."""
    fields = text.record(value, "the lower proof", ("kind", "atoms", "padding"))
    require(claim.value is None, "an exact certificate cannot have a lower proof of kind nearby")
    atoms, weights = [], []
    for each in text.items(fields["atoms"], "atoms"):
        atom = text.record(each, "an atom", ("point", "sign", "weight"), ("root",))
        weight = text.rational(atom["weight"])
        require(weight > 0, "an atom's weight is not positive")
        atoms.append(read_site(atom, field))
        weights.append(text.sign(atom["sign"]) * weight)
    records = [text.record(each, "a site", ("point",), ("root",)) for each in text.items(fields["padding"], "padding")]
    padding = [read_site(site, field) for site in records]
    sites, domain = atoms + padding, Domain(problem, field)

    for site in sites:
        require(domain.admits(site), "a site lies outside the domain")
    f, directions = problem.f.project_to_context(field.ring), problem.directions()
    spend(200 * limits.STEP * len(sites) * len(directions), 16 * len(sites) * len(directions))
    directions = [v.project_to_context(field.ring) for v in directions]
    table = [_values(site, directions) for site in sites]
    kept = _kept_directions(sites, table)
    require(len(kept) == len(padding), "there must be one padding site for each direction that is kept")
    rows = [[site.value(f), *(values[i] for i in kept)] for site, values in zip(sites, table)]
    _bound(sites, rows, weights, [not domain.is_node(site) for site in sites], claim.lower)

    one = field.ring.constant(1)
    shown = [site.atom(1 if w > 0 else -1, abs(w) * one) for site, w in zip(atoms, weights)]
    return shown, [site.atom(1, one) for site in padding]


def _values(site: Point, directions: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    values = [site.value(v) for v in directions]
    bits = max(map(limits.polynomial_height, values), default=0)
    limits.hold(4 * len(values) * (site.family.degree if site.family else 1), bits)
    return values


def _kept_directions(sites: list[Point], table: list[list[fmpq_mpoly]]) -> list[int]:
    """Return the indices of the directions that are not rational combinations of those before, at the sites."""
    rows = []
    for site, values in zip(sites, table):
        polynomials = [univariate(value, PARAMETER) for value in values]
        rows += [cleared([p[k] for p in polynomials])[0] for k in range(site.family.degree if site.family else 1)]
    if not rows or not rows[0]:
        return []
    count, bits = len(rows[0]), max(map(limits.length, rows))
    most = min(len(rows), count)
    spend(most * count * (len(rows) + most**2 / 32) * (bits / 64 + 1), most * count, bits * (most // 32 + 2))
    echelon, _, rank = fmpz_mat(rows).rref()
    return [next(i for i in range(count) if echelon[row, i] != 0) for row in range(rank)]


def _bound(
    sites: list[Point], rows: list[list[fmpq_mpoly]], given: list[fmpq], massive: list[bool], lower: fmpq
) -> None:
    """Prove that weights on the padding make L vanish, with mass > 0 and |L(f)| > lower * mass.

    Each site's row holds the values of f and of the kept directions.
    """
    n = len(sites) - len(given)
    for precision in limits.NEARBY_PRECISIONS:
        spend(n**3 * limits.product_cost(precision, precision), (n + 1) * len(sites), precision)
        with ctx.workprec(precision):
            balls = [site.balls(row) for site, row in zip(sites, rows)]
            weights = [arb(w) for w in given]
            if n:
                matrix = arb_mat([row[1:] for row in balls[len(given) :]]).transpose()
                rest = [[-sum((w * row[i] for w, row in zip(weights, balls)), arb(0))] for i in range(1, n + 1)]
                try:
                    weights += matrix.solve(arb_mat(rest)).entries()
                except ZeroDivisionError:
                    reason = "the directions at the padding sites are not proved independent"
                    continue
            mass = sum((abs(w) for w, counts in zip(weights, massive) if counts), arb(0))
            excess = abs(sum((w * row[0] for w, row in zip(weights, balls)), arb(0))) - lower * mass
            if mass > 0 and excess > 0:
                return
            reason = "the sites do not exceed the lower bound" if mass > 0 else "the sites have no mass"
            require(not excess < 0, reason)
    raise Rejected(reason)
