"""The proofs in the norms 1, 2, 4, ...: docs/format-norms.md. A referee of the uniform norm can skip this folder.

`shapes` and `halves` cut the domain into parts. `patches` integrates products on them, and `tiles` the absolute value.
`integrand` puts the error's form on the parts, and `duals` bounds E.
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from certify.checker import limits, text
from certify.checker.text import require
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.integrals.duals import Annihilation, EvenNorm, NormOne
from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.patches import summed_products
from certify.checker.version2.lower import ProofSite, Readers, dependent_members, read_sites
from certify.problem.budget import within
from certify.problem.constants import sign
from certify.problem.expression import Expression, add, in_ring, multiply, power, subtract
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem

INTEGRAL_KEYS = ("kind", "inequalities", "proofs", "cuts", "order", "bits", "tolerance")


def read_advice(fields: dict[str, Any], read: ExpressionReader) -> Advice:
    """Read the advice of an upper proof."""
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    tolerance = text.rational(fields["tolerance"])
    require(order >= 1 and bits >= 1 and tolerance > 0, "the order, the bits and the tolerance must be positive")
    within(order, limits.MAX_SERIES_ORDER, "on the order of a series")
    within(bits, limits.MAX_NEARBY_PRECISION, "bits in an integral")
    return Advice(tuple(map(read.constant, text.items(fields["cuts"], "cuts"))), order, max(bits, 2), tolerance)


def norm_of(integrand: Integrand, q: int) -> EvenNorm | NormOne:
    """Return what bounds E from both sides."""
    return NormOne(integrand.tiles()) if q == 1 else EvenNorm(integrand.patches(), q)


class IntegralChecker:
    """Checks the bounds of one certificate, whose z is already proved to meet the equations."""

    def __init__(
        self, problem: Problem, requirements: Sequence[Requirement], z: Sequence[Expression], advice: Advice
    ) -> None:
        self._requirements, self._advice, self._q, self._count = requirements, advice, problem.norm or 1, len(z)
        self._integrand = Integrand(problem, requirements, z, advice)

    def enclosure(self, lower: fmpq | None, upper: fmpq, proof: Any, readers: Readers) -> None:
        """Prove E <= upper and, if there is a lower proof, E >= lower."""
        with series_of(self._advice.order + 1, self._advice.bits):
            norm = norm_of(self._integrand, self._q)
            require(norm.upper() <= upper, "the norm of the error is not proved to be within the upper bound")
            if proof is not None and lower is not None:
                sites, fields = self._sites(proof, readers)
                bound = norm.lower(self._annihilation(sites, fields, readers), upper)
                require(bound > lower, "the dual function does not exceed the lower bound")

    def exact(self, value: Expression, proof: Any, readers: Readers) -> None:
        """Prove that E is the value, which is >= 0."""
        require(self._q > 1, "an exact value needs an even norm")
        total, *integrals = map(
            value.context().constant, summed_products(self._integrand.exact_patches(), self._q - 2)[0]
        )
        require(
            sign(value) >= 0 and sign(subtract(power(value, self._q), total)) == 0, "the error's norm is not the value"
        )
        if proof is None:
            return
        sites, fields = self._sites(proof, readers)
        weights = [value.context().constant(site.weight) for site in sites if site.weight is not None]
        is_plain = fields["corrections"] == fields["dependent"] == [] and len(weights) == len(sites)
        require(is_plain, "an exact dual function has no correction, no null weight and no dependent member")
        for j, integral in enumerate(integrals, 1):
            entries = (multiply(-w, in_ring(site.value(j), value.context())) for site, w in zip(sites, weights))
            require(sign(add(integral, *entries)) == 0, "the dual function does not annihilate the space")

    def _sites(self, proof: Any, readers: Readers) -> tuple[list[ProofSite], dict[str, Any]]:
        fields = text.record(proof, "the lower proof", ("kind", "sites", "dependent", "corrections"))
        require(fields["kind"] == "dual", f"unknown kind of lower proof: {text.quoted(fields['kind'])}")
        sites = read_sites(fields["sites"], self._requirements, readers)
        require(all(site.requirement.relation == "=" for site in sites), "a site of a dual function is at no equation")
        return sites, fields

    def _annihilation(self, sites: Sequence[ProofSite], fields: dict[str, Any], readers: Readers) -> Annihilation:
        read, members = readers(self._requirements[0].offset.context()), range(self._count)
        dependent = dependent_members(fields["dependent"], self._count, sites, read)
        for member, combination in dependent.items():
            self._integrand.require_dependent(member, combination)
        corrections = [text.integer(k, "a correction") for k in text.items(fields["corrections"], "corrections")]
        require(all(k in members for k in corrections), "a correction names no member of the basis")
        within(len(corrections), self._count, "corrections")
        rows = [(site.balls([1 + j for j in members]), site.weight) for site in sites]
        return Annihilation([j for j in members if j not in dependent], corrections, rows)
