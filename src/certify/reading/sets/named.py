"""The spellings of the named domains."""

import re
import unicodedata
from collections.abc import Sequence

from certify.errors import InputError
from certify.problem.domains import NAMES, standard_domain
from certify.problem.statement import Piece
from certify.reading.syntax.names import mistaken, suggestion
from certify.reading.syntax.tokens import shown

# Each spelling, without case, spaces or hyphens: its domain, and the dimension if it implies one.
_ALIASES: dict[str, tuple[str, int | None]] = {
    alias: (name, dimension)
    for name, dimension, aliases in (
        ("simplex", None, "simplex s"),
        ("simplex", 2, "triangle"),
        ("simplex", 3, "tetrahedron"),
        ("cross-polytope", None, "crosspolytope c cross orthoplex l1 l1ball"),
        ("cross-polytope", 2, "diamond"),
        ("cross-polytope", 3, "octahedron"),
        ("ball", None, "ball b euclideanball l2 l2ball"),
        ("ball", 2, "disc disk"),
        ("hypercube", None, "hypercube h cube linf linfball"),
        ("hypercube", 2, "square"),
        ("sphere", None, "sphere"),
        ("sphere", 2, "circle"),
    )
    for alias in aliases.split()
}


def _alias(text: str) -> str:
    letters = re.sub(r"[\s_\-‐-―−$]", "", unicodedata.normalize("NFKC", text).lower())
    return re.sub(r"^(the)?(unit|standard)?", "", letters)


def is_domain_name(text: str) -> bool:
    """Return whether the text is some spelling of a domain's name."""
    return _alias(text) in _ALIASES


def _look_up(text: str) -> tuple[str, int | None]:
    alias = _alias(text)
    if alias not in _ALIASES:
        close = suggestion(text, NAMES) or suggestion(text, (alias for alias in _ALIASES if len(alias) > 3))
        choices = f"; give {', '.join(NAMES)}, a box such as [0,1]x[0,2], or inequalities"
        raise InputError(f"unknown domain {shown(text)}{close or choices}")
    return _ALIASES[alias]


def canonical_name(text: str) -> str:
    """Return the one of NAMES that the text spells, or raise InputError with the closest."""
    return _look_up(text)[0]


def implied_dimension(text: str) -> int | None:
    """Return the number of variables that a name such as "disc" needs, or None if any will do."""
    return _look_up(text)[1]


def named_domain(name: str, variables: Sequence[str], key: str) -> Piece:
    """Return the constraints of the domain, under any of its names, in normal form."""
    canonical, dimension = _look_up(name)
    if dimension not in (None, len(variables)):
        raise InputError(f"{key}: {shown(name)} needs {dimension} variables, but {variables_text(variables)}")
    return standard_domain(canonical, variables)


def variables_text(variables: Sequence[str]) -> str:
    """Return the end of a message about a wrong dimension."""
    count = f"{len(variables)} variable{'s' * (len(variables) > 1)}"
    return f"the problem has {count} ({', '.join(variables)}{mistaken(variables)})"
