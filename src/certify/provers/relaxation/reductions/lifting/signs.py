"""Lifting a requirement's row on a region, with a proof of each sign on which its definition rests."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq, fmpq_mpoly

from certify.algebra.roots import AlgebraicPoint
from certify.certificate.version2 import InequalityStep
from certify.errors import Rejected
from certify.problem.constants import value_at
from certify.problem.expression import Call, Expression, calls_in, divide, is_algebraic, multiply, power, rational_value
from certify.problem.writing import expression_text
from certify.provers.relaxation.reductions.lifting.minimum import Minimum, minimum
from certify.provers.relaxation.reductions.lifting.points import coordinates, simple_fractions
from certify.provers.relaxation.reductions.lifting.regions import Region
from certify.provers.relaxation.reductions.lifting.ring import LiftedQuotient
from certify.provers.relaxation.reductions.lifting.samples import refuse_if_undefined, sign_at
from certify.provers.relaxation.settings import OutOfReach


class NeedsSplit(Exception):
    """The region must be split by the sign of this polynomial of its lifted ring."""

    def __init__(self, by: fmpq_mpoly) -> None:
        self.by = by


class Lifter:
    """Writes expanded expressions as lifted quotients, and adds steps, roots and constraints to the region as it goes.

    An expression is *evident*, or a *positive fact*, if the checker will know from the steps that it is >= 0, or > 0.
    The argument of `abs` or of a root must be evident, up to its sign, and a denominator must be a positive fact.
    """

    def __init__(self, region: Region) -> None:
        self.region, self.lifted = region, region.lifted
        self._known: dict[int, tuple[Expression, LiftedQuotient]] = {}

    def __call__(self, u: Expression) -> LiftedQuotient:
        """Return the quotient, or raise NeedsSplit. Raise InputError if u is proved undefined on the piece."""
        if id(u) not in self._known:
            found = LiftedQuotient(self.lifted.polynomial(u)) if isinstance(u, fmpq_mpoly) else self._call(u)
            self._known[id(u)] = u, found
        return self._known[id(u)][1]

    def _call(self, part: Call) -> LiftedQuotient:
        first, *_ = part.arguments or [part]
        if part.is_constant() and (number := rational_value(value_at(part, ()))) is not None:
            return LiftedQuotient(self.lifted.ring.constant(number))
        if part.name == "+":
            numerators, denominator = self.lifted.over_one_denominator(list(map(self, part.arguments)))
            return LiftedQuotient(sum(numerators[1:], numerators[0]), denominator)
        if part.name == "*":
            return self._product(list(map(self, part.arguments)))
        if part.name == "^" and not part.is_root:
            return self._product([self(first)] * int(part.exponent.p))
        if part.is_constant():
            return self._symbol(part)
        if part.name in ("abs", "sign"):
            side = self._weak_sign(first) if part.name == "abs" else self._strict_sign(first)
            return self._product([self(part.ring.constant(side)), *([self(first)] if part.name == "abs" else [])])
        if part.name == "/":
            return self._product([self(first), self._reciprocal(part.arguments[1])])
        if part.is_root and _is_rational_algebraic(first):
            return LiftedQuotient(self._root(first, int(part.exponent.q)) ** int(part.exponent.p))
        return self._symbol(part)

    def _product(self, factors: Sequence[LiftedQuotient]) -> LiftedQuotient:
        numerator = math.prod((u.numerator for u in factors), start=self.lifted.ring.constant(1))
        return LiftedQuotient(numerator, sum((u.denominator for u in factors), Counter()))

    def _symbol(self, u: Expression) -> LiftedQuotient:
        """Return a symbol for u. Its model will need the sign of each denominator and each argument of `abs` or log."""
        if (name := expression_text(u)) not in self.region.names:
            for part in (part for part in calls_in(u) if not part.is_constant()):
                if part.name == "abs":
                    self._weak_sign(part.arguments[0])
                else:
                    for critical in part.critical:
                        self._modelled_sign(critical)
            self.region.names[name] = self.lifted.new_symbol(u)
        return LiftedQuotient(self.region.names[name])

    def _modelled_sign(self, u: Expression) -> int:
        """Make u or -u a positive fact by a model, and return which."""
        name = f"{expression_text(u)} is not 0"
        for side in (1, -1):
            signed = multiply(u.context().constant(side), u)
            if self.region.signs.get(name) == side or (u.is_constant() and sign_at(u, ()) == side):
                return side
            if not u.is_constant() and (lowest := self.region.approximator.lowest_value(signed)) > 0:
                self.region.resolution = min(self.region.resolution, lowest)
                self.region.add_model(signed, min(lowest, self.region.distance))
                self.region.signs[name] = self.region.signs[expression_text(u)] = side
                return side
        raise OutOfReach(
            f"{_short(u)} was not proved to keep away from 0 on the box around its set, as a polynomial model needs. "
            "Try a smaller set, or the set in several pieces"
        )

    def _reciprocal(self, v: Expression) -> LiftedQuotient:
        if v.is_constant() or not _is_rational_algebraic(v):
            return self._symbol(divide(v.context().constant(1), v))
        quotient = self(v)
        constant, factors = self._positive_factors(v)
        return LiftedQuotient(self.lifted.product(quotient.denominator) / constant, factors)

    def _strict_sign(self, u: Expression) -> int:
        if not _is_rational_algebraic(u):
            self(u)
            return self._modelled_sign(u)
        return 1 if self._positive_factors(u)[0] > 0 else -1

    def _positive_factors(self, u: Expression) -> tuple[fmpq, Counter[int]]:
        """Write the numerator of u as a number times positive polynomials, and make u or -u a positive fact."""
        quotient, lifted, indices = self(u), self.lifted, Counter[int]()
        constant, factors = quotient.numerator.factor()
        if constant == 0:
            raise self._undefined(u, ())
        for g, n in factors:
            side = 1 if g in lifted.positives else -1 if -g in lifted.positives else self._made_positive(g, u)
            constant *= side**n
            indices[lifted.positives.index(side * g)] += int(n)
        if (name := f"{expression_text(u)} is not 0") not in self.region.signs:
            positives = [lifted.expression(lifted.positives[i]) for i in indices.elements()]
            reciprocals = lifted.reciprocals(quotient.denominator)
            self.region.add_sum([u.context().constant(abs(constant)), *positives, *reciprocals])
            self.region.signs[name] = self.region.signs[expression_text(u)] = 1 if constant > 0 else -1
        return constant, indices

    def _made_positive(self, g: fmpq_mpoly, u: Expression) -> int:
        """Make g or -g a positive fact, and return which. If it takes both signs, the region may fall into two."""
        region, lifted = self.region, self.lifted
        settled = [side for side in (1, -1) if side * g in region.inequalities]
        for side in settled or self._likely_sides(g):
            found = self._minimum(side * g)
            if found.bound is not None and found.bound > 0:
                self._cite(side * g, found)
                lifted.positives.append(side * g)
                return side
            self._refuse_at(found)
        if settled:
            raise self._undefined(u, found.points)
        raise NeedsSplit(g)

    def _weak_sign(self, u: Expression) -> int:
        """Make u or -u evident, and return which."""
        if (name := expression_text(u)) not in self.region.signs:
            g = self(u).numerator
            side = next((side for side in self._likely_sides(g) if self._obstacle(side * g) is None), None)
            if side is None:
                raise NeedsSplit(g)
            self._divide(u, side)
            self.region.signs[name] = side
        return self.region.signs[name]

    def _divide(self, u: Expression, side: int) -> None:
        """Make side * u evident, once its numerator is."""
        if (quotient := self(u)).denominator:
            numerator = self.lifted.expression(side * quotient.numerator)
            self.region.add_sum([numerator, *self.lifted.reciprocals(quotient.denominator)])

    def _likely_sides(self, g: fmpq_mpoly) -> Iterator[int]:
        """Yield the signs that g may keep, for all that the samples show. One that is a fact comes first."""
        u, seen = self.lifted.expression(g), set[int]()
        for x in self.region.samples:
            with suppress(Rejected):
                seen.add(sign_at(u, x))
            if seen >= {1, -1}:
                return
        possible = [side for side in (1, -1) if -side not in seen]
        yield from sorted(possible, key=lambda side: not self._fact_like(side * g))

    def _fact_like(self, g: fmpq_mpoly) -> list[Expression]:
        """Return a number and a fact whose product is g, if there are such."""
        for fact in (*self.region.assumed, *self.region.inequalities):
            if (ratio := g.leading_coefficient() / fact.leading_coefficient()) >= 0 and g == ratio * fact:
                return [self.lifted.context.constant(ratio), self.lifted.expression(fact)]
        return []

    def _obstacle(self, g: fmpq_mpoly) -> Minimum | None:
        """Prove g >= 0 by a step, and return None. If that fails, return how low g seems to go."""
        if g.is_constant() and g.leading_coefficient() >= 0:
            return None
        if product := self._fact_like(g):
            self.region.add_sum(product)
            return None
        if self.lifted.has_symbols(g):
            return Minimum(None, None, ())
        found = self._minimum(g)
        if found.bound is None or found.bound < 0:
            return found
        self._cite(g, found)
        return None

    def _minimum(self, g: fmpq_mpoly) -> Minimum:
        return minimum(g.project_to_context(self.lifted.plain), self.region.piece, self.region.settings)

    def _cite(self, g: fmpq_mpoly, found: Minimum) -> None:
        """Add g to the facts, from the inequality that it is at least a bound >= 0."""
        region, lifted = self.region, self.lifted
        if found.inequality is not None and found.bound is not None:
            region.steps.append(InequalityStep(found.inequality, lifted.at))
            region.add_sum([lifted.expression(g - found.bound)], [lifted.context.constant(found.bound)])

    def _root(self, u: Expression, n: int) -> fmpq_mpoly:
        """Return the variable y >= 0 with y^n = u. It is introduced only once u >= 0 is proved."""
        region, root = self.region, power(u, fmpq(1, n))
        if (name := expression_text(root)) not in region.names:
            quotient = self(u)
            if (found := self._obstacle(quotient.numerator)) is not None:
                self._refuse_at(found)
                raise self._undefined(u, found.points)
            self._divide(u, 1)
            y = region.names[name] = self.lifted.new_root(root)
            region.inequalities.append(y)
            region.equations.append(y**n * self.lifted.product(quotient.denominator) - quotient.numerator)
        return region.names[name]

    def _refuse_at(self, found: Minimum) -> None:
        requirement = self.region.requirement
        simple = [AlgebraicPoint.at(simple_fractions(x.values)) for x in found.points]
        refuse_if_undefined(requirement, [coordinates(x, requirement) for x in (*simple, *found.points)])

    def _undefined(self, u: Expression, points: Sequence[AlgebraicPoint]) -> OutOfReach:
        place = ", ".join(f"{float(x):.5g}" for point in points[:1] for x in point.values[: self.lifted.variables])
        near = f", and may be undefined near ({place})" if place else ""
        return OutOfReach(f"the sign of {_short(u)} was not proved, so an expression was not proved defined{near}")


def _is_rational_algebraic(u: Expression) -> bool:
    """Say whether the expression is algebraic, with no irrational constant."""
    constants = (part for part in calls_in(u) if part.is_constant())
    return is_algebraic(u) and all(rational_value(value_at(part, ())) is not None for part in constants)


def _short(u: Expression) -> str:
    return text if len(text := expression_text(u)) <= 60 else f"{text[:60]}..."
