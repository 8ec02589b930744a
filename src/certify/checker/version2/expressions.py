"""The strict reader of expressions, one method for each line of the grammar."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from certify.checker import limits, text
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Root
from certify.problem.budget import spend, within
from certify.problem.constants import root_between, value_at
from certify.problem.expression import Expression, add, call, divide, expanded, folded, multiply, power, rational_value
from certify.problem.functions import FUNCTIONS, MAX_FUNCTION_ORDER, WithOrder

_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Za-z_][A-Za-z0-9_]*|[^ ]", re.DOTALL)
_DIGITS = re.compile(r"[0-9]+")
# Reading one character costs about this many nanoseconds.
_CHARACTER_COST = 2000


class ExpressionReader:
    """Reads expressions of a ring. With a field, `_a` stands for its generator."""

    def __init__(self, ring: fmpq_mpoly_ctx, field: Root | None = None) -> None:
        self.ring, self.field = ring, field
        self.names: dict[str, Expression] = dict(zip(ring.names(), ring.gens()))
        self.roots: dict[tuple[str, ...], Expression] = {}  # By their tokens, so that each is checked once.
        if field:
            self.names[GENERATOR] = root_between(field.polynomial, *field.interval, ring)

    def as_written(self, value: Any) -> Expression:
        """Read an expression of the problem, and keep its abbreviations, such as tan."""
        u = _Parser(value, self, is_stated=True).whole()
        depth = folded(lambda _: 0, lambda _, depths: 1 + max(depths, default=0))(u)
        within(depth, limits.MAX_DEPTH, "operations inside one another")
        return u

    def __call__(self, value: Any) -> Expression:
        """Read an expression, and expand it."""
        return expanded(_Parser(value, self, is_stated=False).whole())

    def constant(self, value: Any) -> Expression:
        """Read a constant that is defined, and expand it."""
        number = self(value)
        names = {token for token, after in pairwise([*_TOKEN.findall(value), ""]) if after != "("}
        require(names.isdisjoint(self.ring.names()), f"{text.quoted(value)} is not a constant")
        value_at(number, ())
        return number


# The reader of a certificate's proofs for each ring. A condition of convexity has a ring of its own.
Readers = Callable[[fmpq_mpoly_ctx], ExpressionReader]


class _Parser:
    """Multiplies polynomials out as it reads. In the problem a sum such as x - x is rejected, as it is no constant."""

    def __init__(self, source: Any, reader: ExpressionReader, is_stated: bool) -> None:
        require(isinstance(source, str), f"expected an expression in a string, found {text.quoted(source)}")
        spend(_CHARACTER_COST * len(source))
        self.source, self.ring, self.names, self.roots = source, reader.ring, reader.names, reader.roots
        self.is_stated, self.names_read = is_stated, 0
        self.all_tokens = ("", *reversed(_TOKEN.findall(source)))
        self.tokens, self.depth = list(self.all_tokens), 0

    def whole(self) -> Expression:
        u = self._sum()
        self._expect("")
        return u

    def _takes(self, token: str) -> bool:
        if found := self.tokens[-1] == token:
            self.tokens.pop()
        return found

    def _expect(self, token: str) -> None:
        require(self._takes(token), f"{text.quoted(self.source)} is not an expression")

    def _sum(self) -> Expression:
        before = self.names_read
        terms = [self._product(negated=self._takes("-"))]
        while self.tokens[-1] in ("+", "-"):
            terms.append(self._product(negated=self.tokens.pop() == "-"))
        total = add(*terms)
        has_cancelled = self.is_stated and total.is_constant() and self.names_read > before
        require(not has_cancelled, f"the variables cancel from a part of {text.quoted(self.source)}")
        return total

    def _product(self, negated: bool) -> Expression:
        factors = [self.ring.constant(-1), self._power()] if negated else [self._power()]
        while self.tokens[-1] in ("*", "/"):
            if self.tokens.pop() == "*":
                factors.append(self._power())
            else:
                factors = [divide(multiply(*factors), self._power())]
        return multiply(*factors)

    def _power(self) -> Expression:
        base = self._primary()
        if not self._takes("^"):
            return base
        if not self._takes("("):
            return power(base, self._exponent_digits(limits.MAX_LATER_DEGREE))
        sign, top = -1 if self._takes("-") else 1, self._exponent_digits()
        bottom = self._exponent_digits() if self._takes("/") else 1
        require(bottom != 0, "a denominator is zero")
        self._expect(")")
        return power(base, fmpq(sign * top, bottom))

    def _exponent_digits(self, limit: int = limits.MAX_DEGREE) -> int:
        require(bool(_DIGITS.fullmatch(self.tokens[-1])), f"{text.quoted(self.source)} has no valid exponent")
        number = int(text.rational(self.tokens.pop()).p)
        within(number, limit, "on an exponent")
        return number

    def _primary(self) -> Expression:
        if self._takes("("):
            arguments = self._bracketed()
            require(len(arguments) == 1, f"{text.quoted(self.source)} is not an expression")
            return arguments[0]
        require(self.tokens[-1] != "", f"{text.quoted(self.source)} is not an expression")
        token = self.tokens.pop()
        if _DIGITS.match(token):
            return self.ring.constant(text.rational(token))
        if self._takes("("):
            left, u = len(self.tokens), self._call(token, self._bracketed())
            return self.roots.setdefault(self.all_tokens[len(self.tokens) : left], u) if token == "rootof" else u
        require(token in self.names, f"{text.quoted(token)} is not a name that this expression may use")
        self.names_read += 1
        return self.names[token]

    def _bracketed(self) -> list[Expression]:
        """Read what stands between a bracket that is open and its partner."""
        self.depth += 1
        within(self.depth, limits.MAX_NESTING, "brackets open at once")
        arguments = [] if self.tokens[-1] == ")" else [self._sum()]
        while self._takes(","):
            arguments.append(self._sum())
        self._expect(")")
        self.depth -= 1
        return arguments

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        if name == "rootof":
            require(len(arguments) >= 3 and all(u.is_constant() for u in arguments), "rootof takes 3 or more constants")
            require(all(rational_value(u) is not None for u in arguments[:2]), "the ends in rootof must be rational")
            within(len(arguments) - 2, limits.MAX_ROOT_DEGREE, "on the degree of an algebraic number")
            if self.is_stated:
                value_at(expanded(call(name, arguments, self.ring)), ())
        else:
            fits = name in FUNCTIONS and FUNCTIONS[name].arity == len(arguments)
            if fits and isinstance(FUNCTIONS[name], WithOrder):
                order = rational_value(arguments[0])
                fits = order is not None and order.q == 1 and 0 <= order <= MAX_FUNCTION_ORDER
            require(fits, f"no function {text.quoted(name)} takes these arguments")
        return call(name, arguments, self.ring)
