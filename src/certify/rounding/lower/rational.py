"""The lower proof on rational orbits: rounded peaks, and simple padding whose tiny weights cancel what is left."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from flint import arb, fmpq, fmpq_mat, fmpq_mpoly, nmod, nmod_mat

from certify.algebra.decimals import nearest, power_of_ten
from certify.certificate.version1 import SignatureProof
from certify.checker.theorem import PARAMETER, SignedAtom
from certify.problem.statement import Point, ring
from certify.rounding.lower.points import Rounder
from certify.rounding.lower.signature import ErrorSpace, LowerProof, Signature
from certify.rounding.lower.varieties import SAMPLES, STEPS_AWAY
from relax.linear import pivots, ranked_rows
from relax.peaks.extrema import HeightFunction
from relax.peaks.signature import WeightedPeak
from relax.peaks.span import Span
from relax.precise import rational
from relax.program.symmetry import signed_orbit

# Padding whose weights exceed the rounding errors by more digits than this is badly placed, so other points are tried.
AMPLIFIED_DIGITS = 6
# A point adds nothing to those before it if elimination leaves less than this share of its values.
DEPENDENT = 1e-11
# Ranks are found modulo this prime, which nobody would type. A wrong rank would only lose the proof.
PRIME = 7_340_127_896_543_219_879
# Where a constraint's gradient vanishes, a point is found only to about this distance.
SINGULAR_CLOSENESS = fmpq(1, 10**6)


def _orbit_size(errors: ErrorSpace, point: Point) -> int:
    return len(signed_orbit(point, 1, errors.symmetries))


def _atoms(errors: ErrorSpace, weighted: Sequence[tuple[Point, fmpq]]) -> tuple[SignedAtom, ...]:
    constant = ring((PARAMETER,)).constant
    shares = [(point, weight / _orbit_size(errors, point)) for point, weight in weighted if weight != 0]
    return tuple(SignedAtom(tuple(map(constant, x)), 1 if w > 0 else -1, constant(abs(w))) for x, w in shares)


def _clearing(point: Point, degree: int) -> fmpq:
    """Return a factor below 1 for the weight that keeps the point's odd denominators out of the padding's weights."""
    denominator = math.lcm(*(int(x.q) for x in point))
    factor = fmpq(denominator // math.gcd(denominator, 10 ** denominator.bit_length())) ** max(0, degree)
    return factor / power_of_ten(len(str(factor)))


def _rounded(errors: ErrorSpace, signature: Signature, atom: WeightedPeak) -> tuple[Point, fmpq] | None:
    """Return the atom as a rational point with a signed weight, or None if its face has none nearby."""
    rounder, grid = signature.rounders[atom.site.goal], power_of_ten(-signature.digits)
    closeness, sign = STEPS_AWAY * grid, errors.signs[signature.plan.places[atom.site.goal]]
    local = rounder.on_face(atom.local, atom.site.active, grid, closeness)
    local = local or rounder.inside(atom.local, atom.site.active, grid, closeness)
    local = local or rounder.on_face(atom.local, atom.site.active, grid, max(closeness, SINGULAR_CLOSENESS))
    if local is None:
        return None
    point = rounder.goal.chart.point(local)
    return point, sign * nearest(atom.weight, grid * _clearing(point, errors.degree) * _orbit_size(errors, point))


def _pools(
    rounders: Sequence[Rounder], span: Span, atoms: Sequence[WeightedPeak], degree: int
) -> Iterator[list[Point]]:
    """Yield ever larger sets of simple points, best spread first. The first lie on the facets that all atoms share."""
    origin = rounders[0].context.constant(0)
    size = span.size
    coarse = max(2, degree, degree**2 // 10)  # At high degree, evenly spaced points would need huge weights.
    fine = max(1000, 8 * coarse)
    for resolution, shared in ((coarse, True), (4 * coarse + 5, True), (fine, True), (fine, False)):
        grid, candidates, rows = fmpq(1, resolution), [], []
        for k, rounder in enumerate(rounders):
            faces, count = [set(a.site.active) for a in atoms if a.site.goal == k], len(rounder.goal.inequalities)
            common = set(range(count)).intersection(*faces) if shared else set()
            common.update(range(count, count + len(rounder.goal.equations)))
            if shared and not faces:
                continue
            flat = HeightFunction(k, rounder.goal, origin)
            local, _ = flat.search(SAMPLES * (size + 5), resolution, False, sorted(common))
            _, first = np.unique(np.round(local * resolution), axis=0, return_index=True)
            for i in np.sort(first)[: 4 * size + 5]:
                point = rounder.on_face(tuple(rational(arb(x)) for x in local[i]), sorted(common), grid)
                if point is not None:
                    candidates.append(rounder.goal.chart.point(point))
                    rows.append((k, [float(x) for x in point]))
        if candidates and size:
            goals = sorted({k for k, _ in rows})
            values = np.vstack([span.rows(k, np.array([x for j, x in rows if j == k]))[:, :-1] for k in goals])
            order, spread = ranked_rows(values, DEPENDENT)
            # On a thin curved band, points that are dependent in doubles are needed all the same.
            yield [candidates[i] for i in (order[:spread] if shared else order)]


def _cancelling(
    invariants: Sequence[fmpq_mpoly], points: Sequence[Point], residual: Sequence[fmpq]
) -> list[fmpq] | None:
    """Return weights on the points that cancel the residual exactly, using the earliest points that can."""
    if not any(residual):
        return [fmpq(0)] * len(points)
    rows = [[*(v(*point) for point in points), -value] for v, value in zip(invariants, residual)]
    # Only the square system that is needed is solved over the rationals, where its numbers grow long.
    residues = [[nmod(x, PRIME) for x in row] for row in rows]
    _, used = pivots(nmod_mat(residues, PRIME))
    if len(points) in used:
        return None
    _, independent = pivots(nmod_mat([[row[j] for row in residues] for j in used], PRIME))
    square = fmpq_mat([[rows[i][j] for j in used] for i in independent])
    solved = dict(zip(used, square.solve(fmpq_mat([rows[i][-1:] for i in independent])).entries()))
    return [solved.get(j, fmpq(0)) for j in range(len(points))]


def round_signature(errors: ErrorSpace, signature: Signature) -> LowerProof[SignatureProof] | None:
    """Return the proof, or None if rational points do not suffice."""
    invariants, goals = errors.invariants, signature.plan.task.goals
    atoms, rounders, digits = signature.peaks, signature.rounders, signature.digits
    span = Span([replace(goal, slopes=invariants) for goal in goals]) if errors.nodes else signature.span
    rounded = [_rounded(errors, signature, atom) for atom in atoms]
    weighted = [pair for pair in rounded if pair is not None]
    if not atoms or len(weighted) < len(atoms):
        return None
    residual = [sum((weight * v(*point) for point, weight in weighted), fmpq(0)) for v in invariants]
    nodes = list(errors.nodes)
    options = []
    for pool in itertools.chain([[]], _pools(rounders, span, atoms, errors.degree)):
        points = nodes + pool + [point for point, _ in weighted if pool]
        if (weights := _cancelling(invariants, points, residual)) is not None:
            options.append((sum(map(abs, weights[len(nodes) :])), list(zip(points, weights))))
            if options[-1][0] < power_of_ten(AMPLIFIED_DIGITS - digits):
                break
    if not options:
        return None
    padding = min(options, key=lambda option: option[0])[1]
    mass = sum((abs(weight) for point, weight in weighted + padding if point not in nodes), fmpq(0))
    bound = abs(sum((weight * errors.origin(*point) for point, weight in weighted + padding), fmpq(0))) / mass
    return LowerProof(bound, SignatureProof(_atoms(errors, weighted), _atoms(errors, padding)))
