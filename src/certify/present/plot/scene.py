"""A theorem in floating point. A box around the domain becomes [-1, 1]^d, and the error is measured in units of E.

Expressions are moved there exactly, so high degree and far domains cost no accuracy.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from certify.errors import InputError, Rejected
from certify.present.export.arrays import ArrayFunctions, Kind
from certify.present.finding import Finding
from certify.present.finding.unified import Box, Point
from certify.present.formulas.description import form_formula, has_f, is_least
from certify.present.formulas.notation import TexNotation, tex
from certify.present.latex.hypotheses import error_formula, error_letters
from certify.present.latex.lines import width
from certify.present.plot.domain import DrawnPiece, extent
from certify.present.plot.title import is_sharp, title, upper_bound
from certify.present.values.decimals import decimal_text, fraction, magnitude, rounded
from certify.problem.domains import domain_name
from certify.problem.intervals import segments
from certify.problem.statement import Problem

# Ticks cannot tell apart the points of an axis that is further than this many widths from 0, or past these widths.
FARTHEST_AXIS = 10**4
AXIS_WIDTHS = (Fraction(1, 10**100), Fraction(10**100))
LONGEST_LABEL = 12  # ems
OFF_THE_PAGE = 1e6  # values are cut off here, in units of E


class Axis:
    """The ticks read centre + radius * u at the cube's coordinate u. The knots are in that coordinate."""

    def __init__(self, label: str, low: Fraction, high: Fraction, knots: Iterable[float]) -> None:
        centre, radius = (low + high) / 2, (high - low) / 2
        if abs(centre) > FARTHEST_AXIS * radius:
            digits = magnitude(abs(centre) / radius) + 3
            shift = Fraction(rounded(low, digits))
            label = f"{label} {'-+'[shift < 0]} {tex(decimal_text(abs(shift), digits))}"
            centre -= shift
        if not AXIS_WIDTHS[0] < radius < AXIS_WIDTHS[1]:
            power = magnitude(radius)
            label, scale = f"({label}) / 10^{{{power}}}", Fraction(10) ** power
            centre, radius = centre / scale, radius / scale
        self.label, self.centre, self.radius = label, float(centre), float(radius)
        self.knots = np.array([u for u in knots if abs(u) < 1])

    def __call__(self, u: np.ndarray) -> np.ndarray:
        return self.centre + self.radius * u


class Scene:
    """All that is drawn, in the coordinates of the cube. `points` and `signs` are the signature's.

    `name` is the domain's, if it has one, and `intervals` make it up in one variable. The error is drawn in multiples
    of `unit`, which is E or its upper bound. In the uniform norm it stays within one unit, and `unit_label` names that;
    in other norms it is None. `letters` are those of f and p, and `curves` says which of the two are drawn.
    `error_labels` has one for each expression of the objective, and `error_label` stands for any.
    """

    def __init__(self, finding: Finding) -> None:
        problem, notation, box = finding.problem, TexNotation(finding.variables), extent(finding)
        self.box, self.exact = box, finding.minimal_polynomial is not None
        self.unit = finding.error_size or Fraction(1)
        self.functions = functions = ArrayFunctions(finding, box, in_cube=True, unit=self.unit)
        self.name = domain_name(problem)
        self.pieces = [DrawnPiece(piece, functions) for piece in problem.domain]
        try:
            ends = segments(problem.domain) if len(box) == 1 and not problem.data else []
            self.intervals = [(functions.coordinate(a, 0), functions.coordinate(b, 0)) for a, b in ends]
        except Rejected as error:
            raise InputError(f"the domain cannot be drawn: {error}") from None
        self.points = _in_cube([atom.point for atom in finding.signature], box)
        self.signs = np.array([atom.sign for atom in finding.signature])
        self.nodes = _in_cube([tuple(map(fraction, node)) for node in problem.nodes], box)
        self.bindings = _in_cube([binding.point for binding in finding.active], box)
        self.crossings = _in_cube([(x,) for x in finding.sign_changes], box)
        self.axes = [Axis(notation.names[i], *side, functions.knots(i)) for i, side in enumerate(box)]
        self.title = title(finding)
        self.letters, self.may_jump = (notation.f, notation.p), problem.roughness(*problem.objective) > 0
        self.curves: list[Kind] = [] if is_least(problem) else ["f", "p"] if has_f(problem) else ["p"]
        self.error_labels = _error_labels(problem, notation)
        self.error_label = self.error_labels[0] if len(self.error_labels) == 1 else r"\mathrm{error}"
        label = (notation.E if is_sharp(finding) else upper_bound(finding)) if finding.error_size else "1"
        self.unit_label = label if problem.norm is None else None

    def error(self, points: np.ndarray, component: int | None = None) -> np.ndarray:
        """Return the weighted error at points of the cube, in the unit: one expression, or the largest."""
        return self.functions("error", points, component).clip(-OFF_THE_PAGE, OFF_THE_PAGE)

    def placed(self, points: np.ndarray) -> np.ndarray:
        """Return points of the cube as the axes read them."""
        return np.stack([axis(points[..., i]) for i, axis in enumerate(self.axes)], axis=-1)

    def slack(self, points: np.ndarray) -> np.ndarray:
        """Return a function that is >= 0 just on the domain, and > 0 only inside it."""
        return np.max([piece.slack(points) for piece in self.pieces], axis=0)


def _error_labels(problem: Problem, notation: TexNotation) -> list[str]:
    """An error goes by its formula if that is short."""
    formulas = (form_formula(form, notation) for form in problem.errors)
    named = [
        u if width(u) <= LONGEST_LABEL and "\\left" not in u else e for u, e in zip(formulas, error_letters(problem))
    ]
    return named or [error_formula(problem, notation)]


def _in_cube(points: Sequence[Point], box: Box) -> np.ndarray:
    rows = [[(2 * x - a - b) / (b - a) for x, (a, b) in zip(point, box)] for point in points]
    return np.array(rows, dtype=object).clip(-2, 2).astype(float).reshape(-1, len(box))
