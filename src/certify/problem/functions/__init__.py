"""The one table of the functions that an expression may call: "Functions" in docs/format-2.md and format-3.md.

This is the package's only list of them. No field has a default, so nothing is ever assumed of a function that its
record does not say. A formula is text in the grammar of the format, in the arguments u and v. `special` has the longer
computations in balls, and `versions` says which version of the format a certificate needs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from flint import arb, arb_series, fmpq

from certify.problem.functions import special
from certify.problem.products import ball_product
from certify.problem.recurrences import exponential, integral, oscillation, power, quotient, slope

# Past these sizes an argument costs too much. The second is for what takes a step for each unit of it.
MAX_ARGUMENT, MAX_STEPPED_ARGUMENT = 2**20, 2**10
MAX_FUNCTION_ORDER = 200


@dataclass(frozen=True)
class NamedFunction:
    """What every record has. `pi`, `abs` and `sign` have no more: the code has rules for them, as for the operators."""

    name: str
    since: int  # The first version of the format that admits it. A released version never admits another.
    arity: int
    spellings: str  # What else a user may type, with spaces between. LaTeX is written with the first of its commands.

    @property
    def commands(self) -> list[str]:
        """The spellings that are commands of LaTeX."""
        return [spelling for spelling in self.spellings.split() if spelling.startswith("\\")]


@dataclass(frozen=True)
class Abbreviation(NamedFunction):
    """A function that is short for a formula without abbreviations, and is defined just where that is."""

    means: str


@dataclass(frozen=True)
class Elementary(NamedFunction):
    """A function F(u) that is defined and analytic on an open interval, and is undefined elsewhere.

    With `has_cusp` the point 0 differs, be it an end or inside: F is defined, continuous and 0 there, but not analytic.
    """

    noun: str  # for messages, with its article
    interval: tuple[int | None, int | None]  # None is an infinite end
    has_cusp: bool
    values: dict[int, int]  # the exact values F(n) that a test for 0 may use
    quarter_turns: tuple[int, ...]  # F(k pi/2) for k = 0, 1, ..., if these repeat; or none
    derivative: str  # a formula whose derivatives never lead back to F, unless each is a sum of multiples of calls at u
    limit: int | None  # on the size of the argument
    ball: Callable[[arb], arb]  # holds F at every point of a ball at which F is defined
    series: Callable[[arb_series, arb], arb_series]  # F(u), given two or more terms of u, and F at the first

    @property
    def ends(self) -> list[tuple[int, int]]:
        """The pairs (s, a) such that the open interval is where every s (u - a) is positive."""
        return [(side, end) for side, end in zip((1, -1), self.interval) if end is not None]

    def refusal(self, side: int, end: int, is_at_end: bool) -> str:
        """Return what has no value at an end or beyond it, as "the logarithm of 0"."""
        beyond = "a negative number" if (side, end) == (1, 0) else f"a number {'below' if side > 0 else 'above'} {end}"
        return f"the {self.noun.partition(' ')[2]} of {end if is_at_end else beyond}"


@dataclass(frozen=True)
class WithOrder(NamedFunction):
    """An elementary function of u for each whole n >= 0, its *order*. A call names one as "besselj 2"."""

    of_order: Callable[[int], Elementary]


def _erf_series(side: int, u: arb_series, value: arb) -> arb_series:
    exponent = -ball_product(u, u)
    rate = ball_product(slope(u), exponential(exponent, exponent[0].exp()))
    return integral(value, rate * (2 * side / arb.const_sqrt_pi()))


def _log_series(u: arb_series, value: arb) -> arb_series:
    return integral(value, quotient(slope(u), u))


def _asinh_series(u: arb_series, value: arb) -> arb_series:
    base = ball_product(u, u) + 1
    return integral(value, ball_product(slope(u), power(base, fmpq(-1, 2), base[0].rsqrt())))


def _by_terms(
    name: str, noun: str, low: int | None, values: dict[int, int], derivative: str, terms: Callable[..., list[arb]]
) -> Elementary:
    """Return the record of a function above `low`, given terms(x, count). On the whole line it has a limit."""
    return Elementary(
        name, since=3, arity=1, spellings="", noun=noun, interval=(low, None),
        has_cusp=False, values=values, quarter_turns=(), derivative=derivative,
        limit=MAX_STEPPED_ARGUMENT if low is None else None,
        ball=lambda x: terms(x, 1)[0], series=lambda u, _: special.composition(terms(u[0], u.prec), u),
    )  # fmt: skip


def _derived(terms: Callable[[arb, int], list[arb]], order: int) -> Callable[[arb, int], list[arb]]:
    return lambda x, count: special.derivative_terms(terms(x, count + order), order)


def _polygamma(n: int) -> Elementary:
    terms = _derived(special.log_gamma_terms, n + 1)
    return _by_terms(f"polygamma {n}", "a polygamma function", 0, {}, f"polygamma({n + 1}, u)", terms)


def _rgamma(n: int) -> Elementary:
    values = {} if n else {2: 1, 1: 1} | dict.fromkeys(range(0, -17, -1), 0)
    terms = _derived(special.reciprocal_gamma_terms, n)
    return _by_terms(f"rgamma {n}", "a gamma function", None, values, f"rgamma({n + 1}, u)", terms)


def _bessel(name: str, side: int, n: int) -> Elementary:
    derivative = f"({name}({n - 1}, u) + ({side})*{name}({n + 1}, u))/2" if n else f"({side})*{name}(1, u)"
    terms = partial(special.bessel_terms, n, side)
    return _by_terms(f"{name} {n}", "a Bessel function", None, {0: int(n == 0)}, derivative, terms)


_RECORDS = (
    NamedFunction("pi", since=2, arity=0, spellings=""),
    NamedFunction("abs", since=2, arity=1, spellings=""),
    Abbreviation("max", since=2, arity=2, spellings=r"\max", means="(u + v + abs(u - v))/2"),
    Abbreviation("min", since=2, arity=2, spellings=r"\min", means="(u + v - abs(u - v))/2"),
    NamedFunction("sign", since=2, arity=1, spellings="sgn"),
    Abbreviation("sqrt", since=2, arity=1, spellings="", means="u^(1/2)"),
    Abbreviation("pow", since=2, arity=2, spellings="", means="exp(v*log(u))"),
    Elementary(
        "exp", since=2, arity=1, spellings=r"\exp", noun="an exponential", interval=(None, None),
        has_cusp=False, values={0: 1}, quarter_turns=(), derivative="exp(u)", limit=MAX_ARGUMENT,
        ball=arb.exp, series=exponential,
    ),
    Abbreviation("expm1", since=2, arity=1, spellings="", means="exp(u) - 1"),
    Elementary(
        "log", since=2, arity=1, spellings=r"\log \ln ln", noun="a logarithm", interval=(0, None),
        has_cusp=False, values={1: 0}, quarter_turns=(), derivative="1/u", limit=None,
        ball=arb.log, series=_log_series,
    ),
    Abbreviation("log1p", since=2, arity=1, spellings="", means="log(1 + u)"),
    Abbreviation("log2", since=2, arity=1, spellings=r"\log_{2}", means="log(u)/log(2)"),
    Elementary(
        "sin", since=2, arity=1, spellings=r"\sin", noun="a sine", interval=(None, None),
        has_cusp=False, values={0: 0}, quarter_turns=(0, 1, 0, -1), derivative="cos(u)", limit=MAX_ARGUMENT,
        ball=arb.sin, series=lambda u, value: oscillation(u, value, u[0].cos()),
    ),
    Elementary(
        "cos", since=2, arity=1, spellings=r"\cos", noun="a cosine", interval=(None, None),
        has_cusp=False, values={0: 1}, quarter_turns=(1, 0, -1, 0), derivative="-sin(u)", limit=MAX_ARGUMENT,
        ball=arb.cos, series=lambda u, value: oscillation(u, value, -u[0].sin()),
    ),
    Abbreviation("tan", since=2, arity=1, spellings=r"\tan", means="sin(u)/cos(u)"),
    Elementary(
        "atan", since=2, arity=1, spellings=r"\arctan arctan", noun="an arctangent", interval=(None, None),
        has_cusp=False, values={0: 0}, quarter_turns=(), derivative="1/(1 + u^2)", limit=None,
        ball=arb.atan, series=lambda u, value: integral(value, quotient(slope(u), ball_product(u, u) + 1)),
    ),
    Abbreviation("sinh", since=2, arity=1, spellings=r"\sinh", means="(exp(u) - exp(-u))/2"),
    Abbreviation("cosh", since=2, arity=1, spellings=r"\cosh", means="(exp(u) + exp(-u))/2"),
    Abbreviation("tanh", since=2, arity=1, spellings=r"\tanh", means="1 - 2/(exp(2*u) + 1)"),
    Elementary(
        "erf", since=2, arity=1, spellings="", noun="an error function", interval=(None, None),
        has_cusp=False, values={0: 0}, quarter_turns=(), derivative="2/sqrt(pi())*exp(-u^2)", limit=MAX_ARGUMENT,
        ball=arb.erf, series=partial(_erf_series, 1),
    ),
    # Each polynomial in these formulas is linear in u, so that a subdivision can follow a ridge on which u is constant.
    Abbreviation(
        "asin", since=3, arity=1, spellings=r"\arcsin arcsin", means="2*atan(u/(1 + sqrt(1 - u)*sqrt(1 + u)))"
    ),
    Abbreviation(
        "acos", since=3, arity=1, spellings=r"\arccos arccos", means="4*atan(sqrt(1 - u)/(sqrt(2) + sqrt(1 + u)))"
    ),
    Elementary(
        "asinh", since=3, arity=1, spellings="arcsinh arsinh", noun="an inverse sinh", interval=(None, None),
        has_cusp=False, values={0: 0}, quarter_turns=(), derivative="1/sqrt(1 + u^2)", limit=None,
        ball=partial(special.monotone, arb.asinh), series=_asinh_series,
    ),
    Abbreviation("acosh", since=3, arity=1, spellings="arccosh arcosh", means="log(u + sqrt(u - 1)*sqrt(u + 1))"),
    Abbreviation("atanh", since=3, arity=1, spellings="arctanh artanh", means="(log(1 + u) - log(1 - u))/2"),
    Elementary(
        "cbrt", since=3, arity=1, spellings="", noun="a cube root", interval=(None, None),
        has_cusp=True, values={0: 0, 1: 1, -1: -1}, quarter_turns=(), derivative="1/(3*(u^2)^(1/3))", limit=None,
        ball=special.cube_root, series=lambda u, value: power(u, fmpq(1, 3), value),
    ),
    Elementary(
        "xlogx", since=3, arity=1, spellings="", noun="a logarithm", interval=(0, None),
        has_cusp=True, values={0: 0, 1: 0}, quarter_turns=(), derivative="1 + log(u)", limit=None,
        ball=special.x_log_x, series=lambda u, _: ball_product(u, _log_series(u, u[0].log())),
    ),
    Elementary(
        "erfc", since=3, arity=1, spellings="", noun="an error function", interval=(None, None),
        has_cusp=False, values={0: 1}, quarter_turns=(), derivative="-2/sqrt(pi())*exp(-u^2)", limit=MAX_ARGUMENT,
        ball=partial(special.monotone, arb.erfc), series=partial(_erf_series, -1),
    ),
    Abbreviation("sigmoid", since=3, arity=1, spellings="", means="1/(1 + exp(-u))"),
    Abbreviation("gamma", since=3, arity=1, spellings=r"\Gamma Gamma tgamma", means="1/rgamma(0, u)"),
    WithOrder("rgamma", since=3, arity=2, spellings="", of_order=_rgamma),
    _by_terms("lgamma", "an lgamma", 0, {1: 0, 2: 0}, "polygamma(0, u)", special.log_gamma_terms),
    WithOrder("polygamma", since=3, arity=2, spellings="", of_order=_polygamma),
    WithOrder("besselj", since=3, arity=2, spellings="", of_order=partial(_bessel, "besselj", -1)),
    WithOrder("besseli", since=3, arity=2, spellings="", of_order=partial(_bessel, "besseli", 1)),
)  # fmt: skip
# `rootof` is not among them: it takes any number of arguments, and writes a constant.
FUNCTIONS = {function.name: function for function in _RECORDS}


@cache
def _of_order(record: WithOrder, order: int) -> Elementary:
    return record.of_order(order)


def elementary_named(name: str) -> Elementary | None:
    """Return the record of the elementary function that a call names, if it names one."""
    first, _, order = name.partition(" ")
    record = FUNCTIONS.get(first)
    if isinstance(record, WithOrder):
        return _of_order(record, int(order))
    return record if isinstance(record, Elementary) else None
