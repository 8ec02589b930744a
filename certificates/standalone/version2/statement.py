"""What the proofs refer to: the claim, the problem, its requirements, and the certificate's own approximant."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from standalone.all_versions.claim import Claim
from standalone.all_versions.text import read_interval
from standalone.all_versions.values import entries
from standalone.arithmetic.roots import RATIONALS
from standalone.expressions.nodes import NOUGHT, Expression, gather, node, root_of, substitute
from standalone.expressions.places import value_at
from standalone.version2.grammar import Parser
from standalone.version2.problem import GeneralProblem
from standalone.version2.requirements import requirements_of
from standalone.version2.space import Spline, at_most


class Statement:
    """`a` is the field's generator, and `c` the claim's value or upper bound, both as constants."""

    may_have_inequalities = False  # in a proof by integrals

    def __init__(self, top: dict[str, Any]) -> None:
        self.claim = claim = Claim(top)
        self.a = root_of(claim.field.q, *read_interval(top["field"]["interval"])) if "field" in top else NOUGHT
        self.c = substitute(claim.c, [self.a])
        self.problem = GeneralProblem(top["problem"], claim.field)
        self.basis = self.problem.space.basis
        self.requirements = at_most(requirements_of(self.problem), 5000, "requirements")

    def read(self, text: Any, variables: Sequence[str] = ()) -> Expression:
        """Read an expression of a proof, which may use these variables and _a."""
        names = {name: node("variable", value=name) for name in variables}
        return Parser(text, names | ({} if self.claim.field is RATIONALS else {"_a": self.a})).expression

    def read_coefficients(self, texts: Any) -> None:
        """Set p = z1 b1 + ... + zm bm. The members whose coefficient is written as 0 are left out of it."""
        z = [self.read(text) for text in entries(texts, len(self.basis))]
        for c in z:
            value_at(c, {})  # it is defined
        used = [(c, member) for c, member in zip(z, self.basis) if c.op != "number" or c.value]
        self.p: Spline = cache(lambda cell: gather("+", (c * member(cell) for c, member in used)))
        self.left_out = [member for c, member in zip(z, self.basis) if c.op == "number" and not c.value]
