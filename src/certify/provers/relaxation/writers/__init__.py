"""The way back: from the proofs of the reduced problem to a certificate of the problem as it was stated.

on_orbits  serves rational polynomials with no conditions but nodes. It writes the symmetries down, and both proofs
           for one member of each orbit: in version 1 for a classical problem, in 3 for another large one
on_sites   serves any problem, in version 2, which has no symmetries. It mirrors the upper proof to every leaf, and
           `sites` expands each orbit of the signature
"""

from collections.abc import Iterator
from typing import Any, Protocol

from certify.provers.outcome import Draft, Shortfall
from certify.provers.relaxation.reductions import Reduced
from certify.provers.relaxation.settings import Settings
from certify.rounding.enclosure import Enclosure
from certify.rounding.exact.attempts import Effort, Miss
from certify.rounding.exact.search import ExactSolution
from certify.rounding.lower.signature import LowerProof, Signature
from relax.solver.solve import Solution


class Writer(Protocol):
    """Writes the certificates of one problem, whose reduction it knows."""

    reduced: Reduced

    def lower_proof(self, signature: Signature) -> LowerProof[Any] | None:
        """Return the lower proof that an approximate signature of the reduced problem leads to, if it does."""

    def enclosure(self, enclosure: Enclosure[Any]) -> Iterator[Draft | Shortfall]:
        """Yield the certificate of the bounds, if there are any."""

    def exact_search(self, solution: Solution, effort: Effort, settings: Settings) -> Iterator[ExactSolution | Miss]:
        """Yield what each attempt finds from a tight solution, if the data allow an exact value."""

    def exact(self, solution: ExactSolution) -> Draft | Shortfall:
        """Return the certificate of an exact value."""
