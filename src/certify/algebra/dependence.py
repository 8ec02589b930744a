"""Linear dependence between columns of real constants: found in balls, and then proved by exact identities."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpq_mpoly_ctx

from certify.algebra.elimination import constant_scalars, eliminate
from certify.errors import Rejected
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Expression, add, multiply, rational_value

# A fraction is believed if it takes this many bits fewer to write than the number is known to.
SIGNIFICANT_BITS = 32
# Each pivot that is not rational makes the text of a solution about eight times as long.
MAX_IRRATIONAL_PIVOTS = 4
CONSTANT_TERM = -1  # Its key in an equation, whose other keys are the columns' numbers.

Column = Sequence[Expression]
# Returns a constant that is probably the number in the ball, or None.
Recogniser = Callable[[arb], Expression | None]


@dataclass(frozen=True)
class Echelon:
    """`pivots` maps each column that is proved independent of those before it to the row of its pivot.

    `lost` is how many bits of the working precision the least accurate pivot has lost.
    """

    pivots: dict[int, int]
    lost: int


def echelon(rows: Sequence[Sequence[arb]], merit: Callable[[int, arb], tuple[int, arb]] | None = None) -> Echelon:
    """Eliminate column by column, each time at the row whose entry has the greatest merit(row, size), or size.

    Adding multiples of earlier columns to a column does not change what is left of it. So the same rows are chosen for
    ill-conditioned columns, such as the monomials, as for their orthogonalisation.
    """
    columns = [arb_poly(list(column)) for column in zip(*rows)]  # FLINT's quickest vectors
    unused, pivots, lost = set(range(len(rows))), {}, 0
    for j, column in enumerate(columns):
        sizes = {i: abs(entry.mid()) for i in sorted(unused) if not (entry := column[i]).contains(0)}
        if sizes:
            pivots[j] = row = max(sizes, key=lambda i: merit(i, sizes[i]) if merit else (0, sizes[i]))  # noqa: B023
            unused.remove(row)
            lost = max(lost, ctx.prec - column[row].rel_accuracy_bits())
            unit = column * (1 / column[row])
            columns[j + 1 :] = [later - unit * later[row] for later in columns[j + 1 :]]
    return Echelon(pivots, lost)


def simple_fraction(ball: arb) -> fmpq | None:
    """Return a fraction in the ball that is too short to lie there by chance, if there is one."""
    if ball.contains(0):
        return fmpq(0)
    rest, (p, q), (before_p, before_q) = ball.mid().fmpq(), (1, 0), (0, 1)
    allowed = min(ball.rel_accuracy_bits(), ctx.prec) - SIGNIFICANT_BITS
    while True:
        whole = int(rest.floor())
        (p, q), (before_p, before_q) = (whole * p + before_p, whole * q + before_q), (p, q)
        if p.bit_length() + q.bit_length() > allowed:
            return None
        if rest == whole or ball.overlaps(arb(fmpq(p, q))):
            return fmpq(p, q)
        rest = 1 / (rest - whole)


def combinations(
    columns: Sequence[Column], targets: Sequence[Column], recognise: Recogniser | None = None
) -> list[list[Expression]] | None:
    """Return for each target the c with sum(c[j] * columns[j]) = target, or None unless all of that is proved.

    The columns must be independent. All entries are values in one ring, as `value_at` returns them.
    """
    if not targets:
        return []
    rows, n = [[column[i] for column in (*columns, *targets)] for i in range(len(targets[0]))], len(columns)
    chosen = list(echelon([list(map(ball_of, row[:n])) for row in rows]).pivots.values())
    if len(chosen) < n:
        return None
    numbers = [[number for u in row if (number := rational_value(u)) is not None] for row in rows]
    if n and all(len(row) == n + len(targets) for row in numbers):
        return _of_rationals(numbers, chosen, targets[0][0].context())
    found = _rational_solutions([rows[i] for i in chosen], n) if n else [[] for _ in targets]
    if found is None:
        balls = [list(map(ball_of, rows[i])) for i in chosen]
        square, sides = (arb_mat([row[part] for row in balls]) for part in (slice(n), slice(n, None)))
        near = square.solve(sides, nonstop=True).transpose().tolist()
        guesses = [_solution(columns, target, x, recognise) for target, x in zip(targets, near)]
        found = [guess for guess in guesses if guess is not None]
    return found if len(found) == len(targets) and all(map(_holds, [columns] * len(found), found, targets)) else None


def _of_rationals(rows: list[list[fmpq]], chosen: list[int], context: fmpq_mpoly_ctx) -> list[list[Expression]] | None:
    """Return the same for rows of rationals, of which the chosen ones are independent. Short factors are found fast."""
    n = len(chosen)
    factors = fmpq_mat([rows[i][:n] for i in chosen]).solve(fmpq_mat([rows[i][n:] for i in chosen]))
    if fmpq_mat([row[:n] for row in rows]) * factors != fmpq_mat([row[n:] for row in rows]):
        return None
    return [list(map(context.constant, column)) for column in factors.transpose().tolist()]


def _excess(columns: Sequence[Column], factors: Mapping[int, Expression], target: Column) -> Iterator[Expression]:
    """Yield the entries of sum(factors[j] * columns[j]) - target."""
    for i, entry in enumerate(target):
        pairs = ((c, columns[j][i]) for j, c in factors.items() if rational_value(c) != 0)
        yield add(*(multiply(c, u) for c, u in pairs if rational_value(u) != 0), -entry)


def _holds(columns: Sequence[Column], factors: Sequence[Expression], target: Column) -> bool:
    try:
        return not any(map(sign, _excess(columns, dict(enumerate(factors)), target)))
    except Rejected:
        return False


def _rational_solutions(rows: Sequence[Column], n: int) -> list[list[Expression]] | None:
    """Solve n equations, whose first n entries are the matrix, if all of those are rational."""
    entries = [number for row in rows for u in row[:n] if (number := rational_value(u)) is not None]
    if len(entries) < n * n:
        return None
    context, inverse = rows[0][0].context(), fmpq_mat(n, n, entries).inv().tolist()
    return [
        [add(*(multiply(context.constant(c), u) for c, u in zip(line, side) if c)) for line in inverse]
        for side in list(zip(*rows))[n:]
    ]


def _solution(
    columns: Sequence[Column], target: Column, near: Sequence[arb], recognise: Recogniser | None
) -> list[Expression] | None:
    """Recognise the factors from their balls, and solve for those that are left."""
    if not all(x.is_finite() for x in near):
        return None
    context = target[0].context()
    fractions = map(simple_fraction, near)
    guesses = [context.constant(c) if c is not None else recognise and recognise(x) for c, x in zip(fractions, near)]
    known = {j: c for j, c in enumerate(guesses) if c is not None}
    if unknown := [j for j in range(len(columns)) if j not in known]:
        rests = enumerate(_excess(columns, known, target))
        solution = _solved([{j: columns[j][i] for j in unknown} | {CONSTANT_TERM: rest} for i, rest in rests])
        if len(solution) < len(unknown):
            return None
        known |= {j: row.get(CONSTANT_TERM, context.constant(0)) for j, row in solution.items()}
    return [known[j] for j in range(len(columns))]


def _solved(equations: list[dict[int, Expression]]) -> dict[int, dict[int, Expression]]:
    """Solve consistent equations as far as MAX_IRRATIONAL_PIVOTS allows. Balls show that a pivot is not 0."""
    irrational_pivots = 0

    def rational_first(rows: list[dict[int, Expression]]) -> tuple[int, int] | None:
        nonlocal irrational_pivots
        entries = ((i, j, u) for i, row in enumerate(rows) for j, u in row.items() if j != CONSTANT_TERM)
        pivots = [(rational_value(u) is None, i, j) for i, j, u in entries if not ball_of(u).contains(0)]
        if not pivots:
            return None
        is_irrational, i, j = min(pivots)
        irrational_pivots += is_irrational
        return (i, j) if irrational_pivots <= MAX_IRRATIONAL_PIVOTS else None

    solution: dict[int, dict[int, Expression]] = {}
    eliminate(constant_scalars(lambda u: rational_value(u) == 0), equations, rational_first, solution)
    return solution
