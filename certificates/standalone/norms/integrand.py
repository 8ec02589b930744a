"""The error e and the members a1, ..., am of its form, on each part of the domain."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from standalone.all_versions.text import read_rational
from standalone.all_versions.values import entries, typed
from standalone.expressions.nodes import Expression
from standalone.expressions.places import HALF, Place, TooWide, ball, sign_at, value_at
from standalone.norms.domain import Part, cut_domain
from standalone.norms.sparse import Sparse, sparse
from standalone.reals.balls import Real
from standalone.rejection import limit, require
from standalone.version2.halving import bisect, middle
from standalone.version2.statement import Statement


class Integrand:
    """The parts, and the advice of the upper proof. `row` gives e, a1, ..., am for a part's requirement."""

    def __init__(self, statement: Statement, cuts: Any, order: Any, bits: Any, tolerance: Any) -> None:
        self.variables = statement.problem.variables
        self.order, self.bits, self.tolerance = typed(order, int), typed(bits, int) + 64, read_rational(tolerance)
        require(min(order, bits) >= 1 and self.tolerance > 0, "the order, the bits or the tolerance are not positive")
        limit(order, 1200, "on the order of a series")
        limit(bits, 2**16, "bits of an integral")
        self.parts = [*cut_domain(statement, [value_at(statement.read(cut), {}) for cut in entries(cuts)])]
        require(self.parts, "the domain has the measure 0")
        self.row = cache(lambda r: [r.form(statement.p, True), *(r.form(member, False) for member in statement.basis)])

    def polynomials(self, part: Part, number: Callable[[Expression], Any]) -> list[Sparse]:
        """Return e, a1, ..., am as polynomials. In one variable, each abs or sign must keep one sign on the part."""

        def side(e: Expression) -> int:
            (a, b), (name,), u = part[2][0], self.variables, e.parts[0]
            sign = sign_at(u, {name: (a + b) / 2}) or 1
            bisect([(u if e.op == "abs" else e) * sign], name, [a, b], self.order, self.bits)
            return sign

        rows = (sparse(u, self.variables, side if len(self.variables) == 1 else None) for u in self.row(part[0]))
        return [{k: number(c) for k, c in row.items()} for row in rows]

    def halves(self, is_fine: Callable[..., bool] | None = None) -> Iterator[tuple[Real, list[list[Real]]]]:
        """Yield the length of each half, and the Taylor models c0, ..., cn of e and of each member on it."""

        def model(place: Place, u: Expression) -> list[Real]:
            with suppress(TooWide):
                return place.model(u)
            return place.series(u, 1, HALF)

        for r, _, ((a, b),) in self.parts:
            pending = [(a, centre := middle(a, b), 0), (b, centre, 0)]
            while pending:
                anchor, end, depth = pending.pop()
                limit(depth, 4 * self.bits, "halvings of an interval")
                place, size = Place({self.variables[0]: anchor}, h := ball(end - anchor), self.order), abs(h)
                with suppress(TooWide):
                    rows = [model(place, u) for u in self.row(r)]
                    is_sharp = all((size * c.radius() - self.tolerance).sign() < 0 for row in rows for c in row)
                    if is_sharp and (is_fine is None or is_fine(size, rows)):
                        yield size, rows
                        continue
                pending += [(anchor, centre := middle(anchor, end), depth + 1), (centre, end, depth + 1)]
