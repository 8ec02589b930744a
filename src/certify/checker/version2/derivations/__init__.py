"""Steps that add facts u >= 0 until a requirement's goals are among them: "Derivations" in docs/format-2.md.

`facts` keeps them, and says what they make evident. A step is a sum of products of facts, an instance of one of the
inequalities that squares prove, or an expression that one of the Chebyshev `models` shows to be positive. In
version 3 a derivation may end in a `subdivision`, which bounds the goals by `taylor_models` on `charts`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly

from certify.checker import limits, text
from certify.checker.claim import read_variables
from certify.checker.fields import Field
from certify.checker.maps import Symmetry, mean
from certify.checker.polynomial import A
from certify.checker.squares import box_corner, known_on_cell, least_on_box, nonnegative_sum
from certify.checker.text import require
from certify.checker.theorem import GENERATOR, Root
from certify.checker.version2.derivations.facts import Facts
from certify.checker.version2.derivations.models import Modeller
from certify.checker.version2.derivations.subdivision import prove_by_subdivision
from certify.checker.version2.expressions import ExpressionReader
from certify.problem.budget import within
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, add, multiply, polynomial_at, subtract
from certify.problem.statement import ring

_KEYS = ("variables", "constraints", "lemmas", "polynomial", "average", "blocks", "multiples")


@dataclass(frozen=True)
class ProvedInequality:
    """The polynomial is >= 0 wherever the constraints are. The last variable of their ring is the field's generator."""

    constraints: tuple[fmpq_mpoly, ...]
    polynomial: fmpq_mpoly


def proved_inequality(value: Any, root: Root | None) -> ProvedInequality:
    """Return what an inequality says, once its sum of squares has proved it."""
    fields = text.record(value, "an inequality", _KEYS, ("box",))
    field = Field(read_variables(fields["variables"]), root)
    constraints = [field.read_rational(g) for g in text.items(fields["constraints"], "an inequality's constraints")]
    known = known_on_cell(constraints, fields["lemmas"], field)
    corner = box_corner(fields["box"], known, field) if "box" in fields else None
    polynomial, members = field.read(fields["polynomial"]), frozenset(constraints)
    maps = [Symmetry(entry, field.variables) for entry in text.items(fields["average"], "average")]
    for by in maps:
        require(by.polynomial(polynomial) == polynomial, "a map in average changes the polynomial")
        require(by.polynomials(members) == members, "a map in average changes the constraints")
    if r := mean(polynomial - nonnegative_sum(fields, known, field), maps):
        covered = corner is not None and r.degree(A) <= 0 and least_on_box(r, corner) >= 0
        require(covered, "the squares of an inequality leave a remainder that is not covered")
    context = ring((*field.variables, GENERATOR))
    return ProvedInequality(tuple(g.in_ring(context) for g in constraints), polynomial.in_ring(context))


@dataclass(frozen=True)
class DerivationChecker:
    """Checks the derivations of one requirement, whose expressions the reader reads. It has one or two sides."""

    goals: Sequence[Expression]
    sides: int
    inequalities: Sequence[ProvedInequality]
    read: ExpressionReader

    def prove(self, value: Any, facts: Facts, depth: int = 0) -> None:
        """Prove that the goals are defined and >= 0 wherever the facts hold."""
        within(depth, limits.MAX_NESTING, "splits inside one another")
        fields = text.record(value, "a derivation", ("kind", "steps"), ("split", "subdivision", "only_point"))
        require(not {"split", "subdivision"} <= fields.keys(), "a derivation has both a split and a subdivision")
        require("only_point" not in fields or len(fields) == 3, "a derivation has both a point and another ending")
        require(fields["kind"] == "derivation", f"unknown kind of proof: {text.quoted(fields['kind'])}")
        for step in text.items(fields["steps"], "steps"):
            require(isinstance(step, dict), "a step must be an object")
            take = self._sum if "sum" in step else self._inequality if "inequality" in step else self._model
            take(step, facts)
        if "split" in fields:
            split = text.record(fields["split"], "a split", ("by", "above", "below"))
            by = self.read(split["by"])
            self.prove(split["above"], facts.assuming(by), depth + 1)
            self.prove(split["below"], facts.assuming(-by), depth + 1)
        elif "subdivision" in fields:
            prove_by_subdivision(fields["subdivision"], self.goals, self.sides, facts, self.read)
        elif "only_point" in fields:
            self._at_point(fields["only_point"], facts)
        else:
            require(facts.set_is_empty or all(map(facts.is_evident, self.goals)), "a derivation misses its goal")

    def _at_point(self, value: Any, facts: Facts) -> None:
        variables = self.read.ring.gens()
        point = list(map(self.read.constant, text.items(value, "a point", len(variables))))
        sides = (u for x, a in zip(variables, point) for u in (subtract(x, a), subtract(a, x)))
        require(all(map(facts.is_evident, sides)), "a set is not proved to have only one point")
        require(all(sign(value_at(goal, point)) >= 0 for goal in self.goals), "a goal is negative at the only point")

    def _sum(self, step: Any, facts: Facts) -> None:
        lists = text.items(text.record(step, "a step", ("sum",))["sum"], "a sum")
        products = [list(map(self.read, text.items(factors, "a product"))) for factors in lists]
        require(all(facts.is_evident(u) for factors in products for u in factors), "a factor of a sum is not evident")
        zero, one = map(self.read.ring.constant, (0, 1))
        positive = any(all(map(facts.is_positive, factors)) for factors in products)
        facts.add(add(zero, *(multiply(one, *factors) for factors in products)), positive)

    def _inequality(self, step: Any, facts: Facts) -> None:
        fields, ring = text.record(step, "a step", ("inequality", "at")), self.read.ring
        index = text.integer(fields["inequality"], "an index")
        require(0 <= index < len(self.inequalities), "a step names no inequality")
        inequality = self.inequalities[index]
        at = list(map(self.read, text.items(fields["at"], "at", inequality.polynomial.context().nvars() - 1)))
        for u in at:
            facts.require_defined(u)
        values = [*at, self.read.names.get(GENERATOR, ring.constant(0))]
        for g in inequality.constraints:
            require(facts.is_evident(polynomial_at(g, values, ring)), "a constraint of an inequality is not evident")
        facts.add(polynomial_at(inequality.polynomial, values, ring))

    def _model(self, step: Any, facts: Facts) -> None:
        fields, variables = text.record(step, "a step", ("model", "box", "tolerance")), self.read.ring.gens()
        box = list(map(text.interval, text.items(fields["box"], "a box", len(variables))))
        for x, (a, b) in zip(variables, box):
            require(facts.is_evident(x - a) and facts.is_evident(b - x), "the box of a model is not evident")
        tolerance, u = text.rational(fields["tolerance"]), self.read(fields["model"])
        require(tolerance > 0, "the tolerance of a model must be positive")
        modeller = Modeller(box, tolerance, facts.sign_in)
        require(modeller.range_of(modeller.model(u))[0] > 0, "the range of a model is not positive")
        facts.add(u, positive=True)
