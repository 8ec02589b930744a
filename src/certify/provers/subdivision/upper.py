"""The upper proof for fixed coefficients: a subdivision on each part, or squares for `convex` and `concave`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import arb, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below
from certify.certificate.version2 import (
    Derivation,
    InequalityStep,
    RequirementProofs,
    Split,
    Step,
    Subdivision,
    SumStep,
)
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.derivations.charts import CubeChart
from certify.checker.version2.derivations.subdivision import MAX_ORDER, ResolvedGoal
from certify.errors import InputError, Rejected
from certify.problem.expression import Call, Expression, add, folded, rational_value
from certify.problem.requirements import Requirement
from certify.problem.statement import Point
from certify.provers.relaxation.reductions.lifting.boxes import plain_ring, renamed
from certify.provers.relaxation.reductions.lifting.minimum import minimum
from certify.provers.relaxation.settings import Settings
from certify.provers.subdivision.landmarks import landmarks_of
from certify.provers.subdivision.parts import Part, walls
from certify.provers.subdivision.peaks import Peak
from certify.provers.subdivision.setting import Setting
from certify.provers.subdivision.trees import Allowance, TreeSearch
from certify.provers.subdivision.values import Long
from relax.precise import Stalled, bits, rational

# The order of the models exceeds the degree of the polynomials by this much, and is at least this, in the plane and
# in space, where a model has more terms.
ORDERS_IN_THE_PLANE, ORDERS_IN_SPACE = (2, 6), (1, 4)
# The degree of the Bernstein coefficients along a ray.
RAISED_DEGREE = 20
# The search gives up after so many charts. A bound of one digit is given up early, as a wider one is then tried.
CHARTS, ROUGH_CHARTS = 16_000, {1: 1000, 0: 2000}
# A peak is a landmark if it lacks no more than this share of the error.
NEAR = 0.02
# The balls have so many more digits than the peaks, for what cancels in f - p. Rough peaks count as so many.
GUARD_DIGITS, ROUGH_DIGITS = 40, 12


@dataclass(frozen=True)
class Trial:
    """An approximant, by its coordinates y in the frame, with its peaks. Its error is to be bounded to `digits` digits.

    The peaks are `known` to so many digits, and then serve as landmarks. If that is None, only their height is used.
    """

    y: Long
    peaks: Sequence[Peak]
    digits: int
    known: int | None = None


@dataclass(frozen=True)
class _Target:
    """E <= c by the coefficients z. The goals are nearly 0 only at the peaks, which are known to so many digits."""

    z: tuple[Expression, ...]
    c: fmpq
    peaks: Sequence[Peak]
    digits: int
    settings: Settings


def upper_bound(
    setting: Setting, trial: Trial, settings: Settings
) -> tuple[fmpq, tuple[Expression, ...], RequirementProofs]:
    """Return c, z and the proof that z meets every requirement with the bound c, or raise Stalled."""
    exchange = setting.exchange
    errors = [peak.value for peak in trial.peaks if peak.face.part.owner < 0]
    if not (highest := max(errors, default=arb(0))) > 0:
        raise Stalled("no peak of the error was found")
    room = highest * arb(10) ** -trial.digits
    y, rise, tolerance = _with_margins(setting, trial, room)
    grid, level = grid_below(room), highest / exchange.error_unit
    c = (rational(highest + rise + room / 2) / grid).ceil() * grid
    near = [peak for peak in trial.peaks if trial.known and exchange.slack_at(peak, level) < NEAR * float(level)]
    target = _Target(
        exchange.frame.coefficients(y * exchange.scale, tolerance), c, near, trial.known or ROUGH_DIGITS, settings
    )
    return c, target.z, _proofs(setting, target, ROUGH_CHARTS.get(trial.digits, CHARTS))


def _with_margins(setting: Setting, trial: Trial, room: arb) -> tuple[Long, arb, arb]:
    """Return y moved toward the strict point, how far the error may rise, and how far rounding may move a row."""
    exchange, strict = setting.exchange, setting.strict
    if strict is None:
        return trial.y, arb(0), room / 10
    lack = max([0, *(-exchange.slack_at(peak, 0) for peak in trial.peaks if peak.face.part.owner >= 0)])
    rows, offsets = exchange.program()
    slacks = rows[:, :-1] @ strict.solution.unknowns[:-1] + offsets
    strict_error, margin = exchange.error_unit * 2 * float(-slacks[rows[:, -1] > 0].min()), -strict.c / 2
    share = min((room / strict_error / 4).mid() + 4 * lack / margin, arb(1))
    tolerance = min((room / 10).mid(), (share * margin * exchange.error_unit / 10**4).mid())
    return trial.y + (strict.y - trial.y) * share, share * strict_error, tolerance


def _proofs(setting: Setting, target: _Target, charts: int) -> RequirementProofs:
    allowance, proofs = Allowance(charts), []
    for index, (requirement, box) in enumerate(zip(setting.requirements, setting.boxes)):
        if not requirement.variables or box.sides is None:
            proofs.append(Derivation(box.steps))
            continue
        own = [part for part in setting.parts if part.index == index]
        found = _by_splits(own, [_on_part(setting, part, target, allowance) for part in own], 0)
        proofs.append(Derivation((*box.steps, *_wall_steps(requirement), *found.steps), found.split, found.subdivision))
    return RequirementProofs(tuple(proofs))


def _wall_steps(requirement: Requirement) -> Iterator[Step]:
    """Make x - a evident where a multiple of it is a constraint."""
    context, constraints = requirement.offset.context(), requirement.piece.constraints
    for i, end, rises in walls(requirement):
        if (side := (context.gen(i) - end) * (1 if rises else -1)) not in constraints:
            multiple = next(
                g for g in constraints if isinstance(g, fmpq_mpoly) and g and g == side * abs(g.leading_coefficient())
            )
            yield SumStep(((multiple, context.constant(1 / abs(multiple.leading_coefficient()))),))


def _by_splits(parts: Sequence[Part], endings: Sequence[Derivation], depth: int) -> Derivation:
    if len(parts) == 1:
        return endings[0]
    by = parts[0].signs[depth]
    n = sum(part.signs[depth] is by for part in parts)
    above, below = _by_splits(parts[:n], endings[:n], depth + 1), _by_splits(parts[n:], endings[n:], depth + 1)
    return Derivation((), Split(by, above, below))


def _on_part(setting: Setting, part: Part, target: _Target, allowance: Allowance) -> Derivation:
    requirement = part.requirement
    goals = requirement.goals(target.z, requirement.offset.context().constant(target.c))
    with suppress(Rejected):
        if all(map(part.facts.is_evident, goals)):
            return Derivation()
    if any(name.startswith("_") for name in requirement.variables) and isinstance(goals[0], fmpq_mpoly):
        return _by_squares(part, goals[0], target)
    zeros, own = _double_zeros(setting, part), [peak for peak in target.peaks if peak.face.part is part]
    sides = (-1,) if requirement.relation == ">=" else (1, -1)  # A further goal has no tree of its own.
    marks = [landmarks_of(part, [x for x in own if x.side == side], zeros, target.digits) for side in sides]
    constraints, steps, raising = (*requirement.piece.constraints, *part.signs), tuple[Step, ...](), None
    if any(each.has_rays for each in marks):
        step, high, raising = _of_high_degree(part, target)
        constraints, steps = (*constraints, high), (step,)
    extra, least = ORDERS_IN_THE_PLANE if len(part.box) <= 2 else ORDERS_IN_SPACE
    order = min(max(least, _degree(part.smooth.form(target.z)) + extra), MAX_ORDER)
    precision, trees = bits(target.digits + GUARD_DIGITS), []
    for goal, each in zip(goals, marks):
        with series_of(order + 1, precision):
            resolved = ResolvedGoal(goal, constraints, part.facts, order)
            search = TreeSearch(resolved, target.digits - 4, allowance, raising)
            trees.append(search.tree(CubeChart.of_box(part.box), each))
    return Derivation(steps, subdivision=Subdivision(part.box, constraints, order, precision, tuple(trees)))


def _of_high_degree(part: Part, target: _Target) -> tuple[Step, Expression, fmpq]:
    """Return a step, the constraint of high degree that it makes evident, and a multiple of it that does no harm.

    A chart along a ray must reach the tip, or the model of the root is no longer exact on the ray. So it cannot be
    halved that way. Bernstein coefficients of a higher degree come nearer to the values instead.
    """
    sides = [x - a for x, (a, _) in zip(part.row[0].context().gens(), part.box)]
    size = sum(((b - a) ** RAISED_DEGREE for a, b in part.box), fmpq(0))
    high = add(*(side**RAISED_DEGREE for side in sides))
    step = SumStep(tuple((side,) * RAISED_DEGREE for side in sides))
    return step, high, grid_below(target.c / size) / 100**target.digits


def _double_zeros(setting: Setting, part: Part) -> list[Point]:
    """Return the rational points at which the part's condition is forced to have a double zero."""
    points = (point for each in setting.equations for owner, point in each.zeros if owner == part.owner)
    values = ([t for t in map(rational_value, point) if t is not None] for point in points)
    return [tuple(x) for x in values if len(x) == len(part.box)]


def _by_squares(part: Part, goal: fmpq_mpoly, target: _Target) -> Derivation:
    """Prove the goal of `convex`, which has too many variables to subdivide, or raise Stalled."""
    piece, context, plain = part.requirement.piece, goal.context(), plain_ring(goal.context())
    with suppress(InputError):  # The piece's rational constraints alone may not bound it.
        on_piece = renamed(piece.inequalities, piece.equations, plain)
        found = minimum(plain.from_dict(goal.to_dict()), on_piece, target.settings, target.digits)
        if found.inequality is not None and found.bound is not None and found.bound >= 0:
            rest = SumStep(((goal - found.bound,), (context.constant(found.bound),)))
            return Derivation((InequalityStep(found.inequality, context.gens()), rest))
    raise Stalled("no sum of squares was found for the Hessian of p. Try fewer digits")


def _degree(u: Expression) -> int:
    """Return the degree of the polynomial terms of an expression, in which a function counts as a constant."""

    def node(part: Call, degrees: list[int]) -> int:
        return sum(degrees) if part.name == "*" else max(degrees, default=0)

    return folded(lambda g: max(0, int(g.total_degree())), node)(u)
