"""A certificate as the exporter sees it: its JSON, with readers for the numbers and polynomials in it."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from certify.checker import text
from certify.checker.version1.statement import read_problem
from certify.errors import InputError
from certify.problem.budget import budget

T, A = -2, -1  # The places of `_t` and `_a` in an exponent, after those of the variables.


class Document:
    """Every polynomial lies in one ring, whose order is lexicographic: a remainder lowers `_t`, and then `_a`."""

    def __init__(self, json: dict[str, Any]) -> None:
        self.json, self.problem, self.claim = json, json["problem"], json["claim"]
        self.variables: list[str] = self.problem["variables"]
        self.dimension = len(self.variables)
        names = (*self.variables, "_t", "_a")
        self.ring = fmpq_mpoly_ctx.get(names, "lex")
        *self.x, self.t, self.a = self.ring.gens()
        self._reader = text.Reader(fmpz_mpoly_ctx.get(names, "lex"), names)

        # The root of a lower proof of kind point serves as the generator. Without any root, that is 0 and the field Q.
        self.site = json["lower"]["site"] if json["lower"] and json["lower"]["kind"] == "point" else None
        root = json.get("field") or (self.site or {}).get("root") or {"polynomial": "_a", "interval": ["-1", "1"]}
        modulus = self._parse(root["polynomial"]).compose(*self.x, self.a, self.a)
        self.modulus = modulus / modulus.leading_coefficient()
        self.interval = read_interval(root["interval"])

    def _parse(self, polynomial: str) -> fmpq_mpoly:
        with budget(len(polynomial)):
            parsed = self._reader(polynomial)
        return fmpq_mpoly(parsed.numerator, self.ring) / parsed.denominator

    def read(self, polynomial: str) -> fmpq_mpoly:
        """Return a polynomial of the certificate, reduced modulo the field's."""
        return self._parse(polynomial) % self.modulus

    def at(self, polynomial: fmpq_mpoly, point: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
        """Return the polynomial with these put for the variables."""
        return polynomial.compose(*point, self.t, self.a)

    def pieces(self) -> list[list[fmpq_mpoly]]:
        """Return the constraints of each piece of the domain."""
        return [
            [*map(self.read, piece["inequalities"]), *(s * self.read(h) for h in piece["equations"] for s in (1, -1))]
            for piece in self.problem["domain"]
        ]


def read_interval(pair: Sequence[str]) -> tuple[fmpq, fmpq]:
    """Return the two ends, in the order given."""
    return text.rational(pair[0]), text.rational(pair[1])


def read_document(certificate: bytes) -> Document:
    """Return a certificate that has the format's shape, or raise InputError if the Coq library has no such proof."""
    json = text.document(certificate)
    if (version := json["version"]) != 1:
        advice = (
            "The Coq library has no weight, parity or list of degrees"
            if "symmetries" in json
            else "For a polynomial problem in one variable, name a solver, as in --solver clarabel, to get a proof of "
            "version 1"
        )
        raise InputError(f"a certificate of version {version} cannot be exported to Coq: only version 1 can. {advice}")
    if json["lower"] and json["lower"]["kind"] == "nearby":
        raise InputError("a lower proof of kind nearby cannot be exported to Coq: only signature and point can")
    with budget(len(certificate)):
        read_problem(json["problem"])  # After this each name is letters, digits and _, and is safe in a comment.
    return Document(json)
