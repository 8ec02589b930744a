"""Proofs that an expression is identically 0, by the four steps of "Exact zeros" in docs/format-2.md."""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.errors import Rejected
from certify.problem.balls import Unclear, enclose, enclosing
from certify.problem.budget import doubling_precisions, paid_power, paid_product, within
from certify.problem.expression import Call, Expression, folded, power

MAX_SYMBOLS = 128
MAX_PRECISION = 2**20

# A numerator, and a denominator that is nowhere 0 on the set at hand.
Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


@dataclass(frozen=True)
class Symbol:
    """A call, such as exp(x) or sqrt(2), that is treated as one more variable. Its *place* is its index in the ring.

    A root has an equation, whose leading coefficient is never 0. An algebraic constant also has a bound on its
    logarithmic height, in bits, and a tower: the places of all the symbols that its equation depends on.
    """

    call: Expression
    kind: str
    arguments: list[Quotient]
    equation: fmpq_mpoly | None = None
    height: float | None = None
    tower: frozenset[int] = frozenset()


class Identities:
    """Writes expanded expressions as quotients of polynomials, on a set where `sign_in` tells the signs that matter.

    `sign_in(call)` raises unless the call is defined on the set, given that its arguments are. For `abs` and `sign` it
    returns a sign that the argument has, if it is not 0. For a fractional power it may return 0, if the base is 0.
    """

    def __init__(self, variables: tuple[str, ...], sign_in: Callable[[Call], int], symbols: int = MAX_SYMBOLS) -> None:
        # A later symbol comes first in the order of terms, so that division by its equation lowers its power.
        self._size = min(symbols, MAX_SYMBOLS)
        self._ring = fmpq_mpoly_ctx.get((*(f"_s{i}" for i in range(self._size)), *variables), "lex")
        self._one, self._sign_in = self._ring.constant(1), sign_in
        self._symbols: dict[int, Symbol] = {}
        self.quotient = folded(lambda g: (g.project_to_context(self._ring), self._one), self._node)

    def vanishes(self, u: Expression) -> bool:
        """Return True only if the expression is defined and 0 on the set."""
        return self._is_zero(self.quotient(u)[0])

    def adopt_symbols(self, other: "Identities") -> None:
        """Start from the symbols of a set that holds this one, so that its quotients keep their meaning."""
        self._symbols = dict(other._symbols)

    def equal(self, u: Quotient, v: Quotient) -> bool:
        """Return True only if the two are equal on the set."""
        return self._is_zero(u[0] - v[0] if u[1] == v[1] else paid_product(u[0], v[1]) - paid_product(v[0], u[1]))

    def _node(self, part: Call, arguments: list[Quotient]) -> Quotient:
        sign, one = self._sign_in(part), self._one
        match part.name, arguments:
            case "+", [(top, bottom), *others]:
                for n, d in others:
                    common = bottom.gcd(d)
                    top = paid_product(top, d / common) + paid_product(n, bottom / common)
                    bottom = paid_product(bottom, d / common)
                return top, bottom
            case "*", [(top, bottom), *others]:
                for n, d in others:
                    top, bottom = paid_product(top, n), paid_product(bottom, d)
                return top, bottom
            case "/", [(a, b), (c, d)]:
                if c.is_zero():  # The facts of an empty set can show that 0 is positive.
                    raise Rejected("a denominator is identically 0")
                return paid_product(a, d), paid_product(b, c)
            case "^", [(n, d), _] if not part.is_root:
                return paid_power(n, int(part.exponent.p)), paid_power(d, int(part.exponent.p))
            case "^", [base, _]:
                root = self._root(part, base) if sign else 0 * one
                return paid_power(root, int(part.exponent.p)), one
            case "abs", [(n, d)]:
                return sign * n, d
            case "sign", _:
                return sign * one, one
            case "rootof", [_, _, *coefficients]:
                return self._algebraic(part, "rootof", arguments, coefficients), one
        exact = None if part.name == "pi" else self._exact_value(part, *arguments)
        return (self._symbol(Symbol(part, part.name, arguments)) if exact is None else exact * one), one

    def _exact_value(self, part: Call, u: Quotient) -> int | None:
        """Return the value of an elementary function at u, if its record lists that."""
        if (function := part.elementary) is None:
            raise ValueError(f"{part.name} must be expanded before it is tested for 0")
        for n, value in function.values.items():
            if self._is_zero(u[0] - n * u[1]):
                return value
        for place, symbol in self._symbols.items() if function.quarter_turns else ():
            if symbol.kind == "pi" and (ratio := u[0] * 2 // (u[1] * self._ring.gen(place))).is_constant():
                turns = ratio.leading_coefficient()
                if turns.q == 1 and self.equal(u, (self._ring.gen(place) * turns / 2, self._one)):
                    return function.quarter_turns[int(turns.p) % len(function.quarter_turns)]
        return None

    def _symbol(self, new: Symbol) -> fmpq_mpoly:
        """Return the variable of a call: that of an earlier call with equal arguments, or else the next one."""
        for place, old in self._symbols.items():
            same_function = (old.kind, len(old.arguments)) == (new.kind, len(new.arguments))
            if same_function and all(map(self.equal, old.arguments, new.arguments)):
                return self._ring.gen(place)
        within(len(self._symbols) + 1, self._size, "symbols in a test for 0")
        place = self._size - 1 - len(self._symbols)
        self._symbols[place] = new
        return self._ring.gen(place)

    def _algebraic(self, call: Expression, kind: str, arguments: list[Quotient], lower: list[Quotient]) -> fmpq_mpoly:
        """Return the symbol of a root of the monic polynomial with these lower coefficients, the constant first."""
        y = self._ring.gen(self._size - 1 - len(self._symbols)) if len(self._symbols) < self._size else self._one
        equation, common = y ** len(lower), self._one
        for k, (n, d) in enumerate(lower):
            equation = paid_product(equation, d) + paid_product(n, common) * y**k
            common = paid_product(common, d)
        parts = [g for quotient in lower for g in quotient if not g.is_zero()]
        used = {place for g in parts for place in _places(g)}
        if not (call.is_constant() and all(map(self._is_algebraic, used))):
            return self._symbol(Symbol(call, kind, arguments, equation))
        # A root's height is at most that of the coefficients, plus log 2.
        tower = frozenset(used).union(*(self._symbols[place].tower for place in used))
        return self._symbol(Symbol(call, kind, arguments, equation, 1 + sum(map(self._height, parts)), tower))

    def _root(self, part: Call, base: Quotient) -> fmpq_mpoly:
        n = int(part.exponent.q)
        lower = [(-base[0], base[1]), *[(0 * self._one, self._one)] * (n - 1)]
        return self._algebraic(power(part.arguments[0], fmpq(1, n)), f"root {n}", [base], lower)

    def _is_algebraic(self, place: int) -> bool:
        return place in self._symbols and self._symbols[place].height is not None

    def _height(self, g: fmpq_mpoly) -> float:
        """Return a bound on the logarithmic height of a polynomial in algebraic constants, in bits."""
        denominator = math.lcm(*(int(c.q) for c in g.coeffs()))
        length = sum(abs(int(c * denominator)) for c in g.coeffs())
        degrees = g.degrees()
        of_symbols = sum(int(degrees[place]) * (self._symbols[place].height or 0) for place in _places(g))
        return length.bit_length() + denominator.bit_length() + of_symbols

    def _is_zero(self, g: fmpq_mpoly) -> bool:
        """Reduce g by the equations of the roots. It is 0 if each coefficient, an algebraic constant, is then 0."""
        for place in sorted(self._symbols):
            if (equation := self._symbols[place].equation) is not None and not g.is_constant():
                g = _pseudo_remainder(g, equation, place)
        if g.is_constant():
            return g.is_zero()
        algebraic = [place for place in _places(g) if self._is_algebraic(place)]
        if not algebraic:
            return False
        coefficients: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for exponent, c in g.terms():
            powers = tuple(int(k) * (place in algebraic) for place, k in enumerate(exponent))
            coefficients[tuple(int(k) - j for k, j in zip(exponent, powers))][powers] = c
        return all(self._number_is_zero(self._ring.from_dict(terms)) for terms in coefficients.values())

    def _number_is_zero(self, g: fmpq_mpoly) -> bool:
        """By Liouville's inequality, a number that is not 0 is at least 2^-(degree * height) in size."""
        used = _places(g)
        tower = set(used).union(*(self._symbols[place].tower for place in used))
        degree = math.prod(int((self._symbols[place].equation or self._one).degrees()[place]) for place in tower)
        gap, precisions = degree * math.ceil(self._height(g)), doubling_precisions(256, MAX_PRECISION)
        while True:
            with ctx.workprec(next(precisions)), suppress(Unclear):
                ball = enclosing()
                value = enclose(g, [ball(self._symbols[i].call) if i in used else arb(0) for i in range(self._size)])
                if not value.contains(0) or abs(value) < arb((1, -gap)):
                    return value.contains(0)


def _places(g: fmpq_mpoly) -> list[int]:
    return [place for place, degree in enumerate(g.degrees()) if degree > 0]


def _pseudo_remainder(g: fmpq_mpoly, equation: fmpq_mpoly, place: int) -> fmpq_mpoly:
    """Return g with a lower power of the symbol than its equation has, times a power of the leading coefficient."""
    y, n = g.context().gen(place), int(equation.degrees()[place])
    leading = equation // y**n
    while (k := int(g.degrees()[place])) >= n:
        cancelling = paid_product(g // y**k, equation) * y ** (k - n)
        g = g - cancelling / leading if leading.is_constant() else paid_product(g, leading) - cancelling
    return g
