"""Proofs that one given polynomial of a region's lifted ring is >= 0, even if it has zeros and irrational constants."""

from collections import Counter
from collections.abc import Sequence

from flint import ctx, fmpq, fmpq_mpoly

from certify.algebra.constants import rational_near
from certify.algebra.decimals import grid_below
from certify.certificate.proofs import BoundedCell, Inequality, NonnegativeSum, SquareBlock
from certify.certificate.version2 import InequalityStep
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Expression, add, multiply, power, subtract
from certify.problem.statement import ring
from certify.provers.relaxation.reductions.lifting.regions import Region
from certify.provers.relaxation.reductions.lifting.ring import collected
from certify.provers.relaxation.reductions.lifting.samples import BITS
from certify.provers.relaxation.reductions.lifting.signs import Lifter

# Constants are enclosed by rationals of about this share of their size. Longer ones would slow the exact search.
CORNER_SHARE = fmpq(1, 10**4)


class Evidence(Lifter):
    """Makes polynomials evident on a region, by the first of its ways that works. Each way adds only true steps."""

    def __init__(self, region: Region) -> None:
        super().__init__(region)
        self._tried: dict[str, bool] = {}

    def shows(self, g: fmpq_mpoly) -> bool:
        """Return True once the region's steps make g evident."""
        if (name := str(g)) not in self._tried:
            u, ways = self.lifted.expression(g), (self._by_factors, self._by_terms, self._by_squares, self._by_corners)
            self._tried[name] = sign(u) >= 0 if u.is_constant() else any(way(g) for way in ways)
        return self._tried[name]

    def _by_sum(self, products: Sequence[tuple[Expression, Sequence[fmpq_mpoly]]]) -> bool:
        """Add a sum of products, each of a constant >= 0 and of polynomials, if those are shown to be >= 0."""
        if is_shown := all(self.shows(g) for _, factors in products for g in factors):
            self.region.add_sum(*([c, *map(self.lifted.expression, factors)] for c, factors in products))
        return is_shown

    def _by_factors(self, g: fmpq_mpoly) -> bool:
        """pi (x - y)^2 is a constant times a square."""
        if product := self._fact_like(g):
            self.region.add_sum(product)
            return True
        unit, factors = g.factor()
        if sum(n for _, n in factors) == 1:
            return False
        shown = []
        for h, n in factors:
            if n > 1:
                self.region.steps.append(InequalityStep(_square(), (self.lifted.expression(root := h ** (n // 2)),)))
                self._tried[str(root**2)] = True
                shown.append(root**2)
            if n % 2:
                side = 1 if self.shows(h) else -1
                unit *= side
                shown.append(side * h)
        return unit > 0 and self._by_sum([(self.lifted.context.constant(unit), shown)])

    def _by_terms(self, g: fmpq_mpoly) -> bool:
        """pi x^2 + exp(x) y^2 has no negative term."""
        one = self.lifted.context.constant(1)
        return len(g) > 1 and self._by_sum([(one, [self.lifted.ring.term(c, k)]) for k, c in g.terms()])

    def _by_squares(self, g: fmpq_mpoly) -> bool:
        """The relaxation bounds a rational polynomial, or one just below g. That fails where g has symbols and is 0."""
        region, lifted = self.region, self.lifted
        if not lifted.has_symbols(g):
            return self._obstacle(g) is None
        margin, roots = region.margin([g]), sum(map(region.root_monomial, region.root_powers([g])))
        below = (region.approximation(g, fmpq(1, 2)) - margin * roots).project_to_context(lifted.ring)
        if is_shown := self._obstacle(below) is None:
            difference = [(lifted.context.constant(1), g - below)]
            region.add_difference(lifted.expression(below), difference, margin, Counter())
        return is_shown

    def _by_corners(self, g: fmpq_mpoly) -> bool:
        """x^2 - sqrt(2) x y + y^2 is a mean of the same with 1.4142 and with 1.4143 in place of the root."""
        lifted, number = self.lifted, self.lifted.context.constant
        places = lifted.symbol_places(constant=True)
        parts, base, sides = collected(g, places), 0 * g, []
        for powers, cofactor in parts.items():
            c = multiply(number(1), *(power(symbol, n) for symbol, n in zip(places.values(), powers) if n))
            with ctx.workprec(BITS):
                grid = grid_below(abs(ball_of(c)) * CORNER_SHARE) if sign(c) else fmpq(1)
            base += (near := rational_near(c, grid)) * cofactor
            if step := sign(miss := subtract(c, number(near))) * len(parts) * grid:
                sides.append((multiply(number(1 / step), miss), step * cofactor))
        rest = subtract(number(1), add(number(0), *(share for share, _ in sides)))
        return base != g and self._by_sum([(rest, [base]), *((share, [base + step]) for share, step in sides)])


def _square() -> Inequality:
    (u,) = ring(names := ("u",)).gens()
    return Inequality(names, BoundedCell(()), u * u, NonnegativeSum((SquareBlock.single(fmpq(1), u),)))
