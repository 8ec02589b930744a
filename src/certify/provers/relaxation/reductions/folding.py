"""Fold a polytope that is symmetric in the signs of some variables onto the orthant where those are >= 0.

It is done only if that leaves a simplex, on which a low level of the relaxation is tight: |x| + |y| <= 1 becomes the
triangle x >= 0, y >= 0, x + y <= 1. The way back splits the polytope by the signs, and mirrors the proof to each part.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from certify.problem.statement import Piece
from certify.provers.relaxation.reductions.forms import Form
from relax.program.chart import Chart
from relax.program.symmetry import Map

# For each variable 1 or -1 if it is folded and has that sign, and else 0. It is empty where nothing is folded.
Orthant = tuple[int, ...]


@dataclass(frozen=True)
class Fold:
    """The indices of the folded variables, and what is left of the polytope. By default nothing is folded."""

    variables: tuple[int, ...] = ()
    piece: Piece[fmpq_mpoly] | None = None

    def orthant(self, form: Form) -> Orthant:
        """Return the part of the form's piece that is kept."""
        return tuple(int(i in self.variables) for i in range(form.variables if self.piece else 0))


def fold(forms: Sequence[Form], maps: Sequence[Map]) -> Fold:
    """Return the fold, if all the forms that have variables are exact and lie on one such polytope."""
    first, *others = sorted(forms, key=lambda form: not form.variables)
    others = [form for form in others if form.variables]
    piece, context, d = first.piece, first.scale.context(), first.variables
    if d < 2 or d != context.nvars() or piece.equations or any(g.total_degree() != 1 for g in piece.inequalities):
        return Fold()
    if any(form.is_rounded or form.is_piece_rounded or repr(form.piece) != repr(piece) for form in (first, *others)):
        return Fold()
    flipped = tuple(i for i in range(d) if tuple(-j if j == i + 1 else j for j in range(1, d + 1)) in maps)
    axes = [context.gen(i) for i in flipped]
    # The polytope is symmetric, so a facet that rises along one of the variables is implied by its mirror image.
    part = Piece((*axes, *(g for g in piece.inequalities if all(g[x.monoms()[0]] <= 0 for x in axes))))
    return Fold(flipped, part) if flipped and Chart.of_simplex(part.inequalities) else Fold()
