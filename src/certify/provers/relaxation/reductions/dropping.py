"""Drop what cannot change E, and restore it in the certificate: a union's empty pieces, and unused variables.

A variable that f does not use is set to 0 on a named domain. That slice is also the domain's projection, so E is the
same: x^2 y on the ball in 3 variables is x^2 y on the disc.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly

from certify.algebra.polynomials import lifted
from certify.algebra.roots import AlgebraicPoint
from certify.cells.bounding import Refutation, bound, decide
from certify.cells.construction import EmptyCell
from certify.certificate import version1
from certify.certificate.proofs import BoundedCell, Lemma, NamedMap, NonnegativeSum, SquareBlock
from certify.certificate.version1 import OrbitLowerProof, PolynomialCertificate, SideProof
from certify.checker.theorem import GENERATOR, SignedAtom
from certify.errors import InputError
from certify.problem.domains import domain_name, standard_domain
from certify.problem.statement import Piece, Problem, ring

Entry = TypeVar("Entry")


def without_empty_pieces(problem: Problem) -> Problem:
    """Return the problem on the pieces that are not proved empty. Raise InputError for a bad union."""
    if len(problem.domain) == 1:
        return problem
    kept = tuple(piece for piece in problem.domain if not isinstance(decide(piece, problem.variables), Refutation))
    if not kept:
        raise InputError("the domain is empty: no point satisfies all the constraints of any of its pieces")
    return replace(problem, domain=kept)


def with_empty_pieces(draft: PolynomialCertificate, problem: Problem) -> PolynomialCertificate:
    """Return the certificate of the problem, given that of `without_empty_pieces(problem)`."""
    upper, context = draft.upper_proof, ring((*problem.variables, GENERATOR))
    c = lifted(draft.exact.value, context) if draft.exact else draft.upper
    if upper is None or c is None or draft.approximant is None or len(draft.problem.domain) == len(problem.domain):
        return replace(draft, problem=problem)
    f, weight = (g.project_to_context(context) for g in (problem.polynomial, problem.polynomial_weight))
    error, cells = weight * (f - draft.approximant.project_to_context(context)), list(upper.cells)
    for piece in problem.domain:
        if isinstance(found := decide(piece, problem.variables), Refutation):
            above, below = (EmptyCell(piece, problem.variables, found).inequality(c - s * error) for s in (1, -1))
            cells.append((above.cell, (SideProof(1, above.sum), SideProof(-1, below.sum))))
    return replace(draft, problem=problem, upper_proof=replace(upper, cells=tuple(cells)))


def sliced(problem: Problem, *needed: fmpq_mpoly) -> Problem:
    """Return the problem without the variables that f, the weight and the needed polynomials lack, if they can go."""
    name, data = domain_name(problem), (problem.polynomial, problem.polynomial_weight, *needed)
    places = [i for i in range(len(problem.variables)) if any(g.degrees()[i] > 0 for g in data)] or [0]
    kept = tuple(problem.variables[i] for i in places)
    if kept == problem.variables or name in (None, "sphere") or problem.least or problem.nodes:
        return problem
    if problem.domain != (standard_domain(name, problem.variables),):
        return problem
    f, weight = (g.project_to_context(ring(kept)) for g in data[:2])
    smaller = replace(problem, variables=kept, f=f, domain=(standard_domain(name, kept),))
    degrees = problem.degrees and tuple(problem.degrees[i] for i in places)
    return replace(smaller, weight=None if problem.weight is None else weight, degrees=degrees)


def restored(draft: PolynomialCertificate, problem: Problem) -> PolynomialCertificate:
    """Return the certificate of the problem, given that of `sliced(problem)`."""
    kept = draft.problem.variables
    return draft if kept == problem.variables else _Widening(kept, problem).certificate(draft)


class _Widening:
    """Takes each part of a certificate in the kept variables to the whole problem's."""

    def __init__(self, kept: tuple[str, ...], problem: Problem) -> None:
        self.kept, self.problem = kept, problem

    def certificate(self, draft: PolynomialCertificate) -> PolynomialCertificate:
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

    def _lower(self, proof: OrbitLowerProof) -> OrbitLowerProof:
        if isinstance(proof, version1.PointProof):
            return version1.PointProof(self._site(proof.site))
        if isinstance(proof, version1.NearbyProof):
            atoms = tuple((self._site(x), w) for x, w in proof.atoms)
            return version1.NearbyProof(atoms, tuple(map(self._site, proof.padding)))
        return version1.SignatureProof(tuple(map(self._atom, proof.atoms)), tuple(map(self._atom, proof.padding)))

    def _cell(self, cell: BoundedCell, sides: Sequence[SideProof]) -> tuple[BoundedCell, tuple[SideProof, ...]]:
        """Prove the slice's constraints from the domain's, as lemmas that the cell's own proofs then use."""
        variables, piece = self.problem.variables, self.problem.domain[0]
        context, zeros = ring(variables), {i: 0 for i, x in enumerate(variables) if x not in self.kept}
        wanted = [g.project_to_context(context) for g in cell.constraints]
        on_slice = [g.subs(zeros) for g in piece.inequalities]
        orthant = [x for x in context.gens() if x in wanted and x not in on_slice]
        constraints, on_slice = (*piece.inequalities, *orthant), on_slice + orthant
        bounding = bound(Piece(constraints), variables)

        lemmas = list(bounding.lemmas)
        for g in wanted:
            above = [i for i, h in enumerate(on_slice) if h == g]
            mean = sum((constraints[i] for i in above), context.constant(0)) / len(above)
            blocks = [SquareBlock.single(fmpq(1, len(above)), None, i) for i in above]
            # What is left is the dropped variables on the simplex, and their squares on the ball.
            for exponent, coefficient in (g - mean).terms():
                x = context.gen(next(i for i in zeros if exponent[i]))
                root, multiplier = (x, ()) if sum(exponent) == 2 else (None, (constraints.index(x),))
                blocks.append(SquareBlock.single(coefficient, root, *multiplier))
            lemmas.append(Lemma(g, NonnegativeSum(tuple(blocks))))

        def place(index: int) -> int:
            return index + len(constraints) + len(bounding.lemmas)

        lemmas += [replace(lemma, sum=lemma.sum.renumbered(place)) for lemma in cell.lemmas]
        widened = (SideProof(s.sign, s.sum.renumbered(place), tuple(map(self._map, s.average))) for s in sides)
        return BoundedCell(constraints, tuple(lemmas), bounding.box), tuple(widened)
