"""VTK's cells as the library's: linear ones as they are, and all others as parts with straight edges."""
import itertools
from typing import Any, NamedTuple

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList, vtkVersion
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from .library import FilterError, Geometry, Kind, Parts

LINEAR_TYPES = (1, 3, 5, 7, 8, 9, 10, 11, 12, 13, 14)  # sve_cell_type
SOLID, POLYGON, POINT_LIST, CENTER = range(4)  # sve_part_kind
ROUNDING = 1e-6  # In a cell's parametric coordinates, whose nodes lie far further apart.
Part = tuple[int, list[list[int]]]


class Mesh(NamedTuple):
    """A data set as an unstructured grid, with the same points and cells."""
    grid: Any
    types: np.ndarray
    start: np.ndarray
    points: np.ndarray


def cell_types(grid: Any) -> Any:
    renamed = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    return grid.GetCellTypes() if renamed else grid.GetCellTypesArray()


def as_mesh(leaf: Any) -> Mesh:
    if not leaf.IsA("vtkUnstructuredGrid"):
        bare, append = leaf.NewInstance(), vtkAppendFilter()
        bare.CopyStructure(leaf)
        for attributes in (bare.GetPointData(), bare.GetCellData()):
            attributes.RemoveArray("vtkGhostType")  # A blanked cell would lose its type.
        append.SetOutputPointsPrecision(append.DOUBLE_PRECISION)
        append.AddInputData(bare)
        append.Update()
        leaf = append.GetOutput()
    if not leaf.GetNumberOfCells():
        return Mesh(leaf, np.zeros(0, np.uint8), np.zeros(1, np.int64), np.zeros(0, np.int64))
    cells = leaf.GetCells()
    start, points = (vtk_to_numpy(each).astype(np.int64, copy=False)
                     for each in (cells.GetOffsetsArray(), cells.GetConnectivityArray()))
    if points.size and not 0 <= points.min() <= points.max() < leaf.GetNumberOfPoints():
        raise FilterError("A cell names a point that does not exist. Repair the mesh.")
    return Mesh(leaf, vtk_to_numpy(cell_types(leaf)), start, points)


def _prism(bottom: list[int], top: list[int]) -> Part:
    return SOLID, [bottom, top, *([bottom[i - 1], bottom[i], top[i], top[i - 1]] for i in range(len(top)))]


class _Lattice:
    """Divides a cell of higher order along the lattice of its nodes, as its neighbours are divided."""

    def __init__(self, cell: Any) -> None:
        self.cell, self.count, self.edges = cell, cell.GetNumberOfPoints(), cell.GetNumberOfEdges()
        self.nodes = np.reshape(cell.GetParametricCoords(), (-1, 3))
        # The nodes on the edges from corner 0 tell the order along each axis.
        away = self.nodes > ROUNDING
        self.order = away[away.sum(axis=1) == 1].sum(axis=0)
        places = self.nodes * self.order
        self.regular = np.abs(places - places.round()).sum(axis=1) < ROUNDING
        self.points = {tuple(places[n].round().astype(int)): n for n in np.flatnonzero(self.regular)}
        self.blends: list[list[float]] = []

    def at(self, *place: int) -> int:
        """The cell's point at a place, or else a blend by its shape functions."""
        if place not in self.points:
            self.points[place] = self.count + len(self.blends)
            self.blends.append([0.0] * self.count)
            parametric = np.divide(place, np.maximum(self.order, 1)).tolist()
            self.cell.InterpolateFunctions(parametric, self.blends[-1])
        return self.points[place]

    def layer(self, k: int) -> list[list[int]]:
        loops, triangular = [], self.edges % 4 != 0
        for j in range(self.order[1]):
            for i in range(self.order[0] - j * triangular):
                low, right, up = self.at(i, j, k), self.at(i + 1, j, k), self.at(i, j + 1, k)
                loops.append([low, right, up] if triangular else [low, right, self.at(i + 1, j + 1, k), up])
                if triangular and i + j + 2 <= self.order[0]:
                    loops.append([right, self.at(i + 1, j + 1, k), up])
        return loops

    def cube(self, i: int, j: int, k: int) -> list[Part]:
        """In a tetrahedron, each cube of the lattice holds a tetrahedron, an octahedron and another."""
        parts: list[Part] = []
        for level in range(min(3, self.order[0] - i - j - k)):
            corners = [c for c in itertools.product((0, 1), repeat=3) if sum(c) in (level, level + 1)]
            faces = [face for face in itertools.combinations(corners, 3)
                     if all(np.abs(np.subtract(a, b)).sum() < 3 for a, b in itertools.combinations(face, 2))]
            parts.append((SOLID, [[self.at(i + a, j + b, k + c) for a, b, c in face] for face in faces]))
        return parts

    def centers(self) -> list[Part]:
        """A node off the lattice, amid a triangle or tetrahedron, takes the mean of those nearest to it."""
        weights = np.c_[self.nodes, 1 - self.nodes[:, :3 if self.edges == 6 else 2].sum(axis=1)]
        parts = []
        for center in np.flatnonzero(~self.regular):
            distance = np.where(self.regular, np.square(weights - weights[center]).sum(axis=1), np.inf)
            parts.append((CENTER, [[int(center), *np.flatnonzero(distance < distance.min() + ROUNDING)]]))
        return parts

    def parts(self) -> list[Part]:
        if self.edges == 6:
            parts = [part for place in np.ndindex(*self.order) for part in self.cube(*place)]
        elif self.cell.GetCellDimension() == 2:
            parts = [(POLYGON, [loop]) for loop in self.layer(0)]
        else:
            parts = [_prism(*ends) for k in range(self.order[2])
                     for ends in zip(self.layer(k), self.layer(k + 1))]
        return parts + self.centers()


def _quadratic_pyramid(count: int) -> tuple[list[Part], list[list[float]]]:
    """One solid whose faces are divided as those of its neighbours are."""
    apex, base_center, loops, centers = 4, 13, [], [[18, 13, 9, 10, 11, 12]]
    for a in range(4):
        b, middle, up_a, up_b = (a + 1) % 4, 5 + a, 9 + a, 9 + (a + 1) % 4
        loops += [[a, middle, base_center, 5 + (a + 3) % 4], [a, middle, up_a], [middle, b, up_b],
                  [middle, up_b, up_a], [up_a, up_b, apex]]
        centers.append([14 + a, middle, up_a, up_b])
    if count > base_center:
        return [(SOLID, loops), *((CENTER, [loop]) for loop in centers)], []
    return [(SOLID, loops)], [[-0.25] * 4 + [0] + [0.5] * 4 + [0] * 4]


def _template(cell: Any) -> tuple[list[Part], list[list[float]]]:
    """A cell's parts in its own numbering, and the weights of the blends, which follow its points."""
    kind, count, dimension = cell.GetCellType(), cell.GetNumberOfPoints(), cell.GetCellDimension()
    own = list(range(count))
    if dimension < 2:
        return [(POINT_LIST, [own])], []
    if kind == model.VTK_TRIANGLE_STRIP:
        return [(POLYGON, [own[i:i + 3]]) for i in range(count - 2)], []
    if kind == model.VTK_QUADRATIC_POLYGON:
        return [(POLYGON, [[i // 2 + i % 2 * (count // 2) for i in own]])], []
    if kind == model.VTK_VOXEL:
        return [_prism([0, 1, 3, 2], [4, 5, 7, 6])], []
    if kind in (model.VTK_QUADRATIC_PYRAMID, model.VTK_TRIQUADRATIC_PYRAMID):
        return _quadratic_pyramid(count)
    if kind == model.VTK_CONVEX_POINT_SET or kind >= model.VTK_BEZIER_CURVE:
        raise FilterError(f"Cells of type {cell.GetClassName()} are not supported. Apply Tessellate or "
                          "Tetrahedralize first.")
    if not cell.IsLinear():
        lattice = _Lattice(cell)
        return lattice.parts(), lattice.blends
    if dimension == 2:
        return [(POLYGON, [[0, 1, 3, 2] if kind == model.VTK_PIXEL else own])], []
    for point in own:
        cell.GetPointIds().SetId(point, point)
    faces = (cell.GetFace(face).GetPointIds() for face in range(cell.GetNumberOfFaces()))
    return [(SOLID, [_ids(face) for face in faces])], []


def _ids(ids: Any) -> list[int]:
    return list(map(ids.GetId, range(ids.GetNumberOfIds())))


class _PartList:
    """Gathers the cells kind after kind. Each entry is kept with its cell, by which all are then sorted."""

    def __init__(self, n_points: int) -> None:
        self.next_point = n_points
        self.lists: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}

    def add(self, cells: np.ndarray, **rows: Any) -> None:
        """For each list, a row for each cell or one for all."""
        for name, values in rows.items():
            values = np.broadcast_to(values, (len(cells), np.shape(values)[-1]))
            self.lists.setdefault(name, []).append((np.repeat(cells, values.shape[1]), values.ravel()))

    def add_alike(self, mesh: Mesh, cells: np.ndarray, first_cell: int, first_point: int) -> None:
        sample, count = model.vtkGenericCell(), mesh.start[cells[0] + 1] - mesh.start[cells[0]]
        sample.SetCellType(mesh.types[cells[0]])
        if sample.GetCellType() < model.VTK_LAGRANGE_CURVE and sample.GetNumberOfPoints() not in (0, count):
            raise FilterError(f"Cell {first_cell + cells[0]} has the wrong number of points for its type. "
                              "Repair the mesh.")
        mesh.grid.GetCell(cells[0], sample)
        parts, blends = _template(sample.GetRepresentativeCell())
        own = mesh.points[mesh.start[cells, None] + np.arange(count)] + first_point
        weights = np.reshape(blends, (len(blends), count))
        used = np.abs(weights) > ROUNDING**2
        # Blends keep the order in which they are numbered here.
        self.add(0 * cells, blend_sizes=used.sum(axis=1), blend_points=own[:, np.nonzero(used)[1]],
                 blend_weights=weights[used])
        own = np.c_[own, self.next_point + np.arange(len(cells) * len(blends)).reshape(len(cells), -1)]
        self.next_point += len(cells) * len(blends)
        loops = [loop for _, part in parts for loop in part]
        self.add(cells + first_cell, kinds=[kind for kind, _ in parts], loop_sizes=list(map(len, loops)),
                 sizes=[len(part) for _, part in parts], points=own[:, sum(loops, [])])

    def add_polyhedra(self, mesh: Mesh, cells: np.ndarray, first_cell: int, first_point: int) -> None:
        ids, sizes, loop_sizes = vtkIdList(), [], []
        points: list[int] = []
        for cell in cells.tolist():
            # The number of faces, then for each its size and its points.
            mesh.grid.GetFaceStream(cell, ids)
            stream = iter(_ids(ids))
            sizes.append(next(stream))
            for size in stream:
                loop_sizes.append(size)
                points += itertools.islice(stream, size)
        loop_cells = np.repeat(cells + first_cell, sizes)
        self.add(cells + first_cell, kinds=[SOLID], sizes=np.c_[sizes])
        self.add(loop_cells, loop_sizes=np.c_[loop_sizes])
        self.add(np.repeat(loop_cells, loop_sizes), points=np.c_[points] + first_point)

    def joined(self, name: str, which: int = 1) -> np.ndarray:
        pairs = self.lists.get(name, [(np.zeros(0), np.zeros(0))])
        order = np.argsort(np.concatenate([cells for cells, _ in pairs]), kind="stable")
        values = np.concatenate([pair[which] for pair in pairs])[order]
        return values if name == "blend_weights" else values.astype(np.int64)

    def parts(self, n_cells: int) -> Parts:
        part_start, loop_start, blend_start = (np.r_[0, np.cumsum(self.joined(name))]
                                               for name in ("sizes", "loop_sizes", "blend_sizes"))
        return Parts(n_cells, self.joined("kinds", 0), self.joined("kinds").astype(np.uint8), part_start,
                     loop_start, self.joined("points"), blend_start, self.joined("blend_points"),
                     self.joined("blend_weights"))


def _parts(meshes: list[Mesh], first_points: np.ndarray) -> Parts:
    found, first_cell = _PartList(first_points[-1]), 0
    for mesh, first_point in zip(meshes, first_points):
        degrees = mesh.grid.GetCellData().GetHigherOrderDegrees()
        traits = [mesh.types, np.diff(mesh.start) * (mesh.types != model.VTK_POLYHEDRON),
                  *(vtk_to_numpy(degrees).T if degrees else ())]
        order = np.lexsort(traits)
        for cells in np.split(order, 1 + np.flatnonzero(np.diff(np.array(traits)[:, order]).any(axis=0))):
            if len(cells) and (kind := mesh.types[cells[0]]) != model.VTK_EMPTY_CELL:
                add = found.add_polyhedra if kind == model.VTK_POLYHEDRON else found.add_alike
                add(mesh, cells, first_cell, first_point)
        first_cell += len(mesh.types)
    return found.parts(first_cell)


def joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def cells_of(leaves: list[Any]) -> Geometry:
    """The points and cells of all these data sets, one after the other."""
    meshes = [as_mesh(leaf) for leaf in leaves]
    geometry = Geometry(Kind.CELLS, points=joined([vtk_to_numpy(mesh.grid.GetPoints().GetData())
                                                   for mesh in meshes]))
    highest = [0, 0]  # The dimension of the cells of other leaves, and of those of images.
    for leaf, mesh in zip(leaves, meshes):
        for kind in np.flatnonzero(np.bincount(mesh.types)):
            sample, is_image = model.vtkGenericCell(), leaf.IsA("vtkImageData")
            sample.SetCellType(kind)
            highest[is_image] = max(highest[is_image], sample.GetCellDimension())
    geometry.voxel_centers = highest[1] > highest[0]
    first_points = np.cumsum([0, *(leaf.GetNumberOfPoints() for leaf in leaves)])
    types = joined([mesh.types for mesh in meshes])
    if np.isin(types, LINEAR_TYPES).all():
        geometry.cell_types = types
        geometry.cell_start = np.r_[0, np.cumsum(joined([np.diff(mesh.start) for mesh in meshes]))]
        geometry.cell_points = joined([mesh.points + first if first else mesh.points
                                       for mesh, first in zip(meshes, first_points)])
    else:
        geometry.parts = _parts(meshes, first_points)
    return geometry
