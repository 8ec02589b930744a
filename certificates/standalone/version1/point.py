"""The lower proof of kind point: the domain is not empty, and E >= 0."""

from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.values import keys
from standalone.arithmetic.roots import RATIONALS
from standalone.parts import PARTS
from standalone.rejection import require
from standalone.version1.problem import ClassicalProblem


def check_point(proof: Any, problem: ClassicalProblem, claim: Claim, *_: object) -> None:
    is_zero = not claim.lower and claim.field is RATIONALS and not (claim.exact and claim.c)
    require(is_zero, "a point proves only that E >= 0")
    require(problem.read_point(keys(proof, "kind site")[1]).inside(problem.pieces), "the site is outside the domain")


PARTS["a lower proof of kind point"] = check_point
