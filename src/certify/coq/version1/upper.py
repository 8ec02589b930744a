"""The upper proof as the library's data, with the cover spelt out."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq_mpoly

from certify.coq import terms
from certify.coq.field import A
from certify.coq.maps import Map, closure, image, read_map
from certify.coq.precision import Precision
from certify.coq.squares import SquaresWriter
from certify.coq.terms import Definitions, applied, lines
from certify.coq.version1.document import Document

NO_UPPER_PROOF = "(Upper zero [] [])"


@dataclass(frozen=True)
class SideImage:
    """sign * P <= c wherever the premises are >= 0. It is the image of the side with this number under the map."""

    premises: tuple[fmpq_mpoly, ...]
    sign: int
    side: int
    under: Map


def side_images(document: Document) -> list[SideImage]:
    """Return what the sides prove, closed under the symmetries."""
    x = document.x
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


class UpperWriter:
    """Writes the upper proof of one certificate."""

    def __init__(self, document: Document, precision: Precision, definitions: Definitions) -> None:
        self._document, self._name = document, definitions.name
        self._squares = SquaresWriter(document, precision, definitions)

    def proof(self) -> str:
        """Return the library's `upper_proof`."""
        document = self._document
        upper, facts = document.json["upper"], side_images(document)
        split = [document.read(name) for name in upper["split"]]
        pieces = [set(map(str, piece)) for piece in document.pieces()]
        covers = (applied("pair", *(self._cover(facts, sign, known, split) for sign in (1, -1))) for known in pieces)
        p = terms.poly(document.read(document.json["approximant"]), [*range(document.dimension), A])
        return applied(
            "Upper", self._name("approximant", p), lines(map(self._squares.cell, upper["cells"])), lines(covers)
        )

    def _cover(self, facts: list[SideImage], sign: int, known: set[str], split: list[fmpq_mpoly]) -> str:
        """Return a tree that splits a piece by the signs of variables, until a fact's premises are known to be >= 0.

        Polynomials are compared by their text, as FLINT's have no hash.
        """
        possible = known | {str(s * x) for x in split for s in (1, -1)}
        facts = [fact for fact in facts if fact.sign == sign and possible.issuperset(map(str, fact.premises))]
        for fact in facts:
            if known.issuperset(map(str, fact.premises)):
                return applied("Image", fact.side, self._squares.mapping(fact.under))
        if not facts:
            return "(Image 0 [])"  # There is no cover, as Coq will find.
        halves = (self._cover(facts, sign, known | {str(s * split[0])}, split[1:]) for s in (1, -1))
        return applied("Split", self._squares.poly(split[0]), *halves)
