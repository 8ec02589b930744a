"""Choose each coefficient's exponent, and with those the best point of the lattice."""

import math
from collections.abc import Iterator, Sequence

from flint import fmpq

from certify.algebra.machine import MachineFormat
from certify.provers.machine.grid import RowGrid
from certify.provers.machine.lattice import Margin, StepLattice

# The exponents are chosen again at most so often. After the second number of times, they may only rise.
ROUNDS, FREE_ROUNDS = 12, 4
# An error that exceeds the least by less than this share needs no integer program, and by the second no other.
CLOSE_ENOUGH, NEAR_ENOUGH = fmpq(1, 10**7), fmpq(1, 10**4)
# These are tried in turn.
MARGINS = (Margin(1e-5, 1), Margin(1e-3, 1), Margin(1e-3, math.inf), Margin(3e-2, math.inf), Margin(0, 0))

Coefficients = tuple[fmpq, ...]


class LatticeSearch:
    """A coefficient that is about 0 in the best p stays 0, which keeps parity and loses nothing by it.

    With inequalities, one that the format holds stays too, as they may force it: p >= f and p(0) = f(0) force p'(0).
    """

    def __init__(self, grid: RowGrid, numbers: MachineFormat) -> None:
        self._grid, self._numbers, self._has_inequalities = grid, numbers, grid.inequalities.nrows() > 0
        self._best = [fmpq(0) if grid.is_negligible(j) else c for j, c in enumerate(grid.best)]
        self._is_kept = [c == 0 or (self._has_inequalities and numbers.holds(c)) for c in self._best]

    def proposals(self) -> Iterator[Coefficients]:
        """Yield coefficients that seem to meet the conditions, the most promising first."""
        grid, nearest = self._grid, self._rounded(self._best)
        if list(nearest) == self._best or all(self._is_kept) or not (unit := grid.error(nearest)):
            yield nearest
            return
        found, lattice, point = self._by_lattices(unit)
        allowed = list(filter(self._is_allowed, [*found, nearest]))
        if any(grid.error(y) <= grid.least_error * (1 + CLOSE_ENOUGH) for y in allowed):
            yield min(allowed, key=grid.error)
        for margin in MARGINS if self._has_inequalities else MARGINS[:1]:
            polished = [] if point is None else list(filter(self._is_allowed, self._polished(lattice, point, margin)))
            yield from sorted([*allowed, *polished], key=grid.error)[:1]
            yield from sorted(polished, key=grid.error)[:1]  # Only these keep a margin.

    def _polished(self, lattice: StepLattice, point: Sequence[fmpq], margin: Margin) -> Iterator[Coefficients]:
        """Yield the best point of the lattice, and then that of a finer one if it lies in one.

        A coefficient may have fallen to a lower exponent, and one that is a power of two has finer steps below it.
        """
        from certify.provers.machine.program import least_error  # SciPy is slow to load.

        if not lattice.basis.nrows() or (found := least_error(lattice, point, margin)) is None:
            return
        yield (y := self._rounded(found))
        steps = self._steps([c * (1 - fmpq(1, 4**self._numbers.precision)) for c in y], lattice.unit)
        if steps != lattice.steps and self._grid.error(y) > self._grid.least_error * (1 + NEAR_ENOUGH):
            finer = StepLattice(self._grid, y, steps, self._numbers.precision, lattice.unit)
            if finer.origin and (found := least_error(finer, finer.origin, margin)):
                yield self._rounded(found)

    def _by_lattices(self, unit: fmpq) -> tuple[list[Coefficients], StepLattice, list[fmpq] | None]:
        """Return the near points of some lattices, and the best of those lattices with its point.

        A point whose coefficients have other exponents than its lattice assumed gives those of the next.
        """
        grid, centre, steps = self._grid, self._best, [fmpq(0)] * len(self._best)
        tries: list[tuple[tuple[bool, fmpq], StepLattice, list[fmpq]]] = []
        for attempt in range(ROUNDS):
            before, steps = steps, self._steps(centre, unit)
            steps = list(map(max, steps, before)) if attempt >= FREE_ROUNDS else steps
            if steps == before and tries[-1][1].unit == unit:
                break
            lattice = StepLattice(grid, self._best, steps, self._numbers.precision, unit)
            if (point := lattice.nearest()) is None:
                break
            error = grid.error(point)
            tries.append(((not all(map(self._numbers.holds, point)), error), lattice, point))
            centre, unit = point, error if error and not unit / 2 < error < 2 * unit else unit
        if not tries:
            return [], lattice, None
        _, lattice, point = min(tries, key=lambda each: each[0])
        return [self._rounded(each) for *_, each in tries], lattice, point

    def _steps(self, centre: Sequence[fmpq], unit: fmpq) -> list[fmpq]:
        """Return the spacing at each coefficient. A tiny one gets room to grow, where its steps are still fine."""
        room = unit * 2 ** (self._numbers.precision // 3)
        reaches = (max(abs(c), room / size if size else size) for c, size in zip(centre, self._grid.sizes))
        spacings = (self._numbers.spacing(min(reach, self._numbers.greatest)) for reach in reaches)
        return [fmpq(0) if is_kept else step for step, is_kept in zip(spacings, self._is_kept)]

    def _rounded(self, y: Sequence[fmpq]) -> Coefficients:
        return tuple(map(self._numbers.nearest, y))

    def _is_allowed(self, y: Sequence[fmpq]) -> bool:
        grid = self._grid
        is_equal = all(value.contains(0) for value in grid.values(grid.equations, y))
        is_above = not any(value < 0 for value in grid.values(grid.inequalities, y))
        return is_equal and is_above and all(map(self._numbers.holds, y))
