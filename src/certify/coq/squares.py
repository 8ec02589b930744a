"""Sums of squares as the library's data, with the cosets of each average spelt out."""

from typing import Any

from flint import fmpq, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.checker.text import rational
from certify.coq import terms
from certify.coq.field import A, FieldRing
from certify.coq.maps import Map, cosets, read_map
from certify.coq.precision import Precision
from certify.coq.terms import Definitions, applied, boolean, common_denominator, lines, listing


class SquaresWriter:
    """Writes the cells of an upper proof, whose polynomials belong to one ring."""

    def __init__(self, ring: FieldRing, precision: Precision, definitions: Definitions) -> None:
        self._ring, self._precision, self._name = ring, precision, definitions.name

    def poly(self, polynomial: fmpq_mpoly) -> str:
        return self._name("polynomial", terms.poly(polynomial, [A, *range(self._ring.dimension)]))

    def mapping(self, g: Map) -> str:
        return self._name("map", listing(f"(variable {j})" if j > 0 else f"(opp (variable {-j}))" for j in g))

    def cell(self, cell: dict[str, Any]) -> str:
        read = self._ring.read
        lemmas = (
            applied("Step", self.poly(read(lemma["polynomial"])), boolean("cubed" in lemma), self._sum(lemma))
            for lemma in cell["lemmas"]
        )
        reaches = [max(abs(rational(end)) for end in pair) for pair in cell["box"]]
        constraints = listing(self.poly(read(g)) for g in cell["constraints"])
        box = listing(terms.ball(-reach, reach) for reach in reaches)
        sides = lines(map(self._side, cell["sides"]))
        return self._name("cell", applied("Cell", constraints, lines(lemmas), box, sides))

    def _side(self, side: dict[str, Any]) -> str:
        chain = cosets([read_map(g, self._ring.variables) for g in side["average"]])
        maps = listing(listing(map(self.mapping, each)) for each in chain)
        return applied("Side", boolean(side["sign"] < 0), maps, self._sum(side))

    def _sum(self, proof: dict[str, Any]) -> str:
        read = self._ring.read
        multiples = (applied("Multiple", m["constraint"], self.poly(read(m["factor"]))) for m in proof["multiples"])
        return applied("Sum", listing(map(self._block, proof["blocks"])), listing(multiples))

    def _block(self, block: dict[str, Any]) -> str:
        """Return a sum of squares. All denominators move into the weights.

        The library multiplies two polynomials for each member of the basis. So if there are fewer squares than members,
        the polynomials that are squared serve as the basis.
        """
        basis = list(map(self._ring.read, block["basis"]))
        weights = [self._ring.read(square["weight"]) for square in block["squares"]]
        rows = [list(map(rational, square["coefficients"])) for square in block["squares"]]
        if len(rows) < len(basis):
            basis = [combination(row, basis) for row in rows]
            rows = [[fmpq(i == k) for k in range(len(rows))] for i in range(len(rows))]
        scales = [common_denominator(b.coeffs()) for b in basis]
        squares = (self._square(w, [c / scale for c, scale in zip(row, scales)]) for w, row in zip(weights, rows))
        multiplier = listing(f"{index}%nat" for index in block["multiplier"])
        integral = listing(self.poly(b * scale) for b, scale in zip(basis, scales))
        return self._name("block", applied("Block", multiplier, integral, lines(squares)))

    def _square(self, weight: fmpq_mpoly, row: list[fmpq]) -> str:
        self._precision.show_nonnegative(weight)
        scale = common_denominator(row)
        return applied("Square", terms.poly(weight / scale**2, [A]), terms.linear_form([(c * scale).p for c in row]))
