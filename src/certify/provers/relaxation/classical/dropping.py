"""Variables that f does not use, on a named domain: solve on the slice where they are 0, then restore them.

The slice is also the domain's shadow, so the error is the same. The certificate speaks of the whole problem.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly

from certify.algebra.points import AlgebraicPoint
from certify.cells.bounding import bound
from certify.certificate.proofs import (
    BoundedCell,
    ClassicalCertificate,
    ClassicalLowerProof,
    Lemma,
    NamedMap,
    NearbyProof,
    NonnegativeSum,
    PointProof,
    Side,
    SignatureProof,
    SquareBlock,
)
from certify.checker.theorem import SignedAtom
from certify.problem.domains import domain_name, standard_domain
from certify.problem.statement import Piece, Problem, ring
from certify.provers.relaxation.classical.unions import with_empty_pieces, without_empty_pieces

Entry = TypeVar("Entry")


def reduced(problem: Problem, *others: fmpq_mpoly) -> Problem:
    """Return the problem without empty pieces, and without variables that f and the others lack, if they can go."""
    problem = without_empty_pieces(problem)
    name = domain_name(problem)
    everything = (problem.polynomial, *others)
    kept = tuple(x for i, x in enumerate(problem.variables) if any(g.degrees()[i] > 0 for g in everything))
    kept = kept or problem.variables[:1]
    if kept == problem.variables or name in (None, "sphere") or problem.least or problem.nodes:
        return problem
    if problem.domain != (standard_domain(name, problem.variables),):
        return problem
    f = problem.polynomial.project_to_context(ring(kept))
    return replace(problem, variables=kept, f=f, domain=(standard_domain(name, kept),))


def restored(draft: ClassicalCertificate, problem: Problem) -> ClassicalCertificate:
    """Return the certificate of the problem, given that of `reduced(problem)`."""
    if draft.problem.variables != problem.variables:
        draft = _Widening(draft.problem.variables, without_empty_pieces(problem)).certificate(draft)
    return with_empty_pieces(draft, problem)


class _Widening:
    """Takes each part of a certificate in the kept variables to the whole problem's."""

    def __init__(self, kept: tuple[str, ...], problem: Problem) -> None:
        self.kept, self.problem = kept, problem

    def certificate(self, draft: ClassicalCertificate) -> ClassicalCertificate:
        upper = draft.upper_proof
        return replace(
            draft,
            problem=self.problem,
            symmetries=tuple((self._map(g), sign) for g, sign in draft.symmetries),
            upper_proof=upper and replace(upper, cells=tuple(self._cell(*each) for each in upper.cells)),
            lower_proof=draft.lower_proof and self._lower(draft.lower_proof),
        )

    def _filled(self, entries: Sequence[Entry], filler: Callable[[str], Entry]) -> tuple[Entry, ...]:
        return tuple(entries[self.kept.index(x)] if x in self.kept else filler(x) for x in self.problem.variables)

    def _map(self, g: NamedMap) -> NamedMap:
        return self._filled(g, str)

    def _site(self, site: AlgebraicPoint) -> AlgebraicPoint:
        coordinates = self._filled(site.coordinates, lambda _: fmpq_poly())
        return AlgebraicPoint(coordinates, site.root, self._filled(site.values, lambda _: fmpq(0)))

    def _atom(self, atom: SignedAtom) -> SignedAtom:
        return replace(atom, point=self._filled(atom.point, lambda _: 0 * atom.weight))

    def _lower(self, proof: ClassicalLowerProof) -> ClassicalLowerProof:
        if isinstance(proof, PointProof):
            return PointProof(self._site(proof.site))
        if isinstance(proof, NearbyProof):
            return NearbyProof(tuple((self._site(x), w) for x, w in proof.atoms), tuple(map(self._site, proof.padding)))
        return SignatureProof(tuple(map(self._atom, proof.atoms)), tuple(map(self._atom, proof.padding)))

    def _cell(self, cell: BoundedCell, sides: Sequence[Side]) -> tuple[BoundedCell, tuple[Side, ...]]:
        """Prove the slice's constraints from the domain's, as lemmas that the cell's own proofs then use."""
        variables, piece = self.problem.variables, self.problem.domain[0]
        context, zeros = ring(variables), {i: 0 for i, x in enumerate(variables) if x not in self.kept}
        wanted = [g.project_to_context(context) for g in cell.constraints]
        shadows = [g.subs(zeros) for g in piece.inequalities]
        orthant = [x for x in context.gens() if x in wanted and x not in shadows]
        constraints, shadows = (*piece.inequalities, *orthant), shadows + orthant
        bounding = bound(Piece(constraints), variables)

        lemmas = list(bounding.lemmas)
        for g in wanted:
            above = [i for i, shadow in enumerate(shadows) if shadow == g]
            mean = sum((constraints[i] for i in above), context.constant(0)) / len(above)
            blocks = [SquareBlock.single(fmpq(1, len(above)), None, i) for i in above]
            # What is left is the dropped variables on the simplex, and their squares on the ball.
            for exponent, coefficient in (g - mean).terms():
                x = context.gen(next(i for i in zeros if exponent[i]))
                blocks.append(
                    SquareBlock.single(coefficient, x)
                    if sum(exponent) == 2
                    else SquareBlock.single(coefficient, None, constraints.index(x))
                )
            lemmas.append(Lemma(g, NonnegativeSum(tuple(blocks))))

        def place(index: int) -> int:
            return index + len(constraints) + len(bounding.lemmas)

        lemmas += [replace(lemma, sum=lemma.sum.renumbered(place)) for lemma in cell.lemmas]
        return BoundedCell(constraints, tuple(lemmas), bounding.box), tuple(
            Side(side.sign, side.sum.renumbered(place), tuple(map(self._map, side.average))) for side in sides
        )
