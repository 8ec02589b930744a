"""The arithmetic that evaluates p, as statements in any dialect. No power of a variable is taken that parity spares."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq, fmpq_mpoly

from certify.algebra.chebyshev import ChebyshevBasis
from certify.algebra.polynomials import factors_of
from certify.present.code.dialects import Dialect, Statement
from certify.present.values.constants import constant_value, rational_polynomial
from certify.present.values.decimals import rational
from certify.problem.constants import compare
from certify.problem.expression import Expression, expanded, multiply
from certify.problem.intervals import segments
from certify.problem.space import CellIndex, members
from certify.problem.statement import Exponent, Problem
from certify.problem.writing import expression_text

# An irrational constant is found to so many digits before it is rounded to the arithmetic.
CONSTANT_DIGITS = 40

Terms = dict[Exponent, str]  # the coefficients that are not 0, as code


def _plus(u: str, v: str) -> str:
    return f"{u} - {v[1:]}" if v.startswith("-") else f"{u} + {v}"


def _value(number: Expression) -> fmpq:
    return rational(constant_value(expanded(number), CONSTANT_DIGITS))


def _is_reached_from_left(knot: Expression, problem: Problem) -> bool:
    """Say whether the domain has this knot only as the right end of an interval. The cell past it is then unproved."""
    if len(problem.variables) > 1 or problem.data:
        return False
    sides = [(compare(a, expanded(knot)), compare(b, expanded(knot))) for a, b in segments(problem.domain)]
    return (-1, 0) in sides and not any(a <= 0 < b for a, b in sides)


def _split(u: Expression) -> tuple[fmpq_mpoly, Sequence[Expression]]:
    """Return a member's polynomial factor, and its others."""
    factors = factors_of(u)
    g = next((g for g in factors if isinstance(g, fmpq_mpoly)), u.context().constant(1))
    return g, [v for v in factors if v is not g]


def _moved(g: fmpq_mpoly, shifts: Sequence[fmpq]) -> fmpq_mpoly:
    return g.compose(*(x + a for x, a in zip(g.context().gens(), shifts)))


def _shift(basis: Sequence[Expression], i: int) -> fmpq:
    """Return the a for which Horner's rule runs in x - a, where x is variable i. Powers of x would cancel.

    Among the members' polynomials in x alone, the one of the highest degree must be c (x - a)^n. Otherwise a is 0.
    """
    own = [g for g, _ in map(_split, basis) if g.total_degree() == g.degrees()[i] == sum(g.degrees()) > 0]
    if not own or len(g := max(own, key=fmpq_mpoly.total_degree)) == 1:
        return fmpq(0)
    a = -g.coeffs()[1] / (g.total_degree() * g.coeffs()[0])
    return a if len(_moved(g, [a] * g.context().nvars())) == 1 else fmpq(0)


def _as_power(u: Expression, shifts: Sequence[fmpq]) -> tuple[Exponent, int, Expression | None]:
    """Return k, a sign and a rest whose product (x - shifts)^k * sign * rest is the member. A rest of 1 is None."""
    g, others = _split(u)
    if len(moved := _moved(g, shifts)) != 1:
        return (0,) * len(shifts), 1, u
    ((k, c),) = moved.terms()
    rest = [*[g.context().constant(abs(c))] * (abs(c) != 1), *others]
    return tuple(map(int, k)), 1 if c > 0 else -1, multiply(*rest) if rest else None


class Body:
    """Collects the statements. Each method returns code for a value. No local is named as a variable is."""

    def __init__(self, dialect: Dialect, names: Sequence[str]) -> None:
        self._dialect, self._names, self._counts = dialect, names, Counter[str]()
        self.statements: list[Statement] = []
        self.needs_library = False
        self._shared, self._known = cache(self._let), dict[str, str]()

    def _let(self, name: str, value: str) -> str:
        self.statements.append(Statement(name, value))
        return name

    def _fresh(self, stem: str) -> str:
        self._counts[stem] += 1
        return stem if self._counts[stem] == 1 else f"{stem}{self._counts[stem]}"

    def _power(self, x: str, n: int) -> str:
        if n == 1:
            return x
        other = n // 2 if n % 2 == 0 else 1
        return self._shared(f"{x}_{n}", f"{self._power(x, n - other)} * {self._power(x, other)}")

    def _nested(self, terms: Terms, rules: Sequence[Callable[[dict[int, Callable[[], str]]], str]]) -> str:
        """Apply each variable's rule, the first outermost. A rule asks for each coefficient when it needs it."""
        if not rules or not terms:
            return terms.get((), self._dialect.number(0.0))
        groups: dict[int, Terms] = defaultdict(dict)
        for (k, *rest), c in terms.items():
            groups[k][tuple(rest)] = c
        return rules[0]({k: lambda group=group: self._nested(group, rules[1:]) for k, group in groups.items()})  # type: ignore[misc]

    def _horner(self, terms: Terms, variables: Sequence[str]) -> str:
        def rule(x: str) -> Callable[[dict[int, Callable[[], str]]], str]:
            def in_powers(coefficients: dict[int, Callable[[], str]]) -> str:
                top, *lower = sorted(coefficients, reverse=True)
                total = coefficients[top]()
                if lower:
                    total = self._let(self._fresh("sum"), total)
                for k, before in zip(lower, [top, *lower]):
                    self._let(total, _plus(f"{total} * {self._power(x, before - k)}", coefficients[k]()))
                return f"{total} * {self._power(x, least)}" if (least := min(coefficients)) else total

            return in_powers

        return self._nested(terms, list(map(rule, variables)))

    def of_space(self, problem: Problem, coefficients: Sequence[float]) -> str:
        """Return p from its coefficients. Members that differ by powers of x - a share one use of Horner's rule."""
        if any(problem.knots):
            parts: dict[CellIndex, Terms] = defaultdict(dict)
            for c, member in ((c, member) for c, member in zip(coefficients, members(problem)) if c):
                k = tuple(map(int, rational_polynomial(member.expression, 5).degrees()))
                parts[member.start][k] = self._dialect.number(c)
            return self._sum([self._truncated(terms, start, problem) for start, terms in parts.items()])
        given = [(c, u) for c, u in zip(coefficients, problem.basis or problem.directions()) if c]
        shifts = [_shift([u for _, u in given], i) for i in range(len(self._names))]
        groups: dict[str, tuple[Expression | None, Terms]] = {}
        for c, u in given:
            k, sign, rest = _as_power(u, shifts)
            _, terms = groups.setdefault("" if rest is None else expression_text(rest), (rest, {}))
            number = self._dialect.number(sign * c)
            terms[k] = f"({_plus(terms[k], number)})" if k in terms else number
        variables = [self._shifted(x, a) for x, a in zip(self._names, shifts)]
        products = ((rest, self._horner(terms, variables)) for rest, terms in groups.values())
        return self._sum([value if rest is None else f"{value} * {self._expression(rest)}" for rest, value in products])

    def _shifted(self, x: str, a: fmpq) -> str:
        return self._shared(f"{x}_shifted", _plus(x, self._dialect.constant(-a))) if a else x

    def _sum(self, parts: Sequence[str]) -> str:
        if len(parts) <= 1:
            return parts[0] if parts else self._dialect.number(0.0)
        total = self._let("total", parts[0])
        for part in parts[1:]:
            self._let(total, _plus(total, part))
        return total

    def _truncated(self, terms: Terms, start: CellIndex, problem: Problem) -> str:
        """Return the truncated powers that start at these knots."""
        variables, conditions = list(self._names), []
        for i, (x, knots, index) in enumerate(zip(self._names, problem.knots, start)):
            if index:
                knot, numbers = _value(knots[index - 1]), self._dialect.arithmetic
                spacing = numbers.spacing(knot)
                first = (knot / spacing).ceil() * spacing  # the least number from the knot on
                variables[i] = self._shared(f"{x}_past{index}", _plus(x, self._dialect.constant(-knot)))
                is_left = first == knot and _is_reached_from_left(knots[index - 1], problem)
                conditions.append(f"{x} {'>' if is_left else '>='} {self._dialect.constant(first)}")
        value = self._horner(terms, variables)
        return self._dialect.step(conditions, value) if conditions else value

    def _expression(self, u: Expression) -> str:
        """Return a name or a number for the value of u, with its constants rounded."""
        if u.is_constant():
            return f"({text})" if (text := self._dialect.constant(_value(u))).startswith("-") else text
        if isinstance(u, fmpq_mpoly) and u in u.context().gens():
            return self._names[u.degrees().index(1)]
        if (key := expression_text(u)) not in self._known:
            value = self._operation(u)
            self._known[key] = value if value.isidentifier() else self._let(self._fresh("part"), value)
        return self._known[key]

    def _operation(self, u: Expression) -> str:
        if isinstance(u, fmpq_mpoly):
            return self._horner({tuple(map(int, k)): self._dialect.constant(c) for k, c in u.terms()}, self._names)
        if u.name == "sigmoid":
            return self._expression(expanded(u))
        arguments = list(map(self._expression, u.arguments))
        if u.name in ("+", "*", "/"):
            return f" {u.name} ".join(arguments)
        if u.name == "^" and u.exponent.q == 1 and u.exponent > 0:
            return self._power(arguments[0], int(u.exponent.p))
        self.needs_library = True
        if u.name == "xlogx":
            return self._dialect.step(
                [f"{arguments[0]} > 0"], f"{arguments[0]} * {self._dialect.call('log', arguments)}"
            )
        if u.name == "^" and u.exponent == fmpq(1, 2):
            return self._dialect.call("sqrt", arguments[:1])
        return self._dialect.call("pow" if u.name == "^" else u.name, arguments)

    def chebyshev(self, basis: ChebyshevBasis, coefficients: Sequence[float]) -> str:
        """Return p from its coefficients in the Chebyshev basis."""
        terms = {k: self._dialect.number(c) for k, c in zip(basis.exponents, coefficients) if c}
        rules = [self._clenshaw(x, *map(_value, pair)) for x, pair in zip(self._names, basis.maps)]
        return self._nested(terms, rules)

    def _clenshaw(self, x: str, scale: fmpq, shift: fmpq) -> Callable[[dict[int, Callable[[], str]]], str]:
        """With one parity, T(k + 2) = 2 s T(k) - T(k - 2) for s = 2 t^2 - 1 takes the place of the usual recurrence."""
        number = self._dialect.number

        def in_unit() -> str:
            if (scale, shift) == (1, 0):
                return x
            centred = f"({_plus(x, self._dialect.constant(shift / scale))})" if shift else x
            return self._shared(f"{x}_unit", f"{centred} * {self._dialect.constant(scale)}")

        def rule(coefficients: dict[int, Callable[[], str]]) -> str:
            if (top := max(coefficients)) == 0:
                return coefficients[0]()
            t, is_odd = in_unit(), all(k % 2 for k in coefficients)
            if top == 1 and is_odd:
                return f"{coefficients[1]()} * {t}"
            step = 2 if is_odd or math.gcd(*coefficients) % 2 == 0 else 1
            s = self._shared(f"{x}_even", f"{number(2.0)} * {t} * {t} - {number(1.0)}") if step == 2 else t
            new, old, total = self._let(self._fresh("upper"), coefficients[top]()), "", self._fresh("lower")
            for k in range(top - step, -1, -step):
                factor = self._shared(f"{s}_twice", f"{number(2.0)} * {s}") if k else s
                value = f"{factor} * {new}" + f" - {old}" * bool(old)
                new, old = self._let(old or total, _plus(value, coefficients[k]()) if k in coefficients else value), new
            return self._let(new, f"({new} - {old}) * {t}") if is_odd else new

        return rule
