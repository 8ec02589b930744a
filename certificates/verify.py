"""Check chebyshev-certify certificates with Python's standard library alone (3.11 or later), and print each theorem.

The exit status is 0 if all are valid, 1 if one is rejected, and 2 for a missing path or a folder with no certificate.
Part I is exact arithmetic. Part II follows the specification, docs/format.md, section by section.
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
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import combinations, combinations_with_replacement, count, islice, pairwise, product
from math import ceil, comb, floor, gcd, lcm, prod
from pathlib import Path
from typing import Any, NamedTuple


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
        """Return quotient and remainder. The divisor is in _a or _t, and no other name is in its leading term."""
        lead = max(q.terms)
        name = T if lead >= power(T) else A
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


# ======== Part II. The specification ========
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


def lookup(known: list[Polynomial], index: Any) -> Polynomial:
    require(0 <= typed(index, int) < len(known), "an index is not that of a known polynomial")
    return known[index]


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


class Certificate:
    """A certificate that has passed every check: the constructor raises Rejected for any other."""

    # -------- The top level
    def __init__(self, data: bytes) -> None:
        try:
            text = data.decode(json.detect_encoding(data))
            limit(sum(map(text.count, ",[{")), 2**23, "commas and brackets in a file")
            top = self.document = typed(json.loads(text, object_pairs_hook=unique, parse_int=integer), dict)
        except (ValueError, RecursionError) as error:
            raise Rejected(f"the file is not JSON, or is nested too deeply: {error}") from None
        require(top.get("format") == "chebyshev-certify", "the format is not chebyshev-certify")
        require(typed(top.get("version", 1), int) == 1, "the version is not 1: a later version needs a later checker")
        required = "problem claim approximant symmetries upper lower format version"
        problem, claim, p, symmetries, upper, lower, *_ = keys(top, required, "field")
        self.field, self._a = (read_root(top["field"], A), "_a") if "field" in top else (RATIONALS, "")
        require(not self._a or self.field.q.degree(A) > 1, "the field's polynomial is linear")
        require(irreducible(self.field.q), "the field's polynomial is reducible")
        self.read_problem(problem)
        self.read_claim(claim)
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
        self.variables, d = [typed(name, str) for name in entries(variables)], len(variables)
        require(len(set(variables)) == d and 1 <= d <= 32, "variables repeat, or are outside the limits of 1 and 32")
        require(all(map(NAME.fullmatch, variables)), "a variable is misnamed, or past the limit of 100 characters")
        require(-1 <= typed(degree, int) <= 1000, "the degree is outside the limits of -1 and 1,000")
        limit(comb(d + degree + typed(least, bool), d) - least, 200_000, "directions")
        self.f, self.pieces = self.plain(f), []
        for piece in records(domain, "inequalities equations"):
            inequalities, equations = ([self.plain(g) for g in entries(texts)] for texts in piece)
            self.pieces.append(frozenset(inequalities + equations + [-h for h in equations]))
        require(self.pieces, "the domain has no piece")
        self.nodes = {tuple(term(read_rational(x)) for x in entries(node, d)) for node in entries(nodes)}
        powers = [power(X + i) for i in range(d)]
        self.free = [sum(k) for n in range(degree + 1) for k in combinations_with_replacement(powers, n)]
        self.top = [sum(k) for k in combinations_with_replacement(powers, degree + 1)] if least else []
        self.directions = [term(1, k) for k in self.free] + [term(1, k) - term(1, self.top[0]) for k in self.top[1:]]

    def read_claim(self, claim: Any) -> None:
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
        known = [self.plain(g) for g in entries(constraints)]
        S, M, P = frozenset(known), [], self.P
        for lemma in entries(lemmas):
            text, blocks, multiples = keys(lemma, "polynomial blocks multiples", "cubed")
            require(lemma.get("cubed", True) is True, "cubed is not true")
            g, given = self.plain(text), self.read_sum(blocks, multiples, known)
            require(given == (g * g * g if "cubed" in lemma else g), "a lemma differs from its sum")
            known.append(g)
        for name, pair in enumerate(entries(box, len(self.variables)), X):
            x, (a, b) = term(1, power(name)), map(read_rational, entries(pair, 2))
            require(x - term(a) in known and term(b) - x in known, "a side of the box is not known")
            M.append(term(max(abs(a), abs(b))))
        for sign, average, blocks, multiples in records(sides, "sign average blocks multiples"):
            group = [(self.read_map(map_), 1) for map_ in entries(average)]
            for map_, _ in group:
                require(compose(P, map_) == P and {compose(g, map_) for g in S} == S, "an averaged map changes P or S")
            (r,) = means([self.c - term(read_sign(sign)) * P - self.read_sum(blocks, multiples, known)], group)
            require(not (self.exact and r), "an exact certificate leaves a remainder")
            least = Point(M, RATIONALS).value(Polynomial({k: -abs(b) if k else b for k, b in r.terms.items()}))
            require(RATIONALS.sign(least) >= 0, "a remainder is too large for the upper bound")
            yield S, sign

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
        problem, claim = self.document["problem"], self.document["claim"]
        yield f"Let f = {problem['f']}, and let D be the set of real ({', '.join(self.variables)})"
        for n, piece in enumerate(problem["domain"]):
            conditions = [f"{g} >= 0" for g in piece["inequalities"]] + [f"{h} = 0" for h in piece["equations"]]
            yield f"  {'or ' if n else ''}with {' and '.join(conditions) or 'no condition'}"
        yield "Let E be the infimum of sup |f - p| on D, over the real polynomials p"
        n = problem["degree"] + problem["least"]
        yield f"  of degree at most {n}" + (f" whose coefficients of degree {n} sum to zero" if self.top else "")
        yield from (f"  that equal f at ({', '.join(node)})" for node in problem["interpolate"])
        yield "Then " + " <= ".join(filter(None, [claim["lower"], "E", claim["upper"]]))
        if self.exact:
            yield f"Exactly, E = {claim['value']}"
            if field := self.document.get("field"):
                yield f"  where _a is the root of {field['polynomial']} in [{', '.join(field['interval'])}]"
            yield f"The minimal polynomial of E has the coefficients {claim['minimal_polynomial']}, leading one first"


def examine(file: str, seconds: int | None) -> str:
    """Return the theorem that the file proves. Where the system has a timer, give up after so much processor time."""
    require(os.path.isfile(file), "it is not a regular file")
    limit(os.path.getsize(file), 2**27, "bytes in a file")
    timer = partial(signal.setitimer, signal.ITIMER_PROF) if os.name == "posix" else abs
    try:
        timer(seconds or 20 + os.path.getsize(file) / 10_000)
        return "\n  ".join(Certificate(Path(file).read_bytes()).theorem())
    finally:
        timer(0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, or a folder with .json files below it")
    parser.add_argument("--seconds", type=int, help="processor time for each file (default: 20, and 1 more per 10 kB)")
    arguments, files, status = parser.parse_args(), [], 0
    if arguments.seconds is not None and not 0 < arguments.seconds < 10**8:
        parser.error("--seconds is out of range")
    for path in arguments.paths:
        below = (os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)
        found = sorted(file for file in below if file.lower().endswith(".json")) if os.path.isdir(path) else [path]
        if not found or not os.path.lexists(path):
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
