"""The program's linear maps in long floats, at the precision that holds when they are made."""

import math
from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, fmpq

from relax.precise import column, log10, magnitude
from relax.program.semidefinite import Program
from relax.solver.sampled import Samples
from relax.solver.slices import WIDTH, Sliced, product_terms


class Equations:
    """A, b and N of program/semidefinite.py. `samples` has the points of each sampled goal, and None for the others.

    In w and in N, each moment of a sampled goal is held times 2^n, for n in `Rows.shifts`, so that all are about 1.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        shifts = [n * sampled for rows, sampled in zip(program.rows, program.sampled) for n in rows.shifts()]
        self._scales = np.array([arb(2) ** -n for n in shifts], dtype=object)
        self._coupling = arb_mat(len(program.linked), program.dimension)
        for (i, j), entry in program.coupling.items():
            self._coupling[i, j] = entry * fmpq(2) ** (shifts[program.linked[i]] - shifts[program.free[j]])
        self._particular = column(np.array(program.particular.entries()) / self._scales[program.linked])
        self._entries: Sliced | None = None
        self.b = np.array([arb(value) for value in program.b], dtype=object)
        # Solutions are in multiples of this, which keeps them within the range of doubles.
        size = next(x for x in (magnitude(self.reduce(self.b)), magnitude(column(self.b)), arb(1)) if x > 0)
        self.unit = arb(2) ** round(log10(size) / math.log10(2))
        self.b = self.b / self.unit
        shared = {rows.shape: rows for rows, sampled in zip(program.rows, program.sampled) if sampled}
        samples = {shape: Samples(rows) for shape, rows in shared.items()}
        self.samples = [samples[r.shape] if sampled else None for r, sampled in zip(program.rows, program.sampled)]

    def reduce(self, rows: np.ndarray) -> arb_mat:
        """Return N' rows."""
        rows = rows * self._scales
        local = column([*rows[self.program.local], *[0] * (self.program.dimension - len(self.program.local))])
        return (local + (column(rows[self.program.linked]).transpose() * self._coupling).transpose()).mid()

    def moments(self, w: arb_mat, affine: bool = True) -> np.ndarray:
        """Return y0 + N w, or N w alone."""
        y = np.empty(self.program.row_count, dtype=object)
        y[self.program.local] = w.entries()[: len(self.program.local)]
        y[self.program.linked] = (self._particular * int(affine) + self._coupling * w).mid().entries()
        return y * self._scales

    def _sliced_coupling(self, count: int) -> Sliced:
        places = list(self.program.coupling)
        if self._entries is None or len(self._entries.parts) < count:
            self._entries = Sliced.of(column(self._coupling[place] for place in places), count + 1)
        parts = np.zeros((count, self._coupling.nrows(), self._coupling.ncols()))
        rows, columns = np.array(places, dtype=int).reshape(-1, 2).T
        parts[:, rows, columns] = np.array(self._entries.recut(count).parts)[..., 0]
        return Sliced(tuple(parts), self._entries.scale)

    def sliced_moments(self, steps: Sliced) -> list[Sliced]:
        """Return N T for each goal: its rows, in the columns of its `w_indices`. The scales are before cancellation."""
        program, count = self.program, len(steps.parts)
        coupling = self._sliced_coupling(count)
        # Where N has large entries, the local moments begin so many slices after the linked ones.
        later = min(count - 1, max(0, int(math.log2(coupling.scale) // WIDTH)))
        terms = np.zeros((count, program.row_count, program.dimension))
        terms[later:, program.local] = [part[: len(program.local)] for part in steps.recut(count - later).parts]
        for term, linked in zip(terms, product_terms(coupling.parts, steps.parts)):
            term[program.linked] = linked * coupling.scale
        found = []
        for rows, columns in zip(program.rows, program.w_indices):
            sliced = Sliced.cut([term[rows.places].take(columns, axis=1) for term in terms], count, by_column=True)
            found.append(Sliced(sliced.parts, sliced.scale * steps.scale[columns]))
        return found

    def rows(self, factors: Sequence[arb_mat], partners: Sequence[arb_mat] | None = None) -> np.ndarray:
        """Return A(R R') + b, or A(R S') + b for partners with which R S' is symmetric."""
        total = self.b.copy()
        for block, factor, partner in zip(self.program.blocks, factors, partners or factors):
            if factor.ncols():
                gram = np.array((factor * partner.transpose()).entries(), dtype=object)
                np.add.at(total, block.rows, block.values * gram[block.columns])
        return total

    def objective(self, w: arb_mat) -> arb:
        """Return b'y, the relaxation's lower estimate of c."""
        return np.dot(self.b, self.moments(w)).mid()

    def localising(self, moments: np.ndarray, left: Sequence[arb_mat], right: Sequence[arb_mat]) -> list[arb_mat]:
        """Return left' A*(moments) right for each block."""
        halves = ((block.adjoint(moments).mid() * h).mid() for block, h in zip(self.program.blocks, right))
        return [g.transpose() * half for g, half in zip(left, halves)]

    def slacks(self, w: arb_mat, left: Sequence[arb_mat], right: Sequence[arb_mat]) -> list[arb_mat]:
        """Return left' Z right for each block."""
        return self.localising(self.moments(w), left, right)
