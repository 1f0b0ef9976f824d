"""Finds the plane that shows most of a flow."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters, vtkPointDataToCellData
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from .datasets import arrays_of, leaves

MOST_CELLS = 20000
DIRECTIONS = 400
WORTH_TURNING = 1.3  # The principal plane stays unless another shows this much more.


@dataclass
class Cut:
    """The rows of `axes` point right, up and at the viewer. `low` and `high` bound the fluid along them.

    A mesh one cell thick is a volume, and yet planar.
    """

    origin: np.ndarray
    axes: np.ndarray
    low: np.ndarray
    high: np.ndarray
    is_volume: bool
    is_planar: bool

    def point(self, across: float) -> list[float]:
        """The place in the plane at this part of the fluid's width, and half its height."""
        offset = self.low + (self.high - self.low) * np.array([across, 0.5, 0])
        return list(self.origin + offset[:2] @ self.axes[:2])


def _filtered(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputDataObject(data)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def _points(data: Any) -> np.ndarray:
    return np.concatenate([vtk_to_numpy(leaf.GetPoints().GetData()) for leaf in leaves(data)
                           if leaf.GetNumberOfPoints()]).astype(float)


def cell_centres(data: Any) -> np.ndarray:
    return _points(_filtered(vtkCellCenters(), data))


def _principal_axes(offsets: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Rows, by falling spread. The slight bias settles ties in favour of x, then y."""
    moments = (weights * offsets.T) @ offsets
    return np.linalg.eigh(moments + 1e-4 * np.trace(moments) * np.diag([2, 1, 0]))[1].T[::-1]


def _hemisphere() -> np.ndarray:
    k = np.arange(DIRECTIONS) + 0.5
    z, angle = k / DIRECTIONS, np.pi * (1 + 5**0.5) * k
    return np.c_[np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]


def _best_plane(offsets: np.ndarray, weights: np.ndarray, normal: np.ndarray,
                width: float) -> tuple[np.ndarray, float]:
    """The normal and distance of the slab that holds the most weight: a bent vessel misses its centroid."""
    best = WORTH_TURNING * weights @ np.maximum(1 - abs(offsets @ normal) / width, 0), normal, 0.0
    tent = 1 - abs(np.arange(-3, 4)) / 4
    for direction in _hemisphere():
        bins = np.rint(4 * (offsets @ direction) / width).astype(int)
        held = np.convolve(np.bincount(bins - bins.min(), weights), tent)
        if held.max() > best[0]:
            best = held.max(), direction, (held.argmax() - 3 + bins.min()) * width / 4
    return best[1:]


def find_cut(fluid: Any) -> Cut:
    """`fluid` holds only the fluid's cells, and the array Speed."""
    sized = _filtered(vtkCellSizeFilter(), fluid)
    cells = {**arrays_of(_filtered(vtkPointDataToCellData(), fluid), "CELLS"), **arrays_of(sized, "CELLS")}
    is_volume = bool(np.any(cells["Volume"]))
    sizes = abs(cells["Volume" if is_volume else "Area"])
    weights = sizes * (cells["Speed"] + 0.1 * (cells["Speed"].max() or 1))
    centres = cell_centres(fluid)
    origin = np.average(centres, axis=0, weights=weights)
    offsets = centres - origin
    normal = _principal_axes(offsets, weights)[2]
    width = 1.5 * np.average(np.cbrt(sizes), weights=sizes)
    is_planar = not is_volume or np.ptp(offsets @ normal) < 0.01 * width
    if not is_planar:
        some = np.random.default_rng(0).permutation(len(weights))[:MOST_CELLS]
        normal, distance = _best_plane(offsets[some], weights[some], normal, width)
        origin += distance * normal
    normal = normal * np.sign(normal[np.argmax(abs(normal))])
    # A plane of x and y stays upright; any other has its long side across the picture.
    right = _principal_axes(offsets - np.outer(offsets @ normal, normal), sizes)[0]
    right = np.array([1.0, 0, 0]) if normal[2] > 0.9999 else right * np.sign(right[np.argmax(abs(right))])
    up = np.cross(normal, right)
    up /= np.linalg.norm(up)
    axes = np.array([np.cross(up, normal), up, normal])
    spread = (_points(fluid) - origin) @ axes.T
    return Cut(origin, axes, spread.min(axis=0), spread.max(axis=0), is_volume, is_planar)
