"""Finds the plane that shows most of a flow."""
from dataclasses import dataclass

import numpy as np

from ..library import POINTS, Kind
from .cells import Cells, cells_of, voxels_of
from .survey import Survey

MOST_CELLS = 20000  # A sample of so many finds the plane as well as all do.
DIRECTIONS = 400
WORTH_TURNING = 1.3  # The principal plane stays unless another shows this much more.


@dataclass
class Cut:
    """The rows of `axes` point right, up and at the viewer. `low` and `high` bound the fluid along them.

    A mesh one cell thick is a volume, and yet planar. The cells' points have the survey's fields as values,
    unless these lie on the cells.
    """

    cells: Cells
    origin: np.ndarray
    axes: np.ndarray
    low: np.ndarray
    high: np.ndarray
    is_planar: bool

    def point(self, across: float) -> list[float]:
        """The place in the plane at this part of the fluid's width, and half its height."""
        offset = self.low + (self.high - self.low) * np.array([across, 0.5, 0])
        return list(self.origin + offset[:2] @ self.axes[:2])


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


def _fluid_of(survey: Survey) -> Cells:
    geometry, at_points = survey.geometry, survey.location == POINTS
    # An image with two layers of points is one cell thick, and solved as a plane.
    if at_points and geometry.kind == Kind.IMAGE and 2 not in geometry.counts:
        return cells_of(voxels_of(geometry), survey.fluid[0], [])
    return cells_of(geometry, survey.fluid[1], list(survey.fields.values()) if at_points else [])


def find_cut(survey: Survey) -> Cut:
    """Of the frame that the survey shows."""
    fluid = _fluid_of(survey)
    if not len(fluid.ids):
        raise ValueError("The fluid is too thin to draw: no cell lies wholly in it. Check the Mask.")
    some = fluid.only((np.random.default_rng(0).permutation(len(fluid.ids)) < MOST_CELLS)[fluid.owner])
    centres, sizes = some.centres(), some.sizes()
    speed = centres[:, 3] if centres.shape[1] > 3 else survey.fields["Speed"][some.ids]
    weights = sizes * (speed + 0.1 * (speed.max() or 1))  # Still fluid counts a little too.
    origin = np.average(centres[:, :3], axis=0, weights=weights)
    offsets = centres[:, :3] - origin
    normal = _principal_axes(offsets, weights)[2]
    width = 1.5 * np.average(np.cbrt(sizes), weights=sizes)
    is_planar = not fluid.is_volume or np.ptp(offsets @ normal) < 0.01 * width
    if not is_planar:
        normal, distance = _best_plane(offsets, weights, normal, width)
        origin += distance * normal
    normal = normal * np.sign(normal[np.argmax(abs(normal))])
    # A plane of x and y stays upright; any other has its long side across the picture.
    right = _principal_axes(offsets - np.outer(offsets @ normal, normal), sizes)[0]
    right = np.array([1.0, 0, 0]) if normal[2] > 0.9999 else right * np.sign(right[np.argmax(abs(right))])
    up = np.cross(normal, right)
    up /= np.linalg.norm(up)
    axes = np.array([np.cross(up, normal), up, normal])
    spread = (fluid.points[np.bincount(fluid.edges.ravel()).nonzero()[0], :3] - origin) @ axes.T
    return Cut(fluid, origin, axes, spread.min(axis=0), spread.max(axis=0), is_planar)
