"""Irreducibility of a polynomial in _a (Zassenhaus): factor it modulo a prime, lift, and try each product."""

import random
from collections.abc import Iterator
from itertools import combinations, count, islice
from math import prod

from standalone.arithmetic.polynomials import ONE, ZERO, A, Polynomial, power, term, total


def modulo(p: Polynomial, m: int) -> Polynomial:
    """Return p with its coefficients reduced to [-m/2, m/2]."""
    inverse = pow(p.denominator, -1, m)
    return Polynomial({k: (c * inverse + m // 2) % m - m // 2 for k, c in p.terms.items()})


def power_modulo(p: Polynomial, n: int, q: Polynomial, m: int) -> Polynomial:
    result = ONE
    for bit in bin(n)[2:]:
        result = modulo(result * result * (p if bit == "1" else ONE) % q, m)
    return result


def gcd_modulo(p: Polynomial, q: Polynomial, prime: int) -> Polynomial:
    """Return the monic greatest common divisor, modulo the prime."""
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
