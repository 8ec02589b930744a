"""The one table of the functions that an expression may call: "Functions" in docs/format-2.md.

This is the package's only list of them. No field has a default, so nothing is ever assumed of a function that its
record does not say. A formula is text in the grammar of the format, in the arguments u and v.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import arb, arb_series

from certify.problem.products import ball_product
from certify.problem.recurrences import exponential, integral, oscillation, quotient, slope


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

    One that has values at the ends is an abbreviation: asin(u) is 2*atan(u/(1 + sqrt(1 - u^2))).
    """

    noun: str  # for messages, with its article
    interval: tuple[int | None, int | None]  # None is an infinite end
    values: dict[int, int]  # the exact values F(n) that a test for 0 may use
    quarter_turns: tuple[int, ...]  # F(k pi/2) for k = 0, 1, ..., if these repeat; or none
    derivative: str  # a formula whose derivatives never lead back to F, unless F' = +-G and G' = +-F
    is_limited: bool  # whether a large argument costs so much that it is refused
    ball: Callable[[arb], arb]  # holds F at every point of a ball inside the interval
    series: Callable[[arb_series, arb], arb_series]  # F(u), given two or more terms of u, and F at the first

    @property
    def ends(self) -> list[tuple[int, int]]:
        """The pairs (s, a) such that F is defined just where every s (u - a) is positive."""
        return [(side, end) for side, end in zip((1, -1), self.interval) if end is not None]

    def refusal(self, side: int, end: int, is_at_end: bool) -> str:
        """Return what has no value at an end or beyond it, as "the logarithm of 0"."""
        beyond = "a negative number" if (side, end) == (1, 0) else f"a number {'below' if side > 0 else 'above'} {end}"
        return f"the {self.noun.partition(' ')[2]} of {end if is_at_end else beyond}"


def _erf_series(u: arb_series, value: arb) -> arb_series:
    exponent = -ball_product(u, u)
    return integral(value, ball_product(slope(u), exponential(exponent, exponent[0].exp())) * (2 / arb.const_sqrt_pi()))


_RECORDS = (
    NamedFunction("pi", since=2, arity=0, spellings=""),
    NamedFunction("abs", since=2, arity=1, spellings=""),
    Abbreviation("max", since=2, arity=2, spellings=r"\max", means="(u + v + abs(u - v))/2"),
    Abbreviation("min", since=2, arity=2, spellings=r"\min", means="(u + v - abs(u - v))/2"),
    NamedFunction("sign", since=2, arity=1, spellings="sgn"),
    Abbreviation("sqrt", since=2, arity=1, spellings="", means="u^(1/2)"),
    Abbreviation("pow", since=2, arity=2, spellings="", means="exp(v*log(u))"),
    Elementary(
        "exp", since=2, arity=1, spellings=r"\exp", noun="an exponential",
        interval=(None, None), values={0: 1}, quarter_turns=(), derivative="exp(u)", is_limited=True,
        ball=arb.exp, series=exponential,
    ),
    Abbreviation("expm1", since=2, arity=1, spellings="", means="exp(u) - 1"),
    Elementary(
        "log", since=2, arity=1, spellings=r"\log \ln ln", noun="a logarithm",
        interval=(0, None), values={1: 0}, quarter_turns=(), derivative="1/u", is_limited=False,
        ball=arb.log, series=lambda u, value: integral(value, quotient(slope(u), u)),
    ),
    Abbreviation("log1p", since=2, arity=1, spellings="", means="log(1 + u)"),
    Abbreviation("log2", since=2, arity=1, spellings=r"\log_{2}", means="log(u)/log(2)"),
    Elementary(
        "sin", since=2, arity=1, spellings=r"\sin", noun="a sine",
        interval=(None, None), values={0: 0}, quarter_turns=(0, 1, 0, -1), derivative="cos(u)", is_limited=True,
        ball=arb.sin, series=lambda u, value: oscillation(u, value, u[0].cos()),
    ),
    Elementary(
        "cos", since=2, arity=1, spellings=r"\cos", noun="a cosine",
        interval=(None, None), values={0: 1}, quarter_turns=(1, 0, -1, 0), derivative="-sin(u)", is_limited=True,
        ball=arb.cos, series=lambda u, value: oscillation(u, value, -u[0].sin()),
    ),
    Abbreviation("tan", since=2, arity=1, spellings=r"\tan", means="sin(u)/cos(u)"),
    Elementary(
        "atan", since=2, arity=1, spellings=r"\arctan arctan", noun="an arctangent",
        interval=(None, None), values={0: 0}, quarter_turns=(), derivative="1/(1 + u^2)", is_limited=False,
        ball=arb.atan, series=lambda u, value: integral(value, quotient(slope(u), ball_product(u, u) + 1)),
    ),
    Abbreviation("sinh", since=2, arity=1, spellings=r"\sinh", means="(exp(u) - exp(-u))/2"),
    Abbreviation("cosh", since=2, arity=1, spellings=r"\cosh", means="(exp(u) + exp(-u))/2"),
    Abbreviation("tanh", since=2, arity=1, spellings=r"\tanh", means="1 - 2/(exp(2*u) + 1)"),
    Elementary(
        "erf", since=2, arity=1, spellings="", noun="an error function",
        interval=(None, None), values={0: 0}, quarter_turns=(), derivative="2/sqrt(pi())*exp(-u^2)", is_limited=True,
        ball=arb.erf, series=_erf_series,
    ),
)  # fmt: skip
# `rootof` is not among them: it takes any number of arguments, and writes a constant.
FUNCTIONS = {function.name: function for function in _RECORDS}
_LATER_KEYS = {"subdivision", "only_point", "places", "origins", "error", "data", "cell_degrees"}
_HIGH_EXPONENT = re.compile(r"\^ *0*(?!1000\b)[1-9][0-9]{3}")


def entries_in(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    """Yield a JSON value and all that are inside it, each with the key under which it stands."""
    yield key, value
    if isinstance(value, dict | list):
        for inner, item in value.items() if isinstance(value, dict) else ((key, item) for item in value):
            yield from entries_in(item, inner)


def has_high_degree(certificate: object) -> bool:
    """Say whether a certificate's JSON has a degree or a whole exponent above 1000."""
    entries = list(entries_in(certificate))
    degrees = (value for key, value in entries if key == "degree" and isinstance(value, int))
    return max(degrees, default=0) > 1000 or any(_HIGH_EXPONENT.search(v) for _, v in entries if isinstance(v, str))


def version_admitting(certificate: object) -> int:
    """Return the first version, from 2 on, that admits each key, function, proof and degree in a certificate."""
    entries, later = list(entries_in(certificate)), (each for each in FUNCTIONS.values() if each.since > 2)
    has_later_smoothness = any(key == "smooth" and (isinstance(v, list) or v == -1) for key, v in entries)
    has_later_key = has_later_smoothness or any(key in _LATER_KEYS for key, _ in entries)
    least = 3 if has_later_key or has_high_degree(certificate) else 2
    text = ";".join(value for _, value in entries if isinstance(value, str))
    return max([least, *(f.since for f in later if re.search(rf"\b{f.name} *\(", text))])
