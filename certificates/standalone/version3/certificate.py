"""Version 3 as a whole, and its theorem."""

from collections.abc import Iterator
from typing import Any

from standalone.all_versions.wording import word_claim, word_set
from standalone.parts import PARTS
from standalone.version1.proofs import check_proofs
from standalone.version3.problem import WeightedProblem


def check_version_3(top: dict[str, Any]) -> list[str]:
    """Return the lines of the theorem, if every check passes."""
    check_proofs(top, WeightedProblem)
    return [*word_weighted_problem(top["problem"]), *word_claim(top)]


def word_weighted_problem(problem: dict[str, Any]) -> Iterator[str]:
    variables, degree = problem["variables"], problem["degree"]
    f, p, w = (f"_{name}" if name in variables else name for name in "fpw")
    yield f"Let {f} = {problem['f']}, and let D be the set of real ({', '.join(variables)})"
    yield from word_set(problem["domain"])
    error = f"{f} - {p}"
    if "weight" in problem:
        error = f"{w} ({error})"
        yield f"Let {w} = {problem['weight']}"
    yield f"Let E be the infimum of sup |{error}| on D, over the real polynomials {p}"
    if type(degree) is list:
        yield "  of degree at most " + ", ".join(f"{n} in {name}" for n, name in zip(degree, variables))
    elif problem["least"]:
        yield f"  of degree at most {degree + 1} whose coefficients of degree {degree + 1} sum to zero"
    else:
        yield f"  of degree at most {degree}"
    if "parity" in problem:
        yield f"  whose terms all have an {problem['parity']} total degree"
    yield from (f"  that equal {f} at ({', '.join(node)})" for node in problem["interpolate"])


PARTS["version 3"] = check_version_3
