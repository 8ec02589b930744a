"""The upper proof: p is an approximant, and |P| <= c on the domain, where P = w (f - p)."""

from itertools import product
from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.squares import Known
from standalone.all_versions.text import read_sign
from standalone.all_versions.values import entries, keys, records
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import ZERO, Polynomial, X, power, term, total
from standalone.arithmetic.symmetry import Symmetries, compose, orbit
from standalone.rejection import limit, require
from standalone.version1.problem import ClassicalProblem


def check_approximant(p: Polynomial, problem: ClassicalProblem, claim: Claim) -> None:
    # 1. The approximant.
    terms = p.by_variables
    require(set(terms) <= {*problem.free, *problem.top}, "the approximant's degree is too high, or of the wrong parity")
    require(not total(terms.get(k, ZERO) for k in problem.top), "the approximant's top coefficients do not sum to zero")
    require(not any(Point(x, claim.field).value(problem.f - p) for x in problem.nodes), "p differs from f at a node")


def check_squares(proof: Any, problem: ClassicalProblem, claim: Claim, P: Polynomial, symmetries: Symmetries) -> None:
    kind, split, cells = keys(proof, "kind split cells")
    require(kind == "squares", "the upper proof's kind is unknown")
    # 2. The symmetries.
    require(all(compose(P, map_) == term(s) * P for map_, s in symmetries), "a symmetry does not hold")
    # 3. The cells. Each side proves a statement (S, s): that s * P <= c wherever all of S are >= 0.
    proved = []
    for constraints, lemmas, box, sides in records(cells, "constraints lemmas box sides"):
        M = (cell := Known(problem.scope, constraints, lemmas)).read_box(box)
        for sign, *side in records(sides, "sign average blocks multiples"):
            cell.check_side(claim.c - term(read_sign(sign)) * P, None if claim.exact else M, *side)
            proved.append((cell.S, sign))
    # 4. The cover.
    proved = orbit(proved, lambda S, map_: (frozenset(compose(g, map_) for g in S), 1), symmetries)
    limit(len(entries(split)), 16, "variables in split")
    axes = [term(1, power(name)) for name, variable in enumerate(problem.scope.variables, X) if variable in split]
    require(len(axes) == len(split), "split is not a list of distinct variables")
    for piece, orthant, sign in product(problem.pieces, product(*((x, -x) for x in axes)), (1, -1)):
        given = piece.union(orthant)
        require(any(s == sign and given >= S for S, s in proved), "the cells miss a piece, an orthant or a sign")
