"""Newton's method on the conditions for an optimum, for fewer contacts than unknowns.

The simplex method holds such a contact between two samples, whose distance it only halves. With the slack s_i least at
x_i, and its gradient A_i in u, a step solves A_i du = -s_i and sum(w_i A_i) - H du = the objective. Here
H = sum(w_i A_i' A_i'^T / s_i'') accounts for the moves dx_i = -(s_i' + A_i' du) / s_i''.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat

from certify.problem.balls import Unclear
from certify.provers.exchange.simplex import Discrete, Vertex, slack
from certify.provers.exchange.tracks import Extreme, Sample
from relax.precise import column

# Steps that may be taken before the digits double each time.
SLOW_STEPS = 5


@dataclass(frozen=True)
class Hold:
    """A sample with its weight, and the part of that which is due to the tilt."""

    sample: Sample
    weight: arb
    tilted: arb

    @property
    def binds(self) -> bool:
        """Whether it has weight without the tilt."""
        return abs(self.weight) > 1000 * abs(self.tilted)


def contacts_of(basis: Vertex) -> list[Hold]:
    """Return the basis as contacts."""
    return [Hold(s, w, (w - plain).mid()) for s, w, plain in zip(basis.samples, basis.weights, basis.plain_weights)]


def merged(contacts: Sequence[Hold], extremes: Sequence[Extreme]) -> list[Hold]:
    """Return the contacts, with those that are nearest to one inner extreme as one at their weighted mean."""
    groups: dict[int, list[Hold]] = {}
    for contact in contacts:
        own = contact.sample
        rivals = [e.sample for e in extremes if e.sample.track is own.track and e.sample.side == own.side]
        inner = [sample for sample in rivals if sample.end is None and own.end is None]
        groups.setdefault(id(min(inner, key=lambda s: abs(s.x - own.x).mid(), default=own)), []).append(contact)  # noqa: B023
    return [group[0] if len(group) == 1 else _mean(group) for group in groups.values()]


def _mean(group: Sequence[Hold]) -> Hold:
    weight, first = sum((c.weight for c in group), arb(0)).mid(), group[0].sample
    x = sum((c.weight * c.sample.x for c in group), arb(0)) / weight
    return Hold(first.track.sample(x, first.side), weight, sum((c.tilted for c in group), arb(0)).mid())


def polished(basis: Vertex, contacts: list[Hold], margin: arb) -> tuple[arb_mat, list[Hold]] | None:
    """Return u and the contacts where the steps end, or None if they do not converge."""
    u, last = basis.point(margin), math.inf
    for step in range(SLOW_STEPS + math.ceil(math.log2(basis.program.digits + 20))):
        try:
            u, moved = _step(basis.program, basis.tilt, u, contacts, margin)
        except (Unclear, ZeroDivisionError):
            return None
        pairs = [(old.sample, new.sample) for old, new in zip(contacts, moved) if new.sample is not old.sample]
        contacts = moved
        if all(abs(old.x - new.x) < 10**6 * old.track.spacing for old, new in pairs) and step:
            return u, contacts
        size = max((float(abs(old.x - new.x) / old.track.width) for old, new in pairs), default=0)
        if step > 1 and size > last / 2:
            return None
        last = size
    return None


def _step(
    program: Discrete, tilt: arb_mat, u: arb_mat, contacts: Sequence[Hold], margin: arb
) -> tuple[arb_mat, list[Hold]]:
    z, n, samples = program.coefficients(u), u.nrows(), [contact.sample for contact in contacts]
    inner = {i: sample for i, sample in enumerate(samples) if sample.end is None and sample.relation != "="}
    curves = {track: track.curve(z) for track in {sample.track for sample in inner.values()}}
    bends: dict[int, tuple[arb, arb, list[arb]]] = {}  # s', s'' and A'
    for i, sample in inner.items():
        s = curves[sample.track](sample.x) * (-sample.side if sample.relation == "bounded" else 1)
        if s[2] > 0:
            bends[i] = s[1].mid(), 2 * s[2].mid(), program.gradient(sample, sample.track.row_slopes(sample))
    zeros = [arb(0)] * n
    turning = arb_mat([bend[2] for bend in bends.values()] or [zeros])
    stiff = [[a * (contacts[i].weight / second) for a in row] for i, (_, second, row) in bends.items()] or [zeros]
    stiffness = arb_mat(stiff).transpose()
    gradients = arb_mat([program.gradient(sample) for sample in samples])
    slacks = gradients * u + column(slack(sample, sample.row[0], arb(0), margin) for sample in samples)
    pull = stiffness * column([bend[0] for bend in bends.values()] or [0]) + tilt.transpose()
    top = [[*left, *right] for left, right in zip((-stiffness * turning).tolist(), gradients.transpose().tolist())]
    matrix = arb_mat([*top, *([*row, *[arb(0)] * len(samples)] for row in gradients.tolist())])
    sides = [[pull[k, 0] + int(k == n - 1), tilt[0, k]] for k in range(n)] + [[-s, arb(0)] for s in slacks.entries()]
    solved = matrix.mid().solve(arb_mat(sides).mid(), algorithm="approx").mid().tolist()
    change = column(row[0] for row in solved[:n])
    for (i, (first, second, _)), turn in zip(bends.items(), (turning * change).entries()):
        track = samples[i].track
        if not track.a < (x := (samples[i].x - (first + turn) / second).mid()) < track.b:
            raise Unclear
        samples[i] = track.sample(x, samples[i].side)
    return (u + change).mid(), [Hold(sample, *row) for sample, row in zip(samples, solved[n:])]
