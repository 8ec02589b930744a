"""The upper proof: the relaxation's squares and its z, rounded finely enough that the remainder is negligible.

Raising c covers the remainder only where the scale is a positive constant. Elsewhere a tiny share of a strictly
feasible point is mixed in, whose margins cover it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb, arb_mat, fmpq, fmpq_mpoly

from certify.algebra.decimals import grid_below, nearest
from certify.cells.planning import Plan
from certify.certificate.proofs import EquationMultiple, NonnegativeSum, Square, SquareBlock
from certify.rounding.enclosure import UpperProof
from relax.precise import column, log10, rational
from relax.program.chart import Box, Chart
from relax.program.semidefinite import Block, Level, SumsOfSquares
from relax.program.task import Unknowns
from relax.solver.solve import Solution

# The bound leaves this share of its last digit for the remainder. Each of four kinds of rounding may use a fifth of it.
RESERVE = fmpq(1, 10)
ALLOWANCE = RESERVE / 5
# On a simplex, a remainder that is small in a frame has Bernstein coefficients that are about so many digits larger for
# each degree past the first few, which the guard digits cover. This was measured up to degree 40.
BERNSTEIN_DIGITS, GUARDED_DEGREE = 0.6, 10


@dataclass(frozen=True)
class StrictPoint:
    """A proof, found at this level, that holds even if each goal's slack is lowered by its margin.

    The margins are this share of the sizes that the slacks have at its bound.
    """

    proof: UpperProof
    margins: tuple[fmpq, ...]
    share: fmpq
    level: int

    def lost_digits(self, c: fmpq) -> float:
        """Return how many more digits a solution with this c needs, for so small a share of the margins to cover it."""
        return max(0.0, log10(self.proof.bound / (c * self.share)))


def size_on(box: Box, polynomial: fmpq_mpoly) -> fmpq:
    """Return the checker's bound for the polynomial on the box: the sum of its terms' bounds."""
    absolute = polynomial.context().from_dict({e: abs(c) for e, c in polynomial.terms()})
    return absolute(*(max(abs(a), abs(b)) for a, b in box))


def lost_digits(plan: Plan, program: Level) -> float:
    """Return how many more digits a solution needs, for the checker's bound on its remainder to be as small."""
    degree = max((rows.degree for rows in program.rows if rows.goal.chart.barycentric), default=0)
    return monomial_digits(plan, program) + BERNSTEIN_DIGITS * max(0, degree - GUARDED_DEGREE)


def monomial_digits(plan: Plan, program: Level) -> float:
    """Return by how many digits the checker's bound on a remainder can exceed its size in a chart.

    The chart may be another cell's, as z is read off the equations of one cell and then used on all.
    """

    def growth(chart: Chart, box: Box) -> float:
        sizes = [size_on(box, t) for t in chart.functions]
        return log10(sum(sizes)) / 2 if chart.barycentric else log10(2 * max(sizes) + fmpq(1, 2))

    cells = [(goal.offset.context(), cell.proved.box) for goal, cell in zip(plan.task.goals, plan.cells)]
    return max(
        rows.degree * growth(rows.goal.chart, box)
        for rows in program.rows
        for context, box in cells
        if context is rows.goal.offset.context()
    )


def remainders(plan: Plan, solution: Solution, factors: Sequence[arb_mat], u: Unknowns) -> list[fmpq]:
    """Return about the checker's bound on what each goal's squares miss."""
    equations, program, sizes = solution.equations, solution.equations.program, []
    free = (arb_mat(program.free_columns).transpose() * column(program.vector(u))).entries()
    misses = [rational(x * equations.unit + y) for x, y in zip(equations.rows(factors), free)]
    for cell, rows in zip(plan.cells, program.rows):
        chart, pairs = rows.goal.chart, zip(rows.orbits, misses[rows.first :])
        form = {e: sign * miss / len(members) for members, miss in pairs for e, sign in members.items()}
        sizes.append(size_on(cell.proved.box, chart.polynomial(chart.ring.from_dict(form))))
    return sizes


def block_basis(plan: Plan, block: Block) -> tuple[fmpq_mpoly, ...]:
    """Return the block's basis as polynomials in its goal's variables."""
    chart = plan.task.goals[block.goal].chart
    return tuple(chart.polynomial(chart.ring.from_dict(member)) for member in block.summand.basis)


def block_multiplier(plan: Plan, block: Block) -> tuple[int, ...]:
    """Return the certificate's indices of the constraints that multiply the block."""
    goal, cell = plan.task.goals[block.goal], plan.cells[block.goal].proved
    return tuple(cell.index((*goal.inequalities, *goal.implied)[i]) for i in block.summand.constraints)


def goal_sums(
    plan: Plan, program: Level, blocks: Sequence[tuple[int, SquareBlock]], multiples: Sequence[fmpq | fmpq_mpoly]
) -> list[NonnegativeSum]:
    """Return each goal's sum, from blocks with their goals and a coefficient for each of the program's multiples.

    A coefficient that is not rational belongs to a ring with its goal's variables.
    """
    factors: list[dict[int, fmpq_mpoly]] = [{} for _ in plan.cells]
    for multiple, coefficient in zip(program.multiples, multiples, strict=True):
        goal, by_equation = plan.task.goals[multiple.goal], factors[multiple.goal]
        factor = goal.chart.polynomial(multiple.factor)
        if isinstance(coefficient, fmpq_mpoly):
            factor = factor.project_to_context(coefficient.context())
        index = plan.cells[multiple.goal].proved.index(goal.equations[multiple.equation])
        by_equation[index] = by_equation.get(index, 0) + coefficient * factor
    return [
        NonnegativeSum(
            tuple(block for goal, block in blocks if goal == k and block.squares),
            tuple(EquationMultiple(index, factor) for index, factor in by_equation.items() if factor != 0),
        )
        for k, by_equation in enumerate(factors)
    ]


def _block(plan: Plan, block: Block, factor: arb_mat, unit: arb, allowance: fmpq) -> SquareBlock:
    """Round one block, so that its sum moves by less than the allowance on the box."""
    goal, box = plan.task.goals[block.goal], plan.cells[block.goal].proved.box
    basis = block_basis(plan, block)
    sizes = [size_on(box, member) for member in basis]
    multiplier = size_on(box, goal.chart.polynomial(block.summand.multiplier))
    columns = (factor.transpose() * (unit * block.unit).sqrt()).tolist()
    terms = (abs(c) * size for entries in columns for c, size in zip(entries, sizes))
    reach = sum(terms, arb(allowance / multiplier).sqrt())
    grid = grid_below(allowance / (2 * multiplier * reach * sum(sizes)))
    scale, weight = arb(1 / grid), grid * grid
    rows = [tuple(rational(c * scale + 0.5).floor() for c in entries) for entries in columns]
    return SquareBlock(block_multiplier(plan, block), basis, tuple(Square(weight, row) for row in rows))


def _rounded(plan: Plan, value: fmpq, terms: dict[int, fmpq_mpoly], allowances: Sequence[fmpq]) -> fmpq:
    """Round a coefficient, so that its term in each of these goals moves by less than the goal's allowance."""
    grids = [allowances[k] / size_on(plan.cells[k].proved.box, term) for k, term in terms.items() if term != 0]
    return nearest(value, grid_below(min(grids))) if grids else fmpq(0)


def _rounded_unknowns(plan: Plan, program: Level, u: Unknowns, allowances: Sequence[fmpq]) -> Unknowns:
    goals, count = plan.task.goals, max(1, len(u.z), len(u.multiples))
    shares, multiples = [allowance / count for allowance in allowances], []
    for m, value in zip(program.multiples, u.multiples):
        term = goals[m.goal].chart.polynomial(m.factor) * goals[m.goal].equations[m.equation]
        multiples.append(_rounded(plan, value, {m.goal: term}, shares))
    z = (_rounded(plan, x, {k: goal.slopes[j] for k, goal in enumerate(goals)}, shares) for j, x in enumerate(u.z))
    return Unknowns(u.c, tuple(z), tuple(multiples))


def _gains(plan: Plan, c: fmpq, strict: StrictPoint | None) -> list[fmpq]:
    """Return what the constant term of each goal's remainder gains, as the bound rises by 1 above c."""
    if strict:
        return [margin / (strict.proof.bound - c) for margin in strict.margins]
    return [goal.scale.leading_coefficient() for goal in plan.task.goals]


def provable(plan: Plan, solution: Solution, factors: Sequence[arb_mat], strict: StrictPoint | None) -> fmpq:
    """Return about the least bound that covers the remainders. It is above c only where the solver has stalled."""
    u = solution.unknowns(factors)
    if strict and u.c >= strict.proof.bound:
        return strict.proof.bound
    misses = zip(remainders(plan, solution, factors, u), _gains(plan, u.c, strict))
    return abs(u.c) + max(miss / gain for miss, gain in misses)


def round_upper(plan: Plan, squares: SumsOfSquares, least: fmpq, ulp: fmpq, strict: StrictPoint | None) -> UpperProof:
    """Return a proof of the first multiple of ulp that leaves the reserve above the least provable bound."""
    program, u, factors, unit = squares.level, squares.u, squares.factors, squares.unit
    bound = (least / ulp + RESERVE).ceil() * ulp
    if strict and bound >= strict.proof.bound:
        return strict.proof
    allowances, share = [ALLOWANCE * ulp * gain for gain in _gains(plan, u.c, strict)], fmpq(0)
    if strict:
        rise = strict.proof.bound - u.c
        scales = {k: rise * goal.scale for k, goal in enumerate(plan.task.goals)}
        share = _rounded(plan, (bound - u.c) / rise, scales, allowances)
        z = tuple(x + share * (y - x) for x, y in zip(u.z, strict.proof.coefficients))
        u, unit = Unknowns(u.c, z, tuple((1 - share) * x for x in u.multiples)), unit * (1 - share)
    u = _rounded_unknowns(plan, program, u, allowances)
    blocks = [
        (block.goal, _block(plan, block, factor, unit, allowances[block.goal] / len(factors)))
        for block, factor in zip(program.blocks, factors)
        if factor.ncols()
    ]
    sums = goal_sums(plan, program, blocks, u.multiples)
    if strict:
        sums = [_mixed(each, share, strict.proof.inequalities[i].sum) for each, i in zip(sums, plan.places)]
    return UpperProof(bound, u.z, plan.inequalities(plan.slacks(bound, u.z), sums))


def _mixed(first: NonnegativeSum, share: fmpq, other: NonnegativeSum) -> NonnegativeSum:
    multiples = (replace(multiple, factor=share * multiple.factor) for multiple in other.multiples)
    blocks = (block.times(share) for block in other.blocks)
    return NonnegativeSum((*first.blocks, *blocks), (*first.multiples, *multiples))
