"""The semidefinite program of a task, with exact data.

Each goal has a row for each orbit of monomials, and reads   A(X) + b + B u = 0.   Here X is the Gram matrices, b is
minus the offset, and u holds c, the multiples of the equations and z, so B has minus the scale and the slopes. The dual
variable y is the moments: A*(y) is positive semidefinite and B'y = (-1, 0, ..., 0), so y = y0 + N w for a free w.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_mpoly

from relax.linear import pivots
from relax.program.chart import forms, root_multinomial, terms
from relax.program.cone import Summand, cone_degree, summands
from relax.program.sampling import sampled_images
from relax.program.symmetry import Combination, Exponent, Map, orbit_sums
from relax.program.task import Goal, Task, Unknowns

LARGEST = 130_000_000  # The solver holds a few dense arrays of rows * Gram entries doubles. This many fit in 4 GiB.
MOST_MONOMIALS = 200_000  # Listing the monomials of one identity takes too long beyond this many.


class TooLarge(Exception):
    """The program would not fit in memory."""


class Rows:
    """The rows of one goal: each adds up a form's coefficients, with signs, over an orbit of monomials."""

    def __init__(self, goal: Goal, degree: int, first: int) -> None:
        count = goal.chart.d + 1
        if math.comb(degree + count - 1, degree) > MOST_MONOMIALS:
            raise TooLarge
        self.goal, self.degree, self.first = goal, degree, first
        maps = [goal.chart.map(g) for g in goal.maps]
        self.orbits = orbit_sums(forms(count, degree), [(g, 1) for g in maps])
        self.places = slice(first, first + len(self.orbits))  # Where these rows lie among the program's.
        # All that the orbits depend on, so that goals with one shape can share their sample points.
        self.shape = goal.chart.d, goal.chart.barycentric, degree, tuple(maps)
        self._first_members = {next(iter(members)): row for row, members in enumerate(self.orbits)}
        self._radix = (degree + 1) ** np.arange(count)
        table = [(*e, first + row, sign) for row, members in enumerate(self.orbits) for e, sign in members.items()]
        entries = np.array(table)
        codes = entries[:, :count] @ self._radix
        order = np.argsort(codes)
        self._codes, self._rows, self._signs = codes[order], entries[order, count], entries[order, count + 1]

    def shifts(self) -> list[int]:
        """Return n for each row such that its moment is about 2^-n: on a simplex the monomials are small."""
        barycentric = self.goal.chart.barycentric
        return [2 * (root_multinomial(next(iter(orbit))).bit_length() - 1) * barycentric for orbit in self.orbits]

    def of_invariant(self, polynomial: fmpq_mpoly) -> list[fmpq]:
        """Return the rows of a polynomial in x that the goal's maps fix."""
        form = self.goal.chart.form(polynomial, self.degree)
        values = [fmpq(0)] * len(self.orbits)
        for exponent, c in form.terms():
            if (row := self._first_members.get(exponent)) is not None:
                values[row] = len(self.orbits[row]) * c
        return values

    def of_products(
        self, multiplier: dict[Exponent, int], left: Sequence[Combination], right: Sequence[Combination]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return rows, columns and integers: column i * len(right) + j holds multiplier * left[i] * right[j]."""
        (i, left_codes, a), (j, right_codes, b) = (
            np.array([(k, np.dot(e, self._radix), c) for k, v in enumerate(side) for e, c in v.items()]).T
            for side in (left, right)
        )
        width = len(left) * len(right)
        columns, codes = np.add.outer(i * len(right), j).ravel(), np.add.outer(left_codes, right_codes).ravel()
        keys, values = [], []
        for e, coefficient in multiplier.items():
            shifted = codes + np.dot(e, self._radix)
            at = np.searchsorted(self._codes, shifted).clip(max=len(self._codes) - 1)
            counts = np.outer(a, b).ravel() * self._signs[at] * (self._codes[at] == shifted)
            distinct, place = np.unique(self._rows[at] * width + columns, return_inverse=True)
            keys.append(distinct)
            values.append(np.bincount(place, counts).astype(np.int64).astype(object) * coefficient)
        distinct, place = np.unique(np.concatenate(keys), return_inverse=True)
        total = np.zeros(len(distinct), dtype=object)
        np.add.at(total, place, np.concatenate(values))
        kept = total != 0
        return distinct[kept] // width, distinct[kept] % width, total[kept]


@dataclass(frozen=True)
class Block:
    """A's part for one Gram matrix, sparse. It stands for `unit` times the summand, which makes its values integers.

    If the goal is solved at samples, `images` has one map of the chart for each distinct image of the summand.
    """

    goal: int
    summand: Summand
    images: Sequence[Map]
    unit: fmpq
    entries: Callable[[], tuple[np.ndarray, np.ndarray, np.ndarray]]  # Computed when they are first needed.

    @property
    def rows(self) -> np.ndarray:
        return self.entries()[0]

    @property
    def columns(self) -> np.ndarray:
        return self.entries()[1]

    @property
    def values(self) -> np.ndarray:
        return self.entries()[2]

    @property
    def size(self) -> int:
        """The order of the Gram matrix."""
        return len(self.summand.basis)

    @cached_property
    def root_bits(self) -> int:
        """Half the bits of the longest value. To fit in doubles, A is held times 4^-this, and G times 2^this."""
        return int(np.abs(self.values).max(initial=1)).bit_length() // 2

    def adjoint(self, moments: np.ndarray) -> arb_mat:
        """Return the localising matrix of the moments, which are long floats."""
        entries = np.zeros(self.size**2, dtype=object)
        np.add.at(entries, self.columns, self.values * moments[self.rows])
        return arb_mat(self.size, self.size, entries.tolist())


@dataclass(frozen=True)
class Multiple:
    """A column of B: one of a goal's equations times a form in the chart."""

    goal: int
    equation: int
    factor: fmpq_mpoly


def _integral(form: fmpq_mpoly) -> tuple[fmpq, dict[Exponent, int]]:
    coefficients = terms(form)
    denominator = math.lcm(*(int(c.q) for c in coefficients.values()))
    unit = fmpq(denominator, math.gcd(*(int(c.p) for c in coefficients.values())))
    return unit, {e: int(c * unit) for e, c in coefficients.items()}


class Level:
    """The task at one level, as far as its rows and blocks. It has no `multiples` of equations."""

    def __init__(self, task: Task, level: int) -> None:
        self.task, self.multiples = task, list[Multiple]()
        self.rows: list[Rows] = []
        self.row_count = 0
        for goal in task.goals:
            self.rows.append(Rows(goal, cone_degree(goal, level), self.row_count))
            self.row_count += len(self.rows[-1].orbits)
        if self.row_count**2 * 8 > LARGEST:
            raise TooLarge
        cones = [list(summands(rows.goal, rows.degree, level)) for rows in self.rows]
        images = [sampled_images(rows.goal, len(rows.orbits), cone) for rows, cone in zip(self.rows, cones)]
        costs = [len(rows.orbits) * sum(len(s.basis) ** 2 for s in cone) for rows, cone in zip(self.rows, cones)]
        self.cost, self.sampled = sum(costs), [each is not None for each in images]
        if sum(cost for cost, sampled in zip(costs, self.sampled) if not sampled) > LARGEST:
            raise TooLarge
        blocks = []
        for k, cone in enumerate(cones):
            for summand, maps in zip(cone, images[k] or itertools.repeat(())):
                unit, multiplier = _integral(summand.multiplier)
                entries = cache(partial(self.rows[k].of_products, multiplier, summand.basis, summand.basis))
                blocks.append(Block(k, summand, maps, unit, entries))
        self.blocks = sorted(blocks, key=lambda block: block.size)
        self.block_indices = [[j for j, block in enumerate(self.blocks) if block.goal == k] for k in range(len(cones))]


@dataclass(frozen=True)
class SumsOfSquares:
    """All that an upper proof needs: the unknowns, and each block's Gram matrix as unit * R R'."""

    level: Level
    u: Unknowns
    factors: Sequence[arb_mat]
    unit: arb


class Program(Level):
    """A level with b and B. B keeps only independent columns: that of c, those of `multiples`, and `z_columns`.

    An entry of z that has no column is 0, as the others can do all that it does.
    """

    def __init__(self, task: Task, level: int) -> None:
        super().__init__(task, level)
        self.b = self.column([goal.offset for goal in task.goals])
        scale = self.column([goal.scale for goal in task.goals])
        slopes = zip(*(goal.slopes for goal in task.goals), strict=True)
        multiples = self._multiples()
        columns = [scale, *(values for _, values in multiples), *map(self.column, slopes)]
        _, kept = pivots(fmpq_mat(columns).transpose())
        self.multiples = [multiples[j - 1][0] for j in kept if 0 < j <= len(multiples)]
        self.z_columns = {j - 1 - len(multiples): place for place, j in enumerate(kept) if j > len(multiples)}
        self.free_columns: list[list[fmpq]] = [columns[j] for j in kept]
        self._parametrise()

    def _parametrise(self) -> None:
        """Solve B'y = -e1 as y = y0 + N w, goal by goal, so that N stays sparse. Entry j of w moves row `free[j]`.

        In each goal, the `linked` rows are a basis of its rows of B, and the others are `local`. Their moments are the
        first entries of w, and each changes only its own goal. The `basic` rows are a basis of all rows of B, and the
        other linked ones give the last entries of w, which all goals share. Goal k depends on w[w_indices[k]].
        On the linked rows, y0 is `particular`, and N has the nonzero entries in `coupling`.
        """
        self.local, self.linked, entries, ranges = list[int](), list[int](), list[dict[int, fmpq]](), []
        for rows in self.rows:
            places = range(rows.first, rows.first + len(rows.orbits))
            echelon, found = pivots(fmpq_mat([v[places.start : places.stop] for v in self.free_columns]))
            others, start = sorted(set(range(len(places))) - set(found)), len(self.local)
            for k in range(len(found)):
                entries.append({start + i: -x for i, j in enumerate(others) if (x := echelon[k, j])})
            ranges.append(range(start, start + len(others)))
            self.local += [places[j] for j in others]
            self.linked += [places[j] for j in found]
        # With the local moments at 0, the linked ones must meet B'y = -e1.
        system = [[*(v[i] for i in self.linked), -fmpq(int(j == 0))] for j, v in enumerate(self.free_columns)]
        echelon, found = pivots(fmpq_mat(system))
        self.basic, table = [self.linked[j] for j in found], dict(zip(found, echelon.tolist()))
        shared = [j for j in range(len(self.linked)) if j not in table]
        self.free = self.local + [self.linked[j] for j in shared]
        self.dimension = len(self.free)
        self.w_indices = [np.array([*mine, *range(len(self.local), self.dimension)], dtype=int) for mine in ranges]
        self.particular = fmpq_mat([[table[i][-1] if i in table else 0] for i in range(len(self.linked))])
        for i, row in enumerate(entries):
            for place, j in enumerate(shared, len(self.local)):
                if entry := table[i][j] if i in table else -int(i == j):
                    row[place] = -fmpq(entry)
        self.coupling = {(i, place): entry for i, row in enumerate(entries) for place, entry in row.items()}

    def column(self, polynomials: Sequence[fmpq_mpoly]) -> list[fmpq]:
        """Return what b or B holds for a term of the requirements, given as one polynomial for each goal."""
        return [value for rows, v in zip(self.rows, polynomials) for value in rows.of_invariant(-v)]

    def _multiples(self) -> list[tuple[Multiple, list[fmpq]]]:
        found = []
        for k, rows in enumerate(self.rows):
            chart = rows.goal.chart
            for index, h in enumerate(rows.goal.equations):
                unit, multiplier = _integral(chart.form(h))
                factors = forms(chart.d + 1, rows.degree - int(h.total_degree()))
                columns = [[fmpq(0)] * self.row_count for _ in factors]
                entries = rows.of_products(multiplier, [{e: 1} for e in factors], [{(0,) * (chart.d + 1): 1}])
                for row, j, value in zip(*entries):
                    columns[j][row] = fmpq(value)
                found += [(Multiple(k, index, chart.ring.term(unit, e)), v) for e, v in zip(factors, columns) if any(v)]
        return found

    @cached_property
    def inverse(self) -> fmpq_mat:
        """The inverse of B's basic rows."""
        return fmpq_mat([[v[i] for v in self.free_columns] for i in self.basic]).inv()

    def without_squares(self) -> Unknowns | None:
        """Return a solution of b + B u = 0 with c = 0, if there is one: then every goal's slack is 0 on its cell."""
        reduced = [self.b[i] for i in self.local] + [fmpq(0)] * (self.dimension - len(self.local))
        for (i, j), entry in self.coupling.items():
            reduced[j] += entry * self.b[self.linked[i]]
        if any(reduced):
            return None
        u = self.unknowns((self.inverse * -fmpq_mat([[self.b[i]] for i in self.basic])).entries())
        return u if u.c == 0 else None

    def unknowns(self, u: Sequence[fmpq]) -> Unknowns:
        """Return the unknowns, from one number for each column of B."""
        z = (u[self.z_columns[i]] if i in self.z_columns else fmpq(0) for i in range(len(self.task.goals[0].slopes)))
        return Unknowns(u[0], tuple(z), tuple(u[1 : 1 + len(self.multiples)]))

    def vector(self, unknowns: Unknowns) -> list[fmpq]:
        """Return u, with one number for each column of B."""
        return [unknowns.c, *unknowns.multiples, *(unknowns.z[i] for i in self.z_columns)]
