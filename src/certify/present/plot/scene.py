"""A theorem in floating point. A box around the domain becomes [-1, 1]^d, and the error is measured in units of E.

Expressions are moved there exactly, so high degree and far domains cost no accuracy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq_mpoly

from certify.errors import InputError, Rejected
from certify.present.export.arrays import ArrayFunctions
from certify.present.export.sampling import Sampler
from certify.present.finding import Finding
from certify.present.finding.layout import Box, Point, unit_cube
from certify.present.formulas.description import is_least
from certify.present.formulas.tex import Letters, letters, tex
from certify.present.plot.extent import extent
from certify.present.plot.title import is_sharp, title, upper_bound
from certify.present.values.decimals import decimal_text, fraction, magnitude, rounded
from certify.problem.domains import domain_name
from certify.problem.intervals import segments
from certify.problem.statement import Piece, Problem

# Ticks cannot tell apart the points of an axis that is further than this many widths from 0, or past these widths.
FARTHEST_AXIS = 10**4
AXIS_WIDTHS = (Fraction(1, 10**100), Fraction(10**100))
UNSEEN = 1e-4  # times E is the accuracy of the values, as no picture shows less
OFF_THE_PAGE = 1e6  # values are cut off here, in units of E


class Constraint:
    """A polynomial on the cube, to be evaluated at an array of points whose last axis holds the coordinates."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self.degree = int(polynomial.total_degree())
        self._sampler = Sampler(polynomial, unit_cube(polynomial.context().nvars()))

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self._sampler(points, math.inf)


@dataclass(frozen=True)
class DrawnPiece:
    """A piece of the domain. Each constraint has largest coefficient 1, and an equation has no repeated factor."""

    inequalities: list[Constraint]
    equations: list[Constraint]

    def slack(self, points: np.ndarray) -> np.ndarray:
        """Return the least of the constraints, which is >= 0 just on the piece."""
        values = [g(points) for g in self.inequalities] + [-abs(h(points)) for h in self.equations]
        return np.min(values or [np.ones(points.shape[:-1])], axis=0)


@dataclass(frozen=True)
class Axis:
    """The ticks read centre + radius * u at the cube's coordinate u. The knots are in that coordinate."""

    label: str
    centre: float
    radius: float
    knots: tuple[float, ...] = ()

    def __call__(self, u: np.ndarray) -> np.ndarray:
        return self.centre + self.radius * u


@dataclass(frozen=True)
class Scene:
    """All that is drawn, in the coordinates of the cube. `points` and `signs` are the signature's.

    `name` is the domain's, if it has one, and `intervals` make it up in one variable. The error is drawn in multiples
    of `unit`, which is E or its upper bound. In the uniform norm it stays within one unit, and `unit_label` names that;
    in other norms it is None. `curves` has the letters of f and p, or is None if they are not drawn.
    """

    functions: ArrayFunctions
    pieces: list[DrawnPiece]
    intervals: list[tuple[float, float]]
    name: str | None
    points: np.ndarray
    signs: np.ndarray
    nodes: np.ndarray
    bindings: np.ndarray
    crossings: np.ndarray
    axes: list[Axis]
    title: str
    curves: tuple[str, str] | None
    error_label: str
    unit: Fraction
    unit_label: str | None
    exact: bool

    def error(self, points: np.ndarray) -> np.ndarray:
        """Return the weighted error at points of the cube, in the unit."""
        return self.functions("error", points, UNSEEN).clip(-OFF_THE_PAGE, OFF_THE_PAGE)

    def placed(self, points: np.ndarray) -> np.ndarray:
        """Return points of the cube as the axes read them."""
        return np.stack([axis(points[..., i]) for i, axis in enumerate(self.axes)], axis=-1)

    def slack(self, points: np.ndarray) -> np.ndarray:
        """Return a function that is >= 0 just on the domain, and > 0 only inside it."""
        return np.max([piece.slack(points) for piece in self.pieces], axis=0)


def scene_of(finding: Finding) -> Scene:
    """Return the scene of a finding that has an approximant."""
    problem, names, box = finding.problem, letters(finding.variables), extent(finding)
    exact, unit = finding.minimal_polynomial is not None, finding.error_size or Fraction(1)
    functions = ArrayFunctions(finding, box, in_cube=True, unit=unit)
    label = (names.E if is_sharp(finding) else upper_bound(finding)) if finding.error_size else "1"
    return Scene(
        functions=functions,
        pieces=[_drawn_piece(piece, functions) for piece in problem.domain],
        intervals=_intervals(problem, functions) if len(box) == 1 else [],
        name=domain_name(problem),
        points=_in_cube([atom.point for atom in finding.signature], box),
        signs=np.array([atom.sign for atom in finding.signature]),
        nodes=_in_cube([tuple(map(fraction, node)) for node in problem.nodes], box),
        bindings=_in_cube([binding.point for binding in finding.active], box),
        crossings=_in_cube([(x,) for x in finding.sign_changes], box),
        axes=[_axis(i, names, box, problem, functions) for i in range(len(box))],
        title=title(finding),
        curves=None if is_least(problem) else (names.f, names.p),
        error_label=_error_label(problem, names),
        unit=unit,
        unit_label=label if problem.norm is None else None,
        exact=exact,
    )


def _in_cube(points: Sequence[Point], box: Box) -> np.ndarray:
    rows = [[(2 * x - a - b) / (b - a) for x, (a, b) in zip(point, box)] for point in points]
    return np.array(rows, dtype=object).clip(-2, 2).astype(float).reshape(-1, len(box))


def _intervals(problem: Problem, functions: ArrayFunctions) -> list[tuple[float, float]]:
    try:
        return [(functions.coordinate(a, 0), functions.coordinate(b, 0)) for a, b in segments(problem.domain)]
    except Rejected as error:
        raise InputError(f"the domain cannot be drawn: {error}") from None


def _drawn_piece(piece: Piece, functions: ArrayFunctions) -> DrawnPiece:
    """An inequality that comes with its opposite is an equation."""
    inequalities, equations = (list(map(functions.constraint, kind)) for kind in (piece.inequalities, piece.equations))
    stated = set(map(str, inequalities))
    equations += [g for g in inequalities if str(-g) in stated and str(g) < str(-g)]
    kept = [Constraint(g) for g in inequalities if str(-g) not in stated]
    return DrawnPiece(kept, [Constraint(_squarefree(h)) for h in equations if h != 0])


def _squarefree(h: fmpq_mpoly) -> fmpq_mpoly:
    product = math.prod((factor for factor, _ in h.factor_squarefree()[1]), start=h.context().constant(1))
    return product / max(map(abs, product.coeffs()))


def _axis(i: int, names: Letters, box: Box, problem: Problem, functions: ArrayFunctions) -> Axis:
    name, centre, radius = names.variables[i], sum(box[i]) / Fraction(2), (box[i][1] - box[i][0]) / 2
    if abs(centre) > FARTHEST_AXIS * radius:
        digits = magnitude(abs(centre) / radius) + 3
        shift = Fraction(rounded(centre - radius, digits))
        name = f"{name} {'-+'[shift < 0]} {tex(decimal_text(abs(shift), digits))}"
        centre -= shift
    if not AXIS_WIDTHS[0] < radius < AXIS_WIDTHS[1]:
        power = magnitude(radius)
        name, scale = f"({name}) / 10^{{{power}}}", Fraction(10) ** power
        centre, radius = centre / scale, radius / scale
    knots = (functions.coordinate(knot, i) for knot in (problem.knots[i] if problem.knots else ()))
    return Axis(name, float(centre), float(radius), tuple(u for u in knots if abs(u) < 1))


def _error_label(problem: Problem, names: Letters) -> str:
    difference = names.P if is_least(problem) else f"{names.f} - {names.p}"
    if problem.weight is None:
        return difference
    return f"({difference})/{names.f}" if isinstance(problem.weight, str) else rf"{names.w}\,({difference})"
