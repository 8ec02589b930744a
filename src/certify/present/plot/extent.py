"""The box that a picture shows. Where no proof gives one, it is found numerically."""

from fractions import Fraction

import numpy as np
from scipy.optimize import minimize

from certify.present.export.arrays import ArrayFunctions
from certify.present.export.sampling import Sampler
from certify.present.finding import Finding
from certify.present.finding.layout import Box, unit_cube
from certify.problem.domains import domain_name

STARTS = 6  # of each search, as a piece need not be convex
FEASIBLE = -1e-7
FARTHEST = 100  # half widths of the first box; a piece that goes further is cut off
NEAR = 2  # widths of the domain; a binding point or a node that is further from it is not shown


def extent(finding: Finding) -> Box:
    """Return a box around the domain, with no side of length 0. In one variable it holds nearby marked points too."""
    problem, box, d = finding.problem, finding.proved.layout.box, len(finding.variables)
    if d > 1 and (name := domain_name(problem)):
        return ((Fraction(0 if name == "simplex" else -1), Fraction(1)),) * d
    box = _widened(box or unit_cube(d))
    if d == 1:
        ((low, high),) = box
        marked = [binding.point[0] for binding in finding.active]
        near = [x for x in marked if low - NEAR * (high - low) <= x <= high + NEAR * (high - low)]
        return ((min([low, *near]), max([high, *near])),)
    return box if finding.proved.layout.holds_domain else _widened(_searched(finding, box))


def _widened(box: Box) -> Box:
    widest = max(high - low for low, high in box) / 2 or Fraction(1)
    return tuple((low, high) if low < high else (low - widest, high + widest) for low, high in box)


def _searched(finding: Finding, box: Box) -> Box:
    """Return the box that minimising and maximising each coordinate on each piece finds, from starts near the box."""
    d, functions = len(box), ArrayFunctions(finding, box, in_cube=True)
    cube, found = unit_cube(d), []
    for piece in finding.problem.domain:
        kinds = (("ineq", piece.inequalities), ("eq", piece.equations))
        samplers = [(kind, Sampler(functions.constraint(g), cube)) for kind, polynomials in kinds for g in polynomials]
        constraints = [{"type": kind, "fun": g, "args": (np.inf,)} for kind, g in samplers]
        for start in np.random.default_rng(0).uniform(-1.5, 1.5, (STARTS, d)):
            for direction in (*np.eye(d), *-np.eye(d)):
                x = minimize(
                    np.dot, start, (direction,), "SLSQP", lambda _, direction: direction, constraints=constraints,
                    bounds=[(-FARTHEST, FARTHEST)] * d, options={"maxiter": 25},
                ).x  # fmt: skip
                slacks = (g(x, np.inf) if kind == "ineq" else -abs(g(x, np.inf)) for kind, g in samplers)
                found += [x] * all(slack >= FEASIBLE for slack in slacks)
    found += [np.full(d, -1.0), np.full(d, 1.0)] * (finding.proved.layout.box == box or not found)
    ends = zip(box, np.min(found, axis=0).tolist(), np.max(found, axis=0).tolist())
    return tuple(((a + b + (b - a) * Fraction(u)) / 2, (a + b + (b - a) * Fraction(v)) / 2) for (a, b), u, v in ends)
