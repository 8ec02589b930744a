"""A table: its rows beside p, and the error at each row, with the signature."""

from typing import Any

import numpy as np
from flint import ctx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certify.present.finding import Finding, approximant
from certify.present.plot import style
from certify.present.plot.curve import ON_DOMAIN, RULE, cell_intervals
from certify.present.plot.scene import OFF_THE_PAGE, Scene
from certify.present.values.decimals import rational
from certify.problem.expression import multiply
from certify.problem.requirements import requirements
from certify.problem.table import Rows, balls_at

SAMPLES, PIXELS = 600, 120  # of p, on a line and along each side of a map
MOST_DRAWN = 20_000  # rows of one requirement. More would hide one another
DOTS: dict[str, Any] = {"linewidths": 0, "rasterized": True, "zorder": 3}
ROW_COLOUR = "#c9772b"


class _Dots:
    """The rows in floats: their points in the cube, f, and one error each. A row repeats for each error that it has."""

    def __init__(self, finding: Finding, scene: Scene) -> None:
        z = list(map(rational, approximant.rounded_coefficients(finding.proved, finding.working_digits)))
        found, components = list[list[float]](), list[int]()
        for each in (each for each in requirements(finding.problem) if each.role == "error" and each.rows):
            context = each.offset.context()
            error = multiply(context.constant(1 / rational(scene.unit)), each.form(list(map(context.constant, z))))
            sides = (map(rational, side) for side in scene.box)
            in_cube = [(2 * x - a - b) / (b - a) for x, (a, b) in zip(context.gens(), sides)]
            with ctx.workdps(2 * finding.working_digits):
                lines = balls_at([*in_cube, context.gens()[-1], error], _thinned(each.rows or ()))
                found += [list(map(float, line)) for line in lines]
            components += [each.component] * (len(found) - len(components))
        table = np.array(found).reshape(-1, len(scene.axes) + 2)
        self.points, self.f, self.errors = table[:, :-2], table[:, -2], table[:, -1].clip(-OFF_THE_PAGE, OFF_THE_PAGE)
        self.components, self.size = np.array(components), float(np.clip(4000 / max(len(found), 1), 1.5, 14))


def _thinned(rows: Rows) -> Rows:
    chosen = np.random.default_rng(0).permutation(len(rows))[:MOST_DRAWN]
    return [rows[i] for i in sorted(chosen.tolist())]


def draw(finding: Finding, scene: Scene, ax: Axes | None = None) -> Figure:
    """Return the figure. Given axes get the error alone. In three or more variables, a row stands at its value of p."""
    dots = _Dots(finding, scene)
    return _draw_plane(scene, dots, ax) if len(scene.axes) == 2 else _draw_line(scene, dots, ax)


def _draw_line(scene: Scene, dots: _Dots, ax: Axes | None) -> Figure:
    canvas, (f, p), is_on_line = style.Canvas(scene, 3.9, ax), scene.letters, len(scene.axes) == 1
    *top, axes = canvas.rows(2)

    def places(points: np.ndarray) -> np.ndarray:
        return scene.axes[0](points[:, 0]) if is_on_line else scene.functions("p", points)

    x = places(dots.points)
    for upper in top:
        upper.scatter(x, dots.f, dots.size, ROW_COLOUR, label=f"${f}$, at the rows", **DOTS)
        for i, (a, b) in enumerate(cell_intervals(scene, [(-1, 1)]) if is_on_line else [(x.min(), x.max())]):
            u = np.linspace(a, b, SAMPLES)
            curve = (scene.axes[0](u), scene.functions("p", u[:, None])) if is_on_line else (u, u)
            upper.plot(*curve, label=None if i else f"${p}$", zorder=4, scaley=False, **ON_DOMAIN)
        upper.legend(frameon=False, ncols=2, handlelength=1.4, columnspacing=1, markerscale=(14 / dots.size) ** 0.5)
    for k, label in enumerate(scene.error_labels):
        own = dots.components == k
        axes.scatter(x[own], dots.errors[own], dots.size, style.curve_style(k)["color"], label=f"${label}$", **DOTS)
    style.name_errors(axes, scene)
    for level in (-1, 0, 1):
        axes.axhline(level, dashes=(6, 4) if level else (), **RULE)
    style.mark_signs(axes, np.column_stack([places(scene.points), scene.signs]), scene.signs)
    bindings = scene.bindings[abs(scene.bindings).max(axis=1, initial=0) <= 1]
    style.mark(
        (*top, axes)[0], "binding", np.column_stack([places(bindings), scene.functions("p", bindings) * len(top)])
    )
    for knot in scene.axes[0](scene.axes[0].knots) if is_on_line else ():
        for each in (*top, axes):
            each.axvline(knot, **style.MARKS["knot"], label="knot")
    _, labels = style.scale(scene, dots.errors)
    axes.set(xlabel=f"${scene.axes[0].label if is_on_line else p}$", ylabel=f"${scene.error_label}$", ylim=(-1.2, 1.2))
    axes.set_yticks([-1, 0, 1], labels)
    return canvas.with_legend()


def _draw_plane(scene: Scene, dots: _Dots, ax: Axes | None) -> Figure:
    """On the left the rows have the colours of f, on a ground that has those of p. On the right, the error's."""
    canvas, (f, p), (x, y) = style.Canvas(scene, 3.3, ax), scene.letters, scene.placed(dots.points).T
    *left, axes = [ax] if ax else canvas.pair()
    edged: dict[str, Any] = DOTS | {"linewidths": 0.25 * (dots.size > 4), "edgecolors": "0.15"}
    for each in left:
        grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, PIXELS)] * 2), axis=-1)
        colours: dict[str, Any] = {"cmap": "viridis", "vmin": dots.f.min(), "vmax": dots.f.max()}
        ground = np.moveaxis(scene.placed(grid), -1, 0)
        each.pcolormesh(*ground, scene.functions("p", grid), shading="gouraud", rasterized=True, **colours)
        canvas.figure.colorbar(each.scatter(x, y, dots.size, dots.f, **colours, **edged), ax=each, location="bottom")
        each.set_title(f"${f}$ at the rows, on ${p}$", fontsize=9)
    order = np.argsort(abs(dots.errors))
    drawn = axes.scatter(
        x[order], y[order], dots.size, dots.errors[order], cmap=style.COLOURS, norm=style.NORM, **edged
    )
    style.mark_signs(axes, scene.placed(scene.points), scene.signs)
    style.mark(axes, "binding", scene.placed(scene.bindings[abs(scene.bindings).max(axis=1, initial=0) <= 1]))
    bar = canvas.figure.colorbar(drawn, ax=axes, location="right" if ax else "bottom")
    bar.set_ticks([-1, 0, 1], labels=style.scale(scene, dots.errors)[1])
    bar.minorticks_off()
    if left:
        axes.set_title(f"${scene.error_label}$", fontsize=9)
    for each in (*left, axes):
        limits = scene.placed(np.array([[-1.06, -1.06], [1.06, 1.06]])).T
        each.set(xlabel=f"${scene.axes[0].label}$", ylabel=f"${scene.axes[1].label}$", xlim=limits[0], ylim=limits[1])
        for line, axis in zip((each.axvline, each.axhline), scene.axes):
            for knot in axis(axis.knots):
                line(knot, **style.MARKS["knot"], label="knot")
    return canvas.with_legend()
