"""An approximant whose coefficients a machine holds, with the checked certificate of its error."""

import hashlib
import os
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from certify.algebra.machine import FORMATS, hexadecimal
from certify.certificate import storage
from certify.present.finding import Finding
from certify.present.text.machine import comment, error_bound, machine_text
from certify.present.values.decimals import exact_text
from certify.threads import methods_alone


@methods_alone
@dataclass(frozen=True, eq=False, repr=False)
class Rounded:
    """p has exactly these coefficients in the basis of the result that it came from, and meets every condition.

    `proof` is the theorem for this very p. `lower` is a proved lower bound on E, and so on the error of any other p.
    """

    format: str
    coefficients: tuple[float, ...]
    proof: Finding
    lower: Fraction | None

    @property
    def error(self) -> Fraction:
        """A proved upper bound on the error of p, in exact arithmetic."""
        assert self.proof.upper is not None
        return self.proof.upper

    @property
    def certificate(self) -> bytes:
        """The bytes that the checker accepted."""
        assert self.proof.certificate is not None
        return self.proof.certificate

    def save(self, path: storage.PathLike = ".") -> Path:
        """Write the certificate atomically and return its path, or raise InputError and change nothing."""
        assert self.proof.theorem
        return storage.save(path, self.certificate, self.proof.theorem, ending=f"-{self.format}")

    def code(self, language: str = "c") -> str:
        """Return the function `approximant` in "c" or "python", or raise InputError."""
        from certify.present.code import source_code

        proof = self.proof
        paragraphs = comment(self.format, proof, self.lower, hashlib.sha256(self.certificate).hexdigest())
        return source_code(language, proof.problem, proof.series, self.coefficients, FORMATS[self.format], paragraphs)

    def as_json(self, file: storage.PathLike | None = None) -> dict[str, Any]:
        """Return the field `rounded` of `--json`, for a certificate that is stored in the file."""
        numbers = {"coefficients": list(map(hexadecimal, self.coefficients)), "error": exact_text(self.error)}
        return {"format": self.format, **numbers, "certificate": None if file is None else os.fspath(file)}

    def __str__(self) -> str:
        return machine_text(self.format, self.coefficients, self.proof, self.lower)

    def __repr__(self) -> str:
        return f"<Rounded to {self.format}: error <= {error_bound(self.proof)}>"
