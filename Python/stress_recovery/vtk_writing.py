"""Writes VTK's objects with VTK's own writers, which know blocks and cells of every type."""
from pathlib import Path
from typing import Any, Iterable
from xml.etree import ElementTree

from vtkmodules import vtkIOXML
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from .library import FilterError
from .vtk_data import leaves_of
from .vtk_messages import checked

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


def write_data(data: Any, path: Path) -> None:
    """The suffix must be that of the data's type, or .vtu, which holds any."""
    if path.suffix == ".vtu":
        data = _as_unstructured_grid(data)
    elif path.suffix != suffix_for(data):
        raise ValueError(f"A {path.suffix} file cannot hold a {data.GetClassName()}. "
                         f"End the name with {suffix_for(data)} or .pvd.")
    writer = getattr(vtkIOXML, f"vtkXML{WRITERS[path.suffix]}Writer")()
    writer.SetInputDataObject(data)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()  # ParaView 5.11 with a recent Expat cannot read appended data.
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressionLevel(1)
    with checked(writer):
        written = writer.Write()
    if not written or writer.GetErrorCode():
        raise FilterError(f"{path.name} could not be written. Check the free space.")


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
