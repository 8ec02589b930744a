"""Where the error changes sign, in the norm 1 and one variable. The certificate's cuts propose, and signs decide."""

from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from certify.checker import text
from certify.checker.theorem import Theorem
from certify.checker.verdict.refutation import contains
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.present.finding.layout import END_DIGITS, stated_box
from certify.present.values.numbers import constant_value, rational
from certify.problem.budget import budget
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, add
from certify.problem.requirements import requirements
from certify.problem.statement import ring

# The signs are opposite at this share of the domain's width either side of each point.
NEARNESS = fmpq(1, 10**20)


def sign_changes(certificate: bytes, theorem: Theorem) -> tuple[Fraction, ...]:
    """Return points of the accepted certificate at which the error is proved to change sign. There may be others."""
    problem, z, found = theorem.problem, theorem.coefficients, set[Fraction]()
    if problem.norm != 1 or len(problem.variables) > 1 or z is None or (box := stated_box(problem)) is None:
        return ()
    with suppress(Rejected), budget(0):
        read = ExpressionReader(ring(problem.variables), theorem.field)
        errors = [(each.piece, each.form(z)) for each in requirements(problem) if each.role == "error"]
        step = read.ring.constant(rational(box[0][1] - box[0][0]) * NEARNESS)

        def sign_at(x: Expression) -> int:
            return next((sign(value_at(e, [x])) for piece, e in errors if contains(piece, [x])), 0)

        for cut in map(read.constant, text.document(certificate)["upper"].get("cuts", ())):
            if sign_at(add(cut, -step)) * sign_at(add(cut, step)) < 0:
                found.add(constant_value(cut, END_DIGITS))
    return tuple(sorted(found))
