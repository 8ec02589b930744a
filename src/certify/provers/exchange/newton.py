"""Newton's method on the conditions for an optimum, where there are fewer contacts than unknowns.

The simplex method then has two close samples in place of an inner contact, and only halves their distance in a round.
Let the slack s_i be least at x_i, with the weight w_i and the gradient A_i in u, and let ' be the derivative in x.
A step solves A_i du = -s_i and sum(w_i A_i) - H du = the objective, where H = sum(w_i A_i' A_i'^T / s_i'') accounts
for the moves dx_i = -(s_i' + A_i' du) / s_i''.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from flint import arb, arb_mat

from certify.problem.balls import Unclear
from certify.provers.exchange.samples import Extremum
from certify.provers.exchange.simplex import SimplexBasis, WeightedSample, constant_slack
from relax.precise import column

# Steps that may be taken before the digits double each time.
SLOW_STEPS = 5

Iterate = tuple[arb_mat, list[WeightedSample]]


def merged(contacts: Sequence[WeightedSample], extrema: Sequence[Extremum]) -> list[WeightedSample]:
    """Return the contacts, with the inner ones that are nearest to the same extremum as one, at their weighted mean."""
    inner, groups = [e.sample for e in extrema if e.sample.end is None], defaultdict(list)
    for contact in contacts:
        groups[contact.sample.nearest_of(inner if contact.sample.end is None else ())].append(contact)
    return [group[0] if len(group) == 1 else _mean(group) for group in groups.values()]


def _mean(group: Sequence[WeightedSample]) -> WeightedSample:
    weight, first = sum((c.weight for c in group), arb(0)).mid(), group[0].sample
    x = sum((c.weight * c.sample.x for c in group), arb(0)) / weight
    return WeightedSample(first.arc.sample(x, first.side), weight, sum((c.perturbation for c in group), arb(0)).mid())


def polished(basis: SimplexBasis, contacts: list[WeightedSample], margin: arb) -> Iterate | None:
    """Return u and the contacts where the steps from the basis's point end, or None if they do not converge."""
    u, last = basis.point(margin), math.inf
    for step in range(SLOW_STEPS + math.ceil(math.log2(basis.program.digits + 20))):
        try:
            u, moved = newton_step(basis, u, contacts, margin)
        except (Unclear, ZeroDivisionError):
            return None
        pairs = [(old.sample, new.sample) for old, new in zip(contacts, moved) if new.sample is not old.sample]
        contacts = moved
        if all(abs(old.x - new.x) < 10**6 * old.arc.spacing for old, new in pairs) and step:
            return u, contacts
        size = max((float(abs(old.x - new.x) / old.arc.width) for old, new in pairs), default=0)
        if step > 1 and size > last / 2:
            return None
        last = size
    return None


def newton_step(basis: SimplexBasis, u: arb_mat, contacts: Sequence[WeightedSample], margin: arb) -> Iterate:
    """Return the next iterate for the basis's objective. Raise Unclear if a contact would leave its arc."""
    program, perturbation, n = basis.program, basis.perturbation, u.nrows()
    z, samples = program.coefficients(u), [contact.sample for contact in contacts]
    inner = {i: sample for i, sample in enumerate(samples) if sample.end is None and sample.relation != "="}
    curves = {arc: arc.functions.curve(z) for arc in {sample.arc for sample in inner.values()}}
    minima: dict[int, tuple[arb, arb, list[arb]]] = {}  # s', s'' and A' at each contact that moves
    for i, sample in inner.items():
        s = curves[sample.arc](sample.x) * (-sample.side if sample.relation == "bounded" else 1)
        if s[2] > 0:
            derivative = sample.arc.functions.row_derivative(sample.x)
            minima[i] = s[1].mid(), 2 * s[2].mid(), program.gradient(sample, derivative)
    # H = scaled * derivatives, where the rows of `derivatives` are the A', and the columns of `scaled` are w A' / s''.
    zeros = [[arb(0)] * n]
    derivatives = arb_mat([row for _, _, row in minima.values()] or zeros)
    columns = [[a * (contacts[i].weight / second) for a in row] for i, (_, second, row) in minima.items()]
    scaled = arb_mat(columns or zeros).transpose()
    gradients = arb_mat([program.gradient(sample) for sample in samples])
    slacks = gradients * u + column(constant_slack(sample, margin) for sample in samples)
    target = scaled * column([first for first, _, _ in minima.values()] or [0]) + perturbation.transpose()
    # The unknowns are du and the new weights. A second right side gives the weights' parts from the perturbation.
    top = [[*left, *right] for left, right in zip((-scaled * derivatives).tolist(), gradients.transpose().tolist())]
    matrix = arb_mat([*top, *([*row, *[arb(0)] * len(samples)] for row in gradients.tolist())])
    sides = [[target[k, 0] + int(k == n - 1), perturbation[0, k]] for k in range(n)]
    sides += [[-s, arb(0)] for s in slacks.entries()]
    solved = matrix.mid().solve(arb_mat(sides).mid(), algorithm="approx").mid().tolist()
    du = column(row[0] for row in solved[:n])
    for (i, (first, second, _)), change in zip(minima.items(), (derivatives * du).entries()):
        arc = samples[i].arc
        if not arc.a < (x := (samples[i].x - (first + change) / second).mid()) < arc.b:
            raise Unclear
        samples[i] = arc.sample(x, samples[i].side)
    return (u + du).mid(), [WeightedSample(sample, *row) for sample, row in zip(samples, solved[n:])]
