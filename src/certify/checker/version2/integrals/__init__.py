"""The proofs in the norms 1, 2, 4, ...: docs/format-norms.md. A referee of the uniform norm can skip this folder.

This file bounds E by the norm of the error, and by a dual function that annihilates the space. For the integrals,
`parts` cuts a domain in several variables, and `halves` one in one variable. `integrand` puts the error and the members
on the parts. `patches` integrates their products, for an even norm, and `tiles` the absolute value, for the norm 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from certify.checker import costs, limits, text
from certify.checker.text import require
from certify.checker.theorem import Contact
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.expressions import ExpressionReader, Readers
from certify.checker.version2.integrals.integrand import Advice, Integrable, Integrand, summed_products
from certify.checker.version2.integrals.tiles import Tile
from certify.checker.version2.lower import ProofSite, contact, dependent_members, read_sites
from certify.checker.version2.upper import requirement_proofs
from certify.errors import Rejected
from certify.problem.balls import cancelling
from certify.problem.budget import within
from certify.problem.constants import ball_of, sign, value_at
from certify.problem.expression import Constants, Expression, add, in_ring, multiply, power, subtract
from certify.problem.requirements import Requirement
from certify.problem.statement import Problem, ring

_KEYS = ("kind", "inequalities", "proofs", "cuts", "order", "bits", "tolerance")


@dataclass(frozen=True)
class DualSite:
    """The members' entries at a site, negated, and its weight or None. At an inequality, the slack is g there."""

    row: list[arb]
    weight: fmpq | None
    slack: arb | None

    @classmethod
    def of(cls, site: ProofSite, z: Constants) -> "DualSite":
        """Enclose a site, at the working precision."""
        is_equation = site.requirement.relation == "="
        slack = None if is_equation else ball_of(value_at(site.requirement.form(z), site.point))
        return cls(site.balls(range(1, len(z) + 1)), site.weight, slack)


@dataclass(frozen=True)
class Annihilation:
    """The linear system for the weights w that make h = h0 + the sum of wk φk annihilate the kept members.

    A correction is the index of the member that gives a φk.
    """

    kept: Sequence[int]
    corrections: Sequence[int]
    sites: Sequence[DualSite]

    def weights(self, start: list[arb], corrected: Sequence[list[arb]]) -> tuple[list[arb], arb]:
        """Return the corrections' weights, given the integral of each member times h0, and times each correction.

        Also return S, the weighted sum of the slacks. No approximant lowers the integral of h e by more.
        """
        columns, n = [*corrected, *(site.row for site in self.sites if site.weight is None)], len(self.kept)
        require(len(columns) == n, "there must be one correction or null weight for each kept member")
        costs.balls(n**3 // 3, kept=n * n)
        given = [(arb(site.weight), site.row) for site in self.sites if site.weight is not None]
        if (solved := cancelling(columns, [(arb(1), start), *given], self.kept)) is None:
            raise Rejected("no correction of the dual function is proved to annihilate the space")
        weights = [solved.pop(len(corrected)) if site.weight is None else arb(site.weight) for site in self.sites]
        one_sided = [(w, site.slack) for w, site in zip(weights, self.sites) if site.slack is not None]
        require(all(w >= 0 for w, _ in one_sided), "a weight at an inequality is not proved to be >= 0")
        return solved, sum((w * slack for w, slack in one_sided), arb(0))


class EvenNorm:
    """The norm q = 2, 4, .... The dual function is e^(q-1), plus a combination of the members."""

    def __init__(self, patches: Sequence[Integrable], q: int) -> None:
        self._patches, self._q, self._weighted = patches, q, summed_products(patches, q - 2)

    def upper(self) -> arb:
        """Return a number that the norm of e does not exceed."""
        power = self._weighted[0][0].upper()
        return power.root(self._q).upper() if power > 0 else abs(power)

    def lower(self, dual: Annihilation, upper: fmpq) -> arb:
        """Return a ball whose least point no approximant's error is below, given a bound on that of e."""
        gram = summed_products(self._patches, 0) if self._q > 2 else self._weighted
        power, *start = self._weighted[0]
        weights, slack = dual.weights(start, [gram[1 + k][1:] for k in dual.corrections])
        volume = sum((patch.volume for patch in self._patches), arb(0)).max(arb(1))
        sizes = ((volume * abs(gram[1 + k][1 + k])).upper().sqrt() for k in dual.corrections)
        correction = sum((abs(w) * size for w, size in zip(weights, sizes)), arb(0))
        return (power - slack - correction * upper) / (arb(upper ** (self._q - 1)) + correction)


class NormOne:
    """The norm 1, with no inequality. The dual is constant on each tile, and corrected where e changes sign."""

    def __init__(self, tiles: Sequence[Tile]) -> None:
        self._tiles = tiles

    def upper(self) -> arb:
        """Return a number that the norm of e does not exceed."""
        return sum((tile.size * tile.bound for tile in self._tiles), arb(0)).upper()

    def lower(self, dual: Annihilation, upper: fmpq) -> arb:
        """Return a ball whose least point no approximant's error is below."""
        tiles, count, tiny = self._tiles, len(dual.corrections), arb((1, -ctx.prec // 2))
        costs.balls(len(tiles) * (len(tiles[0].means) + 3) * (count // 4 + 3), kept=len(tiles) * len(tiles[0].means))
        start = [tile.sign for tile in tiles]
        slacks = [(1 - abs(h) + tiny).mid() for h in start]  # how far h may move, and stay within about [-1, 1]
        phis = [[(slack * tile.means[1 + k]).mid() for k in dual.corrections] for slack, tile in zip(slacks, tiles)]
        integrals = arb_mat([[tile.size * mean for mean in tile.means] for tile in tiles])
        functions = arb_mat([[h, *phi] for h, phi in zip(start, phis)])
        first, *others = (row[1:] for row in (functions.transpose() * integrals).tolist())
        h = functions * arb_mat(count + 1, 1, [arb(1), *dual.weights(first, others)[0]])
        require(all(value.is_finite() for value in h.entries()), "the dual function is not finite")
        return (h.transpose() * integrals)[0, 0] / max(abs(value).upper() for value in h.entries())


def norm_of(integrand: Integrand, q: int) -> EvenNorm | NormOne:
    """Return the object that bounds E in the norm q, from above and from below."""
    return NormOne(integrand.tiles()) if q == 1 else EvenNorm(integrand.patches(), q)


def _read_advice(fields: dict[str, Any], read: ExpressionReader) -> Advice:
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    tolerance = text.rational(fields["tolerance"])
    require(order >= 1 and bits >= 1 and tolerance > 0, "the order, the bits and the tolerance must be positive")
    within(order, limits.MAX_SERIES_ORDER, "on the order of a series")
    within(bits, limits.MAX_WORKING_PRECISION, "bits in an integral")
    return Advice(tuple(map(read.constant, text.items(fields["cuts"], "cuts"))), order, max(bits, 2), tolerance)


class IntegralChecker:
    """Checks the bounds of one certificate. It exists only once its upper proof shows that z meets the conditions."""

    def __init__(
        self, upper: Any, problem: Problem, required: list[Requirement], z: Constants, readers: Readers
    ) -> None:
        fields, self._read = text.record(upper, "the upper proof", _KEYS), readers(ring(problem.variables))
        require(fields["kind"] == "integral", f"unknown kind of upper proof: {text.quoted(fields['kind'])}")
        conditions = [each for each in required if each.role != "error"]
        requirement_proofs(fields, conditions, z, self._read.ring.constant(0), readers)
        self._requirements, self._readers, self._q, self._z = required, readers, problem.norm or 1, z
        self.contacts: list[Contact] = []  # the sites at inequalities whose weights are given
        self._advice = _read_advice(fields, self._read)
        self._integrand = Integrand(problem, required, z, self._advice)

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
        for site, w in zip(sites, weights):
            if site.requirement.relation == ">=":
                require(sign(w) >= 0, "a weight at an inequality is negative")
                slack = value_at(site.requirement.form(self._z), site.point)
                require(sign(slack) == 0, "a site of an exact certificate is not tight")
        for j, integral in enumerate(integrals, 1):
            entries = (multiply(-w, in_ring(site.value(j), value.context())) for site, w in zip(sites, weights))
            require(sign(add(integral, *entries)) == 0, "the dual function does not annihilate the space")

    def _sites(self, proof: Any) -> tuple[list[ProofSite], dict[str, Any]]:
        fields = text.record(proof, "the lower proof", ("kind", "sites", "dependent", "corrections"))
        require(fields["kind"] == "dual", f"unknown kind of lower proof: {text.quoted(fields['kind'])}")
        sites = read_sites(fields["sites"], self._requirements, self._readers)
        require(all(site.requirement.role != "error" for site in sites), "a site of a dual function is at no condition")
        one_sided = (site for site in sites if site.requirement.relation == ">=" and site.weight is not None)
        self.contacts = [contact(site, arb(0), self._read.ring) for site in one_sided]
        return sites, fields

    def _annihilation(self, sites: list[ProofSite], fields: dict[str, Any]) -> Annihilation:
        members = range(len(self._z))
        dependent = dependent_members(fields["dependent"], len(self._z), sites, self._read)
        for member, combination in dependent.items():
            self._integrand.require_dependent(member, combination)
        corrections = [text.integer(k, "a correction") for k in text.items(fields["corrections"], "corrections")]
        require(all(k in members for k in corrections), "a correction names no member of the basis")
        within(len(corrections), len(self._z), "corrections")
        rows = [DualSite.of(site, self._z) for site in sites]
        return Annihilation([j for j in members if j not in dependent], corrections, rows)
