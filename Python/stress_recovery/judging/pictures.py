"""Draws the four pictures with Matplotlib, which needs no display."""
import io
from typing import Any

import numpy as np

from .cells import Cells
from .cut import Cut
from .survey import PRESSURE, Survey

try:
    from matplotlib import patheffects, style
    from matplotlib.collections import PolyCollection
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError("The report's pictures need Matplotlib. Install it (Debian's python3-matplotlib), or "
                      "ask for a report without them: --no-pictures, or pictures=False.") from error

WIDTH, LEGEND, DOTS = 5, 1.1, 150  # Inches, and dots in one.
BEHIND, HALO = "#dfe9e1", patheffects.withStroke(linewidth=3, foreground="white")


def _axis_label(direction: np.ndarray, unit: str) -> str:
    axis = int(np.argmax(abs(direction)))
    name = ("−" * int(direction[axis] < 0) + "xyz"[axis] if abs(direction[axis]) > 0.9999 else
            "Along ({:.2f}, {:.2f}, {:.2f})".format(*direction.round(2) + 0))
    return f"{name} ({unit})"


def _canvas(cut: Cut, unit: str) -> tuple[Any, Any]:
    (width, height, _), centre = cut.high - cut.low, cut.axes[:2] @ cut.point(0.5)
    shape = np.clip(height / width, 0.15, 0.75)
    figure = Figure((WIDTH, LEGEND + 0.85 * WIDTH * shape), DOTS, constrained_layout=True)
    reach = 0.52 * max(width, height / shape) * np.array([[-1, 1], [-shape, shape]])
    axes = figure.add_subplot(aspect="equal", xlim=centre[0] + reach[0], ylim=centre[1] + reach[1],
                              xlabel=_axis_label(cut.axes[0], unit), ylabel=_axis_label(cut.axes[1], unit))
    axes.locator_params(nbins=6)
    return figure, axes


def _mesh(corners: np.ndarray) -> tuple[np.ndarray, ...]:
    return *corners.reshape(-1, 2).T, np.arange(3 * len(corners)).reshape(-1, 3)


def draw(survey: Survey, cut: Cut, surface: Cells | None, ends: list[np.ndarray]) -> dict[str, bytes]:
    """A PNG for each panel, by its title."""
    shown = cut.cells.cut(cut.origin, cut.axes) if cut.cells.is_volume else cut.cells
    triangles, pictures = shown.triangles(), {}
    corners = triangles[..., :3] @ cut.axes[:2].T
    # Agg shades a triangle that is thinner than a dot in false colours.
    sides = corners - np.roll(corners, 1, axis=1)
    dot = np.max(cut.high - cut.low) / (WIDTH * DOTS)
    wide = abs(np.linalg.det(sides[:, :2])) > dot * np.linalg.norm(sides, axis=2).max(axis=1)
    behind = surface.triangles() @ cut.axes[:2].T if surface and not cut.is_planar else []
    for column, panel in enumerate(survey.panels, 3):
        with style.context(["default", {"font.size": 8}]):
            figure, axes = _canvas(cut, survey.unit("Length"))
            axes.add_collection(PolyCollection(behind, fc=BEHIND, lw=0, antialiased=False), autolim=False)
            colours = {"cmap": "coolwarm" if panel.low < 0 < panel.high else panel.colours,
                       "vmin": panel.low, "vmax": panel.high}
            at_points = triangles.shape[2] > column
            values = (triangles[..., column].mean(axis=1) if at_points else
                      survey.fields[panel.array][shown.ids[shown.owner]])
            field = axes.tripcolor(*_mesh(corners), facecolors=values, antialiased=False, **colours)
            if at_points and wide.any():
                axes.tripcolor(*_mesh(corners[wide]), triangles[wide, :, column].ravel(), shading="gouraud",
                               **colours)
            figure.colorbar(field, location="top", shrink=0.7, aspect=30,
                            label=f"{panel.title} ({panel.unit})").locator.set_params(nbins=5)
            for number, place in enumerate(ends if panel.array == PRESSURE else [], 1):
                axes.text(*cut.axes[:2] @ place, str(number), size=12, weight="bold", ha="center",
                          va="center", path_effects=[HALO], in_layout=False)
            figure.savefig(png := io.BytesIO(), format="png", metadata={"Software": None})
        pictures[panel.title] = png.getvalue()
    return pictures
