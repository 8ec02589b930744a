"""From a certificate's bytes to the theorem that it proves. Trusted: it needs only FLINT and the standard library.

It reads as the specification does. `text` reads the file, and `check` hands it to `version1/` or `version2/`, which
return a `theorem`. Version 3 has the proofs of either. `verdict/` proves what `certify check` says. Both versions use:

    claim       the variables, the field and the claim
    squares     lemmas, boxes and sums of squares
    maps        symmetries, their orbits, and means over them
    polynomial  exact polynomials; `roots` isolates their real roots, and `fields` computes with those

A reader who asks only whether an accepted claim is true can skip `limits`, `costs` and problem/budget.py: they
only reject.
"""

from typing import Any

from certify.checker import text, version1, version2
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
    has_proofs_of_2 = version == 2 or (version == 3 and "coefficients" in value)
    return version2.proved_theorem(value) if has_proofs_of_2 else version1.proved_theorem(value)
