"""Where the error changes sign, in the norm 1 and one variable. The certificate's cuts propose, and signs decide."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import cast

from flint import fmpq

from certify.checker.verdict.refutation import contains
from certify.errors import Rejected
from certify.present.finding.layout import END_DIGITS, stated_box
from certify.present.finding.unified import UnifiedTheorem
from certify.present.values.constants import constant_value
from certify.present.values.decimals import rational
from certify.problem.budget import budget
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, add
from certify.problem.requirements import requirements
from certify.problem.statement import ring

# The signs are opposite at this share of the domain's width either side of each point.
NEARNESS = fmpq(1, 10**20)


def sign_changes(theorem: UnifiedTheorem) -> tuple[Fraction, ...]:
    """Return points near which the error is proved to change sign. There may be others."""
    problem, found = theorem.problem, set[Fraction]()
    if problem.norm != 1 or len(problem.variables) > 1 or theorem.upper is None or not (box := stated_box(problem)):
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
