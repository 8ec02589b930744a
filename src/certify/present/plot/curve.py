"""One variable: the error curve between its bounds, with its alternation points."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from certify.present.plot import style
from certify.present.plot.rays import TOUCHING, crossings
from certify.present.plot.scene import Scene

SAMPLES_PER_DEGREE = 30
ON_DOMAIN: dict[str, Any] = {"color": "#1f4e79", "linewidth": 1.2}
OFF_DOMAIN: dict[str, Any] = {"color": "0.4", "linewidth": 0.7, "linestyle": ":"}


def draw(scene: Scene) -> Figure:
    """Return the figure. Between the intervals of the domain, on a grey ground, the curve is dotted."""
    figure = style.new_figure(scene, 2.6)
    axes, (axis,) = figure.add_subplot(), scene.axes
    constraints = [g for region in scene.regions for g in (*region.inequalities, *region.equations)]
    cuts = np.concatenate([crossings(g, np.zeros((1, 1)), np.ones(1))[0] for g in constraints] + [scene.points[:, 0]])
    cuts = np.unique(cuts[np.isfinite(cuts)].round(12))
    cuts = cuts[scene.slack(cuts[:, None]) >= -TOUCHING]
    samples = SAMPLES_PER_DEGREE * (5 + int(scene.error.polynomial.total_degree()))
    spacing = (1 - np.cos(np.linspace(0, np.pi, samples))) / 2
    inside = scene.slack((cuts[1:, None] + cuts[:-1, None]) / 2) > 0
    starts = [i for i in range(len(inside)) if i == 0 or inside[i] != inside[i - 1] or not inside[i]]
    for start, end in zip(starts, [*starts[1:], len(inside)]):
        u = cuts[start] + (cuts[end] - cuts[start]) * spacing
        axes.plot(axis(u), scene.error(u[:, None]), gid="error", **(ON_DOMAIN if inside[start] else OFF_DOMAIN))
        if not inside[start]:
            axes.axvspan(*axis(u[[0, -1]]), color="0.93", linewidth=0, zorder=0)
    isolated = cuts[~(np.r_[False, inside] | np.r_[inside, False])[: len(cuts)]]
    axes.plot(axis(isolated), scene.error(isolated[:, None]), "o", color=ON_DOMAIN["color"], markersize=3)
    for level in (-1, 0, 1):
        axes.axhline(level, color="0.35", linewidth=0.5, dashes=(6, 4) if level else (), zorder=1)
    style.mark_signs(axes, np.column_stack([axis(scene.points[:, 0]), scene.error(scene.points)]), scene.signs)
    nodes = scene.nodes[abs(scene.nodes[:, 0]) <= 1, 0]
    style.mark(axes, "node", np.column_stack([axis(nodes), 0 * nodes]))
    axes.set(ylim=(-1.2, 1.2), xlabel=f"${axis.label}$", ylabel=f"${scene.error_label}$", xmargin=0.025)
    axes.set_yticks([-1, 0, 1], style.bound_labels(scene))
    style.add_legend(figure, scene)
    return figure
