"""The proof that E = 0, which no model could give: solve for a z with no error, and show that it meets the rest."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.algebra.equations import AffineSpace, LinearEquation
from certify.certificate.version2 import Derivation, RequirementProofs, SumStep
from certify.errors import InputError, Rejected
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Constants, Expression, divide, rational_value
from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, Point
from certify.problem.terms import terms_of
from certify.provers.relaxation.reductions.lifting.boxes import ProvedBox
from certify.provers.relaxation.reductions.lifting.evidence import Evidence
from certify.provers.relaxation.reductions.lifting.identities import identity_ending, identity_equations
from certify.provers.relaxation.reductions.lifting.leaves import Branch, Leaf, tree
from certify.provers.relaxation.reductions.lifting.linear import short_solutions
from certify.provers.relaxation.reductions.lifting.samples import BITS, holds, row_at, samples, sign_at
from certify.provers.relaxation.reductions.lifting.survey import LEAST_SAMPLES, Survey
from certify.provers.relaxation.settings import OutOfReach
from certify.rounding.lower.sites import exact_row

# Models resolve this share of a condition's least positive value at the samples, and of 1 where there is none.
MODEL_SHARE = fmpq(1, 100)
# Free coefficients are rounded to this share of the room that the conditions leave them.
ROOM_SHARE = 1e-4


def without_error(
    requirements: Sequence[Requirement], survey: Survey, given: Constants | None = None
) -> tuple[tuple[Expression, ...], RequirementProofs] | None:
    """Return a z and the proof of each requirement for c = 0, if they are found. z may be given."""
    with suppress(OutOfReach, Rejected):  # The sign of a constant may be past deciding.
        requirements, survey, endings = _on_points(requirements, survey)
        equal = (i for i, each in enumerate(requirements) if each.relation != ">=")
        trees = {i: _tree(i, requirements[i], survey, MODEL_SHARE) for i in equal}
        equations = [each for branch in trees.values() for leaf in branch.leaves() for each in identity_equations(leaf)]
        context, m = requirements[0].offset.context(), len(requirements[0].slopes)
        equations += [LinearEquation(-z, {j: context.constant(1)}) for j, z in enumerate(given or ())]
        is_of_domain = any(any(branch.leaves()) for i, branch in trees.items() if requirements[i].role == "error")
        if not is_of_domain or (space := short_solutions(equations, m, context)) is None:
            return None
        for z in _candidates(space, requirements, survey):
            with suppress(OutOfReach):
                proofs = (
                    trees[i].derivation(identity_ending(z)) if i in trees else _condition(i, each, z, survey)
                    for i, each in enumerate(requirements)
                )
                return z, RequirementProofs(tuple(endings.get(i, proof) for i, proof in enumerate(proofs)))
    return None


def _on_points(
    requirements: Sequence[Requirement], survey: Survey
) -> tuple[list[Requirement], Survey, dict[int, Derivation]]:
    """Take each requirement on a single point as one without variables, and return its derivation too.

    One of rational polynomials stays as it is, as version 2 proves it.
    """
    found, boxes, endings = [*requirements], [*survey.boxes], {}
    for i, each in enumerate(requirements):
        is_plain = all(isinstance(u, fmpq_mpoly) for u in (*each.row(), *each.piece.constraints))
        if not is_plain and (ending := _only_point(each)) and holds(each.piece, ending.only_point):
            offset, *slopes = exact_row(each, ending.only_point)
            found[i] = Requirement(each.role, each.index, each.relation, (), Piece(), offset, tuple(slopes))
            boxes[i], endings[i] = ProvedBox((), ()), ending
    return found, replace(survey, boxes=tuple(boxes)), endings


def _only_point(requirement: Requirement) -> Derivation | None:
    """Return the derivation at the piece's one point, if an equation gives each coordinate."""
    context, point, steps = requirement.offset.context(), {}, []
    for h in requirement.piece.equations:
        terms = terms_of(h)
        rest = terms.pop((0,) * context.nvars(), context.constant(0))
        if len(terms) == 1 and sum(k := next(iter(terms))) == 1 and (side := sign(terms[k])):
            point[k.index(1)], factor = divide(-rest, terms[k]), divide(context.constant(side), terms[k])
            steps += [SumStep(((factor, g),)) for g in (h, -h) if rational_value(factor) != 1]
    is_point = len(point) == len(requirement.variables) > 0
    return Derivation(tuple(steps), only_point=tuple(point[i] for i in sorted(point))) if is_point else None


def _tree(i: int, requirement: Requirement, survey: Survey, distance: fmpq) -> Branch:
    return tree(i, requirement, survey.boxes[i], survey.samples[i], distance, survey.settings)


def _points(i: int, requirement: Requirement, survey: Survey) -> list[Point]:
    """Return samples of a condition's piece. The direction in which a Hessian is tested need not have the length 1."""
    piece, sides = requirement.piece, survey.boxes[i].sides
    if not requirement.variables:
        return [(fmpq(0),) * requirement.offset.context().nvars()]
    piece = replace(piece, equations=piece.equations[:-1]) if requirement.variables[-1].startswith("_") else piece
    return samples(piece, sides, LEAST_SAMPLES) if sides else []


def _candidates(
    space: AffineSpace, requirements: Sequence[Requirement], survey: Survey
) -> Iterator[tuple[Expression, ...]]:
    """Yield the simplest z. If others have no error too, as on a finite set, yield one with room in the conditions."""
    yield space.origin
    conditions = [(i, each) for i, each in enumerate(requirements) if each.relation == ">=" and space.directions]
    rows = np.array([row_at(each, each.row(), x) for i, each in conditions for x in _points(i, each, survey)])
    if not rows.size:
        return
    from scipy.optimize import linprog

    vectors = (dict(enumerate(space.origin)), *space.directions)
    with ctx.workprec(BITS):
        table = np.array([[float(ball_of(v[j])) if j in v else 0 for v in vectors] for j in range(len(space.origin))])
    offsets, slopes = rows[:, 0] + rows[:, 1:] @ table[:, 0], rows[:, 1:] @ table[:, 1:]
    sizes = np.abs(slopes).max(axis=1)
    if (moves := sizes > ROOM_SHARE**2 * np.abs(rows[:, 1:]).max()).any():
        bounds = [*[(None, None)] * slopes.shape[1], (None, 1)]
        matrix = np.column_stack([-slopes, sizes])  # The last unknown is the room.
        best = linprog(-np.eye(len(bounds))[-1], matrix[moves], offsets[moves], bounds=bounds)
        if best.success:
            grid = grid_below(arb(ROOM_SHARE * max(best.x[-1], ROOM_SHARE)))
            yield space.point([space.origin[0].context().constant(nearest(arb(y), grid)) for y in best.x[:-1]])


def _condition(i: int, requirement: Requirement, z: Constants, survey: Survey) -> Derivation:
    """Return the proof that z meets an inequality, or raise OutOfReach. The members stay, as they must be defined."""
    g, points = requirement.form(z), _points(i, requirement, survey)
    signs = [sign_at(g, x) for x in points]
    if -1 in signs:
        raise OutOfReach("the approximant with no error breaks a condition")
    if not requirement.variables:
        return Derivation()
    least = min((row_at(requirement, [g], x)[0] for x, side in zip(points, signs) if side), default=1)
    distance = MODEL_SHARE * (grid_below(arb(least)) if least > 0 else 1)
    return _tree(i, replace(requirement, offset=g), survey, distance).derivation(_nonnegative)


def _nonnegative(leaf: Leaf) -> Derivation:
    """End the derivation that the first entry of the leaf's row is >= 0, or raise OutOfReach."""
    if not any(sign(each.constant) for each in identity_equations(leaf)):
        return identity_ending(())(leaf)
    region, g = leaf.region.continued(), leaf.numerators[0]
    with suppress(InputError):  # A relaxation may be too large.
        if Evidence(region).shows(g):
            region.add_sum([region.lifted.expression(g), *region.lifted.reciprocals(leaf.denominator)])
            return Derivation(tuple(region.steps))
    raise OutOfReach("the approximant with no error was not proved to meet a condition")
