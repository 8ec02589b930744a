"""The upper proof: with the certificate's coefficients, each requirement's goals are defined and >= 0 on its piece."""

from typing import Any

from standalone.all_versions.squares import Known
from standalone.all_versions.text import Scope
from standalone.all_versions.values import entries, keys, typed
from standalone.arithmetic.roots import Root
from standalone.expressions.nodes import gather
from standalone.parts import included
from standalone.rejection import require
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement


def check_upper(proof: Any, statement: Statement) -> None:
    kind, listed, proofs = keys(proof, "kind inequalities proofs")
    require(kind == "requirements", "the upper proof's kind is unknown")
    check_requirements(statement.requirements, listed, proofs, statement)


def check_requirements(requirements: list[Requirement], listed: Any, proofs: Any, statement: Statement) -> None:
    """Check the listed inequalities, and then one proof for each requirement."""
    inequalities, c = [Inequality(value, statement.claim.field) for value in entries(listed)], statement.c
    for requirement, proof in zip(requirements, entries(proofs, len(requirements))):
        relation, form, *_ = requirement
        g = form(statement.p, True)
        goals = [c - g, c + g] if relation == "error" else [g] if relation == ">=" else [g, -g]
        if statement.left_out and "basis" in statement.problem.stated:  # they must be defined too, as powers always are
            goals.append(form(lambda cell: gather("+", (b(cell) for b in statement.left_out)) * 0, False) + 1)
        if requirement.rows is not None:
            included("a proof at rows")(proof, goals, requirement)
        elif typed(proof, dict).get("kind") == "bisection":
            included("a proof by bisection")(proof, goals, requirement, statement)
        else:
            included("a proof by derivation")(proof, goals, requirement, statement, inequalities)


class Inequality:
    """A polynomial, in variables of its own, that is proved >= 0 wherever its constraints are."""

    def __init__(self, value: Any, field: Root) -> None:
        required = "variables constraints lemmas polynomial average blocks multiples"
        variables, constraints, lemmas, text, *side = keys(value, required, "box")
        scope = Scope(variables, field)
        self.polynomial, known = scope.mixed(text), Known(scope, constraints, lemmas)
        self.variables, self.constraints = scope.variables, known.constraints
        known.check_side(self.polynomial, known.read_box(value["box"]) if "box" in value else None, *side)
