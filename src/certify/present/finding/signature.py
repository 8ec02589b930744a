"""The points that a finding lists, each once: where the error peaks or changes sign, and where a condition binds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import cast

from flint import fmpq

from certify.checker.verdict.refutation import contains
from certify.errors import Rejected
from certify.present.finding.unified import END_DIGITS, Box, Point, UnifiedTheorem, stated_box
from certify.present.signature import Atom, Binding
from certify.present.values.constants import constant_value, point_value
from certify.present.values.decimals import GUARD_DIGITS, rational, rounded
from certify.problem.budget import budget
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, add
from certify.problem.requirements import requirements
from certify.problem.statement import ring

# In an enclosure, coordinates this close, relative to the domain's width, differ only by rounding.
ROUNDING = Fraction(1, 10**15)
# The points that are left out never have more than this share of the proof's weight, all together.
MOST_LEFT_OUT = Fraction(1, 100)
# The error's signs are opposite at this share of the domain's width either side of each change of sign.
NEARNESS = fmpq(1, 10**20)


def signature(theorem: UnifiedTheorem, digits: int, box: Box | None) -> tuple[Atom, ...]:
    """Return the signature without nodes, repeats or points of negligible weight, and with weights that sum to one.

    In one variable it runs from left to right. In more, positive points come first, and heavy ones before light.
    """
    if not theorem.lower and not (theorem.error and theorem.error.number):
        return ()
    found = _heavy_atoms(theorem, digits)
    gaps = rounding_gaps([atom.point for atom in found], None if theorem.error else box)
    columns = ([Fraction(rounded(x, digits)) for x in column] for column in zip(*(atom.point for atom in found)))
    groups: dict[tuple[int, ...], list[Atom]] = {}
    for key, atom in zip(zip(*map(_clusters, columns, gaps)), found):
        groups.setdefault((*key, atom.expression), []).append(atom)
    atoms = [atom for group in groups.values() for atom in _merged(group)]
    mass, is_rational = sum(atom.weight for atom in atoms), theorem.has_rational_weights
    weights = (atom.weight / mass if is_rational else Fraction(rounded(atom.weight / mass, digits)) for atom in atoms)
    scaled = (replace(atom, weight=weight) for atom, weight in zip(atoms, weights))
    if len(theorem.problem.variables) == 1:
        return tuple(sorted(scaled, key=lambda atom: (atom.point, atom.expression)))
    return tuple(sorted(scaled, key=lambda atom: (atom.sign, atom.weight, atom.point), reverse=True))


def bindings(theorem: UnifiedTheorem, digits: int) -> tuple[Binding, ...]:
    """Return where the lower proof uses a condition. One such as p(0) = p(1) binds at each point that it names.

    In an even norm the proof has no signature, and the multipliers are those of E^q / q.
    """
    mass = sum(abs(constant_value(each.weight, digits)) for each in theorem.points) if theorem.condition_points else 0
    mass, least = (mass, _negligible_share(theorem)) if theorem.problem.norm is None else (Fraction(1), Fraction(0))
    found: dict[tuple[int, Point], Fraction] = {}
    for each in theorem.condition_points if mass else ():
        condition, weight = theorem.problem.conditions[each.index], constant_value(each.weight, digits) / mass
        points = [term.at for term in condition.terms if term.of == "p"] if condition.is_pointwise else [each.point]
        if abs(weight) > least:
            for point in {point_value(point, digits) for point in points if point}:
                found[each.index, point] = found.get((each.index, point), 0) + weight
    return tuple(Binding(point, i, Fraction(rounded(w, digits))) for (i, point), w in sorted(found.items()) if w)


def sign_changes(theorem: UnifiedTheorem) -> tuple[Fraction, ...]:
    """Return points near which the error is proved to change sign. Only the cuts are tried: there may be others."""
    problem, found = theorem.problem, set[Fraction]()
    is_one_curve = problem.norm == 1 and len(problem.variables) == len(problem.objective) == 1
    if not is_one_curve or theorem.upper is None or not (box := stated_box(problem)):
        return ()
    z = cast(Sequence[Expression], theorem.coefficients)  # Numbers of the field come only with the uniform norm.
    with suppress(Rejected), budget(0):
        errors = [(each.piece, each.form(z)) for each in requirements(problem) if each.role == "error"]
        step = ring(problem.variables).constant(rational(box[0][1] - box[0][0]) * NEARNESS)

        def error_sign(x: Expression) -> int:
            return next((sign(value_at(e, [x])) for piece, e in errors if contains(piece, [x])), 0)

        for cut in theorem.cuts():
            if error_sign(add(cut, -step)) * error_sign(add(cut, step)) < 0:
                found.add(constant_value(cut, END_DIGITS))
    return tuple(sorted(found))


def _negligible_share(theorem: UnifiedTheorem) -> Fraction:
    """Return the share of the weight below which a point may be no peak at all: sqrt((upper - lower) / upper).

    Without an upper bound the error may be of any size, so that any point may carry the proof.
    """
    if theorem.upper is None or theorem.error or theorem.matching_digits is None:
        return Fraction(0)
    return min(MOST_LEFT_OUT, Fraction(1, 10 ** (theorem.matching_digits // 2)))


def _heavy_atoms(theorem: UnifiedTheorem, digits: int) -> list[Atom]:
    """Return the points without the lightest, which are dropped for as long as their joint weight is negligible.

    First the weights at one point of one piece are added, so that opposite ones cancel. Those of two pieces are not:
    where pieces overlap, a point may have two errors. So may a knot where the error jumps, and a point of a table.
    """
    share, padding_share = _negligible_share(theorem), MOST_LEFT_OUT * (theorem.upper is not None)
    has_two_values = bool(theorem.problem.data or theorem.problem.roughness(*theorem.problem.objective))
    weights: dict[tuple[int, int, bool, Point], Fraction] = {}
    negligible: dict[tuple[int, int, bool, Point], Fraction] = {}
    for each in theorem.points:
        weight = constant_value(each.weight, digits + GUARD_DIGITS)
        key = each.component, each.index, has_two_values and weight > 0, point_value(each.point, digits)
        weights[key] = weights.get(key, 0) + weight
        negligible.setdefault(key, padding_share if each.is_padding else share)
    mass, dropped = sum(map(abs, weights.values())), Fraction(0)
    for key in sorted(weights, key=lambda key: abs(weights[key])):
        if not weights[key] or dropped + abs(weights[key]) <= negligible[key] * mass:
            dropped += abs(weights.pop(key))
    return [Atom(point, 1 if w > 0 else -1, abs(w), component) for (component, *_, point), w in weights.items()]


def rounding_gaps(points: Sequence[Point], box: Box | None) -> list[Fraction]:
    """Return how far each coordinate may be off by rounding, by the box's width or, if less, the points' spread."""
    spreads = [max(column) - min(column) for column in zip(*points)]
    widths = [high - low for low, high in box] if box else [Fraction(0)] * len(spreads)
    return [min(width, max(spreads, default=0)) * ROUNDING for width in widths]


def _clusters(column: list[Fraction], gap: Fraction) -> list[int]:
    """Return labels that two numbers share if steps of at most the gap join them."""
    ordered = sorted(set(column))
    labels = {ordered[0]: 0}
    for below, above in zip(ordered, ordered[1:]):
        labels[above] = labels[below] + (above - below > gap)
    return [labels[x] for x in column]


def _merged(group: list[Atom]) -> list[Atom]:
    """Return one atom at the centre of the weights. If the error changes sign in the group, its points are distinct."""
    if len(group) == 1 or len({atom.sign for atom in group}) > 1:
        return group
    mass = sum((atom.weight for atom in group), Fraction(0))
    columns = zip(*(atom.point for atom in group))
    centre = tuple(sum(x * atom.weight for x, atom in zip(column, group)) / mass for column in columns)
    return [replace(group[0], point=centre, weight=mass)]
