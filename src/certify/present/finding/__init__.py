"""What was proved of a problem, with the figures that every way of showing it needs."""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from certify.checker.theorem import Theorem
from certify.present.finding.approximant import cancelled_digits
from certify.present.finding.crossings import sign_changes
from certify.present.finding.layout import Layout, read_layout
from certify.present.finding.location import locate
from certify.present.finding.signature import active, signature
from certify.present.location import Location
from certify.present.signature import Atom, Binding
from certify.present.values import numbers
from certify.present.values.reals import Embedding, fraction
from certify.problem.statement import Problem
from certify.threads import methods_alone

# Numbers are given to at least this many digits, however few were asked for.
FEWEST_DIGITS = 30


@methods_alone
@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """The theorem is the checker's verdict on the certificate's very bytes. Both are None if nothing was proved.

    What the theorem does not prove is None too, and its signature is then empty.
    """

    problem: Problem
    theorem: Theorem | None
    certificate: bytes | None
    shortfall: str | None = None
    search: str | None = None
    seconds: dict[str, float] = dataclasses.field(default_factory=dict)
    asked_digits: int = FEWEST_DIGITS
    by_both_checkers: bool = False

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
        return fraction(self.theorem.lower) if self.theorem and self.theorem.lower is not None else None

    @property
    def upper(self) -> Fraction | None:
        """A proved upper bound on E, and on the error of the approximant."""
        return fraction(self.theorem.upper) if self.theorem and self.theorem.upper is not None else None

    @property
    def minimal_polynomial(self) -> tuple[int, ...] | None:
        """The irreducible integer polynomial of an exact E, its leading coefficient first."""
        return self.theorem.minimal_polynomial if self.theorem else None

    @cached_property
    def digits(self) -> int:
        """How many digits of E are given, if that many are proved."""
        reached = numbers.proved_digits(self.theorem) if self.theorem else None
        return max(FEWEST_DIGITS, self.asked_digits, reached or 0)

    @cached_property
    def error_size(self) -> Fraction | None:
        """E to more than the digits if it is exact, and else the upper bound."""
        if self.theorem is None or self.theorem.value is None:
            return self.upper
        digits = self.digits + 2 * numbers.GUARD_DIGITS
        return numbers.approximate(self.theorem.value, Embedding(self.theorem.field), digits)

    @cached_property
    def layout(self) -> Layout:
        """The certificate's symmetries, and a box for the domain."""
        return read_layout(self.certificate, self.theorem) if self.certificate and self.theorem else Layout((), None)

    @cached_property
    def cancelled_digits(self) -> int:
        """How many digits are lost when the terms of p are added up and taken from f."""
        return cancelled_digits(self.theorem, self.layout.box) if self.theorem else 0

    @property
    def working_digits(self) -> int:
        """How many digits coefficients and points need for f - p to be right to `digits`."""
        return self.digits + self.cancelled_digits + numbers.GUARD_DIGITS

    @cached_property
    def signature(self) -> tuple[Atom, ...]:
        """The signed points of the lower proof, with weights that sum to one. It is extremal if E is exact."""
        return signature(self.theorem, self.working_digits, self.layout.box) if self.theorem else ()

    @cached_property
    def active(self) -> tuple[Binding, ...]:
        """The points at which a condition binds."""
        return active(self.theorem, self.working_digits) if self.theorem else ()

    @cached_property
    def sign_changes(self) -> tuple[Fraction, ...]:
        """Points near which the error changes sign, for the norm 1 in one variable."""
        return sign_changes(self.certificate, self.theorem) if self.certificate and self.theorem else ()

    @cached_property
    def location(self) -> Location | None:
        """Where the signature lies."""
        return locate(self.theorem, self.signature) if self.theorem else None
