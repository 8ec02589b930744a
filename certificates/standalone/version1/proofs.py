"""The keys of the top level, and the two proofs that they hold."""

from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.text import read_sign
from standalone.all_versions.values import keys, records, typed
from standalone.arithmetic.polynomials import ZERO
from standalone.parts import included
from standalone.rejection import require
from standalone.version1.problem import ClassicalProblem
from standalone.version1.upper import check_approximant, check_squares


def check_proofs(top: dict[str, Any], read_problem: type[ClassicalProblem]) -> None:
    """Reject the certificate unless it proves its claim. P = w (f - p) is the error of its approximant p."""
    required = "problem claim approximant symmetries upper lower format version"
    stated, bounds, text, listed, upper, lower, *_ = keys(top, required, "field")
    claim = Claim(top)
    problem = read_problem(stated, claim.field)
    require((bounds["upper"] is None) == (upper is None) == (text is None), "an upper bound or its proof is missing")
    require((bounds["lower"] is None) == (lower is None), "a lower bound or its proof is missing")
    p = ZERO if text is None else problem.scope.mixed(text)
    P = problem.w * (problem.f - p)
    symmetries = [(problem.scope.read_map(map_), read_sign(sign)) for map_, sign in records(listed, "map sign")]
    if upper is not None:
        check_approximant(p, problem, claim)
        check_squares(upper, problem, claim, P, symmetries)
    if lower is not None:
        kind = typed(typed(lower, dict).get("kind"), str)
        require(kind in ("signature", "nearby", "point"), "the lower proof's kind is unknown")
        included(f"a lower proof of kind {kind}")(lower, problem, claim, P, symmetries)
