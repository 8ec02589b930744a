"""What the checker returns: only facts that it has proved, taken from the data that it checked."""

from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_poly

from certify.problem.expression import Expression
from certify.problem.requirements import Role
from certify.problem.statement import Exponent, Problem

GENERATOR = "_a"
PARAMETER = "_t"

Interval = tuple[fmpq, fmpq]


@dataclass(frozen=True)
class Root:
    """The one real root of the polynomial inside the interval, at whose ends it has opposite signs."""

    polynomial: fmpq_poly
    interval: Interval


@dataclass(frozen=True)
class SignedAtom:
    """A signed point with a positive weight: polynomials in ring((GENERATOR, PARAMETER)).

    With a polynomial, it stands for one point for each interval: the parameter is the root that lies there.
    """

    point: tuple[fmpq_mpoly, ...]
    sign: int
    weight: fmpq_mpoly
    polynomial: fmpq_mpoly | None = None
    intervals: tuple[Interval, ...] = ()


@dataclass(frozen=True)
class Contact:
    """A weighted point of a lower proof of version 2. A condition with no variable, as p(0) = 1, has no point.

    The role, the index and the component are those of its requirement. At the error, the weight has the sign
    that the proof gives the error there. A weight that the checker enclosed stands as the midpoint of its ball.
    """

    role: Role
    index: int
    point: tuple[Expression, ...]
    weight: fmpq
    component: int = 0


@dataclass(frozen=True)
class Theorem:
    """lower <= E <= upper for the problem, and E = value if that is given.

    The value is a polynomial in the field's generator. The approximant is in ring((*variables, GENERATOR)), and its
    error is at most upper. The signature and the padding hold whole orbits; a point may occur more than once, and
    the weights are not normalised. Their signs make the sum of sign * weight * f >= 0. A weight that the checker
    enclosed, in the padding of a `nearby` proof, stands as the midpoint of its ball, which may be 0.

    Version 2 gives `coefficients`, one constant for each member of the basis, and `contacts` in place of the signature
    and the padding. Its approximant is None unless p is one polynomial with coefficients in the field.
    """

    problem: Problem
    lower: fmpq | None
    upper: fmpq | None
    field: Root | None = None
    value: fmpq_poly | None = None
    minimal_polynomial: tuple[int, ...] | None = None
    approximant: fmpq_mpoly | None = None
    signature: tuple[SignedAtom, ...] = ()
    padding: tuple[SignedAtom, ...] = ()
    coefficients: tuple[Expression, ...] | None = None
    contacts: tuple[Contact, ...] = ()


def field_coefficients(polynomial: fmpq_mpoly) -> dict[Exponent, fmpq_poly]:
    """Return each monomial's coefficient, as a polynomial in the ring's last name, highest degree first."""
    found: dict[Exponent, fmpq_poly] = {}
    for (*exponent, power), coefficient in polynomial.terms():
        found.setdefault(tuple(map(int, exponent)), fmpq_poly())[int(power)] = coefficient
    return dict(sorted(found.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True))
