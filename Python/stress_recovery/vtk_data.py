"""VTK's and PyVista's data sets as the library's Data. A collection is joined leaf after leaf."""
from typing import Any, Iterator

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDoubleArray

from .library import CELLS, POINTS, Data, FilterError, Geometry, Kind, Role
from .library.data import laid_out
from .vtk_cells import as_mesh, cells_of, joined

FLAGS = model.vtkDataSetAttributes
HIDING = (FLAGS.HIDDENPOINT, FLAGS.HIDDENCELL | FLAGS.REFINEDCELL)


def places(collection: Any) -> Iterator[Any]:
    place = collection.NewIterator()
    place.InitTraversal()
    while not place.IsDoneWithTraversal():
        yield place
        place.GoToNextItem()


def leaves_of(data: Any) -> list[Any]:
    found = ([place.GetCurrentDataObject() for place in places(data)] if data.IsA("vtkCompositeDataSet")
             else [data])
    return [leaf for leaf in found if leaf.IsA("vtkDataSet") and leaf.GetNumberOfPoints()]


def named(attributes: Any) -> dict[str, Any]:
    found = {}
    for array in map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays())):
        name = array.GetName()
        if array.IsA("vtkBitArray"):
            array, bits = vtkDoubleArray(), array
            array.DeepCopy(bits)
        if name and array.IsA("vtkDataArray"):
            found[_text(name)] = vtk_to_numpy(array)
        elif name and array.IsA("vtkStringArray"):
            found[_text(name)] = [_text(array.GetValue(k)) for k in range(array.GetNumberOfValues())]
    return found


def _text(given: str | bytes) -> str:
    """VTK gives bytes for what is not UTF-8."""
    return given.decode(errors="replace") if isinstance(given, bytes) else given


def _grid(leaf: Any) -> Geometry | None:
    if not any(map(leaf.IsA, ("vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid"))):
        return None
    first, last = np.reshape(leaf.GetExtent(), (3, 2)).T
    counts = tuple((last - first + 1).tolist())
    if leaf.IsA("vtkStructuredGrid"):
        return Geometry(Kind.CURVED, counts, points=vtk_to_numpy(leaf.GetPoints().GetData()))
    if leaf.IsA("vtkRectilinearGrid"):
        lines = leaf.GetXCoordinates(), leaf.GetYCoordinates(), leaf.GetZCoordinates()
        return Geometry(Kind.RECTILINEAR, counts,
                        coordinates=tuple(vtk_to_numpy(line)[:n] for line, n in zip(lines, counts)))
    axes = np.array([[leaf.GetDirectionMatrix().GetElement(i, a) for i in range(3)] for a in range(3)])
    spacing = leaf.GetSpacing()
    return Geometry(Kind.IMAGE, counts, leaf.GetOrigin() + first * spacing @ axes, spacing, axes)


def _visible(leaf: Any, arrays: list[dict[str, np.ndarray]]) -> list[np.ndarray]:
    """As in VTK, a cell is blanked with any of its points, and a point shows only in a visible cell."""
    points, cells = (np.broadcast_to(np.uint8(arrays[at].get("vtkGhostType", 0)) & HIDING[at] == 0,
                                     leaf.GetNumberOfElements(at)) for at in (POINTS, CELLS))
    if not (points.all() and cells.all()):
        mesh = as_mesh(leaf)
        cell_of = np.repeat(np.arange(len(cells)), np.diff(mesh.start))
        used = cells.all() | (np.bincount(mesh.points[cells[cell_of]], minlength=len(points)) > 0)
        whole = np.bincount(cell_of[~points[mesh.points]], minlength=len(cells)) == 0
        points, cells = points & used, cells & whole
    return [shown & (arrays[at].get("vtkValidPointMask", 1) != 0) for at, shown in enumerate((points, cells))]


def _across_leaves(pieces: list[np.ndarray | None], counts: list[int]) -> np.ndarray:
    """NaN in a leaf that lacks the array, and no components if the leaves differ in them."""
    widths = {piece.shape[1:] for piece in pieces if piece is not None}
    if len(widths) > 1:
        return np.zeros((sum(counts), 0))
    return joined([np.full((count, *min(widths)), np.nan) if piece is None else piece[:count]
                   for piece, count in zip(pieces, counts)])


def notes_of(given: Any, leaves: list[Any]) -> dict[str, Any]:
    return {name: values for holder in (*reversed(leaves), given)
            for name, values in named(holder.GetFieldData()).items()}


def from_vtk(given: Any) -> Data:
    """The arrays of a single data set are not copied."""
    leaves = leaves_of(given)
    if not leaves:
        raise FilterError(f"The {given.GetClassName()} has no points. Give an image, a grid or a mesh.")
    data = Data((_grid(leaves[0]) if len(leaves) == 1 else None) or cells_of(leaves))
    data.geometry.joined = len(leaves) > 1 or leaves[0].GetCellData().HasArray("vtkGhostType") > 0
    arrays = [[{name: values for name, values in named(leaf.GetAttributes(at)).items()
                if isinstance(values, np.ndarray) and len(values) >= leaf.GetNumberOfElements(at)}
               for at in (POINTS, CELLS)] for leaf in leaves]
    for at in (POINTS, CELLS):
        counts, shape = [leaf.GetNumberOfElements(at) for leaf in leaves], data.geometry.shape(at)
        for name in dict.fromkeys(name for own in arrays for name in own[at]):
            values = _across_leaves([own[at].get(name) for own in arrays], counts)
            data.arrays[at][name] = laid_out(values, shape) if values.size else values
        for leaf in reversed(leaves):
            if (vectors := leaf.GetAttributes(at).GetVectors()) is not None:
                data.roles[at, Role.ACTIVE_VECTORS] = vectors.GetName()
    flags = map(joined, map(list, zip(*map(_visible, leaves, arrays))))
    points, cells = (None if shown.all() else laid_out(shown, data.geometry.shape(at))
                     for at, shown in enumerate(flags))
    data.visible = points, cells
    data.notes = notes_of(given, leaves)
    return data
