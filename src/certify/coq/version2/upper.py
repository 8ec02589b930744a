"""The upper proof as the library's data: a derivation for each piece of each requirement of the statement."""

from collections.abc import Iterator, Sequence

from certify.certificate.writing import Json
from certify.checker.version2.expressions import ExpressionReader
from certify.coq.field import FieldRing
from certify.coq.precision import Precision
from certify.coq.squares import SquaresWriter
from certify.coq.terms import Definitions, applied, lines, listing
from certify.coq.version2 import cuts
from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.subdivision import box, subdivided
from certify.coq.version2.terms import TermWriter, variable
from certify.coq.version2.vocabulary import StatedRequirement
from certify.problem.expression import Expression, expanded
from certify.problem.space import cells, knots_of


class DerivationWriter:
    """Writes the upper proof of one certificate."""

    def __init__(self, document: GeneralDocument, terms: TermWriter, definitions: Definitions) -> None:
        self._document, self._terms, self._definitions = document, terms, definitions
        self.precision = Precision(FieldRing((), document.json.get("field")))
        self.cuts: list[list[Expression]] = []

    def inequalities(self) -> str:
        """Return the library's list of inequalities."""
        return lines(map(self._inequality, (self._document.json["upper"] or {}).get("inequalities", ())))

    def _inequality(self, inequality: Json) -> str:
        ring = FieldRing(inequality["variables"], self._document.json.get("field"))
        squares = SquaresWriter(ring, self.precision, self._definitions)
        cell = squares.cell({"box": [], **inequality, "sides": [{**inequality, "sign": 1}]})
        return applied("pair", squares.poly(ring.read(inequality["polynomial"])), cell)

    def derivations(self, required: Sequence[StatedRequirement]) -> str:
        """Return the derivations of some requirements, or none if the certificate has no upper proof."""
        return lines(listing(self._of_pieces(each)) for each in required if self._document.proofs)

    def _of_pieces(self, stated: StatedRequirement) -> Iterator[str]:
        problem = self._document.problem
        if not stated.pieces:
            yield "Evident"
        elif stated.is_of_cell:
            yield self._of_cell(stated.numbers[0], stated.apart)
        elif stated.is_rough:
            points = [x for number in stated.numbers for x in cuts.special_points(self._document, number)]
            yield from (
                self._cuts([*stated.apart, *points], list(map(expanded, piece.constraints))) for piece in stated.pieces
            )
        else:
            of_cells = (self._of_cell(number, stated.apart) for number in stated.numbers)
            for _ in range(len(stated.numbers) // len(cells(problem))):
                yield self._split(knots_of(problem), 0, of_cells)

    def _split(self, knots: list[list[Expression]], i: int, of_cells: Iterator[str]) -> str:
        """Return splits at the knots of variable i and the later ones, which end in the next derivations."""
        if i == len(knots):
            return next(of_cells)
        if not knots[i]:
            return self._split(knots, i + 1, of_cells)
        below = self._split(knots, i + 1, of_cells)
        above = self._split([*knots[:i], knots[i][1:], *knots[i + 1 :]], i, of_cells)
        return applied("Split", applied("Sub", variable(i), self._terms(knots[i][0])), above, below)

    def _of_cell(self, number: int, apart: Sequence[Expression]) -> str:
        requirement, proof = self._document.required[number], self._document.proofs[number]
        if proof["kind"] == "derivation":
            return self._derivation(proof, number)
        if len(requirement.variables) != 1 or not requirement.piece.constraints:
            return "(Cuts [])"
        return self._cuts([*apart, *cuts.special_points(self._document, number)], requirement.piece.constraints)

    def _cuts(self, points: Sequence[Expression], constraints: Sequence[Expression]) -> str:
        self.cuts.append(cuts.with_ends(points, constraints))
        return applied("Cuts", listing(map(self._terms, self.cuts[-1])))

    def _derivation(self, proof: Json, number: int) -> str:
        read = self._document.reader(self._document.required[number].variables)
        found = self._ending(proof, number, read)
        for step in reversed(proof["steps"]):
            if "sum" in step:
                found = applied("Products", listing(self._listed(factors, read) for factors in step["sum"]), found)
            elif "inequality" in step:
                found = applied("Inequality", step["inequality"], self._listed(step["at"], read), found)
            else:
                because = applied("Subdivided", box(step["box"]), "(Bound [])")
                found = applied("Positive", self._terms(read(step["model"])), because, found)
        return self._definitions.name("derivation", found)

    def _listed(self, expressions: Sequence[str], read: ExpressionReader) -> str:
        return listing(self._terms(read(u)) for u in expressions)

    def _ending(self, proof: Json, number: int, read: ExpressionReader) -> str:
        if split := proof.get("split"):
            parts = (self._derivation(split[part], number) for part in ("above", "below"))
            return applied("Split", self._terms(read(split["by"])), *parts)
        if subdivision := proof.get("subdivision"):
            return subdivided(subdivision, self._document.goals(number), read, self._terms)
        found = "Evident"
        for i, a in enumerate(proof.get("only_point", ())):
            found = applied("Fixed", i, self._terms(read(a)), found)
        return found
