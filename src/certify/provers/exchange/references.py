"""Choose a plain problem's reference: first by Leja's rule, and then by Remez's, on a grid in doubles."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from flint import arb

from certify.provers.exchange.powers import abscissa
from certify.provers.exchange.samples import Sample
from relax.precise import Floats, log10

# The exchange on a grid takes at most so many rounds. A sample that is in the wrong interval takes a few.
GRID_ROUNDS = 60


def _places(samples: Sequence[Sample], step: int) -> Floats:
    """Return y at each sample, moved and scaled to [0, 1]."""
    ys = [abscissa(sample, step) for sample in samples]
    low, width = min(ys), max(ys) - min(ys)
    return np.array([float((y - low) / width) for y in ys])


@np.errstate(divide="ignore")
def leja_samples(candidates: Sequence[Sample], step: int, count: int) -> list[Sample] | None:
    """Return so many, each where |s| times the product of the distances in y to those before is greatest.

    They follow the domain's equilibrium measure, as the extrema of a best approximation of high degree do. Return None
    if doubles cannot tell so many apart.
    """
    places = _places(candidates, step)
    merits = np.array([-np.inf if sample.head[1].contains(0) else log10(sample.head[1]) for sample in candidates])
    chosen = [int(np.argmax(merits + np.abs(places - 0.5) / 100))]  # Of equals, an end comes first.
    while np.isfinite(merits[chosen[-1]]):
        if len(chosen) == count:
            return [candidates[i] for i in chosen]
        merits += np.log10(np.abs(places - places[chosen[-1]]))
        chosen.append(int(np.argmax(merits)))
    return None


def alternating(signs: Sequence[bool], sizes: Sequence[Any], count: int) -> list[int]:
    """Return at most so many indices at which the signs alternate. The greatest size is among them."""
    kept = [max(run, key=sizes.__getitem__) for _, run in groupby(range(len(signs)), key=signs.__getitem__)]
    while (excess := len(kept) - count) > 0:
        # An end may go alone. Any other takes its smaller neighbour with it, so that the signs still alternate.
        i = min((0, len(kept) - 1) if excess == 1 else range(len(kept)), key=lambda k: sizes[kept[k]])
        del kept[i]
        if 0 < i < len(kept):
            del kept[min((i - 1, i), key=lambda k: sizes[kept[k]])]
    return kept


def best_on_grid(errors: dict[Sample, arb], reference: Sequence[Sample], step: int) -> list[Sample]:
    """Return the best reference that doubles find on a grid, given the error of some p there, in units of its c.

    That error has the same best approximation as f, less p. But no digits cancel in it, however small E is.
    """
    samples = sorted((s for s in errors if not s.head[1].contains(0)), key=lambda sample: abscissa(sample, step))
    places, g = _places(samples, step), np.array([float(errors[sample]) for sample in samples])
    scales = np.array([float(sample.head[1] / reference[0].head[1]) for sample in samples])
    first = set(reference)
    best = chosen = np.array([i for i, sample in enumerate(samples) if sample in first])
    greatest = 0.0
    for _ in range(GRID_ROUNDS):
        c, levelled = _levelled(places, g, scales, chosen)
        if not (c > greatest and np.isfinite(levelled).all()):
            break
        best, greatest, large = chosen, c, np.flatnonzero(np.abs(levelled) >= c)
        signs, sizes = (levelled * scales > 0)[large].tolist(), np.abs(levelled[large]).tolist()
        if len(chosen := large[alternating(signs, sizes, len(best))]) < len(best):
            break
    return [samples[i] for i in best]


@np.errstate(all="ignore")
def _levelled(places: Floats, g: Floats, scales: Floats, chosen: np.ndarray) -> tuple[float, Floats]:
    """Return c, and g + s q for the q that makes it c or -c at the chosen places, by the barycentric formula."""
    nodes = places[chosen]
    logs = np.array([-np.log(np.abs(np.delete(nodes, i) - y)).sum() for i, y in enumerate(nodes)])
    weights = np.exp(logs - logs.max()) * (-1) ** np.arange(len(nodes))
    signed = weights / scales[chosen]
    level = signed @ g[chosen] / np.abs(signed).sum()
    values, top, bottom = (level * np.sign(signed) - g[chosen]) / scales[chosen], 0 * g, 0 * g
    for y, weight, value in zip(nodes, weights, values):
        terms = weight / (places - y)
        top, bottom = top + terms * value, bottom + terms
    q, nearest = top / bottom, np.searchsorted(nodes, places).clip(max=len(nodes) - 1)
    levelled = g + scales * np.where(nodes[nearest] == places, values[nearest], q)
    levelled[chosen] = level * np.sign(signed)
    return abs(level), levelled
