"""How E falls with the degree. The axes are those on which the values lie nearer to a straight line."""

from collections.abc import Sequence
from math import log10

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from certify.present.finding import Finding
from certify.present.plot.style import titled_figure
from certify.present.plot.title import is_sharp

HEIGHT = 3.2  # inches
# Doubles hold values up to about this many decades from 1. Past that, the logarithms are drawn.
MOST_DECADES = 290
# A logarithmic axis of degrees is worth having from this ratio of the highest degree to the lowest.
LEAST_RATIO = 4

MARKS = {"E": "o", "upper bound": "v", "lower bound": "^"}


def _series(findings: Sequence[Finding]) -> dict[str, list[tuple[int, float]]]:
    """Return the degrees and the logarithms of E, and of each bound where the two are visibly apart."""
    found: dict[str, list[tuple[int, float]]] = {kind: [] for kind in MARKS}
    for each in findings:
        values = {"E": each.upper} if is_sharp(each) else {"upper bound": each.upper, "lower bound": each.lower}
        for kind, value in values.items():
            if value:
                found[kind].append((each.problem.degree, log10(value.numerator) - log10(value.denominator)))
    return {kind: points for kind, points in found.items() if points}


def _falls_as_a_power(points: Sequence[tuple[int, float]]) -> bool:
    degrees, logs = np.array(points).T
    if len(points) < 4 or degrees.min() < 1 or degrees.max() < LEAST_RATIO * degrees.min():
        return False
    as_power, as_exponential = (np.polyval(np.polyfit(x, logs, 1), x) for x in (np.log(degrees), degrees))
    return bool(np.linalg.norm(logs - as_power) < np.linalg.norm(logs - as_exponential))


def draw(findings: Sequence[Finding], title: str, degree: str, ax: Axes | None) -> Figure:
    """Return the figure, for findings of which one at least has a positive bound. The degree has this letter."""
    figure, series = titled_figure(title, HEIGHT, ax), _series(findings)
    ax = ax or figure.subplots()
    points = [point for each in series.values() for point in each]
    fits_doubles = all(abs(height) < MOST_DECADES for _, height in points)
    for kind, each in series.items():
        degrees, logs = np.array(each).T
        (line,) = ax.plot(degrees, 10**logs if fits_doubles else logs, marker=MARKS[kind], label=kind, gid=kind)
        line.set(linestyle="-" if kind == "E" else "", linewidth=0.6, markersize=3.5, color="black")
    if fits_doubles:
        ax.set_yscale("log")
    else:
        ax.yaxis.set(major_locator=MaxNLocator(integer=True), major_formatter="$10^{{{x:g}}}$")
    if _falls_as_a_power(points):
        ax.set_xscale("log")
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="${x:g}$", minor_formatter="")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    zeros = [each.problem.degree for each in findings if each.upper == 0]
    ax.set_xlabel(f"degree ${degree}$" + (f" (the error is 0 from ${degree} = {min(zeros)}$)" if zeros else ""))
    ax.set_ylabel("least error")
    ax.grid(linewidth=0.3, color="0.85")
    if list(series) != ["E"]:
        ax.legend(frameon=False)
    return figure
