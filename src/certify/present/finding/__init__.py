"""What was proved of a problem, as the values that every way of showing it needs.

unified       a theorem of either version as coefficients, weighted points, symmetries and a box. The others read this
approximant   p on each cell, exactly and rounded
series        p in the Chebyshev basis of a box
signature     the points that are listed, where conditions bind, and where the error changes sign in the norm 1
location      whether they lie on the boundary, and their coordinates in closed form
"""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from certify.algebra.chebyshev import ChebyshevBasis
from certify.checker.theorem import Theorem
from certify.present.finding.approximant import cancelled_digits, rounded_coefficients
from certify.present.finding.location import locate
from certify.present.finding.series import series_coefficients
from certify.present.finding.signature import bindings, sign_changes, signature
from certify.present.finding.unified import UnifiedTheorem
from certify.present.location import Location
from certify.present.signature import Atom, Binding
from certify.present.values.constants import Embedding
from certify.present.values.decimals import GUARD_DIGITS
from certify.problem.statement import Problem
from certify.threads import methods_alone

# Numbers are given to at least this many digits, however few were asked for.
FEWEST_DIGITS = 30


@methods_alone
@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """The theorem is the checker's verdict on the certificate's very bytes. Both are None if nothing was proved.

    With `series`, the basis and the coefficients that are shown are those of that Chebyshev basis.
    """

    problem: Problem
    theorem: Theorem | None
    certificate: bytes | None
    shortfall: str | None = None
    search: str | None = None
    seconds: dict[str, float] = dataclasses.field(default_factory=dict)
    asked_digits: int = FEWEST_DIGITS
    by_both_checkers: bool = False
    series: ChebyshevBasis | None = None

    @cached_property
    def proved(self) -> UnifiedTheorem:
        """The theorem in one shape for both versions. If nothing was proved, it claims nothing."""
        return UnifiedTheorem(self.theorem or Theorem(self.problem, None, None), self.certificate)

    @property
    def checkers(self) -> tuple[str, ...]:
        """Those that accepted the certificate: "package", and for one that came from outside also "standalone"."""
        return () if self.theorem is None else ("package", "standalone") if self.by_both_checkers else ("package",)

    @property
    def status(self) -> Literal["exact", "enclosed", "short"]:
        """Whether E is known exactly, is enclosed as asked, or less was proved than was asked."""
        if self.shortfall or self.lower is None or self.upper is None:
            return "short"
        return "enclosed" if self.minimal_polynomial is None else "exact"

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a point's coordinates."""
        return self.problem.variables

    @property
    def lower(self) -> Fraction | None:
        """A proved lower bound on E."""
        return self.proved.lower

    @property
    def upper(self) -> Fraction | None:
        """A proved upper bound on E, and on the error of the approximant."""
        return self.proved.upper

    @property
    def minimal_polynomial(self) -> tuple[int, ...] | None:
        """The irreducible integer polynomial of an exact E, its leading coefficient first."""
        return self.theorem.minimal_polynomial if self.theorem else None

    @property
    def digits(self) -> int:
        """How many digits of E are given, if that many are proved."""
        return max(FEWEST_DIGITS, self.asked_digits, self.proved.matching_digits or 0)

    @cached_property
    def error_size(self) -> Fraction | None:
        """E to more than the digits if it is exact, and else the upper bound."""
        error, digits = self.proved.error, self.digits + 2 * GUARD_DIGITS
        return Embedding(error.field).approximate(error.number, digits) if error else self.upper

    @cached_property
    def cancelled_digits(self) -> int:
        """How many digits are lost when the terms of p are added up and taken from f."""
        return cancelled_digits(self.proved)

    @property
    def working_digits(self) -> int:
        """How many digits coefficients and points need for f - p to be right to `digits`."""
        return self.digits + self.cancelled_digits + GUARD_DIGITS

    @cached_property
    def in_series(self) -> tuple[list[Fraction], bool]:
        """The coefficients of p in the Chebyshev basis, and whether they are exact."""
        assert self.series
        return series_coefficients(self.proved, self.series, self.working_digits)

    @property
    def shown_coefficients(self) -> list[Fraction]:
        """Those of p in the basis that is shown: exact if they are rational, and else to the working digits."""
        return self.in_series[0] if self.series else rounded_coefficients(self.proved, self.working_digits)

    @cached_property
    def signature(self) -> tuple[Atom, ...]:
        """The signed points of the lower proof, with weights that sum to one. It is extremal if E is exact."""
        return signature(self.proved, self.working_digits, self.proved.layout.box)

    @cached_property
    def active(self) -> tuple[Binding, ...]:
        """The points at which a condition binds."""
        return bindings(self.proved, self.working_digits)

    @cached_property
    def sign_changes(self) -> tuple[Fraction, ...]:
        """Points near which the error changes sign, for the norm 1 in one variable."""
        return sign_changes(self.proved)

    @cached_property
    def location(self) -> Location | None:
        """Where the signature lies."""
        return locate(self.proved, self.signature)
