"""Pictures of the error with the signature, and of E against the degree. They are in floats, and prove nothing.

    domain        the domain in floats, and the box that is shown
    title         the problem and E in a few lines
    scene         a finding in floats
    style         the colours, marks and legend
    curve         one variable
    maps          two and three variables
    rows          a table, in any number of variables
    convergence   a table over degrees

Matplotlib is slow to load, so this module loads those late.
"""

import contextlib
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from certify.certificate.storage import PathLike, cannot_write, write_atomically
from certify.errors import InputError
from certify.present.finding import Finding

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_VARIABLES = 3
# Each format, with the metadata that would make two drawings of one certificate differ.
FORMATS: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def picture_format(path: PathLike) -> str:
    """Return the format that the file's name asks for, or raise InputError."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"plot takes the path of a picture, or ax=, not a value of type {type(path).__name__}")
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in FORMATS:
        raise InputError(f"the picture's name must end in .png, .pdf or .svg, which '{path}' does not")
    return suffix


def _load_matplotlib() -> None:
    """Matplotlib refuses to load under an MPLBACKEND that is not installed. We need none, and keep one that is."""
    if "matplotlib" in sys.modules or not (backend := os.environ.pop("MPLBACKEND", None)):
        return
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = backend


def drawing(draw: Callable[["Axes | None"], "Figure"], ax: "Axes | None" = None) -> "Figure":
    """Return what the function draws: in our own style on a new figure, or in the caller's on the given axes."""
    _load_matplotlib()
    from matplotlib.axes import Axes

    from certify.present.plot.style import package_style

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one of Matplotlib's axes, not a value of type {type(ax).__name__}")
    with package_style() if ax is None else contextlib.nullcontext():
        return draw(ax)


def error_figure(finding: Finding, ax: "Axes | None" = None) -> "Figure":
    """Return the figure that shows the error, or raise InputError with what can be drawn."""
    if len(finding.variables) > MOST_VARIABLES and not finding.problem.data:
        raise InputError(
            f"a problem in {len(finding.variables)} variables cannot be drawn: --plot draws the error curve in one "
            "variable, a contour map in two and the boundary in three; --latex and --json list the signature"
        )
    if finding.upper is None:
        raise InputError("no upper bound was proved, so there is no approximant whose error could be drawn")

    def draw(ax: "Axes | None") -> "Figure":
        from certify.present.plot import curve, maps, rows, scene

        if finding.problem.data:
            return rows.draw(finding, scene.Scene(finding), ax)
        return (curve.draw, maps.draw_plane, maps.draw_solid)[len(finding.variables) - 1](scene.Scene(finding), ax)

    return drawing(draw, ax)


def figure_or_file(
    draw: Callable[["Axes | None"], "Figure"], path: PathLike | None, ax: "Axes | None"
) -> "Path | Figure":
    """Return the figure, or write it to the path and return that. On InputError no file has changed."""
    if path is None:
        return draw(ax)
    if ax is not None:
        raise InputError("plot takes a path or ax=, not both: save the figure of your axes with its savefig")
    suffix, file = picture_format(path), io.BytesIO()
    try:
        draw(None).savefig(file, format=suffix, metadata=FORMATS[suffix])
        write_atomically(path, file.getvalue())
    except OSError as error:
        raise InputError(cannot_write(path, error)) from error
    return Path(path)
