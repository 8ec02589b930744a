"""Maps as tuples: entry i is j or -j if coordinate i of the image is plus or minus coordinate j, counted from 1."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Map = tuple[int, ...]
Member = TypeVar("Member")


def read_map(entries: Sequence[str], variables: Sequence[str]) -> Map:
    return tuple((variables.index(x.removeprefix("-")) + 1) * (-1 if x.startswith("-") else 1) for x in entries)


def image(g: Map, point: Sequence[int]) -> Map:
    """Return g(point). If the point is itself a map h, this is the map x -> g(h(x))."""
    return tuple(point[j - 1] if j > 0 else -point[-j - 1] for j in g)


def closure(
    start: Iterable[Member], images: Callable[[Member], Iterable[Member]], key: Callable[[Member], Hashable]
) -> list[Member]:
    """Return the start, its images, theirs and so on: the first that is found with each key."""
    found = list(start)
    seen = set(map(key, found))
    for member in found:
        for new in images(member):
            if key(new) not in seen:
                seen.add(key(new))
                found.append(new)
    return found


def cosets(generators: Sequence[Map]) -> list[list[Map]]:
    """Return lists such that each map of the group is x -> g1(g2(...(x))) for just one choice of a map from each."""
    if not generators:
        return []
    from sympy.combinatorics import Permutation, PermutationGroup

    d = len(generators[0])
    signed = [*range(1, d + 1), *range(-1, -d - 1, -1)]
    group = PermutationGroup([Permutation([signed.index(j) for j in image(tuple(signed), g)]) for g in generators])
    chain = [[tuple(signed[g(i)] for i in range(d)) for g in each.values()] for each in group.basic_transversals]
    return chain[::-1]
