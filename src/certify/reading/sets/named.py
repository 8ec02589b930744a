"""The spellings of the named domains."""

import re
import unicodedata
from collections.abc import Sequence

from certify.errors import InputError
from certify.problem.domains import NAMES
from certify.reading.syntax.names import mistaken, suggestion
from certify.reading.syntax.tokens import shown

# The spellings of each domain, without case, spaces or hyphens.
_SPELLINGS = {
    "simplex": "simplex s triangle tetrahedron",
    "cross-polytope": "crosspolytope c cross orthoplex l1 l1ball diamond octahedron",
    "ball": "ball b euclideanball l2 l2ball disc disk",
    "hypercube": "hypercube h cube linf linfball square",
    "sphere": "sphere circle",
}
_ALIASES = {alias: name for name, aliases in _SPELLINGS.items() for alias in aliases.split()}
_DIMENSIONS = dict.fromkeys(("triangle", "diamond", "disc", "disk", "square", "circle"), 2)
_DIMENSIONS |= {"tetrahedron": 3, "octahedron": 3}


def _alias(text: str) -> str:
    letters = re.sub(r"[\s_\-‐-―−$]", "", unicodedata.normalize("NFKC", text).lower())
    return re.sub(r"^(the)?(unit|standard)?", "", letters)


def is_domain_name(text: str) -> bool:
    return _alias(text) in _ALIASES


def named_domain(text: str) -> tuple[str, int | None]:
    """Return the one of NAMES that the text spells, and the dimension that it implies, if any, as "disc" does."""
    if not is_domain_name(text):
        close = suggestion(text, NAMES) or suggestion(text, (alias for alias in _ALIASES if len(alias) > 3))
        choices = f"; give {', '.join(NAMES)}, a box such as [0,1]x[0,2], or inequalities"
        raise InputError(f"unknown domain {shown(text)}{close or choices}")
    return _ALIASES[_alias(text)], _DIMENSIONS.get(_alias(text))


def variables_text(variables: Sequence[str]) -> str:
    """Return the end of a message about a wrong dimension."""
    count = f"{len(variables)} variable{'s' * (len(variables) > 1)}"
    return f"the problem has {count} ({', '.join(variables)}{mistaken(variables)})"
