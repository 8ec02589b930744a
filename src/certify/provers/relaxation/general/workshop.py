"""What the steps of one general proof share."""

from dataclasses import dataclass, field

from flint import fmpq

from certify.certificate.proofs import Inequality
from certify.certificate.version2 import InequalityStep
from certify.problem.expression import Expression
from certify.stopwatch import Stopwatch


class OutOfReach(Exception):
    """The method cannot go on. The message says why, and claims nothing of the problem."""


@dataclass
class Workshop:
    """The options of a run, and the inequalities that its derivations have cited so far.

    `smallness` is 1 for data of the usual size, and a power of ten that shrinks with data that are far smaller.
    """

    digits: int
    solver: str | None
    watch: Stopwatch
    inequalities: list[Inequality] = field(default_factory=list)
    smallness: fmpq = field(default_factory=lambda: fmpq(1))

    @property
    def negligible(self) -> fmpq:
        """The margin left for rounding irrational constants. It lies below all that the solver resolves."""
        return self.smallness / 10 ** (2 * self.digits + 20)

    def cite(self, inequality: Inequality, at: tuple[Expression, ...]) -> InequalityStep:
        """Return the step that uses the inequality, which the certificate lists once."""
        if inequality not in self.inequalities:
            self.inequalities.append(inequality)
        return InequalityStep(self.inequalities.index(inequality), at)
