"""Check chebyshev-certify certificates with the Python standard library alone (3.11 or later).

    python -I -S verify.py FILE_OR_FOLDER...

It prints each theorem that it proves. The exit status is 0 if all are valid, 1 if one is rejected, and 2 for a missing
path or a folder with no certificate. It shares no code with the package, and uses no floating point.
Part I is arithmetic. Part II follows the specification, docs/format.md, section by section.
"""

from __future__ import annotations

import json
import random
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, combinations_with_replacement, count, islice, pairwise, product
from math import ceil, comb, floor, gcd, lcm, prod
from operator import mul
from os.path import exists, isdir
from pathlib import Path
from typing import Any, NamedTuple

# The limits of the specification.
MAX_BYTES = 64 * 2**20
MAX_DIGITS = 100_000
MAX_VARIABLES = 16
MAX_DEGREE = 200
MAX_DIRECTIONS = 20_000
MAX_ROOT_DEGREE = 64
MAX_ORBIT = 100_000
SIGN_BITS = 2**16
NEARBY_BITS = 2**13


class Rejected(Exception):
    """The certificate does not prove its claim. The message says why."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


# ======== Part I. Arithmetic ========
# -------- Polynomials with rational coefficients

# A monomial is one integer, with WIDTH bits for the exponent of each name, so that monomials multiply by adding.
# The limits keep every exponent far below 2^WIDTH. The names are numbered: _a, _t, then the variables.
WIDTH = 24
A, T, X = 0, 1, 2


def power(name: int, exponent: int = 1) -> int:
    return exponent << WIDTH * name


def exponent(monomial: int, name: int) -> int:
    return (monomial >> WIDTH * name) % (1 << WIDTH)


class Polynomial:
    """An immutable {monomial: integer} over a positive denominator, in lowest terms. False only if it is zero."""

    def __init__(self, terms: dict[int, int], denominator: int = 1) -> None:
        common = gcd(denominator, *terms.values()) * (1 if denominator > 0 else -1)
        self.terms = {k: c // common for k, c in terms.items() if c}
        self.denominator = denominator // common

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and (self.terms, self.denominator) == (other.terms, other.denominator)

    def __hash__(self) -> int:
        return hash((frozenset(self.terms.items()), self.denominator))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> Polynomial:
        return Polynomial(self.terms, -self.denominator)

    def __add__(self, other: Polynomial) -> Polynomial:
        return total([self, other])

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
        steps = range(self.degree(name), exponent(lead, name) - 1, -1)
        if not steps:
            return ZERO, self
        scale = q.terms[lead] ** len(steps)  # so that each division below is exact
        rest, quotient = defaultdict(int, {k: c * scale for k, c in self.terms.items()}), {}
        for step in steps:
            for k in [k for k in rest if exponent(k, name) == step]:
                c = rest[k] // q.terms[lead]
                quotient[k - lead] = c * q.denominator
                for j, b in q.terms.items():
                    rest[k - lead + j] -= c * b
        return Polynomial(quotient, scale * self.denominator), Polynomial(rest, scale * self.denominator)

    def degree(self, name: int) -> int:
        return max((exponent(k, name) for k in self.terms), default=-1)

    def coefficient(self, monomial: int) -> Fraction:
        return Fraction(self.terms.get(monomial, 0), self.denominator)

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

    def primitive(self) -> Polynomial:
        """Return the positive multiple whose coefficients are coprime integers."""
        return Polynomial(self.terms, gcd(*self.terms.values()) or 1)


def term(coefficient: Fraction | int, monomial: int = 0) -> Polynomial:
    return Polynomial({monomial: coefficient.numerator}, coefficient.denominator)


ZERO, ONE = term(0), term(1)


def dot(pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
    """Return the sum of the products of the pairs."""
    products = [(p, q, p.denominator * q.denominator) for p, q in pairs]
    common = lcm(*{denominator for _, _, denominator in products})
    terms: dict[int, int] = defaultdict(int)
    for p, q, denominator in products:
        for k, c in p.terms.items():
            c *= common // denominator
            for j, b in q.terms.items():
                terms[k + j] += c * b
    return Polynomial(terms, common)


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    return dot((ONE, p) for p in polynomials)


# -------- Maps, orbits and means

Map = tuple[tuple[int, int], ...]  # (sign, i) for each coordinate of the image: it is sign * x[i]
Symmetry = tuple[Map, int]


def orbit(start: Iterable[Any], step: Callable[[Any, Map, int], Any], symmetries: Sequence[Symmetry]) -> list[Any]:
    """Return the least set that holds `start` and is closed under the step of each symmetry."""
    members = list(dict.fromkeys(start))
    seen = set(members)
    for member in members:
        require(len(members) <= MAX_ORBIT, f"an orbit has more than the limit of {MAX_ORBIT} members")
        for image in (step(member, *symmetry) for symmetry in symmetries):
            if image not in seen:
                seen.add(image)
                members.append(image)
    return members


def move(signed: tuple[int, int], map_: Map, sign: int) -> tuple[int, int]:
    """Return sign * m(map(x)) for a term m = (monomial, coefficient)."""
    k, image = signed[0], signed[0] % power(X)
    for name, (s, i) in enumerate(map_, X):
        e = exponent(k, name)
        image, sign = image + power(X + i, e), sign * s**e
    return image, sign * signed[1]


def compose(p: Polynomial, map_: Map, sign: int = 1) -> Polynomial:
    """Return sign * p(map(x))."""
    return Polynomial(dict(move(signed, map_, sign) for signed in p.terms.items()), p.denominator)


def means(polynomials: Iterable[Polynomial], symmetries: Sequence[Symmetry]) -> Iterator[Polynomial]:
    """Yield for each p the mean of sign * p(map(x)) over the group that the symmetries generate."""
    mean: dict[int, tuple[int, Polynomial]] = {}  # each monomial's, as a sign times a polynomial shared by its orbit
    for p in polynomials:
        shares = defaultdict(list)
        for k, coefficient in p.by_variables.items():
            if k not in mean:
                members = orbit([(k, 1)], move, symmetries)
                shared = ZERO if (k, -1) in members else Polynomial(dict(members), len(members))
                mean.update({j: (sign, shared) for j, sign in members})
            shares[mean[k][1]].append((term(mean[k][0]), coefficient))
        yield dot((shared, dot(share)) for shared, share in shares.items())


# -------- Real roots and signs


class Ball(NamedTuple):
    """The interval (middle - radius, middle + radius) / 2^bits, ends included. Each operation rounds outward."""

    middle: int
    radius: int
    bits: int

    def sign(self) -> int:
        """Return the sign of all its members, or 0 if it holds zero."""
        return (self.middle > self.radius) - (self.middle < -self.radius)

    def minus(self, other: Ball) -> Ball:
        return Ball(self.middle - other.middle, self.radius + other.radius, self.bits)

    def times(self, other: Ball) -> Ball:
        spread = abs(self.middle) * other.radius + (abs(other.middle) + other.radius) * self.radius
        return Ball(self.middle * other.middle >> self.bits, (spread >> self.bits) + 2, self.bits)

    def inverse(self) -> Ball:
        """Return 1 / self. The ball must not hold zero."""
        unit, size = 4**self.bits, abs(self.middle)
        return Ball(unit // self.middle, unit * self.radius // (size * (size - self.radius)) + 2, self.bits)


@lru_cache(maxsize=1024)
def ball_power(x: Ball, n: int) -> Ball:
    if n < 2:
        return x if n else Ball(1 << x.bits, 0, x.bits)
    return ball_power(x, n // 2).times(ball_power(x, n - n // 2))


def enclose(p: Polynomial, *balls: Ball) -> Ball:
    """Enclose a polynomial in _a on one ball, or a polynomial in _a and _t on two."""
    middle = radius = 0
    for k, c in p.terms.items():
        z = ball_power(balls[A], exponent(k, A))
        z = z.times(ball_power(balls[T], exponent(k, T))) if k >= power(T) else z
        middle, radius = middle + c * z.middle, radius + abs(c) * z.radius
    return Ball(middle // p.denominator, radius // p.denominator + 2, balls[A].bits)


def precisions(limit: int) -> Iterator[int]:
    return (1 << n for n in range(7, limit.bit_length()))


class Root:
    """A root of q in (low, high): of q(_a), or of q(_a, _t) over a field. The caller proves it single and simple."""

    def __init__(self, q: Polynomial, low: Fraction, high: Fraction, field: Root | None = None) -> None:
        self.q, self.low, self.high, self.field, self.name = q, low, high, field, T if field else A
        self.left, right = ((field or self).sign(q % (term(1, power(self.name)) - term(end))) for end in (low, high))
        require(self.left * right < 0, "a polynomial does not have opposite non-zero signs at the ends of its interval")
        self.enclosures: dict[int, tuple[Ball, ...]] = {}

    def balls(self, bits: int) -> tuple[Ball, ...]:
        """Enclose the field's root, if any, and this one: by bisection, and by the mean value theorem (Newton)."""
        if bits not in self.enclosures:
            base = self.field.balls(bits) if self.field else ()
            low, high, side = floor(self.low * 2**bits), ceil(self.high * 2**bits), 1
            while side and high - low > 1:
                cut = low + 1 + (high - low - 2) * bits // (2 * bits + 1)  # off centre, differently at each precision
                value = enclose(self.q, *base, Ball(cut, 0, bits))
                slope = enclose(self.q.derivative(self.name), *base, Ball(cut, high - cut, bits))
                side = value.sign() * self.left
                low, high = cut if side > 0 else low, cut if side < 0 else high
                if slope.sign():
                    step = value.times(slope.inverse())
                    low, high = max(low, cut - step.middle - step.radius), min(high, cut - step.middle + step.radius)
            self.low, self.high = max(self.low, Fraction(low, 2**bits)), min(self.high, Fraction(high, 2**bits))
            self.enclosures[bits] = (*base, Ball((low + high) // 2, (high - low + 1) // 2, bits))
        return self.enclosures[bits]

    def sign(self, p: Polynomial) -> int:
        """Return the sign at this root of a reduced polynomial: 0 only for the zero polynomial."""
        if not any(p.terms):  # it is a constant
            return (p.terms.get(0, 0) > 0) - (p.terms.get(0, 0) < 0)
        for bits in precisions(SIGN_BITS):
            if sign := enclose(Polynomial(p.terms), *self.balls(bits)).sign():
                return sign
        raise Rejected(f"a sign is not decided at the limit of {SIGN_BITS} bits")


RATIONALS = Root(term(1, power(A)), Fraction(-1), Fraction(1))  # stands in for a missing field: _a = 0
SINGLE = Root(term(1, power(T)), Fraction(-1), Fraction(1), RATIONALS)  # and for a missing root: _t = 0


def count_roots(q: Polynomial, name: int, low: Fraction, high: Fraction) -> int:
    """Count the roots in (low, high] by Sturm's theorem. Reject a repeated factor."""
    chain = [q, q.derivative(name)]
    while chain[-1].degree(name) > 0:
        chain.append(-(chain[-2] % chain[-1]).primitive())
    require(chain[-1], "the polynomial of a root is constant, or has a repeated factor")
    rows = ([(p % (term(1, power(name)) - term(end))).coefficient(0) for p in chain] for end in (low, high))
    before, after = (sum((u > 0) != (v > 0) for u, v in pairwise(filter(None, row))) for row in rows)
    return before - after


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
    while m < modulus:
        m *= m
        g = modulo(g + inverse * modulo(f % g, m) % g, m)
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
    for subset in (s for size in range(1, len(factors) // 2 + 1) for s in combinations(factors, size)):
        constant = modulo(term(lead * prod(g.terms.get(0, 0) for g in subset)), modulus).terms.get(0, 0)
        if gcd(constant, lead * f.terms.get(0, 0)) == abs(constant):  # a quick test that any true factor passes
            candidate = modulo(prod(subset, start=term(lead)), modulus)
            if not f % candidate:
                return False
    return True


# ======== Part II. The specification ========
# -------- Text, numbers and polynomials

UNSIGNED = re.compile(r"([0-9]+)(?:\.([0-9]+)|/([0-9]+))?")
POWER = re.compile(r"(\w+)(?:\^([0-9]+))?", re.ASCII)


def integer(digits: str) -> int:
    require(len(digits.lstrip("-")) <= MAX_DIGITS, f"a number has more than the limit of {MAX_DIGITS} digits")
    return int(Decimal(digits))  # int alone refuses long text


def read_json(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, times in Counter(key for key, _ in pairs).items():
            require(times == 1, f"duplicate key {key[:40]!a}")
        return dict(pairs)

    def refuse(text: str) -> None:
        raise Rejected("a JSON number is not an integer")

    require(len(data) <= MAX_BYTES, f"the file has more than the limit of {MAX_BYTES} bytes")
    try:
        return json.loads(data, object_pairs_hook=unique, parse_int=integer, parse_float=refuse, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the file is not JSON, or is nested too deeply: {error}") from None


def typed(value: Any, kind: type) -> Any:
    require(type(value) is kind, f"found a value of type {type(value).__name__} in place of {kind.__name__}")
    return value


def entries(value: Any, length: int | None = None) -> list[Any]:
    require(length in (len(typed(value, list)), None), f"a list has {len(value)} entries in place of {length}")
    return value


def keys(value: Any, required: str, optional: str = "") -> list[Any]:
    """Return the values of an object's required keys, in order."""
    for key in typed(value, dict):
        require(key in required.split() + optional.split(), f"unknown key {key[:40]!a}")
    for key in required.split():
        require(key in value, f"missing key {key!a}")
    return [value[key] for key in required.split()]


def read_rational(text: Any) -> Fraction:
    if not (match := UNSIGNED.fullmatch(typed(text, str).removeprefix("-"))):
        raise Rejected(f"{text[:40]!a} is not a rational")
    whole, decimals, denominator = match.groups("")
    below = integer(denominator) if denominator else 10 ** len(decimals)
    require(below, "a denominator is zero")
    return Fraction(integer(whole + decimals) * (-1 if text[0] == "-" else 1), below)


@lru_cache(maxsize=2**14)
def read_monomial(text: str, names: tuple[str, ...]) -> int:
    monomial = degree = 0
    for factor in text.split("*"):
        if not (match := POWER.fullmatch(factor)) or match[1] not in names:
            raise Rejected(f"{factor[:40]!a} is not a power of a name that is allowed there")
        e = integer(match[2] or "1")
        monomial, degree = monomial + power(names.index(match[1]), e), degree + e
    require(degree <= MAX_DEGREE, f"a term's degree is above the limit of {MAX_DEGREE}")
    return monomial


def read_polynomial(text: Any, names: tuple[str, ...]) -> Polynomial:
    """Read a polynomial. The names are in their numbered order, with "" for one that is not allowed."""
    parts = re.split(" ([+-]) ", typed(text, str).removeprefix("-"))
    terms = []
    for sign, part in zip(["-" if text.startswith("-") else "+", *parts[1::2]], parts[::2]):
        coefficient, star, powers = part.partition("*") if part[:1].isdigit() else ("1", "*", part)
        terms.append(term(read_rational(sign.strip("+") + coefficient), read_monomial(powers, names) if star else 0))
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
    require(q.degree(name) <= MAX_ROOT_DEGREE, f"a root's degree is above the limit of {MAX_ROOT_DEGREE}")
    require(count_roots(q, name, low, high) == 1, "a root's interval does not hold exactly one root")
    return Root(q, low, high, RATIONALS if name == T else None)


def read_map(value: Any, variables: tuple[str, ...]) -> Map:
    names = [typed(entry, str).removeprefix("-") for entry in entries(value)]
    require(sorted(names) == sorted(variables), "a map does not use each variable once")
    return tuple((1 if entry == name else -1, variables.index(name)) for entry, name in zip(value, names))


# -------- The top level


class Problem:
    """The problem, and the field in which its certificate computes."""

    def __init__(self, value: Any, field: Root) -> None:
        variables, f, degree, least, domain, nodes = keys(value, "variables f degree least domain interpolate")
        self.field, self.variables = field, tuple(typed(name, str) for name in entries(variables))
        self.generator, d = "" if field is RATIONALS else "_a", len(variables)
        require(1 <= d <= MAX_VARIABLES, f"there are no variables, or more than the limit of {MAX_VARIABLES}")
        require(all(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) for name in variables), "a variable is misnamed")
        require(len(set(variables)) == d, "a variable is repeated")
        require(-1 <= typed(degree, int) <= MAX_DEGREE, f"the degree is below -1, or above the limit of {MAX_DEGREE}")
        require(comb(d + degree + typed(least, bool), d) <= MAX_DIRECTIONS, "the directions exceed their limit")
        self.f, self.pieces = self.plain(f), []
        for piece in entries(domain):
            inequalities, equations = ([*map(self.plain, entries(gs))] for gs in keys(piece, "inequalities equations"))
            self.pieces.append(frozenset(inequalities + equations + [-h for h in equations]))
        require(self.pieces, "the domain has no piece")
        self.nodes = {tuple(term(read_rational(x)) for x in entries(node, d)) for node in entries(nodes)}
        powers = [power(X + i) for i in range(d)]
        self.free = [sum(k) for n in range(degree + 1) for k in combinations_with_replacement(powers, n)]
        self.top = [sum(k) for k in combinations_with_replacement(powers, degree + 1)] if least else []
        self.directions = [term(1, k) for k in self.free] + [term(1, k) - term(1, self.top[0]) for k in self.top[1:]]

    def plain(self, text: Any) -> Polynomial:
        """Read a polynomial in the variables."""
        return read_polynomial(text, ("", "", *self.variables))

    def mixed(self, text: Any) -> Polynomial:
        """Read a polynomial in the variables and _a."""
        return read_polynomial(text, (self.generator, "", *self.variables)) % self.field.q

    def number(self, text: Any, parameter: str = "") -> Polynomial:
        """Read a polynomial in _a, and in _t if that is given as the parameter."""
        return read_polynomial(text, (self.generator, parameter)) % self.field.q


class Claim(NamedTuple):
    """What is proved: lower <= E <= upper, and E = value if there is one."""

    lower: Fraction | None
    upper: Fraction | None
    value: Polynomial | None
    minimal_polynomial: list[int] | None
    statement: str = ""


def read_claim(value: Any, problem: Problem) -> Claim:
    exact = "value" in typed(value, dict)
    bounds = keys(value, "lower upper value minimal_polynomial" if exact else "lower upper")[:2]
    lower, upper = (None if bound is None else read_rational(bound) for bound in bounds)
    chain = [Fraction(0), *(bound for bound in (lower, upper) if bound is not None)]
    require(len(chain) > 1 and chain == sorted(chain), "the claim has no bound, or fails 0 <= lower <= upper")
    require(exact or problem.field is RATIONALS, "only an exact certificate has a field")
    if not exact:
        return Claim(lower, upper, None, None)
    if lower is None or upper is None:
        raise Rejected("an exact claim lacks a bound")
    field, number = problem.field, problem.number(value["value"])
    require(field.sign(number - term(lower)) >= 0 >= field.sign(number - term(upper)), "the value is out of its bounds")
    integers = [typed(c, int) for c in entries(value["minimal_polynomial"])]
    require(2 <= len(integers) <= field.q.degree(A) + 1, "the minimal polynomial's degree is impossible in the field")
    require(integers[0] > 0 and gcd(*integers) == 1, "the minimal polynomial is not normalised")
    minimal, result = Polynomial({power(A, e): c for e, c in enumerate(reversed(integers))}), ZERO
    for c in integers:
        result = (result * number + term(c)) % field.q
    require(not result, "the minimal polynomial does not vanish at the value")
    require(count_roots(minimal, A, lower, upper) <= 1, "the minimal polynomial has another root between the bounds")
    require(irreducible(minimal), "the minimal polynomial is reducible")
    return Claim(lower, upper, number, integers)


class Point:
    """Coordinates in _a and _t, which give one real point for each of the roots. These share one polynomial."""

    def __init__(self, coordinates: Iterable[Polynomial], field: Root, roots: Sequence[Root] = (SINGLE,)) -> None:
        self.coordinates, self.field, self.roots = tuple(coordinates), field, roots
        self.monomials = {0: ONE}

    def reduce(self, p: Polynomial) -> Polynomial:
        return p % self.roots[0].q % self.field.q

    def monomial(self, k: int) -> Polynomial:
        if k not in self.monomials:
            name = (k.bit_length() - 1) // WIDTH
            self.monomials[k] = self.reduce(self.monomial(k - power(name)) * self.coordinates[name - X])
        return self.monomials[k]

    def value(self, p: Polynomial) -> Polynomial:
        return self.reduce(dot((c, self.monomial(k)) for k, c in p.by_variables.items()))

    def positive(self, value: Polynomial) -> bool:
        return all((self.field if root is SINGLE else root).sign(value) > 0 for root in self.roots)

    def inside(self, problem: Problem) -> bool:
        return any(all(not v or self.positive(v) for v in map(self.value, piece)) for piece in problem.pieces)

    def is_node(self, problem: Problem) -> bool:
        return self.roots[0] is SINGLE and self.coordinates in problem.nodes


# -------- The upper proof


def check_upper(proof: Any, problem: Problem, p: Polynomial, symmetries: list[Symmetry], claim: Claim) -> None:
    """Prove that p is an approximant, and that |f - p| <= c on the domain."""
    kind, split, cells = keys(proof, "kind split cells")
    require(kind == "squares", "the upper proof's kind is unknown")
    P, c = problem.f - p, term(claim.upper or 0) if claim.value is None else claim.value
    # 1. The approximant.
    spanned = set(p.by_variables) <= {*problem.free, *problem.top}
    require(spanned and not total(p.by_variables.get(k, ZERO) for k in problem.top), "p is not in the directions' span")
    require(not any(Point(node, problem.field).value(P) for node in problem.nodes), "p differs from f at a node")
    # 2. The symmetries.
    require(all(compose(P, *symmetry) == P for symmetry in symmetries), "a symmetry does not hold")
    # 3. The cells.
    proved = [s for cell in entries(cells) for s in check_cell(cell, problem, P, c, claim.value is not None)]
    # 4. The cover.
    proved = orbit(proved, lambda s, m, sign: (frozenset(compose(g, m) for g in s[0]), s[1] * sign), symmetries)
    axes = [term(1, power(X + i)) for i, name in enumerate(problem.variables) if name in entries(split)]
    require(len(axes) == len(split), "split is not a list of distinct variables")
    for piece, orthant, sign in product(problem.pieces, product(*((x, -x) for x in axes)), (1, -1)):
        given = piece.union(orthant)
        require(any(s == sign and given >= S for S, s in proved), "the cells miss a piece, an orthant or a sign")


def check_cell(cell: Any, problem: Problem, P: Polynomial, c: Polynomial, exact: bool) -> Iterator[Any]:
    """Yield the statements (S, s) that the cell proves."""
    constraints, lemmas, box, sides = keys(cell, "constraints lemmas box sides")
    known = [problem.plain(g) for g in entries(constraints)]
    S, M = frozenset(known), []
    for lemma in entries(lemmas):
        text, blocks, multiples = keys(lemma, "polynomial blocks multiples")
        require(problem.plain(text) == read_sum(blocks, multiples, known, problem), "a lemma differs from its sum")
        known.append(problem.plain(text))
    for name, pair in enumerate(entries(box, len(problem.variables)), X):
        x, (a, b) = term(1, power(name)), map(read_rational, entries(pair, 2))
        require(x - term(a) in known and term(b) - x in known, "a side of the box is not known")
        M.append(term(max(abs(a), abs(b))))
    for side in entries(sides):
        sign, average, blocks, multiples = keys(side, "sign average blocks multiples")
        group = [(read_map(map_, problem.variables), 1) for map_ in entries(average)]
        for map_, _ in group:
            require(compose(P, map_) == P and {compose(g, map_) for g in S} == S, "an averaged map changes P or S")
        (r,) = means([c - term(read_sign(sign)) * P - read_sum(blocks, multiples, known, problem)], group)
        require(not (exact and r), "an exact certificate leaves a remainder")
        least = Polynomial({k: -abs(b) if k else b for k, b in r.terms.items()})
        require(Point(M, RATIONALS).value(least).coefficient(0) >= 0, "a remainder is too large for the upper bound")
        yield S, sign


def read_sum(blocks: Any, multiples: Any, known: list[Polynomial], problem: Problem) -> Polynomial:
    """Return the sum, which is >= 0 wherever the known polynomials are."""

    def lookup(index: Any) -> Polynomial:
        require(0 <= typed(index, int) < len(known), "an index is not that of a known polynomial")
        return known[index]

    products = []
    for block in entries(blocks):
        multiplier, basis, squares = keys(block, "multiplier basis squares")
        g = prod(map(lookup, entries(multiplier)), start=ONE)
        products.append((g, sum_of_squares([problem.mixed(b) for b in entries(basis)], entries(squares), problem)))
    for multiple in entries(multiples):
        index, factor = keys(multiple, "constraint factor")
        require(-lookup(index) in known, "a multiple's constraint is not an equation")
        products.append((lookup(index), problem.mixed(factor)))
    return dot(products)


def sum_of_squares(basis: list[Polynomial], squares: list[Any], problem: Problem) -> Polynomial:
    """Return the sum of G[i, j] b[i] b[j], where G[i, j] is the sum over the squares of weight * c[i] * c[j]."""
    weights, rows = [], []
    for square in squares:
        text, coefficients = keys(square, "weight coefficients")
        weight, row = problem.number(text), [read_rational(c) for c in entries(coefficients, len(basis))]
        require(problem.field.sign(weight) >= 0, "a square has a negative weight")
        scale = lcm(*(c.denominator for c in row))  # moved into the weight, so that the row holds integers
        rows.append([c.numerator * (scale // c.denominator) for c in row])
        weights.append(Polynomial(weight.terms, weight.denominator * scale**2))
    common = lcm(*(w.denominator for w in weights))
    powers = {k for w in weights for k in w.terms}
    numerators = {k: [w.terms.get(k, 0) * (common // w.denominator) for w in weights] for k in powers}
    columns, products = list(zip(*rows)), []
    for i, column in enumerate(columns):
        weighted = {k: list(map(mul, row, column)) for k, row in numerators.items()}
        gram = [{k: sum(map(mul, row, other)) for k, row in weighted.items()} for other in columns[i:]]
        halves = ((Polynomial(G, common if j > i else 2 * common), basis[j]) for j, G in enumerate(gram, i))
        products.append((basis[i], dot(halves) % problem.field.q))
    return term(2) * (dot(products) % problem.field.q)


# -------- The lower proof


def read_family(value: Any, problem: Problem) -> list[Root]:
    text, intervals = keys(value, "polynomial intervals")
    q, ends = problem.number(text, "_t"), [read_interval(interval) for interval in entries(intervals)]
    require(1 <= len(ends) == q.degree(T), "a family does not have one interval for each root")
    require(q.collect(T)[power(T, len(ends))] == ONE, "a family's polynomial is not monic")
    require(all(u[1] <= v[0] for u, v in pairwise(ends)), "a family's intervals overlap, or are out of order")
    return [Root(q, low, high, problem.field) for low, high in ends]


def read_point(value: Any, roots: Sequence[Root], problem: Problem) -> Point:
    texts = entries(value, len(problem.variables))
    coordinates = (problem.number(x, "" if roots[0] is SINGLE else "_t") % roots[0].q % problem.field.q for x in texts)
    return Point(coordinates, problem.field, roots)


def traces(point: Point, weight: Polynomial) -> dict[int, Polynomial]:
    """Return for each monomial _t^j, j < m, the sum of weight * _t^j over the m roots, by Newton's identities."""
    q, m = point.roots[0].q.collect(T), len(point.roots)
    sums = [term(m)]  # of the powers of the roots
    for n in range(1, 2 * m - 1):
        pairs = ((q.get(power(T, m - i), ZERO), sums[n - i] if i < n else term(n)) for i in range(1, min(n, m) + 1))
        sums.append(point.reduce(-dot(pairs)))
    parts = weight.collect(T).items()
    return {power(T, j): point.reduce(dot((c, sums[exponent(k, T) + j]) for k, c in parts)) for j in range(m)}


def check_signature(proof: Any, problem: Problem, P: Polynomial, symmetries: list[Symmetry], claim: Claim) -> None:
    _, atoms, padding = keys(proof, "kind atoms padding")
    require(claim.value is None or (claim.value and not padding), "an exact signature has padding, or the value 0")
    field, functionals, masses, integrals = problem.field, [], [], []
    for atom in entries(atoms) + entries(padding):
        coordinates, sign, text = keys(atom, "point sign weight", "roots")
        roots = read_family(atom["roots"], problem) if "roots" in atom else [SINGLE]
        point, sign = read_point(coordinates, roots, problem), read_sign(sign)
        weight = point.reduce(problem.number(text, "_t" if "roots" in atom else ""))
        # 1. Every point is admissible, and every weight is positive.
        require(point.positive(weight), "an atom's weight is not positive")
        trace, values = traces(point, weight), []
        members = orbit([(point.coordinates, sign)], move_point, symmetries)
        for member, s in ((Point(x, field, roots), s) for x, s in members):
            values.append((term(s), member.value(problem.f)))
            if not member.is_node(problem):
                require(member.inside(problem), "a point of the signature lies outside the domain")
                masses.append(trace[0])
                # 4. In an exact certificate, P = sign * value.
                require(claim.value is None or member.value(P) == term(s) * claim.value, "P is not extremal at a point")
        integrals += [(trace[k], c) for k, c in dot(values).collect(T).items()]
        functionals.append((point, {k: term(sign * len(members)) * c for k, c in trace.items()}))
    # 2. The signed sum of v over an orbit is the orbit's size times the signed mean of v at the atom itself.
    for v in set(means(problem.directions, symmetries)):
        L = dot((trace[k], c) for point, trace in functionals for k, c in point.value(v).collect(T).items())
        require(not L % field.q, "the signature does not annihilate the directions")
    # 3. The mass is positive, and |L(f)| >= lower * mass.
    L, mass = dot(integrals) % field.q, total(masses)
    require(masses, "the signature has no mass")
    require(field.sign(term(field.sign(L)) * L - term(claim.lower or 0) * mass) >= 0, "the lower bound is too high")


def move_point(pair: tuple[Sequence[Polynomial], int], map_: Map, sign: int) -> tuple[Sequence[Polynomial], int]:
    return tuple(pair[0][i] if s > 0 else -pair[0][i] for s, i in map_), pair[1] * sign


def read_site(value: Any, problem: Problem, more: str = "") -> Point:
    coordinates = keys(value, "point " + more, "root")[0]
    return read_point(coordinates, [read_root(value["root"], T) if "root" in value else SINGLE], problem)


def check_nearby(proof: Any, problem: Problem, claim: Claim) -> None:
    _, listed, spare = keys(proof, "kind atoms padding")
    require(claim.value is None, "a nearby proof cannot be exact")
    atoms = [read_site(atom, problem, "sign weight") for atom in entries(listed)]
    weights = [read_sign(atom["sign"]) * read_rational(atom["weight"]) for atom in listed]
    require(all(w * atom["sign"] > 0 for w, atom in zip(weights, listed)), "an atom's weight is not positive")
    padding = [read_site(site, problem) for site in entries(spare)]
    # 1. Every site is admissible.
    require(all(x.is_node(problem) or x.inside(problem) for x in atoms + padding), "a site lies outside the domain")
    # 2. Each coefficient at each site is a linear form. `rest` spans the combinations on which those so far vanish.
    kept, rest = [], [(v, v) for v in problem.directions]
    for site in padding + atoms:
        for k in (power(T, j) for j in range(site.roots[0].q.degree(T))):
            forms = [site.value(u).coefficient(k) for _, u in rest]
            if (i := next((i for i, form in enumerate(forms) if form), None)) is not None:
                (direction, pivot), size = rest.pop(i), forms.pop(i)
                rest = [(v, u - term(form / size) * pivot if form else u) for (v, u), form in zip(rest, forms)]
                kept.append(direction)
    require(len(kept) == len(padding), "the padding does not have one site for each kept direction")
    # 3 and 4. A row holds the values of a kept direction, or of f, at the padding, and last its sum over the atoms.
    for bits in precisions(NEARBY_BITS):
        rows = []
        for v in [*kept, problem.f]:
            row = [enclose(x.value(v), *x.roots[0].balls(bits)) for x in padding] + [Ball(0, 0, bits)]
            for x, w in zip(atoms, weights):
                row[-1] = row[-1].minus(enclose(term(-w) * x.value(v), *x.roots[0].balls(bits)))
            rows.append(row)
        if eliminate(rows):  # the last column now holds the padding's weights, negated, and then L(f)
            mass = sum(abs(w) for x, w in zip(atoms, weights) if not x.is_node(problem)) * 2**bits
            most, least = (mass + sum(abs(r[-1].middle) + s * r[-1].radius for r in rows[:-1]) for s in (1, -1))
            L, lower = rows[-1][-1], claim.lower or 0
            require(abs(L.middle) + L.radius > lower * least, "the lower bound is too high")
            if least > 0 and abs(L.middle) - L.radius > lower * most:
                return
    raise Rejected(f"the padding is singular, or the lower bound is not decided at the limit of {NEARBY_BITS} bits")


def eliminate(rows: list[list[Ball]]) -> bool:
    """Clear all columns but the last (Gauss and Jordan), never pivoting on the last row. Fail if a pivot may be 0."""
    for i in range(len(rows) - 1):
        best = max(range(i, len(rows) - 1), key=lambda j: abs(rows[j][0].middle))
        rows[i], rows[best] = rows[best], rows[i]
        if not rows[i][0].sign():
            return False
        inverse = rows[i][0].inverse()
        pivot = [x.times(inverse) for x in rows[i][1:]]
        rows[:] = [[x.minus(row[0].times(y)) for x, y in zip(row[1:], pivot)] for row in rows]
        rows[i] = pivot
    return True


def check_point(proof: Any, problem: Problem, claim: Claim) -> None:
    require(not claim.lower and not claim.value and problem.field is RATIONALS, "a point proves only that E >= 0")
    require(read_site(keys(proof, "kind site")[1], problem).inside(problem), "the site lies outside the domain")


# -------- The whole certificate, and its theorem


def verify(data: bytes) -> Claim:
    """Return the claim that the certificate proves, or raise Rejected."""
    top = typed(read_json(data), dict)
    require(top.get("format") == "chebyshev-certify", "the format is not chebyshev-certify")
    require(typed(top.get("version", 1), int) == 1, "the version is not 1: a later version needs a later checker")
    keys(top, "format version problem claim approximant symmetries upper lower", "field")
    field = read_root(top["field"], A) if "field" in top else RATIONALS
    require(field is RATIONALS or (field.q.degree(A) > 1 and irreducible(field.q)), "the field is reducible, or linear")
    problem = Problem(top["problem"], field)
    claim, upper, lower = read_claim(top["claim"], problem), top["upper"], top["lower"]
    require((claim.upper is None) == (upper is None) == (top["approximant"] is None), "upper bound and proof differ")
    require((claim.lower is None) == (lower is None), "lower bound and proof differ")
    pairs = (keys(symmetry, "map sign") for symmetry in entries(top["symmetries"]))
    symmetries = [(read_map(map_, problem.variables), read_sign(sign)) for map_, sign in pairs]
    p = ZERO if upper is None else problem.mixed(top["approximant"])
    if upper is not None:
        check_upper(upper, problem, p, symmetries, claim)
    if lower is not None:
        kind = typed(lower, dict).get("kind")
        require(kind in ("signature", "nearby", "point"), "the lower proof's kind is unknown")
        if kind == "signature":
            check_signature(lower, problem, problem.f - p, symmetries, claim)
        else:
            (check_nearby if kind == "nearby" else check_point)(lower, problem, claim)
    return claim._replace(statement="\n".join(statement(top)))


def statement(top: dict[str, Any]) -> Iterator[str]:
    """Word the theorem. Each piece of text in it has been read, in full, as the data of the checks."""
    problem, claim, degree = top["problem"], top["claim"], top["problem"]["degree"]
    yield f"Let f = {problem['f']}, and let D be the set of real ({', '.join(problem['variables'])})"
    for n, piece in enumerate(problem["domain"]):
        conditions = [f"{g} >= 0" for g in piece["inequalities"]] + [f"{h} = 0" for h in piece["equations"]]
        yield f"  {'or ' if n else ''}with {' and '.join(conditions) or 'no condition'}"
    yield "Let E be the infimum of sup |f - p| on D, over the real polynomials p"
    yield f"  of degree at most {degree + problem['least']}"
    if problem["least"]:
        yield f"  whose coefficients of degree {degree + 1} sum to zero"
    yield from (f"  that equal f at ({', '.join(node)})" for node in problem["interpolate"])
    yield "Then " + " <= ".join(filter(None, [claim["lower"], "E", claim["upper"]]))
    if "value" in claim:
        yield f"Exactly, E = {claim['value']}"
        if "field" in top:
            yield f"  where _a is the root of {top['field']['polynomial']} in [{', '.join(top['field']['interval'])}]"
        integers = ", ".join(str(Decimal(c)) for c in claim["minimal_polynomial"])
        yield f"The minimal polynomial of E has the coefficients {integers}, the leading one first"


def main(arguments: Sequence[str]) -> int:
    files, status = [], 0
    for path in map(Path, arguments):
        found = sorted(file for file in path.rglob("*.json") if file.is_file()) if isdir(path) else [path]
        if not found or not exists(path):
            print(f"error: {str(path)!a} is missing, or holds no certificate", file=sys.stderr)
            return 2
        files += found
    for file in files:
        try:
            with file.open("rb") as stream:
                verdict = "valid\n" + verify(stream.read(MAX_BYTES + 1)).statement
        except (Rejected, OSError, MemoryError) as reason:
            verdict, status = f"REJECTED: {str(reason) or 'out of memory'}", 1
        print(f"{ascii(str(file))[1:-1]}: {verdict}".replace("\n", "\n  "), flush=True)
    return status


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] in ("-h", "--help"):
        print(__doc__)
        sys.exit(0 if sys.argv[1:] else 2)
    sys.exit(main(sys.argv[1:]))
