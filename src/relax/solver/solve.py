"""Solve one program to any number of digits.

The interior-point method runs in one frame after another, and each closes the gap by about nine digits. As soon as
the ranks of the optimum are clear, Newton's method takes over. If they never are, the frames alone reach the digits.
"""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_mat

from relax.precise import WHITENING_ROUNDS, Stalled, column, log10, magnitude, rational, whitening
from relax.program.semidefinite import Program, SumsOfSquares
from relax.program.task import Unknowns
from relax.solver import newton
from relax.solver.equations import Equations
from relax.solver.frame import Frame, derived_frame, doubles, new_frame, term_size, transformed
from relax.solver.interior import GAIN, Iterate, follow_path, stacked, unstacked, warm_start
from relax.solver.operator import flat
from relax.solver.slices import Sliced

DEEPEST = 240  # The frames alone go to at most this many digits: their scales must stay within the range of doubles.
LEAST_GAIN = 0.1  # A frame that closes the gap by less than this factor has stalled.
MARGIN = 3.0  # The first iterate is this many times the least-squares solution, so that the path comes in from outside.


@dataclass(frozen=True)
class Solution:
    """X = R R' in multiples of the equations' unit, the moments, and the digits to which the gap is closed.

    There is an optimum if Newton's method got there, and then R has the optimal face's rank. In the frame, X~ is the
    identity on as many columns as R has.
    """

    equations: Equations
    factors: list[arb_mat]
    w: arb_mat
    digits: float
    optimum: newton.Optimum | None
    frame: Callable[[], Frame]
    # By the id of the factors, which are kept too, so that no other list can get that id.
    _solved: dict[int, tuple[Sequence[arb_mat], Unknowns]] = field(default_factory=dict, init=False, compare=False)

    def unknowns(self, factors: Sequence[arb_mat] | None = None) -> Unknowns:
        """Return the u with A(R R') + b + B u = 0 on the basic rows, for these factors R or the solution's."""
        factors, program = self.factors if factors is None else factors, self.equations.program
        if id(factors) not in self._solved:
            rows = -column(self.equations.rows(factors)[program.basic]) * self.equations.unit
            u = program.inverse * fmpq_mat([[rational(x)] for x in rows.entries()])
            self._solved[id(factors)] = factors, program.unknowns([rational(arb(x)) for x in u.entries()])
        return self._solved[id(factors)][1]

    def squares(self, factors: Sequence[arb_mat]) -> SumsOfSquares:
        """Return the sums of squares with these factors."""
        return SumsOfSquares(self.equations.program, self.unknowns(factors), factors, self.equations.unit)


def _first_frame(equations: Equations) -> tuple[Frame, arb_mat, arb]:
    """Return a frame of orthonormal bases, with w and mu such that X~ = Z~ = I is a fair start."""
    program, bases = equations.program, []
    for block in program.blocks:
        if samples := equations.samples[block.goal]:
            bases.append(samples.orthonormal(block))
            continue
        chart = program.task.goals[block.goal].chart
        height = magnitude(chart.coordinates([block.summand.multiplier * block.unit])[1])
        basis = chart.coordinates([chart.ring.from_dict(b) for b in block.summand.basis])[1]
        bases.append((whitening(basis) / height.sqrt()).mid())
    identity = np.eye(program.dimension)
    # At samples, single moments have huge weights that hardly cancel. So the first round can do with few slices.
    size = term_size(equations, bases) if all(equations.samples) else 1.0
    frame = new_frame(equations, bases, Sliced.cut([identity], 1, by_column=True), identity / size)
    w = arb_mat(len(identity), 1)
    for _ in range(WHITENING_ROUNDS):
        cost = flat(doubles(equations.slacks(w, bases, bases), arb(1)))
        z = frame.operator.apply(cost)
        w = (w - frame.step(z)).mid()
        dual = np.abs(cost - frame.operator.adjoint(z)).max()
        if np.abs(z).max(initial=0.0) * GAIN < dual:
            break
    primal = np.abs(frame.operator.adjoint(frame.in_frame(equations.reduce(equations.b)))).max() or 1.0
    scale = 2.0 ** round(math.log2(MARGIN * primal) / 2)
    steps = Sliced(frame.steps.parts, frame.steps.scale / scale**2)
    return Frame([g * scale for g in bases], steps, frame.operator), w, arb(MARGIN * dual * scale**2)


def _converged(equations: Equations, frame: Frame, start: newton.Optimum, digits: float, known: float = 0) -> Solution:
    with ctx.workprec(ctx.prec):  # This restores the precision, which Newton's steps change.
        best, frame = newton.converge(equations, frame, start, digits, known)
    return Solution(equations, best.factors, best.w, digits, best, lambda: frame)


def deepened(solution: Solution, digits: float) -> Solution:
    """Return an optimum with so many digits, going on from the solution's own if it has one, or raise Stalled."""
    program = solution.equations.program
    if solution.optimum is None:
        for better in solutions(program, min(digits, DEEPEST / 2), max(0, digits - DEEPEST / 2)):
            if better.optimum:
                return better
        raise Stalled
    if solution.digits >= digits:
        return solution
    equations = Equations(program)
    try:
        return _converged(equations, solution.optimum.frame(equations), solution.optimum, digits, solution.digits)
    except np.linalg.LinAlgError:
        raise Stalled from None


def solutions(program: Program, digits: float, extra: float, solver: str | None = None) -> Iterator[Solution]:
    """Yield ever better solutions, until one has the digits or no progress is made.

    Newton's method, whose digits are cheap, goes on for `extra` more. The working precision is the caller's to set.
    """
    equations = Equations(program)
    with contextlib.suppress(Stalled, np.linalg.LinAlgError):
        frame, w, mu = _first_frame(equations)
        order = sum(block.size for block in program.blocks)
        diagonals = stacked([np.ones(block.size) for block in program.blocks])
        digits_now, tried = 0.0, list[list[newton.Ranks]]()
        while digits_now < min(digits, DEEPEST):
            b = -frame.in_frame(equations.reduce(equations.b))
            cost = doubles(equations.slacks(w, frame.bases, frame.bases), mu)
            if solver and not digits_now:
                start = warm_start(frame.operator, b, cost, solver)
            else:
                start = Iterate(stacked([np.eye(len(c)) for c in cost]), diagonals, np.zeros(len(b)))
            goal = max(GAIN, 10 ** max(-300, digits_now - digits) / 2)
            last = follow_path(frame.operator, b, cost, start, goal)
            bases, steps = frame.bases, frame.steps
            assert last.normaliser is not None
            if last.mu > max(LEAST_GAIN, 2 * goal):
                return
            w, mu, root = (w + frame.step(last.z) * mu).mid(), mu * last.mu, last.mu**0.5
            change = last.normaliser.change / root
            digits_now = max(1e-3, log10(equations.objective(w)) - log10(mu * order))
            factors = transformed(bases, newton.aligned(last, [newton.Ranks(len(c), len(c)) for c in cost]))
            make_frame, optimum = partial(new_frame, equations, factors, steps, change), None
            yield Solution(equations, factors, w, digits_now, None, make_frame)
            # Ranks with which Newton's method has failed in two frames are taken to be wrong.
            if (parts := newton.splits(last)) and tried.count(parts) < 2:
                tried.append(parts)
                with contextlib.suppress(Stalled, np.linalg.LinAlgError):
                    frame = derived_frame(frame, newton.aligned(last, parts), change)
                    optimum = _converged(equations, frame, newton.start(frame, w, mu, parts), digits + extra)
            del frame
            if optimum:
                yield optimum
                return
            if digits_now < digits:
                scalings = [s * root**0.5 for s in unstacked(last.scalings)]
                frame = new_frame(equations, transformed(bases, scalings), steps, change)
                diagonals = [entries / root for entries in last.diagonals]
