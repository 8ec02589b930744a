"""What the two proofs must meet in every norm, before anything is integrated."""

from collections.abc import Callable
from typing import Any

from standalone.all_versions.values import keys, typed
from standalone.norms.dual import Dual
from standalone.norms.integrand import Integrand
from standalone.rejection import require
from standalone.version2.statement import Statement
from standalone.version2.upper import check_requirements, check_upper

Bounds = Callable[[Statement, Integrand, Dual | None], None]  # checks the claim in one kind of norm


def check_norm(check_bounds: Bounds, upper: Any, lower: Any, statement: Statement) -> None:
    if typed(upper, dict).get("kind") == "requirements":
        require(not statement.claim.c and lower is None, "a uniform bound proves only that E is 0")
        check_upper(upper, statement)
        return
    kind, listed, proofs, *advice = keys(upper, "kind inequalities proofs cuts order bits tolerance")
    require(kind == "integral", "the upper proof's kind is unknown")
    has_inequality = any(r.relation == ">=" for r in statement.requirements)
    require(
        statement.may_have_inequalities or not has_inequality, "in this norm and version a condition is no equation"
    )
    check_requirements([r for r in statement.requirements if r.relation != "error"], listed, proofs, statement)
    integrand = Integrand(statement, *advice)
    check_bounds(statement, integrand, None if lower is None else Dual(lower, statement, integrand))
