"""Maps that permute the variables and change their signs: orbits under them, and means over their group."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from standalone.arithmetic.polynomials import ZERO, Polynomial, X, dot, exponent, power, term
from standalone.rejection import limit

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
    """Return p(map(x))."""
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
