"""What the forgeries are built from."""

from copy import deepcopy
from dataclasses import dataclass
from fractions import Fraction

from cases.specimens import (
    PARABOLA,
    SQUARE,
    VALID,
    Specimen,
    atom,
    bounds,
    certificate,
    on_interval,
    piece,
    problem,
    side,
    signature,
    square,
    squares,
)

HALF, ONE = Fraction(1, 2), Fraction(1)
JUST_OVER_HALF = "0.5" + "0" * 29 + "1"
LEAST = problem("x", 0, SQUARE, variables="xy", least=True)
INNER = signature(atom("-0.9", 1), atom("0", -1, "2"), atom("0.9", 1))
OUTSIDE = "a point of the signature lies outside the domain"
REMAINDER = "a remainder that the upper bound does not cover"
ISOLATE = "must hold exactly one root"


@dataclass(frozen=True)
class Forgery(Specimen):
    """`error` is the true E, and `minimal` its true minimal polynomial if the lie is about that.

    One that is not `alone` fails a second check too, or cannot be read on without the first.
    """

    reason: str
    alone: bool = True
    minimal: tuple = ()


def edited(document, *changes):
    """Return a copy of a certificate, or of a specimen's, with each path such as "upper/cells/0" set to a value."""
    copy = deepcopy(VALID[document].certificate if isinstance(document, str) else document)
    for path, value in zip(changes[::2], changes[1::2], strict=True):
        *above, last = (int(key) if key.isdigit() else key for key in path.split("/"))
        parent = copy
        for key in above:
            parent = parent[key]
        parent[last] = value
    return copy


def at_least(problem, lower, proof, symmetries=()):
    return certificate(problem, bounds(lower), lower=proof, symmetries=symmetries)


def at_most(problem, upper, p, *cells, split=(), symmetries=()):
    return certificate(problem, bounds(upper=upper), p, squares(*cells, split=split), symmetries=symmetries)


def greatest(f, *domain, variables="x"):
    """The problem with no directions: E is the greatest |f|."""
    return problem(f, -1, *domain, variables=variables)


def segment(a, b):
    return piece(f"x + {a[1:]}" if a[0] == "-" else f"x - {a}", f"{b} - x")


def parabola(claim, slack, lower, **more):
    """x^2 by lines, with the slack added to both sides of the upper proof."""
    sides = side(1, square("1", times=[0, 1]), square(slack)), side(-1, square("1", "x"), square(slack))
    return certificate(PARABOLA, claim, "1/2", squares(on_interval(*sides)), lower, **more)
