"""A problem as the paper's sequence of relaxations: which levels can be solved, and what one of them gives."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import comb

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import archimedean, bound
from certify.cells.bounding.frame import oblique_coordinates
from certify.errors import InputError
from certify.paper.affine import dimension, errors_of, highest_degree, require_polynomial
from certify.paper.result import DIGITS, PLACES, Relaxation
from certify.present.formulas.description import statement
from certify.present.signature import Atom
from certify.present.values.decimals import fraction, magnitude, rational, rounded
from certify.problem.statement import Exponent, Problem, ring
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation.reductions.dropping import without_empty_pieces
from relax.paper.atoms import RankTest, rank_test
from relax.paper.basis import Basis
from relax.paper.module import Module, degree_of
from relax.paper.space import Space, conditioned, constraint_terms
from relax.program.chart import Chart, terms

# Sizes count the unknown entries of the Gram matrices. Without a level, none past the first is tried above QUICK.
QUICK, LARGEST = 7_000, 300_000
# Clarabel holds a dense square for each Gram matrix, one row for each unknown. Past the first total of their
# entries SCS is faster on a ball. At the second Clarabel needs about 4 GiB.
CLARABEL_SLOWER, CLARABEL_LARGEST = 500_000, 55_000_000
# The most coefficients in a basis of the approximants, which is prepared exactly.
LARGEST_SPACE = 1_000_000
# The solvers resolve values down to about this share of the size of f - p on the pieces' boxes.
RESOLUTION = 1e-7
# A value counts as solved if its estimated relative error is below this.
ACCURACY = 1e-4
# Atoms of two pieces are one point if they are this near in both charts: about the root of the solver's accuracy.
SAME_ATOM = fmpq(1, 1000)


class Hierarchy:
    """The pieces that are not empty, each in coordinates of its own. A bad domain raises InputError."""

    def __init__(self, problem: Problem) -> None:
        require_polynomial(problem)
        self.problem, self.d = problem, len(problem.variables)
        self.degree = highest_degree(problem)
        self.boxes, self.charts, self.modules, self.ball_added = [], [], [], False
        for piece in without_empty_pieces(problem).domain:
            bounding = bound(piece, problem.variables)
            one, *upright = Chart.of_box(ring(problem.variables), bounding.box).functions
            chart = Chart((one, *oblique_coordinates(piece.constraints, bounding.hull, upright)), barycentric=False)
            self.boxes.append(bounding.box)
            self.charts.append(chart)
            inequalities = piece.inequalities
            if not archimedean(piece, problem.variables):
                inequalities += (self.d - sum(u**2 for u in chart.functions[1:]),)
                self.ball_added = True
            kinds = (tuple(constraint_terms(chart, g) for g in kind) for kind in (inequalities, piece.equations))
            self.modules.append(Module(self.d, *kinds))
        self.lowest = max(module.lowest_level(self.degree) for module in self.modules)

    def _unknowns(self, level: int) -> list[int]:
        orders = (order for module in self.modules for order in module.orders(module.top_degree(level)))
        return 2 * [comb(comb(order + self.d, self.d) + 1, 2) for order in orders]

    def _fits(self, level: int, solver: str | None) -> bool:
        unknowns = self._unknowns(level)
        return sum(unknowns) <= LARGEST and (solver != "clarabel" or sum(n * n for n in unknowns) <= CLARABEL_LARGEST)

    def _default_solver(self, level: int) -> str:
        """Return Clarabel wherever it fits, as SCS stalls on polytopes, but SCS for a large program on a quadric."""
        degrees = {tuple(map(degree_of, (*module.inequalities, *module.equations))) for module in self.modules}
        most = CLARABEL_SLOWER if degrees == {(2,)} else CLARABEL_LARGEST
        return "clarabel" if sum(n * n for n in self._unknowns(level)) <= most else "scs"

    def is_quick(self, level: int) -> bool:
        """Say whether the level takes only seconds."""
        return sum(self._unknowns(level)) <= QUICK

    def require(self, level: int, solver: str | None) -> None:
        """Raise InputError if the level is too low for the degrees, or its programs are too large."""
        if level < self.lowest:
            what = "the degrees of f and the domain"
            raise InputError(f"level={level} is too low for {what}: the lowest is {self.lowest}")
        if self.degree < 0:
            return
        space = dimension(self.problem) * comb(self.degree + self.d, self.d) * len(self.charts)
        if space > LARGEST_SPACE or not self._fits(self.lowest, None):
            raise InputError("the problem is too large for the paper's relaxation at any level: try it without `relax`")
        if not self._fits(level, solver):
            remedies = [f"the highest is {t}" for t in range(self.lowest, level) if self._fits(t, solver)][-1:]
            remedies += ["--solver scs takes this one"] * self._fits(level, None)
            whose = "Clarabel" if solver == "clarabel" else "this problem"
            raise InputError(f"level={level} is too large for {whose}: {', and '.join(remedies)}")

    @cached_property
    def _space(self) -> Space:
        return conditioned(*errors_of(self.problem), self.charts, self.degree)

    def at(self, level: int, solver: str | None) -> Relaxation:
        """Return the relaxation at a level that `require` accepts."""
        problem = self.problem
        solver = solver or self._default_solver(level)
        blank = Relaxation(statement(problem), problem.variables, level, solver, self.ball_added)
        if self.degree < 0:
            coefficients = {e: fraction(c) for e, c in terms(problem.polynomial).items()}
            return replace(blank, primal=Fraction(0), dual=Fraction(0), coefficients=coefficients, is_zero=True)
        from relax.paper.program import solve
        from relax.solver.backend import Infeasible, Unsolved

        bases = [Basis(self.d, module.top_degree(level)) for module in self.modules]
        other = "scs" if solver == "clarabel" else "clarabel"
        advice = "try another level" + f", or --solver {other}" * self._fits(level, other)
        try:
            with quiet_doubles():
                optimum = solve(list(zip(self.modules, bases, self._space.matrices)), solver)
        except Infeasible:
            return replace(blank, shortfall=f"the solver finds no finite bound at level {level}: try a higher level")
        except Unsolved:
            return replace(blank, shortfall=f"the solver failed at level {level}: {advice}")
        scale = fraction(self._space.scale)
        primal, dual = (Fraction(rounded(scale * Fraction(value), DIGITS)) for value in (optimum.primal, optimum.dual))
        p = problem.polynomial - self._space.polynomial(optimum.z) / problem.polynomial_weight
        coefficients, cancelled = self._decimals(p)
        found = replace(blank, primal=primal, dual=dual, coefficients=coefficients, cancelled=cancelled)
        if abs(optimum.primal) < RESOLUTION and optimum.defect < 10 * RESOLUTION:
            return replace(found, is_zero=True)
        if not optimum.defect < ACCURACY * optimum.primal:
            return replace(found, shortfall=f"the solver did not converge, so the values may be far off: {advice}")
        tests = {
            (piece, sign): rank_test(moments, self.modules[piece], bases[piece], self.degree)
            for (piece, sign), moments in optimum.moments.items()
        }
        flat = all(test.order is not None for test in tests.values())
        ranks = tuple(test.ranks for test in tests.values())
        return replace(found, flat=flat, ranks=ranks, signature=self._signature(tests))

    def _signature(self, tests: dict[tuple[int, int], RankTest]) -> tuple[Atom, ...]:
        """Return the atoms in x, after rounding their local coordinates, unless some piece and sign has failed."""
        found = []
        for (piece, sign), test in tests.items():
            if test.atoms is None:
                return ()
            for *local, weight in test.atoms.tolist():
                point = self.charts[piece].point([fmpq(round(u * 10**PLACES), 10**PLACES) for u in local])
                found.append((piece, Atom(tuple(map(fraction, point)), sign, Fraction(weight))))
        return _normalised(self._merged(found)) if found else ()

    def _merged(self, found: list[tuple[int, Atom]]) -> list[Atom]:
        """Return the atoms of the pieces with each point once. Pieces that overlap each have a share of its weight."""
        merged: list[tuple[int, Atom]] = []
        for piece, atom in found:
            for i, (earlier, other) in enumerate(merged):
                if piece != earlier and atom.sign == other.sign and self._coincide(atom, other, (piece, earlier)):
                    heavier = max(atom, other, key=lambda each: each.weight)
                    merged[i] = earlier, replace(heavier, weight=atom.weight + other.weight)
                    break
            else:
                merged.append((piece, atom))
        return [atom for _, atom in merged]

    def _coincide(self, atom: Atom, other: Atom, pieces: tuple[int, int]) -> bool:
        a, b = (list(map(rational, each.point)) for each in (atom, other))
        return all(abs(u(*a) - u(*b)) <= SAME_ATOM for piece in pieces for u in self.charts[piece].functions[1:])

    def _decimals(self, p: fmpq_mpoly) -> tuple[dict[Exponent, Fraction], int]:
        """Round each term to a share of the size of f - p. Also return by how many digits the terms exceed it."""
        corner = [max(abs(end) for box in self.boxes for end in box[i]) for i in range(self.d)]
        coefficients, largest = {}, Fraction(1)
        for e, c in terms(p).items():
            size = fraction(self._space.scale / p.context().term(1, e)(*corner))
            step = Fraction(10) ** (magnitude(size) - DIGITS)
            coefficients[e] = round(fraction(c) / step) * step
            largest = max(largest, abs(fraction(c)) / size)
        return {e: c for e, c in coefficients.items() if c}, magnitude(largest)


def _normalised(found: list[Atom]) -> tuple[Atom, ...]:
    """Return the atoms, positive and heavy ones first, with decimal weights that sum to one."""
    mass = sum(atom.weight for atom in found)
    found = [replace(atom, weight=Fraction(rounded(atom.weight / mass, PLACES))) for atom in found]
    found.sort(key=lambda atom: (atom.sign, atom.weight, atom.point), reverse=True)
    return replace(found[0], weight=Fraction(1) - sum(atom.weight for atom in found[1:])), *found[1:]
