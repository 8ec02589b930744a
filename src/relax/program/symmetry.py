"""Signed permutations of the variables: how they act, how to find them, and the bases that they split."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from flint import fmpq_mpoly

Exponent = tuple[int, ...]
# Entry i is +-(j + 1) if coordinate i of the image is +-x_j.
Map = tuple[int, ...]
# A map, and the sign by which it multiplies a polynomial.
SignedMap = tuple[Map, int]
# A polynomial with small integer coefficients.
Combination = dict[Exponent, int]
Item = TypeVar("Item", bound=Hashable)

# Up to so many variables, every permutation is tried (with every choice of signs, for the first).
ALL_SIGNED_PERMUTATIONS, ALL_PERMUTATIONS = 3, 5


def moved(point: Sequence[Any], g: Map) -> tuple[Any, ...]:
    """Return g(point)."""
    return tuple(point[j - 1] if j > 0 else -point[-j - 1] for j in g)


def inverse(g: Map) -> Map:
    """Return the map that undoes g."""
    return tuple(g.index(j) + 1 if j in g else -g.index(-j) - 1 for j in range(1, len(g) + 1))


def composed(polynomial: fmpq_mpoly, g: Map) -> fmpq_mpoly:
    """Return x -> polynomial(g(x)). Variables beyond those of g stay."""
    variables = polynomial.context().gens()
    return polynomial.compose(*moved(variables, g), *variables[len(g) :], ctx=polynomial.context())


def monomial_image(exponent: Exponent, g: Map) -> tuple[Exponent, int]:
    """Return the exponent and the sign of the monomial composed with g."""
    image, sign = [0] * len(g), 1
    for power, j in zip(exponent, g):
        image[abs(j) - 1] = power
        if j < 0 and power % 2:
            sign = -sign
    return tuple(image), sign


def orbit(start: Item, images: Callable[[Item], Iterable[Item]]) -> list[Item]:
    """Return all that is reached from the start, in the order found."""
    found, seen = [start], {start}
    for item in found:
        for image in images(item):
            if image not in seen:
                seen.add(image)
                found.append(image)
    return found


def polynomial_orbit(polynomial: fmpq_mpoly, maps: Sequence[Map]) -> list[fmpq_mpoly]:
    """Return the polynomial's images under the group of the maps. It has no hash, which `orbit` needs."""
    found = [polynomial]
    for each in found:
        found += (image for g in maps if (image := composed(each, g)) not in found)
    return found


def signed_orbit(point: Sequence[Any], sign: int, symmetries: Sequence[SignedMap]) -> list[tuple[tuple[Any, ...], int]]:
    """Return the signed points that an atom stands for, under maps that each multiply P by their sign."""
    return orbit((tuple(point), sign), lambda atom: ((moved(atom[0], g), atom[1] * s) for g, s in symmetries))


def orbit_sums(monomials: Iterable[Exponent], symmetries: Sequence[SignedMap]) -> list[Combination]:
    """Return a basis of the combinations v of the monomials with v(g(x)) = sign * v(x) for each (g, sign)."""

    def images(term: tuple[Exponent, int]) -> Iterator[tuple[Exponent, int]]:
        for g, character in symmetries:
            exponent, sign = monomial_image(term[0], g)
            yield exponent, sign * character * term[1]

    sums: list[Combination] = []
    seen: set[Exponent] = set()
    for monomial in monomials:
        if monomial not in seen:
            terms = orbit((monomial, 1), images)
            combination = dict(terms)
            seen.update(combination)
            if len(combination) == len(terms):  # Otherwise a monomial meets its own negative.
                sums.append(combination)
    return sums


def _flip(d: int, mask: int) -> Map:
    return tuple(-(i + 1) if mask >> i & 1 else i + 1 for i in range(d))


def _swap(d: int, i: int, j: int) -> Map:
    return tuple(j + 1 if k == i else i + 1 if k == j else k + 1 for k in range(d))


def _classes(d: int, swappable: Callable[[int, int], bool]) -> list[list[int]]:
    classes: list[list[int]] = []
    for j in range(d):
        if home := next((members for members in classes if swappable(members[-1], j)), None):
            home.append(j)
        else:
            classes.append([j])
    return classes


def generators(d: int, holds: Callable[[Map], bool]) -> list[Map]:
    """Return generators of a group of maps that hold. Sign changes and swaps are always tried, the rest for small d."""
    found, span = [], {0}
    for mask in sorted(range(1, 2**d), key=int.bit_count):
        if mask not in span and holds(_flip(d, mask)):
            found.append(_flip(d, mask))
            span |= {mask ^ other for other in span}
    for members in _classes(d, lambda i, j: holds(_swap(d, i, j))):
        found += [_swap(d, i, j) for i, j in itertools.pairwise(members)]
    if d <= ALL_PERMUTATIONS:

        def closure() -> set[Map]:
            return set(orbit(_flip(d, 0), lambda g: (moved(g, h) for h in found)))

        group = closure()
        for order in itertools.permutations(range(1, d + 1)):
            for mask in range(2**d if d <= ALL_SIGNED_PERMUTATIONS else 1):
                g = moved(order, _flip(d, mask))
                if g not in group and holds(g):
                    found.append(g)
                    group = closure()
    return found


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if n == 0:
        yield ()
    for first in range(min(n, largest), 0, -1):
        for rest in _partitions(n - first, first):
            yield (first, *rest)


def _symmetrised(exponent: Exponent, rows: list[list[int]], columns: list[list[int]]) -> Combination:
    """Apply Young's symmetriser: sum over the rearrangements of each row, then alternate over each column."""
    d = len(exponent)
    swaps = [_swap(d, i, j) for row in rows for i, j in itertools.pairwise(row)]
    terms = dict.fromkeys(orbit(exponent, lambda e: (moved(e, g) for g in swaps)), 1)
    for places in columns:
        total: Combination = defaultdict(int)
        for order in itertools.permutations(places):
            sign = math.prod(-1 for i, j in itertools.combinations(order, 2) if i > j)
            source = dict(zip(places, order))
            for e, coefficient in terms.items():
                total[tuple(e[source.get(i, i)] for i in range(d))] += sign * coefficient
        terms = {e: coefficient for e, coefficient in total.items() if coefficient}
    return terms


def _young_bases(monomials: list[Exponent], classes: list[list[int]]) -> Iterator[list[Combination]]:
    """Yield a basis for each choice of Young diagrams: one member for each semistandard filling by exponents."""
    classes = [members for members in classes if len(members) > 1]
    for shapes in itertools.product(*(_partitions(len(members), len(members)) for members in classes)):
        rows, columns = [], []
        for members, shape in zip(classes, shapes):
            tableau = [members[end - length : end] for length, end in zip(shape, itertools.accumulate(shape))]
            rows += tableau
            columns += [[row[j] for row in tableau if j < len(row)] for j in range(shape[1] if shape[1:] else 0)]
        weak = [pair for row in rows for pair in itertools.pairwise(row)]
        strict = [pair for places in columns for pair in itertools.pairwise(places)]
        fillings = [e for e in monomials if all(e[i] <= e[j] for i, j in weak) and all(e[i] < e[j] for i, j in strict)]
        if fillings:
            yield [_symmetrised(e, rows, columns) for e in fillings]


def adapted_bases(monomials: list[Exponent], maps: Sequence[Map], multiplier: fmpq_mpoly) -> list[list[Combination]]:
    """Return small bases whose squares, times the multiplier and averaged over the maps, give all such averages.

    There is one basis for each irreducible representation of the sign changes and swaps that fix the multiplier.
    """
    d = len(monomials[0])
    span, links = {0}, defaultdict(list)
    for g in maps:
        changed = [i for i, j in enumerate(g) if j != i + 1]
        if all(abs(g[i]) == i + 1 for i in changed):
            span |= {sum(1 << i for i in changed) ^ other for other in span}
        elif len(changed) == 2 and min(g) > 0:
            links[changed[0]].append(changed[1])
            links[changed[1]].append(changed[0])
    odd = [sum(power % 2 << i for i, power in enumerate(map(int, e))) for e in multiplier.monoms()]
    masks = [mask for mask in span if not any((mask & pattern).bit_count() % 2 for pattern in odd)]
    pairs = [(i, j) for i in range(d) for j in orbit(i, links.__getitem__) if i < j]
    swaps = {pair: g for pair in pairs if composed(multiplier, g := _swap(d, *pair)) == multiplier}

    def character(e: Exponent) -> tuple[int, ...]:
        pattern = sum(power % 2 << i for i, power in enumerate(e))
        return tuple((mask & pattern).bit_count() % 2 for mask in masks)

    families = defaultdict(list)
    for e in monomials:
        families[character(e)].append(e)
    bases: list[list[Combination]] = []
    seen: set[tuple[int, ...]] = set()
    for key, members in families.items():
        if key not in seen:
            seen.update(orbit(key, lambda other: (character(moved(families[other][0], g)) for g in swaps.values())))
            kept = {pair for pair, g in swaps.items() if character(moved(members[0], g)) == key}
            bases += _young_bases(members, _classes(d, lambda i, j, kept=kept: (i, j) in kept))  # type: ignore[misc]
    return bases
