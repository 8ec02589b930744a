"""The top level of version 1, and its theorem."""

from collections.abc import Iterator
from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.text import read_sign
from standalone.all_versions.values import keys, records, typed
from standalone.all_versions.wording import word_claim, word_set
from standalone.parts import PARTS, included
from standalone.rejection import require
from standalone.version1.problem import ClassicalProblem
from standalone.version1.upper import check_squares


def check_version_1(top: dict[str, Any]) -> list[str]:
    """Return the lines of the theorem, if every check passes."""
    required = "problem claim approximant symmetries upper lower format version"
    stated, bounds, p, listed, upper, lower, *_ = keys(top, required, "field")
    claim = Claim(top)
    problem = ClassicalProblem(stated, claim.field)
    require((bounds["upper"] is None) == (upper is None) == (p is None), "an upper bound or its proof is missing")
    require((bounds["lower"] is None) == (lower is None), "a lower bound or its proof is missing")
    P = problem.f if p is None else problem.f - problem.scope.mixed(p)
    symmetries = [(problem.scope.read_map(map_), read_sign(sign)) for map_, sign in records(listed, "map sign")]
    if upper is not None:
        check_squares(upper, problem, claim, P, symmetries)
    if lower is not None:
        kind = typed(typed(lower, dict).get("kind"), str)
        require(kind in ("signature", "nearby", "point"), "the lower proof's kind is unknown")
        included(f"a lower proof of kind {kind}")(lower, problem, claim, P, symmetries)
    return [*word_classical_problem(stated), *word_claim(top)]


def word_classical_problem(problem: dict[str, Any]) -> Iterator[str]:
    yield f"Let f = {problem['f']}, and let D be the set of real ({', '.join(problem['variables'])})"
    yield from word_set(problem["domain"])
    yield "Let E be the infimum of sup |f - p| on D, over the real polynomials p"
    n = problem["degree"] + problem["least"]
    yield f"  of degree at most {n}" + (f" whose coefficients of degree {n} sum to zero" if problem["least"] else "")
    yield from (f"  that equal f at ({', '.join(node)})" for node in problem["interpolate"])


PARTS["version 1"] = check_version_1
