"""Check chebyshev-certify certificates with Python's standard library alone (3.11 or later), and print each theorem.

The exit status is 0 if all are valid, 1 if one is rejected, and 2 for a missing path or a folder with no certificate.

Part I is exact arithmetic, and Part II follows docs/format.md section by section. They are all that version 1 needs.
Part III is real numbers and functions, and Part IV follows docs/format-2.md. A referee of one variable can skip the
derivations there. One of polynomials in several can skip the models and the bisection, and the Taylor series.
Part V follows docs/format-norms.md, and serves only the norms 1, 2, 4, ....
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import signal
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from fractions import Fraction
from functools import cache, cached_property, cmp_to_key, lru_cache, partial, reduce
from itertools import accumulate, combinations, count, islice, pairwise, product, repeat, zip_longest
from itertools import combinations_with_replacement as multisets
from math import ceil, comb, factorial, floor, gcd, inf, isqrt, lcm, prod
from operator import add, mul
from typing import Any, NamedTuple, TypeVar

Result = TypeVar("Result")


class Rejected(Exception):
    """The certificate does not prove its claim. The message says why."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def limit(size: int, most: int, what: str) -> None:
    require(size <= most, f"past the limit of {most:,} {what}")


# ======== Part I. Arithmetic ========
# -------- Polynomials with rational coefficients
# A monomial is one integer, with WIDTH bits for the exponent of each name, so that monomials multiply by adding. No
# exponent overflows: a product has at most 2^23 factors, of degree at most 1,000. The names are _a, _t, the variables.
WIDTH, A, T, X = 34, 0, 1, 2


def power(name: int, exponent: int = 1) -> int:
    return exponent << WIDTH * name


def exponent(monomial: int, name: int) -> int:
    return (monomial >> WIDTH * name) % (1 << WIDTH)


class Polynomial:
    """An immutable {monomial: integer} over a positive denominator, in lowest terms. False only if it is zero."""

    def __init__(self, terms: dict[int, int], denominator: int = 1) -> None:
        common = gcd(denominator, *terms.values()) * (1 if denominator > 0 else -1)
        self.terms, self.denominator = {k: c // common for k, c in terms.items() if c}, denominator // common

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and (self.terms, self.denominator) == (other.terms, other.denominator)

    def __hash__(self) -> int:
        return hash((frozenset(self.terms.items()), self.denominator))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> Polynomial:
        return Polynomial(self.terms, -self.denominator)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return total([self, -other])

    def __mul__(self, other: Polynomial) -> Polynomial:
        return dot([(self, other)])

    def __mod__(self, q: Polynomial) -> Polynomial:
        return self.divide(q)[1]

    def divide(self, q: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Return quotient and remainder. The divisor's leading term is a power of its last name alone."""
        lead = max(q.terms)
        name = max(lead.bit_length() - 1, 0) // WIDTH
        if not (steps := range(self.degree(name), exponent(lead, name) - 1, -1)):
            return ZERO, self
        scale = q.terms[lead] ** len(steps)  # so that each division below is exact
        rest, quotient = defaultdict(int, {k: c * scale for k, c in self.terms.items()}), {}
        for step in steps:
            for k, c in [(k - lead, c // q.terms[lead]) for k, c in rest.items() if exponent(k, name) == step]:
                quotient[k] = c * q.denominator
                for j, b in q.terms.items():
                    rest[k + j] -= c * b
        return Polynomial(quotient, scale * self.denominator), Polynomial(rest, scale * self.denominator)

    def degree(self, name: int) -> int:
        return max([exponent(k, name) for k in self.terms], default=-1)

    def collect(self, name: int) -> dict[int, Polynomial]:
        """Return the coefficients of the monomials in this name and the later ones, as polynomials in the earlier."""
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        for k, c in self.terms.items():
            groups[k - k % power(name)][k % power(name)] = c
        return {k: Polynomial(terms, self.denominator) for k, terms in groups.items()}

    @cached_property
    def by_variables(self) -> dict[int, Polynomial]:
        return self.collect(X)

    def derivative(self, name: int) -> Polynomial:
        return Polynomial({k - power(name): c * exponent(k, name) for k, c in self.terms.items()}, self.denominator)

    def at(self, name: int, value: Fraction) -> Polynomial:
        return self % (term(1, power(name)) - term(value))

    def primitive(self) -> Polynomial:
        """Return the positive multiple whose coefficients are coprime integers."""
        return Polynomial(self.terms, gcd(*self.terms.values()) or 1)


def term(coefficient: Fraction | int, monomial: int = 0) -> Polynomial:
    return Polynomial({monomial: coefficient.numerator}, coefficient.denominator)


def dot(pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
    """Return the sum of the products of the pairs."""
    products = [(p, q, p.denominator * q.denominator) for p, q in pairs]
    common = lcm(*{denominator for _, _, denominator in products})
    terms: dict[int, int] = defaultdict(int)
    for p, q, denominator in products:
        scale = common // denominator
        for k, c in p.terms.items():
            c *= scale
            for j, b in q.terms.items():
                terms[k + j] += c * b
    return Polynomial(terms, common)


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    return dot((ONE, p) for p in polynomials)


ZERO, ONE = term(0), term(1)

# -------- Maps, orbits and means
Map = tuple[tuple[int, int], ...]  # (sign, i) for each coordinate of the image: it is sign * x[i]
Symmetries = Sequence[tuple[Map, int]]


def orbit(start: Iterable[tuple[Any, int]], step: Callable[[Any, Map], Any], symmetries: Symmetries) -> list[Any]:
    """Return the least set of signed things that holds `start`. A step gives the image of a thing, and a sign."""
    members = list(dict.fromkeys(start))
    seen = set(members)
    for thing, sign in members:
        limit(len(members), 100_000, "members of an orbit")
        for (image, flip), s in ((step(thing, map_), s) for map_, s in symmetries):
            if (member := (image, sign * flip * s)) not in seen:
                seen.add(member)
                members.append(member)
    return members


def move(k: int, map_: Map) -> tuple[int, int]:
    """Return the monomial k at map(x), as a monomial and a sign."""
    image, sign = k % power(X), 1
    for name, (s, i) in enumerate(map_, X):
        if e := exponent(k, name):
            image, sign = image + power(X + i, e), sign * s**e
    return image, sign


def move_point(x: Sequence[Polynomial], map_: Map) -> tuple[Sequence[Polynomial], int]:
    return tuple(x[i] if s > 0 else -x[i] for s, i in map_), 1


def compose(p: Polynomial, map_: Map) -> Polynomial:
    return Polynomial({j: s * c for k, c in p.terms.items() for j, s in [move(k, map_)]}, p.denominator)


def means(polynomials: Iterable[Polynomial], symmetries: Symmetries) -> Iterator[Polynomial]:
    """Yield for each p the mean of sign * p(map(x)) over the group that the symmetries generate."""
    mean, expand = {}, cache(dot)  # a monomial's mean is a sign times a polynomial that its whole orbit shares
    for p in polynomials:
        shares = defaultdict(list)
        for k, coefficient in p.by_variables.items():
            if k not in mean:
                members = orbit([(k, 1)], move, symmetries)
                shared = ZERO if (k, -1) in members else Polynomial(dict(members), len(members))
                mean.update({j: (term(sign), shared) for j, sign in members})
            shares[mean[k][1]].append((mean[k][0], coefficient))
        yield expand(tuple((shared, dot(share)) for shared, share in shares.items()))


# -------- Real roots and signs
class Ball(NamedTuple):
    """The closed interval [middle - radius, middle + radius] / 2^bits. Each operation rounds outward."""

    middle: int
    radius: int
    bits: int

    def sign(self) -> int:
        """Return the sign of all its members, or 0 if it holds zero."""
        return (self.middle > self.radius) - (self.middle < -self.radius)

    def times(self, other: Ball) -> Ball:
        spread = abs(self.middle) * other.radius + (abs(other.middle) + other.radius) * self.radius
        return Ball(self.middle * other.middle >> self.bits, (spread >> self.bits) + 2, self.bits)

    def inverse(self) -> Ball:
        """Return 1 / self. The ball must not hold zero."""
        unit, size = 4**self.bits, abs(self.middle)
        return Ball(unit // self.middle, unit * self.radius // (size * (size - self.radius)) + 2, self.bits)

    @lru_cache(maxsize=1024)  # noqa: B019
    def power(self, n: int) -> Ball:
        if n < 2:
            return self if n else Ball(1 << self.bits, 0, self.bits)
        return self.power(n // 2).times(self.power(n - n // 2))


def enclose(p: Polynomial, *balls: Ball) -> Ball:
    """Enclose a polynomial in _a on one ball, or a polynomial in _a and _t on two."""
    middle = radius = 0
    for k, c in p.terms.items():
        z = balls[A].power(exponent(k, A))
        z = z.times(balls[T].power(exponent(k, T))) if k >= power(T) else z
        middle, radius = middle + c * z.middle, radius + abs(c) * z.radius
    return Ball(middle // p.denominator, radius // p.denominator + 2, balls[A].bits)


def eliminate(rows: list[list[Ball]]) -> bool:
    """Clear all columns but the last (Gauss and Jordan), never pivoting on the last row. Fail if a pivot may be 0."""
    for i in range(len(rows) - 1):
        best = max(range(i, len(rows) - 1), key=lambda j: abs(rows[j][0].middle))
        rows[i], rows[best] = rows[best], rows[i]
        if not rows[i][0].sign():
            return False
        inverse = rows[i][0].inverse()
        pivot = [x.times(inverse) for x in rows[i][1:]]
        pairs = (zip(row[1:], map(row[0].times, pivot)) for row in rows)
        rows[:] = [[Ball(x.middle - y.middle, x.radius + y.radius, x.bits) for x, y in row] for row in pairs]
        rows[i] = pivot
    return True


class Root:
    """A root of q in (low, high): of q(_a), or of q(_a, _t) over a field. The caller proves it single and simple."""

    def __init__(self, q: Polynomial, low: Fraction, high: Fraction, field: Root | None = None) -> None:
        self.q, self.low, self.high, self.field, self.name = q, low, high, field, T if field else A
        self.left, right = ((field or self).sign(q.at(self.name, end)) for end in (low, high))
        require(self.left * right < 0, "a polynomial does not have opposite non-zero signs at the ends of its interval")
        self.balls = cache(self.refine)

    def refine(self, bits: int) -> tuple[Ball, ...]:
        """Enclose the field's root, if any, and this one: by bisection, and by the mean value theorem (Newton)."""
        base = self.field.balls(bits) if self.field else ()
        low, high, side = floor(self.low * 2**bits), ceil(self.high * 2**bits), 1
        while side and high - low > 1:
            cut = low + 1 + (high - low - 2) * bits // (2 * bits + 1)  # below the middle, differently at each precision
            value = enclose(self.q, *base, Ball(cut, 0, bits))
            slope = enclose(self.q.derivative(self.name), *base, Ball(cut, high - cut, bits))
            side = value.sign() * self.left
            low, high = cut if side > 0 else low, cut if side < 0 else high
            if slope.sign():
                step = value.times(slope.inverse())
                low, high = max(low, cut - step.middle - step.radius), min(high, cut - step.middle + step.radius)
        self.low, self.high = max(self.low, Fraction(low, 2**bits)), min(self.high, Fraction(high, 2**bits))
        return *base, Ball((low + high) // 2, (high - low + 1) // 2, bits)

    def sign(self, p: Polynomial) -> int:
        """Return the sign at this root of a reduced polynomial: 0 only for the zero polynomial."""
        if not any(p.terms):  # it is a constant
            return (p.terms.get(0, 0) > 0) - (p.terms.get(0, 0) < 0)
        most = 2**14 + 8 * max(c.bit_length() for c in p.terms.values())  # long coefficients may cancel
        for bits in (2**n for n in range(7, most.bit_length())):
            if sign := enclose(Polynomial(p.terms), *self.balls(bits)).sign():
                return sign
        raise Rejected("a sign is not decided at the limit of precision")


RATIONALS = Root(term(1, power(A)), Fraction(-1), Fraction(1))  # stands in for a missing field: _a = 0
SINGLE = Root(term(1, power(T)), Fraction(-1), Fraction(1), RATIONALS)  # and for a missing root: _t = 0


def count_roots(q: Polynomial, name: int, low: Fraction, high: Fraction) -> int:
    """Count the roots in (low, high] by Sturm's theorem. Reject a repeated factor."""
    chain = [q, q.derivative(name)]
    while chain[-1].degree(name) > 0:
        chain.append(-(chain[-2] % chain[-1]).primitive())
    require(chain[-1], "the polynomial of a root or of the value is constant, or has a repeated factor")
    rows = ([RATIONALS.sign(p.at(name, end)) for p in chain] for end in (low, high))
    before, after = (sum(u != v for u, v in pairwise(filter(None, row))) for row in rows)
    return before - after


class Point:
    """Coordinates in _a and _t, which give one real point for each of the roots. These share one polynomial q."""

    def __init__(self, coordinates: Iterable[Polynomial], field: Root, roots: Sequence[Root] = (SINGLE,)) -> None:
        self.field, self.roots, self.q = field, roots, roots[0].q
        self.coordinates = tuple(map(self.reduce, coordinates))
        self.monomials = {0: ONE} | {power(name): x for name, x in enumerate(self.coordinates, X)}

    def reduce(self, p: Polynomial) -> Polynomial:
        return p % self.q % self.field.q if any(p.terms) else p

    def monomial(self, k: int) -> Polynomial:
        if k not in self.monomials:
            j = 1 << ((k - 1).bit_length() - 1)  # a proper divisor: the top bit of k, or half of k if it has no other
            self.monomials[k] = self.reduce(self.monomial(j) * self.monomial(k - j))
        return self.monomials[k]

    def value(self, p: Polynomial) -> Polynomial:
        return self.reduce(dot((c, self.monomial(k)) for k, c in p.by_variables.items()))

    def trace(self, p: Polynomial) -> Polynomial:
        """Return the sum of p over the m roots. By Lagrange's formula it is the coefficient of _t^(m-1) in p * q'."""
        return self.reduce(p * self.q.derivative(T)).collect(T).get(power(T, len(self.roots) - 1), ZERO)

    def positive(self, value: Polynomial) -> bool:
        return all((self.field if root is SINGLE else root).sign(value) > 0 for root in self.roots)

    def inside(self, pieces: Iterable[Iterable[Polynomial]]) -> bool:
        return any(all(not v or self.positive(v) for v in map(self.value, piece)) for piece in pieces)


# -------- Irreducibility of a polynomial in _a, by the method of Zassenhaus
def modulo(p: Polynomial, m: int) -> Polynomial:
    inverse = pow(p.denominator, -1, m)
    return Polynomial({k: (c * inverse + m // 2) % m - m // 2 for k, c in p.terms.items()})


def power_modulo(p: Polynomial, n: int, q: Polynomial, m: int) -> Polynomial:
    result = ONE
    for bit in bin(n)[2:]:
        result = modulo(result * result * (p if bit == "1" else ONE) % q, m)
    return result


def gcd_modulo(p: Polynomial, q: Polynomial, prime: int) -> Polynomial:
    while q := modulo(q, prime):
        p, q = q, p % q
    return modulo(Polynomial(p.terms, p.terms[max(p.terms)]), prime)


def factors_modulo(f: Polynomial, prime: int) -> Iterator[Polynomial]:
    """Yield the monic irreducible factors of f, which is square-free modulo the odd prime (Cantor and Zassenhaus)."""
    f, frobenius, d, dice = gcd_modulo(f, ZERO, prime), term(1, power(A)), 0, random.Random(0)
    while f != ONE:
        frobenius, d = power_modulo(frobenius, prime, f, prime), d + 1
        parts = [gcd_modulo(f, frobenius - term(1, power(A)), prime)]  # the product of the factors of degree d
        f = modulo(f.divide(parts[0])[0], prime)
        for g in parts:
            if g.degree(A) == d:
                yield g
            elif g != ONE:
                trial = Polynomial({power(A, e): dice.randrange(prime) for e in range(2 * d)})
                h = gcd_modulo(g, power_modulo(trial, prime**d // 2, g, prime) - ONE, prime)
                parts += [h, modulo(g.divide(h)[0], prime)]


def lift(f: Polynomial, g: Polynomial, prime: int, modulus: int) -> Polynomial:
    """Lift an irreducible factor of f from the prime to the modulus, which is prime^(2^n) (Hensel)."""
    m, inverse = prime, power_modulo(f.divide(g)[0], prime ** g.degree(A) - 2, g, prime)  # of f / g, modulo g
    while (m := m * m) <= modulus:
        g = modulo(total([g, inverse * modulo(f % g, m) % g]), m)
        inverse = modulo(inverse * modulo((term(2) - inverse * modulo(f.divide(g)[0], m)) % g, m) % g, m)
    return g


def irreducible(f: Polynomial) -> bool:
    """Decide whether f, with no repeated factor and coprime integer coefficients, is irreducible."""
    n, lead = f.degree(A), f.terms[max(f.terms)]
    primes = (p for p in count(3) if all(p % d for d in range(2, p)) and lead % p)
    good = (p for p in primes if gcd_modulo(modulo(f, p), f.derivative(A), p) == ONE)
    prime, factors = min(((p, list(factors_modulo(f, p))) for p in islice(good, 5)), key=lambda pair: len(pair[1]))
    modulus = prime
    while modulus <= 2 ** (n + 1) * sum(map(abs, f.terms.values())):  # twice Mignotte's bound on lead * g / lead(g)
        modulus *= modulus
    factors = [lift(f, g, prime, modulus) for g in factors] if len(factors) > 1 else []
    subsets = (subset for size in range(1, len(factors) // 2 + 1) for subset in combinations(factors, size))
    return all(f % modulo(prod(subset, start=term(lead)), modulus) for subset in subsets)


# ======== Part II. The specification of version 1 ========
# -------- Text, numbers and polynomials
RATIONAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+)|/(0*[1-9][0-9]*))?")
NAME, POWER = re.compile(r"[A-Za-z]\w{0,99}", re.ASCII), re.compile(r"(\w+)(?:\^([0-9]+))?", re.ASCII)


def integer(digits: str) -> int:
    limit(len(digits.removeprefix("-")), 200_000, "digits in a number")
    return int(digits)


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, following in pairwise(sorted(key for key, _ in pairs)):
        require(key != following, f"duplicate key {key[:40]!a}")
    return dict(pairs)


def typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise Rejected(f"found a value of type {type(value).__name__} in place of {kind.__name__}")
    return value


def entries(value: Any, length: int | None = None) -> list[Any]:
    require(length in (len(typed(value, list)), None), f"a list has {len(value)} entries in place of {length}")
    return value


def keys(value: Any, required: str, optional: str = "") -> list[Any]:
    """Return the values of an object's required keys, in order."""
    for key in [*typed(value, dict), *required.split()]:
        require(key in required.split() + optional.split(), f"unknown key {key[:40]!a}")
        require(key in value, f"missing key {key!a}")
    return [value[key] for key in required.split()]


def records(value: Any, required: str) -> list[list[Any]]:
    return [keys(entry, required) for entry in entries(value)]


def lookup(listed: Sequence[Result], index: Any) -> Result:
    require(0 <= typed(index, int) < len(listed), "an index is out of range")
    return listed[index]


def read_rational(text: Any) -> Fraction:
    if not (match := RATIONAL.fullmatch(typed(text, str))):
        raise Rejected(f"{text[:40]!a} is not a rational")
    whole, decimals, denominator = match.groups("")
    return Fraction(integer(whole + decimals), integer(denominator) if denominator else 10 ** len(decimals))


def read_polynomial(text: Any, names: Sequence[str]) -> Polynomial:
    """Read a polynomial. The names are in their numbered order, with "" for one that is not allowed."""
    limit(1 + typed(text, str).count(" ") // 2, 500_000, "terms in a polynomial")
    parts, terms = re.split(" ([+-]) ", text.removeprefix("-")), []
    for sign, part in zip(["-" if text.startswith("-") else "+", *parts[1::2]], parts[::2]):
        limit(part.count("*"), 1000, "* signs in a term")
        factors, powers = part.split("*"), []
        coefficient = read_rational(sign.strip("+") + (factors.pop(0) if part[:1].isdigit() else "1"))
        for factor in factors:
            if not (match := POWER.fullmatch(factor)) or match[1] not in names:
                raise Rejected(f"{factor[:40]!a} is not a power of a name that is allowed there")
            powers.append((names.index(match[1]), integer(match[2] or "1")))
        limit(sum(e for _, e in powers), 1000, "on the degree of a term")
        terms.append(term(coefficient, sum(power(name, e) for name, e in powers)))
    return total(terms)


def read_sign(value: Any) -> int:
    require(typed(value, int) in (1, -1), "a sign is neither 1 nor -1")
    return value


def read_interval(value: Any) -> tuple[Fraction, Fraction]:
    low, high = map(read_rational, entries(value, 2))
    require(low < high, "an interval's ends are not in increasing order")
    return low, high


def read_root(value: Any, name: int) -> Root:
    text, interval = keys(value, "polynomial interval")
    q, (low, high) = read_polynomial(text, ("", "_t") if name == T else ("_a",)).primitive(), read_interval(interval)
    limit(q.degree(name), 256, "on the degree of a root")
    require(count_roots(q, name, low, high) == 1, "a root's interval does not hold exactly one root")
    return Root(q, low, high, RATIONALS if name == T else None)


def word_set(pieces: list[Any]) -> Iterator[str]:
    for n, piece in enumerate(pieces):
        conditions = [f"{g} >= 0" for g in piece["inequalities"]] + [f"{h} = 0" for h in piece["equations"]]
        yield f"  {'or ' if n else ''}with {' and '.join(conditions) or 'no condition'}"


class Sums:
    """Polynomials in some variables over a field, and the sums of squares that prove them >= 0, in both versions."""

    field: Root

    @property
    def _a(self) -> str:
        return "" if self.field is RATIONALS else "_a"

    def read_variables(self, names: Any) -> None:
        self.variables, d = [typed(name, str) for name in entries(names)], len(names)
        require(len(set(names)) == d and 1 <= d <= 32, "variables repeat, or are outside the limits of 1 and 32")
        require(all(map(NAME.fullmatch, names)), "a variable is misnamed, or past the limit of 100 characters")

    def plain(self, text: Any) -> Polynomial:
        return read_polynomial(text, ("", "", *self.variables))

    def mixed(self, text: Any) -> Polynomial:
        return read_polynomial(text, (self._a, "", *self.variables)) % self.field.q

    def number(self, text: Any, with_t: bool = False) -> Polynomial:
        return read_polynomial(text, (self._a, "_t" if with_t else "")) % self.field.q

    def read_map(self, value: Any) -> Map:
        names = [typed(entry, str).removeprefix("-") for entry in entries(value)]
        require(sorted(names) == sorted(self.variables), "a map does not use each variable once")
        return tuple((1 if entry == name else -1, self.variables.index(name)) for entry, name in zip(value, names))

    def read_known(self, constraints: Any, lemmas: Any) -> list[Polynomial]:
        known = [self.plain(g) for g in entries(constraints)]
        for lemma in entries(lemmas):
            text, blocks, multiples = keys(lemma, "polynomial blocks multiples", "cubed")
            require(lemma.get("cubed", True) is True, "cubed is not true")
            g, given = self.plain(text), self.read_sum(blocks, multiples, known)
            require(given == (g * g * g if "cubed" in lemma else g), "a lemma differs from its sum")
            known.append(g)
        return known

    def read_box(self, box: Any, known: list[Polynomial]) -> list[Polynomial]:
        """Return M, the bound on the size of each variable."""
        M = []
        for name, pair in enumerate(entries(box, len(self.variables)), X):
            x, (a, b) = term(1, power(name)), map(read_rational, entries(pair, 2))
            require(x - term(a) in known and term(b) - x in known, "a side of the box is not known")
            M.append(term(max(abs(a), abs(b))))
        return M

    def check_side(self, p: Polynomial, S: frozenset[Polynomial], known: list[Polynomial], M: Any, *side: Any) -> None:
        """Prove p >= 0 wherever S is. Without the bounds M, no remainder may be left."""
        average, blocks, multiples = side
        group = [(self.read_map(map_), 1) for map_ in entries(average)]
        for map_, _ in group:
            require(compose(p, map_) == p and {compose(g, map_) for g in S} == S, "an averaged map changes P or S")
        (r,) = means([p - self.read_sum(blocks, multiples, known)], group)
        if r:
            require(M and not r.degree(A), "an exact identity leaves a remainder")
            least = Point(M, RATIONALS).value(Polynomial({k: -abs(b) if k else b for k, b in r.terms.items()}))
            require(RATIONALS.sign(least) >= 0, "a remainder is too large for the upper bound")

    def read_sum(self, blocks: Any, multiples: Any, known: list[Polynomial]) -> Polynomial:
        """Return the sum, which is >= 0 wherever the known polynomials are."""
        products = []
        for multiplier, basis, squares in records(blocks, "multiplier basis squares"):
            g = prod((lookup(known, index) for index in entries(multiplier)), start=ONE)
            products.append((g, self.read_squares([self.mixed(b) for b in entries(basis)], squares)))
        for index, factor in records(multiples, "constraint factor"):
            require(-lookup(known, index) in known, "a multiple's constraint is not an equation")
            products.append((known[index], self.mixed(factor)))
        return dot(products)

    def read_squares(self, basis: list[Polynomial], squares: Any) -> Polynomial:
        """Return the sum of G[i][j] b[i] b[j] over j <= i. A square adds weight * c[i] * c[j] to G, twice if j < i."""
        gram: list[dict[int, Any]] = [defaultdict(list) for _ in basis]
        for text, coefficients in records(squares, "weight coefficients"):
            require(self.field.sign(weight := self.number(text)) >= 0, "a square has a negative weight")
            row = [(i, term(read_rational(c))) for i, c in enumerate(entries(coefficients, len(basis))) if c != "0"]
            for n, (i, c) in enumerate(row):
                once, twice = c * weight, term(2) * c * weight
                for j, other in row[: n + 1]:
                    gram[i][j].append((other, twice if j < i else once))
        rows = (dot((dot(parts), basis[j]) for j, parts in G.items()) % self.field.q for G in gram)
        return dot(zip(basis, rows)) % self.field.q


class Claim(Sums):
    """The field and the claim, which are the same in both versions."""

    def read_claim(self, top: dict[str, Any]) -> None:
        self.document, claim = top, top["claim"]
        self.field = read_root(top["field"], A) if "field" in top else RATIONALS
        require(not self._a or self.field.q.degree(A) > 1, "the field's polynomial is linear")
        require(irreducible(self.field.q), "the field's polynomial is reducible")
        self.exact = "value" in typed(claim, dict)
        bounds = keys(claim, "lower upper value minimal_polynomial" if self.exact else "lower upper")[:2]
        chain = [read_rational(bound) for bound in bounds if self.exact or bound is not None]
        require(chain and 0 <= chain[0] <= chain[-1], "the claim has no bound, or fails 0 <= lower <= upper")
        require(self.exact or not self._a, "only an exact certificate has a field")
        self.lower, upper = chain[0], chain[-1]  # a bound that is null has no proof, and so is never used
        self.c = self.number(claim["value"]) if self.exact else term(upper)
        if self.exact:
            inside = self.field.sign(self.c - term(self.lower)) >= 0 >= self.field.sign(self.c - term(upper))
            require(inside, "the value is not between the bounds")
            integers = [typed(c, int) for c in entries(claim["minimal_polynomial"])]
            require(2 <= len(integers) <= self.field.q.degree(A) + 1, "the minimal polynomial has an impossible degree")
            require(integers[0] > 0 and gcd(*integers) == 1, "the minimal polynomial is not normalised")
            m, in_x = (Polynomial({power(name, e): c for e, c in enumerate(integers[::-1])}) for name in (A, X))
            require(not Point([self.c], self.field).value(in_x), "the minimal polynomial does not vanish at the value")
            require(count_roots(m, A, self.lower, upper) <= 1, "the minimal polynomial has two roots in the bounds")
            require(m == self.field.q or irreducible(m), "the minimal polynomial is reducible")

    def word_claim(self) -> Iterator[str]:
        claim = self.document["claim"]
        yield "Then " + " <= ".join(filter(None, [claim["lower"], "E", claim["upper"]]))
        if self.exact:
            yield f"Exactly, E = {claim['value']}"
            if field := self.document.get("field"):
                yield f"  where _a is the root of {field['polynomial']} in [{', '.join(field['interval'])}]"
            yield f"The minimal polynomial of E has the coefficients {claim['minimal_polynomial']}, leading one first"


class Certificate(Claim):
    """A certificate of version 1 that has passed every check: the constructor raises Rejected for any other."""

    # -------- The top level
    def __init__(self, top: dict[str, Any]) -> None:
        required = "problem claim approximant symmetries upper lower format version"
        problem, claim, p, symmetries, upper, lower, *_ = keys(top, required, "field")
        self.read_claim(top)
        self.read_problem(problem)
        require((claim["upper"] is None) == (upper is None) == (p is None), "an upper bound or its proof is missing")
        require((claim["lower"] is None) == (lower is None), "a lower bound or its proof is missing")
        self.P = self.f if p is None else self.f - self.mixed(p)
        self.symmetries = [(self.read_map(map_), read_sign(sign)) for map_, sign in records(symmetries, "map sign")]
        if upper is not None:
            self.check_upper(upper)
        if lower is not None:
            kinds = {"signature": self.check_signature, "nearby": self.check_nearby, "point": self.check_point}
            require(typed(typed(lower, dict).get("kind"), str) in kinds, "the lower proof's kind is unknown")
            kinds[lower["kind"]](lower)

    def read_problem(self, problem: Any) -> None:
        variables, f, degree, least, domain, nodes = keys(problem, "variables f degree least domain interpolate")
        self.read_variables(variables)
        d = len(variables)
        require(-1 <= typed(degree, int) <= 1000, "the degree is outside the limits of -1 and 1,000")
        limit(comb(d + degree + typed(least, bool), d) - least, 200_000, "directions")
        self.f, self.pieces = self.plain(f), []
        for piece in records(domain, "inequalities equations"):
            inequalities, equations = ([self.plain(g) for g in entries(texts)] for texts in piece)
            self.pieces.append(frozenset(inequalities + equations + [-h for h in equations]))
        require(self.pieces, "the domain has no piece")
        self.nodes = {tuple(term(read_rational(x)) for x in entries(node, d)) for node in entries(nodes)}
        powers = [power(X + i) for i in range(d)]
        self.free = [sum(k) for n in range(degree + 1) for k in multisets(powers, n)]
        self.top = [sum(k) for k in multisets(powers, degree + 1)] if least else []
        self.directions = [term(1, k) for k in self.free] + [term(1, k) - term(1, self.top[0]) for k in self.top[1:]]

    # -------- The upper proof: p is an approximant, and |P| <= c on the domain, where P = f - p
    def check_upper(self, proof: Any) -> None:
        kind, split, cells = keys(proof, "kind split cells")
        require(kind == "squares", "the upper proof's kind is unknown")
        # 1. The approximant. 2. The symmetries.
        p = (self.f - self.P).by_variables
        require(set(p) <= {*self.free, *self.top}, "the approximant's degree is too high")
        require(not total(p.get(k, ZERO) for k in self.top), "the approximant's top coefficients do not sum to zero")
        require(not any(Point(x, self.field).value(self.P) for x in self.nodes), "p differs from f at a node")
        require(all(compose(self.P, m) == term(s) * self.P for m, s in self.symmetries), "a symmetry does not hold")
        # 3. The cells. 4. The cover.
        proved = [s for cell in records(cells, "constraints lemmas box sides") for s in self.check_cell(*cell)]
        proved = orbit(proved, lambda S, map_: (frozenset(compose(g, map_) for g in S), 1), self.symmetries)
        limit(len(entries(split)), 16, "variables in split")
        axes = [term(1, power(name)) for name, variable in enumerate(self.variables, X) if variable in split]
        require(len(axes) == len(split), "split is not a list of distinct variables")
        for piece, orthant, sign in product(self.pieces, product(*((x, -x) for x in axes)), (1, -1)):
            given = piece.union(orthant)
            require(any(s == sign and given >= S for S, s in proved), "the cells miss a piece, an orthant or a sign")

    def check_cell(self, constraints: Any, lemmas: Any, box: Any, sides: Any) -> Iterator[tuple[Any, int]]:
        """Yield the statements (S, s) that the cell proves."""
        known = self.read_known(constraints, lemmas)
        S, M = frozenset(known[: len(constraints)]), self.read_box(box, known)
        for sign, *side in records(sides, "sign average blocks multiples"):
            self.check_side(self.c - term(read_sign(sign)) * self.P, S, known, None if self.exact else M, *side)
            yield S, sign

    # -------- The lower proof: E >= |L(f)| / mass
    def read_point(self, value: Any, more: str = "", optional: str = "root") -> Point:
        """Read a site, or an atom: it has more keys, and in a signature it may be a family."""
        texts = entries(keys(value, f"point {more}", optional)[0], len(self.variables))
        roots = [read_root(value["root"], T) if "root" in value else SINGLE]
        if "roots" in value:
            text, intervals = keys(value["roots"], "polynomial intervals")
            q, ends = self.number(text, with_t=True), [read_interval(interval) for interval in entries(intervals)]
            limit(q.degree(T), 256, "on the degree of a family")
            require(1 <= len(ends) == q.degree(T), "a family does not have one interval for each root")
            require(q.collect(T)[power(T, len(ends))] == ONE, "a family's polynomial is not monic")
            require(all(u[1] <= v[0] for u, v in pairwise(ends)), "a family's intervals overlap, or are out of order")
            roots = [Root(q, low, high, self.field) for low, high in ends]
        return Point((self.number(x, with_t=roots[0] is not SINGLE) for x in texts), self.field, roots)

    def is_node(self, x: Point) -> bool:
        return x.roots[0] is SINGLE and x.coordinates in self.nodes

    def check_signature(self, proof: Any) -> None:
        _, atoms, padding = keys(proof, "kind atoms padding")
        require(not self.exact or (self.c and not padding), "an exact signature has padding, or the value 0")
        weighted, masses = [], []
        for atom in entries(atoms) + entries(padding):
            point, sign = self.read_point(atom, "sign weight", "roots"), read_sign(atom["sign"])
            weight = point.reduce(self.number(atom["weight"], with_t="roots" in atom))
            traces = {power(T, j): point.trace(weight * term(1, power(T, j))) for j in range(len(point.roots))}
            members = orbit([(point.coordinates, sign)], move_point, self.symmetries)
            weighted.append((point, {k: term(sign * len(members)) * trace for k, trace in traces.items()}))
            # 1. Every point is admissible, and every weight is positive. 4. In an exact certificate, P = sign * value.
            require(point.positive(weight), "an atom's weight is not positive")
            for member, s in ((Point(x, self.field, point.roots), s) for x, s in members):
                if not self.is_node(member):
                    require(member.inside(self.pieces), "a point of the signature lies outside the domain")
                    require(not self.exact or member.value(self.P) == term(s) * self.c, "P is not extremal at a point")
                    masses.append(traces[0])
        # The signed sum of v over an orbit is the orbit's size times the mean of v at the atom itself.
        *rest, integral = (
            dot((w[k], c) for x, w in weighted for k, c in x.value(v).collect(T).items()) % self.field.q
            for v in [*set(means(self.directions, self.symmetries)), *means([self.f], self.symmetries)]
        )
        # 2. L(v) = 0 for every direction v. 3. The mass is positive, and |L(f)| >= lower * mass.
        require(not any(rest), "the signature does not annihilate the directions")
        require(masses, "the signature has no mass")
        excess = term(self.field.sign(integral)) * integral - term(self.lower) * total(masses)
        require(self.field.sign(excess) >= 0, "the lower bound is too high")

    def check_nearby(self, proof: Any) -> None:
        _, listed, spare = keys(proof, "kind atoms padding")
        require(not self.exact, "a nearby proof cannot be exact")
        atoms = [self.read_point(atom, "sign weight") for atom in entries(listed)]
        padding = [self.read_point(site) for site in entries(spare)]
        require(all(read_rational(atom["weight"]) > 0 for atom in listed), "an atom's weight is not positive")
        weights = [read_sign(atom["sign"]) * read_rational(atom["weight"]) for atom in listed]
        # 1. Every site is admissible.
        require(all(self.is_node(x) or x.inside(self.pieces) for x in atoms + padding), "a site is outside the domain")
        # 2. Each coefficient at each site is a linear form. `rest` spans the combinations where those so far vanish.
        kept, rest = [], [(v, v) for v in self.directions]
        for site, k in ((x, power(T, j)) for x in padding + atoms for j in range(x.q.degree(T))):
            forms = [Fraction(v.terms.get(k, 0), v.denominator) for v in (site.value(u) for _, u in rest)]
            if (i := next((i for i, form in enumerate(forms) if form), None)) is not None:
                (direction, pivot), size = rest.pop(i), forms.pop(i)
                rest = [(v, u - term(form / size) * pivot if form else u) for (v, u), form in zip(rest, forms)]
                kept.append(direction)
        require(len(kept) == len(padding), "the padding does not have one site for each kept direction")
        # 3 and 4. A row holds the values of a kept direction, or of f, at the padding, and last its sum over the atoms.
        for bits in (2**n for n in range(7, 16)):
            rows = []
            for v in [*kept, self.f]:
                parts = [enclose(term(w) * x.value(v), *x.roots[0].balls(bits)) for x, w in zip(atoms, weights)]
                last = Ball(sum(z.middle for z in parts), sum(z.radius for z in parts), bits)
                rows.append([*(enclose(x.value(v), *x.roots[0].balls(bits)) for x in padding), last])
            if eliminate(rows):  # the one column left holds the padding's weights, negated, and then L(f)
                mass, L = sum(abs(w) for x, w in zip(atoms, weights) if not self.is_node(x)) * 2**bits, rows.pop()[0]
                most, least = (mass + sum(abs(w.middle) + s * w.radius for (w,) in rows) for s in (1, -1))
                require(abs(L.middle) + L.radius > self.lower * least, "the lower bound is too high")
                if least > 0 and abs(L.middle) - L.radius > self.lower * most:
                    return
        raise Rejected("the padding is singular, or the lower bound is not decided at the limit of precision")

    def check_point(self, proof: Any) -> None:
        require(not (self.lower or self._a or (self.exact and self.c)), "a point proves only that E >= 0")
        require(self.read_point(keys(proof, "kind site")[1]).inside(self.pieces), "the site is outside the domain")

    def theorem(self) -> Iterator[str]:
        """Word the theorem. Each piece of text in it has been read, in full, as the data of the checks."""
        problem = self.document["problem"]
        yield f"Let f = {problem['f']}, and let D be the set of real ({', '.join(self.variables)})"
        yield from word_set(problem["domain"])
        yield "Let E be the infimum of sup |f - p| on D, over the real polynomials p"
        n = problem["degree"] + problem["least"]
        yield f"  of degree at most {n}" + (f" whose coefficients of degree {n} sum to zero" if self.top else "")
        yield from (f"  that equal f at ({', '.join(node)})" for node in problem["interpolate"])
        yield from self.word_claim()


# ======== Part III. Real numbers and functions, for version 2 ========
# -------- Floating balls
class Imprecise(Exception):
    """More bits may decide what these did not."""


class Real:
    """The closed interval [m - r, m + r] * 2^e. Each operation rounds outward, to the precision in force."""

    __slots__ = ("e", "m", "r")
    bits = 64

    def __init__(self, m: int, r: int = 0, e: int = 0) -> None:
        if (excess := max(m.bit_length() - Real.bits, r.bit_length() - 32)) > 0:
            m, r, e = m >> excess, (r >> excess) + 2, e + excess
        self.m, self.r, self.e = m, r, e

    @staticmethod
    def of(x: Real | Fraction | int) -> Real:
        if isinstance(x, Real):
            return x
        n, d = x.numerator, x.denominator
        if d.bit_count() == 1:
            return Real(n, 0, 1 - d.bit_length())
        return Real((n << Real.bits + d.bit_length()) // d, 1, -Real.bits - d.bit_length())

    @staticmethod
    def dot(xs: Iterable[Real], ys: Iterable[Real]) -> Real:
        """Return the sum of the products, as far as the shorter list goes."""
        terms = [(x.m * y.m, abs(x.m) * y.r + (abs(y.m) + y.r) * x.r, x.e + y.e) for x, y in zip(xs, ys)]
        tops = [e + (abs(m) | r).bit_length() for m, r, e in terms if m or r]
        unit, middle, radius = max(tops, default=0) - Real.bits, 0, 0
        for m, r, e in terms:
            if e < unit and (m or r):
                middle, radius = middle + (m >> unit - e), radius + (r >> unit - e) + 2
            elif m or r:
                middle, radius = middle + (m << e - unit), radius + (r << e - unit)
        return Real(middle, radius, unit)

    def __add__(self, other: Real | Fraction | int) -> Real:
        x, y = self, Real.of(other)
        x, y = (x, y) if x.e < y.e else (y, x)
        if y.e - x.e > 2 * Real.bits:
            return Real.dot((x, y), (UNIT, UNIT))
        return Real(x.m + (y.m << y.e - x.e), x.r + (y.r << y.e - x.e), x.e)

    def __neg__(self) -> Real:
        return Real(-self.m, self.r, self.e)

    def __sub__(self, other: Real | Fraction | int) -> Real:
        return self + -other

    def __mul__(self, other: Real | Fraction | int) -> Real:
        y = Real.of(other)
        return Real(self.m * y.m, abs(self.m) * y.r + (abs(y.m) + y.r) * self.r, self.e + y.e)

    def __truediv__(self, other: Real | Fraction | int) -> Real:
        if not (y := Real.of(other)).sign():
            raise Imprecise
        shift, product_of_ends = Real.bits + y.m.bit_length(), y.m**2 - y.r**2
        return self * Real((y.m << shift) // product_of_ends, (y.r << shift) // product_of_ends + 2, -y.e - shift)

    def __abs__(self) -> Real:
        return Real(abs(self.m), self.r, self.e) if self.sign() else self.from_zero()

    def sign(self) -> int:
        """Return the sign of all its members, or 0 if it holds zero."""
        return (self.m > self.r) - (self.m < -self.r)

    def at_least_zero(self) -> bool:
        return self.m >= self.r

    def radius(self) -> Real:
        return Real(self.r, 0, self.e)

    def end(self, side: int) -> Real:
        return Real(self.m + side * self.r, 0, self.e)

    def below(self, n: int) -> bool:
        """Return whether every member is below 2^n in size."""
        return not (self.m or self.r) or self.scale() <= n

    def scale(self) -> int:
        return (abs(self.m) + self.r).bit_length() + self.e

    def from_zero(self) -> Real:
        """Return a ball from exactly 0 to at least the greatest size of a member."""
        size = abs(self.m) + self.r
        shift = max(size.bit_length() - 30, 0)
        return Real(-(-size >> shift), -(-size >> shift), self.e + shift - 1)

    def to(self, other: Real) -> Real:
        """Return a ball that holds all between the two."""
        return self + (other - self) * Real(1, 1, -1)

    def widened(self, error: Real) -> Real:
        return self + error * Real(0, 1)

    def fraction(self, side: int = 0) -> Fraction:
        """Return the least point, the middle or the greatest point, for the side -1, 0 or 1."""
        limit(abs(self.e), 2**22, "on the binary exponent of a number")
        return (self.m + side * self.r) * Fraction(2) ** self.e


UNIT = Real(1)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, Real.bits = Real.bits, bits
    try:
        yield
    finally:
        Real.bits = before


def settle(attempt: Callable[[], Result], bits: int = 64, most: int = 2**13) -> Result:
    """Return the outcome at the first precision that is enough, doubling it each time."""
    while bits <= most:
        with precision(bits), suppress(Imprecise):
            return attempt()
        bits *= 2
    raise Rejected("a sign is not decided at the limit of precision")


# -------- The elementary functions. Each sums its series in balls, and then adds a bound on the rest.
def sqrt(x: Real) -> Real:
    """Enclose the roots of the members that are >= 0."""
    shift = 2 * Real.bits + x.e % 2
    low, high = (isqrt(max(end, 0) << shift) for end in (x.m - x.r, x.m + x.r))
    return Real(low + high + 1, high + 1 - low, (x.e - shift) // 2 - 1)


def exponential(x: Real, circular: bool) -> tuple[Real, Real]:
    """Return cos x and sin x, or else exp x and 0: from the series at x / 2^n, by doubling n times."""
    small = isqrt(Real.bits)
    n = next(n for n in count() if x.below(n - small))
    with precision(Real.bits + 2 * n + 16):
        terms, y = [UNIT], x * Real(1, 0, -n)
        for k in range(1, Real.bits // small + 3):
            terms.append(terms[-1] * y / k)
        rest, signs = terms.pop() * 2, [UNIT, -UNIT] * len(terms)  # each later term is under half the one before
        if not circular:
            return reduce(lambda z, _: z * z, range(n), sum(terms, Real(0)).widened(rest)), Real(0)
        c, s = (Real.dot(terms[k::2], signs).widened(rest) for k in (0, 1))
        for _ in range(n):
            c, s = c * c - s * s, c * s * 2
        return c, s


def odd_series(y: Real, sign: int) -> Real:
    """Return y + sign y^3/3 + y^5/5 + ..., which is atanh y or atan y, for |y| < 1/2."""
    result, step, small = Real(0), y * y * sign, y.scale() - Real.bits
    for k in count(1, 2):
        result, y = result + y / k, y * step
        if y.below(small):
            break
    return result.widened(y * 2)


def log(x: Real) -> Real:
    n, small = 0, isqrt(Real.bits) // 2
    with precision(Real.bits + 2 * small + 16):
        while not (y := (x - 1) / (x + 1)).below(-small):
            x, n = sqrt(x), n + 1
        return odd_series(y, 1) * Real(2, 0, n)


def atan(x: Real) -> Real:
    n, small = 0, isqrt(Real.bits) // 2
    with precision(Real.bits + 2 * small + 16):
        while not x.below(-small):
            x, n = x / (sqrt(x * x + 1) + 1), n + 1
        return odd_series(x, -1) * Real(1, 0, n)


def erf(x: Real) -> Real:
    """Sum 2/sqrt(pi) exp(-x^2) (x + 2 x^3/3 + 4 x^5/15 + ...). Far out, 1 - |erf x| < exp(-x^2) is enough."""
    if (x * x - Real.bits).sign() > 0:
        return Real(x.sign()).widened(Real(1, 0, -Real.bits))
    with precision(Real.bits + 32):
        result, y, step = Real(0), x, x * x * 2
        for k in count(3, 2):
            result, y = result + y, y * step / k
            if (step / k).below(-1) and y.below(result.scale() - Real.bits):
                break
        return result.widened(y * 2) * exponential(-x * x, False)[0] / sqrt(ball(PI)) * 2


def elementary(name: str, x: Real, r: Fraction = Fraction(1)) -> Real:
    """Enclose a function on a ball, which is positive for log and for the fractional power r."""
    if name in ("exp", "sin", "cos", "erf") and (abs(x) - 2**20).sign() >= 0:
        require((abs(x) - 2**20).sign() == 0, "past the limit of 2^20 on the size of an argument")
        if not x.below(21):
            raise Imprecise
    if name in ("sin", "cos"):  # by Taylor's theorem at the middle
        (c, s), step = exponential(x.end(0), True), Real(0, x.r, x.e)
        near = (c - s * step if name == "cos" else s + c * step).widened(step * step / 2)
        return near if step.below(0) else Real(0, 1)
    increasing: dict[str, Callable[[Real], Real]] = {
        "exp": lambda y: exponential(y, False)[0],
        "root": lambda y: sqrt(y) if 2 * r == 1 else elementary("exp", log(y) * r),
        "log": log,
        "atan": atan,
        "erf": erf,
    }
    with precision(max(Real.bits, x.m.bit_length()) + 2):  # so that the ends are exact
        ends = x.end(-1), x.end(1)
    return increasing[name](ends[0]).to(increasing[name](ends[1])) if x.r else increasing[name](ends[0])


def horner(coefficients: Sequence[Any], x: Any) -> Any:
    return reduce(lambda value, c: value * x + c, reversed(coefficients))


def only_root(q: list[Real], low: Fraction, high: Fraction) -> Real:
    """Enclose the one root of q in [low, high], where it changes sign: by bisection, and by Newton's method."""
    left, goal, slopes = horner(q, Real.of(low)).sign(), (high - low) / 2**Real.bits, differentiate(q)
    while left and (width := high - low) > goal:
        cut = Real.of(low + width * Real.bits / (2 * Real.bits + 1)).end(0)  # off the middle, which may be the root
        if not low < cut.fraction() < high:
            break
        value, slope = horner(q, cut), horner(slopes, Real.of(low).to(Real.of(high)))
        if side := value.sign() * left:
            low, high = (cut.fraction(), high) if side > 0 else (low, cut.fraction())
        if slope.sign():
            step = cut - value / slope
            low, high = max(low, step.fraction(-1)), min(high, step.fraction(1))
        if high - low == width:
            break
    return Real.of(low).to(Real.of(high))


# -------- Expressions
class Expression:
    """A node: a number or a variable with its `value`, or an operation on `parts`. A power's value is its exponent.

    Only rationals are ever simplified, so no part that may be undefined is lost. `degree` is that of a polynomial with
    constant coefficients, as written, and is infinite for any other expression.
    """

    def __init__(self, op: str, parts: tuple[Expression, ...], value: Any) -> None:
        self.op, self.parts, self.value = op, parts, value
        self.names: frozenset[str] = frozenset([value] if op == "variable" else (x for u in parts for x in u.names))
        self.constant = not self.names
        self.depth: int = 1 + max((u.depth for u in parts), default=0)
        limit(self.depth, 1000, "operations inside one another")
        degrees = [u.degree for u in parts]
        self.degree: float = 0 if self.constant else 1 if op == "variable" else inf
        if op in ("+", "*", "^") or (op == "/" and parts[1].constant):
            self.degree = min(sum(degrees) if op == "*" else max(degrees) * (value or 1), inf)
            self.degree = self.degree if self.degree == inf else min(self.degree, 2**40)

    @staticmethod
    def of(x: Expression | Fraction | int) -> Expression:
        return x if isinstance(x, Expression) else node("number", value=Fraction(x))

    @staticmethod
    def dot(xs: Iterable[Expression], ys: Iterable[Expression]) -> Expression:
        return gather("+", (x * y for x, y in zip(xs, ys)))

    def __add__(self, other: Expression | Fraction | int) -> Expression:
        return gather("+", (self, Expression.of(other)))

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Expression | Fraction | int) -> Expression:
        return self + -other

    def __mul__(self, other: Expression | Fraction | int) -> Expression:
        return gather("*", (self, Expression.of(other)))

    def __truediv__(self, other: Expression | Fraction | int) -> Expression:
        v = Expression.of(other)
        return self * (1 / v.value) if v.op == "number" and v.value else node("/", self, v)

    def __pow__(self, r: Fraction | int) -> Expression:
        if r < 0:
            return Expression.of(1) / self**-r
        if r.denominator > 1:
            return node("root", self, value=r)
        if self.op == "number" and r * (abs(self.value.numerator) | self.value.denominator).bit_length() < 2**20:
            return Expression.of(self.value**r)
        return node("^", self, value=int(r)) if r > 1 else self if r else self * 0 + 1

    @cached_property
    def coefficients(self) -> dict[int, Expression]:
        """Expand a polynomial in one variable."""
        if self.constant or self.op == "variable":
            return {0: self} if self.constant else {1: Expression.of(1)}
        if self.op == "/":
            return {k: c / self.parts[1] for k, c in self.parts[0].coefficients.items()}
        if self.op == "+":
            return collected(item for u in self.parts for item in u.coefficients.items())
        factors = (u.coefficients for u in self.factors)
        return reduce(lambda p, q: collected((j + k, p[j] * q[k]) for j in p for k in q), factors)

    @cached_property
    def factors(self) -> tuple[Expression, ...]:
        """Return the factors of a product, or two of a whole power."""
        u, n = self.parts[0], self.value
        return (u ** (n // 2), u ** (n - n // 2)) if self.op == "^" else self.parts

    @cached_property
    def kinks(self) -> frozenset[Expression]:
        """Return the arguments of abs and of fractional powers, but for constants. None is 0 where this is analytic."""
        own = self.parts if self.op in ("abs", "root") and not self.constant else ()
        return frozenset(own).union(*(u.kinks for u in self.parts))


@lru_cache(maxsize=2**18)  # equal nodes are mostly one object, which only saves work
def node(op: str, *parts: Expression, value: Any = None) -> Expression:
    return Expression(op, parts, value)


def gather(op: str, parts: Iterable[Expression]) -> Expression:
    """Return the sum or the product, with its rationals combined."""
    others, neutral = [], int(op == "*")
    number = Fraction(neutral)
    for u in parts:
        if u.op == "number":
            number = number * u.value if neutral else number + u.value
        else:
            others.append(u)
    others += [Expression.of(number)] if number != neutral or not others else []
    return node(op, *others) if len(others) > 1 else others[0]


def collected(terms: Iterable[tuple[int, Expression]]) -> dict[int, Expression]:
    groups = defaultdict(list)
    for k, c in terms:
        groups[k].append(c)
    return {k: gather("+", group) for k, group in groups.items()}


def substitute(p: Polynomial, values: Sequence[Expression]) -> Expression:
    """Return the polynomial with these values for its names, in their numbered order."""
    monomials = (gather("*", (x**e for name, x in enumerate(values) if (e := exponent(k, name)))) for k in p.terms)
    return Expression.dot(monomials, (Expression.of(Fraction(c, p.denominator)) for c in p.terms.values()))


def root_of(q: Polynomial, low: Fraction, high: Fraction) -> Expression:
    """Return the one root of q(_a) in [low, high]. The caller has proved that, and that q changes sign there."""
    monic = (Expression.of(Fraction(q.terms.get(k, 0), q.terms[max(q.terms)])) for k in range(q.degree(A)))
    return node("rootof", *monic, value=(low, high))


NOUGHT, UNITY, PI = Expression.of(0), Expression.of(1), node("pi")
SLOPES: dict[str, Callable[[Expression], Expression]] = {  # the derivative of each function
    "abs": lambda u: node("sign", u),
    "exp": lambda u: node("exp", u),
    "log": lambda u: u**-1,
    "sin": lambda u: node("cos", u),
    "cos": lambda u: -node("sin", u),
    "atan": lambda u: (u**2 + 1) ** -1,
    "erf": lambda u: node("exp", -(u**2)) * 2 / PI ** Fraction(1, 2),
}


@lru_cache(maxsize=2**18)
def prime(e: Expression, x: Expression) -> Expression:
    """Return e' by the usual rules."""
    if x.value not in e.names or e.op in ("variable", "sign"):
        return Expression.of(e.op == "variable" and e.value == x.value)
    if e.op == "+":
        return gather("+", (prime(u, x) for u in e.parts))
    if e.op == "*":
        varying = [(i, u) for i, u in enumerate(e.parts) if x.value in u.names]
        return gather("+", (gather("*", (*e.parts[:i], prime(u, x), *e.parts[i + 1 :])) for i, u in varying))
    u, v = e.parts[0], e.parts[-1]
    if e.op == "/":
        return prime(u, x) / v if v.constant else (prime(u, x) * v - u * prime(v, x)) / v**2
    return (u ** (e.value - 1) * e.value if e.op in ("^", "root") else SLOPES[e.op](u)) * prime(u, x)


def derivative(e: Expression, variables: Sequence[Expression], orders: Sequence[int]) -> Expression:
    for x, order in zip(variables, orders):
        for _ in range(order):
            e = e * 0 + prime(e, x)
    return e


# -------- Taylor series: lists of balls, or of constants. A list that ends early goes on with zeros.
class TooWide(Exception):
    """No series is known on this half. A shorter one may have one."""


def differentiate(u: list[Any]) -> list[Any]:
    return [c * k for k, c in enumerate(u)][1:]


def convolve(u: list[Any], v: list[Any], n: int) -> list[Any]:
    u, v = sorted((u, v), key=len)
    spans = ((k, max(0, k + 1 - len(v))) for k in range(min(n, len(u) + len(v) - 1)))
    return [u[0].dot(u[first : k + 1], reversed(v[max(0, k + 1 - len(u)) : k + 1 - first])) for k, first in spans]


def divide(u: list[Any], v: list[Any], n: int) -> list[Any]:
    quotient: list[Any] = []
    inverse = v[0].of(1) / v[0]
    for k in range(n if len(v) > 1 else len(u)):
        quotient.append((-v[0].dot(v[1:], reversed(quotient)) + (u[k] if k < len(u) else 0)) * inverse)
    return quotient


def scaled(p: list[Real], x: Real) -> list[Real]:
    return [*map(mul, p, accumulate(repeat(x), mul, initial=UNIT))]


def shifted(p: list[Real], x: Real) -> list[Real]:
    """Return the series of a polynomial at x."""
    if not x.sign():  # move to the middle. From there, no term changes more than that of the polynomial of sizes
        p = shifted(p, x.end(0)) if x.m else p
        sizes = [abs(c).end(1) for c in p]
        return [c.widened(far - near) for c, near, far in zip(p, sizes, shifted(sizes, x.radius()))] if x.r else p
    p = scaled(p, x)  # which leaves a shift by 1, and that is only additions
    unit = min((c.e for c in p if c.m or c.r), default=0)
    gaps = [c.e - unit if c.m or c.r else 0 for c in p]
    limit(max(gaps) * len(p), 2**28, "bits in a polynomial")
    middles, radii, terms = [c.m << n for c, n in zip(p, gaps)][::-1], [c.r << n for c, n in zip(p, gaps)][::-1], []
    while middles:
        middles, radii = [*accumulate(middles)], [*accumulate(radii)]
        terms.append(Real(middles.pop(), radii.pop(), unit))
    return scaled(terms, UNIT / x)


@lru_cache(maxsize=64)
def polynomial_at(e: Expression, x: Expression, _bits: int) -> list[Real]:
    p = [ball(e.coefficients.get(k, NOUGHT)) for k in range(max(e.coefficients) + 1)]
    return shifted(p, ball(x))


EXACT, ANCHOR, HALF = "constants at the anchor", "balls at the anchor", "balls that hold on the whole half"


class Place:
    """A point, called the anchor. In one variable it may have a half, from the anchor to anchor + h.

    Whoever gets a series of balls from it may rely on this: the expression is defined at the anchor, or on the whole
    half, and has there as many derivatives as the series has terms after the first.
    """

    def __init__(self, point: dict[str, Expression], h: Real | None = None, order: int = 1) -> None:
        self.point, self.h, self.order = point, h, order
        self.known: dict[tuple[Expression, str], tuple[int, list[Any]]] = {}
        self.sides: dict[Expression, int] = {}

    def series(self, e: Expression, n: int, kind: str = ANCHOR) -> list[Any]:
        """Return at most n terms."""
        if e.constant and (kind == EXACT or self.point):
            return [e if kind == EXACT else ball(e)]
        length, terms = self.known.get((e, kind), (0, []))
        if length < n:
            self.known[e, kind] = _, terms = n, self.expand(e, n, kind)[:n]
        return terms[:n]

    def expand(self, e: Expression, n: int, kind: str) -> list[Any]:
        if self.h and kind != EXACT and e.degree <= 1200:
            terms = polynomial_at(e, *self.point.values(), Real.bits)
            return shifted(terms, self.h * Real(1, 1, -1)) if kind == HALF else terms
        if e.op == "variable":
            return [self.point[e.value], UNITY] if kind == EXACT else [ball(self.point[e.value]), UNIT]
        if e.op in ("number", "pi"):
            return [Real.of(e.value) if e.op == "number" else atan(UNIT) * 4]
        if e.op == "rootof":
            return [only_root([*map(ball, e.parts), UNIT], *e.value)]
        if e.op == "+":
            columns = zip_longest(*(self.series(u, n, kind) for u in e.parts))
            one: Any = UNITY if kind == EXACT else UNIT
            return [one.dot(filter(None, column), repeat(one)) for column in columns]
        if e.op in ("*", "^"):
            return reduce(partial(convolve, n=n), (self.series(u, n, kind) for u in e.factors))
        if e.op == "/":
            k = self.filled(*e.parts)
            u, v = (self.series(part, n + k, kind)[k:] for part in e.parts)
            if kind == HALF and not (v := v if k else self.narrowed(e.parts[1], v))[0].sign():
                raise TooWide
            return divide(u or [v[0] * 0], v, n)
        return self.function(e, self.series(e.parts[0], n, kind), n, kind)

    def function(self, e: Expression, u: list[Any], n: int, kind: str) -> list[Any]:
        """Return the series of a function of one argument, from the series u of that argument."""
        (argument,) = e.parts
        if e.op == "abs":
            if n == 1:
                return [node("abs", u[0]) if kind == EXACT else abs(u[0])]
            side = (kind != HALF and self.series(argument, 1)[0].sign()) or self.side(argument)
            return [c * side for c in u]
        if e.op in ("sign", "log", "root"):
            sign, u = self.sign(argument), self.narrowed(argument, u) if kind == HALF else u
            require(sign > 0 or e.op == ("sign" if sign else "root"), f"a {e.op} is undefined at a point of its set")
            if not sign or (kind != EXACT and not u[0].sign()):
                if e.op == "root" and n == 1 and (self.side(argument) > 0 if kind == HALF else not sign):
                    top = u[0].from_zero().end(1) if kind == HALF else Real(0)
                    return [elementary("root", top, e.value).from_zero() if top.m else u[0].of(0)]
                raise Imprecise if sign and kind == ANCHOR else TooWide
            if e.op == "sign":
                return [u[0].of(sign)]

        def start(name: str) -> list[Any]:
            try:
                return [node(name, u[0], value=e.value) if kind == EXACT else elementary(name, u[0], e.value)]
            except Imprecise:
                raise TooWide if kind == HALF else Imprecise from None

        y, du, dot = start(e.op), differentiate(u), u[0].dot
        if du and e.op in ("exp", "root"):  # y' = u' y, or y' = (r u'/u) y
            rate = du if e.op == "exp" else divide([c * e.value for c in du], u, n - 1)
            for k in range(1, n):
                y.append(dot(rate, reversed(y)) / k)
        elif du and e.op in ("sin", "cos"):
            other, sign = (start("cos"), 1) if e.op == "sin" else (start("sin"), -1)
            for k in range(1, n):
                y, other = y + [dot(du, reversed(other)) / (sign * k)], other + [dot(du, reversed(y)) / (-sign * k)]
        elif du:
            y += [c / k for k, c in enumerate(convolve(self.series(SLOPES[e.op](argument), n - 1, kind), du, n - 1), 1)]
        return y

    def sign(self, e: Expression, k: int = 0) -> int:
        """Return the sign of the k-th term at the anchor: 0 only if it is exactly 0."""
        if not (terms := self.series(e, k + 1)[k:]) or terms[0].sign():
            return terms[0].sign() if terms else 0
        if (terms[0].m or terms[0].r) and not all(map(vanishes, self.series(e, k + 1, EXACT)[k:])):
            raise Imprecise
        return 0

    def filled(self, u: Expression, v: Expression) -> int:
        """Return the order of the zero that v has at the anchor, if u/v is defined there."""
        if self.sign(v):
            return 0
        analytic = len(self.point) == 1 and not v.constant and all(map(self.sign, u.kinks | v.kinks))
        for k in range(1, 257 if analytic else 0):
            require(not self.sign(u, k - 1), "a quotient has a pole at a point of its set")
            if self.sign(v, k):
                return k
        raise Rejected("a quotient is undefined at a point of its set, or 0/0 is past the limit of order 256")

    def side(self, u: Expression) -> int:
        """Return 1 or -1 if that times u is proved >= 0 on the half. Otherwise the half is too wide."""
        if u not in self.sides:
            self.sides[u] = 0
            with suppress(Imprecise):
                self.sides[u] = self.series(u, 1, HALF)[0].sign() or self.holds(u) or -self.holds(-u)
        if not self.sides[u]:
            raise TooWide
        return self.sides[u]

    def model(self, e: Expression) -> list[Real]:
        """Return c0, ..., cn such that e at anchor + h t is c0 + c1 t + ... + cn t^n, for t in [0, 1]."""
        n = int(e.degree) + 1 if e.degree <= 1200 else self.order
        last = self.series(e, n + 1, HALF)[n:] if e.degree >= n else []
        terms = self.series(e, n)
        terms += [Real(0)] * (n - len(terms)) + last if last else []
        assert self.h
        return scaled(terms, self.h)

    def narrowed(self, e: Expression, u: list[Real]) -> list[Real]:
        """Return the series u of e on the half, with the bound on its values that the model gives if that is closer."""
        if 8 * u[0].r > abs(u[0].m):
            with suppress(TooWide, Imprecise):
                terms = self.model(e)
                values = least(terms).to(-least([-c for c in terms]))
                if (values.radius() - u[0].radius()).sign() < 0:
                    return [values, *u[1:]]
        return u

    def holds(self, goal: Expression) -> bool:
        """Return whether the goal is proved defined and >= 0 on the half."""
        try:
            if goal.degree > 1200 and self.series(goal, 1, HALF)[0].at_least_zero():
                return True
        except TooWide:
            return False
        with suppress(TooWide):
            terms = self.model(goal)
            if not any(c.sign() for c in terms) and OnHalf(self).vanishes(goal):
                return True
            zeros = next((k for k in range(len(terms) - 1) if self.sign(goal, k)), len(terms) - 1)
            return least(terms[zeros:]).at_least_zero()
        if self.sign(goal):
            return False
        with suppress(TooWide):
            if OnHalf(self).vanishes(goal):
                return True
        return goal.op in ("abs", "root") or (goal.op in ("+", "*", "^", "/") and all(map(self.holds, goal.parts)))


def least(terms: list[Real]) -> Real:
    """Return a number that c0 + c1 t + ... + cn t^n is never below, for t in [0, 1]."""
    bound = Real(0)
    for c in reversed(terms):
        bound = (c + (0 if bound.at_least_zero() else bound)).end(-1)
    return bound


@lru_cache(maxsize=32)
def constants(_bits: int) -> Place:
    return Place({})


def ball(e: Expression) -> Real:
    """Enclose a constant at the precision in force, and so prove that it is defined."""
    return constants(Real.bits).series(e, 1)[0]


def sign_at(e: Expression, point: dict[str, Expression]) -> int:
    return settle(lambda: (Place(point) if point else constants(Real.bits)).sign(e), most=2**16)


def sign_of(e: Expression) -> int:
    return (e.value > 0) - (e.value < 0) if e.op == "number" else sign_at(e, {})


def value_at(e: Expression, point: dict[str, Expression]) -> Expression:
    """Return the value as a constant, filled in if need be. Reject it if it is undefined."""

    def attempt() -> Expression:
        (place := Place(point)).series(e, 1)
        return place.series(e, 1, EXACT)[0]

    return settle(attempt)


# -------- Exact zeros
Quotient = tuple[Polynomial, Polynomial]  # the denominator is not 0 at any point where the expression is defined
TOO_HIGH = sum(power(name, 2**WIDTH - 2**16) for name in range(200))  # far below the exponents that would overflow


class Symbols:
    """The names of the polynomials in a test for 0, innermost first. Each stands for its entry of `values`.

    The symbol of a root is that root times a common denominator, so its equation is monic with whole coefficients. If
    that equation holds only algebraic symbols, the symbol is an algebraic integer, with conjugates below 2^size.
    """

    def __init__(self, before: Symbols | None = None) -> None:
        """Start from a copy of the symbols of a larger set. What is added holds on the smaller one alone."""
        self.values: list[Expression] = [*before.values] if before else []
        self.equations: dict[int, Polynomial] = {**before.equations} if before else {}
        self.sizes: dict[int, int] = {**before.sizes} if before else {}
        self.calls: list[tuple[Any, list[Quotient], Quotient]] = [*before.calls] if before else []

    def times(self, p: Polynomial, q: Polynomial) -> Polynomial:
        if ONE in (p, q):
            return q if p == ONE else p
        p_bits, q_bits = (sum(c.bit_length() + 64 for c in (*u.terms.values(), u.denominator)) for u in (p, q))
        limit(p_bits * q_bits, 2**44, "on the work of one product")
        limit(len(p.terms) * len(q.terms), 2**23, "terms in one product")
        p = p * q
        for equation in [*reversed(self.equations.values()), None]:
            require(not any(k & TOO_HIGH for k in p.terms), "past the limit of 65,535 on a power in a test for 0")
            p = p % equation if equation else p
        return p

    def product(self, u: Quotient, v: Quotient) -> Quotient:
        n, d = self.times(u[0], v[0]), self.times(u[1], v[1])
        return (n * term(Fraction(d.denominator, d.terms[0])), ONE) if d != ONE and set(d.terms) == {0} else (n, d)

    def sum(self, terms: Iterable[Quotient]) -> Quotient:
        groups, n, d = defaultdict(list), ZERO, ONE
        for numerator, denominator in terms:
            groups[denominator].append(numerator)
        for denominator, numerators in groups.items():
            n, d = total([self.times(n, denominator), self.times(total(numerators), d)]), self.times(d, denominator)
        return n, d

    def identical(self, u: Quotient, v: Quotient) -> bool:
        return self.is_zero(u[0] - v[0] if u[1] == v[1] else self.times(u[0], v[1]) - self.times(v[0], u[1]))

    def expression(self, u: Quotient) -> Expression:
        return substitute(u[0], self.values) / substitute(u[1], self.values)

    def constant(self, u: Quotient) -> Expression | None:
        """Return a constant that the quotient is identical to, if there is one."""
        names = [name for name, value in enumerate(self.values) if value.constant]
        n, d = (self.coefficients(p, names) for p in u)
        k = next((k for k in d if not self.is_zero(d[k])), None)
        if k is None or not self.identical(u, ratio := (n.get(k, ZERO), d[k])):
            return None
        return self.expression(ratio)

    def coefficients(self, p: Polynomial, names: Iterable[int]) -> dict[int, Polynomial]:
        """Return the coefficients, as polynomials in these names, of the monomials in the others."""
        mask = sum(power(name, 2**WIDTH - 1) for name in names)
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        for k, c in p.terms.items():
            groups[k & ~mask][k & mask] = c
        return {k: Polynomial(terms, p.denominator) for k, terms in groups.items()}

    def names(self, p: Polynomial) -> set[int]:
        used = reduce(int.__or__, p.terms, 0)
        return {name for name in range(len(self.values)) if exponent(used, name)}

    def size(self, p: Polynomial) -> int:
        """Return n such that all conjugates of p, which has whole coefficients, are below 2^n."""
        sizes = (c.bit_length() + sum(exponent(k, i) * s for i, s in self.sizes.items()) for k, c in p.terms.items())
        return max(sizes, default=0) + len(p.terms).bit_length()

    def is_zero(self, p: Polynomial) -> bool:
        groups = sorted(self.coefficients(p, self.sizes).values(), key=lambda c: len(c.terms))
        return all(any(c.terms) and self.is_algebraic_zero(c.primitive()) for c in groups)

    def is_algebraic_zero(self, p: Polynomial) -> bool:
        """The product of the conjugates of an algebraic integer is whole. So one that is small enough is 0."""
        names, degree, value = self.names(p), 1, substitute(p, self.values)
        for name in reversed(self.sizes):
            if name in names:
                names, degree = names | self.names(self.equations[name]), degree * self.equations[name].degree(name)

        def attempt() -> bool:
            if not ((x := ball(value)).sign() or x.below((1 - degree) * self.size(p))):
                raise Imprecise
            return not x.sign()

        return settle(attempt, most=2**17)

    def call(self, op: str, value: Any, arguments: list[Quotient]) -> Quotient:
        """Return the symbol of a variable or a call, which is shared if the arguments are identical."""
        for key, others, symbol in self.calls:
            if key == (op, value, len(arguments)) and all(map(self.identical, arguments, others)):
                return symbol
        limit(len(self.values), 128 + 64, "symbols and variables")
        name, scale, equation = len(self.values), ONE, ZERO
        if op in ("root", "rootof"):  # y^n + the sum of lower[k] y^k is 0, and the symbol is scale * y
            n, lower = (len(arguments), arguments) if op == "rootof" else (value.denominator, [negated(arguments[0])])
            below = {d for _, d in lower}
            scale, *cleared = (reduce(self.times, below - {d}, c) for c, d in [(ONE, ZERO), *lower])
            whole = term(lcm(*(c.denominator for c in (scale, *cleared))))
            scale, equation = scale * whole, term(1, power(name, n))
            scales = [*accumulate(repeat(scale, n - 1), self.times, initial=ONE)]
            cleared = [self.times(c * whole, s) for c, s in zip(cleared, reversed(scales))]
            equation = total([equation, *(c * term(1, power(name, k)) for k, c in enumerate(cleared))])
        self.values.append(node(op, *map(self.expression, arguments), value=value) * substitute(scale, self.values))
        if equation:
            self.equations[name] = equation
            if self.values[name].constant and self.names(equation) <= {name, *self.sizes}:
                self.sizes[name] = 2 + max(self.size(c) // (n - k) for k, c in enumerate(cleared))  # Fujiwara's bound
        self.calls.append(
            ((op, value, len(arguments)), arguments, self.product((term(1, power(name)), ONE), (ONE, scale)))
        )
        return self.calls[-1][2]


def negated(u: Quotient) -> Quotient:
    return -u[0], u[1]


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
        if e.op in ("root", "log"):
            require(self.evident(e.parts[0], e.op == "log"), f"the facts do not show that a {e.op} is defined")
        if symbols.identical(parts[0], (ONE if e.op == "log" else ZERO, ONE)):
            return (ONE if e.op in ("exp", "cos") else ZERO), ONE
        if e.op == "root":
            y = symbols.call("root", Fraction(1, e.value.denominator), parts)
            return reduce(symbols.product, repeat(y, e.value.numerator))
        if e.op in ("sin", "cos") and (angle := symbols.constant(parts[0])):
            k = round(settle(lambda: ball(angle * 2 / PI), 128).fraction())
            if symbols.identical(parts[0], self.quotient(PI * k / 2)):
                return term((0, 1, 0, -1)[(k + (e.op == "cos")) % 4]), ONE
        return symbols.call(e.op, None, parts)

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


# ======== Part IV. The specification of version 2 ========
# -------- Expressions
TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[A-Za-z_][A-Za-z0-9_]*|[^ ]")
FUNCTIONS: dict[str, Callable[..., Expression]] = {
    **{name: partial(node, name) for name in ("abs", "sign", "exp", "log", "sin", "cos", "atan", "erf")},
    "pi": lambda: PI,
    "sqrt": lambda u: u ** Fraction(1, 2),
    "max": lambda u, v: (u + v + node("abs", u - v)) / 2,
    "min": lambda u, v: (u + v - node("abs", u - v)) / 2,
    "pow": lambda u, v: node("exp", v * node("log", u)),
    "tan": lambda u: node("sin", u) / node("cos", u),
    "expm1": lambda u: node("exp", u) - 1,
    "log1p": lambda u: node("log", u + 1),
    "log2": lambda u: node("log", u) / node("log", Expression.of(2)),
    "tanh": lambda u: -(Expression.of(2) / (node("exp", u * 2) + 1)) + 1,
    "sinh": lambda u: (node("exp", u) - node("exp", -u)) / 2,
    "cosh": lambda u: (node("exp", u) + node("exp", -u)) / 2,
}
ARGUMENTS = {"pi": 0, "max": 2, "min": 2, "pow": 2}  # the others take one
VARIABLE = node("variable", value="t")  # of the checker's own bisections


class Parser:
    """The grammar, with one method for each rule."""

    def __init__(self, text: Any, names: dict[str, Expression]) -> None:
        self.tokens, self.names = ["", *reversed(TOKEN.findall(typed(text, str)))], names
        limit(max(accumulate((t == "(") - (t == ")") for t in reversed(self.tokens))), 50, "brackets open at once")
        self.expression = self.sum()
        self.expect("")

    def take(self, *tokens: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in tokens else ""

    def expect(self, token: str) -> None:
        require((found := self.tokens.pop()) == token, f"an expression has {found[:40]!a} in place of {token!a}")

    def sum(self) -> Expression:
        terms = [-self.product() if self.take("-") else self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return gather("+", terms)

    def product(self) -> Expression:
        factors = [self.power()]
        while sign := self.take("*", "/"):
            if sign == "*":
                factors.append(self.power())
            else:
                factors = [gather("*", factors) / self.power()]
        return gather("*", factors)

    def power(self) -> Expression:
        base = self.primary()
        if not self.take("^"):
            return base
        if not self.take("("):
            return base ** self.digits()
        sign, numerator, denominator = (
            -1 if self.take("-") else 1,
            self.digits(),
            self.digits() if self.take("/") else 1,
        )
        require(denominator, "an exponent has the denominator 0")
        self.expect(")")
        return base ** Fraction(sign * numerator, denominator)

    def digits(self) -> int:
        require(re.fullmatch("[0-9]+", token := self.tokens.pop()), "an exponent is not written in digits")
        limit(n := integer(token), 1000, "on an exponent")
        return n

    def primary(self) -> Expression:
        require(token := self.tokens.pop(), "an expression ends too soon")
        if token == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if token[0].isdigit():
            return Expression.of(read_rational(token))
        if not self.take("("):
            require(token in self.names, f"{token[:40]!a} is not a name that is allowed there")
            return self.names[token]
        arguments = [] if self.tokens[-1] == ")" else [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        self.expect(")")
        if token == "rootof":
            return read_rootof(arguments)
        known = token in FUNCTIONS and len(arguments) == ARGUMENTS.get(token, 1)
        require(known, f"{token[:40]!a} is not a function of {len(arguments)} arguments")
        return FUNCTIONS[token](*arguments)


def read_rootof(arguments: list[Expression]) -> Expression:
    require(len(arguments) > 2 and all(u.constant for u in arguments), "rootof needs three or more constants")
    limit(len(arguments) - 2, 256, "on the degree of a root")
    a, b, *lower = arguments
    require(a.op == b.op == "number" and a.value < b.value, "the ends of a rootof are not rationals a < b")
    return checked_root(node("rootof", *lower, value=(a.value, b.value)))


@lru_cache(maxsize=2**12)
def checked_root(root: Expression) -> Expression:
    q, (a, b) = Expression.dot([*root.parts, UNITY], (VARIABLE**k for k in count())), map(Expression.of, root.value)
    left, right = (sign_at(q, {"t": end}) for end in (a, b))
    require(left * right < 0, "the polynomial of a rootof does not change sign")
    bisect([node("sign", prime(q, VARIABLE)) * right], "t", [a, b], 1, 64)  # defined only if q' has no zero
    return root


# -------- Sets in one variable
Piece = list[Expression]  # its constraints
Interval = tuple[Expression, Expression]


def real_roots(g: Expression) -> list[Expression]:
    """Return the real roots of a constraint that is linear or has rational coefficients, and none if it is 0."""
    limit(int(g.degree), 1000, "on the degree of a constraint")
    terms = {k: c for k, c in g.coefficients.items() if sign_of(c)}
    if max(terms, default=0) <= 1:
        return [-terms.get(0, NOUGHT) / terms[1]] if 1 in terms else []
    require(all(c.op == "number" for c in terms.values()), "a constraint is neither linear nor rational")
    q = total(term(c.value, k) for k, c in terms.items()).primitive()
    common, rest = q, q.derivative(A)
    while rest:
        common, rest = rest, (common % rest).primitive()
    q, roots = q.divide(common)[0].primitive(), []
    bound = Fraction(2 + max(map(abs, q.terms.values())) // abs(q.terms[max(q.terms)]))  # Cauchy's
    intervals = [(-bound, bound)]
    for low, high in intervals:
        if (n := count_roots(q, A, low, high)) > 1:
            cut = next(x for k in count(2) if q.at(A, x := low + (high - low) / k))
            intervals += [(low, cut), (cut, high)]
        roots += [root_of(q, low, high)] if n == 1 else []
    return roots


def intervals_of(pieces: list[Piece], name: str) -> list[Interval]:
    """Write a union of pieces as disjoint bounded closed intervals, from left to right."""
    roots = sorted((x for piece in pieces for g in piece for x in real_roots(g)), key=cmp_to_key(compare))
    roots = [x for i, x in enumerate(roots) if not i or compare(x, roots[i - 1])]

    def inside(x: Expression) -> bool:
        return any(all(sign_at(g, {name: x}) >= 0 for g in piece) for piece in pieces)

    require(not any(map(inside, [roots[0] - 1, roots[-1] + 1] if roots else [NOUGHT])), "a set is unbounded")
    intervals: list[Interval] = []
    for i, x in enumerate(roots):  # no constraint changes sign between two roots, and the set is closed
        if i and inside((roots[i - 1] + x) / 2):
            intervals[-1] = intervals[-1][0], x
        elif inside(x):
            intervals.append((x, x))
    return intervals


def compare(x: Expression, y: Expression) -> int:
    return sign_of(x - y)


# -------- The upper proof: bisection
def check_bisection(proof: Any, goals: list[Expression], piece: Piece, name: str, read: Reader) -> None:
    _, texts, order, bits = keys(proof, "kind cuts order bits")
    require(typed(order, int) >= 1 and typed(bits, int) >= 1, "the order or the bits of a bisection are below 1")
    limit(order, 1200, "on the order of a bisection")
    limit(bits, 2**16, "bits of a bisection")
    cuts = sorted(map(read, entries(texts)), key=lambda cut: settle(lambda: ball(cut), bits + 64, 2**17).fraction())
    for a, b in intervals_of([piece], name):
        if a is b:
            require(all(sign_at(goal, {name: a}) >= 0 for goal in goals), "a goal is negative at a point of its set")
            continue
        points = [a]
        for cut in cuts:
            gaps = settle(lambda: (ball(cut - points[-1]), ball(b - cut)), bits + 64, 2**17)  # noqa: B023
            points += [cut] if all(gap.sign() > 0 for gap in gaps) else []
        bisect(goals, name, [*points, b], order, bits + 64)


def middle(a: Expression, b: Expression) -> Expression:
    """Return a short rational near the middle."""
    width, centre = ball(b - a), (ball(a) + ball(b)) / 2
    if not (abs(width) - centre.radius() * 1024).sign() > 0:
        raise Imprecise
    grid = Fraction(2) ** (width.scale() - 8)
    return Expression.of(round(centre.fraction() / grid) * grid)


def bisect(goals: list[Expression], name: str, points: list[Expression], order: int, bits: int) -> None:
    """Prove the goals from each point to the next. Two halves that meet cover that, wherever they meet."""

    def unproved(anchor: Expression, end: Expression, goals: list[Expression]) -> tuple[list[Expression], int]:
        place = Place({name: anchor}, ball(end - anchor), order)
        require(all(place.sign(goal) >= 0 for goal in goals), "a goal is negative at a point of its set")
        return [goal for goal in goals if not place.holds(goal)], Real.bits

    most, deepest = max(2**12, 2 * bits), 4 * bits
    for a, b in pairwise(points):
        centre = settle(partial(middle, a, b), bits, most)
        halves = [(b, centre, goals, 0), (a, centre, goals, 0)]
        while halves:
            anchor, end, left, depth = halves.pop()
            limit(depth, deepest, "halvings of an interval")
            left, bits = settle(partial(unproved, anchor, end, left), bits, most)
            if left:
                centre = settle(partial(middle, anchor, end), bits, most)
                halves += [(anchor, centre, left, depth + 1), (centre, end, left, depth + 1)]


# -------- The upper proof: derivations
Reader = Callable[[Any], Expression]


class Inequality(Sums):
    """A polynomial that is proved >= 0 wherever the constraints are."""

    def __init__(self, value: Any, field: Root) -> None:
        required = "variables constraints lemmas polynomial average blocks multiples"
        variables, constraints, lemmas, text, *side = keys(value, required, "box")
        self.field = field
        self.read_variables(variables)
        self.polynomial, known = self.mixed(text), self.read_known(constraints, lemmas)
        self.constraints = known[: len(constraints)]
        M = self.read_box(value["box"], known) if "box" in value else None
        self.check_side(self.polynomial, frozenset(self.constraints), known, M, *side)


class Derivation:
    """The checks of one derivation. `read` reads an expression in the requirement's variables."""

    def __init__(
        self, variables: list[Expression], read: Reader, inequalities: list[Inequality], a: Expression
    ) -> None:
        self.variables, self.read, self.inequalities, self.a = variables, read, inequalities, a

    def check(self, proof: Any, facts: Facts, goals: list[Expression], depth: int = 0) -> None:
        kind, steps = keys(proof, "kind steps", "split")
        require(kind == "derivation", "a proof's kind is unknown")
        limit(depth, 50, "splits inside one another")
        for step in entries(steps):
            rule = self.sum if "sum" in typed(step, dict) else self.model if "model" in step else self.inequality
            facts.add(*rule(step, facts))
        if "split" in proof:
            by, *parts = keys(proof["split"], "by above below")
            for part, fact in zip(parts, (self.read(by), -self.read(by))):
                (more := Facts(facts)).add(fact)
                self.check(part, more, goals, depth + 1)
        elif not any(value and sign_of(value) < 0 for value in (facts.symbols.constant(u) for u, _ in facts.facts)):
            require(all(map(facts.evident, goals)), "a goal does not follow from its derivation")

    def sum(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        lists = [[self.read(text) for text in entries(texts)] for texts in entries(*keys(step, "sum"))]
        require(all(facts.evident(e) for factors in lists for e in factors), "a factor of a sum is not evident")
        positive = any(all(facts.evident(e, True) for e in factors) for factors in lists)
        return gather("+", (gather("*", factors) for factors in lists)), positive

    def inequality(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        index, texts = keys(step, "inequality at")
        proved = lookup(self.inequalities, index)
        values = [self.a, NOUGHT, *map(self.read, entries(texts, len(proved.variables)))]
        for value in values[X:]:
            facts.quotient(value)
        evident = all(facts.evident(substitute(g, values)) for g in proved.constraints)
        require(evident, "a constraint of an inequality is not evident")
        return substitute(proved.polynomial, values), False

    def model(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        text, pairs, tolerance = keys(step, "model box tolerance")
        e, box = self.read(text), dict(zip(self.variables, map(read_interval, entries(pairs, len(self.variables)))))
        require((tolerance := read_rational(tolerance)) > 0, "the tolerance of a model is not positive")
        inside = all(facts.evident(x - a) and facts.evident(-x + b) for x, (a, b) in box.items())
        require(inside, "a side of a model's box is not evident")
        bits = max(0, tolerance.denominator.bit_length() - tolerance.numerator.bit_length())
        limit(bits, 2**12, "bits in the tolerance of a model")
        models = (Models({x.value: ends for x, ends in box.items()}, facts, bits + more).of(e) for more in (4, 40))
        require(any(model.terms.get(0, 0) > model.spread for model in models), "a model's range is not positive")
        return e, True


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
        if e.constant:
            centre, top = (self.enclosed(e).fraction(side) * 2**self.bits for side in (0, 1))
            return Model({0: floor(centre)}, ceil(top - centre) + 1)
        if e.op == "variable":
            a, b = (end * 2**self.bits for end in self.box[e.value])
            return Model({0: (a + b) // 2, power([*self.box].index(e.value)): (b - a) // 2}, 2)
        if e.op in ("+", "*", "^"):
            return (
                reduce(Model.plus, map(self.of, e.parts))
                if e.op == "+"
                else reduce(self.times, map(self.of, e.factors))
            )
        u = self.of(e.parts[0])
        if e.op in ("abs", "sign"):
            side = self.facts.side(e.parts[0], e.op == "sign")
            return (u if e.op == "abs" else Model({0: 2**self.bits})).times(side)
        if e.op == "/" and (e.parts[1].constant or e.parts[0] is not UNITY):
            return self.times(u, self.of(UNITY / e.parts[1]))
        return self.compose(lambda t: node(e.op, *e.parts[:-1], t, value=e.value), self.of(e.parts[-1]))

    def enclosed(self, e: Expression) -> Real:
        def attempt() -> Real:
            if not (x := ball(e)).radius().below(-self.bits):
                raise Imprecise
            return x

        return settle(attempt, self.bits + 64)

    def times(self, p: Model, q: Model) -> Model:
        """T_j T_k is the mean of T_|j + k| and T_|j - k|, in each variable."""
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
                cosines = [elementary("cos", ball(PI) * Fraction(j, 2 * n)).fraction() for j in range(2 * n + 1)]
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


# -------- The lower proof: linear equations in balls
def solve(rows: list[list[Real]]) -> list[Real]:
    """Solve a square system, whose right side is the last column, and so prove it invertible (Crout's method)."""
    n = len(rows)
    upper: list[list[Real]] = [[] for _ in range(n + 1)]  # the columns of the upper factor. The lower replaces the rows
    for i in range(n):
        for row in rows[i:]:
            row[i] -= Real.dot(row, upper[i])
        usable = [j for j in range(i, n) if rows[j][i].sign()]
        if not usable:
            require(any(row[i].m or row[i].r for row in rows[i:]), "the matrix of the kept members is singular")
            raise Imprecise
        best = max(usable, key=lambda j: rows[j][i].scale())
        rows[i], rows[best] = rows[best], rows[i]
        inverse = UNIT / rows[i][i]
        for k in range(i + 1, n + 1):
            upper[k].append((rows[i][k] - Real.dot(rows[i], upper[k])) * inverse)
    solution: list[Real] = []
    for i in reversed(range(n)):
        solution.insert(0, upper[n][i] - Real.dot((column[i] for column in upper[i + 1 : n]), solution))
    return solution


def lagrange(nodes: list[Real], given: list[tuple[Real, Real]]) -> Iterator[Real]:
    """Yield weights at n nodes that cancel the powers below n, with the given points and weights. The nodes differ."""
    for i, x in enumerate(nodes):
        others = nodes[:i] + nodes[i + 1 :]
        at_given = (reduce(mul, (t - y for y in others), weight) for t, weight in given)
        yield -sum(at_given, Real(0)) / reduce(mul, (x - y for y in others), UNIT)


# -------- The top level, the problem and its requirements
Cell = tuple[int, ...]  # for each variable, how many knots lie to the left
Spline = Callable[[Cell], Expression]  # a member of the basis, or p: one expression on each cell
Form = Callable[[Spline, bool], Expression]  # g for this p, with its constant part a0 or without


class Requirement(NamedTuple):
    relation: str  # "error" for |g| <= c, or ">=" or "="
    form: Form
    variables: Sequence[str] = ()
    piece: Sequence[Expression] = ()


Site = tuple[Requirement, dict[str, Expression], Fraction | None]


class Term(NamedTuple):
    factor: Expression
    of: str
    orders: list[int]
    at: list[Expression] | None


def exponents(degree: int, bounds: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield those of this total degree within the bounds, by falling k1, k2, ...."""
    if not bounds:
        yield ()
        return
    for k in range(min(degree, bounds[0]), max(0, degree - sum(bounds[1:])) - 1, -1):
        yield from ((k, *rest) for rest in exponents(degree - k, bounds[1:]))


def at_most(items: Iterable[Result], most: int, what: str) -> list[Result]:
    limit(len(listed := [*islice(items, most + 1)]), most, what)
    return listed


class General(Claim):
    """A certificate of version 2 that has passed every check: the constructor raises Rejected for any other."""

    def __init__(self, top: dict[str, Any]) -> None:
        problem, claim, z, upper, lower, *_ = keys(
            top, "problem claim coefficients upper lower format version", "field"
        )
        self.read_claim(top)
        self.a = root_of(self.field.q, *read_interval(top["field"]["interval"])) if self._a else NOUGHT
        self.level = substitute(self.c, [self.a])
        self.read_problem(problem)
        self.requirements = at_most(self.derive_requirements(), 5000, "requirements")
        require((claim["upper"] is None) == (upper is None) == (z is None), "an upper bound or its proof is missing")
        trivial = claim["lower"] is None or not (self.c if self.exact else self.lower)
        require(trivial == (lower is None), "a lower bound or its proof is missing")
        if z is not None:
            self.z = [self.in_proof(text) for text in entries(z, len(self.basis))]
            for c in self.z:
                value_at(c, {})
            used = [(c, member) for c, member in zip(self.z, self.basis) if c.op != "number" or c.value]
            self.p: Spline = cache(lambda cell: gather("+", (c * member(cell) for c, member in used)))
            self.left_out = [member for c, member in zip(self.z, self.basis) if c.op == "number" and not c.value]
        self.check_proofs(upper, lower)

    def check_proofs(self, upper: Any, lower: Any) -> None:
        if upper is not None:
            self.check_upper(upper)
        if lower is not None:
            self.check_lower(lower)

    def read(self, text: Any) -> Expression:
        return Parser(text, dict(zip(self.variables, self.x))).expression

    def read_constant(self, text: Any) -> Expression:
        return value_at(Parser(text, {}).expression, {})

    def in_proof(self, text: Any, variables: Sequence[str] = ()) -> Expression:
        names = {name: node("variable", value=name) for name in variables}
        return Parser(text, names | ({"_a": self.a} if self._a else {})).expression

    def read_set(self, value: Any) -> list[Piece]:
        pieces = []
        for piece in records(value, "inequalities equations"):
            inequalities, equations = ([self.read(g) for g in entries(texts)] for texts in piece)
            pieces.append(inequalities + equations + [-h for h in equations])
            for g in pieces[-1]:
                require(g.degree < inf, "a constraint is not a polynomial in the variables")
                settle(partial(Place(dict.fromkeys(self.variables, NOUGHT)).series, g, 1))  # its constants are defined
        require(pieces, "a set has no piece")
        return pieces

    def for_each_piece(self, value: Any) -> list[Expression]:
        n = len(self.domain)
        return [self.read(text) for text in entries(value, n)] if type(value) is list else [self.read(value)] * n

    def read_problem(self, problem: Any) -> None:
        optional = "weight basis parity knots smooth subject norm"
        variables, domain, f, nodes, *_ = keys(problem, "variables domain f interpolate degree least", optional)
        self.read_variables(variables)
        self.problem, self.x, d = problem, [node("variable", value=name) for name in variables], len(variables)
        self.domain = self.read_set(domain)
        self.f, weight = self.for_each_piece(f), problem.get("weight", "1")
        self.weights = None if weight is True else self.for_each_piece(weight)
        self.nodes = [[Expression.of(read_rational(x)) for x in entries(point, d)] for point in entries(nodes)]
        require(not (nodes and type(f) is list), "there are nodes, and f is a list")
        require(("knots" in problem) == ("smooth" in problem), "knots and smooth do not come together")
        self.knots = [[*map(self.read_constant, entries(row))] for row in entries(problem.get("knots", [[]] * d), d)]
        self.smooth = typed(problem.get("smooth", 0), int)
        require(self.smooth >= 0, "smooth is negative")
        limit(self.smooth, 1000, "on smooth")
        limit(prod(len(row) + 1 for row in self.knots), 5000, "cells")
        require(all(compare(a, b) < 0 for row in self.knots for a, b in pairwise(row)), "the knots do not increase")
        self.cells = [*product(*(range(len(row) + 1) for row in self.knots))]
        self.basis = at_most(self.read_basis(problem["degree"], typed(problem["least"], bool)), 5000, "members")

    def read_basis(self, degree: Any, least: bool) -> Iterator[Spline]:
        problem, d = self.problem, len(self.x)
        kinds = sum(key in problem for key in ("basis", "parity", "knots")) + least
        require(kinds <= 1 and (degree is None) == ("basis" in problem), "the keys of the space contradict each other")
        if degree is None:
            yield from (partial(lambda e, _: e, self.read(text)) for text in entries(problem["basis"]))
            return
        each = type(degree) is list and not least
        bounds = [typed(n, int) for n in (entries(degree, d) if each else [degree] * d)]
        require(all(each - 1 <= n <= 1000 for n in bounds), "a degree is too low, or past the limit of 1,000")
        require(problem.get("parity", "odd") in ("even", "odd"), "the parity is neither even nor odd")
        totals = range(problem.get("parity") == "odd", (sum(bounds) if each else degree) + 1, 1 + ("parity" in problem))
        allowed = at_most((k for n in totals for k in exponents(n, bounds)), 5000, "members")
        for choice, k in product(self.cells, allowed):  # a choice of 0 is no knot, and j is the j-th knot
            if all(e > self.smooth for j, e in zip(choice, k) if j):
                yield partial(self.truncated_power, choice, k)
        for k in islice(exponents(degree + 1, [degree + 1] * d), 1, None) if least else ():
            yield partial(lambda e, _: e, self.truncated_power((0,) * d, k, (0,) * d) - self.x[0] ** (degree + 1))

    def truncated_power(self, choice: Cell, k: tuple[int, ...], cell: Cell) -> Expression:
        if any(j > i for j, i in zip(choice, cell)):
            return NOUGHT
        return gather(
            "*", ((x - row[j - 1] if j else x) ** e for x, row, j, e in zip(self.x, self.knots, choice, k) if e)
        )

    def walls(self, cell: Cell) -> Piece:
        """Return the constraints of a cell."""
        rows = [*zip(self.x, self.knots, cell)]
        return [x - row[i - 1] for x, row, i in rows if i] + [row[i] - x for x, row, i in rows if i < len(row)]

    def cell_of(self, point: Sequence[Expression]) -> Cell:
        return tuple(sum(compare(knot, x) < 0 for knot in row) for x, row in zip(point, self.knots))

    def derive_requirements(self) -> Iterator[Requirement]:
        for (i, piece), cell in product(enumerate(self.domain), self.cells):
            yield Requirement("error", partial(self.error, i, cell), self.variables, piece + self.walls(cell))
        for point in self.nodes:
            terms = [Term(Expression.of(sign), of, [0] * len(point), point) for sign, of in ((1, "p"), (-1, "f"))]
            yield Requirement("=", partial(self.linear, terms, NOUGHT, 0, ()))
        for condition in records(self.problem.get("subject", []), "terms rest relation on"):
            yield from self.read_condition(*condition)

    def error(self, i: int, cell: Cell, p: Spline, whole: bool) -> Expression:
        difference = self.f[i] - p(cell) if whole else -p(cell)
        return difference / self.f[i] if self.weights is None else self.weights[i] * difference

    def linear(self, terms: list[Term], rest: Expression, i: int, cell: Cell, p: Spline, whole: bool) -> Expression:
        parts = [rest] if whole else []
        for factor, of, orders, at in (t for t in terms if whole or t.of == "p"):
            e = derivative(self.f[i] if of == "f" else p(self.cell_of(at) if at else cell), self.x, orders)
            parts.append(factor * (value_at(e, dict(zip(self.variables, at))) if at else e))
        return gather("+", parts)

    def read_term(self, factor: Any, of: Any, orders: Any, at: Any) -> Term:
        require(of in ("p", "f"), "a term is of neither p nor f")
        require(all(typed(n, int) >= 0 for n in entries(orders, len(self.x))), "an order is negative")
        limit(sum(orders), 32, "on the order of a derivative")
        point = None if at is None else [*map(self.read_constant, entries(at, len(self.x)))]
        for x, row, n in zip(point or (), self.knots, orders):
            rough = of == "p" and n > self.smooth
            require(not rough or all(compare(x, knot) for knot in row), "a derivative does not exist at a knot")
        return Term(self.read(factor), of, orders, point)

    def read_condition(self, listed: Any, text: Any, relation: Any, on: Any) -> Iterator[Requirement]:
        terms, rest = [self.read_term(*t) for t in records(listed, "factor of orders at")], self.read(text)
        pieces = self.domain if on is None else self.read_set(on)
        by_piece = [t for t in terms if t.of == "f" and type(self.problem["f"]) is list]
        require(not by_piece or (on is None and not any(t.at for t in by_piece)), "a term of f does not say which f")
        orders = [n for t in terms if t.of == "p" and not t.at for n, row in zip(t.orders, self.knots) if row]
        variables = self.variables
        if relation in ("convex", "concave"):
            is_plain = not terms and rest.op == "number" and not rest.value
            require(is_plain and len(self.x) > 1, "a Hessian has terms or a rest, or one variable")
            require(self.smooth >= 2 or not any(self.knots), "the splines are not smooth enough for a Hessian")
            variables = variables + [f"_u{i}" for i in range(1, len(self.x) + 1)]
            u, sign = (
                [node("variable", value=name) for name in variables[len(self.x) :]],
                1 - 2 * (relation == "concave"),
            )
            for i, j in product(range(len(u)), repeat=2):
                terms.append(Term(u[i] * u[j] * sign, "p", [(k == i) + (k == j) for k in range(len(u))], None))
            sphere = Expression.dot(u, u) - 1
            pieces, relation = [[*piece, sphere, -sphere] for piece in pieces], ">="
        require(relation in (">=", "="), "a condition's relation is unknown")
        if rest.constant and all(t.at and t.factor.constant for t in terms):
            require(on is None, "a condition at points has a set")
            yield Requirement(relation, partial(self.linear, terms, rest, 0, ()))
        elif max(orders, default=0) > self.smooth:
            require(len(self.x) == 1 and max(orders) <= self.smooth + 2 and not by_piece, "a condition is too rough")
            yield from self.rough_condition(terms, rest, relation, pieces)
        else:
            for (i, piece), cell in product(enumerate(pieces), self.cells):
                form = partial(self.linear, terms, rest, i if on is None else 0, cell)
                yield Requirement(relation, form, variables, piece + self.walls(cell))

    def rough_condition(self, terms: list[Term], rest: Expression, relation: str, pieces: list[Piece]) -> Iterator[Any]:
        (x,), (knots,) = self.x, self.knots
        factors = [t.factor for t in terms if t.of == "p" and not t.at and t.orders == [self.smooth + 2]]
        for a, b in intervals_of(pieces, x.value):
            require(a is not b or all(compare(a, knot) for knot in knots), "a derivative does not exist at a knot")
            first, last = sum(compare(knot, a) <= 0 for knot in knots), sum(compare(knot, b) < 0 for knot in knots)
            for i in range(first, last + 1):
                piece = [x - a, b - x, *self.walls((i,))]
                yield Requirement(relation, partial(self.linear, terms, rest, 0, (i,)), self.variables, piece)
            for i in range(first, last) if factors else ():
                yield Requirement(relation, partial(self.jump, gather("+", factors), i))

    def jump(self, factor: Expression, i: int, p: Spline, _whole: bool) -> Expression:
        left, right = (derivative(p((j,)), self.x, [self.smooth + 1]) for j in (i, i + 1))
        return value_at(factor * (right - left), {self.variables[0]: self.knots[0][i]})

    # -------- The upper proof
    def check_upper(self, proof: Any) -> None:
        kind, listed, proofs = keys(proof, "kind inequalities proofs")
        require(kind == "requirements", "the upper proof's kind is unknown")
        self.check_requirements(self.requirements, listed, proofs)

    def check_requirements(self, requirements: list[Requirement], listed: Any, proofs: Any) -> None:
        inequalities = [Inequality(value, self.field) for value in entries(listed)]
        for (relation, form, names, piece), each in zip(requirements, entries(proofs, len(requirements))):
            g = form(self.p, True)
            goals = [self.level - g, self.level + g] if relation == "error" else [g] if relation == ">=" else [g, -g]
            if self.left_out and "basis" in self.problem:  # they must be defined too, as powers always are
                goals.append(form(lambda cell: gather("+", (b(cell) for b in self.left_out)) * 0, False) + 1)
            if typed(each, dict).get("kind") == "bisection":
                require(len(names) == 1, "a bisection serves only a requirement in one variable")
                check_bisection(each, goals, [*piece], names[0], self.in_proof)
            else:
                facts, variables = Facts(), [node("variable", value=name) for name in names]
                for constraint in piece:
                    facts.add(constraint)
                read = partial(self.in_proof, variables=names)
                Derivation(variables, read, inequalities, self.a).check(each, facts, goals)

    # -------- The lower proof
    def read_sites(self, listed: Any) -> list[Site]:
        """Check 1: each point lies in its piece. Its row is enclosed later, which shows that it is defined."""
        sites = []
        for index, texts, weight in records(listed, "requirement point weight"):
            _, _, names, piece = r = lookup(self.requirements, index)
            point = {name: value_at(self.in_proof(x), {}) for name, x in zip(names, entries(texts, len(names)))}
            require(all(sign_at(g, point) >= 0 for g in piece), "a site lies outside its piece")
            sites.append((r._replace(variables=(), piece=()), point, None if weight is None else read_rational(weight)))
        return sites

    def read_dependent(self, listed: Any, sites: list[Site]) -> dict[int, tuple[list[int], list[Expression]]]:
        """Check 2: each entry holds exactly, in every row. Return the combinations, with members numbered from 1."""
        found: dict[int, tuple[list[int], list[Expression]]] = {}
        numbers, member = range(1, len(self.basis) + 1), cache(lambda r, j: r.form(self.basis[j - 1], False))
        for index, pairs in records(listed, "member combination"):
            require((j := lookup(numbers, index)) not in found, "a dependent member is listed twice")
            others = [lookup(numbers, entries(pair, 2)[0]) for pair in entries(pairs)]
            found[j] = others, [value_at(self.in_proof(text), {}) for _, text in pairs]
        for j, (others, factors) in found.items():
            require(found.keys().isdisjoint(others), "a combination uses a dependent member")
            for r, point, _ in sites:
                difference = member(r, j) - Expression.dot(factors, (member(r, i) for i in others))
                require(not sign_at(difference, point), "a dependent member differs from its combination")
        return found

    def check_lower(self, proof: Any) -> None:
        kind, listed, dependent = keys(proof, "kind sites dependent")
        require(kind == "sites", "the lower proof's kind is unknown")
        row_of = cache(lambda r: [r.form(lambda _: NOUGHT, True), *(r.form(member, False) for member in self.basis)])
        sites = self.read_sites(listed)
        members = self.read_dependent(dependent, sites)
        kept = [j for j in range(1, len(self.basis) + 1) if j not in members]
        require(sum(w is None for _, _, w in sites) == len(kept), "there is not one null weight for each kept member")

        are_powers = len(self.x) == 1 and not (members or {"basis", "parity", "knots"} & self.problem.keys())
        are_powers &= all(r.relation == "error" for r, _, _ in sites)

        def weigh() -> list[int]:
            """Check 3, 4 and 5, and return the signs of the weights."""
            rows = []
            for r, point, _ in sites:
                row = (place.series(a, 1)[0] for place in [Place(point)] for a in row_of(r))
                rows.append([a if r.relation == "error" else -a for a in row])
            given = [Real.of(w or 0) for _, _, w in sites]
            free, columns = [i for i, (_, _, w) in enumerate(sites) if w is None], [*zip(*rows)] or [()]
            if kept and are_powers:  # each row is a0, s, s x, s x^2, ...
                xs = [ball(*point.values()) for _, point, _ in sites]
                pairs = [(x, w * s) for x, w, s in zip(xs, given, columns[1]) if w.m or w.r]
                solution = [w / columns[1][i] for w, i in zip(lagrange([xs[i] for i in free], pairs), free)]
            else:
                solution = solve([[*(columns[j][i] for i in free), -Real.dot(columns[j], given)] for j in kept])
            solved = dict(zip(free, solution))
            weights = [solved.get(i, w) for i, w in enumerate(given)]
            errors, bound = ([w for w, (r, _, _) in zip(weights, sites) if r.relation == s] for s in ("error", ">="))
            require(all(w.sign() >= 0 for w in bound), "a weight at an inequality is negative")
            excess = Real.dot(columns[0], weights) - sum(map(abs, errors), Real(0)) * self.lower
            require(self.exact or not (-excess).at_least_zero(), "the lower bound is too high")
            if not all(map(Real.at_least_zero, bound)) or any(
                w.r and not w.sign() for w in (errors if self.exact else [excess])
            ):
                raise Imprecise
            return [w.sign() for w in weights]

        bits = 128 + min(self.lower.denominator.bit_length(), 4096) + 8 * len(kept)  # a matrix of monomials loses many
        signs = settle(weigh, bits, 16 * bits)
        if self.exact:  # 6. The mass is positive, and each site is tight.
            require(any(r.relation == "error" for r, _, _ in sites), "the sites have no mass")
            for (r, point, _), sign in zip(sites, signs):
                require(sign or r.relation != "error", "a weight of an exact certificate is 0")
                slack = r.form(self.p, True) - (self.level * sign if r.relation == "error" else 0)
                require(not sign_at(slack, point), "a site is not tight")

    def theorem(self) -> Iterator[str]:
        """Word the theorem. Each piece of text in it has been read, in full, as the data of the checks."""
        problem, degree = self.problem, self.problem["degree"]
        f, p, w = (f"_{name}" if name in self.variables else name for name in "fpw")

        def each(value: Any) -> str:
            return f"{'; '.join(value)} on the pieces in turn" if type(value) is list else value

        def worded(factor: str, of: str, orders: list[int], at: list[str] | None) -> str:
            by = "".join(f", {name}, {n}" for name, n in zip(self.variables, orders) if n)
            of = f if of == "f" else p
            return f"({factor})*{f'diff({of}{by})' if by else of}" + (f"({', '.join(at)})" if at else "")

        yield f"Let {f} = {each(problem['f'])}, and let D be the set of real ({', '.join(self.variables)})"
        yield from word_set(problem["domain"])
        error = (
            f"({f} - {p})/{f}" if self.weights is None else f"{w} ({f} - {p})" if "weight" in problem else f"{f} - {p}"
        )
        yield from [f"Let {w} = {each(problem['weight'])}"] if error.startswith(w) else []
        size = f"the L{problem['norm']} norm of {error}" if "norm" in problem else f"sup |{error}|"
        yield f"Let E be the infimum of {size} on D, over the real functions {p}"
        if degree is None:
            yield f"  in the span of {'; '.join(problem['basis']) or 'nothing'}"
        else:
            bound = (
                f"the degrees at most {degree}"
                if type(degree) is list
                else f"degree at most {degree + problem['least']}"
            )
            yield f"  that are {problem.get('parity', 'any')} polynomials of {bound}".replace(" any", "")
        yield from [f"  whose coefficients of degree {degree + 1} sum to zero"] if problem["least"] else []
        if "knots" in problem:
            grid = "; ".join(f"{name}: {', '.join(row)}" for name, row in zip(self.variables, problem["knots"]) if row)
            yield f"  on each cell between the knots ({grid}), with {self.smooth} continuous derivatives"
        yield from (f"  that equal {f} at ({', '.join(point)})" for point in problem["interpolate"])
        for terms, rest, relation, on in records(problem.get("subject", []), "terms rest relation on"):
            left = " + ".join([*(worded(*t) for t in records(terms, "factor of orders at")), f"({rest})"])
            said = f"that are {relation} (by their Hessian)" if relation[0] == "c" else f"with {left} {relation} 0"
            is_fixed = all(t["at"] and self.read(t["factor"]).constant for t in terms) and self.read(rest).constant
            is_one = is_fixed and relation[0] != "c"
            yield f"  {said}" + (" on the set" if on else "" if is_one else " at each point of D")
            yield from (f"  {line}" for line in word_set(on or []))
        if "knots" in problem and problem.get("subject"):
            yield "  where, at a knot strictly inside a condition's set, what jumps has that jump as its derivative"
        yield from self.word_claim()


# ======== Part V. The specification of the other norms. A referee of the uniform norm can skip it. ========
# -------- Polynomials on a part, and its moments. Numbers are constants, balls, or fractions for an exact value.
Sparse = dict[tuple[int, ...], Any]
Moment = Callable[[tuple[int, ...]], Any]
Wall = list[Expression]  # c, a1, ..., ad for c + a1 x1 + ... + ad xd >= 0
Part = tuple[Requirement, str, list[Any]]  # a box with its sides, a triangle with its corners, or a named domain


def summed(terms: Iterable[tuple[tuple[int, ...], Any]]) -> Sparse:
    result: Sparse = {}
    for k, c in terms:
        result[k] = result[k] + c if k in result else c
    return result


def multiplied(p: Sparse, q: Sparse) -> Sparse:
    limit(len(p) * len(q), 2**26, "terms in one product")
    return summed((tuple(map(add, i, k)), a * b) for i, a in p.items() for k, b in q.items())


def sparse(e: Expression, names: Sequence[str], side: Callable[[Expression], int] | None = None) -> Sparse:
    """Expand a polynomial, whose constants must be defined. `side` proves the sign that abs or sign meets."""
    origin = (0,) * len(names)

    @cache
    def of(e: Expression) -> Sparse:
        if e.constant:
            return {origin: e if e.op == "number" else value_at(e, {})}
        if e.op == "variable":
            return {tuple(int(name == e.value) for name in names): UNITY}
        if e.op == "+":
            return summed(term for u in e.parts for term in of(u).items())
        if e.op in ("*", "^"):
            return reduce(multiplied, map(of, e.factors))
        if e.op == "/" and e.parts[1].constant:
            return multiplied(of(e.parts[0]), of(UNITY / e.parts[1]))
        if side is None or e.op not in ("abs", "sign"):
            raise Rejected("in several variables, and for an exact value, only polynomials are integrated")
        inner, sign = of(e.parts[0]), {origin: Expression.of(side(e))}
        return multiplied(inner, sign) if e.op == "abs" else sign

    return of(e)


def exactly(e: Expression) -> Fraction:
    guess = e.value if e.op == "number" else settle(partial(ball, e), 2048).fraction().limit_denominator(2**900)
    require(not sign_of(e - guess), "an exact integral needs rational numbers")
    return guess


def area(corners: list[list[Any]]) -> Any:
    (ax, ay), (bx, by), (cx, cy) = corners
    return abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2


def moments(kind: str, data: list[Any], number: Callable[[Expression], Any]) -> Moment:
    points, one = [[*map(number, point)] for point in data], number(UNITY)

    def on_simplex(k: tuple[int, ...]) -> Fraction:
        return Fraction(prod(map(factorial, k)), factorial(sum(k) + len(k)))

    @cache
    def series(corners: int, i: int, j: int) -> Any:  # of the product of 1/(1 - v.t), over so many corners
        if not corners or min(i, j) < 0:
            return one * (i == j == 0)
        x, y = points[corners - 1]
        return series(corners - 1, i, j) + x * series(corners, i - 1, j) + y * series(corners, i, j - 1)

    @cache
    def along(i: int, n: int) -> Any:
        a, b = (reduce(mul, repeat(end, n + 1)) for end in points[i])
        return (b - a) / (n + 1)

    @cache
    def moment(k: tuple[int, ...]) -> Any:
        if kind == "box":
            return reduce(mul, map(along, count(), k))
        if kind == "triangle":
            return area(points) * series(3, *k) * (2 * on_simplex(k))
        if kind == "simplex":
            return one * on_simplex(k)
        if any(n % 2 for n in k):
            return one * 0
        if kind == "cross-polytope":
            return one * (2 ** len(k) * on_simplex(k))
        volume = reduce(mul, (number(PI * 2 / n) for n in range(len(k), 1, -2)), one * (1 + len(k) % 2))
        above, below = prod(prod(range(n - 1, 0, -2)) for n in k), prod(range(len(k) + sum(k), len(k), -2))
        return volume * Fraction(above, below)

    return moment


def inner_products(patches: list[tuple[list[Sparse], Moment]], d: int, n: int) -> list[list[Any]]:
    """Return the integral of e^n u v over all the patches, for u and v among e, a1, ..., am."""

    def on_patch(rows: list[Sparse], moment: Moment) -> list[list[Any]]:
        zero = moment((0,) * d) * 0
        dot: Any = Real.dot if isinstance(zero, Real) else lambda xs, ys: sum(map(mul, xs, ys), zero)

        def against(u: Sparse, then: Moment) -> Moment:
            return cache(lambda k: dot(u.values(), (then(tuple(map(add, i, k))) for i in u)))

        weighted = against(reduce(multiplied, repeat(rows[0], n), {(0,) * d: zero + 1}), moment)
        return [[dot(v.values(), map(each, v)) for v in rows] for each in (against(u, weighted) for u in rows)]

    tables = [on_patch(*patch) for patch in patches]
    return [[reduce(add, entries) for entries in zip(*rows)] for rows in zip(*tables)]


def products_on_halves(halves: list[tuple[Real, list[list[Real]]]], n: int) -> list[list[Real]]:
    """The same for Taylor models. The numbers in their balls vary with t, so only the middles are integrated.

    A function is within R, the sum of the radii, of the middles' polynomial, which is at most S in size. A product of
    balls that hold S and S + R holds both products, whose difference bounds what the middles miss.
    """
    middles: list[tuple[list[Sparse], Moment]] = []
    sizes: list[tuple[list[Sparse], Moment]] = []
    for length, rows in halves:
        moment = cache(partial(lambda length, k: length / (k[0] + 1), length))
        middles.append(([{(k,): c.end(0) for k, c in enumerate(row)} for row in rows], moment))
        sizes.append(([{(0,): sum((Real(abs(c.m), c.r, c.e) for c in row), Real(0))} for row in rows], moment))
    tables = zip(inner_products(middles, 1, n), inner_products(sizes, 1, n))
    return [[value.widened(largest - largest) for value, largest in zip(*rows)] for rows in tables]


# -------- Polygons, as their corners in order. Each corner comes with the wall that leaves it.
Polygon = list[tuple[list[Expression], Wall]]


def walls_of(piece: Sequence[Expression], names: Sequence[str]) -> list[Wall]:
    """Return the constraints. Those that are true everywhere are left out."""
    units = [tuple(int(i == j) for j in range(len(names))) for i in range(-1, len(names))]
    expanded = [sparse(g, names) for g in piece]
    is_linear = all(k in units or not sign_of(c) for g in expanded for k, c in g.items())
    require(is_linear, "the domain has no shape that is integrated")
    walls = [[g.get(k, NOUGHT) for k in units] for g in expanded]
    return [wall for wall in walls if any(map(sign_of, wall[1:])) or sign_of(wall[0]) < 0]


def crossing(g: Wall, h: Wall) -> list[Expression]:
    return [(g[i] * h[j] - g[j] * h[i]) / (g[1] * h[2] - g[2] * h[1]) for i, j in ((2, 0), (0, 1))]


def clipped(polygon: Polygon, wall: Wall) -> Polygon:
    """Return the part inside the wall, or nothing if that has no area."""
    signs, result = [sign_of(Expression.dot(wall, (UNITY, *x))) for x, _ in polygon], list[Any]()
    for (x, edge), here, there in zip(polygon, signs, signs[1:] + signs[:1]):
        if here >= 0:
            result.append((x, wall if here == 0 > there else edge))
        if here * there < 0:
            result.append((crossing(edge, wall), wall if here > 0 else edge))
    return result if 1 in signs else []


def polygon_of(walls: list[Wall]) -> Polygon:
    """Clip a square around all the crossings of the walls and the axes. Only an unbounded piece keeps a side of it."""
    lines = [*walls, [NOUGHT, UNITY, NOUGHT], [NOUGHT, NOUGHT, UNITY]]
    corners = (crossing(g, h) for g, h in combinations(lines, 2) if sign_of(g[1] * h[2] - g[2] * h[1]))
    radius = 1 + ceil(max(abs(settle(partial(ball, x))).fraction(1) for corner in corners for x in corner))
    sides = [[*map(Expression.of, (radius, a, b))] for a, b in ((0, 1), (-1, 0), (0, -1), (1, 0))]
    polygon = reduce(clipped, walls, [(crossing(sides[i - 1], side), side) for i, side in enumerate(sides)])
    require(not any(edge is side for _, edge in polygon for side in sides), "the domain is unbounded")
    return polygon


# -------- Tiles: a size, a bound on the mean of |e|, the means of e, a1, ..., am, and the value of h0
Tile = tuple[Real, Real, list[Real], Real]


def interval_tile(size: Real, rows: list[list[Real]]) -> Tile:
    means = [sum((c / k for k, c in enumerate(row, 1)), Real(0)) for row in rows]
    side = 1 if means[0].m > 0 else -1
    lowest = least([c * side for c in rows[0]])
    bound = (means[0] * side - (0 if lowest.at_least_zero() else lowest * 2)).end(1)
    h = (means[0] / bound).end(0) if bound.sign() else Real(0)
    return size, bound, means, h if (abs(h) - 1 + Real(1, 0, -20)).sign() < 0 else Real(side)


def triangle_tiles(corners: list[list[Real]], rows: list[Sparse], tolerance: Fraction) -> Iterator[Tile]:
    """Halve the side from the first corner to the second. A net has whole multiples of a unit, by powers of corners."""
    n, unit, turns = max(sum(k) for row in rows for k in row), Real(1, 0, -Real.bits), (corners * 2)[:5]
    first = max(range(3), key=lambda i: sum((a - b).fraction() ** 2 for a, b in zip(turns[i], turns[i + 1])))
    units: list[tuple[int, ...]] = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    linear = [dict(zip(units, values)) for values in (*zip(*turns[first : first + 3]), [UNIT] * 3)]

    @cache
    def form(i: int, j: int) -> Sparse:
        return reduce(multiplied, linear[:1] * i + linear[1:2] * j + linear[2:] * (n - i - j), {(0, 0, 0): UNIT})

    forms = [summed((k, c * a) for power, c in row.items() for k, a in form(*power).items()) for row in rows]
    balls = {k: [u[k] * Fraction(prod(map(factorial, k)), factorial(n)) / unit for u in forms] for k in form(0, 0)}
    error = 1 + ceil(max(c.radius().fraction() for entry in balls.values() for c in entry))
    pending = [({k: [floor(c.fraction()) for c in entry] for k, entry in balls.items()}, area(corners), 0)]
    while pending:
        net, size, depth = pending.pop()
        columns, scale, rounding = [*zip(*net.values())], unit / len(net), (error + n * depth) * len(net)
        total, absolute = sum(columns[0]), sum(map(abs, columns[0]))
        h = Real((total << 60) // max(len(net) * (max(columns[0]) - min(columns[0])), abs(total), 1), 0, -60)
        if (size * scale * (-h * total + absolute) - tolerance).sign() <= 0:
            yield size, (scale * (absolute + rounding)).end(1), [Real(sum(c), rounding) * scale for c in columns], h
            continue
        limit(depth, 4 * Real.bits, "halvings of a triangle")
        left, right = Sparse(), Sparse()  # on (third, first, middle) and on (second, third, middle), by de Casteljau
        for k in range(n + 1):
            line = [net[n - k - j, j, k] for j in range(n + 1 - k)]
            for middle in range(n + 1 - k):
                left[k, n - k - middle, middle], right[n - k - middle, k, middle] = line[0], line[-1]
                line = [[(a + b) >> 1 for a, b in zip(*pair)] for pair in pairwise(line)]
        pending += [(left, size / 2, depth + 1), (right, size / 2, depth + 1)]


class Integral(General):
    """A certificate with a `norm` that has passed every check."""

    def check_proofs(self, upper: Any, lower: Any) -> None:
        self.q = typed(self.problem["norm"], int)
        require(self.q == 1 or (2 <= self.q <= 32 and self.q % 2 == 0), "the norm is not 1, or even and at most 32")
        if typed(upper, dict).get("kind") == "requirements":
            require(not self.c and lower is None, "a uniform bound proves only that E is 0")
            self.check_upper(upper)
            return
        kind, listed, proofs, cuts, order, bits, tolerance = keys(
            upper, "kind inequalities proofs cuts order bits tolerance"
        )
        require(kind == "integral", "the upper proof's kind is unknown")
        require(all(r.relation != ">=" for r in self.requirements), "in this norm a condition is no equation")
        self.check_requirements([r for r in self.requirements if r.relation != "error"], listed, proofs)
        self.order, self.bits, self.tolerance = typed(order, int), typed(bits, int) + 64, read_rational(tolerance)
        require(min(order, bits) >= 1 and self.tolerance > 0, "the order, the bits or the tolerance are not positive")
        limit(order, 1200, "on the order of a series")
        limit(bits, 2**16, "bits of an integral")
        self.parts = [*self.cut_domain([value_at(self.in_proof(cut), {}) for cut in entries(cuts)])]
        require(self.parts, "the domain has the measure 0")
        self.row = cache(lambda r: [r.form(self.p, True), *(r.form(member, False) for member in self.basis)])
        if lower is not None:
            self.read_dual(lower)
        if self.exact:
            self.check_exact(lower is not None)
        else:
            settle(
                partial(self.check_even if self.q > 1 else self.check_mean, lower is not None), self.bits, 4 * self.bits
            )

    # -------- The domain in parts
    def cut_domain(self, cuts: list[Expression]) -> Iterator[Part]:
        names, d = self.variables, len(self.x)
        pieces = [i for i in range(len(self.domain)) for _ in self.cells]
        errors = [(i, r._replace(variables=(), piece=()), [*r.piece]) for i, r in zip(pieces, self.requirements)]
        in_pieces = list in (type(self.problem["f"]), type(self.problem.get("weight")))
        if d == 1:
            owned = [(r, *ends) for _, r, piece in errors for ends in intervals_of([piece], names[0])]
            for a, b in pairwise(sorted([*cuts, *(x for _, *ends in owned for x in ends)], key=cmp_to_key(compare))):
                owners = [r for r, low, high in owned if compare(low, a) <= 0 <= compare(high, b) and compare(a, b)]
                require(len(owners) <= 1 or not in_pieces, "pieces with their own f or weight overlap")
                yield from ((r, "box", [(a, b)]) for r in owners[:1])
        elif len(errors) == 1 and (name := self.domain_name()):
            yield errors[0][1], name, []
        elif d == 2:
            for i, r, piece in errors:
                polygons = [polygon_of(walls_of(piece, names))]
                for walls in (walls_of(earlier, names) for earlier in self.domain[:i]):
                    polygons = [rest for each in polygons for rest in self.outside(each, walls, in_pieces)]
                for polygon in polygons:
                    yield from ((r, "triangle", [polygon[0][0], x, y]) for (x, _), (y, _) in pairwise(polygon[1:]))
        else:
            require(len(self.domain) == 1, "the domain has no shape that is integrated")
            yield from ((r, "box", sides) for _, r, piece in errors if (sides := self.box(walls_of(piece, names))))

    def domain_name(self) -> str | None:
        def key(piece: Iterable[Expression]) -> set[frozenset[Any]]:
            terms = (sparse(g, self.variables).items() for g in piece)
            return {frozenset((k, c.value if c.op == "number" else c) for k, c in g if sign_of(c)) for g in terms}

        x, own = self.x, key(self.domain[0])
        named = {"ball": [UNITY - Expression.dot(x, x)], "simplex": [*x, UNITY - gather("+", x)]}
        if len(own) == 2 ** len(x):
            named["cross-polytope"] = [UNITY - gather("+", each) for each in product(*((t, -t) for t in x))]
        return next(
            (name for name, piece in named.items() if key(piece) == own and (len(x) > 2 or name == "ball")), None
        )

    @staticmethod
    def outside(polygon: Polygon, walls: list[Wall], in_pieces: bool) -> Iterator[Polygon]:
        if not reduce(clipped, walls, polygon):
            yield polygon
            return
        require(not in_pieces, "pieces with their own f or weight overlap")
        for wall in walls:
            yield clipped(polygon, [-c for c in wall])
            polygon = clipped(polygon, wall)

    def box(self, walls: list[Wall]) -> list[Interval] | None:
        if not all(any(map(sign_of, wall[1:])) for wall in walls):
            return None
        require(all(sum(abs(sign_of(c)) for c in wall[1:]) == 1 for wall in walls), "the domain is no box")
        sides = []
        for i in range(1, len(self.x) + 1):
            lows, highs = ([-wall[0] / wall[i] for wall in walls if sign_of(wall[i]) == side] for side in (1, -1))
            require(lows and highs, "the domain is unbounded")
            sides.append((max(lows, key=cmp_to_key(compare)), min(highs, key=cmp_to_key(compare))))
        return sides if all(compare(a, b) < 0 for a, b in sides) else None

    def polynomials(self, part: Part, number: Callable[[Expression], Any]) -> list[Sparse]:
        def side(e: Expression) -> int:
            (a, b), (name,), u = part[2][0], self.variables, e.parts[0]
            sign = sign_at(u, {name: (a + b) / 2}) or 1
            bisect([(u if e.op == "abs" else e) * sign], name, [a, b], self.order, self.bits)
            return sign

        rows = (sparse(u, self.variables, side if len(self.x) == 1 else None) for u in self.row(part[0]))
        return [{k: number(c) for k, c in row.items()} for row in rows]

    def halves(self, is_fine: Callable[..., bool] | None = None) -> Iterator[tuple[Real, list[list[Real]]]]:
        """Yield the length of each half, and c0, ..., cn for e and for each member."""

        def model(place: Place, u: Expression) -> list[Real]:
            with suppress(TooWide):
                return place.model(u)
            return place.series(u, 1, HALF)

        for r, _, ((a, b),) in self.parts:
            pending = [(a, centre := middle(a, b), 0), (b, centre, 0)]
            while pending:
                anchor, end, depth = pending.pop()
                limit(depth, 4 * self.bits, "halvings of an interval")
                place, size = Place({self.variables[0]: anchor}, h := ball(end - anchor), self.order), abs(h)
                with suppress(TooWide):
                    rows = [model(place, u) for u in self.row(r)]
                    is_sharp = all((size * c.radius() - self.tolerance).sign() < 0 for row in rows for c in row)
                    if is_sharp and (is_fine is None or is_fine(size, rows)):
                        yield size, rows
                        continue
                pending += [(anchor, centre := middle(anchor, end), depth + 1), (centre, end, depth + 1)]

    # -------- The two proofs
    def read_dual(self, proof: Any) -> None:
        kind, listed, dependent, corrections = keys(proof, "kind sites dependent corrections")
        require(kind == "dual", "the lower proof's kind is unknown")
        self.sites, self.corrections = self.read_sites(listed), entries(corrections)
        require(all(r.relation == "=" for r, _, _ in self.sites), "a site of a dual function is at no equation")
        self.corrections = [lookup(range(1, len(self.basis) + 1), k) for k in self.corrections]
        self.dependent = self.read_dependent(dependent, self.sites)
        for (j, (others, factors)), (r, _, sides) in product(self.dependent.items(), self.parts):
            difference = self.row(r)[j] - Expression.dot(factors, (self.row(r)[i] for i in others))
            if len(self.x) == 1:
                bisect([difference, -difference], self.variables[0], [*sides[0]], self.order, self.bits)
            else:
                is_zero = not any(map(sign_of, sparse(difference, self.variables).values()))
                require(is_zero, "a dependent member differs from its combination")

    def correction(self, start: Sequence[Real], corrected: list[Sequence[Real]]) -> list[Real]:
        """Check 1 and 2, and return w. Entry j of each list is an integral against member j, from 1."""
        kept = [j for j in range(1, len(self.basis) + 1) if j not in self.dependent]
        rows = [([Place(point).series(a, 1)[0] for a in self.row(r)], w) for r, point, w in self.sites]
        columns = [*corrected, *(row for row, w in rows if w is None)]
        require(len(columns) == len(kept), "there is not one correction or null weight for each kept member")
        rest = [sum((row[j] * -w for row, w in rows if w is not None), start[j]) for j in kept]
        return solve([[*(column[j] for column in columns), -b] for j, b in zip(kept, rest)])[: len(corrected)]

    def check_even(self, has_lower: bool) -> None:
        if len(self.x) == 1:
            halves = [*self.halves()]
            products, volumes = partial(products_on_halves, halves), [size for size, _ in halves]
        else:
            patches = [(self.polynomials(part, ball), moments(*part[1:], ball)) for part in self.parts]
            products = partial(inner_products, patches, len(self.x))
            volumes = [moment((0,) * len(self.x)) for _, moment in patches]
        first, *_ = weighted = products(self.q - 2)
        upper = Real.of(top := exactly(self.level))
        require(
            top >= 0 and (Real.of(top**self.q) - first[0]).at_least_zero(),
            "the norm of the error is not proved to be within the upper bound",
        )
        if has_lower:
            gram = products(0) if self.q > 2 else weighted
            volume = max(1, sum(volumes, Real(0)).fraction(1))
            w = self.correction(first, [gram[k] for k in self.corrections])
            R = Real.dot(map(abs, w), (sqrt(abs(gram[k][k]) * volume) for k in self.corrections))
            excess = first[0] - R * upper - (R + top ** (self.q - 1)) * self.lower
            require(excess.sign() > 0, "the lower bound is too high")

    def check_mean(self, has_lower: bool) -> None:
        def is_fine(size: Real, rows: list[list[Real]]) -> bool:
            _, bound, (mean,), _ = interval_tile(size, rows[:1])
            return (size * (bound - abs(mean.end(0))) - 4 * self.tolerance).sign() < 0

        tiles = [interval_tile(*half) for half in self.halves(is_fine)] if len(self.x) == 1 else []
        for part in self.parts if len(self.x) > 1 else ():
            require(part[1] == "triangle", "in several variables the norm 1 needs triangles")
            tiles += triangle_tiles([[*map(ball, x)] for x in part[2]], self.polynomials(part, ball), self.tolerance)
        sizes, bounds, means, h0 = zip(*tiles)
        slack = Real.of(exactly(self.level)) - Real.dot(sizes, bounds)
        require(slack.at_least_zero(), "the norm of the error is not proved to be within the upper bound")
        if has_lower:
            rooms = [UNIT - abs(h) + Real(1, 0, (64 - self.bits) // 2) for h in h0]
            shapes = [[(room * mean[k]).end(0) for room, mean in zip(rooms, means)] for k in self.corrections]
            columns = [[*map(mul, sizes, column)] for column in zip(*means)]
            start, *corrected = ([Real.dot(u, column) for column in columns] for u in (h0, *shapes))
            w = [UNIT, *self.correction(start, [*corrected])]
            h = [Real.dot(w, values) for values in zip(h0, *shapes)]
            greatest = max(abs(value).fraction(1) for value in h)
            require((Real.dot(h, columns[0]) - greatest * self.lower).sign() > 0, "the lower bound is too high")

    def check_exact(self, has_lower: bool) -> None:
        require(self.q > 1, "an exact value needs an even norm")
        patches = [(self.polynomials(part, exactly), moments(*part[1:], exactly)) for part in self.parts]
        N, *integrals = inner_products(patches, len(self.x), self.q - 2)[0]
        require(sign_of(self.level) >= 0 and not sign_of(self.level**self.q - N), "the error's norm is not the value")
        if has_lower:
            is_plain = not (self.corrections or self.dependent or any(w is None for _, _, w in self.sites))
            require(is_plain, "an exact dual function has a correction, a null weight or a dependent member")
            for j, integral in enumerate(integrals, 1):
                at_sites = gather("+", (value_at(self.row(r)[j], point) * (w or 0) for r, point, w in self.sites))
                require(not sign_of(at_sites - integral), "the dual function does not annihilate the space")


# ======== The command ========
def check(data: bytes, allow: Callable[[int], object] = int) -> Certificate | General:
    """Return the certificate, if it passes every check. `allow` is told the version as soon as that is known."""
    try:
        text = data.decode(json.detect_encoding(data))
        limit(sum(map(text.count, ",[{")), 2**23, "commas and brackets in a file")
        top = typed(json.loads(text, object_pairs_hook=unique, parse_int=integer), dict)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the file is not JSON, or is nested too deeply: {error}") from None
    require(top.get("format") == "chebyshev-certify", "the format is not chebyshev-certify")
    version = typed(top.get("version", 1), int)
    require(version in (1, 2), "the version is neither 1 nor 2: a later version needs a later checker")
    allow(version)
    constants.cache_clear()
    depth = sys.getrecursionlimit()
    try:
        sys.setrecursionlimit(max(depth, 8000))
        if version == 1:
            return Certificate(top)
        return Integral(top) if "norm" in typed(top.get("problem", {}), dict) else General(top)
    except RecursionError:
        raise Rejected("past the limit of nesting") from None
    except OverflowError:
        raise Rejected("past the limit of size, in a degree or a number") from None
    finally:
        sys.setrecursionlimit(depth)


def examine(file: str, seconds: int | None) -> str:
    """Return the theorem that the file proves. Where the system has a timer, give up after so much processor time."""
    require(file == "-" or os.path.isfile(file), "it is not a regular file")
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        data = b"".join(islice(iter(partial(stream.read, 2**20), b""), 2**7 + 1))
    limit(len(data), 2**27, "bytes in a file")
    timer = partial(signal.setitimer, signal.ITIMER_PROF) if os.name == "posix" else abs

    def allow(version: int) -> None:  # a bisection is a small file that asks for much work
        timer(seconds or (20 if version == 1 else 300) + len(data) / 10_000)

    try:
        allow(1)
        return "\n  ".join(check(data, allow).theorem())
    finally:
        timer(0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, a folder of them, or - for the input")
    parser.add_argument(
        "--seconds", type=int, help="processor time for each file (20, or 300 in version 2, + 1 per 10 kB)"
    )
    arguments, files, status = parser.parse_args(), [], 0
    if arguments.seconds is not None and not 0 < arguments.seconds < 10**8:
        parser.error("--seconds is out of range")
    for path in arguments.paths:
        below = (os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)
        is_folder = path != "-" and os.path.isdir(path)
        found = sorted(file for file in below if file.lower().endswith(".json")) if is_folder else [path]
        if not found or not (path == "-" or os.path.lexists(path)):
            parser.error(f"{path!a} is missing, or holds no certificate")
        files += found
    sys.set_int_max_str_digits(0)
    with suppress(ImportError, ValueError):  # Windows sets no limit on time or memory, and macOS none on memory
        import resource

        signal.signal(signal.SIGPROF, lambda *_: require(False, "past the limit of time, which --seconds raises"))
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    for file in files:
        try:
            verdict = "valid\n  " + examine(file, arguments.seconds)
        except (Rejected, OSError, MemoryError, RecursionError) as reason:
            verdict, status = f"REJECTED: {str(reason) or 'past the limit of memory'}", 1
        print(f"{ascii(file)[1:-1]}: {verdict}", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
