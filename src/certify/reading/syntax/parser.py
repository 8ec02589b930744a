"""The grammar of an expression, read by recursive descent straight into exact arithmetic.

sum     = product {("+" | "-") product}
product = power {["*" | "/"] power}
power   = {"+" | "-"} atom ["^" power]
atom    = number | name | "pi" | bracketed sum | function "(" sum {"," sum} ")" | frac atom atom | radical atom
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from flint import fmpq

from certify.problem.expression import Call, Expression, rational_value
from certify.reading import limits
from certify.reading.syntax.names import is_call, unknown_name, with_products
from certify.reading.syntax.tokens import DECIMAL_COMMA, OPENING, RELATIONS, WORDS, Token, Tokens, shown, source_text

_NEEDS_WHOLE_NUMBER = "a whole number must come first here, as in T(3,x)"

Value = TypeVar("Value", bound=Expression)


class Arithmetic(Protocol[Value]):
    """What the parser computes with. An operation that is refused raises InputError at the token that asked for it.

    In root(t^2 - 2, 1.4), `unknown` gives the value of t. `finished` checks the value of the whole text.
    """

    variables: tuple[str, ...]
    names: dict[str, Value]

    def constant(self, number: fmpq | int, /) -> Value: ...
    def negative(self, u: Value, at: Token, /) -> Value: ...
    def sum(self, terms: list[Value], at: Token, /) -> Value: ...
    def product(self, u: Value, v: Value, at: Token, /) -> Value: ...
    def quotient(self, u: Value, v: Value, at: Token, /) -> Value: ...
    def power(self, u: Value, exponent: Value, at: Token, /) -> Value: ...
    def chebyshev(self, kind: str, n: int, u: Value, at: Token, /) -> Value: ...
    def function(self, at: Token, arguments: list[Value], /) -> Value: ...
    def unknown(self, at: Token, /) -> Value: ...
    def root(self, u: Value, near: fmpq, at: Token, /) -> Value: ...
    def finished(self, u: Value, at: Token, /) -> Value: ...


def parse(tokens: Tokens, arithmetic: Arithmetic[Value]) -> Value:
    """Return the value of one or more tokens with paired brackets, or raise InputError at the place of the fault."""
    return Parser(with_products(tokens, arithmetic.names), arithmetic).whole_text()


def _two_readings(top: Tokens, divisor: Tokens, factor: Tokens) -> str:
    """Return why a/bc is refused, given the tokens of "a/", "b" and "c"."""
    a, b, c = map(source_text, (top, divisor, factor))
    if not (a and b and c) or divisor[-1].end > factor[0].start:
        a, b, c = "a/", "b", "c"
    return f"a/bc is ambiguous: write {shown(f'{a}({b}*{c})', 60)} or {shown(f'{a}{b}*{c}', 60)}"


class Parser(Generic[Value]):
    """The position in one expression. A method that is named for a rule of the grammar reads that rule."""

    def __init__(self, tokens: Tokens, arithmetic: Arithmetic[Value]) -> None:
        self.tokens = [*tokens, replace(tokens[-1], kind="end", start=tokens[-1].end)]
        self.arithmetic: Arithmetic[Value] = arithmetic
        self.index = 0
        self.depth = 0
        self.variables_read = 0
        self.unknowns: list[str] = []  # One for each root(...) that is open; "" until its unknown has been met.

    def whole_text(self) -> Value:
        value = self.sum()
        self.expect("end")
        return self.arithmetic.finished(value, self.tokens[0])

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def is_next(self, *kinds: str) -> bool:
        return tuple(token.kind for token in self.tokens[self.index : self.index + len(kinds)]) == kinds

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def expect(self, kind: str) -> None:
        token = self.take()
        if token.kind == kind:
            return
        if token.between_digits:
            raise token.error(DECIMAL_COMMA)
        if token.kind == "," and not token.source:
            raise token.error("one expression is needed here, not a list")
        if token.kind == "number":
            raise token.error("an operator is missing before this number; write * or ^")
        if token.kind in RELATIONS:
            raise token.error(f"an expression is needed here, with no '{token.kind}'")
        raise token.error(f"'{token.kind}' is not expected here" if kind == "end" else f"'{kind}' is expected here")

    def sum(self) -> Value:
        first, terms = self.next, [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        return self.arithmetic.sum(terms, first)

    def product(self) -> Value:
        """Read 1/2x as x/2, and 1/(2pi)exp(x) as exp(x)/(2pi).

        Refuse 1/2c for a number c, 1/2sqrt(x), 1/xy, sin(x)/2x and 1/(1+x)(2+x), which are written for either value.
        """
        start, read_at_start = self.index + (self.next.kind in ("+", "-")), self.variables_read
        value = self.power()
        divisor = None  # Where the factor before starts, if it follows "/".
        is_like_2 = is_like_2pi = False  # Whether that is a plain number, as in 1/2x, or a bracketed constant.
        while self.next.kind in ("*", "/") or (self.next.starts_value and self.next.kind != "number"):
            at, read_before = self.next, self.variables_read
            self.index += (has_operator := at.kind in ("*", "/"))
            first, is_bracketed = self.index, self.next.kind in OPENING
            is_after_number = first == start + 1 and self.tokens[start].kind == "number"
            factor = self.power()
            if at.kind == "frac" and is_after_number and factor.is_constant():
                raise at.error("a number before a fraction is ambiguous: write + or * between them")
            varies = self.variables_read > read_before
            if divisor and not has_operator:
                is_number = is_like_2pi or (is_like_2 and not isinstance(factor, Call))
                if not (is_number and varies and read_before == read_at_start):
                    cuts = pairwise((start, divisor, first, self.index))
                    raise at.error(_two_readings(*(self.tokens[i:j] for i, j in cuts)))
            value = (self.arithmetic.quotient if at.kind == "/" else self.arithmetic.product)(value, factor, at)
            divisor = first if at.kind == "/" else None
            is_like_2, is_like_2pi = self.is_plain_number(factor), is_bracketed and not varies
        return value

    def is_plain_number(self, value: Value) -> bool:
        """Return whether the value is a polynomial in no variable. A candidate's ring has names for numbers too."""
        return not isinstance(value, Call) and max(value.degrees()[: len(self.arithmetic.variables)], default=0) <= 0

    def power(self) -> Value:
        negative, first = False, self.next
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        value = self.nested(self.atom)
        if self.next.kind == "^":
            at = self.take()
            value = self.arithmetic.power(value, self.nested(self.power), at)
        return self.arithmetic.negative(value, first) if negative else value

    def nested(self, rule: Callable[[], Value]) -> Value:
        """Read a rule one level down. Towers of powers and roots nest as brackets do."""
        if self.depth > limits.NESTING + 1:
            raise self.next.error(f"the expression is nested past the limit of {limits.NESTING}")
        self.depth += 1
        value = rule()
        self.depth -= 1
        return value

    def atom(self) -> Value:
        called = is_call(self.tokens, self.index, self.arithmetic.names)
        token = self.take()
        if token.kind == "number":
            return self.arithmetic.constant(token.number or 0)
        if token.kind == "pi":
            self.index += 2 * self.is_next("(", ")")
            return self.arithmetic.function(token, [])
        if called or token.kind == "function":
            return self.call(token)
        if token.kind in WORDS:
            return self.name(token)
        if token.kind in OPENING:
            value = self.sum()
            self.expect(token.closing_kind)
            return value
        if token.kind == "frac":
            return self.fraction(token)
        if token.kind == "radical":
            order = self.whole_number(self.nested(self.atom), token) if self.next.kind == "[" else 2
            if order < 1:
                raise token.error("the order of a root must be positive")
            return self.arithmetic.power(self.nested(self.atom), self.arithmetic.constant(fmpq(1, order)), token)
        raise token.error("a number, a variable or a bracket is missing")

    def name(self, token: Token) -> Value:
        names = self.arithmetic.names
        is_number = token.text in names and token.text not in self.arithmetic.variables
        self.variables_read += not is_number
        if self.unknowns and not is_number:
            if self.unknowns[-1] not in ("", token.text):
                raise token.error(f"the polynomial of a root has one unknown, and that is {self.unknowns[-1]}")
            self.unknowns[-1] = token.text
            return self.arithmetic.unknown(token)
        if token.text not in names:
            raise unknown_name(token, list(names))
        if not is_number and self.is_next("(", "number", ")") and self.tokens[self.index + 1].text.isdigit():
            name, index = token.text, self.tokens[self.index + 1].text[: limits.NAME_LENGTH]
            raise token.error(f"this is ambiguous: write {name}{index} for a variable, or {index}*{name}")
        return names[token.text]

    def fraction(self, at: Token) -> Value:
        if self.next.kind == "number" and re.fullmatch("[0-9]{2}", self.next.text):  # \frac12 is a half.
            top, bottom = (self.arithmetic.constant(int(digit)) for digit in self.take().text)
        else:
            top, bottom = self.nested(self.atom), self.nested(self.atom)
        return self.arithmetic.quotient(top, bottom, at)

    def arguments(self) -> list[Value]:
        closer, found = self.take().closing_kind, [self.sum()]
        while self.next.kind == ",":
            self.take()
            found.append(self.sum())
        self.expect(closer)
        return found

    def call(self, function: Token) -> Value:
        if function.text == "root":
            return self.root(function)
        name, arguments = function.text, self.arguments()
        if function.kind == "function" and name != "sqrt":
            return self.arithmetic.function(function, arguments)
        if len(arguments) != (count := 2 if name in ("T", "U") else 1):
            raise function.error(f"{name} takes {'one argument' if count == 1 else 'two arguments, as in T(3,x)'}")
        if name == "sqrt":
            return self.arithmetic.power(arguments[0], self.arithmetic.constant(fmpq(1, 2)), function)
        n = int(name[1:]) if name[1:] else self.whole_number(arguments[0], function)
        return self.arithmetic.chebyshev(name[0], n, arguments[-1], function)

    def root(self, function: Token) -> Value:
        self.take()
        self.arithmetic.unknown(function)
        read_before = self.variables_read
        self.unknowns.append("")
        equation = self.sum()
        self.unknowns.pop()
        self.variables_read = read_before
        if self.next.kind == ")":
            raise function.error("root needs a number near the root too, as in root(t^2 - 2, 1.4)")
        self.expect(",")
        near = rational_value(self.sum())
        self.expect(")")
        if near is None:
            raise function.error("root(polynomial, near) needs a rational number for near, such as 1.41")
        return self.arithmetic.root(equation, near, function)

    def whole_number(self, value: Value, at: Token, cause: str = _NEEDS_WHOLE_NUMBER) -> int:
        number = rational_value(value)
        if number is None or number.q != 1:
            raise at.error(cause)
        return int(number.p)
