"""What is defined, what is evident and what is 0, on a set with known facts (see "Exact zeros" and "Derivations")."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache, reduce
from itertools import repeat

from standalone.arithmetic.polynomials import ONE, term
from standalone.expressions.nodes import PI, Expression
from standalone.expressions.places import Place, ball, sign_of
from standalone.expressions.symbols import Quotient, Symbols
from standalone.expressions.table import function_of
from standalone.reals.balls import settle
from standalone.rejection import require


class Facts:
    """Expressions that are defined and >= 0 on a set. With no facts, it serves to test constants for 0."""

    def __init__(self, before: Facts | None = None) -> None:
        self.symbols: Symbols = Symbols(before.symbols if before else None)
        self.facts: list[tuple[Quotient, bool]] = [*before.facts] if before else []  # and whether each is positive
        self.quotients: dict[Expression, Quotient] = {**before.quotients} if before else {}

    def add(self, e: Expression, positive: bool = False) -> None:
        self.facts.append((self.quotient(e), positive))

    def evident(self, e: Expression, positive: bool = False) -> bool:
        """Return whether e is evident, or positive. Reject it unless it is defined."""
        if e.constant:
            return sign_of(e) >= positive
        u = self.quotient(e)
        if (e.op == "root" and not positive) or (
            e.op == "/" and e.parts[0].value == 1 and e.parts[0].op == "number" and self.evident(e.parts[1], True)
        ):
            return True
        if any(strict >= positive and self.symbols.identical(u, fact) for fact, strict in reversed(self.facts)):
            return True
        value = self.symbols.constant(u)
        return value is not None and sign_of(value) >= positive

    def side(self, e: Expression, positive: bool) -> int:
        """Return the sign s for which s * e is evident, or positive. Reject e if there is none."""
        side = self.evident(e, positive) or -self.evident(-e, positive)
        require(side, "the facts do not give the sign of a denominator, or of the argument of abs or sign")
        return side

    def quotient(self, e: Expression) -> Quotient:
        """Write an expression in symbols. Reject it unless the facts so far show that it is defined."""
        if e not in self.quotients:
            self.quotients[e] = self.convert(e)
        return self.quotients[e]

    def convert(self, e: Expression) -> Quotient:
        symbols = self.symbols
        if e.op == "number":
            return term(e.value), ONE
        if e.op in ("*", "^"):
            return reduce(symbols.product, map(self.quotient, e.factors))
        parts = [self.quotient(u) for u in e.parts]
        if e.op == "+":
            return symbols.sum(parts)
        if e.op in ("variable", "pi", "rootof"):
            return symbols.call(e.op, e.value, parts)
        if e.op in ("/", "abs", "sign"):
            side = term(self.side(e.parts[-1], e.op != "abs")), ONE
            return side if e.op == "sign" else symbols.product(parts[0], side if e.op == "abs" else parts[1][::-1])
        return self.call(e, parts[0])

    def call(self, e: Expression, argument: Quotient) -> Quotient:
        """Return the exact value that the table has for a call, or else its symbol. The call must be defined."""
        f, symbols = function_of(e), self.symbols
        is_defined = all(self.evident(end.distance(e.parts[0]), not end.closed) for end in f.ends if not end.joined)
        require(is_defined, f"the facts do not show that a {e.op} is defined")
        for x, value in f.at_integers.items():
            if symbols.identical(argument, (term(x), ONE)):
                return self.quotient(value)
        if e.op == "root":
            y = symbols.call("root", Fraction(1, e.value.denominator), [argument])
            return reduce(symbols.product, repeat(y, e.value.numerator))
        if f.at_right_angles and (angle := symbols.constant(argument)):
            k = round(settle(lambda: ball(angle * 2 / PI), 128).fraction())
            if symbols.identical(argument, self.quotient(PI * k / 2)):
                return term(f.at_right_angles[k % len(f.at_right_angles)]), ONE
        return symbols.call(e.op, None, [argument])

    def vanishes(self, e: Expression) -> bool:
        return self.symbols.is_zero(self.quotient(e)[0])


class OnHalf(Facts):
    """Serves to test for 0 an expression that is already proved defined on a half, whose signs it then takes."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place

    def evident(self, e: Expression, positive: bool = False) -> bool:
        return True

    def side(self, e: Expression, positive: bool) -> int:
        return self.place.side(e)


@lru_cache(maxsize=2**12)
def vanishes(e: Expression) -> bool:
    """Return whether algebra proves that a constant is 0."""
    return Facts().vanishes(e)
