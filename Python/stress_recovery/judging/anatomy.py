"""Draws a vessel with Matplotlib: its mask on slices of the scan, and the pressure on its smooth wall."""
import io
import itertools
from typing import Any

import numpy as np
from matplotlib import cm, colormaps, colors, patheffects, style
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ..library import CELLS, POINTS, Data, Geometry, unit_size
from .survey import PRESSURE, Survey

WIDTH, DOTS = 10, 160  # Inches, and dots in one.
LETTERS = {"LPS": ("RL", "AP", "FH"), "RAS": ("LR", "PA", "FH")}  # Of each world axis' two ends.
OUTLINE = "#ff3b30"
LIGHT = np.array([-0.35, 0.45, 0.82])  # From above the viewer's left shoulder.


def _png(figure: Any) -> bytes:
    figure.savefig(png := io.BytesIO(), format="png", bbox_inches="tight", metadata={"Software": None})
    return png.getvalue()


def _world(survey: Survey) -> str:
    return str(survey.notes[0].get("PatientAxes", [""])[0])


def _label_sides(axes: Any, view: np.ndarray, world: str, top: float = 0.96, **look: Any) -> None:
    """`view` has the directions to the right and upwards."""
    for direction, place, side in ((-view[0], (0.02, 0.5), "left"), (view[0], (0.98, 0.5), "right"),
                                   (view[1], (0.5, top), "center")):
        axis = int(np.argmax(abs(direction)))
        ends = LETTERS[world][axis] if world in LETTERS else ("−" + "xyz"[axis], "xyz"[axis])
        axes.text(*place, ends[int(direction[axis] > 0)], transform=axes.transAxes, ha=side, va="center",
                  **look)


def _usual_view(normal: np.ndarray, world: str) -> np.ndarray:
    """Right and up as radiologists have them: the front, or else the patient's right, on the left."""
    views = [[[0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 0, 1]], [[1, 0, 0], [0, -1, 0]]]
    return np.array(views[int(np.argmax(abs(normal)))]) * ([-1, -1, 1] if world == "RAS" else 1)


def _slice(values: np.ndarray, image: Geometry, across: int, view: np.ndarray) -> tuple[np.ndarray, ...]:
    """A plane of values as rows from the bottom, and its width and height."""
    others = [axis for axis in range(3) if axis != across]
    along = np.asarray(image.axes)[others] @ view.T
    if abs(along[0, 0] * along[1, 1]) < abs(along[0, 1] * along[1, 0]):
        values, others, along = values.T, others[::-1], along[::-1]
    values = values[::1 if along[0, 0] > 0 else -1, ::1 if along[1, 1] > 0 else -1]
    return values.T, values.shape * abs(np.asarray(image.spacing))[others]


def draw_mask(survey: Survey) -> bytes:
    """On the three slices that hold most of the vessel, and its silhouette on the angiogram."""
    image, world, at = survey.geometry, _world(survey), survey.location
    first, count = survey.inputs.read(0).arrays[at], survey.inputs.n_frames
    fraction = first.get("FluidFraction", survey.fluid[at].reshape(image.shape(at), order="F")).astype(float)
    speed = survey.fields["Speed"].reshape(fraction.shape, order="F")
    angiogram = np.nan_to_num(first.get("Angiogram", speed))
    anatomy, name = angiogram, "Angiogram" if "Angiogram" in first else "Speed"
    projection = name
    if "Magnitude" in first:
        anatomy, name = sum(survey.inputs.read(k).arrays[at]["Magnitude"] for k in range(count)), "Magnitude"
    areas = [fraction.sum(axis=tuple({0, 1, 2} - {axis})) for axis in range(3)]
    order = sorted(range(3), key=lambda axis: -areas[axis].max() / abs(image.spacing[axis]))
    panels = [(f"{name}\nslice {k + 1} of {len(areas[axis])}", axis, anatomy.take(k, axis),
               fraction.take(k, axis), anatomy) for axis in order for k in [int(np.argmax(areas[axis]))]]
    panels.insert(1, (f"{projection}\nprojected", order[0], angiogram.max(order[0]), fraction.max(order[0]),
                      angiogram))
    views = [_usual_view(np.asarray(image.axes)[axis], world) for _, axis, *_ in panels]
    sizes = np.array([_slice(panel[2], image, panel[1], view)[1] for panel, view in zip(panels, views)])
    widths = np.minimum(sizes[:, 0] / sizes[:, 1], 1.2)
    with style.context(["default", {"font.size": 8}]):
        figure = Figure((WIDTH, min(0.45 + 0.96 * WIDTH / widths.sum(), 5)), DOTS, constrained_layout=True)
        for axes, (title, axis, values, inside, whole), view, (width, height) in zip(
                figure.subplots(1, 4, width_ratios=widths), panels, views, sizes):
            extent = 0, width, 0, height
            axes.imshow(_slice(values, image, axis, view)[0], cmap="gray", origin="lower", extent=extent,
                        vmin=0, vmax=np.nanpercentile(whole, 99.9), interpolation="bicubic")
            if inside.min() < 0.5 < inside.max():
                axes.contour(_slice(inside, image, axis, view)[0], [0.5], colors=OUTLINE, linewidths=1,
                             origin="lower", extent=extent)
            _label_sides(axes, view, world, color="#ffe14d", weight="bold")
            axes.set(title=title, xticks=[], yticks=[])
        return _png(figure)


def _sample(image: Geometry, location: int, values: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Means of the finite values around each point, with Gaussian weights of 0.7 voxels."""
    places = (points - image.origin) @ np.asarray(image.axes).T / image.spacing - 0.5 * (location == CELLS)
    sums = np.zeros((2, len(points)))
    for offset in itertools.product(range(-1, 3), repeat=3):
        voxels = np.clip(np.floor(places).astype(int) + offset, 0, np.array(values.shape) - 1)
        found = values[tuple(voxels.T)]
        weights = np.exp(-np.sum((voxels - places) ** 2, axis=1)) * np.isfinite(found)
        sums += weights * np.nan_to_num(found), weights
    return np.divide(*sums, out=np.full(len(points), np.nan), where=sums[1] > 0)


def _normals(points: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """Averaged three times over each point's triangles, which hides the facets."""
    corners = points[triangles]
    of_triangles = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    for _ in range(3):
        normals = np.zeros_like(points)
        np.add.at(normals, triangles, of_triangles[:, None])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
        of_triangles = normals[triangles].sum(axis=1)
    return normals


class _Shaded(Artist):
    """Triangles with a colour at each corner, drawn in their order."""

    def __init__(self, corners: np.ndarray, shades: np.ndarray) -> None:
        super().__init__()
        self._corners, self._shades = corners, shades

    def draw(self, renderer: Any) -> None:
        transform = self.get_transform().frozen()
        dots = transform.transform(self._corners.reshape(-1, 2)).reshape(-1, 3, 2)
        sides = dots - np.roll(dots, 1, axis=1)
        # Agg shades a triangle that is thinner than a dot in false colours.
        thin = abs(np.linalg.det(sides[:, :2])) < np.linalg.norm(sides, axis=2).max(axis=1)
        shades = np.where(thin[:, None, None], self._shades.mean(axis=1, keepdims=True), self._shades)
        renderer.draw_gouraud_triangles(pen := renderer.new_gc(), self._corners, shades, transform)
        pen.restore()


def _views(points: np.ndarray, world: str) -> list[np.ndarray]:
    """Rows to the right, up and at the viewer: onto the vessel's widest side, and turned by 55 degrees."""
    spread = np.linalg.eigh(np.cov(points.T))[1].T
    right, up = _usual_view(spread[0], world) if world else spread[:0:-1]
    normal = spread[0] * (1 if spread[0] @ np.cross(right, up) > 0 else -1)
    up = up - (up @ normal) * normal
    up = up / np.linalg.norm(up)
    turned = np.cos(np.radians(55)) * normal + np.sin(np.radians(55)) * np.cross(up, normal)
    return [np.array([np.cross(up, each), up, each]) for each in (normal, turned)]


def _draw_sections(axes: Any, view: np.ndarray, summary: Data, scale: float, places: dict[str, int],
                   pens: dict[str, str], named: bool) -> None:
    """The near half of a ring about each."""
    columns, angles = summary.arrays[POINTS], np.linspace(0, np.pi, 40)[:, None]
    for name, row in places.items():
        centre = view @ [columns[f"{axis} [mm]"][row] for axis in "XYZ"] * scale
        normal = view @ [columns[f"Normal {axis}"][row] for axis in "XYZ"]
        side = np.cross(normal, [0, 1e-6, 1])
        side *= (1 if side[0] > 0 else -1) / np.linalg.norm(side)
        near = np.cross(normal, side)
        ring = centre + 0.52 * scale * columns["Diameter [mm]"][row] * (
            np.cos(angles) * side + np.sin(angles) * near * (1 if near[2] > 0 else -1))
        halo = [patheffects.withStroke(linewidth=3.5, foreground="white")]
        axes.plot(*ring[:, :2].T, color=pens[name], linewidth=2, path_effects=halo, solid_capstyle="round")
        if named:
            axes.annotate(name[:24], ring[0, :2], 5 * side[:2], textcoords="offset points", color=pens[name],
                          size=10, weight="bold", va="center", path_effects=halo, parse_math=False,
                          annotation_clip=False).set_in_layout(False)


def draw_wall(survey: Survey, frame: int, wall: Data, summary: Data, places: dict[str, int],
              pens: dict[str, str]) -> bytes:
    """`places` has the row in `summary` of each section to mark, and `pens` its colour."""
    points, triangles = wall.geometry.points, wall.geometry.cell_points.reshape(-1, 3)
    values = survey.solved.read(frame).arrays[survey.location][PRESSURE]
    pressure, normals = _sample(survey.geometry, survey.location, values, points), _normals(points, triangles)
    limits = np.nanpercentile(pressure, [0.5, 99.5])
    scale = cm.ScalarMappable(colors.Normalize(*limits), colormaps["RdYlBu_r"])
    hues, world = scale.to_rgba(np.ma.masked_invalid(pressure))[:, :3], _world(survey)
    views, millimetre = _views(points, world), 1e-3 / unit_size("length", survey.unit("Length"))
    extents = np.array([np.ptp(points @ view[:2].T, axis=0) for view in views])
    extents += 0.08 * extents.max() * np.array([[5, 1], [2, 1]])
    extents[:, 1] = extents[:, 1].max()
    with style.context(["default", {"font.size": 9}]):
        height = np.clip(0.85 * WIDTH * extents[0, 1] / extents[:, 0].sum(), 2.2, 5.6)
        figure = Figure((WIDTH, height), DOTS, constrained_layout=True)
        panels = figure.subplots(1, 2, width_ratios=extents[:, 0])
        for axes, view, extent in zip(panels, views, extents):
            seen, facing = points @ view.T, normals @ view.T
            lit = abs(facing @ LIGHT)[:, None]
            shades = np.c_[np.clip(hues * (0.5 + 0.5 * lit) + 0.15 * lit**40, 0, 1), np.ones(len(points))]
            order = triangles[np.argsort(seen[triangles, 2].sum(axis=1))]
            axes.add_artist(_Shaded(seen[order, :2], shades[order])).set_in_layout(False)
            _draw_sections(axes, view, summary, millimetre, places, pens, axes is panels[0])
            middle = (seen.min(axis=0) + seen.max(axis=0))[:2] / 2
            axes.set(aspect="equal", xlim=middle[0] + extent[0] * np.array([-0.5, 0.5]),
                     ylim=middle[1] + extent[1] * np.array([-0.5, 0.5]))
            _label_sides(axes, view, world, top=1, color="#777777")
            axes.set_axis_off()
        figure.colorbar(scale, ax=panels, shrink=0.8, label=f"Pressure ({survey.unit('Pressure')})")
        return _png(figure)
