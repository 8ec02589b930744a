"""The linear program of a table: minimise c over u = (z, c), so that every constraint has a slack >= 0.

A basis is as many constraints as there are unknowns, with weights >= 0 whose sum of the slacks is c less a constant.
The first basis is u = 0. An entry z_j = 0 is no constraint of the problem. It has no weight, and leaves as soon as a
row sees its direction. The entry c = 0 stands for c >= 0.

The basis is inverted in balls. That gives a tableau that doubles can pivot on, however ill-conditioned the monomials
are, and tells afterwards whether they went wrong. Rows come from ever larger samples, as in Clarkson's algorithm, so
that the whole table is passed over only a few times.
"""

import math
import random
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, TypeVar

import numpy as np
from flint import arb, arb_mat, arf, ctx, fmpq

from certify.problem.constants import ball_of
from certify.problem.expression import rational_value
from certify.problem.requirements import Requirement
from certify.provers.table.constraints import RowConstraint, failures, is_linear, sides_of, values_at
from certify.provers.table.pivots import Tableau, independent
from certify.rounding.lower.sites import exact_row
from relax.precise import Stalled, column, magnitude, rational

# The precision starts here, and is doubled until the inverse of the basis keeps so many bits.
FIRST_BITS, MOST_BITS, KEPT_BITS = 384, 2**15, 192
# Each sample has so many times the rows of the one before. The first has about so many for each unknown.
GROWTH, FIRST_ROWS = 8, 20
# So many rows join the pool in a round for each unknown, and so many stay in it.
JOINING, STAYING = 4, 6
ROUNDS = 300
# Doubles see this share of a tableau's largest entries. If so many tableaux in a row do not do, long floats take over.
NOISE, TRIES_IN_DOUBLES = 1e-11, 3

Number = TypeVar("Number", arb, fmpq)
Entry = RowConstraint | int  # of a basis: a constraint, or the index of an unknown that is held at 0
Support = list[tuple[RowConstraint, fmpq]]  # constraints with positive weights


class TooCoarse(Exception):
    """The precision does not do for the basis."""


class RowProgram:
    """The program of the linear requirements. `pool` has constraints outside the basis that are nearly tight."""

    def __init__(self, requirements: Sequence[Requirement]) -> None:
        self.requirements, self.m, self.bits = requirements, len(requirements[0].slopes), FIRST_BITS
        self.basis: list[Entry] = list(range(self.m + 1))
        self.pool: list[RowConstraint] = []
        self._second_weights, self._draw = np.ones(self.m + 1), random.Random(0)
        self._known: dict[tuple[int, tuple[fmpq, ...]], Sequence[arb]] = {}
        linear = [(i, each) for i, each in enumerate(requirements) if is_linear(each)]
        self._rows = {i: self._draw.sample(each.rows, len(each.rows)) for i, each in linear if each.rows}
        self._fixed = [RowConstraint(i, (), s) for i, each in linear if each.rows is None for s in sides_of(each)]

    def solve(self) -> Support | None:
        """Make the basis optimal. If the conditions seem not to hold together, return weights that show it."""
        total = sum(map(len, self._rows.values()))
        samples = max(0, math.ceil(math.log(total / (FIRST_ROWS * (self.m + 1)), GROWTH)))
        shares = [GROWTH**-k for k in range(samples, -1, -1)]
        for _ in range(ROUNDS):
            try:
                with ctx.workprec(self.bits):
                    found = self._round(shares[0])
            except TooCoarse:
                self.bits, self._known = 2 * self.bits, {}
                if self.bits > MOST_BITS:
                    raise Stalled("the linear program of the table is too ill-conditioned") from None
                continue
            if not isinstance(found, bool):
                return found
            if found and not (shares := shares[1:]):
                return None
        raise Stalled("the linear program of the table did not converge")

    def _round(self, share: float) -> Support | bool:
        """Bring in rows of the sample until the pool has no negative slack. Return True if the sample had none."""
        inverse = self._inverse()
        joining = [*self._fixed, *self._failures(inverse, share)]
        before = set(self.basis)
        self.pool = [each for each in dict.fromkeys([*self.pool, *joining]) if each not in before]
        tries = TRIES_IN_DOUBLES
        for _ in range(ROUNDS):
            table = (arb_mat(self._lines(self.pool)) * inverse).tolist() if self.pool else []
            if not any(line[-1] < 0 for line in table):
                self._thin_pool(table)
                return set(self.basis) == before
            if self._frees_a_direction(table):
                inverse = self._inverse()
            elif ray := self._ray(table):
                return ray
            elif tries and (found := self._pivots(table, inverse, in_doubles=True)) is not None:
                inverse, tries = found, tries - 1
            else:
                found, tries = self._pivots(table, inverse, in_doubles=False), 0
                inverse = self._single_pivot(table, inverse) if found is None else found
        raise Stalled("the linear program of the table did not converge")

    def _failures(self, inverse: arb_mat, share: float) -> list[RowConstraint]:
        u, found = [rational(inverse[j, self.m + 1]) for j in range(self.m + 1)], []
        count = max(2, JOINING * (self.m + 1) // len(self._rows))
        for i, rows in self._rows.items():
            requirement = self.requirements[i]
            *z, c = map(requirement.offset.context().constant, u)
            sides, sample = sides_of(requirement), rows[: max(math.ceil(share * len(rows)), count)]
            failing = failures(requirement.goals(z, c)[: len(sides)], sample, count)
            found += [RowConstraint(i, row, sides[k]) for k, row in failing]
        return found

    def _lines(self, entries: Sequence[Entry]) -> list[list[arb]]:
        """Return the coefficients of each slack in (z, c, 1)."""
        constraints = (each for each in entries if isinstance(each, RowConstraint))
        new = sorted({(each.requirement, each.row) for each in constraints} - self._known.keys())
        for i, keys in groupby(new, lambda key: key[0]):
            requirement, rows = self.requirements[i], [row for _, row in keys]
            balls = (
                values_at(requirement.row(), rows) if requirement.variables else [[*map(ball_of, requirement.row())]]
            )
            self._known.update(zip(((i, row) for row in rows), balls))
        return [self._line(each, arb(1), lambda at: self._known[at.requirement, at.row]) for each in entries]

    def exact_lines(self, entries: Sequence[Entry]) -> list[list[fmpq]] | None:
        """Return the same exactly, if all are rational."""
        rows: dict[RowConstraint, list[fmpq]] = {}
        for each in (each for each in entries if isinstance(each, RowConstraint)):
            row = exact_row(self.requirements[each.requirement], each.site(self.requirements).point)
            rows[each] = [x for x in map(rational_value, row) if x is not None]
            if len(rows[each]) < len(row):
                return None
        return [self._line(each, fmpq(1), rows.__getitem__) for each in entries]

    def _line(self, entry: Entry, one: Number, row_of: Callable[[RowConstraint], Sequence[Number]]) -> list[Number]:
        if isinstance(entry, int):
            return [one * int(j == entry) for j in range(self.m + 2)]
        is_error, (offset, *slopes) = self.requirements[entry.requirement].role == "error", row_of(entry)
        if (entry.side > 0) == is_error:
            offset, slopes = -offset, [-a for a in slopes]
        return [*slopes, one * int(is_error), offset]

    def _inverse(self) -> arb_mat:
        """Return the matrix that takes the basis's slacks and 1 to (z, c, 1). Its row for c holds the weights."""
        if (inverse := self._inverse_or_none()) is None:
            raise TooCoarse
        return inverse

    def _inverse_or_none(self) -> arb_mat | None:
        n = self.m + 2
        matrix = arb_mat(self._lines([*self.basis, n - 1]))
        inverse = matrix.solve(arb_mat(n, n, 1), nonstop=True)
        allowed = arb((1, -KEPT_BITS))
        return inverse if all(x.is_finite() and x.rad() < allowed for x in (matrix * inverse).entries()) else None

    def _is_free(self, entry: Entry) -> bool:
        return isinstance(entry, int) and entry < self.m

    def _frees_a_direction(self, table: list[list[arb]]) -> bool:
        """Put constraints of the pool in place of each z_j = 0 whose direction they see. No weight changes."""
        free = [i for i, entry in enumerate(self.basis) if self._is_free(entry)]
        columns = [[line[i] for line in table] for i in free]
        found = independent(np.array(list(map(_in_doubles, columns))).T) if free else {}
        if any(max(x.rel_accuracy_bits() for x in columns[k] if not x.is_zero()) < KEPT_BITS for k in found):
            raise TooCoarse
        for k, j in found.items():
            self.basis[free[k]], self._second_weights[free[k]] = self.pool[j], 1 + self._draw.random()
        self.pool = [each for j, each in enumerate(self.pool) if j not in found.values()]
        return bool(found)

    def _ray(self, table: list[list[arb]]) -> Support | None:
        """Return the weights that refute the conditions, if a slack is negative and no slack of the basis raises it."""
        for constraint, line in zip(self.pool, table):
            if line[-1] < 0 and not any(x > 0 for x in line):
                used = ((each, -rational(x)) for each, x in zip(self.basis, line) if x < 0)
                return [(constraint, fmpq(1)), *((each, w) for each, w in used if isinstance(each, RowConstraint))]
        return None

    def _pivots(self, table: list[list[arb]], inverse: arb_mat, in_doubles: bool) -> arb_mat | None:
        """Pivot on `table`, which has the pool's slacks in those of the basis, and return the new basis's inverse.

        If the pivots get nowhere, or leave a weight negative, change nothing and return None. Raise TooCoarse if long
        floats find a basis that the precision cannot invert.
        """
        columns, n = [i for i, entry in enumerate(self.basis) if not self._is_free(entry)], len(self.basis)
        worst = magnitude(column(line[-1] for line in table if line[-1] < 0))
        lines = [[*(line[i] for i in columns), line[-1] / worst] for line in table]
        lines.append([*(inverse[self.m, i] for i in columns), arb(0)])
        number: Callable[[Any], Any] = float if in_doubles else _long_float
        floats = np.array([[number(0 if x.contains(0) else x) for x in line] for line in lines])
        sizes = np.abs(floats[:-1, :-1]).max(axis=0)
        scales = np.ones(n + len(table), floats.dtype)
        scales[columns] = np.where(sizes > 0, sizes, 1)
        floats[:, :-1] /= scales[columns]
        places = [*columns, *range(n, len(scales))]
        second = np.array(list(map(number, self._second_weights[columns]))) / scales[columns]
        if not in_doubles or np.isfinite(floats).all():
            noise = NOISE if in_doubles else arf((1, -KEPT_BITS))
            with ctx.workprec(FIRST_BITS):
                Tableau(floats[:-1], floats[-1, :-1], second, places, noise).optimise()
        entries, before = [*self.basis, *self.pool], self.basis
        self.basis = [entries[dict(zip(columns, places)).get(i, i)] for i in range(n)]
        has_moved = set(self.basis) != set(before)
        found = self._inverse_or_none() if has_moved else None
        if found is None or any(found[self.m, i] < 0 for i in columns):
            self.basis = before
            if has_moved and found is None and not in_doubles:
                raise TooCoarse
            return None
        self._second_weights[columns] = np.nan_to_num((second * scales[places[: len(columns)]]).astype(float))
        self.pool = [each for each in (entries[k] for k in places[len(columns) :]) if isinstance(each, RowConstraint)]
        return found

    def _single_pivot(self, table: list[list[arb]], inverse: arb_mat) -> arb_mat:
        """Bring in the worst constraint at the full precision, and return the new inverse."""
        j = min(range(len(table)), key=lambda j: table[j][-1].upper())
        raising = [i for i, x in enumerate(table[j][:-1]) if x > 0]
        i = min(raising, key=lambda i: (inverse[self.m, i] / table[j][i]).mid())
        leaving, self.basis[i], self._second_weights[i] = self.basis[i], self.pool.pop(j), 1 + self._draw.random()
        self.pool += [leaving] if isinstance(leaving, RowConstraint) else []
        return self._inverse()

    def _thin_pool(self, table: list[list[arb]]) -> None:
        """Keep the constraints with the least slacks, in that order."""
        order = sorted(range(len(table)), key=lambda j: table[j][-1].mid())
        self.pool = [self.pool[j] for j in order[: STAYING * (self.m + 1)]]


def _in_doubles(balls: Sequence[arb]) -> list[float]:
    """Return the balls over the largest. One that holds 0 is 0."""
    largest = magnitude(column(x for x in balls if not x.contains(0))) if any(x != 0 for x in balls) else arb(1)
    return [0.0 if x.contains(0) else float(x / largest) for x in balls]


def _long_float(x: arb | float) -> arf:
    return arf(arb(x).mid().man_exp())
