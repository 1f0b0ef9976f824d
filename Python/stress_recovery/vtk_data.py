"""VTK's and PyVista's data sets as the library's Data. A collection is joined leaf after leaf."""
import copy
from typing import Any, Callable, Iterator

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkBitArray, vtkDataArray, vtkDoubleArray, vtkStringArray

from .library import CELLS, POINTS, Data, FilterError, Geometry, Kind, Role
from .library.data import laid_out
from .vtk_cells import as_mesh, cell_types, cells_of, joined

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


def values_of(array: Any) -> np.ndarray:
    """A view where the layout allows, as by vtk_to_numpy(), which takes ten times as long."""
    if isinstance(array, vtkBitArray) or not array.HasStandardMemoryLayout():
        array, given = vtkDoubleArray(), array
        array.DeepCopy(given)
    values = np.asarray(memoryview(array))
    return values.view(np.int8) if values.dtype.kind == "S" else values


def named(attributes: Any) -> dict[str, Any]:
    """Arrays of numbers, and lists of texts."""
    found: dict[str, Any] = {}
    for array in map(attributes.GetAbstractArray, range(attributes.GetNumberOfArrays())):
        name = _text(array.GetName())
        if name and isinstance(array, vtkDataArray):
            found[name] = values_of(array)
        elif name and isinstance(array, vtkStringArray):
            found[name] = [_text(array.GetValue(k)) for k in range(array.GetNumberOfValues())]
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
        return Geometry(Kind.CURVED, counts, points=values_of(leaf.GetPoints().GetData()))
    if leaf.IsA("vtkRectilinearGrid"):
        lines = leaf.GetXCoordinates(), leaf.GetYCoordinates(), leaf.GetZCoordinates()
        return Geometry(Kind.RECTILINEAR, counts,
                        coordinates=tuple(values_of(line)[:n] for line, n in zip(lines, counts)))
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
    return {name: values for holder in (*(leaf for leaf in leaves[::-1] if leaf is not given), given)
            for name, values in named(holder.GetFieldData()).items()}


class SharedCells:
    """cells_of() for the frames of a series, which mostly repeat the points and cells of the one before. They
    then share one copy, which spares the conversion, and tells the library that nothing has moved."""

    def __init__(self) -> None:
        self._seen: list[np.ndarray] = []
        self._geometry = Geometry(Kind.CELLS)

    @staticmethod
    def _arrays(leaf: Any) -> list[Any]:
        if leaf.IsA("vtkPolyData"):
            own, lists = [], [leaf.GetVerts(), leaf.GetLines(), leaf.GetPolys(), leaf.GetStrips()]
        else:
            own, lists = [cell_types(leaf)], [leaf.GetCells()]
        return [leaf.GetPoints().GetData(), *own, *(cells.GetOffsetsArray() for cells in lists),
                *(cells.GetConnectivityArray() for cells in lists)]

    def __call__(self, leaves: list[Any]) -> Geometry:
        if not all((leaf.IsA("vtkPolyData") or leaf.IsA("vtkUnstructuredGrid")) and leaf.GetNumberOfCells()
                   for leaf in leaves):
            return cells_of(leaves)
        arrays = [values_of(array) for leaf in leaves for array in self._arrays(leaf)]
        if len(arrays) != len(self._seen) or not all(map(np.array_equal, arrays, self._seen)):
            geometry = cells_of(leaves)
            if geometry.parts:  # They depend on more than these arrays.
                return geometry
            self._seen, self._geometry = [array.copy() for array in arrays], copy.deepcopy(geometry)
            self._geometry.points = self._geometry.points.astype(float, copy=False)
        return copy.copy(self._geometry)


def from_vtk(given: Any, cells_of: Callable[[list[Any]], Geometry] = cells_of) -> Data:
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
    if any(name in own for own in data.arrays for name in ("vtkGhostType", "vtkValidPointMask")):
        flags = map(joined, map(list, zip(*map(_visible, leaves, arrays))))
        points, cells = (None if shown.all() else laid_out(shown, data.geometry.shape(at))
                         for at, shown in enumerate(flags))
        data.visible = points, cells
    data.notes = notes_of(given, leaves)
    return data
