"""One variable: f and p, and below them the error curve between its bounds, with its alternation points."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certify.present.plot import style
from certify.present.plot.scene import Scene

SAMPLES, SAMPLES_PER_PEAK = 400, 30  # on an interval
MOST_SAMPLES = 4000  # more than a picture has pixels across. The peaks are among the samples in any case
ON_DOMAIN: dict[str, Any] = {"color": "#1f4e79", "linewidth": 1.2}
OFF_DOMAIN: dict[str, Any] = {"color": "0.4", "linewidth": 0.7, "linestyle": ":"}
TARGET: dict[str, Any] = {"color": "#e9b98a", "linewidth": 3.2, "solid_capstyle": "butt"}
RULE: dict[str, Any] = {"color": "0.35", "linewidth": 0.5, "zorder": 1}
LARGEST_VALUE = 1e100  # Matplotlib cannot place ticks much further out, and f and p are then left out
Arrays = list[np.ndarray]  # one for each interval


def draw(scene: Scene, ax: Axes | None = None) -> Figure:
    """Return the figure. Given axes get the error alone. Off the domain, on a grey ground, a curve is dotted."""
    inside, outside = _samples(scene)
    values = [[scene.functions(kind, u[:, None]) for u in inside] for kind in scene.curves] if ax is None else []
    has_curves = values and all((abs(y) < LARGEST_VALUE).all() for each in values for y in each)
    canvas = style.Canvas(scene, 3.9 if has_curves else 2.6, ax)
    *top, axes = canvas.rows(2 if has_curves else 1)
    for upper in top:
        _draw_functions(upper, scene, inside, outside, values)
    _draw_error(axes, scene, inside, outside)
    for each in (*top, axes):
        for u in outside:
            each.axvspan(*scene.axes[0](u[[0, -1]]), color="0.93", linewidth=0, zorder=0)
        for knot in scene.axes[0](scene.axes[0].knots):
            each.axvline(knot, **style.MARKS["knot"], label="knot")
    axes.set(xlabel=f"${scene.axes[0].label}$", xmargin=0.025)
    return canvas.with_legend()


def _samples(scene: Scene) -> tuple[Arrays, Arrays]:
    """Return the samples on each interval of the domain, and on each of the rest. They include every marked point."""
    marked = np.concatenate([scene.points[:, 0], scene.bindings[:, 0], scene.crossings[:, 0], scene.axes[0].knots])
    spacing = (1 - np.cos(np.linspace(0, np.pi, min(SAMPLES + SAMPLES_PER_PEAK * len(marked), MOST_SAMPLES)))) / 2

    def samples(a: float, b: float) -> np.ndarray:
        return np.unique(np.r_[a, (a + (b - a) * spacing).clip(a, b), marked[(a < marked) & (marked < b)], b])

    ends = [end for interval in scene.intervals for end in interval]
    shown = [*ends, *scene.bindings[abs(scene.bindings[:, 0]) <= 1, 0]]
    gaps = list(pairwise([min(shown, default=-1), *ends, max(shown, default=1)]))[::2]
    inside = cell_intervals(scene, scene.intervals) if scene.may_jump else scene.intervals
    return [samples(a, b) for a, b in inside], [samples(a, b) for a, b in gaps if a < b]


def cell_intervals(scene: Scene, intervals: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """Return the intervals cut at the knots, so that no curve is drawn across a jump. A knot is in its left cell."""
    knots = scene.axes[0].knots
    ends = (pairwise([a, *knots[(a < knots) & (knots < b)], b]) for a, b in intervals)
    return [(min(np.nextafter(a, np.inf), b) if a in knots else a, b) for pairs in ends for a, b in pairs]


def _trace(axes: Axes, scene: Scene, u: np.ndarray, values: np.ndarray, **options: Any) -> None:
    if len(u) == 1:
        options |= {"marker": "o", "markersize": 3}
    axes.plot(scene.axes[0](u), values, **options)


def _draw_functions(axes: Axes, scene: Scene, inside: Arrays, outside: Arrays, values: list[Arrays]) -> None:
    for kind, each in zip(scene.curves, values):
        label, options = (scene.letters[0], TARGET) if kind == "f" else (scene.letters[1], ON_DOMAIN)
        for i, (u, y) in enumerate(zip(inside, each)):
            _trace(axes, scene, u, y, label=None if i else f"${label}$", **options)
    bindings = scene.bindings[abs(scene.bindings[:, 0]) <= 1]
    places = np.column_stack([scene.axes[0](bindings[:, 0]), scene.functions("p", bindings)])
    axes.update_datalim(places)
    axes.autoscale_view()
    for u in outside:
        _trace(axes, scene, u, scene.functions("p", u[:, None]), scaley=False, **OFF_DOMAIN)
    axes.set_ylim(axes.get_ylim())
    axes.legend(frameon=False, ncols=2, handlelength=1.4, columnspacing=1)
    style.mark(axes, "binding", places)


def _draw_error(axes: Axes, scene: Scene, inside: Arrays, outside: Arrays) -> None:
    (axis,), components = scene.axes, range(len(scene.error_labels))
    errors = [[scene.error(u[:, None], k) for u in inside] for k in components]
    reach, labels = style.scale(scene, np.concatenate([[0], *(error for each in errors for error in each)]))
    for k, label in zip(components, scene.error_labels):
        for i, (u, error) in enumerate(zip(inside, errors[k])):
            _trace(
                axes, scene, u, error / reach, gid="error", label=None if i else f"${label}$", **style.curve_style(k)
            )
        for u in outside:
            _trace(axes, scene, u, scene.error(u[:, None], k) / reach, gid="error", **OFF_DOMAIN)
    style.name_errors(axes, scene)
    for level in (-1, 0, 1) if scene.unit_label else (0,):
        axes.axhline(level, dashes=(6, 4) if level else (), **RULE)
    heights = scene.signs if scene.may_jump or len(components) > 1 else scene.error(scene.points)
    style.mark_signs(axes, np.column_stack([axis(scene.points[:, 0]), heights]), scene.signs)
    for kind, points in (("node", scene.nodes), ("crossing", scene.crossings), ("binding", scene.bindings)):
        error = scene.error(points) / reach if kind == "binding" else 0 * points[:, 0]
        places = np.column_stack([axis(points[:, 0]), error])
        style.mark(axes, kind, places[(abs(points[:, 0]) <= 1) & (abs(error) <= 1.2)])
    axes.set(ylim=(-1.2, 1.2), ylabel=f"${scene.error_label}$")
    axes.set_yticks([-1, 0, 1], labels)
