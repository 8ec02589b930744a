"""A yardstick for one variable: Remez's algorithm in long floats, by the barycentric formula, with no proof."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from flint import arb, ctx

# The error is sampled at so many points between two nodes, and each peak is then moved by at most so many parabolas.
POINTS_PER_GAP, PARABOLAS = 3, 10
# A peak is placed once it moves by less than this share of the grid's step. Its value then has twice the digits.
PLACED = 1e-7
BITS, ROUNDS = 256, 100

# An interval of the domain, by its ends, and the value of f there. They come from left to right.
Band = tuple[arb, arb, int]
Node = tuple[arb, int]  # x, and the index of its band


def low_pass(degree: int, passed: float, stopped: float, digits: int = 14) -> arb:
    """Return E for f = 1 on [cos(passed pi), 1] and 0 on [-1, cos(stopped pi)], to so many digits."""
    with ctx.workprec(BITS):
        low, high = (arb(str(share)).cos_pi().mid() for share in (stopped, passed))
        return remez([(arb(-1), low, 0), (high, arb(1), 1)], degree, digits)


def remez(bands: Sequence[Band], degree: int, digits: int) -> arb:
    nodes = _first_nodes(bands, degree + 2)
    for _ in range(ROUNDS):
        level, error = _levelled(bands, nodes)
        peaks = [
            peak for k in range(len(bands)) for peak in _peaks(bands, k, nodes, error) if abs(peak[1]) >= level / 2
        ]
        if max(abs(value) for _, value in peaks) < level * (1 + arb(10) ** -digits):
            return level
        peaks = [max(run, key=lambda peak: abs(peak[1])) for _, run in groupby(peaks, lambda peak: peak[1] > 0)]
        while len(peaks) > len(nodes):
            del peaks[0 if abs(peaks[0][1]) < abs(peaks[-1][1]) else -1]
        nodes = [node for node, _ in peaks]
    raise ArithmeticError("the exchange did not converge")


def _first_nodes(bands: Sequence[Band], count: int) -> list[Node]:
    """Spread the nodes evenly in the angle, as is usual for a filter."""
    angles = [(math.acos(float(a)), math.acos(float(b))) for a, b, _ in bands]
    total, nodes = sum(a - b for a, b in angles), list[Node]()
    for k, (a, b) in enumerate(angles):
        share = count - len(nodes) if k == len(bands) - 1 else round(count * (a - b) / total)
        inner = [arb(math.cos(a + (b - a) * i / (share - 1))) for i in range(1, share - 1)]
        nodes += [(x, k) for x in (bands[k][0], *inner, bands[k][1])]
    return nodes


def _levelled(bands: Sequence[Band], nodes: Sequence[Node]) -> tuple[arb, Callable[[arb, int], arb]]:
    """Return the size of the error that alternates at the nodes, and that error at any x of a band."""
    xs, fs = [x for x, _ in nodes], [bands[k][2] for _, k in nodes]
    weights = [(1 / math.prod((x - y for y in xs if y is not x), start=arb(1))).mid() for x in xs]
    level = (sum(w * f for w, f in zip(weights, fs)) / sum(map(abs, weights))).mid()
    values = [f - (level if w > 0 else -level) for w, f in zip(weights, fs)]

    def error(x: arb, k: int) -> arb:
        top = bottom = arb(0)
        for node, weight, value in zip(xs, weights, values):
            if x == node:
                return (bands[k][2] - value).mid()
            term = weight / (x - node)
            top, bottom = top + term * value, bottom + term
        return (bands[k][2] - top / bottom).mid()

    return abs(level), error


def _peaks(
    bands: Sequence[Band], k: int, nodes: Sequence[Node], error: Callable[[arb, int], arb]
) -> list[tuple[Node, arb]]:
    """Return the band's ends and the local extrema of the error between them, each with its value."""
    a, b, _ = bands[k]
    known = [a, *(x for x, band in nodes if band == k and a < x < b), b]
    grid = [(x + (y - x) * i / POINTS_PER_GAP).mid() for x, y in pairwise(known) for i in range(POINTS_PER_GAP)] + [b]
    values = [error(x, k) for x in grid]
    found = [((a, k), values[0])]
    for i in range(1, len(grid) - 1):
        if (values[i] - values[i - 1]) * (values[i] - values[i + 1]) > 0:
            three = list(zip(grid[i - 1 : i + 2], values[i - 1 : i + 2]))
            for _ in range(PARABOLAS):
                x = _vertex(three)
                if not (grid[i - 1] < x < grid[i + 1] and abs(x - three[0][0]) > PLACED * (grid[i + 1] - grid[i])):
                    break
                three = sorted([*three, (x, error(x, k))], key=lambda point: abs(point[0] - x).mid())[:3]
            x, value = max(three, key=lambda point: abs(point[1]))
            found.append(((x, k), value))
    return [*found, ((b, k), values[-1])]


def _vertex(three: Sequence[tuple[arb, arb]]) -> arb:
    (x, u), (y, v), (z, w) = three
    left, right = (y - x) * (v - w), (y - z) * (v - u)
    return (y - ((y - x) * left - (y - z) * right) / (2 * (left - right))).mid()
