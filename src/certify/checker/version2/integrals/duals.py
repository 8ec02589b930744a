"""Bounds on E in an integral norm: the norm of the error, and a dual function that annihilates the space."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx, fmpq

from certify.checker import costs
from certify.checker.text import require
from certify.checker.version2.integrals.patches import Integrable, summed_products
from certify.checker.version2.integrals.tiles import Tile
from certify.errors import Rejected


@dataclass(frozen=True)
class Annihilation:
    """The linear system for the weights w that make h = h0 + the sum of wk φk annihilate the kept members.

    A correction is the index of the member that gives a φk. A site is a row of an equation with its weight, or None.
    """

    kept: Sequence[int]
    corrections: Sequence[int]
    sites: Sequence[tuple[Sequence[arb], fmpq | None]]

    def weights(self, start: Sequence[arb], corrected: Sequence[Sequence[arb]]) -> list[arb]:
        """Return the corrections' weights, given the integral of each member times h0, and times each correction."""
        columns, n = [*corrected, *(row for row, weight in self.sites if weight is None)], len(self.kept)
        require(len(columns) == n, "there must be one correction or null weight for each kept member")
        costs.balls(n**3 // 3, kept=n * n)
        given = [(row, weight) for row, weight in self.sites if weight is not None]
        rest = arb_mat(n, 1, [-sum((row[j] * weight for row, weight in given), start[j]) for j in self.kept])
        try:
            solved = arb_mat(n, n, [column[j] for j in self.kept for column in columns]).solve(rest)
        except ZeroDivisionError:
            raise Rejected("no correction of the dual function is proved to annihilate the space") from None
        return solved.entries()[: len(corrected)]


class EvenNorm:
    """The norm q = 2, 4, .... The dual function is e^(q-1), plus a combination of the members."""

    def __init__(self, patches: Sequence[Integrable[arb]], q: int) -> None:
        self._patches, self._q, self._weighted = patches, q, summed_products(patches, q - 2)

    def upper(self) -> arb:
        """Return a number that the norm of e does not exceed."""
        power = self._weighted[0][0].upper()
        return power.root(self._q).upper() if power > 0 else abs(power)

    def lower(self, dual: Annihilation, upper: fmpq) -> arb:
        """Return a ball whose least point no approximant's error is below, given a bound on that of e."""
        gram = summed_products(self._patches, 0) if self._q > 2 else self._weighted
        power, *start = self._weighted[0]
        weights = dual.weights(start, [gram[1 + k][1:] for k in dual.corrections])
        volume = sum((patch.volume for patch in self._patches), arb(0)).max(arb(1))
        sizes = ((volume * abs(gram[1 + k][1 + k])).upper().sqrt() for k in dual.corrections)
        correction = sum((abs(w) * size for w, size in zip(weights, sizes)), arb(0))
        return (power - correction * upper) / (arb(upper ** (self._q - 1)) + correction)


class NormOne:
    """The norm 1. The dual function is constant on each tile. It is corrected mostly on those where e changes sign."""

    def __init__(self, tiles: Sequence[Tile]) -> None:
        self._tiles = tiles

    def upper(self) -> arb:
        """Return a number that the norm of e does not exceed."""
        return sum((tile.size * tile.bound for tile in self._tiles), arb(0)).upper()

    def lower(self, dual: Annihilation, upper: fmpq) -> arb:
        """Return a ball whose least point no approximant's error is below."""
        tiles, count, tiny = self._tiles, len(dual.corrections), arb((1, -ctx.prec // 2))
        costs.balls(len(tiles) * (len(tiles[0].means) + 3) * (count // 4 + 3), kept=len(tiles) * len(tiles[0].means))
        start = [tile.sign for tile in tiles]
        slacks = [(1 - abs(h) + tiny).mid() for h in start]  # how far h may move, and stay within about [-1, 1]
        phis = [[(slack * tile.means[1 + k]).mid() for k in dual.corrections] for slack, tile in zip(slacks, tiles)]
        integrals = arb_mat([[tile.size * mean for mean in tile.means] for tile in tiles])
        functions = arb_mat([[h, *phi] for h, phi in zip(start, phis)])
        first, *others = (row[1:] for row in (functions.transpose() * integrals).tolist())
        h = functions * arb_mat(count + 1, 1, [arb(1), *dual.weights(first, others)])
        require(all(value.is_finite() for value in h.entries()), "the dual function is not finite")
        return (h.transpose() * integrals)[0, 0] / max(abs(value).upper() for value in h.entries())
