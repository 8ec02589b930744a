"""Models: polynomials in the Chebyshev basis of a box, each with a proved bound on its distance from an expression."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import product
from math import ceil, floor
from typing import NamedTuple

from standalone.arithmetic.polynomials import ONE, A, dot, exponent, power, term
from standalone.expressions.facts import Facts
from standalone.expressions.nodes import PI, UNITY, VARIABLE, Expression, node, substitute
from standalone.expressions.places import Place, ball, value_at
from standalone.expressions.symbols import TOO_HIGH
from standalone.functions.elementary import COS
from standalone.parts import PARTS
from standalone.reals.balls import Imprecise, Real, precision, settle
from standalone.rejection import limit, require
from standalone.version2.halving import bisect


def check_model(e: Expression, box: dict[str, tuple[Fraction, Fraction]], facts: Facts, tolerance: Fraction) -> None:
    """Prove that e is defined and > 0 on the part of the box where the facts hold."""
    bits = max(0, tolerance.denominator.bit_length() - tolerance.numerator.bit_length())
    limit(bits, 2**12, "bits in the tolerance of a model")
    models = (Models(box, facts, bits + more).of(e) for more in (4, 40))
    require(any(model.terms.get(0, 0) > model.spread for model in models), "a model's range is not positive")


class Model(NamedTuple):
    """Chebyshev coefficients on a box, and a bound on the distance from an expression: all in some small unit."""

    terms: dict[int, int]
    error: int = 0

    @property
    def spread(self) -> int:
        return self.error + sum(abs(c) for k, c in self.terms.items() if k)

    def times(self, n: int) -> Model:
        return Model({k: n * c for k, c in self.terms.items()}, abs(n) * self.error)

    def plus(self, other: Model) -> Model:
        terms = {k: self.terms.get(k, 0) + c for k, c in other.terms.items()}
        return Model(self.terms | terms, self.error + other.error)


class Models:
    """Models on the part of a box where the facts hold, with an error of about 2^-bits in each step."""

    GUARD = 48  # the unit is this many bits below that

    def __init__(self, box: dict[str, tuple[Fraction, Fraction]], facts: Facts, bits: int) -> None:
        self.box, self.facts, self.bits, self.of = box, facts, bits + self.GUARD, cache(self.build)

    def build(self, e: Expression) -> Model:
        """Return the model of an expression from those of its parts. `of` is the same, with a cache."""
        if e.constant:
            centre, top = (self.enclosed(e).fraction(side) * 2**self.bits for side in (0, 1))
            return Model({0: floor(centre)}, ceil(top - centre) + 1)
        if e.op == "variable":
            a, b = (end * 2**self.bits for end in self.box[e.value])
            return Model({0: (a + b) // 2, power([*self.box].index(e.value)): (b - a) // 2}, 2)
        if e.op == "+":
            return reduce(Model.plus, map(self.of, e.parts))
        if e.op in ("*", "^"):
            return reduce(self.times, map(self.of, e.factors))
        u = self.of(e.parts[0])
        if e.op in ("abs", "sign"):
            side = self.facts.side(e.parts[0], e.op == "sign")
            return (u if e.op == "abs" else Model({0: 2**self.bits})).times(side)
        if e.op == "/" and (e.parts[1].constant or e.parts[0] is not UNITY):
            return self.times(u, self.of(UNITY / e.parts[1]))
        return self.compose(lambda t: node(e.op, *e.parts[:-1], t, value=e.value), self.of(e.parts[-1]))

    def enclosed(self, e: Expression) -> Real:
        """Enclose a constant to within one unit."""

        def attempt() -> Real:
            if not (x := ball(e)).radius().below(-self.bits):
                raise Imprecise
            return x

        return settle(attempt, self.bits + 64)

    def times(self, p: Model, q: Model) -> Model:
        """Return the model of a product. In each variable, T_j T_k is the mean of T_|j + k| and T_|j - k|."""
        (p, q), names = sorted((p, q), key=lambda model: len(model.terms)), range(len(self.box))
        limit(len(p.terms) * len(q.terms), 2**26, "terms in one product")
        signed: dict[int, int] = defaultdict(int)
        terms: dict[int, int] = defaultdict(int)
        offset = sum(power(name, 2**20) for name in names)
        for j, b in p.terms.items():
            powers = [power(name, exponent(j, name)) for name in names if exponent(j, name)]
            limit(len(powers), 12, "variables in a term of a model")
            for shift in map(sum, product(*((i, -i) for i in powers))):
                shift, share = shift + offset, b << len(names) - len(powers)
                for k, c in q.terms.items():
                    signed[k + shift] += share * c
        for k, c in signed.items():
            terms[sum(power(name, abs(exponent(k, name) - 2**20)) for name in names)] += c
        require(not any(k & TOO_HIGH for k in terms), "past the limit of 65,535 on the degree of a model")
        p_size, q_size = (sum(map(abs, model.terms.values())) for model in (p, q))
        error = (p_size * q.error + (q_size + q.error) * p.error >> self.bits) + 1 + len(terms)
        rounded = {k: c >> self.bits + len(names) for k, c in terms.items()}
        kept = {k: c for k, c in rounded.items() if abs(c) >> self.GUARD - 14}
        return Model(kept, error + sum(abs(c) for k, c in rounded.items() if k not in kept))

    def compose(self, h: Callable[[Expression], Expression], u: Model) -> Model:
        """Write u as centre + radius * s with |s| <= 1, and sum the interpolant of h at s by Clenshaw's recurrence."""
        centre, radius = u.terms.get(0, 0), u.spread + 1
        s = {k: (c << self.bits) // radius for k, c in u.terms.items() if k}
        inner = Model(s, (u.error << self.bits) // radius + 1 + len(s))
        coefficients = self.interpolate(h((VARIABLE * radius + centre) / 2**self.bits))
        b, following, error = Model({}), Model({}), 2**self.GUARD
        for k, c in reversed([*enumerate(coefficients)]):
            step = self.times(inner, b).times(2 if k else 1).plus(following.times(-1)).plus(Model({0: c}))
            b, following, error = Model(step.terms), b, error + step.error
        return Model(b.terms, error)

    def interpolate(self, h: Expression) -> list[int]:
        """Return Chebyshev coefficients of a polynomial that is proved within 2^GUARD units of h on [-1, 1]."""
        ends = [Expression.of(-1), UNITY]
        bisect([h * 0 + 1], "t", ends, 1, self.bits)  # h is defined
        size = max(abs(floor(self.enclosed(value_at(h, {"t": end})).fraction())).bit_length() for end in ends)
        bits = self.bits + size + 16
        for n in (2**k for k in range(3, 11)):
            with precision(bits + 64):
                cosines = [COS.ball(ball(PI) * Fraction(j, 2 * n)).fraction() for j in range(2 * n + 1)]
            samples = (settle(partial(Place({"t": Expression.of(x)}).series, h, 1), bits) for x in cosines[1::2])
            values = [round(y.fraction() * 2**self.bits) for (y,) in samples]
            table = [round(x * 2**bits) for x in cosines + cosines[-2:0:-1]]
            sums = (sum(y * table[k * (2 * j + 1) % (4 * n)] for j, y in enumerate(values)) for k in range(n))
            coefficients, dropped = [(2 if k else 1) * c // n >> bits for k, c in enumerate(sums)], 0
            while len(coefficients) > 1 and (dropped := dropped + abs(coefficients[-1])) < 2 ** (self.GUARD - 2):
                coefficients.pop()
            if 4 * len(coefficients) <= 3 * n:
                break
        require(4 * len(coefficients) <= 3 * n, "past the limit of 768 on the degree of an interpolant")
        chebyshev = [ONE, term(1, power(A))]
        while len(chebyshev) < len(coefficients):
            chebyshev.append(term(2, power(A)) * chebyshev[-1] - chebyshev[-2])
        error = h * 2**self.bits - substitute(dot(zip(map(term, coefficients), chebyshev)), [VARIABLE])
        bisect([error + 2**self.GUARD, -error + 2**self.GUARD], "t", ends, len(coefficients) + 8, bits + 2 * n)
        return coefficients


PARTS["a step by a model"] = check_model
