"""The proofs in the norms 1, 2, 4, ...: docs/format-norms.md. A referee of the uniform norm can skip this folder.

This file reads both proofs. `parts` cuts a domain in several variables, and `halves` one in one variable. `integrand`
puts the error and the members on the parts. `patches` integrates their products, for an even norm, and `tiles` the
absolute value, for the norm 1. `duals` bounds E from those integrals.
"""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from certify.checker import limits, text
from certify.checker.claim import Claim
from certify.checker.text import require
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.expressions import ExpressionReader, Readers
from certify.checker.version2.integrals.duals import Annihilation, EvenNorm, NormOne
from certify.checker.version2.integrals.integrand import Advice, Integrand
from certify.checker.version2.integrals.patches import summed_products
from certify.checker.version2.lower import ProofSite, dependent_members, read_sites
from certify.checker.version2.upper import requirement_proofs
from certify.problem.budget import within
from certify.problem.constants import sign
from certify.problem.expression import Expression, add, in_ring, multiply, power, subtract
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem

_KEYS = ("kind", "inequalities", "proofs", "cuts", "order", "bits", "tolerance")


def integral_proofs(
    upper: Any,
    lower: Any,
    problem: Problem,
    requirements: Sequence[Requirement],
    claim: Claim,
    z: Sequence[Expression],
    c: Expression,
    readers: Readers,
) -> None:
    """Prove the claim by its two proofs. c is its value if it has one, else its upper bound."""
    fields, read = text.record(upper, "the upper proof", _KEYS), readers(c.context())
    require(fields["kind"] == "integral", f"unknown kind of upper proof: {text.quoted(fields['kind'])}")
    require(all(each.relation != ">=" for each in requirements), "in this norm a condition must be an equation")
    equations = [each for each in requirements if each.role != "error"]
    requirement_proofs(fields, equations, z, read.ring.constant(0), readers)
    checker = _IntegralChecker(problem, requirements, z, _read_advice(fields, read), readers)
    if claim.value is None:
        checker.enclosure(claim.lower, claim.upper or fmpq(0), lower)
    else:
        checker.exact(c, lower)


def _read_advice(fields: dict[str, Any], read: ExpressionReader) -> Advice:
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    tolerance = text.rational(fields["tolerance"])
    require(order >= 1 and bits >= 1 and tolerance > 0, "the order, the bits and the tolerance must be positive")
    within(order, limits.MAX_SERIES_ORDER, "on the order of a series")
    within(bits, limits.MAX_WORKING_PRECISION, "bits in an integral")
    return Advice(tuple(map(read.constant, text.items(fields["cuts"], "cuts"))), order, max(bits, 2), tolerance)


def norm_of(integrand: Integrand, q: int) -> EvenNorm | NormOne:
    """Return the object that bounds E in the norm q, from above and from below."""
    return NormOne(integrand.tiles()) if q == 1 else EvenNorm(integrand.patches(), q)


class _IntegralChecker:
    """Checks the bounds of one certificate, whose z is already proved to meet the equations."""

    def __init__(
        self,
        problem: Problem,
        requirements: Sequence[Requirement],
        z: Sequence[Expression],
        advice: Advice,
        readers: Readers,
    ) -> None:
        self._requirements, self._advice, self._q, self._count = requirements, advice, problem.norm or 1, len(z)
        self._integrand, self._readers = Integrand(problem, requirements, z, advice), readers

    def enclosure(self, lower: fmpq | None, upper: fmpq, proof: Any) -> None:
        """Prove E <= upper and, if there is a lower proof, E >= lower."""
        with series_of(self._advice.order + 1, self._advice.bits):
            norm = norm_of(self._integrand, self._q)
            require(norm.upper() <= upper, "the norm of the error is not proved to be within the upper bound")
            if proof is not None and lower is not None:
                bound = norm.lower(self._annihilation(*self._sites(proof)), upper)
                require(bound > lower, "the dual function does not exceed the lower bound")

    def exact(self, value: Expression, proof: Any) -> None:
        """Prove that E is the value, which is >= 0."""
        require(self._q > 1, "an exact value needs an even norm")
        products = summed_products(self._integrand.exact_patches(), self._q - 2)
        total, *integrals = map(value.context().constant, products[0])  # of e^q, and of e^(q-1) times each member
        is_norm = sign(value) >= 0 and sign(subtract(power(value, self._q), total)) == 0
        require(is_norm, "the error's norm is not the value")
        if proof is None:
            return
        sites, fields = self._sites(proof)
        weights = [value.context().constant(site.weight) for site in sites if site.weight is not None]
        is_plain = fields["corrections"] == fields["dependent"] == [] and len(weights) == len(sites)
        require(is_plain, "an exact dual function has no correction, no null weight and no dependent member")
        for j, integral in enumerate(integrals, 1):
            entries = (multiply(-w, in_ring(site.value(j), value.context())) for site, w in zip(sites, weights))
            require(sign(add(integral, *entries)) == 0, "the dual function does not annihilate the space")

    def _sites(self, proof: Any) -> tuple[list[ProofSite], dict[str, Any]]:
        fields = text.record(proof, "the lower proof", ("kind", "sites", "dependent", "corrections"))
        require(fields["kind"] == "dual", f"unknown kind of lower proof: {text.quoted(fields['kind'])}")
        sites = read_sites(fields["sites"], self._requirements, self._readers)
        require(all(site.requirement.relation == "=" for site in sites), "a site of a dual function is at no equation")
        return sites, fields

    def _annihilation(self, sites: Sequence[ProofSite], fields: dict[str, Any]) -> Annihilation:
        read, members = self._readers(self._requirements[0].offset.context()), range(self._count)
        dependent = dependent_members(fields["dependent"], self._count, sites, read)
        for member, combination in dependent.items():
            self._integrand.require_dependent(member, combination)
        corrections = [text.integer(k, "a correction") for k in text.items(fields["corrections"], "corrections")]
        require(all(k in members for k in corrections), "a correction names no member of the basis")
        within(len(corrections), self._count, "corrections")
        rows = [(site.balls([1 + j for j in members]), site.weight) for site in sites]
        return Annihilation([j for j in members if j not in dependent], corrections, rows)
