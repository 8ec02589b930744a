"""The problem: that of version 1, but the error is w (f - p), and the monomials of p are chosen in more ways."""

from itertools import product
from math import prod
from typing import Any

from standalone.all_versions.values import entries, keys, typed
from standalone.arithmetic.polynomials import X, exponent, power
from standalone.arithmetic.roots import Root
from standalone.rejection import limit, require
from standalone.version1.problem import ClassicalProblem


class WeightedProblem(ClassicalProblem):
    """`free` holds the monomials that `degree` and `parity` allow."""

    def __init__(self, problem: Any, field: Root) -> None:
        required = "variables f degree least domain interpolate"
        classical = dict(zip(required.split(), keys(problem, required, "parity weight")))
        is_list = type(problem["degree"]) is list
        super().__init__(classical | {"degree": -1} if is_list else classical, field)
        require(not (problem["least"] and (is_list or "parity" in problem)), "least has a parity or a list of degrees")
        names = range(X, X + len(self.scope.variables))
        if is_list:
            degrees = [typed(n, int) for n in entries(problem["degree"], len(names))]
            require(all(0 <= n <= 1000 for n in degrees), "a degree in the list is outside the limits of 0 and 1,000")
            limit(prod(n + 1 for n in degrees), 200_000, "directions")
            self.free = [sum(map(power, names, k)) for k in product(*(range(n + 1) for n in degrees))]
        if "parity" in problem:
            require(problem["parity"] in ("even", "odd"), "the parity is neither even nor odd")
            remainder = 0 if problem["parity"] == "even" else 1
            self.free = [k for k in self.free if sum(exponent(k, name) for name in names) % 2 == remainder]
        if "weight" in problem:
            self.w = self.scope.plain(problem["weight"])
