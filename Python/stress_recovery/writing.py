"""Writes VTK files and CSV tables."""
import csv
from pathlib import Path
from typing import Any, Iterable
from xml.etree import ElementTree

import numpy as np
from vtkmodules import vtkIOXML
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from .datasets import leaves
from .running import FilterError, checked

WRITERS = {".vti": "ImageData", ".vtr": "RectilinearGrid", ".vts": "StructuredGrid", ".vtp": "PolyData",
           ".vtu": "UnstructuredGrid", ".vtm": "MultiBlockData"}


def suffix_for(data: Any) -> str:
    if data.IsA("vtkCompositeDataSet"):
        return ".vtm"
    return next((suffix for suffix, kind in WRITERS.items() if data.IsA(f"vtk{kind}")), ".vtu")


def _as_unstructured_grid(data: Any) -> Any:
    append = vtkAppendFilter()
    for leaf in leaves(data):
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
    writer.SetCompressorTypeToLZ4()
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


def write_table(columns: dict[str, np.ndarray], path: Path) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*(values.tolist() for values in columns.values()))])
