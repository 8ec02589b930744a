"""Version 1 as a whole, and its theorem."""

from collections.abc import Iterator
from typing import Any

from standalone.all_versions.wording import word_claim, word_set
from standalone.parts import PARTS
from standalone.version1.problem import ClassicalProblem
from standalone.version1.proofs import check_proofs


def check_version_1(top: dict[str, Any]) -> list[str]:
    """Return the lines of the theorem, if every check passes."""
    check_proofs(top, ClassicalProblem)
    return [*word_classical_problem(top["problem"]), *word_claim(top)]


def word_classical_problem(problem: dict[str, Any]) -> Iterator[str]:
    yield f"Let f = {problem['f']}, and let D be the set of real ({', '.join(problem['variables'])})"
    yield from word_set(problem["domain"])
    yield "Let E be the infimum of sup |f - p| on D, over the real polynomials p"
    n = problem["degree"] + problem["least"]
    yield f"  of degree at most {n}" + (f" whose coefficients of degree {n} sum to zero" if problem["least"] else "")
    yield from (f"  that equal f at ({', '.join(node)})" for node in problem["interpolate"])


PARTS["version 1"] = check_version_1
