"""The upper proof as the library's data, with the group's cosets and the cover spelt out."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mpoly

from certify.checker.text import rational
from certify.coq import terms
from certify.coq.document import A, Document
from certify.coq.maps import Map, closure, cosets, image, read_map
from certify.coq.precision import Precision
from certify.coq.terms import Definitions, applied, boolean, common_denominator, lines, listing

NO_UPPER_PROOF = "(Upper zero [] [])"
_NO_COVER = "(Image 0 [])"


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
        return self._name("map", listing(terms.signed_variable(abs(j), j < 0) for j in g))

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
        multiples = (
            applied("Multiple", each["constraint"], self._poly(self._document.read(each["factor"])))
            for each in proof["multiples"]
        )
        return applied("Sum", listing(map(self._block, proof["blocks"])), listing(multiples))

    def _block(self, block: dict[str, Any]) -> str:
        """Return a sum of squares. All denominators move into the weights.

        The library multiplies two polynomials for each member of the basis. So if there are fewer squares than members,
        the polynomials that are squared serve as the basis.
        """
        document = self._document
        basis = list(map(document.read, block["basis"]))
        weights = [document.read(square["weight"]) for square in block["squares"]]
        rows = [list(map(rational, square["coefficients"])) for square in block["squares"]]
        if len(rows) < len(basis):
            basis = [sum((c * b for c, b in zip(row, basis)), document.ring.constant(0)) for row in rows]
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
        document = self._document
        symmetries = [(read_map(g["map"], document.variables), g["sign"]) for g in document.json["symmetries"]]

        def images(fact: SideImage) -> list[SideImage]:
            return [
                SideImage(
                    tuple(self._moved(h, g) for h in fact.premises), fact.sign * s, fact.side, image(fact.under, g)
                )
                for g, s in symmetries
            ]

        sides = [(cell, side) for cell in document.json["upper"]["cells"] for side in cell["sides"]]
        identity = tuple(range(1, document.dimension + 1))
        proved = (
            SideImage(tuple(map(document.read, cell["constraints"])), side["sign"], number, identity)
            for number, (cell, side) in enumerate(sides)
        )
        return closure(proved, images, lambda fact: (frozenset(map(str, fact.premises)), fact.sign))

    def _moved(self, polynomial: fmpq_mpoly, g: Map) -> fmpq_mpoly:
        x = self._document.x
        return self._document.at(polynomial, [x[j - 1] if j > 0 else -x[-j - 1] for j in g])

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
            return _NO_COVER
        halves = (self._cover(facts, sign, known | {str(s * split[0])}, split[1:]) for s in (1, -1))
        return applied("Split", self._poly(split[0]), *halves)
