"""A certificate with the proofs of version 2, as the exporter sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

from flint import fmpq

from certify.certificate.writing import Json
from certify.checker.claim import read_field
from certify.checker.text import rational
from certify.checker.version2.expressions import ExpressionReader
from certify.checker.version2.statement import read_problem
from certify.problem.expression import Expression
from certify.problem.requirements import requirements
from certify.problem.statement import ring

SPARE_BITS = 64  # Beyond what the claim itself needs, for the rounding errors of a long computation.


@dataclass(frozen=True)
class WeighedSite:
    """A site of the lower proof: the number of its requirement, its point, and its weight if that is given."""

    number: int
    point: list[Expression]
    weight: fmpq | None


class GeneralDocument:
    """The problem and its requirements, which serve only to find each part of the proofs, and for hints."""

    def __init__(self, json: Json) -> None:
        self.json, self.claim = json, json["claim"]
        self.problem = read_problem(json["problem"])  # After this each name is safe in a comment.
        self.required = requirements(self.problem)
        self._readers = cache(partial(ExpressionReader, field=read_field(json.get("field"), ("x",)).root))
        self.read = self.reader(self.problem.variables)
        self.z = [self.read(c) for c in json["coefficients"] or ()]
        self.proofs: list[Json] = json["upper"]["proofs"] if json["upper"] else []
        self.is_exact = "value" in self.claim
        self.bounds = [rational(self.claim[end]) for end in ("lower", "upper") if self.claim[end] is not None]
        self.sites = [self._site(site) for site in json["lower"]["sites"]] if json["lower"] else []

    def reader(self, variables: Sequence[str]) -> ExpressionReader:
        """Return the reader of a requirement's proofs."""
        return self._readers(ring(variables or self.problem.variables))

    def numbers(self, role: str, index: int | None) -> list[int]:
        """Return the numbers of the requirements of a piece, a node or a condition, or of all with that role."""
        return [k for k, each in enumerate(self.required) if each.role == role and index in (None, each.index)]

    def goals(self, number: int) -> list[Expression]:
        """Return what the upper proof must show to be >= 0, for one requirement."""
        return self.required[number].goals(self.z, self.read(self.claim.get("value", self.claim["upper"])))

    def _site(self, site: Json) -> WeighedSite:
        read, weight = self.reader(self.required[site["requirement"]].variables), site["weight"]
        return WeighedSite(site["requirement"], list(map(read, site["point"])), weight and rational(weight))

    @property
    def has_no_approximant(self) -> bool:
        """Whether the lower proof weighs the conditions alone."""
        at_error = (self.required[site.number].role == "error" and site.weight != 0 for site in self.sites)
        return any(site.weight != 0 for site in self.sites) and not self.proofs and not any(at_error)

    @property
    def claim_bits(self) -> int:
        """The length of the claim's bounds, which is about that of the least difference that the proofs must see."""
        return max((bound.height_bits() for bound in self.bounds), default=0)
