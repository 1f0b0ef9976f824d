"""Writes VTK's objects with VTK's own writers, which know blocks and cells of every type."""
import functools
import html
from pathlib import Path
from typing import Any, Iterable
from xml.etree import ElementTree

from vtkmodules import vtkIOXML
from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkConvertToMultiBlockDataSet

from .library import FilterError
from .vtk_data import leaves_of
from .vtk_guards import checked, in_a_child

WRITERS = {".vti": "ImageData", ".vtr": "RectilinearGrid", ".vts": "StructuredGrid", ".vtp": "PolyData",
           ".vtu": "UnstructuredGrid", ".vtm": "MultiBlockData"}


def suffix_for(data: Any) -> str:
    if data.IsA("vtkCompositeDataSet"):
        return ".vtm"
    return next((suffix for suffix, kind in WRITERS.items() if data.IsA(f"vtk{kind}")), ".vtu")


def _as_unstructured_grid(data: Any) -> Any:
    append = vtkAppendFilter()
    for leaf in leaves_of(data):
        append.AddInputData(leaf)
    append.Update()
    append.GetOutput().GetFieldData().ShallowCopy(data.GetFieldData())
    return append.GetOutput()


@functools.cache
def _escapes_names() -> bool:
    """VTK 9.2 writes a name such as R&D as it is, and then cannot read the file."""
    image, array, writer = vtkImageData(), vtkDoubleArray(), vtkIOXML.vtkXMLImageDataWriter()
    array.SetName("&")
    image.GetFieldData().AddArray(array)
    writer.SetInputData(image)
    writer.WriteToOutputStringOn()
    writer.Write()
    return "&amp;" in str(writer.GetOutputString())


def _escape_names(data: Any) -> None:
    holders = [data.GetFieldData(), *(leaf.GetAttributesAsFieldData(at) for leaf in leaves_of(data)
                                      for at in (data.POINT, data.CELL, data.FIELD))]
    # Blocks may share an array, and it must be renamed once.
    for array in {each.GetAbstractArray(k) for each in holders for k in range(each.GetNumberOfArrays())}:
        array.SetName(_escaped(array.GetName()))
        for k in range(array.GetNumberOfComponents() * array.HasAComponentName()):
            array.SetComponentName(k, _escaped(array.GetComponentName(k)))


def _escaped(name: str | bytes | None) -> str | None:
    return name and html.escape(name.decode(errors="replace") if isinstance(name, bytes) else name) or None


def write_data(data: Any, path: Path) -> None:
    """The suffix must be that of the data's type, or .vtu, which holds any. The arrays may be renamed."""
    if data.IsA("vtkCompositeDataSet") and not data.IsA("vtkMultiBlockDataSet"):
        blocks = vtkConvertToMultiBlockDataSet()
        blocks.SetInputDataObject(data)
        blocks.Update()
        blocks.GetOutput().GetFieldData().ShallowCopy(data.GetFieldData())
        data = blocks.GetOutput()
    if path.suffix == ".vtu":
        data = _as_unstructured_grid(data)
    elif path.suffix != suffix_for(data):
        raise ValueError(f"A {path.suffix} file cannot hold a {data.GetClassName()}. "
                         f"End the name with {suffix_for(data)} or .pvd.")
    if not _escapes_names():
        _escape_names(data)
    writer = getattr(vtkIOXML, f"vtkXML{WRITERS[path.suffix]}Writer")()
    writer.SetInputDataObject(data)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()  # ParaView 5.11 with a recent Expat cannot read appended data.
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressionLevel(1)

    def write() -> None:
        with checked(writer):
            if not writer.Write() or writer.GetErrorCode():
                raise FilterError

    if in_a_child(write):  # The writers crash when the disk is full.
        raise FilterError(f"{path} could not be written. Check the free space and the permissions.")


def write_series(frames: Iterable[tuple[float, Any]], path: Path, suffix: str = "") -> None:
    """Writes NAME.pvd, which lists the files NAME/NAME_0000.vti and so on, from pairs of time and data."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    path.with_suffix("").mkdir()
    for index, (time, data) in enumerate(frames):
        name = f"{path.stem}/{path.stem}_{index:04}{suffix or suffix_for(data)}"
        write_data(data, path.parent / name)
        ElementTree.SubElement(collection, "DataSet", timestep=repr(float(time)), file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
