"""The dual function h = h0 + the sum of wk * phi_k, which must annihilate the space together with the sites."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from standalone.all_versions.values import entries, keys, lookup
from standalone.expressions.nodes import Expression
from standalone.expressions.places import Place, sign_of
from standalone.norms.integrand import Integrand
from standalone.norms.sparse import sparse
from standalone.reals.balls import Imprecise, Real
from standalone.rejection import require
from standalone.version2.halving import bisect
from standalone.version2.sites import read_dependent, read_sites, solve
from standalone.version2.statement import Statement


class Dual:
    """The lower proof's sites, corrections and dependent members. Members are numbered from 1, as in a row."""

    def __init__(self, proof: Any, statement: Statement, integrand: Integrand) -> None:
        kind, listed, dependent, corrections = keys(proof, "kind sites dependent corrections")
        require(kind == "dual", "the lower proof's kind is unknown")
        self.sites, indices, self.row = read_sites(listed, statement), entries(corrections), integrand.row
        require(all(r.relation != "error" for r, _, _ in self.sites), "a site of a dual function is at no condition")
        members, names = range(1, len(statement.basis) + 1), integrand.variables
        self.corrections = [lookup(members, k) for k in indices]
        self.dependent = read_dependent(dependent, self.sites, statement)
        self.kept = [j for j in members if j not in self.dependent]
        for (j, (others, factors)), (r, _, sides) in product(self.dependent.items(), integrand.parts):
            difference = self.row(r)[j] - Expression.dot(factors, (self.row(r)[i] for i in others))
            if len(names) == 1:
                bisect([difference, -difference], names[0], [*sides[0]], integrand.order, integrand.bits)
            else:
                is_zero = not any(map(sign_of, sparse(difference, names).values()))
                require(is_zero, "a dependent member differs from its combination")

    def weights(self, start: Sequence[Real], corrected: list[Sequence[Real]]) -> tuple[list[Real], Real]:
        """Checks 1 and 2: return the wk, and S: the sum of weight * g at the inequalities, whose weights are >= 0.

        Entry j of `start` is the integral of h0 aj, and of the others of phi_k aj.
        """
        rows = [([Place(point).series(a, 1)[0] for a in self.row(r)], w) for r, point, w in self.sites]
        kept, columns = self.kept, [*corrected, *(row for row, w in rows if w is None)]
        require(len(columns) == len(kept), "there is not one correction or null weight for each kept member")
        rest = [sum((row[j] * -w for row, w in rows if w is not None), start[j]) for j in kept]
        solved = solve([[*(column[j] for column in columns), -b] for j, b in zip(kept, rest)])
        slack, free = Real(0), iter(solved[len(corrected) :])
        for (r, _, _), (row, w) in zip(self.sites, rows):
            weight = -next(free) if w is None else Real.of(w)  # the system has the rows as they are, and not negated
            if r.relation == ">=":
                require(weight.sign() >= 0, "a weight at an inequality is negative")
                if not (weight.sign() or weight.at_least_zero()):
                    raise Imprecise
                slack += weight * row[0]
        return solved[: len(corrected)], slack
