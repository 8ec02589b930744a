"""A piece as the relaxation sees it: with simpler constraints and a box, and the lemmas that prove both."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import BoundingBox, Refutation, decide, quoted
from certify.cells.lemmas import LemmaList
from certify.cells.simplification import with_hidden_equations, without_powers
from certify.cells.singular import singular_points, singularities
from certify.certificate.proofs import BoundedCell, Inequality, NonnegativeSum, SquareBlock
from certify.checker.theorem import Interval
from certify.errors import InputError
from certify.problem.statement import Piece, ring
from relax.program.chart import Chart
from relax.program.task import SingularPoint


@dataclass(frozen=True)
class Cell:
    """A piece that is ready for the relaxation. `simpler` has the same points as the given piece.

    `proved` holds the given constraints, and lemmas that derive from them those of `simpler`, the sides of the box, and
    the wedges: further constraints that vanish at the singular points.
    """

    simpler: Piece[fmpq_mpoly]
    bounding: BoundingBox
    proved: BoundedCell
    singular: tuple[SingularPoint, ...] = ()
    wedges: tuple[fmpq_mpoly, ...] = ()


@dataclass(frozen=True)
class EmptyCell:
    """A piece without a point. Its lemmas make -1 known; they are None if no such proof was found."""

    piece: Piece[fmpq_mpoly]
    variables: tuple[str, ...]
    refutation: Refutation

    def inequality(self, polynomial: fmpq_mpoly) -> Inequality:
        """Return a proof of polynomial >= 0. As -1 >= 0, the equation 1 = 0 holds, and all is a multiple of it."""
        if self.refutation.lemmas is None:
            name = quoted(self.piece)
            raise InputError(f"the piece {name} is empty, but no certificate of that was found: leave it out")
        known, one = LemmaList(self.piece), ring(self.variables).constant(1)
        known.adopt(self.piece, self.refutation.lemmas)
        known.prove(one, known.square(fmpq(1), one))
        box = ((fmpq(0), fmpq(1)),) * len(self.variables)
        for side in box_sides(box, self.variables):
            known.prove(side, known.multiple(one, side))
        cell = BoundedCell(self.piece.constraints, tuple(known.lemmas), box)
        return Inequality(self.variables, cell, polynomial, NonnegativeSum((), (known.multiple(one, polynomial),)))


def box_sides(box: Sequence[Interval], variables: Sequence[str]) -> list[fmpq_mpoly]:
    """Return x - a and b - x, for each variable in turn."""
    return [g for x, (a, b) in zip(ring(variables).gens(), box) for g in (x - a, b - x)]


def cell_of(piece: Piece[fmpq_mpoly], variables: tuple[str, ...], radii: Sequence[fmpq] = ()) -> Cell | EmptyCell:
    """Return the cell, or raise InputError if the piece is not proved bounded. The radii are as for `decide`."""
    known = LemmaList(piece)
    simpler = with_hidden_equations(without_powers(piece, known), known)
    found = decide(simpler, variables, radii)
    if found.lemmas is not None:
        known.adopt(simpler, found.lemmas)
    if isinstance(found, Refutation):
        return EmptyCell(piece, variables, found if found.lemmas is None else Refutation(tuple(known.lemmas)))
    return Cell(simpler, found, BoundedCell(piece.constraints, tuple(known.lemmas), found.box))


def joint_widths(cells: Sequence[Cell | EmptyCell]) -> list[tuple[fmpq, ...]]:
    """Return the radii for `cell_of`: the width of all the cells together, in each variable of a cell that fixes one.

    Other cells get (). A point has no size to give its box, and in boxes of radius 1 doubles confuse 0 and 1e-12.
    """
    extents, ends = list(map(_extents, cells)), defaultdict[str, list[fmpq]](list)
    for name, extent in (pair for each in extents for pair in each.items()):
        ends[name] += extent
    radii = []
    for sides in extents:
        widths = [max(ends[name]) - min(ends[name]) for name in sides]
        is_needed = any(widths) and any(a == b for a, b in sides.values())
        radii.append(tuple(width or max(widths) for width in widths) if is_needed else ())
    return radii


def _extents(cell: Cell | EmptyCell) -> dict[str, Interval]:
    if isinstance(cell, EmptyCell):
        return {}
    axes = cell.proved.constraints[0].context().gens()
    return {str(x): cell.bounding.hull.extent(x) or side for x, side in zip(axes, cell.bounding.box)}


def with_singular_points(cell: Cell, variables: tuple[str, ...]) -> Cell:
    """Return the cell with its singular points, and with the constraints that let the relaxation be tight at them."""
    piece, box = cell.simpler, cell.proved.box
    if not (found := singularities(piece)):
        return cell
    from certify.cells.wedges import wedges

    sides, known = box_sides(box, variables), LemmaList(Piece(cell.proved.constraints), cell.proved.lemmas)
    more, lemmas = wedges(piece, sides, Chart.of_box(ring(variables), box), found)
    known.adopt(Piece((*piece.constraints, *sides)), lemmas)
    proved = replace(cell.proved, lemmas=tuple(known.lemmas))
    return Cell(piece, cell.bounding, proved, singular_points(found), tuple(more))


def box_inequalities(
    piece: Piece[fmpq_mpoly], variables: Sequence[str], radii: Sequence[fmpq] = ()
) -> tuple[tuple[Interval, ...] | None, tuple[Inequality, ...]]:
    """Return a box and a proof of each of `box_sides`; if it is empty, None and a proof of -1 >= 0."""
    cell = cell_of(piece, tuple(variables), radii)
    if isinstance(cell, EmptyCell):
        return None, (cell.inequality(ring(variables).constant(-1)),)
    proved, sides = cell.proved, box_sides(cell.proved.box, variables)
    sums = (NonnegativeSum((SquareBlock.single(fmpq(1), None, proved.index(g)),)) for g in sides)
    return proved.box, tuple(Inequality(tuple(variables), proved, g, each) for g, each in zip(sides, sums))
