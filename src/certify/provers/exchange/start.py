"""A first basis: samples that span the rows, with the signs that make their weights >= 0."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx

from certify.algebra.dependence import Echelon, echelon
from certify.checker.version2.lagrange import cancelling_weights, is_error_of_powers
from certify.provers.exchange.simplex import Discrete, Ray, Vertex
from certify.provers.exchange.tracks import Sample, Track
from relax.precise import bits, log10

# Equations are taken first, so that they all stay in the basis. An inequality serves only what the error does not see.
PREFERENCE = {"=": 2, "bounded": 1, ">=": 0}
# How far the second set of points is moved off symmetry. Any number that is not simple serves.
SKEW = 0.1372


@dataclass(frozen=True)
class Spanning:
    """A sample for each independent member, and one that shows the offset to be independent of them, if there is one.

    So many bits are lost to the conditioning of the members, and to their cancelling the offset.
    """

    pivots: dict[int, Sample]
    extra: Sample | None
    lost: int

    @property
    def equations(self) -> list[Sample]:
        """The samples of equations, which imply all the others."""
        return [sample for sample in self.pivots.values() if sample.relation == "="]

    @property
    def spare(self) -> list[Sample]:
        """The samples at which a weight may have either sign."""
        return [sample for sample in self.pivots.values() if sample.relation != ">="]


def span(tracks: Sequence[Track]) -> Spanning:
    """Return Chebyshev points if they span, as they often are nearly the best, and else Leja points of a finer set."""
    count = len(tracks[0].arc.requirement.slopes)
    free = [track for track in tracks if track.arc.relation != ">="]
    if len(free) == 1 and free[0].is_interval and count:
        spanning = _powers_span if is_error_of_powers(free[0].arc.requirement) else _chebyshev_span
        if found := spanning(free[0].spread(count - 1)):
            return found
    fewest = 2 if len(free) > 1 else 3
    samples = [s for track in tracks for s in track.spread(track.rank * fewest // 2 + 3 + _surplus(track), SKEW)]
    return span_of(samples)


def _surplus(track: Track) -> int:
    """An offset that is no polynomial may vanish on much of the arc."""
    return 0 if not track.is_interval or track.is_polynomial else 8


def span_of(samples: Sequence[Sample]) -> Spanning:
    """Return the span of these samples."""
    count = len(samples[0].row) - 1
    found: Echelon = echelon(
        [[*s.row[1:], s.row[0]] for s in samples], lambda i, size: (PREFERENCE[samples[i].relation], size)
    )
    pivots = {j: samples[i] for j, i in found.pivots.items()}
    extra = pivots.pop(count, None)
    return Spanning(pivots, None if extra is None or extra.relation == ">=" else extra, found.lost)


def _powers_span(samples: Sequence[Sample]) -> Spanning | None:
    """Powers are independent at distinct points, and the offset is so of them if its divided difference is not 0."""
    if any(sample.row[1].contains(0) for sample in samples):
        return None
    weights = [arb(1), *cancelling_weights([sample.x for sample in samples[1:]], [(samples[0].x, arb(1))])]
    terms = [w * sample.row[0] / sample.row[1] for w, sample in zip(weights, samples)]
    if (difference := sum(terms, arb(0))).contains(0):
        return None
    cancelled = max(0, log10(max(abs(term.mid()) for term in terms) / difference))
    track = samples[0].track
    growth = (len(samples) - 1) * log10(1 + 4 * max(abs(track.a), abs(track.b)) / track.width)
    return Spanning(dict(enumerate(samples[1:])), samples[0], bits(cancelled + growth))


def _chebyshev_span(samples: Sequence[Sample]) -> Spanning | None:
    """One solution in balls shows that a square matrix is invertible, and in a quarter of the time of its echelon."""
    sides = arb_mat([[sample.x.exp(), int(i == 0)] for i, sample in enumerate(samples)])
    solved = arb_mat([sample.row for sample in samples]).solve(sides, nonstop=True, algorithm="lu")
    # The inverse's first entry is 0 just if the members are dependent at the samples after the first.
    if not all(x.is_finite() for x in solved.entries()) or solved[0, 1].contains(0):
        return None
    accuracy = max(x.rel_accuracy_bits() for x in solved.entries()[::2])
    return Spanning(dict(enumerate(samples[1:])), samples[0], ctx.prec - min(accuracy, ctx.prec))


def first_basis(tracks: Sequence[Track], found: Spanning, digits: int) -> Vertex | Ray:
    """Return a basis, or a ray if the equations contradict each other."""
    program = Discrete(list(found.pivots), len(tracks[0].arc.requirement.slopes), digits)
    extra = found.extra or next(track.ends[0] for track in tracks if track.arc.relation == "bounded")
    samples, weights = [*found.pivots.values(), extra], [arb(1)]
    if found.pivots:
        matrix = arb_mat([[sample.row[1 + j] for sample in samples[:-1]] for j in program.members])
        side = arb_mat([[-extra.row[1 + j]] for j in program.members])
        weights = [*matrix.solve(side, algorithm="approx").entries(), *weights]
    total = sum((w * sample.row[0] for w, sample in zip(weights, samples)), arb(0)).mid()
    weights = [w.mid() if total > 0 else -w.mid() for w in weights]
    if extra.relation == "=":
        return Ray([(s, -w) for s, w in zip(samples, weights) if s.relation == "=" and abs(w) > program.noise])
    signed = [s.on_side(1 if w > 0 else -1) if s.relation == "bounded" else s for s, w in zip(samples, weights)]
    return Vertex(program, signed)
