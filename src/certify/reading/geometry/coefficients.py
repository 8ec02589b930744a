"""Polynomials whose coefficients are any constants, expanded with a symbol for each constant such as sqrt(3) or pi."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly

from certify.problem.budget import paid_power, paid_product, within
from certify.problem.constants import sign
from certify.problem.expression import Call, Expression, add, divide, expanded, multiply, power, rational_value
from certify.problem.identities import MAX_SYMBOLS
from certify.problem.statement import Exponent, ring
from certify.problem.writing import expression_text


def _symbols_in(u: Expression) -> Iterator[Expression]:
    """Yield the constants that need a symbol: those of x/pi + sqrt(2)^3 are 1/pi and sqrt(2)."""
    if isinstance(u, fmpq_mpoly):
        return
    if u.name in ("+", "*") or (u.name == "^" and not u.is_root):
        for v in u.arguments:
            yield from _symbols_in(v)
    elif u.is_constant():
        yield u
    else:
        yield from (*_symbols_in(u.arguments[0]), _reciprocal(u.arguments[1]))


def _reciprocal(u: Expression) -> Expression:
    return divide(u.context().constant(1), u)


class ConstantRing:
    """The problem's ring, enlarged by a symbol for each constant in some polynomials. sqrt(3)^2 is known to be 3."""

    def __init__(self, polynomials: Sequence[Expression]) -> None:
        self.context = polynomials[0].context()
        self.d = self.context.nvars()
        found = {expression_text(c): c for u in polynomials for c in _symbols_in(u)}
        within(len(found), MAX_SYMBOLS, "different constants")
        self.symbols = dict(sorted(found.items()))
        self.ring = ring((*self.context.names(), *(f"_c{i}" for i in range(len(found)))))
        self.generators = dict(zip(self.symbols, self.ring.gens()[self.d :]))
        self.equations = [
            self.generators[text] ** int(c.exponent.q) - paid_power(self.polynomial(c.arguments[0]), int(c.exponent.p))
            for text, c in self.symbols.items()
            if isinstance(c, Call) and c.is_root and rational_value(c.arguments[0]) is not None
        ]

    def polynomial(self, u: Expression) -> fmpq_mpoly:
        """Return one of the polynomials, or a part of one, in the larger ring."""
        if isinstance(u, fmpq_mpoly):
            return u.project_to_context(self.ring)
        if u.name == "+":
            return sum(map(self.polynomial, u.arguments), self.ring.constant(0))
        if u.name == "*":
            return reduce(paid_product, map(self.polynomial, u.arguments))
        if u.name == "^" and not u.is_root:
            return paid_power(self.polynomial(u.arguments[0]), int(u.exponent.p))
        if u.is_constant():
            return self.generators[expression_text(u)]
        return self.polynomial(u.arguments[0]) * self.polynomial(_reciprocal(u.arguments[1]))

    def reduced(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return a member of the larger ring without the powers of roots that are rational."""
        for equation in self.equations:
            g %= equation
        return g

    def expression(self, g: fmpq_mpoly) -> Expression:
        """Return a member of the larger ring as a sum of rational polynomials times products of the constants."""
        groups: dict[Exponent, dict[Exponent, fmpq]] = defaultdict(dict)
        for exponent, c in self.reduced(g).terms():
            groups[exponent[self.d :]][exponent[: self.d]] = c
        terms = []
        for ks, group in sorted(groups.items(), reverse=True):
            powers = (power(c, int(k)) for c, k in zip(self.symbols.values(), ks) if k)
            terms.append(multiply(self.context.from_dict(group), *powers))
        return add(self.context.constant(0), *terms)

    def sign(self, g: fmpq_mpoly) -> int:
        """Return the sign of a member of the larger ring that has no variable."""
        return sign(expanded(self.expression(g)))


def degree_of(u: Expression) -> int:
    """Return the total degree of a polynomial with constant coefficients, which is -1 for 0."""
    if isinstance(u, fmpq_mpoly):
        return int(u.total_degree())
    larger = ConstantRing([u])
    by_monomial: dict[Exponent, fmpq_mpoly] = defaultdict(lambda: larger.ring.constant(0))
    for exponent, c in larger.polynomial(u).terms():
        by_monomial[exponent[: larger.d]] += larger.ring.term(c, (0,) * larger.d + exponent[larger.d :])
    falling = sorted(by_monomial, key=sum, reverse=True)
    return next((int(sum(k)) for k in falling if larger.sign(by_monomial[k])), -1)


def scaled(u: Expression) -> Expression:
    """Return a positive multiple of the polynomial, expanded, whose highest terms have coprime whole coefficients."""
    larger = ConstantRing([u])
    g = larger.reduced(larger.polynomial(u))
    degree = max((sum(k[: larger.d]) for k in g.monoms()), default=0)
    scale = reduce(fmpq.gcd, (c for k, c in g.terms() if sum(k[: larger.d]) == degree), fmpq(0))
    return larger.expression(g / (scale or 1))
