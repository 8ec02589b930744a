"""The approximant that is judged, the verdict on it, and the words in which a verdict gives its reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from flint import ctx, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, power_of_ten
from certify.checker.theorem import Root, Theorem
from certify.checker.verdict.identity import as_expression, certifies_expression, certifies_polynomial
from certify.problem.constants import ball_of
from certify.problem.expression import Call, Expression, folded, rational_value, subtract
from certify.problem.writing import expression_text, full_decimal
from certify.provers.outcome import Outcome
from relax.precise import log10

# Before an approximant is called undecided, its error is compared with E to at most this many digits.
MOST_DIGITS = 3000
# Digits past those that the length of its numbers suggests.
GUARD_DIGITS = 20
# The bound is quoted to this many digits. The result that comes with the verdict has them all.
SHOWN_DIGITS = 10
# A point is shown exactly if it is rational and that takes at most this many characters, else to so many digits.
LONGEST_POINT, POINT_DIGITS = 400, 12


@dataclass(frozen=True)
class Approximant:
    """The user's p, as an expression. If it is a polynomial over a number field, it is given in that form too.

    `as_error` says that the user typed P = f - p, so that a reason speaks of P.
    """

    expression: Expression
    polynomial: fmpq_mpoly | None = None
    field: Root | None = None
    as_error: bool = False

    @classmethod
    def over_field(cls, polynomial: fmpq_mpoly, field: Root | None) -> "Approximant":
        """Return a polynomial of ring((*variables, GENERATOR)) as an approximant."""
        return cls(as_expression(polynomial, field), polynomial, field)

    def taken_from(self, f: Expression) -> "Approximant":
        """Return the approximant whose f - p this is."""
        if self.polynomial is None or not isinstance(f, fmpq_mpoly):
            return Approximant(subtract(f, self.expression), as_error=True)
        p = f.project_to_context(self.polynomial.context()) - self.polynomial
        return Approximant(as_expression(p, self.field), p, self.field, as_error=True)

    def is_certified_by(self, outcome: Outcome) -> bool:
        """Return True only if the outcome proves E exactly, with this very approximant."""
        if outcome.theorem is None:
            return False
        if self.polynomial is None:
            return certifies_expression(outcome.theorem, self.expression)
        return certifies_polynomial(outcome.theorem, self.polynomial, self.field)

    @property
    def needed_digits(self) -> int:
        """About how closely numbers of this length could miss E: twice their digits, for a miss of the second order."""

        def longest(g: fmpq_mpoly) -> float:
            return max((log10(max(abs(c.p), c.q)) for c in g.coeffs()), default=0)

        def longest_within(part: Call, lengths: list[float]) -> float:
            return max(lengths[2:] if part.name == "rootof" else lengths, default=0)

        return min(MOST_DIGITS, int(2 * folded(longest, longest_within)(self.expression)) + GUARD_DIGITS)


@dataclass(frozen=True)
class Judgement:
    """The verdict and its proved reason, with the theorem for an optimal p, or else the bounds that were used.

    `error` has proved bounds on the error of p itself.
    """

    verdict: Literal["optimal", "not optimal", "undecided"]
    reason: str
    outcome: Outcome | None = None
    error: tuple[fmpq, fmpq] | None = None


def not_allowed(p: Approximant, reason: str) -> Judgement:
    """Return the verdict on a p that is proved to be no approximant."""
    return Judgement("not optimal", f"{'f - P' if p.as_error else 'it'} is not an allowed approximant: {reason}")


def optimal(p: Approximant, outcome: Outcome) -> Judgement:
    """Return the verdict on a p that the outcome certifies. With a weight or a norm, E is not the maximum of P."""
    assert outcome.theorem
    problem = outcome.theorem.problem
    is_plain = problem.weight is None and problem.norm is None and not problem.errors
    size = "its error" if not p.as_error else "its maximum on the domain" if is_plain else "the error of f - P"
    lower, upper = outcome.theorem.lower, outcome.theorem.upper
    return Judgement("optimal", f"{size} is exactly E", outcome, None if upper is None else (lower or fmpq(0), upper))


def exceeding(theorem: Theorem, excess: fmpq) -> str:
    """Return the words for an error that is above the theorem's upper bound by at least the excess."""
    assert theorem.upper is not None
    exponent = round(log10(grid_below(excess)))
    grid = grid_below(theorem.upper) * power_of_ten(-SHOWN_DIGITS) if theorem.upper else fmpq(1)
    return (
        f"exceeds the proved upper bound for E ({full_decimal((theorem.upper / grid).ceil() * grid)}, rounded up) "
        f"by at least {(excess / power_of_ten(exponent)).floor()}e{exponent}"
    )


def point_text(point: Sequence[Expression]) -> str:
    """Return the words for a point of constants."""
    exact = f"the point ({', '.join(map(expression_text, point))})"
    if all(rational_value(x) is not None for x in point) and len(exact) <= LONGEST_POINT:
        return exact
    with ctx.workprec(256):
        return f"a point near ({', '.join(ball_of(x).mid().str(POINT_DIGITS, radius=False) for x in point)})"
