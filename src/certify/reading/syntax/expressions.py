"""Arithmetic on any expression. Polynomials are expanded; the rest stays as typed, with sums and products flat.

Each constant is shown to be defined as it is built. Whether a function is defined on its set is for the proof.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import ceil

from flint import fmpq, fmpq_mpoly

from certify.errors import Rejected
from certify.problem import expression
from certify.problem.constants import Undefined, ball_of, sign
from certify.problem.expression import Call, Expression, expanded, rational_value
from certify.problem.functions import FUNCTIONS, WithOrder
from certify.problem.intervals import univariate
from certify.reading import limits
from certify.reading.syntax.polynomials import PolynomialArithmetic, rational_root
from certify.reading.syntax.roots import nearest_roots
from certify.reading.syntax.tokens import Token, check_limit


def cause_of(error: Rejected) -> str:
    """Return why exact work failed, in words that suit a problem and not a certificate."""
    if isinstance(error, Undefined):
        return f"this has no value: {error}"
    if "bits of precision" in str(error):
        return f"a constant may be 0, or two equal, and that cannot be decided: it is {error}"
    return str(error).partition(": the certificate")[0]


@contextmanager
def errors_at(at: Token) -> Iterator[None]:
    """Raise InputError at the token if exact work on constants meets an undefined one, or a limit."""
    try:
        yield
    except Rejected as error:
        raise at.error(cause_of(error)) from None


def _flat(name: str, operands: Sequence[Expression]) -> tuple[list[fmpq_mpoly], list[Call]]:
    """Return the polynomials and the calls among the terms of a sum, or the factors of a product."""
    parts = [v for u in operands for v in (u.arguments if isinstance(u, Call) and u.name == name else (u,))]
    return [u for u in parts if isinstance(u, fmpq_mpoly)], [u for u in parts if isinstance(u, Call)]


class ExpressionArithmetic:
    """The operations on expressions of the problem's ring. Each raises InputError at the token that asked for it."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.polynomials = PolynomialArithmetic(variables or ("_",))  # The unknown of root(...) borrows a variable.
        self.variables, self.context = tuple(variables), self.polynomials.context
        self.names: dict[str, Expression] = dict(zip(variables, self.context.gens()))
        self._sizes: dict[int, tuple[Call, tuple[int, int, int]]] = {}

    def constant(self, number: fmpq | int) -> Expression:
        return self.context.constant(number)

    def negative(self, u: Expression, at: Token) -> Expression:
        return -u if isinstance(u, fmpq_mpoly) else self.product(self.constant(-1), u, at)

    def sum(self, terms: list[Expression], at: Token) -> Expression:
        polynomials, calls = _flat("+", terms)
        total = self.polynomials.sum(polynomials or [self.context.constant(0)], at)
        return self.checked(expression.add(total, *calls), at) if calls else total

    def product(self, u: Expression, v: Expression, at: Token) -> Expression:
        polynomials, calls = _flat("*", (u, v))
        if len(polynomials) == 2:
            polynomials = [self.polynomials.product(polynomials[0], polynomials[1], at)]
        return self.checked(expression.multiply(*polynomials, *calls), at) if calls else polynomials[0]

    def quotient(self, u: Expression, v: Expression, at: Token) -> Expression:
        if isinstance(v, fmpq_mpoly) and v.is_constant():
            return self.product(u, self.polynomials.inverse(v, at), at)
        return self.checked(expression.divide(u, v), at)

    def power(self, u: Expression, exponent: Expression, at: Token) -> Expression:
        r = rational_value(exponent)
        if r is None:
            if any(u == self.names[name] for name in ("e", "E") if name in self.variables):
                raise at.error("e is a variable here, and not Euler's number; write exp(x) for e^x")
            return self.checked(Call("pow", (u, exponent), self.context), at)
        if isinstance(u, fmpq_mpoly) and _is_polynomial_power(u, r):
            return self.polynomials.power(u, self.context.constant(r), at)
        if r < 0:
            return self.quotient(self.constant(1), self.power(u, self.constant(-r), at), at)
        check_limit(at, "the exponent is", int(max(r.p, r.q)), limits.EXPONENT, "{} in its numerator or denominator")
        return self.checked(expression.power(u, r), at)

    def chebyshev(self, kind: str, n: int, u: Expression, at: Token) -> Expression:
        if isinstance(u, fmpq_mpoly):
            return self.polynomials.chebyshev(kind, n, u, at)
        outer = self.polynomials.chebyshev(kind, n, self.context.gen(0), at)
        if outer.is_constant():  # The argument must be defined all the same.
            return self.sum([outer, self.product(self.constant(0), u, at)], at)
        powers = (self.power(u, self.constant(int(k[0])), at) if k[0] else self.constant(1) for k in outer.monoms())
        return self.sum([self.product(self.constant(c), v, at) for c, v in zip(outer.coeffs(), powers)], at)

    def function(self, at: Token, arguments: list[Expression]) -> Expression:
        """Return the token's function at the arguments. `max` and `min` take two or more."""
        name = at.text
        if name in ("max", "min") and len(arguments) > 2:
            half = len(arguments) // 2
            halves = (arguments[:half], arguments[half:])
            arguments = [self.function(at, part) if len(part) > 1 else part[0] for part in halves]
        if name == "rootof":
            return self._rootof(arguments, at)
        if len(arguments) != (count := 1 if name == "log10" else FUNCTIONS[name].arity):
            raise at.error(f"{name} takes {('no argument', 'one argument', 'two arguments')[count]}")
        if name == "pow":
            return self.power(arguments[0], arguments[1], at)
        if name == "log10":
            top, bottom = (self.checked(Call("log", (u,), self.context), at) for u in (*arguments, self.constant(10)))
            return self.quotient(top, bottom, at)
        if isinstance(FUNCTIONS[name], WithOrder):
            return self._of_order(name, arguments[0], arguments[1], at)
        if name == "cbrt" and arguments[0].is_constant():  # As a power it is known to be algebraic.
            with errors_at(at):
                side = self.constant(sign(expanded(arguments[0])))
            root = self.power(self.product(side, arguments[0], at), self.constant(fmpq(1, 3)), at)
            return self.product(side, root, at)
        numbers = [number for u in arguments if (number := rational_value(u)) is not None]
        if name in ("abs", "max", "min") and len(numbers) == len(arguments):
            return self.constant(min(numbers) if name == "min" else max(numbers) if name == "max" else abs(numbers[0]))
        return self.checked(Call(name, tuple(arguments), self.context), at)

    def _of_order(self, name: str, order: Expression, u: Expression, at: Token) -> Expression:
        """Return a function that has an order. That of a Bessel function may be negative."""
        n = rational_value(order)
        if n is None or n.q != 1 or (n < 0 and not name.startswith("bessel")):
            raise at.error(f"{name} takes a whole number first, as in {name}(0, x)")
        check_limit(at, "the order is", abs(int(n)), limits.FUNCTION_ORDER)
        member = self.checked(expression.call(name, [self.constant(abs(n)), u], self.context), at)
        return self.negative(member, at) if name == "besselj" and n < 0 and n.p % 2 else member

    def _rootof(self, arguments: list[Expression], at: Token) -> Expression:
        has_ends = len(arguments) > 2 and all(rational_value(end) is not None for end in arguments[:2])
        if not has_ends or not all(u.is_constant() for u in arguments):
            raise at.error("rootof(a, b, c0, c1, ...) takes two rational ends, and then constant coefficients")
        check_limit(at, "the root is", len(arguments) - 2, limits.WORKING_FIELD_DEGREE, "degree {}")
        return self.checked(Call("rootof", tuple(arguments), self.context), at)

    def unknown(self, at: Token) -> Expression:
        return self.context.gen(0)

    def root(self, u: Expression, near: fmpq, at: Token) -> Expression:
        """Return the real root of a rational polynomial that is nearest to a number."""
        if not isinstance(u, fmpq_mpoly) or u.is_constant():
            raise at.error("root(polynomial, near) needs a rational polynomial here, as in root(t^2 - 2, 1.4)")
        check_limit(at, "the root is", int(u.total_degree()), limits.WORKING_FIELD_DEGREE, "degree {}")
        with errors_at(at):
            roots = nearest_roots(univariate(u), near, self.context)
        if len(roots) != 1:
            raise at.error("two roots are equally near to this number" if roots else "this polynomial has no real root")
        return roots[0]

    def finished(self, u: Expression, at: Token) -> Expression:
        return self.polynomials.finished(u, at) if isinstance(u, fmpq_mpoly) else u

    def checked(self, u: Expression, at: Token) -> Expression:
        """Return the expression, or raise InputError if it is past a limit or is a constant with no value."""
        depth, parts, degree = self._size(u)
        check_limit(at, "the expression is nested", depth, limits.DEPTH, "{} operations")
        check_limit(at, "the expression is", parts, limits.PARTS, "{} operations and terms")
        check_limit(at, "the degree is", degree, limits.degree(at.key, len(self.polynomials.variables)))
        if isinstance(u, Call) and u.name not in ("+", "*"):
            with errors_at(at):
                if u.is_constant():
                    ball_of(expanded(u))
                elif u.name == "/" and u.arguments[1].is_constant() and sign(expanded(u.arguments[1])) == 0:
                    raise at.error("this divides by zero")
        return u

    def _size(self, u: Expression) -> tuple[int, int, int]:
        """Return the depth, the calls and terms in the text, and the degree, where sin(u) has that of u."""
        if isinstance(u, fmpq_mpoly):
            return 0, len(u), self.polynomials.degree(u)
        if id(u) not in self._sizes:
            depths, parts, degrees = zip((0, 0, 0), *map(self._size, u.arguments))  # The zeros serve pi().
            degree = sum(degrees) if u.name == "*" else max(degrees)
            degree = int(ceil(degree * u.exponent)) if u.name == "^" else degree
            self._sizes[id(u)] = u, (1 + max(depths), 1 + sum(parts), degree)
        return self._sizes[id(u)][1]


def _is_polynomial_power(p: fmpq_mpoly, exponent: fmpq) -> bool:
    """Return whether p^exponent is left to polynomial arithmetic: it is rational, or is refused there, as (-1)^0.5."""
    number = rational_value(p)
    if number is None:
        return exponent.q == 1 and exponent >= 0
    if exponent.q == 1 or number < 0:
        return True
    return exponent.q <= limits.WORKING_FIELD_DEGREE and rational_root(number, int(exponent.q)) is not None
