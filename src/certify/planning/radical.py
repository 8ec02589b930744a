"""The same piece by constraints without needless powers, which would keep every level of the relaxation loose.

(1 - x^2)^3 >= 0 becomes 1 - x^2 >= 0, and x^2 + y^2 <= 0 becomes x = y = 0. Lemmas on cubes prove the new constraints.
"""

import math
from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly

from certify.bounding.evident import completed
from certify.checker.problem import Piece
from certify.rounding.writing import Json, polynomial_text, rational_text

Factors = Sequence[tuple[fmpq_mpoly, int]]


def _product(factors: Factors) -> fmpq_mpoly:
    return math.prod((f**e for f, e in factors[1:]), start=factors[0][0] ** factors[0][1])


class Derivation:
    """The simpler piece, and the lemmas that make its constraints known from those of the given one."""

    def __init__(self, piece: Piece) -> None:
        self.lemmas: list[Json] = []
        self._known = [polynomial_text(g) for g in piece.constraints]
        self._inequalities: list[fmpq_mpoly] = []
        self._equations: list[fmpq_mpoly] = []
        for g in piece.inequalities:
            if not self._vanishes(g):
                self._inequalities.append(self._lowered(g))
        for h in piece.equations:
            if not (self._vanishes(h) or self._vanishes(-h)):
                self._equation(h)
        distinct = (tuple({str(g): g for g in kind}.values()) for kind in (self._inequalities, self._equations))
        self.piece = Piece(*distinct) if self.lemmas else piece

    def continued(self, lemmas: Sequence[Json]) -> list[Json]:
        """Return these lemmas followed by the others, whose indices count from the simpler piece's constraints."""
        places = [self._index(g) for g in self.piece.constraints] + [len(self._known) + i for i in range(len(lemmas))]

        def moved(lemma: Json) -> Json:
            blocks = [{**block, "multiplier": [places[i] for i in block["multiplier"]]} for block in lemma["blocks"]]
            return {**lemma, "blocks": blocks}

        return [*self.lemmas, *map(moved, lemmas)]

    def _index(self, g: fmpq_mpoly) -> int:
        return self._known.index(polynomial_text(g))

    def _square(self, weight: fmpq, root: fmpq_mpoly, *factors: fmpq_mpoly) -> Json:
        squares = [{"weight": rational_text(weight), "coefficients": ["1"]}]
        return {"multiplier": list(map(self._index, factors)), "basis": [polynomial_text(root)], "squares": squares}

    def _prove(self, g: fmpq_mpoly, blocks: Sequence[Json] = (), multiples: Sequence[Json] = (), **more: bool) -> None:
        self.lemmas.append({"polynomial": polynomial_text(g), **more, "blocks": [*blocks], "multiples": [*multiples]})
        self._known.append(polynomial_text(g))

    def _lowered(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return a known polynomial with the signs of g, in which no factor is more than squared."""
        unit, factors = g.factor_squarefree()
        while any(e > 2 for _, e in factors):
            # The least exponents of the same parity whose cubes are no lower.
            lower = [(f, -(-e // 3) + (-(-e // 3) - e) % 2) for f, e in factors]
            root = _product([(f, (3 * k - e) // 2) for (f, k), (_, e) in zip(lower, factors)])
            smaller = unit / abs(unit) * _product(lower)
            self._prove(smaller, [self._square(1 / abs(unit), root, g)], cubed=True)
            g, unit, factors = smaller, unit / abs(unit), lower
        return g

    def _equation(self, h: fmpq_mpoly) -> None:
        """Take in h = 0, where h and -h are known, without its repeated factors."""
        factors = h.factor_squarefree()[1]
        while any(e > 1 for _, e in factors):
            factors = [(f, -(-e // 3)) for f, e in factors]
            for smaller in (-_product(factors), _product(factors)):
                multiple = {"constraint": self._index(h), "factor": polynomial_text(smaller**3 / h)}
                self._prove(smaller, multiples=[multiple], cubed=True)
            h = _product(factors)
        self._equations.append(h)

    def _vanishes(self, g: fmpq_mpoly) -> bool:
        """If the known g is plainly minus a sum of squares, take in that each of them is 0."""
        if g.is_constant():
            return False
        unit, factors = g.factor_squarefree()
        if all(e % 2 == 0 for _, e in factors):
            squares = [(unit, _product([(f, e // 2) for f, e in factors]))]
        elif g.total_degree() == 2:
            squares, rest = completed(g)
            squares = [] if rest else squares
        else:
            halves = [(c, g.context().term(1, [k // 2 for k in e])) for e, c in g.terms()]
            squares = halves if sum(c * root**2 for c, root in halves) == g else []
        if not squares or any(w > 0 or root.is_constant() for w, root in squares):
            return False
        for w, root in squares:
            others = [self._square(v / w, other) for v, other in squares if other is not root]
            self._prove(-(root**2), [self._square(-1 / w, root**0, g), *others])
            self._prove(root**2, [self._square(fmpq(1), root)])
            self._equation(root**2)
        return True
