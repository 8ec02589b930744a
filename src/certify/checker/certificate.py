"""A certificate's `format` and `version`, which say what checks the rest."""

from typing import Any

from certify.checker import text, version1, version2, version3
from certify.checker.text import require
from certify.checker.theorem import Theorem
from certify.errors import Rejected
from certify.problem.budget import budget

FORMAT = "chebyshev-certify"
VERSION = 3


def check(data: bytes) -> Theorem:
    """Return the theorem that the certificate proves, or raise Rejected with the reason."""
    try:
        with budget(len(data)):
            return _versioned_theorem(text.document(data))
    except RecursionError:
        raise Rejected("past the limit on nesting: an expression is too deep") from None
    except OverflowError:
        raise Rejected("past the limit on size: a degree or a number is too large") from None
    except MemoryError:
        raise Rejected("past the limit on memory: the machine has too little") from None


def _versioned_theorem(value: Any) -> Theorem:
    """The version is read before the keys, as a later one may have others."""
    require(isinstance(value, dict) and value.get("format") == FORMAT, f"not a certificate: format must be '{FORMAT}'")
    version = text.integer(value.get("version"), "version")
    require(version <= VERSION, f"the certificate is of a later version than {VERSION}, which this checker reads")
    require(version >= 1, "version must be at least 1")
    return (version1.proved_theorem, version2.proved_theorem, version3.proved_theorem)[version - 1](value)
