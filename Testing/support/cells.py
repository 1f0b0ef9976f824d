"""Blocks of unit cubes, filled with any kind of VTK cell."""
import itertools

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE = SQUARE + [(x, y, 1) for x, y, _ in SQUARE]
CUBE_FACES = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
HALVES = [[(0, 0, 0), (1, 0, 0), (1, 1, 0)], [(0, 0, 0), (1, 1, 0), (0, 1, 0)]]
# For each shape, the cells of one cube: the corner at the parametric origin, and those along r, s and t.
FRAMES = {
    "box": [[(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]],
    "wedge": [half + [(0, 0, 1)] for half in HALVES],
    "tetra": [np.cumsum([(0, 0, 0), *steps], axis=0) for steps in itertools.permutations(np.eye(3))],
}


def grid_of(cells, place=lambda x: x):
    """From (type, positions) or (VTK_POLYHEDRON, positions of each face); `place` moves all the points."""
    index, data = {}, model.vtkUnstructuredGrid()

    def ids(positions):
        return [index.setdefault(tuple(key), len(index)) for key in np.round(positions, 12).tolist()]

    data.SetPoints(vtkPoints())
    data.Allocate()
    for kind, positions in cells:
        if kind == model.VTK_POLYHEDRON:
            stream = [i for face in positions for i in (len(face), *ids(face))]
            listed = vtkIdList()
            for entry in (len(positions), *stream):
                listed.InsertNextId(entry)
            data.InsertNextCell(kind, listed)
        else:
            data.InsertNextCell(kind, len(positions), ids(positions))
    data.GetPoints().SetData(numpy_to_vtk(np.ascontiguousarray(place(np.array(list(index), float))), True))
    return data


def corners(counts):
    return [np.array(corner, float) for corner in np.ndindex(*(*counts, 1)[:3])]


def parametric_nodes(kind, count):
    generic = model.vtkGenericCell()
    generic.SetCellType(kind)
    cell = generic.GetRepresentativeCell()
    if count:
        cell.GetPointIds().SetNumberOfIds(count)
        cell.GetPoints().SetNumberOfPoints(count)
        if hasattr(cell, "SetUniformOrderFromNumPoints"):
            cell.SetUniformOrderFromNumPoints(count)
        cell.Initialize()
    return np.reshape(cell.GetParametricCoords(), (-1, 3))


def filled(kind, shape, counts, count=0):
    """Cells of a type whose outline is a box, a wedge or a tetrahedron; `count` is a Lagrange cell's size."""
    nodes = parametric_nodes(kind, count)
    cube = [frame[0] + nodes @ (frame[1:] - frame[0]) for frame in np.array(FRAMES[shape], float)]
    return [(kind, corner + cell) for corner in corners(counts) for cell in cube]


def pyramids(kind, counts):
    cube = []
    for face in CUBE_FACES:
        base, apex = np.array(CUBE, float)[list(face)], np.full((1, 3), 0.5)
        following = np.roll(base, -1, axis=0)
        nodes = [base, apex, (base + following) / 2, (base + apex) / 2, [base.mean(axis=0)],
                 (base + following + apex) / 3, 0.75 * base.mean(axis=0) + 0.25 * apex]
        size = {model.VTK_PYRAMID: 5, model.VTK_QUADRATIC_PYRAMID: 13}.get(kind, 19)
        cube.append(np.concatenate(nodes)[:size])
    return [(kind, corner + cell) for corner in corners(counts) for cell in cube]


def tiled(counts, *outlines):
    return [(model.VTK_POLYGON, corner + np.pad(outline, ((0, 0), (0, 1))))
            for corner in corners(counts) for outline in outlines]


def notched(counts):
    """Polygons: each square is an L, which is not convex, and the small square in its notch."""
    ell = [(0, 0), (.5, 0), (1, 0), (1, .5), (.5, .5), (.5, 1), (0, 1), (0, .5)]
    notch = [(.5, .5), (1, .5), (1, 1), (.5, 1)]
    return tiled(counts, ell, notch)


def bricks(counts):
    """Polygons of six points: bricks two units long, with each row shifted by one."""
    outline = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0), (0, 1, 0)], float)
    return [(model.VTK_POLYGON, corner * (2, 1, 0) + (corner[1] % 2, 0, 0) + outline)
            for corner in corners(counts)]


def houses(counts):
    """Pentagons: each square is two, which meet along a line with a kink."""
    left = [(0, 0), (.5, 0), (.6, .5), (.5, 1), (0, 1)]
    return tiled(counts, left, [(.5, 0), (1, 0), (1, 1), (.5, 1), (.6, .5)])


def extruded(polygons, layers, kind=model.VTK_POLYHEDRON):
    """Prisms on the polygons. The faces of a polyhedron are in no common orientation."""
    cells = []
    for layer, (_, outline) in itertools.product(range(layers), polygons):
        low, high = outline + (0, 0, layer), outline + (0, 0, layer + 1)
        sides = [[low[i - 1], low[i], high[i], high[i - 1]] for i in range(len(low))]
        cells.append((kind, [low, high, *sides] if kind == model.VTK_POLYHEDRON else [*low, *high]))
    return cells


def collection(pieces, kind=model.vtkMultiBlockDataSet):
    data = kind()
    for i, piece in enumerate(pieces):
        if kind is model.vtkMultiBlockDataSet:
            data.SetBlock(i, piece)
        elif kind is model.vtkPartitionedDataSetCollection:
            data.SetPartition(i, 0, piece)
        else:
            data.SetPartition(i, piece)
    return data
