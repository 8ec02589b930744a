"""A proof by derivation: from the constraints, each step adds a fact, until every goal is evident."""

from functools import partial
from typing import Any

from standalone.all_versions.text import read_interval, read_rational
from standalone.all_versions.values import entries, keys, lookup, typed
from standalone.arithmetic.polynomials import X
from standalone.expressions.facts import Facts
from standalone.expressions.nodes import NOUGHT, Expression, gather, node, substitute
from standalone.expressions.places import sign_at, sign_of, value_at
from standalone.parts import PARTS, included
from standalone.rejection import limit, require
from standalone.version2.requirements import Requirement
from standalone.version2.statement import Statement
from standalone.version2.upper import Inequality


def check_derivation(
    proof: Any, goals: list[Expression], requirement: Requirement, statement: Statement, inequalities: list[Inequality]
) -> None:
    facts = Facts()
    for constraint in requirement.piece:
        facts.add(constraint)
    Derivation(requirement, statement, inequalities).check(proof, facts, goals)


class Derivation:
    """One method for each kind of step. It returns the new fact, and whether that is positive."""

    def __init__(self, requirement: Requirement, statement: Statement, inequalities: list[Inequality]) -> None:
        self.names = names = requirement.variables
        self.trees = 1 if requirement.relation == ">=" else 2  # that a subdivision lists
        self.variables, self.inequalities = [node("variable", value=name) for name in names], inequalities
        self.read, self.a = partial(statement.read, variables=names), statement.a

    def check(self, proof: Any, facts: Facts, goals: list[Expression], depth: int = 0) -> None:
        """Take the steps. Then split, subdivide, or find every goal evident or a fact that is a negative constant."""
        ending = next((key for key in ("split", "only_point") if key in typed(proof, dict)), "subdivision")
        kind, steps = keys(proof, "kind steps", ending)
        require(kind == "derivation", "a proof's kind is unknown")
        limit(depth, 50, "splits inside one another")
        for step in entries(steps):
            rule = self.sum if "sum" in typed(step, dict) else self.model if "model" in step else self.inequality
            facts.add(*rule(step, facts))
        if "split" in proof:
            by, *parts = keys(proof["split"], "by above below")
            for part, fact in zip(parts, (self.read(by), -self.read(by))):
                (more := Facts(facts)).add(fact)
                self.check(part, more, goals, depth + 1)
        elif "subdivision" in proof:
            included("a subdivision")(proof["subdivision"], self.names, facts, self.read).prove(goals, self.trees)
        elif "only_point" in proof:
            self.at_point(proof["only_point"], facts, goals)
        elif not any(value and sign_of(value) < 0 for value in (facts.symbols.constant(u) for u, _ in facts.facts)):
            require(all(map(facts.evident, goals)), "a goal does not follow from its derivation")

    def at_point(self, texts: Any, facts: Facts, goals: list[Expression]) -> None:
        values = [value_at(self.read(text, variables=()), {}) for text in entries(texts, len(self.names))]
        pinned = all(facts.evident(x - a) and facts.evident(-x + a) for x, a in zip(self.variables, values))
        require(pinned, "a set is not proved to have only one point")
        point = dict(zip(self.names, values))
        require(all(sign_at(goal, point) >= 0 for goal in goals), "a goal is negative at the only point")

    def sum(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        lists = [[self.read(text) for text in entries(texts)] for texts in entries(*keys(step, "sum"))]
        require(all(facts.evident(e) for factors in lists for e in factors), "a factor of a sum is not evident")
        positive = any(all(facts.evident(e, True) for e in factors) for factors in lists)
        return gather("+", (gather("*", factors) for factors in lists)), positive

    def inequality(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        index, texts = keys(step, "inequality at")
        proved = lookup(self.inequalities, index)
        values = [self.a, NOUGHT, *map(self.read, entries(texts, len(proved.variables)))]
        for value in values[X:]:
            facts.quotient(value)  # it is defined
        evident = all(facts.evident(substitute(g, values)) for g in proved.constraints)
        require(evident, "a constraint of an inequality is not evident")
        return substitute(proved.polynomial, values), False

    def model(self, step: Any, facts: Facts) -> tuple[Expression, bool]:
        text, pairs, tolerance = keys(step, "model box tolerance")
        e, box = self.read(text), dict(zip(self.variables, map(read_interval, entries(pairs, len(self.variables)))))
        require((tolerance := read_rational(tolerance)) > 0, "the tolerance of a model is not positive")
        inside = all(facts.evident(x - a) and facts.evident(-x + b) for x, (a, b) in box.items())
        require(inside, "a side of a model's box is not evident")
        included("a step by a model")(e, {x.value: ends for x, ends in box.items()}, facts, tolerance)
        return e, True


PARTS["a proof by derivation"] = check_derivation
