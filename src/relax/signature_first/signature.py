"""Newton's method on an optimum's conditions, with no squares: each peak binds, and the weights cancel the slopes.

The unknowns are v, and for each peak its weight, its place and a multiplier for each constraint that is 0 there. A best
z is seldom unique, so the steps are the shortest, and are damped by the size of the residual.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, fmpq_mpoly

from relax.peaks.polishing import CUTOFF, PeakPolisher
from relax.peaks.signature import WeightedPeak
from relax.precise import Floats, Stalled, column, floats, lift, log10, magnitude, rational
from relax.program.sampling import monomial_values
from relax.program.task import Unknowns
from relax.signature_first.tables import Tables

# The Jacobian is kept once it was taken at a residual below this.
SETTLED = 1e-11
# A step that does not shrink the residual by this factor is slow, and only so many may be.
SLOW, SLOW_STEPS = 0.1, 4
# A peak with less weight than this does not belong to the signature.
LEAST_WEIGHT = 1e-12
# A multiplier below this is 0, as at a face across which the error is even.
LEAST_MULTIPLIER = 1e-20


@dataclass(frozen=True)
class SignatureFit:
    """A signature, and a z whose slacks are 0 at its atoms. Elsewhere they may be negative, so c may be too low.

    An atom's `slides` are the directions in which it can leave one constraint with a slack that has no slope.
    """

    u: Unknowns
    atoms: list[WeightedPeak]
    slides: Sequence[Sequence[list[arb]]] = ()


def converged(tables: Tables, at: SignatureFit, digits: float) -> SignatureFit:
    """Return the optimum near this one to so many digits, or raise Stalled."""
    last, slow, inverse = arb(1e10), 0, None
    while slow <= SLOW_STEPS:
        is_fresh = inverse is None or last > SETTLED
        conditions = _Conditions(tables, at, is_fresh)
        residual, size = conditions.residual()
        if log10(size) < -digits:
            if len(kept := [atom for atom in at.atoms if float(atom.weight) > LEAST_WEIGHT]) < len(at.atoms):
                return converged(tables, SignatureFit(at.u, kept), digits)
            return replace(at, slides=conditions.slides())
        if inverse is None or is_fresh:
            left, singular, right = scipy.linalg.svd(conditions.jacobian(), full_matrices=False)
            inverse = (
                right.T * ((singular > CUTOFF) * singular / (singular**2 + max(float(size), SETTLED) ** 2)) @ left.T
            )
        at, last, slow = conditions.moved(-inverse @ residual, size), size, slow + (size > SLOW * last)
    raise Stalled


@dataclass(frozen=True)
class _Jet:
    """The slack and then the active constraints at an atom: values, gradients (rows), and maybe Hessians."""

    values: list[arb]
    gradients: arb_mat
    hessians: Floats

    @property
    def multipliers(self) -> arb_mat:
        """A row of factors, starting with 1, for which the sum of the gradients is shortest."""
        slope, *normals = self.gradients.tolist()
        if not normals:
            return arb_mat([[1]])
        rows = arb_mat(normals)
        return arb_mat([[1, *(rows * rows.transpose()).solve(-rows * column(slope), algorithm="approx").entries()]])


def _jets(functions: PeakPolisher, atoms: Sequence[WeightedPeak], with_hessians: bool) -> list[_Jet]:
    """Return the jets at atoms of one goal, from one table of the monomials in long floats."""
    d, polynomials = len(atoms[0].local), list[fmpq_mpoly]()
    for g, gradient, hessian in zip(functions.functions, functions.gradients, functions.hessians):
        polynomials += [g, *gradient, *(chain(*hessian) if with_hessians else ())]
    terms = [dict(g.terms()) for g in polynomials]
    exponents = list(dict.fromkeys(chain(*terms)))
    table = monomial_values(np.array(exponents, dtype=int), np.array([list(map(arb, a.local)) for a in atoms]).T)
    values = arb_mat([[each.get(e, 0) for e in exponents] for each in terms]) * arb_mat(table.tolist())
    found, (i, j) = [], np.tril_indices(d if with_hessians else 0)
    for atom, entries in zip(atoms, values.mid().transpose().tolist()):
        rows = np.array(entries).reshape(len(functions.functions), -1)[[0, *(1 + k for k in atom.site.active)]]
        hessians = np.zeros((len(rows), d, d))
        hessians[:, i, j] = hessians[:, j, i] = rows[:, 1 + d :].astype(float)
        found.append(_Jet(list(rows[:, 0]), arb_mat(rows[:, 1 : 1 + d].tolist()), hessians))
    return found


class _Conditions:
    """The equations at one iterate. Lengths are in units of 1 / degree and slacks in units of c, so all are alike.

    They come in this order: for each atom its slack, its gradient and its constraints; and then the weights' sums.
    """

    def __init__(self, tables: Tables, at: SignatureFit, with_hessians: bool) -> None:
        self._tables, self._u, self._length = tables, at.u, 1 / max(rows.degree for rows in tables.level.rows)
        self._atoms, self._jets = list[WeightedPeak](), list[_Jet]()
        for k, (goal, norm) in enumerate(zip(tables.level.task.goals, tables.span.norms)):
            if atoms := [atom for atom in at.atoms if atom.site.goal == k]:
                self._atoms += atoms
                self._jets += _jets(
                    PeakPolisher(goal, goal.slack(at.u.c, at.u.z) / (at.u.c * norm)), atoms, with_hessians
                )

    def residual(self) -> tuple[Floats, arb]:
        """Return what each equation misses, in multiples of the greatest miss, and that miss."""
        entries = list[arb]()
        for jet in self._jets:
            gradient = jet.multipliers * jet.gradients * self._length
            entries += [jet.values[0], *gradient.entries(), *(h / self._length for h in jet.values[1:])]
        rows = self._tables.span.long_rows([(atom.site.goal, atom.local) for atom in self._atoms])
        sums = rows.transpose() * column(atom.weight for atom in self._atoms)
        sums[sums.nrows() - 1, 0] -= 1
        if not (size := magnitude(column(entries), sums)) > 0:
            return np.zeros(0), size
        own, shared = (floats(each * (1 / size))[:, 0] for each in (column(entries), sums))
        residual = np.concatenate([own, shared @ self._tables.whitening])
        return residual / np.abs(residual).max(), (size * float(np.abs(residual).max())).mid()

    def jacobian(self) -> Floats:
        """Return the derivatives by each atom's weight, place and multipliers, and then by v."""
        span, length, own, by_v, of_sums = self._tables.span, self._length, [], [], []
        for atom, jet, rows in zip(self._atoms, self._jets, self._span_rows()):
            gradients, d = floats(jet.gradients), len(atom.local)
            block = np.zeros((d + len(gradients),) * 2)
            block[0, 1 : 1 + d] = gradients[0] * length
            block[1 : 1 + d, 1 : 1 + d] = np.tensordot(floats(jet.multipliers)[0], jet.hessians, 1) * length**2
            block[1 : 1 + d, 1 + d :], block[1 + d :, 1 : 1 + d] = gradients[1:].T, gradients[1:]
            own.append(block)
            by_v.append(np.pad(rows, ((0, len(gradients) - 1), (0, 0))))
            of_sums.append(by_v[-1] * np.array([1, *[float(atom.weight)] * (len(block) - 1)])[:, None])
        corner = np.zeros((span.size + 1,) * 2)
        return np.block([[scipy.linalg.block_diag(*own), np.vstack(by_v)], [np.vstack(of_sums).T, corner]])

    def _span_rows(self) -> Iterator[Floats]:
        """Yield for each atom the span's row and its derivatives, in the coordinates v."""
        span = self._tables.span
        for goal, atoms in groupby(self._atoms, lambda atom: atom.site.goal):
            x = np.array([atom.site.local for atom in atoms])
            rows = np.concatenate([span.rows(goal, x)[:, None], span.gradients(goal, x) * self._length], axis=1)
            yield from rows @ self._tables.whitening

    def slides(self) -> list[list[list[arb]]]:
        """Return, for each atom, a direction for each constraint whose multiplier is 0, along which the others stay."""
        found: list[list[list[arb]]] = []
        for jet in self._jets:
            zeros = [j for j, factor in enumerate(jet.multipliers.entries()[1:]) if abs(factor) < LEAST_MULTIPLIER]
            normals = arb_mat(jet.gradients.tolist()[1:])
            directions = (normals * normals.transpose()).solve(normals, algorithm="approx").tolist() if zeros else []
            found.append([directions[j] for j in zeros])
        return found

    def moved(self, step: Floats, size: arb) -> SignatureFit:
        """Return the iterate after this step, which is in multiples of the size."""
        atoms, first = [], 0
        for atom in self._atoms:
            weight, *changes = (lift(step[first : first + 1 + len(atom.local)]) * size).entries()
            local = tuple(rational(change * self._length + x) for x, change in zip(atom.local, changes))
            site = replace(atom.site, local=np.array(list(map(float, local))))
            atoms.append(WeightedPeak(site, local, rational(weight + atom.weight)))
            first += 1 + len(local) + len(site.active)
        return SignatureFit(self._tables.moved(self._u, step[first:], size * self._u.c), atoms)
