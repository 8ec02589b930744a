"""The look that all pictures share. Signs differ in shape, fill and dashes, so that they survive black and white."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from certify.present.plot.scene import Scene

# Figures are as wide as the text of amsart, in its typeface, so that they need no scaling.
WIDTH = 5.0  # inches
SETTINGS: dict[str, Any] = {
    "font.family": ["cmr10", "DejaVu Serif"],
    "font.size": 9,
    "mathtext.fontset": "cm",
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "savefig.dpi": 200,
    "savefig.bbox": "tight",
    "savefig.pad_inches": 0.04,
    "pdf.fonttype": 42,
    "svg.hashsalt": "certify",
}

# The bands of (f - p) / E. None ends at 0, where rounding would speckle a face on which the error vanishes.
LEVELS = np.linspace(-1, 1, 12)
COLOURS = ListedColormap(colormaps["RdBu_r"](np.linspace(0.13, 0.87, len(LEVELS) - 1)))
NORM = BoundaryNorm(LEVELS, COLOURS.N, clip=True)

_POINT: dict[str, Any] = {"linestyle": "", "markersize": 6.5, "markeredgewidth": 0.8, "zorder": 5, "clip_on": False}
MARKS: dict[str, dict[str, Any]] = {
    "+": {**_POINT, "marker": "^", "markerfacecolor": "white", "markeredgecolor": "black"},
    "-": {**_POINT, "marker": "v", "markerfacecolor": "black", "markeredgecolor": "black"},
    "interior": {**_POINT, "marker": "o", "markersize": 12, "markerfacecolor": "none", "markeredgecolor": "black"},
    "hidden": {**_POINT, "marker": "s", "markersize": 11, "markerfacecolor": "none", "markeredgecolor": "black"},
    "node": {**_POINT, "marker": "x", "markersize": 5.5, "markeredgewidth": 1.2, "markeredgecolor": "black"},
}


def new_figure(scene: Scene, height: float) -> Figure:
    """Return an empty figure with its title."""
    figure = Figure(figsize=(WIDTH, height), layout="compressed")
    figure.suptitle(scene.title, fontsize=9)
    return figure


def mark(axes: Axes, kind: str, places: np.ndarray) -> None:
    """Draw one kind of mark at the rows of the array."""
    if len(places):
        axes.plot(*places.T, gid=f"{kind} marks", label=kind, scalex=False, scaley=False, **MARKS[kind])


def mark_signs(axes: Axes, places: np.ndarray, signs: np.ndarray) -> None:
    """Draw the points of a signature."""
    mark(axes, "+", places[signs > 0])
    mark(axes, "-", places[signs < 0])


def add_legend(figure: Figure, scene: Scene) -> None:
    """Explain the marks that the figure has."""
    relation = "=" if scene.exact else r"\approx"
    meanings = {
        "+": f"${scene.error_label} {relation} {{+}}{scene.unit_label}$",
        "-": f"${scene.error_label} {relation} {{-}}{scene.unit_label}$",
        "interior": "interior point",
        "hidden": "hidden point",
        "node": "interpolation node",
    }
    drawn = {line.get_label() for axes in figure.axes for line in axes.lines}
    handles = [Line2D([], [], label=meanings[kind], **MARKS[kind]) for kind in MARKS if kind in drawn]
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False, handletextpad=0.2)


def add_colour_bar(figure: Figure, scene: Scene) -> None:
    """Explain the colours."""
    bar = figure.colorbar(ScalarMappable(NORM, COLOURS), ax=figure.axes, shrink=0.75, aspect=22, pad=0.07)
    bar.set_ticks([-1, 0, 1], labels=bound_labels(scene))
    bar.minorticks_off()
    bar.ax.set_title(f"${scene.error_label}$", fontsize=9)


def bound_labels(scene: Scene) -> list[str]:
    """Return the labels of the least error, of none and of the greatest."""
    return [f"$-{scene.unit_label}$", "$0$", f"${scene.unit_label}$"]
