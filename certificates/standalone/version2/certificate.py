"""The top level of version 2, and of version 3 where it has the same proofs."""

import re
from typing import Any

from standalone.all_versions.values import entries, keys, typed
from standalone.all_versions.wording import word_claim
from standalone.expressions.places import constants
from standalone.parts import PARTS, included
from standalone.rejection import require
from standalone.version2.grammar import FORMS
from standalone.version2.statement import Statement
from standalone.version2.theorem import word_general_problem
from standalone.version2.upper import check_upper

# The functions of version 2. Version 3 has these and every other that has a record.
ADMITTED = "abs atan cos cosh erf exp expm1 log log1p log2 max min pi pow sign sin sinh sqrt tan tanh"
# The keys that version 3 adds, and the values that it adds to `smooth`.
LATER = r"'(subdivision|only_point|places|origins|error|cell_degrees|data)'(?=: )|'smooth'(?=: [-\[])"


def check_version_2(top: dict[str, Any]) -> list[str]:
    """Return the lines of the theorem, if every check passes."""
    constants.cache_clear()
    stated, bounds, z, upper, lower, *_ = keys(top, "problem claim coefficients upper lower format version", "field")
    functions = {*FORMS, *(part.split()[-1] for part in PARTS if part.startswith("the function "))}
    for name in functions - {*ADMITTED.split()} if top["version"] == 2 else ():
        require(not re.search(rf"\b{name} *\(", str(top)), f"{name} is a function of a later version than 2")
    later = top["version"] == 2 and re.search(LATER, str(top))
    require(not later, f"{later and later[0]} is of a later version than 2")
    is_high = re.search(r"(\^ *|'degree': )0*(?!1000\b)[1-9][0-9]{3}", str(top))
    may_be_high = top["version"] > 2 and len(entries(typed(stated, dict).get("variables"))) == 1
    require(may_be_high or not is_high, "past the limit of 1,000 on an exponent or the degree")
    claim = (statement := Statement(top)).claim
    require((bounds["upper"] is None) == (upper is None) == (z is None), "an upper bound or its proof is missing")
    trivial = bounds["lower"] is None or not (claim.c if claim.exact else claim.lower)
    require(trivial == (lower is None), "a lower bound or its proof is missing")
    if z is not None:
        statement.read_coefficients(z)
    if "norm" in stated:
        q = typed(stated["norm"], int)
        require(q == 1 or (2 <= q <= 32 and q % 2 == 0), "the norm is not 1, or even and at most 32")
        statement.may_have_inequalities = top["version"] > 2 and q > 1
        included("the norm 1" if q == 1 else "an even norm", f"the norm {q}")(upper, lower, statement)
    else:
        if upper is not None:
            check_upper(upper, statement)
        if lower is not None:
            included("a lower proof of kind sites")(lower, statement)
    return [*word_general_problem(statement.problem), *word_claim(top)]


PARTS["version 2"] = check_version_2
