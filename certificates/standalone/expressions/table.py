"""The table of functions. All that the checker knows of a function is its record, and no field has a default."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from standalone.expressions.nodes import NOUGHT, Expression, node
from standalone.parts import PARTS, included
from standalone.reals.balls import Real
from standalone.reals.elementary import real_power
from standalone.reals.series import convolve, differentiate, divide

Slope = Callable[[int], list[Any]]  # gives so many terms of the series of f'(u)


class End(NamedTuple):
    """An end of a function's domain: the argument lies above `at` for the side 1, and below it for the side -1."""

    at: int
    side: int
    closed: bool  # whether the function is defined and continuous at the end. Its value is then in `at_integers`
    joined: bool  # whether it goes on beyond, so that this is only a point at which it is not analytic

    def distance(self, u: Any) -> Any:
        """Return side * (u - at), for an expression or a ball."""
        difference = u - self.at if self.at else u
        return difference if self.side > 0 else -difference


class Function(NamedTuple):
    """A real function f of one argument, whose domain is an interval. It is analytic inside that interval."""

    name: str
    ends: tuple[End, ...]  # of its domain: none if that is the whole line
    at_integers: dict[int, Expression]  # exact values, for the test for 0
    at_right_angles: tuple[int, ...]  # f(k pi/2) for k = 0, 1, ... through one period, or nothing
    derivative: Callable[[Expression], Expression]  # f'(u)
    ball: Callable[[Real], Real]  # holds f(x) for each member x in the domain. The ball may cross only a closed end
    series: Callable[[Any, list[Any], Slope, int], list[Any]]  # n terms of f(u), from the first, u's terms, f' and n

    def __call__(self, u: Expression) -> Expression:
        return node(self.name, u)


def define(f: Function) -> Function:
    """Enter a record in the table. A certificate may then call the function by its name.

    Write `NAME = define(Function("...", ...))`, with the name first: `certify checker` looks for that text.
    """
    PARTS[f"the function {f.name}"] = f
    return f


def define_with_order(name: str, record: Callable[[int], Function]) -> Callable[[int], Function]:
    """Enter a function for each whole n >= 0, which a certificate calls as name(n, u). Its own name is "name n"."""
    PARTS[f"the function {name}"] = cached = lru_cache(maxsize=None)(record)
    return cached


def from_terms(terms: Callable[[Real, int], list[Real]]) -> tuple[Any, Any]:
    """Return the `ball` and the `series` of a function whose n Taylor coefficients on a ball x are terms(x, n)."""

    def series(first: Any, u: list[Any], slope: Slope, n: int) -> list[Any]:
        if not isinstance(first, Real):
            return from_derivative(first, u, slope, n)
        return reduce(lambda y, c: [c, *convolve(y, u[1:], n - 1)] if y else [c], terms(u[0], n)[::-1], [])

    return lambda x: terms(x, 1)[0], series


def from_derivative(first: Any, u: list[Any], slope: Slope, n: int) -> list[Any]:
    """Return the series of y = f(u) from y' = f'(u) u'. This serves every function; a recurrence may be quicker."""
    return [first, *(c / k for k, c in enumerate(convolve(slope(n - 1), differentiate(u), n - 1), 1))]


def from_rate(first: Any, rate: list[Any], n: int) -> list[Any]:
    """Return the series of y from y' = rate * y."""
    y = [first]
    for k in range(1, n):
        y.append(first.dot(rate, reversed(y)) / k)
    return y


@lru_cache(maxsize=64)
def fractional_power(r: Fraction) -> Function:
    """Return the record of u^r, for an r > 0 that is not whole. Its node has the operation "root" and the value r."""
    return Function(
        name="root",
        ends=(End(0, 1, closed=True, joined=False),),
        at_integers={0: NOUGHT},
        at_right_angles=(),
        derivative=lambda u: u ** (r - 1) * r,
        ball=lambda x: real_power(x, r),
        series=lambda first, u, _, n: from_rate(first, divide([c * r for c in differentiate(u)], u, n - 1), n),
    )


def function_of(e: Expression) -> Function:
    """Return the record of a call or a fractional power. Reject any other operation."""
    name, *order = e.op.split()
    f: Any = fractional_power(e.value) if name == "root" else included(f"the function {name}")
    return f(int(order[0])) if order else f
