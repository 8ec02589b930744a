"""What a verdict can do better for a polynomial p in a problem of rational polynomials, whose error is a polynomial.

Its peaks are found to any number of digits, and its optimality is proved by sums of squares for that very error.
"""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly

from certify.algebra.polynomials import lifted
from certify.algebra.roots import AlgebraicPoint
from certify.cells.planning import Plan
from certify.checker.theorem import GENERATOR, Root, field_coefficients
from certify.checker.verdict.identity import as_expression, generator_ball
from certify.checker.verdict.membership import Membership
from certify.errors import Rejected
from certify.problem.expression import Expression
from certify.problem.requirements import requirements
from certify.problem.statement import Problem, ring
from certify.provers.outcome import Draft, Outcome, Shortfall, checked
from certify.provers.relaxation.levels import attaining, enclose
from certify.provers.relaxation.reductions import Reduced, reduce_polynomial_problem
from certify.provers.relaxation.reductions.forms import polynomial_forms
from certify.provers.relaxation.reductions.lifting.survey import survey
from certify.provers.relaxation.settings import Settings
from certify.provers.relaxation.writers.on_orbits import OrbitWriter
from certify.provers.relaxation.writers.on_sites import proof_of_no_error
from certify.provers.verdict.judgement import MOST_DIGITS, Approximant
from certify.rounding.exact.attempts import GREAT_EFFORT, Miss
from certify.rounding.exact.search import Given, exact_solutions
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.signature import ErrorSpace
from certify.rounding.lower.varieties import point_near
from certify.rounding.proofs import GUARD
from relax.peaks import extrema
from relax.peaks.polishing import PeakPolisher
from relax.peaks.signature import DOUBLE_ACCURACY
from relax.precise import bits, magnitude, rational

# The exact search for p starts from an enclosure of E to so many digits.
START_DIGITS = 30
STARTS = 600
# The most peaks that are polished, among those that doubles cannot tell from the highest.
MOST_PEAKS = 60


class PolynomialError:
    """The error P = w (f - p) of a polynomial over a number field. Raise InputError if the domain is bad."""

    def __init__(self, problem: Problem, p: Approximant, settings: Settings) -> None:
        assert p.polynomial is not None
        self._problem, self._p, self._settings, context = problem, p, settings, p.polynomial.context()
        f, weight = (g.project_to_context(context) for g in (problem.polynomial, problem.polynomial_weight))
        error, self.name = weight * (f - p.polynomial), "f - p" if problem.weight is None else "w (f - p)"
        with settings.watch.stage("build", "finding the symmetries and bounding the domain"):
            self._best = OrbitWriter(problem, reduce_polynomial_problem(problem, error))
            self._plan, self._smaller = self._best.reduced.plan, self._best.reduced.problem
        self._error = error.project_to_context(ring((*self._smaller.variables, GENERATOR)))

    @cached_property
    def _given(self) -> OrbitWriter:
        """The writer for bounding P, as a problem with no unknowns, by those symmetries that the real one has too."""
        smaller, search = self._smaller, self._best.reduced.search
        bounding = Problem(smaller.variables, _stand_in(self._error, self._p.field), -1, smaller.domain)
        reduced = Reduced(bounding, polynomial_forms(bounding), keeps=lambda g: search.symmetry(g) is not None)
        return OrbitWriter(self._problem, reduced, smaller)

    def high_points(self, bound: fmpq, digits: int) -> Iterator[tuple[Expression, ...]]:
        """Yield points at which |P| seems to exceed the bound, with 0 for each variable that was dropped."""
        context = ring((*self._problem.variables, GENERATOR))
        for site in highest_points(self._given.reduced.plan, self._given.errors, bound, digits + GUARD):
            point = {name: lifted(x, context) for name, x in zip(self._smaller.variables, site.coordinates)}
            yield tuple(as_expression(point.get(name, context.constant(0)), site.root) for name in context.names()[:-1])

    def proof(self) -> Outcome | str:
        """Return the exact theorem whose approximant is p, or how far the search went."""
        # The search recognises numbers from their digits, so it may prove a polynomial that is only very near to p.
        reason = "only a polynomial that is very near to it was proved optimal"
        for draft in self._drafts():
            try:
                if isinstance(draft, Shortfall):
                    reason = draft.reason
                    continue
                outcome = checked(draft, self._problem, self._settings.watch)
                if self._p.is_certified_by(outcome):
                    return outcome
            except Rejected as refusal:
                reason = f"the checker refused the best guess ({refusal})"
        return reason

    def _drafts(self) -> Iterator[Draft | Shortfall]:
        best, given, watch, field = self._best, self._given, self._settings.watch, self._p.field
        digits, solver = self._settings.digits, self._settings.solver
        found = enclose(self._plan, START_DIGITS, solver, watch, best.lower_proof)
        if found.upper and found.upper.bound == 0 and field:
            yield self._vanishing() or Shortfall(f"{self.name} was not shown to vanish")
        elif found.upper and found.upper.bound == 0:
            yield from given.enclosure(enclose(given.reduced.plan, digits, None, watch, given.lower_proof))
            yield Shortfall(f"{self.name} was not shown to vanish")
        elif found.solution is None or found.upper is None:
            yield Shortfall(found.status.value)
        elif (solution := attaining(given.reduced.plan, found.upper.bound, watch)) is None:
            yield Shortfall(f"no sum of squares was found that bounds {self.name} by E")
        else:
            offsets = tuple(-sign * self._error for sign in given.errors.signs)
            upper = Given(given.reduced.plan, offsets, partial(_generator, field), solution)
            for exact in exact_solutions(self._plan, found.solution, GREAT_EFFORT, digits, watch, upper):
                yield Shortfall(exact.reason) if isinstance(exact, Miss) else given.exact(exact, best.errors)

    def _vanishing(self) -> Draft | None:
        """Version 1 proves E = 0 only with rational coefficients. Version 2 takes those of p."""
        derived, z = requirements(self._problem), Membership(self._problem, self._p.expression).coefficients
        return proof_of_no_error(self._problem, derived, survey(derived, self._settings), z)


def _generator(field: Root | None) -> arb:
    """Return the generator to the working precision. Without a field, its name stands for nothing."""
    with ctx.workprec(2 * ctx.prec):
        return generator_ball(field) if field else arb(0)


def _stand_in(error: fmpq_mpoly, field: Root | None) -> fmpq_mpoly:
    """Return P with rational coefficients, so close that no stage can tell the difference."""
    with ctx.workprec(bits(1.5 * MOST_DIGITS)):
        generator, terms = _generator(field), field_coefficients(error).items()
        near = {k: c[0] if c.degree() < 1 else rational(arb_poly(c.coeffs())(generator)) for k, c in terms}
        return ring(error.context().names()[:-1]).from_dict(near)


def highest_points(plan: Plan, errors: ErrorSpace, bound: fmpq, digits: int) -> Iterator[AlgebraicPoint]:
    """Yield ever finer roundings of the highest peak of the origin P, if that seems to be above the bound."""
    polynomial, found = errors.origin, list[tuple[float, extrema.FacePoint]]()
    if polynomial == 0:
        return
    charts, degree = [goal.chart for goal in plan.task.goals], int(polynomial.total_degree())
    size = rational(magnitude(*(chart.coordinates([chart.form(polynomial, degree)])[1] for chart in charts)))
    for k, goal in enumerate(plan.task.goals):
        height_function = extrema.HeightFunction(k, goal, errors.signs[plan.places[k]] * polynomial / size)
        sites = height_function.distinct(*height_function.search(STARTS, 0))
        found += zip(height_function.heights(np.array([site.local for site in sites])), sites) if sites else []
    found.sort(key=lambda pair: -pair[0])
    faces, peaks = [PeakPolisher(goal, polynomial / size) for goal in plan.task.goals], []
    for height, site in found[:MOST_PEAKS]:
        if height > found[0][0] - DOUBLE_ACCURACY:
            local = faces[site.goal].polish([rational(arb(x)) for x in site.local], site.active, digits)
            peaks.append((abs(polynomial(*charts[site.goal].point(local))), local, site))
    for value, local, site in sorted(peaks, key=lambda peak: -peak[0])[:3]:
        rounder, places = Rounder(plan.task.goals[site.goal]), 1
        while value > bound and places < 2 * digits:
            yield from filter(None, [point_near(rounder, local, site.active, places)])
            places *= 2
