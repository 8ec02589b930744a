"""Expressions as quotients of rational polynomials in more variables.

A root of an algebraic expression is one more variable, with its equation. Any other part that is no polynomial is a
*symbol*: an irrational constant, or a smooth function that a model will replace.
"""

from __future__ import annotations

import copy
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.problem.expression import Expression, add, divide, multiply, power
from certify.problem.statement import Exponent, ring


@dataclass(frozen=True)
class LiftedQuotient:
    """A polynomial of the lifted ring, over a product of its positive polynomials, counted by their indices."""

    numerator: fmpq_mpoly
    denominator: Counter[int] = field(default_factory=Counter)


class LiftedRing:
    """Rational polynomials in a requirement's variables x, in roots y and in symbols s, with what each stands for."""

    def __init__(self, context: fmpq_mpoly_ctx, variables: int, room: int) -> None:
        """The context is the requirement's ring. There is room for so many roots, and for as many symbols."""
        self.context, self.variables, self._room = context, variables, room
        counts = (("x", variables), ("y", room), ("s", room))
        self.ring = ring([f"{letter}{i + 1}" for letter, count in counts for i in range(count)])
        self.roots: list[Expression] = []
        self.symbols: list[Expression] = []
        self.positives: list[fmpq_mpoly] = []

    def copy(self) -> LiftedRing:
        """Return a ring that may gain other roots and symbols than this one."""
        other = copy.copy(self)
        other.roots, other.symbols, other.positives = [*self.roots], [*self.symbols], [*self.positives]
        return other

    @property
    def at(self) -> tuple[Expression, ...]:
        """What the variables and the roots stand for."""
        return (*self.context.gens()[: self.variables], *self.roots)

    @property
    def plain(self) -> fmpq_mpoly_ctx:
        """The ring of the variables and the roots alone, in which the relaxation works."""
        return ring(self.ring.names()[: self.variables + len(self.roots)])

    @property
    def root_places(self) -> range:
        """The places of the roots in an exponent."""
        return range(self.variables, self.variables + len(self.roots))

    def symbol_places(self, constant: bool) -> dict[int, Expression]:
        """Return the constants, or else the functions, by their places in an exponent."""
        return {self.variables + self._room + i: s for i, s in enumerate(self.symbols) if s.is_constant() == constant}

    def new_root(self, root: Expression) -> fmpq_mpoly:
        """Return the variable that stands for a root from now on."""
        self.roots.append(root)
        return self.ring.gen(self.root_places[-1])

    def new_symbol(self, symbol: Expression) -> fmpq_mpoly:
        """Return the variable that stands for a constant or a smooth function from now on."""
        self.symbols.append(symbol)
        return self.ring.gen(self.variables + self._room + len(self.symbols) - 1)

    def has_symbols(self, g: fmpq_mpoly) -> bool:
        return any(n > 0 for n in g.degrees()[self.variables + self._room :])

    def polynomial(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial of the requirement's ring as one of the lifted ring."""
        padding = (0,) * (2 * self._room)
        return self.ring.from_dict({(*k[: self.variables], *padding): c for k, c in g.terms()})

    def expression(self, g: fmpq_mpoly) -> Expression:
        """Return what a polynomial of the lifted ring or of the plain one stands for."""
        zero, n = self.context.constant(0), self.variables
        others = [*self.roots, *[zero] * (self._room - len(self.roots)), *self.symbols]
        padding = (0,) * (self.context.nvars() - n)
        terms = (
            multiply(
                self.context.from_dict({(*k[:n], *padding): c for k, c in cofactor.terms()}),
                *(power(u, i) for u, i in zip(others, monomial) if i),
            )
            for monomial, cofactor in collected(g, range(n, g.context().nvars())).items()
        )
        return add(zero, *terms)

    def product(self, factors: Counter[int]) -> fmpq_mpoly:
        """Return a product of the positive polynomials."""
        return math.prod((self.positives[i] for i in factors.elements()), start=self.ring.constant(1))

    def reciprocals(self, factors: Counter[int]) -> list[Expression]:
        """Return 1 over each factor of a denominator. These are evident, and positive."""
        return [divide(self.context.constant(1), self.expression(self.positives[i])) for i in factors.elements()]

    def over_one_denominator(self, quotients: Sequence[LiftedQuotient]) -> tuple[list[fmpq_mpoly], Counter[int]]:
        """Return the numerators over the least common denominator, and that."""
        common = Counter[int]()
        for u in quotients:
            common |= u.denominator
        return [u.numerator * self.product(common - u.denominator) for u in quotients], common


def collected(g: fmpq_mpoly, places: Collection[int]) -> dict[Exponent, fmpq_mpoly]:
    """Return the polynomial by its powers of the variables at these places, with the cofactor of each."""
    groups: dict[Exponent, dict[Exponent, fmpq]] = defaultdict(dict)
    for k, c in g.terms():
        rest = tuple(0 if place in places else int(i) for place, i in enumerate(k))
        groups[tuple(int(k[place]) for place in places)][rest] = c
    return {monomial: g.context().from_dict(terms) for monomial, terms in groups.items()}
