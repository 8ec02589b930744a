"""Python values as tokens, so that one parser and one set of limits serve text, files and SymPy alike.

SymPy and NumPy are not imported, unless the value is one of theirs.
"""

import math
import numbers
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from certify.errors import InputError
from certify.reading import limits
from certify.reading.syntax.lists import check_brackets
from certify.reading.syntax.numbers import rational
from certify.reading.syntax.scanner import tokenize, with_bars_as_calls
from certify.reading.syntax.tokens import WORDS, Token, check_limit, has, joined, shown

_QUOTES = ("''", '""', "‘’", "“”")
_WITH_SETS = ("f", "weight", "error", "subject")  # A list for one of these keys is a list of clauses.
# For each of NumPy's series, the a, b, c and d of d P(n+1) = (a t + b) P(n) - c P(n-1), where P(0) = 1.
_RECURRENCES: dict[str, Callable[[int], tuple[int, int, int, int]]] = {
    "Polynomial": lambda n: (1, 0, 0, 1),
    "Chebyshev": lambda n: (2 if n else 1, 0, 1, 1),
    "Legendre": lambda n: (2 * n + 1, 0, n, n + 1),
    "Laguerre": lambda n: (-1, 2 * n + 1, n, n + 1),
    "Hermite": lambda n: (2, 0, 2 * n, 1),
    "HermiteE": lambda n: (1, 0, n, 1),
}


def tokens_of(key: str, value: object) -> list[Token]:
    """Return the value's tokens: at least one, with paired brackets. A sequence reads as "[a, b, ...]"."""
    tokens = list(islice(_ValueReader(key).whole(value), limits.TOKENS + 1))
    check_limit(key, "the value is", len(tokens), limits.TOKENS, "{} symbols")
    if not tokens:
        raise InputError(f"{key}: the value is empty")
    check_brackets(tokens)
    return tokens


def argument_lists_in(value: Any) -> Iterator[tuple[str, ...]]:
    """Yield the names of the arguments of each SymPy Lambda in a value that `tokens_of` has read."""
    if isinstance(value, list | tuple):
        yield from (names for member in value for names in argument_lists_in(member))
    elif _is_sympy(value, "Lambda"):
        yield tuple(_ValueReader("Lambda").symbol(x.name).text for x in value.variables)


class _ValueReader:
    """Turns the value of one key into tokens, with a method for each type of value."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.symbols: dict[str, str] = {}

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.key}: {cause}")

    def whole(self, value: Any) -> Iterator[Token]:
        """Yield the key's value. In a list of clauses, the pair (u, set) reads as "u on set"."""
        if _is_sympy(value, "Lambda"):
            value = value.expr
        if self.key in ("f", "weight") and _is_sympy(value) and value.has(sys.modules["sympy"].Piecewise):
            from certify.reading.syntax.symbolic import piecewise_parts

            yield from self.values(piecewise_parts(value, self.key), 0)
        elif self.key in _WITH_SETS and isinstance(value, list | tuple):
            for index, clause in enumerate(value):
                yield from [Token(",", self.key, ";")] if index else []
                if isinstance(clause, list | tuple) and len(clause) == 2 and self.key != "error":
                    yield from self.values((clause[0], Token("word", self.key, "on"), clause[1]), 0)
                else:
                    yield from self.value(clause, 0)
        else:
            yield from self.value(value, 0)

    def values(self, values: Iterable[object], depth: int) -> Iterator[Token]:
        for value in values:
            yield from [value] if isinstance(value, Token) else self.value(value, depth + 1)

    def value(self, value: Any, depth: int) -> Iterator[Token]:
        check_limit(self.key, "the value is nested", depth, limits.NESTING)
        if isinstance(value, str):
            yield from self.text(value, is_member=depth > 1 or self.key == "domain")
        elif value is None:
            raise self.error("a member of the list is missing (null or None)")
        elif isinstance(value, bool):
            hint = "; write a SymPy equation as Eq(a, b), not a == b" if self.key in ("domain", "subject") else ""
            raise self.error(f"{value} is a truth value, which cannot be used here{hint}")
        elif _is_sympy(value):
            yield from self.symbolic(value, depth)
        elif isinstance(value, numbers.Rational | fmpq | fmpz):
            yield self.number(int(value.numerator), int(value.denominator))
        elif isinstance(value, numbers.Real) and hasattr(value, "_mpf_") and value._mpf_[1]:
            yield from self.binary(*map(int, value._mpf_[:3]))
        elif isinstance(value, numbers.Real | Decimal):
            yield from self.decimal(str(value))
        elif isinstance(value, list | tuple | range):
            yield from self.values(joined("[,]", value, self.key), depth)
        elif isinstance(value, Mapping) and self.key in ("let", "degree", "knots"):
            for index, (name, entry) in enumerate(value.items()):
                yield from [Token(",", self.key)] if index else []
                yield from self.values((name, Token("=" if self.key == "let" else ":", self.key), entry), depth)
        elif hasattr(type(value), "tolist"):
            yield from self.value(value.tolist(), depth + 1)
        elif type(value).__module__.startswith("numpy") and type(value).__name__ in (*_RECURRENCES, "poly1d"):
            yield from self.series(value)
        elif callable(value):
            remedy = "give its formula, as text such as 'exp(x)' or in SymPy"
            raise self.error(f"nothing can be proved about a Python function; {remedy}")
        else:
            raise self.error(f"a value of type {shown(type(value).__name__)} cannot be read; give text or a list")

    def text(self, value: str, is_member: bool) -> list[Token]:
        """Return the tokens of a text. As a member of a list of conditions, a union needs brackets."""
        text = value.strip(" ")
        tokens = tokenize(self.key, text[1:-1] if text[:1] + text[-1:] in _QUOTES else value)
        if has(tokens, "|", "||"):
            tokens = with_bars_as_calls(tokens)
        if len(tokens) > 1 and tokens[-1].kind == ",":  # The end of a pasted line.
            tokens.pop()
        check_brackets(tokens)
        return [Token("(", self.key), *tokens, Token(")", self.key)] if is_member and has(tokens, "or") else tokens

    def number(self, numerator: int, denominator: int) -> Token:
        if max(numerator.bit_length(), denominator.bit_length()) > limits.NUMBER_BITS:
            raise self.error(f"a number is past the limit of {limits.NUMBER_DIGITS:,} digits")
        return Token("number", self.key, number=fmpq(numerator, denominator))

    def decimal(self, text: str) -> Iterator[Token]:
        *sign, token = tokenize(self.key, text)
        if token.number is not None:
            yield Token("number", self.key, number=-token.number if sign else token.number)
        elif self.key == "norm" and not sign:
            yield token
        else:
            raise self.error(f"{shown(text)} is not a finite number")

    def binary(self, is_negative: int, mantissa: int, exponent: int) -> Iterator[Token]:
        """Yield a number of mpmath's exactly. But the double of a short decimal, such as mpf("0.1"), is that."""
        exponent = max(-limits.NUMBER_BITS, min(exponent, limits.NUMBER_BITS))  # Past that it is refused.
        token = self.number((-1) ** is_negative * mantissa << max(exponent, 0), 1 << max(-exponent, 0))
        if mantissa.bit_length() <= sys.float_info.mant_dig and abs(exponent) < sys.float_info.max_exp // 2:
            double = (-1) ** is_negative * math.ldexp(mantissa, exponent)
            if float(short := f"{double:.{sys.float_info.dig}g}") == double:
                return self.decimal(short)
        return iter([token])

    def series(self, value: Any) -> Iterator[Token]:
        """Yield a polynomial of NumPy's in powers of its symbol."""
        if type(value).__name__ == "poly1d":
            kind, name, rows = "Polynomial", value.variable, (value.coeffs[::-1], (0, 1), (0, 1))
        else:
            kind, name, rows = type(value).__name__, value.symbol, (value.coef, value.domain, value.window)
        check_limit(self.key, "the degree is", len(rows[0]) - 1, limits.degree(self.key, 1))
        coefficients, domain, window = ([rational(list(self.value(c, 1))) for c in row] for row in rows)
        if domain[0] == domain[1]:
            raise self.error("the domain of this series has no length")
        for power, c in enumerate(_in_powers(kind, coefficients, domain, window).coeffs() or [fmpq(0)]):
            yield from self.values((Token("+", self.key), c, self.symbol(name), Token("^", self.key), power), 0)

    def symbolic(self, node: Any, depth: int) -> Iterator[Token]:
        from certify.reading.syntax.symbolic import parts_of

        if node.is_Symbol or _is_sympy(node, "Indexed"):
            yield self.symbol(node.name)
        elif node.is_Rational:
            yield self.number(int(node.p), int(node.q))
        elif node.is_Float:
            double = float(node)
            is_double = node._prec == sys.float_info.mant_dig and sys.float_info.min <= abs(double) < math.inf
            yield from self.decimal(repr(double) if is_double else str(node))
        else:
            yield from self.values(parts_of(node, self.key), depth)

    def symbol(self, name: str) -> Token:
        first, *others = tokenize(self.key, name) or [Token("", self.key)]
        if others or first.kind not in WORDS:
            raise self.error(f"the symbol {shown(name)} needs a name of letters and digits, such as x1")
        if self.symbols.setdefault(first.text, name) != name:
            raise self.error(f"the symbols {shown(self.symbols[first.text])} and {shown(name)} are both {first.text}")
        return Token("name", self.key, first.text)


def _is_sympy(value: object, kind: str = "Basic") -> bool:
    return "sympy" in sys.modules and isinstance(value, getattr(sys.modules["sympy"], kind))


def _in_powers(kind: str, coefficients: Sequence[fmpq], domain: Sequence[fmpq], window: Sequence[fmpq]) -> fmpq_poly:
    """Return the sum of coefficients[n] P(n)(t), where t is the affine function that takes the domain to the window."""
    total, before, current = fmpq_poly(), fmpq_poly(), fmpq_poly([1])
    for n, coefficient in enumerate(coefficients):
        total += coefficient * current
        a, b, c, d = _RECURRENCES[kind](n)
        before, current = current, (fmpq_poly([b, a]) * current - c * before) / d
    slope = (window[1] - window[0]) / (domain[1] - domain[0])
    return total(fmpq_poly([window[0] - slope * domain[0], slope]))
