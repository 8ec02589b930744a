"""What the search for an enclosure gives: the proofs that it found, and a status."""

from dataclasses import dataclass
from enum import Enum
from typing import Generic

from flint import fmpq

from certify.certificate.proofs import Inequality
from certify.rounding.lower.signature import LowerProof, Proof, Signature
from relax.solver.solve import Solution


class Status(Enum):
    """How the search ended. The value says what stood in the way, and what to try."""

    TIGHT = ""
    NOT_TIGHT = (
        "the upper bound lags, as no level of the relaxation that was tried is tight. Try fewer digits. If the error "
        "peaks at a corner or a cusp, add a constraint that holds on the whole domain and is 0 there, with a gradient"
    )
    NO_SIGNATURE = (
        "the lower bound lags, as the peaks of the error could not be rounded to points of the domain. Try fewer "
        "digits, or write the domain as a union of simpler pieces"
    )
    NO_ROOM = (
        "the upper bound lags, as the relaxation is not yet tight and its next level would not fit in 4 GiB. Try fewer "
        "digits or a lower degree"
    )
    TOO_DEEP = "both bounds lag, as the problem is too degenerate to be refined further. Try fewer digits"
    FAILED = "the solver failed at every level. Try --solver clarabel or --solver scs"
    INFEASIBLE = "no approximant was found that meets the conditions. Try weaker conditions or a larger space"
    JUST_FEASIBLE = (
        "every approximant that meets the conditions seems to meet one with equality, which rounding would break. "
        "Try loosening the inequalities by a tiny amount"
    )


@dataclass(frozen=True)
class UpperProof:
    """Every requirement holds with these coefficients z and with c = bound, by the inequality in the same place."""

    bound: fmpq
    coefficients: tuple[fmpq, ...]
    inequalities: tuple[Inequality, ...]


@dataclass(frozen=True)
class Enclosure(Generic[Proof]):
    """The two proofs, either of which may be missing, and the tight solution, if they meet at a c that is not 0.

    If no z meets the conditions with room to spare, `farkas` has the points and weights that seem to show it.
    """

    status: Status
    upper: UpperProof | None = None
    lower: LowerProof[Proof] | None = None
    solution: Solution | None = None
    farkas: Signature | None = None
