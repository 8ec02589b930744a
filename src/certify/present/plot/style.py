"""The look that all pictures share. Signs differ in shape, fill and dashes, so that they survive black and white."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import ROUND_CEILING
from fractions import Fraction
from typing import Any, cast

import matplotlib.style
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from certify.present.formulas.notation import tex
from certify.present.plot.scene import Scene
from certify.present.values.decimals import decimal_text, rounded
from certify.threads import alone

# Figures are as wide as the text of amsart, in its typeface, so that they need no scaling.
WIDTH = 5.0  # inches
LINE_HEIGHT = 0.2  # inches
INLINE_DPI = 130
MOST_COLUMNS = 4  # of a legend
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
    "binding": {**_POINT, "marker": "D", "markersize": 4, "markerfacecolor": "#f2c230", "markeredgecolor": "black"},
    "crossing": {**_POINT, "marker": "o", "markersize": 4.5, "markerfacecolor": "white", "markeredgecolor": "black"},
    "knot": {"color": "0.2", "linewidth": 0.6, "linestyle": "-.", "zorder": 2.5},
}
# Of the curves of several errors, in turn.
CURVE_COLOURS, CURVE_DASHES = ("#1f4e79", "#b5441f", "#2e7d4f", "#6b4c9a", "0.3"), ("-", "--", "-.")
MEANINGS = {
    "interior": "interior point",
    "hidden": "hidden point",
    "node": "interpolation node",
    "binding": "a condition binds",
    "crossing": "change of sign",
    "knot": "knot",
}


@contextmanager
def package_style() -> Iterator[None]:
    """Use our settings meanwhile, and keep fontTools from remarking on the dates in Matplotlib's own fonts."""
    logger = logging.getLogger("fontTools")
    with alone(), matplotlib.style.context(["default", SETTINGS]):
        level = logger.level
        logger.setLevel(logging.ERROR)
        try:
            yield
        finally:
            logger.setLevel(level)


class Picture(Figure):
    """A figure that keeps our style whenever it is drawn, and that a notebook shows without pyplot."""

    draw = package_style()(Figure.draw)
    savefig = package_style()(Figure.savefig)

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=INLINE_DPI)
        return file.getvalue()


def titled_figure(title: str, height: float, ax: Axes | None) -> Figure:
    """Put the title on the given axes, or on a new figure, and return the figure. The height is for one line of it."""
    if ax is None:
        picture = Picture(figsize=(WIDTH, height + LINE_HEIGHT * title.count("\n")), layout="compressed")
        picture.suptitle(title, fontsize=9, linespacing=1.5)
        return picture
    ax.set_title(title, fontsize="small")
    return cast(Figure, ax.figure.figure)  # The whole figure, if the axes are in a part of it.


class Canvas:
    """Where a scene is drawn: on a figure of ours, or within the axes that the caller has given."""

    def __init__(self, scene: Scene, height: float, ax: Axes | None) -> None:
        self.scene, self.figure, self.given = scene, titled_figure(scene.title, height, ax), ax

    def rows(self, count: int) -> list[Axes]:
        """Return axes above one another. The caller's are only one."""
        return [self.given] if self.given else list(self.figure.subplots(count, 1, sharex=True, squeeze=False)[:, 0])

    def pair(self) -> list[Axes]:
        """Return two axes side by side."""
        if self.given is None:
            return list(self.figure.subplots(1, 2, squeeze=False)[0])
        self.given.set_axis_off()
        return [self.given.inset_axes((left, 0, 0.5, 0.9)) for left in (0, 0.5)]

    def with_legend(self) -> Figure:
        """Return the figure, with the marks that it has explained."""
        scene, relation = self.scene, "=" if self.scene.exact else r"\approx"
        meanings = MEANINGS | {sign: f"${scene.error_label} {relation} {{{sign}}}{scene.unit_label}$" for sign in "+-"}
        used = [self.given, *self.given.child_axes] if self.given else self.figure.axes
        drawn = {line.get_label() for axes in used for line in axes.get_lines()}
        handles = [Line2D([], [], label=meanings[kind], **MARKS[kind]) for kind in MARKS if kind in drawn]
        columns = len(handles) if len(handles) <= MOST_COLUMNS else (len(handles) + 1) // 2
        options: dict[str, Any] = {"handles": handles, "frameon": False, "handletextpad": 0.2, "columnspacing": 1}
        if handles and self.given:
            self.given.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, fontsize="small", **options)
        elif handles:
            self.figure.legend(loc="outside lower center", ncols=columns, **options)
        return self.figure

    def with_colour_bar(self, labels: list[str]) -> Figure:
        """Return the figure, with its colours and its marks explained."""
        beside = self.given or self.figure.axes
        bar = self.figure.colorbar(ScalarMappable(NORM, COLOURS), ax=beside, shrink=0.75, aspect=22, pad=0.07)
        bar.set_ticks([-1, 0, 1], labels=labels)
        bar.minorticks_off()
        bar.ax.set_title(f"${self.scene.error_label}$", fontsize=9)
        return self.with_legend()


def mark(axes: Axes, kind: str, places: np.ndarray) -> None:
    """Draw one kind of mark at the rows of the array."""
    if len(places):
        axes.plot(*places.T, gid=f"{kind} marks", label=kind, scalex=False, scaley=False, **MARKS[kind])


def curve_style(k: int) -> dict[str, Any]:
    """Return the look of the error with this number."""
    colour, dashes = CURVE_COLOURS[k % len(CURVE_COLOURS)], CURVE_DASHES[k % len(CURVE_DASHES)]
    return {"color": colour, "linestyle": dashes, "linewidth": 1.2}


def name_errors(axes: Axes, scene: Scene) -> None:
    """Say above the axes which error is which, if there are several. Call it before any mark is drawn."""
    if len(scene.error_labels) > 1:
        options: dict[str, Any] = {"frameon": False, "borderaxespad": 0, "ncols": MOST_COLUMNS}
        axes.add_artist(axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), **options)).set_clip_on(False)


def mark_signs(axes: Axes, places: np.ndarray, signs: np.ndarray) -> None:
    mark(axes, "+", places[signs > 0])
    mark(axes, "-", places[signs < 0])


def scale(scene: Scene, errors: np.ndarray) -> tuple[float, list[str]]:
    """Return the error that fills the picture, in the scene's unit, and the labels of its opposite, of 0 and of it.

    In the uniform norm that is the unit. In another it is the greatest of these errors, rounded up.
    """
    reach, label = 1.0, scene.unit_label
    if label is None:
        greatest = Fraction(rounded(Fraction(np.nanmax(abs(errors), initial=0) or 1) * scene.unit, 2, ROUND_CEILING))
        reach, label = float(greatest / scene.unit), tex(decimal_text(greatest, 2))
    return reach, [f"$-{label}$", "$0$", f"${label}$"]
