"""A cell's growing list of lemmas, each of which makes one more polynomial known to be >= 0 on it."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from certify.certificate.proofs import BoundedCell, EquationMultiple, Lemma, NonnegativeSum, SquareBlock
from certify.problem.statement import Piece


class LemmaList:
    """The lemmas so far. The piece's constraints are known from the start."""

    def __init__(self, piece: Piece[fmpq_mpoly], lemmas: Sequence[Lemma] = ()) -> None:
        self.lemmas = list(lemmas)
        self._constraints = piece.constraints

    def index(self, g: fmpq_mpoly) -> int:
        """Return the certificate's number for a known polynomial."""
        return BoundedCell(self._constraints, tuple(self.lemmas)).index(g)

    def square(self, weight: fmpq, root: fmpq_mpoly, *factors: fmpq_mpoly) -> SquareBlock:
        """Return the block weight * root^2 times the known factors."""
        return SquareBlock.single(weight, root, *map(self.index, factors))

    def multiple(self, h: fmpq_mpoly, factor: fmpq_mpoly) -> EquationMultiple:
        """Return the multiple of a known equation."""
        return EquationMultiple(self.index(h), factor)

    def prove(self, g: fmpq_mpoly, *parts: SquareBlock | EquationMultiple, cubed: bool = False) -> None:
        """Add the lemma that g, or its cube, is the sum of the parts."""
        blocks = tuple(part for part in parts if isinstance(part, SquareBlock))
        multiples = tuple(part for part in parts if isinstance(part, EquationMultiple))
        self.lemmas.append(Lemma(g, NonnegativeSum(blocks, multiples), cubed))

    def adopt(self, known: Piece[fmpq_mpoly], lemmas: Sequence[Lemma]) -> None:
        """Add lemmas whose indices count from the constraints of a piece that are all known."""
        first = len(self._constraints) + len(self.lemmas)
        places = [*map(self.index, known.constraints), *range(first, first + len(lemmas))]
        self.lemmas += [Lemma(each.polynomial, each.sum.renumbered(places.__getitem__), each.cubed) for each in lemmas]
