"""Rational polynomials near smooth expressions, cut from the checker's Chebyshev models of them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.decimals import decimal_below, nearest
from certify.checker.theorem import Interval
from certify.checker.version2.derivations.models import Model, Modeller
from certify.errors import Rejected
from certify.problem.expression import Call, Expression
from certify.problem.statement import Exponent
from certify.provers.relaxation.settings import OutOfReach

# A model's tolerance starts at this share of the distance that it must prove, as outer functions enlarge its errors.
TOLERANCE_SHARE = fmpq(1, 10**6)
# The tolerance is tightened until the model's own error is at most this share of that distance.
ERROR_SHARE = fmpq(1, 100)
# A model that is mostly error shows no sign. Its tolerance falls by this factor, so many times at most, as u may be 0.
SIGN_STEP, SIGN_ROUNDS = fmpq(1, 10**15), 8
# Constants are rounded this far below the margin that is left for them, as their monomials may be large.
CONSTANT_SHARE = fmpq(1, 10**20)
# The guard digits of rounded constants suffice for terms that are up to so many times larger or smaller than 1.
USUAL_SIZE = 10**6


class Approximator:
    """Truncates Chebyshev models on one box, to the least total degree that a distance allows.

    A tolerance holds for each function inside an expression, so 10^6 exp(x) errs by 10^6 times as much. It starts at a
    share of `resolution`, and only ever falls, by what the errors of the models show to be needed.
    """

    def __init__(self, box: Sequence[Interval], resolution: fmpq, sign_in: Callable[[Call], int]) -> None:
        self._box, self._sign_in = box, sign_in
        self._modeller = Modeller(box, resolution * TOLERANCE_SHARE, sign_in)

    def lowest_value(self, u: Expression) -> fmpq:
        """Return the lower end of the range of the expression's model, which errs by a small share of its size."""
        model = self._series_model(u)
        for _ in range(SIGN_ROUNDS):
            if model.error <= model.size * ERROR_SHARE:
                break
            self._tighten(SIGN_STEP)
            model = self._series_model(u)
        return self._modeller.range_of(model)[0]

    def tolerance(self, u: Expression, distance: fmpq) -> fmpq:
        """Return a tolerance with which the model of u errs by a small share of the distance, if there is one."""
        with suppress(OutOfReach):  # The checker then refuses the upper proof, and keeps the lower.
            self._model_within(u, distance)
        return self._modeller.tolerance

    def _model_within(self, u: Expression, distance: fmpq) -> Model:
        while (error := (model := self._series_model(u)).error * self._modeller.unit) > distance * ERROR_SHARE:
            self._tighten(decimal_below(distance * ERROR_SHARE / error) / 10)
        return model

    def _tighten(self, factor: fmpq) -> None:
        self._modeller = Modeller(self._box, self._modeller.tolerance * factor, self._sign_in)

    def _series_model(self, u: Expression) -> Model:
        try:
            return self._modeller.model(u)
        except Rejected as refusal:
            raise OutOfReach(
                f"a function is not smooth enough on the box around its set for a polynomial model ({refusal}). "
                "Try a smaller set, or the set in several pieces"
            ) from None

    def polynomial(self, u: Expression, distance: fmpq, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
        """Return a polynomial within the distance of u, in the first variables of the ring."""
        series: dict[Exponent, fmpq] = defaultdict(fmpq)
        for k, units in self._model_within(u, distance).terms.items():
            series[tuple(map(abs, k))] += units * self._modeller.unit
        degree, dropped = max(map(sum, series), default=0), fmpq(0)
        while degree > 0 and (dropped := dropped + _size(series, degree)) <= distance * fmpq(3, 4):
            degree -= 1
        kept = {k: c for k, c in series.items() if sum(k) <= degree}
        grid = decimal_below(distance / (4 * (degree + 1) ** len(self._box)))
        chebyshev = [_chebyshev(x, side, degree) for x, side in zip(context.gens(), self._box)]
        total = context.constant(0)
        for k, c in kept.items():
            term = context.constant(nearest(c, grid))
            for polynomials, i in zip(chebyshev, k):
                term *= polynomials[i]
            total += term
        return total


def _size(series: dict[Exponent, fmpq], degree: int) -> fmpq:
    return sum((abs(c) for k, c in series.items() if sum(k) == degree), fmpq(0))


def _chebyshev(x: fmpq_mpoly, side: Interval, degree: int) -> list[fmpq_mpoly]:
    """Return the Chebyshev polynomials of the interval, up to the degree."""
    t = (2 * x - sum(side)) / (side[1] - side[0])
    found = [t**0, t]
    while len(found) <= degree:
        found.append(2 * t * found[-1] - found[-2])
    return found
