"""Symmetries, which permute the coordinates and change their signs, and the orbits that they generate."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from flint import fmpz

from certify.checker import costs, text
from certify.checker.polynomial import Polynomial, Ratio
from certify.checker.text import require
from certify.problem.statement import Exponent

Member = TypeVar("Member", bound=Hashable)


class Symmetry:
    """A map, and the sign that it gives P. Coordinate i of map(x) is x[sources[i]], negated if i is in `flips`."""

    def __init__(self, value: Any, variables: tuple[str, ...], sign: int = 1) -> None:
        entries = text.items(value, "a map", len(variables))
        require(all(isinstance(entry, str) for entry in entries), "a map must hold strings")
        names = [entry.removeprefix("-") for entry in entries]
        require(sorted(names) == sorted(variables), "a map must use each variable once")
        self.sign = sign
        self.sources = [variables.index(name) for name in names]
        self.flips = [i for i, entry in enumerate(entries) if entry.startswith("-")]
        self._inverse = [*map(names.index, variables), len(names), len(names) + 1]
        self._images: dict[Polynomial, Polynomial] = {}

    def monomial(self, exponent: Exponent) -> tuple[Exponent, int]:
        """Return (k, s) such that the monomial, taken at map(x), is s * x^k. The powers of `_t` and `_a` stay."""
        power = exponent.__getitem__
        return tuple(map(power, self._inverse)), -1 if sum(map(power, self.flips)) % 2 else 1

    def polynomial(self, g: Polynomial) -> Polynomial:
        """Return g(map(x))."""
        if g not in self._images:
            terms = ((self.monomial(exponent), c) for exponent, c in g.integers().items())
            self._images[g] = Polynomial(g.ring.from_dict({k: s * c for (k, s), c in terms}), g.denominator)
        return self._images[g]

    def polynomials(self, members: frozenset[Polynomial]) -> frozenset[Polynomial]:
        """Return {g(map(x)) for g in the set}."""
        costs.steps(5 * len(members) + 5)
        return frozenset(map(self.polynomial, members))


def closure(start: Iterable[Member], images: Callable[[Member], Sequence[Member]], size: int) -> list[Member]:
    """Return the least set that holds the start, and the images of each member. A member has up to `size` parts."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    for member in found:
        new = images(member)
        for image in new:
            if image not in seen:
                seen.add(image)
                found.append(image)
        costs.orbit(len(found), len(new), size)
    return found


def monomial_orbit(start: Exponent, symmetries: Sequence[Symmetry]) -> list[tuple[Exponent, int]]:
    """Return each (k, s) such that s * x^k is sign * map(x)^start for a member of the group."""

    def images(member: tuple[Exponent, int]) -> list[tuple[Exponent, int]]:
        exponent, sign = member
        return [(k, sign * s * g.sign) for g in symmetries for k, s in (g.monomial(exponent),)]

    return closure([(start, 1)], images, len(start))


def mean(polynomial: Polynomial, symmetries: Sequence[Symmetry]) -> Polynomial:
    """Return the mean of sign * polynomial(map(x)) over the group that the symmetries generate."""
    if not symmetries:
        return polynomial
    terms = polynomial.integers()
    shares: dict[Exponent, Ratio] = {}
    for start in terms:
        if start not in shares:
            # If the orbit holds a monomial with both signs, it holds each of them so, and the share is zero.
            orbit = monomial_orbit(start, symmetries)
            costs.dictionary(polynomial, len(shares) + len(orbit))
            share = sum((sign * terms.get(k, 0) for k, sign in orbit), fmpz(0))
            size = polynomial.denominator * len(orbit)
            shares.update({k: (fmpz(sign * share), size) for k, sign in orbit})
    return Polynomial.of_terms(polynomial.ring, list(shares.items()))
