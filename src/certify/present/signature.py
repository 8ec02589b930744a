"""The points that a result lists. Released pickles name this module, so these classes stay here."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Atom:
    """A point of the signature, the sign of the error there, and its positive weight.

    `expression` numbers, from 0, the expression of `error` that peaks there.
    """

    point: tuple[Fraction, ...]
    sign: int
    weight: Fraction
    expression: int = 0


@dataclass(frozen=True)
class Binding:
    """A point at which a condition, numbered from 0, binds. The weight is its multiplier, on the signature's scale."""

    point: tuple[Fraction, ...]
    condition: int
    weight: Fraction
