"""Two and three variables: contour maps of the error, on the domain or on its boundary as seen from outside."""

from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from scipy import ndimage

from certify.present.plot import style
from certify.present.plot.domain import TOUCHING, first_hits, points_on
from certify.present.plot.scene import Scene

PIXELS = 420  # along each side of a map
MARGIN = 1.04
SEAM = 1e-9  # is added to the slack, so that no edge is drawn between pieces that touch
SCALE_SAMPLES = 41  # along each axis
SMOOTHING = 1.5  # pixels over which an outline that is known only pixel by pixel is averaged
LONGEST_TO_SCALE = 4  # axes that differ by more than this factor are stretched
VISIBLE = 1e-4  # a point that is further than this behind the surface is hidden
AZIMUTH, ELEVATION = np.radians(28), np.radians(22)  # of the eye, from which no two corners of a cube coincide


def draw_plane(scene: Scene, ax: Axes | None = None) -> Figure:
    horizontal, vertical = scene.axes
    ratio = vertical.radius / horizontal.radius
    to_scale = 1 / LONGEST_TO_SCALE <= ratio <= LONGEST_TO_SCALE
    canvas = style.Canvas(scene, 1.1 + 3 * (min(ratio, 1) if to_scale else 0.8), ax)
    (axes,), (reach, labels) = canvas.rows(1), _scale(scene)
    axes.set(xlabel=f"${horizontal.label}$", ylabel=f"${vertical.label}$", aspect="equal" if to_scale else "auto")
    grid = _grid(np.full(2, -MARGIN), np.full(2, MARGIN), PIXELS)
    slack, seen = scene.slack(grid), [scene.points, _in_box(scene.nodes), _in_box(scene.bindings)]
    if (inside := slack > -SEAM).any():
        outline = _outline(scene.placed(grid), slack + SEAM)
        _paint(axes, scene.placed(grid), scene.error(grid[inside]) / reach, inside, outline)
        seen.append(grid[inside])
    for points in (points_on(piece, 2) for piece in scene.pieces if piece.equations):
        _dots(axes, scene.placed(points), scene.error(points) / reach)
        seen.append(points)
    style.mark_signs(axes, scene.placed(scene.points), scene.signs)
    style.mark(axes, "node", scene.placed(seen[1]))
    style.mark(axes, "binding", scene.placed(seen[2]))
    for line, axis in ((axes.axvline, horizontal), (axes.axhline, vertical)):
        for knot in axis(axis.knots):
            line(knot, **style.MARKS["knot"], label="knot")
    # The proved box may be much larger than the domain.
    everything = np.concatenate(seen) if sum(map(len, seen)) else grid[[0, -1], [0, -1]]
    low, high = everything.min(axis=0), everything.max(axis=0)
    margin = np.maximum(0.05 * (high - low), (((high - low).max() or 1) / 2 - (high - low)) / 2)
    low, high = scene.placed(np.array([low - margin, high + margin]))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return canvas.with_colour_bar(labels)


def draw_solid(scene: Scene, ax: Axes | None = None) -> Figure:
    """Return the face of the simplex if the signature lies there, and else two opposite views of the boundary."""
    marked = scene.placed(np.concatenate([scene.points, scene.bindings]))
    if scene.name == "simplex" and len(marked) and np.all(abs(marked.sum(axis=1) - 1) < TOUCHING):
        return _draw_face(scene, ax)
    canvas, (reach, labels) = style.Canvas(scene, 3.1, ax), _scale(scene)
    eye = np.array([np.cos(AZIMUTH) * np.cos(ELEVATION), np.sin(AZIMUTH) * np.cos(ELEVATION), np.sin(ELEVATION)])
    right = np.array([-np.sin(AZIMUTH), np.cos(AZIMUTH), 0])
    radii = np.array([axis.radius for axis in scene.axes])
    stretch = radii / radii.max() if radii.max() <= LONGEST_TO_SCALE * radii.min() else np.ones(3)
    frames = [np.array([side * right, np.cross(eye, right), side * eye]) * stretch for side in (1, -1)]
    visible = [_visible(scene, frame, scene.points) for frame in frames]
    interior = scene.slack(scene.points) > TOUCHING
    unseen = ~(visible[0] | visible[1])
    for axes, frame, seen, title in zip(canvas.pair(), frames, visible, ("front", "back")):
        _draw_view(axes, scene, frame, reach)
        places = scene.points @ frame[:2].T
        behind = unseen & (scene.points @ frame[2] >= -TOUCHING)
        style.mark_signs(axes, places[seen | behind], scene.signs[seen | behind])
        style.mark(axes, "interior", places[behind & interior])
        style.mark(axes, "hidden", places[behind & ~interior])
        facing = _visible(scene, frame, bindings := _in_box(scene.bindings)) | (bindings @ frame[2] >= 0)
        style.mark(axes, "binding", bindings[facing] @ frame[:2].T)
        _draw_compass(axes, scene, frame / stretch)
        axes.set_title(title, fontsize=9, pad=2)
    return canvas.with_colour_bar(labels)


def _draw_face(scene: Scene, ax: Axes | None) -> Figure:
    """The face x1 + x2 + x3 = 1 as an equilateral triangle."""
    canvas, (_, labels) = style.Canvas(scene, 3.6, ax), _scale(scene)
    (axes,), corners = canvas.rows(1), np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
    grid = _grid(np.full(2, -0.02), np.array([1.02, 0.89]), PIXELS)
    weights = np.concatenate([grid, np.ones_like(grid[..., :1])], axis=-1) @ np.linalg.inv(np.c_[corners, np.ones(3)])
    centres, radii = np.array([(axis.centre, axis.radius) for axis in scene.axes]).T
    inside = weights.min(axis=-1) >= 0
    outline = Path(corners[[0, 1, 2, 0]], closed=True)
    _paint(axes, grid, scene.error((weights[inside] - centres) / radii), inside, outline)
    style.mark_signs(axes, scene.placed(scene.points) @ corners, scene.signs)
    style.mark(axes, "binding", scene.placed(scene.bindings) @ corners)
    for axis, corner, shift in zip(scene.axes, corners, ((0, -13), (0, -13), (0, 11))):
        axes.annotate(f"${axis.label} = 1$", corner, shift, textcoords="offset points", ha="center", va="center")
    axes.set(aspect="equal", xlim=(-0.08, 1.08), ylim=(-0.08, 0.95))
    axes.set_axis_off()
    return canvas.with_colour_bar(labels)


def _seen_at(scene: Scene, frame: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the points that the eye sees at these places of the page, and their faces, which are -1 for none.

    The frame sends a point to its place on the page and its depth toward the eye.
    """
    inverse = np.linalg.inv(frame)
    starts, toward_eye = places @ inverse[:, :2].T, inverse[:, 2] / np.linalg.norm(inverse[:, 2])
    depths, faces = first_hits(scene.pieces, starts, toward_eye)
    return starts + np.where(faces < 0, 0, depths)[:, None] * toward_eye, faces


def _visible(scene: Scene, frame: np.ndarray, points: np.ndarray) -> np.ndarray:
    seen, faces = _seen_at(scene, frame, points @ frame[:2].T)
    return (faces < 0) | ((seen - points) @ frame[2] < VISIBLE)


def _draw_view(axes: Axes, scene: Scene, frame: np.ndarray, unit: float) -> None:
    reach = MARGIN * abs(frame[:2]).sum(axis=1)
    curves = [points_on(piece, 3) for piece in scene.pieces if len(piece.equations) > 1]
    rough = _grid(-reach, reach, PIXELS // 6).reshape(-1, 2)
    places = [points @ frame[:2].T for points in (scene.points, *curves)]
    places.append(rough[_seen_at(scene, frame, rough)[1] >= 0])
    everything = np.concatenate(places) if sum(map(len, places)) else rough
    low, high = everything.min(axis=0) - reach / 10, everything.max(axis=0) + reach / 10
    grid = _grid(low, high, PIXELS)
    points, faces = _seen_at(scene, frame, grid.reshape(-1, 2))
    points, faces = points.reshape(PIXELS, PIXELS, 3), faces.reshape(PIXELS, PIXELS)
    if (inside := faces >= 0).any():
        _paint(axes, grid, scene.error(points[inside]) / unit, inside, _outline(grid, _blurred(inside)))
        if len(present := np.unique(faces[inside])) > 1:
            for face in present:
                axes.add_patch(PathPatch(_outline(grid, _blurred(faces == face)), fill=False, lw=0.7, zorder=3))
        if scene.name in ("ball", "sphere"):
            for x in np.moveaxis(points, -1, 0):
                axes.contour(*grid.T.swapaxes(1, 2), np.ma.array(x, mask=~inside), [0], colors="k", linewidths=0.7)
    for curve in curves:
        _dots(axes, curve @ frame[:2].T, scene.error(curve) / unit)
    axes.set(aspect="equal", xlim=(low[0], high[0]), ylim=(low[1] - 0.24 * (high - low).max(), high[1]))
    axes.set_axis_off()


def _draw_compass(axes: Axes, scene: Scene, frame: np.ndarray) -> None:
    """Draw the directions of the axes in the lower left corner. One that points away from the eye is grey."""
    origin, length = (0.14, 0.07), 15
    for axis, (x, y, depth) in zip(scene.axes, frame.T):
        arrow = {"arrowstyle": "<-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 6}
        arrow["color"] = "black" if depth > 0 or y > 0.8 else "0.5"
        where: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        axes.annotate("", origin, (length * x, length * y), arrowprops=arrow, **where)
        beyond = length + 6 / np.hypot(x, y)
        axes.annotate(f"${axis.label}$", origin, (beyond * x, beyond * y), ha="center", va="center", size=8, **where)


def _grid(low: np.ndarray, high: np.ndarray, pixels: int) -> np.ndarray:
    return np.stack(np.meshgrid(*np.linspace(low, high, pixels).T), axis=-1)


def _blurred(mask: np.ndarray) -> np.ndarray:
    return ndimage.gaussian_filter(mask.astype(float), SMOOTHING, mode="constant") - 0.5


def _outline(grid: np.ndarray, height: np.ndarray) -> Path:
    """Return the edge of the set where the height is positive."""
    generator = contourpy.contour_generator(grid[..., 0], grid[..., 1], height, fill_type="OuterCode")
    return Path.make_compound_path(*map(Path, *generator.filled(0, np.inf)))


def _paint(axes: Axes, grid: np.ndarray, values: np.ndarray, inside: np.ndarray, outline: Path) -> None:
    """Draw the contours of the values, which are given inside, up to the outline. Negative ones are dashed."""
    image = np.zeros(inside.shape)
    image[inside] = np.nan_to_num(values)
    distance, nearest = ndimage.distance_transform_edt(~inside, return_indices=True)
    image = np.ma.array(image[tuple(nearest)].clip(-0.999, 0.999), mask=distance > 3 * SMOOTHING)
    edge = axes.add_patch(PathPatch(outline, fill=False, linewidth=0.9, zorder=3))
    x, y, levels = grid[..., 0], grid[..., 1], style.LEVELS[1:-1]
    axes.contourf(x, y, image, style.LEVELS, cmap=style.COLOURS, norm=style.NORM).set_clip_path(edge)
    dashes = [(0, (5, 4)) if level < 0 else "solid" for level in levels]
    axes.contour(x, y, image, levels, colors="0.15", linewidths=0.35, linestyles=dashes).set_clip_path(edge)


def _dots(axes: Axes, places: np.ndarray, values: np.ndarray) -> None:
    """Draw a curve or a finite set, from many of its points."""
    x, y = places.T
    axes.scatter(x, y, 30, "black", linewidths=0, rasterized=True, zorder=3)
    axes.scatter(x, y, 17, values, cmap=style.COLOURS, norm=style.NORM, linewidths=0, rasterized=True, zorder=4)


def _in_box(points: np.ndarray) -> np.ndarray:
    return points[abs(points).max(axis=1, initial=0) <= MARGIN]


def _scale(scene: Scene) -> tuple[float, list[str]]:
    """Only a norm that is not the uniform one needs the error's values for its scale."""
    d = len(scene.axes)
    grid = _grid(-np.ones(d), np.ones(d), 0 if scene.unit_label else SCALE_SAMPLES).reshape(-1, d)
    return style.scale(scene, scene.error(grid[scene.slack(grid) >= -TOUCHING]))
