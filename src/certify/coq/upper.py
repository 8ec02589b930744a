"""The upper proof as the library's data, with the group's cosets and the cover spelt out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mpoly

from certify.algebra.polynomials import combination
from certify.checker.text import rational
from certify.coq import terms
from certify.coq.document import A, Document
from certify.coq.maps import Map, closure, cosets, image, read_map
from certify.coq.precision import Precision
from certify.coq.terms import Definitions, applied, boolean, common_denominator, lines, listing

NO_UPPER_PROOF = "(Upper zero [] [])"


@dataclass(frozen=True)
class SideImage:
    """sign * P <= c wherever the premises are >= 0. It is the image of the side with this number under the map."""

    premises: tuple[fmpq_mpoly, ...]
    sign: int
    side: int
    under: Map


class UpperWriter:
    """Writes the upper proof of one certificate."""

    def __init__(self, document: Document, precision: Precision, definitions: Definitions) -> None:
        self._document, self._precision, self._name = document, precision, definitions.name

    def proof(self) -> str:
        """Return the library's `upper_proof`."""
        document = self._document
        upper, facts = document.json["upper"], self._facts()
        split = [document.read(name) for name in upper["split"]]
        pieces = [set(map(str, piece)) for piece in document.pieces()]
        covers = (applied("pair", *(self._cover(facts, sign, known, split) for sign in (1, -1))) for known in pieces)
        p = terms.poly(document.read(document.json["approximant"]), [*range(document.dimension), A])
        return applied("Upper", self._name("approximant", p), lines(map(self._cell, upper["cells"])), lines(covers))

    def _poly(self, polynomial: fmpq_mpoly) -> str:
        return self._name("polynomial", terms.poly(polynomial, [A, *range(self._document.dimension)]))

    def _map(self, g: Map) -> str:
        return self._name("map", listing(f"(variable {j})" if j > 0 else f"(opp (variable {-j}))" for j in g))

    def _cell(self, cell: dict[str, Any]) -> str:
        read = self._document.read
        lemmas = (
            applied("Step", self._poly(read(lemma["polynomial"])), boolean("cubed" in lemma), self._sum(lemma))
            for lemma in cell["lemmas"]
        )
        reaches = [max(abs(rational(end)) for end in pair) for pair in cell["box"]]
        constraints = listing(self._poly(read(g)) for g in cell["constraints"])
        box = listing(terms.ball(-reach, reach) for reach in reaches)
        sides = lines(map(self._side, cell["sides"]))
        return self._name("cell", applied("Cell", constraints, lines(lemmas), box, sides))

    def _side(self, side: dict[str, Any]) -> str:
        chain = cosets([read_map(g, self._document.variables) for g in side["average"]])
        maps = listing(listing(map(self._map, each)) for each in chain)
        return applied("Side", boolean(side["sign"] < 0), maps, self._sum(side))

    def _sum(self, proof: dict[str, Any]) -> str:
        read = self._document.read
        multiples = (applied("Multiple", m["constraint"], self._poly(read(m["factor"]))) for m in proof["multiples"])
        return applied("Sum", listing(map(self._block, proof["blocks"])), listing(multiples))

    def _block(self, block: dict[str, Any]) -> str:
        """Return a sum of squares. All denominators move into the weights.

        The library multiplies two polynomials for each member of the basis. So if there are fewer squares than members,
        the polynomials that are squared serve as the basis.
        """
        basis = list(map(self._document.read, block["basis"]))
        weights = [self._document.read(square["weight"]) for square in block["squares"]]
        rows = [list(map(rational, square["coefficients"])) for square in block["squares"]]
        if len(rows) < len(basis):
            basis = [combination(row, basis) for row in rows]
            rows = [[fmpq(i == k) for k in range(len(rows))] for i in range(len(rows))]
        scales = [common_denominator(b.coeffs()) for b in basis]
        squares = (self._square(w, [c / scale for c, scale in zip(row, scales)]) for w, row in zip(weights, rows))
        multiplier = listing(f"{index}%nat" for index in block["multiplier"])
        integral = listing(self._poly(b * scale) for b, scale in zip(basis, scales))
        return self._name("block", applied("Block", multiplier, integral, lines(squares)))

    def _square(self, weight: fmpq_mpoly, row: list[fmpq]) -> str:
        self._precision.show_nonnegative(weight)
        scale = common_denominator(row)
        return applied("Square", terms.poly(weight / scale**2, [A]), terms.linear_form([(c * scale).p for c in row]))

    def _facts(self) -> list[SideImage]:
        """Return what the sides prove, closed under the symmetries."""
        document, x = self._document, self._document.x
        symmetries = [(read_map(g["map"], document.variables), g["sign"]) for g in document.json["symmetries"]]

        def images(fact: SideImage) -> Iterator[SideImage]:
            for g, sign in symmetries:
                moved = [x[j - 1] if j > 0 else -x[-j - 1] for j in g]
                premises = tuple(document.at(h, moved) for h in fact.premises)
                yield SideImage(premises, fact.sign * sign, fact.side, image(fact.under, g))

        sides = [(cell, side) for cell in document.json["upper"]["cells"] for side in cell["sides"]]
        identity = tuple(range(1, document.dimension + 1))
        proved = (
            SideImage(tuple(map(document.read, cell["constraints"])), side["sign"], number, identity)
            for number, (cell, side) in enumerate(sides)
        )
        return closure(proved, images, lambda fact: (frozenset(map(str, fact.premises)), fact.sign))

    def _cover(self, facts: list[SideImage], sign: int, known: set[str], split: list[fmpq_mpoly]) -> str:
        """Return a tree that splits a piece by the signs of variables, until a fact's premises are known to be >= 0.

        Polynomials are compared by their text, as FLINT's have no hash.
        """
        possible = known | {str(s * x) for x in split for s in (1, -1)}
        facts = [fact for fact in facts if fact.sign == sign and possible.issuperset(map(str, fact.premises))]
        for fact in facts:
            if known.issuperset(map(str, fact.premises)):
                return applied("Image", fact.side, self._map(fact.under))
        if not facts:
            return "(Image 0 [])"  # There is no cover, as Coq will find.
        halves = (self._cover(facts, sign, known | {str(s * split[0])}, split[1:]) for s in (1, -1))
        return applied("Split", self._poly(split[0]), *halves)
