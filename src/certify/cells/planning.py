"""Polynomial requirements, and the plan to prove them: a cell and a goal of the relaxation for each that needs one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from certify.algebra.decimals import decimal_below
from certify.cells.bounding import quoted
from certify.cells.bounding.frame import oblique_coordinates
from certify.cells.construction import Cell, EmptyCell, box_sides, cell_of, joint_widths, with_singular_points
from certify.certificate.proofs import BoundedCell, Inequality, NamedMap, NonnegativeSum, SquareBlock
from certify.checker.theorem import Interval
from certify.errors import InputError
from certify.problem.statement import Piece, ring
from relax.program.chart import Box, Chart
from relax.program.symmetry import Map, composed, generators, moved, polynomial_orbit
from relax.program.task import Goal, Task

# A rational of so many bits is taken to stand for an irrational number.
LONG = 128


@dataclass(frozen=True)
class PolynomialRequirement:
    """offset + z . slopes + c * scale >= 0 on the piece. All are polynomials of one ring, which may be ring(()).

    The scale is positive on the piece for the error, and is the polynomial 0 for a condition. If the piece is one
    orthant of a folded polytope, `unfolded` is the whole polytope.
    """

    piece: Piece[fmpq_mpoly]
    offset: fmpq_mpoly
    slopes: tuple[fmpq_mpoly, ...]
    scale: fmpq_mpoly
    unfolded: Piece[fmpq_mpoly] | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of its ring."""
        return tuple(self.offset.context().names())

    @property
    def is_trivial(self) -> bool:
        """Whether it says only that a number is >= 0, and that is so."""
        return self.scale == 0 and not any(self.slopes) and self.offset.is_constant() and sum(self.offset.coeffs()) >= 0

    def slack(self, c: fmpq, z: Sequence[fmpq]) -> fmpq_mpoly:
        """Return offset + z . slopes + c * scale."""
        return sum((x * v for x, v in zip(z, self.slopes, strict=True) if x), self.offset + c * self.scale)


@dataclass(frozen=True)
class Plan:
    """Goal k of the task is the requirement with the index places[k], on cells[k]. The others are empty or trivial."""

    requirements: tuple[PolynomialRequirement, ...]
    places: tuple[int, ...]
    cells: tuple[Cell, ...]
    task: Task
    empty: Mapping[int, EmptyCell]

    def requirement(self, goal: int) -> PolynomialRequirement:
        """Return the requirement that a goal stands for."""
        return self.requirements[self.places[goal]]

    def slacks(self, c: fmpq, z: Sequence[fmpq]) -> list[fmpq_mpoly]:
        """Return the slack of each requirement."""
        return [each.slack(c, z) for each in self.requirements]

    def inequalities(self, slacks: Sequence[fmpq_mpoly], sums: Sequence[NonnegativeSum]) -> tuple[Inequality, ...]:
        """Return the proof that each requirement's slack is >= 0, given a sum for each goal."""
        found, goals = [], {place: k for k, place in enumerate(self.places)}
        for place, (requirement, slack) in enumerate(zip(self.requirements, slacks, strict=True)):
            variables, k = requirement.variables, goals.get(place)
            if place in self.empty:
                found.append(self.empty[place].inequality(slack))
            elif k is None or not variables:
                number = NonnegativeSum((SquareBlock.single(slack, None),))
                found.append(Inequality(variables, BoundedCell(requirement.piece.constraints), slack, number))
            else:
                average = tuple(named(g, variables) for g in self.task.goals[k].maps)
                found.append(Inequality(variables, self.cells[k].proved, slack, sums[k], average))
        return tuple(found)


def named(g: Map, variables: Sequence[str]) -> NamedMap:
    """Return a map as the certificate writes it."""
    return tuple(("-" if j < 0 else "") + variables[abs(j) - 1] for j in g)


def as_set(constraints: Iterable[fmpq_mpoly]) -> frozenset[str]:
    """Return the polynomials as a set. They have no hash of their own."""
    return frozenset(map(str, constraints))


def plan(requirements: Sequence[PolynomialRequirement]) -> Plan:
    """Return the plan. Raise InputError if a piece is not proved bounded, or all those with a scale are empty."""
    wanted = ((i, each) for i, each in enumerate(requirements) if not each.is_trivial)
    needed = {i: each if each.variables else _at_a_point(each) for i, each in wanted}
    known = _cells(needed.values())
    places, cells, goals, empty = [], [], [], {}
    for place, requirement in needed.items():
        if isinstance(cell := known[_piece_name(requirement)], EmptyCell):
            empty[place] = cell
        else:
            places.append(place)
            cells.append(cell)
            goals.append(_goal(requirement, cell))
    if all(goal.scale == 0 for goal in goals):
        piece = next(requirement.piece for requirement in requirements if requirement.scale != 0)
        raise InputError(f"the domain {quoted(piece)} is empty: no point satisfies all its constraints")
    return Plan(tuple(requirements), tuple(places), tuple(cells), Task(tuple(goals)), empty)


def _piece_name(requirement: PolynomialRequirement) -> str:
    return repr((requirement.variables, requirement.piece))


def _cells(requirements: Iterable[PolynomialRequirement]) -> dict[str, Cell | EmptyCell]:
    """Return the cell of each distinct piece, by its name."""
    distinct, known = {_piece_name(requirement): requirement for requirement in requirements}, {}
    cells = [cell_of(requirement.piece, requirement.variables) for requirement in distinct.values()]
    for (name, requirement), cell, reach in zip(distinct.items(), cells, joint_widths(cells)):
        cell = cell_of(requirement.piece, requirement.variables, reach) if reach else cell
        known[name] = with_singular_points(cell, requirement.variables) if isinstance(cell, Cell) else cell
    return known


def _at_a_point(requirement: PolynomialRequirement) -> PolynomialRequirement:
    """Return a requirement without variables as one on the point t = 0, so that no later stage has a special case."""
    context = ring(("t",))
    numbers = (requirement.offset, requirement.scale, *requirement.slopes)
    offset, scale, *slopes = (context.constant(sum(v.coeffs())) for v in numbers)
    return PolynomialRequirement(Piece((), (context.gen(0),)), offset, tuple(slopes), scale)


def _goal(requirement: PolynomialRequirement, cell: Cell) -> Goal:
    piece, context = cell.simpler, requirement.offset.context()
    lists = {as_set(each.constraints): each.constraints for each in (requirement.piece, piece)}

    def fixes(g: Map) -> bool:
        return (
            composed(requirement.offset, g) == requirement.offset
            and all(as_set(composed(h, g) for h in listed) == name for name, listed in lists.items())
            and all(composed(v, g) == v for v in (requirement.scale, *requirement.slopes))
        )

    maps = generators(context.nvars(), fixes)
    simplex = None if piece.equations or context.nvars() == 1 else Chart.of_simplex(piece.inequalities)
    box = _symmetric_box(cell.bounding.box, maps)
    chart = simplex or Chart.of_box(context, tuple(map(_shortened, box)) if piece.equations else box)
    one, *upright = chart.functions
    if not simplex and (slanted := oblique_coordinates(piece.constraints, cell.bounding.hull, upright)) != upright:
        # A thin slanting piece fills too little of its box. Its own coordinates need not have the symmetries.
        chart, maps = Chart((one, *slanted), barycentric=False), []
    # Where the bounds took a search, the constraints alone may not dominate a polynomial of high degree.
    dominant = cell.bounding.is_elementary and _dominant(piece)
    implied = [] if dominant else box_sides(cell.bounding.box, requirement.variables)
    for h in cell.wedges:  # The mean over the maps brings in the rest of each orbit.
        implied += [] if any(image in implied for image in polynomial_orbit(h, maps)) else [h]
    form = (requirement.offset, requirement.slopes, requirement.scale)
    return Goal(*form, chart, piece.inequalities, piece.equations, tuple(implied), tuple(maps), cell.singular)


def _symmetric_box(box: Box, maps: Sequence[Map]) -> Box:
    """Return the intersection of the box's images."""
    while True:
        smaller = box
        for g in maps:
            ends = zip(moved([a for a, _ in smaller], g), moved([b for _, b in smaller], g))
            smaller = tuple((max(a, min(image)), min(b, max(image))) for (a, b), image in zip(smaller, ends))
        if smaller == box:
            return tuple((a, b) if a < b else (a - 1, a + 1) for a, b in box)
        box = smaller


def _shortened(side: Interval) -> Interval:
    """Return the side, or a wider one if an end is long. A chart's numbers enter the multiples of each equation."""
    if all(end.height_bits() < LONG for end in side):
        return side
    (a, b), grid = side, decimal_below(side[1] - side[0]) / 100
    return (a / grid).floor() * grid, (b / grid).ceil() * grid


def _dominant(piece: Piece) -> bool:
    """Say whether the piece is a polytope or is cut out by quadrics in which each variable occurs only squared."""
    if all(g.total_degree() <= 1 for g in piece.constraints):
        return True
    d = piece.constraints[0].context().nvars()
    squares = [tuple(2 * (i == j) for j in range(d)) for i in range(d)]
    return any(g.total_degree() == 2 and all(g[e] < 0 for e in squares) for g in piece.constraints)
