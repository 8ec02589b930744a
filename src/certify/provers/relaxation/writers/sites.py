"""From a signature of the reduced problem to sites of the requirements: whole orbits, and weights at the equations."""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from functools import cached_property

from flint import arb, arb_mat, fmpq

from certify.algebra.dependence import Recogniser, echelon
from certify.algebra.polynomials import written_degree
from certify.algebra.roots import AlgebraicPoint
from certify.certificate.version2 import SiteProof, WeightedSite
from certify.problem.constants import compare, sign
from certify.problem.expression import Expression, add, is_polynomial
from certify.problem.writing import expression_text
from certify.provers.relaxation.reductions import Reduced, Side
from certify.provers.relaxation.reductions.lifting import Lifting
from certify.provers.relaxation.reductions.lifting.identities import identity_sites
from certify.provers.relaxation.reductions.lifting.points import point_inside, simple_fractions
from certify.rounding.lower.signature import Signature
from certify.rounding.lower.sites import Site, SiteBound, signed_row, site_bound
from relax.precise import rational

# The weights of a linear program in doubles are good to so many digits.
LINEAR_PROGRAM_DIGITS = 10

# A side of a form at a point of its requirement's piece.
Peak = tuple[Side, tuple[Expression, ...]]


class SiteProofs:
    """Writes lower proofs of version 2 for one reduced problem. It works at the precision of its caller."""

    def __init__(self, lifting: Lifting, reduced: Reduced) -> None:
        self.lifting, self.reduced, self.members = lifting, reduced, len(lifting.requirements[0].slopes)

    def near(self, signature: Signature, is_padded: bool = True) -> SiteBound | None:
        """Return the proof that an approximate signature leads to, if it does. Without padding it is an estimate."""
        peaks = []
        for peak in signature.weighted():
            side = self.reduced.sides[peak.requirement]
            leaf = self.lifting.leaves[side.form]
            if (point := point_inside(leaf.region, peak.point, peak.near, signature.digits)) is None:
                return None
            peaks.append(((side, tuple(point)), peak.weight * leaf.scale(*peak.near)))
        if peaks and not is_padded:
            return self._estimate(self._support(peaks, signature.digits))
        return self.on_orbits_of(peaks, self._padding(signature), signature.digits) if peaks else None

    def _estimate(self, support: Sequence[tuple[Site, fmpq]]) -> SiteBound | None:
        """Return the sites with the weights that they have, and the bound that those would prove if they cancelled."""
        total = sum((weight * self._row(site)[0] for site, weight in support), arb(0))
        at_error = (weight for site, weight in support if self.lifting.requirements[site.requirement].role == "error")
        proof = SiteProof(tuple(WeightedSite(site.requirement, site.point, weight) for site, weight in support))
        return SiteBound(proof, rational(total) / mass) if (mass := sum(map(abs, at_error), fmpq(0))) else None

    def _padding(self, signature: Signature) -> list[Site]:
        """Return simple sites of the error, enough to span its rows.

        Each row costs as much as there are members, so where there are many points, each gives only part of its orbit.
        """
        count, sites = 2 * self._rank_bound() + 5, list[Site]()
        for _, group in itertools.groupby(self._inside(signature.simple_points(count)), key=lambda peak: peak[0]):
            orbits = list(map(self._orbit, group))
            share = math.ceil(2 * count / len(orbits))
            for k, images in enumerate(orbits):
                sites += map(self._site, random.Random(k).sample(images, share) if share < len(images) else images)
        return sites

    def _rank_bound(self) -> int:
        """Return a bound on the members that are independent on the domain. A curve has few polynomials of a degree."""
        total = 0
        for each in (each for each in self.lifting.requirements if each.role == "error"):
            if not (each.piece.equations and all(map(is_polynomial, each.slopes))):
                return self.members
            n, d = max(map(written_degree, each.slopes), default=0), len(each.variables)
            multiples = max(n - written_degree(h) for h in each.piece.equations)
            total += math.comb(n + d, d) - (math.comb(multiples + d, d) if multiples >= 0 else 0)
        return min(total, self.members)

    def on_orbits_of(
        self, peaks: Sequence[tuple[Peak, fmpq]], spare: list[Site], digits: int, recognise: Recogniser | None = None
    ) -> SiteBound | None:
        """Return the proof from peaks that each carry the weight of their orbit."""
        support, spare = self._support(peaks, digits), [*self.equation_sites, *spare]
        return site_bound(self.lifting.requirements, support, spare, digits, recognise)

    def _support(self, peaks: Sequence[tuple[Peak, fmpq]], digits: int) -> list[tuple[Site, fmpq]]:
        merged: dict[tuple[object, ...], tuple[Site, fmpq]] = {}
        for peak, weight in peaks:
            for side, point in (images := self._orbit(peak)):
                site = self._site((side, point))
                key = (site.requirement, side.sign, *map(expression_text, point))
                merged[key] = site, merged.get(key, (site, fmpq(0)))[1] + side.sign * weight / len(images)
        support = list(merged.values())
        return support + self._multipliers(support, digits)

    def refutation(self, farkas: Signature) -> SiteBound | None:
        """Return the proof that no p meets the conditions, if a linear program finds one near an approximate proof.

        Its sites are all at conditions, so nothing can pad them, and they must cancel the members exactly.
        """
        from scipy.optimize import linprog

        peaks = [(peak.requirement, peak.point) for peak in farkas.weighted() if peak.point]
        simple = [(requirement, AlgebraicPoint.at(simple_fractions(x.values))) for requirement, x in peaks]
        points = [*simple, *peaks, *farkas.simple_points(4 * self.members + 5, conditions=True)]
        one_sided = [self._site(each) for peak in self._inside(points) for each in self._orbit(peak)]
        columns = [*((site, 1) for site in one_sided), *((site, s) for site in self.equation_sites for s in (1, -1))]
        rows = [[side * a for a in self._row(site)] for site, side in columns]
        sizes = [_size(row[1:]) for row in rows]
        offsets, *slopes = map(_scaled, zip(*([a / size for a in row] for row, size in zip(rows, sizes))))
        ones, zeros = [[1] * len(columns)], [0] * len(slopes)
        found = linprog([-a for a in offsets], ones, [1], slopes or None, zeros or None, method="highs-ds")
        if not found.success or found.fun >= 0:
            return None
        support = [
            (site, side * rational(arb(w) / size))
            for (site, side), w, size in zip(columns, found.x, sizes)
            if w > 10**-LINEAR_PROGRAM_DIGITS
        ]
        return site_bound(self.lifting.requirements, support, self.equation_sites, LINEAR_PROGRAM_DIGITS)

    def contradiction(self, digits: int) -> SiteBound | None:
        """Return the proof that the equations alone have no solution, if their sites show it."""
        sites = self.equation_sites
        rows = [self._row(site) for site in sites]
        chosen = echelon([[*row[1:], row[0]] for row in rows]).pivots
        if (last := chosen.pop(self.members, None)) is None:
            return None
        others = self._cancelling(rows[last], rows, chosen)
        total = rows[last][0] + sum((w * rows[i][0] for i, w in others.items()), arb(0))
        side = 1 if total > 0 else -1
        support = [(sites[last], fmpq(side)), *((sites[i], side * w) for i, w in others.items() if w)]
        return site_bound(self.lifting.requirements, support, sites, digits)

    @cached_property
    def equation_sites(self) -> list[Site]:
        """Sites that span the rows of the equations."""
        leaves = (leaf for leaf in self.lifting.leaves if leaf.requirement.relation == "=")
        return [site for leaf in leaves for site in identity_sites(leaf, self.lifting.survey.settings.digits)]

    def _inside(self, points: Iterable[tuple[int, AlgebraicPoint]]) -> Iterable[Peak]:
        for requirement, x in points:
            side = self.reduced.sides[requirement]
            if (point := point_inside(self.lifting.leaves[side.form].region, x, x.values, 2)) is not None:
                yield side, tuple(point)

    def _site(self, peak: Peak) -> Site:
        return Site(self.lifting.leaves[peak[0].form].index, peak[1])

    def _orbit(self, start: Peak) -> list[Peak]:
        """Return the images of a peak. They are followed as signed places among its distinct coordinates."""
        side, point = start
        distinct: list[Expression] = []
        places = tuple(_signed_place(x, distinct) for x in point)

        def coordinate(j: int) -> Expression:
            return distinct[j - 1] if j > 0 else -distinct[-j - 1] if j else point[0].context().constant(0)

        return [(other, tuple(map(coordinate, there))) for other, there in self.reduced.orbit(side, places)]

    def _row(self, site: Site) -> list[arb]:
        return signed_row(self.lifting.requirements[site.requirement], site.point)

    def _multipliers(self, support: Sequence[tuple[Site, fmpq]], digits: int) -> list[tuple[Site, fmpq]]:
        """Return the weights at the equations that cancel what the support leaves."""
        if not (sites := self.equation_sites):
            return []
        weighted = [[weight * a for a in self._row(site)] for site, weight in support]
        rows = [self._row(site) for site in sites]
        rest = [sum(column, arb(0)) for column in zip(*weighted)]
        found = self._cancelling(rest, rows, echelon([row[1:] for row in rows]).pivots)
        negligible = max(abs(weight) for _, weight in support) * fmpq(1, 10) ** (2 * digits)
        return [(sites[i], weight) for i, weight in found.items() if abs(weight) > negligible]

    def _cancelling(
        self, rest: Sequence[arb], rows: Sequence[Sequence[arb]], pivots: dict[int, int]
    ) -> dict[int, fmpq]:
        """Return a weight for each pivot's row, with which they cancel the rest at the pivots' members."""
        if not pivots:
            return {}
        matrix = arb_mat([[rows[i][1 + j] for i in pivots.values()] for j in pivots])
        weights = matrix.solve(arb_mat([[-rest[1 + j]] for j in pivots]), nonstop=True, algorithm="approx")
        return dict(zip(pivots.values(), map(rational, weights.entries())))


def _size(numbers: Sequence[arb]) -> arb:
    """Return about the largest size among the numbers, or 1 if all may be 0."""
    return max((abs(a).mid() for a in numbers if not a.contains(0)), default=arb(1))


def _scaled(numbers: Sequence[arb]) -> list[float]:
    """Return a positive multiple with no entry above 1. The tolerances of HiGHS are absolute, and 1e20 is infinite."""
    size = _size(numbers)
    return [float(a / size) for a in numbers]


def _signed_place(x: Expression, distinct: list[Expression]) -> int:
    """Return j or -j if x or -x is the j-th of the distinct numbers, which it joins if need be, or 0 if x is 0."""
    if not sign(x):
        return 0
    for j, other in enumerate(distinct, 1):
        if not compare(x, other) or not sign(add(x, other)):
            return sign(x) * sign(other) * j
    distinct.append(x)
    return len(distinct)
