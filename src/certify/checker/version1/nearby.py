"""The lower proof of kind `nearby`: the weights of the padding are known to exist, and are enclosed in balls."""

from typing import Any

from flint import arb, ctx, fmpq, fmpz_mat

from certify.checker import costs, limits, text
from certify.checker.claim import Claim
from certify.checker.fields import Field
from certify.checker.polynomial import Polynomial, cleared
from certify.checker.text import require
from certify.checker.version1.points import Domain, Point, read_site, weighted
from certify.checker.version1.signature import Orbit, Support
from certify.errors import Rejected
from certify.problem import budget
from certify.problem.balls import cancelling, midpoint
from certify.problem.budget import doubling_precisions
from certify.problem.statement import Problem

Values = list[list[Polynomial]]  # a row of values for each site


def nearby_proof(value: Any, problem: Problem, claim: Claim, field: Field) -> Support:
    """Prove that E is above the claim's lower bound."""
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

    require(all(map(domain.admits, sites)), "a site lies outside the domain")
    costs.values(problem, len(sites))
    directions = weighted(problem.directions(), problem, field)
    table = [[site.value(v) for v in directions] for site in sites]
    kept = _kept_directions(sites, table)
    require(len(kept) == len(padding), "there must be one padding site for each direction that is kept")

    (f,) = weighted([problem.polynomial], problem, field)
    rows = [[site.value(f), *(values[i] for i in kept)] for site, values in zip(sites, table)]
    atoms_mass = sum((abs(w) for w, site in zip(weights, atoms) if not domain.is_node(site)), fmpq(0))
    signed = []
    for site, w in zip(sites, _proved_weights(sites, rows, weights, atoms_mass, claim.lower or fmpq(0))):
        sign = 1 if w > 0 else -1
        signed += Orbit(site, sign, field.constant(abs(w)), [(site.coordinates, sign)]).atoms()
    return signed[: len(atoms)], signed[len(atoms) :]


def _kept_directions(sites: list[Point], table: Values) -> list[int]:
    """Return the indices of the directions that are not rational combinations of those before, at the sites."""
    rows = []
    for site, values in zip(sites, table):
        tables = [(site.field.table(value), value.denominator) for value in values]
        for k in range(site.family.degree if site.family else 1):
            row, _ = cleared([(integers[k][0], q) if k < len(integers) else (0 * q, q) for integers, q in tables])
            budget.reserve(len(row) * (costs.length(row) + 512))
            rows.append(row)
    matrix = fmpz_mat(rows)
    costs.echelon_form(matrix)
    echelon, _, rank = matrix.rref()
    return [next(i for i in range(matrix.ncols()) if echelon[row, i] != 0) for row in range(rank)]


def _proved_weights(sites: list[Point], rows: Values, given: list[fmpq], atoms_mass: fmpq, lower: fmpq) -> list[fmpq]:
    """Prove that the mass and |L(f)| - lower * mass are positive, for the weights on the padding that make L vanish.

    Each site's row holds the values of f and of the kept directions. The precision rises until the signs are certain.
    Return the weights of all sites, negated if that makes L(f) > 0, with midpoints for those of the padding.
    """
    n = len(sites) - len(given)
    for precision in doubling_precisions(128, limits.MAX_PRECISION, enough=limits.MAX_WORKING_PRECISION):
        with ctx.workprec(precision):
            costs.balls(n**3 // 3, kept=(n + 1) * len(sites))
            balls = [site.balls(row) for site, row in zip(sites, rows)]
            weights = [arb(w) for w in given]
            padding = cancelling(balls[len(given) :], list(zip(weights, balls)), range(1, n + 1))
            if padding is None:
                continue
            mass = sum(map(abs, padding), arb(atoms_mass))
            of_f = sum((w * row[0] for w, row in zip(weights + padding, balls)), arb(0))
            excess = abs(of_f) - lower * mass
            if excess <= 0 or (excess > 0 and (mass > 0 or mass == 0)):
                found = [*given, *map(midpoint, padding)]
                require(excess > 0, "the sites do not exceed the lower bound")
                require(mass > 0, "the sites have no mass")
                return [-w if of_f < 0 else w for w in found]
    raise Rejected("the padding is singular, or the lower bound is undecided at the limit on precision")
