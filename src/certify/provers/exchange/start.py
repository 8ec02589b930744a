"""Where the exchange starts: samples whose rows span those of all others, a precision for them, and a first basis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly, ctx

from certify.algebra.dependence import echelon
from certify.algebra.polynomials import written_degree
from certify.problem.constants import ball_of
from certify.problem.requirements import Requirement
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats, monomial_growth
from certify.provers.exchange.powers import Nodes, abscissa, plain_step
from certify.provers.exchange.references import leja_samples
from certify.provers.exchange.samples import SKEW, NumericArc, Sample
from certify.provers.exchange.simplex import PERTURBATION_DIGITS, FiniteProgram, Ray, SimplexBasis
from relax.precise import bits, log10

# Equations are taken first, so that they are all in the basis. An inequality is taken only if the error has no pivot.
PREFERENCE = {"=": 2, "bounded": 1, ">=": 0}
# The precision is doubled at most this often, to tell a small number from 0.
DOUBLINGS = 4
# Interpolation may lose this many bits more than its weights do.
INTERPOLATION_BITS = 24


@dataclass(frozen=True)
class SpanningSamples:
    """Gauss's elimination on the columns a1, ..., am, a0 of all samples, which loses `lost` bits.

    `pivots` has the pivot's sample for each member that is independent of those before it. `extra` is that of a0, or
    None if a0 depends on the members at the error's samples and the equations': then some p may have no error.
    """

    pivots: dict[int, Sample]
    extra: Sample | None
    lost: int

    @property
    def equations(self) -> list[Sample]:
        """The samples of equations, which imply all the others."""
        return [sample for sample in self.pivots.values() if sample.relation == "="]


@dataclass(frozen=True)
class NumericProblem:
    """The requirements' arcs at one precision, in bits, with samples that span them, and the digits asked for.

    If the problem is plain, its space is a multiple of the polynomials in x^step.
    """

    requirements: Sequence[Requirement]
    arcs: list[NumericArc]
    span: SpanningSamples
    precision: int
    digits: int
    hints: Sequence[arb]
    step: int | None

    @property
    def exact_arcs(self) -> list[Arc]:
        """The arcs, with the zeros that were found to be forced."""
        return [arc.exact for arc in self.arcs]


def _monomial_bits(arcs: Sequence[Arc], is_plain: bool) -> int:
    """Guess the bits that the monomials lose by cancellation on the domain's hull, which saves a second start.

    Interpolation loses what a Chebyshev polynomial does. Elimination loses more.
    """
    errors = [arc for arc in arcs if arc.relation == "bounded" and len(arc.ends) == 2]
    with ctx.workprec(128):
        ends = [ball_of(x).mid() for arc in errors for x in arc.ends] or [arb(0), arb(1)]
        spread = log10(1 + 12 * max(map(abs, ends)) / max(max(ends) - min(ends), arb(2) ** -100)) * math.log2(10)
        growth = 1.1 * monomial_growth(min(ends), max(ends)) if is_plain else spread
    degree = max((written_degree(u) for arc in errors for u in arc.requirement.slopes[-1:]), default=0)
    return 32 + 64 * is_plain + int(growth * degree)


def numeric_problem(
    requirements: Sequence[Requirement], arcs: Sequence[Arc], digits: int, hints: Sequence[arb] = (), precision: int = 0
) -> NumericProblem:
    """Return the arcs at a precision that leaves the spare bits, and whose doubling shows no greater rank."""
    order, step, ranks = max(max(arc.orders) for arc in arcs), plain_step(arcs), list[int]()
    # Beyond the bits that the span loses, the perturbation and close samples need these.
    spare = 2 * bits(digits + PERTURBATION_DIGITS) + 128 + order * bits(digits / 2 + 8)
    precision = max(precision, spare + _monomial_bits(arcs, bool(step)))
    for _ in range(2 * DOUBLINGS):
        with long_floats(precision):
            numeric = [NumericArc(arc, digits, hints) for arc in arcs]
            spanning = (step and _plain_span(numeric, step)) or span(numeric)
        found = NumericProblem(requirements, numeric, spanning, precision, digits, hints, step)
        rank, count = len(spanning.pivots) + bool(spanning.extra), len(arcs[0].requirement.slopes)
        # The error of an entire function is about 1 / n!, so it takes some n log n bits to see.
        may_be_entire = any(arc.is_interval and not arc.is_polynomial for arc in numeric)
        is_resolved = not (step and may_be_entire) or precision > spare + 2 * count * math.log2(count)
        if spanning.lost + spare > precision:
            precision = spanning.lost + spare + 64
        elif rank == count + 1 or (ranks[-1:] == [rank] and is_resolved):
            break
        else:
            precision, ranks = 2 * precision, [*ranks, rank]
    return found


def span(arcs: Sequence[NumericArc]) -> SpanningSamples:
    """Return Chebyshev points if they span, as they often are nearly the best, and else Leja points of a finer set."""
    count = len(arcs[0].exact.requirement.slopes)
    two_sided = [arc for arc in arcs if arc.exact.relation != ">="]
    is_one_interval = len(two_sided) == 1 and two_sided[0].is_interval
    if is_one_interval and count and (found := _chebyshev_span(two_sided[0].spread(count - 1))):
        return found
    halves, samples = 2 if len(two_sided) > 1 else 3, []
    for arc in arcs:
        # An a0 that is no polynomial may vanish on much of the arc.
        more = 8 if arc.is_interval and not arc.is_polynomial else 0
        samples += arc.spread(arc.rank * halves // 2 + 3 + more, SKEW)
    rows = [[*s.row[1:], s.row[0]] for s in samples]
    eliminated = echelon(rows, lambda i, size: (PREFERENCE[samples[i].relation], size))
    pivots = {j: samples[i] for j, i in eliminated.pivots.items()}
    extra = pivots.pop(count, None)
    return SpanningSamples(pivots, None if extra is None or extra.relation == ">=" else extra, eliminated.lost)


def _plain_span(arcs: Sequence[NumericArc], step: int) -> SpanningSamples | None:
    """Powers are independent at distinct nodes, and f is independent of them where it differs from its interpolant."""
    count = len(arcs[0].exact.requirement.slopes)
    if (chosen := leja_samples([sample for arc in arcs for sample in arc.candidates], step, count + 1)) is None:
        return None
    *pivots, following = chosen
    pivots.sort(key=lambda sample: abscissa(sample, step))
    try:
        nodes = Nodes([abscissa(sample, step) for sample in pivots])
    except ZeroDivisionError:
        return SpanningSamples({}, None, ctx.prec)
    values = [-sample.head[0] / sample.head[1] for sample in pivots]
    q = arb_poly(nodes.interpolant(values))
    noise = max((abs(v) * arb((1, nodes.lost - ctx.prec)) + v.rad()).upper() for v in values) * 2**INTERPOLATION_BITS
    # Of the samples that show a difference, the next of Leja's makes the best reference.
    for sample in (following, *(sample for arc in arcs for sample in arc.candidates[:: 1 + count // 4])):
        difference = sample.head[0] + sample.head[1] * (q(abscissa(sample, step)) + arb(0, noise))
        if not difference.contains(0):
            lost = max(nodes.lost, ctx.prec - min(ctx.prec, difference.rel_accuracy_bits()))
            return SpanningSamples(dict(enumerate(pivots)), sample, lost)
    return SpanningSamples(dict(enumerate(pivots)), None, nodes.lost)


def _chebyshev_span(samples: Sequence[Sample]) -> SpanningSamples | None:
    """One solution in balls shows that a square matrix is invertible, and in a quarter of the time of its echelon."""
    sides = arb_mat([[sample.x.exp(), int(i == 0)] for i, sample in enumerate(samples)])
    solved = arb_mat([sample.row for sample in samples]).solve(sides, nonstop=True, algorithm="lu")
    # The inverse's first entry is 0 just if the members are dependent at the samples after the first.
    if not all(x.is_finite() for x in solved.entries()) or solved[0, 1].contains(0):
        return None
    accuracy = max(x.rel_accuracy_bits() for x in solved.entries()[::2])
    return SpanningSamples(dict(enumerate(samples[1:])), samples[0], ctx.prec - min(accuracy, ctx.prec))


def first_basis(arcs: Sequence[NumericArc], found: SpanningSamples, digits: int) -> SimplexBasis | Ray:
    """Return a basis, or a ray if the equations contradict each other.

    The pivots' samples and one more have weights that cancel the members. Their signs become the samples' sides.
    """
    program = FiniteProgram(list(found.pivots), len(arcs[0].exact.requirement.slopes), digits)
    extra = found.extra or next(arc.ends[0] for arc in arcs if arc.exact.relation == "bounded")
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
    return SimplexBasis(program, signed)
