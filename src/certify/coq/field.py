"""The polynomials of a certificate, over its field."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from certify.certificate.writing import Json
from certify.checker import text
from certify.problem.budget import budget

T, A = -2, -1  # The places of `_t` and `_a` in an exponent, after those of the variables.


class FieldRing:
    """Every polynomial lies in one ring, whose order is lexicographic: a remainder lowers `_t`, and then `_a`.

    The root is the field's generator. Without one, that is 0 and the field is Q.
    """

    def __init__(self, variables: Sequence[str], root: Json | None) -> None:
        self.variables, self.dimension = list(variables), len(variables)
        names = (*variables, "_t", "_a")
        self.ring = fmpq_mpoly_ctx.get(names, "lex")
        *self.x, self.t, self.a = self.ring.gens()
        self._reader = text.Reader(fmpz_mpoly_ctx.get(names, "lex"), names)
        root = root or {"polynomial": "_a", "interval": ["-1", "1"]}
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


def read_interval(pair: Sequence[str]) -> tuple[fmpq, fmpq]:
    """Return the two ends, in the order given."""
    return text.rational(pair[0]), text.rational(pair[1])
