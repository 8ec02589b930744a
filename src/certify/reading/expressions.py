"""The grammar of a polynomial, read by recursive descent straight into exact arithmetic.

sum     = product {("+" | "-") product}
product = power {["*" | "/"] power}
power   = {"+" | "-"} atom ["^" power]
atom    = number | name | bracketed sum | function "(" sum {"," sum} ")" | frac atom atom | radical atom
"""

import re
from collections.abc import Callable
from dataclasses import replace

from flint import fmpq, fmpq_mpoly

from certify.reading import limits
from certify.reading.arithmetic import Arithmetic, constant_value, height
from certify.reading.names import is_call, unknown_name
from certify.reading.tokens import CLOSING, DECIMAL_COMMA, OPENING, RELATIONS, WORDS, Token, Tokens

_FACTORS = (*WORDS, "frac", "radical", *OPENING)


def polynomial(tokens: Tokens, arithmetic: Arithmetic) -> fmpq_mpoly:
    """Return the value of one or more tokens with paired brackets, or raise InputError at the place of the fault."""
    parser = _Parser(tokens, arithmetic)
    value = parser.sum()
    parser.expect("end")
    arithmetic.admit(len(value), height(value), 0, tokens[0])
    return value


def rational(tokens: Tokens) -> fmpq:
    """Return the value of tokens that use no variable. "1 -1" is refused, as it may be two numbers."""
    for before, sign, after in zip(tokens, tokens[1:], tokens[2:]):
        if (before.kind, sign.kind) == ("number", "-") and before.end < sign.start and sign.end == after.start:
            raise sign.error("a comma is missing between two numbers")
    return sum(polynomial(tokens, Arithmetic(())).coeffs(), fmpq(0))


class _Parser:
    """The position in one expression. Each method reads the rule of its name."""

    def __init__(self, tokens: Tokens, arithmetic: Arithmetic) -> None:
        self.tokens = [*tokens, replace(tokens[-1], kind="end", start=tokens[-1].end)]
        self.arithmetic = arithmetic
        self.index = 0
        self.depth = 0
        self.variables_read = 0
        self.unknowns: list[str] = []  # One for each root(...) that is open; "" until its unknown has been met.

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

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
            raise token.error("a polynomial or a number is needed here, not a list")
        if token.kind == "number":
            raise token.error("an operator is missing before this number; write * or ^")
        if token.kind in RELATIONS:
            raise token.error(f"a polynomial is needed here, with no '{token.kind}'")
        raise token.error(f"'{token.kind}' is not expected here" if kind == "end" else f"'{kind}' is expected here")

    def sum(self) -> fmpq_mpoly:
        first, terms = self.next, [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())
        return self.arithmetic.sum(terms, first)

    def product(self) -> fmpq_mpoly:
        """Read 1/2x as x/2, the only polynomial that it can mean. Refuse 1/2c for a number c, which has two values."""
        start = self.index + (self.next.kind in ("+", "-"))
        value, open_divisor = self.power(), False
        while self.next.kind in ("*", "/", *_FACTORS):
            at, seen = self.next, self.variables_read
            if at.kind in ("*", "/"):
                self.take()
                open_divisor = at.kind == "/" and self.next.kind not in OPENING
            is_after_whole = at.kind == "frac" and self.index == start + 1 and self.tokens[start].kind == "number"
            factor = self.power()
            if is_after_whole and factor.is_constant():
                raise at.error("a number before a fraction is ambiguous: write + or * between them")
            if at.kind == "/":
                factor = self.arithmetic.inverse(factor, at)
            elif open_divisor and self.variables_read == seen:
                raise at.error("a/bc is ambiguous: write a/(b*c) or (a/b)*c")
            else:
                open_divisor = False
            value = self.arithmetic.product(value, factor, at)
        return value

    def power(self) -> fmpq_mpoly:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        value = self.nested(self.atom)
        if self.next.kind == "^":
            at = self.take()
            exponent = constant_value(self.nested(self.power))
            if exponent is None:
                raise at.error("this is not a polynomial: an exponent must be a whole number")
            value = self.arithmetic.power(value, exponent, at)
        return -value if negative else value

    def nested(self, rule: Callable[[], fmpq_mpoly]) -> fmpq_mpoly:
        """Read a rule one level down. Towers of powers and roots nest as brackets do."""
        if self.depth > limits.NESTING + 1:
            raise self.next.error(f"the expression is nested past the limit of {limits.NESTING}")
        self.depth += 1
        value = rule()
        self.depth -= 1
        return value

    def atom(self) -> fmpq_mpoly:
        called = is_call(self.tokens, self.index, self.arithmetic.names)
        token = self.take()
        if token.kind == "number":
            return self.arithmetic.context.constant(token.number)
        if called:
            return self.call(token)
        if token.kind in WORDS:
            return self.name(token)
        if token.kind in OPENING:
            value = self.sum()
            self.expect(CLOSING[OPENING.index(token.kind)])
            return value
        if token.kind == "frac":
            return self.fraction(token)
        if token.kind == "radical":
            order = self.whole(self.nested(self.atom), token) if self.next.kind == "[" else 2
            if order < 1:
                raise token.error("the order of a root must be positive")
            return self.arithmetic.power(self.nested(self.atom), fmpq(1, order), token)
        raise token.error("a number, a variable or a bracket is missing")

    def name(self, token: Token) -> fmpq_mpoly:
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
        following = self.tokens[self.index : self.index + 3]
        if not is_number and [t.kind for t in following] == ["(", "number", ")"] and following[1].text.isdigit():
            name, index = token.text, following[1].text[: limits.NAME_LENGTH]
            raise token.error(f"this is ambiguous: write {name}{index} for a variable, or {index}*{name}")
        return self.arithmetic.reduced(names[token.text], token)

    def fraction(self, at: Token) -> fmpq_mpoly:
        if self.next.kind == "number" and re.fullmatch("[0-9]{2}", self.next.text):  # \frac12 is a half.
            top, bottom = (self.arithmetic.context.constant(int(digit)) for digit in self.take().text)
        else:
            top, bottom = self.nested(self.atom), self.nested(self.atom)
        return self.arithmetic.product(top, self.arithmetic.inverse(bottom, at), at)

    def call(self, function: Token) -> fmpq_mpoly:
        self.take()
        if function.text == "root":
            self.arithmetic.unknown(function)
            seen = self.variables_read
            self.unknowns.append("")
            equation = self.sum()
            self.unknowns.pop()
            self.variables_read = seen
            if self.next.kind == ")":
                raise function.error("root needs a number near the root too, as in root(t^2 - 2, 1.4)")
            self.expect(",")
            near = constant_value(self.sum())
            self.expect(")")
            if near is None:
                raise function.error("root(polynomial, near) needs a rational number for near, such as 1.41")
            return self.arithmetic.root(equation, near, function)
        if function.text in ("T", "U"):
            n = self.whole(self.sum(), function)
            self.expect(",")
        argument = self.sum()
        self.expect(")")
        if function.text == "sqrt":
            return self.arithmetic.power(argument, fmpq(1, 2), function)
        index = function.text[1:]
        return self.arithmetic.chebyshev(function.text[0], int(index) if index else n, argument, function)

    def whole(self, value: fmpq_mpoly, at: Token) -> int:
        number = constant_value(value)
        if number is None or number.q != 1:
            raise at.error("a whole number must come first here, as in T(3,x)")
        return int(number.p)
