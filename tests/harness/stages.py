"""The inputs of the provers' inner steps, so that a test can run one step alone."""

import shlex
from contextlib import contextmanager

from flint import arb, arb_mat, fmpq, fmpz_poly

from certify.checker.version2.bisection.series import series_of
from certify.problem.constants import ball_of
from certify.problem.requirements import requirements
from certify.provers.exchange.arcs import arcs_of
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.optimum import optimum
from certify.provers.exchange.start import numeric_problem
from certify.provers.integral.squares import least_squares
from certify.provers.integral.task import IntegralTask
from certify.reading import read_words
from certify.rounding.exact.field import RecognisingField
from certify.stopwatch import Stopwatch


def problem_of(words):
    return read_words(shlex.split(words)).problem


def arcs_for(words, digits=20):
    problem = problem_of(words)
    return arcs_of(problem, requirements(problem), digits)


def posed(words, digits=20):
    """Return the exchange's problem."""
    derived = requirements(problem := problem_of(words))
    return numeric_problem(derived, arcs_of(problem, derived, digits), digits)


@contextmanager
def numeric_for(words, digits=20):
    """Give the exchange's problem, at its own precision."""
    with long_floats((numeric := posed(words, digits)).precision):
        yield numeric


@contextmanager
def optimum_for(words, digits=20):
    """Give the exchange's problem as it was last posed, and its solution or ray."""
    numeric, found = optimum(posed(words, digits))
    with long_floats(numeric.precision):
        yield numeric, found


@contextmanager
def fit_for(words, digits=20):
    """Give the least squares of a problem in an integral norm, at their own precision."""
    fit = next(filter(None, least_squares(IntegralTask(problem_of(words), digits, Stopwatch()), Stopwatch())))
    with series_of(fit.advice.order + 1, fit.advice.bits):
        yield fit


def square_root_field(n):
    """Return Q(sqrt(n)), which is Q for n = 1."""
    return RecognisingField(fmpz_poly([-n, 0, 1]), arb(n).sqrt())


def floats_of(constants):
    return [float(ball_of(x)) for x in constants]


def agrees(x, y, digits):
    """Say whether two numbers differ by less than 10^-digits. A fraction may be given as text."""
    return abs((x - (fmpq(y) if isinstance(y, str) else y)).mid()) < arb(10) ** -digits


def assert_derivatives(fit, model_at, y, hessian=True):
    """Compare an integral's gradient, and its Hessian, with central differences along each direction of the fit."""
    here, h, n, along = model_at(y.mid()), arb(2) ** -36, y.nrows(), fit.directions.transpose()
    for j in range(n):
        step = arb_mat(n, 1, [h * (i == j) for i in range(n)])
        right, left = model_at((y + step).mid()), model_at((y - step).mid())
        assert agrees((right.value - left.value) / (2 * h), (along * here.gradient)[j, 0], 15)
        change, expected = along * (right.gradient - left.gradient), along * here.hessian * fit.directions
        assert not hessian or all(agrees(change[i, 0] / (2 * h), expected[i, j], 15) for i in range(n))
