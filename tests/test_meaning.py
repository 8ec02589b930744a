"""Reading, tested by meaning: E agrees with a linear program that is built from the typed problem, and not from ours.

The problems have pieces, nodes and conditions, inside the domain and outside, and their sets touch wherever they can.
Set CERTIFY_FUZZ to the number of problems for a longer run.
"""

import os
import random
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.optimize import linprog

import certify

COUNT = int(os.environ.get("CERTIFY_FUZZ", 0))
NAMES, REACH, NUDGE = "xy", 3, 1e-7
# In two variables all is affine in each, so corners suffice.
SAMPLES_PER_UNIT = {1: 200, 2: 1}


class Meaningless(Exception):
    """f has no value, or two, where the problem needs one."""


@dataclass
class Polynomial:
    terms: dict

    def __call__(self, point, order=0):
        """Return the value, or the first derivative by x."""
        x, *others = point
        terms = ((c * k[0] ** order, k[0] - order, k[1:]) for k, c in self.terms.items() if k[0] >= order)
        return sum(c * x**n * np.prod(np.power(others, k)) for c, n, k in terms)

    def __str__(self):
        return "+".join(f"({c})" + "".join(f"*{x}^{n}" for x, n in zip(NAMES, k)) for k, c in self.terms.items())


@dataclass
class Box:
    sides: list

    def __contains__(self, point):
        return all(a <= x <= b for x, (a, b) in zip(point, self.sides))

    def __str__(self):
        return "x".join(f"[{a},{b}]" for a, b in self.sides)

    def samples(self, density):
        """Yield a grid. Each whole coordinate comes with its near neighbours in the box."""
        axes = []
        for a, b in self.sides:
            near = [x + side * NUDGE for x in range(a, b + 1) for side in (-1, 1)]
            axes.append([*np.arange(a * density, b * density + 1) / density, *(x for x in near if a < x < b)])
        return product(*axes)


class Typed:
    """A random problem, as text and as the rows of a linear program in the coefficients of p and in E."""

    def __init__(self, d, dice):
        self.d, self.dice, self.density = d, dice, SAMPLES_PER_UNIT[d]
        degree = dice.choice([1, 2, 3]) if d == 1 else 1
        self.members = [Polynomial({k: 1}) for k in product(range(degree + 1), repeat=d) if sum(k) <= degree]
        self.f, self.domain = self.cases(), self.box()
        self.weight = [(abs(u(np.zeros(d))) + 1, box) for u, box in self.cases()] if dice.random() < 0.3 else None
        self.nodes = [self.point() for _ in range(dice.random() < 0.4)]
        kinds = dice.choices(["point", "domain", "set"], k=dice.choice([0, 1, 1, 2]))
        places = {"point": self.point, "domain": lambda: self.domain, "set": self.box}
        self.conditions = [(places[kind](), dice.randrange(2), dice.choice([1, -1])) for kind in kinds]
        self.keys = {"f": self.text(self.f), "domain": str(self.domain), "degree": degree, "vars": list(NAMES[:d])}
        self.keys |= {"weight": self.weight and self.text(self.weight), "interpolate": self.nodes or None}
        self.keys["subject"] = "; ".join(self.condition_text(*each) for each in self.conditions) or None

    def point(self):
        return tuple(self.dice.randint(-2 * REACH, 2 * REACH) / 2 for _ in range(self.d))

    def box(self):
        return Box([sorted(self.dice.sample(range(-REACH, REACH + 1), 2)) for _ in range(self.d)])

    def cases(self):
        """Return polynomials on the cells of a grid, of which one may be missing."""
        dice, powers = self.dice, list(product(range(3 if self.d == 1 else 2), repeat=self.d))
        cuts = (
            [-REACH, *sorted(dice.sample(range(1 - REACH, REACH), dice.randint(1, 3 - self.d))), REACH]
            for _ in NAMES[: self.d]
        )
        found = [
            (Polynomial({k: dice.randint(-2, 2) for k in powers}), Box(sides))
            for sides in product(*map(pairwise, cuts))
        ]
        dice.shuffle(found)
        return found[dice.random() < 0.15 :]

    def text(self, cases):
        return "; ".join(f"{u} on {box}" for u, box in cases)

    def condition_text(self, place, order, side):
        at = "" if isinstance(place, Box) else f"({','.join(map(str, place))})"
        p, f = (f"diff({name},x){at}" if order else name + at for name in "pf")
        return f"{p} {'>=' if side > 0 else '<='} {f}" + (f" on {place}" if not at and place is not self.domain else "")

    def on(self, cases, point):
        if not (found := [(u, box) for u, box in cases if point in box]):
            raise Meaningless
        return found

    def at(self, point, order):
        """A derivative comes from all sides, or in the domain from those that it has. f must not jump there."""
        sides = [np.add(point, step) for step in product((-NUDGE, NUDGE), repeat=self.d)] if order else [point]
        sides = [x for x in sides if x in self.domain or point not in self.domain]
        values = {(u(point), u(point, order)) for u, box in self.f if any(x in box for x in sides)}
        if len(values) != 1:
            raise Meaningless
        return values.pop()[1]

    def inequalities(self):
        """Yield a point, an order, a side, a value and a share, for: side * (p - value) + share * E >= 0."""
        weight = self.weight or [(1, self.domain)]
        has_same_sets = {str(box) for _, box in weight} == {str(box) for _, box in self.f}
        for x in self.domain.samples(self.density):
            for (u, own), (w, other) in product(self.on(self.f, x), self.on(weight, x)):
                if not has_same_sets or str(own) == str(other):
                    yield from ((x, 0, side, u(x), 1 / w) for side in (1, -1))
        yield from ((x, 0, side, self.at(x, 0), 0) for x in self.nodes for side in (1, -1))
        for place, order, side in self.conditions:
            if not isinstance(place, Box):
                yield place, order, side, self.at(place, order), 0
                continue
            points = (x for x in place.samples(self.density) if not order or all(t % 1 for t in x))
            yield from ((x, order, side, u(x, order), 0) for x in points for u, _ in self.on(self.f, x))

    def error(self):
        """Return E, or why there is none."""
        try:
            found = list(self.inequalities())
        except Meaningless:
            return "meaningless"
        rows = [[-side * b(x, order) for b in self.members] + [-share] for x, order, side, _, share in found]
        bounds = [-side * value for _, _, side, value, _ in found]
        best = linprog([0] * len(self.members) + [1], rows, bounds, bounds=(None, None))
        return best.fun if best.success else "infeasible"


def compared(typed):
    """Return how the problem ended, having compared that with the linear program."""
    expected = typed.error()
    try:
        result = certify.solve(**typed.keys, digits=6, exact=False)
    except certify.InputError as error:
        is_meaningless = any(words in str(error) for words in ("cover", "no value", "no derivative", "two values"))
        assert is_meaningless == (expected == "meaningless"), (typed.keys, expected, error)
        # The samples cannot refute conditions that miss by very little.
        assert isinstance(expected, str) or expected > 100, (typed.keys, expected, error)
        return "refused"
    assert expected != "meaningless" and (result.upper is None or expected != "infeasible"), typed.keys
    if result.upper is None or result.lower is None:
        return "short"
    if expected < float(result.lower) * 0.995 - 1e-5:  # Where p must touch f, the samples converge slowly.
        typed.density *= 20
        expected = typed.error()
    assert float(result.lower) * 0.995 - 1e-5 <= expected <= float(result.upper) + 1e-4, (typed.keys, expected)
    return "short" if result.shortfall else "solved"


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("d", "count"), [(1, 40), (2, 10)])
def test_the_error_is_that_of_the_typed_problem(d, count, seed):
    dice = random.Random(seed)
    ends = Counter(compared(Typed(d, dice)) for _ in range(COUNT or count))
    assert ends["refused"] > 0 and ends["solved"] > 0.4 * ends.total(), ends
