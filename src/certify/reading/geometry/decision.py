"""Exact questions about sets that polynomial inequalities give, for Z3's decision procedure over the reals.

Z3 knows a transcendental constant only by an enclosure. So "no such point" is a proof, and a point is only a proposal.
Importing Z3 takes a tenth of a second, so import this module where it is used.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import z3
from flint import ctx, fmpq, fmpq_mpoly

from certify.problem.constants import ball_of
from certify.problem.derivatives import derivative
from certify.problem.expression import Call, Expression, expanded, folded
from certify.problem.statement import Piece, Point
from certify.problem.writing import expression_text
from certify.reading import limits
from certify.reading.geometry.constraints import SignConstraint

BITS = 200  # Of the enclosure of a constant.
DIGITS = 40  # Of an irrational coordinate.

_CONTEXT = z3.Context()


@dataclass(frozen=True)
class PointSearch:
    """Z3's answer: a proof that there is no such point, or a proposed point, or neither if its time ran out."""

    is_empty: bool
    point: Point | None = None


def point_outside(inside: Sequence[SignConstraint], others: Iterable[Sequence[SignConstraint]], d: int) -> PointSearch:
    """Seek a point, in d variables, that meets these constraints and lies in none of the other sets."""
    question = _Question(d)
    return question.search(question.meets(inside), *(z3.Not(question.meets(constraints)) for constraints in others))


def critical_point(within: Piece, cuts: Sequence[Expression], d: int) -> PointSearch:
    """Seek a Fritz John point: one of the piece where all cuts are >= 0, one is 0, and the active gradients balance.

    At any other such point some direction stays in the piece and makes all cuts positive (Mangasarian and Fromovitz).
    """
    question, inequalities = _Question(d), [*cuts, *within.inequalities]
    constraints = [expanded(g) for g in (*inequalities, *within.equations)]
    multipliers = z3.RealVector("m", len(constraints), _CONTEXT)
    values = [question.value(g) for g in constraints]
    facts = [question.meets([SignConstraint(g) for g in (*cuts, *within.constraints)])]
    facts += [z3.Or([g == 0 for g in values[: len(cuts)]]), z3.Or([m != 0 for m in multipliers])]
    facts += [z3.Or(m == 0, z3.And(m > 0, g == 0)) for m, g in zip(multipliers, values[: len(inequalities)])]
    for i in range(d):
        facts.append(z3.Sum([m * question.value(derivative(g, i)) for m, g in zip(multipliers, constraints)]) == 0)
    return question.search(*facts)


def stray_point(constraints: Sequence[SignConstraint], d: int) -> PointSearch:
    """Seek a point that meets the constraints with >= for >, and has a box around it in which no point meets them."""
    question, others, radius = _Question(d), z3.RealVector("y", d, _CONTEXT), z3.Real("r", _CONTEXT)
    inside = question.meets(constraints)
    is_near = z3.And([z3.And(y - x < radius, x - y < radius) for x, y in zip(question.point, others)])
    is_apart = z3.ForAll(others, z3.Not(z3.And(is_near, z3.substitute(inside, *zip(question.point, others)))))
    closed = question.meets([SignConstraint(c.g) for c in constraints])
    return question.search(closed, z3.Not(inside), radius > 0, is_apart, tactic="nlqsat", seconds=limits.STRAY_SECONDS)


def _number(x: fmpq | int) -> z3.ArithRef:
    return z3.RealVal(str(x), _CONTEXT)


class _Question:
    """An unknown point, and an unknown for each irrational constant, with the facts that are known of those."""

    def __init__(self, d: int) -> None:
        self.point = z3.RealVector("x", d, _CONTEXT)
        self.constants: dict[str, z3.ArithRef] = {}
        self.facts: list[z3.BoolRef] = []

    def meets(self, constraints: Sequence[SignConstraint]) -> z3.BoolRef:
        return z3.And([self.value(c.g) > 0 if c.is_strict else self.value(c.g) >= 0 for c in constraints], _CONTEXT)

    def value(self, g: Expression) -> z3.ArithRef:
        return folded(self._polynomial, self._call)(expanded(g))

    def search(
        self, *conditions: z3.BoolRef, tactic: str = "qfnra-nlsat", seconds: int = limits.DECISION_SECONDS
    ) -> PointSearch:
        solver = z3.Tactic(tactic, _CONTEXT).solver()
        solver.set(timeout=1000 * seconds)
        solver.add(*self.facts, *conditions)
        if (answer := solver.check()) != z3.sat:
            return PointSearch(answer == z3.unsat)
        values = (solver.model().eval(x, model_completion=True) for x in self.point)
        near = (x.approx(DIGITS) if z3.is_algebraic_value(x) else x for x in values)
        return PointSearch(False, tuple(fmpq(x.as_string()) for x in near))

    def _polynomial(self, g: fmpq_mpoly) -> z3.ArithRef:
        terms = []
        for exponent, c in g.terms():
            terms.append(z3.Product(_number(c), *(x for x, n in zip(self.point, exponent) for _ in range(n))))
        return z3.Sum(_number(0), *terms)

    def _call(self, part: Call, arguments: list[z3.ArithRef]) -> z3.ArithRef:
        if part.name in ("+", "*"):
            return z3.Sum(arguments) if part.name == "+" else z3.Product(arguments)
        if part.name == "^" and not part.is_root:
            return _power(arguments[0], int(part.exponent.p))
        if part.name == "/":
            inverse = self._constant(Call("/", (part.ring.constant(1), part.arguments[1]), part.ring))
            self.facts.append(inverse * arguments[1] == 1)
            return arguments[0] * inverse
        t = self._constant(part)
        if part.is_root:
            self.facts.append(_power(t, int(part.exponent.q)) == _power(arguments[0], int(part.exponent.p)))
        elif part.name == "rootof":
            self.facts.append(z3.Sum([c * _power(t, n) for n, c in enumerate([*arguments[2:], _number(1)])]) == 0)
        return t

    def _constant(self, number: Expression) -> z3.ArithRef:
        if (text := expression_text(number)) not in self.constants:
            t = self.constants[text] = z3.Real(f"c{len(self.constants)}", _CONTEXT)
            with ctx.workprec(BITS):
                ball = ball_of(number)
                self.facts += [_number(ball.lower().fmpq()) <= t, t <= _number(ball.upper().fmpq())]
        return self.constants[text]


def _power(u: z3.ArithRef, n: int) -> z3.ArithRef:
    return z3.Product(_number(1), *[u] * n)
