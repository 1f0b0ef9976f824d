"""Cells of any kind as their edges, which is all that it takes to size them, cut them and fill them."""
from dataclasses import dataclass, replace

import numpy as np

from ..library import CELLS, Geometry, Kind
from ..library.data import flattened

POLYGONS, PIXEL, VOXEL = (5, 7, 9), 8, 11
SOLID_PART, POLYGON_PART = 0, 1
# By VTK's cell type, pairs of corners.
EDGES = {3: "01", PIXEL: "01 13 32 20", 10: "01 02 03 12 13 23", VOXEL: "01 23 45 67 02 13 46 57 04 15 26 37",
         12: "01 12 23 30 45 56 67 74 04 15 26 37", 13: "01 12 20 34 45 53 03 14 25",
         14: "01 12 23 30 04 14 24 34"}


@dataclass
class Cells:
    """`edges` has two of the `points` in each row, and `owner` the cell of each edge, an index into `ids`.

    A point's columns after its position are values, which a cut interpolates.
    """

    points: np.ndarray
    edges: np.ndarray
    owner: np.ndarray
    ids: np.ndarray  # In the geometry. A cell of higher order comes once for each of its parts.
    is_volume: bool

    def only(self, kept: np.ndarray) -> "Cells":
        """Those of the edges that are flagged, and their cells."""
        used, owner = np.unique(self.owner[kept], return_inverse=True)
        return replace(self, edges=self.edges[kept], owner=owner, ids=self.ids[used])

    def means(self, values: np.ndarray) -> np.ndarray:
        """For each cell, of the rows of its edges."""
        sums = [np.bincount(self.owner, column) for column in values.T]
        return np.transpose(sums / np.bincount(self.owner))

    def centres(self) -> np.ndarray:
        return self.means(self.points[self.edges].mean(axis=1))

    def sizes(self) -> np.ndarray:
        """The volumes or areas of boxes; of other shapes, a few times as much."""
        steps, dimension = np.diff(self.points[self.edges, :3], axis=1)[:, 0], 2 + self.is_volume
        moments = self.means(np.einsum("ei,ej->eij", steps, steps).reshape(-1, 9)).reshape(-1, 3, 3)
        return np.sqrt(abs(dimension * np.linalg.eigvalsh(moments)[:, -dimension:])).prod(axis=1)

    def cut(self, origin: np.ndarray, axes: np.ndarray) -> "Cells":
        """The polygons in the plane of the first two axes."""
        heights = (self.points[:, :3] - origin) @ axes[2]
        above = (heights > 0)[self.edges]
        crossed = self.only(above[:, 0] != above[:, 1])
        ends, height = self.points[crossed.edges], heights[crossed.edges]
        points = ends[:, 0] + (ends[:, 1] - ends[:, 0]) * (height[:, :1] / -np.diff(height))
        right, up = axes[:2] @ (points - crossed.means(points)[crossed.owner])[:, :3].T
        starts = np.r_[0, np.cumsum(np.bincount(crossed.owner))]
        return Cells(points, *_loops(starts, np.lexsort([np.arctan2(up, right), crossed.owner])), crossed.ids,
                     False)

    def triangles(self) -> np.ndarray:
        """Of polygons: [edge, corner, column], a fan about each centre."""
        return np.concatenate([self.points[self.edges], self.centres()[self.owner, None]], axis=1)


def _loops(starts: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges around each list of points, and the list that each belongs to."""
    loop = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    following = np.arange(1, len(loop) + 1)
    following = np.where(following == starts[loop + 1], starts[loop], following)
    return np.c_[points[:len(loop)], points[following]], loop


def _pairs(cell_type: int) -> np.ndarray:
    return np.array([list(map(int, pair)) for pair in EDGES[cell_type].split()])


def _of_grid(geometry: Geometry, points: np.ndarray, ids: np.ndarray) -> Cells:
    strides, corners = np.cumprod([1, *geometry.counts[:2]]), np.zeros(1, int)
    for stride in strides[np.greater(geometry.counts, 1)]:
        corners = np.r_[corners, corners + stride]
    pairs = corners[_pairs(VOXEL if len(corners) == 8 else PIXEL)]
    first = strides @ np.unravel_index(ids, geometry.shape(CELLS), "F")
    return Cells(points, (first[:, None, None] + pairs).reshape(-1, 2),
                 np.repeat(np.arange(len(ids)), len(pairs)), ids, len(corners) == 8)


def _of_list(geometry: Geometry, points: np.ndarray, chosen: np.ndarray) -> Cells:
    types = np.where(chosen, geometry.cell_types, 0)
    is_volume = bool(np.any(types > max(POLYGONS)))
    # Lines and surfaces beside a volume are not solved on.
    types = np.where(types > (max(POLYGONS) if is_volume else 3 * np.any(types > 3)), types, 0)
    edges, owner = _loops(geometry.cell_start, geometry.cell_points)
    polygonal = np.isin(types, POLYGONS)[owner]
    groups = [(edges[polygonal], owner[polygonal])]
    for cell_type in EDGES:
        ids, pairs = np.flatnonzero(types == cell_type), _pairs(cell_type)
        corners = geometry.cell_points[geometry.cell_start[ids, None, None] + pairs]
        groups.append((corners.reshape(-1, 2), np.repeat(ids, len(pairs))))
    edges, owner = map(np.concatenate, zip(*groups))
    ids, owner = np.unique(owner, return_inverse=True)
    return Cells(points, edges, owner, ids, is_volume)


def cells_of(geometry: Geometry, chosen: np.ndarray, values: list[np.ndarray]) -> Cells:
    """The cells that are flagged, with values at their points."""
    points = np.column_stack([flattened(geometry.positions(), geometry.shape()), *values])
    if geometry.kind != Kind.CELLS:
        return _of_grid(geometry, points, np.flatnonzero(chosen))
    if not (parts := geometry.parts):
        return _of_list(geometry, points, chosen)
    blends = np.add.reduceat(parts.blend_weights[:, None] * points[parts.blend_points],
                             parts.blend_start[:-1])
    edges, loop = _loops(parts.loop_start, parts.loop_points)
    part = np.searchsorted(parts.part_start, loop, "right") - 1
    is_volume = SOLID_PART in parts.part_kind
    kept = chosen[parts.part_cell] & (parts.part_kind == (SOLID_PART if is_volume else POLYGON_PART))
    return Cells(np.r_[points, blends], edges, part, parts.part_cell, is_volume).only(kept[part])


def voxels_of(image: Geometry) -> Geometry:
    """The image whose cells are the voxels about this one's points."""
    grows = np.greater(image.counts, 1)
    return replace(image, counts=tuple(image.counts + grows),
                   origin=image.origin - (0.5 * grows * image.spacing) @ np.asarray(image.axes))
