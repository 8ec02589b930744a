"""Remez's exchange for a plain problem, with no linear program: the weights of a basis just alternate in sign.

So a *reference* of one sample more than there are members is levelled by interpolation, and all its samples move at
once, to extrema at which g / s alternates.
"""

import math
from collections.abc import Sequence

from flint import arb

from certify.provers.exchange.exchange import GUARD_DIGITS, NOISE_BITS, ExchangeResult, TooFewBits
from certify.provers.exchange.newton import Iterate
from certify.provers.exchange.powers import Nodes, abscissa
from certify.provers.exchange.references import alternating, best_on_grid
from certify.provers.exchange.samples import Extremum, Sample
from certify.provers.exchange.simplex import FiniteProgram, WeightedSample
from certify.provers.exchange.start import NumericProblem
from relax.precise import bits, column, log10

# Rounds that may pass before the digits double each time.
SLOW_ROUNDS = 60
# The error is first computed to so many digits. Each round doubles those of c, so it needs four times the last gap's.
FIRST_DIGITS = 3.0
# The rounding errors of the windows add up to this many bits.
WINDOW_BITS = 24


def remez(numeric: NumericProblem, start: Sequence[Sample] | None) -> ExchangeResult | None:
    """Return a solution that has converged, from an earlier reference if there is one. Or raise TooFewBits.

    Return None if there seems to be none that alternates. That happens where E is set by a point at which s is 0, or
    by two with the same y.
    """
    assert numeric.step
    try:
        return _converged(numeric, start or _first_reference(numeric, numeric.step), numeric.step)
    except ZeroDivisionError:
        return None


def _first_reference(numeric: NumericProblem, step: int) -> list[Sample]:
    """Level the spanning samples in long floats, and improve on them in doubles."""
    assert numeric.span.extra
    spanning = [*numeric.span.pivots.values(), numeric.span.extra]
    iterate, errors = _levelled(spanning, step), dict[Sample, arb]()
    *z, c = iterate[0].entries()
    for arc in numeric.arcs:
        errors.update(zip(arc.ends, arc.end_values(z)))
        if arc.is_interval:
            g = arc.functions.curve(z, _places(iterate, FIRST_DIGITS))
            errors.update((sample, g(sample.x)[0]) for sample in arc.candidates if sample.end is None)
    if not errors.keys() >= set(spanning):
        return spanning
    return best_on_grid({sample: value.mid() / c for sample, value in errors.items()}, spanning, step)


def _converged(numeric: NumericProblem, reference: Sequence[Sample], step: int) -> ExchangeResult | None:
    count, digits, enough = len(reference) - 1, FIRST_DIGITS, numeric.digits + GUARD_DIGITS
    program, least = FiniteProgram(range(count), count, numeric.digits), arb(0)
    for _ in range(SLOW_ROUNDS + math.ceil(math.log2(numeric.digits))):
        iterate = _levelled(reference, step)
        solution = ExchangeResult(numeric.arcs, program, iterate, arb(0), _places(iterate, digits))
        if solution.is_converged and solution.noise <= solution.wanted_gap:
            return solution
        if solution.is_converged and bits(digits) > numeric.precision:
            raise TooFewBits
        if solution.is_converged:  # as far as these digits can tell
            digits = min(2 * digits, enough) if digits < enough else 2 * digits
        elif solution.c > least:
            least, digits = solution.c, max(digits, min(enough, FIRST_DIGITS - 4 * solution.gap))
        else:
            return None
        if len(reference := _next_reference(solution, step)) <= count:
            return None
    return None


def _places(iterate: Iterate, digits: float) -> int:
    """Return the binary places of p that give the error to so many digits."""
    (u, contacts), slack = iterate, NOISE_BITS + WINDOW_BITS
    weight = max(abs(each.sample.head[1].mid()) for each in contacts)
    return max(1, slack + bits(digits + log10(weight) - log10(u.entries()[-1])))


def _levelled(reference: Sequence[Sample], step: int) -> Iterate:
    """Return (z, c) for which g is c or -c at each sample, and the samples with those sides and their weights.

    Raise ZeroDivisionError if two have the same y, or if c is 0.
    """
    samples = sorted(reference, key=lambda sample: abscissa(sample, step))
    nodes = Nodes([abscissa(sample, step) for sample in samples])
    offsets, scales = zip(*((sample.head[0].mid(), sample.head[1].mid()) for sample in samples))
    signed = [(w / s).mid() for w, s in zip(nodes.weights, scales)]
    mass = sum(map(abs, signed), arb(0))
    level = (sum((w * a for w, a in zip(signed, offsets)), arb(0)) / mass).mid()
    if level.is_zero() or not level.is_finite():
        raise ZeroDivisionError
    sides = [1 if (w > 0) == (level > 0) else -1 for w in signed]
    # The value at one node follows from the others. It does so most stably where the weight is greatest.
    heaviest = max(range(len(samples)), key=lambda i: abs(signed[i]))
    z = nodes.interpolant([(side * abs(level) - a) / s for side, a, s in zip(sides, offsets, scales)], heaviest)
    weights = ((abs(w) / mass).mid() for w in signed)
    contacts = [WeightedSample(sample.on_side(side), w, arb(0)) for sample, side, w in zip(samples, sides, weights)]
    return column([*z, abs(level)]), contacts


def _next_reference(solution: ExchangeResult, step: int) -> list[Sample]:
    """Return extrema at which |g| >= c and g / s alternates. The old samples fill in for any that were missed."""
    old = [Extremum(each.sample, each.sample.side * solution.c) for each in solution.contacts]
    new = [e for e in solution.extrema if abs(e.value.mid()) >= solution.c and not e.sample.head[1].contains(0)]
    ordered = sorted([*new, *old], key=lambda each: abscissa(each.sample, step))
    signs = [(each.value.mid() > 0) == (each.sample.head[1] > 0) for each in ordered]
    return [ordered[i].sample for i in alternating(signs, [abs(each.value.mid()) for each in ordered], len(old))]
