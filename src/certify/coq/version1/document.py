"""A certificate with the proofs of version 1, as the exporter sees it."""

from flint import fmpq_mpoly

from certify.certificate.writing import Json
from certify.coq.field import FieldRing


class Document(FieldRing):
    """The root of a lower proof of kind point serves as the generator."""

    def __init__(self, json: Json) -> None:
        self.json, self.problem, self.claim = json, json["problem"], json["claim"]
        self.site = json["lower"]["site"] if json["lower"] and json["lower"]["kind"] == "point" else None
        super().__init__(self.problem["variables"], json.get("field") or (self.site or {}).get("root"))

    def pieces(self) -> list[list[fmpq_mpoly]]:
        """Return the constraints of each piece of the domain."""
        return [
            [*map(self.read, piece["inequalities"]), *(s * self.read(h) for h in piece["equations"] for s in (1, -1))]
            for piece in self.problem["domain"]
        ]
