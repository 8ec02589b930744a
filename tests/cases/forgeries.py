"""Certificates of false claims, beside the valid ones. Each would pass but for one check, which its reason names."""

from forged import edited
from forged.claims import CLAIMS
from forged.functions import FORGED_FUNCTIONS
from forged.general import GENERAL
from forged.lower import POINTS, SITES, WEIGHTS
from forged.norms import NORMS
from forged.objectives import FORGED_OBJECTIVES
from forged.subdivision import SUBDIVISIONS
from forged.upper import APPROXIMANTS, CELLS, COVERS
from forged.weighted import FORGED_3

from cases.functions import WITH_FUNCTIONS
from cases.objectives import OBJECTIVES
from cases.specimens import VALID
from cases.specimens_2 import VALID_2
from cases.specimens_3 import VALID_3
from cases.subdivisions import SUBDIVIDED

__all__ = ["ALL_FORGED", "ALL_VALID", "FORGED", "VALID", "edited"]

FORGED = CLAIMS | APPROXIMANTS | COVERS | CELLS | POINTS | WEIGHTS | SITES

# Those of all versions.
ALL_VALID = VALID | {f"{name}, in version 2": specimen for name, specimen in VALID_2.items()}
ALL_FORGED = FORGED | {f"{name}, in version 2": forgery for name, forgery in (GENERAL | NORMS).items()}
for specimens in (VALID_3, SUBDIVIDED, OBJECTIVES, WITH_FUNCTIONS):
    ALL_VALID |= {f"{name}, in version 3": specimen for name, specimen in specimens.items()}
for forgeries in (FORGED_3, SUBDIVISIONS, FORGED_OBJECTIVES, FORGED_FUNCTIONS):
    ALL_FORGED |= {f"{name}, in version 3": forgery for name, forgery in forgeries.items()}
