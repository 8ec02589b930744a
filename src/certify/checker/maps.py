"""Maps, which permute the coordinates and change their signs, and the orbits that they generate."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from flint import fmpq_mpoly

from certify.checker import limits, text
from certify.checker.limits import require, spend, within
from certify.checker.problem import Exponent

Member = TypeVar("Member", bound=Hashable)


@dataclass(frozen=True)
class Map:
    """Coordinate i of map(x) is signs[i] * x[sources[i]]."""

    sources: tuple[int, ...]
    signs: tuple[int, ...]

    @classmethod
    def read(cls, value: Any, variables: tuple[str, ...]) -> "Map":
        """Read a map, which uses each variable once."""
        entries = text.items(value, "a map", len(variables))
        require(all(isinstance(entry, str) for entry in entries), "a map must hold strings")
        names = [entry.removeprefix("-") for entry in entries]
        require(sorted(names) == sorted(variables), "a map must use each variable once")
        return cls(tuple(map(variables.index, names)), tuple(-1 if entry[0] == "-" else 1 for entry in entries))

    def monomial(self, exponent: Exponent) -> tuple[Exponent, int]:
        """Return (k, s) such that the monomial, taken at map(x), is s * x^k. The powers of `_t` and `_a` stay."""
        image, sign = list(exponent), 1
        for power, source, factor in zip(exponent, self.sources, self.signs):
            image[source] = power
            if factor < 0 and power % 2:
                sign = -sign
        return tuple(image), sign

    def polynomial(self, g: fmpq_mpoly) -> fmpq_mpoly:
        """Return g(map(x))."""
        spend(len(g) * (5 * limits.STEP * (len(self.signs) + 5) + limits.gcd_cost(limits.polynomial_height(g))))
        images = ((self.monomial(exponent), coefficient) for exponent, coefficient in g.terms())
        return g.context().from_dict({image: sign * coefficient for (image, sign), coefficient in images})


@dataclass(frozen=True)
class Symmetry:
    """A map and a sign."""

    map: Map
    sign: int


def read_symmetries(value: Any, variables: tuple[str, ...]) -> list[Symmetry]:
    """Read the symmetries. The upper proof checks them; the lower proof does not rely on them."""
    entries = [text.record(entry, "a symmetry", ("map", "sign")) for entry in text.items(value, "symmetries")]
    return [Symmetry(Map.read(entry["map"], variables), text.sign(entry["sign"])) for entry in entries]


def closure(start: Iterable[Member], images: Callable[[Member], Sequence[Member]], size: int) -> list[Member]:
    """Return the least set that holds the start, and the images of each member. A member has up to `size` parts."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    for member in found:
        within(len(found), limits.MAX_ORBIT, "members of an orbit")
        new = images(member)
        spend(2 * limits.STEP * len(new) * (size + 5))
        for image in new:
            if image not in seen:
                seen.add(image)
                found.append(image)
        within(len(found) * size, limits.MAX_STEP_BITS // 512, "parts of the members of an orbit")
    return found


class Numbering:
    """Numbers polynomials, which FLINT cannot hash, so that equal ones and no others share a number."""

    def __init__(self) -> None:
        self.polynomials: list[fmpq_mpoly] = []
        self._numbers: dict[str, int] = {}
        self._images: dict[tuple[Map, int], int] = {}

    def number(self, polynomial: fmpq_mpoly) -> int:
        """Return the number of the polynomial."""
        key = str(polynomial)
        if key not in self._numbers:
            limits.hold(1, 16 * len(key) + 2**12)
            self._numbers[key] = len(self.polynomials)
            self.polynomials.append(polynomial)
        return self._numbers[key]

    def numbers(self, polynomials: Iterable[fmpq_mpoly]) -> frozenset[int]:
        """Return the numbers of the polynomials."""
        return frozenset(map(self.number, polynomials))

    def image(self, members: frozenset[int], by: Map) -> frozenset[int]:
        """Return {g(map(x)) for g in the set}."""
        for member in members:
            if (by, member) not in self._images:
                limits.hold(1, 2**10)
                self._images[by, member] = self.number(by.polynomial(self.polynomials[member]))
        return frozenset(self._images[by, member] for member in members)
