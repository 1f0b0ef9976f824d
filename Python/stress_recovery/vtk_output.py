"""The library's Data as VTK's and PyVista's data sets. All values are copied."""
import sys
from typing import Any, Callable

import numpy as np
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model

from .library import CELLS, POINTS, Data, FilterError, Geometry, Kind, Role
from .library.data import NUMBER_TYPES, flattened, readable
from .library.native import encoded, function
from .vtk_data import FLAGS, leaves_of, notes_of, places, values_of

FRESH_PAGES = 32 << 20  # The allocator recycles smaller arrays from frame to frame.
# By Kind.
CLASSES = ("vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid", "vtkUnstructuredGrid", "vtkTable")
ARRAY_TYPES = dict(zip(NUMBER_TYPES, (
    core.VTK_DOUBLE, core.VTK_FLOAT, core.VTK_SIGNED_CHAR, core.VTK_UNSIGNED_CHAR, core.VTK_SHORT,
    core.VTK_UNSIGNED_SHORT, core.VTK_INT, core.VTK_UNSIGNED_INT, core.VTK_LONG_LONG,
    core.VTK_UNSIGNED_LONG_LONG)))
ATTRIBUTES: dict[int, int] = {Role.ACTIVE_SCALARS: FLAGS.SCALARS, Role.ACTIVE_VECTORS: FLAGS.VECTORS,
                              Role.ACTIVE_NORMALS: FLAGS.NORMALS}


def new_array(name: str, tuples: int, components: int, dtype: np.dtype) -> Any:
    """Its values are not set."""
    array = core.vtkDataArray.CreateDataArray(ARRAY_TYPES[dtype])
    array.SetName(encoded(name))
    array.SetNumberOfComponents(components)
    if not array.SetNumberOfValues(tuples * components):
        raise MemoryError
    if (size := tuples * components * dtype.itemsize) >= FRESH_PAGES:
        function("prepare_array")(values_of(array).ctypes.data, size)
    return array


def array_of(name: str, given: Any) -> Any:
    """Of numbers with a row for each tuple."""
    values = readable(name, given)
    array = new_array(name, len(values), values.shape[1] if values.ndim > 1 else 1, values.dtype)
    if values.size:
        values_of(array).reshape(values.shape)[...] = values
    return array


def _note(name: str, given: Any) -> Any:
    values = given if type(given) is list else np.asarray(given).ravel().tolist()
    is_text = values and isinstance(values[0], str)
    array = core.vtkStringArray() if is_text else core.vtkDoubleArray()
    array.SetName(encoded(name))
    for value in map(encoded, values) if is_text else values:
        array.InsertNextValue(value)
    return array


def pass_input(given: Any, output: Any) -> None:
    """Makes `output` a shallow copy with leaves of its own, so that arrays can be added to it alone."""
    if not given.IsA("vtkCompositeDataSet"):
        output.ShallowCopy(given)
        return
    output.CopyStructure(given)
    output.GetFieldData().ShallowCopy(given.GetFieldData())
    for place in places(given):
        output.SetDataSet(place, shallow_copy(place.GetCurrentDataObject()))


def shallow_copy(given: Any) -> Any:
    copy = given.NewInstance()
    pass_input(given, copy)
    return copy


def _parts(output: Any) -> list[Any]:
    return leaves_of(output) if output.IsA("vtkCompositeDataSet") else [output]


def remove_arrays(output: Any, chosen: Callable[[str], bool]) -> None:
    for arrays in (leaf.GetAttributes(at) for leaf in leaves_of(output) for at in (POINTS, CELLS)):
        for index in reversed(range(arrays.GetNumberOfArrays())):
            if isinstance(name := arrays.GetArrayName(index), str) and chosen(name):
                arrays.RemoveArray(index)


def add_values(output: Any, location: int, array: Any, role: int = Role.NO_ROLE) -> None:
    """Adds a table's column, or shares an array out among the leaves."""
    if output.IsA("vtkTable"):
        output.AddColumn(array)
        return
    leaves, first = _parts(output), 0
    counts = [leaf.GetNumberOfElements(location) for leaf in leaves]
    if array.GetNumberOfTuples() != sum(counts):
        raise FilterError(f"The result '{array.GetName()}' does not fit the output. Apply the filter again.")
    for leaf, count in zip(leaves, counts):
        share = array if len(leaves) == 1 else array_of(array.GetName(), values_of(array)[first:][:count])
        index = leaf.GetAttributes(location).AddArray(share)
        # VTK refuses vectors of 2 components, with a warning.
        if role == Role.ACTIVE_SCALARS or (role and array.GetNumberOfComponents() == 3):
            leaf.GetAttributes(location).SetActiveAttribute(index, ATTRIBUTES[role])
        first += count


def add_notes(output: Any, notes: dict[str, Any]) -> None:
    """As field data of the output and of each leaf. Texts replace a table's column of their name."""
    arrays = [_note(name, values) for name, values in notes.items()]
    for holder in [output, *leaves_of(output)] if output.IsA("vtkCompositeDataSet") else [output]:
        list(map(holder.GetFieldData().AddArray, arrays))
    for array in arrays if output.IsA("vtkTable") else ():
        fits = array.GetNumberOfValues() == output.GetNumberOfRows()
        if fits and not array.IsNumeric() and output.GetRowData().HasArray(array.GetName()):
            output.GetRowData().AddArray(array)


def add_arrays(output: Any, data: Data) -> None:
    roles = {(at, name): role for (at, role), name in data.roles.items()}
    for at in (POINTS, CELLS):
        for name, values in data.arrays[at].items():
            if values.shape[1:] != (0,):  # The leaves differ in its components, and keep their own.
                array = array_of(name, flattened(values, data.geometry.shape(at)))
                add_values(output, at, array, roles.get((at, name), Role.NO_ROLE))


def add_results(output: Any, data: Data) -> None:
    add_arrays(output, data)
    add_notes(output, data.notes)


def _cell_array(start: np.ndarray, points: np.ndarray) -> Any:
    cells = model.vtkCellArray()
    cells.SetData(array_of("", start - start[0]), array_of("", points[start[0]:start[-1]]))
    return cells


def _set_cells(output: Any, geometry: Geometry) -> None:
    types, start, points = geometry.cell_types, geometry.cell_start, geometry.cell_points
    if geometry.parts:
        raise FilterError("Only linear cells can be put out.")
    if output.IsA("vtkUnstructuredGrid"):
        output.SetCells(array_of("", types), _cell_array(start, points))
        return
    ends = [0, *(np.count_nonzero(types <= kind) for kind in (model.VTK_VERTEX, model.VTK_LINE)), len(types)]
    for put, first, end in zip((output.SetVerts, output.SetLines, output.SetPolys), ends, ends[1:]):
        put(_cell_array(start[first:end + 1], points))


def set_geometry(output: Any, geometry: Geometry) -> None:
    """Empties `output`, which is of the geometry's class, or a vtkPolyData if the cells are vertices, then
    lines, then polygons."""
    kind = geometry.kind
    if not output.IsA(CLASSES[kind]) and not (kind == Kind.CELLS and output.IsA("vtkPolyData")):
        raise FilterError(f"The data is a {CLASSES[kind]}, but the output a {output.GetClassName()}.")
    output.Initialize()
    if kind <= Kind.CURVED:
        output.SetDimensions(geometry.counts)
    if kind == Kind.IMAGE:
        output.SetOrigin(geometry.origin)
        output.SetSpacing(geometry.spacing)
        output.SetDirectionMatrix(*np.transpose(geometry.axes).ravel())
    for axis, line in zip("XYZ", geometry.coordinates):
        getattr(output, f"Set{axis}Coordinates")(array_of("", line))
    if kind in (Kind.CURVED, Kind.CELLS):
        points = core.vtkPoints()
        points.SetData(array_of("Points", geometry.points))
        output.SetPoints(points)
    if kind == Kind.CELLS and geometry.shape(CELLS)[0]:
        _set_cells(output, geometry)


def fill(output: Any, data: Data) -> None:
    set_geometry(output, data.geometry)
    add_results(output, data)
    for at, hidden in enumerate((FLAGS.HIDDENPOINT, FLAGS.HIDDENCELL)):
        if data.visible[at] is not None:
            flags = np.where(np.ravel(data.visible[at], order="F"), 0, hidden).astype(np.uint8)
            add_values(output, at, array_of(FLAGS.GhostArrayName(), flags))


def to_vtk(data: Data) -> Any:
    output = getattr(model, CLASSES[data.geometry.kind])()
    fill(output, data)
    return output


def with_results(given: Any, data: Data, outdated: Callable[[str], bool] | None = None) -> Any:
    """A shallow copy of `given`, with the arrays and notes of data on the same geometry."""
    copy = shallow_copy(given)
    if outdated:
        remove_arrays(copy, outdated)
    add_arrays(copy, data)
    # The input's own notes keep their types and their places.
    own = notes_of(copy, leaves_of(copy))
    add_notes(copy, {name: values for name, values in data.notes.items()
                     if not np.array_equal(np.ravel(own.get(name, ())), np.ravel(values))})
    return like(given, copy)


def like(given: Any, result: Any) -> Any:
    """The result as PyVista's if the given object is."""
    pyvista = sys.modules.get("pyvista")
    return pyvista.wrap(result) if pyvista and isinstance(given, pyvista.DataObject) else result
