"""Certificates of false claims, beside the valid ones. Each would pass but for one check, which its reason names."""

from forged import edited
from forged.claims import CLAIMS
from forged.lower import POINTS, SITES, WEIGHTS
from forged.upper import APPROXIMANTS, CELLS, COVERS
from specimens import VALID

__all__ = ["FORGED", "VALID", "edited"]

FORGED = CLAIMS | APPROXIMANTS | COVERS | CELLS | POINTS | WEIGHTS | SITES
